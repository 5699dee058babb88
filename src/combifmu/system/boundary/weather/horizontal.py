"""Global irradiance on the horizontal, for files that give it only in parts or on a tilted plane."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ....errors import InputError
from .sky import Sky
from .year import Weather

_PVGIS_ALBEDO = 0.2
_FLAT_TILT = 10.0  # below it, the ground's share is too small for its two decimals
_STEEPEST, _FURTHEST_TURN = 60.0, 90.0  # for a plane without components


def from_direct_normal(weather: Weather) -> Weather:
    assert weather.dni is not None and weather.dhi is not None
    cosine = np.maximum(np.cos(np.radians(Sky(weather).zenith)), 0)
    return replace(weather, ghi=weather.dni * cosine + weather.dhi)


def from_plane(
    weather: Weather, grid: Mapping[str, np.ndarray], tilt: float, from_south: float, where: str
) -> Weather:
    """The horizontal irradiance that gives the file's on its plane. Angles are in degrees."""
    azimuth = from_south if weather.latitude >= 0 else (360 - from_south) % 360 - 180
    has_parts = grid.keys() >= {"plane_beam", "plane_sky", "plane_ground"}
    if not has_parts and (tilt > _STEEPEST or (tilt > _FLAT_TILT and abs(azimuth) > _FURTHEST_TURN)):
        raise InputError(
            f"{where}: a plane of slope {tilt:g} and azimuth {from_south:g} sees too little of the sun to tell "
            "the weather; download it with a slope of 0, or with the radiation components"
        )
    sky, plane = Sky(weather), (np.radians(tilt), np.radians(azimuth), _PVGIS_ALBEDO)
    if has_parts:
        cosine = np.cos(sky.on_plane(*plane)["theta"])
        # With the sun behind the plane, its beam is unknown, and the sky that the plane sees is taken as even.
        weather = replace(
            weather,
            dni=grid["plane_beam"] / np.where(cosine > 0.1, cosine, np.nan),
            dhi=np.where(cosine > 0.1, np.nan, grid["plane_sky"] / ((1 + np.cos(plane[0])) / 2)),
        )
    if has_parts and tilt >= _FLAT_TILT:
        ghi = grid["plane_ground"] / (_PVGIS_ALBEDO * (1 - np.cos(plane[0])) / 2)
        note = "The horizontal irradiance is worked out from the components on the file's tilted plane."
    else:
        # No sky lets through more than this; with the sun behind the plane, nothing else bounds it.
        low, high = np.zeros(len(sky.zenith)), 0.8 * sky.extraterrestrial * np.cos(np.radians(sky.zenith))
        high = np.maximum(high, 0) + 10
        for _ in range(16):
            ghi = (low + high) / 2
            is_short = sky.under(replace(weather, ghi=ghi)).on_plane(*plane)["G"] < grid["plane"]
            low, high = np.where(is_short, ghi, low), np.where(is_short, high, ghi)
        ghi = low + 0 * grid["plane"]
        note = (
            f"The file's irradiance is on a plane of slope {tilt:g} and azimuth {from_south:g}, and that on "
            "other planes is an estimate; a download with a slope of 0 and radiation components needs none."
        )
    return replace(weather, ghi=ghi, notes=(*weather.notes, note))
