// The command against OpenFst, foma, HFST and lttoolbox.
#include "tests/transducers/tuned.hpp"

namespace nerode::test {
namespace {

// agree OURS THEIRS prints what differs. fstequivalent takes only acceptors, so pairs of labels are encoded.
// It rounds weights to compare them, so where two lie across a boundary, random paths are compared instead.
constexpr std::string_view kAgree = R"sh(set -e
  size() { fstinfo $1 | awk '/^# of states/ { print $NF }'; }
  plain() { fstrmepsilon $1 | fstencode --encode_labels --encode_reuse - codex; }
  agree() {
    [ $(size $1) = $(size $2) ] || echo "$1: $(size $1) for $(size $2)"
    fstunion $1 $2 | fstrmepsilon | fstencode --encode_labels - codex > encoded
    plain $1 > a; plain $2 > b
    fstequivalent a b || fstequivalent --random --npath=200 --seed=1 --delta=0.005 a b || echo "$1 differs"
  }
)sh";

void expect_quiet(const Scratch& scratch, const std::string& script) {
  const Outcome outcome = scratch.run(script);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.out, "");
}

TEST(TransducerPeers, OpenFstDeterminizesAndMinimizesAlike) {
  const Scratch scratch;
  if (!scratch.has_tool("fstequivalent")) GTEST_SKIP() << "needs OpenFst";
  std::mt19937 random(9);
  for (int round = 0; round < scaled(48); ++round) {
    const Semiring semiring = semiring_of_round(round);
    const TransducerShape shape{.states = 4U + round % 5,
                                .arcs_for_each_state = 2.5,
                                .acyclic = true,
                                .acceptor = true,
                                .semiring = semiring};
    write(round % 4 < 2 ? random_transducer(random, shape) : random_functional(random, shape),
          scratch / fmt::format("in{}.fst", round));
  }
  expect_quiet(scratch, std::string(kAgree) + R"sh(
    for file in in*.fst; do
      fstrmepsilon $file | fstdeterminize > d.fst; fstminimize --delta=0.001 d.fst m.fst
      nerode determinize --sequential $file -o d-$file; agree d-$file d.fst
      nerode minimize --sequential --delta 0.001 $file -o m-$file; agree m-$file m.fst
    done)sh");
}

TEST(TransducerPeers, OpenFstMinimizesCyclicOnesAlike) {
  const Scratch scratch;
  if (!scratch.has_tool("fstequivalent")) GTEST_SKIP() << "needs OpenFst";
  std::mt19937 random(10);
  for (int round = 0; round < scaled(24); ++round)
    write(random_functional(random, {.states = 3U + round % 5}), scratch / fmt::format("in{}.fst", round));
  expect_quiet(scratch, std::string(kAgree) + R"sh(
    for file in in*.fst; do
      fstrmepsilon $file | fstdeterminize > d.fst; fstminimize d.fst m.fst
      nerode determinize --sequential $file -o d-$file; agree d-$file d.fst
      nerode minimize --sequential $file -o m-$file
      [ $(size m-$file) -le $(size m.fst) ] || echo "$file is larger"
      fstequivalent --random --npath=30 --seed=1 --max_length=30 m-$file m.fst || echo "$file differs"
    done)sh");
}

