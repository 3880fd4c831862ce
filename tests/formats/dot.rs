use testpaths::ErrorCode;

use crate::support::{check, check_refused, edges, nodes, read, try_read, warnings};

#[test]
fn chains_lists_and_subgraphs_multiply_out() {
    check(
        &[
            ("digraph { a -> b -> c [label=x] }", "a>b:x b>c:x"),
            ("digraph { {a b} -> {c; d} }", "a>c a>d b>c b>d"),
            ("digraph { a, b -> c }", "a>c b>c"),
            ("digraph { a -> {b -> c} }", "b>c a>b a>c"),
            ("digraph { a -> {b {b c}} }", "a>b a>c"),
            ("digraph { subgraph s {a} x -> subgraph s {b} }", "x>a x>b"),
            ("digraph { a:p:ne -> b:s; a -> b }", "a>b a>b"),
            ("/* c */ # 1 \"x\"\nDiGraph g { // c\n a->b }", "a>b"),
        ],
        &[],
    );
    check(&[("digraph { subgraph s {} -> x -> subgraph s {b} }", "b>x x>b")], &["assumed_start"]);
}

#[test]
fn a_name_is_the_same_however_it_is_written() {
    check(
        &[
            (r#"digraph { ab -> "a" + "b" -> <ab> }"#, "ab>ab ab>ab"),
            ("digraph { 007 -> 7 -> -.5 }", "007>7 7>-.5"),
            ("digraph { \"a\\\nb\" -> \"q\\\"\" -> \"node\" }", "ab>q\" q\">node"),
            ("digraph { 開始 -> é }", "開始>é"),
        ],
        &[],
    );
}

#[test]
fn a_default_holds_for_what_follows_it_in_its_scope() {
    check(
        &[(
            "digraph { a->b; edge [label=x] b->c {edge [label=y] c->d} d->e e->f [label=\"\"] }",
            "a>b b>c:x c>d:y d>e:x e>f",
        )],
        &[],
    );
    let model = read("digraph { end; node [shape=doublecircle] ok; node [shape=circle] s -> ok -> end }");
    assert_eq!(model.sinks, ["ok"]);
}

#[test]
fn labels_read_as_they_are_drawn() {
    let model = read(
        r#"digraph G { a [label="one\ntwo\l\N of \G &amp; \\n"]
            b [label=<<table><tr><td><b>x</b> &lt; 1</td><td>y</td></tr><tr><td>z<br/>w</td></tr></table>>]
            c [shape=record, label="{<p> \<top\>\|bar|{left|right}}"]
            d [label="{a|b} x&&not_y"] e [label="\N"] f [label="", xlabel=out]
            a -> b [label="\E", cost=2.5, weight=9, guard="n > 0", action="n--"] }"#,
    );
    let expected = ["a:one\ntwo\na of G & \\n", "b:x < 1 y\nz\nw", "c:<top>|bar", "d:{a|b} x&&not_y", "e", "f:out"];
    assert_eq!(nodes(&model), expected);
    assert_eq!(edges(&model), ["a>b:a->b[n > 0]/n--$2.5"]);
}

#[test]
fn what_is_merged_dropped_or_turned_gets_a_warning() {
    check(&[("strict digraph { a->b [label=x] a->b [label=y] b->a }", "a>b:y b>a")], &["merged_edge", "assumed_start"]);
    check(&[("digraph { a->b [key=k] a->b [key=k] a->b }", "a>b a>b")], &["merged_edge"]);
    check(&[("digraph { a->b; edge [style=\"bold,invis\"] b->c }", "a>b")], &["invisible_edge"]);
    check(&[("digraph { a->b; b->c [color=transparent] }", "a>b")], &["invisible_edge"]);
    check(&[("digraph { a->b [dir=back] }", "b>a")], &["reversed_edge"]);
    check(
        &[("digraph { a->b [dir=both] c->d [dir=both arrowtail=odot] }", "a>b b>a c>d")],
        &["two_way_edge", "assumed_start"],
    );
    check(&[("digraph { a->b [arrowhead=none] b->c }", "a>b b>c")], &["edge_without_arrow"]);
    check(&[("digraph { a->b [lhead=cluster_0] }", "a>b")], &["edge_to_group"]);
}

