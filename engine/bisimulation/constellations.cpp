// The last gear: Paige and Tarjan's refinement (1987), which takes inert moves in the manner of Groote and
// Jansen (CONCUR 2025).
//
// A constellation is a union of blocks. A slice is the moves with one source block, one label and one target
// constellation. It is idle if they are silent and stay in their constellation. The invariant is that every
// bottom state has a move in every slice of its block that is not idle. So once each constellation is one
// block, the partition is a bisimulation.
//
// A step makes a constellation of a block that is at most half of its old one. The moves into it form new
// slices, the splitters. Each splits its block into the states that can reach it and those that cannot. The
// first are split again by the rest of the old slice, where counters tell at once which bottom states have no
// move left. A state is in the small block O(log n) times, and all else is paid for by the lighter part of a
// split, or by a state's becoming a bottom state, which it does once.
//
// block_splitter.hpp says what red and blue states are, and slices.hpp what twins are.
#include <boost/range/irange.hpp>

#include "bisimulation/block_splitter.hpp"
#include "bisimulation/refine_blocks.hpp"
#include "bisimulation/slices.hpp"
#include "determinize/move_lists.hpp"
#include "kernels/interner.hpp"

namespace nerode::detail {
namespace {

constexpr std::uint64_t kMostMoves = kMaxStates / 2;  // each may have a slice and its twin

// By target, the numbers of the moves from states that are not alone.
kernels::Buckets<std::uint32_t> incoming_moves(Operation& operation, const TransitionTable& table,
                                               const StateBlocks& blocks) {
  if (table.edges.size() > kMostMoves) operation.refuse_ids(2 * table.edges.size());
  return kernels::sort_by_key<std::uint32_t>(
      operation, operation.split_coarsely(table.states, table.row_weight()), table.states,
      [&](Chunk chunk, auto emit) {
        for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
          if (blocks.is_alone(state)) continue;
          for (std::uint64_t move = table.offsets[state]; move < table.offsets[state + 1]; ++move)
            emit(table.edges[move].target, static_cast<std::uint32_t>(move));
        }
      });
}

// For BlockSplitter::split(), where all the seeds of a colour were given before.
constexpr auto kNoMoreSeeds = [] { return false; };
constexpr auto kIsNoFurtherRedSeed = [](std::uint32_t /*state*/) { return false; };

class Constellations {
 public:
  Constellations(Operation& operation, const TransitionTable& table, Silence silence, StateBlocks& blocks)
      : operation_(operation),
        table_(table),
        silence_(silence),
        blocks_(blocks),
        incoming_(incoming_moves(operation, table, blocks)),
        splitter_(operation, table, silence, blocks, incoming_),
        slices_(operation, table.edges.size(), blocks.sizes.size()),
        moves_(operation, table.edges.size()),
        counters_(operation),
        unused_counters_(operation),
        split_counters_(operation),
        memberships_(operation),
        first_block_(operation),
        compound_(operation),
        splitters_(operation),
        pacer_(operation) {
    for (std::uint32_t block = 0; block < blocks.sizes.size(); ++block) {
      memberships_.push_back({block, kNone});
      first_block_.push_back(block);
    }
    Buffer<SortedMove> room(operation);
    for (std::uint32_t block = 0; block < blocks.sizes.size(); ++block) {
      if (blocks.sizes[block] > 1) make_slices(block, room);
    }
  }

  void run() && {
    check_new_bottom_states();
    while (!compound_.empty()) {
      make_splitters(take_small_block());
      while (!splitters_.empty()) split_by(splitters_.pop_back());
      check_new_bottom_states();
    }
    operation_.count_work(pacer_.done());
  }

 private:
  struct MoveFacts {
    std::uint32_t source;
    std::uint32_t counter;
  };
  // Of the moves with one source, one label and one target constellation.
  struct Counter {
    std::uint32_t count;
    std::uint32_t twin;  // while a constellation is split; else kNone
    bool has_rest;       // in a splitter: whether the source has such moves into the rest, too
  };
  struct Membership {
    std::uint32_t constellation;
    std::uint32_t next_block;
  };
  struct SortedMove {
    std::uint64_t kind;
    std::uint32_t move;
    auto operator<=>(const SortedMove&) const = default;
  };

