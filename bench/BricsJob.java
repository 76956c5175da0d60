import dk.brics.automaton.Automaton;
import dk.brics.automaton.State;
import dk.brics.automaton.Transition;
import java.nio.IntBuffer;

/** Minimizes or determinizes by dk.brics.automaton. */
public class BricsJob extends JavaJob {
  private Automaton automaton;

  @Override
  void prepare(IntBuffer numbers) {
    automaton = new Automaton();
    automaton.setDeterministic(numbers.get() != 0);
    numbers.get();  // the symbols
    final State[] states = new State[numbers.get()];
    for (int at = 0; at < states.length; ++at) {
      states[at] = new State();
      states[at].setAccept(numbers.get() != 0);
    }
    while (numbers.hasRemaining()) {
      states[numbers.get()].addTransition(new Transition((char) numbers.get(), states[numbers.get()]));
    }
    automaton.setInitialState(states[0]);
  }

  @Override
  void run(String operation) {
    if (operation.equals("minimize")) {
      automaton.minimize();
    } else {
      automaton.determinize();
    }
  }

  @Override
  int resultStates() {
    return automaton.getNumberOfStates();
  }

  public static void main(String[] arguments) throws Exception {
    new BricsJob().measure(arguments);
  }
}
