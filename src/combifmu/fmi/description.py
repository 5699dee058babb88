"""modelDescription.xml, from a model's declaration."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .. import __version__
from ..models.declaration import ModelSpec, Role, Variable
from ..presets.values import Value
from ..units import BASE_UNITS, parse_unit

TYPE_NAMES = {float: "Real", int: "Integer", bool: "Boolean"}


class Interface(NamedTuple):
    """What a description needs of an FMU that is not one of the models."""

    name: str
    summary: str
    exposed: Sequence[Variable]


class Experiment(NamedTuple):
    """What a host runs unless it is told otherwise, in seconds."""

    startTime: float = 0
    stopTime: float = 86400
    stepSize: float = 60


def identifier(text: str) -> str:
    """A name that C and Modelica take."""
    return re.sub(r"(?a)\W|^(?=\d|$)", "_", text)


def xml_value(value: Value) -> str:
    return str(value).lower() if isinstance(value, bool) else repr(value)


def to_xml(root: Element) -> bytes:
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def base_unit(name: str) -> dict[str, str]:
    powers = zip(BASE_UNITS, parse_unit(name).dimension, strict=True)
    return {base: str(power) for base, power in powers if power}


def _add_units(root: Element, exposed: Sequence[Variable]) -> None:
    displays: dict[str, set[str]] = {}
    for variable in exposed:
        if variable.quantity.unit:
            displays.setdefault(variable.quantity.unit, set()).add(variable.quantity.display)
    if not displays:
        return
    definitions = SubElement(root, "UnitDefinitions")
    for name in sorted(displays):
        unit = SubElement(definitions, "Unit", name=name)
        SubElement(unit, "BaseUnit", base_unit(name))
        for display in sorted(displays[name] - {""}):
            factor, offset, _ = parse_unit(display)
            SubElement(
                unit, "DisplayUnit", name=display, factor=repr(1 / factor), offset=repr(0.0 - offset / factor)
            )


def _add_variable(parent: Element, reference: int, variable: Variable, start: Value) -> None:
    kind, quantity = type(variable.start), variable.quantity
    variability = "continuous" if kind is float else "discrete"
    scalar = SubElement(
        parent,
        "ScalarVariable",
        name=variable.name,
        valueReference=str(reference),
        description=variable.description,
        causality=variable.role.value,
        variability="fixed" if variable.role is Role.PARAMETER else variability,
    )
    typed = SubElement(scalar, TYPE_NAMES[kind])
    if kind is float and quantity.unit:
        typed.set("unit", quantity.unit)
        if quantity.display:
            typed.set("displayUnit", quantity.display)
        elif quantity.unit == "K":
            typed.set("relativeQuantity", "true")
    if variable.role in (Role.PARAMETER, Role.INPUT):
        if kind is not bool:
            typed.set("min", xml_value(kind(quantity.low)))
            typed.set("max", xml_value(kind(quantity.high)))
        typed.set("start", xml_value(start))


def _add_structure(root: Element, exposed: Sequence[Variable]) -> None:
    def indices(role: Role) -> list[str]:
        return [str(index) for index, variable in enumerate(exposed, 1) if variable.role is role]

    structure = SubElement(root, "ModelStructure")
    # No output depends on an input at the same instant, so hosts see no algebraic loop.
    for tag, dependencies in (("Outputs", ""), ("InitialUnknowns", " ".join(indices(Role.PARAMETER)))):
        unknowns = SubElement(structure, tag)
        for index in indices(Role.OUTPUT):
            SubElement(unknowns, "Unknown", index=index, dependencies=dependencies)


def model_description(
    spec: ModelSpec | Interface,
    starts: Mapping[str, Value],
    guid: str,
    standalone: bool,
    model_exchange: bool = True,
    experiment: Experiment | None = None,
    sources: Sequence[str] = (),
) -> bytes:
    root = Element(
        "fmiModelDescription",
        fmiVersion="2.0",
        modelName=spec.name,
        guid=guid,
        description=spec.summary,
        version=__version__,
        license="MIT",
        generationTool=f"combifmu {__version__}" + ("" if standalone else " with PythonFMU"),
        variableNamingConvention="structured" if all(v.name.isascii() for v in spec.exposed) else "flat",
        numberOfEventIndicators=str(int(standalone and model_exchange)),
    )
    abilities = {
        "modelIdentifier": spec.name,
        # The python kind needs no tool of ours, and some hosts refuse an FMU that claims to need one.
        "needsExecutionTool": "false",
        "canNotUseMemoryManagementFunctions": "true",
        "canGetAndSetFMUstate": "true",
        "canSerializeFMUstate": "true",
    }
    interfaces = [SubElement(root, "ModelExchange", abilities)] if standalone and model_exchange else []
    interfaces.append(
        SubElement(root, "CoSimulation", abilities, canHandleVariableCommunicationStepSize="true")
    )
    for interface in interfaces if sources else ():
        listed = SubElement(interface, "SourceFiles")
        for name in sources:
            SubElement(listed, "File", name=name)
    _add_units(root, spec.exposed)
    categories = SubElement(root, "LogCategories")
    for name in ("logStatusError", "logStatusWarning"):
        SubElement(categories, "Category", name=name)
    times = (experiment or Experiment())._asdict()
    SubElement(root, "DefaultExperiment", {name: f"{seconds:.15g}" for name, seconds in times.items()})
    variables = SubElement(root, "ModelVariables")
    for reference, variable in enumerate(spec.exposed):
        _add_variable(variables, reference, variable, starts.get(variable.name, variable.start))
    _add_structure(root, spec.exposed)
    return to_xml(root)


def build_description(name: str, sources: Sequence[str]) -> bytes:
    """Return sources/buildDescription.xml. FMI 2.0.4 and later take it over from FMI 3.0, with that version number."""
    root = Element("fmiBuildDescription", fmiVersion="3.0")
    listed = SubElement(
        SubElement(root, "BuildConfiguration", modelIdentifier=name), "SourceFileSet", language="C99"
    )
    for source in sources:
        SubElement(listed, "SourceFile", name=source)
    return to_xml(root)
