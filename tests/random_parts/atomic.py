"""Random atomic definitions."""

from .common import MADE, Definition, Port, declared, weigh

RELAY = {
    "params": {"k": "int"},
    "inputs": ["in"],
    "outputs": ["out"],
    "vars": {"check": "int = k", "waiting": "deque[any]"},
    "states": {"idle": {}, "busy": {"after": "0.5 + k % 3 * 0.25", "output": "send(out, waiting[0])"}},
    "transitions": [
        {"from": "idle", "on": "in", "do": "waiting.append(msg)\ncheck = fold(check, now)", "to": "busy"},
        {"on": "in", "if": "len(waiting) < 3", "do": "waiting.append(msg)\ncheck = fold(check, now + e)"},
        {"from": "busy", "if": "len(waiting) > 1", "do": "waiting.popleft()"},
        {"from": "busy", "do": "waiting.popleft()", "to": "idle"},
    ],
}


def relay(dice):
    carried = dice.choice(dice.types)
    return Definition("Relay", RELAY, [Port("in", carried, is_any=True)], [Port("out", carried)], [""])


class AtomicMaker:
    def __init__(self, dice):
        self.dice = dice
        self.inputs, self.outputs = dice.ports(["in", "aux"]), dice.ports(["out", "alt"])
        self.has_dist = dice.uses("dist", 0.25)
        self.has_list = "list[int]" in dice.types
        self.pace = {"run": "slow"}
        for name, pace, p in (("rest", "passive", 0.4), ("work", "slow", 0.3), ("rush", "instant", 0.45)):
            if dice.chance(p) and (pace != "instant" or "zero_delays" in dice.features):
                self.pace[name] = pace

    def make(self, name):
        dice = self.dice
        body = {"params": {"k": "int"} | ({"service": "dist = 0.75"} if self.has_dist else {})}
        body |= declared(self.inputs, self.outputs)
        body["vars"] = {"check": dice.among((None, "int = k"), ("draws", "int = randint(0, 99)")), "fuel": "2"}
        if self.has_list:
            body["vars"]["log"] = "list[int] = [k]"
        body["states"] = {state: self.state(pace) for state, pace in self.pace.items()}
        if dice.uses("elapsed", 0.2):
            body["states"]["run"] = {"after": "0.5 + k % 3 * 0.25", "output": self.sends()}
            body["elapsed"] = dice.choice(["0.25", "0.5"])
        elif "rush" in self.pace and dice.chance(0.2):
            body["initial"] = "rush"
        if dice.uses("external_first", 0.4):
            body["confluent"] = "external-first"
        externals = self.externals()
        body["transitions"] = externals + self.internals(externals)
        return Definition(name, body, self.inputs, self.outputs, [""])

    def state(self, pace):
        dice = self.dice
        if pace == "passive":
            return {}
        timer = self.slow_timer() if pace == "slow" else self.instant_timer()
        return dict([timer]) | ({"output": self.sends()} if dice.chance(0.9) else {})

    def instant_timer(self):
        return self.dice.among(
            (None, ("after", "0")),
            (None, ("after", "check % 2 * 0.5")),
            ("remaining", ("after", "min(remaining, 0.5)")),
            ("at", ("at", "now")),
        )

    def slow_timer(self):
        dice = self.dice
        if self.has_dist and dice.chance(0.7):
            return "after", "service()"
        if dice.chance(dice.regularity):
            if dice.decimals:
                return "after", dice.choice(["0.3", "0.6", "0.3 * (1 + check % 3)", "0.1 * 7"])
            return dice.among(
                (None, ("after", dice.choice(["1", "0.5", "1.5"]))),
                (None, ("after", "0.5 * (1 + check % 3)")),
                (None, ("after", "if check % 5 == 0:\n    return 2\nreturn 1.0")),
                ("at", ("at", "floor(now) + 1")),
            )
        return dice.among(
            (None, ("after", "0.25 + (check + k * 7) % 61 / 64")),
            ("at", ("at", "now + 0.5 + (check + k * 5) % 53 / 64")),
            ("draws", ("after", "0.125 + exponential(0.75)")),
            ("draws", ("after", dice.choice(["uniform(0.25, 1.5)", "triangular(0.25, 2, 0.5)", "lognormal(0, 0.3)"]))),
        )

    def send(self, number="check"):
        dice = self.dice
        port = dice.choice(self.outputs)
        options = [(None, made.format(number)) for made in MADE[port.type]]
        if port.type == "float":
            options += [(None, "e"), ("int_to_float", f"{number} % 4"), ("draws", "normal(0, 1)")]
        if port.type == "list[int]":
            options += [(None, "log")] * 2
        index = f"[{dice.choice(['0', '1', f'{number} % 2'])}]" * port.is_array
        return f"send({port.name}{index}, {dice.among(*options)})"

    def sends(self):
        return self.dice.choice(
            [
                *[self.send()] * 4,
                f"{self.send()}\n{self.send('(check + 1)')}",
                f"if check % 3 > 0:\n    {self.send()}",
                f"for turn in range(check % 3):\n    {self.send('(check + turn)')}",
            ]
        )

    def guard(self, *more):
        return self.dice.among(
            (None, "check % 3 == 0"),
            (None, "check % 4 > 0"),
            (None, "e > 0.25"),
            (None, 'state == "run"'),
            ("remaining", "remaining == 0"),
            ("draws", "bernoulli(0.6)"),
            *((None, guard) for guard in more),
        )

    def action(self, seen=""):
        remaining = " + min(remaining, 9.0)" * ("remaining" in self.dice.features)
        lines = [f"check = fold(check, {self.dice.randint(1, 9)} + now * 7 + e * 3{remaining}{seen})"]
        if self.has_list and self.dice.chance(0.5):
            lines.append("log[0] = check % 10")
        return lines

    def finish(self, transition, guard, lines, to, may_hurry=True):
        """Completes a transition, and charges it fuel if it can lead to another step at the same instant."""
        replies = may_hurry and self.dice.uses("send_in_do", 0.25)
        if replies:
            lines.append(f"if fuel > 0:\n    fuel -= 1\n    {self.send()}")
        if self.pace.get(to) == "instant":
            guard = f"fuel > 0 and {guard}" if guard else "fuel > 0"
            lines.append("fuel -= 1")
        parts = {"if": guard, "do": "\n".join(lines), "to": to}
        return transition | {key: part for key, part in parts.items() if part}

    def external(self, trigger, guard, lines):
        dice = self.dice
        sources = {"from": dice.some(self.pace)} if dice.chance(0.25) else {}
        return self.finish(sources | trigger, guard, lines, dice.choice(list(self.pace)) if dice.chance(0.45) else None)

    def externals(self):
        dice, transitions = self.dice, []
        if dice.uses("on_any", 0.3):
            ports = dice.some(self.inputs)
            lines = self.action()
            for port in ports:
                lines.append(f"for item in bag({port.in_scripts}):\n    check = fold(check, {weigh(port, 'item')})")
            first = ports[0].in_scripts
            guard = dice.choice([None, f"len(bag({first})) > 1", f"peek({first}) is not None", self.guard()])
            transitions.append(self.external({"on_any": [port.name for port in ports]}, guard, lines))
        alike = len({(port.type, port.is_array) for port in self.inputs}) == 1
        for ports in [self.inputs] if alike and dice.chance(0.5) else [[port] for port in self.inputs]:
            port = ports[0]
            for guarded in [True] * dice.chance(0.35) + [dice.chance(0.15)]:
                lines = self.action(f" + {weigh(port, 'msg')} * 5" + " + index * 11" * port.is_array)
                if port.type == "list[int]":
                    lines.append("msg.append(k)")
                if port.type == "float" and dice.uses("strings", 0.3):
                    lines.append('check += len(f"{msg}")')
                guard = self.guard(f"{weigh(port, 'msg')} > 2") if guarded else None
                transitions.append(self.external({"on": [port.name for port in ports]}, guard, lines))
        if "rest" in self.pace:
            transitions.insert(0, {"from": "rest", "on": "in", "do": self.action()[0], "to": "run"})
        return transitions

    def internals(self, externals):
        dice, transitions = self.dice, []
        calm = [state for state, pace in self.pace.items() if pace != "instant"]
        for state, pace in self.pace.items():
            if pace == "passive":
                continue
            refill = ["fuel = min(fuel + 1, 2)"] * (pace == "slow")
            others = [other for other in self.pace if other != state]
            if state == "run":
                reached = [transition.get("to") for transition in externals]
                targets = [other for other in others if other not in reached or dice.chance(0.3)]
            else:
                targets = [dice.choice(others)] * dice.chance(0.4)
            for to in targets:
                guard = dice.choice([f"check % {dice.randint(2, 5)} == 1", self.guard()])
                transitions.append(self.finish({"from": state}, guard, self.action(), to))
            to = None if pace == "slow" and dice.chance(0.6) else dice.choice([*calm, "run"])
            transitions.append(self.finish({"from": state}, None, self.action() + refill, to, dice.chance(0.5)))
        return transitions
