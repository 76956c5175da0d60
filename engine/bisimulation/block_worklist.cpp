// The second gear: one block at a time is split by the signatures of its dirty states (Jacobs and Wißmann
// 2023; Martens and Laveaux 2026). A state is dirty if it has a move into a block that is newer than the last
// split of its own. So the dirty states differ from all others in their block, whose signatures are never
// needed, and a single dirty state needs none either.
//
// Small blocks go first, and of those the one that became dirty last. That follows a counter to its end while
// its states are in the cache, and lets a large block gather many changes before it is looked at again.
#include "bisimulation/inductive_signatures.hpp"
#include "bisimulation/refine_blocks.hpp"
#include "bisimulation/signatures.hpp"
#include "kernels/hash.hpp"
#include "kernels/hash_index.hpp"

namespace nerode::detail {
namespace {

// Numbers the distinct signatures of one block's dirty states, from 0.
class SignatureNumbers {
 public:
  explicit SignatureNumbers(const Operation& operation) : hashes_(operation), slots_(operation) {}

  void start(std::size_t states) {
    hashes_.clear();
    slots_.resize(states <= kFew ? 0 : std::bit_ceil(std::min(2 * states, kFirstSlots)));
    std::ranges::fill(slots_, kNone);
  }

  // Returns the number of the signature with this hash of which is_it(number) holds, which is a new one if
  // there is none.
  template <class IsIt>
  std::uint32_t number(std::uint64_t hash, const IsIt& is_it) {
    const auto fresh = static_cast<std::uint32_t>(hashes_.size());
    const auto matches = [&](std::uint32_t known) { return hashes_[known] == hash && is_it(known); };
    if (slots_.empty()) {
      for (std::uint32_t known = 0; known < fresh; ++known) {
        if (matches(known)) return known;
      }
    } else {
      if (2 * hashes_.size() == slots_.size()) grow();
      std::uint32_t& slot = kernels::probe_slots(
          slots_, hash >> 32, [&](std::uint32_t known) { return known == kNone || matches(known); });
      if (slot != kNone) return slot;
      slot = fresh;
    }
    hashes_.push_back(hash);
    return fresh;
  }

 private:
  static constexpr std::size_t kFew = 8;  // states, whose signatures are simply compared with one another
  static constexpr std::size_t kFirstSlots = 256;  // many states often have few signatures

  void grow() {
    slots_.resize(4 * slots_.size());
    std::ranges::fill(slots_, kNone);
    for (std::uint32_t known = 0; known < hashes_.size(); ++known)
      kernels::probe_slots(slots_, hashes_[known] >> 32, [](std::uint32_t own) { return own == kNone; }) =
          known;
  }

  Buffer<std::uint64_t> hashes_;  // by number
  Buffer<std::uint32_t> slots_;
};

// A stack of blocks for each power of two of their sizes.
class SmallestFirst {
 public:
  explicit SmallestFirst(const Operation& operation) {
    for (Buffer<std::uint32_t>& stack : stacks_) stack = Buffer<std::uint32_t>(operation);
  }

  bool empty() const { return filled_ == 0; }

  void push(std::uint32_t block, std::uint32_t size) {
    const int order = std::bit_width(size) - 1;
    stacks_[order].push_back(block);
    filled_ |= 1U << order;
  }

  std::uint32_t pop() {
    Buffer<std::uint32_t>& stack = stacks_[std::countr_zero(filled_)];
    if (stack.size() == 1) filled_ &= filled_ - 1;
    return stack.pop_back();
  }

