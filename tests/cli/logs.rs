//! Tests given as events, and logs.

use std::collections::BTreeSet;

use fastrand::Rng;
use testpaths::{Control, Criterion, Edge, Limits, Model, Request};

use super::*;

const TICKET: &str = "examples/ticket.csv";
const EXPENSES: &str = "examples/expenses.bpmn";

fn scored(model: &str, input: &str, options: &[&str]) -> Value {
    run(&[&["coverage", model, "--output", "json"], options].concat(), input).json()
}

fn events(tests: &[&[&str]]) -> String {
    Value::from_iter(tests.iter().map(|events| json!({"events": events}))).to_string()
}

/// The edges of the requirements that are covered.
fn covered(report: &Value) -> Vec<&str> {
    report["covered"].as_array().unwrap().iter().map(|path| path["edges"][0].as_str().unwrap()).collect()
}

fn codes(report: &Value) -> Vec<&str> {
    report["warnings"].as_array().unwrap().iter().map(|warning| warning["code"].as_str().unwrap()).collect()
}

/// A log with one case for each list of events.
fn log_of(cases: &[&[&str]]) -> String {
    let rows =
        cases.iter().zip(1..).flat_map(|(events, case)| events.iter().map(move |event| format!("c{case},{event}\n")));
    "case,event\n".to_owned() + &rows.collect::<String>()
}

fn request(edges: &[(&str, &str, &str, &str)], init: &str) -> Value {
    let edge = |&(from, label, guard, to): &(&str, &str, &str, &str)| {
        let (guard, action) = guard.split_once(" / ").unwrap_or((guard, ""));
        let [label, guard, action] = [label, guard, action].map(|text| Some(text).filter(|text| !text.is_empty()));
        json!({"from": from, "to": to, "label": label, "guard": guard, "action": action})
    };
    json!({"criterion": "edge", "graph": {"init": init, "edges": Value::from_iter(edges.iter().map(edge))}})
}

fn payment() -> String {
    let edges =
        [("cart", "pay", "amount <= 50", "paid"), ("cart", "pay", "amount > 50", "paid"), ("paid", "ship", "", "sent")];
    request(&edges, "").to_string()
}

