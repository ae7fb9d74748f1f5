"""What a released version offered, programs may rely on. So surface.txt only ever gains lines."""

import inspect
from pathlib import Path

import typer

import devsmith
import devsmith.runtime
from devsmith.cli.main import app
from devsmith.codegen.targets import installed_rule_sets
from devsmith.runtime import AtomicDEVS, CoupledDEVS, Port, Simulator

PROMISED = (Path(__file__).parent / "surface.txt").read_text(encoding="utf-8").splitlines()
# The members that the manual describes. Those of Simulator are all public.
MEMBERS = {
    AtomicDEVS: "intTransition extTransition confTransition outputFnc timeAdvance addInPort addOutPort getModelName "
    "getModelFullName",
    CoupledDEVS: "addSubModel connectPorts select addInPort addOutPort getModelName getModelFullName",
    Port: "getPortName getPortFullName",
    Simulator: " ".join(name for name in vars(Simulator) if not name.startswith("_")),
    devsmith.Result: "to_json",
}


def parameters(name, function):
    """One line for each parameter: how it is passed, and its default."""
    yield name
    if callable(function):
        given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
        for place, each in enumerate(given):
            default = "" if each.default is each.empty else f" = {each.default!r}"
            yield f"{name}: {'keyword' if each.kind is each.KEYWORD_ONLY else place} {each.name}{default}"


def offered():
    for module in (devsmith, devsmith.runtime):
        for name in module.__all__:
            value = getattr(module, name)
            made_by_users = value in (AtomicDEVS, CoupledDEVS, Simulator, devsmith.Result, devsmith.Diagnostic)
            yield from parameters(
                f"{module.__name__}.{name}", value if inspect.isfunction(value) or made_by_users else None
            )
    for kind, members in MEMBERS.items():
        for member in members.split():
            yield from parameters(f"{kind.__name__}.{member}", getattr(kind, member))
    for name, command in typer.main.get_command(app).commands.items():
        yield f"devsmith {name}"
        yield from (f"devsmith {name} {flag}" for each in command.params for flag in each.opts if flag.startswith("-"))
    yield from (f"rule set {name}" for name in installed_rule_sets())
    for library in sorted((Path(devsmith.__file__).parent / "models" / "library").glob("*.yaml")):
        graph = devsmith.load(library).graph
        for owner, element, label in graph.edges(data="label"):
            if label == "contains" and graph.nodes[element]["type"] in ("Parameter", "Port", "Field"):
                kind = graph.nodes[element].get("direction") or graph.nodes[element]["type"].lower()
                yield f"library {library.stem} {graph.nodes[owner]['name']} {kind} {graph.nodes[element]['name']}"


def test_the_surface_is_the_promised_one():
    found = set(offered())
    assert set(PROMISED) - found == set(), "these were released, and must keep working"
    assert found - set(PROMISED) == set(), "add these to surface.txt if they are meant to last"


if __name__ == "__main__":
    print("\n".join(offered()))
