//! BPMN, and the token net that it shares with activity diagrams.

use std::collections::{BTreeSet, HashSet};

use testpaths::{Control, ErrorCode, Limits, Model, Pseudo};

use crate::support::{as_json, check_refused, read, try_read, warnings};

const EXAMPLE: &str = include_str!("../../examples/expenses.bpmn");

/// Elements and flows in short: `s>a>e` draws two flows, and a word's first use makes an element of it.
///
/// Its first letter gives the kind: `s` start, `e` end, `t` terminate, and `x`, `p` and `o` the exclusive, parallel and
/// inclusive gateways. Any other is a task. A word in `xml` as an id is left to that.
fn drawn(chains: &str, xml: &str) -> String {
    let mut body = xml.to_owned();
    for chain in chains.split_whitespace() {
        let words: Vec<&str> = chain.split('>').collect();
        for word in &words {
            let (tag, inside) = match word.as_bytes()[0] {
                b's' => ("startEvent", ""),
                b'e' => ("endEvent", ""),
                b't' => ("endEvent", "<terminateEventDefinition/>"),
                b'x' => ("exclusiveGateway", ""),
                b'p' => ("parallelGateway", ""),
                b'o' => ("inclusiveGateway", ""),
                _ => ("task", ""),
            };
            if !body.contains(&format!(" id='{word}'")) {
                body += &format!("<{tag} id='{word}' name='{word}'>{inside}</{tag}>");
            }
        }
        for pair in words.windows(2) {
            body += &format!("<sequenceFlow id='{0}-{1}' sourceRef='{0}' targetRef='{1}'/>", pair[0], pair[1]);
        }
    }
    body
}

pub fn file(chains: &str, xml: &str) -> String {
    format!("<definitions><process id='process'>{}</process></definitions>", drawn(chains, xml))
}

fn subprocess(id: &str, attributes: &str, chains: &str, xml: &str) -> String {
    format!("<subProcess id='{id}' name='{id}' {attributes}>{}</subProcess>", drawn(chains, xml))
}

fn event(tag: &str, id: &str, attributes: &str, definition: &str) -> String {
    format!("<{tag} id='{id}' name='{id}' {attributes}><{definition}/></{tag}>")
}

/// The steps of each walk from a source to a node that nothing leaves, if it takes no edge twice.
pub fn runs(model: &Model) -> Vec<String> {
    let mut runs = Vec::new();
    let mut walks: Vec<(&str, Vec<usize>)> = model.sources.iter().map(|source| (&**source, vec![])).collect();
    while let Some((node, walk)) = walks.pop() {
        let exits = || (0..model.edges.len()).filter(|&edge| model.edges[edge].from == node);
        for edge in exits().filter(|edge| !walk.contains(edge)) {
            walks.push((&model.edges[edge].to, [&walk[..], &[edge]].concat()));
        }
        if exits().next().is_none() {
            let steps: Vec<&str> = walk.iter().filter_map(|&edge| model.edges[edge].label.as_deref()).collect();
            let end = model.nodes.iter().find(|known| known.id == node).unwrap().label.as_ref().unwrap();
            runs.push(format!("{} = {end}", steps.join(", ")));
        }
    }
    runs.sort();
    runs
}

fn fired(model: &Model) -> BTreeSet<&str> {
    model.edges.iter().flat_map(|edge| &edge.details().fires).map(String::as_str).collect()
}

#[track_caller]
fn check(chains: &str, xml: &str, expected: &[&str], expected_warnings: &[&str]) {
    let model = read(file(chains, xml));
    assert_eq!(runs(&model), expected, "{chains}");
    assert_eq!(warnings(&model), expected_warnings, "{chains}");
}

const REDUCED: &str = "reduced_interleavings";

