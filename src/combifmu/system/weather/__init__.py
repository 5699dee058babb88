"""Weather files, recognised by their content."""

import re
from pathlib import Path

from ...files import decode, read_bytes
from ...fmi.toolchain import package_folder
from ...tables.cells import read_rows
from .formats import READERS
from .plain import read_plain
from .year import Weather, make_year

DEFAULT = "try2010-13"
LARGEST_MB = 150


def weather_path(name: str | Path, folder: Path = Path()) -> Path:
    """A file's path. The names try2010-1 to try2010-15 mean the German reference years in demandlib."""
    if region := re.fullmatch(r"(?i)try2010-0?([1-9]|1[0-5])", str(name)):
        return (
            package_folder("demandlib")
            / "vdi"
            / "resources_weather"
            / f"TRY2010_{int(region[1]):02}_Jahr.dat"
        )
    return folder / str(name).replace("\\", "/")


def read_weather(file: str | Path = DEFAULT, **site: float) -> Weather:
    """Read a weather file. `latitude` and `longitude` in degrees and `utc_offset` in hours override its own."""
    path = weather_path(file)
    data = read_bytes(path, LARGEST_MB)
    text = "" if data.startswith(b"PK") else decode(data, path)
    reading = next(filter(None, (reader(text, str(path)) for reader in READERS)), None)
    return make_year(reading or read_plain(read_rows(path), str(path)), site, str(path))
