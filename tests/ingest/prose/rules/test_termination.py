"""Every sentence here is invented."""

import pytest

REMAINING = "termination basis=remaining"
CASES = {
    f"{REMAINING} share=0.5": [
        "If service is disconnected early, the customer pays one-half of the monthly rate for every month left in the"
        " term.",
        "The early termination fee is 50% of the MRC multiplied by the number of months remaining.",
        "A subscriber who cancels before the agreement expires owes half the recurring charges for the unexpired term.",
        "Termination liability equals fifty (50) percent of the recurring charges for the balance of the contract"
        " period.",
        "Should you leave mid-term, we bill 50 per cent of what you would have paid through the end of the term.",
        "On early disconnection, half of the monthly charges that have not yet fallen due become payable at once.",
        "Early termination: 50% x monthly rate x months remaining.",
        "A customer that gives up a circuit before its commitment has run is billed 50% of the monthly rate for each"
        " month still to run.",
        "Upon 30 days written notice the customer may terminate, and shall then pay 50% of the remaining monthly"
        " payments.",
        "Breaking the contract costs half of the rest of its monthly charges.",
        "The termination charge is the monthly rate times the unexpired months times 0.50.",
        "If the line is removed before the term is up, each month not yet served is billed at half the monthly rate.",
        "A customer ending a term plan ahead of schedule is liable for 50% of the monthly charges it would otherwise"
        " have owed for the rest of the plan.",
    ],
    f"{REMAINING} share=0.75": [
        "Customers who discontinue service during the term are liable for three-quarters of the remaining monthly"
        " charges.",
        "If you cancel early you owe seventy-five percent (75%) of the monthly fees for the remainder of your"
        " commitment.",
    ],
    REMAINING: [
        "If the customer terminates early, all monthly charges for the rest of the term become due.",
        "The termination charge equals the monthly rate multiplied by the months remaining in the agreement.",
        "A customer who disconnects early must pay the remaining monthly charges in full.",
        "Early termination makes the customer liable for 100% of the MRCs for the remainder of the term.",
    ],
    f"{REMAINING} share=0.5 cap_months=12": [
        "The termination charge is 50% of the monthly rate for each month remaining, not to exceed twelve months of"
        " charges.",
        "Early termination costs 50% of the remaining monthly charges. The charge is capped at 12 months' billing.",
    ],
    f"{REMAINING} share=0.4 cap_amount=2500": [
        "The early termination charge is 40% of the remaining monthly charges or $2,500.00, whichever is less.",
    ],
    f"{REMAINING} share=0.5 undiscounted=True": [
        "On early termination the customer pays 50% of the undiscounted monthly charges for the months remaining.",
    ],
    f"{REMAINING} share=0.25 signed_from=2012-03-01": [
        "For contracts signed on or after March 1, 2012, the termination charge is 25% of the remaining monthly"
        " charges.",
    ],
    f"{REMAINING} share=0.6 signed_until=2012-02-29": [
        "Under agreements entered into before March 1, 2012, a customer who disconnects early owes 60% of the"
        " remaining monthly charges.",
    ],
    "termination basis=shorter_term": [
        "A customer who leaves early pays the difference between the contract rate and the rate for the longest term"
        " it completed, for each month in service.",
        "On early termination the service is rerated at the rate of the longest term actually completed.",
        "If service ends early, we bill back the difference between your rate and that of the next shorter term for"
        " the months you had service.",
    ],
    "termination basis=shorter_term at_term=0": [
        "The termination charge is the difference between the month-to-month rate and the term rate, times the months"
        " in service.",
        "A customer who cancels before the term ends must repay the discounts it has received.",
    ],
    "termination basis=months months=3": [
        "The early termination fee equals three months' recurring charges.",
        "A customer who disconnects before the end of the term pays three times the monthly rate.",
    ],
    "termination basis=flat amount=150 per_unit=True": ["An early termination fee of $150.00 applies to each line."],
    "termination_exemption elements=[Voice Channels]": [
        "No termination charge applies to Voice Channels.",
        "Voice Channels are exempt from termination liability.",
        "Voice Channels may be disconnected at any time without a termination charge.",
        "Termination charges are not assessed on Voice Channels removed before the term ends.",
        "Voice Channels carry no early termination fee.",
    ],
    "termination_exemption served_from=24": ["No termination charge applies after 24 months of service."],
    "termination_exemption served_below=3": ["The customer may cancel within the first three months without penalty."],
    "proviso about=termination": [
        "The customer may cancel within 30 days of installation without penalty.",
        "Termination charges are waived if the customer upgrades to a faster service on a longer term.",
    ],
    "unread about=termination": [
        "The termination charge is the present value of 80% of the remaining monthly charges.",
        "The termination charge is the greater of $500.00 or 50% of the remaining monthly charges.",
        "An early termination fee of $240.00 applies, reduced by $10.00 for each month completed.",
        "The termination charge is a percentage of the remaining monthly charges, determined by the Company.",
        "On early termination the customer owes 50% of the remaining monthly charges, plus $75.00.",
        "The early termination charge is 20% of the annual commitment.",
    ],
}


