// Each test runs on every instruction set that this processor has.
#include "kernels/vector_ops.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <numeric>

#include "kernels/hash.hpp"
#include "kernels/interner.hpp"
#include "kernels/set_builder.hpp"
#include "kernels/vector_lookups.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

using Words = std::vector<std::uint32_t>;

void on_every_target(void (*check)(Random&)) {
  for (int level = 0; level < kernels::kVectorLevels; ++level) {
    kernels::limit_vector_level(level);
    SCOPED_TRACE(kernels::vector_target());
    Random random(6);
    for (int round = 0; round < 40; ++round) check(random);
  }
}

Words random_words(Random& random, std::size_t count, int one_in = 1) {
  Words words(count);
  for (std::uint32_t& word : words) {
    for (int bits = below(random, one_in) == 0 ? 2 : 0; bits > 0; --bits) word |= 1U << below(random, 32);
  }
  return words;
}

// A page between two that may not be touched.
class GuardedPage {
 public:
  GuardedPage() { mprotect(page(), bytes_, PROT_READ | PROT_WRITE); }
  GuardedPage(const GuardedPage&) = delete;
  GuardedPage& operator=(const GuardedPage&) = delete;
  ~GuardedPage() { munmap(pages_, 3 * bytes_); }

  // A copy that is `gap` words from the page's start, or if that is negative, ~gap words from its end.
  std::span<const std::uint32_t> place(const Words& words, int gap) const {
    std::uint32_t* const at = gap >= 0 ? page() + gap : page() + bytes_ / 4 - words.size() - ~gap;
    return {at, std::ranges::copy(words, at).out};
  }

 private:
  std::uint32_t* page() const { return static_cast<std::uint32_t*>(pages_) + bytes_ / 4; }

