"""Whether the circuits can be meant: each closes, with one flow and one fluid."""

import math
import zlib
from collections.abc import Iterable, Iterator, Mapping

from ...errors import InputError
from ...models.declaration import Role
from ...models.ports import FlowSource, Join, Mixer, Passage, Split
from .components import Component, Signal
from .fluids import Circuit, Member, circuit_name
from .layers import is_shipped_setting
from .network import Network, inlets_of, joined


def _any_share(key: object) -> float:
    """A number between 0.2 and 0.8 that stands for what only the run will show, and equals no other."""
    return 0.2 + 0.6 * zlib.crc32(repr(key).encode()) / 2**32


class _Flows:
    """Each flow at one made-up moment at which all pumps run. NaN where a model does not say how it comes about."""

    def __init__(self, components: Mapping[str, Component], boundary: Mapping[Signal, float]):
        self.components, self.known = components, dict(boundary)

    def of(self, owner: str, name: str) -> float:
        signal = Signal(owner, name)
        if signal not in self.known:
            self.known[signal] = math.nan  # for a flow that depends on itself
            self.known[signal] = self._work_out(signal)
        return self.known[signal]

    def _work_out(self, signal: Signal) -> float:
        component, name = self.components.get(signal.owner), signal.name
        if component is None:
            return _any_share(signal)
        for passage in component.passages:
            if name == passage.flow and (first := component.first_of_series(passage)) != passage:
                return self.of(signal.owner, first.flow)
        if name in component.connections:
            return self.of(*component.connections[name].source)
        if component.has(name, Role.INPUT):
            return component.value(name)
        is_declared = getattr(component.model, "ports", None) is not None
        return self._output(component, name) if is_declared and name else math.nan

    def _output(self, component: Component, name: str) -> float:
        for port in component.ports:
            if isinstance(port, FlowSource) and name == port.flow and port.highest:
                is_steady = port.speed and port.speed not in component.connections
                return component.value(port.highest) * (component.value(port.speed) if is_steady else 1.0)
            if isinstance(port, Passage) and name == port.flow_out:
                return self.of(component.name, port.flow)
            if isinstance(port, Passage) and name in (port.flow, port.demand):
                return _any_share((component.name, name))
            if isinstance(port, Join) and name == port.flow:
                return sum(self.of(component.name, branch.flow) for branch in port.branches)
            if isinstance(port, Split | Mixer) and name in (
                flows := [branch.flow for branch in port.branches]
            ):
                if set(component.connections) <= {port.flow}:
                    return self._fixed_share(component, port, name)
                # Two valves that are set alike share their flows alike.
                setting = sorted(
                    {**component.values, **{k: c.source for k, c in component.connections.items()}}.items()
                )
                weights = {flow: _any_share((setting, flow)) for flow in flows}
                return self.of(component.name, port.flow) * weights[name] / sum(weights.values())
        return math.nan

    def _fixed_share(self, component: Component, port: Split | Mixer, name: str) -> float:
        variables = component.initialised()
        owner, key = component.model.by_name[port.flow].slot(variables)
        owner[key] = self.of(component.name, port.flow)
        component.model.step(variables, 1.0)  # type: ignore[union-attr]
        owner, key = component.model.by_name[name].slot(variables)
        return owner[key]


def _flow_text(network: Network, member: Member, variable: str) -> str:
    component = network.components[member.component]
    if passage := network.passage(member):
        variable = component.first_of_series(passage).flow
    if variable in component.connections:
        return str(component.connections[variable].source)
    if component.has(variable, Role.INPUT):
        return f"{component.value(variable) * 3600:g} kg/h"
    return f"{member.component}.{variable}"


def _blame(network: Network, inputs: Iterable[tuple[Member, str]], otherwise: str) -> str:
    """The place of the likeliest slip: the first of these inputs that the user has set by hand."""
    given = (network.components[member.component].own.get(name) for member, name in inputs)
    return next(
        (setting.origin for setting in given if setting and not is_shipped_setting(setting)), otherwise
    )


def _inlets(network: Network, members: Iterable[Member]) -> list[tuple[Member, str]]:
    return [
        (m, branch.inlet) for m in members if m in network.ports for branch in inlets_of(network.ports[m])
    ]


def _check_flows(network: Network, circuits: Mapping[str, Circuit], flows: _Flows) -> None:
    for member, port in network.ports.items():
        links = [
            link
            for link in network.consumers[member]
            if not network.is_side_branch(link) and not network.gives_heat_by_port(link.target)
        ]
        leaving = flows.of(member.component, port.flow)
        taken = sum(flows.of(link.target.component, link.flow) for link in links)
        if links and abs(leaving - taken) > 1e-6 * max(leaving, taken):
            name = circuit_name([*(link.target for link in links), member], circuits)
            takers = " and ".join(
                f"{link.target} takes {_flow_text(network, link.target, link.flow)}" for link in links
            )
            suspects = _inlets(network, (link.target for link in links if len(links) > 1))
            suspects += [*((link.target, link.flow) for link in links), (member, port.flow)]
            fault = "does not close" if len(links) > 1 else "has different flows"
            raise InputError(
                f"{_blame(network, suspects, links[0].origin)}: {name} {fault}: {member} gives "
                f"{_flow_text(network, member, port.flow)}, but from its outlet {takers}. Feed each inlet from the "
                "member before it in its own circuit, and give all members the same flow"
            )


