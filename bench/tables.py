"""The results as Markdown tables."""

import math
from collections.abc import Callable
from functools import partial

from results import ALGORITHMS, PEERS, Results, Row, Series, geometric_mean


def table(header: list[str], rows: list[list[str]]) -> str:
    rule = ["---"] + ["--:"] * (len(header) - 1)
    return "".join("| " + " | ".join(cells) + " |\n" for cells in [header, rule, *rows])


def rounded(value: float | None, unit: str = "", digits: int = 3) -> str:
    if value is None:
        return "–"
    places = max(0, digits - 1 - math.floor(math.log10(value))) if value > 0 else 0
    return f"{value:,.{places}f}{unit}"


def duration(seconds: float) -> str:
    if seconds < 1e-3:
        return rounded(seconds * 1e6, " µs")
    return rounded(seconds * 1e3, " ms") if seconds < 1 else rounded(seconds, " s")


def time_of(row: Row, tool: str) -> str:
    cell = row.cells.get(tool)
    return "–" if cell is None else cell.failure or duration(cell.seconds)


def memory_of(row: Row, *tools: str) -> str:
    """The least peak of those tools that finished, in MB."""
    peaks = [cell.peak_bytes for cell in row.finished(*tools)]
    return f"{min(peaks) / 2**20:,.0f}" if peaks else "–"


def gain_from_threads(row: Row, suffix: str = "") -> str:
    cells = row.finished("nerode-1" + suffix, "nerode" + suffix)
    return rounded(cells[0].seconds / cells[1].seconds, "×", 2) if len(cells) == 2 else "–"


def in_misses(row: Row, miss_seconds: float) -> str:
    """The time on one thread for each move and pass, in cache misses."""
    return "".join(rounded(cell.seconds / cell.work / miss_seconds, digits=2)
                   for cell in row.finished("nerode-1") if cell.work) or "–"


def speedups_of(rows: list[Row]) -> list[float]:
    return [ratio for row in rows if (ratio := row.speedup())]


def lead(speedups: list[float]) -> str:
    if not speedups:
        return ""
    return (f"\nOver the {len(speedups)} rows that a peer finished, the speed-up has a geometric mean of "
            f"**{rounded(geometric_mean(speedups), '×')}** and is at least {rounded(min(speedups), '×')}.\n")


def against_peers(rows: list[Row], miss_seconds: float) -> str:
    """It has only the columns for which some row has a figure."""
    columns: dict[str, Callable[[Row], str]] = {
        "Input": lambda row: row.name,
        "Result": lambda row: "".join(f"{cell.states:,.0f}" for cell in row.finished("nerode")),
        "Nerode": lambda row: time_of(row, "nerode"),
        "foma": lambda row: time_of(row, "foma"),
        "OpenFst": lambda row: time_of(row, "openfst"),
        "brics": lambda row: time_of(row, "brics"),
        "AutomataLib": lambda row: time_of(row, "automatalib"),
        "Speed-up": lambda row: rounded(row.speedup(), "×"),
        "MB / peer's": lambda row: f"{memory_of(row, 'nerode')} / {memory_of(row, *PEERS)}",
        "Threads": gain_from_threads,
        "Busy": lambda row: gain_from_threads(row, "-busy"),
        "Serial": lambda row: "".join(f"{cell.serial_share:.0%}" for cell in row.finished("nerode")),
        "Misses": lambda row: in_misses(row, miss_seconds),
    }
    columns = {title: cell for title, cell in columns.items() if any(cell(row) != "–" for row in rows)}
    text = table(list(columns), [[cell(row) for cell in columns.values()] for row in rows])
    return text if rows[0].group == "special" else text + lead(speedups_of(rows))


def algorithms(rows: list[Row]) -> str:
    return table(["Input", *(f"`{name}`" for name in ALGORITHMS), "`auto` ÷ the best of them"], [
        [row.name, *(time_of(row, name) for name in ALGORITHMS), f"{1 / ratio:.2f}"]
        for row in rows if (ratio := row.ratio("seconds", *ALGORITHMS))])


def inclusion(rows: list[Row]) -> str:
    times = [cell.seconds for row in rows for cell in row.finished("nerode")]
    return (f"{len(times)} of {len(rows)} questions are answered, in {duration(sum(times))} in all. "
            f"The slowest takes {duration(max(times, default=0))}.\n{lead(speedups_of(rows))}")