#[test]
fn the_example_speaks_of_tasks_branches_and_lanes() {
    let model = read(EXAMPLE);
    assert_eq!((model.name.as_deref(), model.concurrent), (Some("Expense claim"), true));
    let start = "Trip is over, Submit the claim, Review the claim, Approved?";
    let paid = format!("{start} yes, File the receipts, Pay the employee = Claim paid");
    assert_eq!(runs(&model), [format!("{start} no = Claim rejected"), paid]);
    assert_eq!(fired(&model).len(), EXAMPLE.matches("<sequenceFlow").count());

    let step = |label: &str| model.edges.iter().find(|edge| edge.label.as_deref() == Some(label)).unwrap().details();
    assert_eq!(step("Review the claim").actor.as_deref(), Some("Manager"));
    assert_eq!(step("Approved? no").fires, ["Approved? → Claim rejected: no"]);
    let node = |id: &str| model.nodes.iter().find(|node| node.id == id).unwrap();
    assert_eq!(node("file + pay").label.as_deref(), Some("File the receipts (also open: Pay the employee)"));
    let marks = ["start", "approved", "paid", "review"].map(|id| node(id).details().pseudo);
    assert_eq!(marks, [Some(Pseudo::Initial), Some(Pseudo::Decision), Some(Pseudo::Final), None]);
}

#[test]
fn a_sequential_process_has_a_node_for_each_element_and_an_edge_for_each_flow() {
    let model = read(file("s>a>x>b>x2>e x>c>x2 x>a", ""));
    assert_eq!((model.nodes.len(), model.edges.len(), model.concurrent), (7, 8, false));
}

#[test]
fn the_order_of_the_file_does_not_matter() {
    let graph = |chains| as_json(&read(file(chains, "")));
    assert_eq!(graph("s>p>a>p2>x>e p>b>p2 x>e2"), graph("x>e2 b>p2 p>b p2>x>e s>p>a>p2"));
}

#[test]
fn gateways_split_and_join() {
    check("s>x>a>e x>b>e", "", &["s, x: go to a, a = e", "s, x: go to b, b = e"], &[]);
    check("s>p>a>p2>c>e p>b>p2", "", &["s, a, b, c = e"], &[REDUCED]);
    let either = ["s, o: go to a and go to b, a, b, c = e", "s, o: go to a, a, c = e", "s, o: go to b, b, c = e"];
    check("s>o>a>o2>c>e o>b>o2", "", &either, &[REDUCED]);
    // A second token on one flow makes an inclusive join fire again.
    let twice = ["s, a, b, d, c, c = e"];
    check("s>p>a>x>o>c>e p>b>x p>d>o", "", &twice, &[REDUCED]);
    // An exclusive gateway lets each token through.
    check("s>p>a>x>c>e p>b>x", "", &["s, a, c, b, c = e"], &[REDUCED]);
    check("s>a>b>e a>c>e", "", &["s, a, b, c = e"], &["implicit_split", REDUCED]);
    let waits = ["s, w: wait for a, a = e", "s, w: wait for b, b = e"];
    check("s>w>a>e w>b>e", "<eventBasedGateway id='w' name='w'/>", &waits, &[]);

    let many = read(file("s>o>a>o2>e o>b>o2 o>c>o2 o>d>o2", ""));
    assert_eq!((runs(&many).len(), warnings(&many)), (5, vec!["some_combinations", REDUCED]));
    assert_eq!(runs(&read(file("s>o>a>o2>e o>b>o2 o>c>o2", ""))).len(), 7);
}

#[test]
fn conditions_name_their_branches() {
    let xml = "<task id='a' name='a' default='a-c'/><task id='b' name='b'/><sequenceFlow id='f' sourceRef='a' \
               targetRef='b'><conditionExpression><documentation>why</documentation>n &gt; 1</conditionExpression>\
               </sequenceFlow>";
    check("s>a>c>e b>e", xml, &["s, a: n > 1, b = e", "s, a: otherwise, c = e"], &[]);
}

#[test]
fn boundary_events_interrupt_or_run_beside_their_host() {
    let timer = |attributes: &str| event("boundaryEvent", "late", attributes, "timerEventDefinition");
    check("s>a>e late>b>e2", &timer("attachedToRef='a'"), &["s, a = e", "s, late, b = e2"], &[]);
    let beside = timer("attachedToRef='tns:a' cancelActivity='false'");
    check("s>a>e late>b>e2", &beside, &["s, a = e", "s, late, b, a = e"], &[REDUCED]);
    let around = timer("attachedToRef='in'") + &subprocess("in", "", "s2>a>b>e3", "");
    check("s>in>e late>e2", &around, &["s, a, b = e", "s, a, late = e2", "s, late = e2"], &[]);
    let instant = timer("attachedToRef='in'") + &subprocess("in", "", "s2>e3", "");
    check("s>in>e late>e2", &instant, &["s = e", "s, late = e2"], &[]);
}

