// The text of an error or a remark, with the options that it mentions as data.
//
// A message may advise "raise Context::max_memory". The command calls that option --max-memory, and Python
// max_memory=. So a Message knows where it mentions an option, and each front end spells those places in its
// own way. The rest of the text, which may quote the user's files and patterns, is never rewritten.
#pragma once

#include <cstddef>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace nerode {

struct Option;  // see options.hpp

class Message {
 public:
  struct Mention {
    const Option* option;
    std::string value;  // the name of the choice that the message advises, such as "att-foma"; or empty
    std::size_t begin;  // the bytes of text() that spell both for C++
    std::size_t size;
  };

  // Plain text, which mentions nothing.
  Message(std::string text = {}) : text_(std::move(text)) {}  // NOLINT(google-explicit-constructor)
  Message(const char* text) : text_(text) {}                  // NOLINT(google-explicit-constructor)
  // One mention, such as "ReadOptions::format" or "ReadOptions::format = Format::att_foma". Throws
  // std::logic_error if all_options() has no option of that name.
  static Message mentioning(std::string_view name);

  // The message with the C++ names of its options.
  const std::string& text() const { return text_; }
  operator std::string_view() const { return text_; }  // NOLINT(google-explicit-constructor)
  friend std::ostream& operator<<(std::ostream& out, const Message& message);

  const std::vector<Mention>& mentions() const { return mentions_; }
  // The message with spell(mention) in the place of each mention.
  std::string spelled(const std::function<std::string(const Mention&)>& spell) const;

  Message first_line() const;
  Message& operator+=(const Message& more);
  friend Message operator+(Message left, const Message& right) { return std::move(left += right); }

 private:
  std::string text_;
  std::vector<Mention> mentions_;  // in the order of the text
};

}  // namespace nerode
