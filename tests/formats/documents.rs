//! Markdown pages with several tables, or with tables and diagrams.

use testpaths::ErrorCode;

use crate::support::{check, edges, read, try_read, warnings};

/// A table under a heading. Commas part its cells, and spaces its rows.
fn table(heading: &str, rows: &str) -> String {
    let mut lines: Vec<String> = rows.split(' ').map(|row| format!("| {} |\n", row.replace(',', " | "))).collect();
    lines.insert(1, "|---|---|\n".to_owned());
    format!("## {heading}\n\n{}\n", lines.concat())
}

fn diagram(heading: &str, text: &str) -> String {
    format!("## {heading}\n\n```mermaid\n{text}\n```\n\n")
}

const ORDER: &str = "From,Event,To New,pay,Paid Paid,ship,Sent";
const READ: &str = "New>Paid:pay Paid>Sent:ship";

#[test]
fn tables_with_one_header_and_shared_states_are_one_machine() {
    for (rows, added) in [
        ("From,Event,To Paid,refund,Void", "Paid>Void:refund"),
        ("From,Event,To Sent,lose,Lost Lost,claim,Claimed", "Sent>Lost:lose Lost>Claimed:claim"),
        ("From,Event,To *,drop,Void", "New>Void:drop Paid>Void:drop Sent>Void:drop"),
        ("From,Event,To,Expected New/Paid,drop,Void,Mail", "New>Void:drop Paid>Void:drop"),
    ] {
        let page = table("Usual", ORDER) + &table("More", rows);
        check(&[(&page, &format!("{READ} {added}"))], &["joined_tables"]);
        assert_eq!(edges(&try_read(&page, Some("Usual")).unwrap()).join(" "), READ);
    }
}

#[test]
fn the_bars_of_a_fenced_drawing_are_no_rows() {
    check(&[(&(table("Order", ORDER) + "```text\nNew\n  |\n  | pays | at once | in full\n  v\nPaid\n```"), READ)], &[]);
}

#[test]
fn a_diagram_without_arrows_is_no_rival() {
    let page = diagram("Key", "graph LR\na[Task]\nb{Choice}") + &diagram("Flow", "graph LR\nNew --> Paid");
    check(&[(&page, "New>Paid")], &["ignored_diagram"]);
}

#[test]
fn a_page_may_open_with_a_badge() {
    check(&[(&format!("[![Build](b.svg)](ci)\n\n{}", table("Order", ORDER)), READ)], &[]);
}

#[test]
fn one_shared_name_does_not_join_two_machines() {
    let refund = table("Refund", "From,Event,To Asked,grant,Paid Asked,deny,Denied Denied,close,Closed");
    for (first, second) in [
        ("From,Event,To -,ask,Open Open,grant,Done", "From,Event,To -,invite,Open Open,accept,Done"),
        ("From,Event,To Paying,pass,Good Paying,fail,Bad", "From,Event,To Refunding,pass,Good Refunding,fail,Bad"),
        ("State,Successors Stocked,Held Held,Lost", "State,Successors Held,Used Used,Back"),
    ] {
        let error = try_read(table("One", first) + &table("Two", second), None).unwrap_err();
        assert_eq!(error.code(), ErrorCode::SeveralGraphs, "{second}");
    }
    let page = table("Order", ORDER) + &table("More", "From,Event,To New,drop,Void") + &refund;
    let error = try_read(&page, None).unwrap_err();
    assert_eq!((error.code(), error.choices().join(" ")), (ErrorCode::SeveralGraphs, "Order Refund".to_owned()));
    assert_eq!(edges(&try_read(&page, Some("Order")).unwrap()).join(" "), format!("{READ} New>Void:drop"));
}

#[test]
fn forbidden_transitions_and_second_views_are_left_out() {
    for other in [
        table("Invalid transitions", "From,Event,To Sent,pay,Paid"),
        table("Rules\n\nThese are not allowed:", "From,Event,To Sent,pay,Paid"),
        table("In short", "State,Successors New,Paid Paid,Sent"),
        table("Again", ORDER),
    ] {
        check(&[(&(table("Order", ORDER) + &other), READ)], &["ignored_table"]);
    }
}

#[test]
fn a_state_diagram_comes_before_tables_and_those_before_other_pictures() {
    let (order, parts) = (table("Order", ORDER), diagram("Parts", "graph LR\nWeb --> Db"));
    let states = diagram("Modes", "stateDiagram-v2\nOff --> On: press");
    check(&[(&format!("{parts}{states}{parts}"), "Off>On:press")], &["ignored_diagram"]);
    check(&[(&format!("{order}{states}"), "Off>On:press")], &["ignored_table"]);
    check(&[(&(diagram("Flow", "graph LR\nNew --> Paid") + &order), "New>Paid")], &["ignored_table"]);
    for pictures in [parts.clone(), parts.repeat(2), diagram("Calls", "sequenceDiagram\nA->>B: hi")] {
        check(&[(&(pictures + &order), READ)], &["ignored_diagram"]);
    }
    let uml = |text| format!("```plantuml\n@startuml\n{text}\n@enduml\n```\n{order}");
    assert!(warnings(&read(uml("[*] --> Off"))).contains(&"ignored_table"));
    check(&[(&uml("Alice -> Bob: hello"), READ)], &["ignored_diagram"]);
    let all = format!("{parts}{states}{order}");
    for (name, expected) in [("Parts", "Web>Db"), ("1", "Web>Db"), ("Order", READ)] {
        assert_eq!(edges(&try_read(&all, Some(name)).unwrap()).join(" "), expected);
    }
    assert_eq!(try_read(states.repeat(2), None).unwrap_err().code(), ErrorCode::SeveralGraphs);
}

#[test]
fn a_state_diagram_that_shows_part_of_another_is_left_out() {
    let page = |first: &str| {
        format!("```mermaid\nstateDiagram\n{first}\n```\n```mermaid\nstateDiagram\na --> b\nb --> c\na --> d\n```\n")
    };
    let model = read(page("a --> b\nb --> c"));
    assert_eq!((edges(&model).join(" "), warnings(&model)), ("a>b b>c a>d".to_owned(), vec!["ignored_diagram"]));
    assert_eq!(edges(&try_read(page("a --> b"), Some("1")).unwrap()), ["a>b"]);
    for other in ["a --> x", "c --> b\nb --> a"] {
        assert_eq!(try_read(page(other), None).unwrap_err().code(), ErrorCode::SeveralGraphs, "{other}");
    }
}
