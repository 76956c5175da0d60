#include "transducers/push_outputs.hpp"

namespace nerode::detail {

PushedOutputs::PushedOutputs(Operation& operation, const ArcTable& table)
    : table_(table),
      texts_(Buffer<Text>::filled(operation, table.states(), kEmpty)),
      lengths_(Buffer<std::uint32_t>::filled(operation, table.states(), kNone)) {
  operation.begin_phase("push outputs");
  const kernels::Buckets<Incoming> incoming =
      incoming_arcs(operation, table, [](std::uint32_t source, const TransducerArc& arc) {
        return Incoming{source, arc.output};
      });
  pick_paths(operation, incoming);
  cut_at_departures(operation);
  spread_cuts(operation, incoming);
}

// Gives each state a path with the fewest arcs to a final state, and at first all of that path's output.
void PushedOutputs::pick_paths(Operation& operation, const kernels::Buckets<Incoming>& incoming) {
  Buffer<std::uint32_t> queue = final_states(operation, table_).members(operation);
  queue.reserve(table_.states());
  for (const std::uint32_t state : queue) lengths_[state] = 0;
  flood(operation, ListRows(incoming), queue, [&](std::uint32_t state, Incoming arc) {
    if (lengths_[arc.source] != kNone) return;
    texts_[arc.source] = text_of({0, arc.output, 0, state});
    lengths_[arc.source] = lengths_[state] + (arc.output != 0 ? 1 : 0);
    queue.push_back(arc.source);
  });
}

// Shortens what each state gives up to the point at which the output of another of its arcs departs.
void PushedOutputs::cut_at_departures(Operation& operation) {
  operation.for_chunks(operation.split(table_.states(), 2 * table_.row_weight()), [&](Chunk chunk) {
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      if (table_.row(state).size() == 1) continue;  // that arc is its path, unless it is final
      std::uint32_t& length = lengths_[state];
      for (const TransducerArc& arc : table_.row(state)) {
        Text own = texts_[state];
        Text other = text_of(arc);
        for (std::uint32_t same = 0; same < length && own != other; ++same) {
          if (own.label != other.label) length = same;
          own = own == kEmpty ? own : texts_[own.rest];
          other = other == kEmpty ? other : texts_[other.rest];
        }
      }
    }
  });
}

// Lets no state give up more than one of its arcs and that arc's target do. This is a search for shortest
// paths over arcs of length 0 and 1, so the states are taken by their lengths, in one pass.
void PushedOutputs::spread_cuts(Operation& operation, const kernels::Buckets<Incoming>& incoming) {
  const std::size_t longest = *std::ranges::max_element(lengths_);
  const kernels::Buckets<std::uint32_t> by_length = states_by_value(operation, lengths_, longest + 1);
  Buffer<std::uint32_t> pending(operation);
  Buffer<std::uint32_t> longer(operation);
  kernels::Pacer pacer(operation);
  for (std::uint32_t length = 0; length < longest; ++length, std::swap(pending, longer)) {
    for (pending.append(by_length[length]); !pending.empty(); pacer.advance()) {
      const std::uint32_t state = pending.pop_back();
      if (lengths_[state] != length) continue;
      for (const auto [source, output] : incoming[state]) {
        const std::uint32_t most = length + (output != 0 ? 1 : 0);
        if (lengths_[source] <= most) continue;
        lengths_[source] = most;
        (output != 0 ? longer : pending).push_back(source);
      }
    }
  }
}

void PushedOutputs::append(Text text, std::uint32_t begin, std::uint32_t end,
                           Buffer<std::uint32_t>& labels) const {
  for (std::uint32_t at = 0; begin < end && at < end; ++at, text = texts_[text.rest]) {
    if (at >= begin) labels.push_back(text.label);
  }
}

void PushedOutputs::append_output(std::uint32_t source, const TransducerArc& arc,
                                  Buffer<std::uint32_t>& labels) const {
  const std::uint32_t end = lengths_[arc.target] + (arc.output != 0 ? 1 : 0);
  assert(lengths_[source] <= end);
  if (lengths_[source] < end) append(text_of(arc), lengths_[source], end, labels);
}

void PushedOutputs::append_first_output(Buffer<std::uint32_t>& labels) const {
  append(texts_[table_.start], 0, lengths_[table_.start], labels);
}

}  // namespace nerode::detail
