//! Models, a way to run the binary, and readers of what it writes.

use std::fmt::Display;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};

/// Labels that some format would take for a formula, markup or the end of a field.
pub const AWKWARD: [&str; 12] = [
    "=1+1",
    "<b>&\"x\"",
    "]]>",
    "two\nlines",
    "ログイン画面",
    "@tag, a;b",
    "-- # | a | b |",
    "\"\"\"",
    "back\\slash\\N\\",
    "&lt;",
    "x\r\nScenario: y",
    "</text><script>alert(1)</script>",
];

/// What a run of the binary wrote.
pub struct Run {
    pub succeeded: bool,
    pub out: String,
    pub err: String,
}

/// `request` is JSON, or the text of a model file.
pub fn run(arguments: &[&str], request: &impl Display) -> Run {
    let output = raw(arguments, request);
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { succeeded: output.status.success(), out: text(output.stdout), err: text(output.stderr) }
}

/// The same, for an output that is no text.
pub fn raw(arguments: &[&str], request: &impl Display) -> Output {
    let mut child = Command::new(env!("CARGO_BIN_EXE_testpaths"))
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(request.to_string().as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

pub fn solve(request: &Value, output: &str) -> Run {
    run(&["solve", "-", "--output", output], request)
}

#[track_caller]
pub fn export(request: &Value, output: &str) -> String {
    let run = solve(request, output);
    assert!(run.succeeded, "{}", run.err);
    run.out
}

pub fn answer(request: &Value) -> Value {
    serde_json::from_str(&export(request, "json")).unwrap()
}

/// The paper's example: 3 tests of 27 steps, and no labels.
pub fn paper() -> Value {
    let edges = ["s 1", "1 2", "1 3", "2 t", "3 4", "4 1", "4 5", "5 4"].map(|edge| Vec::from_iter(edge.split(' ')));
    json!({"graph": {"edges": edges}})
}

/// Two tests for edge coverage, with labels on all but one node and one edge.
pub fn login() -> Value {
    json!({"criterion": "edge", "graph": {
        "name": "Log in",
        "nodes": [{"id": "h", "label": "Home"}, {"id": "f", "label": "Form"}, {"id": "a", "label": "Account"}],
        "edges": [
            {"from": "h", "to": "f", "label": "Open"},
            {"from": "f", "to": "f", "label": "Wrong password"},
            {"from": "f", "to": "a", "label": "Sign in"},
            {"id": "leave", "from": "f", "to": "gone"},
        ],
    }})
}

/// One test, `go try try try open`, and an edge that no test can take.
pub fn guarded() -> Value {
    json!({"criterion": "edge", "graph": {"init": "n = 0", "edges": [
        {"id": "go", "from": "s", "to": "a"},
        {"id": "try", "from": "a", "to": "a", "action": "n++"},
        {"id": "open", "from": "a", "to": "t", "guard": "n >= 3"},
        {"id": "never", "from": "a", "to": "t", "guard": "n < 0"},
    ]}})
}

/// One test whose step `i` has label `i` as its action and as its result. The first also names the model and its start.
pub fn chain(labels: &[&str]) -> Value {
    let nodes = labels[..1].iter().chain(labels).enumerate().map(|(id, label)| json!({"id": id, "label": label}));
    let edges = labels.iter().enumerate().map(|(at, label)| json!({"from": at, "to": at + 1, "label": label}));
    json!({"graph": {"name": labels[0], "nodes": Vec::from_iter(nodes), "edges": Vec::from_iter(edges)}})
}

/// `count` choices in a row between two labelled edges, which make 2^`count` tests.
pub fn choices(count: usize, label: impl Fn(usize, &str) -> String) -> Value {
    let edge = |at: usize, side| json!({"from": at, "to": at + 1, "label": label(at, side)});
    json!({"graph": {"edges": Vec::from_iter((0..count).flat_map(|at| [edge(at, "left"), edge(at, "right")]))}})
}

/// A test as an importer would see it.
#[derive(Debug, Default)]
pub struct Case {
    pub title: String,
    /// "Start at Home", or nothing in a format that has no such line.
    pub start: String,
    /// Each step's action and expected result.
    pub steps: Vec<(String, String)>,
}

/// The steps of each test, worked out from the JSON answer.
pub fn expected_steps(request: &Value, output: &str) -> Vec<Vec<(String, String)>> {
    let answer = answer(request);
    let by_its_ends = |from: &str, to: &str| match output {
        "gherkin" => format!("Go from {from} to {to}"),
        _ => format!("Leave {from}"),
    };
    let steps = |test: &Value| {
        let ids = |kind: &str| {
            Vec::from_iter(test[kind].as_array().unwrap().iter().map(|id| id.as_str().unwrap().to_owned()))
        };
        let label = |kind: &str, id: &String| answer["labels"][kind][id].as_str().unwrap_or(id).to_owned();
        let nodes = Vec::from_iter(ids("nodes").iter().map(|id| label("nodes", id)));
        let step = |(edge, ends): (&String, &[String])| match label("edges", edge) {
            name if name.parse::<usize>().is_err() => (name, ends[1].clone()),
            _ => (by_its_ends(&ends[0], &ends[1]), ends[1].clone()),
        };
        ids("edges").iter().zip(nodes.windows(2)).map(step).collect()
    };
    answer["tests"].as_array().unwrap().iter().map(steps).collect()
}

/// The formats that list each test's steps.
pub const STEP_FORMATS: [&str; 6] = ["csv", "gherkin", "testrail", "xray", "azure", "testlink"];

/// Exports a suite and reads it back, checking the layout that its importer asks for.
pub fn cases(request: &Value, output: &str) -> Vec<Case> {
    let text = export(request, output);
    let mut cases = match output {
        "csv" => from_rows(&text, "Test,Step,From,Action,Guard,Expected,Key,Status,Tags", |row, cases| {
            cases.resize_with(row[0].parse().unwrap(), Case::default);
            add_step(cases, Some(&row[1]), &row[3], &row[5]);
        }),
        "xray" => from_rows(&text, "Issue Id,Test type,Test Summary,Action,Data,Result,Labels", |row, cases| {
            if !row[2].is_empty() {
                cases.push(Case { title: row[2].to_owned(), ..Case::default() });
            }
            assert_eq!((row[0].parse(), &row[1]), (Ok(cases.len()), "Manual"));
            add_step(cases, None, &row[3], &row[5]);
        }),
        "azure" => {
            let header = "ID,Work Item Type,Title,Test Step,Step Action,Step Expected,Area Path,Assigned To,State,Tags";
            from_rows(&text, header, |row, cases| match Vec::from_iter(row)[..] {
                ["", "Test Case", title, "", "", "", "", "", "Design", _] => {
                    cases.push(Case { title: title.to_owned(), ..Case::default() });
                }
                ["", "", "", number, action, result, "", "", "", ""] => add_step(cases, Some(number), action, result),
                _ => panic!("neither a case nor a step: {row:?}"),
            })
        }
        "testrail" => from_xml(&text, "sections/section/cases/case", "custom/steps_separated/step", |case| {
            assert_eq!(field(case, "template"), "Test Case (Steps)");
            (field(case, "title"), ["index", "content", "expected"])
        }),
        "testlink" => from_xml(&text, "testcases/testcase", "steps/step", |case| {
            assert!(below(case, "steps/step").into_iter().all(|step| field(step, "execution_type") == "1"));
            assert!(!field(case, "summary").is_empty() && !field(case, "preconditions").is_empty());
            (case.attribute("name").unwrap().to_owned(), ["step_number", "actions", "expectedresults"])
        }),
        "gherkin" => from_gherkin(&text),
        _ => panic!("no reader for {output}"),
    };
    if ["xray", "azure"].contains(&output) {
        cases.iter_mut().for_each(|case| case.start = case.steps.remove(0).0);
    }
    cases
}

fn add_step(cases: &mut [Case], number: Option<&str>, action: &str, result: &str) {
    let steps = &mut cases.last_mut().unwrap().steps;
    steps.push((action.to_owned(), result.to_owned()));
    assert!(number.is_none_or(|number| number == steps.len().to_string()), "step {number:?} is out of order");
}

fn from_rows(text: &str, header: &str, read: impl Fn(&csv::StringRecord, &mut Vec<Case>)) -> Vec<Case> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    assert_eq!(Vec::from_iter(reader.headers().unwrap()).join(","), header);
    let mut cases = Vec::new();
    reader.records().for_each(|row| read(&row.unwrap(), &mut cases));
    cases
}

type Element<'a> = roxmltree::Node<'a, 'a>;

fn from_xml(text: &str, case: &str, step: &str, read: impl Fn(Element) -> (String, [&'static str; 3])) -> Vec<Case> {
    let document = roxmltree::Document::parse(text).unwrap();
    let mut cases = Vec::new();
    for case in below(document.root(), case) {
        let (title, names) = read(case);
        cases.push(Case { title, ..Case::default() });
        for step in below(case, step) {
            let [number, action, result] = names.map(|name| field(step, name));
            add_step(&mut cases, Some(&number), &action, &result);
        }
    }
    cases
}

fn below<'a>(top: Element<'a>, path: &str) -> Vec<Element<'a>> {
    path.split('/').fold(vec![top], |parents, name| {
        parents.iter().flat_map(|parent| parent.children()).filter(|child| child.has_tag_name(name)).collect()
    })
}

fn field(parent: Element, name: &str) -> String {
    let found = below(parent, name)[0];
    assert!(found.children().all(|child| child.is_text()), "markup inside {name}");
    found.text().unwrap_or_default().to_owned()
}

fn from_gherkin(text: &str) -> Vec<Case> {
    let (mut cases, mut action, mut result) = (Vec::new(), "", String::new());
    for line in text.lines().skip(2).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '@'])) {
        if let Some(title) = line.strip_prefix("Scenario: ") {
            cases.push(Case { title: title.to_owned(), ..Case::default() });
        } else if let Some(state) = line.strip_prefix("Given the test starts at ") {
            cases.last_mut().unwrap().start = format!("Start at {state}");
        } else if let Some(words) = line.strip_prefix("When ") {
            action = words;
        } else if let Some(words) = line.strip_prefix("Then the result is ") {
            result = format!(": {words}");
        } else {
            let state = line.strip_prefix("Then the state is ").or(line.strip_prefix("Then "));
            let state = state.unwrap_or_else(|| panic!("a stray line: {line}"));
            add_step(&mut cases, None, action, &format!("{state}{}", std::mem::take(&mut result)));
        }
    }
    cases
}

/// The key of each test, from the spreadsheet.
pub fn keys(request: &Value) -> Vec<String> {
    let text = export(request, "csv");
    let rows = csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap);
    rows.filter(|row| &row[1] == "1").map(|row| row[6].to_owned()).collect()
}
