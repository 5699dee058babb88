"""The parts that every chart is drawn from. Plain SVG keeps a report small and quick to write."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

WIDTH, HALF_WIDTH = 980, 480
# Okabe and Ito's colours, which readers with any colour vision can tell apart, and some greys.
COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#555f6b",
    "#9aa5b1",
    "#8c564b",
    "#222222",
)
Ticks = Sequence[tuple[float, str]]


def element(tag: str, content: str = "", **attributes: object) -> Markup:
    """`content` and attribute values are escaped unless they are Markup already."""
    listed = "".join(
        f' {name.replace("_", "-")}="{escape(f"{value:.1f}" if isinstance(value, float) else value)}"'
        for name, value in attributes.items()
    )
    return Markup(f"<{tag}{listed}>{escape(content)}</{tag}>")


def text(content: str, x: float, y: float, anchor: str = "start", **attributes: object) -> Markup:
    return element("text", content, x=x, y=y, text_anchor=anchor, **attributes)


def box(x: float, y: float, width: float, height: float, colour: str, tip: str = "") -> Markup:
    return element(
        "rect", element("title", tip) if tip else "", x=x, y=y, width=width, height=height, fill=colour
    )


def picture(parts: Iterable[Markup], width: int, height: float, label: str) -> Markup:
    return element(
        "svg", Markup("").join(parts), viewBox=f"0 0 {width} {height:.0f}", role="img", aria_label=label
    )


def round_ticks(low: float, high: float, count: int = 5) -> Ticks:
    """Round values that enclose the range."""
    if not high - low > 1e-9 * max(abs(high), 1e-9):
        low, high = low - (abs(low) * 0.1 if low else 0), high + (abs(high) * 0.1 or 1)
    size = 10 ** math.floor(math.log10((high - low) / count))
    step = next(size * factor for factor in (1, 2, 5, 10) if (high - low) / (size * factor) <= count)
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return [(index * step, f"{index * step:g}") for index in steps]


def legend(
    entries: Iterable[tuple[str, str]], left: float, top: float, width: int
) -> tuple[list[Markup], float]:
    """The drawn entries, each a name and a colour, and the y below them."""
    parts, x, y = [], left, top
    for name, colour in entries:
        length = 30 + 6.8 * len(name)
        if x > left and x + length > width:
            x, y = left, y + 19
        parts += [box(x, y, 11, 11, colour), text(name, x + 15, y + 10)]
        x += length
    return parts, y + (19 if parts else 0)


@dataclass(frozen=True)
class Axes:
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    right: float
    bottom: float
    left: float = 58
    top: float = 24

    def x(self, value: float) -> float:
        return self.left + float(value - self.x_range[0]) / (self.x_range[1] - self.x_range[0]) * (
            self.right - self.left
        )

    def y(self, value: float) -> float:
        return self.bottom - float(value - self.y_range[0]) / (self.y_range[1] - self.y_range[0]) * (
            self.bottom - self.top
        )

    def frame(self, x_ticks: Ticks, y_ticks: Ticks, x_label: str, y_label: str) -> list[Markup]:
        parts = [
            text(y_label, 4, 12),
            text(x_label, (self.left + self.right) / 2, self.bottom + 34, "middle"),
        ]
        for value, label in y_ticks:
            y = self.y(value)
            parts += [
                element("line", x1=self.left, x2=self.right, y1=y, y2=y, stroke="#e0e3e7"),
                text(label, self.left - 6, y + 4, "end"),
            ]
        return parts + [text(label, self.x(value), self.bottom + 17, "middle") for value, label in x_ticks]
