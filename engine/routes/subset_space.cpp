#include "routes/subset_space.hpp"

#include "automata/transforms.hpp"
#include "determinize/subset_expander.hpp"

namespace nerode::detail {

// Wraps the plain expander, and drops from each successor the states that another of its members simulates.
class SubsetSpace::Pruner final : public SubsetExpander {
 public:
  Pruner(Operation& operation, const SubsetSpace& space)
      : operation_(operation), space_(space), inner_(wide_expander(operation, space.nfa_)) {}

  std::size_t key_width() const override { return Interner::kVaryingWidth; }
  Buffer<std::uint32_t> initial_key() override { return inner_->initial_key(); }
  std::size_t plan(const Interner& states, std::size_t next) override { return inner_->plan(states, next); }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    const auto make = [&] {
      return Scratch{KeyBatch(operation_), kernels::SetBuilder(operation_, space_.words_),
                     Buffer<std::uint32_t>(operation_, space_.words_)};
    };
    pool_.borrow(make, [&](Scratch& scratch) {
      scratch.whole.clear();
      std::uint64_t work = 0;
      inner_->expand(states, chunk, scratch.whole, out);
      for (std::size_t at = 0; at < scratch.whole.ends.size(); ++at) {
        const Key subset = scratch.whole.key(at);
        work += space_.mark_dominated(subset, scratch.dominated.data());
        kernels::for_packed_words(packed_part(subset), space_.words_,
                                  [&](std::size_t index, std::uint32_t word) {
                                    if ((word &= ~scratch.dominated[index]) != 0)
                                      scratch.set.add_word(index, word);
                                  });
        scratch.set.pack(keys.words);
        keys.words.push_back(subset.back());
        keys.end_key();
      }
      operation_.spend(work);
    });
  }

 private:
  struct Scratch {
    KeyBatch whole;  // the successors before pruning
    kernels::SetBuilder set;
    Buffer<std::uint32_t> dominated;
  };

  Operation& operation_;
  const SubsetSpace& space_;
  std::unique_ptr<SubsetExpander> inner_;
  kernels::ScratchPool<Scratch> pool_;
};

SubsetSpace::SubsetSpace(Operation& operation, const TransitionTable& table, bool simulated)
    : operation_(operation), nfa_(operation, table), words_(wide_words(nfa_)), ready_(!simulated) {
  assert(!nfa_.has_epsilon && !table.acceptance.tagged() && words_ % StrictBlock::kWords == 0);
}

bool SubsetSpace::prepare() {
  if (ready_) return true;
  operation_.begin_phase("simulate");
  if (!simulation_) simulation_.emplace(operation_, nfa_.table, nfa_.bases);
  if (!simulation_->refine()) return false;
  const Buffer<std::uint32_t> delegates = simulation_->delegates();
  kernels::Buckets<StrictBlock> strict = strictly_below(delegates);
  TransitionTable pruned = simulation_->pruned(delegates);

  // Nothing throws from here on, so the space changes either wholly or not at all.
  bool merges = false;
  for (std::uint32_t state = 0; state < delegates.size(); ++state) merges |= delegates[state] != state;
  if (merges || !strict.items.empty()) strict_ = std::move(strict);
  simulation_.reset();
  nfa_.table.offsets = std::move(pruned.offsets);
  nfa_.table.edges = std::move(pruned.edges);
  nfa_.table.initial = std::move(pruned.initial);
  return ready_ = true;
}