#[test]
fn a_fault_goes_to_the_innermost_event_with_its_code() {
    let error = |tag, id, on, code| event(tag, id, on, &format!("errorEventDefinition errorRef='{code}'"));
    let throws = error("endEvent", "one", "", "1") + &error("endEvent", "two", "", "2");
    let inner = subprocess("inner", "", "s3>x>one x>two", &throws)
        + &error("boundaryEvent", "c1", "attachedToRef='inner'", "1");
    let outer = subprocess("outer", "", "s2>inner>e3 c1>a>e3", &inner);
    let catch_all = event("boundaryEvent", "any", "attachedToRef='outer'", "errorEventDefinition");
    let caught = ["s, x: go to one, a = e", "s, x: go to two, b = e2"];
    check("s>outer>e any>b>e2", &(catch_all + &outer), &caught, &["never_fires"]);
    check("s>outer>e", &outer, &[caught[0], "s, x: go to two = two"], &["uncaught_error", "never_fires"]);

    let inside =
        subprocess("in", "", "s2>up>a>e3", &event("intermediateThrowEvent", "up", "", "escalationEventDefinition"));
    let catch = event("boundaryEvent", "on", "attachedToRef='in' cancelActivity='false'", "escalationEventDefinition");
    let model = read(file("s>in>e on>b>e2", &(inside + &catch)));
    assert_eq!((runs(&model).len(), fired(&model).len()), (1, 7));
}

#[test]
fn an_event_subprocess_may_begin_at_any_wait() {
    let handler = |attributes| {
        subprocess(
            "h",
            "triggeredByEvent='true'",
            "on>c>e2",
            &event("startEvent", "on", attributes, "messageEventDefinition"),
        )
    };
    check("s>a>b>e", &handler(""), &["s, a, b = e", "s, a, on, c = End", "s, on, c = End"], &[]);
    check("s>a>e", &handler("isInterrupting='false'"), &["s, a = e", "s, on, c, a = e"], &[REDUCED]);
}

#[test]
fn a_branch_that_cancels_the_others_lets_them_go_first_too() {
    check("s>p>a>t p>b>c>e", "", &["s, a = t", "s, b, a = t", "s, b, c, a = t"], &[]);
    check("s>p>a>t p>b>t2", "", &["s, a = t", "s, b = t2"], &[]);
    check("s>p>t p>a>e", "", &["s = t"], &["never_fires"]);
    // It ends its own subprocess, and no more.
    check("s>in>b>e", &subprocess("in", "", "s2>a>t", ""), &["s, a, b = e"], &[]);
    // A loop without an exit does not starve the branch that ends it.
    assert_eq!(fired(&read(file("s>p>a>b>a p>c>t", ""))).len(), 6);
}

#[test]
fn what_is_passed_within_a_step_is_expected_after_it() {
    let model = read(file("s>in>b>e", &(subprocess("in", "", "s2>a>e2", "") + "<startEvent id='s'/>")));
    let steps: Vec<_> =
        model.edges.iter().map(|edge| (edge.label.as_deref().unwrap(), edge.details().expect.as_deref())).collect();
    assert_eq!(steps, [("Start the process", Some("in begins; s2")), ("a", Some("e2; in is done")), ("b", None)]);
}

#[test]
fn link_events_are_passed_without_a_step() {
    let link = |tag, id| event(tag, id, "", "linkEventDefinition name='A'");
    let links = link("intermediateThrowEvent", "from") + &link("intermediateCatchEvent", "here");
    check("s>a>from here>b>e", &links, &["s, a, b = e"], &[]);
}

#[test]
fn what_is_missing_or_simplified_is_named() {
    check("a>b", "", &["a, b = End"], &["assumed_start", "assumed_end"]);
    check("s>e a>e", "", &["s = e"], &["unconnected_element", "never_fires"]);
    check("s>a>e", "<sequenceFlow id='f' sourceRef='a'/>", &["s, a = e"], &["dangling_flow"]);
    let listed = "<task id='a' name='a'><incoming>f</incoming></task><sequenceFlow id='f' sourceRef='s'/>";
    check("s a>e", listed, &["s, a = e"], &[]);
    let repeated = "<task id='a' name='a'><standardLoopCharacteristics/></task>";
    check("s>a>e", repeated, &["s, a = e"], &["simplified_element"]);
    let undo = event("boundaryEvent", "on", "attachedToRef='a'", "compensateEventDefinition");
    check("s>a>e", &(undo + "<task id='undo' isForCompensation='true'/>"), &["s, a = e"], &["simplified_element"]);
}

