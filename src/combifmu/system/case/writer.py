"""A case as one commented file to edit."""

import math
from pathlib import Path

from ...errors import InputError
from ...files import write_files
from ...models.declaration import ModelSpec, Variable
from ...presets import load_preset
from ...presets.values import Described, Setting, Value, to_path
from ...toml_text import toml_key, toml_line
from ...units import parse_unit
from .conditions import DEFAULT_WEATHER, Plane, Site, Tapping
from .layers import DEFAULT_CASE, FORMAT, Settings, read_case_file
from .loading import make_case
from .sections import Reference, Simulation, describe

_HEADER = """\
# A combifmu case. Run it with: combifmu run "{name}"
#
# Write a value with its unit in quotes, as in "62 degC"; a bare number is in SI units.
# An input takes a constant, or the output that feeds it, as in "boiler.T_out".
# A line that starts with # shows the value in force: remove the # to change it.
# `combifmu list MODEL` shows all of a model's variables.
"""
_SECTIONS = {"simulation": Simulation, "weather": Site, "tapping": Tapping, "reference": Reference}
_FILES = {
    "weather": (DEFAULT_WEATHER, "EPW, TMY2, TMY3, TRY, PVGIS, .mos, Type 109 or CSV"),
    "tapping": ("dhwcalc.txt", "A DHWcalc file; without one, a profile is generated"),
}
_PATH_KEYS = ("file", "fmu", "iam_file")


def as_written(variable: Variable, value: Value) -> Value | str:
    """A value with the unit that people read it in."""
    if variable.declaration.choices:
        return variable.declaration.choices(int(value)).name.lower()
    unit = variable.quantity.display or variable.quantity.unit
    if not isinstance(value, float):
        return value
    if unit in ("", "1"):
        return float(f"{value:.6g}")
    return f"{parse_unit(unit).from_si(value):.6g} {unit}"


def _lines(settings: Settings, described: Described | None, prefix: str = "") -> list[str]:
    lines = []
    for key, setting in sorted(settings.items(), key=lambda item: item[0] not in ("model", "preset")):
        value = setting.value
        is_path = key.lower() in _PATH_KEYS or str(value).lower().endswith((".toml", ".py"))
        if is_path and to_path(setting).exists():
            value = to_path(setting).resolve().as_posix()
        variable = described.by_name.get(key) if described else None
        lines.append(prefix + toml_line(key, value, variable.description if variable else ""))
    return lines


def init(file: str | Path = "my-case.toml", case: str | Path = DEFAULT_CASE) -> Path:
    """Write `case`, with all that it extends, as a new commented file, and return its path."""
    path = Path(file) if Path(file).suffix.lower() == ".toml" else Path(f"{file}.toml")
    if path.exists():
        raise InputError(f"{path}: the file exists already; choose another name, or delete it first")
    layers = read_case_file(case)
    components = make_case(layers).components
    lines = [
        _HEADER.format(name=path.name),
        toml_line("format", FORMAT),
        toml_line("description", layers.description),
    ]
    for name, kind in _SECTIONS.items():
        section, settings = describe(kind, name), layers.section(name)
        unset = {
            key: Setting(as_written(variable, variable.start), "")
            for key, variable in section.by_name.items()
            if key not in settings and not math.isnan(variable.start)
        }
        lines += ["", f"[{name}]", *_lines(settings, section), *_lines(unset, section, "# ")]
        if name in _FILES and "file" not in settings:
            lines.append("# " + toml_line("file", *_FILES[name]))
    for name, settings in layers.sections.items():
        group, _, member = name.partition(".")
        if group in _SECTIONS:
            continue
        model = components[member].model if group == "components" else None
        lines += ["", f"# {model.summary}"] if isinstance(model, ModelSpec) else [""]
        lines += [
            f"[{toml_key(name)}]",
            *_lines(settings, describe(Plane, name) if group == "planes" else model),
        ]
        if isinstance(model, ModelSpec) and (preset := settings.get("preset")):
            chosen = load_preset(model, str(preset.value), preset.folder).settings
            lines += _lines(
                {k: s for k, s in chosen.items() if k not in settings and not k.endswith("]")}, model, "# "
            )
    write_files({path: "\n".join(lines) + "\n"})
    return path