// These are the steps of Kaldi's fstminimizeencoded.
TEST(TransducerPeers, OpenFstQuantizesAndEncodesAlike) {
  const Scratch scratch;
  if (!scratch.has_tool("fstmap")) GTEST_SKIP() << "needs OpenFst";
  std::mt19937 random(16);
  for (int round = 0; round < scaled(6); ++round) {
    // A tree, whose weights are alike but for their last digits.
    std::string text;
    const auto weight = [&] {
      return 0.25 * static_cast<double>(random() % 8 == 0) + 1e-4 * static_cast<double>(random() % 6);
    };
    constexpr int kInner = 63;
    for (int state = 1; state <= 2 * kInner; ++state) {
      text += fmt::format("{} {} {} 3 {:.4f}\n", (state - 1) / 2, state, 1 + state % 2, weight());
      if (state >= kInner) text += fmt::format("{} {:.4f}\n", state, weight());
    }
    scratch.write(fmt::format("in{}.txt", round), text);
  }
  expect_quiet(scratch, std::string(kAgree) + R"sh(
    for file in in*.txt; do fstcompile $file in.fst; for delta in 0.0009765625 0.1; do
      fstmap --map_type=quantize --delta=$delta in.fst | fstencode --encode_labels --encode_weights - codes |
        fstminimize | fstencode --decode - codes > theirs.fst
      nerode minimize --encode-weights --delta $delta in.fst -o ours.fst
      fstisomorphic --delta=1e-7 ours.fst theirs.fst || echo $file $delta
    done
    nerode minimize --encode-weights in.fst -o exact.fst; [ $(size exact.fst) -gt $(size ours.fst) ]; done)sh");
}

TEST(TransducerPeers, HfstCutsAndJoinsWordsAlike) {
  const Scratch scratch;
  if (!scratch.has_tool("hfst-lookup")) GTEST_SKIP() << "needs HFST";
  scratch.write("t.att",
                "0\t0\ts\t@0@\n0\t0\th\tsh\n0\t0\te\tch\n0\t0\tab\tdz\n0\t0\ta\tts\n0\t0\tbd\tng\n0\n");
  scratch.write("words", "she\nhe\nab\nabd\nabbd\nsh,e\n");
  expect_quiet(scratch, R"sh(set -e; hfst-txt2fst t.att > t.hfst
    outputs() { grep -v '+?' | cut -f1,2 | grep .; }
    diff <(hfst-lookup -q t.hfst < words | outputs) <(nerode apply t.att --words words | outputs))sh");
}

TEST(TransducerPeers, OpenFstComposesAlike) {
  const Scratch scratch;
  if (!scratch.has_tool("fstcompose")) GTEST_SKIP() << "needs OpenFst";
  std::mt19937 random(11);
  for (int round = 0; round < scaled(24); ++round) {
    const TransducerShape shape{
        .arcs_for_each_state = 3, .epsilons = 0.3, .semiring = semiring_of_round(round)};
    const Transducer first = random_transducer(random, shape);
    const Transducer second = random_transducer(random, shape);
    write(first, scratch / "a.fst");
    write(second, scratch / "b.fst");
    expect_quiet(scratch, "fstcompose a.fst b.fst c.fst");
    const Transducer theirs = read_transducer(scratch / "c.fst");
    const Transducer ours = transducers::compose(first, second);
    EXPECT_EQ(ours.state_count(), theirs.state_count());
    EXPECT_EQ(ours.arc_count(), theirs.arc_count());
    EXPECT_EQ(first_difference(pairs_of(ours, 2, 2), pairs_of(theirs, 2, 2), 1e-4), "");
  }
}

TEST(TransducerPeers, OpenFstsTextsAndTablesGoBothWays) {
  const Scratch scratch;
  if (!scratch.has_tool("fstcompile")) GTEST_SKIP() << "needs OpenFst";
  scratch.write("in.syms", "<eps> 0\nK 7\nAE 3\n");
  scratch.write("out.syms", "<eps> 0\ncat 3\n");
  scratch.write("t.txt", "0 1 AE <eps> 0.25\n0 1 K cat\n1 0 <eps> cat -1e-07\n1 2.5\n");
  expect_quiet(scratch, R"sh(set -e
    for arcs in standard log; do for type in vector const; do
      fstcompile --isymbols=in.syms --osymbols=out.syms --keep_isymbols --keep_osymbols --arc_type=$arcs t.txt t.fst
      fstconvert --fst_type=$type t.fst | nerode convert - > back.fst; fstisomorphic t.fst back.fst
    done; done
    fstcompile --isymbols=in.syms --osymbols=out.syms t.txt bare.fst
    fstprint bare.fst | nerode convert - | fstcompile | fstisomorphic - bare.fst
    nerode convert t.txt | fstcompile --isymbols=in.syms --osymbols=out.syms | fstisomorphic - bare.fst
    nerode convert t.txt --symbols-from in.syms --output-symbols-from out.syms --symbols-to i --output-symbols-to o |
      fstcompile | fstisomorphic - bare.fst
    nerode convert t.txt --symbols-to i --output-symbols-to o | fstcompile | fstprint --isymbols=i --osymbols=o |
      fstcompile --isymbols=in.syms --osymbols=out.syms | fstisomorphic - bare.fst)sh");
}

