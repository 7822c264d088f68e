"""Invented web pages."""

import pytest

from ingest.model import UnreadableFile
from ingest.parse import numbered_lines, parse_bytes, read_bytes
from tests.ingest.readers.invented import cells


def page(body, head=""):
    return f"<!DOCTYPE html><html><head>{head}</head><body>{body}</body></html>".encode()


def row(*texts):
    return "<tr>" + "".join(text if text.startswith("<t") else f"<td>{text}</td>" for text in texts) + "</tr>"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<p>Port $4.16<sup>1</sup></p>", ["Port $4.16^{1}"]),
        ('<p>Port $4.16<span style="vertical-align: super">1</span><sup>,2</sup></p>', ["Port $4.16^{1,2}"]),
        ("<p>Port $4<sup>1</sup></p>", ["Port $4^{1}"]),
        ("<p>Port $19<sup>99</sup> or <sup>$</sup>20.<sup>10</sup></p>", ["Port $19.99 or $20.10"]),
        ("<p>1<sup>st</sup> Revised Sheet</p>", ["1st Revised Sheet"]),
        ("<p>Port <s>$5.00</s> <del>$5.50</del> <ins>$6.00</ins></p>", ["Port $6.00"]),
        ('<p>Port <span style="text-decoration: line-through">$5.00</span> $6.00</p>', ["Port $6.00"]),
        ('<p>Port $<span style="visibility:hidden">1</span>6.00</p><p hidden>Old</p>', ["Port $6.00"]),
        ("<nav>Home</nav><script>a='$9'</script><!-- $8 --><p>Port\n   <b> $6.00</b></p>", ["Port $6.00"]),
        ("<p>One<br>Two</p><div>Three</div>Four", ["One", "Two", "Three", "Four"]),
        ("<p>A&nbsp;&amp;&nbsp;B &ldquo;C&rdquo; 5&cent;</p>", ['A & B "C" 5¢']),
        ('<ol type="A" start="2"><li>Port<ol><li>Line</ol><li><p>Trunk</ol>', ["B. Port", "1. Line", "C. Trunk"]),
        ('<ol style="list-style-type: lower-roman"><li value="4">Port</ol>', ["iv. Port"]),
        ('<p>Port<sup><a href="#n">1</a></sup><ol><li id="n">Closed. ↩</ol>', ["Port^{1}", "^{1} Closed."]),
        ("<p>Port</p></body></html><p>$6.00</p>", ["Port", "$6.00"]),
        ("<font>" * 5000 + "Port<p>$6.00", ["Port", "$6.00"]),
    ],
    ids=lambda value: value[:50] if isinstance(value, str) else "",
)
def test_text_reads_as_a_browser_shows_it(body, expected):
    assert cells(page(body)) == [[text] for text in expected]


def test_a_style_sheet_hides_and_strikes_but_not_for_other_screens():
    css = "<style>.was{text-decoration:line-through} #old,b.x{display:none} @media print{.now{display:none}}</style>"
    body = '<p>Port <i class="was">$5.00</i> <i class="now">$6.00</i></p><p id="old">Line $7.00</p>'
    reading = read_bytes(page(body, css), "prices.html")
    assert [line.text for line in reading.lines] == ["Port $6.00"]
    assert [finding.check for finding in reading.findings] == ["hidden_prices"]
    assert "$7.00" in reading.findings[0].message


def test_headings_bullets_and_page_breaks():
    body = '<h2>Rates</h2><p><b>Ports</b></p><ul><li>Each</ul><p style="page-break-before: always">Next</p>'
    lines = read_bytes(page(body), "a.html").lines
    assert [(line.heading, line.level, line.bullet, line.new_page) for line in lines] == [
        (True, 2, False, False), (True, 0, False, False), (False, 0, True, False), (False, 0, False, True),
    ]  # fmt: skip


def test_spanning_headings_and_labels_reach_each_of_their_rates():
    table = (
        row(
            '<th rowspan="2" colspan="2">Element</th>', '<th colspan="2">Monthly Rate</th>', '<th rowspan="2">USOC</th>'
        )
        + row("12 Months", "36 Months")
        + row('<td rowspan="2">Fiber Port</td>', "Urban", "$10.00", "$9.00", "FPU1X")
        + row("Rural", "$20.00", "$18.00", "FPR1X")
    )
    rates = parse_bytes(page(f"<h1>Fiber Service</h1><table>{table}</table>"), "a.html").rates
    assert [(str(rate.amount), rate.kind, rate.term_min, rate.usocs) for rate in rates] == [
        ("10.00", "recurring", 12, ["FPU1X"]),
        ("9.00", "recurring", 36, ["FPU1X"]),
        ("20.00", "recurring", 12, ["FPR1X"]),
        ("18.00", "recurring", 36, ["FPR1X"]),
    ]
    assert all("Fiber Port" in rate.description for rate in rates)
    assert ["Rural" in rate.description for rate in rates] == [False, False, True, True]


