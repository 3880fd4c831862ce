//! The option `columns`.

use super::run;

const SCREENS: &str = "Screens\nOpens,Action,Screen,\"Key, or button\"\nCart,log,Home,Buy\nHelp,log,Home,Ask\n";

/// The edges of a table with these columns.
#[track_caller]
fn edges(columns: &str, table: &str) -> String {
    let answer = run(&["graph", "-", "--output", "json", "--columns", columns], table).json();
    let show =
        |edge: &serde_json::Value| ["from", "label", "to"].map(|field| edge[field].as_str().unwrap_or("")).join(">");
    answer["graph"]["edges"].as_array().unwrap().iter().map(show).collect::<Vec<_>>().join(" ")
}

#[test]
fn columns_are_named_by_header_number_or_letter() {
    for columns in ["from=screen,event=Key, or button,to=Opens", "from=3, to=1, event=4", "from=C,to=A,event=D"] {
        assert_eq!(edges(columns, SCREENS), "Home>Buy>Cart Home>Ask>Help", "{columns}");
    }
    assert_eq!(edges("from=Screen,to=Opens", SCREENS), "Home>log>Cart Home>log>Help");
    assert_eq!(edges("from=Screen,to=Opens,event=", SCREENS), "Home>>Cart Home>>Help");
    assert_eq!(edges("from=2,to=1", "Cart\tHome\nHelp\tHome"), "Home>>Cart Home>>Help");
    assert_eq!(edges("event=Why", "From,To,Why\nA,B,bored"), "A>bored>B");
    assert_eq!(edges("from=Move,to=Move", "Move,Who\nA → B,me"), "A>>B");
    assert_eq!(edges("from=Mode", "No,Mode,a,b\n1,P,Q,-\n2,Q,-,P"), "P>a>Q Q>b>P");
}

#[test]
fn the_table_with_the_named_headers_is_the_one_that_is_read() {
    let page =
        "# Map\n```mermaid\nstateDiagram-v2\nX --> Y\n```\n|From|To|\n|-|-|\n|P|Q|\n\n|Here|There|\n|-|-|\n|A|B|\n";
    assert_eq!(edges("from=Here,to=There", page), "A>>B");
}

#[test]
fn naming_a_node_vouches_for_a_guessed_format() {
    let pairs = "home cart\nlogin help";
    assert_ne!(run(&["solve", "-"], pairs).status, 0);
    assert_eq!(run(&["solve", "-", "--sources", "home"], pairs).status, 0);
}

#[test]
fn a_wrong_or_useless_value_is_said() {
    for (columns, said) in
        [("from=Scren,to=Opens", "\"Screen\""), ("form=Screen", "\"form\""), ("to=1,to=2", "too often")]
    {
        let done = run(&["graph", "-", "--columns", columns], SCREENS);
        assert!(done.status != 0 && done.err.contains(said), "{}", done.err);
    }
    let answer = run(&["graph", "-", "--output", "json", "--columns", "from=A"], "a -> b").json();
    assert_eq!(answer["warnings"][0]["code"], "option_ignored");
}
