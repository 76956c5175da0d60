// One run of one command: its context, its inputs and output, and its report.
#pragma once

#include <chrono>
#include <nlohmann/json_fwd.hpp>

#include "cli/arguments.hpp"
#include "cli/progress_line.hpp"

namespace nerode::cli {

class Session {
 public:
  // Of several ranks only the first writes. mpirun makes its output look like a terminal even where it is
  // not.
  enum Role { kAlone, kFirstRank, kOtherRank };

  // Checks the output's name and format at once, so that a mistake there does not waste a long job.
  Session(const Command& command, const Arguments& arguments, Role role = kAlone);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  const Arguments& arguments() const { return arguments_; }
  const Context& context() const { return context_; }
  Context& context() { return context_; }
  bool json() const { return arguments_.has("--json"); }
  // This is Format::automatic unless --to or an extension names one.
  Format output_format() const { return output_.format; }

  bool has_read_pattern() const { return has_read_pattern_; }
  // The last pattern that was read, unless it was one of several in a file.
  const std::optional<std::string>& pattern() const { return pattern_; }
  RegexOptions pattern_options() const { return {input_.syntax, input_.alphabet, input_.search}; }

  // `path` may be - for standard input.
  Source source(const std::string& path);
  // An operand is such a path, or re:PATTERN.
  Contents load(const std::string& operand, Wanted wanted = Wanted::automaton);
  // Throws InputError if --search is given, and no input that has been loaded is a pattern.
  void check_search() const;
  // As languages_of(), with --untagged applied.
  std::vector<Language> languages(std::span<const Contents> inputs, std::span<Word> words = {});
  // These do both steps, and count their time as reading.
  std::vector<Language> read_languages(const std::vector<std::string>& operands);
  std::vector<Nfa> read_all(const std::vector<std::string>& operands) {
    return built(read_languages(operands));
  }
  std::vector<Nfa> built(const std::vector<Language>& languages);
  // If the result has flag diacritics, they were symbols to whatever made it, and so they are in the input
  // too.
  std::vector<Nfa> read_with_result(const std::string& input, const std::string& result);
  // The one input, IN.
  Nfa read();
  // From here on, an input whose paths add up in the log semiring is not taken for its words alone.
  void heed_semiring() { heeds_semiring_ = true; }
  // From here on, a word list is read as its minimal DFA.
  void minimize_words() { input_.minimize_words = true; }
  bool has_read_minimal_words() const { return input_.minimize_words && last_format_ == Format::words; }
  // The function's result on the input, which is dropped before anything is written.
  template <class Function>
  auto applied(const Function& function) {
    Nfa input = read();
    report_input(input);
    return computing([&] { return function(std::move(input)); });
  }

  // The input if it is a transducer or has weights, or if an option for those is given. Otherwise nothing,
  // and read() then has the automaton.
  std::optional<std::vector<Transducer>> read_if_transducer();
  // The sections of any input.
  std::vector<Transducer> read_sections(const std::string& operand);

  // Throws InputError unless there is a WORD or --words.
  void check_words_given() const;
  // Each word of the command line, and then each line of --words.
  void for_given_words(const std::function<void(std::string_view)>& visit);

  // Each of these runs a step of the command, and counts its time.
  template <class Step>
  auto reading(const Step& step) {
    return timed(read_seconds_, step);
  }
  template <class Step>
  auto computing(const Step& step) {
    return timed(compute_seconds_, step);
  }
  template <class Step>
  auto writing(const Step& step) {
    return timed(write_seconds_, step);
  }

  // What --map writes.
  struct StateMap {
    const Automaton& input;
    std::span<const std::optional<State>> images;
  };
  // Writes the result to its file or to standard output, and reports its size. That file, the symbol tables
  // and the file of --map are replaced together.
  ExitStatus deliver(const Automaton& result, const std::optional<StateMap>& map = {});
  // Unless a format is named, standard output gets that of the first input.
  ExitStatus deliver(std::vector<Transducer> sections);
  // Writes to the output file, or else to standard output unless the report takes its place.
  void print(std::string_view text);
  // Where print() would write, for a writer that commits it itself. Null if the text is not wanted.
  std::unique_ptr<Output> take_output() { return std::move(text_); }
  // A line on standard error.
  void note(const std::string& text);
  // The same, about an input or an output. It is said once, and is in the report too.
  void remark(const Message& message);

  // What --json prints.
  nlohmann::ordered_json& report() { return *report_; }
  void report_size(const Automaton& automaton);
  void report_size(std::span<const Transducer> sections);
  // The same for people: a key and a value in each row.
  std::vector<std::vector<std::string>> report_rows() const;
  // Prints the report, if it is wanted.
  void finish();

 private:
  using Clock = std::chrono::steady_clock;

  template <class Step>
  auto timed(double& seconds, const Step& step) {
    struct Timer {
      double& seconds;
      Clock::time_point start = Clock::now();
      ~Timer() { seconds += std::chrono::duration<double>(Clock::now() - start).count(); }
    } const timer{seconds};
    return step();
  }

  void report_input(const Nfa& input);
  void on_format(const std::string& operand, ReadOptions& options);
  Contents noted(Contents contents);
  bool is_for_terminal() const;
  bool is_result_shown() const;
  Format automaton_format() const;
  Format transducer_format() const;
  void add_symbol_table(const std::string& key, const SymbolTable& table);
  void write_result(Format format, const std::function<void(Output&)>& write);
  void commit_result(const std::string& size);

  const Command& command_;
  const Arguments& arguments_;
  Role role_;
  Context context_;
  Statistics statistics_;
  ReadOptions input_;
  Format first_format_ = Format::automatic;     // of the first input
  Format replaced_format_ = Format::automatic;  // of the input that -o names
  Format last_format_ = Format::automatic;      // of the last input
  Format dialect_ = Format::automatic;          // Contents::dialect() of the first input that is no pattern
  std::optional<Nfa> unclaimed_;                // what read_if_transducer() has left for read()
  WriteOptions output_;
  std::optional<std::string> output_path_;
  OutputBatch files_;
  std::unique_ptr<Output> text_;  // for print(); null if the text is not wanted
  std::string unwritten_;
  std::vector<std::string> remarks_;
  ProgressLine progress_;
  std::unique_ptr<nlohmann::ordered_json> report_;
  bool read_standard_input_ = false;
  bool heeds_semiring_;
  bool has_read_pattern_ = false;
  std::optional<std::string> pattern_;
  double read_seconds_ = 0;
  double compute_seconds_ = 0;
  double write_seconds_ = 0;
};

}  // namespace nerode::cli
