"""Our suites, replayed in Qt's SCXML engine, and SCION's scripts, walked in our graph. `.ci/scxml` runs them."""

import json
import os
import random
import re
import subprocess
from pathlib import Path

import pytest
from charts import random_chart
from engine import Engine, instrumented

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared/diagrams/scxml"
FILES = sorted([*ROOT.glob("examples/*.scxml"), *ROOT.glob("tests/fixtures/*.scxml"), *SHARED.glob("*.*xml")])
SEEDS = range(int(os.environ.get("SEEDS", "24")))


def run(chart, *arguments):
    done = subprocess.run(
        [os.environ["BINARY"], *arguments, "--output", "json", "-"], input=chart, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def states_of(node_id):
    return set(node_id.split(" (")[0].split(" + "))


def fires(edge):
    return {re.sub(r"( \[.*\])?( \(\d+\))?$", "", name) for name in edge.get("fires", [])}


def event_of(edge):
    return edge["label"].replace("any other event", "unheard")


def data_until_rest(test, position, passing):
    """The values for a step, and for those that follow it by themselves. Nobody could change one in between."""
    end = next(at for at in range(position + 1, len(test["nodes"])) if test["nodes"][at] not in passing)
    inputs: dict[str, object] = {}
    for given in test.get("data", []):
        if position <= given["step"] < end:
            assert all(inputs.setdefault(name, value) == value for name, value in given["values"].items()), test
    return inputs


def replay(chart, criterion, *flags):
    """After each step the engine is where we say it is, and has fired just what we say. Gives all that has fired."""
    graph = run(chart, "graph")["graph"]
    edges = {edge["id"]: edge for edge in graph["edges"]}
    passing = {node["id"] for node in graph["nodes"] if node.get("pseudo") == "decision"}
    runnable, covered = instrumented(chart), set()
    for test in run(chart, "solve", "--criterion", criterion, *flags)["tests"]:
        engine = Engine(runnable)
        claimed: set[str] = set()
        for position, node in enumerate(test["nodes"]):
            if node not in passing:
                assert (engine.states(), engine.take_fired()) == (states_of(node), claimed), test["nodes"][
                    : position + 1
                ]
                covered |= claimed
                claimed = set()
            if position < len(test["edges"]):
                edge = edges[test["edges"][position]]
                claimed |= fires(edge)
                if node not in passing:
                    engine.send(event_of(edge), data_until_rest(test, position, passing))
        assert test["nodes"][-1] not in passing
    return covered


def fired_by_chance(chart, seed):
    """The transitions that the engine fires under random events."""
    names = {
        name for events in re.findall(r'<transition[^>]* event="([^"]*)"', chart.decode()) for name in events.split()
    }
    events = sorted(
        name.removesuffix(".*").replace("*", "unheard") for name in names if not name.startswith("done.state")
    )
    chance, runnable, fired = random.Random(seed), instrumented(chart), set()
    for _ in range(5):
        engine = Engine(runnable)
        for event in chance.choices(events, k=100):
            inputs = ["_event.data.size", "level"] if b'id="level"' in chart else []
            engine.send(event, {name: chance.randrange(5) for name in inputs})
        fired |= engine.take_fired()
    return fired


def check(chart, seed):
    covered = replay(chart, "transition")
    assert fired_by_chance(chart, seed) <= covered


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_a_file(file):
    check(file.read_bytes(), 0)
    assert replay(file.read_bytes(), "edge")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_chart(seed):
    check(random_chart(seed, has_inputs=False), seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_engine_makes_its_own_choices_from_our_data(seed):
    chart = random_chart(seed, has_inputs=True)
    check(chart, seed)
    replay(chart, "transition", "--boundaries")


def test_a_wrong_claim_is_caught(monkeypatch):
    chart = (ROOT / "examples/player.scxml").read_bytes()
    faulty = instrumented(chart.replace(b'type="deep"', b'type="shallow"'))
    monkeypatch.setitem(globals(), "instrumented", lambda _: faulty)
    with pytest.raises(AssertionError):
        replay(chart, "edge")


@pytest.mark.parametrize("script", sorted(SHARED.glob("*.events.json")), ids=lambda file: file.name)
def test_a_scion_script_is_a_walk(script):
    graph = run(script.with_name(script.name.replace(".events.json", ".scxml")).read_bytes(), "graph")["graph"]
    steps = json.loads(script.read_text())
    [node] = graph["sources"]
    assert states_of(node) == set(steps["initialConfiguration"])
    for step in steps["events"]:
        # An edge stands for its event, and for the longer names that no other edge has. Without one, nothing happens.
        name = step["event"]["name"] + "."
        matching = [edge for edge in graph["edges"] if edge["from"] == node and name.startswith(edge["label"] + ".")]
        if matching:
            node = max(matching, key=lambda edge: len(edge["label"]))["to"]
        assert states_of(node) == set(step["nextConfiguration"])
