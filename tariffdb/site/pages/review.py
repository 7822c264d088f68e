"""The review queue: each finding beside its evidence, with the correction ready to copy."""

import sqlite3
from dataclasses import dataclass
from typing import Any

from tariffdb.site import wording
from tariffdb.site.evidence import Evidence, finding_evidence
from tariffdb.site.rates import Rate, load_rates
from tariffdb.site.visit import Page, Visit
from tariffdb.store.corrections.templates import correction_for_finding

_A_PAGE = 15
_PLACES = (
    "SELECT review_queue.*, document.sha256 FROM review_queue JOIN document ON document.id = document_id"
    " WHERE finding_id = :id ORDER BY review_queue.id LIMIT :size OFFSET :offset"
)


@dataclass(frozen=True)
class Item:
    finding: sqlite3.Row
    places: int  # how many share its cause
    rate: Rate | None
    evidence: Evidence
    correction: str


def show(visit: Visit) -> Page:
    if finding_id := visit.text("finding"):
        return _places_of(visit, finding_id)
    tariff = visit.chosen_tariff()
    scope = f"correction_id IS NULL{' AND tariff_id = :tariff' if tariff else ''}"
    chosen = f"{scope} AND :check IN ('', check_name) AND :severity IN ('', severity)"
    given: dict[str, Any] = {name: visit.text(name) for name in ("check", "severity")}
    given["tariff"] = tariff and tariff["id"]
    count = visit.column(f"SELECT count(DISTINCT finding_id) FROM finding WHERE {chosen}", **given)[0]
    paging = visit.paging(count, _A_PAGE)
    findings = visit.rows(
        f"SELECT finding_id, count(*) AS places FROM finding WHERE {chosen} GROUP BY finding_id"
        f" ORDER BY max(severity) DESC, min(id) LIMIT {paging.size} OFFSET {paging.offset}",
        **given,
    )
    counts = visit.rows(f"SELECT check_name, count(DISTINCT finding_id) FROM finding WHERE {scope} GROUP BY 1", **given)
    checks = {name: f"{wording.check(name)} ({findings:,})" for name, findings in counts}
    items = [
        _item(visit, first, each["places"])
        for each in findings
        for first in visit.rows(_PLACES, id=each["finding_id"], size=1, offset=0)
    ]
    return Page("review", {"items": items, "count": count, "checks": checks, "paging": paging, "single": False})


def _places_of(visit: Visit, finding_id: str) -> Page:
    count = visit.column("SELECT count(*) FROM review_queue WHERE finding_id = :id", id=finding_id)[0]
    paging = visit.paging(count, _A_PAGE)
    items = [_item(visit, row, 1) for row in visit.rows(_PLACES, id=finding_id, size=paging.size, offset=paging.offset)]
    return Page("review", {"items": items, "count": count, "checks": [], "paging": paging, "single": True})


def _item(visit: Visit, finding: sqlite3.Row, places: int) -> Item:
    rate = next(iter(load_rates(visit, [finding["rate_id"]])), None) if finding["rate_id"] else None
    correction = correction_for_finding(visit.connection, finding["id"])
    return Item(finding, places, rate, finding_evidence(visit, finding, rate), correction)
