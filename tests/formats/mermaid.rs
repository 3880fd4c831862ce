use testpaths::{ErrorCode, Model, Pseudo};

use crate::support::{check, check_refused, edges, nodes, read, try_read, warnings};

fn flow(body: &str) -> String {
    format!("flowchart TD\n{body}")
}

fn states(body: &str) -> String {
    format!("stateDiagram-v2\n{body}")
}

#[test]
fn every_kind_of_link_is_a_step() {
    for link in ["-->", "---->", "==>", "-.->", "-...->", "--o", "--x", "e1@-->", "\n-->\n"] {
        check(&[(&flow(&format!("a {link} b")), "a>b")], &[]);
    }
    for link in ["-- go -->", "--go-->", "-->|go|", "--> |\"go\"|", "== go ==>", "-. go .->", "-- \"go\" --->"] {
        check(&[(&flow(&format!("a{link}b")), "a>b:go")], &[]);
    }
    check(&[("graph LR;a-->b;b-->c", "a>b b>c"), ("graph\na & b --> c & d --> e", "a>c a>d b>c b>d c>e d>e")], &[]);
    check(&[("graph TD\nsign-in-->a.b\nx-->o", "sign-in>a.b x>o"), ("graph TD\nstyle --> End", "style>End")], &[]);
    check(&[("graph TD\nclick a \"x\na[5\" disk] --> b[3\" disk]", "a>b")], &[]);
    check(&[("graph TD\na <--> b", "a>b b>a"), ("graph TD\na o--o b", "a>b b>a")], &["two_way_edge", "assumed_start"]);
    check(&[("graph TD\na --> b --- c", "a>b b>c")], &["edge_without_arrow"]);
    check(&[("graph TD\na --> b ~~~ c", "a>b")], &["invisible_edge"]);
}

#[test]
fn every_shape_gives_its_text() {
    let shapes = "[x] (x) ([x]) [[x]] [(x)] ((x)) (((x))) >x] {x} {{x}} [/x/] [\\x\\] [/x\\] (-x-) [\"x\"] [x]:::c \
                  [|borders:lt|x] @{label:'x'} [\"`**x**`\"]";
    for shape in
        shapes.split_whitespace().chain(["@{ shape: rect, label: \"x\" }", "@{\n label: |\n  x\n shape: rect\n}"])
    {
        assert_eq!(nodes(&read(flow(&format!("a{shape} --> b")))), ["a:x", "b"], "{shape}");
    }
    let model = read(flow("a[\"f(x) --> [y]\"] --> b[1<br/>#quot;2#quot; #35;3 #4 <b>&lt;</b> List<T>] --> c[/path]"));
    assert_eq!(nodes(&model), ["a:f(x) --> [y]", "b:1\n\"2\" #3 #4 < List<T>", "c:/path"]);
}

#[test]
fn styling_comments_and_subgraphs_make_no_nodes() {
    let model = read(include_str!("../fixtures/flowchart.md"));
    assert_eq!(nodes(&model), ["draft:Draft", "review:Is it fine?", "build:Build", "notes:Notes", "live:Live"]);
    assert_eq!(model.edges.len(), 6);
    assert_eq!(model.name.as_deref(), Some("Publishing"));

    let model = read(flow("a e1@--> b %% c --> d\ne1@{ animate: true }\nstyle a fill:#f9f;stroke:red; b --> a"));
    assert_eq!(nodes(&model), ["a", "b"]);
    assert_eq!(edges(&model), ["a>b", "b>a"]);
    assert_eq!(model.edges[0].id.as_deref(), Some("e1"));
}

#[test]
fn a_subgraph_that_a_link_touches_is_entered_at_its_first_nodes_and_left_from_its_last() {
    let pay = "subgraph s [Pay]\nb --> c\nb --> d\nend";
    check(
        &[
            (&flow(&format!("a --> s\n{pay}\ns --> z")), "a>b b>c b>d c>z d>z"),
            (&flow(&format!("{pay}\ns -->|quit| z")), "b>c b>d b>z:quit c>z:quit d>z:quit"),
            (&flow(&format!("subgraph outer\n{pay}\nc --> e\nend\na --> outer --> z")), "b>c b>d c>e a>b d>z e>z"),
            (&flow("subgraph s\nb\nend\nsubgraph t\nb --> c\nend\na --> s\nt --> z"), "b>c a>b c>z"),
        ],
        &["flattened_state"],
    );
    assert_eq!(nodes(&read(flow(&format!("a --> s\n{pay}")))), ["a", "b", "c", "d"]);
    assert_eq!(nodes(&read(flow("a --> s\nsubgraph s [Empty]\nend"))), ["a", "s:Empty"]);
}

