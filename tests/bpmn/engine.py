"""Runs a drawn process in SpiffWorkflow, one step of a test at a time.

SpiffWorkflow wants a process that is ready to run, so the drawing is first given what it lacks. Gateways, subprocesses,
errors, escalations, own signals and terminate events are left as they are: those are what the engine judges.
"""

import re
from pathlib import Path
from typing import Any

from lxml import etree
from SpiffWorkflow.bpmn import BpmnEvent, BpmnWorkflow
from SpiffWorkflow.bpmn.parser import BpmnParser
from SpiffWorkflow.bpmn.script_engine import PythonScriptEngine, TaskDataEnvironment
from SpiffWorkflow.bpmn.specs.event_definitions import SignalEventDefinition
from SpiffWorkflow.util.task import TaskState

BPMN = "{http://www.omg.org/spec/BPMN/20100524/MODEL}"
FAULTS = {"errorEventDefinition", "escalationEventDefinition"}


def kind(element: etree._Element) -> str:
    return str(element.tag).removeprefix(BPMN)


def add(parent: etree._Element, tag: str, **attributes: str) -> etree._Element:
    return etree.SubElement(parent, BPMN + tag, attributes)


def python(condition: str) -> str:
    """A condition in JUEL's usual spellings, as Python."""
    code = re.sub(r"^[$#]\{(.*)\}$", r"\1", condition.strip())
    words = {"&&": " and ", r"\|\|": " or ", "!(?!=)": " not ", r"\btrue\b": "True", r"\bfalse\b": "False"}
    for spelling, word in words.items():
        code = re.sub(spelling, word, code)
    return code.strip()


class Drawing:
    """A process of a BPMN file, made ready to run. If it `decides`, it keeps its conditions and scripts, and no test
    can choose a flow."""

    def __init__(self, path: Path, process: str | None, decides: bool = False) -> None:
        self.decides = decides
        self.root = etree.parse(path, etree.XMLParser(remove_comments=True)).getroot()
        processes = self.root.findall(BPMN + "process")
        self.process = next(one for one in processes if process in (None, one.get("id")))
        for other in list(self.root):
            if other is not self.process and kind(other) not in ("error", "escalation", "signal"):
                self.root.remove(other)
        self.process.set("isExecutable", "true")
        self.elements = {element.get("id"): element for element in self.process.iter() if element.get("id")}
        # The ends of each drawn flow.
        self.flows = {
            flow.get("id"): (flow.get("sourceRef"), flow.get("targetRef"))
            for flow in self.process.iter(BPMN + "sequenceFlow")
        }
        # The elements at which the engine waits for the test.
        self.stops: set[str] = set()
        self.links: dict[tuple[str, str], etree._Element] = {}
        throws = self.process.iter(BPMN + "intermediateThrowEvent", BPMN + "endEvent")
        self.own_signals = {
            own.get("signalRef") for throw in throws for own in throw.iter(BPMN + "signalEventDefinition")
        }
        for element in list(self.elements.values()):
            self.prepare(element)
        for flow in self.flows:
            self.watch(self.elements[flow])
        # SpiffWorkflow has no link events.
        for (side, name), event in self.links.items():
            if side == "intermediateThrowEvent":
                ends = {"sourceRef": event.get("id"), "targetRef": self.links["intermediateCatchEvent", name].get("id")}
                add(event.getparent(), "sequenceFlow", id=f"{event.get('id')}.link", **ends)
        for handler in self.process.findall(f".//{BPMN}subProcess[@triggeredByEvent='true']"):
            self.rewire(handler)

    def rewire(self, handler: etree._Element) -> None:
        """SpiffWorkflow starts an event subprocess only in the process itself, and never lets it interrupt. Any other
        becomes a boundary event on a subprocess that holds the rest of its scope."""
        scope, start, own = handler.getparent(), handler.find(BPMN + "startEvent"), handler.get("id")
        interrupts = start.get("isInterrupting", "true")
        if scope is self.process and interrupts == "false" and not FAULTS & set(map(kind, start)):
            return
        rest = [child for child in scope if child is not handler and kind(child) != "laneSet"]
        add(scope, "subProcess", id=f"{own}.host").extend(rest)
        event = add(scope, "boundaryEvent", id=f"{own}.event", attachedToRef=f"{own}.host", cancelActivity=interrupts)
        event.extend(list(start))
        del handler.attrib["triggeredByEvent"]
        add(scope, "startEvent", id=f"{own}.start")
        add(scope, "endEvent", id=f"{own}.end")
        for source, target in [(".start", ".host"), (".host", ".end"), (".event", ""), ("", ".end")]:
            add(scope, "sequenceFlow", id=f"{own}{source}.on", sourceRef=own + source, targetRef=own + target)

    def name(self, element: str) -> str:
        return " ".join(self.elements[element].get("name", "").split())

    def is_expanded(self, element: etree._Element) -> bool:
        return element.find(BPMN + "startEvent") is not None

    def prepare(self, element: etree._Element) -> None:
        tag, own = kind(element), element.get("id")
        if self.is_expanded(element):
            for loop in element.findall(BPMN + "multiInstanceLoopCharacteristics"):
                element.remove(loop)
        elif tag == "scriptTask" and self.decides:
            self.stops.add(own)
        elif tag.lower().endswith("task") or tag in ("subProcess", "callActivity"):
            element.tag, element[:] = BPMN + "userTask", []
            self.stops.add(own)
        elif tag in ("startEvent", "endEvent", "boundaryEvent", "intermediateCatchEvent", "intermediateThrowEvent"):
            self.prepare_event(element)
        elif tag in ("exclusiveGateway", "inclusiveGateway"):
            if not self.decides:
                element.attrib.pop("default", None)
            if tag == "exclusiveGateway" or sum(source == own for source, _ in self.flows.values()) > 1:
                self.stops.add(own)

    def prepare_event(self, event: etree._Element) -> None:
        tag, own = kind(event), event.get("id")
        definitions = {kind(child): child for child in event}
        if "linkEventDefinition" in definitions:
            self.links[tag, definitions["linkEventDefinition"].get("name")] = event
            event.tag, event[:] = BPMN + "intermediateThrowEvent", []
            return
        is_first = tag == "startEvent" and event.getparent() is self.process
        signal = definitions.get("signalEventDefinition")
        is_own_signal = signal is not None and signal.get("signalRef") in self.own_signals
        if is_first or tag == "intermediateThrowEvent" or tag == "intermediateCatchEvent" and not is_own_signal:
            self.stops.add(own)
        if is_own_signal and tag == "endEvent":
            # SpiffWorkflow's end events throw no signal.
            event.tag = BPMN + "intermediateThrowEvent"
            add(event.getparent(), "endEvent", id=f"{own}.end")
            add(event.getparent(), "sequenceFlow", id=f"{own}.on", sourceRef=own, targetRef=f"{own}.end")
        is_on_task = tag == "boundaryEvent" and not self.is_expanded(self.elements[event.get("attachedToRef")])
        if is_own_signal or "terminateEventDefinition" in definitions or FAULTS & set(definitions) and not is_on_task:
            return
        event[:] = []
        if tag in ("boundaryEvent", "intermediateCatchEvent") or event.getparent().get("triggeredByEvent") == "true":
            if tag != "endEvent" and tag != "intermediateThrowEvent":
                # What comes from outside is a signal, which the test sends.
                add(self.root, "signal", id=f"{own}.signal", name=own)
                add(event, "signalEventDefinition", signalRef=f"{own}.signal")

    def watch(self, flow: etree._Element) -> None:
        """Lets the test choose the flow, and puts a task on it by which the engine tells that it was taken."""
        own, source = flow.get("id"), kind(self.elements[flow.get("sourceRef")])
        condition = flow.findtext(BPMN + "conditionExpression")
        flow[:] = []
        if source == "eventBasedGateway":
            return
        if self.decides:
            if condition:
                add(flow, "conditionExpression").text = python(condition)
        elif source in ("exclusiveGateway", "inclusiveGateway") and flow.get("sourceRef") in self.stops:
            add(flow, "conditionExpression").text = f"{own!r} in chosen"
        add(add(flow.getparent(), "scriptTask", id=f"{own}.taken"), "script").text = f"taken.append({own!r})"
        add(
            flow.getparent(),
            "sequenceFlow",
            id=f"{own}.rest",
            sourceRef=f"{own}.taken",
            targetRef=flow.get("targetRef"),
        )
        flow.set("targetRef", f"{own}.taken")