#[test]
fn a_deadlock_is_reported_and_is_no_end_while_there_is_another() {
    let stuck = ["s, x: go to a, a = Deadlock at p", "s, x: go to b, b = Deadlock at p"];
    check("s>x>a>p>e x>b>p", "", &stuck, &["never_fires", "deadlock"]);
    let model = read(file("s>p>a>p2>e p>x>p2 x>e2", ""));
    assert_eq!((&model.sinks[..], warnings(&model)), (&["e".to_owned()][..], vec![REDUCED, "deadlock"]));
}

#[test]
fn lanes_come_from_their_lists_or_else_from_the_drawing() {
    let actors = |text: &str| read(text).edges.iter().map(|edge| edge.details().actor.clone()).collect::<Vec<_>>();
    let unlisted: String = EXAMPLE.lines().filter(|line| !line.contains("flowNodeRef")).collect();
    assert_eq!(actors(&unlisted), actors(EXAMPLE));
    let lanes = "<laneSet><lane name='Firm'><flowNodeRef>s</flowNodeRef><flowNodeRef>in</flowNodeRef><childLaneSet>\
                 <lane name='Desk'><flowNodeRef>in</flowNodeRef></lane></childLaneSet></lane></laneSet>";
    let nested = file("s>in>e", &(subprocess("in", "", "s2>a>e2", "") + lanes));
    assert_eq!(actors(&nested), [Some("Firm".to_owned()), Some("Desk".to_owned())]);
}

/// A shop and a bank, with the message flows in `messages`.
fn pools(bank: &str, messages: &str) -> String {
    format!(
        "<definitions><message id='m' name='Receipt'/><collaboration><participant name='Shop' processRef='one'/>\
         <participant name='Bank' processRef='two'/><participant id='post' name='Post'/>{messages}</collaboration>\
         <process id='one'>{}</process><process id='two'>{}</process></definitions>",
        drawn("s>a>e", ""),
        drawn(bank, ""),
    )
}

#[test]
fn each_pool_with_a_flow_is_covered_unless_name_picks_one() {
    assert_eq!(runs(&read(pools("b", ""))), ["s, a = e"]);
    let both = read(pools("s2>b>e2", ""));
    assert_eq!((runs(&both), warnings(&both)), (vec!["s, a = e".to_owned(), "s2, b = e2".to_owned()], vec![]));
    let actors: Vec<_> = both.edges.iter().map(|edge| edge.details().actor.as_deref().unwrap()).collect();
    assert_eq!((actors, both.nodes[0].label.as_deref()), (vec!["Shop", "Shop", "Bank", "Bank"], Some("Shop: s")));
    for name in ["Bank", "two", "2"] {
        assert_eq!(runs(&try_read(pools("s2>b>e2", ""), Some(name)).unwrap()), ["s2, b = e2"]);
    }
    // A copy of a pool has its ids and names, and is still covered apart.
    let copied = read(pools("s>a>e", ""));
    assert_eq!((copied.nodes.len(), copied.sinks.len(), fired(&copied).len()), (6, 2, 4));
    let faulty = read(pools("b>c>b", ""));
    assert_eq!((runs(&faulty), warnings(&faulty)), (vec!["s, a = e".to_owned()], vec!["ignored_diagram"]));
}

#[test]
fn a_step_names_the_messages_that_it_sends_and_awaits() {
    let messages = "<messageFlow name='Order' sourceRef='a' targetRef='s2'/><messageFlow sourceRef='post' targetRef='b'/>\
                    <messageFlow messageRef='m' sourceRef='e2' targetRef='post'/>";
    let model = read(pools("s2>b>e2", messages));
    let said = model.edges.iter().map(|edge| (edge.details().awaits.as_deref(), edge.details().effects.join("")));
    let expected = [
        (None, ""),
        (None, "sends Order to Bank"),
        (Some("Order from Shop"), ""),
        (Some("a message from Post"), "sends Receipt to Post"),
    ];
    assert_eq!(Vec::from_iter(said), expected.map(|(awaits, sends)| (awaits, sends.to_owned())));
}

