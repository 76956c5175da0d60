// A breadth-first search that writes the renumbered table as it goes. It misses the cache once for each row
// and once for each move, where it looks up the target's new number.
//
// It takes the queue a slice at a time. Tasks copy the slice's rows, and put in the numbers that are known.
// The other entries are *open*. Each claims its target with its own place in the slice, and the least claim
// wins. A prefix sum over the winners then gives the numbers that a sequential search would.
#include "kernels/vector_lookups.hpp"
#include "minimize/canonical.hpp"

namespace nerode::detail {
namespace {

using kernels::load_relaxed;
using kernels::store_relaxed;

template <class Rows>
class BreadthFirstSearch {
 public:
  BreadthFirstSearch(Operation& operation, const TransitionTable& table)
      : operation_(operation),
        table_(table),
        rows_(table),
        numbers_(Buffer<std::uint32_t>::filled(operation, std::size_t{table.states} + 1, kNone)),
        queue_(operation),
        result_(blank_dfa(operation, 0, table.columns, table.layout)),
        accepting_(Buffer<std::uint64_t>::zeros(operation, Bitset::words_for(table.states))) {
    fill_rows(operation, result_, 1, [](std::size_t, auto) {});
    result_.acceptance.tags = Buffer<Tag>(operation);
    queue_.push_back(table.initial[0]);
    numbers_[table.initial[0] + 1] = 0;
  }

  Renamed finish() && {
    // A task's claims should still be in its cache when they are settled.
    constexpr std::size_t kTasksForEachThread = 4;
    const std::size_t step = operation_.split(0, table_.lookup_weight()).step;
    // Looking many targets up at once hides the cache misses and the branches of a shuffled table. Where
    // moves stay close, both are predictable, and a plain loop is up to three times as fast.
    constexpr std::size_t kShortQueue = 32;
    const std::size_t long_queue = table_.states > operation_.grain() && moves_stay_close(table_)
                                       ? operation_.grain()
                                       : std::min(kShortQueue, step);
    while (done_ < found_) {
      operation_.reached(found_);
      operation_.poll();
      const std::size_t waiting = found_ - done_;
      if (waiting < long_queue) {
        take_one_by_one(step, long_queue);
      } else if (waiting < 2 * step || operation_.working_threads() == 1 ||
                 !take_slice({std::min(waiting, step * kTasksForEachThread * operation_.threads()), step})) {
        take_in_order(std::min(waiting, step));
      }
      drop_finished_part_of_queue();
    }
    return {share(finished_table()), {std::move(numbers_)}};
  }

 private:
  struct alignas(64) Task {
    explicit Task(const Operation& operation) : open(operation), winners(operation), targets(operation) {}

    Buffer<kernels::Listed> open;   // entries, counted from its first, and their targets
    Buffer<std::uint32_t> winners;  // the targets that it was the first to meet
    Buffer<std::uint32_t> targets;  // scratch, for compressed rows
    std::size_t first_number = 0;
  };

  // States are named by their new numbers from here on.
  const std::uint32_t* queued(std::size_t state) const { return queue_.data() + (state - dropped_); }
  std::uint64_t first_entry(std::size_t state) const {
    return Rows::kDense ? state * table_.columns : result_.offsets[state];
  }
  auto& result_entries() {
    if constexpr (Rows::kDense) {
      return result_.cells;
    } else {
      return result_.edges;
    }
  }
  auto* entries_from(std::size_t state) { return result_entries().data() + first_entry(state); }

  // Makes room in the result for the rows of the next states.
  void lay_out(Chunks chunks) {
    const std::size_t end = done_ + chunks.items;
    if (table_.acceptance.tagged()) result_.acceptance.tags.resize(end);
    if constexpr (!Rows::kDense) {
      result_.offsets.reserve_in_parallel(operation_, end + 1);
      result_.offsets.resize(end + 1);
      std::uint64_t* ends = result_.offsets.data() + done_ + 1;
      kernels::ByChunk<std::uint64_t> bases(chunks.count());
      operation_.for_chunks(chunks, [&, states = queued(done_)](Chunk chunk) {
        std::uint64_t sum = 0;
        for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
          rows_.prefetch_place(states[std::min(at + 2 * kernels::kLookAhead, chunk.end - 1)]);
          ends[at] = sum += rows_.row(states[at]).size();
        }
        bases[chunk.index] = sum;
      });
      kernels::accumulate_in_place(bases);
      operation_.for_chunks(chunks, [&, before = first_entry(done_)](Chunk chunk) {
        for (std::size_t at = chunk.begin; at < chunk.end; ++at) ends[at] += before + bases[chunk.index];
      });
    }
    result_entries().reserve_in_parallel(operation_, first_entry(end));
    result_entries().resize(first_entry(end));
  }

