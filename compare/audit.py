"""Judge claimed station counts against bounds computed here and now."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

from ualb.compare.claims import Claim, disagreements
from ualb.compare.comparison import Comparison
from ualb.compare.progress import Progress, until_interrupted
from ualb.compare.study import compare
from ualb.core.errors import BrokenRunError
from ualb.core.result import Result
from ualb.solving.job import Effort
from ualb.solving.run import run

Verdict = Literal["optimal", "suboptimal", "impossible", "undecided"]

# The paper's names for the six variants that it reports.
PAPER_METHODS = {
    "DE1": "de-rand1-bin",
    "DE2": "de-rand1-exp1",
    "DE3": "de-rand1-exp2",
    "DE4": "de-randtobest1-bin",
    "DE5": "de-best2-exp1",
    "DE6": "de-best2-exp2",
    "MMAS": "mmas",
}


@dataclass(frozen=True)
class Judgement:
    claim: Claim
    result: Result

    @property
    def found(self) -> int | None:
        """What our balance counts. Where stations may be shared, that is workers, and so is the claim."""
        return self.result.workers or self.result.stations

    @property
    def verdict(self) -> Verdict:
        """A claim is only a number: without a balance of ours to match it, it stays undecided."""
        claimed, found = self.claim.stations, self.found
        if claimed < self.result.lower_bound or self.result.status == "infeasible":
            return "impossible"
        if found is not None and claimed > found:
            return "suboptimal"
        return "optimal" if self.result.status == "optimal" else "undecided"

    def to_dict(self) -> dict[str, Any]:
        claim, result = self.claim, self.result
        return {
            "instance": claim.instance.name,
            "method": claim.method,
            "stations": claim.stations,
            "lower_bound": result.lower_bound,
            "upper_bound": self.found,
            "verdict": self.verdict,
            "excess": claim.stations - (self.found or 0) if self.verdict == "suboptimal" else None,
            "line": result.line,
            "cycle_time": result.cycle_time,
            "bound_source": result.proof and result.proof.source,
            "place": claim.place,
            **({"left_out": list(result.left_out)} if result.left_out else {}),
        }


@dataclass(frozen=True)
class Audit:
    """`rerun` holds our own runs of the paper's methods, if they were asked for."""

    judgements: list[Judgement]
    disagreements: list[str]
    rerun: Comparison | None
    interrupted: bool

    @property
    def found_impossible(self) -> bool:
        return any(judgement.verdict == "impossible" for judgement in self.judgements)

    def to_dict(self) -> dict[str, Any]:
        claims = [judgement.to_dict() for judgement in self.judgements]
        runs = {"runs": [each.to_dict() for each in self.rerun.runs]} if self.rerun else {}
        return {"claims": claims, "disagreements": self.disagreements, **runs}


def audit(claims: Sequence[Claim], effort: Effort, progress: Progress, *, rerun_seeds: int = 0, jobs: int = 1) -> Audit:
    instances = list(dict.fromkeys(claim.instance for claim in claims))
    results = until_interrupted(run, [effort.job(instance) for instance in instances], progress)
    if broken := [result for result in results if result.status == "error"]:
        raise BrokenRunError(f"{broken[0].instance}: {broken[0].note}")
    result_of = dict(zip(instances, results, strict=False))
    judgements = [Judgement(claim, result_of[claim.instance]) for claim in claims if claim.instance in result_of]
    interrupted, rerun = len(results) < len(instances), None
    if rerun_seeds and not interrupted:
        methods = PAPER_METHODS.values()
        rerun = compare(instances, methods, seeds=rerun_seeds, jobs=jobs, progress=progress, **asdict(effort))
        interrupted = rerun.interrupted
    return Audit(judgements, disagreements(claims), rerun, interrupted)
