//! SCXML. `.ci/scxml` also replays suites in a real engine.

use testpaths::{ErrorCode, Model};

use crate::charts::{tried, warning};
use crate::support::{check, check_refused, edges, read, warnings};

fn scxml(body: &str) -> String {
    format!("<scxml xmlns='http://www.w3.org/2005/07/scxml'>\n{body}</scxml>")
}

/// The node that these events lead to.
#[track_caller]
pub fn after<'m>(model: &'m Model, events: &str) -> &'m str {
    let mut node = &model.sources[0];
    for event in events.split(", ") {
        let edge = model.edges.iter().find(|edge| edge.from == *node && edge.label.as_deref() == Some(event));
        node = &edge.unwrap_or_else(|| panic!("no {event} at {node}")).to;
    }
    node
}

#[test]
fn the_inner_transition_wins_and_then_the_first() {
    let model = read(scxml(
        "<state id='C'><transition event='go' target='z'/>
           <state id='a'><transition event='go' target='b'/><transition event='go' target='z'/></state><state id='b'/>
         </state><final id='z'/>",
    ));
    assert_eq!(edges(&model), ["a>b:go", "b>z:go"]);
    assert_eq!(model.edges[1].details().fires, ["C → z: go"]);
    assert_eq!(model.sinks, ["z"]);
    assert!(warning(&model, "never_fires").contains("a → z: go"));
    assert!(!model.concurrent);
}

#[test]
fn an_event_matches_by_its_prefix() {
    let chart = |first: &str, second: &str| {
        let transitions = format!("<transition event='{first}' target='y'/><transition event='{second}' target='z'/>");
        edges(&read(scxml(&format!("<state id='a'>{transitions}</state><final id='y'/><final id='z'/>")))).join(" ")
    };
    assert_eq!(chart("error.io", "error.*"), "a>y:error.io a>z:error");
    assert_eq!(chart("error", "error.io"), "a>y:error a>y:error.io");
    assert_eq!(chart("err x", "error"), "a>y:err a>y:x a>z:error");
    assert_eq!(chart("go", "*"), "a>y:go a>z:any other event");
}

#[test]
fn a_later_transition_needs_the_earlier_guards_to_be_false() {
    let chart = scxml(
        "<datamodel><data id='n' expr='0'/><data id='user' src='user.json'/></datamodel>
         <state id='a'><transition event='go' cond='n &gt; 1' target='z'/><transition event='go' cond=\"it's late\" target='z'/>
           <transition event='go'><assign location='n' expr='n + 1'/></transition></state><final id='z'/>",
    );
    let model = read(chart);
    assert_eq!(model.init.as_deref(), Some("n = 0; user = unknown()"));
    assert_eq!(
        edges(&model),
        [
            "a>z:go[n > 1]",
            "a>z:go[(!(n > 1)) && holds(\"it's late\")]",
            "a>a:go[(!(n > 1)) && (!holds(\"it's late\"))]/n = n + 1"
        ]
    );
}

#[test]
fn actions_run_from_the_inside_out_and_then_inwards() {
    let chart = |kind: &str| {
        let on = |name: &str| {
            format!("<onentry><script>in_{name}()</script></onentry><onexit><script>out_{name}()</script></onexit>")
        };
        let go = format!("<transition event='go' type='{kind}' target='a'><script>go()</script></transition>");
        read(scxml(&format!("<state id='C'>{}{go}<state id='a'>{}</state></state>", on("C"), on("a"))))
    };
    assert_eq!(edges(&chart("external")), ["a>a:go/out_a(); out_C(); go(); in_C(); in_a()"]);
    assert_eq!(edges(&chart("internal")), ["a>a:go/out_a(); go(); in_a()"]);
    assert_eq!(chart("internal").init.as_deref(), Some("in_C(); in_a()"));
}

#[test]
fn history_restores_what_its_kind_remembers() {
    let player = include_str!("../../examples/player.scxml");
    assert_eq!(after(&read(player), "power, play, mute, call, hangup"), "playing + muted");
    assert_eq!(after(&read(player.replace("deep", "shallow")), "power, play, mute, call, hangup"), "stopped + loud");
}

#[test]
fn a_guard_on_a_state_is_settled_in_each_configuration() {
    let model = read(include_str!("../../examples/player.scxml"));
    let mutes = |node: &str| model.edges.iter().find(|edge| edge.from == node && edge.label.as_deref() == Some("mute"));
    assert_eq!(mutes("playing + loud").unwrap().guard, None);
    assert!(mutes("advert + loud").is_none());
}

