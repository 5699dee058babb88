"""A case, read and checked: everything that can be wrong with it shows here, before any stepping."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError, pick
from ...models import quantities as q
from ...models.declaration import Role
from ...presets.values import Setting, to_number, to_path
from ...units import parse_unit
from .components import Component, Connection, Signal, parse_signal, read_component
from .conditions import DEFAULT_WEATHER, Plane, Site, Tapping, weather_path
from .layers import DEFAULT_CASE, CaseFile, Settings, read_case_file, take
from .sections import Reference, Simulation, read_section
from .wiring import Wiring, wire

MOST_COMPONENTS, MOST_STEPS, MOST_ROWS = 500, 2e9, 1.1e6
WEATHER_SIGNALS = {
    "T_amb": q.TEMPERATURE,
    "G_horizontal": q.IRRADIANCE,
    "G_longwave": q.IRRADIANCE,
    "wind_speed": q.SPEED,
}
TAPPING_SIGNALS = {"m_flow": q.MASS_FLOW, "m_flow_square": q.MASS_FLOW_SQUARE, "T_cold": q.TEMPERATURE}
PLANE_SIGNALS = dict.fromkeys(("G", "G_beam", "G_diffuse"), q.IRRADIANCE) | dict.fromkeys(
    ("theta", "theta_longitudinal", "theta_transversal"), q.ANGLE
)


class Schedule(NamedTuple):
    """Values in SI units that follow each other at equal intervals from New Year on, and repeat."""

    interval: float
    values: tuple[float, ...]


@dataclass
class Case:
    name: str
    description: str
    simulation: Simulation
    weather_file: Path
    site: Site
    tapping_file: Path | None
    tapping: Tapping
    reference: Reference
    planes: dict[str, Plane]
    schedules: dict[str, Schedule]
    components: dict[str, Component]
    quantities: dict[str, dict[str, q.Quantity]]
    """Of every signal, by its owner and its name."""
    extra_outputs: list[Signal]
    wiring: Wiring

    @property
    def start(self) -> float:
        return (self.simulation.first_day - 1) * 86400.0

    @property
    def duration(self) -> float:
        return self.simulation.days * 86400.0


def _schedule(settings: Settings, where: str) -> Schedule:
    values, interval = take(settings, "values"), take(settings, "interval")
    for key, setting in settings.items():
        pick(key, ("values", "interval"), "key", setting.origin)
    if values is None or not isinstance(values.value, list) or not values.value:
        raise InputError(f'{where}: give a list, as in values = ["-4 K", "0 K"]')
    return Schedule(
        to_number(interval, q.TIME.within(1, 3.2e7)) if interval else 3600.0,
        tuple(to_number(values._replace(value=value), q.ANY_UNIT) for value in values.value),
    )


def _quantities(file: CaseFile, components: dict[str, Component]) -> dict[str, dict[str, q.Quantity]]:
    owners = [("weather", WEATHER_SIGNALS), ("tapping", TAPPING_SIGNALS)]
    owners += [(name, PLANE_SIGNALS) for name in file.members("planes")]
    owners += [(name, {"value": q.ANY_UNIT}) for name in file.members("schedules")]
    for name, component in components.items():
        readable = (v for v in component.model.by_name.values() if v.role in (Role.OUTPUT, Role.LOCAL))
        owners.append((name, {variable.name: variable.quantity for variable in readable}))
    names = [name for name, _ in owners]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{file.path}: two things are named {name}; rename one")
    return dict(owners)


def _resolve(signal: Signal, quantities: dict[str, dict[str, q.Quantity]], origin: str) -> Signal:
    owner = pick(signal.owner, quantities, "component", origin)
    return Signal(owner, pick(signal.name, quantities[owner], f"output of {owner}", origin))


def _kind(quantity: q.Quantity) -> str:
    if quantity.label:
        return "true or false" if quantity.label == q.FLAG.label else "a whole number"
    if quantity.unit == "K":
        return "a temperature" if quantity.is_temperature else "a temperature difference"
    return "a number" + (f" in {quantity.unit}" if quantity.unit not in ("", "1") else "")


def _fits(given: q.Quantity, wanted: q.Quantity) -> bool:
    if given.label or wanted.label:
        return given.label == wanted.label
    if not given.unit or not wanted.unit:
        return True
    same_dimension = parse_unit(given.unit).dimension == parse_unit(wanted.unit).dimension
    return same_dimension and given.is_temperature == wanted.is_temperature


def _connect(components: dict[str, Component], quantities: dict[str, dict[str, q.Quantity]]) -> None:
    for component in components.values():
        for name, (written, origin) in component.connections.items():
            source = _resolve(written, quantities, origin)
            given, wanted = quantities[source.owner][source.name], component.model.by_name[name].quantity
            if not _fits(given, wanted):
                raise InputError(
                    f"{origin}: {source} is {_kind(given)}; connect an output that is {_kind(wanted)}"
                )
            component.connections[name] = Connection(source, origin)


def _extra_outputs(settings: Settings, quantities: dict[str, dict[str, q.Quantity]]) -> list[Signal]:
    signals = []
    for key, setting in settings.items():
        pick(key, ["variables"], "key", setting.origin)
        for entry in setting.value if isinstance(setting.value, list) else str(setting.value).split(","):
            signal = parse_signal(entry)
            if signal is None:
                raise InputError(f'{setting.origin}: {entry!r} is no output; write it like "boiler.T_flue"')
            signals.append(_resolve(signal, quantities, setting.origin))
    return signals


def _check_steps(simulation: Simulation, components: dict[str, Component], where: str) -> None:
    seconds = simulation.days * 86400
    if seconds / simulation.step > MOST_STEPS:
        raise InputError(
            f"{where}: the run has over {MOST_STEPS:g} steps; raise simulation.step or lower the days"
        )
    if seconds / max(simulation.output_interval, simulation.step) > MOST_ROWS:
        raise InputError(
            f"{where}: the time series has over {MOST_ROWS:g} rows; raise simulation.output_interval"
        )
    for name, component in components.items():
        if component.fixed_step:
            for count in (simulation.step / component.fixed_step, seconds / simulation.step):
                if not math.isclose(count, round(count)):
                    raise InputError(
                        f"{where}: {name} takes steps of {component.fixed_step:g} s only; make simulation.step "
                        "a multiple of that, and the run a whole number of steps"
                    )


def make_case(file: CaseFile) -> Case:
    where = file.path.name if file.path.parent.name == "cases" else str(file.path)
    members = file.members("components")
    if not 0 < len(members) <= MOST_COMPONENTS:
        raise InputError(
            f'{where}: a case has 1 to {MOST_COMPONENTS} components; start from extends = "{DEFAULT_CASE}"'
        )
    components = {name: read_component(name, s, f"{where}: components.{name}") for name, s in members.items()}
    quantities = _quantities(file, components)
    _connect(components, quantities)
    simulation = read_section(Simulation, "simulation", file.section("simulation"))
    _check_steps(simulation, components, where)
    weather, tapping = file.section("weather"), file.section("tapping")
    weather_file, tapping_file = take(weather, "file") or Setting(DEFAULT_WEATHER, ""), take(tapping, "file")
    return Case(
        name=file.path.stem,
        description=file.description,
        simulation=simulation,
        weather_file=weather_path(str(weather_file.value).strip(), weather_file.folder),
        site=read_section(Site, "weather", weather),
        tapping_file=to_path(tapping_file) if tapping_file else None,
        tapping=read_section(Tapping, "tapping", tapping),
        reference=read_section(Reference, "reference", file.section("reference")),
        planes={name: read_section(Plane, "plane", s) for name, s in file.members("planes").items()},
        schedules={
            name: _schedule(s, f"{where}: schedules.{name}") for name, s in file.members("schedules").items()
        },
        components=components,
        quantities=quantities,
        extra_outputs=_extra_outputs(file.section("output"), quantities),
        wiring=wire(components, where),
    )


def overrides(
    settings: Mapping[str, Any] | None = None,
    weather: str | Path | None = None,
    hot_water: str | Path | None = None,
    days: float | str | None = None,
    step: float | str | None = None,
) -> dict[str, Any]:
    """`settings` with the four common overrides, which have options of their own, added."""
    common = {
        "weather.file": weather,
        "tapping.file": hot_water,
        "simulation.days": days,
        "simulation.step": step,
    }
    return {**(settings or {}), **{key: value for key, value in common.items() if value is not None}}


def load_case(case: str | Path = DEFAULT_CASE, settings: Mapping[str, Any] | None = None) -> Case:
    """Read and check a shipped case or a case file, with overrides such as ``{"store.V": "1000 l"}``."""
    return make_case(read_case_file(case, settings))