fn handler(id: &str, chains: &str, start: &str) -> String {
    subprocess(id, "triggeredByEvent='true'", chains, start)
}

#[test]
fn what_is_thrown_interrupts_before_any_other_task() {
    for definition in ["escalationEventDefinition", "signalEventDefinition signalRef='stop'"] {
        let throw = event("intermediateThrowEvent", "up", "", definition);
        let catch = handler("h", "on>k>e2", &event("startEvent", "on", "", definition));
        let inside = subprocess("in", "", "s2>p>a>x>up>e3 x>e3 p>b>c>e3", &throw);
        let expected = ["s, a, x: go to e3, b, c = e", "s, a, x: go to up, up, k = End"];
        assert_eq!(runs(&read(file("s>in>e", &(inside + &catch)))), expected);
    }
    // A decision right after the split is made before the other branch's task is done.
    check("s>p>a>e p>x>t x>e", "", &["s, x: go to e, a = e", "s, x: go to t = t"], &[]);
}

#[test]
fn a_signal_of_the_process_reaches_all_that_wait_and_no_others() {
    let signal = |tag, id, attributes| event(tag, id, attributes, "signalEventDefinition signalRef='go'");
    let (throw, wait) = (signal("intermediateThrowEvent", "up", ""), signal("intermediateCatchEvent", "w", ""));
    let on_task = signal("boundaryEvent", "on", "attachedToRef='c'");
    let model = read(file("s>p>a>up>e p>w>b>e p>c>e on>d>e", &format!("{throw}{wait}{on_task}")));
    assert_eq!(runs(&model), ["s, a, up, b, d = e", "s, c, a, up, b = e"]);

    let gateway = format!("{throw}{wait}<eventBasedGateway id='g' name='g'/>");
    let raced = runs(&read(file("s>p>a>up>e p>g>w>b>e g>m>e", &gateway)));
    assert_eq!(raced, ["s, a, up, b = e", "s, g: wait for m, a, up, m = e"]);
    // Only another instance can send what is awaited after the throw.
    check("s>up>w>e", &(throw + &wait), &["s, up, w = e"], &["simplified_element"]);
}

#[test]
fn a_fault_from_a_task_goes_no_further_than_the_innermost_event() {
    let error = |tag, id, on| event(tag, id, on, "errorEventDefinition errorRef='1'");
    let inside = subprocess("in", "", "s2>a>b>e3 near>e3", &error("boundaryEvent", "near", "attachedToRef='a'"));
    let far = error("boundaryEvent", "far", "attachedToRef='in'");
    check("s>in>e far>e2", &(inside + &far), &["s, a, b = e", "s, a, far = e2", "s, near = e"], &[]);
    let inside = subprocess("in", "", "s2>a>e3", &handler("h", "on>k>e4", &error("startEvent", "on", "")));
    check("s>in>e far>e2", &(inside + &far), &["s, a = e", "s, on, k = e"], &["never_fires"]);
}

#[test]
fn a_boundary_event_stays_armed_while_an_event_subprocess_runs() {
    let inside = handler("h", "on>k>e4", &event("startEvent", "on", "", "messageEventDefinition"));
    for (interrupts, expected) in [(true, "s, on, late = e2"), (false, "s, on, late, k = e")] {
        let attributes = format!("attachedToRef='in' cancelActivity='{interrupts}'");
        let timer = event("boundaryEvent", "late", &attributes, "timerEventDefinition");
        let model = read(file("s>in>e late>e2", &(subprocess("in", "", "s2>a>e3", &inside) + &timer)));
        assert!(runs(&model).contains(&expected.to_owned()), "{:?}", runs(&model));
        let late = model.edges.iter().find(|edge| edge.label.as_deref() == Some("late")).unwrap();
        assert_eq!(late.details().during.as_deref(), Some("in"));
    }
}

/// The handler `un…` for each of these activities.
fn undoable(activities: &[&str]) -> String {
    let undo = |id: &&str| {
        event("boundaryEvent", &format!("on{id}"), &format!("attachedToRef='{id}'"), "compensateEventDefinition")
            + &format!("<task id='un{id}' name='un{id}' isForCompensation='true'/>")
            + &format!("<association sourceRef='on{id}' targetRef='un{id}'/>")
    };
    activities.iter().map(undo).collect()
}

