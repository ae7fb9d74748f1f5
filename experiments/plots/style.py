"""The look that all plots share."""

from __future__ import annotations

from typing import Any

WIDTH_INCHES = 11.0
DOTS_PER_INCH = 130
INK = "#333333"
PALETTE = (
    *("#3b76af", "#ef8636", "#4a9f54", "#c8433f", "#8d6bb8", "#84584e", "#d67dbf", "#b5b03a", "#45b5c6", "#1f3d6b"),
    *("#a9c4e6", "#f7c08a", "#a6d99a", "#f2a29f", "#c9b8dc", "#c4a29a", "#f3c4dc", "#dcd996", "#a9dde5", "#5f7f5f"),
)

SETTINGS: dict[Any, Any] = {
    # Users' text stays text, whatever dollar signs it holds.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "devsmith",
    "savefig.dpi": DOTS_PER_INCH,
    "figure.dpi": DOTS_PER_INCH,
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.w_pad": 0.1,
    "figure.constrained_layout.h_pad": 0.06,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
}


def label(text: str, longest: int = 40) -> str:
    """Users' text on one line, of a length that leaves room for the plot."""
    line = "".join(character if character.isprintable() else " " for character in text)
    half = longest // 2
    return line if len(line) <= longest else f"{line[: half - 1]}…{line[-half:]}"
