"""A sweep on two cores beside the same sweep on one. This is wall time, start-up included, as a user waits for it."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from measuring import MODELS, verdict

import devsmith

MODEL = MODELS / "mmck.yaml"
RUNS = 40
# The work is scaled to the machine, so that one core takes about this long.
SECONDS = 20.0


def timed_sweep(jobs: int, until: int, output: Path) -> float:
    options = ["--vary", "servers=1,2", "--replications", RUNS // 2, "--until", until, "--jobs", jobs, "-o", output]
    began = perf_counter()
    command = [sys.executable, "-m", "devsmith", "sweep", MODEL, *options]
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
    return perf_counter() - began


def measure() -> None:
    if (os.cpu_count() or 1) < 2:
        print("skipped: this machine has one core")
        return
    until = round(10_000 * SECONDS / RUNS / devsmith.simulate(MODEL, until=10_000).seconds["simulate"])
    seconds = {1: 0.0, 2: 0.0}
    with tempfile.TemporaryDirectory() as folder:
        # In this order a machine that speeds up or slows down favours neither.
        for number, jobs in enumerate((1, 2, 2, 1)):
            seconds[jobs] += timed_sweep(jobs, until, Path(folder, f"{number}.csv")) / 2
        if len({file.read_bytes() for file in Path(folder).glob("*.csv")}) != 1:
            raise SystemExit("the sweeps gave different rows")
    print(f"{RUNS} runs of {until:,} jobs: {seconds[1]:.1f} s on one core, {seconds[2]:.1f} s on two")
    verdict("two cores over one", seconds[1] / seconds[2], at_least=1.7)
