#include "transducers/symbol_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "automata/ids.hpp"
#include "nerode/transducer.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {

bool is_integer_label(std::string_view name) {
  return parse_unsigned(name).value_or(kNone) <= kMaxLabel && (name.size() == 1 || name[0] != '0');
}

SymbolTable table_keeping_numbers(const Alphabet& alphabet) {
  SymbolTable own;
  for (std::uint32_t symbol = 0; symbol < alphabet.size(); ++symbol) {
    const std::string name = alphabet.name(Symbol{symbol});
    if (is_integer_label(name) && name != "0") own.emplace(*parse_unsigned(name), name);
  }
  return covering(alphabet, std::move(own));
}

LabelsByName labels_by_name(const SymbolTable& table) {
  LabelsByName labels;
  for (const auto& [label, name] : table) labels.emplace(name, label);
  for (const auto& [alias, label] : table.aliases) {
    if (table.contains(label)) labels.emplace(alias, label);
  }
  return labels;
}

std::vector<std::int32_t> symbol_labels(const Alphabet& alphabet, const SymbolTable& table) {
  std::vector<std::int32_t> labels(alphabet.size());
  for (const auto& [label, name] : table) {
    if (const auto symbol = alphabet.find(name); symbol && label != 0)
      labels[index_of(*symbol)] = static_cast<std::int32_t>(label);
  }
  return labels;
}

Alphabet alphabet_of(const SymbolTable& table) {
  std::vector<std::string> names;
  for (const auto& [label, name] : table) {
    if (label != 0) names.push_back(name);
  }
  return Alphabet::of_names(std::move(names));
}

std::optional<std::string> fault_in(const SymbolTable& table) {
  std::set<std::string_view> names;
  for (const auto& [label, name] : table) {
    if (label < 0 || label > kMaxLabel)
      return fmt::format("the label {} is not from 0 to {}", label, kMaxLabel);
    if (label != 0 && (name.empty() || (name.size() > 1 && !is_utf8(name))))
      return fmt::format("the name of label {} is empty or not UTF-8", label);
    if (!names.insert(name).second) return fmt::format("two labels have the name {}", quote(name));
  }
  return std::nullopt;
}

bool has_only_numbers(const SymbolTable& table) {
  return std::ranges::all_of(table, [](const auto& entry) {
    return entry.first == 0 || entry.second == std::to_string(entry.first);
  });
}

}  // namespace detail

SymbolTable covering(const Alphabet& alphabet, SymbolTable table) {
  std::string epsilon = table.contains(0) ? table[0] : "<eps>";
  table.erase(0);
  std::erase_if(table.aliases, [&](const auto& alias) { return alphabet.find(alias.first).has_value(); });
  const auto is_taken = [&](const auto& entry) { return entry.second == epsilon; };
  while (alphabet.find(epsilon) || std::ranges::any_of(table, is_taken)) epsilon += '_';
  table.emplace(0, epsilon);
  const std::vector<std::int32_t> labels = detail::symbol_labels(alphabet, table);
  std::int64_t next = 1;
  for (std::uint32_t symbol = 0; symbol < labels.size(); ++symbol) {
    while (labels[symbol] == 0 && !table.try_emplace(next++, alphabet.name(Symbol{symbol})).second) {
    }
  }
  return table;
}

}  // namespace nerode
