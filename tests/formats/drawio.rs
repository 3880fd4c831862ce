//! draw.io's diagrams, however they are packed.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use testpaths::{Control, ErrorCode, Limits, Model, Pseudo, Request};

use crate::support::{check, edges, nodes, read, solve, try_read, warnings};

fn page(cells: &[String]) -> String {
    format!("<mxGraphModel><root><mxCell id='0'/><mxCell id='1' parent='0'/>{}</root></mxGraphModel>", cells.concat())
}

/// A shape whose label is its id in capitals, or nothing if the id opens with `_`.
fn shape(id: &str, parent: &str, style: &str, [x, y, width, height]: [i32; 4]) -> String {
    let label = if id.starts_with('_') { String::new() } else { id.to_uppercase() };
    format!(
        "<mxCell id='{id}' value='{label}' style='{style}' vertex='1' parent='{parent}'>\
         <mxGeometry x='{x}' y='{y}' width='{width}' height='{height}' as='geometry'/></mxCell>"
    )
}

/// The shapes a, b and c in a row, 100 wide and 100 apart.
fn abc() -> String {
    (0..).zip(["a", "b", "c"]).map(|(place, id)| shape(id, "1", "", [200 * place, 0, 100, 50])).collect()
}

/// Each end is an id, or a point such as `10,20`.
fn line(from: &str, to: &str, more: &str) -> String {
    let (mut ends, mut points) = (String::new(), String::new());
    for (side, end) in [("source", from), ("target", to)] {
        match end.split_once(',') {
            Some((x, y)) => points += &format!("<mxPoint x='{x}' y='{y}' as='{side}Point'/>"),
            None => ends += &format!(" {side}='{end}'"),
        }
    }
    format!(
        "<mxCell id='{from}-{to}' edge='1' parent='1'{ends} {more}><mxGeometry relative='1'>{points}</mxGeometry></mxCell>"
    )
}

fn encoded(text: &str) -> String {
    utf8_percent_encode(text, NON_ALPHANUMERIC).to_string()
}

