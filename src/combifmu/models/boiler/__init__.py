"""The boiler's step: its thermal node, carried from one burner event to the next."""

from ...physics.constants import HEAT_OF_CO
from ...physics.exact import response, time_to_rise
from ...physics.fuels import net_heating_value
from .. import categories
from ..declaration import OK, ModelSpec, Term
from ..fuel import BAD_FUEL_TEXT, can_burn, chosen_fuel
from ..quantities import celsius
from .burner import book_start_extras, choose_firing, next_deadline, next_threshold, switch
from .firing import Firing, surroundings
from .variables import Boiler, Phase

MOST_EVENTS = 200_000
T_OVERHEATED = celsius(300)
BAD_FUEL, BAD_POWER_RANGE, TOO_MANY_EVENTS, OVERHEATED = 1, 2, 3, 4


def initialize(boiler: Boiler) -> int:
    if not can_burn(boiler.fuel):
        return BAD_FUEL
    if boiler.Q_flow_fuel_min > boiler.Q_flow_fuel_max:
        return BAD_POWER_RANGE
    boiler.T_water = boiler.T_out = boiler.T_flue = boiler.T_start
    boiler.air_ratio = boiler.air_ratio_full
    boiler.phase = Phase.OFF
    boiler.time_in_phase = boiler.t_off_min
    return OK


def book_firing(boiler: Boiler, firing: Firing, span: float) -> None:
    boiler.W_el += firing.electricity * span
    if boiler.phase == Phase.OFF:
        return
    fuel = chosen_fuel(boiler.fuel)
    burnt = firing.fuel * span
    dry_mass = burnt / fuel.gross_heating_value
    boiler.E_fuel += burnt
    boiler.E_fuel_net += dry_mass * net_heating_value(fuel)
    boiler.m_fuel += dry_mass * (1.0 + fuel.moisture)
    boiler.E_flue_sensible += firing.sensible * span
    boiler.E_flue_latent += firing.latent * span
    boiler.E_flue_chemical += firing.CO * HEAT_OF_CO * span
    boiler.E_ash += boiler.ash_loss * burnt
    boiler.m_CO += firing.CO * span
    boiler.m_condensate += firing.condensate * span
    boiler.t_burner += span
    boiler.air_ratio = firing.air_ratio


def step(boiler: Boiler, dt: float) -> int:
    around = surroundings(boiler)
    water = boiler.m_flow * boiler.cp
    electricity_before = boiler.W_el
    remaining = dt
    # Integrals over the step
    outlet_rise = fuel = ambient = time_on = flue_temperature = 0.0

    for _ in range(MOST_EVENTS):
        switch(boiler)
        T = boiler.T_water
        UA = boiler.UA_off if boiler.phase == Phase.OFF else boiler.UA_on
        heat_drawn = water * (T - boiler.T_in) + UA * (T - boiler.T_amb)
        firing = choose_firing(boiler, heat_drawn, around)
        drive = firing.to_node - heat_drawn
        if boiler.phase == Phase.START:
            drive += (boiler.W_el_start - boiler.m_CO_start * HEAT_OF_CO) / boiler.start_duration
        elif boiler.T_set == T and abs(drive) <= 1e-12 * firing.fuel:
            drive = 0.0  # the set point is held

        threshold, deadline = next_threshold(boiler, drive > 0.0), next_deadline(boiler)
        to_threshold = time_to_rise(boiler.C, water + UA, drive, threshold - T)
        to_deadline = deadline - boiler.time_in_phase
        span = min(remaining, to_threshold, to_deadline)

        end_rise, mean_rise = response(boiler.C, water + UA, span)
        T_mean = T + drive * mean_rise
        # Landing exactly on an event keeps round-off from postponing it.
        boiler.T_water = threshold if span == to_threshold else T + drive * end_rise
        boiler.time_in_phase = deadline if span == to_deadline else boiler.time_in_phase + span

        book_firing(boiler, firing, span)
        if boiler.phase == Phase.START:
            book_start_extras(boiler, span / boiler.start_duration)
        outlet_rise += (T_mean - boiler.T_in) * span
        fuel += firing.fuel * span
        ambient += (UA * (T_mean - boiler.T_amb) + boiler.chamber_loss * firing.fuel) * span
        if boiler.phase != Phase.OFF:
            time_on += span
            flue_temperature += firing.T_flue * span
        remaining -= span
        if remaining <= 0.0:
            break

    if remaining > 0.0:
        return TOO_MANY_EVENTS
    boiler.T_out = boiler.T_in + outlet_rise / dt
    boiler.T_flue = flue_temperature / time_on if time_on > 0.0 else boiler.T_water
    boiler.Q_flow_fuel = fuel / dt
    boiler.Q_flow_water = water * outlet_rise / dt
    boiler.Q_flow_ambient = ambient / dt
    boiler.P_el = (boiler.W_el - electricity_before) / dt
    boiler.on_fraction = min(time_on / dt, 1.0)
    boiler.burning = boiler.phase != Phase.OFF
    boiler.E_water += water * outlet_rise
    boiler.E_ambient += ambient
    boiler.E_stored = boiler.C * (boiler.T_water - boiler.T_start)
    return OVERHEATED if boiler.fuel_flow_is_input and boiler.T_water > T_OVERHEATED else OK


SPEC = ModelSpec(
    Boiler,
    initialize,
    step,
    balance=(
        Term("E_fuel", +1, categories.FUEL),
        Term("E_ignition", +1, categories.ELECTRIC_HEAT),
        Term("E_water", -1, categories.OPEN_CIRCUIT, ("T_out", "Q_flow_water")),
        Term("E_flue_sensible", -1, categories.FLUE_LOSS),
        Term("E_flue_latent", -1, categories.FLUE_LOSS),
        Term("E_flue_chemical", -1, categories.FLUE_LOSS),
        Term("E_ash", -1, categories.BOILER_LOSS),
        Term("E_ambient", -1, categories.BOILER_LOSS, ("Q_flow_ambient",)),
        Term("E_stored", -1, categories.STORED),
    ),
    failures={
        BAD_FUEL: BAD_FUEL_TEXT,
        BAD_POWER_RANGE: "Q_flow_fuel_min is above Q_flow_fuel_max; lower it",
        TOO_MANY_EVENTS: "the burner switches too often in one step; raise C, t_off_min or T_off - T_on",
        OVERHEATED: "the boiler has passed 300 degC; lower m_flow_fuel or raise m_flow",
    },
    recorded=("T_water", "T_flue", "n_starts"),
)
