"""One pass down the pages: text opens paragraphs and row groups, and table rows hang their prices on them."""

import re
from dataclasses import dataclass

from ingest.layout.blocks import Block, ends_open, text_margin, wraps
from ingest.layout.footnotes import Footnotes
from ingest.layout.outline import Node, Outline, is_heading
from ingest.layout.services import is_structural, names_offering
from ingest.layout.sheets import Page
from ingest.layout.titles import Measure, read_titles
from ingest.notation.codes import looks_like_codes
from ingest.notation.labels import Label, split_label
from ingest.notation.marks import split_continued, split_marks
from ingest.notation.vocabulary import Vocabulary
from ingest.tables.flattened import unflatten
from ingest.tables.labels import join_label, split_numbers
from ingest.tables.reader import Found, TableReader
from ingest.tables.rows import Row, align_lone_values, change_symbols, line_to_rows
from ingest.tables.segments import Table, find_tables, rows_inside

_EXAMPLE = re.compile(r"(?:an? |worked )?(?:example|illustration|sample (?:bill|calculation))\b|suppose\b", re.IGNORECASE)
_DISPLACED_NUMBER = re.compile(r"(?<=[A-Za-z)]) ([A-Z]|\d{1,2})\.(?= \(|$)")
_PLAIN_STUB = re.compile(
    r"(?:(?:rate|service|line|call|charge|mileage|billing)s? )?(?:descriptions?|elements?|components?|items?|types?|options?"
    r"|features?|services?|fees?|products?|bands?|periods?|miles|terms?|charges?|rates?)\b",
    re.IGNORECASE,
)
_UNIT_CAPTION = re.compile(r"(?:per|each|for|with|without)\b")
LONGEST_CAPTION = 110


@dataclass
class Passage:
    """A block of text, with where it stands in the outline and the footnotes that govern that place."""

    block: Block
    node: Node
    sheet: int
    footnotes: list[tuple[int, bool]]
    example: bool = False
    in_table: bool = False


