"""A document's own words, for telling a sliced word from a whole one."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

_TRADE_WORDS = ("nonrecurring recurring charge charges monthly additional subsequent installation months").split()
_WORD = re.compile(r"[a-z]+")

_WORD_END = re.compile(r"[A-Za-z]+(?= |$)")
LONGEST_LABEL = 400


class Vocabulary:
    def __init__(self, texts: Iterable[str]) -> None:
        self._texts = texts

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(_WORD.findall(" ".join([*self._texts, *_TRADE_WORDS]).lower()))

    def knows(self, word: str) -> bool:
        return self._counts[word.lower()] > 0

    def is_common(self, word: str) -> bool:
        return self._counts[word.lower()] > 3

    def is_fragment(self, word: str) -> bool:
        """Whether it is rare alone, and the end of a common word."""
        longer = (known for known, count in self._counts.items() if count > 3 and len(known) > len(word))
        return self._counts[word] <= 2 and any(known.endswith(word) for known in longer)

    def _is_whole(self, word: str, adjacent: bool) -> bool:
        return self.knows(word) if adjacent else self.is_common(word) and len(word) > 5

    def _is_sliced_often(self, head: str, tail: str) -> bool:
        whole = max(self._counts[head + tail], self._counts[head + tail[1:]] if head[-1] == tail[0] else 0)
        return whole > 5 * max(self._counts[head], self._counts[tail])

    def has_head(self, tail: str, text: str) -> bool:
        """Whether a word of the text, other than the one just before the tail, makes a known word with it."""
        heads = re.findall(r"[A-Za-z]+", text.partition(tail)[0])[:-1]
        return any(self.knows(head + tail) or head[-1] == tail[0] and self.knows(head + tail[1:]) for head in heads)

    def mend(self, left: str, right: str) -> str | None:
        """Two neighbouring cells as one text, if the border between them cuts a word."""
        head = re.match(r"[a-z]+|(?<=^)\d(?= miles)", right)
        if not head:
            return None
        if head[0].isdigit():
            return left + right if re.search(r"\d-\d$", left) else None
        tails = list(_WORD_END.finditer(left, max(0, len(left) - LONGEST_LABEL)))
        if self._counts[head[0]] > 2 and len(head[0]) > 1:
            # Sliced often, a tail is common too; the whole word is then far commoner.
            tails = [tail for tail in tails[-1:] if self._is_sliced_often(tail[0].lower(), head[0])]
        for tail in reversed(tails):
            # A letter that the border runs through can land in both cells.
            for overlap in (0, 1):
                word = tail[0] + head[0][overlap:]
                if (
                    len(head[0]) > overlap
                    and tail[0].endswith(head[0][:overlap])
                    and self._is_whole(word, tail is tails[-1])
                ):
                    return (left[: tail.end()] + right[overlap:] + left[tail.end() :]).strip()
        return None
