//! PlantUML's state and activity diagrams.

use testpaths::ErrorCode;

use crate::bpmn::runs;
use crate::support::{check_refused, edges, nodes, read, try_read, warnings};

const REDUCED: &str = "reduced_interleavings";

/// A diagram whose lines are parted by ` ¶ `.
fn uml(lines: &str) -> String {
    format!("@startuml\n{}\n@enduml\n", lines.replace(" ¶ ", "\n"))
}

#[track_caller]
fn check_activity(lines: &str, expected: &[&str], expected_warnings: &[&str]) {
    let model = try_read(uml(lines), None).unwrap_or_else(|error| panic!("{lines}\n{error}"));
    assert_eq!(runs(&model), expected, "{lines}");
    assert_eq!(warnings(&model), expected_warnings, "{lines}");
}

/// Each step of an activity as `label>label of the node that it enters`.
fn steps(lines: &str) -> Vec<String> {
    let model = read(uml(lines));
    let label = |id: &str| model.nodes.iter().find(|node| node.id == id).unwrap().label.clone().unwrap();
    model.edges.iter().filter_map(|edge| Some(format!("{}>{}", edge.label.as_ref()?, label(&edge.to)))).collect()
}

/// The labelled edges of a state diagram, in order.
fn transitions(lines: &str) -> String {
    let model = try_read(uml(lines), None).unwrap_or_else(|error| panic!("{lines}\n{error}"));
    let mut labelled: Vec<String> = edges(&model).into_iter().filter(|edge| edge.contains(':')).collect();
    labelled.sort();
    labelled.join(" ")
}

#[test]
fn choices_name_the_branch_that_is_taken() {
    check_activity("start ¶ if (ok?) then ¶ :a; ¶ endif ¶ stop", &["ok? no = End", "ok? yes, a = End"], &[]);
    check_activity(
        "if (size) is (small) then ¶ :a; ¶ (more) elseif (f(x) && (y)) then (big) ¶ :b; ¶ stop ¶ else (odd) ¶ end if; ¶ :c;",
        &["size: more, f(x) && (y): big, b = End", "size: more, f(x) && (y): odd, c = End", "size: small, a, c = End"],
        &[],
    );
    check_activity(
        "switch (kind) ¶ case (A) ¶ :a; ¶ case ( B ) ¶ endswitch ¶ :c;",
        &["kind: A, a, c = End", "kind: B, c = End"],
        &[],
    );
    check_activity(
        "#pink:if (two ¶ lines?) then (no) ¶ :a;",
        &["two lines? no, a = End", "two lines? yes = End"],
        &["unclosed_block"],
    );
}

#[test]
fn loops_go_back_and_break_leaves_the_innermost() {
    assert_eq!(
        steps(
            "while (more?) is (some) ¶ :a; ¶ if (bad?) then ¶ break ¶ endif ¶ backward :undo; ¶ endwhile (none) ¶ :b;"
        ),
        ["more? some>a", "more? none>b", "a>bad?", "b>End", "bad? no>undo", "bad? yes>b", "undo>more?"]
    );
    assert_eq!(
        steps("repeat :a; ¶ repeat ¶ :b; ¶ repeatwhile (x?) ¶ repeat while (y?) is (again) ¶ ->done; ¶ :c;"),
        ["a>b", "b>x?", "x? repeat>b", "x? go on>y?", "y? again>a", "y? done>c", "c>End"]
    );
    assert_eq!(steps("while (on) ¶ :a; ¶ endwhile ¶ -[hidden]-> ¶ detach"), ["on: yes>a", "a>on"]);
}

#[test]
fn connectors_and_labels_are_jumps() {
    let skipping = ["x: no, a, b = End", "x: yes, b = End"];
    check_activity("if (x) then ¶ (A) ¶ detach ¶ endif ¶ :a; ¶ #blue:(A) ¶ :b;", &skipping, &[]);
    check_activity("if (x) then ¶ goto on ¶ endif ¶ :a; ¶ label on ¶ :b;", &skipping, &[]);
    check_activity(":a; ¶ (B) ¶ detach", &["a = (B)"], &[]);
}

