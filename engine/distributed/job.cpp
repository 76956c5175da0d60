#include "distributed/job.hpp"

#include <fcntl.h>

#include "automata/origin.hpp"
#include "formats/formats.hpp"
#include "io/descriptor.hpp"
#include "kernels/hash.hpp"
#include "minimize/pipeline.hpp"
#include "routes/minimize.hpp"

namespace nerode::distributed {
namespace {

// A small DFA often lies behind more subsets than any cluster holds, and one rank finds it by another route.
detail::SharedTable try_routes(Operation& operation, detail::AutomatonData& automaton, bool complete) {
  constexpr std::uint64_t kBytes = 512 << 20;
  constexpr std::chrono::seconds kTime(30);
  Context limited = operation.context();
  limited.max_memory = std::min(kBytes, limited.max_memory == 0 ? kBytes : limited.max_memory);
  limited.deadline = std::min(std::chrono::steady_clock::now() + kTime,
                              limited.deadline.value_or(std::chrono::steady_clock::time_point::max()));
  Operation trial(limited, operation.tuning());
  try {
    automaton = minimize(trial, automaton, {.complete = complete});
    return automaton.table;
  } catch (const BudgetError&) {
    trial.rethrow_if_interrupted();
    if (limited.statistics != nullptr) limited.statistics->routes.clear();
    return nullptr;
  }
}

JobResult finish_on_root(Operation& operation, World& world, Shard shard, const JobOptions& options) {
  detail::SharedTable table =
      gather_on_root(operation, world, number_by_place(operation, world, std::move(shard)));
  if (table) table = options.minimizes ? minimal(operation, table) : canonical(operation, table).table;
  if (table && options.complete) table = completed(operation, table).table;
  return {std::nullopt, table};
}

}  // namespace

std::optional<detail::nrd::Part> read_own_part(Operation& operation, World& world,
                                               const std::filesystem::path& path) {
  std::error_code error;
  if (world.any(!std::filesystem::is_regular_file(path, error))) return std::nullopt;
  operation.begin_phase("read");
  detail::Input input = detail::Input::of_file(operation, path);
  if (world.any(input.peek(detail::kNrdMagic.size()) != detail::kNrdMagic)) return std::nullopt;
  detail::nrd::Part part = detail::nrd::read_part(operation, input, world.rank(), world.size());
  const detail::Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (world.sum(checksum_share(operation, file.get(), path.string(), part.header, world.rank(),
                               world.size())) != part.checksum)
    input.fail(0, "the .nrd file is damaged: its checksum is wrong");
  return part;
}

std::optional<JobInput> read_in_shards(Operation& operation, World& world,
                                       const std::filesystem::path& path) {
  std::optional<detail::nrd::Part> part = read_own_part(operation, world, path);
  if (!part || world.any(!part->rows.deterministic)) return std::nullopt;
  return JobInput{part->automaton, shard_of_rows(operation, std::move(part->rows), part->states_per_part),
                  part->header.states, part->checksum};
}

JobInput spread_from_root(Operation& operation, World& world, std::optional<Nfa> automaton) {
  // Checkpoints know their input by these bytes, so they leave out what an alphabet has beside its symbols.
  const Alphabet own = automaton ? automaton->alphabet() : Alphabet();
  std::string bytes;
  if (automaton) {
    detail::AutomatonData plain = detail::data_of(*std::exchange(automaton, std::nullopt));
    plain.alphabet = detail::with_origin(own.with_silent_i(false), nullptr);
    bytes = to_string(make_nfa(plain), {Format::nrd}, operation.context());
  }
  return spread_nrd_from_root(operation, world, std::move(bytes), own);
}

JobInput spread_nrd_from_root(Operation& operation, World& world, std::string nrd, const Alphabet& own) {
  world.broadcast(nrd);
  detail::AutomatonData data = read_input(operation, detail::Input::of_memory(nrd, "<input>"), {Format::nrd});
  data.names = {};
  data.alphabet = detail::heir_of(own, data.alphabet.with_silent_i(world.any(own.has_silent_i())));
  JobInput input{data, std::nullopt, data.table->states, kernels::hash_bytes(nrd.data(), nrd.size())};
  if (world.is_root()) input.nrd = std::move(nrd);
  if (data.table->initial.empty()) data.table = share(empty_language(operation, data.table->columns));
  if (!data.table->deterministic) return input;
  input.shard = shard_of_whole(operation, world, *data.table);
  input.automaton.table = nullptr;
  return input;
}

JobResult run_job(Operation& operation, World& world, JobInput& input, const JobOptions& options,
                  Checkpoint& checkpoint) {
  const Checkpoint::Stage stage = checkpoint.stage();
  if (!input.shard && options.tries_routes && stage == Checkpoint::kNothing) {
    const detail::SharedTable found =
        world.is_root() ? try_routes(operation, input.automaton, options.complete) : nullptr;
    if (world.any(found != nullptr)) return {std::nullopt, found};
  }
  Shard shard;
  const auto contents = [&](Archive& archive) { shard.archive(archive); };
  if (stage > Checkpoint::kExploring) {
    input.shard.reset();
    if (stage != Checkpoint::kRefining) checkpoint.load(contents);
  } else if (input.shard) {
    shard = *std::exchange(input.shard, std::nullopt);
  } else {
    shard = explore_subsets(operation, world, *input.automaton.table, checkpoint);
    checkpoint.save_if_due(Checkpoint::kExplored, contents);
  }
  if (options.minimizes && stage != Checkpoint::kRefined) {
    if (!merge_equivalent(operation, world, shard, checkpoint))
      return finish_on_root(operation, world, std::move(shard), options);
    checkpoint.save_if_due(Checkpoint::kRefined, contents);
  }
  if (std::optional<Numbered> numbered = number_canonically(operation, world, shard, options.complete))
    return {std::move(numbered)};
  return finish_on_root(operation, world, std::move(shard), options);
}

std::uint64_t count_transitions(Operation& operation, World& world, const Numbered& dfa,
                                const detail::AutomatonData& like) {
  return world.sum(
      detail::count_transitions(operation, like.with(detail::SharedTable(detail::SharedTable(), &dfa.rows))));
}

}  // namespace nerode::distributed
