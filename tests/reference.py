"""A second opinion on what a model means: the language reference, followed plainly and slowly.

It shares no code with the product. It walks the hierarchy for every message, scans every model at every step, and gives
scripts to `exec`. It knows the part of the language that random models use, and trusts them to be valid.
"""

import ast
import copy
import dataclasses
import math
import random
import re
import textwrap
from collections import deque
from functools import cache, partial
from types import SimpleNamespace

import yaml


def simulate(text):
    """The result of a model's experiment, with its trace, in the form of `support.traced`."""
    return Run(yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))).result()


@cache
def compiled(text, mode):
    return compile(text, "<model>", mode)


def evaluate(text, names):
    if re.search(r"\breturn\b", text):
        scope = dict(names)
        exec(compiled(f"def formula():\n{textwrap.indent(text, '    ')}", "exec"), scope)
        return scope["formula"]()
    return eval(compiled(text, "eval"), dict(names))


def declarations(section):
    """The name, type and default of each entry."""
    for name, text in section.items():
        kind, _, default = text.partition(" = ")
        yield (name, "int", text) if text.isdigit() else (name, kind, default)


def converted(value, kind):
    return float(value) if kind == "float" else value


def listed(value):
    return [value] if isinstance(value, str) else value


def plain(value):
    if dataclasses.is_dataclass(value):
        return plain(vars(value))
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | deque):
        return [plain(item) for item in value]
    return "inf" if value == math.inf else value


def event_class(name, fields):
    def convert_fields(event):
        for field, kind, _ in declarations(fields):
            object.__setattr__(event, field, converted(getattr(event, field), kind))

    specification = [(field, kind, eval(text)) if text else (field, kind) for field, kind, text in declarations(fields)]
    return dataclasses.make_dataclass(name, specification, frozen=True, namespace={"__post_init__": convert_fields})


def draws(seed, path):
    key = 14695981039346656037
    for byte in f"{seed}/{path}".encode():
        key = (key ^ byte) * 1099511628211 % 2**64
    u = random.Random(key).random

    def normal(mean, sd):
        return mean + sd * (math.sqrt(-2 * math.log(1 - u())) * math.cos(2 * math.pi * u()))

    def triangular(low, high, mode):
        p = u()
        if p < (mode - low) / (high - low):
            return low + math.sqrt(p * (high - low) * (mode - low))
        return high - math.sqrt((1 - p) * (high - low) * (high - mode))

    return {
        "uniform": lambda a, b: a + (b - a) * u(),
        "exponential": lambda mean: -mean * math.log(1.0 - u()),
        "randint": lambda a, b: a + math.floor(u() * (b - a + 1)),
        "bernoulli": lambda p: u() < p,
        "normal": normal,
        "lognormal": lambda mu, sigma: math.exp(normal(mu, sigma)),
        "triangular": triangular,
    }


def rounds(text, names):
    """The text before its `for` clauses, and the loop variables of each round."""
    head, found, clauses = text.partition(" for ")
    variables = ", ".join(f"{name!r}: {name}" for name in re.findall(r" for (\w+) in", text))
    return head, evaluate(f"[{{{variables}}} for {clauses}]", names) if found else [{}]


class Unevaluated:
    """The argument of a `dist` parameter."""

    def __init__(self, text, names):
        self.text, self.names = text, names

    def draw(self, stream):
        value = evaluate(self.text, self.names | stream)
        return value.draw(stream) if isinstance(value, Unevaluated) else float(value)


class Model:
    def __init__(self, run, body, call, names, parent, name):
        self.run, self.body, self.parent, self.name = run, body, parent, name
        self.path = f"{parent.path}.{name}".lstrip(".") if parent else ""
        self.params = {}
        declared = list(declarations(body["params"]))
        given = {each[0]: argument for each, argument in zip(declared, call.args, strict=False)}
        given |= {keyword.arg: keyword.value for keyword in call.keywords}
        for param, kind, default in declared:
            text, scope = (ast.unparse(given[param]), names) if param in given else (default, run.names | self.params)
            self.params[param] = Unevaluated(text, scope) if kind == "dist" else converted(evaluate(text, scope), kind)
        # Ports by name, in the order declared, with their types; and what each declared name stands for.
        self.inputs, self.outputs, self.ports = {}, {}, {}
        for ports, section in ((self.inputs, body["inputs"]), (self.outputs, body["outputs"])):
            for port, kind in (dict.fromkeys(section, "any") if isinstance(section, list) else section).items():
                base, _, size = port.rstrip("]").partition("[")
                self.ports[base] = [f"{base}[{index}]" for index in range(int(size))] if size else base
                ports |= dict.fromkeys(listed(self.ports[base]), kind)


