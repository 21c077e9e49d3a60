"""Run a kernel as the Python that it is written in, where the whole job takes less time that way than compiling.

NumPy's scalars overflow where Numba's would widen. So a call that overflows, or fails otherwise, or outlasts the
allowance, is undone and left to the compiled kernel.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from time import thread_time
from types import FunctionType
from typing import Any

import numpy as np

from ualb.core import clock

_MOST_BYTES = 2**20

_seconds_left = 0.0
_deadline = 0.0  # Of the present call. Stopping the clock lets only one thread in.


class GivenUpError(Exception):
    """The call has changed nothing, and needs the compiled kernel."""


@contextmanager
def allowed(seconds: float) -> Iterator[None]:
    """The allowance is for all calls together. Like compiling, they do not count as a method's time."""
    global _seconds_left
    _seconds_left = seconds
    try:
        yield
    finally:
        _seconds_left = 0.0
        _with_plain_callees.cache_clear()


def is_allowed() -> bool:
    return _seconds_left > 0


def call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    global _seconds_left, _deadline
    arrays = [array for array in arrays_in(arguments) if array.flags.writeable]
    if sum(array.nbytes for array in arrays) > _MOST_BYTES:
        raise GivenUpError
    with clock.stopped(), np.errstate(all="raise", under="ignore"):
        _deadline, before = thread_time() + _seconds_left, [array.copy() for array in arrays]
        try:
            result = _with_plain_callees(function)(*arguments)
        except Exception as error:
            for array, content in zip(arrays, before, strict=True):
                array[...] = content
            raise GivenUpError from error
        finally:
            _seconds_left = _deadline - thread_time()
    return result.item() if isinstance(result, np.generic) else result


def arrays_in(arguments: Iterable[Any]) -> Iterator[np.ndarray]:
    for argument in arguments:
        if isinstance(argument, tuple):
            yield from arrays_in(argument)
        elif isinstance(argument, np.ndarray):
            yield argument


@cache
def _with_plain_callees(function: Callable[..., Any]) -> Callable[..., Any]:
    """A twin that calls the sources of other kernels and helpers, and looks at the time whenever it is called."""
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if source := getattr(names.get(name), "py_func", None):
            names[name] = _with_plain_callees(source)
    twin = FunctionType(function.__code__, names, argdefs=function.__defaults__)

    def in_time(*arguments: Any) -> Any:
        if thread_time() > _deadline:
            raise TimeoutError
        return twin(*arguments)

    return in_time
