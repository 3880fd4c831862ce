"""Seeded charts with hierarchy, regions, history, final states, raised events and guards."""

from __future__ import annotations

import random
import xml.etree.ElementTree as ET

from engine import NAMESPACE


def random_chart(seed: int, has_inputs: bool) -> bytes:
    """With inputs, its guards read a payload and a variable that it never sets, and it raises events under them too."""
    return Maker(seed, has_inputs).chart()


class Maker:
    def __init__(self, seed: int, has_inputs: bool) -> None:
        self.has_inputs = has_inputs
        self.random = random.Random(seed)
        self.root = ET.Element("scxml", xmlns=NAMESPACE, version="1.0", datamodel="ecmascript")
        self.parents: dict[ET.Element, ET.Element] = {}
        # Every other chart has regions with events of their own, and enough of them to be reduced.
        self.is_wide = seed % 2 == 1 and not has_inputs

    def chart(self) -> bytes:
        data = ET.SubElement(self.root, "datamodel")
        ET.SubElement(data, "data", id="n", expr="0")
        if self.has_inputs:
            ET.SubElement(data, "data", id="level")
            ET.SubElement(data, "data", id="last", expr="0")
        if self.is_wide:
            self.add_regions(self.add(self.root, "parallel"), 4, depth=1)
        self.add_children(self.root, depth=0 if self.is_wide else 2)
        for state in list(self.parents):
            if state.tag in ("state", "parallel"):
                for _ in range(self.random.randint(0, 1) if len(state) else self.random.randint(1, 3)):
                    self.add_transition(state)
        return bytes(ET.tostring(self.root))

    def add(self, parent: ET.Element, tag: str) -> ET.Element:
        state = ET.SubElement(parent, tag, id=f"s{len(self.parents)}")
        self.parents[state] = parent
        return state

    def add_regions(self, parallel: ET.Element, count: int, depth: int) -> None:
        for _ in range(count):
            self.add_children(self.add(parallel, "state"), depth)

    def add_children(self, parent: ET.Element, depth: int) -> None:
        for _ in range(self.random.randint(2, 3)):
            roll = self.random.random() if depth else 1
            if roll < 0.15:
                self.add_regions(self.add(parent, "parallel"), 2, depth - 1)
            elif roll < 0.35:
                self.add_children(self.add(parent, "state"), depth - 1)
            else:
                self.add(parent, "state")
        if parent is not self.root and self.random.random() < 0.2:
            default = self.random.choice(list(parent)).attrib["id"]
            history = self.add(parent, "history")
            history.set("type", self.random.choice(["shallow", "deep"]))
            ET.SubElement(history, "transition", target=default)
        if parent is not self.root and self.random.random() < 0.4:
            self.add(parent, "final")

    def region_of(self, state: ET.Element) -> str:
        while state in self.parents and self.parents[state].tag != "parallel":
            state = self.parents[state]
        return state.get("id", "top")

    def add_transition(self, state: ET.Element) -> None:
        chance = self.random.random
        rarely = 0.03 if self.is_wide else 0.2
        is_composite = state in self.parents.values()
        transition = ET.SubElement(state, "transition")
        own = f"{self.region_of(state)}_" if self.is_wide and chance() > rarely else ""
        event = own + self.random.choice(["a", "b", "c", "d", "a.x"])
        is_done = is_composite and chance() < 0.5
        transition.set("event", f"done.state.{state.attrib['id']}" if is_done else event)

        parent = self.parents[state]
        near = [
            other for other in self.parents if self.parents[other] is (state if parent.tag == "parallel" else parent)
        ]
        targets = list(self.parents) if chance() < rarely else near
        # A history state is a target only from outside its parent, which is how charts use one.
        targets = [other for other in targets if other.tag != "history" or state not in self.parents[other].iter()]
        outer_histories = [other for other in self.parents if other.tag == "history" and self.parents[other] in near]
        targets += [other for other in outer_histories if state not in self.parents[other].iter()]
        if is_done:
            # A done event that leads to a final state could raise itself again without end.
            targets = [other for other in targets if other.tag == "state"]
        if targets and chance() < 0.92:
            transition.set("target", self.random.choice(targets).attrib["id"])
        if chance() < 0.3:
            transition.set("type", "internal")
        if chance() < rarely:
            other = self.random.choice([other for other in self.parents if other.tag != "history"]).attrib["id"]
            transition.set(
                "cond", self.random.choice(["n == 0", "n > 0", f"In('{other}')", f"n < 2 && !In('{other}')"])
            )
        if chance() < rarely:
            ET.SubElement(transition, "assign", location="n", expr=self.random.choice(["0", "(n + 1) % 3"]))
        # An event raises only a later one, so the chart always comes to rest.
        if not is_done and not event.endswith("d") and chance() < rarely:
            ET.SubElement(transition, "raise", event=own + "d")
        if self.has_inputs and not is_done and not event.endswith("d"):
            self.add_inputs(transition)

    def add_inputs(self, transition: ET.Element) -> None:
        """Only a transition whose event is never raised has a payload to read."""
        chance, choice = self.random.random, self.random.choice
        conditions = ["_event.data.size > 2", "_event.data.size == 1", "level >= 3", "level < 2 && n == 0", "last > 1"]
        if chance() < 0.4:
            transition.set("cond", choice(conditions))
        if chance() < 0.2:
            ET.SubElement(transition, "assign", location="last", expr="_event.data.size")
        if chance() < 0.4:
            block = ET.SubElement(transition, "if", cond=choice([*conditions, "n == 0", "n == 0"]))
            if chance() < 0.5:
                ET.SubElement(block, "else")
            ET.SubElement(block, "raise", event="d")
            if chance() < 0.5:
                ET.SubElement(transition, "assign", location="n", expr="(n + 1) % 3")
