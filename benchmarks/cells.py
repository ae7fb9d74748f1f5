"""Life on the native target: beside a dense C++ loop, its memory, and whether cost follows the active cells."""

import random
import subprocess
import tempfile
from pathlib import Path

from measuring import MODELS, Work, interleaved, ours, peak_megabytes, rate, require_same_work, verdict

import devsmith
from devsmith.codegen.cpp.building import compiler
from devsmith.runtime.streams import stream_key

LIFE = MODELS / "life.yaml"
SIDE, STEPS, DENSITY = 1000, 200, 0.3
GLIDER_STEPS = 500_000


def native_soup() -> Work:
    """Both rivals count the cells that are alive at the end as their work, so they must agree on it."""
    result = devsmith.simulate(LIFE, "native", params={"rows": SIDE, "columns": SIDE, "density": DENSITY}, until=STEPS)
    return Work(result.report["alive"], result.seconds["simulate"])


def measure() -> None:
    draw = random.Random(stream_key(1, "")).random
    soup = "".join("01"[draw() < DENSITY] for _ in range(SIDE * SIDE))
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "dense"), Path(__file__).parent / "peers" / "dense_life.cpp"
        subprocess.run([compiler()[0], "-std=c++17", "-O2", source, "-o", program], check=True)

        def dense() -> Work:
            alive, seconds = subprocess.check_output([program, str(SIDE), str(STEPS)], input=soup, text=True).split()
            return Work(int(alive), float(seconds))

        results = interleaved({"native": native_soup, "dense": dense}, rounds=3)
    require_same_work(results)
    times = ", ".join(f"{name} {1000 * work.seconds / STEPS:.2f}" for name, work in results.items())
    print(f"Life on a random {SIDE}x{SIDE} torus, {STEPS} steps: {times} ms a step")
    verdict("native's time over the dense loop's", results["native"].seconds / results["dense"].seconds, at_most=10)
    options = ("--set", f"rows={SIDE}", "--set", f"columns={SIDE}", "--until", STEPS)
    verdict("peak memory", peak_megabytes("run", LIFE, "-t", "native", *options), at_most=200, unit=" MB")

    sides = {f"{side}x{side}": side for side in (20, SIDE)}
    gliders = interleaved(
        {
            name: ours(LIFE, "native", GLIDER_STEPS, rows=side, columns=side, glider=True)
            for name, side in sides.items()
        },
        rounds=3,
    )
    require_same_work(gliders)
    print(f"one glider: {', '.join(f'{name} {1e9 / rate(work):,.0f}' for name, work in gliders.items())} ns a step")
    small, large = gliders.values()
    verdict("a step on the large grid over one on the small", large.seconds / small.seconds, at_most=2)
