// nerode-mpi: the commands minimize, determinize and reduce, on all ranks. Only the root prints.
#include <oneapi/tbb/global_control.h>

#include <csignal>
#include <iostream>
#include <nlohmann/json.hpp>

#include "bisimulation/reduce.hpp"
#include "cli/process_memory.hpp"
#include "cli/session.hpp"
#include "cli/system_commands.hpp"
#include "cli/watchdog.hpp"
#include "distributed/first_release.hpp"
#include "distributed/job.hpp"
#include "distributed/rank_threads.hpp"
#include "distributed/reduction.hpp"
#include "distributed/shared_file.hpp"
#include "io/replacing.hpp"
#include "kernels/hash.hpp"
#include "runtime/text.hpp"
#include "transducers/transducer_data.hpp"

namespace nerode::distributed {
namespace {

using cli::Session;

std::vector<cli::CommandGroup> ranked_commands() {
  cli::CommandGroup group = cli::engine_commands();
  std::erase_if(group.commands, [](const cli::Command& command) {
    return command.name != "minimize" && command.name != "determinize" && command.name != "reduce";
  });
  for (cli::Command& command : group.commands) {
    command.example =
        "mpirun -n 4 nerode-mpi " + command.name + " large.nrd -o result.nrd --checkpoint saved";
    command.parameters.push_back(
        {"--checkpoint", "DIR", "Save progress here between rounds, and resume from what is here"});
    command.parameters.push_back(
        {"--checkpoint-every", "SECONDS", "By default, as often as takes a tenth of the time"});
  }
  return {group};
}

// These are about one automaton in one place.
bool needs_one_rank(const cli::Command& command, const cli::Arguments& arguments) {
  if (command.name == "reduce") return arguments.text("--by").value_or("strong") != "strong";
  const auto is_other = [&](const char* key, const char* own) {
    const std::string name = arguments.text(key).value_or("auto");
    return name != "auto" && name != own;
  };
  return arguments.has("--map") || is_other("--algorithm", "parallel-hopcroft") ||
         is_other("--strategy", "forward");
}

// The ranks of one machine share its cores and its memory.
void share_machine(Session& session, const World& world) {
  Context& context = session.context();
  const RankThreads choice =
      choose_threads(find_placement(world.local_ranks(), world.allows_threads()), context.threads);
  context.threads = choice.threads;
  if (world.is_root() && !choice.remark.empty()) session.remark(choice.remark);
  if (context.max_memory == 0) context.max_memory = default_memory_budget() / world.local_ranks();
  if (!world.is_root()) context.progress = nullptr;
}

// All ranks pass a deadline together, so the root's watchdog speaks for them. When it ends its process, the
// launcher ends the others.
cli::Watchdog::Limits limits_to_watch(const Session& session, const World& world) {
  if (!world.allows_threads()) return {};
  return {.deadline = world.is_root() ? session.context().deadline : std::nullopt,
          .max_memory = session.context().max_memory,
          .exempt_bytes = cli::resident_bytes(),  // mostly MPI's own
          .before_exit = remove_unfinished_file};
}

// Whether the input is to be taken as it lies in its file, if that is .nrd.
bool may_read_in_shards(const cli::Arguments& arguments) {
  constexpr std::array kChanges{"--alphabet", "--untagged", "--search", "--tau", "--hide", "--map"};
  return arguments.text("--from").value_or("nrd") == "nrd" &&
         std::ranges::none_of(kChanges, [&](const char* key) { return arguments.has(key); });
}

CheckpointOptions checkpoint_options(const cli::Arguments& arguments) {
  return {arguments.text("--checkpoint"), arguments.real("--checkpoint-every")};
}

void report_resumption(const World& world, Session& session, const Checkpoint& checkpoint) {
  session.report()["resumed"] = checkpoint.stage() != Checkpoint::kNothing;
  if (world.is_root() && checkpoint.stage() != Checkpoint::kNothing)
    session.note("resuming from " + *session.arguments().text("--checkpoint"));
}

JobInput read_job_input(Operation& operation, World& world, Session& session) {
  const cli::Arguments& arguments = session.arguments();
  if (may_read_in_shards(arguments)) {
    if (auto input =
            session.reading([&] { return read_in_shards(operation, world, arguments.all("IN")[0]); }))
      return std::move(*input);
  }
  std::optional<Nfa> automaton = world.is_root() ? std::optional(session.read()) : std::nullopt;
  return session.reading([&] { return spread_from_root(operation, world, std::move(automaton)); });
}

bool can_write_in_shards(const Session& session, const Alphabet& alphabet) {
  const std::filesystem::path path = session.arguments().text("--output").value_or("-");
  return session.output_format() == Format::nrd && path != "-" &&
         detail::origin_or_none(alphabet).table() == nullptr &&
         !detail::equal_ignoring_case(path.extension().string(), ".gz") &&
         !session.arguments().has("--symbols-to") && !detail::is_written_in_place(path);
}

void deliver(Operation& operation, World& world, Session& session, JobResult result,
             const detail::AutomatonData& like) {
  const std::optional<std::string> path = session.arguments().text("--output");
  if (result.spread && !world.any(path ? !can_write_in_shards(session, like.alphabet) : !session.json())) {
    if (path) session.writing([&] { write_in_shards(operation, world, *result.spread, like, *path); });
    session.report()["states"] = result.spread->states;
    if (session.json())
      session.report()["transitions"] = count_transitions(operation, world, *result.spread, like);
    session.report()["symbols"] = like.alphabet.size();
    return;
  }
  if (result.spread)
    result.whole = session.writing(
        [&] { return gather_on_root(operation, world, *std::exchange(result.spread, std::nullopt)); });
  if (world.is_root()) session.deliver(make_dfa(like.with(result.whole)));
}

// Returns the job's source (checkpoint.hpp): a hash of the arguments that decide its input, and of the files
// that they name. Manifests store it, so it must never change.
std::uint64_t source_of(Operation& operation, const cli::Arguments& arguments) {
  using Kind = Option::Kind;
  // The output's format counts because it decides how flag diacritics are read.
  std::map<std::string, Kind> keys{{"IN", Kind::text}, {"--output", Kind::text}, {"--to", Kind::text}};
  for (const Option& option : all_options()) {
    if (option.is_of<ReadOptions>()) keys.emplace(option.flag, option.kind);
  }
  std::uint64_t hash = 0;
  const auto add = [&](std::string_view text) {
    hash = kernels::mix(hash + kernels::hash_bytes(text.data(), text.size()));
  };
  for (const auto& [key, kind] : keys) {
    if (!arguments.has(key)) continue;
    const std::string value = kind == Kind::flag ? "" : arguments.all(key).back();
    add(key);
    add(value);
    const bool names_file = key == "IN" ? !value.starts_with("re:") : kind == Kind::symbols;
    if (!names_file) continue;
    if (std::error_code error; value == "-" || !std::filesystem::is_regular_file(value, error))
      return Checkpoint::kNoSource;
    detail::Input file = detail::Input::of_file(operation, value);
    std::string block(1 << 20, '\0');
    for (std::size_t size = 0; (size = file.read(block)) != 0; operation.poll()) add({block.data(), size});
  }
  return hash;
}

// Replaces the input by the automaton that an earlier release made of the same source, if that is known.
void take_earlier_input(Operation& operation, World& world, Session& session, std::uint64_t source,
                        JobInput& input) {
  std::string held =
      Checkpoint::held_input(operation, world, checkpoint_options(session.arguments()), source);
  if (world.any(!held.empty())) {
    input = spread_nrd_from_root(operation, world, std::move(held), input.automaton.alphabet);
    return;
  }
  std::optional<Nfa> first =
      session.pattern() ? nfa_of_first_release(operation, *session.pattern(), session.pattern_options())
                        : std::nullopt;
  if (world.any(first.has_value())) input = spread_from_root(operation, world, std::move(first));
}

void run_on_all(World& world, Session& session, bool minimizes) {
  const cli::Arguments& arguments = session.arguments();
  const JobOptions options{minimizes, arguments.has("--complete"),
                           minimizes && arguments.text("--strategy").value_or("auto") == "auto"};
  Operation operation(session.context());
  JobInput input = read_job_input(operation, world, session);
  const CheckpointOptions saving = checkpoint_options(arguments);
  const auto fingerprint = [&] { return kernels::mix(input.fingerprint) + (minimizes ? 1 : 0); };
  const std::uint64_t source =
      saving.folder && !input.nrd.empty() ? source_of(operation, arguments) : Checkpoint::kNoSource;
  if (Checkpoint::is_of_another_job(operation, world, saving, fingerprint()))
    take_earlier_input(operation, world, session, source, input);
  session.report()["input_states"] = input.states;
  Checkpoint checkpoint(operation, world, saving, fingerprint());
  checkpoint.hold_input(source, std::exchange(input.nrd, {}));
  report_resumption(world, session, checkpoint);
  deliver(operation, world, session,
          session.computing([&] { return run_job(operation, world, input, options, checkpoint); }),
          input.automaton);
  checkpoint.remove();
}

// The root runs the command of `nerode`, and all ranks meet where that would reduce its table.
void reduce_on_all(World& world, Session& session) {
  const cli::Arguments& arguments = session.arguments();
  Operation operation(session.context());
  if (world.is_root()) cli::check_reduce_arguments(arguments);
  std::optional<SystemFile> file;
  if (may_read_in_shards(arguments))
    file = session.reading([&] { return read_system_in_shards(operation, world, arguments.all("IN")[0]); });
  std::optional<Checkpoint> checkpoint;
  const auto reduce_together = [&](detail::SharedTable table) {
    SystemRows rows = file ? std::move(file->own) : deal_rows(operation, world, std::move(table));
    checkpoint.emplace(operation, world, checkpoint_options(arguments), fingerprint_of(world, rows));
    report_resumption(world, session, *checkpoint);
    return reduce_on_ranks(operation, world, std::move(rows), *checkpoint, arguments.has("--map"));
  };
  const auto reducer = [&](Nfa& system, const RelationOptions& options) {
    Operation own(session.context());
    // The map names the states of the input, so that is kept.
    if (arguments.has("--map"))
      return with_map(own, reduce_system(own, detail::data_of(system), options, reduce_together));
    return MappedNfa{
        make_nfa(
            reduce_system(own, take_operand(own, std::move(system)), options, reduce_together).automaton),
        {}};
  };
  if (!world.is_root()) {
    reduce_together(nullptr);
  } else if (file) {
    cli::reduce_and_deliver(session, make_nfa(file->summary), reducer);
    session.report()["input_states"] = file->states;
    session.report()["input_transitions"] = file->transitions;
  } else {
    cli::reduce_and_deliver(session, session.read(), reducer);
  }
  checkpoint.value().remove();
}

void run_ranks(World& world, cli::Arguments& arguments, int argc, char** argv) {
  const std::vector<cli::CommandGroup> groups = ranked_commands();
  const cli::Command* command = world.is_root() ? arguments.parse(groups, argc, argv) : nullptr;
  if (!world.any(command != nullptr)) return;
  if (!world.is_root()) command = arguments.parse(groups, argc, argv);
  if (world.size() > World::kMostRanks) throw InputError("there can be at most 65,535 ranks");
  Session session(*command, arguments, world.is_root() ? Session::kFirstRank : Session::kOtherRank);
  const cli::Watchdog watchdog(limits_to_watch(session, world), session.json());
  share_machine(session, world);
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism,
                                      session.context().threads);
  const bool reduces = command->name == "reduce";
  if (needs_one_rank(*command, arguments)) {
    if (world.is_root() && world.size() > 1) {
      session.note(reduces ? "with any --by but strong, the first rank works alone"
                           : "with this --algorithm, --strategy or --map, the first rank works alone");
    }
    if (world.is_root()) command->run(session);
  } else if (reduces) {
    reduce_on_all(world, session);
  } else {
    run_on_all(world, session, command->name == "minimize");
  }
  session.report()["ranks"] = world.size();
  session.report()["bytes_sent"] = world.sum(world.bytes_sent());
  session.report()["peak_bytes"] = world.greatest(cli::peak_resident_bytes());
  if (world.is_root()) session.finish();
  world.barrier();
}

}  // namespace
}  // namespace nerode::distributed

// NOLINTNEXTLINE(bugprone-exception-escape): only if even the message cannot be made
int main(int argc, char** argv) {
  nerode::distributed::World world(argc, argv);
  std::signal(SIGXFSZ, SIG_IGN);
  nerode::cli::Arguments arguments("nerode-mpi");
  try {
    nerode::distributed::run_ranks(world, arguments, argc, argv);
    return nerode::cli::kDone;
  } catch (const nerode::distributed::PeerFailure&) {
    return static_cast<int>(world.sum(0));
  } catch (const std::exception& error) {
    // Every rank ends with the status of the one that speaks.
    return static_cast<int>(
        world.sum(world.fail() ? nerode::cli::complain(error, arguments.has("--json")) : 0));
  }
}
