"""Every sentence here is invented."""

import pytest

HALF_HOURS = "share=1 divisor=1440 per_minutes=30"
CASES = {
    ("to_minutes=30 below=True share=0",): [
        "No allowance is made for an outage shorter than half an hour.",
        "Interruptions lasting under thirty (30) minutes earn no credit.",
        "A credit is given only when service is out for at least 30 minutes.",
        "Outages of less than 30 minutes are not credited.",
    ],
    ("to_minutes=240 share=0",): ["No credit is due unless the interruption exceeds four hours."],
    (f"{HALF_HOURS} fraction=major",): [
        "The credit is 1/1440th of the monthly charge for every 30 minutes of interruption, or major fraction thereof.",
        "For each half hour of outage, or the greater part of one, the Company credits 1/1440 of the monthly rate.",
    ],
    (f"{HALF_HOURS} fraction=any",): [
        "Each half hour or part of a half hour that service is interrupted earns a credit of 1/1440 of the monthly"
        " rate.",
    ],
    ("from_minutes=1440 share=1 divisor=30 per_minutes=1440",): [
        "When service is out for 24 hours or more, we credit one-thirtieth of the monthly rate for each full day of"
        " the outage.",
        "An outage of at least twenty-four consecutive hours is credited at 1/30 of the MRC per 24-hour period.",
    ],
    ("from_minutes=1440 above=True days=1 per_minutes=1440 fraction=any",): [
        "If an interruption lasts more than 24 hours, the customer receives one day's credit for each 24 hours or"
        " fraction thereof.",
    ],
    ("from_minutes=120 share=1 divisor=720 per_minutes=60 fraction=major",): [
        "An interruption of two hours or more is credited at 1/720 of the monthly charge for each hour or major"
        " fraction of an hour.",
    ],
    ("from_minutes=240 share=0.05 per_minutes=60",): [
        "Once an outage reaches four hours, 5% of the monthly charge is refunded for every full hour.",
    ],
    ("from_minutes=480 above=True",): [
        "When an interruption continues beyond eight hours, a pro rata credit of the monthly charge is allowed for its"
        " duration.",
    ],
    ("from_minutes=60 share=1",): [
        "An outage of one hour or longer earns a credit of one month's charges.",
        "If service is unavailable for an hour or more, the full monthly rate is credited.",
    ],
    ("from_minutes=120 to_minutes=480 share=0.1", "from_minutes=480 above=True share=0.25"): [
        "We credit 10% of the monthly charge for an outage of 2 to 8 hours, and 25% for an outage longer than 8 hours.",
        "An outage of between two and eight hours earns a credit of ten percent of the MRC. One of more than eight"
        " hours earns twenty-five percent.",
    ],
    ("from_minutes=120 to_minutes=480 below=True share=0.1",): [
        "For an interruption of at least 2 hours but less than 8 hours, the credit is 10% of the monthly rate.",
    ],
    (
        "to_minutes=30 below=True share=0",
        "from_minutes=30 to_minutes=180 below=True days=0.1",
        "from_minutes=180 to_minutes=1440 below=True days=1",
    ): [
        "Interruptions are credited as follows.\n\n| Length of Interruption | Period Credited |\n|---|---|\n| Less"
        " than 30 minutes | None |\n| 30 minutes up to but not including 3 hours | 1/10 Day |\n| 3 hours up to but not"
        " including 24 hours | One Day |\n",
    ],
    ("from_minutes=120 to_minutes=240 share=0.1", "from_minutes=240 above=True share=0.3"): [
        "Outages are credited as follows.\n\n| Hours Out of Service | Percent of Monthly Rate |\n|---|---|\n| 2 - 4 |"
        " 10 |\n| Over 4 | 30 |\n",
    ],
}


@pytest.mark.parametrize(("text", "wanted"), [(text, wanted) for wanted, texts in CASES.items() for text in texts])
def test_credits(terms, text, wanted):
    assert terms(text) == sorted(f"outage_credit {each}" for each in wanted)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("Outage credits in a month may not exceed the monthly charge.", ["credit_cap"]),
        ("Credits for interruptions are limited to 50% of the monthly rate.", ["credit_cap share=0.5"]),
        ("Credits for outages never total more than one month's charges.", ["credit_cap"]),
        ("No more than one day's credit is allowed for any 24 hours of interruption.", ["credit_cap daily=True"]),
        (
            "Each full hour of outage earns a credit of 2% of the monthly rate, up to a maximum of 40% of the monthly"
            " rate.",
            ["credit_cap share=0.4", "outage_credit share=0.02 per_minutes=60"],
        ),
        (
            "Each full hour of outage earns a credit of 2% of the monthly rate, up to the whole monthly rate.",
            ["credit_cap", "outage_credit share=0.02 per_minutes=60"],
        ),
        ("A credit of $25.00 is given for each interruption longer than two hours.", ["unread about=credit"]),
        (
            "After the first 4 hours of an outage, each further hour is credited at 1% of the monthly rate.",
            ["unread about=credit"],
        ),
        ("A request for an outage credit must be made within 60 days.", []),
        ("The Company's liability for an interruption shall not exceed the proportionate monthly charge.", []),
    ],
)
def test_caps_and_what_is_no_credit(terms, text, wanted):
    assert terms(text) == wanted
