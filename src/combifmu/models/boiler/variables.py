"""The boiler's variables. The start values describe Pel1."""

from dataclasses import dataclass
from enum import IntEnum

from ...physics.constants import CP_WATER, STANDARD_PRESSURE
from .. import quantities as q
from ..declaration import Model, group, output, parameter, signal, state
from ..fuel import FuelChoice
from ..quantities import celsius

AIR_RATIO = q.NUMBER.within(1, 20)
CONCENTRATION = q.Quantity("1", 0.0, 0.1, "ppm")
FLUE_SLOPE = q.Quantity("K", -1000.0, 1000.0)


class Phase(IntEnum):
    OFF = 1
    START = 2
    BURN = 3


@dataclass
class Boiler(Model):
    """Oil, gas or biomass boiler with cycling, after Haller's TRNSYS Type 869.

    Combustion and flue gas are in steady state. One fully mixed thermal node is solved in closed form,
    and every switch of the burner is located inside the step.
    """

    fuel: FuelChoice = group(FuelChoice)
    Q_flow_fuel_max: float = parameter(12.8e3, q.POWER.within(100, 1e9), "Highest fuel power")
    Q_flow_fuel_min: float = parameter(
        5.3e3, q.POWER.within(10, 1e9), "Lowest fuel power; equal to the highest for an on/off burner"
    )
    Q_flow_fuel_start: float = parameter(6.4e3, q.POWER, "Fuel power in the start phase")
    fuel_flow_is_input: bool = parameter(False, q.FLAG, "Burn m_flow_fuel and bypass the burner control")
    start_duration: float = parameter(540.0, q.TIME, "Length of the start phase")
    t_on_min: float = parameter(0.0, q.TIME, "Shortest burn after the start phase")
    t_off_min: float = parameter(0.0, q.TIME, "Shortest pause")
    enable_waits: bool = parameter(
        False, q.FLAG, "A false enable lets start_duration and t_on_min run out first"
    )
    T_max: float = parameter(
        celsius(95), q.TEMPERATURE, "Safety limit; overrides start_duration and t_on_min"
    )

    air_ratio_full: float = parameter(2.31, AIR_RATIO, "Air ratio (lambda) at the highest power")
    air_ratio_low: float = parameter(3.54, AIR_RATIO, "Air ratio at the lowest power")
    CO_full: float = parameter(120e-6, CONCENTRATION, "CO in the dry flue gas at the highest power")
    CO_low: float = parameter(297e-6, CONCENTRATION, "CO in the dry flue gas at the lowest power")
    m_CO_start: float = parameter(0.0, q.MASS.within(0, 10), "Extra CO for each start and stop")
    P_el_full: float = parameter(69.0, q.POWER, "Electricity at the highest power")
    P_el_low: float = parameter(44.0, q.POWER, "Electricity at the lowest power")
    P_el_off: float = parameter(0.0, q.POWER, "Electricity in standby")
    W_el_start: float = parameter(111 * 3600.0, q.ENERGY, "Extra electricity for each start; becomes heat")

    dT_flue: float = parameter(
        67.4, q.Quantity("K", -50.0, 600.0), "Flue gas above the return water at nominal conditions"
    )
    dT_flue_power: float = parameter(-48.0, FLUE_SLOPE, "Change of dT_flue for 100 % less fuel power")
    dT_flue_flow: float = parameter(0.0, FLUE_SLOPE, "Change of dT_flue for 100 % less water flow")
    Q_flow_fuel_nominal: float = parameter(0.0, q.POWER, "Nominal fuel power; 0 takes the highest")
    m_flow_nominal: float = parameter(0.2, q.MASS_FLOW.within(1e-4, 1e3), "Nominal water flow")
    condensing: bool = parameter(False, q.FLAG, "Whether vapour may condense from the flue gas")
    humidity_flue_max: float = parameter(1.0, q.FRACTION, "Highest relative humidity of the flue gas")
    chamber_loss: float = parameter(0.033, q.FRACTION.within(0, 0.4), "Fuel power lost by the chamber")
    ash_loss: float = parameter(0.0, q.FRACTION.within(0, 0.4), "Fuel power left unburnt in the ash")

    C: float = parameter(317e3, q.CAPACITY.within(500, 1e12), "Heat capacity of boiler and water")
    UA_on: float = parameter(6.8, q.CONDUCTANCE, "Loss to the room while the burner is on")
    UA_off: float = parameter(6.8, q.CONDUCTANCE, "Loss to the room while it is off")
    cp: float = parameter(CP_WATER, q.SPECIFIC_HEAT, "Specific heat of the water")
    T_start: float = parameter(celsius(20), q.TEMPERATURE, "Temperature at the start")

    T_in: float = signal(celsius(55), q.TEMPERATURE, "Water inlet", required=True)
    m_flow: float = signal(0.0, q.MASS_FLOW, "Water flow", required=True)
    m_flow_bypass: float = signal(0.0, q.MASS_FLOW, "Further flow, led from the outlet back to the inlet")
    T_amb: float = signal(celsius(20), q.AIR_TEMPERATURE, "Boiler room, and the fuel in it")
    T_air: float = signal(celsius(20), q.AIR_TEMPERATURE, "Combustion air")
    humidity_air: float = signal(0.5, q.FRACTION, "Relative humidity of the combustion air")
    p_air: float = signal(STANDARD_PRESSURE, q.PRESSURE, "Air pressure")
    enable: bool = signal(True, q.FLAG, "False stops the burner, at once unless enable_waits")
    T_on: float = signal(celsius(60), q.TEMPERATURE, "The burner starts when the boiler falls to this")
    T_set: float = signal(celsius(70), q.TEMPERATURE, "The burner modulates to hold this")
    T_off: float = signal(celsius(80), q.TEMPERATURE, "The burner stops when the boiler rises to this")
    modulation_max: float = signal(1.0, q.FRACTION, "Caps the power: 0 at the lowest, 1 at the highest")
    m_flow_fuel: float = signal(0.0, q.MASS_FLOW, "Moist fuel, if fuel_flow_is_input")

    T_out: float = output(q.TEMPERATURE, "Water outlet, mean over the step")
    T_water: float = output(q.TEMPERATURE, "Boiler temperature at the end of the step")
    T_flue: float = output(q.GAS_TEMPERATURE, "Flue gas, mean while burning; T_water when off")
    Q_flow_fuel: float = output(q.POWER, "Fuel power")
    Q_flow_water: float = output(q.HEAT_FLOW, "Heat to the water")
    Q_flow_ambient: float = output(q.HEAT_FLOW, "Heat to the room, from the chamber and the casing")
    P_el: float = output(q.POWER, "Electric power, ignition included")
    air_ratio: float = output(q.NUMBER, "Air ratio when last burning")
    on_fraction: float = output(q.FRACTION, "Share of the step with the burner on")
    burning: bool = output(q.FLAG, "Whether the burner is on at the end of the step")
    phase: int = output(q.COUNT, "At the end of the step: 1 off, 2 start phase, 3 burning")
    n_starts: int = output(q.COUNT, "Burner starts so far")
    t_burner: float = output(q.TIME, "Time with the burner on so far")
    m_fuel: float = output(q.MASS, "Moist fuel burnt so far")
    m_CO: float = output(q.MASS, "CO emitted so far")
    m_condensate: float = output(q.MASS, "Condensate so far")
    W_el: float = output(q.ENERGY, "Electricity so far, ignition included")
    E_fuel: float = output(q.ENERGY, "Fuel in")
    E_fuel_net: float = output(q.ENERGY, "The same fuel at its net heating value; not a balance term")
    E_ignition: float = output(q.ENERGY, "Electric heat in")
    E_water: float = output(q.ENERGY, "Heat out to the water")
    E_flue_sensible: float = output(q.ENERGY, "Sensible flue gas loss")
    E_flue_latent: float = output(q.ENERGY, "Latent flue gas loss")
    E_flue_chemical: float = output(q.ENERGY, "Loss as CO")
    E_ash: float = output(q.ENERGY, "Unburnt loss in the ash")
    E_ambient: float = output(q.ENERGY, "Heat out to the room, from the chamber and the casing")
    E_stored: float = output(q.ENERGY, "Heat stored since the start")

    time_in_phase: float = state()
