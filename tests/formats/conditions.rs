//! Guards and assignments in the labels of drawings.

use testpaths::Request;

use crate::support::{read, solve};

/// Each edge's guard, with `-` where it has none.
fn guards(text: &str) -> Vec<String> {
    read(text).edges.into_iter().map(|edge| edge.guard.unwrap_or("-".to_owned())).collect()
}

fn actions(text: &str) -> Vec<String> {
    let model = read(text);
    model
        .edges
        .into_iter()
        .filter_map(|edge| edge.action)
        .chain(model.nodes.into_iter().filter_map(|node| node.action))
        .collect()
}

/// A state diagram in each language that has one.
fn charts(lines: &str) -> [String; 2] {
    let lines = format!("[*] --> a\n{lines}");
    [format!("stateDiagram-v2\n{lines}"), format!("@startuml\n{lines}\n@enduml")]
}

#[test]
fn a_guard_counts_where_it_is_code() {
    for (label, guard) in [
        ("pay [amount > 1000]", "amount > 1000"),
        ("pay [sum / 2 >= 1 && !late] / print", "sum / 2 >= 1 && !late"),
        ("[isOpen()]", "isOpen()"),
        ("amount > 1000", "amount > 1000"),
        ("pay [card is valid]", "-"),
        ("pay [valid]", "-"),
        ("pay [age > 18 years]", "-"),
        ("open()", "-"),
        ("n = 0", "-"),
        ("Settings > Profile", "-"),
        ("pick items[0]", "-"),
    ] {
        for text in charts(&format!("a --> b : {label}")) {
            assert_eq!(guards(&text), ["-", guard], "{text}");
            assert_eq!(read(&text).edges[1].label.as_deref(), Some(label));
        }
    }
}

#[test]
fn else_needs_every_other_guard_of_its_event_and_a_name_needs_code() {
    for (lines, expected) in [
        ("a --> b : go [n > 1]\na --> c : go [else]\na --> d : quit [else]", ["n > 1", "!(n > 1)", "-"]),
        ("a --> b : go [n > 1]\na --> c : go [it rains]\na --> d : go [else]", ["n > 1", "-", "-"]),
        ("a --> b : go [paid]\na --> c : go [!paid]\na --> d : go [late]", ["paid", "!paid", "-"]),
    ] {
        charts(lines).iter().for_each(|text| assert_eq!(guards(text)[1..], expected, "{text}"));
    }
}

#[test]
fn a_question_guards_its_answers() {
    let flowchart = |question: &str, [one, other]: [&str; 2]| {
        guards(&format!("flowchart TD\nq{{\"{question}\"}} -->|\"{one}\"| a\nq -->|\"{other}\"| b"))
    };
    assert_eq!(flowchart("age >= 18?", ["No", "Yes"]), ["!(age >= 18)", "age >= 18"]);
    assert_eq!(flowchart("age", ["> 17", "<= 17"]), ["age > 17", "age <= 17"]);
    assert_eq!(flowchart("Which?", ["tier == 'gold'", "else"]), ["tier == 'gold'", "!(tier == 'gold')"]);
    assert_eq!(flowchart("Old enough?", ["yes", "no"]), ["-", "-"]);
    assert_eq!(flowchart("age >= 18?", ["adult", "child"]), ["-", "-"]);
    let activity = guards("@startuml\nstart\nif (age >= 18) then (no)\n:Refuse;\nelse\n:Serve;\nendif\nstop\n@enduml");
    assert_eq!(activity.iter().filter(|guard| *guard != "-").collect::<Vec<_>>(), ["!(age >= 18)", "age >= 18"]);
}

#[test]
fn a_variable_is_followed_only_if_the_drawing_shows_every_change() {
    let counter = "a --> b : begin / n = 0\nb --> b : fail [n < 2] / n++\nb --> [*] : lock [n == 2]";
    for text in charts(counter) {
        let request = Request::new(read(&text), testpaths::Criterion::Edge);
        assert_eq!(solve(request), [["begin / n = 0", "fail [n < 2] / n++", "fail [n < 2] / n++", "lock [n == 2]"]]);
    }
    let set_once = "a --> b : begin / n = 0\nb --> b : fail / count it\nb --> [*] : lock [n == 2]".to_owned();
    let others = ["b --> b : pass / reset n", "b : entry / n = 1", "b --> b : ask / n = read()"];
    for lines in others.iter().map(|line| format!("{counter}\n{line}")).chain([set_once]) {
        charts(&lines).iter().for_each(|text| assert!(actions(text).is_empty(), "{text}"));
    }
    let flowchart = "flowchart TD\na[i = 0] --> q{i < 2}\nq -->|yes| b[i = i + 1] --> q\nq -->|no| Done";
    let activity = "@startuml\nstart\n:i = 0;\nwhile (i < 2)\n:i = i + 1;\nendwhile\nstop\n@enduml";
    assert_eq!([actions(flowchart), actions(activity)], [["i = 0", "i = i + 1"]; 2]);
}

#[test]
fn the_syntax_of_an_activity_says_on_which_branch_its_question_holds() {
    let choice = |then: &str, other: &str| format!("if (n > 9) then {then}\n:a;\nelse {other}\n:b;\nendif");
    let (holds, fails) = ("n > 9", "!(n > 9)");
    for (lines, expected) in [
        (choice("(large)", "(small)"), vec![holds, fails]),
        (choice("(large)", ""), vec![holds, fails]),
        (choice("", "(small)"), vec![holds, fails]),
        (choice("(no)", "(large)"), vec![fails, "!(!(n > 9))"]),
        (choice("(small)", "(yes)"), vec![fails, holds]),
        (choice("(same)", "(same)"), vec![]),
        ("while (n > 9) is (more)\n:a;\nendwhile (done)".to_owned(), vec![holds, fails]),
        ("repeat\n:a;\nrepeat while (n > 9) is (again) not (done)".to_owned(), vec![holds, fails]),
        ("if (Is it big?) then (large)\n:a;\nelse (small)\n:b;\nendif".to_owned(), vec![]),
    ] {
        let mut found = guards(&format!("@startuml\nstart\n{lines}\nstop\n@enduml"));
        found.retain(|guard| guard != "-");
        assert_eq!(found, expected, "{lines}");
    }
    assert_eq!(guards("flowchart TD\nq{n > 9} -->|large| a\nq -->|small| b"), ["-", "-"]);
}
