// Transition tables as people type them: a row for each state, a column for each symbol, `->` at the start
// and `*` at accepting states. A name that could be taken for anything else is in quotes, as in Mata.
#include <fmt/core.h>

#include <set>

#include "formats/declaring_parser.hpp"
#include "formats/formats.hpp"
#include "formats/loss_check.hpp"
#include "formats/mata/mata_syntax.hpp"
#include "formats/spelling.hpp"
#include "formats/textbook/sheet.hpp"
#include "io/quoting.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

bool means_epsilon(std::string_view text) {
  return is_among(text, {"ε", "ϵ", "λ", "eps", "epsilon", "lambda"});
}
bool means_nothing(std::string_view text) {
  return is_among(text, {"", "-", "--", "–", "—", "∅", "Ø", "{}"});
}

// A spreadsheet needs an apostrophe before text that looks like a formula.
std::string_view without_apostrophe(std::string_view text) {
  return text.size() > 1 && text[0] == '\'' &&
                 std::string_view("=+-@").find(text[1]) != std::string_view::npos
             ? text.substr(1)
             : text;
}

struct Marks {
  bool initial = false;
  bool accepting = false;

  // Returns the text after them.
  std::string_view take(std::string_view text) {
    constexpr std::tuple<std::string_view, bool, bool> kSigns[] = {
        {"<->", true, true}, {"↔", true, true},   {"->", true, false}, {"-->", true, false},
        {"=>", true, false}, {"→", true, false},  {"⇒", true, false},  {"*", false, true},
        {"∗", false, true},  {"<-", false, true}, {"←", false, true}};
    text = without_apostrophe(text);
    for (const auto* sign = kSigns; sign != std::end(kSigns);) {
      const auto& [spelling, starts, accepts] = *sign++;
      if (!text.starts_with(spelling)) continue;
      text = trim(text.substr(spelling.size()));
      initial |= starts;
      accepting |= accepts;
      sign = kSigns;
    }
    return text;
  }
};

class TableParser : DeclaringParser {
 public:
  using DeclaringParser::DeclaringParser;

  AutomatonData read() && {
    find_header();
    for (std::size_t row = header_ + 1; row < sheet_.rows(); ++row) declare_state(row);
    if (collector_.draft.initial.empty()) fail(header_, "no state is marked as the start; put -> before one");
    std::vector<std::uint32_t> symbols(sheet_.width(header_));
    reader_.line = sheet_.line(header_);
    for (std::size_t column = names_ + 1; column < symbols.size(); ++column) {
      const std::string_view cell = sheet_.cell(header_, column);
      check_heading(cell);
      if (!cell.empty())
        symbols[column] =
            means_epsilon(cell) ? collector_.epsilon() : collector_.symbol(name_in(cell), reader_.line);
    }
    for (std::size_t row = header_ + 1; row < sheet_.rows(); ++row) {
      reader_.line = sheet_.line(row);
      for (std::size_t column = names_ + 1; column < std::min(symbols.size(), sheet_.width(row));
           ++column, pacer_.advance(8))
        add_targets(collector_.declared[row - header_ - 1], symbols[column], sheet_.cell(row, column));
    }
    const std::size_t last = sheet_.rows() - 1;
    if (!reader_.ends_in_line_feed() && sheet_.width(last) < sheet_.width(header_) &&
        sheet_.width(last) < sheet_.width(last - 1))
      fail(last, "this last row has fewer cells than those before it; is the file cut short?");
    return std::move(collector_).finish();
  }

 private:
  [[noreturn]] void fail(std::size_t row, const std::string& cause) const {
    reader_.fail_at(sheet_.line(row), cause);
  }

  // The first row that is marked, and the column of its name.
  std::size_t first_marked_row() {
    for (std::size_t row = 1; row < sheet_.rows(); ++row) {
      Marks marks;
      for (names_ = 0; names_ < sheet_.width(row) && marks.take(sheet_.cell(row, names_)).empty();) ++names_;
      if (marks.initial || marks.accepting) return row;
    }
    reader_.fail_at(
        sheet_.rows() == 0 ? 1 : sheet_.line(0),
        "this is no transition table: a row of symbols, then rows of states, with -> before the start");
  }

