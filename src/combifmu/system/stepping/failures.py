"""Saying when a run went wrong, and why."""

import math
from collections.abc import Mapping

from ...models.declaration import ROUND_OFF
from ..boundary.weather.year import DAY, YEAR
from ..case import Case


def moment(seconds: float) -> str:
    clock = f"{int(seconds % DAY // 3600):02}:{int(seconds % 3600 // 60):02}"
    return f"day {int((seconds % YEAR if seconds < 0 else seconds) // DAY) + 1} at {clock}"


def diverged(case: Case, name: str, inputs: Mapping[str, float], is_first_step: bool) -> str:
    """The reason, if another component has driven one of these inputs out of its range."""
    component = case.components[name]
    for variable, value in inputs.items():
        quantity, source = component.model.by_name[variable].quantity, component.connections[variable].source
        owner = case.components.get(source.owner)
        if owner is None or quantity.low - ROUND_OFF <= value <= quantity.high:
            continue
        if not math.isfinite(value):
            return f"{source} is not a number; look in {owner.name}'s model for a division by zero"
        if is_first_step:
            continue  # a wrong unit is likelier then, which the FMU's own message covers
        shown = (
            f"{value - 273.15:.4g} degC"
            if quantity.is_temperature
            else f"{value:.4g} {quantity.unit}".strip()
        )
        fault = f"{source} has reached {shown}, which {name}.{variable} cannot take"
        if not owner.model.is_thermal:
            return f"{fault}; keep it between {quantity.low:g} and {quantity.high:g}"
        shorter = f'"{min(owner.fixed_step or case.simulation.step, case.simulation.step) / 10:g} s"'
        key = "simulation.step" if hasattr(owner.model, "step") else f"{owner.name}.fixed_step"
        return (
            f"{fault}. Either {owner.name} has diverged, as it holds too little heat for its flow and the step: "
            f"set {key} = {shorter}, or enlarge it. Or nothing carries its heat away: check its pump and its control"
        )
    return ""
