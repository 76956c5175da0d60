// Numbers the kinds of arc, so that the engine for acceptors can take a transducer.
//
// A code stands for a key of three words or more: an input, an output, a weight (word_of()), and any further
// outputs. Whoever makes the key chooses which of them count. Codes are in the order of their keys, so a
// table that is canonical over codes is so over labels too.
#pragma once

#include "kernels/interner.hpp"
#include "transducers/arc_table.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {

// The words that every key has. Any further outputs of its arc follow them.
inline constexpr std::size_t kCodeWidth = 3;

class Codes {
 public:
  // Code 0 is ε:ε at weight 0, whether or not an arc has it. write(state, arc, words) appends an arc's key,
  // which has `width` words unless that is Interner::kVaryingWidth.
  template <class Write>
  Codes(Operation& operation, const ArcTable& table, std::size_t width, const Write& write)
      : keys_(operation, width), of_arcs_(operation, table.arcs.size()) {
    keys_.intern(std::array{0U, 0U, word_of(0)});
    kernels::KeyBatches batches;
    kernels::intern_all(
        operation, keys_, batches, table.states(), 4 * table.row_weight(),
        [&](Chunk chunk, kernels::KeyBatch& batch) {
          for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
            for (const TransducerArc& arc : table.row(state)) {
              write(static_cast<std::uint32_t>(state), arc, batch.words);
              if (width == kernels::Interner::kVaryingWidth) batch.end_key();
            }
          }
        },
        [&](Chunk chunk, const kernels::KeyBatch& batch) {
          std::copy_n(batch.ids.data(), table.offsets[chunk.end] - table.offsets[chunk.begin],
                      of_arcs_.data() + table.offsets[chunk.begin]);
        });
    rank(operation);
  }

  std::uint32_t count() const { return static_cast<std::uint32_t>(ids_.size()); }
  kernels::Key key(std::uint32_t code) const { return keys_.key(ids_[code]); }
  // The arc to `target` whose labels and weight are the first three words of the code's key.
  TransducerArc arc(std::uint32_t code, std::uint32_t target) const {
    const kernels::Key words = key(code);
    return {words[0], words[1], weight_in(words[2]), target};
  }
  // Hands over the code of each arc of the table. It may be called only once.
  Buffer<std::uint32_t> take_arcs() { return std::move(of_arcs_); }

 private:
  void rank(Operation& operation);

  kernels::Interner keys_;
  Buffer<std::uint32_t> of_arcs_;
  Buffer<std::uint32_t> ids_;  // by code
};

// Appends a key that has no further outputs.
inline void put_code(Buffer<std::uint32_t>& words, std::uint32_t input, std::uint32_t output, float weight) {
  std::ranges::copy(std::array{input, output, word_of(weight)}, words.extend(kCodeWidth));
}

// An acceptor of codes, each of which is a column. Its tags stand for final weights, in ascending order.
struct CodedAcceptor {
  enum class CodeZero { epsilon, symbol };

  // `table` must have a start. This uses up codes.take_arcs().
  static CodedAcceptor of(Operation& operation, const ArcTable& table, Codes& codes, CodeZero zero);

  float final_weight(std::size_t state) const {
    return table->label(state) == 0 ? kNoPath : final_weights[table->tag(state)];
  }
  // Returns the transducer that has Codes::arc() for each edge.
  ArcTable decoded(Operation& operation, const Codes& codes, Semiring semiring) const;

  SharedTable table;
  Buffer<float> final_weights;  // by tag
};

}  // namespace nerode::detail
