// The common tokens of a DFA as C code, which is quick to run and small enough to be quick to compile.
//
// It has a label for each of the likeliest states, with the keywords taken out (keyword_table.hpp). It keeps
// no place to fall back to. Whenever a token is of another kind, it gives up, and the caller runs the tables.
#include <fmt/core.h>

#include <cstring>
#include <queue>

#include "lexer/emit/keyword_table.hpp"
#include "lexer/emit/state_coder.hpp"

namespace nerode::detail {
namespace {

constexpr std::string_view kKeywordLookUp = R"c(
#if defined(__BYTE_ORDER__) && defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
/* A keyword's head is its length and its first byte. A word is it if they agree wherever care has a bit. */
typedef struct { uint64_t `rest[2], `care[2]; uint16_t `head, `head_care; uint32_t `rule; } $_keyword;
static @_INLINE int $_look_up(const unsigned char *`start, size_t `length, const $_keyword *`slots,
                            const $_place *`index, uint64_t `multiplier, int `shift, int `rule) {
  static const unsigned char `ones[32] = {255, 255, 255, 255, 255, 255, 255, 255,
                                         255, 255, 255, 255, 255, 255, 255, 255};
  const uint64_t `cases = 0x2020202020202020u;
  uint64_t `rest[2], `inside[2], `sum;
  const $_keyword *`slot;
  __builtin_memcpy(`rest, `start + 1, 16);
  __builtin_memcpy(`inside, `ones + 17 - `length, 16);
  `sum = ((`rest[0] | `cases) & `inside[0]) + 3 * ((`rest[1] | `cases) & `inside[1]) +
        (uint64_t)(`start[0] | 32) * 0x10001u * 0x1000193u;
  `slot = `slots + `index[`sum * `multiplier >> `shift];
  return (((`rest[0] & `slot->`care[0]) ^ `slot->`rest[0]) | ((`rest[1] & `slot->`care[1]) ^ `slot->`rest[1]) |
          (((`length << 8 | `start[0]) & `slot->`head_care) ^ `slot->`head)) == 0 ? (int)`slot->`rule : `rule;
}
#define @_KEYWORD(`table, `multiplier, `shift, `rule) \
  (`end - `start > 16 ? $_look_up(`start, (size_t)(`p - `start), $_slots##`table, $_index##`table, `multiplier, `shift, `rule) : 0)
)c";

constexpr std::string_view kQuickFunction = R"c(
/* The rule of the longest match from start, which ends at *stop; or 0 if that takes the tables. */
#if defined(__GNUC__) && defined(__OPTIMIZE__)
__attribute__((__always_inline__))
#endif
static @_INLINE int $_quick(const unsigned char *`start, const unsigned char *`end, uint32_t `state,
                          const unsigned char **`stop) {{
  const unsigned char *`p = `start;
  (void)`p, (void)`end, (void)`stop;
{}}}
)c";

std::string slot_text(const KeywordSlot& slot) {
  const auto rest_of = [](const std::string& bytes) {
    std::array<std::uint64_t, 2> rest{};
    std::memcpy(rest.data(), bytes.data() + 1, bytes.size() - 1);
    return fmt::format("{{{:#x}u, {:#x}u}}", rest[0], rest[1]);
  };
  if (slot.bytes.empty()) return "{{0, 0}, {0, 0}, 0, 0, 0}";
  return fmt::format("{{{}, {}, {}, {}, {}}}", rest_of(slot.bytes), rest_of(slot.care),
                     slot.bytes.size() << 8 | static_cast<unsigned char>(slot.bytes[0]),
                     0xff00 | static_cast<unsigned char>(slot.care[0]), slot.rule);
}

class QuickCoder {
 public:
  QuickCoder(const LexTables& tables, bool terminated, std::size_t more_branches)
      : tables_(tables), terminated_(terminated) {
    std::set<std::uint32_t> entries;
    for (const LexTables::Condition& condition : tables.conditions)
      entries.insert({condition.entry, condition.line_entry});
    entries.erase(0);
    entries_.assign(entries.begin(), entries.end());
    keywords_ = fold_keywords(tables, entries_);
    choose_states(more_branches);
  }

  void put(CCode& code) {
    std::string body = "  switch (`state) {\n";
    const std::map<std::uint32_t, std::uint32_t> hosts = hosts_of_line_entries();
    for (const std::uint32_t entry : coded_entries_)
      body += fmt::format("    case {}: goto `entry{};\n", entry,
                          hosts.contains(entry) ? hosts.at(entry) : entry);
    body += "    default: return 0;\n  }\n";
    for (const std::uint32_t entry : coded_entries_) {
      body += fmt::format("`entry{}:\n", entry);
      for (const auto& [guest, host] : hosts) {
        if (host == entry)
          body += fmt::format("  if ({}({}) && `state == {}) goto `entry{};\n",
                              terminated_ ? "" : "`p != `end && ", coder_.test_for(differences(guest, host)),
                              guest, guest);
      }
      body += dispatch(entry, "return 0;");
    }
    body += coder_.states([&](std::uint32_t state) { return state_code(state); });
    coder_.declare(code);
    declare_keywords(code);
    code.put(fmt::format(kQuickFunction, body));
  }

 private:
  // The state's moves, with the keywords taken out. In a terminated text the byte 0 leads nowhere, since it
  // may be the end.
  BytesByTarget targets_of(std::uint32_t state) const {
    BytesByTarget targets;
    for (int byte = 0; byte < 256; ++byte)
      targets[terminated_ && byte == 0 ? 0 : keywords_.stand_ins[tables_.step(state, byte)]].set(byte);
    return targets;
  }

  ByteSet differences(std::uint32_t one, std::uint32_t other) const {
    ByteSet bytes;
    for (int byte = 0; byte < 256; ++byte) bytes[byte] = tables_.step(one, byte) != tables_.step(other, byte);
    return bytes;
  }

  // Whether a line begins is hard to predict, and most often matters only before a byte such as '#'. A
  // condition's entry for a line then goes through its other one, which asks only at such a byte.
  std::map<std::uint32_t, std::uint32_t> hosts_of_line_entries() const {
    constexpr double kRare = 20;
    std::map<std::uint32_t, std::uint32_t> hosts;
    for (const LexTables::Condition& condition : tables_.conditions) {
      const ByteSet bytes = differences(condition.entry, condition.line_entry);
      if (bytes.any() && frequency_of(bytes) < kRare && coded_entries_.contains(condition.entry) &&
          coded_entries_.contains(condition.line_entry))
        hosts.emplace(condition.line_entry, condition.entry);
    }
    for (const LexTables::Condition& condition : tables_.conditions) hosts.erase(condition.entry);
    return hosts;
  }

  // Picks the states that become code: the likeliest first, until their branches are as many as a compiler
  // takes in a fraction of a second.
  void choose_states(std::size_t more_branches) {
    constexpr std::size_t kLeastBranches = 330;
    constexpr std::size_t kMostBranches = 600;
    constexpr double kOtherCondition = 0.3;
    constexpr double kLoopRuns = 8;  // a state that loops takes many bytes once it is entered
    std::size_t branches = more_branches + std::min(kMostBranches, kLeastBranches + tables_.rules.size() / 4);
    std::priority_queue<std::tuple<double, bool, std::uint32_t>> waiting;  // likelihood, is an entry, state
    for (const std::uint32_t entry : entries_) {
      const bool is_first = entry == tables_.conditions[0].entry || entry == tables_.conditions[0].line_entry;
      waiting.emplace(is_first ? 1 : kOtherCondition, true, entry);
    }
    for (; !waiting.empty() && branches > 0;) {
      const auto [likelihood, is_entry, state] = waiting.top();
      waiting.pop();
      if (!(is_entry ? coded_entries_ : coded_).insert(state).second) continue;
      const BytesByTarget targets = targets_of(state);
      branches -= std::min(branches, targets.size() + (targets.contains(state) ? 4 : 0));
      const double all = frequency_of(~ByteSet());
      for (const auto& [target, bytes] : targets) {
        if (target == 0 || coded_.contains(target)) continue;
        const BytesByTarget next = targets_of(target);
        const double boost = next.contains(target) || next.size() == 1 ? kLoopRuns : 1;
        // A state that accepts nothing is seldom entered in vain, so its few ways on are likely.
        const double choices = is_entry || tables_.accepts[state] != 0 || !targets.contains(0)
                                   ? all
                                   : 2 * frequency_of(~targets.at(0));
        waiting.emplace(likelihood * std::min(1.0, boost * frequency_of(bytes) / choices), false, target);
      }
    }
  }

  // `otherwise` is the statement for a byte that leads nowhere.
  std::string dispatch(std::uint32_t state, const std::string& otherwise) {
    return (terminated_ ? "" : "  if (`p == `end) return 0;\n") +
           coder_.dispatch(targets_of(state), [&](std::uint32_t target) -> std::string {
             if (target == 0) return otherwise;
             return coded_.contains(target) ? coder_.jump(target) : "return 0;";
           });
  }

  // The expression that $_quick() returns if the token ends in this state.
  std::string verdict(std::uint32_t state) {
    const std::uint32_t rule = tables_.accepts[state];
    const auto keywords = keywords_.tables.find(state);
    if (keywords == keywords_.tables.end()) return std::to_string(rule);
    const KeywordTable& table = keywords->second;
    used_tables_.insert(state);
    const std::string beyond = table.longest > kLongestHashed
                                   ? fmt::format("`p - `start > {} ? {} : 0", table.longest, rule)
                                   : std::to_string(rule);
    return fmt::format("`p - `start <= {} ? @_KEYWORD({}, {:#x}u, {}, {}) : {}", kLongestHashed, state,
                       table.multiplier, 64 - table.bits, rule, beyond);
  }

  // Names, numbers and blanks are short. Where they need no test for the end, a branch for each byte is
  // quicker than waiting for a vector.
  std::string skip_code(const ByteSet& loop) const {
    return terminated_ && 2 * loop.count() < loop.size() ? "" : StateCoder::skip_for(loop);
  }

  std::string state_code(std::uint32_t state) {
    const BytesByTarget targets = targets_of(state);
    const std::string text = targets.contains(state) ? skip_code(targets.at(state)) : "";
    if (tables_.accepts[state] == 0) return text + dispatch(state, "return 0;");
    const std::string ending = fmt::format("  *`stop = `p;\n  return {};\n", verdict(state));
    if (is_last_state(tables_, state)) return text + ending;
    const std::string label = fmt::format("`end{}", state);
    const std::string branches = dispatch(state, fmt::format("goto {};", label));
    if (!targets.contains(0)) return text + branches;
    return fmt::format("{}{}{}:\n{}{}", text, branches, label,
                       terminated_ ? "  if (*`p == 0) return 0;\n" : "", ending);
  }

  void declare_keywords(CCode& code) const {
    if (used_tables_.empty()) return;
    std::size_t most_slots = 0;
    for (const std::uint32_t state : used_tables_)
      most_slots = std::max(most_slots, keywords_.tables.at(state).slots.size());
    code.put(fmt::format("\ntypedef {} $_place;{}", c_type_for(most_slots), kKeywordLookUp));
    for (const std::uint32_t state : used_tables_) {
      const KeywordTable& table = keywords_.tables.at(state);
      code.put(fmt::format("static const $_keyword $_slots{}[] = {{\n  {{{{0, 0}}, {{0, 0}}, 1, 0, 0}},\n",
                           state));
      for (const KeywordSlot& slot : table.slots) code.put(fmt::format("  {},\n", slot_text(slot)));
      code.put("};\n");
      code.put_table(fmt::format("$_index{}", state), table.index, 32, most_slots);
    }
    code.put("#else\n#define @_KEYWORD(`table, `multiplier, `shift, `rule) 0\n#endif\n");
  }

  const LexTables& tables_;
  bool terminated_;
  std::vector<std::uint32_t> entries_;
  FoldedKeywords keywords_;
  std::set<std::uint32_t> coded_entries_;
  std::set<std::uint32_t> coded_;  // the states that get a label, if something leads to them
  StateCoder coder_;
  std::set<std::uint32_t> used_tables_;
};

}  // namespace

void put_quick_matcher(CCode& code, const LexTables& tables, const MatcherOptions& options) {
  QuickCoder(tables, options.terminated, options.more_branches).put(code);
}

}  // namespace nerode::detail
