"""PuLP, imported without highspy. Take it from here.

highspy and OR-Tools each bring a library named libhighs.so.1, and whichever is loaded first breaks the other. PuLP
loads highspy on import if it can. So it is hidden here, and HiGHS runs in a process of its own.
"""

import sys

__all__ = ["pulp"]

_hidden = "highspy" not in sys.modules
if _hidden:
    sys.modules["highspy"] = None  # type: ignore[assignment]
try:
    import pulp
finally:
    if _hidden:
        del sys.modules["highspy"]
