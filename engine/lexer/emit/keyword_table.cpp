#include "lexer/emit/keyword_table.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>
#include <set>
#include <utility>

#include "kernels/hash.hpp"

namespace nerode::detail {
namespace {

constexpr unsigned char kCaseBit = 0x20;
constexpr std::size_t kFewestKeywords = 3;  // fewer are quicker as branches

// Words that differ only in kCaseBit have one sum. quick_code.cpp has the same in C.
std::uint64_t keyword_sum(std::string word) {
  for (char& byte : word) byte |= kCaseBit;
  std::array<std::uint64_t, 2> rest{};
  std::memcpy(rest.data(), word.data() + 1, word.size() - 1);
  return rest[0] + 3 * rest[1] + 0x10001 * static_cast<unsigned char>(word[0]) * std::uint64_t{0x1000193};
}

class KeywordFolder {
 public:
  KeywordFolder(const LexTables& tables, std::span<const std::uint32_t> entries)
      : tables_(tables),
        entries_(entries),
        stand_ins_(tables.accepts.size()),
        arrivals_(tables.accepts.size()) {}

  FoldedKeywords fold() && {
    const std::vector<std::uint32_t> order = states_of_few_words();
    KeywordsByLoop keywords = fold_into_loops(order);
    for (const auto& [loop, words] : keywords) {
      if (words.size() < kFewestKeywords) spared_.insert(loop);
    }
    if (!spared_.empty()) keywords = fold_into_loops(order);
    FoldedKeywords folded;
    for (const auto& [loop, words] : keywords) folded.tables.emplace(loop, table_of(loop, words));
    folded.stand_ins = std::move(stand_ins_);
    return folded;
  }

 private:
  // A move into a state, on one byte or on both of its cases.
  struct Arrival {
    std::uint32_t source;
    unsigned char byte;
    unsigned char care;
  };
  struct Keyword {
    KeywordSlot slot;
    std::uint32_t entry;
  };

  using KeywordsByLoop = std::map<std::uint32_t, std::vector<Keyword>>;

  // Gives each shadow its looping state as a stand-in, and returns the keywords that each loop stands for.
  KeywordsByLoop fold_into_loops(const std::vector<std::uint32_t>& order) {
    std::iota(stand_ins_.begin(), stand_ins_.end(), 0);
    std::for_each(order.rbegin(), order.rend(), [&](std::uint32_t state) {
      if (!arrivals_[state].empty()) stand_ins_[state] = stand_in_for(state);
    });
    KeywordsByLoop keywords;
    for (const std::uint32_t state : order) {
      if (tables_.accepts[state] != tables_.accepts[stand_ins_[state]])
        list_words(state, keywords[stand_ins_[state]]);
    }
    return keywords;
  }

  bool loops(std::uint32_t state) const {
    return state != 0 && std::ranges::count(tables_.row(state), state) != 0;
  }

  // The states that no cycle leads to and few words do, each after all that lead to it. It fills in their
  // arrivals.
  std::vector<std::uint32_t> states_of_few_words() {
    constexpr std::size_t kWordsForEachEntry = 8;
    std::vector<std::size_t> unseen(tables_.accepts.size());
    for (const std::uint32_t target : tables_.next) ++unseen[target];
    std::vector<std::size_t> words(tables_.accepts.size());
    std::vector<std::uint32_t> order;
    for (const std::uint32_t entry : entries_) {
      words[entry] = 1;
      if (unseen[entry] == 0) order.push_back(entry);
    }
    for (std::size_t at = 0; at < order.size(); ++at) {
      const std::uint32_t state = order[at];
      for (unsigned byte = 0; byte < 256; ++byte) {
        const std::uint32_t target = tables_.step(state, byte);
        const bool is_pair = tables_.step(state, byte ^ kCaseBit) == target;
        if (target == 0 || (is_pair && (byte & kCaseBit) != 0)) continue;
        words[target] += words[state];
        if (words[target] <= kWordsForEachEntry * entries_.size())
          arrivals_[target].push_back({state, static_cast<unsigned char>(byte),
                                       static_cast<unsigned char>(is_pair ? ~kCaseBit : 0xff)});
      }
      for (const std::uint32_t target : tables_.row(state)) {
        if (--unseen[target] == 0 && target != 0 && words[target] <= kWordsForEachEntry * entries_.size() &&
            !std::ranges::binary_search(entries_, target))
          order.push_back(target);
      }
    }
    return order;
  }

  // Returns the loop that the state is a shadow of, or else the state. Its targets have their stand-ins
  // already.
  std::uint32_t stand_in_for(std::uint32_t state) const {
    std::uint32_t tried = 0;
    for (const std::uint32_t target : tables_.row(state)) {
      const std::uint32_t loop = stand_ins_[target];
      if (tables_.accepts[state] == 0 || tables_.accepts[loop] == 0 || std::exchange(tried, loop) == loop)
        continue;
      const auto is_alike = [&](std::uint32_t own, std::uint32_t other) { return stand_ins_[own] == other; };
      if (std::ranges::equal(tables_.row(state), tables_.row(loop), is_alike) && loops(loop) &&
          !spared_.contains(loop))
        return loop;
    }
    return state;
  }

