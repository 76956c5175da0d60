// flex's flags, read by getopt_long(). CLI11 cannot read -+ or -Cfe, nor a long flag that is cut short.
#include "lex/command_line.hpp"

#include <getopt.h>

#include <algorithm>

#include "nerode/error.hpp"

namespace nerode::lex {

const std::string_view kHelp =
    R"(Writes a scanner in C or C++ from a flex file, with the actions in it.
Usage: nerode-lex [OPTIONS] [FILE...]

  -o, --outfile=FILE       Write the scanner here, and not to lex.yy.c
  -t, --stdout             Write it to standard output
      --header-file=FILE   Write a header too
  -P, --prefix=NAME        Begin its names so, and not with yy
  -R, --reentrant          Keep its state in a yyscan_t
      --bison-bridge       yylex() takes yylval; with --bison-locations, yylloc too
  -+, --c++                Write a class; --yyclass=NAME puts yylex() into a subclass
  -i, --case-insensitive   Letters match in either case
      --utf8               Patterns are of Unicode characters, and match UTF-8
      --yylineno           Count lines
  -s, --nodefault          Stop at a byte that no rule matches, and do not echo it
  -d, --debug              Trace each match on standard error
  -l, --lex-compat         Read patterns as AT&T lex does; -X, --posix-compat as POSIX does
  -L, --noline             Write no #line directives
  -DNAME[=VALUE]           Define a macro in the scanner
  -b, --backup             Write the states that may give bytes back to lex.backup
  -w, --nowarn             Print no warnings
  -v, --verbose            Print the size of the DFA
  -V, --version            Print the version of flex that it stands in for
  -h, --help

Any other %option of flex is a flag too, such as --noyywrap. The flags for tables, such as -Cf, are taken and
change nothing.
Exit status: 0 done, 1 failed.
)";

namespace {

struct Flag {
  const char* name;
  char letter = 0;
  bool needs_value = false;
};

// The flags that have a letter, or are no %option, or may be cut short. Any other %option is a flag only
// under its whole name, so that caseful does not make --case ambiguous.
// clang-format off
constexpr Flag kFlags[] = {
    {"7bit", '7'}, {"8bit", '8'}, {"always-interactive"}, {"backup", 'b'}, {"batch", 'B'}, {"bison-bridge"},
    {"bison-locations"}, {"c++", '+'}, {"case-insensitive", 'i'}, {"debug", 'd'}, {"extra-type", 0, true},
    {"fast", 'F'}, {"full", 'f'}, {"header-file"}, {"help", 'h'}, {"hex"}, {"interactive", 'I'},
    {"lex-compat", 'l'}, {"never-interactive"}, {"nodefault", 's'}, {"noline", 'L'}, {"nounistd"},
    {"nowarn", 'w'}, {"outfile", 'o', true}, {"perf-report", 'p'}, {"posix-compat", 'X'}, {"prefix", 'P', true},
    {"preproc"}, {"reentrant", 'R'}, {"skel", 'S', true}, {"stdout", 't'}, {"tables-file"}, {"tables-verify"},
    {"trace", 'T'}, {"unsafe-no-m4-sect3-escape"}, {"verbose", 'v'}, {"version", 'V'}, {"yyclass", 0, true},
    {"yylineno"}};
// clang-format on

// getopt_long() returns kFile for a word that is no flag, and kLong + its index in kFlags for a long flag.
constexpr int kFile = 1;
constexpr int kLong = 256;

// Returns whether the name is a %option, with or without a `no`. Other flags of kFlags may do nothing.
bool add_flag(CommandLine& line, const std::string& name, const char* value) {
  if (name == "skel") throw InputError("nerode-lex has no skeleton to replace; leave out -S");
  if (name == "help") line.request = CommandLine::Request::help;
  if (name == "version") line.request = CommandLine::Request::version;
  if (name == "unsafe-no-m4-sect3-escape") line.has_m4_names = true;
  const bool on = !name.starts_with("no");
  FlexOption option{on ? name : name.substr(2), on};
  if (value != nullptr) option.value = value;
  if (!is_flex_option(option.name)) return false;
  line.options.push_back(std::move(option));
  return true;
}

// The letters after -C choose among flex's tables. Here only their effect on reading the input is kept.
void add_table_flags(CommandLine& line, const std::string& letters) {
  if (letters.find_first_not_of("aefFmr") != std::string::npos)
    throw InputError("there is no option -C" + letters + "; its letters are among aefFmr");
  if (letters.find_first_of("fF") != std::string::npos) add_flag(line, "batch", nullptr);
  if (letters.find('r') != std::string::npos) add_flag(line, "read", nullptr);
}

// Takes a flag that kFlags lacks, as `-x`, `--name` or `--name=value`.
void add_other_flag(CommandLine& line, const std::string& word) {
  const std::string flag = word.substr(0, word.find('='));
  if (flag == "-?") {
    line.request = CommandLine::Request::help;
  } else if (!flag.starts_with("--") ||
             !add_flag(line, flag.substr(2), flag == word ? nullptr : &word[flag.size() + 1])) {
    throw InputError("there is no option " + flag + "; see nerode-lex --help");
  }
}

}  // namespace

CommandLine parse_command_line(int count, char** words) {
  // The dash keeps files and flags in order, even under POSIXLY_CORRECT. -c and -n do nothing, as in flex.
  std::string letters = "-:C::D:cn";
  std::vector<option> long_flags;
  for (const auto& [name, letter, needs_value] : kFlags) {
    if (letter != 0) letters.append(1, letter).append(needs_value ? ":" : "");
    long_flags.push_back({name, needs_value ? required_argument : optional_argument, nullptr,
                          kLong + static_cast<int>(long_flags.size())});
  }
  long_flags.emplace_back();

  CommandLine line;
  if (std::string_view(words[0]).ends_with('+')) add_flag(line, "c++", nullptr);  // as flex++
  for (int code = 0; (code = getopt_long(count, words, letters.c_str(), long_flags.data(), nullptr)) != -1;) {
    if (code == ':') throw InputError(std::string(words[optind - 1]) + " needs a value");
    if (code == '?') add_other_flag(line, optopt == 0 ? words[optind - 1] : std::string{'-', char(optopt)});
    if (code == kFile) line.files.emplace_back(optarg);
    if (code == 'C') add_table_flags(line, optarg == nullptr ? "" : optarg);
    if (code == 'D') line.macros.emplace_back(optarg);
    const Flag* flag = code >= kLong ? &kFlags[code - kLong] : std::ranges::find(kFlags, code, &Flag::letter);
    if (flag != std::end(kFlags)) add_flag(line, flag->name, optarg);
  }
  line.files.insert(line.files.end(), words + optind, words + count);  // those after --
  if (line.files.empty()) line.files = {"-"};
  return line;
}

}  // namespace nerode::lex
