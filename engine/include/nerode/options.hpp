// Every option of the library as data, for a front end.
//
// One table has each field of the option structs, with its flag, its Python keyword and its help. The
// command's flags, the module's signatures and stubs, and the spelling of messages all come from it.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <typeinfo>
#include <variant>
#include <vector>

#include "nerode/alphabet.hpp"
#include "nerode/symbol_table.hpp"

namespace nerode {

struct Option {
  // What a front end takes from its user, and which alternative of Value it makes of that.
  enum class Kind {
    none,      // no field, but a function or the like that messages mention
    flag,      // bool. The command's flag gives the opposite of the default.
    count,     // std::uint64_t, up to `most`
    bytes,     // std::uint64_t, from a size such as 4G
    real,      // double
    text,      // std::string
    list,      // std::vector<std::string>
    choice,    // std::string, the name of a value
    alphabet,  // Alphabet
    symbols,   // SymbolTable
  };
  using Value = std::variant<std::monostate, bool, std::uint64_t, double, std::string,
                             std::vector<std::string>, Alphabet, SymbolTable>;

  std::string_view name;     // in C++, such as "ReadOptions::format"
  std::string_view flag;     // such as "--from", or for Kind::none what the command has instead; may be empty
  std::string_view keyword;  // in Python, such as "format"; empty if it has none
  std::string_view placeholder = {};  // stands for the value in the command's help, such as "FORMAT"
  std::string help = {};
  Kind kind = Kind::none;
  Value initial = {};  // the default; std::monostate if that is to leave the field empty
  std::vector<std::string_view> choices = {};
  std::string_view further_choices = {};  // describes those that are too many to list
  std::uint64_t most = std::numeric_limits<std::uint64_t>::max();

  const std::type_info* owner = nullptr;  // the struct that has the field
  // Stores a value, which must have the alternative that `kind` names, in a struct of that type. Returns
  // false if the value is the name of no choice.
  bool (*store)(void* options, Value value) = nullptr;

  template <class Options>
  bool is_of() const {
    return owner != nullptr && *owner == typeid(Options);
  }
};

std::span<const Option> all_options();

}  // namespace nerode
