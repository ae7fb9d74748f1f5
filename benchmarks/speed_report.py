"""The table and the chart of the speed benchmark."""

import os
import platform
import re
from collections.abc import Mapping
from pathlib import Path

# Transitions a second, by model and by simulator.
Rates = Mapping[str, Mapping[str, float]]

COLOURS = {"flat": "#0b4f8a", "python": "#56a0d8", "SimPy": "#e08214", "xdevs": "#7f7f7f", "PythonPDEVS": "#bcbcbc"}
START, END = "<!-- speed -->", "<!-- /speed -->"


def table(rates: Rates) -> str:
    """Markdown, padded so that it reads in a terminal too."""
    rows = [["Model", *COLOURS, "flat over the best peer"]]
    for title, row in rates.items():
        best = max((value for name, value in row.items() if name not in ("flat", "python")), default=None)
        cells = [_thousands(row[name]) if name in row else "-" for name in COLOURS]
        rows.append([title, *cells, f"{row['flat'] / best:.1f}x" if best else "-"])
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    rows.insert(1, ["-" * first, *("-" * (width - 1) + ":" for width in widths)])
    return "\n".join(f"| {title:<{first}} | {' | '.join(map(str.rjust, cells, widths))} |" for title, *cells in rows)


def _thousands(rate: float) -> str:
    return f"{rate / 1000:,.{0 if rate >= 10_000 else 1}f}"


def save(rates: Rates, docs: Path) -> None:
    """Draws `images/speed.svg`, and puts the table between its markers in `performance.md`, or else at the end."""
    (docs / "images").mkdir(parents=True, exist_ok=True)
    draw(rates, docs / "images" / "speed.svg")
    machine = f"Python {platform.python_version()} on {platform.machine()} with {os.cpu_count()} cores"
    block = f"{START}\nThousands of transitions a CPU second, under {machine}:\n\n{table(rates)}\n\n"
    block += f"![The same figures as bars](images/speed.svg)\n{END}"
    page = docs / "performance.md"
    text = page.read_text(encoding="utf-8") if page.exists() else ""
    text, found = re.subn(f"{START}.*?{END}", lambda _: block, text, flags=re.DOTALL)
    page.write_text(text if found else f"{text}\n{block}\n", encoding="utf-8")


def draw(rates: Rates, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 0.8 * len(rates) + 1), layout="constrained")
    axes = figure.subplots()
    for place, (name, colour) in enumerate(COLOURS.items()):
        found = {index + (place - 2) * 0.17: row[name] for index, row in enumerate(rates.values()) if name in row}
        bars = axes.barh(list(found), [rate / 1000 for rate in found.values()], 0.16, color=colour, label=name)
        axes.bar_label(bars, list(map(_thousands, found.values())), padding=3, fontsize=7)
    axes.set_yticks(range(len(rates)), list(rates))
    axes.set_ylim(len(rates) - 0.5, -0.5)
    axes.set_xlabel("Thousands of transitions a CPU second (more is better)")
    axes.margins(x=0.08)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=len(COLOURS), frameon=False)
    # The same figures give the same file.
    with rc_context({"svg.hashsalt": "speed", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
