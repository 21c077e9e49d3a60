"""How hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from ualb.core import clock
from ualb.core.kernel_cache import KernelCache

Integers = NDArray[np.int64]
Indices = NDArray[np.uint32]
Floats = NDArray[np.float64]
Words = NDArray[np.uint64]

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels never allocate, so they do without reference counting, which would dominate their small helpers.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile a function when Python first calls it, and keep the machine code on disk where there is room."""
    compiled = _dispatcher(function)
    compiled._cache = KernelCache(function)
    compiled._compile_for_args = clock.stopped()(compiled._compile_for_args)
    return cast(_Function, compiled)


def helper(function: _Function) -> _Function:
    """Compile a function that only kernels call, into its callers."""
    return cast(_Function, _dispatcher(function, forceinline=True, no_cpython_wrapper=True))


def _dispatcher(function: Callable[..., Any], **options: bool) -> Any:
    """Numba would compile a callee anew for each constant that it is passed, and for each counter's first value."""
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template_for(tuple(map(numba.types.unliteral, types)), named)
    return dispatcher
