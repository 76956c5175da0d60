// Conversions between an Alphabet and the labels of a SymbolTable.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "nerode/symbol_table.hpp"

namespace nerode::detail {

// Whether a name is a label as OpenFst's text has it, such as 0 or 17.
bool is_integer_label(std::string_view name);
// The alphabet of the table's names, but for that of ε.
Alphabet alphabet_of(const SymbolTable& table);
// A new table in which symbols that are positive integers are their own labels.
SymbolTable table_keeping_numbers(const Alphabet& alphabet);
// The label of each name and each alias. The keys point into the table, which must outlive the map.
using LabelsByName = std::unordered_map<std::string_view, std::int64_t>;
LabelsByName labels_by_name(const SymbolTable& table);
// The label of each symbol, or 0 if the table lacks it.
std::vector<std::int32_t> symbol_labels(const Alphabet& alphabet, const SymbolTable& table);
// What is wrong with a table, as part of a message. Empty if the table is sound.
std::optional<std::string> fault_in(const SymbolTable& table);
// Whether each name but that of ε is its own label, so that the table says nothing.
bool has_only_numbers(const SymbolTable& table);

}  // namespace nerode::detail