 private:
  std::array<Buffer<std::uint32_t>, 32> stacks_;
  std::uint32_t filled_ = 0;  // a bit for each stack that is not empty
};

template <Silence EpsilonMoves>
class BlockWorklist {
 public:
  BlockWorklist(Operation& operation, const TransitionTable& table, StateBlocks& blocks,
                const MoveSources& sources)
      : operation_(operation),
        rows_(table),
        blocks_(blocks),
        block_of_(blocks.block_of.data()),
        sources_(sources),
        next_dirty_(operation, table.states),
        members_(operation),
        facts_(operation, blocks.sizes.size()),
        waiting_(operation),
        dirty_(operation),
        path_(operation),
        part_of_(operation),
        parts_(operation),
        numbers_(operation),
        moves_(operation),
        keys_(operation),
        key_ends_(operation),
        signature_of_(Buffer<std::uint32_t>::zeros(operation, kIsBranching ? table.states : 0)),
        pacer_(operation) {
    for (std::size_t block = 0; block < facts_.size(); ++block)
      facts_[block] = {blocks.sizes[block], kEndOfList, 0, 0};
    operation.for_each(table.states, [&](std::size_t state) {
      next_dirty_[state] = blocks.is_alone(state) ? kAlone : kClean;
    });
  }

  bool run(std::span<const std::uint32_t> dirty, Allowance allowance) && {
    for (const std::uint32_t state : dirty) mark(state);
    while (!waiting_.empty() && allowance.covers(pacer_.done(), moved_)) {
      const std::uint32_t block = waiting_.pop();
      gather_dirty(block);
      sort_into_parts();
      split(block);
    }
    operation_.count_work(pacer_.done());
    blocks_.sizes.resize(facts_.size());
    std::ranges::transform(facts_, blocks_.sizes.begin(), &BlockFacts::size);
    return waiting_.empty();
  }

 private:
  static constexpr bool kIsBranching = EpsilonMoves == Silence::inert;
  static constexpr std::uint32_t kClean = kNone;  // these three are in next_dirty_
  static constexpr std::uint32_t kAlone = kNone - 2;
  static constexpr std::uint32_t kToBeSigned = kNone;  // in signature_of_
  static constexpr std::uint32_t kEndOfList = kNone - 1;

  struct BlockFacts {
    std::uint32_t size;
    std::uint32_t first_dirty;
    // A range of members_ that has all its states, and perhaps some that have left it.
    std::uint32_t begin;
    std::uint32_t end;
  };
  struct Visit {
    std::uint32_t state;
    std::uint64_t next;  // of its silent sources
  };
  struct Part {
    std::uint32_t size;
    std::uint32_t block;
  };

  void mark(std::uint32_t state) {
    if (next_dirty_[state] != kClean) return;
    BlockFacts& block = facts_[block_of_[state]];
    if (block.first_dirty == kEndOfList) waiting_.push(block_of_[state], block.size);
    next_dirty_[state] = std::exchange(block.first_dirty, state);
  }

  // Takes the block's list into dirty_.
  void gather_dirty(std::uint32_t block) {
    dirty_.clear();
    for (std::uint32_t state = std::exchange(facts_[block].first_dirty, kEndOfList); state != kEndOfList;) {
      if constexpr (kIsBranching) {
        add_with_inert_sources(state, block);
      } else {
        dirty_.push_back(state);
      }
      state = std::exchange(next_dirty_[state], kClean);
    }
    if constexpr (kIsBranching) std::ranges::reverse(dirty_);
  }

  // A state can do all that its inert moves lead to, so those that lead to a dirty state are dirty too. A
  // depth-first search adds each state after its sources.
  void add_with_inert_sources(std::uint32_t root, std::uint32_t block) {
    if (std::exchange(signature_of_[root], kToBeSigned) != 0) return;
    const std::uint32_t* const sources = sources_.silent.items.data();
    const std::uint64_t* const offsets = sources_.silent.offsets.data();
    for (Visit visit{root, offsets[root]};;) {
      if (visit.next == offsets[visit.state + 1]) {
        dirty_.push_back(visit.state);
        if (path_.empty()) return;
        visit = path_.pop_back();
        continue;
      }
      const std::uint32_t source = sources[visit.next++];
      pacer_.advance();
      if (block_of_[source] != block || std::exchange(signature_of_[source], kToBeSigned) != 0) continue;
      path_.push_back(std::exchange(visit, {source, offsets[source]}));
    }
  }

