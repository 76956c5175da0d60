#include "cli/session.hpp"

#include <fmt/core.h>

#include <unistd.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "cli/output_names.hpp"
#include "cli/process_memory.hpp"

namespace nerode::cli {

Session::Session(const Command& command, const Arguments& arguments, Role role)
    : command_(command),
      arguments_(arguments),
      role_(role),
      context_(arguments.options<Context>()),
      output_path_(arguments.text("--output")),
      report_(std::make_unique<nlohmann::ordered_json>()),
      heeds_semiring_(command.writes_automaton()) {
  if (!arguments.has("--quiet") && isatty(STDERR_FILENO) != 0) {
    context_.progress = [this](const Progress& progress) { progress_.show(progress); };
  }
  context_.statistics = &statistics_;
  context_.remark = [this](const Message& message) { remark(message); };

  input_ = arguments.options<ReadOptions>({}, context_);
  // --symbols-to names a table to write, and WriteOptions::symbols is one to go by.
  if (command.writes_automaton()) output_ = arguments.options<WriteOptions>({}, context_, "--symbols-to");
  if (output_path_ == "-") {
    if (json()) throw InputError("--json and -o - would both write to standard output; name a file");
    output_path_.reset();
  }
  if (role != kOtherRank) check_output_names(command, arguments);
  const auto is_replaced = [&](const std::string& operand) { return replaces_input(*output_path_, operand); };
  if (output_path_ && command.writes_automaton() && std::filesystem::path(*output_path_).has_extension() &&
      (format_of_path(*output_path_) || std::ranges::none_of(arguments.all("IN"), is_replaced)))
    output_.format = nerode::output_format(*output_path_, output_.format);
  if (output_path_ && !command.writes_automaton()) {
    text_ = file_output(*output_path_);
  } else if (!json()) {
    text_ = stream_output(std::cout);
  }
}

Session::~Session() { progress_.erase(); }

void Session::print(std::string_view text) {
  constexpr std::size_t kBlock = 1 << 16;
  if (!text_ || unwritten_.append(text).size() < kBlock) return;
  progress_.erase();
  text_->write(std::exchange(unwritten_, {}));
}

void Session::note(const std::string& text) {
  progress_.erase();
  if (!arguments_.has("--quiet")) std::cerr << "nerode: " << text << '\n';
}

void Session::remark(const Message& message) {
  const std::string text = in_command_terms(message);
  if (std::ranges::count(remarks_, text) != 0) return;
  remarks_.push_back(text);
  note(text);
}

void Session::report_input(const Nfa& input) {
  // A word list stands for its trie, built or not.
  const std::optional<Dfa> words = json() && has_read_minimal_words() ? input.as_dfa() : std::nullopt;
  report()["input_states"] = words ? count_trie_states(*words, context_) : input.state_count();
}

std::vector<std::vector<std::string>> Session::report_rows() const {
  std::vector<std::vector<std::string>> rows;
  for (const auto& [key, value] : report_->items()) {
    if (value.is_boolean()) rows.push_back({key, value.get<bool>() ? "yes" : "no"});
    if (value.is_number()) rows.push_back({key, with_commas(value.get<std::uint64_t>())});
    if (value.is_string()) rows.push_back({key, value.get<std::string>()});
  }
  return rows;
}

void Session::finish() {
  progress_.erase();
  if (text_) {
    text_->write(unwritten_);
    text_->commit();
  }
  const auto output = stream_output(std::cout);
  if (json()) {
    report()["seconds"] = {{"read", read_seconds_}, {"compute", compute_seconds_}, {"write", write_seconds_}};
    report()["peak_bytes"] = std::max(report().value("peak_bytes", std::uint64_t{0}), peak_resident_bytes());
    for (const auto& [strategy, subsets, seconds, won] : statistics_.routes) {
      if (won) report()["strategy"] = strategy;
      report()["routes"].push_back({{"strategy", strategy}, {"subsets", subsets}, {"seconds", seconds}});
    }
    if (!remarks_.empty()) report()["remarks"] = remarks_;
    if (statistics_.work != 0) report()["work"] = statistics_.work;
    output->write(report().dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
  }
  output->commit();
}

}  // namespace nerode::cli
