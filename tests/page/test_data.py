"""The values at each step, the inputs that were found, and declaring them."""

import json

from driver import eventually

REWORK = json.dumps(
    {
        "edges": [
            {"from": "New", "to": "Back", "label": "send", "guard": "amount > 1000"},
            {"from": "Back", "to": "Paid", "label": "send again", "guard": "amount <= 1000"},
            {"from": "Back", "to": "Void", "label": "give up"},
        ]
    }
)


def test_an_input_is_listed_and_can_be_declared(page):
    page.enter(REWORK, "edge")
    page.solve()
    page.click("#paths .row", "send again")
    eventually(lambda: page.texts("#steps .data"), lambda shown: shown == ["amount = 1001", "amount = 1000 (changed)"])
    page.click("#data summary", "1 input")
    page.click("#found-inputs button", "Declare")
    assert page.find("#inputs").get_property("value") == "amount"
    assert "covers 2 of 3 edges" in page.solve()
    assert page.texts("#found-inputs button") == []


def test_the_warning_of_a_change_offers_to_hold_the_input(page):
    page.enter(REWORK, "edge")
    page.solve()
    page.click("#warnings button", "Keep amount at one value")
    page.wait_for("#headline", "covers 2 of 3 edges")


def test_a_request_sets_the_inputs_and_the_boundaries(page):
    graph = {"edges": [{"from": "a", "to": "b", "label": "pay", "guard": "n >= 5 && n < 9"}]}
    page.enter(json.dumps({"graph": graph, "criterion": "edge", "inputs": {"n": {"max": 20}}, "boundaries": True}))
    assert page.solve().startswith("2 tests")
    page.click("#data summary", "in use")
    assert page.find("#boundaries").get_property("value") == "true"
    assert page.texts("#steps .data")[0] in ("n = 5", "n = 8")
