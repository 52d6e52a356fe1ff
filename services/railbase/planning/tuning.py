"""The values that tune `ccg`. They count work, never seconds, so that a solve can be repeated. No bound rests on them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stall:
    """The relaxation has stalled once this many `rounds` raise its cost by less than this `share`."""

    rounds: int
    share: float


@dataclass(frozen=True)
class Tuning:
    quick_stall: Stall = Stall(3, 1e-3)  # before the first master
    thorough_stall: Stall = Stall(8, 1e-4)  # once a master has run out of nodes
    relaxation_rounds: int = 300
    slow_cells: int = 20_000  # scenarios times links from which the relaxation pauses to give a plan
    first_pause: int = 8  # rounds; it doubles
    first_nodes: int = 5_000  # of a master; it doubles whenever one runs out
    alternatives: int = 5  # other plans of a master that are priced too
    first_proof_cells: int = 200_000  # branches times scenarios times links; it doubles as needed
    proof_orders: int = 10  # of raising the sites, averaged in one branch
    first_stock_steps: int = 3  # cutting planes for the stock of sizes that are new
    first_stock_tolerance: float = 1e-3
    stock_steps: int = 8  # in each later attempt
    stock_cuts: int = 40  # that the stock's linear program starts with


TUNING = Tuning()