  // The header is the first row that has a symbol of its own for every column in use. What is above it is a
  // title.
  void find_header() {
    const std::size_t marked = first_marked_row();
    std::map<std::size_t, std::size_t> used;  // columns, and the first row that uses each
    for (std::size_t row = marked; row < sheet_.rows(); ++row) {
      for (std::size_t column = names_ + 1; column < sheet_.width(row); ++column) {
        if (!sheet_.cell(row, column).empty()) used.try_emplace(column, row);
      }
    }
    using Fault = std::optional<std::pair<std::size_t, std::string>>;  // a row and a cause
    Fault fault;
    std::size_t widest = 0;
    for (header_ = 0; header_ < marked; ++header_, pacer_.advance(used.size())) {
      std::set<std::string_view> symbols;
      Fault own;
      for (std::size_t column = names_ + 1; column < sheet_.width(header_); ++column) {
        const std::string_view cell = sheet_.cell(header_, column);
        if (!cell.empty() && !symbols.insert(cell).second)
          own = {header_, "the symbol " + quote(cell) + " heads two columns"};
      }
      const auto bare = std::ranges::find_if(
          used, [&](const auto& entry) { return sheet_.cell(header_, entry.first).empty(); });
      if (bare != used.end())
        own = {bare->second,
               fmt::format("this row has a cell in column {}, which no symbol heads", bare->first + 1)};
      if (!own && !symbols.empty()) return;
      if (own && (!fault || symbols.size() > widest)) fault = own;
      widest = std::max(widest, symbols.size());
    }
    if (!fault) fail(0, "no row above the states has symbols");
    fail(fault->first, fault->second);
  }

