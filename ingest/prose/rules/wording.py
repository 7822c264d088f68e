"""Sentences as spaCy tokens with a slot for each quantity, and the wordings that are matched against them."""

import re
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, get_args

from ingest.model import Place
from ingest.prose.language import english
from ingest.prose.rules.quantities import Measure, Quantity, find_quantities

if TYPE_CHECKING:
    from spacy.matcher import Matcher
    from spacy.tokens import Doc

_SLOTS = {measure: f"qq{measure}" for measure in get_args(Measure)}
_SLOT_WORDS = frozenset(_SLOTS.values())
_BREAKS = re.compile(r"[-–—/\s\"“”]+")
_GAPS = {"..": 3, "...": 8}
_LONGEST_SENTENCE = 1200


class Sentence:
    """It remembers which of its quantities a reader has used, so that none is passed over in silence."""

    def __init__(self, text: str, place: Place, block: int = 0) -> None:
        self.text, self.place, self.block = text, place, block
        self.lower = text.lower()
        self._used: set[Quantity] = set()

    @cached_property
    def quantities(self) -> list[Quantity]:
        return find_quantities(self.text[:_LONGEST_SENTENCE])

    @cached_property
    def tokens(self) -> "Doc":
        text, pieces, at = self.text[:_LONGEST_SENTENCE].replace("qq", "qg").replace("QQ", "QG"), [], 0
        for quantity in self.quantities:
            pieces += [text[at : quantity.start], _SLOTS[quantity.measure]]
            at = quantity.end
        return english().tokenizer(_BREAKS.sub(" ", " ".join([*pieces, text[at:]])).strip())

    @cached_property
    def slots(self) -> dict[int, Quantity]:
        return dict(zip((token.i for token in self.tokens if token.text in _SLOT_WORDS), self.quantities, strict=False))

    def mentions(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.lower))

    def all(self, *measures: Measure) -> list[Quantity]:
        return [quantity for quantity in self.quantities if quantity.measure in measures]

    def use(self, *quantities: Quantity) -> None:
        self._used.update(quantities)

    def has_used(self, quantity: Quantity) -> bool:
        return quantity in self._used

    def forget_use(self) -> None:
        self._used.clear()

    def unused(self, *measures: Measure) -> list[Quantity]:
        return [quantity for quantity in self.all(*measures) if quantity not in self._used and not quantity.bare]

    def take(self, wording: "Wording") -> Quantity | None:
        """The first unused quantity that stands in the wording, which is then used."""
        for hit in wording.find(self):
            if hit.quantities and hit.quantities[-1] not in self._used:
                self.use(*hit.quantities)
                return hit.quantities[-1]
        return None

    def part(self, start: int, end: int | None = None) -> "Sentence":
        return Sentence(self.text[start:end], self.place, self.block)


def split_at(sentence: Sentence, breaks: re.Pattern[str], *measures: Measure) -> list[Sentence]:
    """One clause for each quantity of these measures: "100% for the rest of the first year, plus 50% thereafter"."""
    cuts = [0]
    for one, other in pairwise(sentence.all(*measures)):
        found = list(breaks.finditer(sentence.text, one.end, other.start))
        strong = [each for each in found if each[0] != ", "]  # a bare comma may only close an opening phrase
        cuts.append((strong[-1] if strong else found[0]).end() if found else other.start)
    return (
        [sentence.part(start, end) for start, end in pairwise([*cuts, len(sentence.text)])] if cuts[1:] else [sentence]
    )


class Hit(NamedTuple):
    start: int  # in tokens
    end: int
    quantities: list[Quantity]


class Wording:
    """The ways of saying one thing.

    In each, `a|b` is either word, `a?` is optional, `<time>` is a quantity of that measure, `..` is up to three
    other words and `...` up to eight. Hyphens and slashes count as spaces.
    """

    def __init__(self, *ways: str) -> None:
        self._ways = [way.split() for way in ways]
        self._longest = [sum(_GAPS.get(word, 1) for word in way) for way in self._ways]

    @cached_property
    def _matcher(self) -> "Matcher":
        from spacy.matcher import Matcher

        matcher = Matcher(english().vocab, validate=False)
        for index, way in enumerate(self._ways):
            matcher.add(index + 1, [[_token(word) for word in way]])
        return matcher

    def find(self, sentence: Sentence) -> list[Hit]:
        """In reading order, the shortest first."""
        hits = []
        for key, start, end in self._matcher(sentence.tokens):
            if end - start <= self._longest[key - 1]:
                hits.append(Hit(start, end, [sentence.slots[at] for at in range(start, end) if at in sentence.slots]))
        return sorted(hits, key=lambda hit: (hit.start, hit.end))

    def is_in(self, sentence: Sentence) -> bool:
        return bool(self.find(sentence))


def _token(word: str) -> dict[str, Any]:
    if word in _GAPS:
        return {"LOWER": {"NOT_IN": [*_SLOT_WORDS, ";"]}, "OP": "*"}
    choices = [_SLOTS[choice[1:-1]] if choice[0] == "<" else choice for choice in word.removesuffix("?").split("|")]
    token: dict[str, Any] = {"LOWER": choices[0] if len(choices) == 1 else {"IN": choices}}
    return {**token, "OP": "?"} if word.endswith("?") else token
