"""`devsmith workbench`."""

from __future__ import annotations

import sys
import threading
from pathlib import Path
from typing import Annotated

import typer

from .extras import require
from .options import ModelFile

Port = Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="The port on 127.0.0.1; 0 picks a free one.")]
NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")]


def workbench(model: ModelFile, port: Port = 0, no_browser: NoBrowser = False) -> None:
    """Edit, generate and simulate a model in the browser. The file need not exist yet. Simulating runs its code."""
    for module in ("starlette", "uvicorn", "pygraphviz"):
        require(module, "workbench")
    import webbrowser

    from ..workbench.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        print(f"The workbench for {model} is at this address. Ctrl-C ends it.", file=sys.stderr)
        if not no_browser:
            # A browser in the terminal would not return until it is closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(Path(model), port, announce)
