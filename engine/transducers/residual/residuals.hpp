// One step of Mohri's determinization (Computational Linguistics 23, 1997), rounded as in OpenFst.
//
// A state of the result is a subset of the input's states. Each member has a residual: the weight and the
// output that its path has had but the result has not yet given. An arc gives the weight that the paths have
// together, and the next output label if they all agree on it. Where one path is so far below 0 that the
// residual of another would drown (weights.hpp), the arc gives that other's weight instead.
//
// A subset's key has its members in ascending order: the state, the weight (word_of()), and, if outputs are
// delayed, their number and their labels.
#pragma once

#include "kernels/interner.hpp"
#include "transducers/arc_table.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {

using Labels = std::vector<std::uint32_t>;

// The input is a table with a start, and with no useless arc and no ε:ε arc. An input ε is a label like any.
struct ResidualRules {
  const ArcTable& table;
  bool delays_outputs;  // if not, all outputs are ε
  float delta;
  bool spares_small_paths = true;  // if not, no residual is negative
};

struct Member {
  std::uint32_t state;
  float weight;
  kernels::Key output;
};

// Besides subsets, the search has the links of chains that write a long output. The key of one is kNone, and
// the output that is still to be written.
inline bool is_link(kernels::Key key) { return key[0] == kNone; }

// Replaces `members` by those of the subset. Their outputs point into the key.
void unpack_subset(const ResidualRules& rules, kernels::Key key, std::vector<Member>& members);
void pack_member(const ResidualRules& rules, const Member& member, Buffer<std::uint32_t>& key);

// Two paths with one input have different outputs, and can go on alike.
struct Clash {
  std::optional<std::uint32_t> input;  // of their last arcs; empty if they end here, in final states
  std::uint32_t target;
  std::array<Labels, 2> outputs;  // beyond what the subset has been given
};

// The arcs that leave one subset. It holds scratch space, so each thread needs its own.
class Successors {
 public:
  struct Step {
    std::uint32_t input;
    std::uint32_t output;
    float weight;
  };
  struct Ending {
    float weight;
    kernels::Key output;
  };

  Successors(const Operation& operation, const ResidualRules& rules) : rules_(rules), items_(operation) {}

  // Begins on a subset, whose key must stay valid until the next start(). With `only`, it gives just the arc
  // with that input.
  void start(kernels::Key subset, std::optional<std::uint32_t> only = {});
  bool done() const { return next_ == items_.size(); }
  // Returns the arc with the next input, and appends the key of its target to `key`. `origins` gets, for each
  // member of the target, the place of the member that its lightest path came from.
  Step next(Buffer<std::uint32_t>& key, std::vector<std::uint32_t>* origins = nullptr);
  // The subset's final weight, and the output that is still due if the input ends there.
  Ending ending();

  // The first clash that next() or ending() has met since start().
  const std::optional<Clash>& clash() const { return clash_; }
  std::size_t work() const { return members_.size() + items_.size(); }

 private:
  // An arc of a member.
  struct Item {
    std::uint64_t input_and_target;
    std::uint32_t member;
    std::uint32_t output;
    float weight;  // with the member's

    std::uint32_t input() const { return static_cast<std::uint32_t>(input_and_target >> 32); }
    std::uint32_t target() const { return static_cast<std::uint32_t>(input_and_target); }
  };

  double weight_to_give(std::size_t first, double together) const;
  std::uint32_t first_output(const Item& item) const;
  Labels whole_output(const Item& item) const;
  bool has_same_output(const Item& one, const Item& other) const;
  void put_output(const Item& item, bool without_first, Buffer<std::uint32_t>& key) const;

  const ResidualRules& rules_;
  std::vector<Member> members_;
  Buffer<Item> items_;  // by input and target
  std::size_t next_ = 0;
  std::optional<Clash> clash_;
};

}  // namespace nerode::detail
