"""A base that keeps stock against closures of its way in, simulated day by day.

`python -m tests.analysis.closure_simulation` prints how far the stock formula is from it.
"""

import random

import railbase

LENGTHS = (2, 5, 20)  # days, equally likely


def closed_days(rng, days, probability, lengths):
    """Whether one road is closed on each day. It is open for a day at least between closures."""
    mean_gap = sum(lengths) / len(lengths) * (1 - probability) / probability
    closed = []
    while len(closed) < days:
        closed.append(False)
        if rng.random() < 1 / mean_gap:
            closed += [True] * rng.choice(lengths)
    return closed[:days]


def simulated_shortage(stock, *, roads=1, probability=0.05, refill_days=1, lengths=LENGTHS, days=400_000, seed=0):
    """The share of a need of 1 a day that is unmet. Refilling the whole stock takes `refill_days` of open roads."""
    rng, left, unmet = random.Random(seed), stock, 0.0
    for closures in zip(*(closed_days(rng, days, probability, lengths) for _ in range(roads)), strict=True):
        if any(closures):
            shipped = min(1.0, left)
            left, unmet = left - shipped, unmet + 1 - shipped
        else:
            left = min(stock, left + stock / refill_days)
    return unmet / days


def stated_shortage(stock, *, roads=1, probability=0.05, lengths=LENGTHS):
    """The same share by Railbase's formula."""
    names = [f"R{index}" for index in range(roads)]
    road = {"failure_probability": probability, "closure_duration": list(lengths), "trunk": True}
    instance = {
        "shortage_penalty": 100,
        "stages": [{"id": "T", "duration": 365}],
        "hubs": [{"id": "H"}],
        "bases": [{"id": "B", "capacity": None, "build_cost": 0, "operating_cost": 0, "storage": 100}],
        "sites": [{"id": "K", "demand": 1}],
        "roads": [road | {"id": name} for name in names],
        "paths": [{"hub": "H", "base": "B", "site": "K", "unit_cost": 1, "roads": names}],
    }
    return 1 - railbase.evaluate(instance, {"plan": {"B": "T"}, "stock": {"B": {"T": stock}}}).fill_rate


if __name__ == "__main__":
    print("| Roads | Each closed | Days to refill | Days of stock | Shortage stated | Simulated |")
    print("| --- " * 6 + "|")
    for count, chance, refill in [(1, 0.05, 1), (2, 0.05, 1), (5, 0.05, 1), (1, 0.05, 30), (1, 0.2, 30), (5, 0.05, 30)]:
        for held in (10, 20):
            stated = stated_shortage(held, roads=count, probability=chance)
            real = simulated_shortage(held, roads=count, probability=chance, refill_days=refill, days=4_000_000)
            print(f"| {count} | {chance:.0%} | {refill} | {held} | {stated:.2%} | {real:.2%} |")
