"""Weighted least squares, with confidence intervals and a verdict on what the data cannot determine."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize, signal, stats

from ...errors import SimulationError

CONFIDENCE = 0.95
_PRIOR_POINTS = 3  # the expected scatter counts as much as this many points
_PROBE = 1e-4  # of an unknown's scale, for derivatives


class Unknown(NamedTuple):
    name: str
    start: float
    low: float
    high: float
    scale: float
    """It counts as undetermined when its interval reaches further than this to either side."""
    grid: float = 0.0
    """The model does not vary smoothly with it, so it is searched in multiples of this."""
    is_nuisance: bool = False
    gets_stuck: bool = False
    """It is tried anew from its start once the rest has settled."""


class Compared(NamedTuple):
    """Measured and modelled values of one quantity, in `unit`. NaN marks what is not compared."""

    label: str
    unit: str
    x: np.ndarray
    x_label: str
    measured: np.ndarray
    modelled: np.ndarray
    noise: float
    """The scatter to expect, which matters only where there are few points."""
    file: str = ""
    group: str = ""
    """Those of one group share a chart and an RMSE."""

    @property
    def is_series(self) -> bool:
        return self.x_label == "Hours"

    @property
    def errors(self) -> np.ndarray:
        return (self.modelled - self.measured)[np.isfinite(self.measured)]


Predict = Callable[[Mapping[str, float]], list[Compared]]


class Estimate(NamedTuple):
    value: float
    half_width: float


@dataclass(frozen=True)
class Regression:
    estimates: dict[str, Estimate]
    undetermined: dict[str, float]
    """Held at their start values, or fitted but dependent on those that are."""
    compared: list[Compared]


def correlation_length(errors: np.ndarray) -> float:
    """How many successive errors count as one, by Geyer's (1992) initial positive sequence."""
    if len(errors) < 10 or not errors.any():
        return 1.0
    covariances = signal.correlate(errors, errors)[len(errors) - 1 :]
    pairs = covariances[: len(errors) // 2 * 2].reshape(-1, 2).sum(1)
    positive = pairs[: np.argmax(np.append(pairs, 0) <= 0)]
    return max(1.0, 2 * float(positive.sum()) / covariances[0] - 1)


class _Problem:
    def __init__(self, unknowns: Sequence[Unknown], predict: Predict):
        self.predict, self.unknowns = predict, list(unknowns)
        self.values = {u.name: min(max(u.start, u.low), u.high) for u in unknowns}
        self.compared = predict(self.values)
        self.weights = np.concatenate([np.full(len(c.errors), 1 / c.noise) for c in self.compared])
        self.freedom = 1.0

    def residuals(self, changes: Mapping[str, float]) -> np.ndarray:
        try:
            return self.weights * np.concatenate([c.errors for c in self.predict({**self.values, **changes})])
        except SimulationError:  # a trial that the model refuses is merely a bad one
            return np.full(len(self.weights), 1e6)

    def cost(self, changes: Mapping[str, float]) -> float:
        return float(np.sum(self.residuals(changes) ** 2))

    def reweigh(self) -> None:
        """Weigh each quantity by its own scatter, and by how many of its errors are independent."""
        self.compared = self.predict(self.values)
        used = len(self.unknowns) / max(len(self.weights), 1)
        weights, self.freedom = [], _PRIOR_POINTS
        for c in self.compared:
            length = correlation_length(c.errors) if c.is_series else 1.0
            freedom = max(len(c.errors) * (1 - used), 0.0)
            variance = (np.sum(c.errors**2) + _PRIOR_POINTS * c.noise**2) / (freedom + _PRIOR_POINTS)
            weights.append(np.full(len(c.errors), (variance * length) ** -0.5))
            self.freedom += freedom / length
        self.weights = np.concatenate(weights)

    def jacobian(self, values: Mapping[str, float], unknowns: Sequence[Unknown]) -> np.ndarray:
        """By the `unknowns` in units of their scales. On a grid, a secant over a few steps stands in."""
        centre, columns = self.residuals(values), []
        for u in unknowns:
            value, reach = values[u.name], 2 * u.grid or _PROBE * u.scale
            high = min(value + reach, u.high)
            low = max(value - reach, u.low) if u.grid or high == value else value
            ends = [
                centre if end == value else self.residuals({**values, u.name: end}) for end in (low, high)
            ]
            columns.append((ends[1] - ends[0]) * u.scale / (high - low))
        return np.reshape(columns, (len(columns), len(centre))).T

    def descend(self, unknowns: Sequence[Unknown]) -> None:
        if not unknowns:
            return
        scales, lows, highs = (
            np.array([getattr(u, key) for u in unknowns]) for key in ("scale", "low", "high")
        )
        starts = np.array([u.start for u in unknowns]) / scales

        def named(x: np.ndarray) -> dict[str, float]:
            pairs = zip(unknowns, np.clip(x * scales, lows, highs).tolist(), strict=True)
            return {
                u.name: round(round(value / u.grid) * u.grid, 9) if u.grid else value for u, value in pairs
            }

        # A very weak pull to the start values keeps what the data leave open from drifting off.
        found = optimize.least_squares(
            lambda x: np.append(self.residuals(named(x)), 0.01 * (x - starts)),
            np.array([self.values[u.name] for u in unknowns]) / scales,
            lambda x: np.vstack([self.jacobian(named(x), unknowns), 0.01 * np.eye(len(x))]),
            (lows / scales, highs / scales),
            ftol=1e-5,
            xtol=1e-4,
            max_nfev=40,
        )
        self.values |= named(found.x)

    def search_grids(self) -> bool:
        """Pattern search, from long strides to short. Returns whether anything moved."""
        before, best = dict(self.values), self.cost({})
        for stride in (32, 16, 8, 4, 2, 1):
            for u in (u for u in self.unknowns if u.grid):
                for move in (stride * u.grid, -stride * u.grid):
                    while True:
                        trial = {u.name: round(min(max(self.values[u.name] + move, u.low), u.high), 9)}
                        if (cost := self.cost(trial)) >= best * (1 - 1e-9):
                            break
                        self.values, best = self.values | trial, cost
        return self.values != before

    def solve(self) -> None:
        smooth = [u for u in self.unknowns if not u.grid]
        for round_ in range(8):
            moved = False
            if smooth != self.unknowns:
                self.descend(self.unknowns)
                moved = self.search_grids()
            self.descend(smooth)
            self.reweigh()
            if round_ >= 2 and not moved:
                break

    def misfit(self) -> float:
        """The negative log-likelihood, which unlike the cost does not depend on the weights."""
        return sum(
            len(c.errors) * math.log(np.mean(c.errors**2) + 1e-6 * c.noise**2)
            for c in self.compared
            if len(c.errors)
        )

    def half_widths(self, held: Sequence[Unknown] = ()) -> dict[str, float]:
        """Those that are `held` count as known to within their scales only."""
        quantile, unknowns = stats.t.ppf((1 + CONFIDENCE) / 2, self.freedom), [*self.unknowns, *held]
        jacobian, known = (
            self.jacobian(self.values, unknowns),
            [1e-6] * len(self.unknowns) + [quantile**2] * len(held),
        )
        variances = np.linalg.inv(jacobian.T @ jacobian + np.diag(known)).diagonal()
        return {
            u.name: max(float(quantile) * u.scale * math.sqrt(abs(variance)), u.grid)
            for u, variance in zip(self.unknowns, variances, strict=False)
        }


def regress(unknowns: Sequence[Unknown], predict: Predict) -> Regression:
    """List the `unknowns` by importance: of those that the data leave open, the last is held at its start first."""
    problem, wanted = _Problem(unknowns, predict), [u for u in unknowns if not u.is_nuisance]
    if not len(problem.weights):
        return Regression({}, {u.name: u.start for u in wanted}, [])
    problem.solve()
    if any(u.grid for u in unknowns):
        # Such a model has local minima, so try it the other way round too: the grids first.
        other = _Problem(unknowns, predict)
        other.search_grids()
        other.solve()
        problem = min(problem, other, key=_Problem.misfit)
    for stuck in (u for u in unknowns if u.gets_stuck):
        other = _Problem(
            [u if u is stuck else u._replace(start=problem.values[u.name]) for u in unknowns], predict
        )
        other.descend([u for u in other.unknowns if not u.grid])
        other.unknowns = list(unknowns)
        other.solve()
        problem = min(problem, other, key=_Problem.misfit)
    held: list[Unknown] = []
    while True:
        widths = problem.half_widths()
        if not (open_ := [u for u in wanted if widths.get(u.name, 0.0) > u.scale]):
            break
        held.append(open_[-1])
        problem.unknowns.remove(open_[-1])
        problem.values[open_[-1].name] = open_[-1].start
        problem.solve()
    if held:
        widths = problem.half_widths(held)
    estimates = {
        u.name: Estimate(problem.values[u.name], widths[u.name])
        for u in wanted
        if widths.get(u.name, math.inf) <= u.scale
    }
    undetermined = {u.name: problem.values[u.name] for u in wanted if u.name not in estimates}
    return Regression(estimates, undetermined, [c for c in problem.compared if len(c.errors)])
