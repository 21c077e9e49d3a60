"""The result of one run, after the checker has seen it, and its JSON form."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from ualb.core.balance import Balance, as_balance, station_to_dict
from ualb.core.bound import Subject
from ualb.core.errors import InputError
from ualb.core.instance import Line
from ualb.core.question import Objective
from ualb.core.restrictions import Restriction, restrictions_from

Status = Literal["optimal", "feasible", "unknown", "infeasible", "error"]

# A file is written in the lowest version that holds it.
# A reader of version 1 knows no restrictions, and refuses version 2.
PLAIN_VERSION, FORMAT_VERSION = 1, 2

# These stand in the JSON only where they say something.
_OPTIONAL_KEYS = (
    "restrictions",
    "left_out",
    "workers",
    "station_limit",
    "cycle_step",
    "risk",
    "today",
    "moved",
    "moves_proven",
    "reassigned",
    "conflict",
    "costs",
    "work",
    "free",
    "machines",
    "floor",
    "floor_proven",
)


@dataclass(frozen=True)
class Proof:
    """Why a lower bound holds. With a `capacity` it is a certificate: no station's `weights` add up to more.

    A `refutation` is kept as it is saved, so that one of a kind that is unknown here still opens.
    """

    source: str
    capacity: int | None = None
    weights: tuple[tuple[str, int], ...] = field(default=(), repr=False)
    refutation: dict[str, Any] | None = field(default=None, repr=False, hash=False)
    subject: Subject = field(default=Subject(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        certificate = None if self.capacity is None else {"capacity": self.capacity, "weights": dict(self.weights)}
        refutation = {} if self.refutation is None else {"refutation": self.refutation}
        subject = {"subject": about} if (about := self.subject.to_dict()) else {}
        return {"source": self.source, "certificate": certificate, **refutation, **subject}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Proof":
        if (certificate := data.get("certificate")) is None:
            return cls(str(data["source"]), refutation=data.get("refutation"))
        subject = Subject(**{key: value for key, value in data.get("subject", {}).items() if hasattr(Subject, key)})
        return cls(str(data["source"]), certificate["capacity"], tuple(certificate["weights"].items()), None, subject)


@dataclass(frozen=True)
class Option:
    """One row of a type-E table: the shortest cycle time found for a number of stations, and a bound on it."""

    stations: int
    cycle_time: float | None
    lower_bound: float
    efficiency: float | None
    proof: Proof
    infeasible: bool = field(default=False, repr=False)

    def to_dict(self) -> dict[str, Any]:
        document = vars(self) | {"proof": self.proof.to_dict()}
        return {key: value for key, value in document.items() if value or key != "infeasible"}


@dataclass(frozen=True)
class Result:
    """Times are in the input's unit. `objective` is the value of what the run `minimises`; `lower_bound` bounds it."""

    instance: str
    tasks: int
    total_time: float
    line: Line
    method: str
    seed: int
    status: Status
    stations: int | None
    cycle_time: float | None
    lower_bound: float
    seconds: float
    balance: Balance | None = field(repr=False)
    minimises: Objective
    objective: float | None
    proof: Proof | None = None
    unit: str = ""
    note: str = ""
    options: tuple[Option, ...] = field(default=(), repr=False)
    trace: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    restrictions: tuple[Restriction, ...] = field(default=(), repr=False)
    left_out: tuple[str, ...] = field(default=(), repr=False)
    workers: int | None = field(default=None, repr=False)
    station_limit: int | None = field(default=None, repr=False)  # In type 2, where restrictions may leave some unused.
    cycle_step: float | None = field(default=None, repr=False)
    risk: dict[str, Any] | None = field(default=None, repr=False, hash=False)
    today: dict[str, Any] | None = field(default=None, repr=False, hash=False)
    moved: list[dict[str, Any]] | None = field(default=None, repr=False, hash=False)
    moves_proven: bool | None = field(default=None, repr=False)
    conflict: dict[str, Any] | None = field(default=None, repr=False, hash=False)
    costs: list[dict[str, Any]] | None = field(default=None, repr=False, hash=False)
    evaluations: int | None = field(default=None, repr=False)  # None if the method decodes no vectors and has no ants.
    evaluation_trace: tuple[tuple[int, float], ...] = field(default=(), repr=False)
    balance_by: str | None = field(default=None, repr=False)  # None without a balance, or if it was not recorded.
    reassigned: list[dict[str, Any]] | None = field(default=None, repr=False, hash=False)  # People, as `moved` tasks.
    work: float | None = field(default=None, repr=False)  # Where workers are named, the tasks' total in their times.
    free: list[str] | None = field(default=None, repr=False, hash=False)
    machines: dict[str, dict[str, Any]] | None = field(default=None, repr=False, hash=False)
    floor: dict[str, Any] | None = field(default=None, repr=False, hash=False)
    floor_proven: bool | None = field(default=None, repr=False)  # Whether no balance that is as good is shorter.

    @property
    def method_name(self) -> str:
        """Without its settings."""
        return ":".join(part for part in self.method.split(":") if "=" not in part)

    @property
    def bound_by(self) -> str | None:
        return self.proof.source if self.proof else None

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        document = vars(self) | {
            "balance": self.balance and list(map(station_to_dict, self.balance)),
            "proof": self.proof and self.proof.to_dict(),
            "bound_by": self.bound_by,
            "options": [option.to_dict() for option in self.options],
            "trace": [list(point) for point in self.trace],
            "evaluation_trace": [list(point) for point in self.evaluation_trace],
            "restrictions": [restriction.to_dict() for restriction in self.restrictions] or None,
            "left_out": list(self.left_out) or None,
            "format_version": FORMAT_VERSION if self.restrictions else PLAIN_VERSION,
        }
        return {key: value for key, value in document.items() if value is not None or key not in _OPTIONAL_KEYS}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Result":
        require_known_version(data.get("format_version"), FORMAT_VERSION, "the result")
        values = {item.name: data[item.name] for item in fields(cls) if item.name in data}
        values["balance"] = data["balance"] and as_balance(data["balance"])
        values["proof"] = data.get("proof") and Proof.from_dict(data["proof"])
        values["options"] = options_from(data)
        values["trace"] = tuple((seconds, value) for seconds, value in data.get("trace", ()))
        values["evaluation_trace"] = tuple((count, value) for count, value in data.get("evaluation_trace", ()))
        values["restrictions"] = restrictions_from(data.get("restrictions", ()))
        values["left_out"] = tuple(data.get("left_out", ()))
        return cls(**values)


def options_from(data: Mapping[str, Any]) -> tuple[Option, ...]:
    return tuple(
        Option(
            row["stations"],
            row["cycle_time"],
            row["lower_bound"],
            row["efficiency"],
            Proof.from_dict(row["proof"]),
            bool(row.get("infeasible")),
        )
        for row in data.get("options", ())
    )


def require_known_version(version: object, newest: int, where: str) -> None:
    if isinstance(version, str):
        raise InputError(f"{where}: the format version must be a number without quotes, not {version!r:.40}")
    if version is not None and version not in range(1, newest + 1):
        raise InputError(f"{where}: format version {version} is not one that this ualb knows; upgrade ualb")