#[test]
fn the_start_marker_is_no_state() {
    let model = read("digraph { a -> b -> a; __start0 [shape=none]; __start0 -> b [label=go] }");
    assert_eq!(nodes(&model), ["a", "b"]);
    assert_eq!(model.sources, ["b"]);
    assert_eq!(read(r#"digraph { a -> b -> a; "" -> b }"#).sources, ["b"]);
    assert_eq!(warnings(&model), ["ignored_label"]);
}

#[test]
fn a_dot_with_one_unlabelled_arrow_marks_the_start() {
    for look in ["shape=point", "style=invis", "shape=none label=\"\"", "shape=circle label=\"\" width=.2"] {
        let model = read(format!("digraph {{ i [{look}]; a -> b -> a; i -> b }}"));
        assert_eq!((nodes(&model), warnings(&model)), (vec!["a".into(), "b".into()], vec!["assumed_start"]), "{look}");
        assert_eq!(model.sources, ["b"]);
    }
    check(
        &[
            ("digraph { i [shape=point] i -> a [label=boot] }", "i>a:boot"),
            ("digraph { i [shape=point] i -> {a b} }", "i>a i>b"),
            ("digraph { a -> i -> b; i [shape=point] }", "a>i i>b"),
            ("digraph { i [shape=circle width=.2] i -> a }", "i>a"),
        ],
        &[],
    );
}

#[test]
fn a_double_outline_is_an_end_unless_it_is_the_only_mark_and_on_the_first_state() {
    let ends = |body: &str| {
        let model = read(format!("digraph {{ {body} }}"));
        format!("{} / {} / {}", model.sources.join(" "), model.sinks.join(" "), warnings(&model).join(" "))
    };
    assert_eq!(ends("__start0 -> a -> b -> a; b [peripheries=2]"), "a / b / assumed_end");
    assert_eq!(ends("__start0 -> a -> b -> a; a [shape=doubleoctagon]"), "a / a / assumed_end");
    assert_eq!(ends("a [peripheries=2] a -> b -> a; c -> a"), "a /  / assumed_start");
    assert_eq!(ends("a [shape=doublecircle] a -> b -> a"), "a /  / assumed_start");
    assert_eq!(ends("z [shape=doublecircle] a -> z -> a"), "a / z / assumed_start");
    assert_eq!(
        ends("a [peripheries=2 fillcolor=darksalmon] z [peripheries=2] a -> b -> z -> a"),
        "a / z / assumed_start assumed_end"
    );
    assert_eq!(ends("node [peripheries=2] a -> b -> c"), " /  / ");
    assert_eq!(ends("__start0 -> a -> {z stuck} z [peripheries=2]"), "a / z stuck / assumed_end assumed_end");
}

#[test]
fn a_bar_parts_transitions() {
    let edge = |label: &str| format!("digraph {{ a -> b [label=\"{label}\"] }}");
    check(
        &[(&edge("x [p | q] | y"), "a>b:x [p | q] a>b:y"), (&edge("x/1 | y/2"), "a>b:x/1 a>b:y/2")],
        &["split_label"],
    );
    let merged =
        "digraph { subgraph cluster_r { r [shape=point] a b } x -> r [lhead=cluster_r] r -> b [label=\"reset | \"] }";
    check(&[(merged, "x>b a>b:reset b>b:reset")], &["split_label", "flattened_state"]);
    check(&[(&edge("x || y"), "a>b:x || y"), (&edge("x / beep | light"), "a>b:x / beep | light")], &[]);
}

#[test]
fn a_cluster_that_an_edge_is_drawn_to_is_a_composite_state() {
    let run = "subgraph cluster_r { label=Run; j [shape=point] j -> slow; slow -> fast [label=up] }";
    let anchored = "subgraph cluster_r { subgraph cluster_r_root { r [shape=point] } slow -> fast } r -> slow";
    check(
        &[
            (
                &format!(
                    "digraph {{ idle {run} idle -> fast [lhead=cluster_r] slow -> z [ltail=cluster_r label=stop] }}"
                ),
                "slow>fast:up idle>slow slow>z:stop fast>z:stop",
            ),
            (
                &format!("digraph {{ off {anchored} off -> r [lhead=cluster_r] r -> fast [label=boost] }}"),
                "slow>fast off>slow slow>fast:boost fast>fast:boost",
            ),
            (
                "digraph { subgraph cluster_r { a -> {ok bad} ok [shape=doublecircle] } a -> z [ltail=cluster_r] }",
                "a>ok a>bad ok>z",
            ),
        ],
        &["flattened_state"],
    );
    check(&[("digraph { subgraph cluster_r { a -> b } x -> b }", "a>b x>b")], &[]);
    let model = read(format!("digraph {{ __start0 -> idle {run} idle -> fast }}"));
    assert_eq!(model.sources, ["idle"], "an inner start point starts no test");
    assert_eq!(read(format!("digraph {{ {run} }}")).sources, ["slow"], "a cluster that only frames the machine");
}

#[test]
fn a_long_default_label_is_repeated_only_within_the_budget() {
    let graph = |label: &str, edges: usize| {
        format!("digraph {{ edge [label=\"{label}\"] {} }}", "a -> b; b -> c;".repeat(edges / 2))
    };
    let long = "x".repeat(100);
    assert_eq!(edges(&read(graph(&format!("{long}\\T"), 2))), [format!("a>b:{long}a"), format!("b>c:{long}b")]);
    assert_eq!(edges(&read(graph(&long, 2))), [format!("a>b:{long}"), format!("b>c:{long}")]);
    assert_eq!(try_read(graph(&long.repeat(1000), 2000), None).unwrap_err().code(), ErrorCode::TooLarge);
}

#[test]
fn details_are_attributes() {
    let model = read(
        r#"digraph { a [tags="R 1, R2" priority=3 defs="x y"]
            a -> b [expect="a beep" tags=R3 priority=2 uses="x,y" defs=z] b -> c [priority=high] }"#,
    );
    let (node, edge) = (model.nodes[0].details(), model.edges[0].details());
    assert_eq!((node.tags.join("|"), node.priority, node.defs.join("|")), ("R 1|R2".into(), Some(3), "x|y".into()));
    assert_eq!((edge.expect.as_deref(), edge.priority, edge.uses.join("|")), (Some("a beep"), Some(2), "x|y".into()));
    assert_eq!([&edge.tags, &edge.defs], [&["R3"], &["z"]]);
    assert_eq!(warnings(&model), ["ignored_field"]);
}

#[test]
fn a_name_picks_one_of_several_graphs() {
    let file = "graph u { a -- b }\ndigraph d { a -> b }\ndigraph { c -> d }";
    let error = try_read(file, None).unwrap_err();
    assert_eq!((error.code(), error.choices().join(" ")), (ErrorCode::SeveralGraphs, "u d 3".to_owned()));
    assert_eq!(edges(&try_read(file, Some("d")).unwrap()), ["a>b"]);
    assert_eq!(edges(&try_read(file, Some("3")).unwrap()), ["c>d"]);
    assert_eq!(try_read(file, Some("u")).unwrap_err().code(), ErrorCode::UndirectedGraph);
    assert_eq!(try_read(file, Some("x")).unwrap_err().code(), ErrorCode::InvalidRequest);
}

#[test]
fn gccs_dump_is_a_graph_for_each_function() {
    let dump = include_str!("../fixtures/gcc.dot");
    assert_eq!(try_read(dump, None).unwrap_err().choices(), ["sign", "sum"]);
    let model = try_read(dump, Some("sign")).unwrap();
    let blocks = edges(&model).join(" ").replace("fn_0_basic_block_", "");
    assert_eq!(blocks, "0>2 2>3:true 2>4:false 3>5 4>5 5>1");
    assert_eq!(model.sources, ["fn_0_basic_block_0"]);
    assert!(model.nodes[2].label.as_ref().unwrap().starts_with("<bb 2>:\nif (x < 0)\n"));
    assert!(warnings(&model).is_empty());
}

#[test]
fn llvms_branches_are_named_by_their_ports_and_dead_code_is_no_source() {
    let model = read(include_str!("../fixtures/llvm.dot"));
    let labels: Vec<_> = model.edges.iter().map(|edge| edge.label.as_deref().unwrap_or("-")).collect();
    assert_eq!(labels, ["T", "F", "def", "1", "2", "-", "-"]);
    assert_eq!(model.name.as_deref(), Some("pick"));
    assert_eq!(model.sources, [model.nodes[0].id.clone()]);
    assert!(model.nodes[0].label.as_ref().unwrap().ends_with("label %many"));
}

#[test]
fn faults_are_placed() {
    check_refused(
        ErrorCode::Syntax,
        &[
            ("digraph {\n a -> \n}", 3, 1),
            ("digraph { a -> b", 1, 17),
            ("digraph { a [label=\"x] }", 1, 20),
            ("digraph { a [label=<x] }", 1, 20),
            ("digraph { a /* b }", 1, 13),
            ("digraph { 2a -> b }", 1, 11),
            ("digraph { sign-in -> b }", 1, 15),
            ("digraph { node -> b }", 1, 11),
            ("digraph { a -> b [label=“x y”] }", 1, 25),
            ("digraph { a -> b } }", 1, 20),
        ],
    );
    check_refused(
        ErrorCode::UndirectedGraph,
        &[("graph { a -- b }", 1, 1), ("digraph { a -- b }", 1, 13), ("digraph { edge [dir=none] a -> b }", 1, 27)],
    );
    check_refused(ErrorCode::InvalidRequest, &[("digraph { a -> b [cost=-1] }", 1, 24)]);
}

#[test]
fn a_node_named_after_a_cluster_is_that_composite_state() {
    let with = |cluster: &str, more: &str| {
        edges(&read(format!("digraph {{ subgraph {cluster} b; c }} a -> b; b -> c; Busy -> a [label=quit]; {more} }}")))
            .join(" ")
    };
    for cluster in ["clusterBusy {", "cluster_Busy {", "cluster_1 { label=\"Busy\\n----\\nentry / hum\";"] {
        assert_eq!(with(cluster, ""), "a>b b>c b>a:quit c>a:quit", "{cluster}");
    }
    assert_eq!(with("clusterBusy { Busy;", ""), "a>b b>c Busy>a:quit");
    assert_eq!(with("clusterBusy {", "Busy [label=Other]"), "a>b b>c Busy>a:quit");
}

#[test]
fn a_state_is_called_by_its_first_field_unless_two_would_be_alike() {
    let labels = |first: &str, second: &str| {
        nodes(&read(format!(
            "digraph {{ node [shape=Mrecord]; a [label=\"{first}\"]; b [label=\"{second}\"]; a -> b }}"
        )))
    };
    assert_eq!(labels("{Lit|entry / hum}", "Dark\\nexit / log"), ["a:Lit", "b:Dark"]);
    assert_eq!(labels("State|Lit", "State|Dark"), ["a:State\nLit", "b:State\nDark"]);
}
