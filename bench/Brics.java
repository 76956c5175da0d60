import dk.brics.automaton.Automaton;
import dk.brics.automaton.RegExp;
import java.nio.file.Files;
import java.nio.file.Path;

/** Brics FILE SECONDS: what pattern.cpp does, by dk.brics.automaton. */
public class Brics {
  public static void main(String[] arguments) throws Exception {
    final String text = Files.readString(Path.of(arguments[0]));
    final double enough = Double.parseDouble(arguments[1]) * 1e9;
    // Its parser recurses for each symbol of the pattern.
    final Thread deep = new Thread(null, () -> {
      long least = Long.MAX_VALUE;
      int states;
      final long first = System.nanoTime();
      do {
        final long start = System.nanoTime();
        final Automaton dfa = new RegExp(text).toAutomaton();
        dfa.minimize();
        least = Math.min(least, System.nanoTime() - start);
        states = dfa.getNumberOfStates();
      } while (System.nanoTime() - first < enough);
      System.out.println(least / 1e9 + " " + states);
    }, "deep", 1L << 30);
    deep.start();
    deep.join();
  }
}