#[test]
fn what_must_follow_is_part_of_the_step_and_no_test_ends_before_it() {
    let model = read(include_str!("../fixtures/oven.scxml"));
    let step =
        model.edges.iter().find(|edge| edge.from == "warming + silent (passing)" && edge.to == "served").unwrap();
    assert_eq!(step.guard.as_deref(), Some("heat >= 2"));
    assert_eq!(
        step.details().fires,
        [
            "warming → hot [heat >= 2]",
            "silent → ringing: ready",
            "ringing → rang: rung",
            "busy → served: done.state.busy"
        ]
    );
    assert!(!model.end_anywhere && model.sinks.iter().all(|sink| !sink.contains("passing")));
    assert!(model.edges.iter().all(|edge| edge.label.as_deref() != Some("done.state.busy")));
}

#[test]
fn a_chart_that_never_rests_is_reported() {
    let ring = scxml(
        "<state id='a'><transition event='go' target='b'/></state>
         <state id='b'><transition target='c'/></state><state id='c'><transition target='b'/></state>",
    );
    assert!(warning(&read(ring), "deadlock").contains("never comes to rest"));
    let flood = scxml("<state id='a'><transition event='e'><raise event='e'/><raise event='e'/></transition></state>");
    assert_eq!(crate::support::try_read(flood, None).unwrap_err().code(), ErrorCode::TooLarge);
}

#[test]
fn what_is_not_followed_gets_a_warning() {
    let chart = |extra: &str| {
        scxml(&format!("<state id='a'>{extra}<transition event='go' target='z'/></state><final id='z'/>"))
    };
    check(&[(&chart("<qt:editorinfo xmlns:qt='x'><state id='no'/></qt:editorinfo><invoke src='x'/>"), "a>z:go")], &[]);
    check(
        &[(&chart("<onentry><send event='go' delay='1s'/><send event='go' target='#_parent'/></onentry>"), "a>z:go")],
        &[],
    );
    check(&[(&chart("<xi:include xmlns:xi='x' href='more.xml'/>"), "a>z:go")], &["ignored_include"]);
    check(&[(&chart("<transtion event='x'/>"), "a>z:go")], &["ignored_element"]);
    check(&[(&chart("<onentry><foreach><raise event='go'/></foreach></onentry>"), "a>z:go")], &["uncertain_event"]);
    assert!(warnings(&read(include_str!("../../examples/player.scxml"))).is_empty());
}

/// The edges of a chart that runs `content` on `go`, and then ends in `y` on the event `one` and in `z` on `two`.
fn raising(content: &str, on_entry: &str) -> Vec<String> {
    let model = read(scxml(&format!(
        "<state id='a'><transition event='go' target='b'>{content}</transition></state>
         <state id='b'><onentry>{on_entry}</onentry><transition event='one' target='y'/><transition event='two' target='z'/>
         </state><final id='y'/><final id='z'/>"
    )));
    edges(&model).into_iter().map(|edge| edge.replace(['\n'], "")).collect()
}

#[test]
fn a_raise_inside_an_if_is_followed() {
    let either = |cond: &str, more: &str| {
        format!("<if cond=\"{cond}\">{more}<raise event='one'/><else/><raise event='two'/></if>")
    };
    assert_eq!(raising(&either("true", ""), ""), ["a>y:go"]);
    assert_eq!(raising("", &either("In('b')", "")), ["a>y:go"]);
    assert_eq!(raising("", &either("In('a')", "")), ["a>z:go"]);
    assert_eq!(raising(&either("n", ""), ""), ["a>y:go[n]", "a>z:go[!n]"]);
    let open = "b (passing, one if n, two if !n)";
    let expected = [format!("a>{open}:go/n = m"), format!("{open}>y:by itself[n]"), format!("{open}>z:by itself[!n]")];
    assert_eq!(raising(&format!("<assign location='n' expr='m'/>{}", either("n", "")), ""), expected);

    // What is set afterwards, in the branch or in the next state, does not change the outcome.
    let reset = "<assign location='n' expr='0'/>";
    for (edges, action) in [
        (raising(&either("n > 1", ""), reset), "/condition_1 = n > 1; n = 0"),
        (
            raising(&format!("<script>n++</script>{}", either("n > 1", reset)), ""),
            "/n++; condition_1 = n > 1; if (n > 1)",
        ),
    ] {
        assert!(edges[0].contains(action) && edges[1].ends_with(">y:by itself[condition_1]"), "{edges:?}");
    }
}

