"""The Python targets beside other Python simulators."""

from functools import partial

from measuring import MODELS, interleaved, ours, rate, require_same_work, verdict
from peers import on_simpy, on_xdevs


def measure() -> None:
    tandem = interleaved(
        {"python": ours(MODELS / "tandem.yaml", until=2000, n=100), "SimPy": partial(on_simpy.tandem, 100, 2000)}
    )
    # The two draw from different streams.
    require_same_work(tandem, tolerance=0.05)
    stone = interleaved(
        {"python": ours(MODELS / "devstone.yaml", width=60, depth=60), "xdevs": partial(on_xdevs.devstone_hi, 60, 60)}
    )
    require_same_work(stone)
    for title, results, peer in (("tandem line, n=100", tandem, "SimPy"), ("DEVStone HI 60x60", stone, "xdevs")):
        print(
            f"{title}: {', '.join(f'{name} {rate(work):,.0f}' for name, work in results.items())} transitions a second"
        )
        verdict(f"python over {peer}", rate(results["python"]) / rate(results[peer]), at_least=2)