class Atomic(Model):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.stream = draws(self.run.seed, self.path)
        self.state = self.body.get("initial", next(iter(self.body["states"])))
        self.variables, self.bag, self.held = {}, {}, []
        elapsed = float(self.body.get("elapsed", 0))
        self.last, self.deadline = -elapsed, math.inf
        for name, _, default in declarations(self.body["vars"]):
            self.variables[name] = evaluate(default, self.names()) if default else deque()
        self.enter(self.state, elapsed)

    def atomics(self):
        return [self]

    def next_time(self):
        return self.run.now if self.held else self.deadline

    def chosen(self):
        return self

    def view(self):
        return SimpleNamespace(state=self.state, **self.params, **self.variables)

    def names(self, **more):
        now = self.run.now
        names = self.run.names | self.stream | {"now": now, "e": now - self.last, "remaining": self.deadline - now}
        names |= {"in_" if name == "in" else name: port for name, port in self.ports.items()}
        for name, value in self.params.items():
            names[name] = partial(value.draw, self.stream) if isinstance(value, Unevaluated) else value
        return names | self.variables | {"state": self.state, "send": self.send} | more

    def send(self, port, value):
        self.held.append((port, copy.deepcopy(converted(value, self.outputs[port]))))

    def enter(self, state, elapsed=0.0):
        self.state = state
        timer = self.body["states"][state]
        if "after" in timer:
            self.deadline = self.run.snap(self.run.now - elapsed + evaluate(timer["after"], self.names()))
        elif "at" in timer:
            self.deadline = self.run.snap(float(evaluate(timer["at"], self.names())))
        else:
            self.deadline = math.inf

    def output(self):
        if self.deadline == self.run.now:
            exec(compiled(self.body["states"][self.state].get("output", ""), "exec"), self.names())
        sent, self.held = self.held, []
        bags = {port: [value for to, value in sent if to == port] for port in self.outputs}
        return {port: values for port, values in bags.items() if values}

    def receive(self, port, values):
        self.bag.setdefault(port, []).extend(copy.deepcopy(converted(value, self.inputs[port])) for value in values)

    def take_first(self, candidates, **more):
        for transition in candidates:
            names = self.names(**more)
            if self.state in listed(transition.get("from", self.state)) and evaluate(transition.get("if", "1"), names):
                exec(compiled(transition.get("do", ""), "exec"), names)
                self.variables = {name: names[name] for name in self.variables}
                self.last = self.run.now
                if "to" in transition or not transition.keys() & {"on", "on_any"}:
                    self.enter(transition.get("to", self.state))
                return transition
        return None

    def time_out(self):
        assert self.take_first(each for each in self.body["transitions"] if not each.keys() & {"on", "on_any"})

    def take_input(self):
        """Returns whether a transition with `to` was taken."""

        def bag(port):
            return [message for member in listed(port) for message in self.bag.get(member, [])]

        transitions = self.body["transitions"]
        candidates = [each for each in transitions if any(bag(self.ports[port]) for port in each.get("on_any", []))]
        whole = self.take_first(candidates, bag=bag, peek=lambda port: next(iter(bag(port)), None))
        taken = [whole]
        for port in self.inputs:
            base, _, index = port.rstrip("]").partition("[")
            if not (whole and base in whole["on_any"]):
                candidates = [each for each in transitions if base in listed(each.get("on", []))]
                taken += [self.take_first(candidates, msg=message, index=int(index or 0)) for message in bag(port)]
        return any(transition and "to" in transition for transition in taken)

    def transition(self, has_sent):
        timed_out = has_sent and self.deadline == self.run.now
        if self.body.get("confluent") == "external-first":
            if not self.take_input() and timed_out:
                self.time_out()
        else:
            if timed_out:
                self.time_out()
            self.take_input()
        self.bag = {}


