"""Which tariff a filing belongs to, when nobody has said."""

import os
import re
from collections import defaultdict

from tariffdb.refresh.ledger import Filing, Ledger
from tariffdb.refresh.sources import to_slug
from tariffdb.store.keys import gist

_LEGAL_FORM = re.compile(r"\b(?:the|inc(?:orporated)?|llc|l\.l\.c|co(?:mpany)?|corp(?:oration)?|ltd|limited)\b", re.I)
_NUMBER_WORDS = re.compile(r"\b(?:tariff|no|number)\b", re.IGNORECASE)


def _carrier(filing: Filing) -> str:
    return gist(_LEGAL_FORM.sub("", (filing.carrier or "").replace("&", "and")))


def _number(filing: Filing) -> str:
    return gist(_NUMBER_WORDS.sub("", filing.tariff_number or ""))


def _names(filing: Filing) -> tuple[str, str, str]:
    return _carrier(filing), gist(filing.jurisdiction or ""), _number(filing)


def _conflict(one: Filing, other: Filing) -> bool:
    return any(a and b and a != b for a, b in zip(_names(one), _names(other), strict=True))


def is_another_tariff(new: Filing, earlier: Filing) -> bool:
    """Whether a file has been overwritten by a different tariff. One name is not enough: carriers are renamed."""
    return sum(bool(a and b and a != b) for a, b in zip(_names(new), _names(earlier), strict=True)) > 1


class Placement:
    def __init__(self, ledger: Ledger) -> None:
        self.slugs = {slug.casefold() for slug, filings in ledger.by_tariff.items() if filings}
        self.by_carrier: dict[str, list[Filing]] = defaultdict(list)
        for filing in ledger.held:
            self.note(filing)

    def note(self, filing: Filing) -> None:
        self.slugs.add(filing.tariff.casefold())
        if carrier := _carrier(filing):
            self.by_carrier[carrier].append(filing)

    def place(self, filing: Filing) -> tuple[str, str | None]:
        """The slug of its tariff, and what to tell the user about the choice."""
        kin = [each for each in self.by_carrier[_carrier(filing)] if not _conflict(filing, each)]
        agreeing = {each.tariff for each in kin if _number(filing) and _names(each) == _names(filing)}
        if len(agreeing) == 1:
            slug = agreeing.pop()
            names = ", ".join(filter(None, [filing.carrier, filing.jurisdiction, filing.tariff_number]))
            return slug, f"Joined the tariff {slug}, as both are {names}."
        stem = slug = to_slug(os.path.splitext(filing.source_file)[0])
        number = 1
        while slug.casefold() in self.slugs:
            number += 1
            slug = f"{stem}-{number}"
        doubtful = sorted(agreeing or {each.tariff for each in kin}) or [stem] * (slug != stem)
        if not doubtful:
            return slug, None
        return slug, (
            f"Kept apart from {', '.join(doubtful[:5])}, since carrier, jurisdiction and tariff number do not plainly "
            f"name one tariff. If it belongs there, ingest it again with --tariff {doubtful[0]}."
        )
