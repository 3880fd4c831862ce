"""Exported tests, run by pytest, Robot, behave and Node against a small shop, with and without a planted fault."""

import json
import os
import re
import subprocess
import urllib.request
from xml.etree import ElementTree

import pytest
from test_parsers import LABELS

KEY = re.compile(r"T[0-9A-Z]{10}")
RUNNERS = ["pytest", "robot", "gherkin", "typescript"]
TYPESCRIPT_STUB = r'throw new Error\("Not implemented: (.*)"\);'

MODEL = {
    "criterion": "edge",
    "graph": {
        "name": "Shop",
        "nodes": [{"id": "Done", "pseudo": "final"}],
        "edges": [
            {"from": "New", "to": "New", "label": "ship", "refused": True},
            {"from": "New", "to": "Paid", "label": "pay", "expect": "a receipt"},
            {"from": "New", "to": "Void", "label": "cancel"},
            {"from": "Paid", "to": "Sent", "label": "ship"},
            {"id": "refund", "from": "Paid", "to": "Void", "label": "cancel", "tags": ["REQ 7"]},
            ["Sent", "Done"],
            ["Void", "Done"],
        ],
    },
}

# It is also a library of keywords for Robot.
SHOP = """
import os

MOVES = {("New", "pay"): "Paid", ("New", "cancel"): "Void", ("Paid", "ship"): "Sent", ("Paid", "cancel"): "Void"}
if os.environ["FAULT"] == "no refund":
    MOVES["Paid", "cancel"] = "Paid"
if os.environ["FAULT"] == "ships unpaid":
    MOVES["New", "ship"] = "New"
order = {}

def begin(state):
    order.update(state=state, reply=None)

def send(event):
    target = MOVES.get((order["state"], event))
    order["reply"] = "refused" if target is None else "a receipt" if event == "pay" else "ok"
    order["state"] = target or order["state"]

def verify(field, value):
    assert order[field] == value, f"the {field} is {order[field]}"
"""

SHOP_IN_TYPESCRIPT = """
import assert from "node:assert/strict";
import { env } from "node:process";

const moves = new Map([["New pay", "Paid"], ["New cancel", "Void"], ["Paid ship", "Sent"], ["Paid cancel", "Void"]]);
if (env.FAULT === "no refund") moves.set("Paid cancel", "Paid");
if (env.FAULT === "ships unpaid") moves.set("New ship", "New");
const order = { state: "", reply: "" };

export function begin(state: string) {
  Object.assign(order, { state, reply: "" });
}

export async function send(event: string) {
  // A test that did not wait for a step would check the state too early.
  await new Promise((resolve) => setTimeout(resolve, 1));
  const target = moves.get(`${order.state} ${event}`);
  order.reply = !target ? "refused" : event === "pay" ? "a receipt" : "ok";
  order.state = target ?? order.state;
}

export function verify(field: "state" | "reply", value: string) {
  assert.equal(order[field], value, `the ${field} is ${order[field]}`);
}
"""

BEHAVE_STEPS = """
import shop
from behave import step

# `step` ignores the keyword, as Cucumber does.
step("the test starts at {state}")(lambda context, state: shop.begin(state))
step("the state is {state}")(lambda context, state: shop.verify("state", state))
step("the result is {reply}")(lambda context, reply: shop.verify("reply", reply))
step("Try {event}.")(lambda context, event: shop.send(event))
step("{event:w}")(lambda context, event: shop.send(event))

@step("Expect it to be refused, and the state to stay {state}")
def refused(context, state):
    shop.verify("reply", "refused")
    shop.verify("state", state)
"""


def fetch(query, model):
    """The answer's file name and its text."""
    with urllib.request.urlopen(f"{os.environ['URL']}/solve?{query}", json.dumps(model).encode()) as answer:
        return answer.headers.get_filename(), answer.read().decode()


def save(folder, query, model):
    name, text = fetch(query, model)
    (folder / name).write_text(text)
    return folder / name


def call_for(task):
    """The function of the shop that does what a stub asks for, and its arguments."""
    for opening, call in [
        ("Start at ", ["begin"]),
        ("Try ", ["send"]),
        ("Check that the state is ", ["verify", "state"]),
        ("Check that the result is ", ["verify", "reply"]),
        ("Check that the event just tried was ", ["verify", "reply"]),
    ]:
        if task.startswith(opening):
            return [*call, task.removeprefix(opening)]
    return ["send", task]


