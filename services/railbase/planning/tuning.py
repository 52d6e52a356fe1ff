"""The values that tune `ccg`. They count work, never seconds, so that a solve can be repeated. No bound needs them."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Stall:
    """The relaxation has stalled once this many `rounds` raise its cost by less than this `share`."""

    rounds: int
    share: float


@dataclass(frozen=True)
class Tuning:
    """A *cell* is one link in one scenario. A stage of n *bits* has 2^n choices of sizes."""

    # The relaxation
    quick_stall: Stall = field(default=Stall(3, 1e-3))  # before the first master
    thorough_stall: Stall = field(default=Stall(8, 1e-4))  # once the master has proved hard
    relaxation_rounds: int = 300
    slow_cells: int = 20_000  # from which it pauses to give a plan, and stages get a thread each
    first_pause: int = 8  # rounds; it doubles
    cover_shortfall: float = 0.05  # share of the demand: if no good plan can leave more unmet, capacity is required

    # Pricing plans
    towards_core: float = 0.25  # how far from new sizes, towards the relaxation's optimum, their first cut is made
    search_cells: int = 200_000_000  # moves times stages times cells, in one local search
    stock_effort: int = 10  # how many times as much a move takes where stock is chosen too
    fewest_moves: int = 20
    first_proof_cells: int = 200_000  # branches times cells; it doubles as needed
    rough_gap: float = 0.03  # a plan further than this from the lower bound gets only a rough upper bound
    proof_recapping: int = 10  # branches after which each caps the penalties again, for the budget that it has left
    proof_moving: tuple[float, ...] = (0.75, 0.6, 0.45)  # ways to cap the penalties, in turn; branches take the second
    proof_patience: int = 3  # branches between those
    proofs_kept: int = 4  # for each stage, the latest
    proof_orders: int = 20  # of raising the sites, the most that are averaged in one branch

    # The master as one MILP
    first_nodes: int = 1_500  # it doubles whenever one runs out
    alternatives: int = 5  # other plans of a master that are priced too; three times as many of a hard one
    small_master: int = 80  # binaries: up to this, one with several stages starts with four times the nodes
    most_fractions: int = 40  # with more in the relaxation's optimum, the master is hard
    most_masters: int = 6  # and so it is after this many
    probe_sinks: int = 2_000  # stages times scenarios times sinks, up to which probing pays
    probe_cuts: int = 2  # for each probe
    probe_reach: float = 0.8  # where they are made, from the relaxation's optimum to the probe's

    # The master by stages
    first_tolerance: float = 1e-3  # relative, of the first bound
    box: float = 0.02  # how far a charge moves in one step, as a share of what the level costs to keep
    widenings: int = 3  # of the box, before the charges are taken to be the best
    mixings: int = 60  # steps of the charges between long searches
    columns: int = 80  # each stage's choices in a mix
    pricings: int = 3  # for each stage after each step
    short_search: int = 300  # tabu steps
    long_search: int = 1_000
    long_searches: int = 12  # that must fail in a row before a stage's MILP
    settling_cuts: int = 60  # that those may add to a stage before the charges move again, at first
    settlings: int = 3  # the most, before the stages' MILPs
    stage_nodes: int = 5_000  # it triples whenever a MILP runs out
    stage_work: int = 5_000_000  # the most for those first nodes times the square of the MILP's binaries
    sure_gain: float = 2e-3  # relative: where the MILPs may raise the bound by this much, they come before a split
    most_attempts: int = 40  # at one part's bound, after which the solvers' precision is taken to be spent

    # Small stages, whose best choices are listed
    tiny_stage: int = 12  # bits, up to which all its choices are listed without looking for charges first
    small_stage: int = 24  # bits, up to which listing is quicker than a master that is not small
    short_listing: int = 10_000_000  # steps times cuts for one stage, in place of a short search
    long_listing: int = 200_000_000  # in place of the long searches
    full_listing: int = 3_000_000_000  # in place of its MILP
    longest_listing: int = 20_000_000_000  # the same once a listing has succeeded: each new cut makes it longer
    new_columns: int = 4  # the best choices of a listing, which the mix may use
    listed: int = 20_000  # choices of one stage in a shortlist
    front: int = 300  # of those, the best are gone through first
    listed_pairs: int = 150_000_000  # choices in one stage times those in the next, in all
    partial_plans: int = 2_000  # that the search for a shortlist's cheapest allowed plan extends
    queued_plans: int = 200_000  # and that it may hold

    # Stretches
    long_stage: int = 34  # bits, from which the network is split
    first_stretch: int = 14  # bases in each stretch of the first split, at least: shorter ones lose too much
    stretch_cells: int = 20_000_000  # stages times cells, up to which the stretches' copies are affordable
    stretch_loss: float = 0.6  # share of the gap: a split that prices the best plan this much too low is passed over
    stretch_steps: int = 25  # the most in one split
    latest_weight: float = 0.2  # of the relaxation's latest duals, in their running mean

    # Stock
    stock_towards_core: float = 0.4  # in place of `towards_core`: pricing sizes in full takes several cuts here
    first_stock_steps: int = 2  # cutting planes for sizes that are new
    first_stock_tolerance: float = 1e-3
    stock_steps: int = 6  # in each later attempt


TUNING = Tuning()
