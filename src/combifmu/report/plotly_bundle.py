"""plotly.js without the kinds of chart that no report draws. Maps and 3D are most of its size and its time to load.

The package ships one bundle, in which esbuild has wrapped each module in a function that runs on first use. So a
module can go if nothing that stays spells its name.
"""

import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from ..errors import BuildError
from ..fmi.cache import cached
from ..fmi.toolchain import package_folder

TRACES = (b"bar", b"heatmap", b"sankey")  # scatter is part of the core
_NAME = rb"[A-Za-z_$][\w$]*"
# The last module, which registers all the others.
_INDEX = re.compile(
    rb"=(%s)\(\([\w$,]+\)=>\{[^{}]{1,80}\.register\(\[((?:%s\(\),?){20,})\]\)" % (_NAME, _NAME)
)
# A module is used by calling its name; a name after a single dot is that of a method.
_CALL = re.compile(rb"(?<![\w$])(?<![^.]\.)(%s)\(\)" % _NAME)
_WRAPPED = re.compile(rb"[ ,](%s)=%s\(\(\)=>\{" % (_NAME, _NAME))


def _reached(parts: list[bytes], places: dict[bytes, int]) -> Iterator[bytes]:
    """The first part holds esbuild's helpers, and the last the index and the licences."""
    kept, waiting = set(), {0, len(parts) - 1}
    while waiting:
        kept.add(place := waiting.pop())
        waiting |= {places[name] for name in _CALL.findall(parts[place]) if name in places} - kept
    return (parts[place] for place in sorted(kept))


def trimmed(bundle: bytes) -> bytes:
    """A bundle of another build than we know stays whole."""
    index = _INDEX.search(bundle, max(bundle.rfind(b".register([") - 200, 0))
    if not index:
        return bundle
    starts = list(re.finditer(rb"var (%s)=%s\(" % (_NAME, re.escape(index[1])), bundle))
    edges = [0, *(start.start() for start in starts), len(bundle)]
    parts = [bundle[begin:end] for begin, end in zip(edges, edges[1:], strict=False)]
    # ECMAScript modules have a wrapper of their own, and go with the part that they follow.
    places = {name: place for place, part in enumerate(parts) for name in _WRAPPED.findall(part)}
    places |= {start[1]: place for place, start in enumerate(starts, 1)}

    def is_drawn(entry: bytes) -> bool:
        definitions = [parts[places[name]] for name in _CALL.findall(parts[places[entry]]) if name in places]
        return any(
            b'moduleType:"trace",name:"%s"' % trace in part for trace in TRACES for part in definitions
        )

    drawn = [entry + b"()" for entry in _CALL.findall(index[2]) if entry in places and is_drawn(entry)]
    if len(drawn) != len(TRACES) or index[2] not in parts[-1]:
        return bundle
    parts[-1] = parts[-1].replace(index[2], b",".join(drawn))
    return b"".join(_reached(parts, places))


def plotly_js() -> bytes:
    whole = (package_folder("plotly") / "package_data" / "plotly.min.js").read_bytes()
    name = f"plotly-{zlib.crc32(whole, zlib.crc32(Path(__file__).read_bytes())):08x}"
    try:
        folder = cached(name, lambda draft: (draft / "plotly.js").write_bytes(trimmed(whole)))
    except BuildError:  # a report is worth writing without a cache, too
        return trimmed(whole)
    return (folder / "plotly.js").read_bytes()
