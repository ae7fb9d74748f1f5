"""What this rule set's expressions can call."""

from devsmith.metamodel.text import position_of

__all__ = ["position_of"]