class Coupled(Model):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        names = self.run.names | self.params
        self.components, self.connections = {}, []
        for array, text in self.body["components"].items():
            head, loops = rounds(text, names)
            for loop in loops:
                name = f"{array}[{','.join(map(str, loop.values()))}]" if loop else array
                self.components[name] = self.run.make(head, names | loop, self, name)
        for entry in self.body.get("connections", []):
            text, mapping = (entry, "msg") if isinstance(entry, str) else (entry["connect"], entry["map"])
            head, loops = rounds(text, names)
            for loop in loops:
                sender, receiver = (self.end(end, names | loop) for end in head.split(" -> "))
                self.connections.append((sender, receiver, mapping, names | loop))

    def end(self, text, names):
        owner, _, port = re.sub(r"\[(.*?)\]", lambda index: f"[{evaluate(index[1], names)}]", text).rpartition(".")
        return self.components[owner] if owner else self, port

    def atomics(self):
        return [atomic for component in self.components.values() for atomic in component.atomics()]

    def next_time(self):
        return min(component.next_time() for component in self.components.values())

    def chosen(self):
        imminent = [name for name, component in self.components.items() if component.next_time() == self.run.now]
        if len(imminent) > 1 and "select" in self.body:
            names = self.run.names | self.params | {"imminent": imminent, "now": self.run.now}
            return self.components[evaluate(self.body["select"], names)].chosen()
        priority = self.body.get("priority", [])

        def place(name):
            return next((priority.index(it) for it in (name, name.partition("[")[0]) if it in priority), len(priority))

        return self.components[min(imminent, key=place)].chosen()

    def view(self):
        members = dict(self.params)
        for name, component in self.components.items():
            if "[" in name:
                members.setdefault(name.partition("[")[0], []).append(component.view())
            else:
                members[name] = component.view()
        return SimpleNamespace(**members)

    def receive(self, port, values):
        self.pass_on(self, port, [converted(value, self.inputs[port]) for value in values])

    def pass_on(self, sender, port, values):
        for source, (receiver, target), mapping, names in self.connections:
            if source == (sender, port):
                mapped = [evaluate(mapping, names | {"msg": copy.deepcopy(v), "now": self.run.now}) for v in values]
                if receiver is self:
                    self.run.leave(self, target, mapped)
                else:
                    receiver.receive(target, mapped)


class Run:
    def __init__(self, document):
        self.document, self.experiment = document, document["experiment"]
        self.classic = document["formalism"] == "classic"
        self.seed = int(self.experiment["seed"])
        self.names = {"floor": math.floor, "replace": dataclasses.replace}
        self.names |= {name: event_class(name, fields) for name, fields in document.get("events", {}).items()}
        exec(document["code"], self.names)
        self.now, self.outputs, self.trace = 0.0, [], []
        self.root = self.make(self.experiment["model"], self.names, None, "")
        self.rows = [(self.snap(float(row["time"])), row) for row in self.experiment.get("inputs", [])]

    def snap(self, time):
        scale = 10 ** int(self.experiment.get("time_decimals", 0))
        return round(time * scale) / scale if "time_decimals" in self.experiment else time

    def make(self, text, names, parent, name):
        call = ast.parse(text, mode="eval").body
        while isinstance(call, ast.IfExp):
            call = call.body if evaluate(ast.unparse(call.test), names) else call.orelse
        kind, section = (Atomic, "atomic") if call.func.id in self.document["atomic"] else (Coupled, "coupled")
        return kind(self, self.document[section][call.func.id], call, names, parent, name)

    def leave(self, model, port, values):
        values = [converted(value, model.outputs[port]) for value in values]
        if model.parent:
            model.parent.pass_on(model, port, values)
        else:
            self.outputs += [{"time": self.now, "port": port, "value": plain(value)} for value in values]

    def record(self, model, kind, inputs, outputs):
        self.trace.append(
            {"time": self.now, "model": model.path, "kind": kind, "state": model.state, "vars": plain(model.variables)}
            | {"inputs": inputs, "outputs": outputs, "next": plain(model.next_time())}
        )

    def step(self):
        rows = [row for time, row in self.rows if time == self.now]
        self.rows = [(time, row) for time, row in self.rows if time > self.now]
        for port, kind in self.root.inputs.items():
            texts = [row["value"] for row in rows if row["port"] == port]
            if texts:
                self.root.receive(port, [text if kind == "str" else evaluate(text, self.names) for text in texts])
        models = self.root.atomics()
        if self.classic:
            senders = [] if rows else [self.root.chosen()]
            models = senders + [model for model in models if model not in senders]
        else:
            senders = [model for model in models if model.next_time() == self.now]
        sent = {model: model.output() for model in senders}
        for model, bags in sent.items():
            for port, values in bags.items():
                self.leave(model, port, values)
        for model in models:
            if model in sent or model.bag:
                kind = "external" if model not in sent else "confluent" if model.bag else "internal"
                inputs = plain(model.bag)
                model.transition(model in sent)
                self.record(model, kind, inputs, plain(sent.get(model, {})))

    def next_time(self):
        return min([self.root.next_time(), *(time for time, _ in self.rows)])

    def observe(self, text):
        return evaluate(text, self.names | vars(self.root.view()) | {"now": self.now})

    def result(self):
        for model in self.root.atomics():
            self.record(model, "init", {}, {})
        until = float(self.experiment["until"])
        while (time := self.next_time()) <= until:
            self.now = time
            self.step()
            if self.next_time() > time and self.observe(self.experiment.get("stop_when", "False")):
                break
        else:
            self.now = until
        return {
            "time": self.now,
            "transitions": sum(record["kind"] != "init" for record in self.trace),
            "outputs": self.outputs,
            "report": {name: plain(self.observe(text)) for name, text in self.experiment["report"].items()},
            "trace": self.trace,
        }
