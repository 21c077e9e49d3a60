"""How hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
import numpy.ma  # NumPy would import it when first needed, in some method's time.
from numpy.typing import NDArray

from ualb.core import clock, uncompiled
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
    compiled._compilation_chain_init_hook = lambda: None  # It would search all packages for extensions of Numba.
    compiled._cache = KernelCache(function)
    compiled._compile_for_args = clock.stopped()(compiled._compile_for_args)
    return cast(_Function, compiled)


def late_kernel(function: _Function) -> _Function:
    """A kernel that is slow to compile, and so runs `uncompiled` while that is allowed and the cache lacks it.

    It must give the same results either way, which rules out logarithms and the like, and call helpers in long loops.
    """
    compiled: Any = kernel(function)
    compile_for = compiled._compile_for_args

    def first_uncompiled(*arguments: Any) -> Any:
        try:
            return uncompiled.call(function, arguments)
        except uncompiled.GivenUpError:
            return compile_for(*arguments)(*arguments)

    @clock.stopped()
    def choose(*arguments: Any) -> Any:
        return first_uncompiled if uncompiled.is_allowed() and compiled._cache.is_empty else compile_for(*arguments)

    compiled._compile_for_args = choose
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