  // The copies have the old targets.
  void copy_rows(std::size_t begin, std::size_t end) {
    const Rows rows = rows_;
    const std::uint32_t* states = queued(begin);
    auto* out = entries_from(begin);
    for (std::size_t at = 0, waiting = found_ - begin; at < end - begin; ++at) {
      prefetch_ahead(rows, states, at, waiting);
      out = kernels::copy_short(rows.row(states[at]), out);
    }
    copy_labels(begin, end);
  }

  void copy_labels(std::size_t begin, std::size_t end) {
    const std::uint32_t* states = queued(begin);
    for (std::size_t state = begin; state < end;) {
      std::uint64_t& word = accepting_[state / 64];
      std::uint64_t bits = 0;
      for (const std::size_t stop = std::min(end, state / 64 * 64 + 64); state < stop; ++state)
        bits |= std::uint64_t{table_.acceptance.accepting.test(states[state - begin])} << state % 64;
      if (bits != 0) std::atomic_ref(word).fetch_or(bits, std::memory_order_relaxed);
    }
    for (std::size_t state = begin; table_.acceptance.tagged() && state < end; ++state)
      result_.acceptance.tags[state] = table_.acceptance.tags[states[state - begin]];
  }

  // Puts in the numbers that were known when the slice began, and lists the other entries.
  void look_up_targets(std::size_t begin, std::size_t end, Task& task) {
    const std::size_t count = first_entry(end) - first_entry(begin);
    task.open.resize(count);
    auto* entries = entries_from(begin);
    const auto look_up = [&](std::span<std::uint32_t> targets) {
      task.open.resize(
          look_up_and_list(numbers_, targets, static_cast<std::uint32_t>(found_), task.open.data()));
    };
    if constexpr (Rows::kDense) {
      look_up({entries, count});
    } else {
      task.targets.resize(count);
      std::ranges::transform(entries, entries + count, task.targets.begin(), &Edge::target);
      look_up(task.targets);
      for (std::size_t at = 0; at < count; ++at) entries[at].target = task.targets[at];
    }
  }

  // One thread takes that many states, which are all in the queue.
  void take_in_order(std::size_t count) {
    if (tasks_.empty()) tasks_.emplace_back(operation_);
    Task& task = tasks_[0];
    lay_out({count, count});
    copy_rows(done_, done_ + count);
    look_up_targets(done_, done_ + count, task);
    auto* entries = entries_from(done_);
    std::uint32_t* numbers = numbers_.data() + 1;
    std::uint32_t* tail = queue_.extend(task.open.size());
    auto found = static_cast<std::uint32_t>(found_);
    for (const auto [entry, target] : task.open) {
      const std::uint32_t number = target_of(entries[entry]) = numbers[target] =
          std::min(numbers[target], found);
      *tail = target;
      tail += number == found ? 1 : 0;
      found += number == found ? 1 : 0;
    }
    done_ += count;
    found_ = found;
    queue_.resize(found_ - dropped_);
  }

  // Takes at most so many states in a plain loop, and stops sooner if the queue grows long.
  void take_one_by_one(std::size_t most, std::size_t long_queue) {
    const Rows rows = rows_;
    auto& entries = result_entries();
    std::uint32_t* const numbers = numbers_.data();
    std::size_t done = done_;
    auto found = static_cast<std::uint32_t>(found_);
    // Both arrays get room for several rows at a time, so that their ends can stay in registers.
    constexpr std::size_t kSpareEntries = 256;
    for (const std::size_t end = done + most;
         done < std::min<std::size_t>(found, end) && found - done < long_queue;) {
      std::size_t room =
          rows.row(*queued(done)).size() + std::min<std::size_t>(kSpareEntries, table_.entries());
      entries.reserve(entries.size() + room);
      queue_.reserve(queue_.size() + room);
      auto* out = entries.end();
      std::uint32_t* tail = queue_.end();
      for (const std::uint32_t* head = queued(done); head != tail && done < end; ++head, ++done) {
        const auto row = rows.row(*head);
        if (row.size() > room) break;
        room -= row.size();
        for (auto entry : row) {
          const std::uint32_t target = target_of(entry);
          std::uint32_t number = numbers[target + 1];
          if (number == kNone && target != kNone) {
            numbers[target + 1] = number = found++;
            *tail++ = target;
            rows.prefetch_row(target);
          }
          target_of(entry) = number;
          *out++ = entry;
        }
        if constexpr (!Rows::kDense) result_.offsets.push_back(out - entries.data());
      }
      entries.resize(out - entries.data());
      queue_.resize(tail - queue_.data());
    }
    found_ = found;
    if (table_.acceptance.tagged()) result_.acceptance.tags.resize(done);
    copy_labels(std::exchange(done_, done), done);
  }

