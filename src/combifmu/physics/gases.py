"""Ideal gas mixtures, with the enthalpy fits of Haller (2010), Type 869 manual, Table 1.

The fits are stated to hold within 0.22 % from 0 to 200 °C and 1 % up to 2200 °C.
"""

from typing import NamedTuple

from .constants import M_AIR_NITROGEN, M_CO2, M_H2O, M_O2, M_SO2, ZERO_CELSIUS

# J/mol above 25 °C, as polynomials in °C
_N2 = (-7.24751e02, 2.89731e01, 6.20236e-04, 2.26445e-06, -7.49879e-10)
_O2 = (-7.33012e02, 2.92298e01, 3.60882e-03, 6.54454e-07, -4.83700e-10)
_CO2 = (-9.14771e02, 3.60418e01, 2.22271e-02, -1.07038e-05, 2.09076e-09)
_SO2 = (-9.85551e02, 3.89400e01, 1.95227e-02, -9.67682e-06, 1.85472e-09)
_H2O = (-8.37435e02, 3.34201e01, 3.01727e-03, 3.02713e-06, -9.51233e-10)


class Gas(NamedTuple):
    """Amounts in mol, or in mol per unit of something else. N2 includes the argon of air."""

    N2: float
    O2: float
    CO2: float
    SO2: float
    H2O: float


def _coefficient(gas: Gas, power: int) -> float:
    return (
        gas.N2 * _N2[power]
        + gas.O2 * _O2[power]
        + gas.CO2 * _CO2[power]
        + gas.SO2 * _SO2[power]
        + gas.H2O * _H2O[power]
    )


def enthalpy(gas: Gas, T: float) -> float:
    """Sensible enthalpy in J above 25 °C at `T` in K, with all water as vapour."""
    t = T - ZERO_CELSIUS
    return _coefficient(gas, 0) + t * (
        _coefficient(gas, 1)
        + t * (_coefficient(gas, 2) + t * (_coefficient(gas, 3) + t * _coefficient(gas, 4)))
    )


def dry_amount(gas: Gas) -> float:
    return gas.N2 + gas.O2 + gas.CO2 + gas.SO2


def mass(gas: Gas) -> float:
    """Mass in kg, vapour included."""
    return gas.N2 * M_AIR_NITROGEN + gas.O2 * M_O2 + gas.CO2 * M_CO2 + gas.SO2 * M_SO2 + gas.H2O * M_H2O
