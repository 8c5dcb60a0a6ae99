"""What all plots share: colours, axes, legends, and the spelling of names and figures."""

import math
import textwrap
from collections.abc import Collection, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from pvsystem._errors import InputError, choices
from pvsystem.constants import HC

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, YELLOW = "#56B4E9", "#CC79A7", "#F0E442"
INK, GREY = "#1F2933", "#66707A"
COLOURS = (BLUE, ORANGE, GREEN, RED, SKY, PURPLE, GREY, YELLOW)
KINDS = {"light": ORANGE, "work": GREEN, "heat": RED, "escaping": SKY, "destroyed": BLUE}

LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
"""For every text that may hold a user's name."""

MOST_CURVES = 14  # seven colours, solid and dashed
POINTS_PER_INCH = 72
EV_NM = 1e9 * HC
_PREFIXES = dict(zip(range(-15, 13, 3), [*"fpnµm", "", *"kMGT"], strict=True))
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Sheet(Figure):
    """A figure outside pyplot, which takes the size that the plot drawn on it asks for."""


def axes(ax: Axes | None, size: tuple[float, float] = (6.4, 4.2), bare: bool = False) -> Axes:
    """The user's axes, or new ones on a figure of `size` inches, which they fill if `bare`."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.figure().add_subplot()
    elif not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, but is of type {type(ax).__name__}")
    elif not isinstance(ax.figure, Sheet):
        return ax
    figure: Any = ax.figure
    figure.set_size_inches(size)
    figure.set_layout_engine("none" if bare else "constrained")
    if bare:
        ax.set_position((0, 0, 1, 1))
    else:
        ax.spines[["top", "right"]].set_visible(False)
    return ax


def require(value: Any, kind: type, plot: str, fix: str) -> None:
    """Refuse a `value` that is not of the `kind` that `plot` draws."""
    if not isinstance(value, kind):
        raise InputError(f"plot.{plot} takes {fix}, not an object of type {type(value).__name__}")


def choose(value: Any, valid: Collection[str], plot: str, argument: str) -> None:
    """Refuse a `value` for an `argument` of `plot` that is none of the `valid` words."""
    if not isinstance(value, str) or value not in valid:
        raise InputError(f"plot.{plot} cannot draw {argument}={value!r}; {choices(value, valid)}")


def plain(name: object, width: int = 32) -> str:
    """A name as lines of at most `width` printable characters."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    return textwrap.fill(text, width)


def text_width(text: str, size: float, bold: bool = False) -> float:
    """The width of the longest line in points, with room for what hinting adds on a screen."""
    font = FontProperties(size=size, weight="bold" if bold else "normal")
    widths = (
        text_to_path.get_text_width_height_descent(line, font, ismath=False)[0]
        for line in text.splitlines()
    )
    return 1.06 * max(widths, default=0.0)


def prefix(value: float) -> tuple[float, str]:
    """The power of a thousand that suits `value`, and what to write before the unit."""
    rounded = abs(float(f"{value:.3g}"))
    exponent = 3 * math.floor(math.log10(rounded) / 3) if rounded else 0
    return 10.0**exponent, _PREFIXES.get(exponent, f"×10{str(exponent).translate(_RAISED)} ")


def number(value: float) -> str:
    """Three figures, with a true minus sign."""
    return f"{float(f'{value:.3g}') + 0.0:g}".replace("-", "−")


def with_unit(value: float, unit: str) -> str:
    """Three figures and a unit with its prefix, as in "1.25 kW"."""
    factor, letter = prefix(value)
    return f"{number(value / factor)} {letter}{unit}"


def line_style(index: int) -> dict[str, Any]:
    """A colour for each of several lines, with a dash pattern once the colours run out."""
    turn, colour = divmod(index, len(COLOURS) - 1)  # yellow is too pale for a line
    return {"color": COLOURS[colour], "linestyle": ("-", "--", ":", "-.")[turn % 4]}


def legend(ax: Axes, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """A legend beside the axes, where it can hide no data, with its labels as they are."""
    # Older matplotlib drops an entry that starts with "_", so the labels go in afterwards.
    box = ax.legend(
        handles,
        ["entry"] * len(labels),
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        borderaxespad=0,
        frameon=False,
        fontsize="small",
    )
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set(text=label, **LITERAL)


def heading(ax: Axes, *lines: str) -> None:
    """A modest title of those `lines` that are not empty."""
    if text := "\n".join(filter(None, lines)):
        ax.set_title(text, loc="left", fontsize="medium", **LITERAL)
