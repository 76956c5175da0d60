// nerode-mpi, with ranks that talk through shared memory.
#include <fmt/core.h>

#include "runtime/container.hpp"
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

  // `ranks N COMMAND...` starts them. Its standard error is the ranks' alone: mpirun's event loop adds
  // warnings of its own, now and then, when it tears down a job that failed.
  Outcome run(const std::string& script) const {
    return scratch_.run(R"sh(
      export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_plm=isolated
      export OMPI_MCA_odls_base_sigkill_timeout=0 OMPI_MCA_mpi_yield_when_idle=1 ASAN_OPTIONS=detect_leaks=0
      ranks() (
        said=$(mktemp -d); trap 'cat $said/ranks >&2 || cat $said/launcher >&2; rm -r $said' EXIT
        count=$1; shift
        timeout 300 mpirun --allow-run-as-root --oversubscribe --bind-to none -q -n $count \
          sh -c 'exec "$@" 2>> "$0"' $said/ranks "$@" 2> $said/launcher
      )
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
  for (const char* path :
       {"read in shards", "spread", "written in shards", "finished on the root", "stage 1", "stage 3",
        "stage 4", "system from stage 3", "system in shards", "system dealt out"})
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

TEST_F(Mpi, SystemsReduceToTheSameBytes) {
  expect_success(fmt::format(R"sh(cp $cases/../examples/protocol.aut .
    nerode generate random-nfa --states {0} --density 0.7 --accepting 1 -o random.nrd
    nerode generate redundant --states {0} --classes 500 -o dense.nrd
    nerode generate fan --states 3000 -o deep.aut
    nerode star protocol.aut -o both.nrd
    same 3 aut reduce random.nrd; same 2 nrd reduce dense.nrd; same 2 aut reduce deep.aut; same 2 nrd reduce both.nrd
    same 2 aut reduce protocol.aut --by branching
    printf 'des (0,3,3)\n(0,"b|a",1)\n(0,"a|b",2)\n(0,"G !x|y",2)\n' > labels.aut
    sed s/tau/i/ protocol.aut | nerode convert - -o cadp.nrd
    same 2 aut reduce cadp.nrd; same 2 nrd minimize cadp.nrd; same 2 att reduce cadp.nrd
    same 2 aut reduce labels.aut; same 2 aut reduce labels.aut --tau G,a; same 2 aut minimize labels.aut
    nerode reduce protocol.aut --tau send,take,give --map one.map -o one.aut
    ranks 4 nerode-mpi reduce protocol.aut --tau send,take,give --map many.map -o many.aut < /dev/null
    cmp one.aut many.aut; cmp one.map many.map
    nerode reduce random.nrd --json | grep -o '^.*"input_transitions":[0-9]*' > sizes
    ranks 2 nerode-mpi reduce random.nrd --json < /dev/null | grep -qFf sizes)sh",
                             scaled(200'000)));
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
  for (const char* file : {"vasy_18_73", "treiberStack_impl"})
    expect_success(fmt::format("same 3 aut reduce '{}/systems/{}.aut.gz'", corpus, file));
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
    mkfifo out.nrd  # which no one reads, so the job cannot end before it is killed
    ranks 3 bash -c "echo \$\$ > pid.\$OMPI_COMM_WORLD_RANK; exec $job --checkpoint-every 0.02" 2> killed &
    until [ -e saved/manifest ]; do kill -0 $!; sleep 0.005; done
    kill -KILL $(cat pid.1)
    if wait $!; then exit 1; fi
    rm out.nrd
    if ranks 2 $job 2> refused; then exit 1; fi
    grep -q 'number of ranks' refused
    ranks 3 $job --json | grep -q '"resumed":true'
    nerode minimize in.mata --to nrd | cmp - out.nrd
    [ -z "$(ls saved)" ])sh",
                             kSanitized ? 18 : 21));
}

// Release 0.1.0 wrote one in each stage of this job.
TEST_F(Mpi, CheckpointsOfVersionOneResume) {
  expect_success(R"sh(stored=$cases/../../tests/distributed/stored
    nerode minimize $stored/job-v1.mata -o one.nrd
    for stage in exploring explored refining refined; do
      cp -r $stored/$stage-v1 $stage
      ranks 2 nerode-mpi minimize $stored/job-v1.mata --strategy forward -o $stage.nrd --checkpoint $stage --json > report
      grep -q '"resumed":true' report
      cmp one.nrd $stage.nrd
    done)sh");
}

// One process orders this NFA's states by their columns, and overlays them. The saved subsets know of
// neither.
TEST_F(Mpi, ACheckpointOfVersionOneResumesOnAWideNfa) {
  expect_success(R"sh(cp -r $cases/../../tests/distributed/stored/wide-v1 saved
    awk 'BEGIN {
      print "@NFA-explicit\n%Initial q0 q1\n%Final q7 q333"
      for (q = 0; q < 600; ++q) for (s = 0; s < 12; ++s) print "q" q, s, "q" ((q * 7 + int(q / 50) * s) % 50 * 12 + s)
    }' > wide.mata
    ranks 2 nerode-mpi determinize wide.mata -o many.nrd --checkpoint saved --json | grep -q '"resumed":true'
    nerode determinize wide.mata --to nrd | cmp - many.nrd)sh");
}

