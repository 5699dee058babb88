"""Two circuits on one pair of connections (Haller, 2010, Figure 5.1c).

What both pump passes from one straight to the other. Only the excess of the larger flow enters the store.
"""

from .variables import PORTS, Tank


def pair_ports(tank: Tank) -> bool:
    """False if a port is named by two others, by itself, or while it names another."""
    for k in range(PORTS):
        tank.port[k].partner = tank.port[k].tees_with
    for k in range(PORTS):
        port = tank.port[k]
        if port.tees_with > 0:
            other = tank.port[port.tees_with - 1]
            if other.partner > 0:
                return False
            other.partner, tank.has_tees = k + 1, True
            port.z_in, port.z_out = other.z_out, other.z_in
    return True


def mix_at_tees(tank: Tank, dt: float) -> None:
    """Blend the other circuit's water into what has left the store."""
    for k in range(tank.n_flowing):
        port = tank.port[tank.flowing[k]]
        if port.partner > 0:
            direct = tank.port[port.partner - 1].T_in * dt
            port.T_out_integral = direct + port.flow / port.m_flow * (port.T_out_integral - direct)


def read_idle_tees(tank: Tank) -> None:
    """A circuit that starts gets the water that the other sends past it."""
    for k in range(tank.n_flowing):
        port = tank.port[tank.flowing[k]]
        if port.partner > 0 and tank.port[port.partner - 1].m_flow == 0.0:
            tank.port[port.partner - 1].T_out = port.T_in
