// JFLAP's XML for finite automata: that of version 7 (.jff), and the wholly different one of version 8
// (.jflap). A label means what that version's simulator makes of it.
#include <fmt/core.h>

#include <pugixml.hpp>
#include <set>

#include "formats/declaring_parser.hpp"
#include "formats/formats.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// XML may declare a legacy encoding of its own.
Buffer<char> xml_text(Operation& operation, Input& input) {
  Buffer<char> text = TextReader(operation, input).whole();
  const std::string_view view(text.data(), text.size());
  const std::size_t key = view.substr(0, view.starts_with("<?xml") ? view.find("?>") : 0).find("encoding=");
  if (is_utf8(view)) return text;
  const std::string_view rest =
      key == std::string_view::npos ? "" : view.substr(std::min(key + 10, view.size()));
  const std::string encoding(rest.substr(0, rest.find_first_of("\"'")));
  Input again = decoded(Input::of_memory(view, input.name()), encoding);
  Buffer<char> converted = TextReader(operation, again).whole();
  TextReader checker(operation, again);
  for (std::string_view lines(converted.data(), converted.size()); !lines.empty();) checker.take_line(lines);
  return converted;
}

// Version 8 (SimpleSymbolizer) has no ranges, and its symbols may be long. It drops a label's spaces, and
// cuts what lies between them into as few of the alphabet's symbols as it can, leaving over as few characters
// as it can.
class Jflap8Symbols {
 public:
  void add(std::string_view symbol) {
    symbols_.emplace(symbol);
    lengths_.insert(symbol.size());
  }

  Word split(Operation& operation, std::string_view utf8) const {
    Word word;
    while (!utf8.empty()) {
      const std::string_view part = utf8.substr(0, utf8.find(' '));
      split_part(operation, part, word);
      utf8.remove_prefix(std::min(part.size() + 1, utf8.size()));
    }
    return word;
  }

 private:
  // Finds the best cut of each suffix, from the shortest on. Of equal ones, that with the longest first piece
  // wins.
  void split_part(Operation& operation, std::string_view part, Word& word) const {
    struct Cut {
      std::size_t left_over;
      std::size_t symbols;
      std::size_t first_length;
    };
    auto best = Buffer<Cut>::filled(operation, part.size() + 1, {});
    kernels::Pacer pacer(operation);
    for (std::size_t at = part.size(); at-- > 0; pacer.advance(lengths_.size())) {
      std::string_view rest = part.substr(at);
      if (!take_character(rest)) continue;  // within a character
      const std::size_t next = part.size() - rest.size();
      best[at] = {best[next].left_over + 1, best[next].symbols, next - at};
      for (const std::size_t length : lengths_) {
        if (at + length > part.size() || !symbols_.contains(part.substr(at, length))) continue;
        const Cut cut{best[at + length].left_over, best[at + length].symbols + 1, length};
        if (std::tie(cut.left_over, cut.symbols) <= std::tie(best[at].left_over, best[at].symbols))
          best[at] = cut;
      }
    }
    for (std::size_t at = 0; at < part.size(); at += best[at].first_length)
      word.emplace_back(part.substr(at, best[at].first_length));
  }

  std::set<std::string, std::less<>> symbols_;
  std::set<std::size_t> lengths_;
};

class JflapParser : DeclaringParser {
 public:
  JflapParser(Operation& operation, Input& input)
      : DeclaringParser(operation, input), text_(xml_text(operation, input)) {}

