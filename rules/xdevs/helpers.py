"""What this rule set adds to the common helpers."""

import re
from pathlib import Path
from typing import ClassVar

from devsmith.rules.peers.common.naming import PeerModule
from devsmith.rules.peers.common.peer import Peer

__all__ = ["PEER", "Module", "in_xdevs_words"]

PEER = Peer("xdevs", "xdevs", Path(__file__).with_name("bridge"))

_WORDS = {
    "addComponents": "add_components",
    "addInPort": "add_in_port",
    "addInPorts": "add_in_ports",
    "addOutPort": "add_out_port",
    "addOutPorts": "add_out_ports",
    "addSubModel": "add_component",
    "connectPorts": "add_coupling",
    "enterInitialState": "initialize",
    "holdIn": "hold_in",
    "holdUntil": "hold_until",
    "passivateIn": "passivate",
    "state": "phase",
}
_TEXT_OR_MEMBER = re.compile(
    r"""
    \#[^\n]* | ("{3}|'{3}|"|')(?:\\.|[^\\])*?\1
    | (?:(?<=(?<![\w.])self\.) | (?<=\n\ {4}def\ )) (\w+)
    """,
    re.VERBOSE | re.DOTALL,
)


def in_xdevs_words(code: str) -> str:
    """A class with the members of `self` spelled as xdevs has them. Strings and comments stay as they are."""
    return _TEXT_OR_MEMBER.sub(lambda match: _WORDS.get(match[2], match[0]), code)


class Module(PeerModule):
    peer = PEER
    peer_classes: ClassVar = dict.fromkeys(("Atomic", "Coupled"), "xdevs.models")
    owned = frozenset(
        {
            *_WORDS.values(),
            *("deltint", "deltext", "deltcon", "lambdaf", "ta", "exit", "sigma", "activate", "continuef", "arrived"),
            *("input", "output", "in_ports", "out_ports", "in_empty", "out_empty", "used_in_ports", "used_out_ports"),
            *("get_in_port", "get_out_port", "components", "ic", "eic", "eoc", "remove_coupling", "flatten"),
        }
    )
