#include <numeric>

#include "kernels/grouping.hpp"
#include "kernels/hash.hpp"
#include "kernels/hash_index.hpp"
#include "kernels/interner.hpp"
#include "kernels/set_builder.hpp"
#include "kernels/string_sort.hpp"
#include "tests/support/rig.hpp"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#endif

namespace nerode::test {
namespace {

using kernels::Buffer;
using kernels::Chunk;

TEST(Buffer, KeepsItsValuesAsItGrowsIntoAMappingAndShrinksOutOfIt) {
  Rig rig({});
  Buffer<std::uint64_t> buffer(rig.operation());
  constexpr std::uint64_t kCount = 1'500'000;
  for (std::uint64_t value = 0; value < kCount; ++value) buffer.push_back(value);
  EXPECT_EQ(std::accumulate(buffer.begin(), buffer.end(), std::uint64_t{0}), kCount * (kCount - 1) / 2);
  buffer.resize(3);
  buffer.shrink();
  EXPECT_THAT(std::vector(buffer.begin(), buffer.end()), testing::ElementsAre(0, 1, 2));
  EXPECT_EQ(buffer.bytes(), 24);
}

TEST(Buffer, KeepsItsValuesAsAllThreadsMakeRoom) {
  Rig rig({.threads = 4});
  Buffer<std::uint32_t> buffer(rig.operation());
  while (buffer.size() < 8'000'000) {
    buffer.reserve_in_parallel(rig.operation(), buffer.size() + 100'003);
    const auto first = static_cast<std::uint32_t>(buffer.size() + 1);
    std::uint32_t* fresh = buffer.extend(100'003);
    std::iota(fresh, buffer.end(), first);
  }
  EXPECT_EQ(std::accumulate(buffer.begin(), buffer.end(), std::uint64_t{0}),
            buffer.size() * (buffer.size() + 1) / 2);
}

TEST(Buffer, IsChargedOnlyWhileItLives) {
  const Context context{.max_memory = 10 << 20};
  detail::Operation operation(context);
  for (int round = 0; round < 3; ++round) {
    const auto zeros = Buffer<char>::zeros(operation, 6 << 20);
    EXPECT_EQ(std::ranges::count(zeros, 0), 6 << 20);
    EXPECT_THROW(Buffer<char>(operation, 6 << 20), BudgetError);
  }
}

#ifndef NDEBUG
TEST(BufferDeathTest, TheEndIsNoElement) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");  // other tests have left worker threads
  Buffer<int> buffer;
  buffer.push_back(1);
  EXPECT_DEATH(buffer[1] = 2, "index < size_");
}
#endif

#ifdef __SANITIZE_ADDRESS__
TEST(Allocation, AMappingIsPoisonedAroundItsBytesAndOnlyWhileItLives) {
  kernels::Allocation memory;
  std::vector<std::span<char>> earlier;
  for (const std::size_t bytes : {1'500'001, 1'600'000, 40'000'003, 3'000'000}) {
    memory.resize(bytes, 0);
    char* const data = static_cast<char*>(memory.data());
    ASSERT_TRUE(memory.mapped());
    EXPECT_EQ(__asan_region_is_poisoned(data, bytes), nullptr);
    EXPECT_TRUE(__asan_address_is_poisoned(data - 1));
    EXPECT_TRUE(__asan_address_is_poisoned(data + bytes));
    earlier.emplace_back(data - 1, bytes + 2);
  }
  memory.clear();
  for (const std::span<char> range : earlier)
    EXPECT_EQ(__asan_region_is_poisoned(range.data(), range.size()), nullptr);
}
#endif

TEST(HashIndex, NumbersKeysAsAMapDoesEvenIfTheirHashesCollide) {
  Rig rig({});
  Random random(2);
  kernels::HashIndex index(rig.operation());
  for (const std::uint32_t mask : {0xffffffffU, 0x3fU, 0U}) {
    index.reset(mask % 7);
    std::vector<std::uint32_t> keys;
    std::map<std::uint32_t, std::uint32_t> expected;
    for (int step = 0; step < (mask > 0xff ? 30'000 : 600); ++step) {
      const std::uint32_t key = below(random, step + 1);
      const auto is_key = [&](std::uint32_t id) { return keys[id] == key; };
      const auto add = [&] {
        keys.push_back(key);
        return keys.size() - 1;
      };
      const auto [known, is_new] = expected.try_emplace(key, expected.size());
      ASSERT_EQ(index.find(kernels::mix32(key) & mask, is_key),
                is_new ? kernels::HashIndex::kAbsent : known->second);
      ASSERT_EQ(index.find_or_add(kernels::mix32(key) & mask, is_key, add), known->second);
    }
    EXPECT_EQ(index.size(), expected.size());
  }
}

TEST(Scan, SortByKeyIsStable) {
  Random random(1);
  for (const auto& rig : rigs_for(all_settings())) {
    const int keys = 1 + below(random, 3000);
    std::vector<std::pair<int, int>> items(below(random, 5000));
    for (std::size_t at = 0; at < items.size(); ++at) items[at] = {below(random, keys), at};
    auto sorted = kernels::sort_by_key<int>(rig->operation(), rig->operation().split_coarsely(items.size()),
                                            keys, [&](Chunk chunk, auto emit) {
                                              for (std::size_t at = chunk.begin; at < chunk.end; ++at)
                                                emit(items[at].first, items[at].second);
                                            });
    std::vector<std::pair<int, int>> actual;
    for (int key = 0; key < keys; ++key) {
      for (const int item : sorted[key]) actual.emplace_back(key, item);
    }
    std::ranges::sort(items);
    ASSERT_EQ(actual, items) << rig->name();
  }
}

void check_interner(Rig& rig, Random& random, std::size_t width, std::size_t count) {
  std::vector<std::vector<std::uint32_t>> keys(count);
  std::map<std::vector<std::uint32_t>, std::uint32_t> first_seen;
  std::vector<std::uint32_t> expected;
  for (auto& key : keys) {
    key.resize(width == 0 ? below(random, 5) : width);
    if (!key.empty()) key[random() % key.size()] = random() % (count / 4);
    expected.push_back(first_seen.emplace(key, first_seen.size()).first->second);
  }
  kernels::Interner interner(rig.operation(), width);
  kernels::KeyBatches batches;
  std::vector<std::uint32_t> ids(count);
  const auto write = [&](Chunk chunk, kernels::KeyBatch& batch) {
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
      batch.words.append(keys[at]);
      batch.end_key();
    }
  };
  intern_all(
      rig.operation(), interner, batches, count, 1, write,
      [&](Chunk chunk, const kernels::KeyBatch& batch) { std::ranges::copy(batch.ids, &ids[chunk.begin]); });
  ASSERT_EQ(ids, expected) << rig.name() << ", width " << width;
  for (const auto& [key, id] : first_seen) ASSERT_TRUE(std::ranges::equal(interner.key(id), key));
}

TEST(Interner, NumbersKeysByFirstAppearanceInEverySetting) {
  Random random(2);
  for (const auto& rig : rigs_for(all_settings())) {
    for (const std::size_t width : {0, 1, 2, 6, 16}) check_interner(*rig, random, width, 600);
  }
  Rig large({.threads = 4, .grain = 256});
  check_interner(large, random, 0, 100'000);
}

TEST(Grouping, FindsEqualValuesHoweverWrongTheGuess) {
  Random random(3);
  for (const auto& rig : rigs_for(all_settings())) {
    std::vector<std::uint32_t> hashes(5000);
    const int distinct = 1 + below(random, 6000);
    for (std::size_t at = 1; at < hashes.size(); ++at) hashes[at] = kernels::fold(below(random, distinct));
    for (const double guess : {1.0, 1.0 * distinct, 1e6}) {
      std::vector<std::uint32_t> leaders(hashes.size());
      group_equal(rig->operation(), hashes, guess, leaders);
      std::vector<std::uint64_t> wide(hashes.size());
      std::ranges::transform(hashes, wide.begin(), kernels::mix);
      std::vector<std::uint32_t> wide_leaders(hashes.size());
      group_equal(rig->operation(), wide, guess, wide_leaders);
      std::map<std::uint32_t, std::uint32_t> least;
      for (std::size_t at = 0; at < hashes.size(); ++at)
        ASSERT_EQ(leaders[at], least.emplace(hashes[at], at).first->second);
      ASSERT_EQ(wide_leaders, leaders);
    }
  }
}

TEST(Grouping, EstimatesDistinctValues) {
  for (const std::uint32_t distinct : {10, 3000, 1'000'000}) {
    std::vector<std::uint32_t> hashes(2'000'000);
    for (std::size_t at = 0; at < hashes.size(); ++at) hashes[at] = kernels::mix(1 + at % distinct);
    kernels::DistinctCounter counter(100'000'000);
    counter.add(hashes);
    EXPECT_NEAR(counter.estimate(), distinct, 0.06 * distinct);
  }
}

TEST(SetBuilder, PacksSparseAndDenseSets) {
  Rig rig({});
  Random random(4);
  constexpr int kWords = 4000;
  kernels::SetBuilder builder(rig.operation(), kWords);
  for (const int count : {1, 2, 5, 60, 124, 125, 126, 130, 50'000}) {
    std::set<std::uint32_t> members;
    while (members.size() < static_cast<std::size_t>(count))
      builder.add(*members.insert(below(random, 32 * kWords)).first);
    Buffer<std::uint32_t> packed;
    builder.pack(packed);
    EXPECT_LE(packed.size(), 2 * members.size());
    std::vector<std::uint32_t> actual;
    kernels::for_packed_members(packed, kWords, [&](std::uint32_t member) { actual.push_back(member); });
    EXPECT_EQ(actual, std::vector(members.begin(), members.end()));
  }
}

TEST(StringSort, AgreesWithTheStandardOrder) {
  Random random(5);
  for (const std::size_t grain : {50, 16384}) {
    Rig rig({.threads = 2, .grain = grain});
    std::string text;
    std::vector<kernels::StringRef> strings;
    std::vector<std::string> expected(6000);
    for (std::string& word : expected) {
      word.assign(below(random, 3) * 7UL, 'x');
      for (int length = below(random, 12); length > 0; --length) word += "ax\xc3"[below(random, 3)];
      strings.push_back({0, text.size(), word.size()});
      text += word;
    }
    text.append(kernels::kStringSlack, '\0');
    std::vector<std::string> actual;
    for (const auto& string : sort_strings(rig.operation(), text.data(), strings))
      actual.push_back(text.substr(string.offset, string.size));
    std::ranges::sort(expected);
    EXPECT_EQ(actual, expected);
  }
}

}  // namespace
}  // namespace nerode::test
