"""A model as a TRNSYS component: its FMU, a module for Type 3157, and a fragment of a deck."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...errors import InputError, pick
from ...files import write_files
from ...fmi.build import check_parameters, chosen_platforms, fmu_files, guid_of, zip_archive
from ...fmi.description import TYPE_NAMES
from ...fmi.sources import find_model
from ...fmi.toolchain import THIS_PLATFORM
from ...models.declaration import ModelSpec, Role, Variable
from ...presets import start_values
from ...presets.values import Value, normal_key
from ...units import parse_unit

_UNITS = {"kg/s": "kg/h", "kg2/s2": "kg2/h2", "W": "kJ/h", "W/m2": "kJ/h.m2", "W/K": "kJ/h.K", "J": "kJ"}
_UNITS |= {"s": "h", "rad": "deg", "Pa": "bar"}


def trnsys_unit(variable: Variable) -> str:
    quantity = variable.quantity
    return "C" if quantity.is_temperature else _UNITS.get(quantity.unit, quantity.unit or "1")


def _chosen(spec: ModelSpec, role: Role, names: Iterable[str]) -> list[Variable]:
    having = {name: variable for name, variable in spec.by_name.items() if variable.role is role}
    return [having[pick(normal_key(name), having, f"{spec.name} {role.value}")] for name in names] or list(
        having.values()
    )


def _module(
    spec: ModelSpec, name: str, guid: str, inputs: Sequence[Variable], outputs: Sequence[Variable]
) -> str:
    text = Path(__file__).with_name("type3157.py").read_text(encoding="utf-8")
    text = text.replace(
        'FMU_FILE = MODEL = GUID = ""', f'FMU_FILE, MODEL, GUID = "{name}.fmu", "{spec.name}", "{guid}"'
    )
    for variables in (inputs, outputs):
        rows = (
            (v.name, spec.exposed.index(v), TYPE_NAMES[type(v.start)], *parse_unit(trnsys_unit(v))[:2])
            for v in variables
        )
        text = text.replace(
            "float]] = []", "float]] = [\n" + "".join(f"    {row!r},\n" for row in rows) + "]", 1
        )
    return text


def _deck(
    name: str, unit: int, values: Mapping[str, Value], inputs: Sequence[Variable], outputs: Sequence[Variable]
) -> str:
    def label(number: int, variable: Variable) -> str:
        return f"{number} {variable.name} [{trnsys_unit(variable)}]: {variable.description}"

    lines = [
        f"* Keep {name}.py and {name}.fmu beside the deck. Check the parameters against your Type 3157's proforma.",
        f"UNIT {unit} TYPE 3157\t{name}",
        "PARAMETERS 3",
        f"{len(inputs)}\t! 1 Number of inputs",
        f"{len(outputs)}\t! 2 Number of outputs",
        "1\t! 3 Iterative mode",
        f"INPUTS {len(inputs)}",
        *(f"0,0\t! {label(*item)}" for item in enumerate(inputs, 1)),
        "*** INITIAL INPUT VALUES",
        *(
            f"{parse_unit(trnsys_unit(v)).from_si(values.get(v.name, v.start)):.10g}\t! {v.name}"
            for v in inputs
        ),
        "LABELS 1",
        f'"{name}.py"',
        "* Outputs",
        *(f"* {label(*item)}" for item in enumerate(outputs, 1)),
    ]
    return "\r\n".join(lines) + "\r\n"


def export_trnsys(
    model: str | Path,
    *,
    out: str | Path,
    preset: str | Path | None = None,
    settings: Mapping[str, Any] | None = None,
    name: str | None = None,
    unit: int = 100,
    inputs: Iterable[str] = (),
    outputs: Iterable[str] = (),
    platforms: Iterable[str] = (),
) -> list[Path]:
    """Write NAME.fmu, NAME.py and NAME.dck into the folder `out`, and return their paths.

    Each unit of a deck needs its own `name` and `unit` number. `inputs` and `outputs` choose and order the
    variables; by default it has all. `platforms` defaults to win64 and this one.
    """
    spec = find_model(str(model))
    name, values = name or f"{spec.name.lower()}_unit", start_values(spec, preset, settings)
    if not re.fullmatch(r"[A-Za-z]\w{0,60}", name, re.ASCII):
        raise InputError(f"the name {name[:80]!r} cannot be a Python module's; use letters, digits and _")
    check_parameters(spec, values, spec.name)
    chosen = _chosen(spec, Role.INPUT, inputs), _chosen(spec, Role.OUTPUT, outputs)
    targets = chosen_platforms(platforms, ("win64", THIS_PLATFORM))
    files: dict[Path, str | bytes] = {
        Path(out, f"{name}.fmu"): zip_archive(fmu_files(spec, "standalone", values, targets)),
        Path(out, f"{name}.py"): _module(spec, name, guid_of(spec, "standalone", values), *chosen),
        Path(out, f"{name}.dck"): _deck(name, unit, values, *chosen),
    }
    write_files(files)
    return list(files)
