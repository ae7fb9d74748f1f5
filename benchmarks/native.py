"""The native target beside hand-written adevs, both at -O2; its memory; and how long it takes to build."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from measuring import MODELS, Work, interleaved, ours, peak_megabytes, rate, require_same_work, verdict

from devsmith.codegen.cpp.building import compiler

PEERS = Path(__file__).parent / "peers"


def on_adevs(name: str, folder: str, *arguments: int) -> Callable[[], Work]:
    headers = os.environ.get("ADEVS_INCLUDE") or Path(sys.prefix, "adevs", "include")
    if not Path(headers, "adevs.h").is_file():
        raise SystemExit(f"there is no adevs.h in {headers}: `make adevs` fetches it")
    program = Path(folder, name)
    subprocess.run(
        [compiler()[0], "-std=c++17", "-O2", "-w", f"-I{headers}", PEERS / f"{name}.cpp", "-o", program], check=True
    )

    def run() -> Work:
        transitions, seconds = subprocess.check_output([program, *map(str, arguments)]).split()
        return Work(int(transitions), float(seconds))

    return run


def seconds_to_run(model: str, cache: str) -> float:
    """On the wall clock, from the command to the result."""
    command = [sys.executable, "-m", "devsmith", "run", MODELS / model, "-t", "native", "--until", "1"]
    began = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=os.environ | {"DEVSMITH_CACHE": cache})
    return time.perf_counter() - began


def measure() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print("from YAML to result")
        verdict("a small model, with an empty cache", seconds_to_run("tandem.yaml", folder), at_most=5, unit=" s")
        print(f"  another model: {seconds_to_run('traffic_light.yaml', folder):.2f} s")
        print(f"  the same again: {seconds_to_run('traffic_light.yaml', folder):.2f} s")
        tandem = interleaved(
            {
                "native": ours(MODELS / "tandem.yaml", "native", until=50_000, n=100, service=0.8),
                "adevs": on_adevs("adevs_tandem", folder, 100, 50_000),
            }
        )
        # The two draw from different streams.
        require_same_work(tandem, tolerance=0.02)
        stone = interleaved(
            {
                "native": ours(MODELS / "devstone.yaml", "native", width=100, depth=100),
                "adevs": on_adevs("adevs_devstone", folder, 100, 100),
            }
        )
        require_same_work(stone)
    for title, results, goal in (("tandem line, n=100", tandem, 2.5), ("DEVStone HI 100x100", stone, 5)):
        print(
            f"{title}: {', '.join(f'{name} {rate(work):,.0f}' for name, work in results.items())} transitions a second"
        )
        verdict("native over adevs", rate(results["native"]) / rate(results["adevs"]), at_least=goal)
    print("DEVStone LI 1000x1000")
    sizes = ("--set", "kind=LI", "--set", "width=1000", "--set", "depth=1000")
    verdict(
        "peak memory", peak_megabytes("run", MODELS / "devstone.yaml", "-t", "native", *sizes), at_most=300, unit=" MB"
    )