def in_typescript(function, *arguments):
    return f"await shop.{function}({json.dumps(arguments)[1:-1]});"


def implement(folder, runner):
    """Fills in the stubs, as a user would."""
    (folder / "shop.py").write_text(SHOP)
    if runner == "gherkin":
        (folder / "steps").mkdir()
        (folder / "steps/shop_steps.py").write_text(BEHAVE_STEPS)
        return
    stubs = save(folder, f"output={runner}&stubs=true", MODEL)
    if runner == "pytest":
        call = "shop.{0[0]}(*{0}[1:])".format
        text = re.sub(r'raise NotImplementedError\("(.*)"\)', lambda stub: call(call_for(stub[1])), stubs.read_text())
        stubs.write_text(f"import shop\n{text}")
    elif runner == "typescript":
        (folder / "shop.ts").write_text(SHOP_IN_TYPESCRIPT)
        text = re.sub(TYPESCRIPT_STUB, lambda stub: in_typescript(*call_for(stub[1])), stubs.read_text())
        stubs.write_text(f'import * as shop from "./shop.ts";\n{text}')
    else:
        text = re.sub(r"Fail +Not implemented: (.*)", lambda stub: "    ".join(call_for(stub[1])), stubs.read_text())
        stubs.write_text(f"*** Settings ***\nLibrary    shop.py\n{text}")


def run(folder, runner, *flags, fault=""):
    """Each test's key, with the message of its failure or None. The runner's report is left in `last.xml`."""
    command = {
        "pytest": ["pytest", "-W", "error", "--strict-markers", "--junitxml", "report.xml", *flags],
        "robot": ["robot", "--xunit", "report.xml", "--log", "NONE", "--report", "NONE", *flags, "."],
        "gherkin": ["behave", "--junit", "--junit-directory", ".", "--no-skipped", *flags, "."],
        "typescript": ["node", "--test", "--test-reporter=junit", "--test-reporter-destination=report.xml", *flags],
    }[runner]
    environment = {**os.environ, "FAULT": fault, "PYTHONPATH": str(folder)}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert "[ ERROR ]" not in done.stderr and "[ WARN ]" not in done.stderr, done.stderr
    (report,) = folder.glob("TESTS-*.xml" if runner == "gherkin" else "report.xml")
    xml, results = report.read_text(), {}
    if runner == "typescript":
        # Node's reporter escapes a quote twice, and this not at all.
        xml = xml.replace("&amp;quot;", "&quot;").replace("]]>", "]]&gt;")
    for case in ElementTree.fromstring(xml).iter("testcase"):
        assert case.find("skipped") is None, done.stdout
        failures = [part.attrib["message"] for part in case if part.tag in ("failure", "error")]
        results[KEY.findall(case.attrib["name"])[0]] = failures[0] if failures else None
    report.replace(folder / "last.xml")
    return results


