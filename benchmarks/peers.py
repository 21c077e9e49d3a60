"""The general solvers that `search` is measured against. Each returns (best station count or None, proven)."""

import didppy as dp
from ortools.sat.python import cp_model

from ualb.bounds.counting import halves, thirds
from ualb.core.method import Limits
from ualb.core.problem import Problem
from ualb.heuristics.rules import balance_by_rule
from ualb.models.cpsat import run_solver

Answer = tuple[int | None, bool]


def plain_cpsat(problem: Problem, limits: Limits) -> Answer:
    """The textbook U-line model with default parameters. RPW only says how many stations to model."""
    stations = len(balance_by_rule(problem))
    model = cp_model.CpModel()
    legs = range(2 * stations)
    on_leg = [[model.new_bool_var("") for _ in legs] for _ in problem.times]
    is_open = [model.new_bool_var("") for _ in range(stations)]
    positions = [cp_model.LinearExpr.weighted_sum(options, list(legs)) for options in on_leg]
    for task, options in enumerate(on_leg):
        model.add_exactly_one(options)
        for before in problem.predecessors[task]:
            model.add(positions[before] <= positions[task])
    for station in range(stations):
        both_sides = [options[leg] for leg in (station, -1 - station) for options in on_leg]
        load = cp_model.LinearExpr.weighted_sum(both_sides, 2 * problem.times)
        model.add(load <= problem.cycle_time * is_open[station])
        if station:
            model.add_implication(is_open[station], is_open[station - 1])
    model.minimize(sum(is_open))
    solver = cp_model.CpSolver()
    status = run_solver(solver, model, limits, seed=0)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return round(solver.objective_value) if found else None, status == cp_model.OPTIMAL


def cabs(problem: Problem, limits: Limits) -> Answer:
    """A task-by-task dynamic program with maximal loads and the simple bounds, on complete anytime beam search."""
    times, cycle_time = problem.times, problem.cycle_time
    model = dp.Model()
    tasks = model.add_object_type(number=len(times))
    left = model.add_set_var(object_type=tasks, target=list(range(len(times))))
    room = model.add_int_resource_var(target=0, less_is_better=False)
    model.add_base_case([left.is_empty()])
    stuck = []
    for task, time in enumerate(times):
        front, back = (
            left.isdisjoint(model.create_set_const(object_type=tasks, value=list(side[task])))
            for side in (problem.predecessors, problem.successors)
        )
        stuck.append(~left.contains(task) | (room < time) | (~front & ~back))
        model.add_transition(
            dp.Transition(
                name=f"assign {task}",
                cost=dp.IntExpr.state_cost(),
                preconditions=[left.contains(task), room >= time, front | back],
                effects=[(left, left.remove(task)), (room, room - time)],
            )
        )
    opening = dp.Transition("open", cost=1 + dp.IntExpr.state_cost(), preconditions=stuck, effects=[(room, cycle_time)])
    model.add_transition(opening, forced=True)
    model.add_dual_bound((model.add_int_table(list(times))[left] - room + cycle_time - 1) // cycle_time)
    for rule, parts in ((halves, 2), (thirds, 3)):
        weighting = rule(times, cycle_time).certificate
        weight = model.add_int_table(list(weighting.weights))[left]
        usable = (parts * room >= cycle_time).if_then_else(1, 0)
        model.add_dual_bound((weight + weighting.capacity - 1) // weighting.capacity - usable)
    solution = dp.CABS(model, time_limit=limits.remaining(), quiet=True, threads=1).search()
    return solution.cost, solution.is_optimal
