"""Yaşar's pseudo spot price algorithm: each bus buys more where power arrives cheaper."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pshs.case.fields import NonNegative, Number, Positive, Whole, field
from pshs.case.problems import InputError
from pshs.case.schema import Case
from pshs.methods.dispatching import Period, by_period
from pshs.methods.features import beyond
from pshs.methods.protocol import Report, Settings
from pshs.methods.system import State
from pshs.physics import curves
from pshs.physics.network import Array
from pshs.results.schema import Result

_LIMIT_PASSES = 40


class PspaSettings(Settings):
    alpha: Positive = field("Alpha", "", "First size of the step.", 1.0, le=2)
    least_alpha: Positive = field("Least alpha", "", "The search ends below it.", 0.01)
    shrink: Positive = field("Shrink", "", "Factor on alpha after a worse step.", 0.5, lt=1)
    tolerance: Positive = field("Tolerance", "money/h", "A smaller gain ends the search.", 1e-4)
    theta: Positive = field("Theta", "", "How fast a unit at its limit reprices.", 0.5, le=1)
    iterations: Whole = field("Iterations", "", "At most.", 1000, ge=1, le=100_000)
    cone_beta: NonNegative = field("Cone beta", "", "Above 0: conic scalarisation.", 0.0, lt=0.5)
    cone_cost: Number = field("Cone cost", "money/h", "Reference cost rate.", 0.0)
    cone_emission: Number = field("Cone emission", "kg/h", "Reference emission rate.", 0.0)


SETTINGS = PspaSettings
unsupported = beyond({"ac", "no_plant"})


def run(case: Case, settings: PspaSettings, report: Report) -> Result:
    if settings.cone_beta and settings.cone_beta >= min(case.weight, 1 - case.weight):
        raise InputError("cone_beta: must be below both the weight and 1 − weight.")
    return by_period(case, settings, report, lambda period: _Trading(period, settings).steps())


@dataclass(frozen=True)
class _Trades:
    """The lines that deliver power: who sells, who buys, what arrives and what is lost, in MW."""

    seller: Array
    buyer: Array
    bought: Array
    loss: Array
    order: list[int]  # buses, each after those it buys from


class _Trading:
    def __init__(self, period: Period, settings: PspaSettings) -> None:
        self._period, self._system, self._settings = period, period.system, settings

    def steps(self) -> Iterator[Array]:
        period, settings = self._period, self._settings
        state, alpha = period.flow(period.start()), settings.alpha
        for _ in range(settings.iterations):
            trial = period.flow(self._next_outputs(state, alpha))
            if period.improves(trial, state, self._scalarised):
                gain = self._scalarised(state.p_mw) - self._scalarised(trial.p_mw)
                settled, state = not period.excess(state) and gain <= settings.tolerance, trial
                yield state.p_mw
                if settled:
                    return
            elif (alpha := alpha * settings.shrink) < settings.least_alpha:
                return

    def _net_totals(self, p_mw: Array) -> Array:
        fuel, emission = self._system.rates(p_mw)
        net = [fuel.sum() - self._settings.cone_cost, emission.sum() - self._settings.cone_emission]
        return np.array(net) * [1, self._system.case.emission_price_per_kg]

    def _weights(self, p_mw: Array) -> Array:
        """Equation 8 is linear on each side of the reference point, with these weights."""
        weight = self._system.case.weight
        return np.array([weight, 1 - weight]) + self._settings.cone_beta * np.sign(
            self._net_totals(p_mw)
        )

    def _scalarised(self, p_mw: Array) -> float:
        return float(self._weights(p_mw) @ self._net_totals(p_mw))

    def _incremental(self, p_mw: Array) -> Array:
        fuel, emission = self._system.rates(p_mw, curves.slope)
        return self._weights(p_mw) @ [fuel, self._system.case.emission_price_per_kg * emission]

    def _trades(self, state: State) -> _Trades:
        grid = self._system.grid
        assert grid
        sent, returned = (
            np.real(grid.branch_powers(state.voltage, grid.ratios)) * grid.network.base_mva
        )
        forward, bought = returned < sent, -np.minimum(sent, returned)
        seller, buyer = np.where(forward, grid.ends, grid.ends[::-1])[:, bought > 1e-6]
        order, waiting = [], np.ones(len(grid.index), bool)
        while waiting.any():
            unpriced = np.bincount(buyer, waiting[seller], len(waiting)) + np.where(
                waiting, 0, np.inf
            )
            ready = np.flatnonzero(unpriced == unpriced.min())
            order += ready.tolist()
            waiting[ready] = False
        return _Trades(
            seller, buyer, bought[bought > 1e-6], (sent + returned)[bought > 1e-6], order
        )

    def _next_outputs(self, state: State, alpha: float) -> Array:
        """Trade at the present prices; then pin or reprice the units that this takes too far."""
        system, trades = self._system, self._trades(state)
        buys = np.isin(system.bus, trades.buyer)
        prices, pinned = self._incremental(state.p_mw), np.full(len(buys), np.nan)
        # Emission can fall with output, so a price may be near zero or below. Steps are measured
        # against a price of the usual size, not against such a one.
        usual = max(float(abs(prices).mean()), float(np.ptp(prices)), 1e-12)
        for _ in range(_LIMIT_PASSES):
            outputs = self._trade(state, trades, prices, pinned, alpha, usual)
            allowed = np.clip(outputs, system.p_min, system.p_max)
            over = abs(outputs - allowed) > 1e-3
            if not over.any():
                break
            pinned = np.where(over & buys, allowed, pinned)
            # Equation 22: a unit that only sells gets dearer above its limit, cheaper below.
            share = np.clip((outputs - allowed) / np.maximum(abs(allowed), 1), -1, 1)
            prices = prices + self._settings.theta * share * ~buys * np.maximum(abs(prices), usual)
        return allowed

    def _trade(
        self,
        state: State,
        trades: _Trades,
        prices: Array,
        pinned: Array,
        alpha: float,
        usual: float,
    ) -> Array:
        system, buses = self._system, len(trades.order)
        sets_price = np.isnan(pinned)
        price, markup = np.zeros(buses), 1 + trades.loss / trades.bought
        price[system.bus] = prices
        passive = [bus for bus in trades.order if bus not in system.bus[sets_price]]
        suppliers = {bus: np.flatnonzero(trades.buyer == bus) for bus in passive}
        for bus in passive:
            if (lines := suppliers[bus]).size:  # equation 16
                price[bus] = np.average(
                    (price[trades.seller] * markup)[lines], weights=trades.bought[lines]
                )
        spot, own = price[trades.seller] * markup, price[trades.buyer]  # equation 14
        change = alpha * (own - spot) / np.maximum(abs(own), usual)  # equation 15
        extra = trades.bought * np.maximum(change, -1)

        def need() -> Array:
            """What each bus must newly generate, with the losses as they were (17 and 18)."""
            return np.bincount(trades.seller, extra, buses) - np.bincount(
                trades.buyer, extra, buses
            )

        given = np.nan_to_num(pinned - state.p_mw) @ system.at_bus
        for bus in reversed(passive):
            if (lines := suppliers[bus]).size:  # equations 19 to 21
                error, sizes = need()[bus] - given[bus], np.maximum(abs(spot[lines]), 1e-3 * usual)
                shares = 1 / sizes if error > 0 else sizes
                extra[lines] += error * shares / shares.sum()
        return state.p_mw + need()[system.bus]
