"""Lines of placed cells to a Document: the stages in order."""

import re

from ingest.accounting import account_for_amounts, doubt_faint_rates
from ingest.closures import PlacedClosing, apply_closings
from ingest.layout.blocks import Block
from ingest.layout.footnotes import Footnotes
from ingest.layout.front_matter import read_front_matter
from ingest.layout.identity import read_dates, read_numbering
from ingest.layout.outline.nodes import Link, Node
from ingest.layout.sheets import Page, lines_to_pages
from ingest.model import Closure, Document, Figure, Finding, Paragraph, PrintedDate, Reading, Reference
from ingest.notation.labels import split_label
from ingest.notation.marks import split_continued, split_marks
from ingest.prose.availability import read_availability
from ingest.prose.prices import read_amounts
from ingest.prose.references import read_references
from ingest.rates import RateBuilder
from ingest.tables.drafts import Draft
from ingest.tables.values import Value
from ingest.twins import tell_twins_apart
from ingest.walk import Walk
from ingest.walk.passages import Passage

_DATES_THE_WHOLE = re.compile(
    r"(?:(?:all|the|these) )?(?:rates|prices|this (?:\w+ )?(?:tariff|list|guide|schedule|card))"
    r"(?: (?:shown|listed|below|here|in this \w+))? (?:(?:are|is|becomes?) )?(?:effective|in effect|takes? effect)",
    re.IGNORECASE,
)


def extract_document(reading: Reading, name: str, sha256: str) -> Document:
    document = Document(file=name, sha256=sha256, media=reading.media, pages=reading.pages)
    document.findings += reading.findings
    pages = lines_to_pages(reading.lines)
    _read_sheets(pages, document)
    notes = Footnotes()
    for index, page in enumerate(pages):
        notes.take_from(page, index)
    walk = Walk(pages, notes, document.symbols)
    _Assembly(document, walk, notes).run()
    no_money = {id(line) for page in pages for line in (page.furniture + page.contents + page.body * (page.sheet.role != "content"))}
    account_for_amounts(reading.lines, document, no_money)
    doubt_faint_rates(document)
    tell_twins_apart(document)
    document.dates.sort(key=lambda each: (each.place.page or 0, each.place.line or 0))
    document.findings.sort(key=lambda each: (each.place.page or 0, each.place.line or 0))
    return document


def _read_sheets(pages: list[Page], document: Document) -> None:
    for index, page in enumerate(pages):
        read_numbering(page.furniture, page.sheet)
        dates, findings = read_dates(page.furniture, page.sheet, index)
        document.sheets.append(page.sheet)
        document.dates += dates
        document.findings += findings
    read_front_matter(pages, document)


def _date_whole_document(document: Document) -> None:
    """Where no later sheet is dated, one date on the first, in its header or its opening words, dates them all."""
    if not document.sheets or any(sheet.effective for sheet in document.sheets[1:]):
        return
    stated = {each.date for each in document.dates if each.sheet == 0 and _DATES_THE_WHOLE.match(each.text)}
    document.effective = document.sheets[0].effective or (stated.pop() if len(stated) == 1 else None)
    for sheet in document.sheets:
        sheet.effective = document.effective


