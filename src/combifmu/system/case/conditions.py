"""What a case says of its site, its weather and its tapping."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

from ...fmi.toolchain import package_folder
from ...models import quantities as q
from ...models.declaration import parameter
from ...models.quantities import celsius

DEFAULT_WEATHER = "try2010-13"
DEGREES = q.NUMBER.within(-180, 180)


@dataclass
class Site:
    albedo: float = parameter(0.2, q.FRACTION, "Reflectance of the ground")
    latitude: float = parameter(math.nan, DEGREES.within(-90, 90), "Degrees north, instead of the file's")
    longitude: float = parameter(math.nan, DEGREES, "Degrees east, instead of the file's")
    utc_offset: float = parameter(math.nan, q.NUMBER.within(-12, 14), "Hours, instead of the file's")


@dataclass
class Tapping:
    volume_per_day: float = parameter(0.2, q.VOLUME.within(1e-3, 50), "Mean of the generated profile")
    seed: int = parameter(1, q.COUNT, "Seed of the generated profile")
    interval: float = parameter(math.nan, q.TIME.within(1, 86400), "Step of a file that is not one year long")
    T_cold_mean: float = parameter(celsius(10), q.AIR_TEMPERATURE, "Mains water, yearly mean")
    T_cold_swing: float = parameter(
        0.0, q.TEMPERATURE_DIFFERENCE.within(0, 20), "Its amplitude over the year"
    )
    coldest_day: int = parameter(60, q.COUNT.within(1, 365), "Half a year later south of the equator")


@dataclass
class Plane:
    tilt: float = parameter(0.0, q.ANGLE.within(0, 3.1416), "From the horizontal")
    azimuth: float = parameter(0.0, q.ANGLE, "0 faces the equator, -90 deg east and 90 deg west")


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
