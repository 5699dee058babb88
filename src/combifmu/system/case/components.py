"""A case's components: model, parameters, and where each input comes from."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...errors import InputError, suggestion
from ...fmi.build import check_parameters
from ...fmi.foreign import ForeignFmu
from ...fmi.foreign_units import SAME_UNIT
from ...fmi.sources import find_model, main_file
from ...models import MODELS, categories
from ...models.declaration import ModelSpec, Role
from ...models.inferred import indicators_of, member_of, ports_of
from ...models.ports import HeatPort, Indicators, Need, Passage, Port
from ...presets import load_preset
from ...presets.lists import check_tables
from ...presets.sheets import lay_over
from ...presets.values import Setting, Value, normal_key, to_value
from ...toml_text import toml_key
from ...units import Unit
from .foreign import SOURCES, line_of, read_foreign
from .layers import CaseFile, Settings, is_shipped_setting, take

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
    where: str = ""
    own: Settings = field(default_factory=dict)
    """What the case itself gives, by variable. Circuits and the weather fill in the rest."""
    taken_back: Collection[str] = ()
    """Keys that nothing may fill in, in lower case."""
    preset: dict[str, Value] | None = None
    planes: Settings = field(default_factory=dict)
    stands_for: ModelSpec | None = None
    """The model that it replaces, if its own does not say how to take that one's place."""
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    """Connected inputs of the model that a foreign FMU replaces, which that does not have."""

    @property
    def books_as(self) -> str:
        """For a foreign FMU: the balance line of the heat that it exchanges."""
        return (isinstance(self.model, ForeignFmu) and self.model.books_as) or categories.OPEN_CIRCUIT

    @property
    def balance_lines(self) -> set[str]:
        """Those of its model's terms, and `books_as`."""
        return {self.books_as, *(term.category for term in self.model.balance)}

    @property
    def lacks_fuel(self) -> bool:
        return self.books_as == categories.FUEL and not self.indicators.fuel_net

    @property
    def fixed_step(self) -> float | None:
        return self.model.fixed_step if isinstance(self.model, ForeignFmu) else None

    @property
    def sources(self) -> list[Signal]:
        """What its inputs are connected to."""
        return [connection.source for connection in self.connections.values()]

    def value(self, name: str) -> Value:
        return self.values.get(name, self.model.by_name[name].start)

    def unit(self, name: str) -> Unit:
        return self.model.units[name] if isinstance(self.model, ForeignFmu) else SAME_UNIT

    def in_own_units(self, values: Mapping[str, Value]) -> dict[str, Any]:
        return {
            name: self.unit(name).from_si(value) if isinstance(value, float) else value
            for name, value in values.items()
        }

    @property
    def ports(self) -> tuple[Port, ...]:
        return ports_of(self.model)

    @property
    def idle_energies(self) -> list[str]:
        """The energy counters that stay at zero, because nothing gives their port a flow."""
        return [
            port.energy
            for port in self.ports
            if isinstance(port, Passage | HeatPort) and port.flow
            if self.has(port.flow, Role.INPUT) and not self.is_given(port.flow)
        ]

    @property
    def model_in_path(self) -> ModelSpec | ForeignFmu:
        """The model that it replaces, unless the case has named its own ports."""
        is_named = isinstance(self.model, ForeignFmu) and self.model.ports
        return self.model if is_named else self.stands_for or self.model

    @property
    def ports_in_path(self) -> tuple[Port, ...]:
        return ports_of(self.model_in_path)

    @property
    def passages(self) -> list[Passage]:
        return [port for port in self.ports if isinstance(port, Passage)]

    @property
    def needs(self) -> tuple[Need, ...]:
        model = self.stands_for or self.model
        return model.needs if isinstance(model, ModelSpec) else ()

    @property
    def indicators(self) -> Indicators:
        return indicators_of(self.model)

    @property
    def running_totals(self) -> list[str]:
        named = {*(term.name for term in self.model.balance), *self.indicators.totals}
        outputs = (variable for variable in self.model.by_name.values() if variable.role is Role.OUTPUT)
        return [
            variable.name for variable in outputs if variable.declaration.is_total or variable.name in named
        ]

    @property
    def is_store(self) -> bool:
        return any(passage.delayed for passage in self.passages)

    @property
    def holds_heat(self) -> bool:
        declared = any(passage.holds_heat for passage in self.passages)
        return declared or any(term.category == categories.STORED for term in self.model.balance)

    def heats(self, passage: Passage) -> bool:
        """Whether it is meant to give heat to the fluid of this passage."""
        if isinstance(self.model, ForeignFmu) and (self.books_as in SOURCES or self.model.ports):
            return self.books_as in SOURCES
        terms = (self.stands_for or self.model).balance
        return any(term.sign < 0 and term.name == passage.energy for term in terms)

    def has(self, name: str, role: Role) -> bool:
        return name in self.model.by_name and self.model.by_name[name].role is role

    def is_given(self, name: str) -> bool:
        return name in self.values or name in self.connections

    def is_users(self, name: str) -> bool:
        return name in self.own and not is_shipped_setting(self.own[name])

    def is_open(self, name: str) -> bool:
        """Whether the case leaves this variable to be filled in."""
        return name in self.model.by_name and name not in self.own and name.lower() not in self.taken_back

    def offer(self, name: str, source: Signal | None, origin: str) -> None:
        """Connect an input, unless the case has dealt with it."""
        if source and self.is_open(name) and self.has(name, Role.INPUT):
            self.values.pop(name, None)
            self.connections[name] = Connection(source, origin)

    def _sibling(self, passage: Passage, parameter: str) -> Passage | None:
        """The passage of the same array whose number `parameter` holds."""
        if parameter not in self.model.by_name or not (number := self.value(parameter)):
            return None
        name = f"{passage.name.partition('[')[0]}[{number}]"
        ports = ports_of(self.stands_for or self.model)
        return next((other for other in ports if isinstance(other, Passage) and other.name == name), None)

    def feeder(self, passage: Passage) -> Passage | None:
        """The passage that feeds this one inside the component."""
        return self._sibling(passage, passage.upstream)

    def teed_to(self, passage: Passage) -> Passage | None:
        """The passage whose connections this one shares."""
        return self._sibling(passage, passage.tees)

    def heights(self, passage: Passage) -> tuple[str, ...]:
        """The variables that hold the heights of its inlet and its outlet."""
        return other.heights[::-1] if (other := self.teed_to(passage)) else passage.heights

    def first_of_series(self, passage: Passage) -> Passage:
        while feeder := self.feeder(passage):
            passage = feeder
        return passage

    def first_in_series(self, member: str) -> str:
        """The coil whose inlet feeds `member`, or else `member` itself; both with their dot."""
        passage = next((other for other in self.passages if other.name + "." == member), None)
        return self.first_of_series(passage).name + "." if passage else member

    def initialised(self) -> Any:
        """Our own model's variables as they are at the start, but for its connected inputs."""
        assert isinstance(self.model, ModelSpec)
        variables = self.model.create(self.values)
        self.model.initialize(variables)
        return variables