@pytest.mark.parametrize(("text", "wanted"), [(text, wanted) for wanted, texts in CASES.items() for text in texts])
def test_one_rule(terms, text, wanted):
    assert terms(text) == [wanted]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (
            "On early termination the customer pays 100% of the monthly charges for the months remaining in the first"
            " year, plus 50% of the monthly charges for each month thereafter.",
            [f"{REMAINING} share=0.5 from_month=12", f"{REMAINING} through_month=12"],
        ),
        (
            "If service is terminated within the first 12 months, the charge is 75% of the remaining monthly charges;"
            " after 12 months, it is 50%.",
            [f"{REMAINING} share=0.5 served_from=12", f"{REMAINING} share=0.75 served_below=12"],
        ),
        (
            "A customer who disconnects in the first year owes 80% of the remaining monthly charges. One who"
            " disconnects later owes 40% of them.",
            [f"{REMAINING} share=0.4 served_from=12", f"{REMAINING} share=0.8 served_below=12"],
        ),
        (
            "The termination charge is 60% of the remaining monthly charges on a 12-month term and 40% on a term of 24"
            " months or more.",
            [f"{REMAINING} share=0.4 term_min=24", f"{REMAINING} share=0.6 term_min=12 term_max=12"],
        ),
        (
            "A customer who terminates early pays the share below of the monthly charges for the months"
            " remaining.\n\n| Month of Termination | Share |\n|---|---|\n| 1 - 12 | 70% |\n| 13 or later | 30% |\n",
            [f"{REMAINING} share=0.3 served_from=12", f"{REMAINING} share=0.7 served_below=12"],
        ),
        (
            "If you leave early you owe 30% of the remaining monthly charges. Any installation charge that was waived"
            " must also be repaid.",
            [f"{REMAINING} share=0.3", "termination basis=waived"],
        ),
        (
            "On early termination the customer pays 50% of the remaining monthly charges plus 100% of any waived"
            " installation charge.",
            [f"{REMAINING} share=0.5", "termination basis=waived"],
        ),
        (
            "The termination charge is 45% of the monthly rate for the Access Port for each month remaining.",
            ["termination elements=[Access Port] basis=remaining share=0.45"],
        ),
        (
            "A customer who leaves early owes 50% of the remaining monthly charges for ports; nothing is owed for"
            " voice channels.",
            [f"{REMAINING} share=0.5", "termination_exemption elements=[voice channels]"],
        ),
    ],
)
def test_rules_of_several_parts(terms, text, wanted):
    assert terms(text) == sorted(wanted)


@pytest.mark.parametrize(
    "text",
    [
        "Each channel terminates at the customer's premises. The remaining channels are spare.",
        "When part of a service is disconnected, the remaining rate elements are not affected.",
        "If service is disconnected, the remaining principal of any deferred charge is due.",
        "For example, a customer who terminates with 10 months remaining at $100.00 a month pays 50%, or $500.00.",
        "Service may be disconnected if a bill remains unpaid for 30 days, and all unpaid monthly charges are then"
        " due.",
    ],
)
def test_other_uses_of_the_same_words_are_no_rule(terms, text):
    assert terms(text) == []


def test_an_unread_rule_is_a_finding_that_quotes_it(read):
    document = read("The termination charge is the present value of 80% of the remaining monthly charges.")
    [finding] = [each for each in document.findings if each.check == "unread_rule"]
    assert "present value of 80%" in finding.message
    assert finding.place.line == 7
    assert (document.rules[0].citation, document.rules[0].service) == ("3.1", "Wren Digital Service")
