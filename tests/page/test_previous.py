"""A suite that lives on: keys, tags, and updates after a change of the model."""

import csv
import io
import json

import pytest
from driver import post, saved_in

HEAD = "From,Event,To,Tags\n"
BEFORE = HEAD + "New,Pay,Paid,REQ-1\nPaid,Ship,Done,REQ-2\nNew,Cancel,Done,\nNew,Expire,Done,REQ-2\n"
# A row on top renumbers the edges.
AFTER = HEAD + "Packed,Ship,Done,REQ-2\nNew,Pay,Paid,REQ-1\nPaid,Pack,Packed,\nNew,Cancel,Done,\n"


def listed(page):
    """The key and any status of each test, by its outline."""
    script = """return [...document.querySelectorAll("#paths .row")].map(row =>
        [".outline", ".key", ".status"].map(part => row.querySelector(part)?.textContent))"""
    return {outline: (key, status) for outline, key, status in page.run(script)}


def test_a_test_shows_its_key_and_tags(page, url):
    page.enter(BEFORE)
    page.solve()
    keys = [test["key"] for test in json.loads(post(f"{url}/solve", BEFORE))["tests"]]
    assert page.texts("#paths .key") == keys
    page.click("#paths .row", "Pay → Ship")
    assert page.texts("#detail-key, #detail-tags li") == [listed(page)["Pay → Ship"][0], "REQ-1", "REQ-2"]


@pytest.mark.parametrize("way", ["kept", "picked", "dropped"])
def test_an_update_shows_what_changed(page, url, tmp_path, way):
    page.enter(BEFORE)
    page.solve()
    keys = {outline: key for outline, (key, _) in listed(page).items()}
    saved = tmp_path / "saved.json"
    saved.write_bytes(post(f"{url}/solve", BEFORE))
    if way == "dropped":
        page.drop({saved.name: saved.read_text()})
    elif way == "picked":
        page.open_file(saved, "#open-previous")
    else:
        page.click("#previous summary")
        page.click("#keep-previous")
    page.wait_for("#previous-name", "3 tests")

    page.enter(AFTER)
    page.solve()
    assert listed(page) == {"Cancel": (keys["Cancel"], "kept"), "Pay → Pack → Ship": (keys["Pay → Ship"], "changed")}
    assert page.texts("#subline p")[1:] == [
        "Since the previous suite: 1 kept, 1 changed, 0 new, 1 retired.",
        "A fresh suite would have 2 tests and 4 steps.",
    ]
    page.click("#paths .row", "changed")
    assert page.texts("#detail-note") == ["Before: New —Pay→ Paid —Ship→ Done"]
    page.open_tab("Retired 1")
    assert listed(page) == {"New —Expire→ Done": (keys["Expire"], "retired")}
    page.click("#forget-previous")
    page.solve()
    assert page.texts(".status") == []


def test_an_update_says_how_far_it_is_from_a_fresh_suite_and_downloads_only_the_news(page, url, tmp_path):
    before = HEAD + "New,Pay,Done,\n"
    page.drop({"saved.json": post(f"{url}/solve", before).decode()})
    page.enter(before + "New,Wait,New,\n", "edge")
    page.solve()
    page.wait_for("#subline", "A fresh suite would have 1 test and 2 steps: 1 test fewer.")
    key, status = listed(page)["Wait → Pay"]
    assert status == "new"
    page.click("#download summary")
    page.click("#only_changed")
    page.click("#download button strong", "Spreadsheet")
    _, content = saved_in(tmp_path)
    assert {row["Key"] for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))} == {key}
    page.click("#compact")
    assert page.solve().startswith("1 test, 2 steps")


def test_a_file_that_is_no_saved_answer_is_refused(page, tmp_path):
    (tmp_path / "tests.csv").write_text(BEFORE)
    page.click("#previous summary")
    page.open_file(tmp_path / "tests.csv", "#open-previous")
    page.wait_for("#previous-problem", '"tests.csv" is no saved answer')
    assert page.texts("#previous .in-use") == []


def test_a_saved_answer_is_scored_by_tag_after_a_row_is_put_on_top(page, url):
    answer = json.loads(post(f"{url}/solve", BEFORE))
    answer["tests"] = [test for test in answer["tests"] if "Paid" in test["nodes"]] * 2
    page.enter(BEFORE.replace(HEAD, HEAD + "New,Refuse,Done,REQ-3\n"), "edge")
    page.set("existing_tests", json.dumps(answer))
    page.click("#score")
    page.wait_for("#headline", "40% covered")
    page.open_tab("Tags 3")
    assert sorted(page.texts("#paths .row")) == [
        "REQ-11 of 1Your tests 1, 2",
        "REQ-21 of 2Your tests 1, 2",
        "REQ-30 of 1None of your tests",
    ]
    page.open_tab("Redundant 1")
    assert page.texts("#paths .outline") == ["Pay → Ship"]
