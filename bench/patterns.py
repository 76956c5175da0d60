"""Times the way from a pattern's text to its minimal DFA against foma and brics. Prints a Markdown table."""

import argparse
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from pattern_families import FAMILIES, Family
from results import geometric_mean
from tables import duration, rounded, table

BRICS = "/usr/share/java/automaton.jar"
PEERS = ("foma", "brics")
# For how long each repeats a job. Java needs longer, to compile itself.
SECONDS = {"nerode": 0.2, "foma": 0.2, "brics": 1.0}


@dataclass(frozen=True)
class Timing:
    seconds: float
    states: int


def for_foma(pattern: str) -> str:
    def symbol(character: str) -> str:
        return f'"{character}"'

    def translated(match: re.Match[str]) -> str:
        token = match[0]
        if token[0] == "[":
            ranges = re.findall(r"\\?(.)(?:-(.))?", token[1:-1].removeprefix("^"))
            members = (chr(code) for low, high in ranges for code in range(ord(low), ord(high or low) + 1))
            return ("\\[" if token[1] == "^" else "[") + "|".join(map(symbol, members)) + "]"
        if token[0] == "{":
            least, comma, most = token[1:-1].partition(",")
            return f"^{{{least},{most}}}" if most else f"^>{int(least) - 1}" if comma else f"^{least}"
        if token[0].isalnum():
            return f"{{{token}}}"
        operators = {"(": "[", ")": "]", ".": "?", "?": "^<2", **{sign: sign for sign in "|&~*+"}}
        return operators.get(token) or symbol(token[-1])

    # A run of letters is one string, less the last if a repeat follows.
    tokens = re.finditer(r"\[(?:\\.|[^]])+]|\{[\d,]+}|\\.|[^\W_]+(?![*+?{])|.", pattern)
    return " ".join(map(translated, tokens))


def timed(tool: str, pattern: str, worker: Path, folder: Path, limit: float) -> Timing | None:
    path = folder / "pattern"
    path.write_text({"nerode": "(?s)" + pattern, "foma": for_foma(pattern), "brics": pattern}[tool], encoding="utf-8")
    program = ["java", "-cp", f"{BRICS}:{folder}", "Brics"] if tool == "brics" else [str(worker), tool]
    try:
        output = subprocess.run([*program, str(path), str(SECONDS[tool])], capture_output=True, text=True,
                                timeout=limit + SECONDS[tool], check=False).stdout.split()
    except subprocess.TimeoutExpired:
        return None
    return Timing(float(output[0]), int(output[1])) if len(output) == 2 else None


def measure(family: Family, worker: Path, folder: Path, limit: float) -> tuple[list[str], list[float]]:
    """Its row, and its speed-ups. A peer that fails at one size is not run on the next."""
    peers = list(PEERS)
    cells = []
    speedups = []
    for size in family.sizes:
        own = timed("nerode", (family.own or family.pattern)(size), worker, folder, 10 * limit)
        if own is None:
            raise SystemExit(f"Nerode fails on {family.name} at {size}")
        pattern = family.pattern(size)
        others = {peer: timing for peer in peers if (timing := timed(peer, pattern, worker, folder, limit))}
        peers = list(others)
        if any(timing.states != own.states for timing in others.values()):
            raise SystemExit(f"the tools disagree on {family.name} at {size}: {own}, {others}")
        cells.append(f"{size:,}: {duration(own.seconds)}")
        if others:
            best = min(others, key=lambda peer: others[peer].seconds)
            speedups.append(others[best].seconds / own.seconds)
            cells[-1] += f", {rounded(speedups[-1], '×', 2)} {best}"
    return [f"`{family.name}`" if "{" in family.name or "*" in family.name else family.name, *cells,
            f"{own.states:,}" if own else ""], speedups


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("worker", type=Path, help="nerode_bench_pattern")
    parser.add_argument("--filter", default=".", help="a regular expression for the families' names")
    parser.add_argument("--limit", type=float, default=5, help="a peer's seconds for one job")
    arguments = parser.parse_args()
    families = [family for family in FAMILIES if re.search(arguments.filter, family.name)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["javac", "-cp", BRICS, "-d", folder, Path(__file__).with_name("Brics.java")], check=True)
        measured = [measure(family, arguments.worker.resolve(), folder, arguments.limit) for family in families]
    print(table(["Family", "Small", "Usual", "Large", "Its states"], [row for row, _ in measured]))
    speedups = [speedup for _, own in measured for speedup in own]
    if speedups:
        print(f"A peer finished {len(speedups)} of the {3 * len(families)} jobs. On those the speed-up has a geometric "
              f"mean of **{rounded(geometric_mean(speedups), '×')}** and is at least {rounded(min(speedups), '×')}.")


if __name__ == "__main__":
    main()
