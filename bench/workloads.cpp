#include "bench/workloads.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <iostream>

#include "nerode/choices.hpp"

namespace nerode::bench {
namespace {

namespace fs = std::filesystem;
using Maker = std::function<Nfa()>;
using Tools = std::vector<std::string>;

std::string short_count(std::uint64_t count) {
  const auto value = static_cast<double>(count);
  if (count >= 1'000'000) return fmt::format("{:.3g}M", value / 1e6);
  return count >= 10'000 ? fmt::format("{:.3g}k", value / 1e3) : std::to_string(count);
}

Maker generated(Family family, GenerateOptions options) {
  options.seed = kSeed;
  return [=] { return generate(family, options); };
}

Maker from_file(const fs::path& path, Format format = Format::automatic) {
  return [=] { return read_nfa(path, {format}); };
}

class Catalogue {
 public:
  explicit Catalogue(const Options& options) : options_(options) {}

  std::vector<Workload> list() && {
    add_minimize();
    add_structured();
    add_worst_cases();
    add_algorithms();
    add_determinize();
    add_compare();
    add_inclusion();
    add_small();
    add_formats();
    add_own();
    return std::move(rows_);
  }

 private:
  static Tools with_peers() { return {"nerode", "nerode-1", "foma", "openfst"}; }
  static Tools with_all_peers() {
    return {"nerode", "nerode-1", "nerode-busy", "nerode-1-busy", "foma", "openfst", "brics"};
  }
  std::uint64_t sized(std::uint64_t full) const { return options_.full ? full : full / 16; }

  void add(std::string group, std::string name, std::string operation, const Maker& make, Tools tools,
           const std::string& extension = "nrd") {
    const auto stage = [=](const fs::path& folder) {
      const fs::path path = folder / ("input." + extension);
      write(make(), path);
      return std::vector<std::string>{path};
    };
    rows_.push_back({std::move(group), std::move(name), std::move(operation), stage, std::move(tools)});
  }

  Tools with_automatalib(Tools tools) const {
    if (options_.has_automatalib) tools.insert(std::ranges::find(tools, "foma"), "automatalib");
    return tools;
  }

  void add_minimize(const char* group, const std::string& name, const Maker& make) {
    add(group, name, "minimize", make, with_automatalib(with_all_peers()));
  }
  void add_family(const char* group, const char* name, Family family, const GenerateOptions& options) {
    const std::string symbols = options.symbols ? fmt::format(" x {}", *options.symbols) : "";
    add_minimize(group, fmt::format("{} {}{}", name, short_count(options.states.value_or(0)), symbols),
                 generated(family, options));
  }