#[test]
fn compensation_undoes_what_is_done_with_the_latest_first() {
    let throw = |tag, attributes: &str| event(tag, "up", "", &format!("compensateEventDefinition {attributes}"));
    let (all, both) = (throw("intermediateThrowEvent", ""), undoable(&["a", "b"]));
    let optional = ["s, b, x: go to a, a, up, una, unb, c = e", "s, b, x: go to up, up, unb, c = e"];
    check("s>b>x>a>up>c>e x>up", &format!("{all}{both}"), &optional, &[]);
    check("s>a>b>up", &(throw("endEvent", "activityRef='a'") + &both), &["s, a, b, una = up"], &["never_fires"]);
    let inside = subprocess("in", "", "s2>b>e2", &undoable(&["b"]));
    check("s>a>in>up>e", &format!("{all}{inside}{}", undoable(&["a"])), &["s, a, b, up, unb, una = e"], &[]);

    let on_error = handler("h", "on>up>e2", &(event("startEvent", "on", "", "errorEventDefinition") + &all));
    check(
        "s>a>c>e",
        &(on_error + &undoable(&["a"])),
        &["s, a, c = e", "s, a, on, up, una = End", "s, on, up = End"],
        &[],
    );
    let own = handler("h", "on>k>e3", &event("startEvent", "on", "", "compensateEventDefinition"));
    check("s>in>up>e", &(subprocess("in", "", "s2>b>e2", &own) + &all), &["s, b, up, k = e"], &[]);
    let cancel = |tag, id, on| event(tag, id, on, "cancelEventDefinition");
    let deal = subprocess("in", "", "s2>a>x>e3 x>no", &(undoable(&["a"]) + &cancel("endEvent", "no", "")));
    let cancelled = ["s, a, x: go to e3 = e", "s, a, x: go to no, una = e2"];
    check("s>in>e off>e2", &(deal + &cancel("boundaryEvent", "off", "attachedToRef='in'")), &cancelled, &[]);
}

#[test]
fn faulty_files_are_refused_with_their_cause() {
    let twice = "<definitions><process>\n<task id='a'/>\n<task id='a'/></process></definitions>";
    let crossing = "<definitions><process><task id='a'/><subProcess id='b'><task id='c'/></subProcess>\n\
                    <sequenceFlow sourceRef='a' targetRef='c'/></process></definitions>";
    check_refused(ErrorCode::Syntax, &[(twice, 3, 1), (crossing, 2, 1)]);
    let code = |text: &str| try_read(text, None).unwrap_err().code();
    assert_eq!(code(&file("", "")), ErrorCode::InvalidRequest);
    assert_eq!(code(&file("a>b>a", "")), ErrorCode::NoSource);
    assert_eq!(code("<definitions><decision id='d'/></definitions>"), ErrorCode::UnsupportedFormat);
}

/// Twelve branches of ten tasks from `p` on, each followed by `after`, in which `#` is the branch's number.
fn wide(after: &str) -> String {
    let branch = |number: usize| {
        let tasks: String = (0..10).map(|task| format!(">a{number}_{task}")).collect();
        format!("p{tasks}>{} ", after.replace('#', &number.to_string()))
    };
    (0..12).map(branch).collect()
}

#[test]
fn a_task_that_is_open_beside_the_one_in_turn_is_not_tried_as_refused() {
    assert_eq!(crate::charts::tried(read(file("s>p>a>b>p2>e p>c>p2", "")), "a + c"), ["b"]);
}

#[test]
fn independent_branches_grow_by_their_sum() {
    let timer = event("boundaryEvent", "late", "attachedToRef='in'", "timerEventDefinition");
    let cases = [
        (file(&format!("s>p p2>e {}", wide("p2")), ""), 122),
        (file(&format!("s>p p2>e {}", wide("x#>p2 x#>t")), ""), 135),
        (file(&format!("s>p p2>e {}", wide("x#>p2 x#>a#_0")), ""), 134),
        (file(&format!("s>p {}", wide("t")), ""), 111),
        // Each branch but the first is there twice: with a token at the join, and without.
        (file(&format!("s>p o>e {}", wide("x#>o x#>e")), ""), 2 + 11 + 2 * 11 * 11),
        (file("s>in>e late>e2", &(timer + &subprocess("in", "", &format!("s2>p p2>e3 {}", wide("p2")), ""))), 123),
    ];
    for (text, nodes) in cases {
        let model = read(&text);
        assert_eq!((model.nodes.len(), fired(&model).len()), (nodes, text.matches("<sequenceFlow").count()));
    }
}