class _Assembly:
    """Turns what the walk found into the document's records, now that the whole outline is known."""

    def __init__(self, document: Document, walk: Walk, notes: Footnotes) -> None:
        self.document, self.walk, self.notes = document, walk, notes
        self.builder = RateBuilder()
        self.drafts = walk.found.drafts
        self.closings: list[PlacedClosing] = []
        self._paragraphs: dict[tuple[Node, int], int] = {}

    def run(self) -> None:
        document, found = self.document, self.walk.found
        for passage in self.walk.passages.read:
            self._add_text(passage)
            self._read_passage(passage)
        for index, note in enumerate(self.notes.notes):
            passage = self.walk.under.get(index) or Passage(self.notes.blocks[index], self.walk.cursor.outline.root, note.sheet or 0, [])
            note.paragraph = self.paragraph(passage.node, passage.sheet, passage.block)
            self._read_passage(passage, index)
        document.footnotes = self.notes.notes
        for record, node, sheet in [*found.figures, *found.figure_tables]:
            record.paragraph = self._paragraphs.get((_owner(node), sheet))
        document.figures += [figure for figure, _, _ in found.figures]
        document.figure_tables += [table for table, _, _ in found.figure_tables]
        document.findings += found.findings + self.notes.findings
        _date_whole_document(document)
        self._build_rates()
        self._read_references()

    def paragraph(self, node: Node, sheet: int, block: Block | None = None) -> int:
        """The index of the node's paragraph on the sheet, with a record made for it and its parents if need be."""
        node = _owner(node)
        if (node, sheet) not in self._paragraphs:
            parent = self.paragraph(node.parent, sheet, block) if node.parent and node.parent.parent else None
            service = self.builder.service_of(node)
            self._paragraphs[node, sheet] = len(self.document.paragraphs)
            place = block.place() if block else self.document.sheets[sheet].place
            record = Paragraph(place=place, citation=node.citation, text="", heading=node.name, parent=parent, sheet=sheet)
            record.service = service.name if service else None
            self.document.paragraphs.append(record)
        return self._paragraphs[node, sheet]

    def _add_text(self, passage: Passage) -> None:
        record = self.document.paragraphs[self.paragraph(passage.node, passage.sheet, passage.block)]
        known = self.notes.markers(passage.sheet)
        text, marks = split_marks(split_continued(passage.block.text)[0], known)
        if not record.text and passage.node.label:
            text = split_label(text, heading=True)[1]
        record.text += ("\n" if record.block_places else "") + " ".join(text.split())
        record.block_places.append(passage.block.place())
        record.footnotes = sorted({*record.footnotes, *(index for mark in marks for index in known.get(mark.marker, [])[:1])})

    def _read_passage(self, passage: Passage, footnote: int | None = None) -> None:
        block, document = passage.block, self.document
        paragraph = self.paragraph(passage.node, passage.sheet, block)
        dates, closings = read_availability(block.text)
        for each in dates:
            sentence = " ".join(split_marks(each.sentence)[0].split())
            document.dates.append(PrintedDate(each.found.date, each.kind, sentence, block.place(each.found.start), passage.sheet))
        service = self.builder.service_of(passage.node)
        for closing in closings:
            self.closings.append(PlacedClosing(closing, passage.node, service, footnote))
            low, high = closing.terms or (None, None)
            text = " ".join(split_marks(split_label(closing.sentence)[1])[0].split())
            document.closures.append(
                Closure(
                    kind=closing.kind, text=text, place=block.place(closing.offset), date=closing.date,
                    customer_class=closing.customer_class, term_min=low, term_max=high, citation=passage.node.citation,
                    service=service.name if service else None, paragraph=paragraph, footnote=footnote,
                )
            )  # fmt: skip
        if not passage.in_table:
            self._read_prices(passage, paragraph, footnote)

    def _read_prices(self, passage: Passage, paragraph: int, footnote: int | None) -> None:
        block = passage.block
        for stated in read_amounts(block.text, passage.example and footnote is None):
            line = block.line_at(stated.offset)
            cell = next((cell for cell in line.cells if stated.printed in cell.text), None)
            place = line.place(cell)
            if stated.role in ("limit", "example", "mention"):
                self.document.figures.append(Figure(stated.printed, stated.role, place, paragraph))
                continue
            misread = stated.role == "misread"
            value = Value(stated.printed, None if misread else stated.amount, words=stated.after[:60], misread=misread)
            marks = split_marks(block.text[stated.offset : stated.offset + len(stated.printed) + 30], self.notes.markers(passage.sheet))[1]
            links = passage.footnotes + self.notes.cite(marks, passage.sheet, place, stated.clause)
            links += [Link(footnote)] if footnote is not None else []
            draft = Draft(value, passage.node, place, passage.sheet, links, "prose" if footnote is None else "footnote")
            draft.clause, draft.kind, draft.doubted = split_label(stated.clause)[1], stated.kind, misread
            if not misread and not re.search(r"[a-z]{4}", stated.clause) and stated.clause != block.text.strip():
                draft.doubted = True
                message = f'Nothing beside "{stated.printed}" says what it is for, in "{line.text[:200]}".'
                self.document.findings.append(Finding("doubtful_label", message, place, f"paragraph {paragraph}"))
            draft.confidence = cell.confidence if cell else None
            if symbol := re.search(r"\(([IRN])\)", stated.after[:30]):
                value.symbol = symbol[1]
            if misread:
                self.document.findings.append(Finding("misread_amount", f'The amount is not legible in "{stated.clause}".', place))
            self.drafts.append(draft)

    def _build_rates(self) -> None:
        document = self.document
        self.drafts.sort(key=lambda draft: (draft.sheet, draft.place.line or (draft.place.box or (0, 0))[1] // 4))
        for draft in self.drafts:
            rate = self.builder.build(draft)
            sheet = document.sheets[draft.sheet]
            rate.paragraph = self.paragraph(draft.node, draft.sheet)
            rate.effective_from = rate.effective_from or sheet.effective
            rate.citation = rate.citation or (f"Sheet {sheet.number}" if sheet.number else document.paragraphs[rate.paragraph].heading or "")
            if rate.kind is None and rate.amount is not None and rate.status == "ok":
                rate.status = "review"
                message = f'Nothing says whether "{rate.printed}" is monthly, one-time or for usage: {rate.description[-200:]}.'
                document.findings.append(Finding("unknown_kind", message, rate.place, f"{rate.paragraph} {rate.table}"))
            document.rates.append(rate)
        apply_closings(self.closings, document.rates, self.drafts)

    def _read_references(self) -> None:
        document = self.document
        citations = {paragraph.citation.replace("(", "").replace(")", "") for paragraph in document.paragraphs}
        complete = {citation for citation in citations if not re.search(r"\.[A-Za-z]", citation)}
        for index, paragraph in enumerate(document.paragraphs):
            if document.sheets[paragraph.sheet or 0].role == "content":
                for text, place in zip(paragraph.text.split("\n"), paragraph.block_places, strict=False):
                    for target, state, _ in read_references(text, citations, complete):
                        document.references.append(Reference(target, state, place, index))


def _owner(node: Node) -> Node:
    """The paragraph that a node's text is filed under. Rows, list items and captions are parts of one."""
    while node.parent and not (node.title or node.label and not node.priced or node.rank is not None and not node.citation):
        node = node.parent
    return node
