"""Seeded random models, for holding one simulator to another. `python tests/random_models.py SEED` prints one.

Every model is in the portable subset and runs without a fault. Each atomic instance folds the times and messages that
it sees, in order, into `check`, which the report lists and which steers its guards and messages. A run is therefore a
sharp test even without a trace. A step that takes no time costs `fuel`, which only a timeout that took time gives back,
so no instant goes on for ever.
"""

import sys

import yaml
from random_parts.atomic import AtomicMaker, relay
from random_parts.common import Dice
from random_parts.coupled import coupled_of, recursive

# What `random_model` can do without. With neither `draws` nor `time_decimals`, every time is a multiple of 1/64.
FEATURES = frozenset(
    {
        *("classic", "parallel", "priority", "select", "time_decimals", "inputs", "stop_when", "atomic_root"),
        *("nesting", "recursion", "component_arrays", "port_arrays", "maps", "repeated_connections"),
        *("events", "mutable", "strings", "any", "int_to_float", "draws", "dist"),
        *("zero_delays", "send_in_do", "on_any", "external_first", "remaining", "at", "elapsed"),
    }
)

CODE = """\
PRIME = 1000003

def fold(check: int, x: float) -> int:
    return (check * 31 + int(x * 1048576.0)) % PRIME
"""


def random_model(seed, without=()):
    """The YAML text of a model that uses none of the FEATURES in `without`."""
    if unknown := set(without) - FEATURES:
        raise ValueError(f"no such features: {sorted(unknown)}")
    document = _model(Dice(seed, FEATURES - set(without)))
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, width=1000)


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):
    def represent_text(self, text):
        return self.represent_scalar("tag:yaml.org,2002:str", text, style="|" if "\n" in text else None)

    def ignore_aliases(self, data):
        return True


_Dumper.add_representer(str, _Dumper.represent_text)


def _definitions(dice):
    """The atomic and the coupled definitions. The last of all is the root."""
    if dice.uses("atomic_root", 0.03):
        return [AtomicMaker(dice).make("Alone")], []
    makers = [AtomicMaker(dice) for _ in range(dice.choice([1, 2, 2]))]
    plain = [maker.make(name) for maker, name in zip(makers, ["Alpha", "Beta"], strict=False)]
    relays = [relay(dice)] if "maps" in dice.features and dice.uses("any", 0.15) else []
    coupled = []
    if "nesting" in dice.features and dice.uses("recursion", 0.2):
        coupled.append(recursive(dice, plain[0], plain[-1]))
    for name in ["Inner", "Middle"][len(coupled) :]:
        if dice.uses("nesting", 0.25 if coupled else 0.55):
            coupled.append(coupled_of(dice, name, coupled[-1:] or plain[:1], plain))
    coupled.append(coupled_of(dice, "Top", (coupled[-1:] or plain[:1]) + plain[1:] + relays, plain))
    return plain + relays, coupled


def _reading(leaf):
    """An expression for the checksums of the instances at a path."""
    *arrays, rest = leaf.split("[*]")
    owners = ["", *(f"m{level}" for level in range(len(arrays)))]
    clauses = "".join(f" for m{i} in {(owners[i] + array).lstrip('.')}" for i, array in enumerate(arrays))
    reading = f"{owners[-1]}{rest}.check".lstrip(".")
    return f"[{reading}{clauses}]" if arrays else reading


def _row(dice, root):
    port = dice.choice(root.inputs)
    number = dice.randint(0, 9)
    values = {"int": number, "float": number / 4, "Job": f"Job({number}, 0.5)", "list[int]": [number], "str": "m1 x"}
    value = number if port.type == "float" and dice.uses("int_to_float", 0.5) else values[port.type]
    return {
        "time": str(dice.choice([0, 1, 1, 2, 2, 2.5, 3.015625])),
        "port": port.name + f"[{number % 2}]" * port.is_array,
        "value": str(value),
    }


def _experiment(dice, root):
    experiment = {"model": root.call(dice.randint(0, 5)), "until": dice.choice(["6", "7.5", "8"])}
    experiment["seed"] = str(dice.randint(1, 99))
    if dice.decimals:
        experiment["time_decimals"] = dice.choice(["1", "2"])
    if dice.uses("inputs", 0.7):
        rows = [_row(dice, root) for _ in range(dice.randint(1, 5))]
        experiment["inputs"] = sorted(rows, key=lambda row: float(row["time"]))
    first = root.leaves[0].replace("[*]", "[0]")
    if dice.uses("stop_when", 0.15):
        experiment["stop_when"] = f"now > 3 and {first}.check % 3 == 0".replace(" .", " ")
    experiment["report"] = {f"check{number}": _reading(leaf) for number, leaf in enumerate(root.leaves)}
    experiment["report"] |= {"state": f"{first}.state".lstrip("."), "end": "now + k"}
    return experiment


def _model(dice):
    atomic, coupled = _definitions(dice)
    document = {"formalism": "classic" if dice.classic else "parallel"}
    if "Job" in dice.types:
        document["events"] = {"Job": {"tag": "int", "size": "float = 1"}}
    document["code"] = CODE
    for key, definitions in (("atomic", atomic), ("coupled", coupled)):
        if definitions:
            document[key] = {definition.name: definition.body for definition in definitions}
    return document | {"experiment": _experiment(dice, (atomic + coupled)[-1])}


if __name__ == "__main__":
    print(random_model(int(sys.argv[1]), without=sys.argv[2:]), end="")
