"""The usage that a plan includes, from its paragraphs and from the labels of its rates."""

import re
from collections.abc import Iterator

from ingest.model.rules import Allowance, ChannelSize, Scope
from ingest.prose.rules.passages import Found, Passage
from ingest.prose.rules.wording import Sentence, Wording

_MIGHT_INCLUDE = re.compile(r"(?:\d|hundred|ty)\)? (?:[\w-]+ ){0,3}(?:minutes|hours|calls|messages)\b|allowance", re.I)
_INCLUDES = "includes|include|including|included|allowance|provides|gives|covers|combines|comes|receives|receive|with"
_VOLUME = (
    f"{_INCLUDES} ... {{0}}",
    "{0} ... included|free|allowance",
    "{0} ... at no extra|additional? charge",
    "{0} ... per|a|each|every billing? month|cycle|period",
    "excess of {0}",
    "over|beyond|after|above the? first? {0}",
)
_TIME = Wording(
    *(way.format("<time>") for way in _VOLUME),
    "<number> domestic|intrastate|anytime|outbound|local|long distance? minutes",
)
_CALLS = Wording(*(way.format("<number> local|free|outgoing? calls|messages") for way in _VOLUME))
_DOLLARS = Wording("usage|calling allowance|credit of <money>", "<money> usage|calling allowance|credit")
_CHANNEL = Wording("bandwidth|speed by <number>", "channel <time> ... <time> ... per <number> kbps")
_MONTHLY = r"\b(?:per|a|each|every) (?:billing )?(?:month|period|cycle)|monthly|allowance|included|includes|\bfree\b"
_FIRST_BLOCK = re.compile(r"first (?:[1-9][\d,]+ minutes|[\d,]+ hours)", re.IGNORECASE)
_NOT_USAGE = re.compile(r"interrupt|outage|technician|labor|\bdays?\b.*storage|holds|k[wv]|demand", re.IGNORECASE)


def read_allowances(passages: list[Passage]) -> Iterator[Found]:
    labelled = list(_read_labels(passages))
    yield from labelled
    for passage in passages:
        if "channel minute" in passage.lower:
            for sentence in passage.fresh_sentences():
                if sentence.mentions("channel") and (size := sentence.take(_CHANNEL)):
                    yield passage.rule(ChannelSize(kbps=int(size.value), scope=passage.scope()), sentence)
        if not any(word in passage.lower for word in ("minutes", "allowance", "calls", "messages", "hours of")):
            continue
        if not _MIGHT_INCLUDE.search(passage.lower) or _NOT_USAGE.search(passage.context):
            continue
        for sentence in passage.fresh_sentences():
            is_a_label = any(sentence.text[:40] in each.text for each in labelled if each.service == passage.service)
            if not is_a_label and sentence.mentions(_MONTHLY) and (terms := _allowance(sentence, passage.scope())):
                yield passage.rule(terms, sentence)


def _allowance(sentence: Sentence, scope: Scope) -> Allowance | None:
    if not _MIGHT_INCLUDE.search(sentence.text):
        return None
    if dollars := sentence.take(_DOLLARS):
        return Allowance(amount=dollars.decimal, unit="dollar", scope=scope)
    for hit in _TIME.find(sentence):
        time = hit.quantities[-1]
        minutes = time.decimal if time.measure == "number" else time.decimal / 60
        if (
            not time.bare
            and minutes >= 10
            and re.search("min|hour", time.printed + " min" * (time.measure == "number"), re.I)
        ):
            is_channel = "channel" in time.printed.lower()
            return Allowance(amount=minutes, unit="channel minute" if is_channel else "minute", scope=scope)
    calls = sentence.take(_CALLS)
    return Allowance(amount=calls.decimal, unit="call", scope=scope) if calls else None


def _read_labels(passages: list[Passage]) -> Iterator[Found]:
    """An allowance in a label is for the rates under that label, or else for those beside it."""
    if not passages:
        return
    document = passages[0].document
    by_index = {passage.index: passage for passage in passages if passage.footnote is None}
    usage_paths = {tuple(rate.element_path) for rate in document.rates if rate.kind == "usage"}
    charged_paths = {tuple(r.element_path) for r in document.rates if r.kind == "usage" and r.amount and r.element_path}
    seen: set[tuple[str, ...]] = set()
    for rate in document.rates:
        if rate.origin != "table" or rate.paragraph not in by_index or not _MIGHT_INCLUDE.search(rate.description):
            continue
        for depth, label in enumerate(rate.element_path, 1):
            path = tuple(rate.element_path[:depth])
            if path in seen or _NOT_USAGE.search(label):
                continue
            seen.add(path)
            if any(other[:-1] == path[:-1] and _FIRST_BLOCK.match(other[-1]) for other in charged_paths):
                continue  # the time before it is charged too
            sentence = Sentence(label, rate.place)
            if terms := _allowance(sentence, Scope(under=_plan_heading(path, usage_paths))):
                yield by_index[rate.paragraph].rule(terms, sentence)


def _plan_heading(path: tuple[str, ...], usage_paths: set[tuple[str, ...]]) -> tuple[str, ...]:
    if any(usage[: len(path)] == path for usage in usage_paths):
        return path
    return path[:-1]
