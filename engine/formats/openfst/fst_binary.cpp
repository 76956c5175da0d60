#include "formats/openfst/fst_binary.hpp"

#include <fmt/core.h>

#include <set>

#include "io/output.hpp"
#include "io/text_reader.hpp"
#include "nerode/transducer.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

constexpr std::int32_t kSymbolsMagic = 2125658996;

class SymbolCollector {
 public:
  SymbolCollector(Operation& operation, const Input& input) : operation_(operation), input_(input) {}

  void add(std::int64_t label, const std::string& name, std::uint64_t line) {
    constexpr std::size_t kEntryBytes = 256;
    operation_.hold(kEntryBytes + 4 * name.size());
    if (label < 0 || label > kMaxLabel)
      input_.fail(line, fmt::format("the label of {} is not from 0 to {}", quote(name), kMaxLabel));
    if (label != 0 && (name.empty() || (name.size() > 1 && !is_utf8(name))))
      input_.fail(line, fmt::format("the name of label {} is empty or not UTF-8", label));
    // As in OpenFst, a name keeps its first label. A label keeps its first name within the run from 0, and
    // otherwise its last.
    if (!names_.insert(name).second) return;
    const bool extends_run = label == run_ && names_.size() == static_cast<std::size_t>(run_) + 1;
    const auto [known, fresh] = table.try_emplace(label, name);
    if (!fresh) table.aliases.emplace(label < run_ ? name : std::exchange(known->second, name), label);
    if (extends_run) ++run_;
  }

  SymbolTable table;

 private:
  Operation& operation_;
  const Input& input_;
  std::set<std::string> names_;
  std::int64_t run_ = 0;  // the table began with the labels below this, in order
};

// With the aliases, in an order that leaves each label its own name.
std::vector<std::pair<std::string_view, std::int64_t>> entries_of(const SymbolTable& table) {
  std::vector<std::pair<std::string_view, std::int64_t>> entries;
  auto next = table.begin();
  for (; next != table.end() && next->first == std::ssize(entries); ++next)
    entries.emplace_back(next->second, next->first);
  for (const auto& [alias, label] : table.aliases) {
    if (table.contains(label)) entries.emplace_back(alias, label);
  }
  for (; next != table.end(); ++next) entries.emplace_back(next->second, next->first);
  return entries;
}

}  // namespace

void BinaryReader::refill(std::size_t least) {
  operation_.poll();
  if (!rest_.empty()) std::memmove(block_.data(), rest_.data(), rest_.size());
  const std::size_t count = input_.read(std::span(block_).subspan(rest_.size()));
  read_ += count;
  rest_ = {block_.data(), rest_.size() + count};
  if (rest_.size() < least)
    fail(fmt::format("the file ends after {}, in the middle of its data; it is truncated",
                     counted(read_, "byte")));
}

std::string BinaryReader::take_string() {
  constexpr std::uint32_t kLongest = 1 << 24;
  const auto size = take<std::uint32_t>();
  if (size > kLongest) fail("a name has over 16 MB, so the file is damaged");
  std::string text;
  while (text.size() < size) text += take<char>();
  return text;
}

SymbolTable BinaryReader::take_symbols(std::string& bytes) {
  const auto number = [&] {
    const auto value = take<std::int64_t>();
    put_binary(bytes, value);
    return value;
  };
  const auto text = [&] {
    std::string value = take_string();
    put_binary_string(bytes, value);
    return value;
  };
  if (take<std::int32_t>() != kSymbolsMagic) fail("its symbol table is damaged");
  put_binary(bytes, kSymbolsMagic);
  text();    // the table's own name
  number();  // its next free label
  SymbolCollector symbols(operation_, input_);
  for (auto count = static_cast<std::uint64_t>(number()); count > 0; --count) {
    const std::string name = text();
    symbols.add(number(), name, 0);
  }
  return std::move(symbols.table);
}

void put_binary_string(std::string& out, std::string_view text) {
  put_binary(out, static_cast<std::int32_t>(text.size()));
  out.append(text);
}

void put_binary_symbols(std::string& out, const Tape& tape) {
  if (tape.stored && tape.stored->table == tape.table) {
    out += tape.stored->bytes;
    return;
  }
  const SymbolTable& table = *tape.table;
  const auto entries = entries_of(table);
  put_binary(out, kSymbolsMagic);
  put_binary_string(out, "symbols");
  put_binary(out, table.empty() ? 0 : table.rbegin()->first + 1, static_cast<std::int64_t>(entries.size()));
  for (const auto& [name, label] : entries) {
    put_binary_string(out, name);
    put_binary(out, label);
  }
}

SymbolTable read_symbol_input(Operation& operation, Input input) {
  input = inflated(std::move(input));
  std::string magic;
  put_binary(magic, kSymbolsMagic);
  if (input.peek(magic.size()) == magic) return BinaryReader(operation, input).take_symbols(magic);
  input = decoded(std::move(input), "");
  SymbolCollector symbols(operation, input);
  TextReader reader(operation, input);
  reader.for_lines([&](std::string_view line) {
    const std::string name(take_field(line));
    if (name.empty()) return;
    const std::optional<std::uint64_t> label = parse_unsigned(trim(line));
    if (!label) reader.fail("a line of a symbol table is 'name label', where the label is a number");
    symbols.add(static_cast<std::int64_t>(*label), name, reader.line);
  });
  return std::move(symbols.table);
}

TransducerData with_given_labels(Operation& operation, const TransducerData& transducer,
                                 const WriteOptions& options) {
  if (!options.symbols || (!transducer.input.is_made_up() && !transducer.output.is_made_up()))
    return transducer;
  const auto given = [&](const Tape& tape) {
    return tape.is_made_up() ? Tape::of_table(covering(alphabet_of(*tape.table), *options.symbols)) : tape;
  };
  return on_tapes(operation, transducer, given(transducer.input), given(transducer.output));
}

}  // namespace detail

SymbolTable read_symbols(const std::filesystem::path& path, const Context& context) {
  detail::Operation operation(context);
  return read_symbol_input(operation, detail::Input::of_file(operation, path));
}

std::string to_string(const SymbolTable& table) {
  std::string text;
  for (const auto& [name, label] : detail::entries_of(table)) {
    if (name.find(' ') != std::string::npos || detail::escaped(name) != name)
      throw FormatError(fmt::format("a symbol table as text cannot hold {}; a .fst file holds its own",
                                    detail::quote(name)));
    text += fmt::format("{}\t{}\n", name, label);
  }
  return text;
}

void write_symbols(const SymbolTable& table, const std::filesystem::path& path) {
  write_files(std::array{FileContent{path, to_string(table)}});
}

}  // namespace nerode
