"""What a run found, and whether that is all that follows."""

from dataclasses import asdict, dataclass
from typing import Any

from materialize.owl.axioms import Unused

BEYOND_HORN = "axioms beyond Horn"
"""A count that a report has only if it took reasoning by cases."""
OUT_OF_TIME = "the time limit ran out"

_EXAMPLES = 3


@dataclass(frozen=True)
class Report:
    """The outcome of reasoning. Times are in seconds."""

    logic: str
    clashes: list[str]
    """The contradictions that were found, each as a sentence."""
    unsatisfiable: list[str]
    """The IRIs of the classes that can have no instance."""
    unused: list[Unused]
    """Every axiom that was not fully used, and every input that was not read, with the reason."""
    warnings: list[str]
    counts: dict[str, int]
    timings: dict[str, float]

    @property
    def complete(self) -> bool:
        """Whether the input is certainly consistent, and the closure has all that follows."""
        return not self.unused and not self.clashes

    def to_json(self) -> dict[str, Any]:
        return {"complete": self.complete, **asdict(self)}

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> "Report":
        fields = {name: value[name] for name in cls.__dataclass_fields__}
        return cls(**{**fields, "unused": [Unused(**entry) for entry in value["unused"]]})

    def __str__(self) -> str:
        counts = ", ".join(f"{count:,} {name}" for name, count in self.counts.items())
        doubt = shortfall(self.clashes, self.unused)
        return f"{counts}; " + (f"possibly incomplete: {doubt}" if doubt else "complete")


def shortfall(clashes: list[str], unused: list[Unused]) -> str:
    """Why a result may be incomplete, with the first few causes. Empty if it is complete."""
    causes = []
    if clashes:
        causes.append(f"the input has {counted(len(clashes), 'clash', 'clashes')}")
    questions = sum(entry.reason == OUT_OF_TIME for entry in unused)
    if axioms := len(unused) - questions:
        causes.append(f"{counted(axioms, 'axiom was', 'axioms were')} not fully used")
    if questions:
        causes.append(f"{counted(questions, 'question is', 'questions are')} open")
    examples = [f"\n  {entry.axiom}: {entry.reason}" for entry in unused[:_EXAMPLES]]
    if len(unused) > _EXAMPLES:
        examples.append(f"\n  and {len(unused) - _EXAMPLES:,} more, which the report lists")
    return " and ".join(causes) + "".join(examples)


def advice(report: Report) -> str:
    """A line to follow the shortfall, if another logic would use more of the axioms."""
    helps = report.logic == "horn" and any(" cases" in entry.reason for entry in report.unused)
    return "\n  `--logic dl` reasons by cases" * (helps and not report.clashes)


def counted(number: int, singular: str, plural: str | None = None) -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"
