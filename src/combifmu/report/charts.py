"""The kinds of chart that reports use."""

import base64
import struct
import zlib
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from .svg import COLOURS, WIDTH, Axes, Ticks, box, element, legend, picture, round_ticks, text

_COLD_TO_HOT = np.array([(49, 54, 149), (116, 173, 209), (255, 245, 190), (244, 109, 67), (150, 0, 38)])
_MOST_POINTS = 1500


class Curve(NamedTuple):
    name: str
    x: Any
    y: Any
    dots: bool = False
    colour: str | None = None


def _label_ticks(labels: Sequence[str], width: int) -> Ticks:
    every = 1 + int((max(map(len, labels)) + 1) * 8 * len(labels) / (width - 66))
    return [(i + 0.5, label) for i, label in enumerate(labels) if i % every == 0]


def spreads(
    labels: Sequence[str], values: Any, unit: str, width: int = WIDTH, by_decades: bool = False
) -> Markup:
    """`values` has a row for each label: a bar's lower end, a mark on it, and its upper end. NaN leaves a gap."""
    rows = np.array(values, float)
    heights = np.log10(np.maximum(rows, 1.0)) if by_decades else rows
    ticks = round_ticks(0, np.nan_to_num(heights).max())
    if by_decades:
        ticks = [(power, str(10**power)) for power in range(int(np.nan_to_num(heights).max()) + 2)]
    axes = Axes((0, len(labels)), (0, ticks[-1][0]), width - 8, 240)
    parts, breadth = axes.frame(_label_ticks(labels, width), ticks, "", unit), axes.x(0.75) - axes.x(0)
    for index, (label, row) in enumerate(zip(labels, rows, strict=True)):
        if np.isfinite(row).all():
            (bottom, mark, top), left = map(axes.y, heights[index]), axes.x(index + 0.125)
            tip = f"{label}: {row[1]:.0f} ({row[0]:.0f} to {row[2]:.0f}) {unit}"
            parts.append(box(left, top, breadth, bottom - top, COLOURS[5], tip))
            parts.append(box(left, mark - 1, breadth, 2, COLOURS[-1], tip))
    return picture(parts, width, 270, unit)


def stacked_bars(
    labels: Sequence[str],
    stacks: Sequence[Mapping[str, Any]],
    colours: Mapping[str, str],
    unit: str,
    width: int = WIDTH,
) -> Markup:
    """At each label one bar for each stack, made of its named values."""
    columns = [np.array(list(stack.values()), float).reshape(len(stack), len(labels)) for stack in stacks]
    lowest = min(np.minimum(column, 0).sum(0).min() for column in columns)
    ticks = round_ticks(lowest, max(np.maximum(column, 0).sum(0).max() for column in columns))
    axes = Axes((0, len(labels)), (lowest, ticks[-1][0]), width - 8, 240)
    ticks = [tick for tick in ticks if tick[0] >= lowest]
    parts = axes.frame(_label_ticks(labels, width), ticks, "", unit)
    share = 0.8 / len(stacks)
    for position, stack in enumerate(stacks):
        for index, label in enumerate(labels):
            left, ends = axes.x(index + 0.1 + position * share), [0.0, 0.0]
            for name, values in stack.items():
                value = float(values[index])
                before, ends[value < 0] = ends[value < 0], ends[value < 0] + value
                top, height = axes.y(max(before, before + value)), abs(axes.y(value) - axes.y(0))
                tip = f"{label}, {name}: {value:.4g} {unit}"
                parts.append(box(left, top, (axes.x(share) - axes.x(0)) * 0.94, height, colours[name], tip))
    names = [name for stack in stacks for name in stack]
    key, bottom = legend(
        [(name, colours[name]) for name in names] if len(names) > 1 else [], axes.left, 270, width
    )
    return picture(parts + key, width, bottom, unit)


