"""What is owed for leaving before the end of a term, and which elements are exempt."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from ingest.model import FigureTable
from ingest.model.rules import Proviso, Termination, TerminationExemption, Unread
from ingest.prose.rules.conditions import CIRCUMSTANCE, take_signing_dates, take_term
from ingest.prose.rules.figures import band_of, share_of
from ingest.prose.rules.offerings import capitalized_names, listed_names
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording, split_at

_SCREEN = (
    "terminat", "disconnect", "cancel", "early", "remain", "discontinu", "unexpired", "leav", "expir", "%", "percent",
    "per cent", "half", "quarter", "third", "fifth", "difference", "month-to-month",
)  # fmt: skip
_LEAVING = re.compile(
    r"terminat(?:e|es|ed|ing)\b|termination (?:charge|fee|liab|penalt|of)|liability charge|disconnect|discontinu|cancel"
    r"|\bcease|\bearly\b|\bleav(?:e|es|ing)\b|\b(?:end|break|quit)(?:s|ing)? (?:\w+ )?(?:service|term|contract|agreement|plan)"
    r"|\b(?:before|prior to|short of|ahead of) (?:\w+ ){0,4}(?:term|contract|agreement|commitment|schedule|period)\b|mid-term"
    r"|early termination|^termination$"
)
_HEADING = re.compile(
    r"early (?:termination|disconnection|cancellation)|termination (?:liab|charge|fee)|(?:leaving|ending)\b.*early",
    re.I,
)
_OF_A_TERM = re.compile(r"\bterm\b|contract|agreement|commitment|\bearly\b|termination (?:charge|fee|liab)|period")
_CHARGE_NAME = r"(?:terminat\w+|disconnection|cancell?ation|liability) (?:liability )?(?:charge|fee|liabilit|penalt)"
_OF_NOTE = (
    r"month|year|remain|unexpired|balance|\bleft\b|%|per ?cent|\$|half|quarter|third|fifth|tenth|difference|savings|retroactiv|re-?rat|waived"
    r"|discount|only|appl|exclu|left out|counted|(?:19|20)\d\d"
)
_RATE = r"month|recurring|\bmrcs?\b|\brates?\b|revenue|charges|payments|fees|price|billing|\bpaid\b|to pay"
_MONTHLY_RATE = (
    r"monthly|(?<!non)(?<!non-)recurring|\bmrcs?\b|remaining (?:charges|payments)|\brates?\b.*\b(?:times|multiplied)"
    r"|(?:charges|rates?) for the (?:rem|unex|bal|rest)|(?:times|multipl).*\brates?\b"
)
_NOT_LIABILITY = (
    r"principal|deferr|\bcosts\b.*incur|\bcost of|deposit|equal to or|or equal to|equals/exceeds|greater than the"
)
_BEYOND_READING = (
    r"present (?:value|worth)|greater of|whichever is (?:greater|higher|more)|shortfall|factor(?! of 0?\.\d)|declin|reduced"
    r"|\bannual|average|\bin excess\b"
)
_OTHER_TERM = (
    r"shorter|month.to.month|would(?: have|'ve).*(?:term|contract|plan)|(?:completed|expired|actual\w*|longest).*"
    r"\b(?:term|plan)\b|\b(?:term|plan|period)\b.*(?:completed|actually|served|fulfilled)"
)
_VAGUE = (
    r"percentage|portion of the (?:monthly|recurring|charges)|a (?:portion|part|share) of|\bshare\b|prorated|pro.rata"
)

_LEFT = "remaining|left|remain|remains|unexpired|unpaid|outstanding|unfulfilled|unused"
_REMAINING = Wording(
    "months|month|charges|mrcs|payments|amounts|fees|rates .. remaining|left|remain|remains",
    "remaining|unexpired|unfulfilled|unused .. months|month|monthly|term|recurring|revenue|revenues|mrc|mrcs|contract"
    "|portion|period|life|charges|payments",
    "unpaid|outstanding monthly|recurring|months|mrcs",
    f"{_LEFT} <months>",
    "remainder|balance|rest of ... term|contract|agreement|period|commitment|plan|<months>",
    "through|until|till the? end|expiration|expiry ... term|contract|agreement|period|commitment",
    "months|month still|yet? to reach|go|run|come|be",
    "not yet|been? fallen|served|due|billed|paid|elapsed|used|run",
    "would otherwise? have paid|owed|been ... term|contract|agreement|plan",
    "future|unserved|unbilled .. months|month|charges|payments|mrcs",
    "remainder|rest of its|the|your monthly|recurring",
    "months|month short of",
    "left|still|yet to pay",
    "less|minus ... number of months",
)
_BY_THE_MONTH = Wording("each|every|number .. month|months", "still|yet to be|come")
_PAST = (
    r"served|complete|in service|\bused\b|received|already|elapsed|so far|\bhad\b|billed to date|was in place|discount"
)
_IN_FULL = Wording(
    "times|multiplied|multiplying|x|×|all|full|entire|total|sum",
    "pay|pays|owe|owes|liable|responsible|billed|charged|due|payable|equal|equals|is",
)
_DIFFERENCE = Wording(
    "difference between|in",
    "retroactively|retroactive",
    "rate|rates less|minus the .. rate|rates",
    "rerated|repriced|recalculated|recomputed|rebilled",
    "re rated|priced|billed",
    "bill|bills|billed|charge|charged back",
)
_DISCOUNTS_BACK = Wording("repay|repays|refund|refunds|repayment|forfeits|forfeit|back ... discount|discounts|savings")
_WAIVED = Wording(
    "nonrecurring|recurring|installation|time|nrcs|setup ... waived",
    "waived ... nonrecurring|recurring|installation|time|nrcs|setup",
    "disconnection|termination charge|fee equal to ... establishment|installation|nonrecurring",
)
_FIXED_MONTHS = Wording(
    "<months> of? the|its|your? monthly|recurring|service? charges|rates|billing|fees|mrc|mrcs|rate"
)
_TIMES_MONTHLY = Wording("<number> times the|its|your monthly")
_MOST_MONTHS = re.compile(r"(?!['’]s?| (?:of|monthly|recurring|charges|billing|rates?|fees|mrcs?)\b)", re.IGNORECASE)
_FLAT = Wording("fee|charge|penalty|liability of|is <money>", "<money> early? termination|cancellation|disconnection")
_CAP = Wording(
    "exceed|exceeding|maximum|capped|limited|most|lesser ... <months>|<money>",
    "no|not more than <months>|<money>",
    "up to <money>|<months>",
    "lesser|lower|smaller ... ... ... or ... <months>|<money>",
    "or <months>|<money> ... whichever is less|lower|smaller",
)
_THROUGH = Wording(
    f"{_LEFT}|remainder|balance|rest|month|months in|of|within the first|initial? <months>",
    f"{_LEFT}|remainder|balance|rest ... in|of|within the first|initial <months>",
    "to reach <months>",
    "<months> minimum",
)
_WINDOW = Wording(f"{_LEFT}|month|charges|rate|mrc in|of|for months <number> through|to|thru? <number>")
_FROM = Wording(f"{_LEFT}|month|months after|beyond|following the? first|initial? <months>")
_SERVED_BELOW = Wording(
    "within|during|in|before|inside the|its|your first|initial <months>",
    "within|before <months>",
    "prior to completing? the? first? <months>",
    "before completing <months>",
    "less|fewer than <months>",
)
_SERVED_FROM = Wording("after|beyond completing? the|its|your? first|initial? <months>")
_SERVED_IN = Wording("in|during|within the? <months>", "in|during months <number> through|to <number>")
_AT_TERM = Wording("<months> term|line|contract|plan? rate|rates|price", "paid|billed ... on|under|at a|the <months>")
_OTHER_TERMS_CHARGE = Wording("the <months> term|plan|contract? termination? liability|charge")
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
_RATE_OF = re.compile(
    r"equal to the (.{3,80}?) rate\b|\b(?:rates?|charges) for (?:the )?(.{3,120}?)(?: which| that|[.,]|$)"
)
_ONLY_FOR = re.compile(r"only (?:to|on|for) (.{3,80}?)(?:[.;]|$)|(?:charges?|rates?) (?:for|of|on) (.{3,60}?) only")
_EXCEPT = re.compile(
    r"\b(?:except(?: for)?|excluding|other than|but not(?: for| on)?) (?:those for )?([^.;()]{3,60}?)(?=[.;(),]| for | is | are |$)"
)
_CLAUSE_BREAK = re.compile(r",? (?:plus|and|or|but|then) |[;,] ")


def read_termination(passages: list[Passage]) -> Iterator[Found]:
    earlier: list[Termination] = []
    for passage in passages:
        if (passage.tables or any(word in passage.lower for word in _SCREEN)) and _LEAVING.search(passage.context):
            found = list(_Paragraph(passage, earlier).read())
            earlier += [each.terms for each in found if isinstance(each.terms, Termination)]
            yield from found or passage.unread_under(_HEADING, "termination")


class _Paragraph:
    def __init__(self, passage: Passage, earlier: list[Termination]) -> None:
        self.passage, self.earlier = passage, earlier
        self.parts: list[tuple[Termination, Sentence]] = []
        self.shared: dict[str, Any] = {}  # conditions that an opening sentence or a footnote sets for the rest

    def read(self) -> Iterator[Found]:
        passage, unread = self.passage, []
        for note in passage.notes:
            self.shared |= _dates(note)
        rows = {" ".join(filter(None, row.cells)) for table in passage.tables for row in table.rows}
        for sentence in (part for each in passage.fresh_sentences() if each.text not in rows for part in _halves(each)):
            if _is_excuse(sentence) or self.parts and _LEFT_OUT.is_in(sentence) and not sentence.all("share"):
                yield self._excuse(sentence)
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
            excepted = _EXCEPT.search(sentence.text)
            if excepted and not re.match(r"as |where|when|if |that |in |waived|tax", excepted[1]):
                if elements := listed_names(excepted[1], passage.service):
                    yield passage.rule(TerminationExemption(scope=passage.scope(elements)), sentence)

    def _read_sentence(self, sentence: Sentence) -> bool:
        """False where it seems to say what is owed and cannot be read."""
        if not sentence.mentions(_OF_NOTE) or sentence.mentions(_NOT_LIABILITY) and not sentence.all("share"):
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
        owed = self._owed(clause, sentence)
        is_waived_owed = _WAIVED.is_in(clause) and not clause.mentions(r"exclud|except|other than")
        if owed is None and not is_waived_owed:
            return
        conditions = self.shared | _conditions(clause)
        if owed is not None:
            if owed.basis == "remaining" and sentence.mentions(r"month.to.month") and owed.through_month:
                conditions |= {"term_min": 0, "term_max": 0}
            undiscounted = sentence.mentions(r"undiscounted|before (?:any )?discount|non-discounted")
            scope = self.passage.scope(self._elements(sentence))
            yield replace(owed, scope=scope, undiscounted=undiscounted, **conditions)
        if is_waived_owed:
            if owed is None and (term := conditions.pop("term_max", None)):
                conditions.setdefault("served_below", term)
            yield Termination(basis="waived", scope=self.passage.scope(), **conditions)

    def _owed(self, clause: Sentence, sentence: Sentence) -> Termination | None:
        shares = clause.all("share")
        if clause.mentions(_OTHER_TERM) and _DIFFERENCE.is_in(clause) and not shares:
            at_term = clause.take(_AT_TERM)
            monthly = 0 if clause.mentions(r"month.to.month") and not clause.mentions(r"shorter|longest") else None
            return Termination(basis="shorter_term", at_term=int(at_term.value) if at_term else monthly)
        if _DISCOUNTS_BACK.is_in(clause) and not shares:
            return Termination(basis="shorter_term", at_term=0)
        if shares and self._is_of_remaining(sentence) or _REMAINING.is_in(sentence) and self._is_in_full(clause):
            return _remaining(clause)
        if shares or clause.mentions(r"exceed|maximum|more than|capped"):
            return None
        if not sentence.mentions(rf"{_CHARGE_NAME}|\bearly\b|(?:before|prior to) the (?:end|expir|term)"):
            return None
        if months := clause.take(_FIXED_MONTHS) or clause.take(_TIMES_MONTHLY):
            return Termination(basis="months", months=int(months.value))
        if clause.mentions(r"\bearly\b|terminat|\bterm\b") and (amount := clause.take(_FLAT)):
            per_unit = clause.mentions(r"\b(?:per|each) (?!account|order|customer|contract|agreement)")
            is_monthly = clause.mentions(r"(?:per|each|every|a) (?:\w+ )?month")
            return None if is_monthly else Termination(basis="flat", amount=amount.decimal, per_unit=per_unit)
        return self._other_terms_charge(clause)

    def _is_of_remaining(self, sentence: Sentence) -> bool:
        """A later sentence may give only the share for another case: "One who leaves later owes 40%"."""
        if _REMAINING.is_in(sentence) and sentence.mentions(_RATE):
            return True
        if sentence.mentions(r"monthly|\bmrc") and _BY_THE_MONTH.is_in(sentence) and not sentence.mentions(_PAST):
            return True  # with no word of the months gone by, only those to come can be meant
        before = self.parts[-1][0] if self.parts else None
        is_one_case = (
            before is not None
            and before.basis == "remaining"
            and bool(before.served_below or before.term_max or before.through_month)
        )
        return (
            is_one_case
            and sentence.mentions(r"later|after|thereafter|\bterms?\b|year|months \d")
            and not sentence.mentions(_NOT_LIABILITY)
        )

    def _is_in_full(self, clause: Sentence) -> bool:
        """Whether all of the remaining charges are owed, since no share of them is named."""
        if clause.mentions(
            rf"{CIRCUMSTANCE}|{_VAGUE}|coterm|\bformer\b|\bnot?\b(?! yet| to exceed| more)"
        ) or clause.all("money"):
            return False
        if clause.mentions(r"minimum (?:service |billing )?period") and not clause.all("months"):
            return False  # which the minimum period says by itself
        if any(table.role == "percentage" for table in self.passage.tables):
            return False
        return (
            clause.mentions(_MONTHLY_RATE) and bool(_OF_A_TERM.search(self.passage.context)) and _IN_FULL.is_in(clause)
        )

    def _other_terms_charge(self, clause: Sentence) -> Termination | None:
        """ "...will be assessed the 12-month term's charge": that rule, at that term's rate."""
        hits = _OTHER_TERMS_CHARGE.find(clause)
        months = int(hits[0].quantities[0].value) if hits else None
        for other in reversed(self.earlier):
            if other.basis == "remaining" and other.term_min == other.term_max == months:
                clause.use(*hits[0].quantities)
                return Termination(basis="remaining", share=other.share, through_month=months, at_term=months)
        return None

    def _read_aside(self, sentence: Sentence) -> bool:
        """A sentence with no formula may cap the one before it, or set conditions for those after it."""
        if self.parts and (caps := _caps(sentence)):
            self.parts = [(replace(part, **caps), said) for part, said in self.parts]
        elif self.parts and (only := _ONLY_FOR.search(sentence.text)) and not sentence.all("months", "date"):
            scope = self.passage.scope(listed_names(only[1] or only[2], self.passage.service))
            self.parts = [(replace(part, scope=scope), said) for part, said in self.parts]
        elif not self.parts and (
            sentence.mentions(_LEAVING.pattern) or sentence.text == self.passage.paragraph.heading
        ):
            self.shared |= _conditions(sentence)
        elif dates := _dates(sentence):
            self.shared |= dates
            self.parts = [(replace(part, **dates), said) for part, said in self.parts]
        if sentence.mentions(rf"nonrecurring|non-recurring|\border\b|interest|\blate\b|deposit|{CIRCUMSTANCE}"):
            return True
        has_figure = bool(sentence.unused("share", "money") or self.parts and sentence.unused("months", "date"))
        says_owed = sentence.mentions(_LEAVING.pattern) and sentence.mentions(r"\b(?:pays?|owes?|liable|due)\b")
        names_charge = sentence.mentions(_CHARGE_NAME) or says_owed and bool(_OF_A_TERM.search(sentence.lower))
        states_formula = (
            names_charge and _REMAINING.is_in(sentence) and sentence.mentions(r"equal|calculat|comput|determin")
        )
        return not (has_figure and (names_charge or self.parts) or states_formula)

    def _elements(self, sentence: Sentence) -> tuple[str, ...]:
        if only := _ONLY_FOR.search(sentence.text):
            return listed_names(only[1] or only[2], self.passage.service)
        named = _RATE_OF.search(sentence.text)
        if not named or sentence.mentions(r"\ball (?:\w+ )?recurring|\binclud"):
            return ()
        return capitalized_names(named[1] or named[2], self.passage.service)

    def _excuse(self, sentence: Sentence) -> Found:
        passage = self.passage
        if not sentence.mentions(rf"{CIRCUMSTANCE}|\b(?:if|when|provided|unless|where)\b"):
            after_verb = re.split(r"\b(?:appl\w+|assessed|charged?|due|owed|billed|waived)\b", sentence.text)[-1]
            for named in (
                _EXEMPT[0].search(after_verb) if after_verb != sentence.text else None,
                _EXEMPT[1].search(sentence.text),
            ):
                names = _END_OF_LIST.sub("", named[1]) if named else ""
                if elements := listed_names(names, passage.service):
                    return passage.rule(TerminationExemption(scope=passage.scope(elements)), sentence)
        return passage.rule(Proviso(about="termination", scope=passage.scope()), sentence)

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
                when = {"term_min": low, "term_max": high}
            else:
                first = (low or 0) if band.above else max((low or 0) - (12 if is_years else 1), 0)
                when = {"served_from": first, "served_below": high}
            terms = Termination(basis="remaining", share=share, scope=passage.scope(), **(self.shared | when))
            yield passage.table_rule(terms, table, row=index)


