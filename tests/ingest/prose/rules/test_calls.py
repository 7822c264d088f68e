"""Timing, rate periods, holidays and allowances. Every sentence here is invented."""

import pytest

WEEKDAYS, EVERY_DAY = "days=[0, 1, 2, 3, 4]", "days=[0, 1, 2, 3, 4, 5, 6]"
DAY = f"rate_period name=Day hours=[{WEEKDAYS} start=480 end=1020]"
CASES = {
    ("call_timing initial_seconds=18 increment_seconds=6",): [
        "Calls are billed in six (6) second increments with an eighteen (18) second minimum.",
        "The initial period of a call is 18 seconds, and each additional period is 6 seconds.",
        "Usage is measured in 6-second increments after an initial 18-second period.",
        "Each call is charged for at least 18 seconds and thereafter in steps of one tenth of a minute.",
        "We bill the first 18 seconds of a call in full, then every 6 seconds or part of 6 seconds.",
        "Calls are timed in 18/6 second increments.",
    ],
    ("call_timing increment_seconds=60",): [
        "Calls are billed in whole minutes.",
        "A part of a minute counts as a full minute on every call.",
        "Call durations are rounded up to the next full minute.",
        "Partial minutes of a call are charged as whole minutes.",
        "Calls are timed in full-minute increments.",
    ],
    ("call_timing increment_seconds=6",): ["Calls are timed in tenths of a minute."],
    ("call_timing increment_seconds=1",): [
        "Calls are billed by the second.",
        "Calls are billed in one-second increments.",
    ],
    ("call_timing increment_seconds=60 direction=nearest",): ["Each call is rounded to the nearest minute."],
    ("call_timing initial_seconds=30", "call_timing increment_seconds=6"): [
        "The minimum call duration is thirty seconds. Additional usage is rounded up to the next six seconds.",
    ],
    ("monthly_rounding seconds=60",): [
        "Call seconds are summed over the month and the total is rounded up to the next minute.",
    ],
    ("call_rounding direction=up",): [
        "The charge for each call is rounded up to the next whole cent.",
        "If the computed charge for a call includes a fraction of a cent, it is rounded up.",
    ],
    ("call_rounding direction=nearest",): ["Each call's charge is rounded to the nearest cent."],
    (DAY,): [
        "Day: Monday through Friday, 8:00 a.m. to 5:00 p.m.",
        "The Day rate applies to calls from 8 a.m. to, but not including, 5 p.m. Monday through Friday.",
        "Calls placed weekdays between 8:00 AM and 4:59 PM are billed at Day rates.",
        "Day calls are those made Mon-Fri, 08:00-17:00.",
        "The Day rate period begins at 8:00 AM and ends at 5:00 PM, Monday to Friday.",
    ],
    (f"rate_period name=Peak hours=[{WEEKDAYS} start=420 end=1140]", "rate_period name=Off-Peak"): [
        "Peak hours are 7 AM to 7 PM on weekdays; all other times are Off-Peak.",
        "Peak rates apply from 7:00 a.m. until 7:00 p.m., Monday through Friday, and Off-Peak rates apply at all other"
        " times.",
        "Peak calls start between 7 AM and 7 PM, Monday through Friday. Any other call is Off-Peak.",
        "Peak means 7 AM to 7 PM on weekdays. Off-Peak covers the rest of the week.",
    ],
    (
        f"rate_period name=Night/Weekend hours=[{EVERY_DAY} start=1380 end=480, days=[5], days=[6] start=480 end=1020]",
    ): [
        "Night/Weekend rates apply to calls from 11 PM to 8 AM every day, all day Saturday, and Sunday from 8 AM to 5"
        " PM.",
    ],
    ("rate_period name=Weekend hours=[days=[4] start=1380, days=[5], days=[6] end=1020]",): [
        "The Weekend rate period runs from 11:00 PM Friday to 5:00 PM Sunday.",
    ],
    (DAY, f"rate_period name=Evening hours=[{WEEKDAYS} start=1020 end=1380]", "rate_period name=Night"): [
        "| Rate Period | Days | Hours |\n|---|---|---|\n| Day | Monday - Friday | 8:00 AM - 5:00 PM |\n| Evening |"
        " Monday - Friday | 5:00 PM - 11:00 PM |\n| Night | All other times | |\n",
        "On weekdays, Day rates apply to calls from 8 AM to 5 PM and Evening rates from 5 PM to 11 PM. Night rates"
        " apply at all other times.",
    ],
    ("period_crossing by=call",): [
        "The rate in effect when a call begins applies to the entire call.",
        "A call that spans two rate periods is billed entirely at the rate of the period in which it started.",
        "A call keeps the rate of the period in which it began, however long it lasts.",
    ],
    ("period_crossing by=increment",): [
        "When a call begins in one rate period and ends in another, each portion is billed at the rate for its own"
        " period.",
        "Calls that span rate periods are split, and the minutes in each period are charged at that period's rate.",
        "Each minute of a call is rated at the rate in effect when that minute starts.",
    ],
    ("period_discount period=Evening share=0.25", "period_discount period=Night/Weekend share=0.5"): [
        "Evening calls are discounted 25% and Night/Weekend calls 50% from the Day rate.",
        "A discount of 25% applies to Evening calls, and of 50% to Night/Weekend calls.",
    ],
    ("holidays names=[New Year's Day, Independence Day, Christmas Day] period=Night/Weekend",): [
        "Calls on January 1, July 4 and December 25 are billed at Night/Weekend rates all day.",
        "Holidays are New Year's Day, Independence Day and Christmas. Night/Weekend rates apply to calls on holidays.",
        "New Year's Day, Independence Day and Christmas Day count as Night/Weekend for all calls.",
    ],
    ("allowance amount=300 unit=minute",): [
        "The plan includes 300 minutes of calling each month.",
        "The first three hundred minutes each month are free.",
        "Each month the customer gets 5 hours of calls at no extra charge.",
        "The monthly charge covers the first 300 long distance minutes.",
    ],
    ("allowance amount=60 unit=call",): ["The monthly rate includes an allowance of 60 local calls."],
    ("allowance amount=7.5 unit=dollar",): ["Each line has a monthly usage allowance of $7.50."],
    ("limit bound=maximum amount=40 charge=usage",): [
        "Usage charges will not exceed $40.00 in a month.",
        "Monthly charges for calls are capped at $40.00.",
    ],
    ("limit bound=minimum amount=9.95 charge=usage",): [
        "A minimum monthly usage charge of $9.95 applies.",
        "If usage in a month comes to less than $9.95, the customer is billed the difference.",
    ],
    ("unread about=usage",): [
        "Calls are billed in 6-second increments for the first 10 minutes and in 60-second increments after that.",
    ],
    (): ["A technician's time is billed in 15-minute increments.", "The office takes calls from 8 AM to 5 PM."],
}


@pytest.mark.parametrize(("text", "wanted"), [(text, wanted) for wanted, texts in CASES.items() for text in texts])
def test_rules_for_calls(terms, text, wanted):
    assert terms(text) == sorted(wanted)
