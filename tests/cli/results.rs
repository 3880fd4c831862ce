//! The results of a run: coverage by the tests that passed, suspects and their probes.

use fastrand::Rng;
use testpaths::{Control, Criterion, Edge, Limits, Model, PathSpec, Request, TestCase, Verdict};

use super::*;

/// The reports there are what the runners wrote for that suite's exports, against a program in which a reset leaves the
/// account locked. Their paths and host names were taken out.
const FOLDER: &str = "tests/fixtures/results";
const RUNNERS: [&str; 4] = ["pytest", "behave", "robot", "node"];

fn with(results: &str, options: &[&str]) -> Run {
    let [model, suite] = ["login.mmd", "suite.json"].map(|name| format!("{FOLDER}/{name}"));
    run(&[&["coverage", &model, "--criterion", "edge", "--tests", &suite, "--results", results], options].concat(), "")
}

fn suite() -> Value {
    serde_json::from_str(include_str!("../fixtures/results/suite.json")).unwrap()
}

fn outcomes(report: &Value) -> Vec<&str> {
    report["results"].as_array().unwrap().iter().map(|result| result["outcome"].as_str().unwrap()).collect()
}

/// Whether the report shows just the planted fault.
#[track_caller]
fn assert_finds_the_reset(report: &Value) {
    let is_reset = |edge: &Value| report["labels"]["edges"][edge.as_str().unwrap()] == "Reset the password";
    for (test, result) in suite()["tests"].as_array().unwrap().iter().zip(report["results"].as_array().unwrap()) {
        let step = test["edges"].as_array().unwrap().iter().position(is_reset);
        assert_eq!((&result["key"], &result["step"]), (&test["key"], &json!(step)), "{report}");
    }
    let (summary, first) = (&report["summary"], &report["suspects"][0]);
    assert_eq!([&summary["passed"], &summary["failed"], &summary["not_run"], &summary["covered"]], [1, 2, 0, 4]);
    assert!(is_reset(&first["edge"]) && first["score"] == 1.0 && first["failed_here"] == 2, "{first}");
    assert_eq!(report["warnings"], json!([]));
}

#[test]
fn each_runners_report_shows_the_broken_step() {
    for runner in RUNNERS {
        assert_finds_the_reset(&with(&format!("{FOLDER}/{runner}.xml"), &["--output", "json"]).json());
    }
    let report = include_str!("../fixtures/results/pytest.xml");
    let wide = saved("wide.xml", Vec::from_iter(format!("\u{FEFF}{report}").encode_utf16().flat_map(u16::to_be_bytes)));
    assert_finds_the_reset(&with(&wide, &["--output", "json"]).json());
    assert_eq!([with(&wide, &["--fail-under", "44"]).status, with(&wide, &["--fail-under", "45"]).status], [0, 1]);
}

#[test]
fn a_failure_outweighs_a_pass_and_what_is_not_named_has_not_run() {
    let [first, second, _] = [0, 1, 2].map(|test| suite()["tests"][test]["key"].as_str().unwrap().to_owned());
    let one = format!(
        r#"<testsuite><testcase name="TRANSFERRED {first}"/><testcase name="{second}"><skipped/></testcase></testsuite>"#
    );
    let other = format!(
        r#"<testsuite name="{first}"><testcase name="x"><error message="&#27;[2J"/></testcase></testsuite><testcase name="y"/>"#
    );
    let (one, other) = (saved("one.xml", one), saved("other.xml", other));
    assert_eq!(outcomes(&with(&one, &["--output", "json"]).json()), ["passed", "not_run", "not_run"]);
    let both = with(&one, &["--results", &other, "--output", "json"]).json();
    assert_eq!(
        (outcomes(&both), &both["warnings"][0]["code"]),
        (vec!["failed", "not_run", "not_run"], &json!("unmatched_result"))
    );
    assert!(!with(&other, &[]).text().contains('\u{1b}'));
}

#[test]
fn only_tests_that_passed_cover_a_tag() {
    let edges = json!([{"from": "a", "to": "b", "tags": ["good"]}, {"from": "a", "to": "c", "tags": ["bad"]}]);
    let tests = json!([{"edges": ["0"], "key": "T0000000001"}, {"edges": ["1"], "key": "T0000000002"}]);
    let results =
        r#"<testsuite><testcase name="T0000000001"/><testcase name="T0000000002"><failure/></testcase></testsuite>"#;
    let request = json!({"graph": {"edges": edges}, "tests": tests, "results": results});
    let tags = &run(&["coverage", "-", "--output", "json"], &request.to_string()).json()["tags"];
    assert_eq!(
        [[&tags[0]["tag"], &tags[0]["covered"]], [&tags[1]["tag"], &tags[1]["covered"]]],
        [[&json!("bad"), &json!(0)], [&json!("good"), &json!(1)]]
    );
}

