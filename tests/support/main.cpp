#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>

int main(int argc, char** argv) {
  // A test that asks for 8 or 16 threads gets them, however few cores there are.
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 16);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
