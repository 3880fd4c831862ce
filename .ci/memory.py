"""Sends requests at the default limits, each to a new server, and reads its peak memory (Linux).

The server has an idle worker too, so that a request takes a second thread where it can.
It fails if one takes more than the promised memory, or gets another answer than it should.
"""

import argparse
import json
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

PROMISED_MIB = 2048

Edges = Iterable[tuple[int, int]]


class Case(NamedTuple):
    name: str
    target: str
    body: Callable[[], str]
    refusal: str | None = None


def chain(edges: int) -> Edges:
    return ((node, node + 1) for node in range(edges))


def ring(nodes: int) -> Edges:
    return ((node, (node + 1) % nodes) for node in range(nodes))


def choices(*widths: int) -> Edges:
    """Bundles of parallel edges in a row. The prime paths are the product of their widths."""
    return ((node, node + 1) for node, width in enumerate(widths) for _ in range(width))


def request(edges: Edges, **options: object) -> str:
    return json.dumps({"graph": {"edges": list(edges), "sources": [0]}, **options}, separators=(",", ":"))


def text(head: str, line: str, tail: str, edges: Edges) -> str:
    return head + "".join(line.format(*edge) for edge in edges) + tail


def graphml(edges: int) -> str:
    nodes = text('<graphml><graph edgedefault="directed">', '<node id="{0}"/>', "", chain(edges + 1))
    return text(nodes, '<edge source="{}" target="{}"/>', "</graph></graphml>", chain(edges))


def bpmn(flows: int) -> str:
    head = '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p">'
    tasks = text(head, '<task id="t{0}"/>', "", chain(flows + 1))
    return text(tasks, '<sequenceFlow sourceRef="t{}" targetRef="t{}"/>', "</process></definitions>", chain(flows))


def scxml(states: int) -> str:
    state = '<state id="s{}"><transition event="e" target="s{}"/></state>'
    return text("<scxml>", state, "</scxml>", ring(states))


def drawio(arrows: int) -> str:
    shapes = text("<mxGraphModel><root>", '<mxCell id="{0}" value="{0}" vertex="1"/>', "", chain(arrows + 1))
    arrow = '<mxCell id="e{0}" edge="1" source="{0}" target="{1}"/>'
    return text(shapes, arrow, "</root></mxGraphModel>", chain(arrows))


def labelled(edges: Edges) -> str:
    return text("from,to,label\n", "{0},{1},e{0}\n", "", edges)


def shared_variable(nodes: int) -> str:
    """Each def reaches each use, through one hub."""
    marks = [{"id": node, "defs" if node % 2 else "uses": ["x"]} for node in range(1, nodes)]
    edges = [edge for node in range(1, nodes) for edge in ((0, node), (node, 0))]
    return json.dumps({"edges": edges, "nodes": marks, "sources": [0]})


