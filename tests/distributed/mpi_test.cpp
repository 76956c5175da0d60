// nerode-mpi, with ranks that talk through shared memory.
#include <fmt/core.h>

#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

class Mpi : public testing::Test {
 protected:
  void SetUp() override {
    if (!fs::exists(fs::path(NERODE_COMMAND).parent_path() / "nerode-mpi"))
      GTEST_SKIP() << "MPI was not found";
  }

  // `ranks N COMMAND...` starts them.
  Outcome run(const std::string& script) const {
    return scratch_.run(R"sh(
      export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_plm=isolated
      export OMPI_MCA_odls_base_sigkill_timeout=0 OMPI_MCA_mpi_yield_when_idle=1 ASAN_OPTIONS=detect_leaks=0
      ranks() { timeout 300 mpirun --allow-run-as-root --oversubscribe --bind-to none -q -n "$@"; }
      same() { n=$1; out=$2; shift 2; nerode "$@" -o one.$out && ranks $n nerode-mpi "$@" -o many.$out < /dev/null && cmp one.$out many.$out; }
    )sh" + script);
  }
  void expect_success(const std::string& script) const {
    const Outcome outcome = run("set -e; " + script);
    EXPECT_EQ(outcome.status, 0) << script << outcome.out << outcome.err;
  }

  Scratch scratch_;
};

TEST_F(Mpi, EveryPhaseAgreesWithTheOracle) {
  std::string paths;
  for (int ranks = 1; ranks <= 4; ++ranks) {
    const Outcome outcome = run(fmt::format("ranks {} nerode_ranks . {}", ranks, scaled(120)));
    EXPECT_EQ(outcome.status, 0) << ranks << outcome.err;
    paths += outcome.out;
  }
  if (kSanitized) return;
  for (const char* path : {"read in shards", "spread", "written in shards", "finished on the root", "stage 1",
                           "stage 3", "stage 4"})
    EXPECT_THAT(paths, HasSubstr(path));
}

TEST_F(Mpi, TheCasesGiveTheSameBytes) {
  expect_success(fmt::format(R"sh(turn=0
    for case in $(ls $cases/*.mata | head -{}); do
      turn=$((turn + 1))
      same $((turn % 4 + 1)) nrd minimize $case --strategy forward
      [ $((turn % 3)) != 0 ] || same 3 mata determinize $case
    done)sh",
                             scaled(15)));
}

TEST_F(Mpi, LargerJobsGiveTheSameBytes) {
  expect_success(fmt::format(R"sh(
    nerode generate redundant --states {0} --classes 5000 --symbols 3 -o redundant.nrd
    nerode generate fibonacci --states 10946 -o deep.nrd
    seq {0} | nerode convert - --from words -o trie.nrd
    same 3 nrd minimize redundant.nrd; same 2 att determinize redundant.nrd; same 2 nrd minimize deep.nrd
    same 4 nrd determinize trie.nrd; same 2 nrd.gz minimize trie.nrd --complete
    same 2 nrd minimize 're:[xy]{{0,40}}x[xy]{{0,40}}'; same 2 nrd minimize deep.nrd --algorithm hopcroft
    nerode generate nth-from-end --states 15 | ranks 2 nerode-mpi determinize - | nerode info - | grep -q 16,384)sh",
                             scaled(400'000)));
}

TEST_F(Mpi, CorpusFilesGiveTheSameBytes) {
  const char* corpus = std::getenv("NERODE_CORPUS");
  if (corpus == nullptr || *corpus == '\0' || kSanitized)
    GTEST_SKIP() << "this needs NERODE_CORPUS, and a fast build";
  int ranks = 0;
  for (const char* file : {"walnut/crep_2.ba", "walnut/thm5.ba", "walnut/paper_pseudo2.ba", "snort/dos.mata",
                           "snort/pop3.mata", "timbuk/Bakery-4P-BinEnc-BwBad.timbuk"})
    expect_success(fmt::format("same {} nrd minimize '{}/{}' --strategy forward --complete", ++ranks % 4 + 1,
                               corpus, file));
}

TEST_F(Mpi, RanksFinishUnderABudgetThatOneProcessCannotKeep) {
  if (kSanitized) GTEST_SKIP() << "this needs a fast build";
  expect_success(R"sh(
    nerode generate random --states 6M -o in.nrd
    if nerode minimize in.nrd --max-memory 100M --json; then exit 1; fi
    ranks 4 nerode-mpi minimize in.nrd --max-memory 100M -o out.nrd
    nerode minimize in.nrd --to nrd | cmp - out.nrd)sh");
}

TEST_F(Mpi, AKilledJobResumesToTheSameBytes) {
  expect_success(fmt::format(R"sh(
    nerode generate nth-from-end --states {} -o in.mata
    job='nerode-mpi minimize in.mata --strategy forward -o out.nrd --checkpoint saved'
    ranks 3 bash -c "echo \$\$ > pid.\$OMPI_COMM_WORLD_RANK; exec $job --checkpoint-every 0.02" 2> killed &
    until [ -e saved/manifest ]; do kill -0 $!; sleep 0.005; done
    kill -KILL $(cat pid.1)
    if wait $! || [ -e out.nrd ]; then exit 1; fi
    if ranks 2 $job 2> refused; then exit 1; fi
    grep -q 'number of ranks' refused
    ranks 3 $job --json | grep -q '"resumed":true'
    nerode minimize in.mata --to nrd | cmp - out.nrd
    [ -z "$(ls saved)" ])sh",
                             kSanitized ? 18 : 21));
}

TEST_F(Mpi, AFailureEndsAllRanksWithOneMessage) {
  ASSERT_EQ(run("nerode generate random --states 100k -o in.nrd; cp in.nrd bad.nrd; printf x | dd of=bad.nrd "
                "bs=1 seek=9000 conv=notrunc")
                .status,
            0);
  scratch_.write("out.nrd", "old");
  for (const auto& [command, status, cause] : std::vector<std::tuple<std::string, int, std::string>>{
           {"nerode-mpi determinize 're:[ab]*a[ab]{40}' --max-memory 20M", 3, "memory budget"},
           {"nerode-mpi determinize 're:[ab]*a[ab]{40}' --timeout 0.3", 3, "time ran out"},
           {"nerode-mpi minimize bad.nrd", 2, "damaged"},
           {"nerode-mpi minimize absent.ba", 2, "cannot open"},
           {"nerode-mpi minimise in.nrd", 2, "did you mean"}}) {
    const Outcome outcome = run("ranks 3 " + command + " -o out.nrd");
    EXPECT_EQ(outcome.status, status) << command;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
  }
  EXPECT_EQ(scratch_.read("out.nrd"), "old");
  EXPECT_THAT(scratch_.names(), testing::ElementsAre("bad.nrd", "in.nrd", "out.nrd"));
}

}  // namespace
}  // namespace nerode::test
