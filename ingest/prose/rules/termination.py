"""What a paragraph says is owed for leaving before the end of a term."""

import re
from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from ingest.model import FigureTable
from ingest.model.rules import Proviso, Termination, Unread
from ingest.prose.rules.conditions import CIRCUMSTANCE
from ingest.prose.rules.exemptions import charge_and_excuse, is_excuse, read_exception, read_excuse
from ingest.prose.rules.figures import band_of, share_of
from ingest.prose.rules.liability import (
    CHARGE_NAME,
    NOT_LIABILITY,
    OF_A_TERM,
    REMAINING,
    difference_owed,
    fixed_sum_owed,
    is_all_of_remaining,
    is_share_of_remaining,
    other_terms_charge,
    remaining_owed,
    repays_waived,
    take_caps,
    take_conditions,
    take_dates,
)
from ingest.prose.rules.offerings import capitalized_names, listed_names
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, split_at

_SCREEN = (
    "terminat", "disconnect", "cancel", "early", "remain", "discontinu", "unexpired", "leav", "expir", "%", "percent",
    "per cent", "half", "quarter", "third", "fifth", "difference", "month-to-month",
)  # fmt: skip
_LEAVING = re.compile(
    r"terminat(?:e|es|ed|ing)\b|termination (?:charge|fee|liab|penalt|of)|liability charge|disconnect|discontinu|cancel"
    r"|\bcease|\bearly\b|mid-term|\bleav(?:e|es|ing)\b"
    r"|\b(?:end|break|quit)(?:s|ing)? (?:\w+ )?(?:service|term|contract|agreement|plan)"
    r"|\b(?:before|prior to|short of|ahead of) (?:\w+ ){0,4}(?:term|contract|agreement|commitment|schedule|period)\b"
)
_HEADING = re.compile(
    r"early (?:termination|disconnection|cancellation)|termination (?:liab|charge|fee)|(?:leaving|ending)\b.*early",
    re.I,
)
_OF_NOTE = (
    r"month|year|remain|unexpired|balance|\bleft\b|%|per ?cent|\$|half|quarter|third|fifth|tenth|difference|savings"
    r"|retroactiv|re-?rat|waived|discount|only|(?:19|20)\d\d"
)
_BEYOND_READING = (
    r"present (?:value|worth)|greater of|whichever is (?:greater|higher|more)|shortfall|factor(?! of 0?\.\d)|declin"
    r"|reduced|\bannual|average|\bin excess\b"
)
_OTHER_CHARGES = rf"nonrecurring|non-recurring|\border\b|interest|\blate\b|deposit|{CIRCUMSTANCE}"
_RATE_OF = re.compile(
    r"equal to the (.{3,80}?) rate\b|\b(?:rates?|charges) for (?:the )?(.{3,120}?)(?: which| that|[.,]|$)"
)
_ONLY_FOR = re.compile(r"only (?:to|on|for) (.{3,80}?)(?:[.;]|$)|(?:charges?|rates?) (?:for|of|on) (.{3,60}?) only")
_CHARGE_FOR = re.compile(
    r"\btermination (?:liability )?(?:charge|fee|liability)s? (?:for|on) (?:the |each )?([A-Z].{2,120}?)"
    r" (?:will be|shall be|is|are|becomes?) (?:due|owed|payable|billed|assessed)"
)
_CLAUSE_BREAK = re.compile(r",? (?:plus|and|or|but|then) |[;,] ")


def read_termination(passages: list[Passage]) -> Iterator[Found]:
    earlier: list[Termination] = []
    read: list[Found] = []
    for passage in passages:
        if (passage.tables or any(word in passage.lower for word in _SCREEN)) and _LEAVING.search(passage.context):
            found = list(_Paragraph(passage, earlier).read())
            earlier += [each.terms for each in found if isinstance(each.terms, Termination)]
            read += found or passage.unread_under(_HEADING, "termination")
    # Beside the service's usual charge, that of a special offer is only for those who took the offer.
    usual = {each.service for each in read if isinstance(each.terms, Termination) and not _is_offer(each)}
    for each in read:
        is_special = isinstance(each.terms, Termination) and each.service in usual and _is_offer(each)
        yield each._replace(terms=Proviso(about="termination", scope=each.terms.scope)) if is_special else each


def _is_offer(found: Found) -> bool:
    heading = (found.passage.paragraph.heading or "").lower()
    return bool(
        re.search(r"\bthis (?:offer|promotion)\b", found.passage.lower) or re.search(r"promotion|\boffer$", heading)
    )