TEST(TransducerPeers, FomaAgreesOnWildcardsAndFlags) {
  const Scratch scratch;
  if (!scratch.has_tool("foma")) GTEST_SKIP() << "needs foma";
  scratch.write("words", "a\nb\nc\nq\nab\nca\nqa\naqb\ncab\nbcq\nqq\ndad\n");
  expect_quiet(scratch, R"sh(set -e
    rules=('a -> b || c _' 'b -> 0' '[?:d | a]*' '[c:? | ?]^<3' '[\a:\b] (c)' 'q -> d d'
           '["@P.F.A@" a | "@P.F.B@" b:c] [a|c|q]* ("@R.F.A@" 0:d)')
    outputs() { grep -v '+?' | sed 's/@_UNKNOWN_SYMBOL_@/?/g; s/\tε/\t/' | cut -f1,2 | grep . | sort -u; }
    for one in "${!rules[@]}"; do
      foma -q -e "regex ${rules[one]};" -e "write att $one.att" -e "save stack $one.foma" -s > log
      diff <(flookup -i $one.foma < words | outputs) <(nerode apply $one.att --words words | outputs)
      nerode minimize $one.att -o m.att
      foma -q -e "read att m.att" -e "read att $one.att" -e "test equivalent" -s | grep -q '^1 ' || echo $one
    done
    for one in 0 1 2 3 4 5; do for other in 0 1 2 3 4 5; do
      [ $one$other != 24 ] || continue  # foma loses q:q there; see UnrelatedWildcardsMayBeOneSymbol
      nerode compose $one.att $other.att -o c.att
      foma -q -e "regex [${rules[one]}] .o. [${rules[other]}];" -e "save stack c.foma" -s > log
      diff <(flookup -i c.foma < words | outputs) <(nerode apply c.att --words words | outputs) || echo $one $other
    done; done)sh");
}

TEST(TransducerPeers, HfstHasTheSameSizesForLttoolboxsSections) {
  const Scratch scratch;
  if (!scratch.has_tool("hfst-minimize") || !scratch.has_tool("lt-print"))
    GTEST_SKIP() << "needs HFST and lttoolbox";
  scratch.write("a.dix", R"(<dictionary><alphabet/><sdefs><sdef n="n"/><sdef n="pl"/></sdefs>
    <section id="main" type="standard">
      <e><p><l>cats</l><r>cat<s n="n"/><s n="pl"/></r></p></e>
      <e w="1.5"><p><l>ice<b/>cream</l><r>ice<s n="n"/></r></p></e>
      <e><p><l>rat</l><r>rat<s n="n"/></r></p></e>
    </section>
    <section id="final" type="inconditional"><e><re>[0-9]+</re><p><l/><r><s n="n"/></r></p></e></section>
    </dictionary>)");
  const Outcome outcome = scratch.run(R"sh(set -e
    lt-comp lr a.dix a.bin > log; lt-print a.bin > plain.att; lt-print -H a.bin > a.att
    sizes() { hfst-summarize 2>&1 | grep -E '^# of (states|arcs):'; }
    hfst-txt2fst a.att | hfst-minimize > theirs.hfst
    for file in a.att plain.att; do
      nerode minimize -q $file | hfst-txt2fst > ours.hfst
      diff <(sizes < ours.hfst) <(sizes < theirs.hfst); hfst-compare -q ours.hfst theirs.hfst
    done
    nerode apply plain.att cats 'ice cream' 42)sh");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.out, "cats\tcat<n><pl>\t0\nice cream\tice<n>\t1.5\n42\t42<n>\t0\n");
}

}  // namespace
}  // namespace nerode::test
