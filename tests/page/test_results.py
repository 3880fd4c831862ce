"""Solving, and what can be done with the answer."""

import json

import pytest
from driver import PAPER, choices, eventually, post
from selenium.webdriver.common.keys import Keys


def badges(page):
    script = """return [...document.querySelectorAll(".edge.lit")]
        .map(edge => [edge.dataset.edge, edge.querySelector(".badge").textContent])"""
    return dict(page.run(script))


def test_choosing_a_test_lights_its_path_and_lists_its_steps(page, url):
    page.enter(PAPER)
    assert page.solve() == "3 tests, 27 steps: fewest possible, shortest possible"
    page.resize(1440, 1600)
    for number, test in enumerate(json.loads(post(f"{url}/solve", PAPER))["tests"], 1):
        page.click("#paths .row", f"Test {number}")
        steps = [f"Leave {node}" for node in test["nodes"][:-1]]
        eventually(lambda: page.texts("#steps .action"), lambda shown, steps=steps: shown == ["Start at s", *steps])
        assert set(page.texts(".node.lit text")) == set(test["nodes"])
        numbers = {edge: [str(at) for at, one in enumerate(test["edges"], 1) if one == edge] for edge in test["edges"]}
        assert badges(page) == {edge: ",".join(at[:3] + ["…"] * (len(at) > 3)) for edge, at in numbers.items()}
    page.click("#steps .row", "Leave 2")
    assert page.texts(".node.current text") == ["t"]


@pytest.mark.parametrize(
    "options",
    [
        {"criterion": "edge"},
        {"max_test_length": 7},
        {"objective": "lowest_cost", "test_cost": 0.5},
        {"existing_tests": [{"nodes": ["s", "a", "t"]}]},
        {"criterion": "edge", "max_test_length": 1},
        {"criterion": "edge", "max_test_length": 3},
        {"max_tests": 1},
        {"criterion": "edge", "max_total_cost": 4},
    ],
)
def test_the_headline_is_that_of_the_text_output(page, url, options):
    loops = [{"from": "a", "to": "a", "label": label, "cost": 1.25} for label in "xyz"]
    request = json.dumps({"graph": {"edges": [["s", "a"], ["a", "t"], *loops]}, **options})
    page.enter(request)
    assert page.solve() == post(f"{url}/solve?output=text", request).decode().splitlines()[0]


def test_why_not_fewer_shows_the_proof(page, url):
    page.enter(PAPER)
    page.solve()
    page.click("[role=tab]", "Why not fewer?")
    page.wait_for("#intro", "No two of these 3 requirements fit in one test")
    proof = json.loads(post(f"{url}/solve?include=proof", PAPER))["proof"]
    assert page.texts("#paths .outline") == [" → ".join(path["nodes"]) for path in proof]
    assert set(badges(page)) == set(proof[0]["edges"])


def test_guards_and_infeasible_requirements_are_shown(page):
    page.example("Cash machine")
    page.wait_for("#subline", "8 of 9 requirements")
    page.click("[role=tab]", "Infeasible 1")
    page.wait_for("#detail-note", "Impossible")
    assert page.texts("#steps .guard") == ["if tries > 2"]
    assert page.texts(".edge.infeasible > text") == ["Alarm [tries > 2]"]
    page.set("guards", "ignore")
    page.solve()
    page.wait_for("#subline", "all 9 requirements")


def test_a_cap_on_length_says_what_it_leaves_out(page):
    page.enter(PAPER, "edge")
    page.click("#limits summary")
    page.paste("#max_test_length", "6")
    assert page.solve().startswith("1 test, 6 steps")
    page.click("[role=tab]", "Infeasible 2")
    page.wait_for("#detail-note", "it needs a test of 8 steps")


def test_required_and_forbidden_paths_are_typed_by_name(page):
    page.choose("#criterion", "custom")
    page.paste("#required_paths", "Login -[Wrong password]-> Login -> Login\nDeclined → Abandoned")
    page.wait_for("#count", "2 requirements")
    assert page.solve().startswith("1 test, 8 steps")
    page.paste("#forbidden_paths", "Login -> Address")
    assert page.solve().startswith("1 test, 5 steps")
    page.paste("#required_paths", "Cart -> Ordered")
    page.click("#solve")
    assert "Ordered" in page.wait_for("#failed")


