"""Water at saturation."""

import math

from .constants import T_REFERENCE

_T_CRITICAL = 647.096
_P_CRITICAL = 22.064e6
_GAS_CONSTANT = 461.52  # J/(kg K)
LATENT_HEAT_AT_REFERENCE = 2.4417e6  # J/kg at 25 °C


def saturation_pressure(T: float) -> float:
    """Vapour pressure in Pa over liquid water at `T` in K (Wagner and Pruss, 1993)."""
    if T >= _T_CRITICAL:
        return _P_CRITICAL
    tau = 1.0 - T / _T_CRITICAL
    root = math.sqrt(tau)
    cube = tau * tau * tau
    series = (
        tau * (-7.85951783 + 1.84408259 * root)
        + cube * (-11.7866497 + 22.6807411 * root - 15.9618719 * tau)
        + 1.80122502 * cube * cube * tau * root
    )
    return _P_CRITICAL * math.exp(_T_CRITICAL / T * series)


def latent_heat(T: float) -> float:
    """Heat of condensation in J/kg at `T` in K; within 0.4 % of the steam tables from 0 to 100 °C."""
    return LATENT_HEAT_AT_REFERENCE - 2410.0 * (T - T_REFERENCE)


def vapour_per_dry_gas(T: float, relative_humidity: float, pressure: float) -> float:
    """Moles of vapour that a mole of dry gas holds; infinite once the water would boil."""
    partial_pressure = relative_humidity * saturation_pressure(T)
    if partial_pressure >= pressure:
        return math.inf
    return partial_pressure / (pressure - partial_pressure)


def dew_point(partial_pressure: float, T: float = 320.0) -> float:
    """The inverse of `saturation_pressure`; 200 K for a gas that is drier than that. `T` is a first guess."""
    for _ in range(30):
        # Clausius and Clapeyron's slope is near enough for each step to gain a digit or two.
        miss = math.log(max(partial_pressure, 1e-3) / saturation_pressure(T))
        T = 1.0 / (1.0 / T - miss * _GAS_CONSTANT / latent_heat(T))
        if abs(miss) < 1e-13:
            break
    return max(T, 200.0)