  std::uint32_t constellation_of(std::uint32_t state) const {
    return memberships_[blocks_.block_of[state]].constellation;
  }
  // A move's label and target constellation.
  Edge kind_of(Edge edge) const { return {edge.column, constellation_of(edge.target)}; }
  Edge kind_of_slice(std::uint32_t slice) const { return kind_of(table_.edges[slices_.moves(slice)[0]]); }
  bool is_idle(Edge kind, std::uint32_t block) const {
    return silence_ == Silence::inert && kind == Edge{kEpsilon, memberships_[block].constellation};
  }
  bool is_idle(std::uint32_t slice) { return is_idle(kind_of_slice(slice), slices_[slice].block); }
  boost::integer_range<std::uint32_t> moves_from(std::uint32_t state) const {
    return boost::irange<std::uint32_t>(table_.offsets[state], table_.offsets[state + 1]);
  }
  template <class Test>
  bool has_move_in(std::uint32_t state, const Test& is_wanted) const {
    const auto moves = moves_from(state);
    return std::any_of(moves.begin(), moves.end(),
                       [&](std::uint32_t move) { return is_wanted(slices_.slice_of(move)); });
  }

  void make_slices(std::uint32_t block, Buffer<SortedMove>& sorted) {
    sorted.clear();
    for (const std::uint32_t state : splitter_.states(block)) {
      for (const std::uint32_t move : moves_from(state)) {
        moves_[move].source = state;
        sorted.push_back({packed(kind_of(table_.edges[move])), move});
      }
    }
    std::ranges::sort(sorted);
    for (std::size_t at = 0; at < sorted.size(); ++at, pacer_.advance()) {
      MoveFacts& facts = moves_[sorted[at].move];
      const bool starts_slice = at == 0 || sorted[at].kind != sorted[at - 1].kind;
      if (starts_slice) slices_.start_slice(block);
      slices_.append(sorted[at].move);
      if (starts_slice || facts.source != moves_[sorted[at - 1].move].source)
        counters_.push_back({0, kNone, false});
      facts.counter = static_cast<std::uint32_t>(counters_.size() - 1);
      ++counters_.back().count;
    }
  }

  // Makes a constellation of it.
  std::uint32_t take_small_block() {
    old_constellation_ = compound_.back();
    std::uint32_t* link = &first_block_[old_constellation_];
    if (std::uint32_t& second = memberships_[*link].next_block; blocks_.sizes[second] < blocks_.sizes[*link])
      link = &second;
    const std::uint32_t block = *link;
    *link = memberships_[block].next_block;
    if (memberships_[first_block_[old_constellation_]].next_block == kNone) compound_.pop_back();
    memberships_[block] = {static_cast<std::uint32_t>(first_block_.size()), kNone};
    first_block_.push_back(block);
    return block;
  }

  void add_splitter(std::uint32_t slice, std::uint32_t rest) {
    slices_[slice].is_splitter = true;
    slices_[slice].rest = rest;
    splitters_.push_back(slice);
  }

  void count_apart(MoveFacts& move) {
    if (counters_[move.counter].twin == kNone) {
      if (unused_counters_.empty()) {
        unused_counters_.push_back(static_cast<std::uint32_t>(counters_.size()));
        counters_.extend(1);
      }
      counters_[unused_counters_.back()] = {0, kNone, false};
      counters_[move.counter].twin = unused_counters_.pop_back();
      split_counters_.push_back(move.counter);
    }
    --counters_[move.counter].count;
    move.counter = counters_[move.counter].twin;
    ++counters_[move.counter].count;
  }

  // The slices of a block that has one state are left to go stale.
  void make_splitters(std::uint32_t small_block) {
    for (const std::uint32_t state : splitter_.states(small_block)) {
      for (const std::uint32_t move : incoming_[state]) {
        const std::uint32_t source = moves_[move].source;
        if (blocks_.is_alone(source)) continue;
        slices_.take_to_twin(move, blocks_.block_of[source]);
        count_apart(moves_[move]);
      }
      pacer_.advance(1 + incoming_[state].size());
    }
    for (const std::uint32_t id : split_counters_) {
      Counter& rest = counters_[id];
      counters_[std::exchange(rest.twin, kNone)].has_rest = rest.count != 0;
      if (rest.count == 0) unused_counters_.push_back(id);
    }
    split_counters_.clear();
    for (const std::uint32_t rest : slices_.twinned()) {
      if (!is_idle(slices_[rest].twin)) add_splitter(slices_[rest].twin, rest);
    }
    slices_.part_twins();

    // Its own silent moves to the rest of the old constellation were idle until now.
    if (silence_ == Silence::visible || blocks_.sizes[small_block] == 1) return;
    for (std::uint32_t slice = slices_.first_of(small_block); slice != kNone; slice = slices_[slice].next) {
      if (kind_of_slice(slice) == Edge{kEpsilon, old_constellation_}) add_splitter(slice, kNone);
    }
  }