/// The suite's own workbook, with what `mark` gives for each step's action and number.
fn filled_in(name: &str, mark: impl Fn(&str, &str) -> &'static str) -> String {
    use calamine::Reader;
    let (model, suite) = (format!("{FOLDER}/login.mmd"), format!("{FOLDER}/suite.json"));
    let arguments = ["solve", &model, "--criterion", "edge", "--previous", &suite, "--output", "xlsx"];
    let bytes = testpaths(&arguments).output().unwrap().stdout;
    let steps = calamine::Xlsx::new(std::io::Cursor::new(bytes)).unwrap().worksheet_range("Steps").unwrap();
    let mut rows = Vec::from_iter(steps.rows().map(|row| Vec::from_iter(row.iter().map(ToString::to_string))));
    let [step, action, result] =
        ["Step", "Action", "Result"].map(|name| rows[0].iter().position(|it| it == name).unwrap());
    rows[1..].iter_mut().for_each(|row| row[result] = mark(&row[action], &row[step]).to_owned());
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write_row_matrix(0, 0, &rows).unwrap();
    saved(name, workbook.save_to_buffer().unwrap())
}

#[test]
fn the_workbook_comes_back_with_its_results() {
    let marked =
        filled_in("run.xlsx", |action, _| if action.starts_with("Reset") { "Failed: still locked" } else { "OK" });
    assert_finds_the_reset(&with(&marked, &["--output", "json"]).json());

    let key = &suite()["tests"][0]["key"];
    let sheet = saved("run.csv", format!("Key;Step;Result\n{key};4.0;failed\n{key};3.0;✗\n"));
    assert_eq!(with(&sheet, &["--output", "json"]).json()["results"][0]["step"], 3);

    let begun =
        with(&filled_in("begun.xlsx", |_, step| if step == "1" { "passed" } else { "" }), &["--output", "json"]).json();
    assert_eq!((outcomes(&begun), &begun["warnings"][0]["code"]), (vec!["not_run"; 3], &json!("unfinished_test")));
    with(&filled_in("odd.xlsx", |_, _| "maybe"), &[]).fails(2, &["\"maybe\"", "row 2", "passed, failed or blocked"]);
}

#[test]
fn probes_are_exported_as_any_suite_is() {
    let report = format!("{FOLDER}/pytest.xml");
    let (suspects, code) =
        (with(&report, &["--output", "json"]).json()["suspects"].take(), with(&report, &["--output", "pytest"]).text());
    for suspect in suspects.as_array().unwrap() {
        assert!(code.contains(&format!("def test_{}(", suspect["probe"]["key"].as_str().unwrap())), "{code}");
    }
    assert!(code.contains("probes: a short test through each suspect"), "{code}");
    run(&["coverage", PAPER, "--tests", "[]", "--output", "pytest"], "").fails(2, &["With `results`"]);
    run(&["coverage", PAPER, "--results", &report], "").fails(2, &["saved answer", "--tests"]);
    with(&saved("output.xml", "<robot><suite/></robot>"), &[]).fails(2, &["--xunit"]);
}

/// A line of states with steps across and back. Some have a guard on a counter, and each fires a drawn transition.
fn random_model(rng: &mut Rng) -> Model {
    let states = rng.usize(3..9);
    let ends = (1..states)
        .map(|to| (to - 1, to))
        .chain((0..states + 2).map(|_| (rng.usize(..states - 1), rng.usize(..states))));
    let edges = Vec::from_iter(ends).into_iter().enumerate().map(|(at, (from, to))| {
        let mut edge = Edge::new(from.to_string(), to.to_string()).with_label(format!("e{at}"));
        edge.details_mut().fires.push(format!("t{}", rng.usize(..states + 2)));
        match rng.usize(..6) {
            0 if at >= states => edge.with_guard("n > 0"),
            1 => edge.with_action("n = 1"),
            _ => edge,
        }
    });
    edges
        .fold(Model::default(), Model::with_edge)
        .with_init("n = 0")
        .with_sources(["0"])
        .with_sinks([(states - 1).to_string()])
}

