// Subset construction. A subset belongs to the rank that its hash names, which numbers it and later expands
// it.
#include "determinize/subset_expander.hpp"
#include "distributed/mail.hpp"
#include "distributed/phases.hpp"
#include "kernels/hash.hpp"

namespace nerode::distributed {
namespace {

class Exploration {
 public:
  Exploration(Operation& operation, World& world, const TransitionTable& nfa)
      : operation_(operation),
        world_(world),
        nfa_(operation, nfa, detail::KeyForm::stored),
        expander_(subset_expander(operation, nfa_)),
        width_(expander_->key_width()),
        office_(operation, width_),
        labels_(operation),
        keys_(operation),
        owners_(operation) {
    constexpr std::uint32_t kWidestDenseRow = 16;
    shard_.table = blank_dfa(operation, 0, nfa.columns,
                             operation.tuning().layout.value_or(
                                 nfa.columns <= kWidestDenseRow ? Layout::dense : Layout::compressed));
    fill_rows(operation, shard_.table, 1, [](std::size_t, auto) {});
    shard_.owners = Buffer<std::uint16_t>(operation);
  }

  Shard finish(Checkpoint& checkpoint) && {
    const auto contents = [this](Archive& archive) { archive_all(archive); };
    if (checkpoint.stage() == Checkpoint::kExploring) {
      checkpoint.load(contents);
    } else {
      begin();
    }
    for (; world_.any(shard_.table.states < office_.keys().size());
         checkpoint.save_if_due(Checkpoint::kExploring, contents))
      round();
    shard_.table.acceptance =
        detail::Acceptance::from(operation_, labels_.size(), nfa_.table.acceptance.tagged(),
                                 [&](std::size_t state) { return labels_[state]; });
    shard_.table.cells.shrink();
    shard_.table.edges.shrink();
    shard_.owners.shrink();
    return std::move(shard_);
  }

 private:
  struct Successor {
    const std::uint32_t* words;
    std::size_t size;
    std::size_t entry;
  };

  // By other bits than those that place a key in its owner's table.
  std::uint16_t owner_of(Key key) const {
    std::uint64_t hash = 0;
    if (key.size() > 8) hash = kernels::hash_bytes(key.data(), key.size_bytes());
    for (std::size_t at = 0; key.size() <= 8 && at < key.size(); ++at)
      hash = (std::rotl(hash, 23) + key[at]) * 0xd1342543de82ef95;
    return static_cast<std::uint16_t>(kernels::slot_of(kernels::fold(hash), world_.size()));
  }

  // Adds keys of this rank's own.
  void admit_own(Buffer<std::uint32_t> words) {
    const std::uint64_t ends[] = {0, words.size()};
    office_.admit({std::move(words), Buffer<std::uint64_t>::copy_of(operation_, ends)});
  }
  void append_key(Buffer<std::uint32_t>& words, Key key) const {
    if (width_ == Interner::kVaryingWidth) words.push_back(static_cast<std::uint32_t>(key.size()));
    words.append(key);
  }

  void begin() {
    const Buffer<std::uint32_t> key = expander_->initial_key();
    shard_.initial = place_of(owner_of(key), 0);
    Buffer<std::uint32_t> words(operation_);
    if (owner_of(key) == world_.rank()) append_key(words, key);
    admit_own(std::move(words));
  }

  void archive_all(Archive& archive) {
    shard_.archive(archive);
    archive.arrays(labels_);
    std::uint64_t count = office_.keys().size();
    archive.values(count);
    for (std::uint64_t done = 0; done < count;) {
      Buffer<std::uint32_t> words(operation_);
      for (; !archive.is_loading() && done < count && words.size() < batch_size(operation_); ++done)
        append_key(words, office_.keys().key(done));
      archive.arrays(words);
      if (!archive.is_loading()) continue;
      admit_own(std::move(words));
      done = office_.keys().size();
    }
  }