  // A claim lies above all numbers and below kNone. Returns false, having done nothing, if there is no room
  // for so many.
  bool take_slice(Chunks chunks) {
    lay_out(chunks);
    if (found_ + first_entry(done_ + chunks.items) - first_entry(done_) >= kNone) return false;
    while (tasks_.size() < chunks.count()) tasks_.emplace_back(operation_);
    operation_.for_chunks(chunks, [&](Chunk chunk) {
      copy_rows(done_ + chunk.begin, done_ + chunk.end);
      look_up_targets(done_ + chunk.begin, done_ + chunk.end, tasks_[chunk.index]);
      claim(chunk);
    });
    const auto has_open = [](const Task& task) { return !task.open.empty(); };
    if (std::ranges::any_of(kernels::span_of(tasks_).first(chunks.count()), has_open)) {
      const auto finds_winners = [&](Chunk chunk) { return find_winners(chunk) ? 0 : 1; };
      while (kernels::sum_chunks(operation_, chunks, finds_winners) != 0) continue;
      number_winners(chunks);
    }
    done_ += chunks.items;
    return true;
  }

  std::uint32_t first_claim(Chunk chunk) const {
    return static_cast<std::uint32_t>(found_ + first_entry(done_ + chunk.begin) - first_entry(done_));
  }

  // An atomic minimum would double the cost of a new state. Without it, a claim is now and then overwritten
  // by a larger one, which find_winners() mends.
  void claim(Chunk chunk) {
    std::uint32_t* numbers = numbers_.data() + 1;
    const std::uint32_t first = first_claim(chunk);
    for (const auto [entry, target] : tasks_[chunk.index].open)
      store_relaxed(numbers[target], std::min(load_relaxed(numbers[target]), first + entry));
  }

  // Returns false if it had to put a claim back, since another task may then have taken itself for a winner.
  bool find_winners(Chunk chunk) {
    Task& task = tasks_[chunk.index];
    std::uint32_t* numbers = numbers_.data() + 1;
    const std::uint32_t first = first_claim(chunk);
    task.winners.resize(task.open.size());
    std::uint32_t* winner = task.winners.data();
    bool sound = true;
    for (const auto [entry, target] : task.open) {
      const std::uint32_t least = load_relaxed(numbers[target]);
      *winner = target;
      winner += least == first + entry ? 1 : 0;
      if (least > first + entry) [[unlikely]] {
        kernels::lower_to(numbers[target], first + entry);
        sound = false;
      }
    }
    task.winners.resize(winner - task.winners.data());
    return sound;
  }

  void number_winners(Chunks chunks) {
    for (Task& task : kernels::span_of(tasks_).first(chunks.count()))
      task.first_number = std::exchange(found_, found_ + task.winners.size());
    queue_.resize(found_ - dropped_);
    std::uint32_t* numbers = numbers_.data() + 1;
    operation_.for_chunks(chunks, [&, numbers](Chunk chunk) {
      const Task& task = tasks_[chunk.index];
      std::ranges::copy(task.winners, queue_.data() + (task.first_number - dropped_));
      auto number = static_cast<std::uint32_t>(task.first_number);
      for (const std::uint32_t target : task.winners) numbers[target] = number++;
    });
    operation_.for_chunks(chunks, [&, numbers](Chunk chunk) {
      auto* entries = entries_from(done_ + chunk.begin);
      for (const auto [entry, target] : tasks_[chunk.index].open) target_of(entries[entry]) = numbers[target];
    });
  }

  // Keeps the queue within twice the states that wait.
  void drop_finished_part_of_queue() {
    if (done_ - dropped_ < found_ - done_) return;
    operation_.for_chunks(operation_.split_streaming(found_ - done_), [&](Chunk chunk) {
      std::copy(queued(done_ + chunk.begin), queued(done_ + chunk.end), queue_.data() + chunk.begin);
    });
    dropped_ = done_;
    queue_.resize(found_ - done_);
  }

  TransitionTable finished_table() {
    result_.states = static_cast<std::uint32_t>(found_);
    result_.cells.shrink();
    result_.offsets.shrink();
    result_.edges.shrink();
    accepting_.resize(Bitset::words_for(found_));
    accepting_.shrink();
    result_.acceptance.accepting = Bitset(std::move(accepting_), found_);
    result_.acceptance.drop_idle_tags();
    return std::move(result_);
  }

  Operation& operation_;
  const TransitionTable& table_;
  Rows rows_;
  Buffer<std::uint32_t> numbers_;  // by old state + 1: its new number, a claim, or kNone
  Buffer<std::uint32_t> queue_;    // the old numbers of the states from dropped_ on
  TransitionTable result_;
  Buffer<std::uint64_t> accepting_;  // the words of the result's; neighbouring tasks share one
  kernels::ShortList<Task, 1> tasks_;
  std::size_t dropped_ = 0;
  std::size_t done_ = 0;
  std::size_t found_ = 1;
};

}  // namespace

Renamed numbered_breadth_first(Operation& operation, const TransitionTable& table) {
  return with_rows(table,
                   [&](auto rows) { return BreadthFirstSearch<decltype(rows)>(operation, table).finish(); });
}

}  // namespace nerode::detail
