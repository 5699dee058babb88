"""Immersed coils and inner tanks (Haller, 2010, Eq. 3.2), with Type 340's UA law."""

from ...physics.constants import ZERO_CELSIUS
from .column import mix_inversions
from .variables import COILS, Coil, Tank

# Within one substep a node may approach the coil by this share, and an inner tank move by one node.
_APPROACH = 0.1


def prepare_coils(tank: Tank) -> float:
    """Work out each coil's flow, and return the substeps per second that the most demanding one needs."""
    pace = 0.0
    for k in range(COILS):
        coil = tank.coil[k]
        coil.flow = tank.coil[coil.upstream - 1].flow if coil.upstream > 0 else coil.m_flow
        if coil.flow > 0.0 or coil.V > 0.0:
            duty = coil.duty if coil.V == 0.0 else 1.0
            coil.flow_factor = duty * (coil.flow / duty) ** coil.b1 if coil.b1 > 0.0 else duty
            UA = coil.typical_UA * coil.flow_factor
            if coil.V == 0.0:
                UA = min(UA, coil.flow * coil.cp)
            pace = max(pace, UA / tank.node_capacity / _APPROACH)
            if coil.inner_tank and coil.V > 0.0:
                pace = max(pace, coil.flow * coil.cp / coil.node_capacity)
    return pace


def _exchange(tank: Tank, coil: Coil, T_in: float, dt: float) -> float:
    """Take the fluid past the coil's nodes, and return its outlet temperature. All terms are in J/K."""
    T, fluid = tank.T_node, coil.T_fluid
    store, held, passed = tank.node_capacity, coil.node_capacity, coil.flow * coil.cp * dt
    base = coil.UA / (abs(coil.inlet - coil.outlet) + 1) * coil.flow_factor * dt
    direction = 1 if coil.outlet >= coil.inlet else -1
    seeking_layer = coil.stratified and passed > 0.0
    passing = T_in
    for i in range(coil.inlet, coil.outlet + direction, direction):
        # A stratifier skips the layers that a falling flow would cool, or a rising one warm.
        if seeking_layer and i != coil.outlet and (T_in - T[i]) * direction > 0.0:
            continue
        seeking_layer = False
        transfer = base
        if coil.b2 > 0.0:
            transfer *= abs(T_in - T[i]) ** coil.b2
        if coil.b3 > 0.0:
            transfer *= max((T_in + T[i]) / 2 - ZERO_CELSIUS, 1.0) ** coil.b3
        # The node moves towards the fluid during the substep, but never past it.
        transfer = min(transfer * store / (store + transfer / 2), store)
        # The trapezoidal rule for the fluid held, as far as that keeps it within bounds.
        end_over_mean = 1.0
        if held > 0.0:
            end_over_mean = 2.0 if passed + transfer <= 2 * held else 1.0 / (1.0 - held / (passed + transfer))
        total = held * end_over_mean + passed + transfer
        passing = (held * end_over_mean * fluid[i] + transfer * T[i]) / total + passed / total * passing
        fluid[i] += end_over_mean * (passing - fluid[i])
        T[i] += transfer / store * (passing - T[i])
    return passing


def flow_through_coils(tank: Tank, dt: float) -> None:
    for k in range(COILS):
        coil = tank.coil[k]
        if coil.flow > 0.0 or coil.V > 0.0:
            T_in = tank.coil[coil.upstream - 1].T_leaving if coil.upstream > 0 else coil.T_in
            coil.T_leaving = _exchange(tank, coil, T_in, dt)
            coil.T_out_integral += coil.T_leaving * dt
            if coil.inner_tank:
                mix_inversions(coil.T_fluid, min(coil.inlet, coil.outlet), max(coil.inlet, coil.outlet))
