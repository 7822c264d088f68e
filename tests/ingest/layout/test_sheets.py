import pytest

BODY = """
4.1  Harbor Line Service

                                   Monthly Rate
     Access line                       $21.00
"""


@pytest.mark.parametrize(
    "header, identity",
    [
        ("Original Page 6.1", ("6.1", 0, None)),
        ("First Revised Page 1", ("1", 1, None)),
        ("PART 7 - Features     2nd Revised Sheet 1\nSECTION 2 - Lines     Replacing 1st Revised Sheet 1", ("1", 2, 1)),
        ("1716th Revised Sheet A.1", ("A.1", 1716, None)),
        ("2ND REVISED PAGE 9-1\nCANCELS 1ST REVISED PAGE 9-1", ("9-1", 2, 1)),
        ("SECTION 1\nPage 1\nRelease 3", ("1", 3, None)),
        ("23nd Revised Sheet No. 15B\nSupersedes\nTwenty-Second Revised Sheet No. 15B", ("15B", 23, 22)),
        ("Original Sheet No.1\nCanceling Sheet No.", ("1", 0, None)),
        ("Tariff Number 3\nOriginal Sheet Number 204", ("204", 0, None)),
        ("PAGE: Third Revised Sheet 8", ("8", 3, None)),
        ("Leaf: 12\nRevision: 4\nSuperseding revision: 3", ("12", 4, 3)),
        ("First Revised Page 105\nCANCELLING ORIGINAL PAGE 105", ("105", 1, 0)),
        ("Page 1 Revision 1\nSection 60", ("1", 1, None)),
        ("PAGE 218.2.1\n41 CANCELS/ANNULE 40", ("218.2.1", 41, 40)),
        ("Page 3 of 157", ("3", None, None)),
        ("0riginal Page 7", ("7", 0, None)),
        ("OriginalPage 5.1", ("5.1", 0, None)),
        ("TARIFF F.C.C. NO. 9    Fourth Revision of Sheet No. 89-1", ("89-1", 4, None)),
    ],
)
def test_sheet_identity(parse, header, identity):
    document = parse(f"Wexcombe Telephone Company\n{header}\n{BODY}")
    (sheet,) = document.sheets
    assert (sheet.number, sheet.revision, sheet.cancels_revision) == identity
    assert [rate.description for rate in document.rates] == ["Harbor Line Service > Access line > Monthly Rate"]


@pytest.mark.parametrize(
    "footer",
    [
        "ISSUED: December 1, 2005          EFFECTIVE: December 4, 2005",
        "Issued: 12-1-05                   Effective: 12-4-05\n(This page filed under Transmittal No. 26)",
        "Advice Letter No. 7     Date Filed: Dec 1, 2005\nDecision No.            Effective: Dec 4, 2005",
        "Issue Date: 12/01/2005            Effective Date: 12/04/2005",
        "Issued 1 December 2005            Effective for service\n                       on and after 4 December 2005",
        "Filed 2005 12 01      Order 2005-9      Effective 2005 12 04",
        "ACCEPTED FOR FILING\nJUL 9 - 2007\nIssued: December 1, 2005        Effective: December 04, 2005",
    ],
)
def test_sheet_dates(parse, footer):
    document = parse(f"Wexcombe Telephone Company      Original Sheet 3\n{BODY}\n{footer}")
    assert (str(document.sheets[0].issued), str(document.rates[0].effective_from)) == ("2005-12-01", "2005-12-04")


def test_a_stamp_is_no_effective_date(parse):
    document = parse(f"Wexcombe Telephone Company      Original Sheet 3\n{BODY}\nACCEPTED FOR FILING\nJUL 9 - 1997")
    assert document.rates[0].effective_from is None
    assert [each.kind for each in document.dates] == ["stamp"]


def test_two_effective_dates_are_a_finding(parse):
    document = parse(f"Leaf: 3\nEffective Date: 09/01/2025\nInitial Effective Date: July 1, 2024\n{BODY}")
    assert [finding.check for finding in document.findings] == ["conflicting_dates"]


def sheet(number, body, effective="May 1, 2020"):
    header = f"Wexcombe Telephone Company                          Maine P.U.C. No. 4\n{'':52}Original Sheet {number}"
    return f"{header}\n\n{body}\n\nIssued: April 1, 2020                          Effective: {effective}\n"


@pytest.mark.parametrize("page_break", ["\f", ""])
def test_each_sheet_dates_its_own_rates(rates, page_break):
    sheets = [sheet(at, BODY.replace("21", f"2{at}"), f"May {at}, 2020") for at in (1, 2, 3)]
    assert rates(page_break.join(sheets), "amount effective_from") == [f"2{at}.00 | 2020-05-0{at}" for at in (1, 2, 3)]


def test_front_matter(parse):
    legend = "(C)  Changed regulation\n(I)  Increase in rate\n(K)  Moved to another sheet\n(R)  Reduction in rate"
    document = parse(sheet(1, legend) + "\f" + sheet(2, BODY))
    assert (document.carrier, document.jurisdiction) == ("Wexcombe Telephone Company", "Maine")
    assert document.tariff_number == "Maine P.U.C. No. 4"
    assert document.symbols["K"] == "Moved to another sheet"