  AutomatonData read() && {
    constexpr std::size_t kNodeBytes = 96;
    operation_.hold(text_.size() +
                    kNodeBytes * (std::ranges::count(text_, '<') + std::ranges::count(text_, '=')));
    pugi::xml_document document;
    const pugi::xml_parse_result result = document.load_buffer(
        text_.data(), text_.size(), pugi::parse_default | pugi::parse_ws_pcdata_single, pugi::encoding_utf8);
    if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!result)
      fail(result.offset,
           fmt::format("this is not well-formed XML ({}); is the file cut short?", result.description()));
    const pugi::xml_node root = document.document_element();
    if (!is(root, "structure")) fail(root, "a JFLAP file is a <structure>");
    if (root.next_sibling()) fail(root.next_sibling(), kSecondAutomaton);
    if (root.attribute("type") && !child(root, "type")) {
      read_version_8(root);
    } else {
      read_version_7(root);
    }
    if (collector_.draft.initial.empty())
      reader_.remarks.add("initial", "no state is initial, so the language is empty");
    return std::move(collector_).finish();
  }

 private:
  static bool is(pugi::xml_node node, std::string_view name) {
    return equal_ignoring_case(node.name(), name);
  }

  std::uint64_t line_at(std::ptrdiff_t offset) const {
    return 1 + std::count(text_.begin(),
                          text_.begin() + std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(text_)), '\n');
  }
  [[noreturn]] void fail(std::ptrdiff_t offset, const std::string& cause) const {
    reader_.fail_at(line_at(offset), cause);
  }
  [[noreturn]] void fail(pugi::xml_node node, const std::string& cause) const {
    fail(node.offset_debug(), cause);
  }

  pugi::xml_node child(pugi::xml_node parent, std::string_view name) const {
    pugi::xml_node found;
    for (const pugi::xml_node node : parent) {
      if (is(node, name) && std::exchange(found, node))
        fail(node, fmt::format("this is a second <{}>, where there can be one", name));
    }
    return found;
  }

  // Names need not be distinct in JFLAP.
  std::uint32_t new_state(std::string name, pugi::xml_node node) {
    if (!is_utf8(name)) fail(node, "this name is not UTF-8");
    while (is_declared(name)) name += fmt::format("_{}", declared_.size());
    return declare(name);
  }

  // JFLAP reads an id as a number, so 07 is 7.
  static std::string plain_id(std::string_view text) {
    const std::optional<std::uint64_t> number = parse_unsigned(trim(text));
    return number ? std::to_string(*number) : std::string(trim(text));
  }

  std::uint32_t add_state(pugi::xml_node node, const std::string& id, const std::string& name) {
    if (id.empty() || ids_.find(id) != kNone) fail(node, "this state has no id, or that of another");
    ids_.add(id);
    return new_state(name.empty() ? "q" + id : name, node);
  }

  std::uint32_t state_at(pugi::xml_node place, std::string_view tag, std::string_view id) const {
    const std::uint32_t found = ids_.find(plain_id(id));
    if (found == kNone)
      fail(place, fmt::format("the state {} in <{}> is not declared", quote(trim(id)), tag));
    return collector_.declared[found];
  }

  std::string_view text_of(pugi::xml_node node) const {
    const std::string_view text = node.text().get();
    if (!is_utf8(text)) fail(node, "this label is not UTF-8");
    return text;
  }

  // A string of symbols gets states within it.
  void add_path(pugi::xml_node node, std::uint32_t source, const Word& word, std::uint32_t target) {
    operation_.poll();
    if (word.empty()) collector_.draft.arcs.push_back({source, collector_.epsilon(), target});
    for (const std::string& symbol : word) {
      const std::uint32_t next = &symbol == &word.back() ? target : new_state("within", node);
      collector_.draft.arcs.push_back({std::exchange(source, next), collector_.symbol(symbol, 0), next});
    }
  }

  void remark(pugi::xml_node node, std::string_view kind, const std::string& text) {
    // Finding the line reads the file up to there.
    if (!reader_.remarks.has(kind)) reader_.remarks.add(kind, line_at(node.offset_debug()), text);
  }

  // Remarks on a string of symbols that is probably not what its author meant.
  void doubt_word(pugi::xml_node node, const Word& word) {
    std::string text;
    for (const std::string& symbol : word) text += symbol;
    if (word.size() > 2 && std::ranges::count(word, ",") != 0)
      remark(node, "comma",
             "the label " + quote(text) +
                 " is one string, commas included, as in JFLAP; draw a move for each symbol");
    if (text == "λ" || text == "ε")
      remark(node, "lambda",
             "the label " + quote(text) + " is that letter, as in JFLAP; for an ε-move, leave it empty");
  }

  void read_version_7(pugi::xml_node root) {
    if (const std::string_view type = trim(child(root, "type").text().get());
        !equal_ignoring_case(type, "fa"))
      fail(root, "its type is " + quote(type) + ", and Nerode reads only 'fa', JFLAP's finite automata");
    const pugi::xml_node automaton =
        child(root, "automaton") ? child(root, "automaton") : root;  // older files have none
    std::vector<std::pair<std::uint64_t, std::uint32_t>> initial;    // ids and keys
    for (const pugi::xml_node node : automaton) {
      if (is(node, "block")) fail(node, "building blocks are not read");
      if (!is(node, "state")) continue;
      const std::string id = plain_id(node.attribute("id").value());
      const std::uint32_t key = add_state(node, id, node.attribute("name").value());
      if (child(node, "initial")) initial.emplace_back(parse_unsigned(id).value_or(0), key);
      if (child(node, "final")) collector_.draft.accepting.push_back({key, 0});
    }
    if (!initial.empty()) collector_.draft.initial.push_back(std::ranges::max(initial).second);
    if (initial.size() > 1) {
      reader_.remarks.add(
          "several",
          fmt::format("{} states are marked initial; as in JFLAP, only {} is, which has the greatest id",
                      initial.size(), quote(collector_.state_name(collector_.draft.initial[0]))));
    }
    for (const pugi::xml_node node : automaton) {
      if (is(node, "transition")) add_transition_7(node);
    }
  }

  // In version 7 (FSAStepByStateSimulator) a label is a string of characters. But if it has a [, it is the
  // range from the first character after that to the third, as in [a-z], and all the rest is ignored.
  void add_transition_7(pugi::xml_node node) {
    const std::uint32_t source = state_at(node, "from", child(node, "from").text().get());
    const std::uint32_t target = state_at(node, "to", child(node, "to").text().get());
    const pugi::xml_node read = child(node, "read");
    const std::string_view text = text_of(read);
    if (read.attribute("symbol").as_bool() && !text.empty())
      return add_path(node, source, {std::string(text)}, target);
    Word word;
    std::u32string characters;
    for (std::string_view rest = text; !rest.empty();) {
      characters += take_character(rest).value();
      word.push_back(character_name(characters.back()));
    }
    const auto doubt = [&](std::string_view kind, const std::string& reading) {
      remark(node, kind, fmt::format("the label {} is {}", quote(text), reading));
    };
    const std::size_t open = characters.find('[');
    if (open == std::u32string::npos) {
      doubt_word(node, word);
      return add_path(node, source, word, target);
    }
    if (open + 3 >= characters.size()) {
      doubt("bracket", "read as it stands, but JFLAP 7 fails on it; write a [ as [[-[]");
      return add_path(node, source, word, target);
    }
    if (characters[open + 1] > characters[open + 3])
      return doubt("backwards", "an empty range, as in JFLAP 7");
    const bool is_plain = open == 0 && characters.size() == 5 && characters[2] == '-' && characters[4] == ']';
    if (!is_plain)
      doubt("range", fmt::format("the range from {} to {} and no more, as in JFLAP 7", quote(word[open + 1]),
                                 quote(word[open + 3])));
    for (char32_t character = characters[open + 1]; character <= characters[open + 3]; ++character) {
      if (character < 0xd800 || character > 0xdfff)
        add_path(node, source, {character_name(character)}, target);
    }
  }

  static pugi::xml_node part(pugi::xml_node parent, const char* type) {
    return parent.find_child_by_attribute("structure", "type", type);
  }

  void read_version_8(pugi::xml_node automaton) {
    // What the editor saves has the automaton within its layout.
    for (const std::string_view wrapper : {"editor_panel", "transition_graph"}) {
      if (automaton.attribute("type").value() == wrapper && automaton.child("structure"))
        automaton = automaton.child("structure");
    }
    if (const std::string_view type = automaton.attribute("type").value(); type != "fsa")
      fail(automaton,
           "its type is " + quote(type) + ", and Nerode reads only 'fsa', JFLAP's finite automata");
    const auto id_of = [&](pugi::xml_node state) -> std::string_view {
      return child(state, "id").text().get();
    };
    if (!part(automaton, "state_set")) fail(automaton, "this automaton has no state_set");
    for (const pugi::xml_node state : part(automaton, "state_set").children("state"))
      add_state(state, plain_id(id_of(state)), child(state, "name").text().get());
    for (const pugi::xml_node state : part(automaton, "final_states").children("state"))
      collector_.draft.accepting.push_back({state_at(state, "state", id_of(state)), 0});
    if (const pugi::xml_node state = child(part(automaton, "start_state"), "state"))
      collector_.draft.initial.push_back(state_at(state, "state", id_of(state)));
    Jflap8Symbols symbols;
    for (const pugi::xml_node symbol : part(automaton, "input_alph").children("symbol")) {
      if (text_of(symbol).empty()) fail(symbol, "a symbol cannot be empty");
      collector_.symbol(text_of(symbol), 0);
      symbols.add(text_of(symbol));
    }
    for (const pugi::xml_node node : part(automaton, "transition_set").children("fsa_trans")) {
      const std::string_view text = text_of(child(node, "input"));
      const Word word = symbols.split(operation_, text);
      doubt_word(node, word);
      add_path(node, state_at(node, "from", id_of(child(node, "from"))), word,
               state_at(node, "to", id_of(child(node, "to"))));
    }
  }

  Buffer<char> text_;
  NameTable ids_{operation_};  // in the order of collector_.declared
};

}  // namespace

ParsedInput read_jflap(Operation& operation, Input& input, const ReadOptions& /*options*/) {
  return JflapParser(operation, input).read();
}

bool is_jflap_line(std::string_view line) {
  return line.starts_with("<?xml") || starts_ignoring_case(line, "<structure>") ||
         line.starts_with("<structure ") || line.starts_with("<!--Created with JFLAP");
}

}  // namespace nerode::detail
