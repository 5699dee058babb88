"""Another tool's FMU, described as our own models are, with its variables in SI units."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..models.declaration import Declaration, Role, Term, Variable
from ..models.quantities import ANY_UNIT, COUNT, FLAG, TEMPERATURE, Quantity
from ..units import BASE_UNITS, Unit, parse_unit
from .instance import description_of
from .toolchain import TARGETS, THIS_PLATFORM
from .unpacked import unpack_file

_ROLES = {"parameter": Role.PARAMETER, "input": Role.INPUT, "output": Role.OUTPUT}
SAME_UNIT = Unit(1.0, 0.0, parse_unit("").dimension)


@dataclass(frozen=True, eq=False)
class ForeignFmu:
    name: str
    file: Path
    folder: Path
    by_name: dict[str, Variable]
    units: dict[str, Unit]
    """What each variable is in inside the FMU."""
    stated_units: dict[str, str]
    fixed_step: float | None
    balance: tuple[Term, ...] = ()
    recorded: tuple[str, ...] = ()
    is_thermal: bool = True


def si_name(unit: Unit) -> str:
    return (
        ".".join(f"{base}{power}" for base, power in zip(BASE_UNITS, unit.dimension, strict=True) if power)
        or "1"
    )


def _unit(name: str, definitions: dict[str, Any]) -> Unit | None:
    """The unit by its name, as that is what exporters get right; else by its definition in base units."""
    try:
        return parse_unit(name)
    except InputError:
        base = definitions.get(name)
        if base is None or base.A or base.mol or base.cd:
            return None
        return Unit(base.factor, base.offset, tuple(getattr(base, symbol) for symbol in BASE_UNITS))


def _real(variable: Any, unit_name: str | None, definitions: dict[str, Any]) -> tuple[Quantity, Unit]:
    unit = _unit(unit_name, definitions) if unit_name else None
    if unit is None:
        return ANY_UNIT, SAME_UNIT
    relative = variable.relativeQuantity or getattr(variable.declaredType, "relativeQuantity", False)
    if unit.dimension == parse_unit("K").dimension and not relative:
        return TEMPERATURE.within(0, math.inf), unit
    return Quantity(si_name(unit), -math.inf, math.inf), unit._replace(offset=0.0)


def binary_of(folder: Path) -> Path:
    """Where an unpacked co-simulation FMU has its library for this platform, if it has one."""
    name = description_of(folder).coSimulation.modelIdentifier + TARGETS[THIS_PLATFORM].suffix
    return folder / "binaries" / THIS_PLATFORM / name


def open_co_simulation(path: Path) -> tuple[Path, Any]:
    """The FMU's unpacked folder and its description."""
    folder = unpack_file(path)
    try:
        description = description_of(folder)
    except Exception as error:  # fmpy raises nothing narrower
        raise InputError(
            f"{path}: modelDescription.xml cannot be read ({error}); export the FMU anew"
        ) from None
    if description.fmiVersion != "2.0" or description.coSimulation is None:
        raise InputError(f"{path}: this is not an FMI 2.0 co-simulation FMU; export it as one")
    return folder, description


def describe_foreign(path: Path, stated_units: dict[str, str]) -> ForeignFmu:
    """`stated_units` gives units for variables whose FMU declares none, or wrong ones."""
    folder, description = open_co_simulation(path)
    if not binary_of(folder).is_file():
        raise InputError(f"{path}: the FMU has no binary for {THIS_PLATFORM}; export it on this platform")

    definitions = {unit.name: unit.baseUnit for unit in description.unitDefinitions}
    by_name, units = {}, {}
    for variable in description.modelVariables:
        if variable.type == "String":
            continue
        start: float = False if variable.type == "Boolean" else 0
        quantity, unit = (FLAG if variable.type == "Boolean" else COUNT.within(-2e9, 2e9)), SAME_UNIT
        if variable.type == "Real":
            declared = variable.unit or getattr(variable.declaredType, "unit", None)
            start, (quantity, unit) = (
                0.0,
                _real(variable, stated_units.get(variable.name, declared), definitions),
            )
        role = _ROLES.get(variable.causality, Role.LOCAL)
        declaration = Declaration(role, start, quantity, variable.description or "")
        by_name[variable.name], units[variable.name] = Variable(variable.name, (), start, declaration), unit

    step = getattr(description.defaultExperiment, "stepSize", None)
    fixed = (
        float(step) if step and not description.coSimulation.canHandleVariableCommunicationStepSize else None
    )
    return ForeignFmu(description.modelName, path, folder, by_name, units, stated_units, fixed)