#[test]
fn forks_run_every_branch() {
    let fork = |first: &str, end: &str| format!("start ¶ fork ¶ {first} ¶ fork again ¶ :b; ¶ {end} ¶ :c; ¶ stop");
    check_activity(&fork(":a;", "end fork"), &["a, b, c = End"], &[REDUCED]);
    check_activity(&fork(":a;", "end merge"), &["a, c, b, c = End"], &[REDUCED]);
    check_activity(&fork(":a;", "end fork {or}"), &["a, b, c = End"], &["simplified_element", REDUCED]);
    let both = ["x: no, b, c = End", "x: yes, b, c = End"];
    check_activity(&fork("if (x) then ¶ endif", "endfork"), &both, &[REDUCED]);
    check_activity(&fork("if (x) then ¶ kill ¶ endif", "end fork"), &both, &[REDUCED]);
    check_activity(&fork("if (x) then ¶ stop ¶ endif", "end fork"), &[both[0], "x: yes = End"], &[REDUCED]);
    let split = "split ¶ -[hidden]-> ¶ :a; ¶ split again ¶ :b; ¶ stop ¶ end split";
    check_activity(split, &["a, b = End"], &["implicit_split", REDUCED]);
}

#[test]
fn lanes_say_who_acts_and_frames_say_nothing() {
    let model =
        read(uml("|#pink|c| Customer ¶ :a; ¶ partition \"P\" { ¶ |Shop| ¶ :b; ¶ } ¶ group G ¶ |c| ¶ :c; ¶ end group"));
    let actors: Vec<_> = model.edges[1..].iter().map(|edge| edge.details().actor.as_deref().unwrap()).collect();
    assert_eq!(actors, ["Customer", "Shop", "Customer"]);
}

#[test]
fn an_action_shows_its_text_in_any_shape_or_style() {
    for (written, shown) in [
        (":two\\nlines;", "two lines"),
        (":first ¶ note of this ¶ ---- ¶ stop;", "first note of this stop"),
        ("#red/blue:**bold** and <color:red>red</color> <&check>;", "bold and red"),
        (":send>", "send"),
        (":read; <<input>>", "read"),
        (":get /jobs/{id} ¶ again;", "get /jobs/{id} again"),
        (":[[http://x.test/a the page]] a_b_c 2**3 List<T>;", "the page a_b_c 2**3 List<T>"),
        ("* listed", "listed"),
    ] {
        check_activity(&format!("start ¶ {written} ¶ stop"), &[&format!("{shown} = End")], &[]);
    }
}

#[test]
fn comments_notes_and_styles_are_passed_over() {
    let noise = "' :x; ¶ /' :x; ¶ :y; '/ ¶ skinparam activity { ¶ Color red ¶ } ¶ <style> ¶ a { b c } ¶ </style> ¶ \
                 title ¶ T ¶ end title ¶ legend right ¶ :x; ¶ endlegend ¶ floating note left: x ¶ note right ¶ :x; ¶ \
                 end note ¶ center footer x ¶ !theme plain";
    check_activity(&format!("{noise} ¶ :a; /' x '/ ¶ {noise}"), &["a = End"], &[]);
    assert_eq!(transitions(&format!("{noise} ¶ [*] --> title ¶ title --> note : go ¶ note : text")), "title>note:go");
    assert_eq!(transitions("note \"x\" as N ¶ [*] --> a ¶ N --> a : x ¶ a .. N ¶ a --> b : go"), "a>b:go");
    check_activity("!include steps.puml ¶ :a;", &["a = End"], &["include_ignored"]);
    check_activity("!procedure $p() ¶ :x; ¶ !endprocedure ¶ :a;", &["a = End"], &["preprocessor_ignored"]);
}

#[test]
fn the_old_activity_syntax_is_read() {
    check_activity(
        "(*) --> \"a\" as A ¶ if \"ok?\" then ¶ -->[yes] b c ¶ --> (*) ¶ else ¶ -right->[no] \"d ¶ e\" ¶ endif ¶ --> (*)",
        &["a, ok? no, d e = End", "a, ok? yes, b c = End"],
        &[],
    );
    let bars = "(*top) --> ===B1=== ¶ --> a ¶ --> ===B2=== ¶ ===B1=== --> b ¶ --> ===B2=== ¶ --> c ¶ --> (*)";
    check_activity(bars, &["a, b, c = End"], &[REDUCED]);
    let unbarred = ["a, Decision after a: done = End", "a, Decision after a: go to b, b = End"];
    check_activity("(*) --> a ¶ a --> b ¶ a --> [done] (*) ¶ b --> (*)", &unbarred, &[]);
}

