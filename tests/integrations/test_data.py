"""Exported tests give their data to each runner, and steps that know nothing of it still run."""

import json
import re

import pytest
from test_runners import RUNNERS, TYPESCRIPT_STUB, run, save, type_errors

MODEL: dict = {
    "criterion": "edge",
    "graph": {
        "name": "Till",
        "init": "sales = 0",
        "inputs": {"amount": {"min": 1, "max": 500}},
        "edges": [
            {"from": "Open", "to": "Paid", "label": "pay", "guard": "amount <= 50", "action": "sales++"},
            {"from": "Open", "to": "Pin", "label": "pay", "guard": "amount > 50"},
            {"from": "Pin", "to": "Paid", "label": "confirm", "guard": "amount <= 300", "action": "sales++"},
            {"from": "Pin", "to": "Void", "label": "confirm", "guard": "amount > 300"},
        ],
    },
}

TILL = """
import os

PIN_FROM = 52 if os.environ["FAULT"] == "off by one" else 51

class Till:
    state, sales = "Open", 0

    def pay(self, amount):
        self.amount = amount
        self.state = "Pin" if amount >= PIN_FROM else self.sell()

    def confirm(self):
        self.state = "Void" if self.amount > 300 else self.sell()

    def sell(self):
        self.sales += 2 if os.environ["FAULT"] == "counts twice" else 1
        return "Paid"
"""

BODIES = {
    "Start at Open": "self.till = Till()",
    "pay": 'self.till.pay(self.model_inputs["amount"])',
    "confirm": "self.till.confirm()",
}


def body_for(stub):
    state = stub[1].removeprefix("Check that the state is ")
    check = f'assert (self.till.state, self.till.sales) == ("{state}", self.model_variables["sales"])'
    return BODIES.get(state.split(" (")[0], check)


def test_pytest_finds_a_planted_off_by_one_with_boundaries(tmp_path):
    (tmp_path / "till.py").write_text(TILL)
    stubs = save(tmp_path, "output=pytest&stubs=true", MODEL)
    filled = re.sub(r'raise NotImplementedError\("(.*)"\)', body_for, stubs.read_text())
    stubs.write_text(f"from till import Till\n{filled}")
    tests = save(tmp_path, "output=pytest&boundaries=true", MODEL).read_text()
    amounts = dict(re.findall(r'(?s)def test_(\w+)\(.*?"amount": (\d+)', tests))
    assert sorted(map(int, amounts.values())) == [50, 51, 300, 301]

    def failing(fault):
        results = run(tmp_path, "pytest", fault=fault)
        assert len(results) == 4
        return sorted(int(amounts[key]) for key, failure in results.items() if failure)

    assert failing("") == []
    assert failing("off by one") == [51]
    assert failing("counts twice") == [50, 51, 300]


def test_typescript_types_the_data_and_misses_a_step_that_the_model_gained(tmp_path):
    stubs = save(tmp_path, "output=typescript&stubs=true", MODEL)
    uses = [
        "export const fine = (steps: Steps): number => steps.inputs.amount + steps.variables.sales;",
        "export const mistyped = (steps: Steps): string => steps.inputs.amount;",
        "export const misspelt = (steps: Steps) => steps.variables.sale;",
    ]
    stubs.write_text(stubs.read_text() + "\n".join(uses))
    edges = [*MODEL["graph"]["edges"], {"from": "Open", "to": "Void", "label": "leave"}]
    grown = {**MODEL, "graph": {**MODEL["graph"], "edges": edges}}
    save(tmp_path, "output=typescript&boundaries=true", grown)
    errors = re.findall(r"(?m)^TS\d+ \[ERROR\]: \w+ '(\w+)'", type_errors(tmp_path))
    # The new test has a step that is not there, and no amount, which the steps take for granted.
    assert sorted(errors) == ["amount", "do_leave", "number", "sale"]


TEXT = 'a  "b" ${x} @y #z=\\ é\n'
AWKWARD = {
    "graph": {
        "inputs": {"note": {"values": [TEXT]}},
        "edges": [{"from": "a", "to": "b", "label": "go", "guard": 'note != "x" && user.paid && rate == -0.5'}],
    }
}
VALUES = {"note": TEXT, "user.paid": True, "rate": -0.5}

HOOK = """
import json
from urllib.parse import unquote

def before_scenario(context, scenario):
    settings = (tag.split(":", 2)[2].split("=") for tag in scenario.tags if tag.startswith("input:1:"))
    context.inputs = {unquote(name): json.loads(unquote(value)) for name, value in settings}
"""


@pytest.mark.parametrize("runner", RUNNERS)
def test_a_step_gets_each_value_exactly_and_the_others_ignore_it(runner, tmp_path):
    save(tmp_path, f"output={runner}", AWKWARD)
    (tmp_path / "probe.py").write_text(f"def verify(values):\n    assert dict(values) == {VALUES!r}, values\n")
    if runner == "gherkin":
        (tmp_path / "environment.py").write_text(HOOK)
        (tmp_path / "steps").mkdir()
        (tmp_path / "steps/all.py").write_text(
            "import probe\nfrom behave import step\n"
            'step("go")(lambda context: probe.verify(context.inputs))\n'
            'step("the {words}")(lambda context, words: None)\n'
        )
    elif runner == "pytest":
        stubs = save(tmp_path, "output=pytest&stubs=true", AWKWARD)
        text = stubs.read_text().replace('raise NotImplementedError("go")', "probe.verify(self.model_inputs)")
        stubs.write_text("import probe\n" + re.sub("raise NotImplementedError.*", "pass", text))
    elif runner == "typescript":
        stubs = save(tmp_path, "output=typescript&stubs=true", AWKWARD)
        check = f"assert.deepEqual(this.inputs, {json.dumps(VALUES)});"
        text = re.sub(TYPESCRIPT_STUB, lambda stub: check if stub[1] == "go" else "", stubs.read_text())
        stubs.write_text(f'import assert from "node:assert/strict";\n{text}')
    else:
        stubs = save(tmp_path, "output=robot&stubs=true", AWKWARD)
        text = stubs.read_text().replace("Fail    Not implemented: go", "Verify    ${MODEL_INPUTS}")
        stubs.write_text("*** Settings ***\nLibrary    probe.py\n" + re.sub("Fail .*", "No Operation", text))
    assert list(run(tmp_path, runner).values()) == [None]
