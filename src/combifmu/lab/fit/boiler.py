"""A boiler, in the stages of Haller (2010), Paper IV, section 2.5."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import InputError
from ...models import quantities as q
from ...models.boiler.variables import FlueModel
from ...models.fired.variables import AirLaw, DraughtLaw
from ...models.fuel import chosen_fuel
from ...physics.constants import CP_WATER, RHO_WATER, ZERO_CELSIUS
from ...physics.fuels import Fuel
from ...presets.values import number
from ..flue_gas.fuel import is_biomass
from ..logs import Log
from .burner_data import (
    AIR_RATIO,
    ELECTRICITY,
    NARROWEST_MODULATION,
    Law,
    at_points,
    find_starts,
    logged_fuel,
    standby_electricity,
    start_unknowns,
    steady_points,
    temperatures,
    water_inputs,
)
from .job import Comparison, Job, Values
from .regression import Compared
from .sequences import Drive, drive_of, longest

CP_STEEL = 460.0
CO = Law("CO", "CO_dry", "CO", "ppm", 1e6, 10.0)
_FLUE_UNKNOWNS = {
    FlueModel.DELTA_T: {"dT_flue": 40.0, "dT_flue_power": 80.0, "dT_flue_flow": 20.0},
    FlueModel.EFFECTIVENESS: {
        "effectiveness_nominal": 0.05,
        "effectiveness_power": 0.1,
        "effectiveness_flow": 0.03,
    },
    FlueModel.NTU: {"UA_exchanger": 0.0, "gas_exponent": 0.4, "gas_resistance_share": 0.1},
}
_OF_THE_FLUE = (
    "dT_flue",
    "effectiveness",
    "UA_exchanger",
    "UA_preheater",
    "gas_",
    "water_exp",
    "wet_",
    "metal_",
)


def _power(points: pd.DataFrame) -> pd.Series:
    return points["fuel_gross_kW"] * 1e3


def _line(values: Values, power: np.ndarray, low: str, full: str, power_law: bool = False) -> np.ndarray:
    ends = np.array([values["Q_flow_fuel_min"], values["Q_flow_fuel_max"]])
    if power_law and min(values[low], values[full]) > 0:
        return np.exp(
            np.interp(np.log(np.maximum(power, 1.0)), np.log(ends), np.log([values[low], values[full]]))
        )
    return np.interp(power, ends, [values[low], values[full]])


def _fit_lines(job: Job, points: pd.DataFrame) -> None:
    """Section 2.5.4."""
    power = _power(points)
    modulates = power.min() < NARROWEST_MODULATION * power.max()
    lowest, highest = (power.min(), power.max()) if modulates else (power.mean(), power.mean())
    job.settle({"Q_flow_fuel_min": float(lowest), "Q_flow_fuel_max": float(highest)})
    job.settle({"m_flow_nominal": float(points["m_flow"][power >= 0.9 * power.max()].mean())})
    for law in (AIR_RATIO, CO, ELECTRICITY):
        _fit_line(job, points, law, modulates)


def _fit_line(job: Job, points: pd.DataFrame, law: Law, modulates: bool) -> None:
    low, full = f"{law.name}_low", f"{law.name}_full"
    if law.column not in points or points[law.column].isna().all():
        job.leaves_open(low, full)
        return
    measured, ends = points[law.column], [full, low] if modulates else [full]
    power_law = {AIR_RATIO: job["air_ratio_law"] == AirLaw.POWER, CO: job["CO_power_law"]}.get(law, False)
    job.settle(dict.fromkeys((low, full), float(measured.mean())))

    def compare(values: Values) -> list[Compared]:
        modelled = _line(values, _power(points).to_numpy(), ends[-1], full, power_law)
        return [law.compared(_power(points), measured, modelled)]

    job.regress([job.unknown(end, law.scale(measured)) for end in ends], compare)
    job.settle({low: job[ends[-1]]})


def _steady(job: Job, points: pd.DataFrame, values: Values) -> dict[str, np.ndarray]:
    inputs = {key: points[key].to_numpy() for key in ("T_in", "m_flow", "T_amb", "T_air", "m_flow_fuel")}
    inputs |= {
        key: points[key].fillna(job[key]).to_numpy() for key in ("humidity_air", "p_air") if key in points
    }
    still = {"fuel_flow_is_input": True, "C": 1e12, "T_start": float(points["T_out"].mean())}
    outputs = (
        "Q_flow_exchanger",
        "Q_flow_chamber",
        "Q_flow_ash",
        "Q_flow_fuel",
        "T_flue",
        "Q_flow_flue_chemical",
    )
    return job.simulate({**values, **still}, inputs, np.ones(len(points)), outputs)


def _flue(job: Job, points: pd.DataFrame) -> Comparison:
    """The combustion efficiency without the loss as CO, which has its own line."""

    def compare(values: Values) -> list[Compared]:
        found = _steady(job, points, values)
        kept = sum(found[f"Q_flow_{part}"] for part in ("exchanger", "chamber", "ash", "flue_chemical"))
        measured = 100 * (points["efficiency_gross"] + points["loss_chemical"])
        return [
            at_points(
                "Combustion efficiency", "%", _power(points), measured, 100 * kept / found["Q_flow_fuel"], 0.2
            )
        ]

    return compare


def _fit_flue(job: Job, points: pd.DataFrame) -> None:
    """Section 2.5.5."""
    if job["flue_model"] not in _FLUE_UNKNOWNS:
        raise InputError("flue_model = measured has nothing to fit; choose delta_t, effectiveness or ntu")
    wet = points[points["condensate_kg_kg"] > 0.05 * points["water_kg_kg"]]
    job.settle({"condensing": bool(len(wet))})
    if len(wet) and not wet["condensation_is_measured"].any():
        job.settle({"humidity_flue_max": 1.0})
        job.leaves_open("humidity_flue_max")
    else:
        job.average(
            "humidity_flue_max", "Humidity of the flue gas", "", wet["humidity_flue"].clip(0.05, 1), 0.05
        )
    if job["flue_model"] == FlueModel.NTU:
        job.suggest({"UA_exchanger": job["Q_flow_fuel_max"] / 400})
    if job["flue_model"] == FlueModel.DELTA_T:
        job.suggest({"dT_flue": float((points["T_flue"] - points["T_in"]).mean()), "dT_flue_power": 0.0})
    unknowns = [job.unknown(name, scale) for name, scale in _FLUE_UNKNOWNS[job["flue_model"]].items()]
    job.regress(unknowns, _flue(job, points), _OF_THE_FLUE)


def _losses(points: pd.DataFrame) -> Comparison:
    """Eq. 20 and 21, as shares of the fuel power, since its error is what scatters them."""
    power, measured = _power(points), 100 * (points["efficiency_gross"] - points["boiler_efficiency_gross"])

    def compare(values: Values) -> list[Compared]:
        boiler = (
            (points["T_in"] + points["T_out"]) / 2 if values["mean_of_inlet_and_outlet"] else points["T_out"]
        )
        lost = (
            values["chamber_loss"] + values["ash_loss"] + values["UA_on"] * (boiler - points["T_amb"]) / power
        )
        return [at_points("Loss to the room", "% of the fuel", power, measured, 100 * lost, 0.5)]

    return compare


def _fit_losses(job: Job, points: pd.DataFrame, fuel: Fuel) -> None:
    """Section 2.5.3."""
    unknowns = [job.unknown("chamber_loss", 0.1)]
    standby_is_known = "UA_off" in {*job.estimates, *job.fixed}
    if standby_is_known:
        job.settle({"UA_on": job["UA_off"]})
    if not (standby_is_known and is_biomass(fuel)) or "UA_on" in job.wanted:
        unknowns.append(job.unknown("UA_on", max(job["UA_on"], 1.0)))
    job.regress(unknowns, _losses(points))
    if not standby_is_known and "UA_on" in job.estimates:
        job.settle({"UA_off": job["UA_on"]})


def _drive(job: Job, log: Log, fuel: Fuel, unfired: bool) -> Drive:
    burnt = logged_fuel(log, fuel, job["Q_flow_fuel_max"] * (1 + fuel.moisture) / fuel.gross_heating_value)
    if "T_water" not in log and not ("T_out" in log and "m_flow" in log):
        raise log.lacks("T_water", "m_flow" if "T_out" in log else "T_out")
    return longest(drive_of(log, water_inputs(log) | {"m_flow_fuel": burnt}, burnt == 0 if unfired else True))


def _series(job: Job, drives: Sequence[Drive]) -> Comparison:
    def compare(values: Values) -> list[Compared]:
        compared = []
        for drive in drives:
            starts = [
                {**values, "fuel_flow_is_input": True, "T_start": values[name]}
                for name in drive.start_names()
            ]
            found = drive.run(job, starts, ["T_out"], ["T_water"])
            compared += [drive.temperature(name, T, found[name]) for name, T in temperatures(drive).items()]
        return compared

    return compare


def _fit_standby(job: Job, drives: Sequence[Drive], capacity_is_known: bool) -> None:
    """Section 2.5.2, by least squares over all times without a fire, in place of Eq. 16 and 17."""
    unknowns = [job.unknown("UA_off", max(job["UA_off"], 1.0))]
    unknowns += [] if capacity_is_known else [job.unknown("C")]
    if job["draught_law"] != DraughtLaw.NONE:
        unknowns.append(job.unknown("m_flow_draught"))
    job.regress([*unknowns, *start_unknowns(drives)], _series(job, drives), ["draught"])


def _fit_starts(job: Job, drives: Sequence[Drive], fuel: Fuel) -> None:
    """Section 2.5.6."""
    idle = [
        value for drive in drives for value in standby_electricity(drive.log, drive.inputs["m_flow_fuel"])
    ]
    job.average("P_el_off", "Electricity in standby", "W", idle, 0.5)
    durations, powers, extras = [], [], []
    for log, inputs, _ in drives:
        power = inputs["m_flow_fuel"] * fuel.gross_heating_value / (1 + fuel.moisture)
        usual = np.where(power > 0, _line(job.all_values(), power, "P_el_low", "P_el_full"), job["P_el_off"])
        for _, rows in find_starts(log, power, usual):
            seconds = log.durations[rows]
            durations.append(seconds.sum())
            powers += [np.average(power[rows], weights=seconds)] if len(rows) else []
            if "P_el" in log:
                modelled = _line(job.all_values(), np.array(powers[-1:]), "P_el_low", "P_el_full").sum()
                extras.append(np.nansum((log["P_el"][rows] - modelled) * seconds))
    interval = max((drive.log.interval for drive in drives), default=0.0)
    job.average("start_duration", "Start phase", "s", durations, interval / 2)
    job.average(
        "Q_flow_fuel_start", "Fuel power in the start phase", "W", powers, 0.01 * job["Q_flow_fuel_max"]
    )
    job.average("W_el_start", "Electricity for a start", "J", extras, 100 * interval)


def _suggest(job: Job, fuel: Fuel) -> None:
    """What the data may leave open: Pel1's values, scaled to the size, and no start phase for oil and gas."""
    size, start = job["Q_flow_fuel_max"] / job.spec.by_name["Q_flow_fuel_max"].start, job.spec.by_name
    loss = start["UA_off"].start * size ** (2 / 3)
    job.suggest(
        {
            "C": start["C"].start * size,
            "UA_off": loss,
            "UA_on": loss,
            "Q_flow_fuel_start": job["Q_flow_fuel_max"] / 2,
        }
    )
    if not is_biomass(fuel):
        job.suggest({"start_duration": 0.0, "W_el_start": 0.0, "chamber_loss": 0.0})


