"""The lines of a system's energy balance, and what in it calls for a warning."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ...models import categories
from ..case import Case
from ..case.components import Signal
from ..case.fluids import circuit_name
from ..case.wiring import Booking
from ..stepping.failures import moment

KWH = 3.6e6
LARGEST_RESIDUAL = 1e-6
LARGEST_UNCOUNTED = 0.01  # of the input
Lines = dict[str, tuple[str, bool]]
# Each line of the balance, with its label and whether it counts positive when it enters the system.
LINES: Lines = {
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
_LOSSES = (categories.BOILER_LOSS, categories.STORE_LOSS, categories.PIPE_LOSS)


def _digits(value: float) -> str:
    return np.format_float_positional(abs(value), 3, fractional=False, trim="-")


def lines_of(case: Case) -> Lines:
    """The usual lines, and then those that only this case has."""
    lines = dict(LINES)
    for _, sign, category in case.wiring.bookings:
        label = (
            "Recovered losses"
            if category == categories.RECOVERED
            else category.replace("_", " ").capitalize()
        )
        lines.setdefault(category, (label, sign > 0))
    return lines


def energies_of(case: Case) -> list[Signal]:
    """Every term of the balance, also those that pass between components."""
    passed_on = (term for exchange in case.wiring.exchanges for term in exchange.terms)
    return [term.energy for term in (*case.wiring.bookings, *passed_on)]


class Audit:
    """The terms are sums over every step, so nothing that happens between two rows escapes them."""

    def __init__(self, case: Case, times: np.ndarray, series: Mapping[Signal, np.ndarray], turnover: float):
        self.case, self.times, self.series, self.turnover = case, times, series, turnover

    def sum(self, terms: Iterable[Booking]) -> np.ndarray:
        return sum((sign * self.series[energy] for energy, sign, _ in terms), np.zeros(len(self.times)))

    def _ledgers(self) -> Iterator[tuple[np.ndarray, str, str]]:
        """Sums that should stay zero, each as heat that appears from nowhere, with its place and likely cause."""
        for members, is_fluid, terms in self.case.wiring.exchanges:
            if is_fluid:
                cause = "check that all of its members get the same flow, and each inlet the T_out before it"
                yield self.sum(terms), circuit_name(members, self.case.circuits), cause
            else:
                cause = "check that this heat reaches one component only, and by one way"
                yield self.sum(terms), f"the heat flow from {members[0]} to {members[1]}", cause
        for name, component in self.case.components.items():
            terms = [Booking(Signal(name, term.name), -term.sign, "") for term in component.model.balance]
            yield self.sum(terms), name, "its model's own balance terms do not add up to zero"

    def imbalance(self) -> Iterator[str]:
        made, limit = -self.sum(self.case.wiring.bookings), LARGEST_RESIDUAL * self.turnover
        faults = [ledger for ledger in self._ledgers() if not np.abs(ledger[0]).max() <= limit]
        if not faults and np.abs(made).max() <= limit:
            return
        unplaced = (made, "the system", "check that no heat flow feeds two components")
        sums, place, cause = max(faults, key=lambda ledger: np.abs(ledger[0]).max(), default=unplaced)
        largest, first = sums[np.abs(sums).argmax()], self.times[np.argmin(np.abs(sums) <= limit)]
        yield (
            f"The balance does not close: {_digits(largest / KWH)} kWh, {_digits(100 * largest / self.turnover)} % of "
            f"the input, {'appear' if largest > 0 else 'vanish'} in {place}, first by {moment(first)}; {cause}"
        )

    def _booked(self, category: str) -> dict[Signal, float]:
        return {
            e: sign * float(self.series[e][-1])
            for e, sign, line in self.case.wiring.bookings
            if line == category
        }

    def uncounted(self) -> Iterator[str]:
        """Heat that the savings know nothing of."""
        booked = self._booked(categories.OPEN_CIRCUIT)
        if abs(net := sum(booked.values())) > LARGEST_UNCOUNTED * self.turnover:
            largest = max(booked, key=lambda energy: booked[energy] * net)
            yield (
                f"{abs(net) / KWH:.0f} kWh {'enter' if net > 0 else 'leave'} the system through open circuits, most of "
                f"it by {largest}. The savings count that as neither fuel nor demand; close the circuit, or for "
                "another tool's FMU give books_as"
            )
        for category in _LOSSES:
            booked = self._booked(category)
            gainer = max(booked, key=booked.__getitem__, default=None)
            if gainer and booked[gainer] > LARGEST_UNCOUNTED * self.turnover:
                yield (
                    f"{gainer.owner} gains {booked[gainer] / KWH:.0f} kWh from its surroundings, which the savings "
                    "take as free heat; check what its ambient temperature is connected to"
                )
