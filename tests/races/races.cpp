// Many repeats of the parallel code with tiny chunks, against one thread: nerode_races [ROUNDS]. It is small,
// so that it is quick to build with ThreadSanitizer.
#include <fmt/core.h>
#include <oneapi/tbb/global_control.h>

#include <iostream>
#include <random>
#include <thread>

#include "nerode/bisimulation.hpp"
#include "nerode/decide.hpp"
#include "nerode/explore.hpp"
#include "nerode/generate.hpp"
#include "nerode/io.hpp"
#include "routes/minimize.hpp"

namespace {

// Of a weighted transducer with ε-arcs, whose arcs lead a few states ahead.
std::vector<nerode::Transducer> transducer_results(std::uint64_t seed, const nerode::Context& context) {
  namespace transducers = nerode::transducers;
  constexpr std::uint32_t kStates = 40;
  std::mt19937 random(seed);
  std::string text;
  for (std::uint32_t arc = 0; arc < 2 * kStates; ++arc) {
    const std::uint32_t label = random() % 4;
    text +=
        fmt::format("{} {} {} {} {}\n", arc / 2, arc / 2 + 1 + random() % 3, label, 2 * label, random() % 3);
  }
  const nerode::Transducer input =
      nerode::parse_transducer(text + std::to_string(kStates), {nerode::Format::att_openfst}, context);
  return {transducers::minimize(input, {.sequential = true}, context),
          transducers::minimize(input, {.encode_weights = true}, context),
          transducers::compose(input, transducers::invert(input, context), context)};
}

// Has all threads fill a mapped array as it grows, while the helpers rest and return. Every fourth loop is so
// slow that it calls the resting helpers in. Returns whether each element was written once.
bool fills_mappings_on_crowded_cores(unsigned threads) {
  namespace kernels = nerode::kernels;
  constexpr std::size_t kStep = kernels::kHugePage / sizeof(std::uint64_t);
  kernels::Runtime runtime(nullptr, threads, {.crowded_cores = true});
  auto values = kernels::Buffer<std::uint64_t>::zeros(runtime, kStep);
  for (std::size_t loop = 0; loop < 8; ++loop) {
    const std::size_t first = values.size();
    values.reserve_in_parallel(runtime, first + kStep);
    values.extend(kStep);
    runtime.for_chunks(runtime.split(kStep), [&](kernels::Chunk chunk) {
      if (loop % 4 == 3) std::this_thread::sleep_for(std::chrono::milliseconds(8));
      for (std::size_t at = first + chunk.begin; at < first + chunk.end; ++at)
        values[at] = values[at - kStep] + 1;
    });
  }
  return std::ranges::count(values, 8) == kStep;
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): that fails the test
  using namespace nerode;          // NOLINT(google-build-using-namespace)
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, 16);
  for (const unsigned threads : {2, 3, 8}) {
    if (fills_mappings_on_crowded_cores(threads)) continue;
    std::cerr << "a mapped array is filled wrongly on " << threads << " crowded threads\n";
    return 1;
  }
  for (std::uint64_t round = 0; round < (argc > 1 ? std::stoul(argv[1]) : 30); ++round) {
    constexpr Strategy kStrategies[] = {Strategy::forward, Strategy::reverse, Strategy::simulation,
                                        Strategy::guess_simulation, Strategy::on_the_fly};
    std::string words;
    for (std::uint64_t word = 0; word < 500; ++word)
      words += std::to_string((word + round) * 7919 % 10'007) + '\n';
    const std::pair<Nfa, MinimizeOptions> jobs[] = {
        {generate(Family::redundant, {.states = 2000, .symbols = 3, .seed = round, .classes = 150}), {}},
        {generate(Family::random, {.states = 1000, .seed = round, .accepting = 0.02}),
         {.algorithm = Algorithm::moore}},
        {generate(Family::fibonacci_path, {.states = 300 + round, .symbols = 3}), {}},
        {parse_nfa(words, {Format::words}), {}},
        {generate(Family::random_nfa, {.states = 24, .seed = round}), {.strategy = kStrategies[round % 5]}}};
    detail::Tuning tuning{.kernels = {.grain = 1 + round % 7 * 5,
                                      .hash_mask = round % 4 == 0 ? 0xff : ~std::uint64_t{0},
                                      .crowded_cores = round % 3 == 1},
                          .layout = round % 2 == 0 ? Layout::dense : Layout::compressed,
                          .subsets = static_cast<detail::SubsetMethod>(round / 2 % 5),
                          .stalled_sweeps = round % 3 * 5};
    const Context context{.threads = static_cast<unsigned>(2 + round % 15)};
    const auto shuffle = [](int state, Successors<int>& out) {
      out.add(Symbol{0}, (2 * state + 1) % 601);
      out.add(Symbol{1}, state * state % 601);
    };
    const Alphabet bits = Alphabet::of_characters("01");
    if (explore(bits, 0, shuffle, {}, detail::tuned(tuning, {.threads = context.threads})) !=
        explore(bits, 0, shuffle)) {
      std::cerr << "round " << round << " explores otherwise on " << context.threads << " threads\n";
      return 1;
    }
    const Context tuned = detail::tuned(tuning, {.threads = context.threads});
    if (find_difference(jobs[0].first, minimize(jobs[0].first), tuned) ||
        parse_nfa(words, {.format = Format::words, .minimize_words = true}, tuned) !=
            minimize(jobs[3].first)) {
      std::cerr << "round " << round << " compares or reads otherwise on " << context.threads << " threads\n";
      return 1;
    }
    const Nfa system =
        generate(Family::random_nfa, {.states = 300, .symbols = 3, .seed = round, .density = 0.8});
    const RelationOptions relation{static_cast<Relation>(round % 5), {"0"}};
    if (reduce(system, relation, tuned) != reduce(system, relation, {.threads = 1})) {
      std::cerr << "round " << round << " reduces otherwise on " << context.threads << " threads\n";
      return 1;
    }
    if (transducer_results(round, tuned) != transducer_results(round, {.threads = 1})) {
      std::cerr << "round " << round << " has other transducers on " << context.threads << " threads\n";
      return 1;
    }
    detail::Operation operation(context, tuning);
    for (const auto& [input, options] : jobs) {
      if (make_dfa(minimize(operation, detail::data_of(input), options)) ==
          minimize(input, {.algorithm = Algorithm::hopcroft}, {.threads = 1}))
        continue;
      std::cerr << "round " << round << " gives another result on " << context.threads << " threads\n";
      return 1;
    }
  }
}
