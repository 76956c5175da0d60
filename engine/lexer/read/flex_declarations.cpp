// The first section of a flex file, which ends with the line %%.
#include "lexer/read/flex_reading.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

constexpr std::string_view kDecimalDigits = "0123456789";

class DeclarationReader {
 public:
  explicit DeclarationReader(FlexReading& reading)
      : reading_(reading), text_(reading.text), file_(reading.file) {}

  // Reads a line, or a block of them. Gives false at the end of the section.
  bool read() {
    const FlexText start = text_;
    if (text_.at_end() || text_.sees("%%")) return false;
    if (text_.skip("\n")) return true;
    if (text_.skip_blanks()) {
      text_.take_line();
      reading_.add_code(start, file_.declarations);
    } else if (text_.sees("/*")) {
      end_line("a comment");
      reading_.add_code(start, file_.declarations);
    } else if (text_.skip("%")) {
      read_directive(start);
    } else if (text_.skip("#") && (text_.skip_blanks(), text_.skip_word("line")) && text_.skip_blanks()) {
      obey_line_directive();
    } else {
      text_ = start;
      read_definition();
    }
    return true;
  }

 private:
  bool at_line_end() {
    text_.skip_blanks_and_comments();
    return text_.sees("\n");
  }

  void end_line(const std::string& after) {
    if (!at_line_end())
      throw text_.fault(quote(text_.rest_of_line()) + " cannot follow " + after + " on its line");
    text_.take_line();
  }

  // The last number and the last quoted name count, whatever stands between them.
  void obey_line_directive() {
    std::uint64_t line = text_.line();
    std::string_view file = text_.file();
    while (!text_.skip("\n")) {
      if (const std::optional<std::string_view> name = text_.take_quoted()) {
        file = *name;
      } else if (const std::string_view digits = text_.take_while_among(kDecimalDigits); !digits.empty()) {
        line = parse_unsigned(digits).value_or(line);
      } else {
        text_.take(1);
      }
    }
    text_.renumber(line, file);
  }

  void read_definition() {
    const FlexText start = text_;
    const std::string_view name = text_.take_name();
    const std::string_view pattern = trim(text_.take_line());
    if (name.empty() || pattern.empty())
      throw start.fault("a definition is 'NAME pattern', but this line is " + quote(start.rest_of_line()) +
                        "; indent it if it is code");
    if (!file_.rules.definitions.emplace(name, pattern).second)
      throw start.fault(quote(name) + " is defined twice");
  }

  // After its %.
  void read_directive(const FlexText& start) {
    if (text_.skip("{")) return read_block(start);
    if (text_.skip_word("top")) return read_top(start);
    if (text_.skip_word("option")) return read_options();
    if (text_.skip_word("s")) return read_conditions(/*exclusive=*/false);
    if (text_.skip_word("x")) return read_conditions(/*exclusive=*/true);
    for (const char* name : {"array", "pointer"}) {
      if (!text_.skip_word(name)) continue;
      file_.options.push_back({name, true, {}, text_.line(), std::string(text_.file())});
      text_.take_line();
      return;
    }
    // Old lex has these for the sizes of its tables.
    const bool is_size = text_.take_while_among("aceknoprACEKNOPR").size() == 1 &&
                         (text_.skip_blanks() || (text_.take_while_among(kDecimalDigits), at_line_end()));
    text_.take_line();
    if (!is_size) throw start.fault("flex has no directive " + quote(trim(start.rest_of_line())));
  }

  // Flex drops the rest of the lines with %{ and %}.
  void read_block(const FlexText& start) {
    text_.take_line();
    const FlexText first = text_;
    for (; !text_.sees("%}"); text_.take_line()) {
      if (text_.at_end()) throw start.fault("this '%{' has no '%}' at the start of a line");
    }
    reading_.add_code(first, file_.declarations);
    text_.take_line();
  }

  // Flex counts every brace here, in comments and quotes too.
  void read_top(const FlexText& start) {
    text_.skip_blanks();
    if (!text_.skip("{")) throw start.fault("%top is followed by code in braces, which begins on its line");
    const FlexText first = text_;
    for (std::size_t depth = 1; depth > 1 || !text_.sees("}");) {
      if (text_.at_end()) throw start.fault("this %top's '{' has no '}'; is the file cut short?");
      const char byte = text_.take(1)[0];
      if (byte == '{') ++depth;
      if (byte == '}') --depth;
    }
    for (FlexCode& code : first.code_until(text_)) file_.top.push_back(std::move(code));
    text_.skip("}");
    end_line("%top's '}'");
  }

  // Takes the next word of a %option line, and its value. The name may be one that flex does not have.
  FlexOption take_option() {
    const auto take_word = [&](const char* ends) { return text_.take(text_.rest().find_first_of(ends, 1)); };
    FlexOption option{std::string(take_word(" \t\n=")), true, {}, text_.line(), std::string(text_.file())};
    for (char& letter : option.name)
      letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    for (; option.name.size() > 2 && option.name.starts_with("no"); option.on = !option.on)
      option.name.erase(0, 2);
    text_.skip_blanks();
    if (!text_.skip("=")) return option;
    text_.skip_blanks();
    option.value = text_.take_quoted();
    if (!option.value) option.value = text_.sees("\n") ? "" : take_word(" \t\n");
    return option;
  }

  void read_options() {
    while (!at_line_end()) {
      FlexOption option = take_option();
      if (is_flex_option(option.name)) {
        file_.options.push_back(std::move(option));
      } else {
        reading_.note(text_.fault("flex has no option " + quote((option.on ? "" : "no") + option.name)));
      }
    }
    text_.take_line();
  }

  void read_conditions(bool exclusive) {
    text_.take_name();  // the rest of a word such as %start
    while (!at_line_end()) {
      const std::string name(text_.take_name());
      if (name.empty())
        throw text_.fault("conditions are names with blanks between them, but here is " +
                          quote(text_.rest_of_line()));
      const auto [known, is_new] = reading_.conditions.emplace(name, false);
      known->second = !is_new;
      if (is_new) file_.rules.conditions.push_back({name, exclusive});
      if (is_new || exclusive == is_exclusive(name)) continue;
      reading_.note(text_.fault("the condition " + quote(name) +
                                " is declared as inclusive and as exclusive; remove one"));
    }
    text_.take_line();
  }

  bool is_exclusive(const std::string& name) const {
    const auto found = std::ranges::find(file_.rules.conditions, name, &LexCondition::name);
    return found != file_.rules.conditions.end() && found->exclusive;
  }

  FlexReading& reading_;
  FlexText& text_;
  FlexFile& file_;
};

}  // namespace

void FlexReading::read_lines(const std::function<bool()>& read) {
  for (bool goes_on = true; goes_on && faults.size() <= kMostFaults; pacer.advance(64)) {
    try {
      goes_on = read();
    } catch (const ParseError& fault) {
      note(fault);
      if (!text.at_line_start()) text.take_line();
    }
  }
}

void FlexReading::add_code(const FlexText& start, std::vector<FlexCode>& pieces) {
  bool follows = std::exchange(after_code, text.rest().size()) == start.rest().size() && start.line() != 1;
  for (FlexCode& code : start.code_until(text)) {
    if (std::exchange(follows, false) && !pieces.empty()) {
      pieces.back().text += code.text;
    } else {
      pieces.push_back(std::move(code));
    }
  }
}

void read_flex_declarations(FlexReading& reading) {
  DeclarationReader reader(reading);
  reading.read_lines([&] { return reader.read(); });
}

}  // namespace nerode::detail
