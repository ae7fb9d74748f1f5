"""A trace as XML, in the structure that PythonPDEVS writes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from ...runtime.recorder import Record, Tracer
from ...runtime.tracers import json_text, trace_file

_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE trace [
  <!ELEMENT trace (event*)>
  <!ELEMENT event (model, time, kind, port*, state)>
  <!ELEMENT model (#PCDATA)>
  <!ELEMENT time (#PCDATA)>
  <!ELEMENT kind (#PCDATA)>
  <!ELEMENT port (message*)>
  <!ATTLIST port name CDATA #REQUIRED category (I | O) #REQUIRED>
  <!ELEMENT message (#PCDATA)>
  <!ELEMENT state (#PCDATA | attribute)*>
  <!ELEMENT attribute (name, type, value)>
  <!ELEMENT name (#PCDATA)>
  <!ELEMENT type (#PCDATA)>
  <!ELEMENT value (#PCDATA)>
]>
<trace>
"""
# Each event's kind, and the category and key of its messages.
_EXTERNAL, _INTERNAL = ("EX", "I", "inputs"), ("IN", "O", "outputs")
_EVENTS = {"init": [_EXTERNAL], "external": [_EXTERNAL], "internal": [_INTERNAL], "confluent": [_EXTERNAL, _INTERNAL]}
_REFERENCES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
_SPECIAL = re.compile("[&<>\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@contextmanager
def xml_trace(path: Path, header: Record) -> Iterator[Tracer]:
    with trace_file(path) as file:
        try:
            file.write(_OPENING)
            file.flush()
            yield _XmlTracer(file, header["root"])
        finally:
            file.write("</trace>\n")


class _XmlTracer:
    def __init__(self, file: IO[str], root: str) -> None:
        self._file = file
        self._root = root

    def write(self, record: Record) -> None:
        model = _text(f"{self._root}.{record['model']}" if record["model"] else self._root)
        attributes = "".join(_attribute(name, value) for name, value in record["vars"].items())
        events = [
            f"<event>\n  <model>{model}</model>\n  <time>{record['time']}</time>\n  <kind>{kind}</kind>\n"
            + "".join(_port(name, category, messages) for name, messages in record[key].items())
            + f"  <state>{attributes}{_text(record['state'])}</state>\n</event>\n"
            for kind, category, key in _EVENTS[record["kind"]]
        ]
        # One write, so that an interruption leaves no element open.
        self._file.write("".join(events))


def _port(name: str, category: str, messages: list[Any]) -> str:
    quoted = _text(name).replace('"', "&quot;")
    content = "".join(f"<message>{_text(message)}</message>" for message in messages)
    return f'  <port name="{quoted}" category="{category}">{content}</port>\n'


def _attribute(name: str, value: Any) -> str:
    kind = "None" if value is None else type(value).__name__
    return f"<attribute><name>{_text(name)}</name><type>{kind}</type><value>{_text(value)}</value></attribute>"


def _text(value: Any) -> str:
    """XML cannot hold most control characters in any form, so they are spelled as in Python."""
    text = value if isinstance(value, str) else json_text(value)
    return _SPECIAL.sub(lambda found: _REFERENCES.get(found[0]) or ascii(found[0])[1:-1], text)
