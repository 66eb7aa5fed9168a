"""Schedules power plants for two days, by Lagrangian relaxation.

The plants are tied together only by each hour's demand. With a price on that, each plant finds its
own most profitable schedule. Their total profit, less the worth of the demand, is a convex sum of
the prices, and minus its value is a lower bound on the cost of any plan. Any schedules can be made
into a plan, whose cost is an upper bound. The best one comes from rounding their mean, which meets
the demand.

It needs proxhost and matplotlib, and writes unit_commitment.svg.
"""

from __future__ import annotations

from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import proxhost

Array = NDArray[np.float64]

PLANTS, HOURS = 40, 48
# Power can always be bought at this price, or thrown away.
HIGHEST_PRICE = 200.0


@dataclass(frozen=True)
class Plant:
    least: float
    most: float
    fuel_cost: float
    hourly_cost: float
    start_cost: float

    def schedule(self, prices: Array) -> Array:
        """Whether it runs in each hour, and its output, for the most profit at these prices."""
        output = np.where(prices > self.fuel_cost, self.most, self.least)
        gains = (prices - self.fuel_cost) * output - self.hourly_cost
        off, on, was_on = 0.0, -np.inf, []
        for gain in gains:
            was_on.append((on > off, on > off - self.start_cost))
            off, on = max(off, on), max(on, off - self.start_cost) + gain
        runs, is_on = np.zeros(HOURS), on > off
        for hour in reversed(range(HOURS)):
            runs[hour], is_on = is_on, was_on[hour][int(is_on)]
        return np.array([runs, runs * output])

    def cost(self, schedule: Array) -> float:
        runs, output = schedule
        starts = np.maximum(np.diff(runs, prepend=0), 0)
        costs = self.fuel_cost * output + self.hourly_cost * runs + self.start_cost * starts
        return float(costs.sum())


def profits(
    plants: list[Plant], demand: Array, pool: Executor, prices: Array
) -> tuple[Array, Array, Array]:
    """Each plant's part of the sum, its subgradient and its schedule. They share the demand."""
    # Threads run side by side wherever a subproblem's solver releases the GIL.
    schedules = np.array(list(pool.map(lambda plant: plant.schedule(prices), plants)))
    costs = np.array([plant.cost(schedule) for plant, schedule in zip(plants, schedules)])
    surpluses = schedules[:, 1] - demand / len(plants)
    return surpluses @ prices - costs, surpluses, schedules


def dispatch(plants: list[Plant], demand: Array, runs: Array) -> tuple[float, Array]:
    """The cost and the outputs if these plants run. They are in the order of their fuel costs."""
    outputs = runs * [[plant.least] for plant in plants]
    for plant, is_on, output in zip(plants, runs, outputs):
        output += is_on * np.clip(demand - outputs.sum(axis=0), 0, plant.most - plant.least)
    bought = float(np.maximum(demand - outputs.sum(axis=0), 0).sum())
    costs = [plant.cost(np.array(pair)) for plant, pair in zip(plants, zip(runs, outputs))]
    return sum(costs) + HIGHEST_PRICE * bought, outputs


def plot(bounds: list[tuple[float, float]], cost: float, plan: Array, demand: Array) -> None:
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    calls, (lower, upper) = np.arange(len(bounds)) + 1, np.transpose(bounds) / 1e6
    left.step(calls, np.minimum.accumulate(upper), where="post", label="cheapest plan so far")
    left.plot(calls[-1], cost / 1e6, "o", color="C0", label="plan from the mean")
    left.step(calls, np.maximum.accumulate(lower), where="post", label="lower bound")
    left.set(xlabel="calls", ylabel="cost, in millions")
    left.legend(frameon=False)
    right.stackplot(range(HOURS), plan, colors=["0.6", "0.8"], labels=["each plant's output"])
    right.plot(demand, color="black", label="demand")
    right.set(xlabel="hour", ylabel="MW", xlim=(0, HOURS - 1))
    right.legend(loc="lower center", ncols=2)
    figure.savefig("unit_commitment.svg")


def main() -> None:
    rng = np.random.default_rng(0)
    sizes, fuel_costs = rng.uniform(50, 600, PLANTS), np.sort(rng.uniform(15, 80, PLANTS))
    plants = [
        Plant(0.3 * size, size, fuel_cost, size * rng.uniform(2, 10), size * rng.uniform(20, 120))
        for size, fuel_cost in zip(sizes, fuel_costs)
    ]
    demand = sizes.sum() * (0.6 - 0.2 * np.cos(np.arange(HOURS) * np.pi / 12))
    bounds: list[tuple[float, float]] = []

    def dual(prices: Array) -> tuple[Array, Array, Array]:
        values, subgradients, schedules = profits(plants, demand, pool, prices)
        bounds.append((-values.sum(), dispatch(plants, demand, schedules[:, 0])[0]))
        return values, subgradients, schedules

    with ThreadPoolExecutor() as pool:
        result = proxhost.minimize(
            dual,
            np.full(HOURS, fuel_costs.mean()),
            parts=PLANTS,
            primal=True,
            convex=True,
            bounds=(0, HIGHEST_PRICE),
            gap_rtol=1e-6,
        )

    # In the mean, a few plants run only in part.
    roundings = [1.0 * (result.primal[:, 0] > share) for share in np.linspace(0.01, 0.9, 10)]
    cost, plan = min((dispatch(plants, demand, runs) for runs in roundings), key=lambda it: it[0])
    print(f"after {result.nfev} calls, {result.message}")
    print(f"no plan costs less than {-result.fun:.0f}")
    print(f"this plan costs {cost:.0f}, which is {-cost / result.fun - 1:.2%} more")
    plot(bounds, cost, plan, demand)


if __name__ == "__main__":
    main()
