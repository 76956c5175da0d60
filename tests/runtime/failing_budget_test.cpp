// Any charge to the budget may be refused. These refuse the n-th, for every n, in every operation and route.
#include <fmt/core.h>

#include <sstream>

#include "routes/route.hpp"
#include "tests/support/files.hpp"
#include "tests/support/languages.hpp"

namespace nerode::test {
namespace {

// Does something under a context, and describes the result.
using Job = std::function<std::string(const Context&)>;

// A tiny grain takes small inputs through the parallel code, and no route waits for its turn.
detail::Tuning repeating_tuning() {
  detail::Tuning tuning;
  tuning.kernels.grain = 64;
  tuning.head_start = 0;
  return tuning;
}

struct Tally {
  int charges = 0;
  int recoveries = 0;  // refusals after which the job still finished
};

// Refuses `count` charges in a row, from the n-th on. The job must give its right result or a BudgetError.
Tally refuse_each_charge(const Job& job, detail::Tuning tuning = repeating_tuning(), unsigned threads = 1,
                         int count = 1) {
  const std::string expected = job({});
  const Context context = detail::tuned(tuning, {.threads = threads});
  for (Tally tally;; ++tally.charges) {
    const auto seen = std::make_shared<std::atomic<int>>(0);
    tuning.refuses_charge = [seen, first = tally.charges, count] {
      const int charge = (*seen)++;
      return charge >= first && charge < first + count;
    };
    try {
      EXPECT_EQ(job(context), expected) << "after charge " << tally.charges << " was refused";
      if (*seen <= tally.charges || testing::Test::HasFailure()) return tally;
      ++tally.recoveries;
    } catch (const BudgetError& error) {
      EXPECT_EQ(error.reason(), BudgetError::Reason::memory) << error.what();
      if (*seen > tally.charges) continue;
      ADD_FAILURE() << "nothing was refused, yet: " << error.what();
      return tally;
    }
  }
}

std::string described(const Automaton& automaton) { return to_string(automaton); }
std::string described(const std::optional<Word>& word) { return word ? "'" + text_of(*word) + "'" : "none"; }

Nfa over_ab(std::string_view pattern) {
  return compile_regex(pattern, {Syntax::extended, Alphabet::of_characters("ab")});
}

// Simulation prunes it, it has ε-moves, and its subsets take several turns.
Nfa window() { return over_ab("[ab]{0,4}a[ab]{0,4}"); }

Nfa tagged() {
  return parse_nfa("@NFA\n%Initial p\n%Tag 1 r\n%Tag 2 s\np a p\np b p\np a r\np a s\nr a s\ns b r\ns b t\n");
}

Job minimizing(const Nfa& nfa, MinimizeOptions options) {
  return [=](const Context& context) { return described(minimize(nfa, options, context)); };
}

std::map<std::string, Job> every_operation() {
  const Nfa left = over_ab("[ab]*a[ab]");
  const Nfa right = over_ab("(ab|b)*a?");
  const Dfa dfa = determinize(window());
  const LexRules rules = parse_lex_rules("%x S\n%%\nif ;\n[a-z]+/[0-9]+ ;\n<S>^a*b ;\n[a-z] ;\nx ;\n");
  const Lexer lexer(rules);
  std::map<std::string, Job> jobs;
  const auto add = [&](const std::string& name, auto function) {
    jobs[name] = [=](const Context& context) { return described(function(context)); };
  };
  for (const auto& [name, function] : std::map<std::string, decltype(&concatenate)>{
           {"unite", unite}, {"intersect", intersect}, {"subtract", subtract}, {"concatenate", concatenate}})
    add(name, std::bind_front(function, left, right));
  for (const auto& [name, function] : std::map<std::string, decltype(&star)>{
           {"star", star}, {"plus", plus}, {"reverse", reverse}, {"remove_epsilon", remove_epsilon}})
    add(name, std::bind_front(function, left));
  for (const auto& [name, function] :
       std::map<std::string, decltype(&find_common)>{{"find_common", find_common},
                                                     {"find_excess", find_excess},
                                                     {"find_difference", find_difference}}) {
    add(name, std::bind_front(function, left, right));
    add(name + " of DFAs", std::bind_front(function, minimize(left), dfa));
  }
  add("determinize", std::bind_front(determinize, window()));
  add("symmetric_difference", std::bind_front(symmetric_difference, left, right));
  add("complement", std::bind_front(complement, left));
  add("power", std::bind_front(power, right, 5));
  add("image", std::bind_front(image, left, Homomorphism{{"a", {"b", "b"}}, {"b", {}}}));
  add("preimage", std::bind_front(preimage, left, Homomorphism{{"x", {"a", "b"}}, {"y", {}}}));
  add("with_alphabet", std::bind_front(with_alphabet, left, Alphabet::of_characters("abc")));
  add("find_accepted", std::bind_front(find_accepted, left));
  add("find_rejected", std::bind_front(find_rejected, right));
  add("compile_regex",
      std::bind_front(compile_regex, "[ab]*a&~(.*bb.*)", RegexOptions{Syntax::extended, left.alphabet()}));
  add("compile_regexes",
      std::bind_front(compile_regexes, std::vector<std::string>{"(?<!b)a++b?", "(a?b?){2}$"},
                      RegexOptions{.alphabet = left.alphabet(), .search = true}));
  const std::vector<Nfa> three{left, right, window()};
  add("unite_all", std::bind_front(unite_all, three));
  add("intersect_all", std::bind_front(intersect_all, three));
  add("find_common_to_all", std::bind_front(find_common_to_all, three));
  add("Lexer with look-ahead", [](const Context& context) {
    return Lexer({{{"a+?b"}, {"a(?!b)"}}}, context).automaton(0, context);
  });
  add("Lexer::automaton", [=](const Context& context) { return lexer.automaton(0, context); });
  add("minimize_with_map",
      [=](const Context& context) { return minimize_with_map(dfa, {.complete = true}, context).dfa; });
  add("explain", [=](const Context& context) { return explain(left, context).quotient; });
  add("two-way", [](const Context& context) {
    return read_two_way_dfa(source_path("datasets/examples/third-from-end.2dfa"), context).to_dfa(context);
  });
  add("build", [=](const Context& context) {
    NfaBuilder builder(left.alphabet());
    builder.add_initial(builder.add_states(2));
    builder.add_move(State{0}, SymbolRange{Symbol{0}, Symbol{1}}, State{1});
    builder.add_epsilon_move(State{1}, State{0});
    return builder.build(context);
  });
  const Nfa system = generate(Family::silent_fan, {.states = 12});
  for (int index = 0; index <= static_cast<int>(Relation::weak_trace); ++index) {
    const RelationOptions options{static_cast<Relation>(index), {"b"}};
    if (options.by <= Relation::simulation)
      add(fmt::format("reduce {}", index), std::bind_front(reduce, system, options));
    jobs[fmt::format("find_distinction {}", index)] = [=](const Context& context) {
      // Without memory for one reason it may give another, or none.
      return std::string(find_distinction(system, left, options, context) ? "no" : "yes");
    };
  }
  add("reduce in the last gear", std::bind_front(reduce, generate(Family::silent_fan, {.states = 60}),
                                                 RelationOptions{Relation::branching}));
  const std::string arcs =
      "0 1 a x 1\n0 2 a @0@ 2\n1 3 b @0@ -1\n2 3 b x\n2 4 c y\n3 4 @0@ @0@ 1\n4 0 d d 3\n4\n";
  for (const Semiring semiring : {Semiring::tropical, Semiring::log}) {
    jobs[fmt::format("transducers {}", static_cast<int>(semiring))] = [=](const Context& context) {
      const Transducer input = parse_transducer(arcs, {.semiring = semiring}, context);
      const Transducer both = transducers::compose(input, transducers::invert(input, context), context);
      const transducers::Lookup lookup(both, context);
      return to_string(transducers::minimize(input, {.sequential = true}, context), {Format::json}, context) +
             to_string(transducers::minimize(input, {.encode_weights = true}, context), {Format::nrd},
                       context) +
             lookup.join(lookup.apply({"a", "b"}, 2, context).at(0).output);
    };
  }
  add("trim", [=](const Context& context) { return trim(right, context); });
  add("retag", [](const Context& context) { return retag(tagged(), 5, context); });
  add("find_tag_difference", std::bind_front(find_tag_difference, tagged(), minimize(tagged())));
  add("from_table", [=](const Context& context) {
    return Dfa::from_table(dfa.alphabet(),
                           {dfa.to_table(context), std::vector<std::uint8_t>(dfa.state_count(), 1)}, context);
  });
  add("from_moves", [=](const Context& context) {
    const std::vector<std::uint32_t> both{0, 1};
    return Nfa::from_moves(left.alphabet(), {both, both, both, both, std::vector<std::uint8_t>{0, 1}},
                           context);
  });
  add("build_and_clear", [=](const Context& context) {
    DfaBuilder builder(left.alphabet());
    builder.reserve(1, 2);
    builder.set_accepting(builder.add_states(2), 4);
    builder.add_move(State{0}, Symbol{0}, State{1});
    builder.add_move(State{1}, Symbol{1}, State{0});
    return builder.build_and_clear(context);
  });
  const auto counter = [](int state, Successors<int>& out) {
    if (state == 5) out.accept();
    out.add(Symbol{0}, (state + 1) % 7);
  };
  add("explore", [=](const Context& context) { return explore(left.alphabet(), 0, counter, {}, context); });
  add("find_reachable",
      [=](const Context& context) { return find_reachable(left.alphabet(), 0, counter, {}, context); });
  for (const Family family : {Family::random, Family::redundant, Family::fibonacci, Family::de_bruijn,
                              Family::chain, Family::nth_from_end, Family::random_nfa}) {
    add("generate " + std::to_string(static_cast<int>(family)),
        std::bind_front(generate, family, GenerateOptions{.states = 32}));
  }
  jobs["find_pumping"] = [=](const Context& context) { return find_pumping(left, context) ? "yes" : "no"; };
  jobs["find_flaw"] = [left, minimal = minimize(left)](const Context& context) {
    return find_flaw(left, minimal, context) ? "yes" : "no";
  };
  jobs["accepts"] = [=](const Context& context) {
    return accepts(left, word_of("bab"), context) ? "yes" : "no";
  };
  jobs["count_words"] = [=](const Context& context) {
    return count_words(dfa, context).value_or("infinite");
  };
  jobs["count_words_of_length"] = std::bind_front(count_words_of_length, right, 70);
  jobs["list_words"] = [=](const Context& context) {
    std::string list;
    list_words(
        right, [&](const Word& word) { return (list += described(word)).size() < 60; }, {}, context);
    return list;
  };
  jobs["WordLister"] = [=](const Context& context) {
    std::string list;
    WordLister(right, {}, context).resume([&](const Word& word) {
      return (list += described(word)).size() < 60;
    });
    return list;
  };
  jobs["dfa_of_words"] = [](const Context& context) {
    return described(dfa_of_words(std::vector<Word>{{"go", "on"}, {}, {"go"}}, context));
  };
  jobs["sample_words"] = [=](const Context& context) {
    std::string list;
    sample_words(
        right, [&](const Word& word) { list += described(word); }, {3, 9}, context);
    return list;
  };
  jobs["to_regex"] = std::bind_front(to_regex, left, ToRegexOptions{});
  jobs["to_regex by Kleene"] = std::bind_front(to_regex, right, ToRegexOptions{RegexMethod::kleene});
  jobs["Lexer"] = [=](const Context& context) {
    std::ostringstream out;
    const Lexer built(rules, context);
    for (const LexStyle style : {LexStyle::direct, LexStyle::dense, LexStyle::compressed})
      write(built, out, {.style = style}, context);
    return out.str();
  };
  jobs["a list of conditions"] = [](const Context& context) {
    const Language list = compile_language("[ab]*a[ab]&~(b.*)&.{3,}", {Syntax::extended}, context);
    const Language longer = Language::all_of(std::array<Language, 2>{list, compile_regex(".{5,}")}, context);
    return fmt::format("{} {} {}", are_equivalent(list, longer, context),
                       Matcher(longer, context).accepts_text("aaaab"),
                       minimize(longer.automaton(context), {}, context).state_count());
  };
  jobs["check_lexer"] = [](const Context& context) {
    std::string messages;
    for (const LexFinding& finding : check_lexer(parse_lex_rules("A a\nB a*b\nC a\n", context), context))
      messages += finding.message;
    return messages;
  };
  return jobs;
}

TEST(FailingBudget, EveryOperation) {
  for (const auto& [name, job] : every_operation()) {
    SCOPED_TRACE(name);
    EXPECT_GT(refuse_each_charge(job).charges, 0);
  }
}

TEST(FailingBudget, EveryRoute) {
  for (const detail::RoutePlan& plan : detail::route_plans()) {
    SCOPED_TRACE(plan.name);
    for (const Nfa& nfa : {window(), tagged()})
      EXPECT_GT(refuse_each_charge(minimizing(nfa, {.strategy = plan.strategy})).charges, 20);
  }
}

TEST(FailingBudget, EveryAlgorithmAndSubsetMethod) {
  for (const Algorithm algorithm : kAlgorithms) {
    for (const Nfa& dfa : {Nfa(determinize(window())), generate(Family::fibonacci, {.states = 89}),
                           generate(Family::chain, {.states = 70, .symbols = 2})})
      EXPECT_GT(refuse_each_charge(minimizing(dfa, {.algorithm = algorithm, .complete = true})).charges, 0);
  }
  using enum detail::SubsetMethod;
  detail::Tuning tuning = repeating_tuning();
  for (const detail::SubsetMethod method : {rows, byte_rows, lists, scatter, slices}) {
    tuning.subsets = method;
    EXPECT_GT(refuse_each_charge(minimizing(window(), {.strategy = Strategy::simulation}), tuning).charges,
              20);
  }
}

// Here a route goes on with what another left when it failed, so most refusals must not cost the result.
TEST(FailingBudget, RoutesThatTakeTurns) {
  for (const Nfa& nfa : {over_ab("[ab]{0,7}a[ab]{0,7}"), tagged()}) {
    const Tally tally = refuse_each_charge(minimizing(nfa, {}));
    EXPECT_GT(tally.recoveries, tally.charges * 9 / 10);
    EXPECT_GT(refuse_each_charge(minimizing(nfa, {}), repeating_tuning(), 1, 4).recoveries, 0);
  }
  EXPECT_GT(refuse_each_charge(minimizing(window(), {}), repeating_tuning(), 2).recoveries, 0);
}

TEST(FailingBudget, EveryReaderAndWriter) {
  const Nfa nfa = parse_nfa("@NFA\n%Initial p\n%Final p r\np 1 p\np 1 r\nr 2 p\n");
  for (const Format format :
       {Format::mata, Format::ba, Format::att, Format::att_openfst, Format::nrd, Format::grammar, Format::fst,
        Format::aut, Format::jflap, Format::json, Format::csv, Format::tsv}) {
    SCOPED_TRACE(format_name(format));
    const Job there_and_back = [&](const Context& context) {
      return to_string(parse_nfa(to_string(nfa, {format}, context), {}, context), {Format::dot}, context);
    };
    EXPECT_GT(refuse_each_charge(there_and_back).charges, 10);
  }
  for (const auto& [format, text] : std::vector<std::pair<Format, std::string>>{
           {Format::words, "tea\nten\nto\n"},
           {Format::timbuk,
            "Ops a:1 x:0\nAutomaton A\nStates p\nFinal States p\nTransitions\nx -> p\na(p) -> p\n"},
           {Format::mata, "@NFA-bits\n%Initial p\n%Final p\np a1 & !a2 p\n"},
           {Format::mata, "@NFA-intervals\n%Initial p\n%Final p\np [a-c] p\np [b-e] r\n"},
           {Format::mata, "@NFA-BDD\n%Symbol-Vars 2\n%Initial p\n%Final p\np 0x p\n"},
           {Format::att, "0\t1\t@P.F.A@\t@P.F.A@\n1\t2\ta\ta\n2\t3\t@R.F@\t@R.F@\n3\n"}}) {
    const Job reading = [format = format, text = text](const Context& context) {
      return described(parse_nfa(text, {format}, context));
    };
    EXPECT_GT(refuse_each_charge(reading).charges, 5) << text;
  }
  const Job minimal_words = [](const Context& context) {
    return described(parse_nfa("to\ntea\nten\n", {.format = Format::words, .minimize_words = true}, context));
  };
  EXPECT_GT(refuse_each_charge(minimal_words).charges, 5);
}

TEST(FailingBudget, AMatcherIsSoundAfterAFailedWord) {
  const Nfa nfa = over_ab("[ab]*a[ab]{40}");
  const Word word = word_of(std::string(41, 'a'));
  const Job twice = [&](const Context& context) {
    Matcher matcher(nfa, context);
    thrown<BudgetError>([&] { matcher.accepts(word); });
    return matcher.accepts(word) ? "yes" : "no";
  };
  EXPECT_GT(refuse_each_charge(twice).recoveries, 0);
}

// The callback's exception looks like one that the routes recover from.
TEST(FailingBudget, WhatTheProgressCallbackThrowsEndsTheOperation) {
  struct Stop : BudgetError {
    using BudgetError::BudgetError;
  };
  detail::Tuning tuning = repeating_tuning();
  tuning.report_interval = {};
  std::map<std::string, Job> jobs = every_operation();
  jobs["minimize"] = minimizing(window(), {});
  for (const auto& [name, job] : jobs) {
    for (int fatal = 0;; fatal += 1 + fatal / 8) {
      int calls = 0;
      const auto progress = [&](const Progress&) {
        const auto reason = fatal % 2 == 0 ? BudgetError::Reason::memory : BudgetError::Reason::size;
        if (calls++ == fatal) throw Stop(reason, "stop");
      };
      try {
        job(detail::tuned(tuning, {.threads = 1, .progress = progress}));
        ASSERT_LE(calls, fatal) << name << " went on after the callback threw";
        break;
      } catch (const Stop&) {
        ASSERT_EQ(calls, fatal + 1) << name;
      }
    }
  }
}

}  // namespace
}  // namespace nerode::test
