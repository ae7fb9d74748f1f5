"""Runs the benchmarks, or those named: `make bench ONLY="speed scale"`. Each module here with a `measure` is one."""

import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path


def main() -> None:
    known = [path.stem for path in sorted(Path(__file__).parent.glob("*.py")) if "\ndef measure(" in path.read_text()]
    if unknown := set(sys.argv[1:]) - set(known):
        raise SystemExit(f"no benchmark is called {', '.join(sorted(unknown))}; there are: {', '.join(known)}")
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as cache:
        os.environ["DEVSMITH_CACHE"] = cache
        for name in sys.argv[1:] or known:
            print(f"\n== {name}", flush=True)
            importlib.import_module(name).measure()


if __name__ == "__main__":
    main()
