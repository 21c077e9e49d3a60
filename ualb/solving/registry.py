"""The methods by name. Adding one means one file and one line here."""

import inspect
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from importlib.metadata import entry_points
from typing import Any, NamedTuple

from ualb.core.errors import InputError, suggestion
from ualb.solving.plugins import Plugin, plugin_from_callable, plugin_from_entry_point, plugin_from_file
from ualb.solving.programs.command import EXAMPLE, Program, looks_like_program, parse_program

Setting = bool | int | float | str
MethodLike = str | Callable[..., Any]

ENTRY_POINT_GROUP = "ualb.methods"
_OTHER_FINDERS = ("dive", "evening-out", "fewest-moves")  # What else a balance is credited to.


class Entry(NamedTuple):
    """`module` has `solve(problem, limits, seed, *arguments, **settings)`, and may have `check_settings(**settings)`
    and its own `shortest_cycle(problem, stations, limits, seed)`."""

    module: str
    description: str
    arguments: tuple[str, ...] = ()
    stochastic: bool = False
    limits_moves: bool = False  # Whether it honours `problem.move_limit`.


BUILT_IN_METHODS = {
    "rpw": Entry("heuristics.priorities", "ranked positional weight", ("rpw",)),
    "longest-task": Entry("heuristics.priorities", "longest task first", ("longest-task",)),
    "most-followers": Entry("heuristics.priorities", "most followers first", ("most-followers",)),
    "kilbridge-wester": Entry("heuristics.priorities", "column by column, longest first", ("kilbridge-wester",)),
    "de": Entry("heuristics.de", "the paper's best DE, de-best2-exp1", ("best2", "exp1"), stochastic=True),
    **{
        f"de-{mutation}-{crossover}": Entry(
            "heuristics.de", "a DE of the paper", (mutation, crossover), stochastic=True
        )
        for mutation in ("rand1", "best1", "randtobest1", "best2", "rand2")
        for crossover in ("bin", "exp1", "exp2")
    },
    "de-hybrid": Entry("heuristics.de_hybrid", "our best DE", stochastic=True),
    "mmas": Entry("heuristics.mmas", "max-min ant system", stochastic=True),
    "ga": Entry("heuristics.ga", "biased random-key genetic algorithm", stochastic=True),
    "pso": Entry("heuristics.pso", "particle swarm", stochastic=True),
    "sa": Entry("heuristics.sa", "simulated annealing", stochastic=True),
    "random": Entry("heuristics.sampling", "random keys: the floor that any method must beat", stochastic=True),
    "mip": Entry("models.mip", "exact: the paper's integer program in PuLP, strengthened"),
    "cpsat": Entry("models.cpsat", "exact: CP-SAT", limits_moves=True),
    "search": Entry("models.search.driver", "exact: our station search"),
    "auto": Entry(
        "models.auto", "exact: RPW, bounds and search, with the simplest certificate it finds", limits_moves=True
    ),
}


@dataclass(frozen=True)
class Choice:
    """A method as the user chose it. It can be sent to another process or machine."""

    name: str
    settings: Mapping[str, Setting] = field(default_factory=dict)
    plugin: Plugin | None = None
    program: Program | None = None

    @property
    def is_users(self) -> bool:
        return self.digest is not None

    @property
    def digest(self) -> str | None:
        """Of the user's code or program."""
        return own.digest if (own := self.plugin or self.program) else None

    @property
    def label(self) -> str:
        return ":".join(
            [
                self.name,
                *(
                    f"{key}={str(value).lower() if isinstance(value, bool) else value}"
                    for key, value in self.settings.items()
                ),
            ]
        )

    @property
    def stochastic(self) -> bool:
        return self.is_users or BUILT_IN_METHODS[self.name].stochastic

    @property
    def limits_moves(self) -> bool:
        return not self.is_users and BUILT_IN_METHODS[self.name].limits_moves and not self.settings.get("plain")

    def function(self) -> Callable[..., Any]:
        if self.plugin:
            return self.plugin.load()
        solve: Callable[..., Any] = import_module(f"ualb.{BUILT_IN_METHODS[self.name].module}").solve
        return solve

    def companion(self, name: str) -> Callable[..., Any] | None:
        """An optional function beside a built-in method's `solve`."""
        return None if self.is_users else getattr(sys.modules[self.function().__module__], name, None)

    def bound_function(self) -> Callable[..., Any]:
        """The method as a function of problem, limits and seed alone."""
        function, arguments = self.function(), () if self.plugin else BUILT_IN_METHODS[self.name].arguments
        return lambda problem, limits, seed: function(problem, limits, seed, *arguments, **self.settings)

    def defaults(self) -> dict[str, Any]:
        """The settings that the method has: ours are keyword-only, a user's any parameter after the third."""
        parameters = list(inspect.signature(self.function()).parameters.values())[3:]
        kinds = (inspect.Parameter.KEYWORD_ONLY, *([inspect.Parameter.POSITIONAL_OR_KEYWORD] if self.plugin else []))
        return {parameter.name: parameter.default for parameter in parameters if parameter.kind in kinds}


