// The base of the tests that run other tools beside the command.
#pragma once

#include <gtest/gtest.h>

#include "tests/support/files.hpp"

namespace nerode::test {

class ToolTest : public testing::Test {
 protected:
  // Every command of the script must succeed.
  std::string output_of(const std::string& script) const {
    const Outcome outcome = scratch_.run("set -e -o pipefail; export LC_ALL=C.UTF-8; " + script);
    EXPECT_EQ(outcome.status, 0) << script << outcome.err;
    return outcome.out;
  }

  Scratch scratch_;
};

}  // namespace nerode::test
