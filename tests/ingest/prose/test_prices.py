import pytest


@pytest.mark.parametrize(
    "sentence, found",
    [
        ("A charge of $25.00 applies to each returned check.", ["25.00 | nonrecurring"]),
        ("Calls beyond the allowance are billed at $.21 Per Minute.", ["0.21 | usage"]),
        ("Each extra listing is twenty cents ($0.20) a month.", ["0.20 | recurring"]),
        ("The charge to open an account is $75.00.", ["75.00 | nonrecurring"]),
        ("Wiring work is charged at $21.00 for the first 15 minutes.", ["21.00 | nonrecurring"]),
        ("Pages beyond that number are 15 cents each.", ["0.15 | usage"]),
        ("Messages beyond the allowance are 7¢ each.", ["0.07 | usage"]),
        ("An assignment carries a processing charge of $50.00.", ["50.00 | nonrecurring"]),
        ("Each toll free data base query is billed at $0.0047.", ["0.0047 | usage"]),
        ("Alerts cost 4.5¢ per message.", ["0.045 | usage"]),
        ("A port is $9.00 per month, plus a one-time fee of $50.", ["9.00 | recurring", "50 | nonrecurring"]),
        ("The adjustment is ($0.0011) per minute.", ["-0.0011 | usage"]),
        (
            "The monthly charge is One Dollar and Six Cents ($1.06) for wood; "
            "for steel, Two Dollars and Ten Cents ($2.10).",
            ["1.06 | recurring", "2.10 | recurring"],
        ),
    ],
)
def test_prices_in_sentences(rates, sentence, found):
    assert rates(f"2.4 Charges\n\n{sentence}", "amount kind") == found


@pytest.mark.parametrize(
    "sentence, role",
    [
        ("The Company's liability shall not exceed $500.00.", "limit"),
        ("Accounts that bill $1,000 or more a month may ask for a review.", "limit"),
        ("The contractor carries a policy for $1,000,000 each accident.", "limit"),
        ("Toll may be blocked once unpaid charges pass $40.00.", "limit"),
        ("A term customer commits to $400.00 of usage a month.", "limit"),
        ("The household must meet the income limit, now $22,900 a year.", "limit"),
        ("Cards come in denominations of $5.00, $10.00 and $20.00.", "mention"),
        ("Awards range from $10 to $2,100.", "limit"),
        ("Charges are rounded to the nearest 0.1¢ per minute.", "limit"),
        ("For example, two ports at $9.00 come to $18.00.", "example"),
        ("The customer owes the remaining months or $3,000.00, whichever is less.", "limit"),
    ],
)
def test_amounts_that_are_no_prices(parse, sentence, role):
    document = parse(f"2.4 Charges\n\n{sentence}")
    assert {figure.role for figure in document.figures} == {role}
    assert document.rates == []


def test_a_price_ends_its_path_with_its_own_clause(rates):
    text = "2.4 Moves\n\nAn inside move costs $40.00; an outside move costs $90.00."
    assert rates(text, "description") == [
        "Moves > An inside move costs $40.00",
        "Moves > an outside move costs $90.00",
    ]


def test_a_price_in_a_footnote_is_a_rate_of_the_paragraph_above(rates):
    text = (
        "4.1 Ports\n\tMonthly Rate\nPort¹\t$9.00\n\nNote 1: A one-time charge of $15.00 applies to a change of speed."
    )
    assert rates(text, "amount citation origin")[1] == "15.00 | 4.1 | footnote"
