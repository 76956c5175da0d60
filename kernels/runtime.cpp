#include "kernels/runtime.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>

#include <chrono>
#include <new>

#include "kernels/threads/team.hpp"
#include "kernels/threads/workers.hpp"

namespace nerode::kernels {

namespace {

Team::Manners manners_for(const Tuning& tuning) {
  if (tuning.crowded_cores) return Team::kAlwaysCrowded;
  // A test's tiny chunks are meant to be shared out, even among more threads than there are cores.
  return tuning.grain < Tuning().grain ? Team::kNeverRests : Team::kMakesWay;
}

}  // namespace

Runtime::Runtime(std::shared_ptr<Ledger> ledger, unsigned threads, Tuning tuning)
    : ledger_(std::move(ledger)), tuning_(tuning), requested_threads_(threads) {
  assert(tuning.grain > 0);
}

Runtime::~Runtime() {
  if (ledger_) ledger_->arena().close();
}

void Runtime::refuse_ids(std::uint64_t /*count*/) { throw std::bad_array_new_length(); }

unsigned Runtime::threads() {
  if (threads_ != 0) return threads_;
  if (requested_threads_ == 1) return threads_ = 1;
  // Asking oneTBB for more than the process allows would make it print a warning.
  const auto allowed =
      static_cast<unsigned>(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  if (requested_threads_ != 0) return threads_ = std::min(requested_threads_, allowed);
  const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
  return threads_ = std::min({cores, allowed, thread_quota()});
}

unsigned Runtime::working_threads() { return team_ ? team_->working() : threads(); }

void Runtime::dismiss_threads() { team_.reset(); }

Chunks Runtime::split_coarsely(std::size_t items, std::size_t weight) {
  constexpr std::size_t kChunksPerThread = 8;
  Chunks chunks = split(items, weight);
  if (chunks.count() > 1) chunks.step = std::max(chunks.step, items / (kChunksPerThread * threads()) + 1);
  return chunks;
}

void Runtime::run(std::size_t count, float units, const void* body,
                  void (*call_body)(const void*, std::size_t)) {
  constexpr std::uint64_t kUnitsForATask = 16;  // however little it does
  const auto task = [&](std::size_t index) {
    poll();
    call_body(body, index);
    spend(kUnitsForATask +
          static_cast<std::uint64_t>(count == 1 ? units : units / static_cast<float>(count)));
  };
  if (count == 1) task(0);
  if (count <= 1) return;
  const auto start = std::chrono::steady_clock::now();
  if (threads() == 1) {
    for (std::size_t index = 0; index < count; ++index) task(index);
  } else {
    if (!team_) team_ = std::make_unique<Team>(startable_threads(threads()), manners_for(tuning_));
    sharers_ = std::min<std::size_t>(count, threads());
    try {
      team_->run(count, std::cref(task));
    } catch (...) {
      sharers_ = 1;
      throw;
    }
    sharers_ = 1;
  }
  parallel_seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace nerode::kernels
