//! The criterion `auto`, and what a terminal shows of a long suite.

use serde_json::{Value, json};

use crate::{LOOP, run, saved};

/// Each of `count` states leads to each other.
fn dense(count: usize) -> String {
    let pairs = (0..count).flat_map(|from| (0..count).map(move |to| (from, to))).filter(|(from, to)| from != to);
    pairs.fold("from,event,to\n".to_owned(), |rows, (from, to)| rows + &format!("s{from},go {to},s{to}\n"))
}

fn auto(command: &str, flags: &[&str], model: &str) -> Value {
    run(&[&[command, "-", "--criterion", "auto", "--output", "json"], flags].concat(), model).json()
}

#[test]
fn auto_is_the_strongest_row_of_the_comparison_within_ten_steps_an_edge() {
    for (model, edges, expected) in
        [(LOOP.to_owned(), 3, "prime_path"), (dense(5), 20, "edge_pair"), (dense(13), 156, "edge")]
    {
        for (command, flags) in [("solve", &[][..]), ("lower-bound", &[]), ("coverage", &["--tests", "[]"])] {
            let answer = auto(command, flags, &model);
            assert_eq!(answer["criterion"], expected, "{command}");
            assert!(answer["why_criterion"].as_str().unwrap().starts_with(&format!("`auto` chose `{expected}`")));
        }
        let comparison = auto("compare", &["--max-requirements", "5000"], &model);
        let fits = |row: &&Value| row["length"].as_u64().is_some_and(|steps| steps <= 10 * edges);
        let strongest = comparison["criteria"].as_array().unwrap()[1..4].iter().rfind(fits).unwrap();
        assert_eq!([&comparison["criterion"], &strongest["criterion"]], [expected; 2]);
    }
}

#[test]
fn auto_is_not_misled_by_a_budget_and_follows_the_model_and_the_previous_suite() {
    assert_eq!(auto("solve", &["--max-total-cost", "5"], &dense(5))["criterion"], "edge_pair");
    assert_eq!(auto("solve", &[], include_str!("../../examples/expenses.bpmn"))["criterion"], "transition");
    let before = saved("of-nodes.json", run(&["solve", "-", "--criterion", "node", "--output", "json"], LOOP).text());
    for command in ["solve", "lower-bound", "compare"] {
        let answer = auto(command, &["--previous", &before], LOOP);
        assert_eq!((&answer["criterion"], &answer["warnings"]), (&json!("node"), &json!([])), "{command}");
    }
}

/// `script`, of util-linux, gives the command a terminal.
#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_the_start_of_a_long_suite_unless_the_criterion_is_named() {
    let model = saved("dense.csv", dense(5));
    let shown = |flags: &str| {
        let command = format!("'{}' solve '{model}' {flags}", env!("CARGO_BIN_EXE_testpaths"));
        let output = std::process::Command::new("script").args(["-qec", &command, "/dev/null"]).output().unwrap();
        String::from_utf8(output.stdout).unwrap().replace('\r', "")
    };
    let (start, whole) = (shown(""), run(&["solve", &model], "").text());
    assert!(start.lines().count() < 50 && whole.lines().count() > 200, "{start}");
    for part in [whole.lines().next().unwrap(), "\nedge_pair  ", "\nTest 1 ", "--criterion auto", "assumed_start"] {
        assert!(start.contains(part), "{part}: {start}");
    }
    assert!(shown("--criterion prime-path").ends_with(&whole));
}
