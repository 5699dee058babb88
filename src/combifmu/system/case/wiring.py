"""What follows from the connections: the order of stepping, and which energies cross the system's edge.

Controls step first and see the temperatures at the start of the step. Thermal components follow in the
direction of flow. Stores come last, so every circuit begins with a store's outlet of the step before;
the store is told so, and keeps the difference, which closes the balance without iterating.
"""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ...errors import InputError
from ...fmi.foreign import ForeignFmu
from ...models import categories
from .components import Component, Signal, member_of

Member = tuple[str, str]  # a component, and one of its ports or coils


class Booking(NamedTuple):
    energy: Signal
    sign: int
    category: str


@dataclass(frozen=True)
class Wiring:
    stages: list[list[str]]
    """The components of a stage all get their inputs before any of them steps."""
    bookings: list[Booking]


def is_store(component: Component) -> bool:
    return any(name.endswith(".delayed") for name in component.model.by_name)


def _control_order(controls: dict[str, Component]) -> list[str]:
    """Sources before their users. In a loop of signals, the control listed first reads the older value."""
    waiting, order = dict(controls), []
    while waiting:
        ready = (
            n
            for n, c in waiting.items()
            if all(s.owner not in waiting or s.owner == n for s, _ in c.connections.values())
        )
        order.append(next(ready, next(iter(waiting))))
        del waiting[order[-1]]
    return order


def _carries_heat(component: Component, name: str) -> bool:
    """Whether an input is a fluid inlet or a heat flow, and not a reading."""
    leaf = name.removeprefix(member_of(name))
    if isinstance(component.model, ForeignFmu):
        return True
    return component.model.is_thermal and leaf.startswith(("T_in", "m_flow", "Q_flow"))


def _flow_order(thermal: dict[str, Component], where: str) -> list[str]:
    def sources(component: Component) -> list[str]:
        owners = [
            c.source.owner for name, c in component.connections.items() if _carries_heat(component, name)
        ]
        if isinstance(component.model, ForeignFmu):
            # Only a flow's outlet is known to lead into a foreign FMU; other values may be a step old.
            return [
                c.source.owner
                for c in component.connections.values()
                if c.source.owner in thermal and c.source.name == "T_out"
            ]
        return [owner for owner in owners if owner in thermal]

    try:
        return list(
            TopologicalSorter(
                {name: sources(component) for name, component in thermal.items()}
            ).static_order()
        )
    except CycleError as error:
        raise InputError(
            f"{where}: the circuit {' -> '.join(error.args[1])} has no store; lead it through a Tank, "
            "or use m_flow_bypass for a mixing loop"
        ) from None


def _heat_links(components: dict[str, Component]) -> list[tuple[Signal, Signal, str]]:
    """The connections, as source, target and origin, along which fluid or heat passes between components."""
    links = []
    for name, component in components.items():
        for target, (source, origin) in component.connections.items():
            owner = components.get(source.owner)
            if owner is None or not owner.model.is_thermal or not _carries_heat(component, target):
                continue
            is_flow = component.model.by_name[target].quantity.unit == "kg/s"
            gives_heat = (
                source.name.rpartition(".")[2].startswith(("T_out", "Q_flow")) and source.name != "T_outdoor"
            )
            if not is_flow and (gives_heat or isinstance(owner.model, ForeignFmu)):
                links.append((source, Signal(name, target), origin))
    return links


def _specific_heat(component: Component, variable: str) -> float | None:
    if isinstance(component.model, ForeignFmu):
        return None
    name = next(
        (name for name in (member_of(variable) + "cp", "cp") if name in component.model.by_name), None
    )
    return component.value(name) if name else None


def _circuits(links: list[tuple[Signal, Signal, str]]) -> dict[Member, set[Member]]:
    circuits: dict[Member, set[Member]] = {}
    for source, target, _ in links:
        ends = [(end.owner, member_of(end.name)) for end in (source, target)]
        joined = set(ends).union(*(circuits.get(end, set()) for end in ends))
        circuits |= dict.fromkeys(joined, joined)
    return circuits


def _check_fluids(components: dict[str, Component], links: list[tuple[Signal, Signal, str]]) -> None:
    fluid_links = [link for link in links if link[0].name.endswith("T_out")]
    circuits = _circuits(fluid_links)
    for _, target, origin in fluid_links:
        members = sorted(circuits[target.owner, member_of(target.name)])
        heats = {
            f"{name}.{member}cp": cp
            for name, member in members
            if (cp := _specific_heat(components[name], member))
        }
        if len(set(heats.values())) > 1:
            listed = ", ".join(f"{name} = {cp:g}" for name, cp in heats.items())
            raise InputError(
                f"{origin}: this circuit has more than one fluid ({listed}); give all the same cp"
            )


def _bookings(components: dict[str, Component], links: list[tuple[Signal, Signal, str]]) -> list[Booking]:
    linked = {end for source, target, _ in links for end in (source, target)}
    circuits = _circuits(links)
    bookings = []
    for name, component in components.items():
        for term in component.model.balance:
            category: str | None = term.category
            passed_on_by = term.passed_on_by
            if (first := component.first_in_series(member_of(term.name))) != member_of(term.name):
                passed_on_by += (first + "T_in",)
            if ends := [variable for variable in passed_on_by if Signal(name, variable) in linked]:
                # What a circuit's own members gain and lose in all is what its foreign FMU exchanged.
                others = (components[other] for other, _ in sorted(circuits[name, member_of(ends[0])]))
                category = next(
                    (other.books_as for other in others if isinstance(other.model, ForeignFmu)), None
                )
            feed = component.connections.get(member_of(term.name) + "T_in")
            if feed and feed.source.name == "T_flue":
                category = categories.FLUE_LOSS  # a flue gas coil wins back part of that loss
            if category:
                bookings.append(Booking(Signal(name, term.name), term.sign, category))
    return bookings


def wire(components: dict[str, Component], where: str) -> Wiring:
    """Also sets `delayed` on every port and coil whose outlet feeds a circuit, unless the case has."""
    stores = {name: c for name, c in components.items() if is_store(c)}
    thermal = {name: c for name, c in components.items() if c.model.is_thermal and name not in stores}
    controls = {name: c for name, c in components.items() if not c.model.is_thermal}
    links = _heat_links(components)
    _check_fluids(components, links)
    for source, _, _ in links:
        if source.owner in stores and source.name.endswith(".T_out"):
            stores[source.owner].values.setdefault(member_of(source.name) + "delayed", True)
    stages = [[name] for name in (*_control_order(controls), *_flow_order(thermal, where))]
    return Wiring([*stages, list(stores)], _bookings(components, links))