#[test]
fn diamonds_choices_and_stars_are_no_states() {
    let kinds = |model: Model| model.nodes.iter().map(|node| node.details().pseudo).collect::<Vec<_>>();
    let (initial, decision, end) = (Some(Pseudo::Initial), Some(Pseudo::Decision), Some(Pseudo::Final));
    assert_eq!(kinds(read(flow("a{ok?} --> b{{six}} --> c@{ shape: diamond }"))), [decision, None, decision]);
    assert_eq!(
        kinds(read(states("state c <<choice>>\n[*] --> a\na --> c\nc --> [*]"))),
        [decision, initial, None, end]
    );
}

#[test]
fn a_tooltip_may_run_over_lines() {
    check(&[(&flow("click a \"/x\" \"one\ntwo --> three\" _blank\na --> b"), "a>b")], &[]);
    check(&[(&states("click a href \"one\ntwo\"\na --> b"), "a>b")], &[]);
}

#[test]
fn a_diagram_may_be_in_a_blockquote() {
    check(
        &[
            ("> Note\n> ```mermaid\n> graph TD\n>   a --> b\n>\n>   b --> c>flag]\n> ```\n", "a>b b>c"),
            ("Text\n\n> > ~~~mermaid\n> > stateDiagram\n> > a --> b\n> > ~~~", "a>b"),
        ],
        &[],
    );
    check_refused(ErrorCode::Syntax, &[("> ```mermaid\n> graph TD\n> a -> b\n> ```", 3, 5)]);
}

#[test]
fn only_pytransitions_merges_transitions_with_a_bar() {
    check(&[(&states("classDef s_default fill:white\na --> b: x | y"), "a>b:x a>b:y")], &["split_label"]);
    check(&[(&states("a --> b: x | y"), "a>b:x | y")], &[]);
}

#[test]
fn the_stars_are_the_source_and_the_sink() {
    let model = read(states(
        "state \"Turned off\" as off\non: Running\n[*] --> off\noff --> on:::hot : press: long %% remark\n\
         note left of on\n  x --> y\nend note\nnote right of off: z\nClass on hot\non --> [*]",
    ));
    assert_eq!(edges(&model), ["[*] start>off", "off>on:press: long", "on>[*] end"]);
    assert_eq!(nodes(&model), ["off:Turned off", "on:Running", "[*] start:Start", "[*] end:End"]);
    assert_eq!([model.sources, model.sinks], [["[*] start"], ["[*] end"]]);
}

#[test]
fn a_composite_state_is_entered_at_its_initial_state_and_left_from_each() {
    let nested = "a --> C: in\nC --> a: out\nstate C {\n[*] --> D\nstate D {\n[*] --> d1\nd1 --> d2\n}\nD --> c: up\n}";
    let choice = "state C {\nstate if <<choice>>\n[*] --> a\na --> if\nif --> [*]\n}\nC --> b";
    check(
        &[
            (&states(choice), "a>if if>[*] end of C [*] end of C>b"),
            (&states(&format!("{choice}: quit")), "a>if if>[*] end of C a>b:quit [*] end of C>b:quit"),
            (&states("state C {\na --> b: go\n}\nC --> z: go"), "a>b:go b>z:go"),
            (&states("state C {\n[*] --> a\na --> b\n}\nC --> C: reset"), "a>b a>a:reset b>a:reset"),
        ],
        &["flattened_state"],
    );
    check(
        &[(&states(nested), "a>d1:in d1>a:out d2>a:out c>a:out d1>d2 d1>c:up d2>c:up")],
        &["flattened_state", "assumed_start"],
    );
    check(&[(&states("x --> C\nstate C { a --> b }"), "x>a a>b")], &["flattened_state", "assumed_initial_state"]);
    check(
        &[(&states("state A { a --> x }\nstate B { b --> x }\nA --> y"), "a>x b>x a>y")],
        &["assumed_parent", "flattened_state"],
    );
}

