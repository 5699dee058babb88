"""The sections of a case file other than its components, declared as a model's variables are."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ..models import quantities as q
from ..models.declaration import Variable, parameter, scalars
from ..models.quantities import celsius
from ..presets.values import Setting, to_values

Kind = TypeVar("Kind")
DAYS = q.NUMBER
DEGREES = q.NUMBER.within(-180, 180)


@dataclass
class Simulation:
    step: float = parameter(120.0, q.TIME.within(0.1, 3600), "Time step")
    days: float = parameter(365.0, DAYS.within(1e-3, 11_000), "Length of the run; the year repeats")
    first_day: int = parameter(1, q.COUNT.within(1, 365), "Day of the year on which it starts")
    output_interval: float = parameter(3600.0, q.TIME.within(0.1, 86400), "Between rows of the time series")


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


@dataclass
class Reference:
    """The pellet system without solar heat that savings refer to (Haller, 2010, Table 5.2)."""

    boiler_efficiency_net: float = parameter(0.76, q.NUMBER.within(0.1, 1.2), "Over the year")
    store_loss: float = parameter(644 * 3.6e6, q.ENERGY, "Of its hot water store, in a year")
    boiler_electricity: float = parameter(0.0234, q.FRACTION, "Per heat from the boiler")
    P_el_heating_pump: float = parameter(93.0, q.POWER, "During the heating season")
    electricity_efficiency: float = parameter(
        0.4, q.FRACTION.within(0.01, 1), "Electricity per primary energy"
    )


class Section(NamedTuple):
    name: str
    by_name: dict[str, Variable]


def describe(kind: type, name: str) -> Section:
    return Section(name, {variable.name: variable for variable in scalars(kind)})


def read_section(kind: type[Kind], name: str, settings: Mapping[str, Setting]) -> Kind:
    values: dict[str, Any] = to_values(describe(kind, name), settings)
    return kind(**values)
