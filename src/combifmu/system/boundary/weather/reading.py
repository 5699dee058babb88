"""Weather files, recognised by their content."""

from pathlib import Path

from ....files import decode, read_bytes
from ....tables.cells import read_rows
from ...case.conditions import DEFAULT_WEATHER, weather_path
from .formats import READERS
from .plain import read_plain
from .year import Weather, make_year

LARGEST_MB = 150


def read_weather(file: str | Path = DEFAULT_WEATHER, **site: float) -> Weather:
    """Read a weather file. `latitude` and `longitude` in degrees and `utc_offset` in hours override its own."""
    path = weather_path(file)
    data = read_bytes(path, LARGEST_MB)
    text = "" if data.startswith(b"PK") else decode(data, path)
    reading = next(filter(None, (reader(text, str(path)) for reader in READERS)), None)
    return make_year(reading or read_plain(read_rows(path), str(path)), site, str(path))
