"""Reports as single HTML files that need no network and no scripts."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from .. import __version__


class Block(NamedTuple):
    """A part of a page: a heading, a sentence, and a chart or a table whose first row is its heading."""

    title: str
    caption: str = ""
    chart: Markup | None = None
    table: Sequence[Sequence[Any]] = ()
    wide: bool = True


@cache
def _template() -> jinja2.Template:
    source = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
    return jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(source)


def page(
    title: str,
    subtitle: str,
    blocks: Iterable[Block],
    figures: Iterable[tuple[str, str, str]] = (),
    notes: Iterable[str] = (),
) -> str:
    """`figures` are the headline numbers, each a label, a value and a unit. All text is escaped."""
    return _template().render(
        title=title, subtitle=subtitle, blocks=blocks, figures=list(figures), notes=notes, version=__version__
    )
