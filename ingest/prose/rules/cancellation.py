"""What is owed for cancelling an order before it is installed."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ingest.model import FigureTable
from ingest.model.rules import Cancellation, Milestone, Proviso, Scope, Unread
from ingest.prose.rules.figures import share_of
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording, split_at

_CANCELLING = re.compile(
    r"cancell?ation (?:charge|fee|of)|order cancell?ation|(?:cancel|withdraw)\w* (?:\w+ ){0,2}(?:order|application)"
    r"|order (?:that )?(?:is|be|being) (?:cancel|withdrawn)"
)
_ABOUT_TERM = re.compile(r"remain|unexpired")
_AT_COST = Wording("costs|cost|expenses ... incurred", "actual|incurred costs|expenses")
_STAGE = re.compile(
    r"\b(?:after|once|following|upon|on(?= the))(?: the)? (?!that|this)(.{3,70}?)"
    r"(?= but | and before|[,.;]| will | shall | pays| owes| you | a | is (?:charged|billed|\d)|$)"
)
_STAGE_BEFORE = re.compile(r"\b(?:until|before|prior to) (?:the )?(.{3,70}?)(?=[,.;]|$)")
_ONLY_SOME = re.compile(r"(?:charges?|fees?) for (?!the|an?|each|cancel)[\w -]+ (?:circuits|services|orders|lines)")
_BREAK = re.compile(r"[;,] (?:and |or )?| and | or ")
_IN_FULL = re.compile(
    r"(?<=owe )all of (?:it|them)|(?<=owes )all of (?:it|them)"
    r"|\bthe (?:full|whole|entire)(?= (?:non|install|one-time|amount))"
)
_LABEL = re.compile(
    r"(?:order )?cancell?ation(?: charge| fee| of (?:an )?order)?,? after (?:the )?([^,]+)(?:, per order)?", re.I
)
_DEFINED = re.compile(r"^(.{3,60}?) \(([A-Z]{2,5})\)")


def read_cancellation(passages: list[Passage]) -> Iterator[Found]:
    yield from _read_labels(passages)
    for index, passage in enumerate(passages):
        might_be = passage.tables or "cancel" in passage.lower or "withdraw" in passage.lower
        if not might_be or not _CANCELLING.search(passage.context) or _ABOUT_TERM.search(passage.lower):
            continue
        tables = [table for table in passage.tables if table.role == "percentage"]
        for table in tables:
            yield from _read_table(table, passage, _long_names(passages[max(0, index - 12) : index]))
        if not tables:
            yield from _read_sentences(passage)


def _read_labels(passages: list[Passage]) -> Iterator[Found]:
    """A row among the order charges may be the whole rule. Where nothing there is rented, it is for any service."""
    by_index = {passage.index: passage for passage in passages if passage.footnote is None}
    for rate in passages[0].document.rates if passages else ():
        named = _LABEL.fullmatch(rate.element) if rate.origin == "table" and rate.status == "ok" else None
        if named and rate.amount is not None and rate.paragraph in by_index:
            passage = by_index[rate.paragraph]
            is_own = any(each.kind == "recurring" for each in passage.offerings.rates_of(rate.service))
            terms = Cancellation(milestones=(Milestone(name=named[1], amount=rate.amount),))
            yield Found(
                passage, terms, f"{rate.element} {rate.printed}", rate.place, passage.service if is_own else None
            )


def _long_names(before: list[Passage]) -> dict[str, str]:
    """ "Plant Test Date (PTD): ..." in the paragraphs that lead up to a table."""
    defined = (_DEFINED.match(text) for passage in before for text, _ in passage.blocks)
    return {found[2]: found[0] for found in defined if found}


def _read_table(table: FigureTable, passage: Passage, long_names: dict[str, str]) -> Iterator[Found]:
    unread = Unread(about="cancellation", scope=passage.scope())
    if len(table.headings) == 2:
        stages = [Milestone(name=row.cells[0], share=share_of(row.cells[1])) for row in table.rows]
        is_read = all(stage.share is not None for stage in stages)
        yield passage.table_rule(
            Cancellation(milestones=tuple(stages), scope=passage.scope()) if is_read else unread, table
        )
        return
    names = [long_names.get(name, name) for name in _column_stages(table.headings[1:])]
    for index, row in enumerate(table.rows):
        label, shares = row.cells[0], [share_of(cell) for cell in row.cells[1:]]
        service = passage.offerings.service_named(label) or passage.offerings.service_headed(label)
        if len(table.rows) > 1:
            service = service or label
        known = [share for share in shares if share is not None]
        stages = [Milestone(name=name, share=share) for name, share in zip(names, shares, strict=True) if name]
        is_read = bool(stages) and len(known) == len(shares) and known == sorted(known)
        terms = Cancellation(milestones=tuple(stages), row=label) if is_read else unread
        yield passage.table_rule(terms, table, row=index, service=service)


def _column_stages(headings: list[str]) -> list[str]:
    """A column may be headed with two stages, the one it comes after and the one it comes before."""
    words = [re.sub(r"(?i)\b(?:after|before)\b:?", " ", heading).split() for heading in headings]
    if any(not word.isupper() for each in words for word in each) or max(map(len, words)) > 2:
        return [re.sub(r"(?i)^after:? ", "", heading) if re.search("[A-Za-z]", heading) else "" for heading in headings]
    return [own[0] if own else "".join(previous[1:]) for previous, own in pairwise([[], *words])]


def _read_sentences(passage: Passage) -> Iterator[Found]:
    stages: list[Milestone] = []
    said: list[Sentence] = []
    last_named = None
    for sentence in (Sentence(_IN_FULL.sub("100%", each.text), each.place) for each in passage.sentences):
        if _ONLY_SOME.search(sentence.lower) and sentence.all("share", "money"):
            yield passage.rule(Proviso(about="cancellation", scope=passage.scope()), sentence)
            return
        if not sentence.all("share", "money"):
            last_named = _STAGE_BEFORE.search(sentence.text) or last_named
            if sentence.mentions(r"cancel") and sentence.mentions(r"\bpay|liable") and _AT_COST.is_in(sentence):
                yield passage.rule(Proviso(about="cancellation", scope=passage.scope()), sentence)
            continue
        for clause in split_at(sentence, _BREAK, "share", "money"):
            figure = clause.all("share", "money")[0]
            named = _STAGE.search(clause.text[0].lower() + clause.text[1:])
            named = named or (last_named if clause.mentions(r"after (?:that|this)|thereafter") else None)
            is_of_nonrecurring = re.search(r"non-?recurring|installation|one-time|\bnrc", passage.lower)
            if not named or clause.unused("time", "months") or figure.measure == "share" and not is_of_nonrecurring:
                yield passage.unread("cancellation", sentence)
                return
            stages.append(
                Milestone(name=named[1], **{"share" if figure.measure == "share" else "amount": figure.decimal})
            )
            said.append(sentence)
    if stages:
        is_under_orders = re.search(r"\border", (passage.paragraph.heading or "").lower()) and passage.footnote is None
        scope = (
            Scope()
            if is_under_orders and passage.scope().sections == (passage.paragraph.citation,)
            else passage.scope()
        )
        yield passage.rule(Cancellation(milestones=tuple(stages), scope=scope), *said)
