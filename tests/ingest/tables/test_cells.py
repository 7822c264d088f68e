import pytest


@pytest.mark.parametrize(
    "cell, amount",
    [
        ("$1,234.50", "1234.50"),
        ("$ .20", "0.20"),
        ("0.00", "0.00"),
        ("5.869 ¢", "0.05869"),
        ("25 cents", "0.25"),
        ("($7.60)", "-7.60"),
        ("$(0.0011)", "-0.0011"),
        ("4.00CR", "-4.00"),
        ("[I] $9.00", "9.00"),
    ],
)
def test_amounts(rates, cell, amount):
    assert rates(f"\tMonthly Rate\nPort\t{cell}", "amount status") == [f"{amount} | ok"]


@pytest.mark.parametrize(
    "cell, word",
    [
        ("-", "dash"),
        ("N/A", "not_applicable"),
        ("None", "none"),
        ("No Charge", "no_charge"),
        ("Waived", "waived"),
        ("ICB", "icb"),
        ("See Tariff No. 2", "see_note"),
    ],
)
def test_a_word_in_a_prices_place_is_no_zero(rates, cell, word):
    text = f"\tMonthly Rate\tInstallation\nPort\t$9.00\t{cell}"
    assert rates(text, "amount no_figure printed")[1] == f"- | {word} | {cell}"


@pytest.mark.parametrize("cell", ["$20 00", "$10,00", "$1O.00", "Ψ200.00", "0.0"])
def test_an_illegible_amount_goes_to_review(parse, cell):
    document = parse(f"\tMonthly Rate\tInstallation\nPort\t$9.00\t{cell}")
    assert [rate.status for rate in document.rates] == ["ok", "review"]
    assert cell in document.findings[0].message


def test_cents_declared_only_in_the_caption(rates):
    assert rates("Rates in cents per minute\nRoute\tRate\nPier to buoy\t3.87", "amount") == ["0.0387"]


def test_a_change_symbol_belongs_to_its_cell_or_in_the_margin_to_its_row(rates):
    text = "\tMonthly Rate\tInstallation\t\nCopper\t$9.00 (R)\t$50.00\t\nFiber\t12.00\t70.00\t(N)"
    assert rates(text, "change_symbol") == ["R", "-", "N", "N"]


def test_bare_letters_in_the_margin(parse):
    document = parse("""
    The rates below apply to each port that the Company furnishes on a shelf.     C
                                                          Monthly Rate            |
    Copper port                                               $9.00               N
    """)
    assert [(rate.element, rate.change_symbol) for rate in document.rates] == [("Copper port", "N")]
    assert document.sheets[0].symbols == ["C", "N"]


def test_several_prices_in_one_cell(rates):
    text = "Feature\tPrice\nCall Return\t$4.00 per month or $0.75 per use"
    assert rates(text, "amount kind") == ["4.00 | recurring", "0.75 | usage"]


def test_a_unit_in_the_cell(rates):
    assert rates("\tRecurring\nTransit\t$0.008/minute of use (mou)", "kind unit") == ["usage | minute"]


def test_a_label_that_looks_like_an_amount(rates):
    assert rates("Speed\tMonthly Rate\n1.536 Mbps\t$400.00", "amount") == ["400.00"]


def test_an_amount_before_its_label(rates):
    text = "A. Non Recurring Charges\n$25.00     Service order\n$60.00     Premises visit"
    assert rates(text, "amount element kind") == [
        "25.00 | Service order | nonrecurring",
        "60.00 | Premises visit | nonrecurring",
    ]


@pytest.mark.parametrize(
    "table, role",
    [
        ("Term\tDiscount\n12 Months\t5%\n24 Months\t7.25%", "percentage"),
        ("Months\tAnnuity Factor\n12\t0.0888\n24\t0.0471", "factor"),
        ("Office\tV\tH\nPier\t7260\t2083\nBuoy\t7364\t1865", "coordinate"),
        ("Example\n\n\tMonthly Rate\nPort\t$9.00\nTotal\t$9.00", "example"),
    ],
)
def test_tables_that_hold_no_prices(parse, table, role):
    document = parse(table)
    assert [table.role for table in document.figure_tables] == [role]
    assert document.rates == document.findings == []


def test_an_amount_of_unknown_kind_goes_to_review(parse):
    document = parse("Widget\t$4.00")
    assert (document.rates[0].status, document.findings[0].check) == ("review", "unknown_kind")


def test_a_stray_amount_is_a_finding(parse):
    document = parse("Notice\n\n17.25\n\nNothing else is printed here.")
    assert [(finding.check, finding.place.line) for finding in document.findings] == [("unaccounted_amount", 3)]


def test_a_percentage_among_prices_is_no_number_of_dollars(rates):
    text = "Fee\tOne-Time Charge\nReconnection\t$75.00\nLate payment\t1.5%"
    assert rates(text, "printed amount") == ["$75.00 | 75.00", "1.5% | -"]


def test_bands_of_money_label_the_rows_of_a_discount_table(parse):
    document = parse("Monthly Usage\tDiscount\n$0.00 - $99.99\t0%\n$100.00 and over\t10%")
    assert [row.cells for row in document.figure_tables[0].rows] == [
        ["$0.00 - $99.99", "0%"],
        ["$100.00 and over", "10%"],
    ]
    assert document.rates == document.findings == []
