"""Logs and test reports."""

from driver import EXAMPLES, eventually, saved_in

ORDER = "From,Event,To\nNew,Pay,Paid\nPaid,Ship,Done\nPaid,Refund,Done\nNew,Cancel,Done\n"
MARKUP = "<img src=x onerror=alert(1)>"


def marked(page, mark):
    """The label and the badge of each edge that has this mark."""
    script = """return [...document.querySelectorAll(`#canvas .edge.${arguments[0]}`)].map(edge =>
        ["title", ".tally"].map(part => edge.querySelector(part)?.textContent ?? ""))"""
    return dict(page.run(script, mark))


def test_a_dropped_log_is_scored_on_the_drawing_and_solve_adds_the_rest(page):
    opening = ["Submit the claim", "Review the claim"]
    # Both orders of the parallel tasks are here, and the graph has only one.
    cases = {
        "a": [*opening, "Pay the employee", "File the receipts"],
        "b": [*opening, "File the receipts", "Pay the employee"],
        MARKUP: ["Submit the claim", "Pay the employee"],
    }
    log = "Case ID,Activity\n" + "".join(f"{case},{event}\n" for case, events in cases.items() for event in events)
    page.drop({"events.csv": log, "expenses.bpmn": (EXAMPLES / "expenses.bpmn").read_text()})
    page.wait_for("#headline", "75% covered: 3 requirements missing; 1 case left the model")
    assert (
        page.texts("#subline p")[1] == "The log has 3 cases and 10 events: 2 finished, 0 unfinished, 1 left the model."
    )
    assert sorted(page.texts(".scene .tally")) == ["0"] * 3 + ["2"] * 7 + ["3"] * 2
    assert {"Covered", "Times in the log", "Missing"} <= set(page.texts("#legend li"))
    page.open_tab("Departures 1")
    assert page.texts("#detail-title") == ["Not allowed there: Pay the employee"]
    assert f"Case: {MARKUP} at event 2." in page.texts("#detail-note")[0]

    assert page.solve().startswith("1 new test")
    assert "Correct the claim" in str(page.steps()) and "Claim rejected" in page.steps()[-1][-1]
    page.click("#runs-held button", "Forget")
    assert page.texts(".tally") == [] and page.solve().startswith("2 tests")


def test_a_report_names_the_broken_step_and_its_probe_can_be_saved(page, tmp_path):
    page.enter(ORDER, "edge")
    page.solve()
    keys = dict(zip(page.texts("#paths .outline"), page.texts("#paths .key"), strict=True))
    failure = f'<failure message="{MARKUP.replace("<", "&lt;")}"/>'
    cases = [(keys["Pay → Ship"], ""), (keys["Pay → Refund"], failure)]
    report = "".join(f'<testcase name="test_{key}">{inside}</testcase>' for key, inside in cases)
    page.drop({"report": f"<testsuite>{report}</testsuite>"}, "[data-kind=results]")
    page.wait_for("#headline", "50% covered: 2 requirements missing; 1 test failed")
    assert page.texts("#subline p")[1] == "Of the suite that was on show: 1 passed, 1 failed, 1 not run."
    assert page.texts("#detail-title") == ["Paid → Done: Refund"]
    assert [step[1] for step in page.steps()[1:]] == ["Pay", "Refund"]
    assert marked(page, "suspect") == {"Refund (suspect)": "#1"} and marked(page, "missing") == {
        "Cancel (missing)": "0"
    }
    page.open_tab("Results 3")
    assert page.texts("#paths .status") == ["failed", "not run", "passed"] and page.texts("#detail-note") == [MARKUP]
    page.download("Gherkin")
    name, probes = saved_in(tmp_path)
    assert "probes" in name and b"Refund" in probes and b"Cancel" not in probes

    page.drop({"report.xml": "<testsuite><testcase"})
    page.wait_for("#failed", "Nothing was scored")
    eventually(lambda: marked(page, "suspect") == {})
