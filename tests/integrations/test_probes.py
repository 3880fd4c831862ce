"""Probes run on the suite's own steps, and only that of the broken edge fails."""

import json
import os
import urllib.request

import pytest
from test_runners import MODEL, fetch, implement, run, save


def score(query, report):
    request = {**MODEL, "tests": json.loads(fetch("", MODEL)[1]), "results": report}
    with urllib.request.urlopen(f"{os.environ['URL']}/coverage?{query}", json.dumps(request).encode()) as answer:
        return answer.read().decode()


@pytest.mark.parametrize("runner", ["pytest", "gherkin"])
def test_only_the_probe_of_the_broken_edge_fails(runner, tmp_path):
    tests = save(tmp_path, f"output={runner}", MODEL)
    implement(tmp_path, runner)
    run(tmp_path, runner, fault="no refund")
    report = (tmp_path / "last.xml").read_text()
    first = json.loads(score("", report))["suspects"][0]
    assert first["edge"] == "refund"

    tests.write_text(score(f"output={runner}", report))
    results = run(tmp_path, runner, fault="no refund")
    assert len(results) > 1 and [key for key, failure in results.items() if failure] == [first["probe"]["key"]]