def sources_of(components: Iterable[Component]) -> list[Signal]:
    return [signal for component in components for signal in component.sources]


def parse_signal(value: object) -> Signal | None:
    match = _SOURCE.fullmatch(value) if isinstance(value, str) else None
    return Signal(match[1].lower(), normal_key(match[2])) if match else None


def check_required(component: Component) -> None:
    required = [name for name, variable in component.model.by_name.items() if variable.declaration.required]
    in_use = {"", *(member_of(name) for name in required if component.is_given(name))}
    for name in required:
        if not component.is_given(name) and member_of(name) in in_use:
            cure = f'add {toml_key(name)} = "component.output", or give it a constant value'
            if any(need.input == name and need.source.endswith("plane") for need in component.needs):
                cure = f'name the plane that it faces, as in plane = "roof", or {cure}'
            elif any(name in (passage.inlet, passage.flow) for passage in component.passages):
                cure = f"{cure}, or put {component.name} in a circuit's path"
            raise InputError(f"{component.where}: the input {name} is not connected; {cure}")


def _replaced(model: ModelSpec | ForeignFmu, first: Setting | None) -> ModelSpec | None:
    earlier = shipped_model(first)
    if earlier is None or earlier is model or not earlier.ports:
        return None
    declared = (model.ports or ()) if isinstance(model, ModelSpec) else ()
    return None if any(type(port) is type(earlier.ports[0]) for port in declared) else earlier


def shipped_model(setting: Setting | None) -> ModelSpec | None:
    name = str(setting.value).strip().lower() if setting else ""
    return next((MODELS[key] for key in MODELS if key.lower() == name), None)


