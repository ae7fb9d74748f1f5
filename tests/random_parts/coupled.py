"""Random coupled definitions."""

from dataclasses import dataclass

from .common import MADE, Definition, Port, declared, weigh

# Maps within one type, where `{}` is an int. They do not commute, so the order in which they compose shows.
MAPS = {
    "int": ["(msg * 3 + {}) % 101", "{} - msg", "msg // 2 + 1"],
    "float": ["msg * 0.5 + {}", "now - msg", "msg + msg * 0.25", "msg // 1"],
    "Job": ["replace(msg, tag=msg.tag * 2 + {})", "replace(msg, size=now)"],
    "list[int]": ["msg + [{}]", "[k + 1 for k in msg]"],
    "str": ['msg + "x"', 'f"{{{}}}{{msg}}"'],
}


@dataclass(frozen=True)
class End:
    """A port as a connection names it. `loops` are the ranges of the loop variables in its indexes."""

    owner: str
    text: str
    port: Port
    loops: dict


class CoupledMaker:
    def __init__(self, dice, inputs, outputs):
        self.dice, self.inputs, self.outputs = dice, inputs, outputs
        self.params = {"k": "int"}
        self.components, self.members, self.leaves = {}, {}, []

    def add(self, name, definition, is_array=False):
        dice = self.dice
        call = definition.call(f"k * 2 + {len(self.components)}" + " + i * 3" * is_array)
        if "service" in definition.body["params"]:
            service = dice.among((None, "0.5"), ("draws", "uniform(0.25, 1 + k % 2)"), (None, "service"))
            if service == "service":
                self.params["service"] = dice.among((None, "dist = 1"), ("draws", "dist = 0.25 + exponential(0.5)"))
            call = f"{call[:-1]}, service={service})"
        if is_array:
            self.params["n"] = str(dice.randint(2, 3))
        self.components[name] = call + " for i in range(n)" * is_array
        self.members[name] = (definition, is_array)
        self.leaves += [f".{name}{'[*]' * is_array}{leaf}" for leaf in definition.leaves]

    def ends(self, side, variable):
        """The ports of the components on one side, then the model's own on the other."""
        dice, ends = self.dice, []
        for name, (definition, is_array) in self.members.items():
            for port in getattr(definition, side):
                index = dice.choice([variable, variable, "0", "n - 1"]) if is_array else None
                loops = {variable: "n"} if index == variable else {}
                ends.append(self.end(name, f"{name}[{index}]." if is_array else f"{name}.", port, loops, variable))
        own = self.outputs if side == "inputs" else self.inputs
        return ends + [self.end("", "", port, {}, variable) for port in own]

    def end(self, owner, prefix, port, loops, variable):
        if not port.is_array:
            return End(owner, prefix + port.name, port, loops)
        index = self.dice.choice([f"{variable} % 2", "k % 2"] if loops else [variable, variable, "0"])
        return End(owner, f"{prefix}{port.name}[{index}]", port, {variable: "2"} if index == variable else loops)

    def fits(self, sender, receiver):
        source, target = sender.port, receiver.port
        if sender.owner == receiver.owner:
            return False
        return source.type == target.type or "maps" in self.dice.features or self.widens(source, target)

    def widens(self, source, target):
        is_widening = (source.type, target.type) == ("int", "float") and not target.is_any
        return is_widening and "int_to_float" in self.dice.features

    def connection(self, sender, receiver, loops, condition=""):
        dice, source, target = self.dice, sender.port, receiver.port
        clauses = "".join(f" for {variable} in range({size})" for variable, size in loops.items())
        text = f"{sender.text} -> {receiver.text}{clauses}{condition}"
        number = dice.choice(["k", "2", *loops])
        if source.type == target.type:
            mapping = dice.choice(MAPS[source.type]).format(number) if dice.uses("maps", 0.35) else None
        elif self.widens(source, target) and (dice.chance(0.7) or "maps" not in dice.features):
            mapping = None
        else:
            mapping = dice.choice(MADE[target.type]).format(f"(int({weigh(source, 'msg')}) + {number})")
        return {"connect": text, "map": mapping} if mapping else text

    def connections(self):
        dice = self.dice
        senders, receivers = self.ends("outputs", "i"), self.ends("inputs", "j")
        pairs = [(sender, receiver) for sender in senders for receiver in receivers if self.fits(sender, receiver)]
        dice.shuffle(pairs)
        chosen = []
        for end in senders + receivers:
            options = [pair for pair in pairs if any(end is one for one in pair)]
            is_free = not any(pair in chosen for pair in options)
            if options and dice.chance(0.9 if is_free else 0.1):
                chosen += [pair for pair in options if pair not in chosen][:1]
        # What reaches an `any` port decides its type, so each must be reached.
        for end in receivers:
            if end.port.is_any and not any(receiver is end for _, receiver in chosen):
                chosen += [pair for pair in pairs if pair[1] is end][:1]
        if chosen and dice.uses("repeated_connections", 0.15):
            chosen.append(dice.choice(chosen))
        connections = [self.connection(*pair, pair[0].loops | pair[1].loops) for pair in chosen]
        connections += self.links_within_arrays()
        dice.shuffle(connections)
        return connections

    def links_within_arrays(self):
        dice, links = self.dice, []
        for name, (definition, is_array) in self.members.items():
            source, target = dice.choice(definition.outputs), dice.choice(definition.inputs)
            index, loops, condition = dice.choice(
                [
                    ("i + 1", {"i": "n - 1"}, ""),
                    ("(i + 1) % n", {"i": "n"}, ""),
                    ("j", {"i": "n", "j": "n"}, " if i != j"),
                ]
            )
            sender = End("from", f"{name}[i].{source.name}" + "[1]" * source.is_array, source, {})
            receiver = End("to", f"{name}[{index}].{target.name}" + "[0]" * target.is_array, target, {})
            if is_array and self.fits(sender, receiver) and dice.chance(0.7):
                links.append(self.connection(sender, receiver, loops, condition))
        return links

    def tie_break(self):
        dice = self.dice
        if dice.classic and dice.uses("select", 0.3):
            turn = dice.choice(["k", "int(now * 2)"])
            return {"select": dice.choice(["imminent[-1]", "max(imminent)", f"imminent[{turn} % len(imminent)]"])}
        if dice.classic and dice.uses("priority", 0.7):
            names = [*self.members, *(f"{name}[1]" for name, (_, is_array) in self.members.items() if is_array)]
            return {"priority": dice.some(names)}
        return {}

    def make(self, name):
        body = {"params": self.params, **declared(self.inputs, self.outputs), "components": self.components}
        body |= {"connections": self.connections()} | self.tie_break()
        return Definition(name, body, self.inputs, self.outputs, self.leaves)


def coupled_of(dice, name, wanted, spare):
    maker = CoupledMaker(dice, dice.ports(["in", "side"]), dice.ports(["out", "back"]))
    parts = wanted + [dice.choice(spare) for _ in range(max(2 - len(wanted), dice.randint(0, 1)))]
    dice.shuffle(parts)
    # Names that are not in alphabetical order, which some simulators take for the order of declaration.
    for component, part in zip(dice.sample("abcdfg", len(parts)), parts, strict=True):
        maker.add(component, part, len(maker.leaves + part.leaves) < 4 and dice.uses("component_arrays", 0.3))
    return maker.make(name)


def recursive(dice, base, other):
    """A definition that holds itself, down to `base`, whose ports it has."""
    depth = dice.randint(2, 3)
    maker = CoupledMaker(dice, base.inputs, base.outputs)
    for name, part in dice.sample([("inner", base), ("peer", other)], 2):
        maker.add(name, part)
    maker.params["depth"] = str(depth)
    maker.components["inner"] = f"Nest(k + 1, depth=depth - 1) if depth > 1 else {maker.components['inner']}"
    maker.leaves = [".inner" * depth, *(".inner" * level + ".peer" for level in range(depth))]
    return maker.make("Nest")