class _Paragraph:
    def __init__(self, passage: Passage, earlier: list[Termination]) -> None:
        self.passage, self.earlier = passage, earlier
        self.parts: list[tuple[Termination, Sentence]] = []
        self.shared: dict[str, Any] = {}  # conditions that an opening sentence or a footnote sets for the rest

    def read(self) -> Iterator[Found]:
        passage, unread = self.passage, []
        for note in passage.notes:
            self.shared |= take_dates(note)
        rows = {" ".join(filter(None, row.cells)) for table in passage.tables for row in table.rows}
        for sentence in (
            part for each in passage.fresh_sentences() if each.text not in rows for part in charge_and_excuse(each)
        ):
            if is_excuse(sentence, follows_charge=bool(self.parts)):
                yield read_excuse(sentence, passage)
            elif not self._read_sentence(sentence):
                unread.append(sentence)
        tabled = [found for table in passage.tables for found in self._read_table(table)]
        yield from tabled
        yield from self._rules()
        for sentence in unread:
            if not tabled or sentence.unused("share", "money"):
                yield passage.unread("termination", sentence)

    def _rules(self) -> Iterator[Found]:
        passage = self.passage
        is_usual = [not sentence.mentions(CIRCUMSTANCE) for _, sentence in self.parts]
        for (part, sentence), usual in zip(self.parts, is_usual, strict=True):
            if not usual and any(is_usual):
                yield passage.rule(Proviso(about="termination", scope=passage.scope()), sentence)
                continue
            yield passage.rule(part, sentence)
            yield from read_exception(sentence, passage)

    def _read_sentence(self, sentence: Sentence) -> bool:
        """False where it seems to say what is owed and cannot be read."""
        if not sentence.mentions(_OF_NOTE) or sentence.mentions(NOT_LIABILITY) and not sentence.all("share"):
            return True
        clauses = split_at(sentence, _CLAUSE_BREAK, "share")
        parts = [part for clause in clauses for part in self._parts(clause, sentence)]
        if not parts:
            return self._read_aside(sentence)
        if sentence.mentions(_BEYOND_READING) or any(
            each.unused("share", "months", "money", "date") for each in clauses
        ):
            return False
        is_formula = sentence.mentions(r"\) ?[x×*] ?\(|=")
        for part in parts:
            if any(_says_again(part, known, is_formula) for known, _ in self.parts):
                continue
            before = self.parts[-1][0] if self.parts else None
            if before and before.basis == part.basis and _is_unconditional(part, before):
                part = _thereafter(part, before)
            self.parts.append((part, sentence))
        return True

    def _parts(self, clause: Sentence, sentence: Sentence) -> Iterator[Termination]:
        is_waived_owed = repays_waived(clause)
        owed = self._owed(clause, sentence)
        if owed is None and not is_waived_owed:
            return
        conditions = self.shared | take_conditions(clause)
        if owed is not None:
            if owed.basis == "remaining" and sentence.mentions(r"month.to.month") and owed.through_month:
                conditions |= {"term_min": 0, "term_max": 0}
            undiscounted = sentence.mentions(r"undiscounted|before (?:any )?discount|non-discounted")
            scope = self.passage.scope(self._elements(sentence) or self._charged_elements())
            yield replace(owed, scope=scope, undiscounted=undiscounted, **conditions)
        if is_waived_owed:
            if owed is None and (term := conditions.pop("term_max", None)):
                conditions.setdefault("served_below", term)
            yield Termination(basis="waived", scope=self.passage.scope(), **conditions)

    def _owed(self, clause: Sentence, sentence: Sentence) -> Termination | None:
        if difference := difference_owed(clause):
            return difference
        is_share = clause.unused("share") and (is_share_of_remaining(sentence) or self._is_further_case(sentence))
        if is_share or REMAINING.is_in(sentence) and is_all_of_remaining(clause, self.passage):
            return remaining_owed(clause)
        return fixed_sum_owed(clause, sentence) or other_terms_charge(clause, self.earlier)

    def _is_further_case(self, sentence: Sentence) -> bool:
        """A later sentence may give only the share for another case: "One who leaves later owes 40%"."""
        if not self.parts or sentence.mentions(NOT_LIABILITY):
            return False
        before = self.parts[-1][0]
        is_one_case = before.basis == "remaining" and bool(
            before.served_below or before.term_max or before.through_month
        )
        return is_one_case and sentence.mentions(r"later|after|thereafter|\bterms?\b|year|months \d")

    def _read_aside(self, sentence: Sentence) -> bool:
        """A sentence with no formula may cap the one before it, or set conditions for those after it."""
        if self.parts and (caps := take_caps(sentence)):
            self.parts = [(replace(part, **caps), said) for part, said in self.parts]
        elif self.parts and (only := _ONLY_FOR.search(sentence.text)) and not sentence.all("months", "date"):
            scope = self.passage.scope(listed_names(only[1] or only[2], self.passage.service))
            self.parts = [(replace(part, scope=scope), said) for part, said in self.parts]
        elif not self.parts and (
            sentence.mentions(_LEAVING.pattern) or sentence.text == self.passage.paragraph.heading
        ):
            self.shared |= take_conditions(sentence)
        elif dates := take_dates(sentence):
            self.shared |= dates
            self.parts = [(replace(part, **dates), said) for part, said in self.parts]
        if sentence.mentions(_OTHER_CHARGES):
            return True
        has_figure = bool(sentence.unused("share", "money") or self.parts and sentence.unused("months", "date"))
        says_owed = sentence.mentions(_LEAVING.pattern) and sentence.mentions(r"\b(?:pays?|owes?|liable|due)\b")
        names_charge = sentence.mentions(CHARGE_NAME) or says_owed and bool(OF_A_TERM.search(sentence.lower))
        states_formula = (
            names_charge and REMAINING.is_in(sentence) and sentence.mentions(r"equal|calculat|comput|determin")
        )
        return not (has_figure and (names_charge or self.parts) or states_formula)

    def _elements(self, sentence: Sentence) -> tuple[str, ...]:
        if only := _ONLY_FOR.search(sentence.text):
            return listed_names(only[1] or only[2], self.passage.service)
        named = _RATE_OF.search(sentence.text)
        if not named or sentence.mentions(r"\ball (?:\w+ )?recurring|\binclud"):
            return ()
        return capitalized_names(named[1] or named[2], self.passage.service)

    def _charged_elements(self) -> tuple[str, ...]:
        """One sentence may say which elements the charge is for, and the next how much it is."""
        named = [found[1] for each in self.passage.sentences if (found := _CHARGE_FOR.search(each.text))]
        return listed_names(re.sub(r" ?\(.*?\)", "", named[0]), self.passage.service) if len(named) == 1 else ()

    def _read_table(self, table: FigureTable) -> Iterator[Found]:
        """Shares of the remaining charges, by the month or year of leaving or by the term."""
        passage, stub = self.passage, table.headings[0].lower()
        about = " ".join(table.headings).lower()
        if (
            table.role != "percentage"
            or "discount" in about
            or not re.search(r"remain|unexpired|left", passage.context)
        ):
            return
        for index, row in enumerate(table.rows):
            band, share = band_of(row.cells[0]), share_of(row.cells[-1])
            if band is None or share is None or len(row.cells) != 2 or re.search("remain|left", stub):
                yield passage.table_rule(Unread(about="termination", scope=passage.scope()), table)
                return
            is_years = "year" in row.cells[0].lower() or "year" in stub and "month" not in row.cells[0].lower()
            low, high = (None if end is None else int(end) * (12 if is_years else 1) for end in (band.low, band.high))
            if re.search(r"term\b(?! year)|contract (?:length|period)|commitment", stub):
                when: dict[str, Any] = {"term_min": low, "term_max": high}
            else:
                first = (low or 0) if band.above else max((low or 0) - (12 if is_years else 1), 0)
                when = {"served_from": first, "served_below": high}
            terms = Termination(basis="remaining", share=share, scope=passage.scope(), **(self.shared | when))
            yield passage.table_rule(terms, table, row=index)


def _is_unconditional(part: Termination, before: Termination) -> bool:
    return not part.from_month and not part.through_month and part.served_from == 0 and part.term_max == before.term_max


def _thereafter(part: Termination, before: Termination) -> Termination:
    """A clause with no condition of its own starts where the one before it ends."""
    if before.through_month:
        return replace(part, from_month=before.through_month)
    return replace(part, served_from=before.served_below or 0) if part.served_below is None else part


def _says_again(part: Termination, known: Termination, is_formula: bool) -> bool:
    if part.basis != known.basis:
        return False
    if is_formula:
        return part.share == known.share
    return part.basis == "shorter_term" and part.at_term is None or part == known
