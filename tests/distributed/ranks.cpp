// Run under mpirun: seeded automata go through every phase with tiny batches, and are held against the
// oracle.
#include <fmt/core.h>

#include <iostream>

#include "distributed/job.hpp"
#include "distributed/reduction.hpp"
#include "tests/support/files.hpp"
#include "tests/support/systems.hpp"

namespace nerode::test {
namespace {

using distributed::Checkpoint;
using distributed::World;

Plain plain_for(Random& random, int round) {
  if (round % 16 == 0)
    return plain_of(
        generate(round % 32 == 0 ? Family::chain : Family::fibonacci, {.states = 20 + below(random, 150)}));
  if (round % 4 == 1) return random_dfa(random, 300, 3);
  return round % 4 == 2 ? random_dfa(random, 12, 3) : random_nfa(random, 10, 3);
}

detail::Tuning tuning_for(Random& random) {
  detail::Tuning tuning;
  tuning.kernels.grain = 1 << below(random, 4);
  if (below(random, 2) == 0) tuning.kernels.hash_mask = 3;
  if (below(random, 3) != 0) tuning.layout = below(random, 2) == 0 ? Layout::dense : Layout::compressed;
  if (below(random, 2) == 0) tuning.subsets = detail::SubsetMethod::lists;
  tuning.stalled_sweeps = std::array{0, 2, 2, 10}[below(random, 4)];
  return tuning;
}

// Stops a job at some poll, as a failure on one rank would.
class InterruptedOperation : public detail::Operation {
 public:
  InterruptedOperation(const Context& context, const detail::Tuning& tuning, int polls)
      : Operation(context, tuning), polls_(polls) {}

  void poll() override {
    if (polls_-- == 0) throw BudgetError(BudgetError::Reason::cancelled, "interrupted");
  }

 private:
  std::atomic<int> polls_;
};

class Trial {
 public:
  Trial(World& world, fs::path folder, Random& random, int round)
      : world_(world),
        folder_(std::move(folder)),
        plain_(plain_for(random, round)),
        tuning_(tuning_for(random)),
        options_{.minimizes = below(random, 4) != 0},
        from_file_(below(random, 2) == 0),
        saves_(round % 3 == 0),
        polls_(below(random, 1 << below(random, 12))) {
    options_.complete = options_.minimizes && below(random, 3) == 0;
  }

  // Says whether the result is right.
  bool run(std::map<std::string, int>& paths) {
    if (world_.is_root()) write(build(plain_), folder_ / "in.nrd");
    try {
      try {
        attempt(saves_ && world_.rank() + 1 == world_.size() ? polls_ : -1, paths);
      } catch (const BudgetError&) {
        world_.fail();
        throw distributed::PeerFailure();
      }
    } catch (const distributed::PeerFailure&) {
      attempt(-1, paths);
    }
    if (!world_.is_root()) return true;
    const Nfa expected =
        build(options_.minimizes ? oracle_minimize(plain_, options_.complete) : oracle_determinize(plain_));
    if (read_file(folder_ / "out.nrd") == to_string(expected, {Format::nrd})) return true;
    std::cerr << "the result is wrong for\n" << plain_;
    return false;
  }

 private:
  void attempt(int polls, std::map<std::string, int>& paths) {
    const Context context{.threads = world_.size() == 1 ? 2U : 1U};
    InterruptedOperation operation(context, tuning_, polls);
    world_.barrier();
    std::optional<distributed::JobInput> input =
        from_file_ ? read_in_shards(operation, world_, folder_ / "in.nrd") : std::nullopt;
    ++paths[input ? "read in shards" : "spread"];
    if (!input)
      input =
          spread_from_root(operation, world_, world_.is_root() ? std::optional(build(plain_)) : std::nullopt);
    Checkpoint checkpoint(operation, world_, {saves_ ? std::optional(folder_ / "saved") : std::nullopt, 0},
                          input->fingerprint);
    ++paths[fmt::format("from stage {}", std::uint32_t{checkpoint.stage()})];
    const distributed::JobResult result = run_job(operation, world_, *input, options_, checkpoint);
    ++paths[result.spread ? "written in shards" : "finished on the root"];
    if (result.spread)
      write_in_shards(operation, world_, *result.spread, input->automaton, folder_ / "out.nrd");
    if (result.whole) write(make_dfa(input->automaton.with(result.whole)), folder_ / "out.nrd");
    checkpoint.remove();
  }

