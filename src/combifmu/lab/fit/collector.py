"""A collector from steady points or from field data, by the quasi-dynamic equation."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...models import quantities as q
from ...presets.values import number
from ..logs import Log
from ..logs.signals import flow_of, flowing
from .job import Comparison, Job, Values
from .regression import Compared
from .sequences import drive_of

SETTLING = 600.0  # s after a gap or a pump start, in which pipes and the unknown state still show
POWER_NOISE = 8.0  # W/m²
_SITE = {"latitude": 90, "longitude": 180, "tilt": 180, "azimuth": 360}


def _incidence(log: Log, site: Mapping[str, Any]) -> np.ndarray:
    import pvlib

    from ...system.boundary.weather.sky import compass_bearing

    if set(site) != set(_SITE):
        raise InputError(f"the sun's position needs all of {', '.join('--' + key for key in _SITE)}")
    if not log.in_utc:
        raise InputError(f"{log.where}: the sun's position needs dates and their time zone; give --timezone")
    latitude, longitude, tilt, turn = (
        number(site[key], q.NUMBER.within(-most, most), key) for key, most in _SITE.items()
    )
    sun = pvlib.solarposition.get_solarposition(
        pd.to_datetime(log.time, unit="s", utc=True), latitude, longitude
    )
    compass = compass_bearing(turn, latitude)
    return np.radians(pvlib.irradiance.aoi(tilt, compass, sun["apparent_zenith"], sun["azimuth"]).to_numpy())


def _inputs(log: Log, site: Mapping[str, Any]) -> dict[str, np.ndarray]:
    inputs = {"T_in": log["T_in"], "T_amb": log["T_amb"], "m_flow": flow_of(log)}
    if "G_beam" in log:
        beam, diffuse = log["G_beam"], log["G_diffuse"] if "G_diffuse" in log else log["G"] - log["G_beam"]
    elif "G_diffuse" in log:
        beam, diffuse = log["G"] - log["G_diffuse"], log["G_diffuse"]
    else:
        beam, diffuse = log["G"], 0 * log["G"]
        log.notes.append("there is no G_diffuse, so all irradiance counts as beam")
    inputs |= {"G_beam": beam, "G_diffuse": diffuse}
    if "theta" in log or site:
        inputs["theta"] = log["theta"] if "theta" in log else _incidence(log, site)
    elif log.is_series:
        log.notes.append("there is no theta and no site, so the sun counts as normal to the collector")
    return inputs | ({"wind_speed": log["wind_speed"]} if "wind_speed" in log else {})


def _power(log: Log, flow: np.ndarray, values: Values) -> np.ndarray:
    return flow * values["cp"] * (log["T_out"] - log["T_in"]) / values["area"]


def _steady(job: Job, log: Log, inputs: dict[str, np.ndarray]) -> Comparison:
    whole = np.isfinite(sum(inputs.values()) + log["T_out"])
    rise = ((log["T_in"] + log["T_out"]) / 2 - log["T_amb"])[whole]
    # Each point is held for an hour before it is read.
    held = {name: np.repeat(column[whole], 2) for name, column in inputs.items()}

    def compare(values: Values) -> list[Compared]:
        heat = job.simulate(values, held, np.tile([3600.0, 60.0], whole.sum()), ["Q_flow"])["Q_flow"][1::2]
        measured = _power(log, inputs["m_flow"], values)[whole]
        return [
            Compared(
                "Output",
                "W/m2",
                rise,
                "Fluid above air in K",
                measured,
                heat / values["area"],
                POWER_NOISE,
                log.name,
            )
        ]

    return compare


def _dynamic(job: Job, log: Log, inputs: dict[str, np.ndarray]) -> Comparison:
    drive = drive_of(log, inputs)
    flow, settled = drive.inputs["m_flow"], np.zeros(len(log), bool)
    # Gaps are not bridged here, as clouds may pass in any.
    for rows in log.stretches(inputs.values(), flow > 0):
        settled[rows] = log.seconds[rows] >= log.seconds[rows[0]] + SETTLING

    def compare(values: Values) -> list[Compared]:
        starts = [{**values, "T_start": float(drive.inputs["T_in"][rows[0]])} for rows in drive.stretches]
        heat = drive.run(job, starts, ["Q_flow"])["Q_flow"] / values["area"]
        measured = np.where(settled & np.isfinite(heat), flowing(flow, _power(log, flow, values)), np.nan)
        return [
            Compared("Output", "W/m2", log.seconds / 3600, "Hours", measured, heat, POWER_NOISE, log.name)
        ]

    return compare


def fit(
    job: Job, logs: Sequence[Log], checks: Sequence[Log], site: Mapping[str, Any] | None = None
) -> list[Compared]:
    job.require("area", "2.5 m2")
    parts = [
        (_dynamic if log.is_series else _steady)(job, log, _inputs(log, site or {}))
        for log in (*logs, *checks)
    ]
    scales = {"eta0": 0.1, "a1": 1.5, "c_eff": 5000.0, "b0": 0.1, "K_diffuse": 0.15, "a2": 0.015}
    if any("wind_speed" in log for log in logs):
        scales["c_wind_loss"] = 0.2
    if job["modifier"] != job.spec.by_name["modifier"].start:
        raise InputError("a fit takes the b0 modifier only; start from a preset without a table")
    job.regress(
        [job.unknown(name, scale) for name, scale in scales.items()],
        lambda values: [c for part in parts[: len(logs)] for c in part(values)],
        takes_wanted=[""],
    )
    return [c for part in parts[len(logs) :] for c in part(job.all_values())]
