"""The JSON that nerode_bench writes, as rows and series."""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path

PEERS = ("foma", "openfst", "brics", "automatalib", "mata")
ALGORITHMS = ("parallel-hopcroft", "hopcroft", "moore")


@dataclass
class Cell:
    """One tool on one input."""

    failure: str = ""
    seconds: float = 0.0
    peak_bytes: float = 0.0
    states: float = 0.0
    work: float = 0.0
    serial_share: float = 0.0
    input_bytes: float = 0.0


@dataclass
class Row:
    group: str
    name: str
    cells: dict[str, Cell] = field(default_factory=dict)

    def finished(self, *tools: str) -> list[Cell]:
        return [self.cells[tool] for tool in tools if tool in self.cells and not self.cells[tool].failure]

    def ratio(self, figure: str, *tools: str) -> float | None:
        """The least figure of those tools that finished, divided by Nerode's on all cores."""
        own, others = self.finished("nerode"), self.finished(*tools)
        if not own or not others:
            return None
        return float(min(getattr(cell, figure) for cell in others) / getattr(own[0], figure))

    def speedup(self) -> float | None:
        return self.ratio("seconds", *PEERS)


@dataclass
class Series:
    """One algorithm of the complexity study, on one family of growing automata."""

    algorithm: str
    family: str
    cells: dict[int, Cell] = field(default_factory=dict)

    def exponent(self, figure: str) -> float | None:
        """The least-squares slope, log against log, over the six largest sizes, which span a factor of 11."""
        points = [(math.log(size), math.log(getattr(cell, figure))) for size, cell in self.cells.items()][-6:]
        if len(points) < 2:
            return None
        mean_x = sum(x for x, _ in points) / len(points)
        return sum((x - mean_x) * y for x, y in points) / sum((x - mean_x) ** 2 for x, _ in points)

    def size_in(self, seconds: float) -> float | None:
        """The size at which the time first passes `seconds`, between the two sizes that were measured."""
        points = list(self.cells.items())
        for (small, quick), (large, slow) in zip(points, points[1:]):
            if quick.seconds <= seconds < slow.seconds:
                share = math.log(seconds / quick.seconds) / math.log(slow.seconds / quick.seconds)
                return float(small * (large / small) ** share)
        return None

    def overtakes(self, other: "Series") -> int | None:
        """The least size from which this series is faster than the other at every size that both have."""
        found = None
        for size in sorted(self.cells.keys() & other.cells.keys(), reverse=True):
            if self.cells[size].seconds >= other.cells[size].seconds:
                break
            found = size
        return found


@dataclass
class Results:
    context: dict[str, str]
    rows: list[Row]
    study: list[Series]

    def group(self, name: str) -> list[Row]:
        return [row for row in self.rows if row.group == name]


def geometric_mean(values: list[float]) -> float:
    return math.exp(sum(map(math.log, values)) / len(values))


def load(paths: list[Path]) -> Results:
    """Several files may each hold some rows, so that a long benchmark can be run in parts."""
    documents = [json.loads(path.read_text(encoding="utf-8")) for path in paths]
    rows: dict[tuple[str, str], Row] = {}
    study: dict[tuple[str, str], Series] = {}
    for run in (run for document in documents for run in document["benchmarks"]):
        failure = run.get("error_message", "")
        if failure == "skipped":
            continue
        counters = ("peak_bytes", "states", "work", "serial_share", "input_bytes")
        cell = Cell(failure, run["real_time"] / 1000, *(run.get(name, 0.0) for name in counters))
        group, name, last, size = run["name"].split("/")[:4]
        if group == "study":
            study.setdefault((name, last), Series(name, last)).cells[int(size)] = cell
        else:
            rows.setdefault((group, name), Row(group, name)).cells[last] = cell
    return Results(documents[0]["context"], list(rows.values()), list(study.values()))
