"""Files of every format, binary ones and several at once included."""

import json
import struct
import urllib.parse
import urllib.request
import zlib

import pytest
from driver import EXAMPLES


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.*")), ids=lambda path: path.name)
def test_a_file_gives_the_suite_that_the_api_gives(page, url, path):
    with urllib.request.urlopen(f"{url}/solve?include=tests,faults", path.read_bytes()) as answer:
        headline = json.load(answer)["headline"]
    page.open_file(path)
    page.wait_for("#idle")
    assert page.solve() == headline
    assert page.texts(".node.lit") and page.texts("#steps .row")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.*")), ids=lambda path: path.name)
def test_a_file_picked_in_swagger_ui_gives_that_suite_too(tab, url, path):
    with urllib.request.urlopen(f"{url}/solve", path.read_bytes()) as answer:
        expected = json.load(answer)
    tab.browser.get(f"{url}/docs")
    assert tab.try_it_out(lambda: tab.pick_in_swagger(path))["tests"] == expected["tests"]


def test_a_diagram_is_read_from_a_png(page, tmp_path):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    diagram = urllib.parse.quote((EXAMPLES / "atm.drawio").read_text()).encode()
    parts = [
        (b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)),
        (b"tEXt", b"mxfile\0" + diagram),
        (b"IDAT", zlib.compress(b"\0\0")),
        (b"IEND", b""),
    ]
    (tmp_path / "atm.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*part) for part in parts))
    page.open_file(tmp_path / "atm.png")
    page.wait_for(".scene text", "PIN")
    assert page.find("#text").get_property("placeholder").startswith("atm.png")


@pytest.mark.parametrize("way", ["dropped", "picked"])
def test_several_files_are_one_model(page, tmp_path, way):
    models = json.loads((EXAMPLES / "library.json").read_text())["models"]
    files = {f"{model['name']}.json": json.dumps({"models": [model]}) for model in models}
    if way == "dropped":
        page.drop(files)
    else:
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        page.open_file("\n".join(str(tmp_path / name) for name in files))
    page.wait_for(".edge > text", "e_WrongPin")
    page.wait_for(".edge > text", "e_Borrow")
    assert page.find("#text").get_property("placeholder").startswith("Account.json\nLoans.json")


def test_files_that_cannot_be_joined_are_offered_one_by_one(page):
    page.drop({"one.dot": "digraph { a -> b }", "two.dot": "digraph { a -> b -> c }"})
    page.choose("#part", "two.dot")
    page.wait_for("#model-size", "3 nodes, 2 edges")


def test_a_files_name_names_its_model_through_an_edit(page):
    page.drop({"Sign in.txt": "a b\n"})
    page.wait_for("#model-size", "Sign in2 nodes")
    page.find("#text").send_keys("b c")
    page.wait_for("#model-size", "Sign in3 nodes")
    page.enter("x y")
    assert page.wait_for("#model-size", "2 nodes") == "2 nodes, 1 edge"


def test_the_format_can_be_chosen(page):
    page.enter("a b")
    page.wait_for("#model-size", "2 nodes")
    page.choose("#format", "scxml")
    page.wait_for("#model-problem", "XML")
    page.choose("#format", "")
    page.wait_for("#model-size", "2 nodes")


def test_the_bpmn_example_names_who_does_each_step(page):
    page.example("Expense claim")
    page.wait_for("#subline", "Drawn transitions")
    assert "Employee: Submit the claim" in page.texts("#steps .action")