  // Some books write ε with a sign that others have as a symbol, and ε may be one of several Greek symbols.
  void check_heading(std::string_view cell) {
    const auto is_greek = [](std::string_view text) {
      const char32_t letter = named_character(text).value_or(0);
      return letter >= U'α' && letter <= U'ω';
    };
    if (is_greek(cell)) ++greek_headings_;
    if (is_greek(cell) && means_epsilon(cell)) greek_epsilon_ = cell;
    const bool is_unsure = is_among(cell, {"Λ", "ɛ", "∈"});
    if (!is_unsure && (greek_epsilon_.empty() || greek_headings_ == 1)) return;
    const std::string_view sign = is_unsure ? cell : greek_epsilon_;
    fail(header_,
         fmt::format(
             R"('{0}' may head the ε-moves or be a symbol; write eps for those, or """{0}""" for this)",
             sign));
  }

  std::string name_in(std::string_view text) const {
    if (text.size() < 2 || !text.starts_with('"') || !text.ends_with('"'))
      return std::string(without_apostrophe(text));
    MataTokens tokens(text, reader_);
    const std::string name(tokens.next().value());
    return tokens.rest().empty() ? name : std::string(text);
  }

  void declare_state(std::size_t row) {
    reader_.line = sheet_.line(row);
    Marks marks;
    for (std::size_t column = 0; column < names_; ++column) {
      if (!marks.take(sheet_.cell(row, column)).empty())
        fail(row, quote(sheet_.cell(row, column)) + " is no mark; write -> for the start and * to accept");
    }
    std::string_view text = marks.take(sheet_.cell(row, names_));
    if (text.ends_with('*')) text = trim(text.substr(0, text.size() - 1)), marks.accepting = true;
    const std::string name = name_in(text);
    if (name.empty() || !is_utf8(name))
      fail(row, "this row names no state; if a second table begins here, put it in a file of its own");
    if (is_declared(name))
      fail(row, "the state " + quote(name) + " has a second row; put each table in a file of its own");
    const std::uint32_t key = declare(name);
    if (marks.initial) collector_.draft.initial.push_back(key);
    if (marks.accepting) collector_.draft.accepting.push_back({key, 0});
  }

  void add_targets(std::uint32_t source, std::uint32_t symbol, std::string_view cell) {
    const auto add = [&](std::string_view name) {
      const std::uint32_t id = declared_.find(name);
      if (id != kNone) collector_.draft.arcs.push_back({source, ColumnId{symbol}, collector_.declared[id]});
      return id != kNone;
    };
    // A state may itself be called {p,q} or ∅, though not by the sign for no move that is written here.
    if (cell == "-" || add(name_in(cell)) || means_nothing(without_apostrophe(cell))) return;
    if (cell.starts_with('{') && cell.ends_with('}')) cell = cell.substr(1, cell.size() - 2);
    MataTokens tokens(cell, reader_);
    while (const std::optional<std::string_view> token = tokens.next(",|")) {
      std::string_view name = *token;
      if (!tokens.quoted() && (name == "," || name == "|")) continue;
      for (std::size_t end = 0; !tokens.quoted() && (end = name.find(';')) != std::string_view::npos &&
                                (end == 0 || add(name.substr(0, end)));)
        name.remove_prefix(end + 1);
      if (!name.empty() && !add(name))
        reader_.fail("the state " + quote(name) + " has no row; add one, or write - for no move");
    }
  }

  Sheet sheet_{operation_, reader_};
  kernels::Pacer pacer_{operation_};
  std::size_t header_ = 0;
  std::size_t greek_headings_ = 0;
  std::string_view greek_epsilon_;  // the heading ε or λ
  std::size_t names_ = 0;           // the column of the states
};

// As it stands within a quoted cell. The quotes also keep a spreadsheet from taking it for a formula.
std::string table_name(std::string_view name) {
  if (std::ranges::all_of(name, is_identifier_byte) && !means_epsilon(name)) return std::string(name);
  std::string text;
  for (const char byte : '"' + escaped(name, "\"\\") + '"') text.append(byte == '"' ? 2 : 1, byte);
  return text;
}

}  // namespace

ParsedInput read_table(Operation& operation, Input& input, const ReadOptions& /*options*/) {
  return TableParser(operation, input).read();
}

bool is_table_line(std::string_view line) {
  if (is_among(line.substr(0, 6), {"state,", "state\t"}))
    return line.find("->") == std::string_view::npos || line.find(R"(""")") != std::string_view::npos;
  Marks marks;
  const std::string_view rest = marks.take(line.substr(line[0] == '"' ? 1 : 0));
  return marks.initial && rest.find_first_of(",;\t|") != std::string_view::npos &&
         rest.find("->") == std::string_view::npos;
}

void write_table(Operation& operation, const AutomatonData& original, Output& output,
                 const WriteOptions& options) {
  constexpr std::size_t kMostSymbols = 16'382;  // what a spreadsheet has columns for
  const LossCheck check(operation, original, "A table", options.lossy);
  check.tags();
  const AutomatonData automaton = original.table->initial.empty() ? check.one_initial_state(false) : original;
  const TransitionTable& table = *automaton.table;
  const bool large = automaton.alphabet.size() > kMostSymbols;
  const Bitset shown = large ? used_columns(operation, table)
                             : Bitset::where(operation, table.columns, 1, [](std::size_t) { return true; });
  if (large) check.unused_symbols(shown);

  const char separator = options.format == Format::tsv ? '\t' : ',';
  std::string header = "state";
  std::vector<ColumnId> columns;
  for (std::uint32_t symbol = 0; symbol < automaton.alphabet.size(); ++symbol) {
    if (!shown.test(automaton.columns->column_of(Symbol{symbol}))) continue;
    if (columns.size() == kMostSymbols) check.refuse("over " + counted(kMostSymbols, "symbol"));
    columns.push_back(automaton.columns->column_of(Symbol{symbol}));
    const std::string name = table_name(automaton.alphabet.name(Symbol{symbol}));
    header.append(1, separator).append(name[0] == '"' ? '"' + name + '"' : name);
  }
  if (has_epsilon_moves(table) || columns.empty()) {
    columns.push_back(kEpsilon);
    header.append(1, separator).append("eps");
  }
  const StateSpeller speller(operation, automaton.names, table_name);
  const bool plain = automaton.names.all_of([](std::string_view name) { return table_name(name) == name; });
  output.write(header + '\n');
  const auto format_cell = [&](std::span<const Edge> edges, Text& text) {
    if (edges.empty()) return text.add(separator, '-');
    if (edges.size() == 1 && plain) return text.add(separator, speller(edges[0].target));
    if (edges.size() == 1) return text.add(separator, '"', speller(edges[0].target), '"');
    text.add(separator, '"');
    for (const Edge& edge : edges) text.add(&edge == edges.data() ? '{' : ',', speller(edge.target));
    text.add('}', '"');
  };
  const auto format_row = [&](std::uint32_t state, Text& text) {
    if (!plain) text.add('"');
    if (std::ranges::binary_search(table.initial, state)) text.add('-', '>');
    if (table.label(state) != 0) text.add('*');
    text.add(speller(state));
    if (!plain) text.add('"');
    const bool is_dense = table.layout == Layout::dense;
    for (const ColumnId column : columns) {
      const Edge only{column, is_dense && column != kEpsilon ? DenseRows(table).next(state, column) : kNone};
      format_cell(
          is_dense ? std::span(&only, only.target == kNone ? 0 : 1) : CompressedRows(table).on(state, column),
          text);
    }
    text.add('\n');
  };
  write_each(operation, output, table.states, columns.size() + table.row_weight(), format_row);
}

}  // namespace nerode::detail