// Returns, for each delegate, the other delegates that it simulates. The simulation lists the states above
// each state, so this transposes it, for one block of lower states at a time.
kernels::Buckets<SubsetSpace::StrictBlock> SubsetSpace::strictly_below(
    std::span<const std::uint32_t> delegates) const {
  constexpr std::uint32_t kBlockStates = 32 * StrictBlock::kWords;
  const auto list_blocks = [&](Chunk, auto emit) {
    auto blocks = kernels::local_zeros<StrictBlock>(operation_, nfa_.widest);  // by the upper state's bit
    for (std::uint32_t first = 0; first < nfa_.table.states; operation_.poll()) {
      const std::uint32_t base = nfa_.bases[nfa_.group_of[first]];
      const std::uint32_t size = nfa_.size(nfa_.group_of[first]);
      const std::uint32_t count = std::min(kBlockStates, base + size - first);
      for (std::uint32_t bit = 0; bit < count; ++bit) {
        if (delegates[first + bit] != first + bit) continue;
        simulation_->for_simulators(first + bit, [&](std::uint32_t upper) {
          if (upper != first + bit) blocks[upper - base].bits[bit / 32] |= 1U << bit % 32;
        });
      }
      for (std::uint32_t upper = base; upper < base + size; ++upper) {
        const StrictBlock block{(first - base) / 32, std::exchange(blocks[upper - base].bits, {})};
        if (delegates[upper] == upper && block.bits != StrictBlock().bits) emit(upper, block);
      }
      first += count;
    }
  };
  return kernels::distribute<StrictBlock>(operation_, {1, 1}, nfa_.table.states, list_blocks);
}

double SubsetSpace::pairs() const {
  double total = 0;
  for (std::uint32_t group = 0; group < nfa_.groups(); ++group)
    total += static_cast<double>(nfa_.size(group)) * nfa_.size(group);
  return total;
}

std::unique_ptr<SubsetExpander> SubsetSpace::expander() const {
  assert(ready_);
  return prunes() ? std::make_unique<Pruner>(operation_, *this) : wide_expander(operation_, nfa_);
}

// Writes the whole bitset of the states that some other state of the subset simulates. Returns its work.
std::uint64_t SubsetSpace::mark_dominated(Key subset, std::uint32_t* bits) const {
  assert(ready_ && subset.back() < nfa_.groups());
  std::fill_n(bits, words_, 0);
  std::uint64_t work = words_ / StrictBlock::kWords;
  if (!prunes()) return work;
  const std::uint64_t* starts = &strict_.offsets[nfa_.bases[subset.back()]];
  kernels::for_packed_words(packed_part(subset), words_, [&](std::size_t own, std::uint32_t members) {
    // A member that is dominated already adds nothing, since simulation is transitive.
    for (; (members &= ~bits[own]) != 0; members &= members - 1) {
      const std::uint64_t* start = starts + 32 * own + std::countr_zero(members);
      work += 2 + start[1] - start[0];
      for (const StrictBlock& block :
           std::span(strict_.items.data() + start[0], strict_.items.data() + start[1])) {
        using Words [[gnu::vector_size(sizeof block.bits), gnu::aligned(4), gnu::may_alias]] = std::uint32_t;
        *reinterpret_cast<Words*>(bits + block.index) |= *reinterpret_cast<const Words*>(block.bits.data());
      }
    }
  });
  return work;
}

TransitionTable SubsetSpace::saturating_nfa() const {
  assert(ready_);
  DraftTable draft = draft_of(operation_, nfa_.table);
  for (std::uint32_t state = 0; prunes() && state < draft.states; ++state) {
    for (const StrictBlock& block : strict_[state]) {
      const std::size_t first = nfa_.bases[nfa_.group_of[state]] + 32 * block.index;
      for (std::size_t word = 0; word < StrictBlock::kWords; ++word) {
        kernels::for_each_bit(block.bits[word], first + 32 * word, [&](std::uint32_t below) {
          draft.arcs.push_back({state, kEpsilon, below});
        });
      }
    }
  }
  return assemble(operation_, std::move(draft));
}

void SubsetSpace::saturate(Key subset, std::uint32_t* bits) const {
  mark_dominated(subset, bits);
  kernels::for_packed_words(packed_part(subset), words_,
                            [bits](std::size_t index, std::uint32_t word) { bits[index] |= word; });
}

std::unique_ptr<Determinizer> pruned_subsets(Operation& operation, const SubsetSpace& space) {
  // Saturated subsets are as few as pruned ones. In a narrow space, saturating costs nothing for each subset,
  // since the ε-closures are built into the expander's rows.
  if (space.is_narrow() && operation.tuning().subsets <= SubsetMethod::byte_rows)
    return all_subsets(operation, share(space.saturating_nfa()));
  return all_subsets(operation, space.expander(), space.nfa().table.columns);
}

}  // namespace nerode::detail
