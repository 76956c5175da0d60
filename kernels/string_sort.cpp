// The sort keeps eight bytes of each string beside it, as its key, and its loops take no branch on the keys.
// A radix sort is a quarter slower, since the bytes of words are few and uneven.
#include "kernels/string_sort.hpp"

#include <array>

#include "kernels/hash.hpp"
#include "kernels/scan.hpp"

namespace nerode::kernels {
namespace {

std::uint64_t key_at(const char* text, const StringRef& string, std::size_t depth) {
  return sort_key({text + string.offset, string.size}, depth);
}

// A range of strings that agree in their first `depth` bytes, and whose keys hold the next eight.
struct Group {
  std::size_t begin;
  std::size_t end;
  std::size_t depth;
};

// Sorts groups on one thread. It keeps a stack of the unsorted groups, so that long strings cause no
// recursion.
class Sorter {
 public:
  Sorter(Runtime& runtime, const char* text, StringRef* strings)
      : text_(text), strings_(strings), pending_(runtime), pacer_(runtime) {}

  void sort(Group whole) {
    for (pending_.push_back(whole); !pending_.empty();) {
      const Group group = pending_.pop_back();
      const std::span strings(strings_ + group.begin, strings_ + group.end);
      pacer_.advance(strings.size());
      if (std::ranges::is_sorted(strings, {}, &StringRef::key)) {
        descend_runs(group);
      } else if (strings.size() <= kFew) {
        sort_few(group);
      } else {
        split(group);
      }
    }
  }

 private:
  static constexpr std::size_t kFew = 12;

  // Takes a group whose keys are all equal on to its next eight bytes, unless its strings end within the key.
  void descend(Group group) {
    assert(group.begin < group.end && strings_[group.begin].key == strings_[group.end - 1].key);
    if (group.end - group.begin < 2 || (strings_[group.begin].key & 0xff) == 0) return;
    group.depth += 8;
    for (std::size_t at = group.begin; at < group.end; ++at)
      strings_[at].key = key_at(text_, strings_[at], group.depth);
    pending_.push_back(group);
  }

  // Sorts a small group by counting: a string's place is the number of keys that are less than its own.
  void sort_few(Group group) {
    StringRef* strings = strings_ + group.begin;
    const std::size_t size = group.end - group.begin;
    assert(size <= kFew);
    std::array<StringRef, kFew> copies;
    std::array<std::uint64_t, kFew> keys;
    keys.fill(~std::uint64_t{0});
    for (std::size_t at = 0; at < size; ++at) keys[at] = (copies[at] = strings[at]).key;
    std::array<std::uint8_t, kFew> ties{};
    for (std::size_t at = 0; at < size; ++at) {
      std::size_t less = 0;
      for (const std::uint64_t key : keys) less += key < keys[at] ? 1 : 0;
      strings[less + ties[less]++] = copies[at];
    }
    descend_runs(group);
  }

  // Calls descend() for each run of equal keys in a group whose keys are sorted.
  void descend_runs(Group group) {
    for (std::size_t begin = group.begin, end = begin; begin < group.end; begin = end) {
      while (end < group.end && strings_[end].key == strings_[begin].key) ++end;
      descend({begin, end, group.depth});
    }
  }

  // Moves the strings whose keys pass the test to the front, and returns where they end.
  template <class Test>
  std::size_t partition(std::size_t begin, std::size_t end, const Test& goes_first) {
    StringRef* others = strings_ + begin;
    for (StringRef& string : std::span(others, strings_ + end)) {
      const bool is_first = goes_first(string.key);
      std::swap(string, *others);
      others += is_first ? 1 : 0;
    }
    return others - strings_;
  }

  // Partitions the group around the median of three keys, drawn pseudo-randomly, and leaves the sides
  // pending.
  void split(Group group) {
    std::array<std::uint64_t, 3> drawn;
    for (std::uint64_t& key : drawn)
      key = strings_[group.begin + slot_of(fold(++draws_), group.end - group.begin)].key;
    const auto [low, high] = std::minmax(drawn[0], drawn[1]);
    const std::uint64_t pivot = std::clamp(drawn[2], low, high);
    const std::size_t lesser_end =
        partition(group.begin, group.end, [pivot](std::uint64_t key) { return key < pivot; });
    std::size_t rest = lesser_end;
    // Setting the pivot's equals apart takes another pass, so it waits for a sign that they are many.
    if (lesser_end == group.begin || std::ranges::count(drawn, pivot) > 1) {
      rest = partition(lesser_end, group.end, [pivot](std::uint64_t key) { return key == pivot; });
      descend({lesser_end, rest, group.depth});
    }
    if (group.end > rest + 1) pending_.push_back({rest, group.end, group.depth});
    if (lesser_end > group.begin + 1) pending_.push_back({group.begin, lesser_end, group.depth});
  }

  const char* text_;
  StringRef* strings_;
  Buffer<Group> pending_;
  std::uint64_t draws_ = 0;
  Pacer pacer_;
};

}  // namespace

void sort_strings_here(Runtime& runtime, const char* text, std::span<StringRef> strings) {
  for (StringRef& string : strings) string.key = key_at(text, string, 0);
  if (!strings.empty()) Sorter(runtime, text, strings.data()).sort({0, strings.size(), 0});
}

Buffer<StringRef> sort_strings(Runtime& runtime, const char* text, std::span<const StringRef> strings) {
  const Chunks chunks = runtime.split_coarsely(strings.size());
  const unsigned bits = chunks.count() > 1 ? 16 : 8;
  auto sorted = distribute<StringRef>(runtime, chunks, std::size_t{1} << bits, [&](Chunk chunk, auto emit) {
    for (StringRef string : strings.subspan(chunk.begin, chunk.end - chunk.begin)) {
      string.key = key_at(text, string, 0);
      emit(string.key >> (64 - bits), string);
    }
  });
  // The strings are now in buckets by their first bytes. A task sorts the buckets that begin in its chunk.
  runtime.for_chunks(runtime.split(strings.size()), [&](Chunk chunk) {
    Sorter sorter(runtime, text, sorted.items.data());
    for (const std::uint64_t* offset = std::ranges::lower_bound(sorted.offsets, chunk.begin);
         *offset < chunk.end; ++offset) {
      if (offset[1] > offset[0] + 1) sorter.sort({offset[0], offset[1], 0});
    }
  });
  return std::move(sorted.items);
}

}  // namespace nerode::kernels