#[test]
fn an_inner_end_that_nothing_leaves_is_a_sink() {
    let model = read(states("[*] --> a\na --> [*]\na --> C\nstate C {\n[*] --> c\nc --> [*]\n}"));
    assert_eq!(model.sinks, ["[*] end", "[*] end of C"]);
    assert_eq!(read(states("state C {\n[*] --> b\na --> b\nb --> a\n}")).sources, ["b"]);
}

#[test]
fn a_semicolon_ends_a_transition() {
    check(&[(&states("a --> b: x; y; b --> c: z;"), "a>b:x; y b>c:z")], &[]);
}

#[test]
fn what_mermaid_draws_in_a_surprising_way_is_warned_of() {
    check(&[("Graph TD\na -- b\nc --> d", "a>d:b\nc")], &["joined_lines"]);
    check(&[(&states("Logged out --> in"), "out>in")], &["split_name"]);
}

#[test]
fn a_name_picks_one_diagram_of_a_page() {
    let page = "# One\n```mermaid\ngraph TD\na-->b\n```\n~~~mermaid\npie\n~~~\n\
                ::: mermaid\n---\ntitle: Two\n---\ngraph TD\nc-->d\n:::";
    assert_eq!(try_read(page, None).unwrap_err().choices(), ["One", "Two"]);
    let model = try_read(page, Some("Two")).unwrap();
    assert_eq!(edges(&model), ["c>d"]);
    assert_eq!(warnings(&model), ["ignored_diagram"]);
}

#[test]
fn faults_are_placed() {
    check_refused(
        ErrorCode::Syntax,
        &[
            (&flow("a -> b"), 2, 3),
            (&flow("a -->"), 2, 6),
            (&flow("a b --> c"), 2, 3),
            (&flow("a[one --> b[two]"), 2, 2),
            (&flow("a -- b\nc -- d"), 2, 3),
            (&states("[*] --> \"a b\""), 2, 9),
            (&flow("a -->|go b"), 2, 6),
            (&flow("subgraph s\na --> b"), 2, 1),
            (&flow("a --> b\nend"), 3, 1),
            ("Text\n\n```mermaid\ngraph TD\na => b\n```", 5, 3),
            (&states("a -> b"), 2, 3),
            (&states("a --> b --> c"), 2, 9),
            (&states("state C {\na --> b"), 2, 1),
            (&states("note left of a\na --> b"), 2, 1),
            (&states("state A { B }\nstate B { A }"), 2, 1),
            ("[*] --> a", 1, 1),
        ],
    );
    check_refused(ErrorCode::UndirectedGraph, &[(&flow("a --- b"), 2, 3)]);
    check_refused(ErrorCode::UnsupportedFormat, &[("sequenceDiagram\na->>b: hi", 1, 1)]);
}

#[test]
fn a_description_may_be_an_internal_transition_or_an_action() {
    let model = read("stateDiagram\nA --> B: go\nA : tick / n++\nB : entry / ring\nB : Pending / In review");
    assert_eq!(edges(&model), ["A>B:go", "A>A:tick / n++"]);
    let json = crate::support::as_json(&model);
    assert_eq!(json["edges"][0]["effects"], serde_json::json!(["ring"]));
    assert_eq!([&json["nodes"][0]["shown_as"], &json["nodes"][1]["shown_as"]], ["A", "Pending / In review"]);
    assert_eq!(
        edges(&read("stateDiagram\nA --> B\nA : read / write\nB : ACK / send more")),
        ["A>B", "B>B:ACK / send more"]
    );
}

#[test]
fn a_warning_about_a_subgraph_has_its_line() {
    let model = read("flowchart TD\na --> b\nb --> G\nsubgraph G\nx --> y\nend");
    assert_eq!((warnings(&model), model.warnings()[0].line), (vec!["flattened_state"], Some(3)));
}
