// The tokens of the Mata format.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "io/text_reader.hpp"

namespace nerode::detail {

// Splits a line at blanks. A token in double quotes may hold anything, with the escapes \" \\ \u{1f} and
// \x{ff}.
class MataTokens {
 public:
  MataTokens(std::string_view line, const TextReader& reader) : rest_(line), reader_(reader) {}

  // The result stays valid until the next call. Each of `operators` is a token of its own, even without
  // blanks.
  std::optional<std::string_view> next(std::string_view operators = {});
  // Whether the last token was quoted, and so has no special meaning.
  bool quoted() const { return quoted_; }
  std::string_view rest() const { return rest_; }
  void skip(std::size_t count) { rest_.remove_prefix(count); }

 private:
  std::string_view take_quoted();

  std::string_view rest_;
  const TextReader& reader_;
  std::string unquoted_;
  bool quoted_ = false;
};

// The first place of any of `wanted` that is not in quotes, nor in an interval if the line may have those.
std::size_t find_unquoted(std::string_view line, std::string_view wanted, bool intervals = false);

// Removes the escape after a backslash from `text`, and returns what it stands for.
std::string take_mata_escape(std::string_view& text, const TextReader& reader);

// The name as a token, quoted only if it needs to be.
std::string mata_token(std::string_view name);

// Each vector becomes a name, so a cube may have only so many free places.
inline constexpr std::size_t kMostFreeBits = 16;

// Whether the text is a cube of a .vtf file, such as 0x1: bit vectors, in which each x stands for both
// digits.
bool is_cube(std::string_view text);
// Calls visit(vector) for each vector of the cube. A cube with too many is refused, at the reader's line.
void for_vectors(std::string_view cube, const TextReader& reader,
                 const std::function<void(const std::string&)>& visit);

}  // namespace nerode::detail