  std::size_t bytes_ = sysconf(_SC_PAGESIZE);
  void* pages_ = mmap(nullptr, 3 * bytes_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
};

TEST(VectorOps, UniteRows) {
  on_every_target([](Random& random) {
    const std::size_t row_words = 1 + below(random, 70);
    const Words table = random_words(random, 66 * row_words + kernels::kVectorSlack);
    const Words sets = random_words(random, 6);
    Words unions(3 * row_words + kernels::kVectorSlack);
    const Words firsts = {0, 1, 2};
    const bool is_renumbered = below(random, 2) == 0;
    Words numbers(66);
    for (std::uint32_t row = 0; row < numbers.size(); ++row)
      numbers[row] = is_renumbered ? below(random, 66) : row;
    kernels::unite_rows({table.data(), row_words, row_words, 1, is_renumbered ? numbers.data() : nullptr},
                        {sets.data(), firsts.data(), 2, 3}, unions.data());
    Words expected(3 * row_words);
    for (std::size_t bit = 0; bit < 192; ++bit) {
      for (std::size_t word = 0; word < row_words && (sets[bit / 32] >> bit % 32 & 1) != 0; ++word) {
        expected[bit / 64 * row_words + word] |= table[numbers[bit % 64 + bit / 64] * row_words + word];
      }
    }
    unions.resize(expected.size());
    EXPECT_EQ(unions, expected);
  });
}

TEST(VectorOps, SetsWithinRulesOutThoseWithALackingElement) {
  on_every_target([](Random& random) {
    const Words bits = random_words(random, 5);
    std::vector<kernels::Strip> strips(below(random, 4));
    std::uint64_t expected = ~std::uint64_t{0};
    for (kernels::Strip& strip : strips) {
      for (std::size_t at = 0; at < kernels::Strip::kElements; ++at) {
        const std::uint32_t element = strip.elements[at] = below(random, 160);
        strip.sets[at] = std::uint64_t{1} << below(random, 64);
        if ((bits[element / 32] >> element % 32 & 1) == 0) expected &= ~strip.sets[at];
      }
    }
    EXPECT_EQ(kernels::sets_within(strips, bits.data()), expected);
  });
}

TEST(VectorOps, PackAgreesWithTheSetBuilder) {
  on_every_target([](Random& random) {
    Rig rig({});
    const std::size_t words = 8UL * (1 + below(random, 20));
    Words sets = random_words(random, 4 * words, 1 + below(random, 60));
    kernels::SetBuilder builder(rig.operation(), words);
    kernels::Buffer<std::uint32_t> expected;
    for (std::size_t at = 0; at < sets.size(); ++at) {
      if (sets[at] != 0) builder.add_word(at % words, sets[at]);
      if ((at + 1) % words != 0 || builder.empty()) continue;
      builder.pack(expected);
      expected.push_back(77);
    }
    Words packed(2 * sets.size() + kernels::kVectorSlack);
    Words sizes(4);
    kernels::pack_and_clear(sets.data(), words, 4, Words(4, 77).data(), packed.data(), sizes.data());
    packed.resize(sizes[0] + sizes[1] + sizes[2] + sizes[3]);
    EXPECT_EQ(packed, Words(expected.begin(), expected.end()));
    EXPECT_EQ(sets, Words(sets.size()));
  });
}

TEST(VectorOps, TransposeMovesEachBitToItsSlice) {
  on_every_target([](Random& random) {
    const Words before = random_words(random, kernels::kSliceSets);
    Words after = before;
    kernels::transpose_blocks(after.data(), 1);
    for (std::size_t set = 0; set < kernels::kSliceSets; ++set) {
      for (std::size_t bit = 0; bit < 32; ++bit) {
        ASSERT_EQ(before[set] >> bit & 1, after[bit * kernels::kSliceWords + set % 8] >> set / 8 & 1);
      }
    }
  });
}

TEST(VectorOps, BoundAndCount) {
  on_every_target([](Random& random) {
    Words values(below(random, 50));
    std::uint32_t bound = 0;
    for (std::uint32_t& value : values) {
      value = below(random, 3) == 0 ? detail::kNone : random() % 0xfffffff0;
      if (value != detail::kNone) bound = std::max(bound, value + 1);
    }
    EXPECT_EQ(kernels::bound_of(values), bound);
    EXPECT_EQ(kernels::count_equal(values, detail::kNone), std::ranges::count(values, detail::kNone));
  });
}

TEST(VectorOps, UnpackUndoesPack) {
  on_every_target([](Random& random) {
    const std::size_t words = 8UL * (1 + below(random, 20));
    const Words set = random_words(random, words, 1 + below(random, 40));
    Words cleared = set;
    Words packed(2 * words + kernels::kVectorSlack);
    std::uint32_t size = 0;
    kernels::pack_and_clear(cleared.data(), words, 1, Words{77}.data(), packed.data(), &size);
    const Words exact(packed.begin(), packed.begin() + std::max(size, 1U) - 1);
    const GuardedPage page;
    for (int gap = -20; gap < 20; ++gap) {
      Words back(words, 5);
      kernels::unpack(page.place(exact, gap), words, back.data());
      ASSERT_EQ(back, set) << gap;
    }
  });
}

TEST(VectorOps, AKeyMayLieAtEitherEndOfMemory) {
  on_every_target([](Random& random) {
    using kernels::KeyTable;
    const GuardedPage keys;
    const GuardedPage records;
    const Words key = random_words(random, below(random, 2) == 0 ? below(random, 4) : below(random, 40));
    // The table has the blank, and then this key with the id 7, at the very end of its page.
    Words arena{0, 0, 7, static_cast<std::uint32_t>(key.size())};
    arena.insert(arena.end(), key.begin(), key.end());
    if (key.empty()) arena.push_back(0);
    std::array<std::uint64_t, 2 * KeyTable::kBucket> slots{};
    const KeyTable table{
        slots.data(), slots.size() - 1, 60, KeyTable::kLeastPlaceMask, records.place(arena, -1).data(), 0, {},
        ~0U};
    std::uint32_t id = 0;
    kernels::Miss miss{};
    ASSERT_FALSE(search_key(table, keys.place(key, 100), id, miss));
    slots[miss.slot] = table.mark(miss.hash) | KeyTable::kHeader;
    for (int gap = -20; gap < 20; ++gap) {
      const kernels::Key placed = keys.place(key, gap);
      ASSERT_TRUE(search_key(table, placed, id, miss) && id == 7) << key.size() << " words at " << gap;
      const std::uint64_t end = key.size();
      ASSERT_EQ(search_keys(table, {placed.data(), &end, 1}, &id, &miss).misses, 0);
    }
  });
}

TEST(VectorOps, RowsBecomeColumnsAndBack) {
  on_every_target([](Random& random) {
    std::vector<Words> rows(8UL * (1 + below(random, 32)));
    std::vector<std::uint32_t*> starts;
    starts.reserve(rows.size());
    for (Words& row : rows) starts.push_back((row = random_words(random, 11)).data());
    Words columns(8 * kernels::kSliceSets);
    kernels::rows_to_columns(starts.data(), rows.size(), 3, columns.data());
    for (std::size_t at = 0; at < 8 * rows.size(); ++at)
      ASSERT_EQ(columns[at % 8 * kernels::kSliceSets + at / 8], rows[at / 8][3 + at % 8]);
    const std::vector<Words> before = rows;
    for (Words& row : rows) std::fill(row.begin() + 3, row.end(), 0);
    kernels::columns_to_rows(columns.data(), starts.data(), rows.size(), 3);
    EXPECT_EQ(rows, before);
  });
}

// Below `bound`, or none.
Words random_indices(Random& random, std::size_t count, std::size_t bound) {
  Words indices(count);
  for (std::uint32_t& index : indices) index = below(random, static_cast<int>(bound) + 1) - 1;
  return indices;
}

TEST(VectorLookups, LookUpAndList) {
  on_every_target([](Random& random) {
    const Words values = random_indices(random, 1 + below(random, 99), 20);
    const Words indices = random_indices(random, below(random, 3000), values.size() - 1);
    Words found = indices;
    std::vector<kernels::Listed> listed(indices.size());
    listed.resize(kernels::look_up_and_list(values, found, 15, listed.data()));
    auto next = listed.begin();
    for (std::size_t at = 0; at < indices.size(); ++at) {
      ASSERT_EQ(found[at], values[indices[at] + 1]);
      if (found[at] < 15 || indices[at] == detail::kNone) continue;
      ASSERT_TRUE(next != listed.end() && next->place == at && next->index == indices[at]);
      ++next;
    }
    EXPECT_EQ(next, listed.end());
  });
}

TEST(VectorLookups, RowsOfEveryWidthAreHashedAndCompared) {
  on_every_target([](Random& random) {
    const Words words = random_words(random, 3);
    Words bits(96);
    for (std::size_t bit = 0; bit < bits.size(); ++bit) bits[bit] = words[bit / 32] >> bit % 32 & 1;
    for (std::size_t width = 1; width <= 41; width += 1 + width / 10) {
      const std::size_t count = 1 + below(random, 300);
      const Words indices = random_indices(random, count * width, bits.size() - 1);
      const Words factors = random_words(random, below(random, 3) == 0 ? 1 + random() % width : width);
      const Words own = random_words(random, count);
      Words others(count);
      Words hashes(count);
      Words differing;
      for (std::uint32_t row = 0; row < count; ++row) {
        others[row] = random() % count;
        std::uint32_t sum = own[row];
        bool differs = false;
        for (std::size_t column = 0; column < width; ++column) {
          const std::uint32_t value = bits[indices[row * width + column] + 1];
          sum += column < factors.size() ? value * factors[column] : 0;
          differs |= value != bits[indices[others[row] * width + column] + 1];
        }
        hashes[row] = kernels::mix32(sum);
        if (differs) differing.push_back(row);
      }
      const kernels::IndexRows rows{indices.data(), width, count};
      Words out(count);
      kernels::hash_rows(kernels::Values(bits), rows, factors, own.data(), out.data());
      ASSERT_EQ(out, hashes) << width;
      out.assign(count, 0);
      kernels::hash_rows(kernels::BitValues{words}, rows, factors, own.data(), out.data());
      ASSERT_EQ(out, hashes) << width;
      Words ones(count);
      std::iota(ones.begin(), ones.end(), 0);
      out.resize(kernels::differing_rows(bits, rows, ones, others.data(), out.data()));
      ASSERT_EQ(out, differing) << width;
    }
  });
}

TEST(VectorLookups, AnAscentFindsItsOneJump) {
  on_every_target([](Random& random) {
    Words indices(1 + below(random, 2000));
    const std::size_t jump_at = random() % (2 * indices.size());
    kernels::Ascent expected{7, 0};
    for (std::size_t at = 0; at < indices.size(); ++at) {
      indices[at] = below(random, 3) == 0 ? expected.bound : random() % (expected.bound + 1) - 1;
      if (at == jump_at) indices[at] = expected.highest_jump = expected.bound + 1;
      expected.bound = std::max(expected.bound, indices[at] + 1);
    }
    kernels::Ascent ascent{7, 0};
    kernels::ascend(ascent, indices);
    EXPECT_EQ(std::pair(ascent.bound, ascent.highest_jump), std::pair(expected.bound, expected.highest_jump));
  });
}

// Keys differ in one word, anywhere, and many repeat the one before.
TEST(KeySearch, KeysOfEveryWidthAreNumberedInOrder) {
  on_every_target([](Random& random) {
    Rig rig({.weak_hash = below(random, 4) == 0});
    const std::size_t width = below(random, 3) == 0   ? 0
                              : below(random, 2) == 0 ? below(random, 13)
                                                      : below(random, 70);
    kernels::Interner interner(rig.operation(), width);
    std::map<Words, std::uint32_t> known;
    for (int round = 0; round < 3; ++round) {
      kernels::KeyBatch batch(rig.operation());
      Words expected;
      for (Words key; expected.size() < 300; batch.end_key()) {
        if (expected.empty() || below(random, 1 + round) == 0) {
          key.assign(width == 0 ? 1 + 10 * below(random, 8) : width, 0);
          key[random() % key.size()] = below(random, 4);
        }
        batch.words.append(key);
        expected.push_back(known.emplace(key, known.size()).first->second);
      }
      interner.look_up(batch);
      interner.admit({&batch, 1}, [](std::size_t) {});
      ASSERT_EQ(Words(batch.ids.begin(), batch.ids.end()), expected) << width;
    }
    for (const auto& [key, id] : known) ASSERT_EQ(interner.intern(key), id) << width;
  });
}

}  // namespace
}  // namespace nerode::test