def test_a_suite_is_scored(page):
    page.enter(PAPER, "edge")
    page.click("#suite summary")
    page.paste("#existing_tests", "s -> 1 -> 2 -> t\ns -> 1 -> 3 -> 4 -> 1 -> 2 -> t\ns -> 1 -> t")
    page.click("#score")
    page.wait_for("#headline", "75% covered: 2 requirements missing")
    assert page.texts("[role=tab]") == ["Missing 2", "Covered 6", "Redundant 1", "Invalid 1"]
    assert sorted(page.texts("#paths .outline")) == ["4 → 5", "5 → 4"]
    page.click("[role=tab]", "Redundant")
    page.wait_for("#paths .row", "Your test 13 stepss → 1 → 2 → t")
    page.click("[role=tab]", "Invalid")
    page.wait_for("#paths .row", "Your test 3fails at step 2")
    assert page.solve().startswith("1 new test, 8 steps")


@pytest.mark.parametrize("start", ["s", "an -> arrow"])
def test_kept_tests_outlast_an_edit_of_the_model(page, start):
    edges = [{"id": label, "from": start, "to": "t", "label": label} for label in ("Pay", "Leave")]
    page.enter(json.dumps({"edges": edges}))
    page.solve()
    page.click("#suite summary")
    page.click("#keep")
    assert page.solve() == "No tests to add"
    page.paste("#text", json.dumps({"edges": [{"from": start, "to": "t", "label": "Save"}, *edges]}))
    assert page.solve().startswith("1 new test, 1 step")
    assert page.texts("#paths .outline") == ["Save"]


def test_a_saved_answer_opens_as_existing_tests(page, url, tmp_path):
    (tmp_path / "saved.json").write_bytes(post(f"{url}/solve?criterion=edge", PAPER))
    page.enter(PAPER, "edge")
    page.click("#suite summary")
    page.open_file(tmp_path / "saved.json", "#open-tests")
    page.wait_for("#suite .in-use")
    assert page.solve() == "No tests to add"


def test_a_step_too_long_for_its_row_is_shown_whole(page):
    label = "Fill in the form. " * 20
    page.enter(json.dumps({"edges": [{"from": "s", "to": "t", "label": label}]}))
    page.solve()
    page.click("#steps .row", "Fill in")
    assert page.texts("#whole-step > *") == [label, "Expect t"]


def test_a_hundred_thousand_tests_are_drawn_only_where_in_sight(page):
    page.enter(choices(18), "prime_path")
    assert page.solve().startswith("262,144 tests")
    page.find("#paths").send_keys(Keys.END)
    page.wait_for("#detail-title", "Test 262,144")
    page.paste("#jump", "100000")
    row, box = page.find("#paths [aria-selected=true]", "Test 100,000").rect, page.find("#paths").rect
    assert box["y"] - 2 <= row["y"] <= box["y"] + box["height"] - row["height"] + 2
    page.run("const list = document.querySelector('#paths'); list.scrollTop = list.scrollHeight")
    page.wait_for("#paths .row", "Test 262,144")
    assert len(page.texts(".row")) < 60


def test_a_solve_shows_progress_and_can_be_cancelled(page):
    page.enter(choices(16), "prime_path")
    page.wait_for("#count", "65,536 requirements")
    # A slow line makes the answer last for minutes, however fast the machine is.
    page.browser.set_network_conditions(latency=0, download_throughput=20_000, upload_throughput=1_000_000)
    try:
        page.click("#solve")
        page.wait_for("#stage-count", "of 65,536")
        assert 0 < page.find("#progress").get_property("value") < 1
        page.click("#cancel")
        page.wait_for("#idle", "Cancelled")
    finally:
        page.browser.delete_network_conditions()
    page.choose("#criterion", "edge")
    assert page.solve().startswith("2 tests, 32 steps")


def test_a_refusal_offers_the_criterion_that_fits(page):
    page.enter(choices(60), "prime_path")
    page.wait_for("#count", "At least 9 quadrillion requirements")
    page.click("#solve")
    page.click("#failed button", "Solve for")
    page.wait_for("#headline", "fewest possible")