def _is_excuse(sentence: Sentence) -> bool:
    if not sentence.mentions(rf"{_CHARGE_NAME}|additional charges|nothing is") or not sentence.mentions(
        r"\bnot?\b|exempt|waive|without|nothing"
    ):
        return False
    states_amount = sentence.all("share") and _REMAINING.is_in(sentence) or _WAIVED.is_in(sentence)
    return _NOT_OWED.is_in(sentence) and not states_amount


def _halves(sentence: Sentence) -> list[Sentence]:
    """A charge and the exemption from it may share a sentence."""
    joint = re.search(r"; (?:however, |but )?|, (?:but|however,) ", sentence.text)
    if joint and _is_excuse(tail := sentence.part(joint.end())):
        return [sentence.part(0, joint.start()), tail]
    return [sentence]


def _remaining(clause: Sentence) -> Termination:
    shares = clause.all("share")
    clause.use(*shares[:1])
    window: dict[str, Any] = {"share": shares[0].decimal if shares else Decimal(1), **_caps(clause)}
    for name, wording in (("through_month", _THROUGH), ("from_month", _FROM), ("at_term", _AT_TERM)):
        if months := clause.take(wording):
            window[name] = int(months.top)
            if months.nth and name == "through_month":
                window["from_month"] = int(months.value)
    for hit in _WINDOW.find(clause)[:1]:
        first, last = hit.quantities
        clause.use(first, last)
        window |= {"from_month": int(first.value) - 1, "through_month": int(last.value)}
    return Termination(basis="remaining", **window)


