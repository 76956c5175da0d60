#include "bench/child.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <sstream>

#include "io/descriptor.hpp"

namespace nerode::bench {

Measurement measure_in_child(const Job& job, Limits limits) {
  std::vector<std::string> words = {
      std::filesystem::read_symlink("/proc/self/exe").replace_filename("nerode_bench_worker"),
      job.tool,
      job.operation,
      std::to_string(job.threads),
      std::to_string(limits.seconds),
      std::to_string(limits.bytes)};
  words.insert(words.end(), job.files.begin(), job.files.end());
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);

  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) detail::throw_file_error(words[0], "cannot make a pipe");
  const detail::Descriptor from_child(ends[0]);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  pid_t child = 0;
  const int error = posix_spawn(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  errno = error;
  if (error != 0) detail::throw_file_error(words[0], "cannot run it");

  std::stringstream printed;
  std::array<char, 256> block{};
  for (ssize_t count = 0; (count = ::read(from_child.get(), block.data(), block.size())) > 0;)
    printed.write(block.data(), count);
  int status = 0;
  waitpid(child, &status, 0);

  if ((WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) || (WIFEXITED(status) && WEXITSTATUS(status) == 4))
    return {"over " + std::to_string(limits.seconds) + " s"};
  if (WIFEXITED(status) && WEXITSTATUS(status) == 3) return {"out of memory"};
  Measurement result;
  if (status != 0 || !(printed >> result.seconds >> result.peak_bytes >> result.states >> result.work >>
                       result.serial_share))
    return {"crashed"};
  return result;
}

}  // namespace nerode::bench
