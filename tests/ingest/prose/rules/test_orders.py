"""Mileage, months, discounts, waivers, cancellation and deferral. Every sentence here is invented."""

import pytest

CASES = {
    ("mileage",): [
        "Fractions of a mile are rounded to the next higher whole mile.",
        "A partial mile is billed as a whole one.",
        "Distance is measured in airline miles, and any fraction counts as a mile.",
        "Mileage is always rounded upward.",
        "The distance is taken to the next whole mile.",
    ],
    ("mileage step=0.5",): ["Distances are rounded up to the next half mile."],
    ("mileage step=0.25",): [
        "The rate applies for each 1/4 mile or fraction thereof.",
        "Mileage is billed in quarter-mile steps, and a part of a step counts as a whole step.",
    ],
    ("mileage direction=nearest",): ["Airline distance is rounded to the nearest mile."],
    ("mileage_limit minimum=2",): ["A minimum of two miles is billed on each channel."],
    ("mileage_limit maximum=50",): ["Miles beyond the fiftieth are not charged.", "No more than 50 miles are billed."],
    ("month_length days=30",): ["For billing, every month is deemed to contain thirty days."],
    ("part_month days=30",): [
        "A partial month is billed at 1/30 of the monthly rate for each day of service.",
        "For part of a month, each day costs one-thirtieth of the monthly charge.",
        "Charges for a fraction of a month are the monthly rate times the days in service, divided by 30.",
    ],
    ("month_length days=30", "part_month days=30"): [
        "Monthly charges are prorated using a 30-day month.",
        "When service starts or stops mid-month, we prorate on the basis of a thirty-day month.",
    ],
    ("part_month calendar=True",): ["Partial months are prorated by the actual number of days in that month."],
    ("minimum_period months=6",): [
        "The minimum service period is six months.",
        "Service must be kept for at least six months.",
        "There is a six-month minimum term.",
        "Service is not furnished for less than six months.",
    ],
    ("minimum_period months=12",): ["The initial service period is one year."],
    ("discount steps=[share=0.05 term_min=12 term_max=12, share=0.1 term_min=36 term_max=36]",): [
        "Monthly rates are discounted 5% on a one-year term and 10% on a three-year term.",
        "A 12-month agreement earns a 5% discount. A 36-month agreement earns 10%.",
        "| Term | Discount |\n|---|---|\n| 1 Year | 5% |\n| 3 Years | 10% |\n",
        "| Term | 12 Months | 36 Months |\n|---|---|---|\n| Discount | 5% | 10% |\n",
    ],
    ("discount steps=[share=0.08 low=10] counted=ports",): [
        "Customers with 10 or more ports receive an 8% discount.",
        "Monthly rates are reduced by eight percent when the account has at least ten ports.",
    ],
    (
        "discount elements=[Voice Channels] steps=[share=0.05 low=20 high=49, share=0.1 low=50] counted=Voice Channels",
    ): [
        "This discount applies to the monthly rates for Voice Channels.\n\n| Number of Voice Channels | Discount"
        " |\n|---|---|\n| 20 - 49 | 5% |\n| 50+ | 10% |\n",
    ],
    ("discount steps=[share=0.05 low=100] charge=usage",): ["Usage of $100.00 or more in a month is discounted 5%."],
    ("proviso about=charges",): ["Schools and libraries may receive a 20% discount."],
    ("waiver term_min=24",): [
        "Nonrecurring charges are waived on terms of 24 months or longer.",
        "There is no nonrecurring charge for a customer who commits to at least two years.",
    ],
    ("waiver elements=[Installation charges] term_min=36 term_max=36",): [
        "Installation charges are waived with a three-year agreement.",
    ],
    ("unread about=charges",): ["Half of the nonrecurring charge is waived on a 24-month term."],
    ("declining_blocks",): [
        "Each block's rate applies only to the lines within that block.",
        "The tiers are graduated: each unit is billed at the rate of the tier in which it falls.",
    ],
    ("deferral factors=12=0.089",): [
        "Nonrecurring charges may be paid in 12 monthly installments, each equal to the total multiplied by 0.089.",
        "Installation charges may be spread over one year. The monthly payment is the amount deferred times an annuity"
        " factor of .089.",
    ],
    ("deferral factors=12=0.089 24=0.047",): [
        "One-time charges may be deferred. The annuity factor is 0.089 for 12 months and 0.047 for 24 months.",
        "Nonrecurring charges may be financed.\n\n| Months | Factor |\n|---|---|\n| 12 | 0.089 |\n| 24 | 0.047 |\n",
    ],
    ("cancellation milestones=[name=design share=0.25, name=testing share=0.8]",): [
        "A customer who cancels an order pays 25% of the nonrecurring charges after design, and 80% after testing.",
        "If an order is cancelled after design, 25% of the installation charge is due. If it is cancelled after"
        " testing, 80% is due.",
        "An order that is withdrawn bears a share of its one-time charges.\n\n| Stage reached | Share |\n|---|---|\n|"
        " design | 25% |\n| testing | 80% |\n",
    ],
    (): [
        "A late payment charge of 1.5% per month applies to unpaid balances.",
        "Service is offered within a five mile radius of the central office.",
        "Bills are due within 30 days of the first of the month.",
    ],
}


@pytest.mark.parametrize(("text", "wanted"), [(text, wanted) for wanted, texts in CASES.items() for text in texts])
def test_rules_for_orders(terms, text, wanted):
    assert terms(text) == sorted(wanted)
