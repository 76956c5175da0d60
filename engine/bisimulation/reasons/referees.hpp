// The two ways of knowing why states differ. Each table outlives its referee.
#pragma once

#include "bisimulation/reasons/attacks.hpp"
#include "bisimulation/state_blocks.hpp"

namespace nerode::detail {

// For bisimulation: from the order in which refinement split the blocks, whose origins it has kept.
std::unique_ptr<Referee> referee_of_splits(Operation& operation, const TransitionTable& table,
                                           Silence silence, StateBlocks blocks);

// The referee for simulation. It decides pairs only as they are asked for. attack() may be called only for a
// pair for which simulates() has failed.
class SimulationReferee : public Referee {
 public:
  virtual bool simulates(std::uint32_t upper, std::uint32_t lower) = 0;
};

// `history` is that of strong refinement, and tells the referee which states are most alike.
std::unique_ptr<SimulationReferee> referee_of_simulation(Operation& operation, const TransitionTable& table,
                                                         StateBlocks history);

}  // namespace nerode::detail
