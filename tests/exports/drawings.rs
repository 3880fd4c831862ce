//! What people read of processes and charts, whose labels hold words that only keys and test code need.

use std::io::Write;
use std::process::{Command, Stdio};

/// The lines of a file's suite that are steps, without their numbers, sorted and each once.
fn steps(file: &str, output: &str) -> Vec<String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_testpaths"));
    command
        .args(["solve", "-", "--criterion", "edge", "--output", output])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(file.as_bytes()).unwrap();
    let text = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let step = |line: &str| {
        let (opening, words) = line.trim().split_once(' ')?;
        (opening == "When" || opening.strip_suffix('.')?.parse::<u32>().is_ok()).then(|| words.to_owned())
    };
    let mut steps = Vec::from_iter(text.lines().filter_map(step));
    steps.sort();
    steps.dedup();
    steps
}

#[test]
fn an_event_is_one_step_and_a_nameless_decision_is_not_named() {
    let flows = ["s g", "g m", "m r", "r x", "x e yes", "x e2 no", "g t", "t e2", "b e2"].map(|flow| {
        let [from, to, name, ..] = Vec::from_iter(flow.split(' ').chain(["", ""]))[..] else { unreachable!() };
        format!(r#"<sequenceFlow id="{from}_{to}" sourceRef="{from}" targetRef="{to}" name="{name}"/>"#)
    });
    let process = format!(
        r#"<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p">
            <startEvent id="s" name="Posted"/><eventBasedGateway id="g"/><exclusiveGateway id="x"/>
            <intermediateCatchEvent id="m" name="Reply comes"><conditionalEventDefinition/></intermediateCatchEvent>
            <intermediateCatchEvent id="t" name="Two weeks"><timerEventDefinition/></intermediateCatchEvent>
            <userTask id="r" name="Read"/>
            <boundaryEvent id="b" name="Smudged" attachedToRef="r"><errorEventDefinition/></boundaryEvent>
            <endEvent id="e" name="Filed"/><endEvent id="e2" name="Given up"/>{}
        </process></definitions>"#,
        flows.concat()
    );
    let expected = [
        "Posted → Waiting for an event",
        "Read (no) → Given up",
        "Read (yes) → Filed",
        "Reply comes → Read",
        "Smudged, during Read → Given up",
        "Two weeks → Given up",
    ];
    assert_eq!(steps(&process, "text"), expected);
    assert!(steps(&process, "gherkin").contains(&"Decision after Read: yes".to_owned()));
}

#[test]
fn what_a_chart_does_by_itself_is_part_of_the_event() {
    let chart = r#"<scxml xmlns="http://www.w3.org/2005/07/scxml" initial="off">
        <state id="off"><transition event="press" target="check"><assign location="presses" expr="1"/></transition></state>
        <state id="check"><transition cond="holds('shut')" target="on"/><transition target="jammed"/></state>
        <final id="on"/><final id="jammed"/>
    </scxml>"#;
    let expected = ["press [!(holds('shut'))] → jammed: presses = 1", "press [holds('shut')] → on: presses = 1"];
    assert_eq!(steps(chart, "text"), expected);
    assert_eq!(steps(chart, "gherkin"), ["by itself", "press"]);
}

#[test]
fn what_a_chart_sends_under_a_condition_is_expected_with_it() {
    let chart = r##"<scxml xmlns="http://www.w3.org/2005/07/scxml"><state id="a"><transition event="go" target="b">
        <if cond="late"><send event="alarm" target="#_parent"/><else/><send event="done" target="#_parent"/></if>
    </transition></state><final id="b"/></scxml>"##;
    assert_eq!(steps(chart, "text"), ["go → b: if (late) sends alarm to parent; else sends done to parent"]);
}

#[test]
fn what_a_drawn_state_does_on_entry_and_exit_is_expected() {
    let chart = "@startuml\n[*] --> Off\nOff --> On : press\nOn --> Off : press again\nOn : entry / start the fan\n\
                 On : exit / beep\nOn : read/write access\n@enduml";
    assert_eq!(steps(chart, "text"), ["press again → Off: beep", "press → On: start the fan"]);
}

#[test]
fn states_of_one_name_say_where_they_lie() {
    let floor =
        |house, floor| format!("state \"{floor}\" as {house}{floor} {{\nstate \"Hall\" as h{house}{floor}\n}}\n");
    let house = |name| format!("state {name} {{\n{}{}}}\n", floor(name, "Up"), floor(name, "Down"));
    let arrows = "[*] --> hAUp\nhAUp --> hADown : descend\nhADown --> hBDown : cross\nhBDown --> [*] : leave";
    let chart = format!("@startuml\n{}{}{arrows}\n@enduml", house("A"), house("B"));
    let expected = ["cross → Hall (in Down in B)", "descend → Hall (in Down in A)", "leave → End"];
    assert_eq!(steps(&chart, "text"), expected);
}