def small_jobs(rows: list[Row]) -> str:
    return table(["Job", "Nerode", "foma", "OpenFst", "Speed-up"], [
        [row.name, *(time_of(row, tool) for tool in ("nerode", "foma", "openfst")), rounded(row.speedup(), "×")]
        for row in rows])


def formats(rows: list[Row]) -> str:
    def rate(row: Row, tool: str) -> str:
        return "".join(f"{cell.input_bytes / cell.seconds / 1e6:,.0f}" for cell in row.finished(tool)) or "–"

    return table(["Job", "MB/s", "1 thread", "OpenFst", "Speed-up"], [
        [row.name, *(rate(row, tool) for tool in ("nerode", "nerode-1", "openfst")), rounded(row.speedup(), "×")]
        for row in rows])


def exponents(study: list[Series]) -> str:
    def row(series: Series) -> list[str]:
        size, cell = list(series.cells.items())[-1]
        in_a_second = series.size_in(1)
        moves = size * (2 if series.family == "random" else 1)
        return [f"`{series.algorithm}` on {series.family}", rounded(series.exponent("seconds")),
                rounded(series.exponent("work")),
                rounded(cell.work / (moves * math.log2(size)), digits=2),
                f"{float(f'{in_a_second:.2g}'):,.0f}" if in_a_second else f"over {size:,}"]

    return table(["Series", "Exponent of time", "Exponent of work", "Work ÷ m log₂ n at the largest n",
                  "States in a second"], [row(series) for series in study])


def crossovers(study: list[Series]) -> str:
    """Each algorithm against the one before it, on the same family, or each on its worst case."""
    random = {series.algorithm: series for series in study if series.family == "random"}
    worst = {series.algorithm: series for series in reversed(study) if series.family != "random"}

    def size(among: dict[str, Series], faster: str, slower: str) -> str:
        if faster not in among or slower not in among:
            return "–"
        found = among[faster].overtakes(among[slower])
        return "never" if found is None else f"{found:,}" + " or less" * (found == min(among[faster].cells))

    names = list(random)
    return table(["From how many states", "Random", "Worst cases"], [
        [f"`{faster}` beats `{slower}`", size(random, faster, slower), size(worst, faster, slower)]
        for slower, faster in zip(names, names[1:])])


def sections(results: Results) -> dict[str, str]:
    """The tables for which there are results, by title."""
    with_peers = partial(against_peers, miss_seconds=float(results.context["miss_ns"]) / 1e9)
    by_rows: list[tuple[str, Callable[[list[Row]], str], list[Row]]] = [
        ("Minimize", with_peers, results.group("minimize")),
        ("Structured DFAs", with_peers, results.group("structured")),
        ("Structured DFAs, kept out of tuning", with_peers, results.group("structured-unseen")),
        ("Worst cases", with_peers, results.group("worst")),
        ("Special cases", with_peers, results.group("special")),
        ("Determinize", with_peers, results.group("determinize")),
        ("Small subsets", with_peers, results.group("thin")),
        ("Small subsets, kept out of tuning", with_peers, results.group("thin-unseen")),
        ("Products and equality", with_peers, results.group("compare")),
        ("Inclusion", inclusion, results.group("inclusion")),
        ("Your automata", with_peers, results.group("own")),
        ("Algorithms", algorithms, results.group("algorithms")),
        ("Small jobs", small_jobs, results.group("small")),
        ("Formats", formats, results.group("formats")),
    ]
    found = {title: make(rows) for title, make, rows in by_rows if rows}
    if results.study:
        found["Complexity"] = exponents(results.study) + "\n" + crossovers(results.study)
    return found


def machine(context: dict[str, str]) -> str:
    return ("Measured on {num_cpus} cores of {processor} at {mhz_per_cpu} MHz with {vectors} and {memory}: "
            "Nerode {nerode} built by {compiler}, foma {foma}, OpenFst {openfst} and brics {brics}. "
            "A prefetched cache miss takes {miss_ns} ns. "
            "The size is {size}, the seed {seed}, and the time limit {time_limit} s.\n").format(**context)
