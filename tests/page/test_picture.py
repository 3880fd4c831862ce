"""The picture: its first view, the numbers on a long test, and the author's own drawing."""

import json

from driver import EXAMPLES, eventually, post, saved_in

FITS = """const canvas = document.querySelector("#canvas");
    return canvas.scrollHeight <= canvas.clientHeight && canvas.scrollWidth <= canvas.clientWidth"""


def test_a_long_test_opens_whole_and_is_numbered_near_the_chosen_step(page):
    edges = [{"from": at, "to": at + 1, "label": f"step {at + 1}"} for at in range(60)]
    page.enter(json.dumps({"edges": edges}), "edge")
    page.solve()
    eventually(lambda: page.texts(".badge"), lambda numbers: numbers == [str(step) for step in range(1, 7)])
    assert len(page.texts("#canvas .node")) == 61 and page.run(FITS)
    page.click("#steps .row", "step 8")
    eventually(lambda: page.texts(".badge"), lambda numbers: numbers == [str(step) for step in range(3, 14)])


def test_a_process_is_shown_as_it_was_drawn_and_the_chosen_test_is_lit_on_it(page, url, tmp_path):
    process = (EXAMPLES / "expenses.bpmn").read_text()
    page.drop({"expenses.bpmn": process})
    page.wait_for("#canvas .decor", "Manager")
    page.solve()

    def lit():
        return set(page.run("return [...document.querySelectorAll('.node.lit title')].map(name => name.textContent)"))

    assert {"Pay the employee", "File the receipts", "Claim paid"} <= lit() and "Claim rejected" not in lit()
    page.click("#paths .row", "Test 2")
    assert lit() == {"Trip is over", "Submit the claim", "Review the claim", "Approved?", "Claim rejected"}
    assert sorted(page.texts(".badge")) == ["1", "2", "3"]
    page.download("Picture")
    assert saved_in(tmp_path)[1] == post(f"{url}/solve?output=svg&test=2", process)

    page.set("invalid_events", "stay")
    page.wait_for("#legend li", "invalid events that tests try")

    page.drop({"expenses.bpmn": process.replace('x="320"', 'x="1e9"')})
    page.wait_for("#warnings", "not the drawing as it was laid out")
    assert page.texts("#canvas .decor") == [] and page.texts("#canvas .node")
