"""Times `auto` on each Walnut NFA against the best route that can be named, and against the published time."""

import argparse
import csv
import json
import subprocess
from pathlib import Path
from typing import Any

from tables import duration, rounded, table

ROUTES = ("forward", "reverse", "simulation", "reverse+simulation", "guess", "guess+simulation", "reverse+guess",
          "reverse+guess+simulation", "on-the-fly", "on-the-fly+simulation", "reverse+on-the-fly",
          "reverse+on-the-fly+simulation")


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("nerode", type=Path, help="the command")
    parser.add_argument("folder", type=Path, help="with the automata and expected.tsv")
    arguments = parser.parse_args()
    rows, total, published = [], 0.0, 0.0
    lines = (arguments.folder / "expected.tsv").read_text(encoding="utf-8").splitlines()
    for expected in csv.DictReader(lines, delimiter="\t"):
        path = arguments.folder / expected["file"]
        report = minimize(arguments.nerode, path)
        if report.get("states") != int(expected["minimal_complete"]):
            raise SystemExit(f"{path}: {report}")
        seconds, theirs = report["seconds"]["compute"], float(expected["published_best_seconds"])
        best, route = best_route(arguments.nerode, path, report["strategy"], 2 * seconds)
        rows.append([path.stem, f"{report['states']:,}", duration(seconds), f"{report['peak_bytes'] / 2**20:,.0f}",
                     duration(theirs), route, duration(best), rounded(max(seconds - 0.05, 0) / best, "×", 2)])
        total, published = total + seconds, published + theirs
    rows.append(["**All**", "", duration(total), "", duration(published), "", "", ""])
    print(table(["Input", "Result", "`auto`", "MB", "Published best", "Our best route", "Its time",
                 "(`auto` − 50 ms) ÷ that"], rows))


if __name__ == "__main__":
    main()