#[test]
fn a_net_without_a_bound_or_past_the_limit_is_refused_by_name() {
    let error = try_read(file("s>a>pump>b>x>p2>e x>a pump>c>p2", ""), None).unwrap_err();
    assert_eq!(error.code(), ErrorCode::TooLarge);
    assert!(error.to_string().contains(r#"loop through "pump" leaves one more token at "p2""#), "{error}");

    let mut limits = Limits::default();
    limits.max_unfolded_states = 100;
    let text = file(&format!("s>p p2>e {}", wide("p2")), "");
    let error = testpaths::read(text.as_bytes(), None, None, &limits, &Control::new()).unwrap_err();
    assert!(error.to_string().contains(r#"the branches of "p", unfolds past the limit of 100"#), "{error}");
}

/// Plays every order of a process of tasks and gateways, with a token on a flow. Gives the flows that fire and whether it
/// can get stuck, or nothing if tokens pile up.
fn play(flows: &[(String, String)]) -> Option<(BTreeSet<String>, bool)> {
    let at = |end: fn(&(String, String)) -> &String, node: &str| -> Vec<usize> {
        (0..flows.len()).filter(|&flow| end(&flows[flow]) == node).collect()
    };
    let mut stack = vec![at(|flow| &flow.0, "s")];
    let mut seen: HashSet<Vec<usize>> = stack.iter().cloned().collect();
    let mut can_stick = false;
    while let Some(tokens) = stack.pop() {
        let mut has_moved = tokens.is_empty();
        for &token in &tokens {
            let node = &flows[token].1;
            let needed = if node.starts_with('p') { at(|flow| &flow.1, node) } else { vec![token] };
            let mut rest = tokens.clone();
            if !needed
                .iter()
                .all(|flow| rest.iter().position(|token| token == flow).map(|at| rest.remove(at)).is_some())
            {
                continue;
            }
            has_moved = true;
            let exits = at(|flow| &flow.0, node);
            let is_choice = node.starts_with('x') && !exits.is_empty();
            for way in if is_choice { exits.iter().map(|&exit| vec![exit]).collect() } else { vec![exits] } {
                let mut next = [&rest[..], &way].concat();
                next.sort();
                (next.len() <= 7).then_some(())?;
                if seen.insert(next.clone()) {
                    stack.push(next);
                }
            }
        }
        can_stick |= !has_moved;
    }
    Some((seen.iter().flatten().map(|&flow| format!("{} → {}", flows[flow].0, flows[flow].1)).collect(), can_stick))
}

#[test]
fn one_fixed_order_finds_every_flow_and_deadlock_that_any_order_does() {
    let mut concurrent = 0;
    for seed in 0..900 {
        let mut random = fastrand::Rng::with_seed(seed);
        let nodes: Vec<String> = (0..8).map(|at| format!("{}{at}", random.choice(["a", "x", "p"]).unwrap())).collect();
        let mut flows = BTreeSet::from([("s".to_owned(), nodes[0].clone())]);
        for (at, node) in nodes.iter().enumerate() {
            for _ in 0..if node.starts_with('a') { 1 } else { 2 } {
                let first = if random.u8(..8) == 0 { 0 } else { at + 1 };
                flows.insert((node.clone(), nodes.get(random.usize(first..=8)).map_or("e".to_owned(), String::clone)));
            }
        }
        let flows: Vec<_> = flows.into_iter().collect();
        let Some((expected, can_stick)) = play(&flows) else { continue };
        let chains: String = flows.iter().map(|(from, to)| format!("{from}>{to} ")).collect();
        let model = read(file(&chains, ""));
        assert_eq!(fired(&model), expected.iter().map(String::as_str).collect(), "{chains}");
        assert_eq!(warnings(&model).contains(&"never_fires"), expected.len() < flows.len(), "{chains}");
        assert_eq!(warnings(&model).contains(&"deadlock"), can_stick, "{chains}");
        concurrent += usize::from(model.concurrent);
    }
    assert!(concurrent > 150, "{concurrent}");
}
