#include <unistd.h>

#include <fstream>

#include "bench/tool.hpp"
#include "io/descriptor.hpp"
#include "nerode/error.hpp"

namespace nerode::bench {

void become_java(const Job& job, unsigned seconds, std::uint64_t bytes) {
  const PeerInput input(job.files[0]);
  if (input.has_epsilon) throw InputError(job.tool + " is not given ε-moves");
  const std::string path = job.files[0] + ".numbers";
  {
    std::vector<int> numbers{input.deterministic ? 1 : 0, input.symbols,
                             static_cast<int>(input.accepting.size())};
    numbers.insert(numbers.end(), input.accepting.begin(), input.accepting.end());
    for (const auto [source, label, target] : input.arcs)
      numbers.insert(numbers.end(), {source, label, target});
    std::ofstream(path, std::ios::binary)
        .write(reinterpret_cast<const char*>(numbers.data()),
               static_cast<std::streamsize>(numbers.size() * sizeof(int)));
  }
  // The arguments are the job's class, the folder of its source, the heap, and those of JavaJob. A quarter of
  // the memory is left for Java itself.
  constexpr const char* kCompileAndRun = R"sh(
    export CLASSPATH="$4.classes:/usr/share/java/automaton.jar:$CLASSPATH"
    javac -nowarn -Xlint:none -d "$4.classes" "$1/JavaJob.java" "$1/$0.java" >&2 &&
    exec java "-Xmx$2" -XX:+UseParallelGC "$0" "$3" "$4" "$5")sh";
  execlp("sh", "sh", "-c", kCompileAndRun, job.tool == "brics" ? "BricsJob" : "AutomataLibJob",
         NERODE_BENCH_SOURCES, std::to_string(bytes / 4 * 3).c_str(), job.operation.c_str(), path.c_str(),
         std::to_string(seconds).c_str(), nullptr);
  detail::throw_file_error("sh", "cannot run it");
}

}  // namespace nerode::bench
