// Runs the engine in the configurations that the public interface does not offer.
#pragma once

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <memory>

#include "automata/automaton_data.hpp"
#include "tests/support/oracle.hpp"

namespace nerode {

// For GoogleTest's messages.
inline std::ostream& operator<<(std::ostream& out, const Automaton& automaton) {
  return automaton.state_count() > 100 ? out << automaton.state_count() << " states"
                                       : out << '\n'
                                             << to_string(automaton);
}

}  // namespace nerode

namespace nerode::test {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

#ifdef NERODE_SANITIZE
inline constexpr bool kSanitized = true;
#else
inline constexpr bool kSanitized = false;
#endif

// Sanitized builds are some ten times slower.
constexpr int scaled(int count) { return kSanitized ? count / 8 + 1 : count; }

inline constexpr Algorithm kAlgorithms[] = {Algorithm::automatic,     Algorithm::parallel_hopcroft,
                                            Algorithm::hopcroft,      Algorithm::moore,
                                            Algorithm::table_filling, Algorithm::table_filling_naive};

struct Settings {
  unsigned threads = 1;
  std::size_t grain = kernels::Tuning().grain;
  bool weak_hash = false;  // of two bits
  std::optional<Layout> layout = {};
  std::optional<detail::SubsetMethod> subsets = {};
  std::size_t stalled_sweeps = detail::Tuning().stalled_sweeps;
  std::uint64_t head_start = detail::Tuning().head_start;
};

// Both layouts, with 1, 2 and 8 threads, with a strong and a weak hash. All have a tiny grain, and some no
// patience.
std::vector<Settings> all_settings();

// One Operation for any number of calls, so that its threads are started once.
class Rig {
 public:
  explicit Rig(const Settings& settings);

  detail::Operation& operation() { return operation_; }
  const std::string& name() const { return name_; }
  // In the layout of the settings, if it is deterministic.
  detail::AutomatonData data(const Automaton& automaton);

  Dfa determinize(const Automaton& automaton);
  Dfa minimize(const Automaton& automaton, const MinimizeOptions& options = {});
  MappedDfa minimize_with_map(const Automaton& dfa, const MinimizeOptions& options = {});
  Nfa parse(std::string_view text, const ReadOptions& options = {});

 private:
  std::string name_;
  Context context_;
  detail::Operation operation_;
};

std::vector<std::unique_ptr<Rig>> rigs_for(const std::vector<Settings>& settings_list);

// What the action throws, which must be an E.
template <class E, class Action>
std::string thrown(const Action& action) {
  try {
    action();
  } catch (const E& error) {
    return error.what();
  }
  return "nothing was thrown";
}

}  // namespace nerode::test
