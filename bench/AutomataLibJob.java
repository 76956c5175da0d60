import java.nio.IntBuffer;
import java.util.stream.IntStream;
import net.automatalib.alphabet.impl.Alphabets;
import net.automatalib.automaton.fsa.impl.CompactDFA;
import net.automatalib.util.partitionrefinement.AutomatonInitialPartitioning;
import net.automatalib.util.partitionrefinement.Block;
import net.automatalib.util.partitionrefinement.Hopcroft;
import net.automatalib.util.partitionrefinement.HopcroftInitializers;

/** Finds the classes of a DFA by AutomataLib's Hopcroft. It is not asked for the quotient, which Nerode is timed for. */
public class AutomataLibJob extends JavaJob {
  private CompactDFA<Integer> dfa;
  private boolean complete;
  private Hopcroft classes;

  @Override
  void prepare(IntBuffer numbers) {
    classes = null;
    if (dfa != null) return;  // a run leaves it as it is
    if (numbers.get() == 0) throw new IllegalArgumentException("this job takes a DFA");
    final int symbols = numbers.get();
    final int states = numbers.get();
    dfa = new CompactDFA<>(Alphabets.integers(1, symbols), states);
    for (int state = 0; state < states; ++state) dfa.addIntState(numbers.get() != 0);
    complete = numbers.remaining() / 3 == (long) states * symbols;
    while (numbers.hasRemaining()) dfa.setTransition(numbers.get(), numbers.get() - 1, numbers.get());
    dfa.setInitialState(0);
  }

  @Override
  void run(String operation) {
    final AutomatonInitialPartitioning start = AutomatonInitialPartitioning.BY_STATE_PROPERTY;
    classes = complete ? HopcroftInitializers.initializeComplete(dfa, start, false)
                       : HopcroftInitializers.initializePartial(dfa, start, Boolean.FALSE, false);
    classes.computeCoarsestStablePartition();
  }

  /** The blocks but that of the dead states, which is the one that rejects and never leaves itself. */
  @Override
  int resultStates() {
    int live = 0;
    for (final Block block : classes.blockList()) {
      final int state = classes.getRepresentative(block);
      final boolean dead = state >= dfa.size() || !dfa.isAccepting(state) && IntStream.range(0, dfa.numInputs())
          .map(symbol -> dfa.getSuccessor(state, symbol))
          .allMatch(target -> target < 0 || classes.getBlockForState(target) == block);
      if (!dead) ++live;
    }
    return live;
  }

  public static void main(String[] arguments) throws Exception {
    new AutomataLibJob().measure(arguments);
  }
}