  World& world_;
  fs::path folder_;
  Plain plain_;
  detail::Tuning tuning_;
  distributed::JobOptions options_;
  bool from_file_;
  bool saves_;
  int polls_;
};

// The same for a transition system, against the reduction on one rank. Says whether they agree.
bool try_system(World& world, const fs::path& folder, Random& random, int round,
                std::map<std::string, int>& paths) {
  Lts lts = round % 8 == 0 ? lts_of(generate(Family::silent_fan, {.states = 20 + below(random, 150)}))
                           : random_lts(random, round % 2 == 0 ? 200 : 6);
  for (int changes = below(random, 30); changes > 0; --changes) lts = mutated(random, lts);
  const Nfa input = parse_nfa(
      to_string(build(lts, round % 3 == 0 ? "" : "tau"), {Format::nrd}));  // with the file's columns
  const detail::Tuning tuning = tuning_for(random);
  const Context context{.threads = world.size() == 1 ? 2U : 1U};
  const int polls = below(random, 1 << below(random, 12));
  if (world.is_root()) write(input, folder / "system.nrd");
  const auto attempt = [&](bool is_interrupted) {
    InterruptedOperation operation(context, tuning, is_interrupted ? polls : -1);
    world.barrier();
    std::optional<distributed::SystemFile> file =
        round % 4 < 2 ? read_system_in_shards(operation, world, folder / "system.nrd") : std::nullopt;
    ++paths[file ? "system in shards" : "system dealt out"];
    distributed::SystemRows rows =
        file ? std::move(file->own)
             : deal_rows(operation, world,
                         with_layout(operation, detail::data_of(input).table, Layout::compressed));
    Checkpoint checkpoint(operation, world, {folder / "saved", 0}, fingerprint_of(world, rows));
    ++paths[fmt::format("system from stage {}", std::uint32_t{checkpoint.stage()})];
    detail::Reduction result =
        reduce_on_ranks(operation, world, std::move(rows), checkpoint, /*wants_classes=*/true);
    checkpoint.remove();
    return result;
  };
  detail::Reduction result;
  try {
    try {
      result = attempt(world.rank() + 1 == world.size());
    } catch (const BudgetError&) {
      world.fail();
      throw distributed::PeerFailure();
    }
    world.barrier();
  } catch (const distributed::PeerFailure&) {
    result = attempt(false);
  }
  if (!world.is_root()) return true;
  const MappedNfa expected = reduce_with_map(input);
  const auto number_of = [](std::optional<State> state) { return state ? index_of(*state) : detail::kNone; };
  const Lts actual = lts_of(make_nfa(detail::data_of(input).with(result.table)));
  const Lts wanted = lts_of(expected.nfa);
  if (actual.moves == wanted.moves && actual.tags == wanted.tags && actual.initial == wanted.initial &&
      std::ranges::equal(result.class_of, expected.map, {}, {}, number_of))
    return true;
  std::cerr << "the result is wrong for\n" << to_string(input);
  return false;
}

}  // namespace
}  // namespace nerode::test

// nerode_ranks FOLDER ROUNDS prints how often each path was taken.
int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): that fails the test
  nerode::distributed::World world(argc, argv);
  nerode::test::Random random(80 + world.size());
  std::map<std::string, int> paths;
  for (int round = 0; round < std::stoi(argv[2]); ++round) {
    if (world.any(!nerode::test::Trial(world, argv[1], random, round).run(paths))) return 1;
  }
  for (int round = 0; round < std::stoi(argv[2]) / 3; ++round) {
    if (world.any(!nerode::test::try_system(world, argv[1], random, round, paths))) return 1;
  }
  for (const auto& [path, count] : paths) {
    if (world.is_root()) std::cout << path << ": " << count << '\n';
  }
}
