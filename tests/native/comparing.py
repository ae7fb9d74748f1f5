"""Runs a model on `python` and on `native`, for tests that demand the same of both."""

import json
from contextlib import nullcontext
from types import SimpleNamespace

import devsmith
from devsmith.codegen.cache import program_for
from devsmith.runtime.results import Request


def outcome(program, **request):
    """The records as lines of JSON, then the result or the fault."""
    lines = []
    tracer = SimpleNamespace(write=lambda record: lines.append(json.dumps(record)))
    try:
        result = program.run(Request(**request, tracer=lambda _: nullcontext(tracer))).to_json()
    except devsmith.DevsmithError as error:
        (fault,) = error.diagnostics
        return [*lines, (fault.message, fault.position and fault.position[:2], fault.hint)]
    return [*lines, json.dumps(result | {"seconds": None})]


def agreed(path, **request):
    """The last of the outcome, once it is the same on both targets."""
    expected, found = (outcome(program_for(path, target), **request) for target in ("python", "native"))
    assert found == expected
    return json.loads(found[-1]) if isinstance(found[-1], str) else found[-1]
