"""Turns text from the command line or a CSV file into values."""

from __future__ import annotations

import ast
import inspect
import math
import warnings
from collections import ChainMap, deque
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from types import CodeType
from typing import Any

from .errors import SimulationError, near_miss
from .events import replace
from .faults import FAULTS, describe, place_of_class
from .streams import DRAWS, Dist, Stream, as_dist
from .values import conform

_BUILT_IN = {
    **{name: value for name, value in vars(math).items() if name[0] != "_" and name not in ("e", "pow", "gamma")},
    "true": True,
    "false": False,
    "deque": deque,
    "replace": replace,
}


@lru_cache(maxsize=1024)
def _compiled(text: str) -> CodeType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return compile(ast.parse(text.strip(), mode="eval"), "<value>", "eval")


class Evaluator:
    """Evaluates expressions among a model's events and `code`."""

    def __init__(self, namespace: Mapping[str, Any]) -> None:
        self._own = namespace
        self._names = {**_BUILT_IN, **namespace}

    def value(self, text: str, declared: Any, expression: Callable[[], str] | None = None) -> Any:
        """`text` itself where the type is `str`, else the value of `expression()`, which is by default the same."""
        if declared is str or (declared == str | None and text != "None"):
            return text
        try:
            if declared is Dist:
                return self._distribution(text)
            return conform(eval(_compiled(expression() if expression else text), self._names), declared)
        except FAULTS as error:
            problem = f"{text!r} is not an expression" if isinstance(error, SyntaxError) else describe(error)
            quote = "text needs quotes, unless its type is str" if isinstance(error, NameError) else None
            raise SimulationError(problem, hint=getattr(error, "hint", quote)) from error

    def _distribution(self, text: str) -> Dist:
        names = dict(self._names)
        current = [Stream(0, str)]
        for draw in DRAWS - self._own.keys():
            names[draw] = partial(lambda name, /, *values, **named: getattr(current[0], name)(*values, **named), draw)

        def draw_from(stream: Stream) -> Any:
            current[0] = stream
            return eval(_compiled(text), names)

        # A trial on a spare stream finds a mistake now, where it can be named.
        as_dist(draw_from)(current[0])
        return draw_from


def require_arguments(model: Callable[..., Any]) -> None:
    """Names a parameter of the root that neither the experiment nor a setting has given."""
    given = model if isinstance(model, partial) else partial(model)
    signature = inspect.signature(given.func)
    arguments = signature.bind_partial(*given.args, **given.keywords).arguments
    for name, parameter in signature.parameters.items():
        named = parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if named and parameter.default is parameter.empty and name not in arguments:
            hint = f"give it in the experiment's model, or run with --set {name}=..."
            raise SimulationError(f"the parameter '{name}' needs a value", place_of_class(given.func), hint)


def configured(model: Callable[..., Any], settings: Mapping[str, str], evaluator: Evaluator) -> Callable[[], Any]:
    """`model`, a class or a `partial` of one, with `settings` in place of its arguments."""
    if not settings:
        return model
    given = model if isinstance(model, partial) else partial(model)
    signature = inspect.signature(given.func, eval_str=True)
    arguments = signature.bind_partial(*given.args, **given.keywords).arguments
    # A parameter whose name Python reserves has an underscore added.
    known = ChainMap(
        dict(signature.parameters), {name.removesuffix("_"): p for name, p in signature.parameters.items()}
    )
    for name, text in settings.items():
        if name not in known:
            hint = near_miss(name, signature.parameters) or f"it has: {', '.join(signature.parameters) or 'none'}"
            raise SimulationError(f"the root {given.func.__name__} has no parameter '{name}'", hint=hint)
        try:
            arguments[known[name].name] = evaluator.value(text, known[name].annotation)
        except SimulationError as error:
            raise SimulationError(f"cannot set {name}={text}: {error.message}", hint=error.hint) from error
    return partial(given.func, **arguments)
