"""Times `auto` on each hard NFA of a corpus against the best route that can be named, and the published time."""

import argparse
import csv
import json
import subprocess
from pathlib import Path
from typing import Any

from results import geometric_mean
from tables import duration, rounded, table

ROUTES = ("forward", "reverse", "simulation", "reverse+simulation", "guess", "guess+simulation", "reverse+guess",
          "reverse+guess+simulation", "on-the-fly", "on-the-fly+simulation", "reverse+on-the-fly",
          "reverse+on-the-fly+simulation", "tails", "parts")
# Below this, setting the routes up takes most of the time.
LONG_JOB = 0.1


def minimize(nerode: Path, path: Path, *options: str) -> Any:
    command = [str(nerode), "minimize", str(path), "--complete", "--json", *options]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


def best_route(nerode: Path, path: Path, winner: str, limit: float) -> tuple[float, str]:
    """The winner under `auto` runs first, and each other route for as long as the best has taken."""
    best = (limit, "–")
    for route in sorted(ROUTES, key=lambda name: name != winner):
        report = minimize(nerode, path, "--strategy", route, "--timeout", str(best[0] + 0.05))
        if "error" not in report:
            best = min(best, (report["seconds"]["compute"], route))
    return best


def measure(nerode: Path, path: Path, expected: dict[str, str]) -> tuple[list[str], float, float]:
    """Its row, the time of `auto`, and that of the best route."""
    report = minimize(nerode, path)
    if report.get("states") != int(expected["minimal_complete"]):
        raise SystemExit(f"{path}: {report}")
    seconds = report["seconds"]["compute"]
    best, route = best_route(nerode, path, report["strategy"], 2 * seconds)
    if route == "forward" and seconds > 1.5 * best + 0.005:
        print(f"On {path.name}, `auto` takes {duration(seconds)} where `forward` takes {duration(best)}.\n")
    published = float(expected.get("published_best_seconds") or expected["published_seconds"])
    return [path.name.split(".")[0], f"{report['states']:,}", duration(seconds), f"{report['peak_bytes'] / 2**20:,.0f}",
            duration(published), route, duration(best), rounded(seconds / best, "×", 2)], seconds, best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("nerode", type=Path, help="the command")
    parser.add_argument("folders", type=Path, nargs="+", help="each with automata and expected.tsv")
    arguments = parser.parse_args()
    jobs = [measure(arguments.nerode, folder / expected["file"], expected) for folder in arguments.folders
            for expected in csv.DictReader((folder / "expected.tsv").read_text(encoding="utf-8").splitlines(),
                                           delimiter="\t")]
    long_jobs = [job for job in jobs if job[1] > LONG_JOB]
    print(table(["Input", "Result", "`auto`", "MB", "Published", "Our best route", "Its time", "`auto` ÷ that"],
                [row for row, _, _ in long_jobs]))
    ratios = [seconds / best for _, seconds, best in long_jobs]
    if ratios:
        print(f"On these {len(ratios)}, `auto` takes **{rounded(geometric_mean(ratios), '×', 2)}** the time of the "
              f"best route by geometric mean, and at most {rounded(max(ratios), '×', 2)}.")
    short_jobs = [job for job in jobs if job[1] <= LONG_JOB]
    if short_jobs:
        print(f"The other {len(short_jobs)} take at most {duration(max(seconds for _, seconds, _ in short_jobs))} "
              f"each, and up to {rounded(max(seconds / best for _, seconds, best in short_jobs), '×', 2)} the best.")


if __name__ == "__main__":
    main()
