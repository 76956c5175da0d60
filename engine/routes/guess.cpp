// The route that guesses the DFA (hypothesis.hpp), tries to prove it right (proofs.hpp), and learns from the
// words on which it is wrong, until there are none. Its cost follows the size of the minimal DFA and of the
// proofs, and not the number of subsets, which may be vastly larger.
#include <cmath>

#include "determinize/determinizer.hpp"
#include "routes/proofs.hpp"

namespace nerode::detail {
namespace {

class GuessAndProve final : public Determinizer {
 public:
  GuessAndProve(Operation& operation, const SubsetSpace& space)
      : operation_(operation),
        space_(space),
        graph_(operation, space),
        guess_(operation, space, graph_),
        covers_(operation) {}

  std::size_t reached() const override { return std::max(largest_, largest_proof()); }

  // Every round builds the guess anew, so a large DFA is found sooner by subset construction. And a proof
  // that ends at all soon has some dozens of pairs for each state of the guess.
  double promise() const override {
    constexpr std::size_t kLargeGuess = 1 << 15;
    constexpr std::size_t kMostPairsForEachState = 512;
    const bool is_explosive = largest_proof() > kMostPairsForEachState * largest_ + kLargeGuess;
    return largest_ > kLargeGuess || is_explosive ? kPoorPromise : kFairPromise;
  }

  SharedTable step() override {
    operation_.begin_phase("guess");
    operation_.reached(largest_ = std::max(largest_, guess_.size()));
    switch (stage_) {
      case kLearning:
        guess_.refine(std::exchange(wrong_, {}));
        stage_ = kBuilding;
        break;
      case kBuilding:
        if (guess_.build()) begin_proof(kProvingEnough, accepts_enough(operation_, space_.nfa(), guess_));
        break;
      case kProvingEnough:
        if (proof_->step() && end_proof())
          begin_proof(kProvingNoMore, accepts_no_more(operation_, space_, graph_, guess_, covers_));
        break;
      case kProvingNoMore:
        if (proof_->step() && end_proof()) return share(guess_.table());
        break;
    }
    return nullptr;
  }

 private:
  // A round goes through these in order, but skips to kLearning as soon as a proof fails.
  enum Stage { kBuilding, kProvingEnough, kProvingNoMore, kLearning };

  // Returns the most pairs of a state and a subset that any proof has met, the present one included.
  std::size_t largest_proof() const {
    return std::max(largest_proof_, stage_ == kProvingNoMore ? proof_->size() : 0);
  }

  void begin_proof(Stage stage, std::unique_ptr<Proof> proof) {
    proof_ = std::move(proof);
    stage_ = stage;
  }

  // Returns whether the guess has passed the proof that has just ended. If not, the next step learns from the
  // wrong words.
  bool end_proof() {
    assert(stage_ == kProvingEnough || stage_ == kProvingNoMore);
    largest_proof_ = largest_proof();
    wrong_ = std::move(proof_->wrong);
    proof_.reset();
    stage_ = kLearning;
    return wrong_.empty();
  }

  Operation& operation_;
  const SubsetSpace& space_;
  SubsetGraph graph_;
  Hypothesis guess_;
  Buffer<std::uint32_t> covers_;  // see accepts_no_more()
  Stage stage_ = kBuilding;
  std::unique_ptr<Proof> proof_;  // in the two stages of proving
  ColumnWords wrong_;             // what the next guess learns from
  std::size_t largest_ = 0;       // the most states that a guess has had
  std::size_t largest_proof_ = 0;
};

}  // namespace

std::unique_ptr<Determinizer> guess_and_prove(Operation& operation, const SubsetSpace& space) {
  return std::make_unique<GuessAndProve>(operation, space);
}

}  // namespace nerode::detail
