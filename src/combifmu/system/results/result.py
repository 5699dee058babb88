"""The result of a run: its time series, energy balance and indicators."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ... import __version__
from ...models import categories
from ...models.declaration import ModelSpec
from ..boundary.weather.year import YEAR
from ..case import Case
from ..case.components import Signal

FORMAT = 1
KWH = 3.6e6
LARGEST_RESIDUAL = 1e-6
# Each line of the balance, with its label and whether it counts positive when it enters the system.
LINES = {
    categories.FUEL: ("Fuel (gross)", True),
    categories.SOLAR: ("Solar heat", True),
    categories.ELECTRIC_HEAT: ("Electric heat", True),
    categories.SPACE_HEAT: ("Space heat", False),
    categories.HOT_WATER: ("Hot water", False),
    categories.FLUE_LOSS: ("Flue gas loss", False),
    categories.BOILER_LOSS: ("Boiler loss", False),
    categories.STORE_LOSS: ("Store loss", False),
    categories.PIPE_LOSS: ("Pipe loss", False),
    categories.OPEN_CIRCUIT: ("Open circuits", False),
    categories.STORED: ("Stored", False),
}


@dataclass(frozen=True)
class Result:
    case: Case
    kind: str
    weather: dict[str, Any]
    times: np.ndarray
    """Seconds since New Year, from the start of the run on."""
    series: dict[Signal, np.ndarray]
    """Signals at those times, in SI units."""
    outputs: dict[str, dict[str, float]]
    """Every output of every component at the end, in SI units."""
    stepping_seconds: float

    @cached_property
    def energy_in(self) -> dict[str, np.ndarray]:
        """For each line of the balance, the energy in J that has entered the system by each time."""
        lines = {category: np.zeros(len(self.times)) for category in LINES}
        for energy, sign, category in self.case.wiring.bookings:
            lines[category] = lines[category] + sign * self.series[energy]
        return lines

    @cached_property
    def balance(self) -> dict[str, float]:
        """Each line in kWh, positive in its usual direction."""
        return {
            name: float(self.energy_in[name][-1]) / (KWH if enters else -KWH) + 0.0
            for name, (_, enters) in LINES.items()
        }

    def total(self, output: str) -> float:
        """The sum of an output over all of our own components that have it."""
        own = (
            name for name, component in self.case.components.items() if isinstance(component.model, ModelSpec)
        )
        return sum(self.outputs[name].get(output, 0) for name in own)

    def savings(self) -> dict[str, float | None]:
        """Eq. 5.2 to 5.4 of Haller (2010), against a reference system that meets the same demand."""
        reference = self.case.reference
        demand = self.balance[categories.SPACE_HEAT] * KWH + self.total("demand")
        if demand <= 0:
            return dict.fromkeys(("f_sav_therm", "f_sav_ext", "f_si"))
        heat = demand + reference.store_loss * self.case.duration / YEAR
        reference_fuel = heat / reference.boiler_efficiency_net
        reference_electricity = (
            reference.boiler_electricity * heat + reference.P_el_heating_pump * self.total("t_heating")
        )
        reference_total = reference_fuel + reference_electricity / reference.electricity_efficiency
        fuel = self.total("E_fuel_net") + self.store_heaters / reference.electricity_efficiency
        total = fuel + self.total("W_el") / reference.electricity_efficiency
        return {
            "f_sav_therm": 1 - fuel / reference_fuel,
            "f_sav_ext": 1 - total / reference_total,
            "f_si": 1 - (total + self.total("penalty")) / reference_total,
        }

    @property
    def store_heaters(self) -> float:
        return self.balance[categories.ELECTRIC_HEAT] * KWH - self.total("E_ignition")

    @cached_property
    def summary(self) -> dict[str, Any]:
        ends = np.array([line[-1] for line in self.energy_in.values()])
        residual = abs(float(ends.sum())) / max(float(ends[ends > 0].sum()), 1.0)
        area = sum(c.value("area") for c in self.case.components.values() if c.model.name == "Collector")
        warnings = []
        if residual > LARGEST_RESIDUAL:
            warnings.append(
                "The balance does not close. Check that all components of a circuit get the same flow."
            )
        if self.case.simulation.step > 600:
            warnings.append("Controls act once a step, so steps over 10 min distort starts and savings.")
        return {
            "format": FORMAT,
            "combifmu": __version__,
            "case": self.case.name,
            "description": self.case.description,
            "kind": self.kind,
            "days": self.case.simulation.days,
            "step_s": self.case.simulation.step,
            "fuel_gross_kWh": self.balance[categories.FUEL],
            "fuel_net_kWh": self.total("E_fuel_net") / KWH,
            "space_heat_kWh": self.balance[categories.SPACE_HEAT],
            "hot_water_kWh": self.balance[categories.HOT_WATER],
            "electricity_kWh": (self.total("W_el") + self.store_heaters) / KWH,
            "solar_yield_kWh_m2": self.balance[categories.SOLAR] / area if area else 0.0,
            "burner_starts": int(self.total("n_starts")),
            "stagnation_hours": self.total("t_stagnation") / 3600,
            "co_kg": float(self.total("m_CO")),
            "penalty_kWh": self.total("penalty") / KWH,
            **self.savings(),
            "balance_residual": residual,
            "stepping_seconds": self.stepping_seconds,
            "balance_kWh": self.balance,
            "weather": self.weather,
            "warnings": warnings,
        }