  // Fills part_of_ and the sizes of parts_.
  void sort_into_parts() {
    part_of_.resize(dirty_.size());
    parts_.clear();
    if (dirty_.size() == 1) {
      part_of_[0] = 0;
      if constexpr (kIsBranching) signature_of_[dirty_[0]] = 0;
      return parts_.push_back({1, 0});
    }
    numbers_.start(dirty_.size());
    keys_.clear();
    key_ends_.resize(1);
    key_ends_[0] = 0;
    for (std::size_t at = 0; at < dirty_.size(); ++at) {
      prefetch_ahead(rows_, dirty_.data(), at, dirty_.size());
      const std::uint32_t part = part_of_[at] = number_of(dirty_[at]);
      if (part == parts_.size()) parts_.push_back({0, 0});
      ++parts_[part].size;
      pacer_.advance(1 + rows_.row(dirty_[at]).size());
    }
    if constexpr (kIsBranching) {
      for (const std::uint32_t state : dirty_) signature_of_[state] = 0;
    }
  }

  // A strong signature is told by its hash alone, so the caller must confirm the result.
  std::uint32_t number_of(std::uint32_t state) {
    const std::uint64_t mask = operation_.hash_mask();
    if constexpr (!kIsBranching) {
      return numbers_.number(signature_hash(rows_.row(state), block_of_, moves_) & mask,
                             [](std::uint32_t) { return true; });
    } else {
      const auto key = [&](std::uint32_t number) {
        return std::span<const Edge>(keys_.data() + key_ends_[number], keys_.data() + key_ends_[number + 1]);
      };
      std::uint32_t& signature = signature_of_[state];
      signature =
          inherit_or_list(rows_.row(state), block_of_[state], block_of_, signature_of_.data(), key, moves_);
      if (signature != 0) return signature - 1;
      std::uint64_t hash = 0;
      for (const Edge move : moves_) hash = (std::rotl(hash, 21) + packed(move) + 1) * kernels::kGoldenRatio;
      const std::uint32_t number = numbers_.number(
          hash & mask, [&](std::uint32_t known) { return std::ranges::equal(key(known), moves_); });
      if (number == parts_.size()) {
        kernels::copy_short<Edge>(moves_, keys_.extend(moves_.size()));
        key_ends_.push_back(keys_.size());
      }
      signature = number + 1;
      return number;
    }
  }

  // The largest part keeps the block's number. The states that are not dirty are a part too.
  void split(std::uint32_t block) {
    const auto clean = static_cast<std::uint32_t>(facts_[block].size - dirty_.size());
    if (clean == 0 && parts_.size() == 1) return;
    const Part* largest = std::ranges::max_element(parts_, {}, &Part::size);
    if (largest->size <= clean) largest = nullptr;
    if (largest != nullptr && clean != 0) largest = add_clean_part(block, clean, largest - parts_.data());

    const auto first_new = static_cast<std::uint32_t>(facts_.size());
    facts_[block].size = largest != nullptr ? largest->size : clean;
    const bool lists_members = !members_.empty();
    for (Part& part : parts_) {
      part.block = &part == largest ? block : static_cast<std::uint32_t>(facts_.size());
      if (&part != largest) facts_.push_back({part.size, kEndOfList, 0, 0});
      if (part.size == 1 || !lists_members) continue;
      facts_[part.block].begin = facts_[part.block].end = static_cast<std::uint32_t>(members_.size());
      members_.extend(part.size);
    }
    for (std::size_t at = 0; at < dirty_.size(); ++at) {
      const Part part = parts_[part_of_[at]];
      block_of_[dirty_[at]] = part.block;
      if (part.size == 1) {
        next_dirty_[dirty_[at]] = kAlone;
      } else if (lists_members) {
        members_[facts_[part.block].end++] = dirty_[at];
      }
    }
    if (members_.size() > 2 * next_dirty_.size()) members_.clear();
    for (const std::uint32_t state : dirty_) {
      if (block_of_[state] != block) mark_sources(state, first_new);
    }
  }

