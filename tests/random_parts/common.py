"""The draws for one model, its ports and its message types."""

import random
from dataclasses import dataclass

# By type: a message made from the int `{}`, and a number that stands for the message `{}`.
MADE = {
    "int": ["{} % 23", "{} % 7 - 3"],
    "float": ["{} % 9 * 0.25", "{} % 5 - 0.5"],
    "Job": ["Job({} % 11, now)", "Job(tag={} % 5)"],
    "list[int]": ["[{} % 7, 1]"],
    "str": ['f"m{{{} % 12}}"'],
}
WEIGHED = {
    "int": "{0}",
    "float": "{0}",
    "Job": "({0}.tag + {0}.size)",
    "list[int]": "(sum({0}) + len({0}))",
    "str": 'len({0}.replace("1", ""))',
}


class Dice(random.Random):
    """The draws for one model, and the choices that hold throughout it."""

    def __init__(self, seed, features):
        super().__init__(seed)
        self.features = features
        self.classic = self.uses("classic", 0.4) or "parallel" not in features
        self.decimals = self.uses("time_decimals", 0.15)
        # How many of the delays lie on a coarse grid, where they collide.
        self.regularity = self.choice([0.0, 0.5, 0.8, 1.0])
        rich = self.among(("events", "Job"), ("mutable", "list[int]"), ("strings", "str"), (None, "float"))
        self.types = ["int", "float", rich]

    def chance(self, p):
        return self.random() < p

    def uses(self, feature, p):
        return self.chance(p) and feature in self.features

    def among(self, *options):
        """One of the options, each with the feature that it needs, or None."""
        return self.choice([option for feature, option in options if feature is None or feature in self.features])

    def some(self, items):
        return self.sample(list(items), self.randint(1, len(items)))

    def ports(self, names):
        count = self.randint(1, 2)
        return [Port(name, self.choice(self.types), self.uses("port_arrays", 0.2)) for name in names[:count]]


@dataclass(frozen=True)
class Port:
    name: str
    type: str
    is_array: bool = False
    # Declared `any`, so that only one type may reach it.
    is_any: bool = False

    @property
    def in_scripts(self):
        return "in_" if self.name == "in" else self.name


@dataclass
class Definition:
    """`leaves` are the paths to its atomic instances, in which `[*]` stands for every member of an array."""

    name: str
    body: dict
    inputs: list
    outputs: list
    leaves: list
    arguments: str = ""

    def call(self, k):
        return f"{self.name}({k}{self.arguments})"


def declared(inputs, outputs):
    return {
        key: {port.name + "[2]" * port.is_array: port.type for port in ports}
        for key, ports in (("inputs", inputs), ("outputs", outputs))
    }


def weigh(port, message):
    return WEIGHED[port.type].format(message)
