"""Exports, read by the real tools. `.ci/integrations` starts the server and sets URL."""

import io
import json
import os
import subprocess
import urllib.request
from xml.etree import ElementTree

import openpyxl
import pytest
from gherkin import Compiler, Parser

LABELS = [
    "=1+1",
    '<b>&"x"',
    "]]>",
    "two\nlines",
    "ログイン画面",
    "@tag # not a comment",
    "| a | b |",
    '"""',
    "x\r\nScenario: y\nExamples:",
    "back\\slash\\N\\",
    "&lt;",
    "{a|b}",
]


def post(route, label):
    """Posts a model with `label` as its name, its start, an edge, a guard that gets a warning, a tag and its end."""
    nodes = [{"id": label, "label": label}, {"id": "t", "label": label}]
    edges = [
        {"from": label, "to": "m", "label": label},
        {"from": "m", "to": "t", "label": "on", "guard": f"? {label}", "tags": [label]},
    ]
    body = json.dumps({"name": label, "nodes": nodes, "edges": [*edges, {"from": "m", "to": "u", "label": "off"}]})
    with urllib.request.urlopen(f"{os.environ['URL']}/{route}", body.encode()) as answer:
        return answer.read()


@pytest.mark.parametrize("label", LABELS)
def test_the_official_gherkin_parser_finds_each_step(label):
    document = Parser().parse(post("solve?output=gherkin", label).decode())
    pickles = Compiler().compile({**document, "uri": "tests.feature"})
    line = " ".join(label.splitlines())
    assert document["feature"]["name"] == line
    steps = sorted([step["text"] for step in pickle["steps"]] for pickle in pickles)
    opening = [f"the test starts at {line}", line, "the state is m"]
    assert steps == [[*opening, "off", "the state is u"], [*opening, "on", f"the state is {line}"]]
    assert sorted(len(pickle["tags"]) for pickle in pickles) == [2, 3]
    assert not any("argument" in step for pickle in pickles for step in pickle["steps"])


@pytest.mark.parametrize("label", [*LABELS, "007", "http://example.org"])
def test_openpyxl_reads_each_label_as_text(label):
    book = openpyxl.load_workbook(io.BytesIO(post("solve?output=xlsx", label)))
    text = label.replace("\r", "")
    assert book.sheetnames == ["Steps", "Tags", "Notes"]
    assert all(cell.data_type != "f" and not cell.hyperlink for sheet in book for row in sheet for cell in row)
    steps = list(book["Steps"].values)[1:]
    (tagged,) = [row for row in steps if row[4]]
    # A condition is worded on one line.
    assert (*tagged[1:5], tagged[6]) == (2, "m", "on", "? " + text.replace("\n", " "), text)
    assert len(steps) == 4 and sum(row[2] == text for row in steps) == 2
    heading, row = book["Tags"].values
    assert row[:2] == (text, 1) and heading[row.index("x")] == tagged[8]


@pytest.mark.parametrize("route", ["graph", "solve"])
@pytest.mark.parametrize("label", LABELS)
def test_graphviz_draws_each_label_as_it_is(label, route):
    drawn = subprocess.run(["dot", "-Tjson"], input=post(f"{route}?output=dot", label), capture_output=True, check=True)
    graph = json.loads(drawn.stdout)
    texts = [[step["text"] for step in node.get("_ldraw_", []) if "text" in step] for node in graph["objects"]]
    assert texts == [label.splitlines(), label.splitlines(), ["m"], ["u"], []]
    assert (len(graph["edges"]), drawn.stderr) == (4, b"")


@pytest.mark.parametrize("output", ["svg", "testrail", "testlink"])
def test_expat_finds_no_element_of_a_label(output):
    def tags(label):
        return {element.tag for element in ElementTree.fromstring(post(f"solve?output={output}", label)).iter()}

    assert all(tags(label) == tags("plain") for label in LABELS)
