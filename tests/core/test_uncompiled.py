"""A late kernel must leave the same bytes in every array, compiled or not.

Python checks every index, which compiled code does not, so these tests also keep the kernels within their arrays.
"""

import os
import re
import subprocess
import sys
from collections import Counter
from copy import deepcopy
from functools import partial
from importlib import import_module

import numpy as np
import pytest

import ualb
from tests.oracle import random_line
from tests.restricted_oracle import PLANT, TIMES, random_case, random_mixture, small_cases
from ualb import Limits, Problem
from ualb.bounds import pricing, restricted_lp
from ualb.bounds.counting import simple_bound
from ualb.core import uncompiled
from ualb.heuristics import repair
from ualb.heuristics.priorities import balance_by_priority
from ualb.models.search import beam
from ualb.models.search.graphs import SearchGraph
from ualb.models.search.restricted_graph import RestrictedGraph
from ualb.models.search.target import Role, Target
from ualb.models.search.weightings import RestrictedWeightings, Weightings


def lines():
    yield from (random_line(seed) for seed in range(40))
    yield from (random_case(seed, (wanted,)).instance() for wanted in (*TIMES, *PLANT) for seed in range(3))
    yield from (random_mixture(seed).instance() for seed in range(30))
    # Sets of more than one word, and loads beyond 32 bits.
    yield ualb.generate(66, order_strength=0.9, distribution="middle", cycle_time=100)
    yield ualb.Instance({task: 10**12 + 7**task for task in range(9)}, cycle_time=3 * 10**12 + 7**8)


def late_kernels(root):
    for path in (path for folder in ("models", "heuristics", "ualb/bounds") for path in (root / folder).rglob("*.py")):
        module = "ualb." + ".".join(path.relative_to(root).with_suffix("").parts).removeprefix("ualb.")
        for name in re.findall(r"@late_kernel\ndef (\w+)", path.read_text()):
            yield getattr(import_module(module), name)


def test_every_late_kernel_does_the_same_either_way(root, monkeypatch):
    calls = Counter()

    def both_ways(kernel):
        def compared(*arguments):
            copies = deepcopy(arguments)
            with uncompiled.allowed(600):
                result = uncompiled.call(kernel.py_func, copies)
            assert kernel(*arguments) == result
            for one, other in zip(uncompiled.arrays_in(arguments), uncompiled.arrays_in(copies), strict=True):
                assert one.tobytes() == other.tobytes()
            calls[kernel] += 1
            return result

        return compared

    kernels = list(late_kernels(root))
    monkeypatch.setattr(beam, "_NARROWEST_WITH_SIBLINGS", 1)
    for module in [module for name, module in sys.modules.items() if name.startswith("ualb.")]:
        for name, value in list(vars(module).items()):
            if any(value is kernel for kernel in kernels):
                monkeypatch.setattr(module, name, both_ways(value))
    for problem in map(Problem.of, lines()):
        if (bound := simple_bound(problem)).source != "misfit":
            balance_by_priority(problem)
            if problem.is_plain:
                weightings = Weightings(SearchGraph(problem), problem.cycle_time)
            else:
                weightings = RestrictedWeightings(RestrictedGraph(problem))
            weightings.add_counting_bounds()
            for stations in (bound.value, bound.value + 1):
                Target(problem, weightings, stations, np.random.default_rng(0), Role.WIDEN).attack(Limits(600), 2**30)
    assert kernels
    assert not [kernel for kernel in kernels if calls[kernel] <= 20]


def test_repair_and_pricing_stay_within_their_arrays(monkeypatch):
    calls = Counter()

    def in_python(kernel, *arguments):
        calls[kernel] += 1
        return uncompiled.call(kernel.py_func, arguments)

    for module, name in ((repair, "mend"), (repair, "place_all"), (restricted_lp, "price"), (restricted_lp, "lift")):
        monkeypatch.setattr(module, name, partial(in_python, getattr(module, name)))
    monkeypatch.setattr(repair, "_STEPS_PER_CALL", 1500)
    for module in (pricing, restricted_lp):
        monkeypatch.setattr(module, "GRID", 15)
    with uncompiled.allowed(600):
        for problem in (Problem.of(case.instance()) for case in small_cases()[::5]):
            if (bound := simple_bound(problem)).source != "misfit":
                repair.Repair(problem, bound.value, np.random.default_rng(0)).work_on(None)
                order = np.arange(len(problem.tasks))
                restricted_lp.RestrictedLP(problem, order).refute(order > 0, 1, Limits(600))
    assert len(calls) == 4


def overflows(numbers):
    numbers[0] = 1
    return numbers[0] - numbers[1]


def test_a_call_that_overflows_or_runs_out_of_time_changes_nothing():
    numbers = np.array([5, 2], dtype=np.uint32)
    for seconds, cause in ((600, FloatingPointError), (-1, TimeoutError)):
        with uncompiled.allowed(seconds), pytest.raises(uncompiled.GivenUpError) as given_up:
            uncompiled.call(overflows, (numbers,))
        assert (type(given_up.value.__cause__), numbers.tolist()) == (cause, [5, 2])


PROGRAM = """
import numpy as np
from ualb.core import uncompiled
from ualb.core.jit import helper, late_kernel
@helper
def step(counts): counts[0] += 1
@late_kernel
def count(counts, steps):
    for _ in range(steps): step(counts)
    return counts[0]
with uncompiled.allowed(0.2):
    for steps in (3, 10**9): print(count(np.zeros(1, dtype=np.int64), steps), len(count.signatures))
"""


def test_a_late_kernel_is_compiled_once_a_job_outgrows_the_allowance_and_then_stays_so(write, tmp_path):
    command, environment = [sys.executable, write("count.py", PROGRAM)], os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    runs = [subprocess.run(command, env=environment, capture_output=True, text=True).stdout for _ in range(2)]
    assert runs == ["3 0\n1000000000 1\n", "3 1\n1000000000 1\n"]


def test_a_small_line_is_solved_without_compiling_or_loading_or_tools(tmp_path):
    program = """
import sys
from ualb.cli.app import run_app
try:
    run_app(["solve", "bowman", "--no-smooth"])
finally:
    assert not {"ortools", "scipy.linalg", "psutil", "ualb.formats.tables.task_table"} & set(sys.modules)
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    finished = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True)
    assert (finished.returncode, finished.stderr) == (0, "")
    assert "fewer than 4 stations are not possible" in finished.stdout
