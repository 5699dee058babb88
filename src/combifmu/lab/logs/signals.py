"""Readings made fit for use."""

import numpy as np

from .reading import Log

ROOM = 293.15


def room_temperature(log: Log) -> np.ndarray:
    if "T_amb" in log:
        return log["T_amb"]
    log.notes.append("there is no T_amb, so the room is taken to be at 20 degC")
    return np.full(len(log), ROOM)


def flow_of(log: Log, key: str = "m_flow") -> np.ndarray:
    """A flow, with a meter's noise at rest removed."""
    flow = log.bridged(log[key])
    return np.where(flow < max(0.02 * np.nanquantile(flow, 0.999), -1.5 * np.nanmin(flow)), 0.0, flow)


def flowing(flow: np.ndarray, values: np.ndarray) -> np.ndarray:
    """An outlet's readings, without those of standing water and those in which the flow starts or stops."""
    on = np.pad(flow > 0, 1, "edge")
    return np.where(on[:-2] & on[1:-1] & on[2:], values, np.nan)
