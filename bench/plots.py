"""The results as pictures."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from results import Results, Series

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7")
PANELS = {"minimize": ("minimize", "structured", "structured-unseen"), "minimize: worst cases": ("worst",),
          "determinize": ("determinize", "thin", "thin-unseen"), "own": ("own",)}


def draw_speedups(results: Results, path: Path) -> None:
    groups = {name: [(row.name, ratio) for row in results.rows if row.group in kinds and (ratio := row.speedup())]
              for name, kinds in PANELS.items()}
    groups = {name: bars for name, bars in groups.items() if bars}
    if not groups:
        return
    ratios = [ratio for bars in groups.values() for _, ratio in bars]
    figure = Figure(figsize=(4.6 * len(groups), 1.4 + 0.28 * max(map(len, groups.values()))), layout="constrained")
    for axes, colour, (name, bars) in zip(figure.subplots(1, len(groups), squeeze=False)[0], COLOURS, groups.items()):
        drawn = axes.barh([label for label, _ in bars], [ratio for _, ratio in bars], color=colour)
        axes.bar_label(drawn, [f"{ratio:,.{ratio < 10:d}f}×" for _, ratio in bars], padding=3)
        axes.set(title=name, xscale="log", xlim=(min(1, min(ratios) / 2), 3 * max(ratios)))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}×"))
        axes.invert_yaxis()
        axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(f"Nerode on {results.context['num_cpus']} cores, against the fastest peer")
    figure.savefig(path, dpi=100)


def draw_study(study: list[Series], path: Path) -> None:
    if not study:
        return
    colours = dict(zip(dict.fromkeys(series.algorithm for series in study), COLOURS))
    figure = Figure(figsize=(11, 9), layout="constrained")
    for panels, (quantity, unit) in zip(figure.subplots(2, 2, sharey="row"), (("seconds",) * 2, ("work", "steps"))):
        for axes, random in zip(panels, (True, False)):
            drawn: set[str] = set()
            for series in study:
                if (series.family == "random") != random:
                    continue
                name = series.algorithm + ("" if random else f", {series.family}")
                axes.loglog(list(series.cells), [getattr(cell, quantity) for cell in series.cells.values()],
                            ":" if series.algorithm in drawn else ".-", color=colours[series.algorithm],
                            label=f"{name}: $n^{{{series.exponent(quantity) or 0:.2f}}}$")
                drawn.add(series.algorithm)
            axes.set(title="Random DFAs" if random else "Worst cases", xlabel="states", ylabel=unit)
            axes.grid(alpha=0.3)
            if drawn:
                axes.legend(fontsize=9, loc="lower right")
    figure.savefig(path, dpi=100)
