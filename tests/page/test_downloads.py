"""The Download menu."""

import io
import json
import urllib.request
import zipfile

from driver import PAPER, choices, saved_in


def test_each_download_is_the_answer_of_the_api(page, url, tmp_path):
    page.enter(PAPER)
    page.solve()
    page.click("#paths .row", "Test 2")
    queries = {
        "Spreadsheet": "csv",
        "Gherkin": "gherkin",
        "Excel": "xlsx",
        "TestRail": "testrail",
        "Xray": "xray",
        "TestLink": "testlink&external_ids=100..199",
        "pytest": "pytest",
        "pytest stubs": "pytest&stubs=true",
        "Robot": "robot",
        "Robot stubs": "robot&stubs=true",
        "TypeScript": "typescript",
        "TypeScript stubs": "typescript&stubs=true",
        "GraphWalker": "graphwalker",
        "Picture": "svg&test=2",
        "Graphviz": "dot&test=2",
        "Text": "text&include=tests,proof",
        "JSON": "json&include=tests,proof",
    }
    for name, query in queries.items():
        page.download(name)
        if name == "TestLink":
            page.paste("#external_ids", "100..199")
            page.click("#testlink-dialog button", "Download")
        with urllib.request.urlopen(f"{url}/solve?output={query}", PAPER.encode()) as answer:
            assert saved_in(tmp_path) == (answer.headers.get_filename(), answer.read())


def test_azure_asks_for_its_area_path_and_assignee(page, tmp_path):
    page.download("Azure DevOps")
    page.paste("#area_path", "Shop\\Checkout & pay")
    page.paste("#assigned_to", "tester@example.com")
    page.click("#azure-dialog button", "Download")
    _, content = saved_in(tmp_path)
    assert (content.count(b"Shop\\Checkout & pay"), content.count(b"tester@example.com")) == (3, 3)


def test_a_name_outside_ascii_names_the_file(page, tmp_path):
    page.enter(json.dumps({"name": "店 café", "edges": [["s", "t"]]}))
    page.solve()
    page.download("Excel")
    name, content = saved_in(tmp_path)
    assert name == "店-café-tests.xlsx"
    assert "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(content)).namelist()


def test_a_download_over_an_importers_limit_says_so(page):
    page.enter(choices(10), "prime_path")
    page.solve()
    page.download("Xray")
    page.wait_for("#download-note", "Xray takes at most 1,000")