  // As BlockSplitter::split(), and keeps the constellations and the slices up to date.
  template <class... Arguments>
  void split(std::uint32_t block, const Arguments&... arguments) {
    splitter_.split(block, arguments...);
    if (splitter_.moved().empty()) return;
    const auto fresh = static_cast<std::uint32_t>(memberships_.size());
    operation_.reached(fresh);
    const std::uint32_t constellation = memberships_[block].constellation;
    if (memberships_[first_block_[constellation]].next_block == kNone) compound_.push_back(constellation);
    memberships_.push_back({constellation, std::exchange(first_block_[constellation], fresh)});
    slices_.add_block();
    for (const std::uint32_t state : splitter_.moved()) {
      for (const std::uint32_t move : moves_from(state)) slices_.take_to_twin(move, fresh);
    }
    for (const std::uint32_t id : slices_.twinned()) {
      const Slices::Slice slice = slices_[id];
      if (slice.is_splitter) add_splitter(slice.twin, slice.rest == kNone ? kNone : slices_[slice.rest].twin);
    }
    slices_.part_twins();
  }

  // Each call paints the source of one more of the moves red.
  auto red_sources(std::span<const std::uint32_t>& moves) {
    return [this, &moves] {
      if (moves.empty()) return false;
      splitter_.make_red(moves_[moves[0]].source);
      moves = moves.subspan(1);
      return true;
    };
  }

  void split_by(std::uint32_t slice) {
    const std::uint32_t block = slices_[slice].block;
    if (!slices_[slice].is_splitter) return;
    if (blocks_.sizes[block] > 1) {
      const std::uint32_t some_move = slices_.moves(slice)[0];
      for (const std::uint32_t move : slices_.moves(slice)) splitter_.make_red(moves_[move].source);
      const auto other_bottom_states = [&, bottoms = splitter_.bottom_states(block)]() mutable {
        if (bottoms.empty()) return false;
        splitter_.make_blue(bottoms[0]);
        bottoms = bottoms.subspan(1);
        return true;
      };
      split(block, kNoMoreSeeds, other_bottom_states, kIsNoFurtherRedSeed);
      slice = slices_.slice_of(some_move);
    }
    slices_[slice].is_splitter = false;
    split_by_rest(slice);
  }

  // Every bottom state of the splitter's block has a move in it.
  void split_by_rest(std::uint32_t splitter) {
    const std::uint32_t block = slices_[splitter].block;
    const std::uint32_t rest = slices_[splitter].rest;
    if (blocks_.sizes[block] == 1 || rest == kNone || slices_[rest].block != block) return;
    std::span<const std::uint32_t> moves = slices_.moves(rest);
    const Edge kind{kind_of_slice(splitter).column, old_constellation_};
    if (moves.empty() || kind_of_slice(rest) != kind || is_idle(kind, block)) return;
    for (const std::uint32_t move : slices_.moves(splitter)) {
      const auto [source, counter] = moves_[move];
      if (!counters_[counter].has_rest && splitter_.is_bottom(source)) splitter_.make_blue(source);
    }
    split(block, red_sources(moves), kNoMoreSeeds, [&](std::uint32_t state) {
      return has_move_in(state, [rest](std::uint32_t slice) { return slice == rest; });
    });
  }

  // A new bottom state may lack moves that it used to reach.
  void check_new_bottom_states() {
    if (splitter_.new_bottom_states.empty()) return;
    Buffer<std::uint32_t> states =
        std::exchange(splitter_.new_bottom_states, Buffer<std::uint32_t>(operation_));
    const auto block_of = [&](std::uint32_t state) { return blocks_.block_of[state]; };
    std::ranges::sort(states, {}, [&](std::uint32_t state) { return std::pair(block_of(state), state); });
    for (std::size_t first = 0, last = 0; first < states.size(); first = last) {
      while (last < states.size() && block_of(states[last]) == block_of(states[first])) ++last;
      if (!blocks_.is_alone(states[first]))
        check_bottom_states(std::span(states).subspan(first, last - first));
    }
  }

