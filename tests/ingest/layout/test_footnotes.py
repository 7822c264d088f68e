import pytest


def notes_of(document):
    return [[document.footnotes[index].marker for index in rate.footnotes] for rate in document.rates]


@pytest.mark.parametrize(
    "mark, start, marker",
    [
        ("<sup>1</sup>", "Note 1: ", "1"),
        ("¹", "¹ ", "1"),
        ("1", "1 ", "1"),
        (" (Note 3)", "NOTE 3: ", "3"),
        (" /2/", "/2/ ", "2"),
        (" [1]", "[1] ", "1"),
        (" (1)", "(1) ", "1"),
        ("*", "* ", "*"),
        (" #", "# ", "#"),
        ("+", "+ ", "+"),
        (" 1/", "1/ ", "1"),
        ("[^1]", "[^1]: ", "1"),
    ],
)
def test_mark_styles(parse, mark, start, marker):
    document = parse(f"\tMonthly Rate\nBuoy circuit{mark}\t$4.00\nPier circuit\t5.00\n\n{start}Offered in season only.")
    assert notes_of(document) == [[marker], []]
    assert document.rates[0].element == "Buoy circuit"
    assert document.footnotes[0].text == "Offered in season only."


def test_a_mark_governs_its_cell_row_column_group_or_title(parse):
    document = parse("""
    A. Circuits¹
    \tMonthly Rate²\tInstallation
    Offshore³\t\t
    Buoy⁴\t$4.16⁵\t$9.00

    Note 1: On the title.
    Note 2: On the column.
    Note 3: On the group.
    Note 4: On the row.
    Note 5: On the cell.
    """)
    assert notes_of(document) == [["1", "2", "3", "4", "5"], ["1", "3", "4"]]
    assert str(document.rates[0].amount) == "4.16"


def test_the_text_may_stand_on_a_later_sheet(parse):
    document = parse("\tMonthly Rate\nBuoy /1/\t$4.00\n\f\tMonthly Rate\nPier\t$5.00\n\n/1/ Offered in season only.")
    assert notes_of(document) == [["1"], []]


def test_a_mark_without_text_is_a_finding_and_text_without_mark_is_uncited(parse):
    document = parse("\tMonthly Rate\nBuoy²\t$4.00\n\nNote 1: Offered in season only.")
    assert [(finding.check, finding.place.line) for finding in document.findings] == [("mark_without_footnote", 2)]
    assert not document.footnotes[0].cited


def test_a_star_code_is_no_mark(parse):
    document = parse("\tMonthly Rate\nCall Return *69\t$4.00\nCall Trace*\t5.00\n\n* Needs a complaint.")
    assert notes_of(document) == [[], ["*"]]


def test_a_mark_that_fell_on_a_line_of_its_own_is_no_price(parse):
    document = parse("\tMonthly Rate\nBuoy\t$4.00\n1\n\nNote 1: Offered in season only.")
    assert [str(rate.amount) for rate in document.rates] == ["4.00"]


def test_prices_that_differ_only_by_their_footnotes_are_told_apart(rates):
    text = "Route\tMonthly Rate\nPier to buoy\t$4.00¹\n\t$5.00²\n\n¹ Summer – May to October.\n² Winter – the rest."
    assert rates(text, "description status") == [
        "Route > Pier to buoy > Monthly Rate > Summer | ok",
        "Route > Pier to buoy > Monthly Rate > Winter | ok",
    ]


def test_a_mark_on_the_line_of_a_centred_label_is_no_price(parse):
    document = parse("""
    Speed        Area          Monthly Rate      Installation
                 Zone 1           $1,420             $900
    1 Gbps              2
                 Zone 2           $1,790             $950

    2
       Offered where spare fiber is in place.
    """)
    assert [(rate.amount, rate.footnotes) for rate in document.rates[::2]] == [(1420, []), (1790, [0])]


def test_superscripts_in_text_copied_from_a_pdf(parse):
    document = parse("""
    2 Pier Ethernet Service
    2.1 Ports
                              Monthly          One-Time1
                2
       Slow port               $41.00            $75.00
       Middling port           $52.00            $80.00
       Fast port               $56.003           $90.00

    1
       Assumes that fiber is in the building.
    2
       Delivered on copper.
    3
       Includes a second power supply.
    """)
    found = [(str(rate.amount), [document.footnotes[at].marker for at in rate.footnotes]) for rate in document.rates]
    assert found[:2] + found[4:] == [("41.00", ["2"]), ("75.00", ["1", "2"]), ("56.00", ["3"]), ("90.00", ["1"])]
    assert {rate.service for rate in document.rates} == {"Pier Ethernet Service"}
