"""The hierarchy of a running model."""

from __future__ import annotations

from collections.abc import Iterator

from ..runtime.models import BaseDEVS


class Instances:
    """Built upwards from the atomic models, as only they tell of what an executive has added and removed."""

    def __init__(self, root: BaseDEVS, atomic: list[BaseDEVS]) -> None:
        self.root = root
        self.atomic = atomic
        self.paths = {id(model): model.getPath() or root.name for model in atomic}
        self.by_path = {self.paths[id(model)]: model for model in atomic}
        self._children: dict[int, list[BaseDEVS]] = {}
        for model in atomic:
            while model.parent is not None:
                siblings = self._children.setdefault(id(model.parent), [])
                siblings.append(model)
                if len(siblings) > 1:
                    break
                model = model.parent

    def children(self, model: BaseDEVS) -> list[BaseDEVS]:
        return self._children.get(id(model), [])

    def leaves(self, model: BaseDEVS) -> Iterator[str]:
        """The paths of the atomic models in `model`, in order."""
        pending = [model]
        while pending:
            model = pending.pop()
            pending += reversed(self.children(model))
            if path := self.paths.get(id(model)):
                yield path

    def descend(self, names: list[str]) -> tuple[BaseDEVS, list[str]]:
        """As far down `names` as there are components, with the names that lead there."""
        model = self.root
        for depth, name in enumerate(names):
            if (child := next((each for each in self.children(model) if each.name == name), None)) is None:
                return model, names[:depth]
            model = child
        return model, names
