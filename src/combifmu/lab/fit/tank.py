"""A store from test sequences, as in EN 12977-3 and Haller (2010), section 3.1."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...models.tank.variables import SENSORS, ZONES
from ...tables.table import plain
from ..logs import Log
from ..logs.signals import flow_of, flowing, room_temperature
from ..store_log import find_circuits, find_sensors
from .job import Comparison, Job, Values
from .regression import Compared, Unknown
from .sequences import Drive, drive_of, longest

USUAL_U = 1.0  # W/(m² K)
HEIGHT_GRID = 0.01


class Test(NamedTuple):
    drive: Drive
    sensors: dict[str, float]
    outlets: dict[str, np.ndarray]
    start_readings: np.ndarray


def _test(job: Job, log: Log, circuits: dict[str, str]) -> Test:
    sensors, inputs, outlets = find_sensors(log, job.values), {"T_amb": room_temperature(log)}, {}
    if len(sensors) > SENSORS:
        log.notes.append(f"{SENSORS} of its {len(sensors)} sensors are used")
        sensors = dict(list(sensors.items())[round(k)] for k in np.linspace(0, len(sensors) - 1, SENSORS))
    for prefix, member in circuits.items():
        if prefix + "m_flow" in log:
            flow = flow_of(log, prefix + "m_flow")
            inputs |= {f"{member}.m_flow": flow, f"{member}.T_in": log[prefix + "T_in"]}
            if prefix + "T_out" in log:
                outlets[member] = flowing(flow, log[prefix + "T_out"])
    if not sensors and not outlets:
        raise log.lacks("port1.T_out", "T_850mm")
    drive = longest(drive_of(log, inputs))
    # With no sensors, the store starts uniform, as the standard's conditioning leaves it.
    readings = [log.bridged(log[key]) for key in sensors] or [np.fmin.reduce(list(outlets.values()))]
    return Test(drive, sensors, outlets, np.array(readings))


def _compare(job: Job, test: Test, values: Values) -> list[Compared]:
    drive, names = test.drive, [f"sensor[{k + 1}].T" for k in range(len(test.sensors))]
    starts = []
    for name, rows in zip(drive.start_names(), drive.stretches, strict=True):
        start = {**values, "start_sensors": len(names), "T_start": values.get(name, values["T_start"])}
        for k, z in enumerate(test.sensors.values()):
            known = test.start_readings[k, rows][np.isfinite(test.start_readings[k, rows])]
            reading = float(known[0] if len(known) else np.nanmean(test.start_readings[:, rows[:10]]))
            start |= {
                f"sensor[{k + 1}].{key}": v for key, v in (("z_low", z), ("z_high", z), ("T_start", reading))
            }
        starts.append(start)
    found = drive.run(job, starts, [f"{member}.T_out" for member in test.outlets], names)
    compared = [
        drive.temperature(f"{100 * z:.0f} %", drive.log[key], found[name], "Sensors")
        for name, (key, z) in zip(names, test.sensors.items(), strict=True)
    ]
    return compared + [
        drive.temperature(member, measured, found[f"{member}.T_out"], "Outlets")
        for member, measured in test.outlets.items()
    ]


def _gain(test: Test, member: str) -> np.ndarray:
    """Heat in J over each row's time, per J/(kg K)."""
    inputs = test.drive.inputs
    rise = np.nan_to_num(inputs[f"{member}.T_in"] - test.outlets[member])
    return np.nan_to_num(inputs[f"{member}.m_flow"]) * rise * test.drive.log.durations


def _suggest(job: Job, tests: Sequence[Test], members: Sequence[str]) -> None:
    """Start values from the energy balance, and from whether each circuit heats or cools."""
    volumes = [
        np.ptp(np.cumsum(sum(_gain(t, m) for m in t.outlets))) / max(swing, 1.0) / job["rho"]
        for t in tests
        if t.sensors
        and t.outlets
        and (swing := np.ptp(np.nan_to_num(t.start_readings.mean(0), nan=np.nanmean(t.start_readings)))) > 5
    ]
    job.suggest(
        {"n_nodes": 100, "k_eff": 1.2, "V": max(float(np.median(volumes)), 0.01) if volumes else job["V"]}
    )
    lid = job["V"] / job["height"]
    wall = math.sqrt(4 * math.pi * lid) * job["height"]
    job.suggest({"UA_top": USUAL_U * lid, "UA_bottom": USUAL_U * lid, "zone[1].UA": USUAL_U * wall})
    for member in members:
        heats = sum(_gain(t, member).sum() for t in tests if member in t.outlets) > 0
        ends = (0.8, 0.2) if heats else (0.2, 0.8)
        job.suggest({f"{member}.z_in": ends[0], f"{member}.z_out": ends[1]})


def _unknowns(job: Job, members: Sequence[str], placed: set[str]) -> Iterator[Unknown]:
    zones = [
        k for k in range(1, ZONES + 1) if k == 1 or job[f"zone[{k - 1}].z_top"] < job[f"zone[{k}].z_top"]
    ]
    losses = [*(f"zone[{k}].UA" for k in zones), "UA_top", "UA_bottom"]
    total = max(sum(job[name] for name in losses), 0.1)
    yield job.unknown("V", 0.3 * job["V"])
    yield from (job.unknown(f"{member}.UA") for member in members if member.startswith("coil"))
    for name in (f"{member}.z_{end}" for member in members for end in ("in", "out")):
        if name not in placed:
            # Warm water rises anyway, so a coil that has shrunk to one layer fits nearly as well as the real one.
            is_coil_inlet = name.startswith("coil") and name.endswith("z_in")
            yield job.unknown(name, 0.2, max(HEIGHT_GRID, 1 / job["n_nodes"]))._replace(
                gets_stuck=is_coil_inlet
            )
    yield job.unknown(losses[0], total)
    yield job.unknown("k_eff", 1.0)
    yield from (job.unknown(name, 0.3 * total) for name in losses[1:])


def comparison(job: Job, logs: Sequence[Log], circuits: dict[str, str]) -> tuple[Comparison, list[Test]]:
    for log in logs:
        if not log.is_series:
            raise InputError(
                f"{log.where}: a store needs time series; give a time column and at least 10 rows"
            )
    tests = [_test(job, log, circuits) for log in logs]
    return lambda values: [c for test in tests for c in _compare(job, test, values)], tests


def _start_unknowns(tests: Sequence[Test]) -> list[Unknown]:
    return [
        u for test in tests if not test.sensors for u in test.drive.start_unknowns(test.start_readings[0])
    ]


def fit(job: Job, logs: Sequence[Log], checks: Sequence[Log]) -> list[Compared]:
    job.require("height", "1.8 m")
    circuits = find_circuits([*logs, *checks])
    job.notes += [
        f"The columns {prefix}* are {member}."
        for prefix, member in circuits.items()
        if plain(prefix) not in ("", plain(member))
    ]
    compare, tests = comparison(job, logs, circuits)
    members = [
        m
        for m in circuits.values()
        if any((t.drive.inputs.get(f"{m}.m_flow", 0 * t.drive.log.lines) > 0).any() for t in tests)
    ]
    placed = set(job.values) - set(job.wanted)
    _suggest(job, tests, members)
    job.regress([*_unknowns(job, members, placed), *_start_unknowns(tests)], compare, takes_wanted=[""])
    if not members and "V" in job.undetermined:
        job.notes.append(
            "Cooling alone shows the losses per volume only; give the volume, or add a discharge."
        )
    predict, others = comparison(job, checks, circuits)
    return predict(job.all_values() | {u.name: u.start for u in _start_unknowns(others)})
