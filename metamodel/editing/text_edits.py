"""Makes changes in a file's text, and proves that the new text means what was asked."""

from __future__ import annotations

import re
from collections import Counter, deque
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from ..diagnostics import DevsmithError, Diagnostic, fault
from ..reader import parse_yaml
from ..text import Value
from .changes import Change, Put, Raise, Remove, changed, find, meaning, plain, spelled
from .splices import Splice, Splicer

_LINE_END = re.compile(r"\r\n|\r|\n")
_SHARING = re.compile(r"(?:^|[:,\[{-])\s+[&*][\w-]+|<<\s*:", re.MULTILINE)


def parse_whole(text: str, file: str) -> Value:
    """The document, if it needed no guess to be read."""
    problems: list[Diagnostic] = []
    document = parse_yaml(text, file, problems)
    if problems:
        raise DevsmithError(*problems)
    return document


class Edited(NamedTuple):
    text: str
    document: Value


def edit_text(text: str, file: str, changes: Sequence[Change], document: Value | None = None) -> Edited:
    """`text` after each change in turn. `document` is what it reads as, for a caller who has that."""
    document = parse_whole(text, file) if document is None else document
    data = plain(document)
    wanted = meaning(reduce(changed, changes, data))
    if wanted == meaning(data):
        return Edited(text, document)
    for in_one_line in (False, True):
        # Around aliases and merge keys, the splices and the text that they make can be wrong in any way.
        with suppress(DevsmithError, LookupError, ValueError, TypeError):
            edited = _spliced(text, file, document, deque(changes), in_one_line)
            if meaning(plain(edited.document)) == wanted:
                return edited
    place = getattr(find(document, changes[0].route), "position", None)
    cause = "the file shares values by anchors, aliases or '<<'" if _SHARING.search(text) else "of the way it is typed"
    message = f"{spelled(changes[0].route)} cannot be changed safely, because {cause}"
    raise fault(message, place, "make this change in a text editor")


def _spliced(text: str, file: str, document: Value, pending: deque[Change], in_one_line: bool) -> Edited:
    line_end = next(iter(Counter(_LINE_END.findall(text)).most_common(1)), ("\n", 0))[0]
    lacks_last = bool(text) and text[-1] not in "\r\n"
    while pending:
        whole = text + line_end * lacks_last
        pieces, done = [], 0
        for start, end, new in _batch(Splicer(whole, document, in_one_line), pending):
            pieces += [whole[done:start], _LINE_END.sub(line_end, new)]
            done = end
        text = "".join([*pieces, whole[done:]])
        text = text.removesuffix(line_end) if lacks_last else text
        document = parse_whole(text, file)
    return Edited(text, document)


def _batch(splicer: Splicer, pending: deque[Change]) -> list[Splice]:
    """Takes as many changes as can be made on one reading, since a rename may make hundreds."""
    done = [pending.popleft()]
    splices = sorted(splicer.splices(done[0]))
    while pending and all(_is_independent(earlier, pending[0], splicer.document) for earlier in done):
        together = sorted([*splices, *splicer.splices(pending[0])])
        if any(first.end > second.start for first, second in pairwise(together)):
            break
        splices = together
        done.append(pending.popleft())
    return splices


def _is_independent(earlier: Change, later: Change, document: Value) -> bool:
    """Whether `later` leads to the same place, and needs the same splices, before and after `earlier`."""
    shared = min(len(earlier.route), len(later.route))
    if earlier.route[:shared] == later.route[:shared] or Raise in (type(earlier), type(later)):
        return False
    if isinstance(earlier, Put) and isinstance(find(document, earlier.route), str):
        return True
    if earlier.route[:-1] != later.route[: len(earlier.route) - 1]:
        return isinstance(earlier, Remove) or find(document, earlier.route[:-1]) is not None
    # Whole lines of one block can go together, from the bottom up.
    step, other = earlier.route[-1], later.route[len(earlier.route) - 1]
    is_above = isinstance(step, str) or (isinstance(other, int) and other < step)
    holder = find(document, earlier.route[:-1])
    return isinstance(earlier, Remove) and isinstance(later, Remove) and is_above and not holder.flow