@pytest.mark.parametrize(
    "rows",
    [
        "SHEET     REVISION\n1         Original\n25.10     4th Revised*",
        "1 .......... Original\n25.10 ...... Fourth*",
        "Sheet   Rev.      Sheet    Rev.\n1       Orig      25.10    4th Rev. *",
        "1       Original      May 1, 2020\n25.10   4th*          May 1, 2021",
    ],
)
@pytest.mark.parametrize("title", ["CHECK SHEET", "LIST OF EFFECTIVE SHEETS"])
def test_a_check_sheet_lists_sheets_and_holds_no_rates(parse, title, rows):
    document = parse(sheet(1, f"{title}\n\n{rows}"))
    listed = [(each.number, each.revision, each.in_filing) for each in document.listed_sheets]
    assert listed == [("1", 0, False), ("25.10", 4, True)]
    assert document.rates == document.findings == []


@pytest.mark.parametrize("leader", ["........", ". . . . .", "………", "        "])
def test_a_contents_page_holds_no_rates(parse, leader):
    document = parse(sheet(2, f"TABLE OF CONTENTS\n\nRates and Charges {leader} 12.10\nMonthly Rates {leader} 14.25"))
    assert document.rates == document.findings == []


def test_a_centred_title_starts_a_new_outline(rates):
    first = "                          HARBOR LINE SERVICE\n\n1.  General\n\n    a.  Lines are furnished in pairs."
    second = (
        "                            SCHEDULE TA-7\n                          TIDE ALERT SERVICE\n\n"
        "RATES\n     Alert circuit, per month                 $8.00"
    )
    assert rates(sheet(1, first) + "\f" + sheet(2, second), "service citation") == [
        "SCHEDULE TA-7 TIDE ALERT SERVICE | Sheet 2"
    ]


def test_a_repeated_title_leaves_the_outline_open(rates):
    title = "                          HARBOR LINE SERVICE\n"
    first = f"{title}\n4.  Rates\n\n    A.  Lines\n\n        1.  One-party, per month       $8.00"
    second = f"{title}                              (Continued)\n\n        2.  Two-party, per month       $6.00"
    assert rates(sheet(1, first) + "\f" + sheet(2, second), "citation") == ["4.A.1", "4.A.2"]


def test_a_key_to_symbols_at_the_foot_is_no_paragraph(rates):
    first = f"{BODY}\n                    (C) Change\n                    (I) Increase"
    second = "     Extension line                    $4.00"
    assert rates(sheet(1, first) + "\f" + sheet(2, second), "citation kind") == ["4.1 | recurring"] * 2


def test_a_part_and_a_section_key_the_sheet(parse):
    (sheet,) = parse(f"PART 15 - Circuits      Original Sheet 1\nSECTION 3 - Digital\n{BODY}").sheets
    assert (sheet.section, sheet.number) == ("15-3", "1")


def test_a_sentence_can_date_a_whole_price_list(rates):
    assert rates(f"These prices are effective April 1, 2024.\n{BODY}", "effective_from") == ["2024-04-01"]
    assert rates(f"The Commission met on April 1, 2024.\n{BODY}", "effective_from") == ["-"]


def test_a_footer_signed_with_initials_dates_the_sheet_above_it(rates):
    text = "".join(
        f"Fernhollow Telephone Company        Original Page {page}\n\n"
        f"4.{page} Pier Service\n                  Monthly Rate\nCircuit              $9.00\n\n"
        f"Issued: May 1, 200{page}        Effective: June 1, 200{page}\nA. B. Signer, President, Fernhollow, Ohio\n\n"
        for page in (1, 2, 3)
    )
    assert rates(text, "effective_from") == ["2001-06-01", "2002-06-01", "2003-06-01"]


def test_dated_columns_are_no_footer(rates):
    text = "".join(
        f"Fernhollow Telephone Company\tOriginal Page {page}\nIssued: May 1, 2003\tEffective: June 1, 2003\n\n"
        f"U{page}.\tPIER SERVICE\nU{page}.2\tMONTHLY RATES\n"
        "\tEffective 10/01/03\tEffective 10/01/04\nCircuit\t$0.85\t$1.30\n\n"
        for page in (1, 2)
    )
    expected = ["PIER SERVICE | 2003-10-01 | ok", "PIER SERVICE | 2004-10-01 | ok"]
    assert rates(text, "service effective_from status") == expected * 2


def test_a_notice_between_the_corners_of_a_footer(rates):
    text = "\f".join(
        f"4.{page} Pier Service\n                  Monthly Rate\nCircuit              $9.00\n\n"
        f"Prices effective {month} 1, 2022       Taxes and fees are not included       {page}/2\n"
        for page, month in ((1, "March"), (2, "January"))
    )
    assert rates(text, "effective_from") == ["2022-03-01", "2022-01-01"]


def test_sheet_numbers_that_restart_in_each_schedule_and_a_name_on_two_lines(parse):
    document = parse(
        "\f".join(
            f"FERNHOLLOW TELEPHONE          Schedule {number}\nAND TELEGRAPH COMPANY         Original Sheet 1\n\n"
            f"{number}.1 Pier Service\n"
            for number in (2, 3)
        )
    )
    assert [(sheet.section, sheet.number) for sheet in document.sheets] == [("2", "1"), ("3", "1")]
    assert document.carrier == "FERNHOLLOW TELEPHONE AND TELEGRAPH COMPANY"


def test_a_footer_in_lower_case_dates_its_own_page(rates):
    text = "\f".join(
        f"4.{page} Pier Service\n                  Monthly Rate\nCircuit              $9.00\n\n"
        f"Rates effective {day}                       Catalog page {page}\n"
        for page, day in ((1, "January 4, 2021"), (2, "June 1, 2022"))
    )
    assert rates(text, "effective_from") == ["2021-01-04", "2022-06-01"]