def _may_be_open(network: Network, member: Member) -> bool:
    """Taps take mains water from anywhere, and a foreign FMU or a heat port may close a circuit unseen."""
    return member.component in network.foreign or network.gives_heat_by_port(member) or network.draws(member)


def _check_closed(network: Network, circuits: Mapping[str, Circuit]) -> None:
    for group in network.groups:
        members = group.members
        if len(members) < 2 or any(_may_be_open(network, member) for member in members):
            continue
        is_declared = any(c.is_whole and len(set(members) & set(c.members)) > 1 for c in circuits.values())
        for member in members:
            if network.exhaust_into(member) or not network.passage(member):
                continue
            component = network.components[member.component]
            for inlet in filter(None, network.unfed_inlets(member)):
                source = network.source_of(member, inlet)
                owner = network.components.get(source.owner) if source else None
                if is_declared or (owner and owner.model.is_thermal):
                    origin = component.own[inlet].origin if inlet in component.own else component.where
                    raise InputError(
                        f"{origin}: {circuit_name(members, circuits)} does not close, as {source or 'a constant'} is "
                        f"no outlet; feed {member.component}.{inlet} from the member before it"
                    )


def _check_side_branches(network: Network, circuits: Mapping[str, Circuit]) -> None:
    """A store on a dead end would take heat that no circuit has given."""
    for group in network.groups:
        feeds = [
            link for link in network.links if link.target in group.members and network.is_side_branch(link)
        ]
        stores = [member for member in group.members if network.components[member.component].is_store]
        if stores and feeds and feeds[0].signal:
            feeding = (other.members for other in network.groups if feeds[0].source in other.members)
            suspects = _inlets(network, [feeds[0].target, *next(feeding), *group.members])
            raise InputError(
                f"{_blame(network, suspects, feeds[0].origin)}: {circuit_name(group.members, circuits)} does not close: "
                f"{feeds[0].target} is fed from {feeds[0].source}, but the fluid ends at {stores[-1]}; feed it "
                "from the outlet that the circuit returns to"
            )


def _check_heat_is_held(network: Network, circuits: Mapping[str, Circuit]) -> None:
    for group in network.groups:
        components = [network.components[member.component] for member in group.members]
        is_defined = any(c.holds_heat or c.name in network.foreign for c in components)
        if group.is_closed and not is_defined and not any(map(network.draws, group.members)):
            raise InputError(
                f"{components[0].where}: nothing in {circuit_name(group.members, circuits)} holds heat, so its "
                "temperature is undefined; put a Pipe or a Tank in it"
            )


def fill_circuits(network: Network, circuits: dict[str, Circuit]) -> None:
    """Give each named fluid to its circuit's members, and to whatever the case has joined to them by hand."""
    named = {member for circuit in circuits.values() if circuit.fluid for member in circuit.members}
    sets = joined(network.ports, network.links)
    for name, circuit in circuits.items():
        if circuit.fluid is None:
            continue
        more = [
            m for members in sets if set(members) & set(circuit.members) for m in members if m not in named
        ]
        circuits[name] = circuit._replace(members=(*circuit.members, *more))
        for member in circuits[name].members:
            component = network.components[member.component]
            for passage in (p for p in component.passages if p.name == member.port):
                for variable, value in ((passage.cp, circuit.fluid.cp), (passage.rho, circuit.fluid.rho)):
                    if component.is_open(variable):
                        component.values[variable] = float(value)


def _check_fluids(network: Network, circuits: Mapping[str, Circuit]) -> None:
    for members in joined(
        network.ports,
        (link for link in network.links if link.source in network.ports and link.target in network.ports),
    ):
        heats = {
            Signal(member.component, passage.cp): network.components[member.component].value(passage.cp)
            for member in sorted(members)
            if (passage := network.passage(member))
            and passage.cp in network.components[member.component].model.by_name
        }
        if len(set(heats.values())) > 1:
            given = [s.origin for owner, cp in heats if (s := network.components[owner].own.get(cp))]
            listed = ", ".join(f"{signal} = {cp:g}" for signal, cp in heats.items())
            raise InputError(
                f"{given[-1] if given else network.components[members[0].component].where}: "
                f"{circuit_name(members, circuits)} has more than one fluid ({listed}); name the circuit's fluid, or "
                "give all the same cp. A store's ports all carry its own water, so glycol needs a coil"
            )


def check_circuits(
    network: Network, circuits: Mapping[str, Circuit], boundary: Mapping[Signal, float]
) -> None:
    """`boundary` has the largest value of each schedule."""
    _check_flows(network, circuits, _Flows(network.components, boundary))
    _check_closed(network, circuits)
    _check_side_branches(network, circuits)
    _check_heat_is_held(network, circuits)
    _check_fluids(network, circuits)


def loose_ends(network: Network) -> Iterator[str]:
    """A warning for each outlet that feeds nothing although its fluid comes from a closed circuit."""
    for group in network.groups:
        feeds = [
            link for link in network.links if link.target in group.members and network.is_side_branch(link)
        ]
        ends = [
            m for m in group.members if not network.consumers.get(m) and not network.gives_heat_by_port(m)
        ]
        if feeds and ends:
            yield (
                f"{network.components[ends[0].component].where}: the outlet of {ends[0]} feeds nothing, so what it "
                f"does to the fluid from {feeds[0].source} has no effect on that circuit; connect it, or remove it"
            )
