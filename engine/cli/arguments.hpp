// A parsed command line. The getters throw InputError, naming the option, if a value is not of their kind.
#pragma once

#include <map>
#include <optional>
#include <span>

#include "cli/command.hpp"

namespace nerode::cli {

using choices::Choice;
using choices::names_of;

class Arguments {
 public:
  explicit Arguments(std::string program = "nerode") : program_(std::move(program)) {}

  // Returns the command that the line names. That is null if the line only asked for help or the version,
  // which has then been printed. Throws InputError.
  const Command* parse(std::span<const CommandGroup> groups, int argc, const char* const* argv);

  bool has(const std::string& key) const { return values_.contains(key); }
  std::vector<std::string> all(const std::string& key) const {
    return has(key) ? values_.at(key) : std::vector<std::string>();
  }
  std::optional<std::string> text(const std::string& key) const;
  // Such as 4000000, 4_000_000 or 4M.
  std::optional<std::uint64_t> count(const std::string& key) const;
  std::optional<double> real(const std::string& key) const;

  // The first choice if the option is absent.
  template <class Value, std::size_t Count>
  Value choice(const std::string& key, const Choice<Value> (&known)[Count]) const {
    const auto value = choices::value_named(text(key).value_or(std::string(known[0].name)), known);
    if (!value) refuse(key, listed(names_of(known)));
    return *value;
  }

  // One of the library's option structs, with each field set whose flag is on the line, but for the flag
  // `except`. The context is for reading symbol tables.
  template <class Options>
  Options options(Options defaults = {}, const Context& context = {}, std::string_view except = {}) const {
    for (const Option& option : all_options()) {
      if (option.is_of<Options>() && option.flag != except) store(option, &defaults, context);
    }
    return defaults;
  }

  [[noreturn]] void refuse(const std::string& key, const std::string& expected) const;

 private:
  void store(const Option& option, void* options, const Context& context) const;
  Option::Value value_for(const Option& option, const std::string& key, const Context& context) const;

  std::string program_;
  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace nerode::cli