  void list_words(std::uint32_t end, std::vector<Keyword>& words) const {
    std::vector<Keyword> pending{
        {{"", "", tables_.accepts[end]}, end}};  // `entry` is how far back it has come
    while (!pending.empty()) {
      const Keyword word = std::move(pending.back());
      pending.pop_back();
      if (arrivals_[word.entry].empty()) words.push_back(word);
      for (const auto [source, byte, care] : arrivals_[word.entry]) {
        pending.push_back({{static_cast<char>(byte) + word.slot.bytes,
                            static_cast<char>(care) + word.slot.care, word.slot.rule},
                           source});
      }
    }
  }

  // Whether from that entry some word of the slot comes to the loop, or to a shadow, with another rule.
  bool is_read_otherwise(const KeywordSlot& slot, std::uint32_t entry, std::uint32_t loop) const {
    std::set<std::uint32_t> states{entry};
    for (std::size_t at = 0; at < slot.bytes.size(); ++at) {
      std::set<std::uint32_t> next;
      for (const std::uint32_t state : states)
        next.insert(
            {tables_.step(state, slot.bytes[at]), tables_.step(state, slot.bytes[at] | ~slot.care[at])});
      states = std::move(next);
    }
    return std::ranges::any_of(states, [&](std::uint32_t state) {
      return stand_ins_[state] == loop && tables_.accepts[state] != slot.rule;
    });
  }

  // Returns the slots by their words in capitals. Words that differ only in case share one.
  std::map<std::string, KeywordSlot> slots_of(std::uint32_t loop, const std::vector<Keyword>& words) const {
    std::map<std::string, KeywordSlot> slots;
    for (const auto& [slot, entry] : words) {
      if (slot.bytes.size() > kLongestHashed) continue;
      std::string folded = slot.bytes;
      for (char& byte : folded) byte &= ~kCaseBit;
      const auto [place, is_new] = slots.emplace(folded, slot);
      const KeywordSlot& known = place->second;
      const bool is_sure =
          is_new
              ? std::ranges::none_of(
                    entries_,
                    [&, &own = slot](std::uint32_t other) { return is_read_otherwise(own, other, loop); })
              : std::tie(known.bytes, known.care, known.rule) == std::tie(slot.bytes, slot.care, slot.rule);
      if (!is_sure) place->second = {folded, std::string(folded.size(), static_cast<char>(~kCaseBit)), 0};
    }
    return slots;
  }

  // The hash need not be perfect: where two keywords meet, the slot sends every word to the DFA.
  KeywordTable table_of(std::uint32_t loop, const std::vector<Keyword>& words) const {
    constexpr std::size_t kRoomForEach = 8;
    constexpr std::size_t kKeysToTry = 1 << 20;
    const std::map<std::string, KeywordSlot> slots = slots_of(loop, words);
    KeywordTable table{.bits = static_cast<unsigned>(std::bit_width(kRoomForEach * slots.size() | 1)),
                       .index = {},
                       .slots = {}};
    for (const Keyword& word : words) table.longest = std::max(table.longest, word.slot.bytes.size());
    std::vector<std::uint64_t> sums;
    sums.reserve(slots.size());
    for (const auto& [folded, slot] : slots) sums.push_back(keyword_sum(folded));
    std::size_t fewest = sums.size() + 1;
    for (std::uint64_t trial = 1; fewest != 0 && (trial - 1) * sums.size() < kKeysToTry; ++trial) {
      const std::uint64_t multiplier = kernels::mix(trial) | 1;
      std::vector<bool> taken(std::size_t{1} << table.bits);
      std::size_t meetings = 0;
      for (const std::uint64_t sum : sums) {
        meetings += taken[sum * multiplier >> (64 - table.bits)] ? 1 : 0;
        taken[sum * multiplier >> (64 - table.bits)] = true;
      }
      if (meetings < fewest) std::tie(fewest, table.multiplier) = std::pair(meetings, multiplier);
    }
    table.index.resize(std::size_t{1} << table.bits);
    for (const auto& [folded, slot] : slots) {
      std::uint32_t& place = table.index[keyword_sum(folded) * table.multiplier >> (64 - table.bits)];
      if (place != 0) {
        table.slots[place - 1] = {"", "", 0};
        continue;
      }
      table.slots.push_back(slot);
      place = static_cast<std::uint32_t>(table.slots.size());
    }
    return table;
  }

  const LexTables& tables_;
  std::span<const std::uint32_t> entries_;  // ascending
  std::set<std::uint32_t> spared_;          // loops that stand in for nothing
  std::vector<std::uint32_t> stand_ins_;
  std::vector<std::vector<Arrival>> arrivals_;  // by state
};

}  // namespace

FoldedKeywords fold_keywords(const LexTables& tables, std::span<const std::uint32_t> entries) {
  return KeywordFolder(tables, entries).fold();
}

}  // namespace nerode::detail
