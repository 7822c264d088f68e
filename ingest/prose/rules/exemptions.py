"""Sentences that excuse an element, a term or a circumstance from the termination charge."""

import re
from collections.abc import Iterator

from ingest.model.rules import Proviso, TerminationExemption
from ingest.prose.rules.conditions import CIRCUMSTANCE
from ingest.prose.rules.liability import (
    CHARGE_NAME,
    REMAINING,
    WAIVED,
    take_conditions,
)
from ingest.prose.rules.offerings import listed_names
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording

_NOT_OWED = Wording(
    "not be? apply|applicable|applied|assessed|charged|due|billed|incur|owe|incurred",
    "no early? termination",
    "not subject|liable",
    "exempt|waived|waive",
    "without ... termination",
    "nothing is owed|due|charged",
)
_LEFT_OUT = Wording(
    "it|this|charge|liability does|will|shall not apply",
    "is|are excluded|exempt|excepted",
    "is|are left out",
    "is|are not counted|included",
)
_EXEMPT = (
    re.compile(r"(?:\b(?:for|to|on) (?:the )?(?:termination|disconnection|removal) of|\b(?:for|to|on)) (.+)"),
    re.compile(r"^(.+?) (?:is|are|carry|carries|may be|can be) "),
)
_END_OF_LIST = re.compile(r" (?:prior|before|disconnected|terminated|removed|that|which|during|at any|under)\b.*")
_EXCEPT = re.compile(
    r"\b(?:except(?: for)?|excluding|other than|but not(?: for| on)?) (?!as |where|when|if |that |in |waived|tax)"
    r"(?:those for )?([^.;()]{3,60}?)(?=[.;(),]| for | is | are |$)"
)
_VERB = re.compile(r"\b(?:appl\w+|assessed|charged?|due|owed|billed|waived)\b")
_FREE = Wording("without|no any? charge|penalty|liability|cost|fee", "free of charge")


def is_excuse(sentence: Sentence, follows_charge: bool = False) -> bool:
    if not sentence.mentions(r"\bnot?\b|exempt|waive|without|nothing|exclu|excep|left out|free"):
        return False
    if sentence.all("share") and REMAINING.is_in(sentence) or WAIVED.is_in(sentence):
        return False
    if sentence.mentions(rf"{CHARGE_NAME}|additional charges|nothing is") and _NOT_OWED.is_in(sentence):
        return True
    is_free_to_leave = sentence.mentions(
        r"may (?:cancel|terminate|disconnect|leave)(?! (?:\w+ ){1,2}order)"
    ) and _FREE.is_in(sentence)
    return is_free_to_leave or follows_charge and _LEFT_OUT.is_in(sentence) and not sentence.all("share")


def charge_and_excuse(sentence: Sentence) -> list[Sentence]:
    """A charge and the exemption from it may share a sentence."""
    joint = re.search(r"; (?:however, |but )?|, (?:but|however,) ", sentence.text)
    if joint and is_excuse(tail := sentence.part(joint.end())):
        return [sentence.part(0, joint.start()), tail]
    return [sentence]


def read_excuse(sentence: Sentence, passage: Passage) -> Found:
    """An exemption, where an order can show that it holds; otherwise a proviso."""
    if not sentence.mentions(CIRCUMSTANCE):
        conditions = take_conditions(sentence)
        is_plain = not sentence.mentions(r"\b(?:provided|unless|and|extension)\b") and not sentence.unused(
            "months", "time", "date"
        )
        if conditions and is_plain and not any(name.startswith("signed") for name in conditions):
            return passage.rule(TerminationExemption(scope=passage.scope(), **conditions), sentence)
        if not conditions and (elements := _exempt_elements(sentence, passage)):
            return passage.rule(TerminationExemption(scope=passage.scope(elements)), sentence)
    return passage.rule(Proviso(about="termination", scope=passage.scope()), sentence)


def _exempt_elements(sentence: Sentence, passage: Passage) -> tuple[str, ...]:
    if sentence.mentions(r"\b(?:if|when|provided|unless|where)\b"):
        return ()
    *before, after_verb = _VERB.split(sentence.text)
    for named in (_EXEMPT[0].search(after_verb) if before else None, _EXEMPT[1].search(sentence.text)):
        if named and (elements := listed_names(_END_OF_LIST.sub("", named[1]), passage.service)):
            return elements
    return ()


def read_exception(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    """The elements that the formula itself leaves out: "all monthly charges except those for mileage"."""
    if (excepted := _EXCEPT.search(sentence.text)) and (elements := listed_names(excepted[1], passage.service)):
        yield passage.rule(TerminationExemption(scope=passage.scope(elements)), sentence)