#[test]
fn with_one_planted_fault_the_broken_edge_is_among_the_first_and_each_probe_runs() {
    let (limits, control) = (Limits::default(), Control::new());
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let mut request = Request::new(random_model(&mut rng), Criterion::BasisPath);
        let answer = testpaths::solve(request.clone(), &limits, &control).unwrap();
        let tests: Vec<TestCase> = answer.test_cases().collect();
        request.criterion = Criterion::Edge;
        request.max_test_length = tests.iter().map(|test| test.path.edges().len() as u32).max();
        let steps = Vec::from_iter(tests.iter().flat_map(|test| test.path.steps()));
        // The fault is in one edge, or in all that fire one transition.
        let (planted, is_drawn, tells_step) = (steps[rng.usize(..steps.len())].edge, rng.bool(), rng.bool());
        let is_broken =
            |edge: &Edge| if is_drawn { edge.details().fires == planted.details().fires } else { edge == planted };
        let case = |test: &TestCase| {
            let failure = test.path.steps().position(|step| is_broken(step.edge)).map(|step| match tells_step {
                true => format!("<failure>testpaths: failed at step {}</failure>", step + 1),
                false => "<failure/>".to_owned(),
            });
            format!("<testcase name='test_{}'>{}</testcase>", test.key, failure.unwrap_or_default())
        };
        let (report, plain) =
            (format!("<testsuite>{}</testsuite>", String::from_iter(tests.iter().map(case))), request.clone());
        let mut request = request.with_tests(tests.clone());
        testpaths::read_results(report.as_bytes(), &mut request, &limits, &control).unwrap();
        let score = testpaths::coverage(request, &limits, &control).unwrap();

        let suspects = score.suspects();
        let is_guilty = |id: &str| is_broken(&answer.model().edges[id.parse::<usize>().unwrap()]);
        let first = suspects.iter().position(|suspect| is_guilty(&suspect.edge)).unwrap();
        assert!(suspects[first].score == 1.0 && suspects.is_sorted_by(|a, b| a.score >= b.score), "seed {seed}");
        assert!(!tells_step || suspects[first].failed_here == suspects[0].failed_here, "seed {seed}");
        let failed = score.results().iter().filter(|result| result.outcome == Verdict::Failed).count() as f64;
        for (suspect, probe) in suspects.iter().zip(score.probes()) {
            let ochiai = suspect.failed as f64 / (failed * (suspect.failed + suspect.passed) as f64).sqrt();
            assert!((suspect.score - ochiai).abs() < 1e-4, "seed {seed}");
            assert!(probe.path.edges().any(|edge| edge == suspect.edge), "seed {seed}");
            assert!(probe.path.edges().len() as u32 <= plain.max_test_length.unwrap(), "seed {seed}");
        }
        let probes = plain.with_tests(score.probes().into_iter().map(PathSpec::from));
        assert_eq!(testpaths::coverage(probes, &limits, &control).unwrap().invalid(), [], "seed {seed}");
    }
}

#[test]
fn a_probe_goes_round_the_other_suspects_and_has_its_data() {
    let edges =
        json!([["s", "m"], ["m", "t"], {"from": "s", "to": "x", "guard": "n > 7"}, ["x", "m"], ["m", "y"], ["y", "t"]]);
    let results = r#"<testsuite><testcase name="T0000000001"><failure/></testcase></testsuite>"#;
    let request =
        json!({"graph": {"edges": edges}, "tests": [{"edges": ["0", "1"], "key": "T0000000001"}], "results": results});
    let suspects = &run(&["coverage", "-", "--output", "json"], &request.to_string()).json()["suspects"];
    assert_eq!(
        [&suspects[0]["probe"]["edges"], &suspects[1]["probe"]["edges"]],
        [&json!(["0", "4", "5"]), &json!(["2", "3", "1"])]
    );
    assert_eq!(suspects[1]["probe"]["data"], json!([{"step": 0, "values": {"n": 8}}]));
}

#[test]
fn a_damaged_report_is_scored_or_refused() {
    let (limits, control, mut read) = (Limits::default(), Control::new(), 0);
    let file = |name: &str| std::fs::read(format!("{}/{FOLDER}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut model = testpaths::read(&file("login.mmd"), None, None, &limits, &control).unwrap();
    model.criterion = Criterion::Edge;
    let saved = Vec::from_iter(suite()["tests"].as_array().unwrap().iter().map(|test| {
        let mut spec =
            PathSpec::from_edges(test["edges"].as_array().unwrap().iter().map(|edge| edge.as_str().unwrap()));
        spec.key = test["key"].as_str().map(|key| key.parse().unwrap());
        spec
    }));
    let sheet = format!("Step,Result,Key\n1,passed,{0}\n2,failed,{0}\n", saved[0].key.unwrap()).into_bytes();
    let (model, good) = (
        model.with_tests(saved),
        [RUNNERS.map(|runner| file(&format!("{runner}.xml"))).to_vec(), vec![sheet]].concat(),
    );
    for seed in 0..800 {
        let (report, mut request) =
            (logs::damaged(&mut Rng::with_seed(seed), &good[seed as usize % good.len()]), model.clone());
        match testpaths::read_results(&report, &mut request, &limits, &control) {
            Err(error) => assert!(error.to_string().starts_with("In `results`: "), "{error}"),
            Ok(()) => {
                assert_eq!(testpaths::coverage(request, &limits, &control).unwrap().results().len(), 3, "seed {seed}");
                read += 1;
            }
        }
    }
    assert!((100..700).contains(&read), "{read} were read");
}
