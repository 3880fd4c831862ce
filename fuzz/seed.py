"""Fills a fuzzing corpus from the examples: seed.py TARGET FOLDER. With no arguments it lists the targets."""

import json
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parent.parent
LITERAL = re.compile(r'r#"(.*?)"#|"((?:[^"\\]|\\.)*)"', re.DOTALL)


def literals(path: Path) -> Iterator[bytes]:
    for raw, escaped in LITERAL.findall(path.read_text()):
        text = re.sub(r"\\\n\s*", "", escaped).replace("\\n", "\n").replace("\\t", "\t").replace('\\"', '"')
        yield (raw or text).encode()


def seeds(target: str) -> Iterator[bytes]:
    if target == "guards":
        for text in literals(ROOT / "src/guards/tests.rs"):
            yield from [text, b"x = 0; s = 'a'@" + text + b"@x++", b"x = 0@x > 2@" + text]
        return
    if target in ("log", "results"):
        yield from (path.read_bytes() for path in (ROOT / "tests/fixtures/results").glob("*.xml"))
        yield (ROOT / "examples/loan.xlsx").read_bytes()
        for text in literals(ROOT / "tests/cli" / ("logs.rs" if target == "log" else "results.rs")):
            yield from [text, b"case;event;amount;time\n1;Enter the right password;;1\n1;pay;51;" + text]
        yield b"Step,Result,Key\n1,passed,T3EGZAW6NVA\n2,failed,T3EGZAW6NVA\n"
        return
    # Every reader gets every sample. libFuzzer keeps only those that reach new code.
    for path in [*(ROOT / "examples").iterdir(), *(ROOT / "tests/fixtures").rglob("*")]:
        if path.is_file():
            yield path.read_bytes().replace(b",", b"\t") if target == "tsv" else path.read_bytes()
            if zipfile.is_zipfile(path):
                with zipfile.ZipFile(path) as workbook:
                    yield from map(workbook.read, workbook.namelist())
    for path in (ROOT / "tests/formats").glob("*.rs"):
        yield from literals(path)


def targets() -> list[str]:
    """The formats of the specification, which is made from their table, logs, results and the guard language."""
    parameters = json.loads((ROOT / "openapi/openapi.json").read_text())["paths"]["/graph"]["post"]["parameters"]
    others = ["log", "results", "guards"]
    return [*next(option["schema"]["enum"] for option in parameters if option["name"] == "format"), *others]


if __name__ == "__main__":
    if len(sys.argv) == 1:
        print(*targets())
    else:
        for number, seed in enumerate(seeds(sys.argv[1])):
            Path(sys.argv[2], f"seed-{number}").write_bytes(seed)
