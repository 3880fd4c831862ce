"""The whole loop: each runner's own report of a planted fault comes back, and the first suspect's probe fails too."""

import json
import os
import urllib.request

import pytest
from test_runners import MODEL, RUNNERS, fetch, implement, run, save


def score(query, report):
    request = {**MODEL, "tests": json.loads(fetch("", MODEL)[1]), "results": report}
    with urllib.request.urlopen(f"{os.environ['URL']}/coverage?{query}", json.dumps(request).encode()) as answer:
        return answer.read().decode()


@pytest.mark.parametrize("runner", RUNNERS)
def test_a_report_names_the_broken_edge_and_its_probe_fails(runner, tmp_path):
    tests = save(tmp_path, f"output={runner}", MODEL)
    implement(tmp_path, runner)
    run(tmp_path, runner, fault="no refund")
    report = (tmp_path / "last.xml").read_text()
    answer = json.loads(score("", report))
    assert (answer["summary"]["passed"], answer["summary"]["failed"]) == (2, 1)
    first = answer["suspects"][0]
    assert (first["edge"], first["score"], first["failed_here"]) == ("refund", 1, 1)

    tests.write_text(score(f"output={runner}", report))
    results = run(tmp_path, runner, fault="no refund")
    assert len(results) > 1 and [key for key, failure in results.items() if failure] == [first["probe"]["key"]]