  void add_minimize() {
    for (const auto& [states, symbols] : {std::pair(4'000'000, 2), {1'000'000, 16}, {100'000, 256}})
      add_family("minimize", "random", Family::random, {.states = sized(states), .symbols = symbols});
    add_family("minimize", "redundant", Family::redundant,
               {.states = sized(4'000'000), .symbols = 4, .classes = 4096});
    for (const auto& [package, path] : word_lists())
      add_minimize("minimize", package, from_file(path, Format::words));
    for (const char* name :
         options_.full ? std::vector{"prcrep2", "triboddpal", "triple"} : std::vector{"thm5"}) {
      const Maker read = from_file(options_.corpus / "walnut" / fmt::format("{}.ba", name));
      if (!options_.corpus.empty()) add_minimize("minimize", name, [=] { return determinize(read()); });
    }
  }

  // The groups that end in "-unseen" were kept out of all tuning.
  void add_structured() {
    struct Row {
      const char* group;
      Family family;
      std::uint64_t states;
      bool shuffled = false;
    };
    const Row rows[] = {{"structured", Family::counter, 1'000'000},
                        {"structured", Family::grid, 640'000},
                        {"structured", Family::timer, 1'000'000},
                        {"structured", Family::residues, 1'024'000},
                        {"structured", Family::hanoi, 531'441, true},
                        {"structured", Family::keywords, 250'000, true},
                        {"structured", Family::sentences, 700'000, true},
                        {"structured-unseen", Family::vending, 1'000'000},
                        {"structured-unseen", Family::stopwatch, 1'000'000},
                        {"structured-unseen", Family::checksum, 1'000'000},
                        {"thin", Family::thompson, 64'000},
                        {"thin", Family::backoff, 2000},
                        {"thin", Family::lattice, 100'000},
                        {"thin", Family::factors, 100'000},
                        {"thin", Family::near_dfa, 300'000},
                        {"thin-unseen", Family::spellings, 300'000},
                        {"thin-unseen", Family::interleavings, 250'000},
                        {"thin-unseen", Family::mismatches, 200'000}};
    for (const Row& row : rows) {
      const std::uint64_t states = sized(row.states);
      const std::string name = fmt::format("{} {}{}", choices::name_of(row.family, choices::kFamilies),
                                           short_count(states), row.shuffled ? ", shuffled" : "");
      const bool is_dfa = row.family < Family::thompson;
      const Tools tools = {"nerode", "nerode-1", "foma", "openfst"};
      add(row.group, name, is_dfa ? "minimize" : "determinize",
          generated(row.family, {.states = states, .shuffled = row.shuffled}),
          is_dfa ? with_automatalib(tools) : tools);
    }
    const Maker system = generated(Family::timed_pipeline, {.states = sized(157'464)});
    add(
        "thin", fmt::format("minimize timed-pipeline {}, tau as ε", short_count(sized(157'464))), "minimize",
        [=] {
          return image(system(), {{"tau", {}}});
        },
        with_peers());
  }

  // With one symbol they need no refinement, and so stand apart.
  void add_worst_cases() {
    const std::uint64_t fibonacci = options_.full ? 3'524'578 : 196'418;
    add_family("worst", "fibonacci", Family::fibonacci, {.states = fibonacci, .symbols = 2});
    add_family("worst", "fibonacci-path", Family::fibonacci_path, {.states = fibonacci, .symbols = 2});
    add_family("worst", "fibonacci-path", Family::fibonacci_path,
               {.states = options_.full ? 1'346'269 : 75'025, .symbols = 8});
    add_family("worst", "de-bruijn", Family::de_bruijn, {.states = sized(1 << 22), .symbols = 2});
    add_family("worst", "bit-splitter", Family::bit_splitter, {.states = sized(1 << 20) - 1});
    const Tools tools = {"nerode", "foma", "openfst"};
    for (const auto& [name, family, states] : {std::tuple("fibonacci", Family::fibonacci, fibonacci),
                                               {"de-bruijn", Family::de_bruijn, sized(1 << 22)},
                                               {"chain", Family::chain, sized(4'000'000)}})
      add("special", fmt::format("{} {} x 1", name, short_count(states)), "minimize",
          generated(family, {.states = states}), tools);
  }

  // Moore's algorithm is left out where it needs as many rounds as there are states.
  void add_algorithms() {
    for (std::size_t at = 0, count = rows_.size(); at < count; ++at) {
      Workload row = rows_[at];
      if (row.operation != "minimize" || row.group.starts_with("thin")) continue;
      row.tools = {"nerode", "parallel-hopcroft", "hopcroft"};
      if (row.group == "minimize") row.tools.emplace_back("moore");
      row.group = "algorithms";
      rows_.push_back(std::move(row));
    }
  }

  std::vector<std::pair<std::string, fs::path>> word_lists() const {
    std::vector<std::pair<std::string, fs::path>> lists = {
        {"wamerican-insane", "/usr/share/dict/american-english-insane"}};
    if (options_.full) lists.emplace_back("wpolish", "/usr/share/dict/polish");
    std::erase_if(lists, [](const auto& list) {
      if (!fs::exists(list.second))
        std::cerr << "The package " << list.first << " is not installed, so its rows are left out.\n";
      return !fs::exists(list.second);
    });
    return lists;
  }

  void add_determinize() {
    const auto row = [&](std::string name, const Maker& make) {
      add("determinize", std::move(name), "determinize", make, with_all_peers());
    };
    const std::uint64_t nth = options_.full ? 22 : 18;
    row(fmt::format("nth-from-end {}", nth), generated(Family::nth_from_end, {.states = nth + 1}));
    const std::uint64_t states = options_.full ? 150 : 120;
    row(fmt::format("tabakov-vardi {}", states), generated(Family::random_nfa, {.states = states}));
    if (options_.corpus.empty()) return;
    std::vector<fs::path> files = {"walnut/thm5.ba", "walnut/paper_pseudo2.ba", "walnut/crep_2.ba",
                                   "snort/dos.mata", "snort/mysql.mata",        "snort/pop3.mata"};
    if (options_.full)
      files.insert(files.begin() + 3, {"walnut/prcrep2.ba", "walnut/triboddpal.ba", "walnut/triple.ba"});
    for (const fs::path& file : files) row(file.stem(), from_file(options_.corpus / file));
  }

  void add_pair(std::string group, std::string name, std::string operation, const Maker& left,
                const Maker& right, Tools tools) {
    const auto stage = [=](const fs::path& folder) {
      write(left(), folder / "left.nrd");
      write(right(), folder / "right.nrd");
      return std::vector<std::string>{folder / "left.nrd", folder / "right.nrd"};
    };
    rows_.push_back({std::move(group), std::move(name), std::move(operation), stage, std::move(tools)});
  }

  void add_compare() {
    const auto row = [&](std::string name, std::string operation, const Maker& left, const Maker& right) {
      add_pair("compare", std::move(name), std::move(operation), left, right, with_peers());
    };
    const std::uint64_t states = sized(1'000'000);
    const Maker large = generated(Family::random, {.states = states, .symbols = 4});
    const Maker redundant =
        generated(Family::redundant, {.states = states, .symbols = 4, .classes = states / 4});
    const Maker small = [] {
      return generate(Family::random, {.states = 5, .symbols = 4, .seed = kSeed + 1});
    };
    const std::string size = short_count(states);
    row(fmt::format("product of random {} and 5", size), "intersect", large, small);
    row(fmt::format("product of redundant {} and its minimal DFA", size), "intersect", redundant,
        [=] { return minimize(redundant()); });
    row(fmt::format("equality of random {} and its minimal DFA", size), "equal", large,
        [=] { return minimize(large()); });
    row(fmt::format("equality of redundant {} and its minimal DFA", size), "equal", redundant,
        [=] { return minimize(redundant()); });
  }

  // Each question is a file NAME-lhs.mata and a file NAME-rhs.mata, as in nfa-bench.
  void add_inclusion() {
    if (options_.questions.empty() && options_.corpus.empty()) return;
    const fs::path folder = options_.questions.empty() ? options_.corpus / "inclusion" : options_.questions;
    std::vector<std::string> files;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) files.push_back(entry.path());
    std::ranges::sort(files);
    Tools tools = {"nerode"};
#ifdef NERODE_WITH_MATA
    tools.emplace_back("mata");
#endif
    constexpr std::string_view kLeft = "-lhs.mata";
    for (const std::string& file : files) {
      if (!file.ends_with(kLeft)) continue;
      const std::string stem = file.substr(0, file.size() - kLeft.size());
      const auto side = [=](std::size_t which) -> Maker {
        return [=] { return read_nfas({file, stem + "-rhs.mata"})[which]; };
      };
      add_pair("inclusion", fs::path(stem).filename(), "included", side(0), side(1), tools);
    }
  }

  void add_small() {
    const Tools tools = {"nerode", "foma", "openfst"};
    for (const std::uint64_t states : {10, 100, 1000}) {
      add("small", fmt::format("minimize random {} x 2", states), "minimize",
          generated(Family::random, {.states = states}), tools);
      add("small", fmt::format("minimize redundant {} x 8", states), "minimize",
          generated(Family::redundant, {.states = states, .symbols = 8, .classes = states / 2}), tools);
    }
    for (const std::uint64_t states : {10, 30}) {
      add("small", fmt::format("determinize tabakov-vardi {}", states), "determinize",
          generated(Family::random_nfa, {.states = states}), tools);
    }
    for (const std::uint64_t states : {100, 1000}) {
      add("small", fmt::format("determinize dense tabakov-vardi {}", states), "determinize",
          generated(Family::random_nfa, {.states = states, .density = 6}), tools);
    }
    const Maker ten = generated(Family::random, {.states = 10});
    const Maker five = [] { return generate(Family::random, {.states = 5, .seed = kSeed + 1}); };
    add_pair("small", "product of random 10 and 5", "intersect", ten, five, tools);
    add_pair(
        "small", "equality of random 10 and its minimal DFA", "equal", ten, [=] { return minimize(ten()); },
        tools);
  }

  void add_formats() {
    // These labels mean the same to both dialects of AT&T text.
    const Maker random =
        generated(Family::random, {.states = sized(4'000'000), .alphabet = Alphabet::of_characters("12")});
    for (const std::string format : {"mata", "ba", "att", "nrd"}) {
      for (const std::string operation : {"read", "write"}) {
        add(
            "formats", fmt::format("{} {}", operation, format), operation,
            [=] { return determinize(random()); },
            format == "att" ? Tools{"nerode", "nerode-1", "openfst"} : Tools{"nerode", "nerode-1"}, format);
      }
    }
    for (const auto& list : word_lists()) {
      const auto stage = [path = list.second](const fs::path& folder) {
        fs::copy_file(path, folder / "input.words");
        return std::vector<std::string>{folder / "input.words"};
      };
      rows_.push_back({"formats", "read " + list.first, "read", stage, {"nerode", "nerode-1"}});
    }
  }

  void add_own() {
    if (options_.own.empty()) return;
    std::vector<fs::path> files(fs::directory_iterator(options_.own), {});
    std::ranges::sort(files);
    for (const fs::path& file : files) {
      if (format_of_path(file).value_or(Format::dot) != Format::dot)
        add("own", file.filename(), "minimize", from_file(file), with_peers());
    }
  }

  const Options& options_;
  std::vector<Workload> rows_;
};

}  // namespace

std::vector<Workload> workloads(const Options& options) { return Catalogue(options).list(); }

}  // namespace nerode::bench
