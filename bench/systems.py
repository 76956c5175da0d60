"""Times `nerode reduce` against the peers on the path: mCRL2's ltsconvert, Boa and ltsinfo. Prints Markdown."""

import argparse
import gzip
import json
import os
import re
import resource
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from tables import duration, lead, rounded, table

RUNS = 5
LEAST_MOVES = 500_000
EQUIVALENCES = {"strong": "bisim", "branching": "branching-bisim"}
FAMILIES = {
    "Timed and counter models": {"tandem": "250k", "stock": "160k", "pipeline": "200k", "timed-pipeline": "200k",
                                 "tasks": "250k"},
    "The same, kept out of tuning": {"repair": "250k", "lease": "250k", "batches": "250k"},
    "Hard cases": {"scheduler": "400k", "fan": "500k", "transitive": "2000", "fibonacci-loops": "500k",
                   "silent-steps": "1M", "silent-tree": "500k", "silent-fan": "500k"},
}


@dataclass(frozen=True)
class Job:
    path: Path
    by: str
    silent: str
    folder: Path
    limit: int


@dataclass(frozen=True, order=True)
class Timing:
    reduction: float
    states: int


def size_of(path: Path) -> tuple[int, int]:
    """Its moves and its states."""
    with path.open(encoding="utf-8") as file:
        _, moves, states = map(int, re.findall(r"\d+", file.readline()))
    return moves, states


def figures(command: list[str | Path], job: Job) -> dict[str, float]:
    """The numbers that the command prints, each by the word before it."""
    printed = subprocess.check_output(command, stderr=subprocess.STDOUT, text=True, timeout=job.limit,
                                      env=os.environ | {"RUST_LOG": "ltsinfo_io=debug"})
    return {name: float(number) for name, number in re.findall(r"(\w+): (\d[\d.]*)", printed)}


def by_nerode(nerode: Path, job: Job) -> Timing:
    """This includes the reachable part and the quotient, which the peers time apart or leave out."""
    report = json.loads(subprocess.check_output([nerode, "reduce", job.path, "--by", job.by, "--json"]))
    return Timing(report["seconds"]["compute"], report["states"])


def by_ltsconvert(job: Job) -> Timing:
    result = job.folder / "result.aut"
    options = [f"--equivalence={EQUIVALENCES[job.by]}", "--timings"] + ["--tau=i"] * (job.silent == "i")
    return Timing(figures(["ltsconvert", *options, job.path, result], job)["reduction"], size_of(result)[1])


def by_ltsinfo(job: Job) -> Timing:
    """Without silent moves its branching reduction is the strong one, and the faster way to that."""
    copy, result = job.folder / "copy.aut", job.folder / "result.aut"
    text = job.path.read_bytes()
    copy.write_bytes(text.replace(b'"tau"', b'"not tau"') if job.by == "strong" else text)
    silent = ["--tau", job.silent] if job.by == "branching" else []
    seconds = figures(["ltsinfo", "branching-bisim", copy, result, "--time", *silent], job)
    # Its preprocessing contracts the silent cycles, but is timed together with the reading.
    return Timing(seconds["preprocess"] - seconds["read_aut"] + seconds["reduction"], size_of(result)[1])


def by_boa(job: Job) -> Timing:
    """It reads its own format, and converts only a first line that is spaced in this way."""
    copy = job.folder / "copy.aut"
    moves, states = size_of(job.path)
    copy.write_bytes(f"des (0, {moves}, {states})\n".encode() + job.path.read_bytes().split(b"\n", 1)[1])
    subprocess.run(["boa", "convert", copy], capture_output=True, check=True)
    printed = figures(["boa", "nlogn", copy.with_suffix(".boa")], job)
    return Timing(printed["selfreport_time_s"], int(printed["n_states_min"]))


PEERS: dict[str, Callable[[Job], Timing]] = {"ltsconvert": by_ltsconvert, "boa": by_boa, "ltsinfo": by_ltsinfo}


def compare(tools: dict[str, Callable[[Job], Timing]], job: Job) -> dict[str, float]:
    """The median time of each tool that gets our size. They take turns, so a slow minute costs all alike."""
    runs: dict[str, list[Timing]] = {name: [] for name in tools if name != "boa" or job.by == "strong"}
    for _ in range(RUNS):
        for name in list(runs):
            try:
                runs[name].append(tools[name](job))
            except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
                del runs[name]
    size = runs["Nerode"][0].states
    times = {name: statistics.median_low(own).reduction for name, own in runs.items() if own[0].states == size}
    if len(times) == 1 and len(runs) > 1:
        raise SystemExit(f"no peer agrees on {job.path.name} by {job.by}: {runs}")
    return times


def report(nerode: Path, paths: list[Path], folder: Path, limit: int) -> str:
    tools: dict[str, Callable[[Job], Timing]] = {"Nerode": partial(by_nerode, nerode)}
    tools |= {name: peer for name, peer in PEERS.items() if shutil.which(name)}
    rows, leads = [], []
    for path in paths:
        silent = json.loads(subprocess.check_output([nerode, "reduce", path, "--json"]))["silent"] or "tau"
        for by in EQUIVALENCES:
            times = compare(tools, Job(path, by, silent, folder, limit))
            others = [seconds / times["Nerode"] for name, seconds in times.items() if name != "Nerode"]
            leads += sorted(others)[:1]
            rows.append([path.stem, f"{size_of(path)[0]:,}", by,
                         *(duration(times[name]) if name in times else "–" for name in tools),
                         rounded(min(others, default=None), "×", 2)])
    return table(["System", "Moves", "By", *tools, "Speed-up"], rows) + lead(leads)


def large_systems(systems: Path, folder: Path) -> list[Path]:
    """Copies without compression, which the peers cannot read."""
    paths = []
    for source in sorted([*systems.glob("*.aut"), *systems.glob("*.aut.gz")]):
        path = folder / source.name.removesuffix(".gz")
        path.write_bytes(gzip.decompress(source.read_bytes()) if source.suffix == ".gz" else source.read_bytes())
        if size_of(path)[0] > LEAST_MOVES:
            paths.append(path)
    return paths


def generated(nerode: Path, family: str, states: str, folder: Path) -> Path:
    path = folder / f"{family}.aut"
    subprocess.run([nerode, "generate", family, "--states", states, "-o", path], check=True)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("nerode", type=Path, help="the command")
    parser.add_argument("--systems", type=Path, help="a folder of .aut and .aut.gz files; the large ones are timed")
    parser.add_argument("--filter", default="", help="a pattern for the titles of the groups of families")
    parser.add_argument("--limit", type=int, default=30, help="the seconds after which a peer is stopped")
    arguments = parser.parse_args()
    if not any(map(shutil.which, PEERS)):
        raise SystemExit(f"put one of {', '.join(PEERS)} on the path")
    # ltsinfo recurses along silent paths.
    _, most_stack = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most_stack, most_stack))
    nerode = arguments.nerode.resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        groups = {"Real systems": large_systems(arguments.systems, folder)} if arguments.systems else {}
        for title, families in FAMILIES.items():
            if re.search(arguments.filter, title):
                groups[title] = [generated(nerode, family, states, folder) for family, states in families.items()]
        for title, paths in groups.items():
            print(f"## {title}\n\n{report(nerode, paths, folder, arguments.limit)}", flush=True)


if __name__ == "__main__":
    main()