// These name their job by a hash of the pattern's NFA, and do not hold that NFA. Release 0.1.0 wrote the
// first, with Thompson's construction. A later release wrote the second, among its subsets.
TEST_F(Mpi, CheckpointsOfVersionOneResumeOnAPattern) {
  expect_success(R"sh(stored=$cases/../../tests/distributed/stored
    for name in pattern-v1 later-pattern-v1; do
      cp -r $stored/$name $name
      job="minimize --syntax extended --strategy forward --checkpoint $name -o many.nrd --json"
      if ranks 2 nerode-mpi $job 're:a*a' 2> refused; then exit 1; fi
      ranks 2 nerode-mpi $job $stored/$name.re | grep -q '"resumed":true'
      nerode minimize --syntax extended $stored/$name.re --to nrd | cmp - many.nrd
    done)sh");
}

// This release makes another NFA of in.mata than the checkpoint holds, as a later one might of any input. To
// make it so, the job was run on a file with other numbers for its states, and its manifest was then given
// the source of the job below.
TEST_F(Mpi, ACheckpointOfVersionTwoResumesOnTheNfaThatItHolds) {
  expect_success(R"sh(stored=$cases/../../tests/distributed/stored
    cp -r $stored/held-v2 saved
    job='nerode-mpi minimize in.mata --strategy forward --checkpoint saved -o many.nrd --json'
    refused() { if ranks 2 "$@" 2> refused; then exit 1; fi; grep -q 'another input' refused; }
    sed '$d' $stored/job-v1.mata > in.mata
    refused $job
    cp $stored/job-v1.mata in.mata
    refused $job --untagged
    refused nerode-mpi determinize in.mata --checkpoint saved -o many.nrd
    diff -r $stored/held-v2 saved
    ranks 2 $job | grep -q '"resumed":true'
    nerode minimize in.mata --to nrd | cmp - many.nrd
    [ -z "$(ls saved)" ])sh");
}

TEST_F(Mpi, ACheckpointHoldsItsNfa) {
  expect_success(R"sh(job='nerode-mpi determinize re:[ab]*a[ab]{40} --checkpoint saved -o out.nrd'
    set -f
    if ranks 2 $job --checkpoint-every 0 --max-memory 40M 2> stopped; then exit 1; fi
    grep -q '^source ' saved/manifest
    nerode convert 're:[ab]*a[ab]{40}' --to nrd | cmp - saved/checkpoint-input.nrd
    sed -i '1s/2/3/' saved/manifest
    if ranks 2 $job --max-memory 40M 2> refused; then exit 1; fi
    grep -q 'later release' refused)sh");
}

