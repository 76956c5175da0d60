// OpenFst's symbol tables, which give names to integer labels.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <utility>

#include "nerode/alphabet.hpp"
#include "nerode/context.hpp"

namespace nerode {

// Maps each label to its name. Label 0 is ε whatever its name, and no two labels have one name.
struct SymbolTable : std::map<std::int64_t, std::string> {
  using map::map;
  SymbolTable() = default;
  SymbolTable(map names) : map(std::move(names)) {}  // NOLINT(google-explicit-constructor)

  // Further names of some labels. A text may use them, and is then read as if it had the labels' own.
  std::map<std::string, std::int64_t> aliases;
};

// Reads a table from lines of `name label`, or from OpenFst's binary form. Throws ParseError.
SymbolTable read_symbols(const std::filesystem::path& path, const Context& context = {});
// These two give the table as OpenFst's text. They throw FormatError for a name with a blank or a control
// character.
std::string to_string(const SymbolTable& table);
void write_symbols(const SymbolTable& table, const std::filesystem::path& path);
// Returns the table with a name for ε, and with further labels for those symbols of the alphabet that it
// lacks.
SymbolTable covering(const Alphabet& alphabet, SymbolTable table = {});

}  // namespace nerode
