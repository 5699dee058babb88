"""Radiators as mixed segments in series, each giving off ``K * (T - T_room) ** exponent``."""

from ...physics.exact import clamp
from .variables import RADIATOR_SEGMENTS, Building


def size_radiators(house: Building) -> None:
    """Find the coefficient with which the segments meet the design point exactly."""
    spread = house.T_supply_design - house.T_return_design
    return_excess = house.T_return_design - house.T_set
    capacity_flow = house.Q_flow_radiator / spread
    low, high = 0.0, house.Q_flow_radiator / RADIATOR_SEGMENTS / return_excess**house.exponent
    for _ in range(60):
        house.segment_coefficient = (low + high) / 2
        excess = return_excess
        for _segment in range(RADIATOR_SEGMENTS):
            excess += house.segment_coefficient * excess**house.exponent / capacity_flow
        if excess > return_excess + spread:
            high = house.segment_coefficient
        else:
            low = house.segment_coefficient
    house.m_flow_design = capacity_flow / house.cp


def move_valves(house: Building, dt: float) -> float:
    """Returns the flow that the thermostatic valves let through."""
    error = (house.T_set - house.T_room) / house.valve_band
    if house.valve_reset_time > 0.0:
        house.valve_bias = clamp(house.valve_bias + error * min(dt / house.valve_reset_time, 1.0), 0.0, 1.0)
    return house.m_flow_design * clamp(house.valve_bias + error, 0.0, 1.0)


def warm_radiators(house: Building, dt: float) -> float:
    """One backward Euler step, the bypass included. Returns the heat flow to the room."""
    T, UA = house.T_radiator, house.segment_UA
    held = house.C_radiator / RADIATOR_SEGMENTS / dt
    fresh, bypass = house.m_flow * house.cp, house.m_flow_bypass * house.cp
    flow = fresh + bypass
    # The return is `offset + gain * supply`, in K above the room.
    offset, gain = 0.0, 1.0
    for i in range(RADIATOR_SEGMENTS):
        excess = T[i] - house.T_room
        UA[i] = house.segment_coefficient * abs(excess) ** (house.exponent - 1.0)
        inverse = 1.0 / (held + flow + UA[i])
        offset, gain = (held * excess + flow * offset) * inverse, flow * gain * inverse
    passing = 0.0
    if flow > 0.0:
        passing = (fresh * (house.T_in - house.T_room) + bypass * offset) / (flow - bypass * gain)
    emitted = 0.0
    for i in range(RADIATOR_SEGMENTS):
        passing = (held * (T[i] - house.T_room) + flow * passing) / (held + flow + UA[i])
        T[i] = house.T_room + passing
        emitted += UA[i] * passing
    return emitted