TEST_F(Mpi, TheResultIsOnTheDiskBeforeTheCheckpointGoes) {
  if (!scratch_.can_trace()) GTEST_SKIP() << "strace does not work here";
  for (const std::string result : {"out.nrd", "out.mata"}) {
    const Outcome outcome = run("result=" + result + R"sh(
      mkdir -p results
      ranks 1 strace -qq -y -o calls -e 'trace=/sync$|^rename|^unlink' nerode-mpi minimize $cases/eight-states.mata \
        -o results/$result --checkpoint saved --checkpoint-every 0
      sed -nE 's/^fsync.*saved>.*/folder/p; s/^fsync.*saved\/.*/sync/p; s/^rename.*saved\/.*/rename/p
               s/^fsync.*results>.*/FOLDER/p; s/^fsync.*results\/.*/SYNC/p; s/^rename.*results\/.*/RENAME/p
               s/^unlink.*manifest.*/remove/p' calls | xargs)sh");
    EXPECT_THAT(outcome.out,
                testing::MatchesRegex("(sync rename folder )+SYNC RENAME FOLDER remove folder\n"))
        << result << outcome.err;
  }
}

// Open MPI locks like this by itself on NFS.
TEST_F(Mpi, RanksWriteUnderMpisLocksAndNeverReadTheResultBack) {
  if (!scratch_.can_trace()) GTEST_SKIP() << "strace does not work here";
  const Outcome outcome = run(R"sh(
    nerode generate random --states 200k --symbols 3 -o in.nrd
    OMPI_MCA_io=ompio OMPI_MCA_fs_ufs_lock_algorithm=2 ranks 2 strace -qq -y -ff -o calls -s 0 -e 'trace=/read|write|fcntl' \
      nerode-mpi determinize in.nrd -o out.nrd
    cat calls.* | sed -nE '/\.part>/ { s/.*F_WRLCK.*/lock/p; s/.*F_UNLCK.*/unlock/p; s/^p?(read|write).*/\1/p }' | xargs)sh");
  EXPECT_THAT(outcome.out, testing::MatchesRegex("(lock write unlock )+lock write unlock\n")) << outcome.err;
}

TEST_F(Mpi, AnyPathMayTakeTheResult) {
  expect_success(R"sh(long=a:b/$(printf '%0200d/%0200d' 0 0)
    mkdir -p $long
    nerode minimize $cases/eight-states.mata -o one.nrd
    touch $long/out.nrd
    chmod 600 $long/out.nrd
    [ $(id -u) != 0 ] || chown 123:456 $long/out.nrd
    before=$(stat -c '%u:%g %a' $long/out.nrd)
    ranks 2 nerode-mpi minimize $cases/eight-states.mata -o $long/out.nrd
    cmp one.nrd $long/out.nrd
    [ "$(stat -c '%u:%g %a' $long/out.nrd)" = "$before" ]
    [ "$(ls -A $long)" = out.nrd ])sh");
}

TEST_F(Mpi, ABoundRankSaysWhatToPass) {
  if (std::stoi(run("nproc").out) < 2 || detail::cpu_quota() == 1U) GTEST_SKIP() << "this needs two cores";
  const std::string job = "nerode-mpi minimize $cases/eight-states.mata -o out.nrd";
  EXPECT_THAT(run("ranks 1 taskset -c $(taskset -pc $$ | grep -oE '[0-9]+$') " + job).err,
              AllOf(HasSubstr("bound to 1 core"), HasSubstr("--bind-to none")));
  EXPECT_EQ(run("ranks 1 " + job).err, "");
}

// Symbols' names are not charged to the budget, so only the watchdog can see these.
TEST_F(Mpi, ResultsKeepTheirLabelsAndASilentI) {
  const Outcome outcome = run(R"sh(set -e
    printf '<eps> 0\nyes 1\nno 2\n' > syms; printf '0 1 yes\n0 2 no\n1\n2\n' > a.txt
    nerode convert a.txt --symbols-from syms -o a.fst
    printf 'des (0,2,3)\n(0,i,1)\n(1,a,2)\n' > a.aut
    for job in 'a.fst fst' 'a.fst nrd' 'a.aut nrd'; do
      set -- $job
      ranks 2 nerode-mpi minimize $1 -o out.$2
      nerode minimize $1 --to $2 | cmp - out.$2
    done)sh");
  EXPECT_EQ(outcome.status, 0) << outcome.out << outcome.err;
}

TEST_F(Mpi, TheWholeProcessKeepsToItsBudget) {
  if (kSanitized) GTEST_SKIP() << "the sanitizer's memory would count";
  // The library stops this itself, so its peak does not depend on when the watchdog looks.
  EXPECT_EQ(run("ranks 2 bash -c '/usr/bin/time -o peak.$OMPI_COMM_WORLD_RANK -qf %M nerode-mpi determinize "
                "\"re:[ab]*a[ab]{40}\" -o out.nrd --max-memory 120M; [[ $? == 3 ]]'")
                .status,
            0);
  EXPECT_LE(std::stoi(scratch_.read("peak.0")), (132 + 32 + 24) << 10);
  // These names are not charged to the budget. The ranks hold them while they wait for a reader that never
  // comes, so the watchdog sees them whenever it looks.
  const Outcome watched =
      run("seq -f 'x%045.0f,p->p' 800000 > symbols.ba; mkfifo unread;"
          "ranks 2 nerode-mpi minimize symbols.ba -o unread --to nrd --max-memory 100M");
  EXPECT_EQ(watched.status, 3);
  EXPECT_THAT(watched.err, HasSubstr("memory budget of 100 MB ran out; raise"));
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