def _caps(sentence: Sentence) -> dict[str, Any]:
    cap = sentence.take(_CAP)
    if cap is None:
        return {}
    if cap.measure == "money":
        return {"cap_amount": cap.decimal}
    is_count = _MOST_MONTHS.match(sentence.text, cap.end) and not cap.printed.endswith(("'", "’", "'s", "’s"))
    return {"most_months" if is_count else "cap_months": int(cap.value)}


def _dates(sentence: Sentence) -> dict[str, Any]:
    dates = zip(("signed_from", "signed_until"), take_signing_dates(sentence), strict=True)
    return {name: day for name, day in dates if day}


def _conditions(clause: Sentence) -> dict[str, Any]:
    found = _dates(clause)
    for hit in _SERVED_IN.find(clause):
        first, last = hit.quantities[0], hit.quantities[-1]
        if clause.has_used(first):
            continue
        if first.nth or first.measure == "number":
            clause.use(*hit.quantities)
            found |= {"served_from": int(first.value) - (not first.nth), "served_below": int(last.top)}
    if below := clause.take(_SERVED_BELOW):
        found["served_below"] = int(below.top)
    if served := clause.take(_SERVED_FROM):
        found["served_from"] = int(served.top)
    if term := take_term(clause):
        found |= {"term_min": term[0], "term_max": term[1]}
    return found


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