  // Adds the rows of a run of states, as yet without targets, and lists their successors from `next` on.
  void add_rows(std::size_t first_state, const kernels::KeyBatch& keys, const detail::Expansion& out,
                std::size_t first_edge, std::size_t next) {
    TransitionTable& table = shard_.table;
    std::ranges::copy(out.labels, &labels_[first_state]);
    for (std::size_t row = 0, at = 0; row < out.labels.size(); ++row) {
      const bool full = out.row_ends.empty();
      for (const std::size_t end = full ? (row + 1) * table.columns : out.row_ends[row]; at < end;
           ++at, ++next) {
        const ColumnId column = full ? static_cast<ColumnId>(at - row * table.columns) : out.columns[at];
        const Key key = keys.key(at, width_);
        keys_[next] = {
            key.data(), key.size(),
            table.layout == Layout::dense ? (first_state + row) * table.columns + column : first_edge + next};
        shard_.owners[keys_[next].entry] = owners_[next] = owner_of(key);
        if (table.layout == Layout::compressed) table.edges[first_edge + next].column = column;
      }
      if (table.layout == Layout::compressed) table.offsets[first_state + row + 1] = first_edge + next;
    }
  }

  void expand_some() {
    TransitionTable& table = shard_.table;
    const std::size_t first = table.states;
    const std::size_t pending = office_.keys().size() - first;
    const std::size_t step = pending == 0 ? 1 : expander_->plan(office_.keys(), first);
    const kernels::Chunks chunks{
        std::min(pending, step * std::max<std::size_t>(2 * operation_.threads(), most_states_ / step)), step};
    expand_chunks(operation_, *expander_, office_.keys(), first, chunks, batches_, expansions_,
                  [](kernels::KeyBatch&) {});
    std::vector<std::size_t> starts(chunks.count());
    std::size_t words = 1;
    for (std::size_t task = 0; task < starts.size(); ++task) {
      starts[task] = width_ == Interner::kVaryingWidth ? batches_[task].ends.size()
                                                       : batches_[task].words.size() / width_;
      constexpr std::size_t kWordsBesideKey = 4;  // what a move needs here besides its key
      words += batches_[task].words.size() + kWordsBesideKey * starts[task];
    }
    most_states_ = std::min(batch_size(operation_), batch_words(operation_) * chunks.items / words);
    keys_.resize(kernels::accumulate_in_place(starts));
    owners_.resize(keys_.size());

    const std::size_t first_edge = table.edges.size();
    table.states += static_cast<std::uint32_t>(chunks.items);
    labels_.resize(table.states);
    if (table.layout == Layout::dense) {
      std::fill_n(table.cells.extend(chunks.items * table.columns), chunks.items * table.columns, kNone);
    } else {
      table.offsets.extend(chunks.items);
      table.edges.extend(keys_.size());
    }
    const std::size_t fresh = table.entries() - shard_.owners.size();
    std::fill_n(shard_.owners.extend(fresh), fresh, 0);
    operation_.for_chunks(chunks, [&](Chunk chunk) {
      add_rows(first + chunk.begin, batches_[chunk.index], expansions_[chunk.index], first_edge,
               starts[chunk.index]);
    });
  }

  void round() {
    expand_some();
    const Routing route = route_to(operation_, world_, owners_);
    const Mail asked = pack_keys(operation_, route, width_, [keys = keys_.data()](std::uint32_t item) {
      return Key(keys[item].words, keys[item].size);
    });
    const Mail ids = world_.exchange(operation_, office_.admit(world_.exchange(operation_, asked)));
    operation_.reached(operation_.checked_states(office_.keys().size()));
    operation_.for_each(ids.items.size(), [&, entries = Entries(shard_.table)](std::size_t at) {
      entries.target(keys_[route.items[at]].entry) = ids.items[at];
    });
  }

  Operation& operation_;
  World& world_;
  detail::SubsetNfa nfa_;
  std::unique_ptr<detail::SubsetExpander> expander_;
  std::size_t width_;
  KeyOffice office_;
  Shard shard_;  // the states that have been expanded
  Buffer<detail::Label> labels_;

  // These serve one round.
  std::size_t most_states_ = 0;  // what would have made the last one's mail a batch
  kernels::KeyBatches batches_;
  detail::Expansions expansions_;
  Buffer<Successor> keys_;
  Buffer<std::uint16_t> owners_;
};

}  // namespace

Shard explore_subsets(Operation& operation, World& world, const TransitionTable& nfa,
                      Checkpoint& checkpoint) {
  operation.begin_phase("determinize");
  return Exploration(operation, world, nfa).finish(checkpoint);
}

}  // namespace nerode::distributed
