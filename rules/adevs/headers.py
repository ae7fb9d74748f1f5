"""Finds the headers of adevs, and says how to compile with them."""

import hashlib
import os
from pathlib import Path

from devsmith.metamodel.diagnostics import fault

# adevs is ordinary C++, where the native runtime does without these.
LANGUAGE_FLAGS = ("-fexceptions", "-frtti")
_ADVICE = "set ADEVS_INCLUDE to the folder that holds adevs.h and adevs_digraph.h, of a version from 2.x to 3.3"


def compiler_flags() -> list[str]:
    """Builds are cached by their flags, so one of these has a digest of the headers."""
    named = os.environ.get("ADEVS_INCLUDE")
    if not named:
        raise fault("the adevs target needs the headers of adevs", hint=_ADVICE)
    folder = Path(named).absolute()
    try:
        _check(folder)
        digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.glob("*.h"))))
    except OSError as error:
        raise fault(f"cannot read {error.filename}: {error.strerror}", hint=_ADVICE) from None
    return [*LANGUAGE_FLAGS, "-isystem", str(folder), f"-DADEVS_DIGEST={digest.hexdigest()[:16]}"]


def _check(folder: Path) -> None:
    has_main_header = (folder / "adevs.h").is_file()
    if has_main_header and (folder / "adevs_digraph.h").is_file():
        return
    if has_main_header or (folder / "adevs" / "adevs.h").is_file():
        raise fault(f"the adevs in {folder} has the API of version 3.4 or later, which is another", hint=_ADVICE)
    raise fault(f"ADEVS_INCLUDE names {folder}, where there is no adevs.h", hint=_ADVICE)