class Walk:
    def __init__(self, pages: list[Page], notes: Footnotes, symbols: dict[str, str]) -> None:
        self.outline, self.notes, self.symbols = Outline(), notes, symbols
        self.vocabulary = Vocabulary(line.text for page in pages for line in page.body)
        self.found = Found()
        self.tables = TableReader(self.outline, notes, self.vocabulary, self.found)
        self.passages: list[Passage] = []
        self.under: dict[int, Passage] = {}  # for each footnote, the place in the outline where it stands
        self._captions: list[tuple[Node, Block]] = []
        self._lead_in: list[str] = []
        self._sheet = 0
        self._title: Node | None = None
        self._at_top = True
        for self._sheet, page in enumerate(pages):
            self._read_page(page)

    def _read_page(self, page: Page) -> None:
        self.tables.sheet, self._at_top, self._title = self._sheet, True, None
        known = self.notes.markers(self._sheet)
        if page.sheet.role != "content":
            for line in page.body:
                self.passages.append(Passage(Block().add(line.text, line), self.outline.root, self._sheet, [], in_table=True))
            return
        self._margin = text_margin(page.body)
        body = page.body[self._read_titles(page) :]
        rows = [row for line in body for row in line_to_rows(line, known, self.symbols, self._margin)]
        page.sheet.symbols = change_symbols(rows)
        align_lone_values(rows, known)
        rows = unflatten(rows, known)
        tables = find_tables(rows)
        table_of = {id(row): table for table in tables for row in [*table.headings, *table.rows]}
        self._priced: dict[Table, bool] = {}
        self._inside = rows_inside(rows, tables)
        at = 0
        while at < len(rows):
            start, table = at, table_of.get(id(rows[at]))
            at = self._read_table_row(rows, at, table, table_of) if table else self._read_text(rows, at, table_of)
            for row in rows[start:at]:
                self._note_footnotes(self.notes.above.pop(id(row.line), []))
        self._open_captions()
        self._note_footnotes([index for indexes in known.values() for index in indexes if index not in self.under])

    def _read_titles(self, page: Page) -> int:
        blocks, taken = read_titles(page.body, Measure(page.body + page.furniture))
        nodes = {self.tables.new_node(block.text, block.place()): block for block in blocks}
        if nodes:
            for node in self.outline.open_titles(list(nodes)):
                self._keep_text(nodes[node], node)
            self._title = next((node for node in reversed(self.outline.stack) if node.title), None)
            self._at_top = False
        return taken

    def _note_footnotes(self, indexes: list[int]) -> None:
        for index in indexes:
            node = next((node for node in reversed(self.outline.stack) if not node.in_table and node.label), None)
            node = node or next((node for node in reversed(self.outline.stack) if not node.in_table), self.outline.root)
            self.under[index] = self._passage(self.notes.blocks[index], node)

    def _passage(self, block: Block, node: Node, in_table: bool = False) -> Passage:
        links = [link for above in node.path for link in above.footnotes]
        return Passage(block, node, self._sheet, links, node.example, in_table)

    def _keep_text(self, block: Block, node: Node, in_table: bool = False) -> None:
        node.blocks.append((self._sheet, block))
        self.passages.append(self._passage(block, node, in_table))

    # Tables

    def _read_table_row(self, rows: list[Row], at: int, table: Table, table_of: dict[int, Table], before: str = "") -> int:
        row = rows[at]
        if table not in self._priced:
            self._open_table(table)
        self._at_top = False
        is_heading_row = any(row is heading for heading in table.headings)
        if not self._priced[table]:
            if not row.line.columns and not table.headings and not row.certain:
                return self._read_text(rows, at, table_of)
            self._open_captions()
            self._keep_text(Block().add(f"{before} {row.text}".strip(), row.line), self.outline.settle(), in_table=True)
            return at + 1
        if is_heading_row:
            return at + 1
        self._open_captions()
        tail = self._label_tail(rows, at, table_of)
        following = rows[at + 1] if at + 1 < len(rows) and table_of.get(id(rows[at + 1])) is table else None
        self.tables.read_row(row, before, " ".join(cell.text for each in tail for cell in each.texts if cell.right <= row.slots[0].cell.left + 0.5), following)
        self._lead_in = []
        return at + 1 + len(tail)

    def _open_table(self, table: Table) -> None:
        context = " ".join([*self._lead_in[-2:], *(node.text for node, _ in self._captions)])[-600:]
        layout = self.tables.lay_out(table, context)
        example = self.outline.top.example and not self._captions or any(node.example for node, _ in self._captions)
        self._priced[table] = bool(layout.priced) and not example
        if not self._priced[table]:
            self._open_captions()
            self.tables.keep_figures(table, layout, self.outline.settle(), example)
            return
        self.tables.open_table(table, layout, context)
        stubs = [column for column in layout.columns if column.stub and column.parts and not column.holds_codes]
        if table.headings and (len(stubs) == 1 or stubs and split_label(stubs[0].text)[0]):
            self._read_stub(table, stubs)

    def _read_stub(self, table: Table, stubs: list) -> None:
        """The heading over the labels is a row group, unless it only says that they are labels."""
        text = ""
        for stub in stubs:
            text = self.vocabulary.mend(text, stub.text) or f"{text} {stub.text}".strip()
        row = table.headings[0]
        numbers, rest = split_numbers(text)
        if numbers:
            self._open_captions()
            continued = not rest or split_continued(row.text)[1]
            self.outline.open_numbered(self.tables.new_node(rest, row.line.place(), numbers[0], in_table=True), continued)
            return
        plain = _PLAIN_STUB.match(text)
        text = re.sub(r" ?(?:\b[A-Z]{2,4} )?\b(?i:term (?:period|length)|length of \w+)$", "", text)
        text = text[plain.end() :].strip() if plain and re.match(r"$| [A-Z]\w+ \w", text[plain.end() :]) else text
        if len(text) > 3 and not (len(table.rows) > 1 and all(re.match(r"\d|Over|More", row.text) for row in table.rows) and len(text.split()) < 6):
            node = self.tables.new_node(text, row.line.place(), in_table=True)
            node.footnotes += self.notes.cite(stubs[0].marks, self._sheet, row.line.place(), text)
            self._captions.append((node, Block().add(text, row.line)))

    def _label_tail(self, rows: list[Row], at: int, table_of: dict[int, Table]) -> list[Row]:
        """The lines of a wrapped label that come after its prices."""
        row, tail = rows[at], []
        if row.flattened or not row.texts:
            return []
        label = row.texts[0]
        numbered = split_label(label.text)[0]
        text = " ".join(cell.text for cell in row.texts if cell.left < row.slots[-1].cell.left and not looks_like_codes(cell.text))
        for ahead in range(at + 1, min(at + 4, len(rows))):
            other = rows[ahead]
            if id(other) in table_of or other.line.gap or other.line.bullet or other.line.columns != row.line.columns:
                break
            if split_label(other.text)[0] or other.cells[-1].right > row.slots[0].cell.left + 0.5 and not (row.line.columns and other.text.startswith("(") and other.cells[0].right <= row.slots[0].cell.left and not looks_like_codes(other.cells[-1].text)) or other.line.heading:
                break
            following = rows[ahead + 1] if ahead + 1 < len(rows) else None
            next_is_row = following is not None and id(following) in table_of and bool(following.slots)
            next_numbered = following is None or following.line.gap or split_label(following.text)[0]
            starts_low = re.match(r"(?!each\b|per\b)[a-z]|\((?![^()]*\) [A-Z])", other.text) and not (next_is_row and not next_numbered and other.text.endswith(":"))
            hangs = not row.line.columns and other.cells[0].left > label.left + 0.6 and (not next_is_row or bool(following and following.cells[0].left < other.cells[0].left - 0.6))
            if not (ends_open(text) or starts_low or numbered and next_numbered and row.line.columns and not (following and (its := split_label(following.text)[0]) and its.value == 1 and numbered.name != "k") or hangs):
                break
            tail.append(other)
            text = other.text
        return tail

    # Text

    def _read_text(self, rows: list[Row], at: int, table_of: dict[int, Table]) -> int:
        first = rows[at]
        texts, codes = self.tables.split_codes(first) if first.line.columns or len(first.cells) > 1 else (first.texts, [])
        cells = sorted([*texts, *(slot.cell for slot in first.slots)], key=lambda cell: cell.left)
        text = join_label(cells, self.vocabulary, True).replace("\n", " ") if first.line.columns else " ".join(cell.text for cell in cells)
        if not re.search(r"[A-Za-z\d]", split_marks(text)[0]):
            if codes:
                (self._captions[-1][0] if self._captions else self.outline.top).codes = codes
            return at + 1
        block = Block().add(text, first.line)
        end = at + 1
        while end < len(rows) and id(rows[end]) not in table_of and self._goes_on(rows[end - 1], block, rows[end]):
            block.add(rows[end].text, rows[end].line)
            end += 1
        if end < len(rows) and (table := table_of.get(id(rows[end]))) and self._starts_label(block, rows[end - 1], rows[end]):
            return self._read_table_row(rows, end, table, table_of, block.text)
        if first.line.columns and not self._in_priced_grid(rows, at, table_of):
            self._open_captions()
            self._keep_text(block, self.outline.settle(), in_table=True)
        else:
            self._place_block(block, first, codes, rows[end] if end < len(rows) else None)
        return end

    def _in_priced_grid(self, rows: list[Row], at: int, table_of: dict[int, Table]) -> bool:
        """Whether a grid line without figures stands among prices. A line indented with a tab is no grid."""
        width = rows[at].line.columns
        for step in (1, -1):
            index = at
            while 0 <= index + step < len(rows) and abs(index - at) < 12:
                index += step
                if rows[index].line.columns != width or rows[max(index, index - step)].line.gap:
                    break
                if id(rows[index]) in table_of and (rows[index].certain or self._priced.get(table_of[id(rows[index])])):
                    return True
        cells = rows[at].cells
        heads_prices = any(row.certain and id(row) in table_of for row in rows[at + 1 : at + 2])
        numbered = bool(split_label(cells[0].text)[0]) and not rows[at].slots
        return len(cells) == 1 or numbered and (len(cells) == 2 or heads_prices)

    def _goes_on(self, above: Row, block: Block, row: Row) -> bool:
        if row.line is above.line or row.line.number == above.line.number is not None or len(block.lines) > 400:
            return False
        label, rest = split_label(row.text)
        if label and not (ends_open(block.text) and not block.text.endswith(("and", "or", ",")) and not rest[:1].isupper()):
            return False
        if len(above.cells) > 2 and len(row.cells) > 2 and not row.text[:1].islower():
            return False
        return wraps(above.line, block.text, row.line, row.text, self._margin)

    @staticmethod
    def _starts_label(block: Block, above: Row, row: Row) -> bool:
        """Whether the text is the first lines of the label of the row below."""
        if not row.slots or not row.texts or row.line.gap or row.line.bullet or row.texts[0].left > row.slots[0].cell.left:
            return False
        text = row.texts[0].text
        if split_label(text)[0] or len(block.text) > 240 or block.text.endswith((".", ":")) or row.line.columns != above.line.columns:
            return False
        if text.startswith("(") and not row.line.columns and not above.line.heading:
            return True
        return ends_open(block.text) or bool(re.match(r"(?!each\b|per\b|for\b|first\b|over\b|all\b|next\b)[a-z]{2}", text)) and not row.line.columns

    def _place_block(self, block: Block, row: Row, codes: list[str], following: Row | None) -> None:
        line, outline = row.line, self.outline
        text, continued = split_continued(block.text)
        numbers, rest = split_numbers(text, line.heading)
        if not numbers and len(text) < 130 and (moved := _DISPLACED_NUMBER.search(split_marks(text)[0])):
            without = text.replace(moved[0], "", 1)
            if continued or is_structural(without):
                numbers, rest = split_numbers(f"{moved[1]}. {without}")
        if numbers and numbers[0].style == "section" and not outline.accepts_section(numbers[0], line.heading):
            numbers, rest = [], text
        indent = None if line.columns or line.whole else line.cells[0].left
        traits = {"in_table": bool(line.columns) and len(row.cells) < line.columns, "bullet": line.bullet, "indent": indent}
        if numbers:
            numbers[0] = _as_section(numbers[0], following) if len(numbers) == 1 else numbers[0]
            self._open_numbered(block, numbers, rest, continued, codes, traits)
            return
        bare = split_marks(text)[0]
        short = is_heading(bare) and (len(bare) <= LONGEST_CAPTION or line.heading) and not bare.lstrip("(")[:1].islower()
        short = short or bare.startswith("Per ") and len(bare) < 200 and "$" not in bare
        inside = id(row) in self._inside
        short = short or inside and is_heading(bare) and bool(_UNIT_CAPTION.match(bare))
        example = bool(_EXAMPLE.match(bare))
        if not bare or continued and indent is not None and outline.is_open(bare):
            return
        if short and not line.bullet and not line.columns and not inside and self._open_heading(block, text, row, continued, following):
            return
        self._at_top = False
        if short or line.bullet or traits["in_table"]:
            node = self.tables.new_node(text, block.place(), example=example, **traits)
            node.codes = codes or node.codes
            self._add_caption(node, block, short or bool(traits["in_table"]))
            return
        self._open_captions()
        node = outline.settle()
        is_whole_example = example and "$" in bare and bare.endswith(".") and bool(re.search(r"=|total|billed|pays|owes", bare))
        node.example = node.example or example and not is_whole_example
        self.notes.cite(split_marks(text, self.notes.markers(self._sheet))[1], self._sheet, block.place(), bare)
        self._keep_text(block, node)
        self.passages[-1].example |= example
        self._lead_in.append(bare)

    def _open_numbered(self, block: Block, numbers: list[Label], text: str, continued: bool, codes: list[str], traits: dict) -> None:
        self._open_captions()
        self._at_top = False
        for outer in numbers[:-1]:
            self.outline.open_numbered(Node("", outer))
        node = self.tables.new_node(text, block.place(), numbers[-1], **traits)
        node.codes, node.example = codes or node.codes, bool(_EXAMPLE.match(node.text))
        if not is_heading(node.text) and not node.in_table and len(node.text) > 250:
            node.footnotes = []  # a mark in a long paragraph explains a phrase, and does not govern what follows
        if self.outline.is_next_section(node):
            node.label = Label("section", numbers[-1].name)
        opened = self.outline.open_numbered(node, continued)
        if opened is node or not continued and not is_heading(node.text):
            self._keep_text(block, opened)
        self._lead_in = [node.text]

    def _open_heading(self, block: Block, text: str, row: Row, continued: bool, following: Row | None) -> bool:
        """Open a title or a ranked heading, if the line is one."""
        line, outline = row.line, self.outline
        bare = split_marks(text)[0]
        capitals = len(re.findall(r"[A-Z]", bare)) > max(3, 4 * len(re.findall(r"[a-z]", bare)))
        offering = names_offering(bare)
        if not (capitals or line.heading or offering and self._at_top) or len(row.cells) > 2:
            return False
        node = self.tables.new_node(text, block.place(), example=bool(_EXAMPLE.match(bare)))
        numbered = any(open_node.section_depth and open_node.label for open_node in outline.stack)
        is_open = any(open_node.title and open_node.text.lower() == node.text.lower() for open_node in outline.stack)
        self._open_captions()
        titular = not bare.endswith(":") and (not is_structural(bare) or is_open) and line.level < 3
        if self._at_top and titular and (is_open or not numbered or offering and not outline.stack[0].title):
            heads_continuation = following and split_continued(following.text)[1] and not is_open and not continued
            if not (heads_continuation and outline.stack and not offering) and not (numbered and not is_open and heads_continuation):
                self._title = outline.open_title(node, self._title)
                if self._title is node:
                    self._keep_text(block, node)
            return True
        if self._at_top and numbered and following and split_label(following.text)[0]:
            return True
        self._at_top = False
        node.indent = None if line.whole else line.cells[0].left
        node.rank = line.level or (1 if offering else 4 if capitals else 5)
        self._keep_text(block, outline.open_heading(node))
        self._lead_in = [node.text]
        return True

    def _add_caption(self, node: Node, block: Block, nests: bool) -> None:
        """Unnumbered headings wait in a run, since how many there are tells how many they replace."""
        if self._captions and (not nests or self._captions[-1][0].bullet and node.bullet or len(self._captions) > 3):
            self._open_captions()
        if not self._captions and (allowance := self.tables.overage_parent(node.text)):
            self.outline.top, node.bullet = allowance, True
        self._captions.append((node, block))
        if not nests:
            self._open_captions()
            self._lead_in = [node.text]

    def _open_captions(self) -> None:
        captions, self._captions = self._captions, []
        if captions:
            self.outline.open_groups([node for node, _ in captions])
            for node, block in captions:
                self.passages.append(self._passage(block, node))


def _as_section(label: Label, following: Row | None) -> Label:
    """ "4." heads a section when "4.1" comes next."""
    below = split_label(following.text)[0] if following else None
    heads_it = below and below.style == "section" and below.parts[0] == label.name and len(below.parts) > 1
    return Label("section", label.name) if label.style == "1." and heads_it else label