#[test]
fn later_events_and_counters_settle_which_edge_an_event_is() {
    let edges = [
        ("new", "open", "", "form"),
        ("form", "wrong", "n < 2 / n++", "form"),
        ("form", "wrong", "n >= 2", "locked"),
        ("form", "right", "", "home"),
        ("form", "right", "", "terms"),
        ("home", "leave", "", "gone"),
        ("terms", "accept", "", "gone"),
        ("locked", "", "", "gone"),
    ];
    let model = request(&edges, "n = 0").to_string();
    let score = |test: &[&str]| scored("-", &model, &["--tests", &events(&[test])]);
    assert_eq!(covered(&score(&["open", "Wrong", "wrong", "wrong"])), ["0", "1", "2", "7"]);
    assert_eq!(covered(&score(&["open", "right", "accept"])), ["0", "4", "6"]);

    let invalid = |test: &[&str]| score(test)["invalid"][0].clone();
    let (early, astray) = (invalid(&["open", "wrong", "wrong"]), invalid(&["open", "right", "wrong"]));
    assert!(early["step"] == 3 && early["message"].as_str().unwrap().contains("no sink"), "{early}");
    assert!(
        astray["step"] == 2 && astray["message"].as_str().unwrap().contains(r#"allows "leave", "accept""#),
        "{astray}"
    );
}

#[test]
fn data_settles_an_event_and_without_it_only_what_is_sure_counts() {
    for (amount, edge) in [(50, "0"), (51, "1")] {
        let tests = json!([{"events": ["pay", "ship"], "data": [{"step": 0, "values": {"amount": amount}}]}]);
        assert_eq!(covered(&scored("-", &payment(), &["--tests", &tests.to_string()])), [edge, "2"]);
    }
    let report = scored("-", &payment(), &["--tests", &events(&[&["pay", "ship"]])]);
    assert_eq!((covered(&report), codes(&report)), (vec!["2"], vec!["ambiguous_events"]));

    let log = saved("amounts.csv", "case;event;amount\na;pay;50,5\nb;pay;\na;ship;\nc;pay;900\n");
    let report = scored("-", &payment(), &["--log", &log]);
    assert_eq!((&report["log"]["counts"], codes(&report)), (&json!({"1": 2, "2": 1}), vec!["ambiguous_events"]));
}

#[test]
fn events_are_taken_wherever_tests_are_and_nowhere_else() {
    let tests = events(&[&["Close as a duplicate"]]);
    let solve = |option| run(&["solve", TICKET, "--criterion", "edge", "--output", "json", option, &tests], "");
    assert_eq!(solve("--existing-tests").json()["existing"], json!({"valid": 1, "covered": 1, "invalid": []}));
    assert_eq!(solve("--previous").json()["update"]["kept"], 1);
    solve("--required-paths").fails(2, &["/required_paths/0", "Only a test"]);
    run(&["coverage", TICKET, "--tests", r#"[{"events": "Fix"}]"#], "").fails(2, &["/0/events", "a list"]);
    let beside =
        scored(TICKET, "", &["--criterion", "edge", "--tests", r#"[{"edges": ["1"], "events": {"by": "a tool"}}]"#]);
    assert_eq!((covered(&beside), codes(&beside)), (vec!["1"], vec!["unknown_field"]));
}

#[test]
fn the_events_of_any_suite_score_as_its_edges_do() {
    for model in [
        TICKET,
        EXPENSES,
        "examples/order.mmd",
        "examples/player.scxml",
        "examples/turnstile.tsv",
        "examples/door.json",
    ] {
        let suite = run(&["solve", model, "--criterion", "edge", "--output", "json"], "").json();
        let labels = |test: &Value| {
            let edges = test["edges"].as_array().unwrap().iter();
            // The door's edges have ids and no labels.
            let name = |edge: &Value| {
                if model.contains("door") {
                    edge.clone()
                } else {
                    suite["labels"]["edges"][edge.as_str().unwrap()].clone()
                }
            };
            Vec::from_iter(edges.map(name).filter(|name| !name.is_null()))
        };
        let tests =
            suite["tests"].as_array().unwrap().iter().map(|test| json!({"events": labels(test), "data": test["data"]}));
        let report = scored(model, "", &["--criterion", "edge", "--tests", &Value::from_iter(tests).to_string()]);
        assert!(report["summary"]["percent"] == 100.0 && report["invalid"] == json!([]), "{model}: {report}");
    }
}

/// The nodes that `events` can lead to from node 0, before and after the edges that have no label.
fn reached(edges: &[(usize, Option<char>, usize)], events: &[char]) -> [BTreeSet<usize>; 2] {
    let after = |nodes: &BTreeSet<usize>, label| -> BTreeSet<usize> {
        edges.iter().filter(|edge| nodes.contains(&edge.0) && edge.1 == label).map(|edge| edge.2).collect()
    };
    let closed = |nodes: &BTreeSet<usize>| edges.iter().fold(nodes.clone(), |nodes, _| &nodes | &after(&nodes, None));
    let entered = events.iter().fold(BTreeSet::from([0]), |nodes, &event| after(&closed(&nodes), Some(event)));
    let all = closed(&entered);
    [entered, all]
}

#[test]
fn a_case_counts_for_just_the_edges_that_it_cannot_do_without() {
    let (limits, control, mut kinds) = (Limits::default(), Control::new(), BTreeSet::new());
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let ends =
            Vec::from_iter((0..4).map(|from| (from, from + 1)).chain((0..6).map(|_| (rng.usize(..5), rng.usize(..5)))));
        let edges =
            Vec::from_iter(ends.into_iter().map(|(from, to)| (from, [None, Some('a'), Some('b')][rng.usize(..3)], to)));
        let events = Vec::from_iter((0..rng.usize(1..6)).map(|_| rng.char('a'..='b')));
        let done = (0..=events.len()).rfind(|&done| !reached(&edges, &events[..done])[0].is_empty()).unwrap();
        let is_finished = done == events.len() && reached(&edges, &events)[1].contains(&4);
        let is_needed = |&edge: &usize| {
            let [entered, all] = reached(&[&edges[..edge], &edges[edge + 1..]].concat(), &events[..done]);
            if is_finished { !all.contains(&4) } else { entered.is_empty() }
        };
        let needed = Vec::from_iter((0..edges.len()).filter(is_needed).map(|edge| edge.to_string()));

        let model = edges.iter().fold(Model::default(), |model, &(from, label, to)| {
            let edge = Edge::new(from.to_string(), to.to_string());
            model.with_edge(label.iter().fold(edge, |edge, label| edge.with_label(label.to_string())))
        });
        let mut request = Request::new(model.with_sources(["0"]).with_sinks(["4"]), Criterion::Edge);
        let log = events.iter().fold("case,event\n".to_owned(), |log, event| log + &format!("1,{event}\n"));
        testpaths::read_log(log.as_bytes(), &mut request, &limits, &control).unwrap();
        let score = testpaths::coverage(request, &limits, &control).unwrap();
        let log = score.log().unwrap();
        assert_eq!(Vec::from_iter(log.counts.keys().cloned()), needed, "seed {seed}");
        assert_eq!(score.summary().covered, needed.len() as u64, "seed {seed}");
        let step = log.departures.first().map(|departure| departure.examples[0].step);
        assert_eq!((log.finished == 1, step), (is_finished, (done < events.len()).then_some(done)), "seed {seed}");
        kinds.insert((is_finished, step.is_some(), score.warnings().iter().any(|it| it.code == "ambiguous_events")));
    }
    assert_eq!(kinds.len(), 6);
}

/// Three branches side by side. Each has a task, and then a gateway that leads to one of two.
fn three_branches() -> String {
    let branch = |name: &str| format!(":{name};\nif (Which {name}?) then (l)\n:{name}l;\nelse (r)\n:{name}r;\nendif\n");
    format!(
        "@startuml\nstart\nfork\n{}end fork\n:last;\nstop\n@enduml",
        ["a", "b", "c"].map(branch).join("fork again\n")
    )
}

#[test]
fn a_concurrent_model_takes_every_order_that_it_allows_and_no_other() {
    let (mut rng, mut cases, mut legal) = (Rng::with_seed(1), Vec::new(), 0);
    for _ in 0..300 {
        let mut case = vec!["a", "b", "c"];
        case.extend([["al", "ar"], ["bl", "br"], ["cl", "cr"]].map(|ways| ways[rng.usize(..2)]));
        rng.shuffle(&mut case);
        let place = |name: &str| case.iter().position(|event| *event == name);
        legal += u64::from(case.iter().all(|event| place(&event[..1]) <= place(event)));
        cases.push([case, vec!["last"]].concat());
    }
    let log = saved("orders.csv", log_of(&Vec::from_iter(cases.iter().map(Vec::as_slice))));
    let report = scored("-", &three_branches(), &["--log", &log]);
    assert_eq!([&report["log"]["finished"], &report["log"]["departed"]], [legal, 300 - legal]);
    assert!(
        legal > 20 && report["summary"]["percent"] == 100.0 && !codes(&report).contains(&"ambiguous_events"),
        "{report}"
    );

    // A case that stops before a gateway's task has taken neither way.
    let report =
        scored("-", &three_branches(), &["--log", &saved("early.csv", log_of(&[&["c", "b", "br"], &["c", "ar"]]))]);
    let missing =
        Vec::from_iter(report["missing"].as_array().unwrap().iter().map(|it| it["transition"].as_str().unwrap()));
    let is_missing = |end: &str| missing.iter().any(|name| name.contains(end));
    assert_eq!(
        ["→ br", "c → Which", "→ bl", "→ cl", "→ cr"].map(is_missing),
        [false, false, true, true, true],
        "{missing:?}"
    );
    let mut allowed = report["log"]["departures"][0]["allowed"].as_array().unwrap().clone();
    allowed.sort_by_key(Value::to_string);
    assert_eq!(allowed, ["a", "b", "cl", "cr"]);
}

#[test]
fn a_process_passes_its_gateways_and_events_whether_the_log_lists_them_or_not() {
    let tasks = ["Submit the claim", "Review the claim", "File the receipts", "Pay the employee"];
    let all = [&["Trip is over"], &tasks[..2], &["Approved?"], &tasks[2..], &["Claim paid"]].concat();
    let log = scored(EXPENSES, &log_of(&[&tasks, &all, &tasks[..2]]), &["--log", "-"])["log"].clone();
    let counts = &log["counts"];
    assert_eq!(
        [&log["finished"], &counts["start_submit"], &counts["approved_split"], &counts["approved_rejected"]],
        [3, 3, 2, 1]
    );
}

#[test]
fn an_engines_history_may_name_every_element_of_a_process() {
    let flows = "s>fork fork>a fork>b a>done b>ok ok>end ok>stop".split(' ').map(|flow| {
        let (from, to) = flow.split_once('>').unwrap();
        format!(r#"<sequenceFlow id="{from}_{to}" sourceRef="{from}" targetRef="{to}"/>"#)
    });
    let process = format!(
        r#"<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"><process id="p"><startEvent id="s"/>
        <parallelGateway id="fork" name="Both"/><task id="a" name="Pack"/><task id="b" name="Bill"/><exclusiveGateway id="ok"/>
        <endEvent id="done" name="Packed"/><endEvent id="end" name="Paid"/><endEvent id="stop" name="Unpaid"/>{}</process></definitions>"#,
        String::from_iter(flows)
    );
    let cases: [&[&str]; 3] =
        [&["Both", "Pack", "Packed", "Bill", "Unpaid"], &["Both", "Bill", "Pack"], &["Pack", "Pack"]];
    let report = scored("-", &process, &["--log", &saved("history.csv", log_of(&cases))]);
    let (log, missing) = (&report["log"], report["missing"].as_array().unwrap());
    assert!(
        log["finished"] == 2 && missing.len() == 1 && missing[0]["transition"] == "Decision after Bill → Paid",
        "{report}"
    );
    assert_eq!(log["departures"][0]["allowed"], json!(["Bill"]));
}

#[test]
fn the_boxes_of_a_flowchart_are_its_events() {
    let chart =
        "flowchart TD\na[Take the order] --> q{In stock?}\nq -->|yes| s[Ship it]\nq -->|no| r[Reorder it] --> s";
    let cases: [&[&str]; 3] =
        [&["Take the order", "Ship it"], &["Take the order", "Reorder it"], &["Ship it", "Reorder it"]];
    let log = &scored("-", chart, &["--log", &saved("boxes.csv", log_of(&cases))])["log"];
    assert_eq!([&log["finished"], &log["unfinished"], &log["departed"]], [1, 1, 1], "{log}");
}

#[test]
fn cases_count_for_what_they_did_and_departures_are_grouped() {
    let cases: [&[&str]; 6] = [
        &["Assign", "Fix", "Accept the fix"],
        &["Assign", "Ask the reporter"],
        &["Assign", "Accept the fix"],
        &["Assign", "Fix", "Reject the fix", "Accept the fix", "Fix"],
        &["Asign"],
        &["Assign", "Fix", "Accept the fix"],
    ];
    let report = scored(TICKET, &log_of(&cases), &["--criterion", "edge", "--log", "-"]);
    let log = &report["log"];
    assert_eq!(
        [&log["events"], &log["cases"], &log["finished"], &log["unfinished"], &log["departed"]],
        [16, 6, 2, 1, 3]
    );
    assert_eq!(log["counts"], json!({"0": 5, "2": 1, "5": 3, "6": 1, "7": 2}));
    assert_eq!([&report["summary"]["covered"], &report["summary"]["tests"]], [5, 6]);
    let mut departures = log["departures"].clone();
    let messages = [0, 1].map(|at| departures[at].as_object_mut().unwrap().remove("message").unwrap());
    let expected = json!([
        {"cause": "not_allowed", "event": "Accept the fix", "node": "Open", "allowed": ["Ask the reporter", "Fix"], "cases": 2,
         "examples": [{"case": "c3", "step": 1}, {"case": "c4", "step": 3}]},
        {"cause": "unknown_event", "event": "Asign", "node": "New", "allowed": ["Assign", "Close as a duplicate"], "cases": 1,
         "examples": [{"case": "c5", "step": 0}]},
    ]);
    assert_eq!(departures, expected);
    assert!(messages[1].as_str().unwrap().contains(r#"a slip for "Assign""#), "{messages:?}");
    assert_eq!(run(&["coverage", TICKET, "--log", "-", "--deny", "departure"], &log_of(&cases)).status, 1);

    // The three edges that are left take two tests, and with those nothing is missing.
    let more = run(&["solve", TICKET, "--criterion", "edge", "--log", "-", "--output", "json"], &log_of(&cases)).json();
    assert_eq!([&more["summary"]["tests"], &more["existing"]["covered"], &more["log"]["cases"]], [2, 5, 6]);
    let both = scored(TICKET, &log_of(&cases), &["--criterion", "edge", "--log", "-", "--tests", &more.to_string()]);
    assert_eq!(both["summary"]["percent"], 100.0);
}

#[test]
fn a_false_guard_is_a_cause_of_its_own() {
    let model = request(&[("a", "go", "", "b"), ("b", "retry", "n < 1 / n++", "b"), ("b", "stop", "", "c")], "n = 0");
    let log = saved("guard.csv", log_of(&[&["go", "retry", "retry"]]));
    let departure = &scored("-", &model.to_string(), &["--log", &log])["log"]["departures"][0];
    assert_eq!((&departure["cause"], &departure["allowed"]), (&json!("guard"), &json!(["stop"])));
    assert_eq!(scored("-", &model.to_string(), &["--log", &log, "--guards", "ignore"])["log"]["departed"], 0);
}

/// Whether a log is read as one case that assigns, fixes and accepts, beside one that is closed at once.
#[track_caller]
fn assert_is_read(log: impl AsRef<[u8]>, name: &str, options: &[&str]) {
    let report = scored(TICKET, "", &[&["--log", &saved(name, &log)], options].concat());
    assert_eq!(
        report["log"]["counts"],
        json!({"0": 1, "1": 1, "5": 1, "7": 1}),
        "{}",
        String::from_utf8_lossy(log.as_ref())
    );
    assert_eq!(report["log"]["finished"], 2);
}

/// That log, with its rows out of order. `times` rise.
fn timed(header: &str, separator: &str, [first, second, third]: [&str; 3]) -> String {
    let rows = [
        ["1", "Fix", second],
        ["2", "Close as a duplicate", first],
        ["1", "Accept the fix", third],
        ["1", "Assign", first],
    ];
    rows.iter().fold(format!("{header}\r\n"), |log, row| log + &row.join(separator) + "\r\n")
}

#[test]
fn times_are_read_in_their_usual_forms() {
    for times in [
        ["2025-01-31T23:30:00+02:00", "2025-01-31T22:00:00.25Z", "2025-01-31T17:00:00.5-0500"],
        ["2024/12/31 9:05", "2024/12/31 10:00", "2025/01/01 0:00"],
        ["02.01.2025 10:00:00", "01.02.2025 09:00:00", "01.02.2025 09:00:00,5"],
        ["02/01/2025", "01/02/2025", "13/02/2025"],
        ["1/2/25 12:30 AM", "1/2/25 11:00 AM", "1/13/25 1:00 PM"],
        ["9-Feb-2025 10:00", "Mar 1, 2025, 12:05 PM", "Sat Mar  1 13:00:00 UTC 2025"],
        ["26/Oct/2025:02:30:00 +0200", "2025-10-26 02:10:00 CET", "Sun, 26 Oct 2025 01:20:00 GMT"],
        ["20250131T090000Z", "2025年1月31日 10:00", "2025-01-31T12:00+01:00[Europe/Berlin]"],
        ["9", "10", "1738328700000"],
        ["9:59:59", "10:00", "10:00:00.001"],
    ] {
        assert_is_read(timed("Case ID;Activity;Timestamp", ";", times), "times.csv", &[]);
    }
}

#[test]
fn a_log_is_read_as_people_export_it() {
    let times = ["1", "2", "3"];
    for (header, separator) in [
        ("case:concept:name,concept:name,time:timestamp", ","),
        ("Export of today\n\nprocessInstanceId\tactivityName\tstartTime", "\t"),
        ("sep=;\n\"Fall-ID\";\"Aktivität\";\"Zeitstempel\"", ";"),
        ("case | event | time", " | "),
    ] {
        let log = timed(header, separator, times);
        assert_is_read(&log, "layout.csv", &[]);
        assert_is_read(Vec::from_iter(log.encode_utf16().flat_map(u16::to_le_bytes)), "layout.csv", &[]);
    }
    assert_is_read(timed("Nr,What,At", ",", times), "layout.csv", &["--log-columns", "case=nr,event=What,time=3"]);
    assert_is_read(timed("", ",", times), "layout.csv", &["--log-columns", "case=1,event=2,time=3"]);
    assert_is_read(
        timed("case,event,date,time", ",", ["2025-01-01,23:00", "2025-01-02,8:00", "2025-01-02,9:00"]),
        "layout.csv",
        &[],
    );
    let staged =
        timed("case,event,time,lifecycle:transition", ",", ["1,complete", "2,COMPLETE", "3,"]) + "1,Fix,1,start\n";
    assert_is_read(staged, "layout.csv", &[]);
    assert_is_read(
        timed("case,event,time", ",", times).replace("Fix", "ＦＩＸ").replace("t the", "t_the"),
        "layout.csv",
        &[],
    );
    assert_is_read(timed("case,event,endTime", ",", times) + "2,Fix,\n", "layout.csv", &[]);
    let guessed = scored(TICKET, "Event ID,Claim ID,Activity,User\n1,7,Assign,Ann\n2,7,Fix,Bo", &["--log", "-"]);
    assert_eq!((&guessed["log"]["cases"], codes(&guessed)), (&json!(1), vec!["assumed_columns"]));
    let later = saved("later.csv", "event,case\nAccept the fix,1\nClose as a duplicate,2\n");
    assert_is_read("case,event\n1,Assign\n,Fix\n", "layout.csv", &["--log", &later]);
}

#[test]
fn a_workbook_is_ordered_by_its_dates_however_they_are_shown() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "About this export").unwrap();
    let (sheet, shown) = (workbook.add_worksheet(), rust_xlsxwriter::Format::new().set_num_format("d-mmm"));
    sheet.write_row(1, 1, ["Case", "Activity", "When"]).unwrap();
    for (row, (case, event, seconds)) in
        (2..).zip([(1, "Fix", 2), (2, "Close as a duplicate", 9), (1, "Accept the fix", 3), (1, "Assign", 1)])
    {
        sheet.write(row, 1, case).unwrap().write(row, 2, event).unwrap();
        sheet.write_with_format(row, 3, 45_000.0 + f64::from(seconds) / 86_400.0, &shown).unwrap();
    }
    let bytes = workbook.save_to_buffer().unwrap();
    assert_is_read(&bytes, "log.xlsx", &[]);
    let url =
        format!("data:application/zip;base64,{}", base64::Engine::encode(&base64::prelude::BASE64_STANDARD, bytes));
    assert_is_read(url, "log.url", &[]);
}

#[test]
fn each_refusal_names_its_way_out() {
    let refusal = |log: &str, options: &[&str]| run(&[&["coverage", TICKET, "--log", "-"], options].concat(), log);
    let unclear = timed("case,event,time", ",", ["02/01/2025", "01/02/2025", "03/03/2025"]);
    refusal(&unclear, &[]).fails(2, &["\"01/02/2025\"", "`log_dates`"]);
    assert_is_read(&unclear, "unclear.csv", &["--log-dates", "day-first"]);
    assert_is_read(timed("case,event,time", ",", ["01/01/2025", "02/01/2025", "03/01/2025"]), "unclear.csv", &[]);
    refusal("case,event,time\n1,Assign,13/01/2025\n1,Fix,01/14/2025", &[])
        .fails(2, &["Line 3", "day first", "`time=`"]);
    refusal("case,event,time\n1,Assign,soon", &[]).fails(2, &["In `log`: Line 2", "\"soon\" is no time", "`time=`"]);
    assert_eq!(refusal("case,event,time\n1,Assign,soon", &["--log-columns", "time="]).status, 0);
    refusal("Nr,What\n1,Assign", &[]).fails(2, &["`log_columns`", "\"Nr\", \"What\""]);
    refusal("case,event\n1,Assign", &["--log-columns", "cas=1"]).fails(2, &["\"cas\" is no role"]);
    refusal("case,event\n1,\"Assign\n1,Fix\n", &[]).fails(2, &["Line 2, column 3", "not closed"]);
    refusal(&",".repeat(1 << 21), &[]).fails(3, &["Line 1", "1 MiB"]);
    refusal("<testsuite/>", &[]).fails(2, &["`results`"]);
    refusal(&"case,event\n".repeat(500), &["--max-body", "1KiB"]).fails(3, &["`log`", "--max-body"]);
    let unordered = refusal(&timed("case,event,logged", ",", ["1", "2", "3"]), &[]).text();
    assert!(unordered.contains("in the order of their rows"), "{unordered}");
    let unused = run(&["solve", TICKET, "--log-dates", "day_first"], "").text();
    assert!(unused.contains("`log_dates` has no effect. Give `log`"), "{unused}");
}

#[test]
fn automatic_steps_without_end_are_cut_short() {
    let model =
        request(&[("a", "go", "", "b"), ("b", "", "n >= 0 / n++", "b"), ("b", "stop", "n > 9999", "c")], "n = 0");
    let report = scored("-", &model.to_string(), &["--log", &saved("endless.csv", log_of(&[&["go", "stop"]]))]);
    assert!(report["warnings"].to_string().contains("over 2,000 states"), "{report}");
}

#[test]
fn a_logs_text_stays_text() {
    let text = run(&["coverage", TICKET, "--log", "-"], "case,event\n\"\u{1b}[2J\nx\",\u{1b}[31m\u{202e}red").text();
    assert!(text.contains("red") && !text.contains(['\u{1b}', '\u{202e}']) && !text.contains("\nx"), "{text}");
}

/// `file` with a few pieces taken out, doubled or put in.
pub(super) fn damaged(rng: &mut Rng, file: &[u8]) -> Vec<u8> {
    let scraps: Vec<&str> =
        "\" , ; \n < > & / : - + . T 0 99999999999 é \u{FEFF} PM ]]> </testcase>".split(' ').collect();
    let mut bytes = file.to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = (start + rng.usize(..12)).min(bytes.len());
        let (removed, added) = match rng.usize(..4) {
            0 => (start..end, Vec::new()),
            1 => (start..start, bytes[start..end].to_vec()),
            2 => (start..start, vec![rng.u8(..)]),
            _ => (start..start, scraps[rng.usize(..scraps.len())].into()),
        };
        bytes.splice(removed, added);
    }
    bytes
}

#[test]
fn a_damaged_log_is_scored_or_refused() {
    let (limits, control, mut read) = (Limits::default(), Control::new(), 0);
    let mut model =
        testpaths::read(include_bytes!("../../examples/ticket.csv"), None, None, &limits, &control).unwrap();
    let good =
        timed("case,event,time", ",", ["2025-01-31T10:00:00.5+01:00", "2/13/25 1:00 PM", "14-Feb-2025 10:00:00 -0500"]);
    model.criterion = Criterion::Node;
    for seed in 0..900 {
        let (file, mut request) = (damaged(&mut Rng::with_seed(seed), good.as_bytes()), model.clone());
        match testpaths::read_log(&file, &mut request, &limits, &control) {
            Err(error) => assert!(error.to_string().starts_with("In `log`: "), "{error}"),
            Ok(()) => {
                let report = testpaths::coverage(request, &limits, &control).unwrap();
                let log = report.log().unwrap();
                assert_eq!(log.finished + log.unfinished + log.departed, log.cases, "seed {seed}");
                read += 1;
            }
        }
    }
    assert!((120..780).contains(&read), "{read} were read");
}
