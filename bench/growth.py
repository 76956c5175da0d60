"""Times each command and Python method on several shapes, at one size and at ten times that. Prints Markdown."""

import argparse
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import nerode
from nerode import Nfa
from tables import duration, rounded, table

SHAPES = ("counter", "sentences", "thompson", "factors", "near-dfa", "tandem")
LIMIT = 5
MOST_GROWTH = 15
# A job that is quicker than this at the larger size is mostly its start.
LEAST_SECONDS = 0.02
RUNS = 2

# In a command, A stands for the input, B for the same with its states shuffled, and M for its minimal DFA.
COMMANDS = ("minimize A", "determinize A", "reduce A --by strong", "reduce A --by branching", "convert A --to mata",
            "convert A --to json", "info A", "union A B", "intersect A B", "difference A B", "xor A B", "concat A B",
            "complement A", "star A", "plus A", "power A 2", "reverse A", "remove-epsilon A", "regex A", "empty A",
            "universal A", "finite A", "equal A B", "included A B", "disjoint A B", "verify A M", "count A",
            "count A --length 50", "words A -n 100", "sample A --length 50")
METHODS: dict[str, Callable[[Nfa, Nfa], object]] = {
    "minimize": lambda a, _: a.minimize(timeout=LIMIT),
    "trim": lambda a, _: a.trim(),
    "retag": lambda a, _: a.retag(1),
    "to_moves": lambda a, _: a.to_moves(),
    "to_bytes": lambda a, _: a.to_bytes(),
    "to_string": lambda a, _: a.to_string(),
    "hash": lambda a, _: hash(a),
    "intersection": lambda a, b: a.intersection(b, timeout=LIMIT),
    "equivalent": lambda a, b: a.equivalent(b, timeout=LIMIT),
    "issubset": lambda a, b: a.issubset(b, timeout=LIMIT),
    "in": lambda a, _: (a.find_accepted() or "") in a,
    "first word": lambda a, _: next(iter(a), None),
}


def best_seconds(job: Callable[[], object]) -> float:
    """A refusal counts as an answer, since it too must be quick."""
    best = float("inf")
    for _ in range(RUNS):
        start = time.perf_counter()
        try:
            job()
        except nerode.BudgetError:
            pass
        best = min(best, time.perf_counter() - start)
        if best > 1:
            break
    return best


def run(command: list[str | Path], folder: Path) -> None:
    with (folder / "printed").open("wb") as printed:
        status = subprocess.run(command, stdout=printed, stderr=printed, check=False).returncode
    if status not in (0, 1, 3):
        raise SystemExit(f"{command}: {(folder / 'printed').read_text(encoding='utf-8')}")


def timings(program: Path, shape: str, states: int, folder: Path) -> Iterator[tuple[str, float]]:
    one, other = (nerode.generate(shape, states=states, shuffled=shuffled) for shuffled in (False, True))
    files = {name: folder / f"{name}.nrd" for name in "ABM"}
    for automaton, path in zip((one, other, one.minimize()), files.values()):
        automaton.write(path)
    for command in COMMANDS:
        words = [program, *(files.get(word, word) for word in command.split()), "--timeout", str(LIMIT)]
        yield f"`nerode {command}`", best_seconds(partial(run, words, folder))
    for name, method in METHODS.items():
        yield f"Python's `{name}`", best_seconds(partial(method, one, other))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("nerode", type=Path, help="the command")
    parser.add_argument("--states", type=int, default=20_000, help="the smaller size")
    parser.add_argument("--shapes", nargs="+", default=SHAPES, help="families of `nerode generate`")
    arguments = parser.parse_args()
    jobs = []
    with tempfile.TemporaryDirectory() as name:
        for shape in arguments.shapes:
            small, large = (dict(timings(arguments.nerode, shape, states, Path(name)))
                            for states in (arguments.states, 10 * arguments.states))
            jobs += [(large[job] / small[job], job, shape, small[job], large[job]) for job in small]
    steep = [job for job in sorted(jobs, reverse=True) if job[4] > (LEAST_SECONDS if job[0] > MOST_GROWTH else LIMIT)]
    print(f"{len(steep)} of {len(jobs)} jobs grow over {MOST_GROWTH} times, or reach the limit of {LIMIT} s.\n")
    print(table(["Job", "Shape", "Time", "At ten times the size", "Growth"],
                [[job, shape, duration(small), duration(large), rounded(growth, "×", 2)]
                 for growth, job, shape, small, large in steep]))


if __name__ == "__main__":
    main()