WIDE = [11] + [2] * 18
CASES = [
    Case("a chain of 1,000,000 nodes", "/solve", lambda: request(chain(999_999))),
    Case("the same in DOT", "/solve", lambda: text("digraph{", "{}->{};", "}", chain(999_999))),
    Case("31 MB of GraphML", "/solve", lambda: graphml(540_000)),
    Case("1,000,000 parallel edges", "/solve", lambda: request(choices(1_000_000))),
    Case("edge pairs on a ring of 1,000,000", "/solve?criterion=edge_pair", lambda: request(ring(1_000_000))),
    Case("2.9 million prime paths", "/solve?include=tests,proof,requirements", lambda: request(choices(*WIDE))),
    Case("2.9 million edge pairs", "/solve?criterion=edge_pair", lambda: request(permutations(range(143), 2))),
    Case(
        "the same in short tests",
        "/solve?criterion=edge_pair&max_test_length=20",
        lambda: request(permutations(range(143), 2)),
    ),
    Case("40 million trie states in a tree", "/solve", lambda: request(choices(*WIDE, *[1] * 11))),
    Case("8 million overlaps in a cycle", "/solve", lambda: request(ring(2_820))),
    Case("250 million steps", "/solve?criterion=edge", lambda: request(choices(15_800, *[1] * 15_800))),
    Case(
        "a suite of 8 million ids",
        "/coverage",
        lambda: request(chain(8), tests=[{"edges": list(range(8))}] * 1_000_000),
    ),
    Case("26 MB of BPMN", "/solve?criterion=edge", lambda: bpmn(350_000), "too_large"),
    Case("26 MB of SCXML", "/solve?criterion=edge", lambda: scxml(380_000), "too_large"),
    Case("28 MB of draw.io", "/solve?criterion=edge", lambda: drawio(250_000)),
    Case(
        "500,000 lines of PlantUML",
        "/solve",
        lambda: text("@startuml\n[*] --> s0\n", "s{} --> s{}\n", "@enduml", chain(499_999)),
    ),
    Case("comparing on 1,000,000 nodes", "/compare", lambda: request(chain(999_999))),
    Case("a budget on 2.9 million paths", "/solve?max_tests=1000", lambda: request(choices(*WIDE))),
    Case("all of 1 million paths", "/solve?criterion=all_paths", lambda: request(choices(*[2] * 20))),
    Case("a basis of 100,000 paths", "/solve?criterion=basis_path", lambda: request(choices(100_000))),
    Case("2.9 million def-use pairs", "/solve?criterion=all_uses", lambda: shared_variable(3_400)),
    Case("1 million invalid events", "/solve?criterion=edge&invalid_events=stay", lambda: labelled(ring(990))),
    Case("5 million edges", "/solve", lambda: request(choices(5_000_000)), "too_large"),
    Case("10^12 prime paths", "/solve", lambda: request(choices(*[2] * 40)), "too_many_requirements"),
    Case("40 million overlaps in a cycle", "/solve", lambda: request(ring(6_300)), "too_large"),
    Case("10^10 trie states", "/solve", lambda: request(ring(100_000)), "too_large"),
]


class Server(NamedTuple):
    pid: int
    address: str

    def post(self, target: str, body: bytes) -> HTTPConnection:
        connection = HTTPConnection(self.address)
        connection.request("POST", target, body)
        return connection

    def mib(self, field: str) -> int:
        return int(re.findall(rf"{field}:\s+(\d+)", Path(f"/proc/{self.pid}/status").read_text())[0]) // 1024

    def is_busy(self) -> bool:
        connection = HTTPConnection(self.address)
        connection.request("GET", "/metrics")
        return b"testpaths_workers_busy 1" in connection.getresponse().read()


@contextmanager
def serve(binary: str) -> Iterator[Server]:
    flags = ["--listen", "127.0.0.1:0", "--workers", "2", "--timeout", "600", "--log-level", "error"]
    with subprocess.Popen([binary, *flags], stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        try:
            yield Server(process.pid, process.stdout.readline().split("//")[1].strip())
        finally:
            process.kill()


def slowest_stop(server: Server, target: str, body: bytes, seconds: float) -> float:
    """Leaves at points all through the work, and times how long the worker stays busy."""
    slowest = 0.0
    for tenths in range(1, 10):
        connection = server.post(target, body)
        time.sleep(seconds * tenths / 10)
        connection.close()
        left = time.monotonic()
        while server.is_busy():
            time.sleep(0.002)
        slowest = max(slowest, time.monotonic() - left)
    return slowest


def measure(binary: str, case: Case, stops: bool) -> bool:
    body = case.body().encode()
    with serve(binary) as server:
        since = time.monotonic()
        reply = server.post(case.target, body).getresponse()
        first_byte = time.monotonic() - since
        refusal = None if reply.status == 200 else json.load(reply)["code"]
        while reply.read(1 << 20):
            pass
        seconds, peak, kept = time.monotonic() - since, server.mib("VmHWM"), server.mib("VmRSS")
        line = f"{case.name:34} {peak:5} MiB, then {kept:3} {seconds:6.2f} s  {refusal or 'answered':22}"
        if stops:
            line += f"stops within {1000 * slowest_stop(server, case.target, body, first_byte):.0f} ms"
    passed = peak <= PROMISED_MIB and refusal == case.refusal
    print(line.rstrip() if passed else f"{line} FAILED", flush=True)
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--only", default="", help="run only the cases whose name holds this")
    parser.add_argument("--stops", action="store_true", help="also time how soon the work stops when its client leaves")
    arguments = parser.parse_args()
    passed = [measure(arguments.binary, case, arguments.stops) for case in CASES if arguments.only in case.name]
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
