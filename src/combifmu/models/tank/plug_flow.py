"""Plug flow on a fixed grid.

Each node holds two layers, so a front keeps its place inside a node. A shift leaves a node with up to
four pieces, which merge into the two layers that lose the least variance. Merging is the only mixing,
so the scheme conserves heat, stays within bounds and never unmixes.
"""

from .variables import Port, Tank


def refit_layers(tank: Tank) -> None:
    """Shrink the steps between layers to suit what has happened to the nodes since the last shift."""
    T = tank.T_node
    for i in range(tank.n_nodes):
        share = tank.lower_share[i]
        coldest = max(tank.T_lower[i], T[i - 1]) if i > 0 else tank.T_lower[i]
        warmest = min(tank.T_upper[i], T[i + 1]) if i + 1 < tank.n_nodes else tank.T_upper[i]
        jump = 0.0
        if 0.0 < share < 1.0 and coldest < T[i] < warmest:
            jump = min((T[i] - coldest) / (1.0 - share), (warmest - T[i]) / share)
        tank.T_lower[i] = T[i] - (1.0 - share) * jump
        tank.T_upper[i] = T[i] + share * jump


def _merge(tank: Tank, node: int, upward: bool) -> None:
    """Store the four pieces in the scratch space, ordered along the flow, as the node's two layers."""
    masses, temperatures = tank.work, tank.more_work
    mean = 0.0
    for k in range(4):
        mean += masses[k] * (temperatures[k] - temperatures[3])
    mean += temperatures[3]
    share = excess = best = 0.0
    best_share, best_excess = 0.5, 0.0
    for k in range(3):
        share += masses[k]
        excess += masses[k] * (temperatures[k] - mean)
        stable = excess < 0.0 if upward else excess > 0.0
        if stable and 1e-6 < share < 1.0 - 1e-6:
            variance = excess * excess / (share * (1.0 - share))
            if variance > best:
                best, best_share, best_excess = variance, share, excess
    behind, ahead = mean + best_excess / best_share, mean - best_excess / (1.0 - best_share)
    tank.T_node[node] = mean
    tank.T_lower[node] = behind if upward else ahead
    tank.T_upper[node] = ahead if upward else behind
    tank.lower_share[node] = best_share if upward else 1.0 - best_share


def shift_layers(tank: Tank, port: Port, inlet: int, moved: float) -> float:
    """Push the water on by `moved` node masses, at most one, and return the mean outlet temperature."""
    upward = port.outlet > inlet or (port.outlet == inlet and port.z_exit > port.z_entry)
    direction = 1 if upward else -1
    masses, temperatures = tank.work, tank.more_work
    # What enters a node is a rear and a front piece; so is what it holds, and what leaves it.
    front_mass, T_rear, T_front = moved, port.T_entry, port.T_entry
    for i in range(inlet, port.outlet + direction, direction):
        masses[0], temperatures[0] = moved - front_mass, T_rear
        masses[1], temperatures[1] = front_mass, T_front
        held_in_front = 1.0 - tank.lower_share[i] if upward else tank.lower_share[i]
        T_rear = tank.T_lower[i] if upward else tank.T_upper[i]
        T_front = tank.T_upper[i] if upward else tank.T_lower[i]
        front_mass = min(moved, held_in_front)
        masses[2], temperatures[2] = 1.0 - held_in_front - (moved - front_mass), T_rear
        masses[3], temperatures[3] = held_in_front - front_mass, T_front
        _merge(tank, i, upward)
    return T_rear + (T_front - T_rear) * front_mass / moved if moved > 0.0 else T_front
