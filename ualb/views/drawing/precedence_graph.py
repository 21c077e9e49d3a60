"""The precedence graph in layers from top to bottom, coloured by station (Sugiyama's method, in brief)."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyBboxPatch

from ualb.core.balance import Balance
from ualb.core.instance import Instance
from ualb.core.problem import Problem
from ualb.views.balance_text import task_labels
from ualb.views.drawing.canvas import FAULTY, MUTED, RED, WIDTH, Panel, characters_in, shortened, station_colour
from ualb.views.marks import NO_MARKS, Marks

MAX_TASKS_IN_GRAPH = 400

_SWEEPS = 12
_NODE_HEIGHT = 0.32
_BEND_WIDTH = 0.12  # The room for an arc that passes through a layer, as a share of a task's.


def graph_panel(instance: Instance, balance: Balance, marks: Marks = NO_MARKS) -> Panel:
    count = len(instance.tasks)
    if count > MAX_TASKS_IN_GRAPH:
        return Panel("Precedence graph", f"Not drawn for more than {MAX_TASKS_IN_GRAPH} tasks.", 0.2, lambda axes: None)
    layer_of, paths = _layered(Problem.of(instance))
    widths = [1.0] * count + [_BEND_WIDTH] * (len(layer_of) - count)
    places = _places(layer_of, paths, widths)
    labels = task_labels(instance)
    span = max(places) - min(places) + 1
    slot = min((WIDTH - 0.6) / span, 0.75 + max(map(len, labels.values())) * 0.065, 2.2)
    xs = WIDTH / 2 + slot * (np.array(places) - (max(places) + min(places)) / 2)
    ys = 0.35 + np.array(layer_of) * (0.58 if max(layer_of) < 30 else 0.48)
    points = 7.5 if slot > 0.55 else 6 if slot > 0.3 else 4.5
    room = max(3, characters_in(0.88 * slot, points))
    station_of = {task: index for index, station in enumerate(balance) for task in station.tasks}

    def draw(axes: Axes) -> None:
        half = _NODE_HEIGHT / 2
        arcs = [[(xs[node], ys[node] + shift) for node in path for shift in (-half, half)][1:-1] for path in paths]
        axes.add_collection(LineCollection(arcs, colors="#8792a2", linewidths=0.7, zorder=0.5))
        node_of = {task: node for node, task in enumerate(instance.tasks)}
        broken = [
            [(xs[node_of[task]], ys[node_of[task]]) for task in arc] for arc in instance.arcs if arc in marks.arcs
        ]
        axes.add_collection(LineCollection(broken, colors=RED, linewidths=2, zorder=0.6))
        for node, task in enumerate(instance.tasks):
            index = station_of.get(task)
            corner = (xs[node] - 0.45 * slot, ys[node] - half)
            colours: dict[str, Any] = {"facecolor": "white"}
            if index is not None:
                colours = {"facecolor": station_colour(index, 0.4), "edgecolor": station_colour(index)}
            colours |= FAULTY if task in marks.tasks else {}
            axes.add_artist(
                FancyBboxPatch(corner, 0.9 * slot, _NODE_HEIGHT, "round,pad=0,rounding_size=0.05", **colours)
            )
            axes.text(
                xs[node],
                ys[node] - 0.06,
                shortened(labels[task] if room >= 10 else task, room),
                ha="center",
                va="center",
                fontsize=points,
            )
            where = "nowhere" if index is None else f"{'station ' if room >= 10 else 'S'}{index + 1}"
            where += marks.of_task(task)
            axes.text(xs[node], ys[node] + 0.08, where, ha="center", va="center", fontsize=points - 1.5, color=MUTED)

    caption = (
        "Arcs run downward, from a task to those that wait for it. The colour and the small number give its station."
    )
    return Panel("Precedence graph", caption, ys.max() + 0.4, draw)


def _layered(problem: Problem) -> tuple[list[int], list[list[int]]]:
    """Each node's layer, and each arc as a path of nodes. Nodes beyond the tasks are bends of long arcs."""
    layer_of = [0] * len(problem.tasks)
    for task in problem.precedence.order:
        layer_of[task] = max((layer_of[before] + 1 for before in problem.predecessors[task]), default=0)
    for task in reversed(problem.precedence.order):
        if len(problem.successors[task]) >= max(1, len(problem.predecessors[task])):
            layer_of[task] = min(layer_of[after] for after in problem.successors[task]) - 1
    paths = []
    for before, after in problem.precedence.direct_arcs:
        between = range(layer_of[before] + 1, layer_of[after])
        paths.append([before, *range(len(layer_of), len(layer_of) + len(between)), after])
        layer_of += between
    return layer_of, paths


def _places(layer_of: Sequence[int], paths: Sequence[Sequence[int]], widths: Sequence[float]) -> list[float]:
    """Sweep down and up, moving each node towards the mean of its neighbours without any overlap."""
    from scipy.optimize import isotonic_regression

    layers: list[list[int]] = [[] for _ in range(max(layer_of) + 1)]
    for node, layer in enumerate(layer_of):
        layers[layer].append(node)
    above: list[list[int]] = [[] for _ in layer_of]
    below: list[list[int]] = [[] for _ in layer_of]
    for upper, lower in (step for path in paths for step in pairwise(path)):
        above[lower].append(upper)
        below[upper].append(lower)
    places = [0.0] * len(layer_of)
    for sweep in range(_SWEEPS + 1):
        for nodes in filter(None, layers[:: -1 if sweep % 2 else 1]):
            neighbours = below if sweep % 2 else above
            # The slight pull to the middle keeps a long graph from drifting sideways.
            wish = {node: 0.93 * fmean(places[other] for other in neighbours[node] or [node]) for node in nodes}
            nodes.sort(key=wish.__getitem__)
            sizes = np.array([widths[node] for node in nodes])
            packed = np.cumsum(sizes) - sizes / 2
            for node, place in zip(
                nodes, isotonic_regression([wish[node] for node in nodes] - packed).x + packed, strict=True
            ):
                places[node] = float(place)
    return places
