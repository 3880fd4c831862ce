"""SpiffWorkflow replays our suites for BPMN processes. Run by .ci/bpmn."""

import json
import os
import re
import subprocess
from pathlib import Path

import generate
import pytest
from engine import Drawing, Run

OWN = [Path("examples/expenses.bpmn"), *sorted(Path("tests/bpmn/models").glob("*.bpmn"))]
SHARED = [path for path in sorted(Path("../shared/diagrams/bpmn").glob("*.bpmn")) if "empty" not in path.name]
POOLS: dict[str, list[str | None]] = {"miwg-C.2.0.bpmn": [f"WFP-Page_1-{number}" for number in range(1, 5)]}
CASES = [(path, process) for path in OWN + SHARED for process in POOLS.get(path.name) or [None]]
WITH_CONDITIONS = ["camunda-job-publication.bpmn", "flowable-loan.bpmn"]
DECIDING = [Path("tests/bpmn/models/order.bpmn"), *(path for path in SHARED if path.name in WITH_CONDITIONS)]
SEEDS = range(int(os.environ.get("SEEDS", "25")))


def ask(command, path, process, *flags):
    name = ["--name", process] if process else []
    done = subprocess.run([os.environ["BINARY"], command, path, *name, *flags], capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def parts(joined):
    """The ids in the file that the id of a node or an edge is made of."""
    return re.sub(r" \(\d+\)$", "", joined).split(" + ")


def check_position(run, node, is_end):
    if is_end:
        assert run.has_ended_at(parts(node)[0]) or node == "end" and run.workflow.is_completed(), run.position()
    else:
        # The other parts are flows into a join, and events that may still happen.
        assert run.position() == sorted(
            part for part in parts(node) if part in run.drawing.elements.keys() - run.drawing.flows.keys()
        )


def replay(drawing, graph, tests):
    """Checks every step, and returns the flows that each name in `fires` can stand for."""
    edges = {edge["id"]: edge for edge in graph["edges"]}
    meanings: dict[str, set[str]] = {}
    for test in tests:
        run = Run(drawing)
        check_position(run, test["nodes"][0], False)
        data = {given["step"]: given["values"] for given in test.get("data", [])}
        for step, edge in enumerate(map(edges.__getitem__, test["edges"])):
            run.inputs.update(data.get(step, {}))
            moved = parts(edge["id"])
            taken = run.leave(moved) if moved[0] in drawing.flows else run.signal(moved[0])
            check_position(run, edge["to"], edge["to"] in graph["sinks"])
            claims = edge.get("fires", [])
            assert len(claims) == len(taken), (claims, taken)
            for claim in claims:
                fitting = {flow for flow in taken if all(drawing.name(end) in claim for end in drawing.flows[flow])}
                meanings[claim] = meanings.get(claim, fitting) & fitting
                assert meanings[claim], (claim, taken)
    return meanings


def check(path, process, criterion):
    drawing = Drawing(path, process)
    graph = ask("graph", path, process, "--output", "json")["graph"]
    tests = ask("solve", path, process, "--criterion", criterion, "--output", "json")["tests"]
    meanings = replay(drawing, graph, tests)
    assert set().union(*meanings.values()) == set(drawing.flows)
    assert len(meanings) == len(drawing.flows)


def check_own_choices(path, *flags):
    """The engine gets the data of each test, and nothing else tells it which way to go."""
    graph = ask("graph", path, None, "--output", "json")["graph"]
    answer = ask("solve", path, None, "--output", "json", *flags)
    assert not {"guard_not_evaluated", "action_not_evaluated"} & {warning["code"] for warning in answer["warnings"]}
    assert replay(Drawing(path, None, decides=True), graph, answer["tests"])


@pytest.mark.parametrize("criterion", ["transition", "edge"])
@pytest.mark.parametrize(("path", "process"), CASES, ids=lambda value: getattr(value, "name", value))
def test_the_engine_follows_each_step_and_takes_every_flow(path, process, criterion):
    check(path, process, criterion)


@pytest.mark.parametrize("shapes", [generate.SHAPES, generate.EVENTS], ids=["flow", "events"])
@pytest.mark.parametrize("seed", SEEDS)
def test_it_does_so_in_generated_processes(seed, shapes, tmp_path):
    path = tmp_path / "generated.bpmn"
    path.write_bytes(generate.process(seed, shapes))
    check(path, None, "edge")


@pytest.mark.parametrize("path", DECIDING, ids=lambda path: path.name)
def test_the_engine_makes_its_own_choices_from_our_data(path):
    check_own_choices(path, "--criterion", "edge")
    check_own_choices(path, "--criterion", "transition", "--boundaries")


@pytest.mark.parametrize("seed", SEEDS)
def test_it_makes_them_in_generated_processes(seed, tmp_path):
    path = tmp_path / "generated.bpmn"
    path.write_bytes(generate.process(seed, generate.CONDITIONS))
    check_own_choices(path, "--criterion", "transition", *(["--boundaries"] if seed % 2 else []))


def test_an_engine_whose_condition_is_off_by_one_is_found_out(tmp_path):
    drawn, faulty = DECIDING[0], tmp_path / "faulty.bpmn"
    faulty.write_text(drawn.read_text().replace("amount &gt; 5000", "amount &gt;= 5000"))
    graph = ask("graph", drawn, None, "--output", "json")["graph"]
    tests = ask("solve", drawn, None, "--criterion", "edge", "--boundaries", "--output", "json")["tests"]
    with pytest.raises(AssertionError):
        replay(Drawing(faulty, None, decides=True), graph, tests)


def test_a_graph_that_the_engine_disagrees_with_is_found_out(tmp_path):
    drawn, misread = OWN[0], tmp_path / "misread.bpmn"
    misread.write_text(drawn.read_text().replace("parallelGateway", "exclusiveGateway"))
    graph = ask("graph", misread, None, "--output", "json")["graph"]
    tests = ask("solve", misread, None, "--criterion", "edge", "--output", "json")["tests"]
    with pytest.raises(AssertionError):
        replay(Drawing(drawn, None), graph, tests)
