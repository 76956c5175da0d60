#include "determinize/subset_expander.hpp"

namespace nerode::detail {

// Goes from the last state to the first, and takes over the finished closure of any later state that it
// meets. In breadth-first numbering most ε-moves lead forward, so few searches go far.
Buffer<std::uint32_t> closure_table(Run& run, const Graph& nfa, std::size_t words) {
  auto table = Buffer<std::uint32_t>::zeros(run, nfa.states * words);
  const CompressedRows rows(nfa);
  Buffer<std::uint32_t> stack(run);
  kernels::Pacer pacer(run);
  for (std::uint32_t state = nfa.states; state-- > 0;) {
    std::uint32_t* closure = &table[state * words];
    for (stack.push_back(state); !stack.empty();) {
      const std::uint32_t next = stack.pop_back();
      if (((closure[next / 32] >> (next % 32)) & 1) != 0) continue;
      pacer.advance(words);
      if (next > state) {
        for (std::size_t word = 0; word < words; ++word) closure[word] |= table[next * words + word];
        continue;
      }
      closure[next / 32] |= 1U << (next % 32);
      for (const Edge& edge : rows.on(next, kEpsilon)) stack.push_back(edge.target);
    }
  }
  return table;
}

}  // namespace nerode::detail
