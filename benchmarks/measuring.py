"""How every comparison is made: rivals take turns in one process, and the median of their CPU times counts."""

import gc
import resource
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import median
from typing import NamedTuple

import devsmith

MODELS = Path(__file__).parents[1] / "models"
ROUNDS = 5


class Work(NamedTuple):
    """What one run did, and the CPU seconds that it took without its set-up."""

    transitions: int
    seconds: float


def ours(model: Path, target: str = "python", until: float | None = None, **params: object) -> Callable[[], Work]:
    def run() -> Work:
        result = devsmith.simulate(model, target, params=params, until=until)
        return Work(result.transitions, result.seconds["simulate"])

    return run


def interleaved(rivals: Mapping[str, Callable[[], Work]], rounds: int = ROUNDS) -> dict[str, Work]:
    """Each rival's median. Taking turns spreads a slow spell of the machine over all of them."""
    runs: dict[str, list[Work]] = {name: [] for name in rivals}
    for _ in range(rounds):
        for name, run in rivals.items():
            gc.collect()
            runs[name].append(run())
    return {name: Work(done[0].transitions, median(work.seconds for work in done)) for name, done in runs.items()}


def rate(work: Work) -> float:
    return work.transitions / work.seconds


def require_same_work(results: Mapping[str, Work], tolerance: float = 0.0) -> None:
    counts = [work.transitions for work in results.values()]
    if max(counts) - min(counts) > tolerance * max(counts):
        raise SystemExit(f"the rivals did different work: {results}")


def verdict(
    label: str, value: float, *, at_least: float | None = None, at_most: float | None = None, unit: str = "x"
) -> None:
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    goal = f"at least {at_least:g}" if at_most is None else f"at most {at_most:g}"
    print(f"  {label}: {value:,.2f}{unit}  (target: {goal}{unit}; {'met' if met else 'MISSED'})", flush=True)


def peak_megabytes(*arguments: object) -> float:
    """The peak resident memory of `devsmith ARGUMENTS`, or of the largest process that it starts."""
    measurer = [sys.executable, __file__, sys.executable, "-m", "devsmith", *map(str, arguments)]
    return float(subprocess.run(measurer, check=True, stdout=subprocess.PIPE, text=True).stdout)


if __name__ == "__main__":
    # A process of its own, since the peak over all children never falls again.
    subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
    print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
