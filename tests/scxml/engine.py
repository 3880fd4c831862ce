"""Runs a chart in Qt's SCXML engine, and tells which transitions fire."""

from __future__ import annotations

import xml.etree.ElementTree as ET

from PySide6.QtCore import QBuffer, QByteArray, QCoreApplication, QIODevice
from PySide6.QtScxml import QScxmlStateMachine

NAMESPACE = "http://www.w3.org/2005/07/scxml"
SCXML = f"{{{NAMESPACE}}}"
PAYLOAD = "_event.data."
APP = QCoreApplication([])


def instrumented(text: bytes) -> bytes:
    """The chart with a log on each transition. Timers and services are taken out, since the test sends their events."""
    root = ET.fromstring(text)
    root.set("datamodel", "ecmascript")
    root.attrib.pop("profile", None)
    for parent in list(root.iter()):
        for child in list(parent):
            is_timer = child.tag == f"{SCXML}send" and {"delay", "delayexpr"} & set(child.attrib)
            # The standard has no <initial> in a <parallel>, and Qt refuses one.
            is_surplus = (parent.tag, child.tag) == (f"{SCXML}parallel", f"{SCXML}initial")
            if is_timer or is_surplus or child.tag == f"{SCXML}invoke" or not child.tag.startswith(SCXML):
                parent.remove(child)
            elif child.tag == f"{SCXML}transition" and parent.tag not in (f"{SCXML}initial", f"{SCXML}history"):
                # It comes first, since an error in a script ends the block.
                child.insert(0, ET.Element(f"{SCXML}log", label=name_of(parent, child), expr="'fired'"))
    ET.register_namespace("", NAMESPACE)
    return bytes(ET.tostring(root))


def name_of(state: ET.Element, transition: ET.Element) -> str:
    """What `fires` calls a transition, up to its guard."""
    targets = ", ".join(transition.get("target", "").split())
    events = " ".join(
        event.removesuffix(".*").replace("*", "any other event") for event in transition.get("event", "").split()
    )
    return state.attrib["id"] + (f" → {targets}" if targets else "") + (f": {events}" if events else "")


class Engine:
    """One run of an instrumented chart."""

    def __init__(self, chart: bytes) -> None:
        buffer = QBuffer()
        buffer.setData(QByteArray(chart))
        buffer.open(QIODevice.OpenModeFlag.ReadOnly)
        self.machine = QScxmlStateMachine.fromData(buffer)
        errors = [error.toString() for error in self.machine.parseErrors()]
        assert not errors, errors
        self.fired: set[str] = set()
        self.machine.log.connect(self.record)
        self.machine.start()
        self.settle()

    def record(self, label: str, message: str) -> None:
        if message == "fired":
            self.fired.add(label)

    def settle(self) -> None:
        # An event that the chart sends to itself takes another turn of Qt's loop.
        for _ in range(10):
            APP.processEvents()

    def send(self, event: str, inputs: dict[str, object]) -> None:
        """`inputs` has the fields of the event's payload, and the variables to set before it."""
        payload = {name.removeprefix(PAYLOAD): value for name, value in inputs.items() if name.startswith(PAYLOAD)}
        for name, value in inputs.items():
            assert name.startswith(PAYLOAD) or self.machine.dataModel().setScxmlProperty(name, value, "test"), name
        self.machine.submitEvent(event, {"is_sent": True, **payload})
        self.settle()

    def take_fired(self) -> set[str]:
        fired, self.fired = self.fired, set()
        return fired

    def states(self) -> set[str]:
        return set(self.machine.activeStateNames(True))
