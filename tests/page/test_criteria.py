"""Choosing what to cover."""

import json
import urllib.request

import pytest
from driver import EXAMPLES, PAPER, choices, eventually, post

ROWS = """return [...document.querySelectorAll("#compare table:not([inert]) tbody tr")]
    .map(row => [...row.cells].map(cell => cell.textContent))"""


def compared(page):
    return {name: figures for name, *figures in eventually(lambda: page.run(ROWS))}


@pytest.mark.parametrize("control", ["criterion", "format", "invalid_events", "touring", "guards", "objective"])
def test_every_choice_of_the_api_is_offered(page, url, control):
    with urllib.request.urlopen(f"{url}/openapi.json") as answer:
        parameters = json.load(answer)["paths"]["/solve"]["post"]["parameters"]
    [known] = [parameter["schema"]["enum"] for parameter in parameters if parameter["name"] == control]
    offered = page.run("return [...document.getElementById(arguments[0]).options].map(one => one.value)", control)
    assert set(offered) - {""} == set(known)


def test_the_table_compares_criteria_and_a_row_picks_one(page):
    page.enter(PAPER)
    rows = compared(page)
    assert (rows["Edges"], rows["Prime paths"]) == (["8", "1", "8"], ["10", "3", "27"])
    page.wait_for("#compare [aria-pressed=true]", "Prime paths")
    page.click("#compare tr", "Edges")
    assert page.find("#criterion").get_property("value") == "edge"
    assert page.texts("#compare [aria-pressed=true]") == ["Edges"]
    assert page.solve().startswith("1 test, 8 steps")
    page.set("max_test_length", "6")
    assert compared(page)["Edges"] == ["6 of 8", "1", "6"]


def test_the_table_shows_a_refusal_as_one(page):
    page.enter(choices(40))
    rows = compared(page)
    assert (rows["Edges"], rows["Prime paths"][-1]) == (["80", "2", "80"], "too many to compare")


def test_a_solve_does_not_wait_for_the_table(page):
    page.run("""const send = fetch;
        window.fetch = (route, options) => route === "compare" ? new Promise(() => {}) : send(route, options);""")
    page.enter(PAPER)
    assert page.solve().startswith("3 tests, 27 steps")
    assert page.run(ROWS) == []


def test_the_criterion_is_automatic_until_one_is_picked(page):
    page.open_file(EXAMPLES / "expenses.bpmn")
    page.wait_for("#compare [aria-pressed=true]", "Drawn transitions")
    page.solve()
    page.wait_for("#subline", "Drawn transitions: all 12 requirements")
    page.open_tab("Requirements")
    assert all(name.startswith("Transition ") for name in page.texts("#paths strong"))
    page.enter(PAPER)
    page.solve()
    page.wait_for("#subline", "Prime paths")
    page.enter(choices(10))
    page.wait_for("#criterion-hint", "auto chose edge_pair")
    page.solve()
    page.wait_for("#subline", "Edge pairs")
    page.choose("#criterion", "node")
    page.open_file(EXAMPLES / "expenses.bpmn")
    page.wait_for("#model-size", "Expense claim")
    page.solve()
    page.wait_for("#subline", "Nodes")


def test_basis_paths_give_the_cyclomatic_number(page):
    page.enter(PAPER, "basis_path")
    assert page.solve().startswith("3 tests")
    page.wait_for("#subline", "The cyclomatic number is 3.")


def test_all_paths_take_the_number_of_repeats(page):
    page.enter("s a\na a\na t\n", "all_paths")
    assert page.solve().startswith("2 tests")
    page.paste("#max_repeats", "3")
    assert page.solve().startswith("4 tests")


@pytest.mark.parametrize(("criterion", "name"), [("tag", "Tag REQ-1"), ("all_uses", "Variable x")])
def test_a_requirement_says_what_it_stands_for(page, criterion, name):
    edges = [{"from": "s", "to": "a", "defs": ["x"], "tags": ["REQ-1"]}, {"from": "a", "to": "t", "uses": ["x"]}]
    page.enter(json.dumps({"edges": edges}), criterion)
    page.solve()
    page.open_tab("Requirements")
    assert page.texts("#paths strong, #paths .figure") == [name, "Test 1"]


@pytest.mark.parametrize("manner", ["end_test", "stay"])
def test_invalid_events_are_drawn_and_tried(page, url, manner):
    model = "From,Event,To\nNew,pay,Paid\nPaid,ship,Sent\n"
    page.enter(model, "edge")
    page.set("invalid_events", manner)
    page.wait_for("#model-size", "3 nodes, 2 edges, 4 invalid events")
    answer = json.loads(post(f"{url}/solve?criterion=edge&invalid_events={manner}", model))
    assert page.solve() == answer["headline"]
    assert page.texts("#sinks .chip span") == ["Sent"]
    [number] = [number for number, test in enumerate(answer["tests"], 1) if "try ship at New" in test["edges"]]
    page.click("#paths .row", f"Test {number}")
    assert ["Try ship.", "Expect it to be refused, and the state to stay New"] in [row[1:] for row in page.steps()]
    assert "Try ship" in page.texts(".edge.lit > text")


def test_sidetrips_tour_what_no_test_holds_directly(page):
    page.enter((EXAMPLES / "door.json").read_text())
    page.wait_for("#model-size", "3 nodes, 4 edges")
    page.choose("#criterion", "edge_pair")
    page.solve()
    page.wait_for("#subline", "3 of 6 requirements")
    page.set("touring", "sidetrips")
    page.solve()
    page.open_tab("Requirements")
    assert page.wait_for("#paths .row", "with sidetrips").endswith("Test 1, with sidetripsgo → open")
    assert page.texts("#paths .figure").count("Test 1, directly") == 3


def test_a_model_with_outputs_shows_the_faults_that_each_suite_finds(page):
    page.enter(PAPER)
    assert len(compared(page)["Edges"]) == 3
    page.solve()
    assert "no effect" not in page.find("body").text
    moves = [("a", "go / 1", "b"), ("b", "go / 2", "a")]
    edges = [{"from": start, "label": label, "to": end} for start, label, end in moves]
    page.enter(json.dumps({"graph": {"edges": edges, "sources": ["a"], "end_anywhere": True}}))
    rows = eventually(lambda: "Conformance" in compared(page) and compared(page))
    assert (rows["Edges"], rows["Conformance"]) == (["2", "1", "2", "50%"], ["2", "1", "3", "100%"])
    page.click("#compare tr", "Edges")
    assert page.solve().endswith("finds 1 of 2 detectable wrong targets (50%)")
