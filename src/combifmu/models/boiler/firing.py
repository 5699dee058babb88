"""Steady combustion: where a given fuel power goes (Haller, 2010, Paper III, sections 3.2, 3.3 and 3.5)."""

from typing import NamedTuple

from ...physics import combustion
from ...physics.constants import HEAT_OF_CO
from ...physics.exact import clamp
from ...physics.gases import enthalpy
from ...physics.water import vapour_per_dry_gas
from ..fuel import chosen_fuel
from .variables import Boiler, Phase


class Firing(NamedTuple):
    """Rates in W and kg/s."""

    fuel: float
    to_node: float
    sensible: float
    latent: float
    CO: float
    condensate: float
    electricity: float
    air_ratio: float
    T_flue: float


class Surroundings(NamedTuple):
    """What the fire sees, held over a step."""

    T_return: float
    air_humidity: float  # mol of vapour per mol of dry air


def surroundings(boiler: Boiler) -> Surroundings:
    T_return = boiler.T_in
    if boiler.m_flow_bypass > 0.0:
        bypass_share = boiler.m_flow_bypass / (boiler.m_flow + boiler.m_flow_bypass)
        T_return += bypass_share * (boiler.T_water - boiler.T_in)
    if not boiler.enable and boiler.phase == Phase.OFF:
        return Surroundings(T_return, 0.0)
    humidity = vapour_per_dry_gas(boiler.T_air, boiler.humidity_air, boiler.p_air)
    return Surroundings(T_return, min(humidity, 1.0))


def no_fire(boiler: Boiler, electricity: float) -> Firing:
    return Firing(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, electricity, boiler.air_ratio, boiler.T_water)


def modulation(boiler: Boiler, power: float) -> float:
    """0 at the lowest power and below, 1 at the highest (Eq. 10)."""
    span = boiler.Q_flow_fuel_max - boiler.Q_flow_fuel_min
    return clamp((power - boiler.Q_flow_fuel_min) / span, 0.0, 1.0) if span > 0.0 else 1.0


def delta_t_flue(boiler: Boiler, power: float, T_return: float) -> float:
    """The flue gas temperature by the empirical delta-T model (Eq. 13 and 14)."""
    nominal = boiler.Q_flow_fuel_nominal if boiler.Q_flow_fuel_nominal > 0.0 else boiler.Q_flow_fuel_max
    water_flow = boiler.m_flow + boiler.m_flow_bypass
    T_flue = (
        T_return
        + boiler.dT_flue
        + boiler.dT_flue_power * (1.0 - power / nominal)
        + boiler.dT_flue_flow * (1.0 - water_flow / boiler.m_flow_nominal)
    )
    # Far from its nominal point the line would cool the gas below anything it touches.
    return max(T_flue, min(T_return, boiler.T_air))


def fire(boiler: Boiler, power: float, around: Surroundings) -> Firing:
    share = modulation(boiler, power)
    electricity = boiler.P_el_low + share * (boiler.P_el_full - boiler.P_el_low)
    if power <= 0.0:
        return no_fire(boiler, electricity)
    air_ratio = boiler.air_ratio_low + share * (boiler.air_ratio_full - boiler.air_ratio_low)
    concentration = boiler.CO_low + share * (boiler.CO_full - boiler.CO_low)

    fuel = chosen_fuel(boiler.fuel)
    air = combustion.combustion_air(fuel, air_ratio, around.air_humidity)
    flue = combustion.flue_gas(fuel, air)
    T_flue = delta_t_flue(boiler, power, around.T_return)
    condensed = 0.0
    if boiler.condensing:
        condensed = combustion.condensate(flue, T_flue, boiler.humidity_flue_max, boiler.p_air)

    dry_fuel = power / fuel.gross_heating_value
    brought_in = combustion.inlet_enthalpy(fuel, air, boiler.T_amb, boiler.T_air)
    sensible = dry_fuel * (enthalpy(flue, T_flue) - brought_in)
    latent = dry_fuel * combustion.latent_loss(fuel, condensed, T_flue)
    CO = dry_fuel * combustion.carbon_monoxide(flue, concentration)
    released = power * (1.0 - boiler.chamber_loss - boiler.ash_loss) - CO * HEAT_OF_CO
    to_node = released - sensible - latent
    return Firing(power, to_node, sensible, latent, CO, dry_fuel * condensed, electricity, air_ratio, T_flue)


def fire_to_deliver(boiler: Boiler, heat: float, highest: float, around: Surroundings) -> Firing:
    """The firing that gives the node `heat`, or the nearer end of the modulation range."""
    low = fire(boiler, boiler.Q_flow_fuel_min, around)
    if low.to_node >= heat:
        return low
    high = fire(boiler, highest, around)
    if high.to_node <= heat:
        return high
    # Regula falsi with the Anderson-Björck weight, which keeps the root bracketed.
    kept, kept_error, latest = low.fuel, low.to_node - heat, high
    for _ in range(60):
        error = latest.to_node - heat
        if abs(error) <= 1e-13 * highest:
            break
        trial = fire(boiler, latest.fuel - error * (latest.fuel - kept) / (error - kept_error), around)
        trial_error = trial.to_node - heat
        if trial_error * error < 0.0:
            kept, kept_error = latest.fuel, error
        else:
            weight = 1.0 - trial_error / error
            kept_error *= weight if weight > 0.0 else 0.5
        latest = trial
    return latest
