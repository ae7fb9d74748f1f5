"""The Python targets beside other Python simulators. DEVSMITH_BENCH_SAVE=docs saves the table and a chart there."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from measuring import MODELS, Work, interleaved, ours, rate, require_same_work, verdict
from peers import networks, on_pythonpdevs, on_simpy, on_xdevs
from peers.common import Outcome
from speed_report import Rates, save, table

import devsmith

OWN_MODELS = Path(__file__).parent / "models"
TARGETS = ("python", "flat")
# The peers draw the same numbers as we do, but their clocks round otherwise.
TOLERANCE = 0.002


class Case(NamedTuple):
    """`figure` reads from our result what the peers count. `horizons` names the peers, each with its `until`."""

    model: Path
    params: Mapping[str, Any]
    until: float | None
    figure: Callable[[devsmith.Result], float]
    network: Callable[..., networks.Network]
    horizons: Mapping[str, float | None]


def _reported(name: str) -> Callable[[devsmith.Result], float]:
    return lambda result: result.report[name]


def _stones(model: Path, network: Callable[..., networks.Network], **params: object) -> Case:
    return Case(model, params, None, lambda result: result.transitions, network, {"xdevs": None, "PythonPDEVS": None})


def _horizons(simpy: float, xdevs: float, pythonpdevs: float) -> dict[str, float]:
    return {"SimPy": simpy, "xdevs": xdevs, "PythonPDEVS": pythonpdevs}


_devstone = partial(_stones, MODELS / "devstone.yaml", networks.devstone)

TANDEM, HI, FEW_TIED, MANY_TIED = (
    "Tandem line, 100 servers",
    "DEVStone HI 60x60",
    "Classic, 50 tied",
    "Classic, 5,000 tied",
)
CASES = {
    TANDEM: Case(
        MODELS / "tandem.yaml", {"n": 100}, 1000, _reported("done"), networks.tandem, _horizons(1000, 200, 400)
    ),
    "DEVStone LI 60x60": _devstone(kind="LI", width=60, depth=60),
    HI: _devstone(kind="HI", width=60, depth=60),
    "DEVStone HO 40x40": _devstone(kind="HO", width=40, depth=40),
    "DEVStone HOmod 10x10": _stones(OWN_MODELS / "homod.yaml", networks.homod, width=10, depth=10),
    "Ring of 1,000, 10 tokens": Case(
        OWN_MODELS / "ring.yaml",
        {"n": 1000, "tokens": 10},
        2500,
        lambda result: result.transitions / 2,
        networks.ring,
        _horizons(1500, 10, 500),
    ),
    "10 servers, 50 levels deep": Case(
        OWN_MODELS / "deep.yaml",
        {"n": 10, "depth": 50},
        2500,
        _reported("done"),
        networks.tandem,
        _horizons(1500, 250, 500),
    ),
    "All to all, 50 models": Case(
        OWN_MODELS / "all_to_all.yaml", {"n": 50}, 100, _reported("heard"), networks.all_to_all, _horizons(8, 8, 8)
    ),
    "Road, 10 segments": Case(
        MODELS / "road.yaml", {"n": 10}, 1500, _reported("arrived"), networks.road, _horizons(5000, 150, 300)
    ),
    FEW_TIED: Case(OWN_MODELS / "ties.yaml", {"n": 50}, 500, _reported("ticks"), networks.ties, {"PythonPDEVS": 20}),
    # PythonPDEVS gives up after 1,000 steps at one instant.
    MANY_TIED: Case(OWN_MODELS / "ties.yaml", {"n": 5000}, 5, _reported("ticks"), networks.ties, {}),
}


def measure() -> None:
    rates = {title: _rates(title, case) for title, case in CASES.items()}
    print(f"Thousands of transitions a CPU second:\n\n{table(rates)}\n")
    _verdicts(rates)
    if folder := os.environ.get("DEVSMITH_BENCH_SAVE"):
        save(rates, Path(folder))


def _rates(title: str, case: Case) -> dict[str, float]:
    rivals = {target: ours(case.model, target, case.until, **case.params) for target in TARGETS}
    results = interleaved(rivals | {peer: _peer(title, case, peer) for peer in case.horizons})
    require_same_work({target: results[target] for target in TARGETS})
    return {name: rate(work) for name, work in results.items()}


def _peer(title: str, case: Case, peer: str) -> Callable[[], Work]:
    """A peer's run, credited with the transitions that we take to get the same figure at the same horizon."""
    until = case.horizons[peer]
    expected = devsmith.simulate(case.model, "flat", params=case.params, until=until)
    figure = case.figure(expected)

    def run() -> Work:
        outcome = _outcome(case, peer, until)
        if not figure or abs(outcome.figure - figure) > TOLERANCE * figure:
            raise SystemExit(f"{title}: {peer} did different work: {outcome.figure:,} against {figure:,}")
        return Work(expected.transitions, outcome.seconds)

    return run


def _outcome(case: Case, peer: str, until: float | None) -> Outcome:
    if peer == "SimPy":
        return getattr(on_simpy, case.network.__name__)(until, **case.params)
    module = on_xdevs if peer == "xdevs" else on_pythonpdevs
    return module.simulate(case.network(module, **case.params), until)


def _verdicts(rates: Rates) -> None:
    tandem, stone = rates[TANDEM], rates[HI]
    print(TANDEM)
    verdict("python over SimPy", tandem["python"] / tandem["SimPy"], at_least=2)
    verdict("flat over SimPy", tandem["flat"] / tandem["SimPy"], at_least=6)
    print(HI)
    verdict("python over xdevs", stone["python"] / stone["xdevs"], at_least=2)
    faster = max(stone["xdevs"], stone["PythonPDEVS"])
    verdict("flat over the faster of xdevs and PythonPDEVS", stone["flat"] / faster, at_least=5)
    print("Cost of a transition, 5,000 over 50 tied")
    for target in TARGETS:
        verdict(target, rates[FEW_TIED][target] / rates[MANY_TIED][target], at_most=3)
