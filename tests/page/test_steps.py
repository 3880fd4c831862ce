"""Steps that a person can follow, and a headline that hides nothing."""

import csv
import io
import json

import pytest
from driver import EXAMPLES, post


def test_marks_are_left_out_and_the_rest_is_numbered(page):
    lines = ["state merge <<choice>>", "[*] --> New", "New --> merge: Pay", "merge --> Paid", "Paid --> Sent"]
    page.enter("\n".join(["stateDiagram-v2", *lines, "Sent --> [*]"]))
    page.solve()
    assert page.steps() == [["Start at New"], ["1", "Pay", "Expect Paid"], ["2", "Leave Paid", "Expect Sent"]]
    assert page.texts("#paths .figure") == ["2 steps"]
    assert sorted(page.texts(".badge")) == ["1", "2"]
    page.click("#steps .row", "Pay")
    assert page.texts(".node.current text") == ["Paid"]


def test_a_test_of_marks_alone_starts_at_its_one_state(page):
    page.enter("stateDiagram-v2\n[*] --> Only\nOnly --> [*]\n")
    page.solve()
    assert page.steps() == [["Start at Only"], ["1", "Start", "Expect Only"]]


@pytest.mark.parametrize("name", ["parcel.csv", "expenses.bpmn", "order.mmd", "checkout.puml", "atm.drawio"])
def test_steps_read_as_in_the_spreadsheet(page, url, name):
    model = (EXAMPLES / name).read_text()
    page.resize(1440, 1600)
    page.enter(model, "edge")
    page.solve()
    [key] = page.texts("#detail-key")
    rows = csv.DictReader(io.StringIO(post(f"{url}/solve?criterion=edge&output=csv", model).decode("utf-8-sig")))
    steps = [[row["Action"], f"Expect {row['Expected']}"] for row in rows if row["Key"] == key]
    assert steps and [step[1:] for step in page.steps()[1:]] == steps


def test_a_step_says_what_to_expect_and_is_never_a_number(page):
    uuid = "b53814ec-468c-11e7-a919-92ebcb67fe33"
    page.enter(json.dumps({"edges": [{"id": 7, "from": uuid, "to": "Paid", "expect": "A receipt is sent"}]}))
    page.solve()
    assert page.steps() == [
        ["Start at Unnamed state b538"],
        ["1", "Leave Unnamed state b538", "Expect Paid: A receipt is sent"],
    ]


def test_the_headline_says_what_is_not_covered_and_what_is_assumed(page):
    edges = [{"from": "s", "to": "t", "guard": "the line is up"}, ["s", "a"], ["a", "b"], ["b", "a"]]
    page.enter(json.dumps({"edges": edges, "sinks": ["t"]}), "edge")
    page.solve()
    assert page.texts(".claim.good") == ["fewest possible", "shortest possible"]
    assert page.texts(".claim:not(.good)") == ["covers 1 of 4 edges", "rests on 1 guard that could not be evaluated"]


@pytest.mark.parametrize(
    ("remedy", "option", "value"), [("Solve for edges", "criterion", "edge"), ("Keep tests", "max_test_length", "50")]
)
def test_a_long_suite_is_flagged_under_the_headline_with_ways_out(page, remedy, option, value):
    page.enter("".join(f"home page{at}\npage{at} home\n" for at in range(8)), "edge_pair")
    page.solve()
    page.wait_for("#headline ~ #long-suite", "The criterion edge takes 1 test of 16 steps")
    assert not any("for each test" in warning for warning in page.texts("#warnings li"))
    page.click("#long-suite button", remedy)
    page.wait_for("#headline")
    assert page.run("return document.getElementById(arguments[0]).value", option) == value
    assert page.texts("#long-suite") == []


def test_a_constant_variable_can_be_made_external_at_its_warning(page):
    edges = [["s", "t"], {"from": "s", "to": "t", "label": "Delete", "guard": "admin"}]
    page.enter(json.dumps({"init": "admin = false", "edges": edges}), "edge")
    assert "covers 1 of 2 edges" in page.solve()
    page.click("#warnings button", "My test code sets admin")
    page.wait_for("#subline", "all 2 requirements")
    page.click("#rules summary", "in use")
    assert page.find("#external").get_property("value") == "admin"
    assert page.texts("#warnings") == []