def choose(method: MethodLike | Choice, settings: Mapping[str, Setting] | None = None) -> Choice:
    """Resolve `NAME`, `FILE.py:FUNCTION`, `NAME=COMMAND` or a callable; `:key=value` after a name adds a setting."""
    given = dict(settings or {})
    if isinstance(method, Choice):
        return _with_settings(method, given)
    if callable(method):
        plugin = plugin_from_callable(method)
        return _with_settings(Choice(plugin.name, plugin=plugin), given)
    if looks_like_program(method):
        return _with_settings(choose_program(method), given)
    parts = method.strip().split(":")
    while len(parts) > 1 and "=" in parts[-1]:
        key, _, value = parts.pop().partition("=")
        given = {key.strip(): value.strip()} | given
    return _with_settings(_find(":".join(parts)), given)


def choose_program(text: str) -> Choice:
    name, program = parse_program(text)
    require_own_names([choice := Choice(name, program=program)])
    return choice


def require_own_names(choices: Sequence[Choice]) -> None:
    """Reports would credit a program with the work of its namesake, or the reverse."""
    for choice in (each for each in choices if each.program):
        others = [other.name.rpartition(".py:")[2] for other in choices if other != choice]
        if choice.name.casefold() in map(str.casefold, [*others, *method_descriptions(), *_OTHER_FINDERS]):
            raise InputError(f"the program {choice.name}: another method has this name; give it one of its own")


def installed_methods() -> dict[str, Any]:
    return {point.name: point for point in entry_points(group=ENTRY_POINT_GROUP) if point.name not in BUILT_IN_METHODS}


def method_descriptions() -> dict[str, str]:
    installed = {name: f"installed: {point.value}" for name, point in installed_methods().items()}
    return {name: entry.description for name, entry in BUILT_IN_METHODS.items()} | installed


def _find(name: str) -> Choice:
    if name.casefold() in BUILT_IN_METHODS:
        return Choice(name.casefold())
    file, _, function = name.rpartition(":")
    if file.endswith(".py"):
        return Choice(name, plugin=plugin_from_file(file, function))
    if name.endswith(".py"):
        raise InputError(f"{name}: name the function too, as in {name}:my_method")
    if point := installed_methods().get(name):
        return Choice(name, plugin=plugin_from_entry_point(point))
    hint = suggestion(name, [*BUILT_IN_METHODS, *installed_methods()])
    if "=" in name:
        hint = " (settings follow a colon, as in de:f=0.5:cr=0.9)"
    if "{" in name or re.match(r"\w+=\S*[/\\ ]", name):
        hint = f" (a program is given as in '{EXAMPLE}')"
    raise InputError(f"unknown method {name!r}{hint}; `ualb list` shows the methods")


def _with_settings(choice: Choice, given: Mapping[str, Setting]) -> Choice:
    if not given:
        return choice
    if choice.program:
        raise InputError(f"the program {choice.name} has no settings; put them in its command")
    defaults = choice.defaults()
    settings = {}
    for spelling, value in given.items():
        key = spelling if spelling in defaults else spelling.lower().replace("-", "_")
        if key not in defaults:
            raise InputError(f"{choice.name} has no setting {spelling!r}; it has {', '.join(defaults) or 'none'}")
        settings[key] = _converted(value, defaults[key], f"{choice.name}: {key}", lenient=choice.plugin is not None)
    if check := choice.companion("check_settings"):
        check(**(defaults | settings))
    return Choice(choice.name, dict(sorted(settings.items())), choice.plugin)


def _converted(value: Setting, default: object, what: str, lenient: bool) -> Setting:
    """Give a value the type of the setting's default. A user's method may get any number for any other."""
    text = str(value)
    if isinstance(default, bool):
        if text.lower() not in ("true", "false", "1", "0"):
            raise InputError(f"{what} must be true or false, not {text!r}")
        return text.lower() in ("true", "1")
    if isinstance(default, str):
        return text
    for kind in (float,) if isinstance(default, float) else (int, float) if lenient else (int,):
        try:
            return kind(text)
        except ValueError:
            continue
    if isinstance(default, int | float):
        raise InputError(f"{what} must be a {'number' if isinstance(default, float) else 'whole number'}, not {text!r}")
    return value