def type_errors(folder):
    """What the TypeScript compiler says of the files, at its strictest."""
    flags = ["strict", "erasableSyntaxOnly", "verbatimModuleSyntax", "exactOptionalPropertyTypes", "noUnusedLocals"]
    (folder / "deno.json").write_text(json.dumps({"compilerOptions": dict.fromkeys(flags, True)}))
    environment = {**os.environ, "NO_COLOR": "1", "DENO_NO_UPDATE_CHECK": "1", "DENO_DIR": str(folder / ".deno")}
    done = subprocess.run(
        ["deno", "check", "--quiet", "."], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert bool(done.returncode) == bool(done.stderr), done.stderr
    return done.stderr


def read_back(folder):
    """What `coverage --results` makes of the last report."""
    (folder / "suite.json").write_text(fetch("", MODEL)[1])
    command = [os.environ["BINARY"], "coverage", "-", "--tests", "suite.json", "--results", "last.xml", "--output=json"]
    return json.loads(subprocess.check_output(command, cwd=folder, input=json.dumps(MODEL).encode()))


def keys_taking(edge):
    """The keys of the tests that take an edge. The text lists the tests in the order of the JSON answer."""
    keys = KEY.findall(fetch("output=text", MODEL)[1])
    tests = json.loads(fetch("", MODEL)[1])["tests"]
    return {key for key, test in zip(keys, tests, strict=True) if edge in test["edges"]}


@pytest.mark.parametrize("runner", RUNNERS)
def test_just_the_tests_that_meet_a_planted_fault_fail(runner, tmp_path):
    save(tmp_path, f"output={runner}", MODEL)
    implement(tmp_path, runner)
    assert list(run(tmp_path, runner).values()) == [None] * 3
    for fault, edge, seen in [("no refund", "refund", "the state is Paid"), ("ships unpaid", "0", "the reply is ok")]:
        ((key, message),) = [result for result in run(tmp_path, runner, fault=fault).items() if result[1]]
        assert {key} == keys_taking(edge) and seen in message, fault
        (test,) = [test for test in json.loads(fetch("", MODEL)[1])["tests"] if test["key"] == key]
        position = test["edges"].index(edge)
        if runner != "gherkin":
            assert re.findall(r"testpaths: failed at step (\d+)", message) == [str(position + 1)]

        score = read_back(tmp_path)
        assert [score["summary"][count] for count in ("passed", "failed", "not_run")] == [2, 1, 0]
        (result,) = [result for result in score["results"] if result["outcome"] == "failed"]
        assert (result["key"], result["step"], result["edge"]) == (key, position, edge)
        assert score["suspects"][0]["edge"] == edge and edge in score["suspects"][0]["probe"]["edges"]


def test_robot_names_no_step_if_the_test_went_on_after_its_failure(tmp_path):
    save(tmp_path, "output=robot", MODEL)
    implement(tmp_path, "robot")
    steps = tmp_path / "steps.resource"
    steps.write_text(steps.read_text().replace("    verify", "    Run Keyword And Continue On Failure    verify"))
    assert set(run(tmp_path, "robot", fault="ships unpaid").values()) == {None, "the reply is ok"}


@pytest.mark.parametrize(
    ("runner", "flags"),
    [
        ("pytest", ["-m", 'tag(name="REQ 7")']),
        ("robot", ["--include", "REQ 7"]),
        ("gherkin", ["--tags", "@REQ_7"]),
        ("typescript", ["--test-name-pattern", "@REQ_7"]),
    ],
)
def test_a_tag_picks_its_tests(runner, flags, tmp_path):
    save(tmp_path, f"output={runner}", MODEL)
    implement(tmp_path, runner)
    assert set(run(tmp_path, runner, *flags)) == keys_taking("refund")


@pytest.mark.parametrize("runner", ["pytest", "robot", "typescript"])
def test_an_unimplemented_step_fails_and_names_its_label_as_it_is(runner, tmp_path):
    code = ["${{1/0}} @{x} %{HOME}", "a  b\u00a0 c", "...", "# x", "-x", "robot:skip", "NONE", "*** Settings ***", "x²"]
    script = ["@ts-expect-error", "a\u2028b", "*/ `${x}` $&", "constructor", "@vitest-environment x"]
    labels = [*LABELS, *code, *script, "Pay", "pay", "Pay!", "p ay", "'); import os #", "end\\", "Größe ändern"]
    edges = [{"from": "a", "to": "b", "label": label, "tags": [label], "actor": label} for label in labels]
    model = {"graph": {"name": "coding: x", "edges": edges}}
    tests = save(tmp_path, f"output={runner}", model)
    stubs = save(tmp_path, f"output={runner}&stubs=true", model)
    if runner == "typescript":
        assert type_errors(tmp_path) == "" and "@vitest" not in tests.read_text()
    failures = run(tmp_path, runner).values()
    assert ["Start at a" in failure and "failed at step 0" in failure for failure in failures] == [True] * len(labels)

    # With the start implemented, each test gets as far as its own label.
    start = "(Start at|Check that the state is) a"
    stub, nothing, message = {
        "pytest": (rf'raise .*"{start}"\)', "pass", "NotImplementedError: (.*)\ntestpaths: failed at step 1"),
        "robot": (rf"Fail .*{start}$", "No Operation", r"Not implemented: (.*) \(testpaths: failed at step 1\)"),
        "typescript": (rf'throw .*{start}"\);', "", "testpaths: failed at step 1: Not implemented: (.*)"),
    }[runner]
    stubs.write_text(re.sub(stub, nothing, stubs.read_text(), flags=re.M))
    matches = [re.fullmatch(message, failure, flags=re.S) for failure in run(tmp_path, runner).values()]
    named = [match[1].split() if match else ["no match"] for match in matches]
    assert sorted(named) == sorted(label.split() for label in labels)
