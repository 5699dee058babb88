"""Ports and indicators for a model that declares none, from the names of its variables.

Nothing outside `models` looks at how a name is spelt.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, TypeAlias

from . import categories
from .declaration import ModelSpec, Role
from .ports import Branch, Exhaust, FlowSource, HeatPort, Indicators, Join, Passage, Port

if TYPE_CHECKING:
    from ..fmi.foreign import ForeignFmu

AnyModel: TypeAlias = "ModelSpec | ForeignFmu"
_USUAL = Indicators(
    "E_fuel_net",
    "W_el",
    "E_ignition",
    "n_starts",
    "m_CO",
    "t_stagnation",
    "penalty",
    "demand",
    "t_heating",
    "",
    "T_room",
)


def member_of(variable: str) -> str:
    """The port or coil that a variable belongs to, with its dot; empty for the component itself."""
    return variable[: variable.rfind(".") + 1]


def _named(model: AnyModel, role: Role, start: str) -> list[str]:
    return [
        name
        for name, variable in model.by_name.items()
        if variable.role is role and (leaf := name.removeprefix(member_of(name))).startswith(start)
        if leaf != "T_outdoor"
    ]


def _energy(model: AnyModel, *variables: str) -> str:
    return next((term.name for term in model.balance if set(variables) & set(term.passed_on_by)), "")


def _passage(model: AnyModel, member: str, suffix: str, inlet: str, outlet: str) -> Passage:
    def find(*names: str) -> str:
        return next((name for name in names if name in model.by_name), "")

    return Passage(
        (member + suffix).strip("._"),
        inlet,
        find(f"{member}m_flow{suffix}", f"{member}m_flow"),
        outlet,
        find(f"{member}cp{suffix}", f"{member}cp", "cp"),
        _energy(model, inlet, outlet),
        delayed=find(f"{member}delayed"),
    )


def _fluid_ports(model: AnyModel) -> Iterator[Port]:
    inlets, outlets = _named(model, Role.INPUT, "T_in"), _named(model, Role.OUTPUT, "T_out")
    for outlet in outlets:
        member, _, suffix = outlet.rpartition("T_out")
        own = [inlet for inlet in inlets if member_of(inlet) == member]
        if (inlet := f"{member}T_in{suffix}") not in own:
            if len(own) > 1 and len(outlets) == 1 and not _energy(model, outlet, *own):
                yield Join(
                    tuple(Branch(name.rpartition("T_in")[2].strip("_"), "", name) for name in own), "", outlet
                )
                return
            inlet = own[0] if len(own) == len(outlets) == 1 else ""
        inlets = [other for other in inlets if other != inlet]
        passage = _passage(model, member, suffix, inlet, outlet)
        # With several ways in or out, a single m_flow may belong to any of them.
        is_clear = len(own) <= 1 and sum(member_of(other) == member for other in outlets) == 1
        yield passage if is_clear or (suffix and passage.flow.endswith(suffix)) else passage._replace(flow="")
    for inlet in inlets:
        member, _, suffix = inlet.rpartition("T_in")
        yield _passage(model, member, suffix, inlet, "")._replace(flow="")


@lru_cache(maxsize=1024)
def ports_of(model: AnyModel) -> tuple[Port, ...]:
    if model.ports is not None:
        return model.ports
    outputs = _named(model, Role.OUTPUT, "")
    if not model.is_thermal:
        return (FlowSource(),) if "m_flow" in outputs else ()
    ports = list(_fluid_ports(model))
    if not isinstance(model, ModelSpec):
        return tuple(port for port in ports if isinstance(port, Passage) and port.inlet and port.outlet)
    for flow in (*_named(model, Role.INPUT, "Q_flow"), *_named(model, Role.OUTPUT, "Q_flow")):
        ports.append(HeatPort(flow, _energy(model, flow)))
    if "T_flue" in outputs:
        ports.append(Exhaust("T_flue", "", categories.FLUE_LOSS))
    return tuple(ports)


@lru_cache(maxsize=1024)
def indicators_of(model: AnyModel) -> Indicators:
    if model.indicators is not None:
        return model.indicators
    outputs = _named(model, Role.OUTPUT, "")
    found = Indicators(*(name if name in outputs else "" for name in _USUAL))
    if "area" in model.by_name and any(term.category == categories.SOLAR for term in model.balance):
        found = found._replace(collector_area="area")
    if "T_node[1]" in model.by_name and "n_nodes" in model.by_name:
        found = found._replace(profile="T_node", profile_size="n_nodes")
    return found