fn deflated(text: &str) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(encoded(text).as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn compressed(page: &str) -> String {
    format!("<mxfile><diagram name='Page-1'>{}</diagram></mxfile>", STANDARD.encode(deflated(page)))
}

fn png(kind: &[u8], data: &[&[u8]]) -> Vec<u8> {
    let data = data.concat();
    [b"\x89PNG\r\n\x1A\n\0\0\0\x01IHDR.crc.", &(data.len() as u32).to_be_bytes()[..], kind, &data, b"crc."].concat()
}

fn pseudo(model: &Model) -> Vec<Option<Pseudo>> {
    model.nodes.iter().map(|node| node.details().pseudo).collect()
}

#[test]
fn every_packing_gives_the_same_graph() {
    let page = page(&[abc(), line("a", "b", "value='é + 1'"), line("b", "c", "")]);
    let plain = format!("<mxfile><diagram name='Page-1'>\n{page}</diagram></mxfile>");
    let svg =
        |content: &str| format!("<?xml version='1.0'?>\n<svg content=\"{}\"><g/></svg>", content.replace('<', "&lt;"));
    assert_eq!(edges(&read(&page)), ["a>b:é + 1", "b>c"]);
    for file in [
        plain.clone().into_bytes(),
        compressed(&page).into(),
        svg(&plain).into(),
        svg(&compressed(&page)).into(),
        svg(&encoded(&plain)).into(),
        png(b"tEXt", &[b"mxfile\0", encoded(&compressed(&page)).as_bytes()]),
        png(b"zTXt", &[b"mxGraphModel\0\0", &deflated(&plain)]),
    ] {
        assert_eq!(read(file), read(&page));
    }
    for picture in [png(b"tEXt", &[b"Title\0none"]), svg("a caption").into(), b"<svg/>".into()] {
        assert_eq!(try_read(picture, None).unwrap_err().code(), ErrorCode::UnsupportedFormat);
    }
}

#[test]
fn unpacking_keeps_to_the_limit() {
    let large = page(&[abc(), line("a", "b", ""), " ".repeat(50_000)]);
    let mut limits = Limits::default();
    limits.max_unpacked_bytes = 50_000;
    for file in [compressed(&large).into_bytes(), png(b"zTXt", &[b"mxfile\0\0", &deflated(&large)])] {
        assert!(file.len() < 5000 && try_read(&file, None).is_ok());
        assert_eq!(
            testpaths::read(&file, None, None, &limits, &Control::new()).unwrap_err().code(),
            ErrorCode::TooLarge
        );
    }
}

#[test]
fn pages_are_picked_by_name() {
    let [first, second] = ["b", "c"].map(|to| page(&[abc(), line("a", to, "")]));
    let file = format!("<mxfile><diagram name='Pay'>{first}</diagram><diagram name='Ship'>{second}</diagram></mxfile>");
    let error = try_read(&file, None).unwrap_err();
    assert_eq!((error.code(), error.choices().join(" ")), (ErrorCode::SeveralGraphs, "Pay Ship".to_owned()));
    assert_eq!(edges(&try_read(&file, Some("Ship")).unwrap()), ["a>c"]);
    let notes = format!("<mxfile><diagram>{}</diagram><diagram>{second}</diagram></mxfile>", page(&[abc()]));
    assert_eq!(edges(&read(notes)), ["a>c"]);
}

#[test]
fn labels_may_be_html_or_cells_of_their_own() {
    let model = read(page(&[
        "<object id='a' label='&lt;b>Sign&lt;/b>&lt;br>in &amp;amp; go' tags='R1 R2'><mxCell style='html=1' vertex='1' parent='1'/></object>".into(),
        shape("_b", "1", "", [200, 0, 100, 50]),
        shape("on", "1", "text", [210, 10, 60, 20]),
        shape("_c", "1", "group", [400, 0, 100, 50]),
        shape("in", "_c", "text", [0, 0, 60, 20]),
        line("a", "_b", "value='x &lt;b> y'"),
        line("_b", "_c", ""),
        shape("yes", "_b-_c", "edgeLabel", [0; 4]),
    ]));
    assert_eq!(nodes(&model), ["a:Sign in & go", "_b:ON", "_c:IN"]);
    assert_eq!(edges(&model), ["a>_b:x <b> y", "_b>_c:YES"]);
    assert_eq!((model.nodes[0].details().tags.join(" "), warnings(&model)), ("R1 R2".to_owned(), vec![]));
}

#[test]
fn a_loose_end_is_attached_to_the_one_shape_that_it_lies_on() {
    let with = |more: &[String]| page(&[abc(), line("a", "c", ""), line("b", "c", ""), more.concat()]);
    let frame = shape("_frame", "1", "", [-50, -50, 700, 300]);
    check(
        &[
            (&with(&[line("a", "200,25", "")]), "a>c b>c a>b"),
            (&with(&[line("104,25", "250,25", ""), frame.clone()]), "a>c b>c a>b"),
            (&with(&[line("a", "b-c", "")]), "a>c b>c a>c"),
            (
                &with(&[
                    shape("_g", "1", "group", [1000, 1000, 200, 200]),
                    shape("d", "_g", "", [50, 50, 100, 50]),
                    line("c", "1050,1075", ""),
                ]),
                "a>c b>c c>d",
            ),
        ],
        &["attached_edge"],
    );
    check(
        &[
            (&with(&[line("a", "150,25", "")]), "a>c b>c"),
            (&with(&[line("a", "150,150", ""), frame]), "a>c b>c"),
            (&with(&[line("a", "300,25", ""), shape("_twin", "1", "", [300, 0, 90, 50])]), "a>c b>c"),
            (&with(&[line("a", "deleted", "")]), "a>c b>c"),
        ],
        &["loose_edge"],
    );
}

#[test]
fn direction_follows_the_arrowheads_and_notes_are_no_steps() {
    let with = |more: &[String]| page(&[abc(), line("a", "b", ""), more.concat()]);
    check(&[(&with(&[line("c", "b", "style='startArrow=open;endArrow=none'")]), "a>b b>c")], &["reversed_edge"]);
    check(&[(&with(&[line("b", "c", "style='startArrow=classic'")]), "a>b b>c c>b")], &["two_way_edge"]);
    let note = [
        shape("why", "1", "shape=note", [0, 200, 80, 80]),
        line("why", "a", ""),
        line("b", "c", "style='startArrow=oval'"),
    ];
    check(&[(&with(&note), "a>b b>c")], &[]);
    check(&[(&with(&[line("b", "c", "visible='0'")]), "a>b")], &["invisible_edge", "ignored_shape"]);
    let fork =
        [shape("_bar", "1", "", [0, 200, 100, 5]), line("b", "_bar", ""), line("_bar", "c", ""), line("_bar", "b", "")];
    check(&[(&with(&fork), "a>b b>_bar _bar>c _bar>b")], &["fork_as_choice"]);
}

#[test]
fn starts_ends_and_decisions_are_no_states() {
    let model = read(page(&[
        shape("a", "1", "", [0, 100, 100, 50]),
        shape("_s", "1", "ellipse;shape=startState", [0, 0, 30, 30]),
        shape("ok", "1", "rhombus", [0, 200, 80, 80]),
        shape("_e", "1", "ellipse;shape=endState", [0, 300, 30, 30]),
        shape("stuck", "1", "", [200, 200, 100, 50]),
        [("_s", "a"), ("a", "ok"), ("ok", "_e"), ("ok", "stuck")].map(|(from, to)| line(from, to, "")).concat(),
    ]));
    assert_eq!(pseudo(&model), [None, Some(Pseudo::Initial), Some(Pseudo::Decision), Some(Pseudo::Final), None]);
    assert_eq!((model.sources.join(" "), model.sinks.join(" ")), ("_s".to_owned(), "_e stuck".to_owned()));
    assert_eq!(warnings(&model), ["assumed_end"]);
}

#[test]
fn a_linked_container_is_a_composite_state() {
    // The states are the container's children, or only lie on it.
    for (parent, top) in [("on", 0), ("1", 200)] {
        let model = read(page(&[
            shape("off", "1", "", [0, 0, 100, 50]),
            shape("on", "1", "swimlane", [0, 200, 500, 200]),
            shape("high", parent, "", [300, top + 50, 100, 50]),
            shape("low", parent, "", [100, top + 50, 100, 50]),
            shape("_s", parent, "ellipse", [20, top + 50, 20, 20]),
            [("off", "on"), ("_s", "low"), ("low", "high"), ("high", "low")]
                .map(|(from, to)| line(from, to, ""))
                .concat(),
            line("on", "off", "value='cut'"),
        ]));
        assert_eq!(edges(&model).join(" "), "off>low low>high high>low high>off:cut low>off:cut");
    }
}

#[test]
fn lanes_say_who_does_the_step() {
    let model = read(page(&[
        shape("clerk", "1", "swimlane", [0, 0, 500, 100]),
        shape("bank", "1", "swimlane", [0, 100, 500, 100]),
        shape("a", "clerk", "", [50, 30, 100, 50]),
        shape("b", "bank", "", [50, 30, 100, 50]),
        line("a", "b", ""),
    ]));
    assert_eq!(
        (nodes(&model).join(" "), model.edges[0].details().actor.as_deref()),
        ("a:A b:B".to_owned(), Some("BANK"))
    );
}

#[test]
fn a_cell_that_holds_itself_is_refused() {
    let error = try_read(page(&[shape("a", "b", "", [0; 4]), shape("b", "a", "", [0; 4])]), None).unwrap_err();
    assert!(error.code() == ErrorCode::TooLarge && error.to_string().contains("nested"), "{error}");
}

#[test]
fn shapes_without_a_size_are_not_searched_as_frames() {
    let cell = |at: usize| {
        format!(
            "<mxCell id='s{at}' value='{at}' vertex='1'/>{}",
            line(&format!("s{at}"), &format!("s{}", (at + 1) % 17_000), "")
        )
    };
    assert_eq!(read(page(&(0..17_000).map(cell).collect::<Vec<_>>())).edges.len(), 17_000);
}

/// `a` above the diamond `d`, with `b` below that and `c` to its right.
fn decision(more: &[String]) -> String {
    let shapes = [("a", "", [0, 0, 100, 50]), ("d", "rhombus", [0, 100, 100, 80]), ("b", "", [0, 300, 100, 50])];
    let shapes = shapes.map(|(id, style, bounds)| shape(id, "1", style, bounds)).concat();
    let square = line("d", "c", "style='edgeStyle=orthogonalEdgeStyle;exitX=1;exitY=0.5;entryX=0.5;entryY=0'");
    page(&[
        shapes,
        shape("c", "1", "", [300, 300, 100, 50]),
        line("a", "d", ""),
        line("d", "b", ""),
        square,
        more.concat(),
    ])
}

fn text(id: &str, x: i32, y: i32) -> String {
    shape(id, "1", "text;align=center", [x, y, 60, 20])
}

#[test]
fn text_on_or_beside_one_arrow_is_its_label() {
    check(
        &[
            (&decision(&[text("yes", 50, 200), text("no", 100, 120)]), "a>d d>b:YES d>c:NO"),
            // Beside the part of the line that has turned, and far from the straight way between its shapes.
            (&decision(&[text("no", 350, 160)]), "a>d d>b d>c:NO"),
            (&decision(&[text("two", 40, 230), text("one", 40, 210)]), "a>d d>b:ONE TWO d>c"),
            (&decision(&[shape("box", "1", "", [30, 220, 40, 20])]), "a>d d>b:BOX d>c"),
        ],
        &["attached_label"],
    );
    let between =
        [line("d", "b", "style='exitX=1;exitY=1;entryX=1;entryY=0'").replace("d-b", "twin"), text("x", 45, 230)];
    check(
        &[
            (&decision(&[text("title", 200, 0)]), "a>d d>b d>c"),
            (&decision(&[shape("box", "1", "", [60, 220, 60, 20])]), "a>d d>b d>c"),
            (&decision(&between), "a>d d>b d>c d>b"),
        ],
        &["ignored_shape"],
    );
    let through = [
        abc(),
        text("via", 120, 0),
        line("a", "via", "style='endArrow=none'"),
        line("via", "b", ""),
        line("b", "c", ""),
    ];
    check(&[(&page(&through), "a>b:VIA b>c")], &[]);
}

#[test]
fn a_loose_end_may_join_an_arrow_or_stop_short() {
    let pieces = [line("b", "-100,325", "style='endArrow=none' value='again'"), line("-100,325", "a", "")];
    check(
        &[
            (&decision(&[line("c", "50,75", "")]), "a>d d>b d>c c>d"),
            (&decision(&[line("b", "280,340", "")]), "a>d d>b d>c b>c"),
        ],
        &["attached_edge"],
    );
    check(&[(&decision(&pieces), "a>d d>b d>c b>a:again")], &["attached_edge", "assumed_start"]);
}

#[test]
fn the_arrows_say_which_mark_is_the_start() {
    let with = |style: &str| {
        read(page(&[abc(), shape("_s", "1", style, [0, 100, 30, 30]), line("_s", "a", ""), line("a", "b", "")]))
    };
    for style in ["shape=doubleEllipse", "shape=endState"] {
        assert_eq!((with(style).sources, with(style).sinks), (vec!["_s".to_owned()], vec![]));
        assert!(nodes(&with(style)).contains(&"_s:Start".to_owned()));
    }
    let ring =
        read(page(&[abc(), line("a", "b", ""), line("b", "c", ""), line("c", "a", ""), line("250,120", "b", "")]));
    assert_eq!((ring.sources.join(" "), warnings(&ring)), ("b".to_owned(), vec!["assumed_start"]));
}

#[test]
fn a_connector_goes_on_at_its_twin() {
    let twins = [shape("x", "1", "ellipse", [0, 100, 30, 30]), shape("X", "1", "ellipse", [200, 100, 30, 30])].concat();
    check(&[(&page(&[abc(), twins, line("a", "x", ""), line("X", "b", ""), line("b", "c", "")]), "a>x x>b b>c")], &[]);
}

#[test]
fn hidden_text_is_no_part_of_a_label() {
    for (html, expected) in [
        ("go<span style='font-size: 0px'>x<b>y</b><br>z</span> on", "go on"),
        ("<font style='color: rgba(0, 0, 0, 0)'>x<span style='color: red'>go</span>y</font>", "go"),
        ("<div style='display:none'><div style='font-size:9px'>x</div>y</div>go", "go"),
        ("<span style='background-color: transparent; font-size: 0.8em; color: rgb(0, 0, 0)'>go</span>", "go"),
        ("go%3CmxGraphModel%3E%3Croot%3E", "go"),
    ] {
        let value = format!("style='html=1' value=\"{}\"", html.replace('<', "&lt;"));
        check(&[(&page(&[abc(), line("a", "b", &value), line("b", "c", "")]), &format!("a>b:{expected} b>c"))], &[]);
    }
}

#[test]
fn a_bar_starts_parallel_branches() {
    let with = |from_bar: &str, from_box: &str| {
        let bars = [shape("_f", "1", "", [0, 100, 500, 5]), shape("_j", "1", "rotation=90", [0, 200, 5, 500])].concat();
        let lines = [("a", "_f"), ("_f", "b"), ("_f", "c"), ("b", "_j"), ("c", "_j"), ("_j", "d")];
        let label = |from: &str, to| {
            format!("value='{}'", if from.starts_with('_') { from_bar } else { from_box }.replace('#', to))
        };
        let lines = lines.map(|(from, to)| line(from, to, &label(from, from))).concat();
        read(page(&[abc(), shape("d", "1", "", [600, 0, 100, 50]), bars, lines]))
    };
    assert_eq!(solve(Request::from(with("", ""))), [["A", "B", "C", "D"]]);
    let states = with("", "leave #");
    assert!(states.concurrent && nodes(&states).iter().any(|node| node.contains("B + C")), "{:?}", nodes(&states));
    let choice = with("[maybe]", "");
    assert_eq!((choice.concurrent, warnings(&choice)), (false, vec!["fork_as_choice"]));
}

#[test]
fn warnings_name_shapes_by_their_text() {
    let model = read(page(&[abc(), line("a", "b", ""), line("b", "c", "style='startArrow=classic'")]));
    assert!(model.warnings()[0].message.contains(r#""B" → "C""#), "{:?}", model.warnings());
}

#[test]
fn a_question_in_code_guards_its_answers() {
    let file = decision(&[text("yes", 50, 200), text("no", 100, 120)]).replace("value='D'", "value='n &gt; 1?'");
    assert_eq!(edges(&read(file))[1..], ["d>b:YES[n > 1]", "d>c:NO[!(n > 1)]"]);
}