#[test]
fn state_arrows_point_either_way_in_any_style() {
    for arrow in [
        "a->b",
        "a -up-> b",
        "a -l[#red,bold]-> b",
        "a -[dotted]do-> b",
        "b <-- a",
        "b <-right- a",
        "a x--> b",
        "a -->o b",
    ] {
        assert_eq!(transitions(&format!("[*] --> a ¶ {arrow} : go: now")), "a>b:go: now", "{arrow}");
    }
    assert_eq!(transitions("a <-- [*] ¶ up <-- a : go"), "a>up:go");
    let model = read(uml("[*] --> a ¶ a -[hidden]-> b ¶ a --> [*]"));
    assert_eq!((model.edges.len(), warnings(&model)), (2, vec!["invisible_edge"]));
}

#[test]
fn states_are_declared_in_several_ways() {
    let model = read(uml(
        "state \"Long\\nname\" as a #pink;line:red ¶ state b as \"Other\" <<sdlreceive>> : note {x} ¶ state c <<choice>> ¶ \
         [*] --> a ¶ a --> c ¶ c --> b ¶ b : entry / beep",
    ));
    assert_eq!(nodes(&model)[..2], ["a:Long name", "b:Other"]);
    assert_eq!(model.nodes[2].details().pseudo, Some(testpaths::Pseudo::Decision));
}

#[test]
fn a_state_without_an_exit_ends_a_test() {
    let model = read(uml("[*] --> a ¶ a --> [*] ¶ a --> b"));
    assert_eq!((model.sinks.len(), warnings(&model)), (2, vec!["assumed_end"]));
}

#[test]
fn composites_hold_what_is_declared_in_them() {
    let inside = "state S { ¶ state b ¶ [*] --> a ¶ a --> b : in ¶ }";
    assert_eq!(
        transitions(&format!("[*] --> S ¶ S --> z : out ¶ z --> b : back ¶ {inside}")),
        "a>b:in a>z:out b>z:out z>b:back"
    );
    assert_eq!(transitions(&format!("[*] --> z ¶ {inside} ¶ z --> S.b : go")), "a>b:in z>b:go");
}

#[test]
fn an_inner_transition_hides_an_outer_one_with_its_event() {
    let with = |inner: &str| {
        transitions(&format!("[*] --> S ¶ S --> z : e / log ¶ state S {{ ¶ [*] --> a ¶ a --> b : {inner} ¶ }}"))
    };
    assert_eq!(with("e / beep"), "a>b:e / beep b>z:e / log");
    assert_eq!(with("e [ready]"), "a>b:e [ready] a>z:e / log b>z:e / log");
}

#[test]
fn history_regions_and_forks_reach_the_chart() {
    let washer = read(include_str!("../../examples/washer.puml"));
    assert_eq!(washer.edges.iter().filter(|edge| edge.label.as_deref() == Some("Close the door")).count(), 3);
    let regions = "[*] --> S ¶ state S { ¶ [*] --> a ¶ a --> b : x ¶ || ¶ [*] --> c ¶ c --> d : y ¶ }";
    let fork = |declared: &str, [fork, join]: [&str; 2]| {
        format!(
            "{declared} ¶ [*] --> {fork} ¶ {fork} --> a ¶ {fork} --> b ¶ a --> {join} ¶ b --> {join} ¶ {join} --> c"
        )
    };
    for lines in
        [regions.to_owned(), fork("state f <<fork>> ¶ state j <<join>>", ["f", "j"]), fork("", ["==f==", "==j=="])]
    {
        let model = read(uml(&lines));
        assert!(model.concurrent && !warnings(&model).contains(&"never_fires"), "{lines}");
        let is_after_join = |id: &str| id.split(|letter: char| !letter.is_alphabetic()).any(|part| part == "c");
        assert!(lines == regions || model.nodes.iter().all(|node| node.id == "c" || !is_after_join(&node.id)));
    }
}

