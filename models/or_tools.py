"""OR-Tools cannot be loaded once a user's program has loaded highspy. `mip` then does without it."""

try:
    from ortools.linear_solver import pywraplp  # noqa: F401
except ImportError:
    IS_LOADED = False
else:
    IS_LOADED = True
