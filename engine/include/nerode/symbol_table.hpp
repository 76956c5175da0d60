// OpenFst's symbol tables, which give names to integer labels.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

#include "nerode/alphabet.hpp"
#include "nerode/context.hpp"

namespace nerode {

// By label. Label 0 is ε whatever its name, and no two labels have one name.
using SymbolTable = std::map<std::int64_t, std::string>;

// From lines of `name label`, or from OpenFst's binary form. Throws ParseError.
SymbolTable read_symbols(const std::filesystem::path& path, const Context& context = {});
// As text. Throws FormatError for a name with a blank or a control character.
void write_symbols(const SymbolTable& table, const std::filesystem::path& path);
// The table with a name for ε, and with further labels for the symbols that it lacks.
SymbolTable covering(const Alphabet& alphabet, SymbolTable table = {});

}  // namespace nerode
