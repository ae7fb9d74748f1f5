"""Serves the page and answers its requests."""

from __future__ import annotations

import json
import mimetypes
import os
import secrets
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

import uvicorn
from jsonschema import Draft7Validator
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from ..metamodel.diagnostics import DevsmithError, Diagnostic, fault
from ..metamodel.editing.storage import ChangedOutside
from ..metamodel.schema import model_schema
from .bench import Bench, Question
from .generating import Generator
from .guard import LOOPBACK, Guard
from .questions import QUESTIONS
from .simulation import Simulation

_STATIC = Path(__file__).parent / "static"


def serve(path: Path, port: int, on_listening: Callable[[str], None]) -> None:
    """Runs until a signal ends it. `on_listening` gets the page's address."""
    if not path.resolve().parent.is_dir():
        raise fault(f"there is no folder {path.parent}")
    api = _Api(path)
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise fault(f"cannot listen on port {port}: {reason}", hint="--port 0 picks a free one") from error
    with listener:
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        config = uvicorn.Config(
            Guard(api.application(), token, port),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        on_listening(f"http://{LOOPBACK}:{port}/{token}/")
        _Server(config, api.simulation).run([listener])


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, simulation: Simulation) -> None:
        super().__init__(config)
        self.simulation = simulation

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # First, since a request may be waiting for a model that never answers.
        await self.simulation.stop()
        await super().shutdown(sockets)


class _Api:
    def __init__(self, path: Path) -> None:
        self.bench = bench = Bench(path)
        self.simulation = Simulation(path)
        generator = Generator(bench)
        self.handlers: dict[str, Callable[[Question], dict[str, Any]]] = {
            "schema": lambda _: model_schema(),
            "outline": bench.outline,
            "view": bench.view,
            "findings": bench.findings,
            "ends": bench.ends,
            "edit": bench.edit,
            "targets": generator.targets,
            "derivation": generator.answer,
            "element": generator.element,
        }

    def application(self) -> Starlette:
        # Windows may have registered another type, and browsers then refuse the modules.
        mimetypes.add_type("text/javascript", ".js")
        page = Mount("/", StaticFiles(directory=_STATIC, html=True))
        return Starlette(routes=[Route("/api/{name}", self.respond, methods=["POST"]), page])

    async def respond(self, request: Request) -> Response:
        name = request.path_params["name"]
        try:
            question = await request.json()
            is_valid = name in QUESTIONS and Draft7Validator(QUESTIONS[name]).is_valid(question)
        except (ValueError, RecursionError):
            is_valid = False
        if not is_valid:
            return await self._refusal([Diagnostic("the workbench does not understand this request")], 400)
        try:
            if name == "simulation":
                return _json(await self.simulation.ask(question))
            return _json(await run_in_threadpool(self.handlers[name], question))
        except DevsmithError as error:
            return await self._refusal(error.diagnostics, 409 if isinstance(error, ChangedOutside) else 422)
        except Exception as error:
            return await self._refusal([Diagnostic(f"unexpected {type(error).__name__}: {error}")], 500)

    async def _refusal(self, findings: list[Diagnostic], status: int) -> Response:
        return _json({"errors": await run_in_threadpool(self.bench.described, findings)}, status)


def _json(data: dict[str, Any], status: int = 200) -> Response:
    return Response(json.dumps(data), status, media_type="application/json")
