"""How distances are rounded, and the least and most miles that are billed."""

from collections.abc import Iterator

from ingest.model.rules import Mileage, MileageLimit
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording

_SCREEN = (
    r"round|fraction|part of|partial|portion|raised|next|nearest|minimum|beyond|excess|treated|count| than|capped"
    r"|increment|steps|includ|not billed|not charged"
)
_UP = Wording(
    "round|rounds|rounded|rounding|raised|increased|carried|taken ... up|upward|upwards|next|higher",
    "part|fraction|portion of a step|unit|increment counts|is",
    "billed|charged|measured|rated|priced in <miles> increments|steps|units",
    "next higher|highest|larger? full|whole? air|airline? <miles>",
    "fraction|fractions|fractional|part|partial|portion ... <miles>? ... "
    "counts|count|counted|considered|treated|charged|billed|rated|priced ... full|whole|<miles>",
    "<miles> ,? or any|a? fraction|part|portion",
    "mileage ,? or fraction",
)
_NEAREST = Wording("round|rounds|rounded|rounding|taken|measured ... nearest|closest")
_STEP = Wording(
    "next|nearest|closest|to|as ... <miles>",
    "<miles> ,? or any|a? fraction|part|portion",
    "<miles> steps|increments|units",
)
_LEAST = Wording(
    "minimum ... <miles>", "<miles> minimum", "shorter|less than <miles> ... billed|charged|rated as <miles>"
)
_INCLUDED = Wording("first <miles> is|are included|covered", "includes|covers the first <miles>")
_MOST = Wording(
    "miles|mileage|distance beyond|over|above|after|past the? first? <number>|<miles> is|are not billed|charged",
    "miles|mileage|distance in excess of <number>|<miles> is|are not billed|charged",
    "no|not more than <miles> is|are|will be? billed|charged",
    "billed|billable|chargeable|charged ... capped|limited at|to <miles>",
)


def read_mileage(passages: list[Passage]) -> Iterator[Found]:
    for passage in passages:
        if "mile" in passage.lower or "distance" in passage.lower and "round" in passage.lower:
            for sentence in passage.fresh_sentences():
                if sentence.mentions(_SCREEN) and sentence.mentions(r"mile|(?<!long )distance|result|root"):
                    yield from _read_sentence(sentence, passage)


def _read_sentence(sentence: Sentence, passage: Passage) -> Iterator[Found]:
    if sentence.mentions(r"minute|second|\bcents?\b"):
        return
    if most := sentence.take(_MOST):
        yield passage.rule(MileageLimit(maximum=most.decimal, scope=passage.scope()), sentence)
    elif sentence.mentions(r"fixed|flat") and (included := sentence.take(_INCLUDED)):
        yield passage.rule(MileageLimit(included=included.decimal, scope=passage.scope()), sentence)
    elif least := sentence.take(_LEAST):
        yield passage.rule(MileageLimit(minimum=least.decimal, scope=passage.scope()), sentence)
    is_up = _UP.is_in(sentence)
    is_dropped = sentence.mentions(r"round\w* down|disregard|\bdrop|ignored") and sentence.mentions(r"fraction|round")
    if is_dropped and sentence.mentions(r"(?:under|less than|below) (?:one|a)?.?half"):
        yield passage.rule(Mileage(direction="nearest", scope=passage.scope()), sentence)
    elif is_dropped:
        yield passage.unread("mileage", sentence)
    elif is_up or _NEAREST.is_in(sentence):
        steps = {hit.quantities[-1].decimal for hit in _STEP.find(sentence)}
        if len(steps) > 1:
            steps -= {each.decimal for each in sentence.all("miles") if each.bare}
        if len(steps) > 1 or max(steps, default=1) > 1:
            yield passage.unread("mileage", sentence)
        else:
            terms = Mileage(
                direction="up" if is_up else "nearest",
                scope=passage.scope(),
                **({"step": steps.pop()} if steps else {}),
            )
            yield passage.rule(terms, sentence)
