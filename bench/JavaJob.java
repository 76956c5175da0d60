import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Timer;
import java.util.TimerTask;

/** What worker.cpp does, for a peer in Java. Its arguments are OPERATION FILE SECONDS, and java_tool.cpp writes the file. */
abstract class JavaJob {
  static final int OUT_OF_MEMORY = 3;
  static final int OUT_OF_TIME = 4;

  /** Builds the input from: whether it is deterministic, its symbols, its states, whether each accepts, and its arcs. */
  abstract void prepare(IntBuffer numbers);

  abstract void run(String operation);

  abstract int resultStates();

  static long peakBytes() throws Exception {
    for (final String line : Files.readAllLines(Path.of("/proc/self/status"))) {
      if (line.startsWith("VmHWM:")) return 1024 * Long.parseLong(line.replaceAll("\\D", ""));
    }
    return 0;
  }

  void measure(String[] arguments) throws Exception {
    final List<Double> runs = new ArrayList<>();
    final long first = System.nanoTime();
    try {
      // The first runs also compile the code, so a short one is repeated for some seconds.
      while (runs.isEmpty() || (runs.size() < 3 && runs.get(0) < 2.5) || System.nanoTime() - first < 3e9) {
        prepare(ByteBuffer.wrap(Files.readAllBytes(Path.of(arguments[1]))).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer());
        final Timer limit = new Timer(true);
        limit.schedule(new TimerTask() {
          @Override
          public void run() {
            Runtime.getRuntime().halt(OUT_OF_TIME);
          }
        }, 1000 * Long.parseLong(arguments[2]));
        final long start = System.nanoTime();
        run(arguments[0]);
        runs.add((System.nanoTime() - start) / 1e9);
        limit.cancel();
      }
    } catch (OutOfMemoryError error) {
      Runtime.getRuntime().halt(OUT_OF_MEMORY);
    }
    Collections.sort(runs);
    System.out.println(runs.get((runs.size() - 1) / 2) + " " + peakBytes() + " " + resultStates() + " 0 0");
  }
}
