"""A case's components: model, parameters, and where each input comes from."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import InputError, pick
from ...fmi.build import check_parameters
from ...fmi.foreign import SAME_UNIT, ForeignFmu, describe_foreign
from ...fmi.sources import find_model
from ...models import categories
from ...models.declaration import ModelSpec, Role
from ...presets import load_preset
from ...presets.values import Setting, Value, expand, normal_key, to_number, to_path, to_value
from ...units import Unit, parse_unit
from .layers import Settings, take
from .sections import Simulation, describe

CATEGORIES = [value for name, value in vars(categories).items() if name.isupper()]
_SOURCE = re.compile(r"\s*([^\W\d]\w*)\.(\S+)\s*")


class Signal(NamedTuple):
    """An output of a component, or a column of the weather, the tapping, a plane or a schedule."""

    owner: str
    name: str

    def __str__(self) -> str:
        return f"{self.owner}.{self.name}"


class Connection(NamedTuple):
    source: Signal
    origin: str


@dataclass
class Component:
    name: str
    model: ModelSpec | ForeignFmu
    values: dict[str, Value] = field(default_factory=dict)
    """Parameters and constant inputs, in SI units."""
    connections: dict[str, Connection] = field(default_factory=dict)
    books_as: str = categories.OPEN_CIRCUIT
    """For a foreign FMU: the balance line of the heat that it exchanges."""
    fixed_step: float | None = None

    def value(self, name: str) -> Value:
        return self.values.get(name, self.model.by_name[name].start)

    def first_in_series(self, member: str) -> str:
        """The coil whose inlet feeds `member`, or else `member` itself; both with their dot."""
        while number := self.values.get(member + "upstream"):
            member = f"coil[{number}]."
        return member

    def unit(self, name: str) -> Unit:
        return self.model.units[name] if isinstance(self.model, ForeignFmu) else SAME_UNIT


def parse_signal(value: object) -> Signal | None:
    match = _SOURCE.fullmatch(value) if isinstance(value, str) else None
    return Signal(match[1].lower(), normal_key(match[2])) if match else None


def member_of(variable: str) -> str:
    """The port or coil that a variable belongs to, with its dot; empty for the component itself."""
    return variable[: variable.rfind(".") + 1]


def _foreign(name: str, file: Setting, settings: Settings) -> Component:
    stated = {key[6:]: settings.pop(key) for key in list(settings) if key.lower().startswith("units.")}
    for setting in stated.values():
        try:
            parse_unit(str(setting.value))
        except InputError as error:
            raise InputError(f"{setting.origin}: {error}") from None
    fmu = describe_foreign(to_path(file), {key: str(setting.value) for key, setting in stated.items()})
    for key, setting in stated.items():
        if key != pick(key, fmu.by_name, f"{fmu.name} variable", setting.origin):
            raise InputError(f"{setting.origin}: write the name in the FMU's own letter case")
    component = Component(name, fmu, fixed_step=fmu.fixed_step)
    if booking := take(settings, "books_as"):
        component.books_as = pick(str(booking.value), CATEGORIES, "balance line", booking.origin)
    if step := take(settings, "fixed_step"):
        component.fixed_step = to_number(step, describe(Simulation, "").by_name["step"].quantity)
    return component


def _check_required(component: Component, where: str) -> None:
    given = {*component.values, *component.connections}
    required = [name for name, variable in component.model.by_name.items() if variable.declaration.required]
    in_use = {"", *(member_of(name) for name in required if name in given)}
    for name in required:
        if name not in given and member_of(name) in in_use:
            key = re.sub(r"\[(\d+)\]", r".\1", name)
            raise InputError(
                f"{where}: the input {name} is not connected; "
                f'add {key} = "component.output", or give it a constant value'
            )


def read_component(name: str, settings: Settings, where: str) -> Component:
    file, model, preset = take(settings, "fmu"), take(settings, "model"), take(settings, "preset")
    if file:
        component = _foreign(name, file, settings)
    elif model:
        component = Component(name, find_model(str(model.value).strip(), model.folder, model.origin))
    else:
        raise InputError(
            f'{where}: the component has no model; add model = "Pipe" or the like, or check its name'
        )
    described = component.model
    merged: Settings = {}
    if preset and isinstance(described, ModelSpec):
        merged = dict(load_preset(described, str(preset.value), preset.folder, preset.origin).settings)
    for key, setting in (merged | expand(described, settings)).items():
        variable, source = described.by_name[key], parse_signal(setting.value)
        if source is None:
            component.values[key] = to_value(setting, variable)
        elif variable.role is Role.INPUT:
            component.connections[key] = Connection(source, setting.origin)
        else:
            raise InputError(
                f"{setting.origin}: {key} is a parameter and cannot be connected; give it a value"
            )
    _check_required(component, where)
    if isinstance(described, ModelSpec):
        check_parameters(described, component.values, where)
    return component