#[test]
fn a_state_whose_events_lead_back_to_it_is_no_deadlock() {
    let chime =
        "<state id='a'><transition event='ring' target='b'/></state><state id='b'><transition target='a'/></state>";
    assert_eq!(warnings(&read(scxml(chime))), ["assumed_end"]);
}

#[test]
fn what_depends_on_something_unevaluated_is_not_said_never_to_fire() {
    let chart = |on_entry: &str, event: &str| {
        scxml(&format!(
            "<state id='a'><onentry>{on_entry}<raise event='ok'/></onentry><transition event='{event}' target='b'/>
             <transition event='ok' target='z'/></state><state id='b'><transition event='on' target='z'/></state><final id='z'/>"
        ))
    };
    for (on_entry, event) in [("<script>f()</script>", "error.execution"), ("<send eventexpr='name'/>", "other")] {
        let model = read(chart(on_entry, event));
        let message = warning(&model, "never_fires");
        assert!(message.contains("not evaluated") && message.contains("b → z: on"), "{message}");
    }
    assert!(warning(&read(chart("", "other")), "never_fires").contains("can never fire"));
    let included = scxml("<xi:include xmlns:xi='x' href='b.xml'/><state id='a'><transition target='b'/></state>");
    assert!(
        crate::support::try_read(included, None).unwrap_err().to_string().contains("a file that this one includes")
    );
}

#[test]
fn an_event_that_a_prefix_takes_is_not_tried_as_refused() {
    let chart = |first: &str| {
        read(scxml(&format!(
            "<state id='a'><transition event='{first}' target='b'/></state>
             <state id='b'><transition event='error.io errors' target='z'/></state><final id='z'/>"
        )))
    };
    assert_eq!(tried(chart("error"), "a"), ["errors"]);
    assert_eq!(tried(chart("*"), "a"), [""; 0]);
}

#[test]
fn what_a_step_calls_and_sends_is_among_its_effects() {
    let content = "<script>beep(2);</script><send event='done' target='#_parent'/><send event='later' delay='1s'/>";
    let model = read(scxml(&format!("<state id='a'><transition event='go'>{content}</transition></state>")));
    assert_eq!(model.edges[0].details().effects, ["beep", "sends done to parent"]);
}

#[test]
fn faults_are_placed() {
    check_refused(ErrorCode::UnknownNode, &[(&scxml("<state id='a'><transition target='b'/></state>"), 2, 15)]);
    check_refused(
        ErrorCode::Syntax,
        &[
            (&scxml(""), 1, 1),
            (&scxml("<state id='a'/><state id='a'/>"), 2, 16),
            (&scxml("<state id='a'><transition target='a b'/></state><state id='b'/>"), 2, 15),
            (&scxml("<state id='a' initial='b'><state id='c'/></state><state id='b'/>"), 2, 1),
        ],
    );
}

#[test]
fn an_event_that_is_sent_and_never_awaited_is_expected() {
    let model = read(scxml(
        "<state id='a'><transition event='go' target='b'><send event='started'/><send event='next'/>
         <script>fan.on(); console.log(1);\nlamp.off()</script></transition></state>
         <state id='b'><transition event='next' target='c'/></state><final id='c'/>",
    ));
    let effects = &crate::support::as_json(&model)["edges"][0]["effects"];
    assert_eq!(*effects, serde_json::json!(["fan.on", "lamp.off", "sends started"]));
}

#[test]
fn history_states_with_too_many_combinations_keep_every_transition() {
    let menu = |own: usize| {
        let state = |at: usize| {
            format!("<state id='s{own}_{at}'><transition event='next' target='s{own}_{}'/></state>", (at + 1) % 6)
        };
        let (next, states) = ((own + 1) % 3, (0..6).map(state).collect::<String>());
        format!("<state id='m{own}'><history id='h{own}'/><transition event='menu' target='h{next}'/>{states}</state>")
    };
    let chart = scxml(&(0..3).map(menu).collect::<String>());
    let mut limits = testpaths::Limits::default();
    limits.max_unfolded_states = 200;
    let model = testpaths::read(chart.as_bytes(), None, None, &limits, &testpaths::Control::new()).unwrap().graph;
    let fired: std::collections::HashSet<_> = model.edges.iter().flat_map(|edge| &edge.details().fires).collect();
    assert_eq!(fired.len(), 3 * 7);
    assert!(model.warnings().iter().any(|warning| warning.message.contains("\"h0\", \"h1\", \"h2\"")));
    assert!(read(&chart).nodes.len() > 3 * 6 * 36, "within the limit, every combination stays");
}
