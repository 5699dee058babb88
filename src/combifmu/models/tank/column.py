"""What happens inside the standing water: conduction, losses, buoyancy, the heater and the sources."""

from .variables import SOURCES, Tank

# Up to here the explicit scheme, which is several times faster, keeps every node between its neighbours.
_EXPLICIT_LIMIT = 0.5


def conduct(tank: Tank, dt: float) -> float:
    """Apply conduction and losses, and return the heat lost to the room in J."""
    loss_scale = dt / tank.node_capacity
    coupling = tank.node_conductance * loss_scale
    if 2 * coupling + tank.largest_node_UA * loss_scale <= _EXPLICIT_LIMIT:
        return _conduct_explicitly(tank, coupling, loss_scale) * dt
    return _conduct_implicitly(tank, coupling, loss_scale) * dt


def _conduct_explicitly(tank: Tank, coupling: float, loss_scale: float) -> float:
    n, T, UA, T_amb = tank.n_nodes, tank.T_node, tank.node_UA, tank.T_amb
    here, from_below, lost = T[0], 0.0, 0.0
    for i in range(n - 1):
        above, loss = T[i + 1], UA[i] * (here - T_amb)
        upward = coupling * (here - above)
        T[i] = here + (from_below - upward - loss_scale * loss)
        lost += loss
        here, from_below = above, upward
    loss = UA[n - 1] * (here - T_amb)
    T[n - 1] = here + (from_below - loss_scale * loss)
    return lost + loss


def _conduct_implicitly(tank: Tank, coupling: float, loss_scale: float) -> float:
    """Backward Euler by the Thomas algorithm, on the temperatures above the room's."""
    n, T, UA, T_amb = tank.n_nodes, tank.T_node, tank.node_UA, tank.T_amb
    factors, partial = tank.work, tank.more_work
    factor = excess = 0.0
    for i in range(n):
        to_below = coupling if i > 0 else 0.0
        to_above = coupling if i + 1 < n else 0.0
        pivot = 1.0 / (1.0 + loss_scale * UA[i] + to_above + to_below * (1.0 - factor))
        factor = to_above * pivot
        excess = (T[i] - T_amb + to_below * excess) * pivot
        factors[i], partial[i] = factor, excess
    lost = 0.0
    for i in range(n - 1, -1, -1):
        excess = partial[i] + factors[i] * excess
        T[i] = T_amb + excess
        lost += UA[i] * excess
    return lost


def _next_inversion(T: list[float], first: int, last: int) -> int:
    i = first
    while i + 4 <= last and T[i] <= T[i + 1] <= T[i + 2] <= T[i + 3] <= T[i + 4]:  # most are in order
        i += 4
    while i < last and not T[i] > T[i + 1]:
        i += 1
    return i


def mix_inversions(T: list[float], first: int, last: int) -> None:
    """Mix equal nodes from `first` to `last` until none is warmer than the one above it."""
    i = first
    while True:
        i = _next_inversion(T, i, last)
        if i >= last:
            return
        low, high = i, i + 1
        total, count = T[low] + T[high], 2.0
        while True:
            if high < last and T[high + 1] * count < total:
                high += 1
                total += T[high]
            elif low > first and T[low - 1] * count > total:
                low -= 1
                total += T[low]
            else:
                break
            count += 1.0
        mean = total / count
        for j in range(low, high + 1):
            T[j] = mean
        i = high + 1


def jump_within(T: list[float], node: int, below: float) -> float:
    """The step in temperature at the share `below` of a node's height: the largest that its neighbours allow."""
    return max(min((T[node] - T[node - 1]) / (1.0 - below), (T[node + 1] - T[node]) / below), 0.0)


def water_above(T: list[float], node: int, below: float) -> float:
    """The temperature of a node's part above the share `below` of its height."""
    return T[node] + below * jump_within(T, node, below) if below > 0.0 else T[node]


def raise_plume(tank: Tank, node: int, below: float, rise: float) -> None:
    """Lift the coldest water above the share `below` of `node` to one temperature, with `rise` K of one node."""
    T, share = tank.T_node, 1.0 - below
    T_part = water_above(T, node, below)
    total, mass, top = rise + share * T_part, share, node
    while top + 1 < tank.n_nodes and T[top + 1] * mass < total:
        top += 1
        total, mass = total + T[top], mass + 1.0
    mean = total / mass
    T[node] = share * mean + (T[node] - share * T_part)
    for i in range(node + 1, top + 1):
        T[i] = mean


def run_heater(tank: Tank, dt: float) -> float:
    """Heat the water from the heater upward towards its set point, and return the heat in J."""
    heater, T = tank.heater, tank.T_node
    shortfall = (1.0 - heater.below) * max(heater.T_set - water_above(T, heater.node, heater.below), 0.0)
    for i in range(heater.node + 1, tank.n_nodes):
        shortfall += max(heater.T_set - T[i], 0.0)
    rise = min(shortfall, heater.P * dt / tank.node_capacity)
    raise_plume(tank, heater.node, heater.below, rise)
    return rise * tank.node_capacity


def add_sources(tank: Tank, dt: float) -> None:
    for k in range(SOURCES):
        source = tank.source[k]
        if source.Q_flow != 0.0:
            heat = source.Q_flow * dt
            if source.below > 0.0 and heat > 0.0:
                raise_plume(tank, source.node, source.below, heat / tank.node_capacity)
            else:
                tank.T_node[source.node] += heat / tank.node_capacity
            source.E += heat
            tank.E_sources += heat
