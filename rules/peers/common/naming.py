"""The top level of a module for another simulator."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import ClassVar

from ....codegen.python.imports import PROVIDERS, print_imports, provided, undefined_names
from ....codegen.python.module import Module, Node
from .peer import Peer

_RUNTIME = "devsmith.runtime."


class PeerModule(Module):
    """Takes from the bridge what the `python` target takes from the runtime."""

    peer: ClassVar[Peer]
    # The module of each of the peer's own classes that generated code names.
    peer_classes: ClassVar[Mapping[str, str]]

    def __init__(self, stem: str, code: Sequence[Node], events: Sequence[Node], definitions: Sequence[Node]) -> None:
        package = self.peer.package
        providers = {name: module.replace(_RUNTIME, f"{package}.") for name, module in PROVIDERS.items()}
        providers |= dict.fromkeys(("Assembly", "Machine"), f"{package}.host")
        super().__init__(stem, code, events, definitions, providers | dict(self.peer_classes))
        if self.name in (self.peer.name, package):
            self.name += "_model"

    def imports(self, body: str) -> str:
        """The bridge comes before the peer, which it finds."""
        missing = undefined_names(body) - {entry.binds for entry in self._imports}
        entries = self._imports + provided(sorted(missing), self._providers)
        homes = {self.peer.package: 1, self.peer.name: 2}
        blocks = (
            print_imports(entry for entry in entries if homes.get(entry.module.partition(".")[0], 0) == place)
            for place in range(3)
        )
        return "\n\n# isort: split\n".join(filter(None, blocks))
