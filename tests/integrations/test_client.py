"""The API through the client that `.ci/integrations` generates from the committed specification."""

import io
import os

import pytest
from testpaths_client import Client, models
from testpaths_client.api.tests import coverage, graph, lower_bound, solve
from testpaths_client.types import File

PAPER = models.Graph(edges=[edge.split() for edge in ["s 1", "1 2", "1 3", "2 t", "3 4", "4 1", "4 5", "5 4"]])


@pytest.fixture
def client():
    return Client(os.environ["URL"], raise_on_unexpected_status=True)


def test_the_papers_example_is_solved(client):
    request = models.Request(graph=PAPER, include=[models.Part.TESTS, models.Part.PROOF])
    answer = solve.sync(client=client, body=request)
    assert (answer.summary.tests, answer.summary.length, answer.summary.proved_fewest) == (3, 27, True)
    assert [(test.nodes[0], test.nodes[-1]) for test in answer.tests] == [("s", "t")] * 3
    assert len(answer.proof) == 3


def test_requirements_are_counted(client):
    bound = lower_bound.sync(client=client, body=models.Request(graph=PAPER))
    assert (bound.counts.total, bound.lower_bound, bound.exact) == (10, 3, True)


def test_a_suite_is_scored(client):
    tests = [models.PathSpec(nodes=["s", "1", "2", "t"])]
    score = coverage.sync(client=client, body=models.Request(graph=PAPER, criterion=models.Criterion.EDGE, tests=tests))
    assert (score.summary.covered, len(score.missing)) == (3, 5)


def test_a_file_is_read(client):
    read = graph.sync(client=client, body=File(io.BytesIO(b"digraph { a -> {b c} }")))
    assert (read.graph.sources, read.graph.sinks) == (["a"], ["b", "c"])


def test_guards_and_what_they_rule_out_are_typed(client):
    edges = [models.EdgeObject(id="never", from_="s", to="t", guard="false"), ["s", "t"]]
    answer = solve.sync(client=client, body=models.Request(graph=models.Graph(edges=edges)))
    assert [(entry.edges, entry.reason) for entry in answer.infeasible] == [(["never"], models.Reason.IMPOSSIBLE)]
    assert answer.guards["never"] == "false"


def test_a_refusal_is_typed(client):
    problem = solve.sync(client=client, body=models.Request(graph=models.Graph(edges=[["a", "b"]], sources=["z"])))
    assert (problem.code, problem.pointer) == (models.ErrorCode.UNKNOWN_NODE, "/graph/sources/0")


def test_an_answer_is_sent_back_as_the_previous_suite(client):
    def shop(fee):
        return models.Graph(edges=[models.EdgeObject(from_="s", to="t", label="Pay", expect=fee), ["s", "u"]])

    saved = solve.sync(client=client, body=models.Request(graph=shop("4.90")))
    answer = solve.sync(client=client, body=models.Request(graph=shop("5.90"), previous=saved))
    assert (answer.update.kept, answer.update.changed) == (1, 1)
