"""What an expectation is, and how it fared."""

from dataclasses import dataclass, field
from typing import Any, Literal

Severity = Literal["critical", "warning", "info"]


@dataclass(frozen=True)
class Check:
    """One expectation on one table.

    Either `query` selects the rows that fail, from `batch`, with the fields of a Failure as its columns;
    or `builtin` names one of Great Expectations' column expectations, and `arguments` are passed to it.
    """

    name: str
    severity: Severity
    meaning: str
    table: str = "rate"
    query: str | None = None
    builtin: str | None = None
    arguments: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Failure:
    message: str
    document_id: int | None = None
    sheet_id: int | None = None
    source_page: int | None = None
    source_line: int | None = None
    box: str | None = None
    rate_id: str | None = None
    cause: str | None = None  # failures of one check and document that share it are one finding
    finding_id: str | None = None  # set where the failure is a finding that the parsers or the history raised


@dataclass(frozen=True)
class Result:
    suite: str
    check: Check
    count: int
    failures: list[Failure]
    error: str | None = None  # the expectation itself crashed

    @property
    def success(self) -> bool:
        return not self.count and self.error is None

    @property
    def is_critical(self) -> bool:
        return self.error is not None or not self.success and self.check.severity == "critical"


@dataclass(frozen=True)
class Verdict:
    results: list[Result]

    @property
    def critical(self) -> list[Result]:
        """The failures that forbid publishing."""
        return [result for result in self.results if result.is_critical]
