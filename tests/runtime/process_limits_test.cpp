// The command under the limits that a batch system sets with ulimit.
#include <unistd.h>

#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"

namespace nerode::test {
namespace {

class ProcessLimits : public testing::Test {
 protected:
  void SetUp() override {
    if (kSanitized) GTEST_SKIP() << "a sanitizer needs terabytes of addresses";
    ASSERT_EQ(scratch_.run("nerode generate random --states 300k -o a.nrd && nerode minimize a.nrd -o b.nrd")
                  .status,
              0);
  }

  Scratch scratch_;
};

TEST_F(ProcessLimits, ThreadsLeaveTheAddressSpaceToTheWork) {
  const Outcome outcome =
      scratch_.run("ulimit -v 500000; nerode minimize a.nrd --threads 256 --to nrd | cmp - b.nrd");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

TEST_F(ProcessLimits, WhereNoThreadStartsTheResultAndTheLimitsAreTheSame) {
  if (!scratch_.can_trace()) GTEST_SKIP() << "strace does not work here";
  const std::string alone = "strace -qq -o calls -e trace=/^clone -e inject=/^clone:error=EAGAIN nerode ";
  EXPECT_EQ(scratch_.run(alone + "minimize a.nrd --threads 8 --max-memory 1G --to nrd | cmp - b.nrd").status,
            0);
  EXPECT_THAT(scratch_.read("calls"), HasSubstr("EAGAIN"));
  const Outcome idle = scratch_.run("mkfifo idle; " + alone + "info idle --timeout 0.01 --json");
  EXPECT_EQ(idle.status, 3);
  EXPECT_THAT(idle.out, HasSubstr("time ran out"));
}

TEST_F(ProcessLimits, AJobTakesTheThreadsThatItsUserHasLeft) {
  if (geteuid() != 0 || !scratch_.has_tool("setpriv"))
    GTEST_SKIP() << "this needs a user without other processes";
  const Outcome outcome = scratch_.run(R"sh(set -e; cp "$(command -v nerode)" .; chmod -R a+rX ..
    for most in 1 2 3 4 5 8 20; do
      prlimit --nproc=$most setpriv --reuid=54321 ./nerode minimize - --threads 64 --to nrd < a.nrd | cmp - b.nrd
    done)sh");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

TEST_F(ProcessLimits, MemoryThatTheSystemRefusesIsStatusThree) {
  // The limits begin a little above what the program needs to load.
  const Outcome outcome = scratch_.run(R"sh(least=20000
    until (ulimit -c 0 -v $least; nerode --version) &> loaded; do least=$((least + 2000)); done
    for more in $(seq 0 3000 30000) 400000; do
      (ulimit -v $((least + more)); nerode minimize a.nrd --threads 8 --max-memory 1G -o c.nrd); echo $?
    done | sort -u)sh");
  EXPECT_EQ(outcome.out, "0\n3\n") << outcome.err;
}

}  // namespace
}  // namespace nerode::test
