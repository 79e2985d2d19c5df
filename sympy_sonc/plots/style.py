"""Colours and marks that readers with any kind of colour vision can tell apart."""

import textwrap
from typing import Any

OUTER: dict[str, Any] = {"marker": "o", "color": "#0072B2", "markersize": 8, "linestyle": ""}
INNER: dict[str, Any] = {"marker": "X", "color": "#D55E00", "markersize": 10, "linestyle": ""}
OUTER["zorder"], INNER["zorder"] = 4, 5
COLOURS = ("#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#999933", "#882255")
_TITLE_WIDTH = 48  # characters


def plain(name: Any) -> str:
    """matplotlib would read a $ as the start of a formula."""
    return str(name).replace("$", r"\$")


def set_title(ax: Any, *lines: str) -> None:
    wrapped = [part for line in lines for part in textwrap.wrap(line, _TITLE_WIDTH)]
    ax.set_title("\n".join(map(plain, wrapped)), fontsize="medium")


def add_legend(ax: Any, **beside: Any) -> None:
    """Beside the axes if the figure will make room there. Otherwise `savefig` would cut it off."""
    if not ax.get_legend_handles_labels()[0]:
        return
    if ax.figure.get_layout_engine() is None:
        ax.legend(loc="best", fontsize="small")
    else:
        ax.legend(frameon=False, **beside)