class Run:
    """One instance of the process."""

    def __init__(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self.chosen: list[str] = []
        self.taken: list[str] = []
        parser = BpmnParser()
        parser.add_bpmn_xml(drawing.root.getroottree())
        process = drawing.process.get("id")
        spec, inner = parser.get_spec(process), parser.get_subprocess_specs(process)
        for one in [spec, *inner.values()]:
            for task_spec in one.task_specs.values():
                task_spec.manual = task_spec.name in drawing.stops
        # What conditions and scripts can read beside the process's own variables. A test's data goes here.
        self.inputs: dict[str, Any] = {"chosen": self.chosen, "taken": self.taken}
        scripts = PythonScriptEngine(TaskDataEnvironment(self.inputs))
        self.workflow = BpmnWorkflow(spec, inner, script_engine=scripts)
        self.workflow.do_engine_steps()

    def position(self) -> list[str]:
        """The elements at which the engine waits for the test."""
        here = []
        for task in self.workflow.get_tasks(state=TaskState.READY | TaskState.WAITING):
            element = self.drawing.elements.get(task.task_spec.name)
            tag = None if element is None else kind(element)
            if task.state == TaskState.READY or tag in ("eventBasedGateway", "intermediateCatchEvent"):
                here.append(task.task_spec.name)
        return sorted(here)

    def leave(self, flows: list[str]) -> list[str]:
        """Finishes an element, by these flows if it has a choice. Returns all the flows that the engine then took."""
        self.taken.clear()
        self.chosen[:] = flows
        source, target = self.drawing.flows[flows[0]]
        if kind(self.drawing.elements[source]) == "eventBasedGateway":
            self.signal(target)
            return flows if target in self.position() else []
        if not self.workflow.get_tasks(state=TaskState.READY, spec_name=source):
            self.signal(source)
        self.workflow.get_tasks(state=TaskState.READY, spec_name=source)[0].run()
        self.settle()
        return list(self.taken)

    def signal(self, event: str) -> list[str]:
        """Lets an event happen, or lets the process throw it. Returns the flows that the engine then took."""
        self.taken.clear()
        if throws := self.workflow.get_tasks(state=TaskState.READY, spec_name=event):
            throws[0].run()
        else:
            self.workflow.catch(BpmnEvent(SignalEventDefinition(event)))
        self.settle()
        return list(self.taken)

    def settle(self) -> None:
        """Runs all that needs no test. A boundary event goes first, since it may cancel the rest."""
        while ready := [task for task in self.workflow.get_tasks(state=TaskState.READY) if not task.task_spec.manual]:
            min(ready, key=lambda task: not type(task.task_spec).__name__.startswith("BoundaryEvent")).run()

    def has_ended_at(self, end: str) -> bool:
        return self.workflow.is_completed() and bool(self.workflow.get_tasks(state=TaskState.COMPLETED, spec_name=end))
