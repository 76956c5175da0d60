// A parsed command line. The getters throw InputError, naming the option, if a value is not of their kind.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "nerode/choices.hpp"

namespace nerode::cli {

using choices::Choice;

// Such as "a, b or c".
std::string listed(const std::vector<std::string_view>& names);

template <class Value, std::size_t Count>
std::vector<std::string_view> names_of(const Choice<Value> (&known)[Count]) {
  std::vector<std::string_view> names;
  for (const Choice<Value>& choice : known) names.push_back(choice.name);
  return names;
}

class Arguments {
 public:
  explicit Arguments(std::string program = "nerode") : program_(std::move(program)) {}

  // Null if the line only asked for help or the version, which has then been printed. Throws InputError.
  const Command* parse(std::span<const CommandGroup> groups, int argc, const char* const* argv);

  bool has(const std::string& key) const { return values_.contains(key); }
  std::vector<std::string> all(const std::string& key) const {
    return has(key) ? values_.at(key) : std::vector<std::string>();
  }
  std::optional<std::string> text(const std::string& key) const;
  // Such as 4000000, 4_000_000 or 4M.
  std::optional<std::uint64_t> count(const std::string& key) const;
  // Such as 512M or 1.5G, in powers of 1024.
  std::optional<std::uint64_t> bytes(const std::string& key) const;
  std::optional<double> real(const std::string& key) const;

  // The first choice if the option is absent.
  template <class Value, std::size_t Count>
  Value choice(const std::string& key, const Choice<Value> (&known)[Count]) const {
    return known[has(key) ? index_among(key, names_of(known)) : 0].value;
  }

  [[noreturn]] void refuse(const std::string& key, const std::string& expected) const;

 private:
  std::size_t index_among(const std::string& key, const std::vector<std::string_view>& names) const;

  std::string program_;
  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace nerode::cli