#[test]
fn markdown_may_hold_several_diagrams() {
    let sequence = "```plantuml\n@startuml\nA -> B : hi\n@enduml\n```\n";
    let page = format!("# Pay\n\n> ```puml\n> :a;\n> ```\n\n{sequence}");
    assert_eq!(runs(&read(&page)), ["a = End"]);
    let page = page + "# Ship\n```\n@startuml\n:b;\n@enduml\n```\n@startuml Last\n:c;\n@enduml";
    let error = try_read(&page, None).unwrap_err();
    assert_eq!((error.code(), error.choices().join(" ")), (ErrorCode::SeveralGraphs, "Pay Ship Last".to_owned()));
    assert_eq!(runs(&try_read(&page, Some("Ship")).unwrap()), ["b = End"]);
}

#[test]
fn other_diagrams_are_refused_by_name() {
    for (text, kind) in [
        (uml("A -> B : start"), "sequence"),
        (uml("actor U ¶ participant P ¶ U -> P : [*]"), "sequence"),
        (uml("class A { ¶ state : int ¶ }"), "class"),
        (uml("A <|-- B"), "class"),
        (uml("entity A { ¶ * id : int ¶ }"), "entity"),
        (uml(":Clerk: --> (Sign)"), "use case"),
        (uml("[Web] --> [Store]"), "component"),
        ("@startgantt\n[A] lasts 1 day\n@endgantt".to_owned(), "gantt"),
    ] {
        let error = try_read(&text, None).unwrap_err();
        assert_eq!(error.code(), ErrorCode::UnsupportedFormat, "{text}");
        assert!(error.to_string().contains(&format!("PlantUML {kind}")), "{text}\n{error}");
    }
}

#[test]
fn a_fault_is_refused_at_its_line() {
    for lines in [
        "start ¶ do this",
        "start ¶ :never ended",
        "start ¶ endif",
        "start ¶ goto nowhere",
        "start ¶ note left ¶ text",
        "while (x) ¶ end fork",
        "[*] --> a ¶ a --> two words",
        "[*] --> a ¶ state a {",
        "[*] --> a ¶ }",
        "(*) --> a ¶ else",
    ] {
        check_refused(ErrorCode::Syntax, &[(&uml(lines), 3, 1)]);
    }
}

#[test]
fn an_event_with_an_action_in_a_states_box_is_an_internal_transition() {
    let with = |line: &str| edges(&read(format!("@startuml\n{line}\n[*] --> a\na --> b\n@enduml")))[2..].join(" ");
    for label in ["pulse / add one", "tick/count++", "key(k) [not held] / echo", "EV_ONE/beep()"] {
        assert_eq!(
            [with(&format!("a : {label}")), with(&format!("state a : {label}"))],
            [format!("a>a:{label}"), format!("a>a:{label}")]
        );
    }
    assert_eq!(with("a : entry / hum\\nup / add\\ndown / take"), "a>a:up / add a>a:down / take");
    for prose in
        ["entry / hum", "On Exit / log()", "/do: wait", "read/write access", "see http://x.org/a=b", "rate: 5 / s"]
    {
        assert_eq!(with(&format!("a : {prose}")), "", "{prose}");
    }
}

#[test]
fn pages_are_one_diagram() {
    let model = read("@startuml\n[*] --> A\nA --> B : go\nnewpage Later\nB --> C : run\n@enduml");
    assert_eq!(edges(&model)[1..], ["A>B:go", "B>C:run"]);
    assert_eq!(warnings(&model), ["ignored_line"]);
}

#[test]
fn children_that_no_arrow_enters_are_regions() {
    let chart = |more: &str| {
        let inside =
            "state Fan {\n[*] --> Slow\nSlow --> Fast : up\n}\nstate Lamp {\n[*] --> Dim\nDim --> Lit : flick\n}";
        read(format!("@startuml\n[*] --> On\nstate On {{\n{inside}\n{more}\n}}\n@enduml"))
    };
    let model = chart("");
    assert!(edges(&model).contains(&"Fast + Dim>Fast + Lit:flick".to_owned()), "{:?}", edges(&model));
    assert!(warnings(&model).contains(&"assumed_initial_state"));
    assert!(edges(&chart("Fan --> Lamp : swap")).contains(&"Fast>Dim:swap".to_owned()));
    let bare = read("@startuml\n[*] --> On\nstate On {\nstate Fan\nstate Lamp\n}\nOn --> Off : stop\n@enduml");
    assert!(edges(&bare).contains(&"Fan>Off:stop".to_owned()), "the first child alone fires every transition");
}
