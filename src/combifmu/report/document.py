"""A report's page. It holds its own copy of plotly.js, and so needs no network."""

import json
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from .. import __version__
from .figure import Figure
from .plotly_bundle import plotly_js

_HERE = Path(__file__).parent


class Block(NamedTuple):
    """A part of a page: a heading, a sentence, and a chart, a drawing or a table whose first row is its heading."""

    title: str
    caption: str = ""
    chart: Figure | None = None
    table: Sequence[Sequence[Any]] = ()
    wide: bool = True
    drawing: Markup | None = None
    is_prose: bool = False
    """Whether the table holds words, which stand to the left."""


@cache
def _template() -> jinja2.Template:
    source = (_HERE / "page.html").read_text(encoding="utf-8")
    return jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(source)


def _scripts(charts: Sequence[Figure]) -> list[bytes]:
    data = json.dumps(charts, separators=(",", ":")).replace("<", "\\u003c")
    parts = [f'<script id="figures" type="application/json">{data}</script>\n'.encode()]
    for script in (plotly_js(), (_HERE / "timeline.js").read_bytes(), (_HERE / "page.js").read_bytes()):
        parts += [b"<script>", script, b"</script>\n"]
    return parts


def at_moment(text: str, seconds: float) -> Markup:
    """A link that brings this time into view in the page's finest timeline that has it."""
    return Markup('<a href="#at-{:.0f}">{}</a>').format(seconds, text)


def page(
    title: str,
    subtitle: str,
    blocks: Iterable[Block],
    figures: Iterable[tuple[str, str, str]] = (),
    notes: Iterable[str] = (),
) -> bytes:
    """`figures` are the headline numbers, each a label, a value and a unit. All text but Markup is escaped."""
    blocks = list(blocks)
    charts = [block.chart for block in blocks if block.chart]
    body = _template().render(
        title=title, subtitle=subtitle, blocks=blocks, figures=list(figures), notes=notes, version=__version__
    )
    return b"".join([body.encode(), b"\n", *(_scripts(charts) if charts else ()), b"</body>\n</html>\n"])
