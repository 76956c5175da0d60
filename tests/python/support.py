"""What the tests share: their files, and slow answers that owe nothing to Nerode."""

import itertools
import subprocess
import sys
import textwrap
from pathlib import Path

import nerode

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "datasets/examples"
CASES = ROOT / "datasets/cases"


def all_words(letters, longest):
    return ["".join(word) for length in range(longest + 1) for word in itertools.product(letters, repeat=length)]


def random_pattern(random, depth=3):
    if depth == 0 or random.random() < 0.15:
        return random.choice(["a", "b", "[ab]", ""])
    left, right = random_pattern(random, depth - 1), random_pattern(random, depth - 1)
    return random.choice([f"{left}{right}", f"{left}{right}", f"(?:{left}|{right})", f"(?:{left})*", f"(?:{left})?"])


def moore_classes(table, accepting):
    """Of a table of lists, with one more state at the end for where the missing moves go."""
    rows = [*table, [-1] * len(table[0])]
    classes = [*map(bool, accepting), False]
    for _ in rows:
        numbers = {}
        classes = [numbers.setdefault((own, *(classes[target] for target in row)), len(numbers))
                   for own, row in zip(classes, rows)]
    return classes


def endless():
    """Subset construction would find 2⁵⁹ states in it."""
    return nerode.generate("nth-from-end", 60)


def run_python(source, *arguments):
    """In a process of its own, so that a crash or a signal is only its."""
    command = [sys.executable, "-B", "-X", "faulthandler", "-c", textwrap.dedent(source), *map(str, arguments)]
    return subprocess.run(command, cwd=Path(__file__).parent, capture_output=True, text=True, timeout=300)