def test_a_price_that_spans_rows_is_the_price_of_each():
    table = row("Item", "Monthly") + row("Port", '<td rowspan="0">$5.00</td>') + row("Line")
    assert cells(page(f"<table>{table}</table>"))[1:] == [["Port", "$5.00"], ["Line", "$5.00"]]


def test_an_empty_or_struck_cell_keeps_the_next_in_its_column():
    struck = '<td style="text-decoration:line-through">$1.00</td>'
    table = row("Item", "", "Monthly", "Once") + row("Port", "", "&nbsp;", "$5.00") + row("Line", "", struck, "$6.00")
    lines = read_bytes(page(f"<table>{table}</table>"), "a.html").lines
    assert [[cell.left for cell in line.cells] for line in lines] == [[0, 1, 2], [0, 2], [0, 2]]


def test_a_layout_table_gives_up_the_table_inside_it():
    prices = f"<table>{row('Item', 'Monthly')}{row('Port', '$5.00')}</table>"
    body = f"<table>{row('Menu', f'<h2>Rates</h2>{prices}<p>Taxes are extra.</p>')}</table>"
    assert cells(page(body)) == [["Menu"], ["Rates"], ["Item", "Monthly"], ["Port", "$5.00"], ["Taxes are extra."]]


def test_a_small_table_inside_a_cell_is_that_cells_text():
    amount = f"<td><table>{row('$', '5.00')}</table></td>"
    assert cells(page(f"<table>{row('Item', 'Monthly')}{row('Port', amount)}</table>"))[1] == ["Port", "$ 5.00"]


def test_caption_first_and_foot_last_and_tags_left_open():
    body = "<table><caption>Ports</caption><tfoot><tr><td>Trunk<td>$7.00</tfoot><tr><td>Port<td>(5.00<td>)</table>"
    assert cells(page(body)) == [["Ports"], ["Port", "(5.00)"], ["Trunk", "$7.00"]]


def test_divisions_that_play_a_table():
    rows = "".join(
        f'<div role="row"><span role="cell">{label}</span><span role="cell">{price}</span></div>'
        for label, price in [("Item", "Monthly"), ("Port", "$5.00")]
    )
    assert cells(page(f'<div role="table">{rows}</div>')) == [["Item", "Monthly"], ["Port", "$5.00"]]


def test_preformatted_text_keeps_its_columns():
    lines = read_bytes(page("<pre>        Monthly\r\n<b>Port</b>      $5.00<sup>1</sup>\n</pre>"), "a.html").lines
    assert [[(cell.text, cell.left) for cell in line.cells] for line in lines] == [
        [("Monthly", 8)],
        [("Port", 0), ("$5.00^{1}", 10)],
    ]


@pytest.mark.parametrize(
    ("label", "encoding"),
    [("iso-8859-1", "cp1252"), ("macintosh", "mac-roman"), ("utf-8", "utf-16"), ("latin1", "utf-8")],
)
def test_a_declared_charset_is_believed_unless_the_bytes_belie_it(label, encoding):
    assert cells(f'<html><meta charset="{label}"><p>Café – 5¢'.encode(encoding)) == [["Café – 5¢"]]


def test_numbered_lines_are_numbered_as_the_rates_are():
    data = page(f"<h1>Fiber Service</h1><table>{row('Item', 'Monthly Rate')}{row('Port', '$5.00')}</table>")
    (rate,) = parse_bytes(data, "a.html").rates
    assert dict(numbered_lines(data, "a.html"))[rate.place.line] == "Port\t$5.00"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("<table><tr><td>" * 50 + "$1.00", "nested more than"),
        (f"<table>{row(*['$1.00'] * 300)}", "200 columns"),
        ("<b>" * 10_001, "tags nested"),
    ],
    ids=["deep", "wide", "unclosed"],
)
def test_tables_past_a_limit_are_refused(body, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read_bytes(page(body), "a.html")
