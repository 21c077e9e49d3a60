"""What a user can say about a line's restrictions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ualb.core.errors import InputError
from ualb.core.exact import Number
from ualb.core.restrictions import Restriction
from ualb.core.restrictions.mixed_models import Fit


@dataclass(frozen=True, kw_only=True)
class RestrictionOptions:
    """The options of the command line: `RestrictionOptions(models=["Basic", "Sport"], kinds={"Machine": 2})`.

    Columns are named by their header. Options that name none work on any source, and adjust what its file holds.
    """

    models: str | Sequence[str] | None = None
    mix: str | Sequence[Number] | None = None
    fit: Fit | None = None
    deviation_column: str | None = None
    variance_column: str | None = None
    cv: Number | None = None
    reliability: Number | None = None
    z: Number | None = None
    kinds: Mapping[str, Number] = field(default_factory=dict)
    cap: Mapping[str, Number] = field(default_factory=dict)
    together_column: str | None = None
    apart_column: str | None = None
    fixed_column: str | None = None
    side_column: str | None = None
    crossing_time: Number | None = None
    max_workers: Number | None = None
    current_column: str | None = None

    def __post_init__(self) -> None:
        for rivals in (("deviation_column", "variance_column", "cv"), ("reliability", "z")):
            if len(given := self.given(*rivals)) > 1:
                raise InputError(f"{given[0]} and {given[1]} say the same thing in two ways; give only one")
        for name, limits in (("kinds", self.kinds), ("cap", self.cap)):
            if not isinstance(limits, Mapping):
                raise InputError(f"{name} must map headers to numbers, as in {{'Zone': 1}}, and not be {limits!r:.40}")

    def given(self, *names: str) -> list[str]:
        """Those of these options that are set, as the command line spells them."""
        return [flag_for(name) for name in names if getattr(self, name) is not None]


@dataclass(frozen=True, kw_only=True)
class OptionsAndRecord(RestrictionOptions):
    """Beside the options, the restrictions that a saved balance records."""

    recorded: tuple[Restriction, ...] = ()


def recorded_in(options: RestrictionOptions) -> tuple[Restriction, ...]:
    return options.recorded if isinstance(options, OptionsAndRecord) else ()


def flag_for(name: str) -> str:
    return f"--{name.replace('_', '-')}"
