import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.model.rules import terms_of
from ingest.parse import parse_bytes

CASES = tomllib.loads(Path(__file__).with_name("rewordings.toml").read_text(encoding="utf-8"))["case"]
WORDS = sorted(
    {word for case in CASES for word in case["text"].split()} | {"0", "0/0", "1/0", "0%", "99:99", "0 months"}
)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["text"][:50])
def test_a_paragraph_under_its_heading(terms, case):
    assert terms(case["text"], case["heading"]) == case["rules"]


@given(st.sampled_from(CASES), st.lists(st.tuples(st.integers(0, 30), st.sampled_from(WORDS)), max_size=6))
def test_a_garbled_paragraph_gives_only_well_formed_rules(read, case, insertions):
    words = case["text"].split(" ")
    for at, word in insertions:
        words.insert(at, word)
    document = read(" ".join(words), case["heading"])
    for rule in document.rules:
        terms_of(rule.kind, rule.parameters)
    assert any(r.kind == "unread" for r in document.rules) == any(f.check == "unread_rule" for f in document.findings)


def test_a_general_section_may_make_a_rule_for_one_service():
    source = (
        "## 2. General Regulations\n\n### 2.1 Minimum Periods\n\nThe minimum period is one month. The minimum period"
        " for Wren Ring service is two years.\n\n## 3. Wren Ring Service\n\n### 3.1 Rates\n\nA node costs $5.00 a"
        " month.\n"
    )
    rules = parse_bytes(source.encode(), "invented.md").rules
    assert [(rule.service, rule.parameters) for rule in rules] == [
        (None, {"months": 1}),
        ("Wren Ring Service", {"months": 24}),
    ]


def test_an_energy_tariff_gets_no_telephone_rules():
    source = "## 1. Farm Service\n\nThe minimum service period is one year.\n\nThe energy charge is $0.05 per kWh.\n"
    assert parse_bytes(source.encode(), "invented.md").rules == []
    assert parse_bytes(source.replace("per kWh", "per minute").encode(), "invented.md").rules


@pytest.mark.parametrize(
    ("kind", "parameters", "fault"),
    [("mileage", {"stpe": "1"}, "stpe"), ("termination", {}, "basis"), ("milage", {}, "no rule kind")],
)
def test_wrong_parameters_are_named(kind, parameters, fault):
    with pytest.raises(ValueError, match=fault):
        terms_of(kind, parameters)
