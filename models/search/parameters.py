"""The tuned numbers that steer the search. They decide how soon an answer comes; no proof depends on any of them."""

from typing import Generic, NamedTuple, TypeVar

_Value = TypeVar("_Value")


class ByLength(NamedTuple, Generic[_Value]):
    """A parameter with one value for short lines and another for long ones."""

    short: _Value
    long: _Value

    def at(self, tasks: int) -> _Value:
        return self.long if tasks > Parameters.long_line else self.short


class Mixture(NamedTuple):
    """How a ranking combines its terms into a value per task."""

    scarcity_share: float  # The rest goes to the greedy term, which is cruder but cannot be misled by an estimate.
    leeway: float  # Scarcity assumes this many times the stations. More gives gentler values, and allows more idling.
    idle_weight: float  # In the greedy term: full stations now, against short tasks kept to fill later ones.
    filler_power: float  # In the greedy term: the higher, the more it is the very shortest tasks that are kept.
    urgency_weight: float  # Early places for tasks that weigh much in the tightest bounds, against full stations.
    follower_weight: float  # Early places for tasks that many others wait for, against full stations.
    charge_weight: float  # Few long tasks in a station, against many short ones.


class Parameters:
    """Effort is counted in steps of the kernels. A share is the effort that one activity gets per step of another."""

    # With more tasks, statistical estimates are reliable, and whatever reads every task for each state is too slow.
    long_line = 400

    # With a crew, RPW runs only if this share of the time has brought no balance.
    time_before_rpw = 0.1

    # Rankings.

    # For the first passes. It costs nothing to compute and settles most easy lines, but few hard ones.
    quick_idle_weight, quick_filler_power = 0.5, 0.3
    # For the widening beam: the best on average.
    steady_mixture = ByLength(Mixture(0.9, 1.0001, 1, 0.3, 8, 1, 1), Mixture(1, 1.0001, 1, 0.3, 8, 1, 1))
    # A restart draws each field of its mixture from these. A wider choice suits more lines, but each less often.
    scarcity_shares = ByLength([0, 0.5, 0.8, 1, 1, 1], [0.8, 1])
    leeways = 1.0001, 1.0001, 1.005
    idle_weights = 0.3, 1, 3
    filler_powers = 0.1, 0.3
    urgency_weights = 0, 0, 4, 16, 64
    follower_weight_range, charge_weight_range = (-0.5, 2), (0, 2)
    # Standard deviations of a restart's noise. More makes restarts differ, and drowns what the ranking knows.
    noises = ByLength([0.02, 0.1, 0.3], [0.02, 0.05])
    # Scarcity counts on short tasks that precedence hides. This charge per task saves some, at the cost of idle time.
    task_charge = ByLength(1.0, 0.5)
    # The greedy term's mean charge per task, which trades the same.
    filler_charge = 2.5
    # The reward for followers, relative to the task charge: more choice later, against a better station now.
    follower_reward_u, follower_reward_straight = 0.6, 0.3
    # Scarcity is fitted again once the slack is below this part of what it assumed. Nearer 1 is sharper, and dearer.
    refit_below = 0.7
    # The states of a level from which that slack is estimated. More are surer, and slower.
    slack_sample = 1000
    # Scarcity by zones of a straight line is sharper but dear, so it waits this long, and skips the gentle leeways.
    steps_before_zones, most_leeway_for_zones = 2_000_000, 1.001

    # Steering on a restricted line. The widening beam takes the first of each, and a restart any.

    # A line with no second packing that is this share of its tightest is steered only in that share of the restarts.
    binding_packing, steered_share = 0.9, 1 / 3
    # What it costs to use up a station's share of a slack: of the floor, the places for kinds, and the packings.
    floor_weights, kind_weights, packing_weights = (1, 0.3, 3), (3, 1, 6), (1, 0.3, 3)
    # The share of the price of empty floor that one leg's lead costs.
    lead_shares = 0.5, 0.1, 1
    # The least reward for a full station. A target with much slack would give next to none.
    least_rates = 10, 5, 20
    # The rest are parts of that reward. These favour long tasks over short ones, which fill later stations better. They
    # are multiplied by the share of a station that may stay idle, within the range.
    bulk_weights, task_charges, steering_noises = (4, 1.5, 4, 10), (0, 0, 0.05, 0.2), (0, 0.03, 0.15)
    slack_range = 0.004, 0.03
    # A pass may give so many times the steps to each of as many times fewer states.
    enumeration_depths = 1, 1, 4
    # For tasks that are due, and the stations over which that fades.
    due_weights, due_horizons = (1, 0.3, 3), (4, 1.5, 12)
    # Those due within so many stations are offered first, or a state's steps might run out before them.
    stations_ahead = 4
    # Where places for kinds are scarce, for tasks deep in the graph. The others are best left to their kind.
    depth_weights = 0.1, 0, 0.2
    # Places for kinds are counted if they alone ask for this share of the stations.
    scarce_kinds = 0.75

    # The passes of one target.

    # Passes with the quick ranking and no LP. More spare easy lines the set-up, and delay hard ones.
    quick_passes = 2
    # The widening beam. Faster growth repeats less work, and overshoots the width that was needed by more.
    first_width, growth, most_widenings = 4, 3, 16
    # How many times as wide it may be while it has dropped no state: earlier proofs, against dearer failures.
    most_stretch = 27
    # A restart's width is drawn from the first number up to what the effort so far pays for `restarts_per_effort`
    # times, and grows by at most the second number a turn. Wide restarts see more; narrow ones try more rankings.
    restart_width, restart_width_per_turn, restarts_per_effort = 4, 8, 2.5
    # Steps for one state, times the root of the width, and their cap: better loads per state, against more states.
    steps_per_state, most_steps_per_state = 500, 4000
    # What Python's part of a pass costs in steps. Too little would let tiny passes take most of the time.
    steps_per_level, steps_per_pass = 2000, 20_000
    # Turns in every direction before some are favoured. Fewer commit sooner, on less evidence.
    turns_before_favouring = 3
    # Shares of a direction that is not favoured, if its beams get furthest and if not: a hedge that slows the others.
    furthest_direction_share, other_direction_share = 1 / 2, 1 / 16
    # The share of a direction whose exhaustive levels still grow: a proof sooner, against a balance sooner.
    closing_in_share = 3
    # The LP's share for learning weightings, before and after it has learnt one: more pruning, against more passes.
    first_learning_share, later_learning_share = 0.15, ByLength(0.6, 0.15)
    # That of a restricted line's LP until it is solved: a better bound sooner, against more passes.
    # It is for four tasks to a station, and falls with the square of their number.
    restricted_lp_share = 0.4
    # The packing test reads every task, which pays only with this many tasks per station above a third of the cycle.
    long_tasks_for_packing = 0.5

    # A restricted line with given sides and this order strength is first bisected, with passes of that width.
    ordered_line, few_states = 0.9, 3000

    # The schedule. Shares are per step spent just below the best balance.

    # At the bound: raising it, against improving the balance. For stations it is divided by the size of the gap.
    bound_share_stations, bound_share_cycle_time = 0.25, 0.2
    # At cycle times inside the gap: long jumps that may fail, against short ones.
    between_share = 0.4
    # A restricted line may have a poor first balance or none, so this share goes to targets a little above the bound,
    # each by so many stations plus such a part of the bound. Nearer targets gain more, and are met less often.
    near_share, near_spares = 2, ((2, 1 / 8), (4, 1 / 2))
    # The least that a turn is charged, or turns that a bound settles would cost nothing and starve the others.
    least_steps_per_turn = 20_000
    # Regrouping beats the beam on long lines, but can prove nothing.
    regrouping_share = ByLength(0.3, 20.0)
    # With more tasks per station than this, it seldom empties one.
    most_tasks_to_regroup = 4
    # The repair's share per step of the passes. The large one is for lines with fixed stations, those without a balance
    # so far, and those on which a repair has succeeded.
    small_repair_share, large_repair_share = 0.06, 1.5
    # The passes' head start over each local search: easy lines never pay for one, and hard ones get it later.
    steps_before_regrouping, steps_before_repair = 5_000_000, 300_000
    # If this part of the time brings no balance, another solver gets that part of the rest, which the search loses.
    time_before_stuck, time_if_stuck = 0.2, 0.5
    # The first searches for a shorter floor: more lengths tried, against more of them that were within reach.
    first_seconds_per_floor = 0.1
    # RPW's first stride above the bound on the cycle time is the bound over this: fewer tries, or a closer start.
    first_stride_divisor = 200
