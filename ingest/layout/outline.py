"""The paragraph outline: a stack of open headings, moved by each paragraph number and row group."""

import re
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cached_property

from ingest.layout.blocks import Block
from ingest.notation.amounts import MONEY
from ingest.notation.labels import Label, other_readings
from ingest.notation.qualifiers import read_qualifiers
from ingest.notation.terms import is_only_term

DEEPEST = 24
FARTHEST_DRIFT = 4.5  # how far items of one list can stand apart, from page to page or as their numbers widen
LONGEST_HEADING = 150
_USUAL_ORDER = ("I.", "A.", "(A)", "1.", "a.", "(1)", "(a)", "1)", "a)", "i.", "(i)")
_RUN_IN = re.compile(r"([A-Z][^.:;$]{2,70}?)(?:[:;.]| [-–—]) +(?=[A-Z\"$])")
_VERB = re.compile(r"\b(?:is|are|will|shall|may|must|appl(?:y|ies)|ha(?:s|ve)|provides?|pays?|means)\b")


@dataclass(eq=False)
class Node:
    """A paragraph, an unnumbered heading, or a row. `text` is the first block of it, without marks."""

    text: str
    label: Label | None = None
    parent: "Node | None" = None
    title: bool = False  # an unnumbered heading above the numbered outline
    rank: int | None = None  # of an unnumbered heading that is set off by its type: the lower, the higher it stands
    priced: bool = False
    example: bool = False
    indent: float | None = None
    bullet: bool = False
    in_table: bool = False
    footnotes: list[tuple[int, bool]] = field(default_factory=list)
    codes: list[str] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)
    blocks: list[tuple[int, Block]] = field(default_factory=list)  # each with its sheet
    row_shapes: list[str] = field(default_factory=list)
    row_indent: float | None = None  # of its first row, where that is set in from it

    @cached_property
    def path(self) -> list["Node"]:
        return [*self.parent.path, self] if self.parent else []

    @cached_property
    def citation(self) -> str:
        above = self.parent.citation if self.parent else ""
        if self.label is None:
            return above
        if self.label.style == "section" or not above:
            return self.label.printed
        return f"{above}.{self.label.printed}"

    @property
    def name(self) -> str | None:
        """The heading, where the text is one or begins with one."""
        if is_heading(self.text):
            return self.text.rstrip(":.-– ")
        run_in = _RUN_IN.match(self.text)
        return run_in[1] if run_in and not _VERB.search(run_in[1]) else None

    @property
    def section_depth(self) -> int | None:
        if self.label and self.label.style == "section":
            return len(self.label.parts)
        if self.rank is not None and not self.citation:
            return sum(node.rank is not None for node in self.path)
        return 0 if self.title else None

    @property
    def is_section(self) -> bool:
        """Whether it has a number that gives its depth, or a level that the format gives it."""
        return self.label.style == "section" if self.label else self.rank in (2, 3)

    @property
    def siblings(self) -> list["Node"]:
        return self.parent.children[:40] if self.parent else []

    @property
    def child_names(self) -> list[str]:
        return [name for child in self.children[:40] if not child.in_table and (name := child.name)]


def is_heading(text: str) -> bool:
    if not text or len(text) > LONGEST_HEADING or _VERB.search(re.sub(r"\(.*?\)", "", text)):
        return False
    is_sentence = text.endswith(".") and len(text.split()) > 8 or re.search(r"[a-z]{3}\. [A-Z]", text)
    return not is_sentence and not MONEY.search(text)


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z]+|\d+", text.lower())


def _same_heading(one: str, other: str) -> bool:
    first, second = "".join(_words(one)), "".join(_words(other))
    return first.startswith(second) or second.startswith(first)


def _same_title(one: str, other: str) -> bool:
    return "".join(_words(one)) == "".join(_words(other))


def are_alike(one: str, other: str) -> bool:
    """Whether two row groups read as members of one series: "Payment Option 1", "Payment Option 2"."""
    first, second = ([word for word in _words(text) if not word.isdigit()] for text in (one, other))
    if not first or not second:
        return not first and not second
    shared = set(first) & set(second) - {"each", "per", "and", "or", "for", "of"}
    same_start = first[0] == second[0] and first[0] not in ("per", "each", "for")
    return same_start or first[-1] == second[-1] and len(shared) > 1 or len(shared) * 2 > max(len(first), len(second))


def shape_of(text: str) -> str:
    if is_only_term(text):
        return "term"
    qualifiers, only = read_qualifiers(text)
    return qualifiers[0].name if only else "name"


