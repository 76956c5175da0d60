#include <thread>

#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

Nfa endless_job() { return generate(Family::nth_from_end, {.states = 60}); }

BudgetError::Reason why_it_stops(const Context& context) {
  try {
    determinize(endless_job(), context);
  } catch (const BudgetError& error) {
    return error.reason();
  }
  throw std::logic_error("it did not stop");
}

TEST(Context, APathThatLeadsNowhereHasItsErrorNumber) {
  try {
    read_nfa("no/such.mata");
    FAIL() << "it was read";
  } catch (const PathError& error) {
    EXPECT_EQ(error.path(), "no/such.mata");
    EXPECT_EQ(error.code(), ENOENT);
  }
}

TEST(Context, StopsAtTheMemoryBudget) {
  Statistics statistics;
  EXPECT_EQ(why_it_stops({.threads = 2, .max_memory = 20 << 20, .statistics = &statistics}),
            BudgetError::Reason::memory);
  EXPECT_THAT(statistics.peak_bytes, AllOf(testing::Gt(5 << 20), testing::Le(20 << 20)));
  EXPECT_THAT(thrown<BudgetError>(
                  [] { minimize(endless_job(), {.strategy = Strategy::forward}, {.max_memory = 1 << 20}); }),
              AllOf(HasSubstr("1.0 MB"), HasSubstr("determinize"), HasSubstr("states")));
}

TEST(Context, CountsTheInputAgainstTheBudget) {
  EXPECT_THROW(minimize(generate(Family::chain, {.states = 1'000'000}), {}, {.max_memory = 1 << 20}),
               BudgetError);
}

TEST(Context, StopsAtTheDeadline) {
  const auto soon = [] { return std::chrono::steady_clock::now() + std::chrono::milliseconds(20); };
  EXPECT_EQ(why_it_stops({.threads = 2, .deadline = soon()}), BudgetError::Reason::deadline);
  const Nfa chain = generate(Family::chain, {.states = 20'000, .symbols = 2});
  for (const Algorithm algorithm :
       {Algorithm::moore, Algorithm::table_filling, Algorithm::table_filling_naive}) {
    EXPECT_THROW(minimize(chain, {algorithm}, {.deadline = soon()}), BudgetError);
  }
}

TEST(Context, ReportsProgressOnTheCallingThreadAndCanBeCancelled) {
  std::stop_source source;
  const std::thread::id caller = std::this_thread::get_id();
  const auto progress = [&](const Progress& now) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    if (now.states == 0) return;
    EXPECT_EQ(now.phase, "determinize");
    if (now.bytes > 0) source.request_stop();
  };
  EXPECT_EQ(why_it_stops({.threads = 4, .cancellation = source.get_token(), .progress = progress}),
            BudgetError::Reason::cancelled);
}

TEST(Context, ManyThreadsMayCallAtOnce) {
  const Nfa nfa = generate(Family::nth_from_end, {.states = 16});
  std::vector<Dfa> results(6);
  {
    std::vector<std::jthread> callers;
    callers.reserve(results.size());
    for (Dfa& result : results)
      callers.emplace_back([&nfa, &result] { result = minimize(nfa, {}, {.threads = 2}); });
  }
  EXPECT_EQ(results[0].state_count(), 1 << 15);
  for (const Dfa& result : results) EXPECT_EQ(result, results[0]);
}

}  // namespace
}  // namespace nerode::test