def _read_values(component: Component, merged: Settings) -> None:
    for key, setting in merged.items():
        variable, source = component.model.by_name[key], parse_signal(setting.value)
        if callable(setting.value):
            continue  # a rule, which add_rules connects
        if source is None:
            component.values[key] = to_value(setting, variable)
        elif variable.role is Role.INPUT:
            component.connections[key] = Connection(source, setting.origin)
        else:
            raise InputError(
                f"{setting.origin}: {key} is a parameter and cannot be connected; give it a value"
            )


def drop_predecessors_values(
    model: ModelSpec | ForeignFmu, first: Setting | None, settings: Settings
) -> list[str]:
    """What a shipped case says of the model that this one replaces, as far as this one has no such variable.

    Only a foreign FMU loses connections too, whose keys are returned. One load in place of another keeps nothing.
    """
    earlier = shipped_model(first)
    if model is earlier:
        return []
    lines = {line_of(spec) if isinstance(spec, ModelSpec) else "" for spec in (model, earlier)}
    is_other_load = lines == {categories.SPACE_HEAT} and model is MODELS.get(model.name)
    known, connected = {"model", *(name.lower() for name in model.by_name)}, []
    known |= {"preset"} if isinstance(model, ModelSpec) else set()
    known = set() if is_other_load else known
    for key, setting in list(settings.items()):
        is_connection = parse_signal(setting.value) is not None
        may_go = isinstance(model, ForeignFmu) or is_other_load or not is_connection
        if may_go and is_shipped_setting(setting) and key.lower() not in known:
            del settings[key]
            connected += [key] * is_connection
    return connected


def _check_ports(spec: ModelSpec) -> ModelSpec:
    """Refuse ports of a user's model that name variables which it does not have."""
    if hasattr(spec.ports, "_fields"):
        raise InputError(
            f"{main_file(spec)}: ports must be a tuple; for a single one, write ports=(Passage(...),)"
        )
    for passage in (port for port in spec.ports or () if isinstance(port, Passage)):
        for name in (passage.inlet, passage.flow, passage.outlet):
            if name and name not in spec.by_name:
                raise InputError(
                    f"{main_file(spec)}: a Passage names {name}, but {spec.name} has no such variable; declare it, "
                    f"or check its spelling{suggestion(name, spec.by_name)}"
                )
    return spec


def read_component(name: str, layers: CaseFile, where: str) -> Component:
    section = f"components.{name}"
    settings = layers.section(section)
    file, model = take(settings, "fmu"), take(settings, "model")
    if file:
        component = Component(name, read_foreign(file, settings))
    elif model:
        component = Component(
            name, _check_ports(find_model(str(model.value).strip(), model.folder, model.origin))
        )
    else:
        raise InputError(
            f'{where}: {section}: the component has no model; add model = "Pipe" or the like, or check its name'
        )
    described = component.model
    component.where, component.taken_back = f"{where}: {section}", layers.taken_back.get(section, {})
    component.stands_for = _replaced(described, layers.first_models.get(name))
    if isinstance(described, ForeignFmu) and component.stands_for and not described.books_as:
        component.model = described = replace(described, books_as=line_of(component.stands_for))
    for key in {need.source for need in component.needs if need.source.endswith("plane")}:
        if plane := take(settings, key):
            component.planes[key] = plane
    component.dropped = drop_predecessors_values(described, layers.first_models.get(name), settings)
    preset, chosen = take(settings, "preset"), Settings()
    if preset and isinstance(described, ModelSpec):
        chosen = dict(load_preset(described, str(preset.value), preset.folder, preset.origin).settings)
    elif preset and not is_shipped_setting(preset):
        component.doubts.append(f"{preset.origin} has no effect, as another tool's FMU takes no preset")
    chosen, component.own, doubts, notes = lay_over(described, chosen, settings, is_shipped_setting)
    component.doubts += doubts
    component.notes += notes
    _read_values(component, chosen | component.own)
    if isinstance(described, ModelSpec):
        if preset:
            component.preset = {
                key: to_value(setting, described.by_name[key])
                if key in component.own
                else component.values[key]
                for key, setting in chosen.items()
                if parse_signal(setting.value) is None
            }
        component.doubts += check_tables(described, chosen | component.own, component.values)
        check_parameters(described, component.values, component.where)
    return component