  // Adds the block's clean states to dirty_, as one more part. Returns the part at the place `largest`.
  const Part* add_clean_part(std::uint32_t block, std::uint32_t clean, std::size_t largest) {
    if (members_.empty()) list_members();
    for (const std::uint32_t state : dirty_) block_of_[state] = kNone;
    for (std::uint32_t at = facts_[block].begin; at < facts_[block].end; ++at) {
      if (block_of_[members_[at]] == block) dirty_.push_back(members_[at]);
    }
    assert(dirty_.size() == facts_[block].size);
    std::fill_n(part_of_.extend(clean), clean, parts_.size());
    parts_.push_back({clean, 0});
    return &parts_[largest];
  }

  // Lists the states of each block that has several. That waits until a list is needed, and again once the
  // lists have grown long with states that have left their blocks.
  void list_members() {
    std::uint32_t end = 0;
    for (BlockFacts& block : facts_) {
      block.begin = block.end = end;
      end += block.size > 1 ? block.size : 0;
    }
    members_.resize(end);
    for (std::uint32_t state = 0; state < next_dirty_.size(); ++state) {
      if (BlockFacts& block = facts_[block_of_[state]]; block.size > 1) members_[block.end++] = state;
    }
    pacer_.advance(next_dirty_.size());
  }

  // The silent moves among the new blocks of one split were inert, so the signatures have told their targets
  // apart already.
  void mark_sources(std::uint32_t state, std::uint32_t first_new) {
    std::size_t work = 1 + sources_.others[state].size();
    for (const std::uint32_t source : sources_.others[state]) mark(source);
    if constexpr (kIsBranching) {
      work += sources_.silent[state].size();
      for (const std::uint32_t source : sources_.silent[state]) {
        if (block_of_[source] < first_new) mark(source);
      }
    }
    pacer_.advance(work);
    ++moved_;
  }

  Operation& operation_;
  CompressedRows rows_;
  StateBlocks& blocks_;
  std::uint32_t* block_of_;
  const MoveSources& sources_;
  Buffer<std::uint32_t> next_dirty_;  // by state: the next in its block's list of dirty states
  Buffer<std::uint32_t> members_;     // see BlockFacts; empty while no block is listed
  Buffer<BlockFacts> facts_;          // by block
  SmallestFirst waiting_;             // the blocks that have dirty states
  std::uint64_t moved_ = 0;           // how often a state has changed its block

  // Scratch for one block.
  Buffer<std::uint32_t> dirty_;
  Buffer<Visit> path_;
  Buffer<std::uint32_t> part_of_;  // by place in dirty_
  Buffer<Part> parts_;
  SignatureNumbers numbers_;
  Buffer<Edge> moves_;
  // The inductive signatures, end to end, and by state its signature's number + 1, or else 0.
  Buffer<Edge> keys_;
  Buffer<std::uint64_t> key_ends_;
  Buffer<std::uint32_t> signature_of_;
  kernels::Pacer pacer_;
};

}  // namespace

bool split_dirty_blocks(Operation& operation, const TransitionTable& table, Silence silence,
                        StateBlocks& blocks, const MoveSources& sources, std::span<const std::uint32_t> dirty,
                        Allowance allowance) {
  assert(blocks.origins.empty() && table.states <= kMostStatesOfWorklist);
  return silence == Silence::inert
             ? BlockWorklist<Silence::inert>(operation, table, blocks, sources).run(dirty, allowance)
             : BlockWorklist<Silence::visible>(operation, table, blocks, sources).run(dirty, allowance);
}

}  // namespace nerode::detail
