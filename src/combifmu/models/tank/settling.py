"""A step's heat through each port and coil, and the difference that a delayed circuit leaves."""

from ...physics.exact import clamp
from .variables import COILS, PORTS, Circuit, Tank


def keep_difference(tank: Tank, circuit: Circuit, T_in: float, heat: float) -> None:
    """Share `heat` among the circuit's nodes as a little more or less flow would: by their distance from T_in.

    No node leaves the range that the store and the inlet span. What does not fit waits for the next step.
    """
    T, first, last = tank.T_node, min(circuit.inlet, circuit.outlet), max(circuit.inlet, circuit.outlet)
    heat += circuit.owed
    # Where every node is near T_in, this share for all keeps the heat from piling up in one.
    even = abs(heat) / (tank.node_capacity * (last - first + 1)) + 1e-9
    total, weights = 0.0, tank.work
    for i in range(first, last + 1):
        weights[i] = weight = abs(T[i] - T_in) + even
        total += weight
    rise, left = heat / (tank.node_capacity * total), 0.0
    lowest, highest = min(tank.coldest_before, T_in), max(tank.warmest_before, T_in)
    for i in range(first, last + 1):
        here = T[i]
        T[i] = wanted = here + rise * weights[i]
        if wanted < lowest or wanted > highest:
            T[i] = clamp(wanted, min(lowest, here), max(highest, here))
            left += wanted - T[i]
    circuit.owed = left * tank.node_capacity


def settle(tank: Tank, circuit: Circuit, T_in: float, capacity_flow: float, dt: float) -> float:
    """Set a flowing circuit's outputs, and return the heat in J that it gave the store."""
    T_out = circuit.T_out_integral / dt
    T_handed_over = T_out
    if circuit.delayed:
        # The circuit has already taken its fluid at the last outlet temperature.
        T_handed_over = circuit.T_out
        keep_difference(tank, circuit, T_in, capacity_flow * (T_out - T_handed_over) * dt)
    circuit.T_out = T_out
    circuit.Q_flow = capacity_flow * (T_in - T_handed_over)
    circuit.E += circuit.Q_flow * dt
    return circuit.Q_flow * dt


def settle_circuits(tank: Tank, dt: float) -> None:
    for k in range(PORTS):
        port = tank.port[k]
        if port.m_flow > 0.0:
            tank.E_ports += settle(tank, port, port.T_in, port.m_flow * tank.cp, dt)
    for k in range(COILS):
        coil = tank.coil[k]
        if coil.flow > 0.0:
            T_in = tank.coil[coil.upstream - 1].T_out if coil.upstream > 0 else coil.T_in
            tank.E_coils += settle(tank, coil, T_in, coil.flow * coil.cp, dt)
