"""Seeded processes of nested blocks: of plain flow, of events, or of conditions."""

import random

from engine import BPMN, add
from lxml import etree

SHAPES = ["sequence", "exclusiveGateway", "parallelGateway", "loop", "subProcess", "boundary"]
EVENTS = ["sequence", "exclusiveGateway", "parallelGateway", "handler", "throw", "rendezvous"]
CONDITIONS = ["sequence", "decision", "decision", "parallelGateway", "subProcess", "counted", "rework"]


class Generator:
    def __init__(self, seed: int, shapes: list[str]) -> None:
        self.random = random.Random(seed)
        self.shapes = shapes
        self.root = etree.Element(BPMN + "definitions", targetNamespace="urn:testpaths:tests")
        self.count = 0

    def node(self, parent: etree._Element, tag: str, **attributes: str) -> etree._Element:
        self.count += 1
        return add(parent, tag, id=f"n{self.count}", name=f"{tag} {self.count}", **attributes)

    def connect(self, *nodes: etree._Element) -> None:
        for source, target in zip(nodes, nodes[1:], strict=False):
            self.count += 1
            ends = {"sourceRef": source.get("id"), "targetRef": target.get("id")}
            add(source.getparent(), "sequenceFlow", id=f"f{self.count}", **ends)

    def between(self, source: etree._Element, target: etree._Element, depth: int) -> None:
        """Draws a block from `source` to `target`."""
        parent = source.getparent()
        shape = self.random.choice(self.shapes) if depth else "task"
        if shape == "task":
            self.connect(source, self.node(parent, "task"), target)
        elif shape == "sequence":
            middle = self.node(parent, "task")
            self.between(source, middle, depth - 1)
            self.between(middle, target, depth - 1)
        elif shape == "subProcess":
            self.connect(source, self.fill(self.node(parent, shape), depth - 1), target)
        elif shape == "boundary":
            host, merge = self.fill(self.node(parent, "subProcess"), depth - 1), self.node(parent, "exclusiveGateway")
            event = self.node(parent, "boundaryEvent", attachedToRef=host.get("id"))
            self.connect(source, host, merge, target)
            self.between(event, merge, depth - 1)
        elif shape in ("handler", "throw", "rendezvous", "decision", "counted", "rework"):
            getattr(self, shape)(source, target, depth - 1)
        else:
            first, last = (self.node(parent, "exclusiveGateway" if shape == "loop" else shape) for _ in range(2))
            self.connect(source, first)
            self.connect(last, target)
            self.between(first, last, depth - 1)
            if shape == "loop":
                self.between(last, first, 0)
            else:
                self.between(first, last, depth - 1)

    def subject(self, kind: str) -> str:
        """Declares a signal or an escalation."""
        self.count += 1
        own = f"{kind}{self.count}"
        add(self.root, kind, id=own, name=own, **({"escalationCode": own} if kind == "escalation" else {}))
        return own

    def event(self, parent: etree._Element, tag: str, subject: str, **attributes: str) -> etree._Element:
        event, kind = self.node(parent, tag, **attributes), subject.rstrip("0123456789")
        add(event, f"{kind}EventDefinition", **({} if kind == subject else {f"{kind}Ref": subject}))
        return event

    def event_subprocess(self, scope: etree._Element, subject: str) -> None:
        handler = self.node(scope, "subProcess", triggeredByEvent="true")
        start = self.event(handler, "startEvent", subject, isInterrupting=self.random.choice(["true", "false"]))
        self.connect(start, self.node(handler, "task"), self.node(handler, "endEvent"))

    def watched(self, source: etree._Element, host: etree._Element, target: etree._Element, subject: str) -> None:
        """Draws the way through `host`, and one round it from a boundary event."""
        parent = source.getparent()
        merge = self.node(parent, "exclusiveGateway")
        self.connect(source, host, merge, target)
        self.between(self.event(parent, "boundaryEvent", subject, attachedToRef=host.get("id")), merge, 0)

    def handler(self, source: etree._Element, target: etree._Element, depth: int) -> None:
        """A subprocess with an event subprocess in it, and a timer on it."""
        host = self.fill(self.node(source.getparent(), "subProcess"), depth)
        self.event_subprocess(host, "message")
        self.watched(source, host, target, "timer")

    def throw(self, source: etree._Element, target: etree._Element, depth: int) -> None:
        """A subprocess in which one of two branches may throw, to an event subprocess or to a boundary event."""
        host = self.node(source.getparent(), "subProcess")
        subject = self.subject(self.random.choice(["signal", "escalation"]))
        split, choice, end = (self.node(host, tag) for tag in ("parallelGateway", "exclusiveGateway", "endEvent"))
        self.connect(self.node(host, "startEvent"), split, self.node(host, "task"), choice, end)
        self.connect(choice, self.event(host, "endEvent", subject))
        self.between(split, end, depth)
        if self.random.random() < 0.5:
            self.watched(source, host, target, subject)
        else:
            self.event_subprocess(host, subject)
            self.connect(source, host, target)

    def rendezvous(self, source: etree._Element, target: etree._Element, depth: int) -> None:
        """One branch waits for the other's signal."""
        parent, subject = source.getparent(), self.subject("signal")
        split, join = (self.node(parent, "parallelGateway") for _ in range(2))
        throw, catch = (self.event(parent, f"intermediate{side}Event", subject) for side in ("Throw", "Catch"))
        self.connect(source, split, self.node(parent, "task"), throw, join, target)
        self.connect(split, catch)
        self.between(catch, join, depth)

    def branch(self, gateway: etree._Element, condition: str | None) -> etree._Element:
        """Draws a flow to a new task, which it gives. One without a condition is the default."""
        task = self.node(gateway.getparent(), "task")
        self.connect(gateway, task)
        flow = gateway.getparent()[-1]
        if condition:
            add(flow, "conditionExpression").text = condition
        else:
            gateway.set("default", flow.get("id"))
        return task

    def condition(self) -> str:
        low = self.random.choice([10, 100, 1000])
        terms = [
            f"amount {self.random.choice(['<', '<=', '>', '>=', '=='])} {low}",
            f"{low} < amount <= {10 * low}",
            f"rate > {self.random.choice([0.5, 1.25])}",
            f"tier {self.random.choice(['==', '!='])} 'gold'",
            "tier in ['basic', 'silver']",
            "urgent == True",
        ]
        return self.random.choice([" and ", " or "]).join(self.random.sample(terms, self.random.randint(1, 2)))

    def decision(self, source: etree._Element, target: etree._Element, depth: int) -> None:
        """Two conditions, which may overlap, and a default flow."""
        tag = "inclusiveGateway" if depth == 0 and self.random.random() < 0.4 else "exclusiveGateway"
        split, join = (self.node(source.getparent(), tag) for _ in range(2))
        self.connect(source, split)
        self.connect(join, target)
        self.between(self.branch(split, self.condition()), join, depth)
        for condition in (self.condition(), None):
            self.connect(self.branch(split, condition), join)

    def script(self, parent: etree._Element, code: str) -> etree._Element:
        task = self.node(parent, "scriptTask")
        add(task, "script").text = code
        return task

    def counted(self, source: etree._Element, target: etree._Element, _depth: int) -> None:
        """A loop whose rounds scripts count."""
        parent, name = source.getparent(), f"rounds{self.count}"
        count, again = self.script(parent, f"{name} = {name} + 1"), self.node(parent, "exclusiveGateway")
        self.connect(source, self.script(parent, f"{name} = 0"), count, again)
        self.connect(self.branch(again, f"{name} < {self.random.randint(2, 3)}"), count)
        self.connect(self.branch(again, None), target)

    def rework(self, source: etree._Element, target: etree._Element, _depth: int) -> None:
        """A loop that only another value leaves."""
        work, again = self.node(source.getparent(), "task"), self.node(source.getparent(), "exclusiveGateway")
        self.connect(source, work, again)
        self.connect(self.branch(again, "score < 50"), work)
        self.connect(self.branch(again, None), target)

    def fill(self, scope: etree._Element, depth: int) -> etree._Element:
        self.between(self.node(scope, "startEvent"), self.node(scope, "endEvent"), depth)
        return scope


def process(seed: int, shapes: list[str]) -> bytes:
    generator = Generator(seed, shapes)
    generator.fill(add(generator.root, "process", id="generated"), 3)
    return bytes(etree.tostring(generator.root))
