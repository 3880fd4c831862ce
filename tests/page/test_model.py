"""Getting a model in, and seeing what was made of it."""

import json

import pytest
from driver import PAPER, eventually
from selenium.webdriver.common.keys import Keys


def test_a_typed_model_is_drawn_and_counted_for_each_criterion(page):
    page.enter("s 1")
    page.press(PAPER[3:])
    page.wait_for("#model-size", "7 nodes, 8 edges")
    eventually(lambda: sorted(page.texts(".node text")), lambda names: names == list("12345st"))
    page.wait_for("#count", "10 requirements at least 3 tests")
    assert page.texts("#headline") == []
    for criterion, count in [("edge", 8), ("node", 7), ("complete_round_trip", 5)]:
        page.choose("#criterion", criterion)
        page.wait_for("#count", f"{count} requirements")
    page.choose("#criterion", "n_switch")
    page.paste("#n", "0")
    page.wait_for("#count", "8 requirements")


def test_every_example_is_drawn_and_solved(page):
    names = page.run("return [...document.querySelectorAll('#examples strong')].map(name => name.textContent)")
    assert len(names) >= 6
    for name in names:
        page.example(name)
        page.wait_for("#headline")
        assert page.texts(".node.lit") and page.texts("#steps .row"), name


def test_a_dropped_file_is_read(page):
    page.drop({"model.dot": "digraph { a -> {b c} }"})
    page.wait_for("#model-size", "3 nodes, 2 edges")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_a_file_is_read_and_shown_in_its_own_encoding(page, tmp_path, encoding):
    (tmp_path / "model.csv").write_bytes("from;to\r\nCafé fermé;Entrée réservée\r\n".encode(encoding))
    page.open_file(tmp_path / "model.csv")
    page.wait_for(".node text", "Entrée réservée")
    assert page.find("#text").get_property("value") == "from;to\nCafé fermé;Entrée réservée\n"


def test_a_file_too_large_for_the_editor_is_used_as_it_is(page, tmp_path):
    (tmp_path / "long.dot").write_text("digraph { a -> b }\n" + "// padding\n" * 200_000)
    page.open_file(tmp_path / "long.dot")
    page.wait_for("#model-size", "2 nodes, 1 edge")
    assert page.find("#text").get_property("placeholder").startswith("long.dot")


def test_a_table_with_unknown_headers_offers_to_name_its_columns(page):
    page.enter("Screen,Button,Opens\nHome,Buy,Cart\nHome,Ask,Help")
    page.wait_for("#columns-row", "Columns")
    page.paste("#columns", "from=Screen,event=Button,to=Opens")
    page.wait_for("#model-size", "3 nodes, 2 edges")


def test_a_file_of_several_graphs_offers_them(page):
    page.enter("digraph one { a -> b }\ndigraph two { a -> b -> c }")
    page.choose("#part", "two")
    page.wait_for("#model-size", "3 nodes, 2 edges")
    page.paste("#text", "x y")
    page.wait_for("#model-size", "2 nodes, 1 edge")
    assert page.texts("#part, #warnings, #model-size") == ["2 nodes, 1 edge"]


@pytest.mark.parametrize(
    ("model", "line", "selected"),
    [
        ("digraph {\n  a -> b\n  b -> ;\n}", 3, ";"),
        ('{"edges": [\n {"id": 1, "from": "a", "to": "b"},\n\n {"from": "b", "to": "c", "id": 1}\n]}', 4, "1"),
        ('{"graph": {"edges": [["a", "b"]],\n "sources": ["a",\n "z"]}}', 3, '"'),
    ],
)
def test_an_error_points_at_its_line(page, model, line, selected):
    page.enter(model)
    page.click("#model-problem button", f"Go to line {line}")
    start = page.find("#text").get_property("selectionStart")
    assert (page.focused(), model[:start].count("\n") + 1, model[start]) == ("text", line, selected)
    assert page.find("#faulty-line").is_displayed()
    page.paste("#text", PAPER)
    eventually(lambda: not page.texts("#model-problem, #faulty-line"))


def test_a_model_with_no_start_or_end_lets_them_be_chosen(page):
    page.enter(json.dumps({"edges": [["a", "b"], ["b", "c"], ["c", "a"]]}), "edge")
    page.wait_for("#no-start", "Where do tests start?")
    page.click("#canvas.choosing .node", "b")
    page.wait_for("#sources .chip", "b")
    assert page.solve().startswith("1 test, 3 steps")
    page.find("#add-sink").send_keys("c", Keys.ENTER)
    page.wait_for("#sinks .chip", "c")
    assert page.solve().startswith("1 test, 4 steps")
    page.click("#ends-reset")
    page.wait_for("#no-start")


def test_an_assumed_start_is_a_warning_until_the_user_chooses(page):
    page.enter("a b\nb c\nc a\n")
    page.wait_for("#warnings", "start")
    page.find("#add-source").send_keys("b", Keys.ENTER)
    page.wait_for("#sources .chip", "b")
    assert not any("start" in warning for warning in page.texts("#warnings li"))


def test_uncoverable_parts_are_marked_and_explained(page):
    page.enter(json.dumps({"edges": [["s", "t"], ["s", "trap"], ["trap", "trap"]], "sinks": ["t"]}))
    page.wait_for(".node.uncoverable text", "trap")
    assert len(page.texts(".link.uncoverable")) == 2
    assert "No sink can be reached" in page.wait_for("#warnings")
    assert "No test can cover it" in page.texts("#legend li")


def test_a_graph_too_large_to_draw_says_so_and_is_solved(page):
    page.enter("".join(f"{at} {at + 1}\n" for at in range(600)))
    page.wait_for("#canvas", "too large to draw")
    assert page.solve().startswith("1 test, 600 steps")


def test_labels_stay_text(page):
    label = '<img src=x onerror="alert(1)">&amp;]]>日本語'
    page.enter(json.dumps({"name": label, "edges": [{"from": label, "to": "t", "label": label, "tags": [label]}]}))
    page.solve()
    assert page.texts("#steps .action") == [f"Start at {label}", label]
    assert page.texts("#sources .chip, #model-size strong, #paths .outline, #detail-tags li") == [label] * 4
    assert page.run("return document.querySelectorAll('img[onerror]').length") == 0


def test_a_whole_request_sets_the_controls(page):
    graph = {"edges": [line.split() for line in PAPER.splitlines()]}
    page.enter(json.dumps({"graph": graph, "criterion": "edge", "forbidden_paths": [{"nodes": ["4", "5"]}]}))
    page.wait_for("#scenarios .in-use")
    assert page.find("#criterion").get_property("value") == "edge"
    assert page.solve().startswith("1 test, 6 steps")


def test_a_reload_keeps_the_model(page):
    page.enter(PAPER)
    page.browser.refresh()
    page.wait_for("#model-size", "7 nodes, 8 edges")


def test_an_example_does_not_cost_the_users_own_model(page):
    page.enter("mine yours")
    page.example("Cash machine")
    page.example("Support ticket")
    page.click("#restore")
    page.wait_for(".node text", "yours")