def fit(
    job: Job,
    logs: Sequence[Log],
    checks: Sequence[Log],
    mass: float | str | None = None,
    water: float | str | None = None,
) -> list[Compared]:
    if not is_biomass(chosen_fuel(job.spec.create(job.values).fuel)):
        job.suggest({"fuel.moisture": 0.0})
    fuel = chosen_fuel(job.spec.create(job.values).fuel)
    points, series = steady_points(logs, fuel, needs_water=True), [log for log in logs if log.is_series]
    if (mass is None) != (water is None):
        raise InputError(
            "the heat capacity needs both the empty mass and the water volume; give --mass and --water"
        )
    if mass is not None:
        steel, volume = (
            number(mass, q.MASS.within(1, 1e6), "mass"),
            number(water, q.VOLUME.within(0, 500), "water"),
        )
        job.settle({"C": CP_STEEL * steel + CP_WATER * RHO_WATER * volume})
        job.notes.append("C is that of the mass as steel, and of the water.")
    if points is not None:
        _fit_lines(job, points)
    _suggest(job, fuel)
    if series:
        _fit_standby(
            job,
            [_drive(job, log, fuel, unfired=True) for log in series],
            mass is not None and "C" not in job.wanted,
        )
    if points is not None:
        _fit_losses(job, points, fuel)
        _fit_flue(job, points)
        job.compared.append(_flue_temperature(job, points))
    _fit_starts(job, [_drive(job, log, fuel, unfired=False) for log in series], fuel)
    job.leaves_open(
        "UA_off", "start_duration", "Q_flow_fuel_start", "W_el_start", "m_CO_start", *["C"] * (mass is None)
    )
    if points is None:
        job.leaves_open(
            "Q_flow_fuel_max", "Q_flow_fuel_min", "air_ratio_full", "air_ratio_low", "chamber_loss", "dT_flue"
        )

    drives = [_drive(job, log, fuel, unfired=False) for log in checks if log.is_series]
    predicted = _series(job, drives)(job.all_values() | {u.name: u.start for u in start_unknowns(drives)})
    if (others := steady_points(checks, fuel, needs_water=True)) is not None:
        predicted += [*_flue(job, others)(job.all_values()), *_losses(others)(job.all_values())]
    return predicted


def _flue_temperature(job: Job, points: pd.DataFrame) -> Compared:
    modelled = _steady(job, points, job.all_values())["T_flue"]
    return at_points(
        "Flue gas", "degC", _power(points), points["T_flue"] - ZERO_CELSIUS, modelled - ZERO_CELSIUS, 1.5
    )