  // They are in one block. They are put in groups by the kinds of their moves, and one group after another is
  // split off. That makes more bottom states, which join the groups that are waiting.
  void check_bottom_states(std::span<const std::uint32_t> states) {
    struct Member {
      std::uint32_t state;
      std::uint32_t next;  // in its group
    };
    kernels::Interner groups(operation_, kernels::Interner::kVaryingWidth);
    Buffer<Member> members(operation_);
    Buffer<std::uint32_t> first_member(operation_);  // by group
    Buffer<std::uint32_t> waiting(operation_);
    Buffer<Edge> kinds(operation_);
    Buffer<std::uint32_t> words(operation_);
    const auto join_group = [&](std::uint32_t state) {
      kinds.clear();
      for (const Edge edge : CompressedRows(table_).row(state)) {
        if (!is_idle(kind_of(edge), blocks_.block_of[state])) kinds.push_back(kind_of(edge));
      }
      pacer_.advance(1 + kinds.size());
      sort_unique_from(kinds, 0);
      words.clear();
      for (const Edge kind : kinds) words.append(std::array<std::uint32_t, 2>{kind.column, kind.target});
      const std::uint32_t group = groups.intern(words);
      if (group == first_member.size()) first_member.push_back(kNone);
      if (first_member[group] == kNone) waiting.push_back(group);
      members.push_back(
          {state, std::exchange(first_member[group], static_cast<std::uint32_t>(members.size()))});
    };
    std::ranges::for_each(states, join_group);
    Buffer<std::uint32_t> group(operation_);
    while (!waiting.empty()) {
      group.clear();
      for (std::uint32_t at = std::exchange(first_member[waiting.pop_back()], kNone); at != kNone;
           at = members[at].next)
        group.push_back(members[at].state);
      split_off(group);
      std::ranges::for_each(splitter_.new_bottom_states, join_group);
      splitter_.new_bottom_states.clear();
    }
  }

  // With all states that reach no other bottom state, and no move of another kind. If the group has moves of
  // every kind that its block has, it stays.
  void split_off(std::span<const std::uint32_t> group) {
    const std::uint32_t block = blocks_.block_of[group[0]];
    if (blocks_.sizes[block] == 1) return;
    Buffer<std::uint32_t> marked(operation_);
    for (const std::uint32_t move : moves_from(group[0])) marked.push_back(slices_.slice_of(move));
    for (const std::uint32_t slice : marked) slices_[slice].is_marked = true;
    const auto is_lacking = [&](std::uint32_t slice) { return !slices_[slice].is_marked && !is_idle(slice); };
    const auto lacking_from = [&](std::uint32_t slice) {
      while (slice != kNone && !is_lacking(slice)) slice = slices_[slice].next;
      return slice;
    };
    if (std::uint32_t lacking = lacking_from(slices_.first_of(block)); lacking != kNone) {
      for (const std::uint32_t state : group) splitter_.make_blue(state);
      std::span<const std::uint32_t> bottoms = splitter_.bottom_states(block);
      std::span<const std::uint32_t> moves;
      const auto more_red = [&] {
        if (!bottoms.empty()) {
          splitter_.make_red(bottoms[0]);  // unless it is blue
          bottoms = bottoms.subspan(1);
          return true;
        }
        if (moves.empty() && lacking != kNone) {
          moves = slices_.moves(lacking);
          lacking = lacking_from(slices_[lacking].next);
        }
        return red_sources(moves)();
      };
      split(block, more_red, kNoMoreSeeds,
            [&](std::uint32_t state) { return has_move_in(state, is_lacking); });
    }
    for (const std::uint32_t slice : marked) slices_[slice].is_marked = false;
  }

  Operation& operation_;
  const TransitionTable& table_;
  Silence silence_;
  StateBlocks& blocks_;
  kernels::Buckets<std::uint32_t> incoming_;
  BlockSplitter splitter_;
  Slices slices_;
  Buffer<MoveFacts> moves_;
  Buffer<Counter> counters_;
  Buffer<std::uint32_t> unused_counters_;
  Buffer<std::uint32_t> split_counters_;     // those that have twins
  Buffer<Membership> memberships_;           // by block
  Buffer<std::uint32_t> first_block_;        // by constellation
  Buffer<std::uint32_t> compound_;           // the constellations of more than one block
  Buffer<std::uint32_t> splitters_;          // and some slices that are splitters no more
  std::uint32_t old_constellation_ = kNone;  // the one that was split last
  kernels::Pacer pacer_;
};

}  // namespace

void split_by_constellations(Operation& operation, const TransitionTable& table, Silence silence,
                             StateBlocks& blocks) {
  Constellations(operation, table, silence, blocks).run();
}

bool has_room_for_constellations(const Operation& operation, const TransitionTable& table) {
  // If every move ends up with a counter and a slice of its own.
  constexpr double kBytesForMove = 72;
  constexpr double kBytesForState = 80;
  return table.edges.size() <= kMostMoves &&
         operation.fits(kBytesForMove * static_cast<double>(table.edges.size()) +
                        kBytesForState * table.states);
}

}  // namespace nerode::detail