class Outline:
    def __init__(self) -> None:
        self.root = Node("")
        self.top = self.root
        self._sections: dict[tuple[str, ...], Node] = {}
        # A heading repeated at the top of a sheet leaves the deeper paragraphs open until the text shows otherwise.
        self._repeated: Node | None = None

    @property
    def stack(self) -> list[Node]:
        return self.top.path

    def settle(self) -> Node:
        """The paragraph that unnumbered content belongs to."""
        if self._repeated and self._repeated.section_depth is None:
            self.top = self._repeated
        self._repeated = None
        return self.top

    def open_title(self, node: Node, under: Node | None = None) -> Node:
        for open_node in self.stack:
            if open_node.title and _words(open_node.text) == _words(node.text):
                return self._repeat(open_node, node)
        node.title = True
        self._repeated = None
        self._sections = {}
        return self._push(node, under or self.root)

    def open_titles(self, nodes: list[Node]) -> list[Node]:
        """Open a sheet's titles and return the new ones. Titles that are open already leave the outline as it is."""
        opened = [node for node in self.stack if node.title]
        kept = 0
        while kept < min(len(nodes), len(opened)) and _same_title(opened[kept].text, nodes[kept].text):
            opened[kept].footnotes = nodes[kept].footnotes or opened[kept].footnotes
            kept += 1
        if not kept and any(_same_title(node.text, nodes[0].text) for node in self.stack):
            return []
        parent = opened[kept - 1] if kept else self.root
        for node in nodes[kept:]:
            node.title, self._repeated, self._sections = True, None, {}
            parent = self._push(node, parent)
        return nodes[kept:]

    def is_open(self, heading: str) -> bool:
        """Whether a heading, or the name that it shortens, is on the path."""
        words = f" {' '.join(_words(heading))} "
        return any(words in f" {' '.join(_words(node.name or ''))} " for node in self.stack if not node.in_table)

    def is_next_section(self, node: Node) -> bool:
        """Whether "4." heads a section, as the "3." that had a 3.1 under it did."""
        section = next((above for above in self.stack if above.label and above.section_depth == 1), None)
        if not section or not section.label or not section.label.name.isdigit() or not node.label:
            return False
        if node.label.style != "1." or node.label.value <= int(section.label.name) or not is_heading(node.text):
            return False
        if node.indent is None or section.indent is None:
            return section.text.isupper() and node.text.isupper() and node.label.value == int(section.label.name) + 1
        return abs(node.indent - section.indent) < 1.5 and section.text.isupper() == node.text.isupper()

    def accepts_section(self, label: Label, heading: bool) -> bool:
        """Whether a decimal number fits the outline so far, as a speed or a sum does not."""
        parts = label.parts
        if heading or len(parts) != 2 or not parts[0].isdigit() or parts[:1] in self._sections:
            return True
        current = next((node.label for node in self.stack if node.label), None)
        near = current is not None and current.parts[0].isdigit() and 0 <= int(parts[0]) - int(current.parts[0]) <= 1
        return near or int(parts[1]) <= 1 or current is None or not self._sections

    def open_numbered(self, node: Node, continued: bool = False) -> Node:
        assert node.label
        known = self._sections.get((node.label.name,)) if node.label.style == "1." else None
        if known and node.text and _same_heading(known.text, node.text):
            node.label = known.label or node.label
        if node.label.style == "section":
            return self._open_section(node, node.label.parts)
        for open_node in self.stack if not continued else self._after_repeated():
            if self._repeats(open_node, node, continued):
                return self._repeat(open_node, node)
        self._close_deeper(node, FARTHEST_DRIFT)
        parent = self._parent_of(node)
        self._repeated = None
        for earlier in reversed(parent.children[-30:] if continued else []):
            if earlier.label == node.label and _same_heading(earlier.text, node.text):
                self.top = earlier
                return self._repeat(earlier, node)
        return self._push(node, parent)

    def _close_deeper(self, node: Node, slack: float) -> None:
        """A numbered paragraph that is set further in than the node is neither its parent nor its sibling."""
        if node.indent is None:
            return
        for above in self.stack:
            is_item = above.label and above.section_depth is None and above.indent is not None
            if is_item and (above.indent or 0) > node.indent + slack:
                self.top = above.parent or self.root
                return

    def _after_repeated(self) -> list[Node]:
        depth = len(self._repeated.path) if self._repeated else 0
        return self.stack[depth:] + self.stack[:depth]

    def _repeats(self, open_node: Node, node: Node, continued: bool) -> bool:
        if not open_node.label or not node.label or open_node.label.style != node.label.style:
            return False
        if open_node.label == node.label:
            heads_sheet = self._repeated is not None or open_node.parent is self.root
            if continued and SequenceMatcher(None, open_node.text, node.text).quick_ratio() > 0.9:
                return True
            return _same_heading(open_node.text, node.text) and (continued or heads_sheet and bool(node.text))
        return continued and bool(node.text) and _words(open_node.text) == _words(node.text)

    def _repeat(self, open_node: Node, node: Node) -> Node:
        open_node.footnotes = node.footnotes or open_node.footnotes
        if node.text.startswith(open_node.text) and is_heading(node.text):
            open_node.text = node.text
        self._repeated = open_node
        return open_node

    def _open_section(self, node: Node, parts: tuple[str, ...]) -> Node:
        known = self._sections.get(parts)
        if known and known in self.stack:
            return self._repeat(known, node)
        self._repeated = None
        if known and _same_heading(known.text, node.text):
            self.top = known
            return self._repeat(known, node)
        above = (self._sections.get(parts[:depth]) for depth in range(len(parts) - 1, 0, -1))
        parent = next(filter(None, above), None) or self._outer(parts)
        self._sections[parts] = node
        return self._push(node, parent)

    def _outer(self, parts: tuple[str, ...]) -> Node:
        """What a section without a numbered parent stands under: "17." for "17.1", or else the title."""
        for node in self.stack:
            if node.label and node.label.name == parts[0] and len(parts) > 1:
                node.label = Label("section", parts[0])
                self._sections[parts[:1]] = node
                return node
        return next((node for node in reversed(self.stack) if node.title), self.root)

    def _parent_of(self, node: Node) -> Node:
        assert node.label
        label, stack = node.label, self.stack
        numbered = [(open_node, open_node.label) for open_node in reversed(stack) if open_node.label]
        readings = [label, *other_readings(label)]
        follows = [
            (open_node, reading)
            for open_node, before in numbered
            for reading in readings
            if before.style == reading.style and before.value + 1 == reading.value
        ]
        as_printed = [pair for pair in follows if pair[1].name == label.name]
        if follows:
            sibling, node.label = (follows if node.in_table else as_printed or follows)[0]
            return sibling.parent or self.root
        if label.name in ("i", "I") and not any(before.style == label.style for _, before in numbered):
            node.label = label = readings[1] if label.name == "i" or not numbered else label
        same = [open_node for open_node, before in numbered if before.style == label.style]
        if label.value == 1:
            top = self._repeated if self._repeated and self._repeated.section_depth is None else self.top
            if top.priced and top.parent and self._outranks(label, top):
                top = top.parent
            if same and top.bullet and not top.label and not top.children and same[0].parent in top.path:
                return self._in_place_of(top, same[0].parent)
            starts_afresh = same and (same[0] is top or same[0].in_table or self._outranks(label, top))
            return same[0].parent or self.root if starts_afresh and same[0] in top.path else top
        if same:
            lower = [open_node for open_node in same if open_node.label and open_node.label.value < label.value]
            if node.in_table and not lower and not same[0].in_table:  # a table's own numbering cannot leave its paragraph
                return next(open_node for open_node in reversed(stack) if not open_node.in_table)
            return (lower or same)[0].parent or self.root
        parent = self.top
        if parent.bullet and not parent.label and not parent.children:
            return parent
        while parent.parent and parent.section_depth is None and (not parent.label or self._outranks(label, parent)):
            parent = parent.parent
        return parent

    def _in_place_of(self, item: Node, earlier: Node | None) -> Node:
        """A list item that lost its number shows its level when the numbering under it starts again."""
        if not earlier or not earlier.parent or earlier.section_depth is not None:
            return item
        return self._push(Node(item.text, bullet=True, footnotes=item.footnotes), earlier.parent)

    def open_heading(self, node: Node) -> Node:
        """Open an unnumbered heading that has a rank."""
        assert node.rank is not None
        self.settle()
        self._close_deeper(node, 1)
        parent = self.top
        for open_node in self.stack:
            if open_node.rank is not None and open_node.rank >= node.rank:
                if _words(open_node.text) == _words(node.text):
                    self.top = open_node
                    return open_node
                return self._push(node, open_node.parent or self.root)
        while parent.parent and not (parent.label or parent.title or parent.rank is not None) or parent.priced:
            parent = parent.parent or self.root
        return self._push(node, parent)

    @staticmethod
    def _outranks(label: Label, node: Node) -> bool:
        if not node.label or not {label.style, node.label.style} <= set(_USUAL_ORDER):
            return False
        # Some carriers number the items of "a." as "1." again.
        return _USUAL_ORDER.index(label.style) < _USUAL_ORDER.index(node.label.style) - (label.value == 1)

    def open_groups(self, nodes: list[Node]) -> Node:
        """Open a run of unnumbered headings, each under the one before, in place of those they succeed."""
        self.settle()
        self._close_deeper(nodes[0], FARTHEST_DRIFT)
        parent = self.parent_by_indent(nodes[0]) or self._group_parent(nodes)
        for at, node in enumerate(nodes):
            if at and node.indent is not None and node.indent < (nodes[at - 1].indent or 0) - 1:
                parent = self.parent_by_indent(node) or parent
            parent = self._push(node, parent)
        return self.top

    def _open_groups(self) -> list[Node]:
        groups: list[Node] = []
        for node in reversed(self.stack):
            if node.label or node.title or node.rank is not None:
                break
            groups.insert(0, node)
        return groups

    def parent_by_indent(self, node: Node) -> Node | None:
        """Where indentation says the node belongs, or None where it says nothing."""
        groups = self._open_groups()
        if node.indent is None or not groups or groups[-1].indent is None:
            return None
        for group in reversed(groups):
            if group.indent is None:
                return group
            if group.row_indent is not None:
                if node.indent > (group.indent + group.row_indent) / 2 or node.indent > group.indent + 2.5:
                    return group
            elif node.indent > group.indent + 0.6:
                return group
            elif node.indent >= group.indent - 0.6:
                return group if self._heads_flush_rows(group, node) else group.parent if group is not self.top else None
        return groups[0].parent

    def _heads_flush_rows(self, group: Node, node: Node) -> bool:
        """A row that is not set in from the heading over it is that heading's, once its inner groups are closed."""
        return group is not self.top and node.priced and bool(group.row_shapes)

    def _group_parent(self, nodes: list[Node]) -> Node:
        groups, first = self._open_groups(), nodes[0]
        if not groups:
            return self.top.parent or self.root if self.top.priced and not first.bullet else self.top
        for group in reversed(groups):
            if group.bullet == first.bullet and are_alike(group.text, first.text):
                return group.parent or self.root
        last = groups[-1]
        if any(not child.priced and are_alike(child.text, first.text) for child in last.children[-1:]):
            return last
        if first.bullet and not last.bullet or not (last.row_shapes or last.blocks or last.children):
            return last
        if len(nodes) > 1 and are_alike(last.text, nodes[-1].text):
            return groups[-min(len(nodes), len(groups))].parent or self.root
        if len(groups) > 1 and (shape_of(last.text) != "name" == shape_of(first.text) or last.bullet > first.bullet):
            last = groups[-2]
        return last.parent or self.root

    def open_row(self, node: Node) -> Node:
        """Attach an unnumbered row to its group. The row itself is not left open."""
        self.settle()
        shape = "bullet" if node.bullet else shape_of(node.text)
        parent = self.parent_by_indent(node) or self.top
        groups = self._open_groups()
        if parent is self.top and groups:
            before = set(parent.row_shapes)
            series_ended = shape == "name" and len(before) == 1 and before != {"name"} and parent.row_indent is None
            outer = [group for group in groups[:-1] if _words(group.text)[:1] == _words(node.text)[:1]]
            if outer and parent.row_shapes and shape == "name":
                parent = outer[-1].parent or self.root
            elif series_ended or (parent.codes and node.codes and shape == "name"):
                parent = parent.parent or self.root
        if peer := self._heading_like(node):
            parent = peer.parent or self.root
        if parent.priced and parent.label and shape == "name":
            self._push(node, parent.parent or self.root)
            self.top = parent
            return node
        parent.row_shapes.append(shape)
        if node.indent is not None and parent.indent is not None and node.indent > parent.indent + 0.6:
            parent.row_indent = parent.row_indent or node.indent
        self._push(node, parent)
        self.top = parent
        return node

    def _heading_like(self, row: Node) -> Node | None:
        """The heading in capitals that a row in capitals, set flush with it, succeeds."""
        if row.indent is None or not row.text.isupper() or " " not in row.text:
            return None
        capitals = (node for node in self.stack if node.rank and node.text.isupper() and node.indent is not None)
        flush = next((node for node in capitals if abs((node.indent or 0) - row.indent) < 0.6), None)
        return flush if flush and flush.children and not any(child.text.isupper() for child in flush.children) else None

    def _push(self, node: Node, parent: Node) -> Node:
        node.parent = parent if len(parent.path) < DEEPEST else parent.path[DEEPEST // 2]
        node.parent.children.append(node)
        self.top = node
        return node