def ranking(values: Mapping[str, float], unit: str, width: int, colour: str = COLOURS[0]) -> Markup:
    """One lying bar for each name."""
    left = min(7.0 * max(map(len, values)) + 10, width * 0.55)
    axes = Axes((min(0, *values.values()), max(1e-9, *values.values())), (0, 1), width - 55, 0, left)
    parts = []
    for index, (name, value) in enumerate(values.items()):
        y, start, end = 4.0 + 20 * index, axes.x(min(value, 0)), axes.x(max(value, 0))
        parts += [
            text(name, left - 6, y + 12, "end"),
            box(start, y, end - start, 15, colour, f"{name}: {value:.5g} {unit}"),
        ]
        parts.append(text(f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}", end + 5, y + 12))
    return picture(parts, width, 8 + 20 * len(values), unit)


def curves(
    lines: Sequence[Curve], x_label: str, y_label: str, width: int = WIDTH, height: int = 270
) -> Markup:
    points = [np.column_stack([line.x, line.y]).astype(float) for line in lines]
    thinned = [xy[:: 1 + len(xy) // _MOST_POINTS] for xy in points]
    points = [xy[np.isfinite(xy).all(1)] for xy in thinned]
    everything = np.vstack(points) if sum(map(len, points)) else np.zeros((1, 2))
    x_ticks, y_ticks = (round_ticks(column.min(), column.max(), 7) for column in everything.T)
    axes = Axes((x_ticks[0][0], x_ticks[-1][0]), (y_ticks[0][0], y_ticks[-1][0]), width - 20, height)
    parts, entries = axes.frame(x_ticks, y_ticks, x_label, y_label), []
    for line, xy, with_gaps, usual in zip(lines, points, thinned, cycle(COLOURS)):
        colour = line.colour or usual
        if line.dots:
            parts += [
                element("circle", cx=axes.x(x), cy=axes.y(y), r=3.5 if len(xy) < 100 else 1.2, fill=colour)
                for x, y in xy
            ]
        else:
            rows = np.flatnonzero(np.isfinite(with_gaps).all(1))
            for run in np.split(xy, np.flatnonzero(np.diff(rows) > 1) + 1):
                path = " ".join(f"{axes.x(x):.1f},{axes.y(y):.1f}" for x, y in run)
                parts.append(element("polyline", points=path, fill="none", stroke=colour, stroke_width=1.6))
        if line.name:
            entries.append((line.name, colour))
    key, bottom = legend(entries, axes.left, height + 44, width)
    return picture(parts + key, width, bottom, f"{y_label} against {x_label}")


def _png(shares: np.ndarray) -> str:
    """An image, as a data URI, of values from 0 for cold to 1 for hot."""
    stops = np.linspace(0, 1, len(_COLD_TO_HOT))
    palette = np.column_stack(
        [np.interp(np.linspace(0, 1, 256), stops, channel) for channel in _COLD_TO_HOT.T]
    )
    rows = np.pad(np.round(255 * np.clip(shares, 0, 1)).astype(np.uint8), ((0, 0), (1, 0)))
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", shares.shape[1], shares.shape[0], 8, 3, 0, 0, 0),
        b"PLTE": palette.astype(np.uint8).tobytes(),
        b"IDAT": zlib.compress(rows.tobytes()),
        b"IEND": b"",
    }
    body = b"".join(
        struct.pack(">I", len(d)) + kind + d + struct.pack(">I", zlib.crc32(kind + d))
        for kind, d in chunks.items()
    )
    return "data:image/png;base64," + base64.b64encode(b"\x89PNG\r\n\x1a\n" + body).decode()


def heat_map(
    values: np.ndarray, x_range: tuple[float, float], x_ticks: Ticks, y_label: str, unit: str
) -> Markup:
    """`values` has a row for each height, from the bottom up, and a column for each time."""
    group = 1 + values.shape[1] // _MOST_POINTS
    values = values[:, : values.shape[1] // group * group].reshape(len(values), -1, group).mean(2)
    scale = round_ticks(values.min(), values.max(), 8)
    low, high = scale[0][0], scale[-1][0]
    axes, key = Axes(x_range, (0, 1), WIDTH - 70, 250), Axes((0, 1), (low, high), 0, 250)
    parts = axes.frame(x_ticks, round_ticks(0, 1), "", y_label)
    for shares, left, width in (
        ((values[::-1] - low) / (high - low), axes.left, axes.right - axes.left),
        (np.linspace(1, 0, 64)[:, None], WIDTH - 56, 14),
    ):
        parts.append(
            element(
                "image",
                href=_png(shares),
                x=left,
                y=axes.top,
                width=width,
                height=axes.bottom - axes.top,
                preserveAspectRatio="none",
            )
        )
    parts += [text(label, WIDTH - 36, key.y(value) + 4) for value, label in scale] + [
        text(unit, WIDTH - 56, 12)
    ]
    return picture(parts, WIDTH, 275, f"Temperature in {unit}")


def flows(
    sources: Mapping[str, float], sinks: Mapping[str, float], colours: Mapping[str, str], unit: str
) -> Markup:
    """A Sankey diagram: bands from the sources into the system, and from it to the sinks."""
    trunk, gap, middle = 210.0, 17.0, WIDTH / 2
    scale = trunk / max(sum(sources.values()), sum(sinks.values()), 1e-9)
    height = trunk + gap * max(len(sources), len(sinks)) + 10
    parts = []
    for side, bands in ((-1, sources), (1, sinks)):
        outer_x, inner_x = middle + side * 300, middle + side * 12
        outer, inner = (height - trunk - gap * (len(bands) - 1)) / 2, (height - trunk) / 2
        for name, value in bands.items():
            thick, bend = max(value * scale, 0.6), (outer_x + inner_x) / 2
            path = (
                f"M{outer_x},{outer:.1f} C{bend},{outer:.1f} {bend},{inner:.1f} {inner_x},{inner:.1f} v{thick:.1f} "
                f"C{bend},{inner + thick:.1f} {bend},{outer + thick:.1f} {outer_x},{outer + thick:.1f} z"
            )
            label = f"{name} {value:.0f} {unit}" if value >= 100 else f"{name} {value:.1f} {unit}"
            parts.append(element("path", element("title", label), d=path, fill=colours[name]))
            parts.append(
                text(label, outer_x + side * 8, outer + thick / 2 + 4, "start" if side > 0 else "end")
            )
            outer, inner = outer + thick + gap, inner + value * scale
    return picture(
        [*parts, box(middle - 12, (height - trunk) / 2, 24, trunk, "#3e4c59")], WIDTH, height, "Energy flows"
    )
