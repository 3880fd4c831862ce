//! SVG of BPMN and draw.io files, as their authors laid them out.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node};
use serde_json::Value;

use crate::pictures::{having, words};
use crate::support::{AWKWARD, run};

const EXPENSES: &str = include_str!("../../examples/expenses.bpmn");
const ATM: &str = include_str!("../../examples/atm.drawio");

#[track_caller]
fn output(arguments: &[&str], file: &str) -> String {
    let run = run(&[&arguments[..1], &["-"], &arguments[1..]].concat(), &file);
    assert!(run.succeeded, "{}", run.err);
    run.out
}

fn drawn(file: &str) -> String {
    output(&["graph", "--output", "svg"], file)
}

fn is(part: Node, class: &str) -> bool {
    part.attribute("class").is_some_and(|all| all.split(' ').any(|one| one == class))
}

/// The name of each shape of the model that has this class.
fn shapes(svg: &Document, class: &str) -> BTreeSet<String> {
    let titles = having(svg, "node").filter(|&shape| is(shape, class)).filter_map(|shape| shape.first_element_child());
    titles.filter(|title| title.has_tag_name("title")).filter_map(|title| title.text()).map(str::to_owned).collect()
}

/// The points of each line. A line stops 6 short of a solid head's tip.
fn courses(svg: &str) -> Vec<String> {
    let svg = Document::parse(svg).unwrap();
    having(&svg, "line").map(|line| line.attribute("d").unwrap()[1..].replace(".0", "").replace("-0", "0")).collect()
}

fn page(cells: &[String]) -> String {
    format!(
        r#"<mxGraphModel><root><mxCell id="0"/><mxCell id="1" parent="0"/>{}</root></mxGraphModel>"#,
        cells.concat()
    )
}

/// A shape of 100 by 40.
fn shape(name: &str, style: &str, [x, y]: [i64; 2]) -> String {
    let geometry = format!(r#"<mxGeometry x="{x}" y="{y}" width="100" height="40" as="geometry"/>"#);
    format!(r#"<mxCell id="{name}" value="{name}" style="{style}" vertex="1" parent="1">{geometry}</mxCell>"#)
}

fn arrow(from: &str, to: &str, style: &str, through: &[[i64; 2]]) -> String {
    let points = Vec::from_iter(through.iter().map(|[x, y]| format!(r#"<mxPoint x="{x}" y="{y}"/>"#))).concat();
    let geometry =
        format!(r#"<mxGeometry relative="1" as="geometry"><Array as="points">{points}</Array></mxGeometry>"#);
    format!(
        r#"<mxCell id="{from}{to}" style="{style}" edge="1" parent="1" source="{from}" target="{to}">{geometry}</mxCell>"#
    )
}

/// start → Outer → end, where Outer holds in → Inner → out. Each diagram lists its shapes as `id x y width height`.
fn nested(diagrams: &[(&str, &[&str])]) -> String {
    let flow =
        |from: &str, to: &str| format!(r#"<sequenceFlow id="{from}_{to}" sourceRef="{from}" targetRef="{to}"/>"#);
    let placed = |words: &&str| {
        let [id, x, y, width, height] = Vec::from_iter(words.split(' '))[..] else { panic!("{words}") };
        format!(
            r#"<BPMNShape bpmnElement="{id}"><Bounds x="{x}" y="{y}" width="{width}" height="{height}"/></BPMNShape>"#
        )
    };
    let diagram = |(subject, shapes): &(&str, &[&str])| {
        let shapes: String = shapes.iter().map(placed).collect();
        format!(r#"<BPMNDiagram><BPMNPlane bpmnElement="{subject}">{shapes}</BPMNPlane></BPMNDiagram>"#)
    };
    let (inner, outer) = (flow("in", "Inner") + &flow("Inner", "out"), flow("start", "Outer") + &flow("Outer", "end"));
    format!(
        r#"<definitions><process id="p"><startEvent id="start"/><endEvent id="end"/>{outer}<subProcess id="Outer" name="Outer">
        <startEvent id="in"/><task id="Inner" name="Inner"/><endEvent id="out"/>{inner}</subProcess></process>{}</definitions>"#,
        diagrams.iter().map(diagram).collect::<String>(),
    )
}

const OUTSIDE: [&str; 3] = ["start 0 20 40 40", "Outer 100 0 100 80", "end 300 20 40 40"];
const INSIDE: [&str; 3] = ["in 0 20 40 40", "Inner 100 0 100 80", "out 300 20 40 40"];

#[test]
fn a_process_has_the_shapes_lanes_and_flows_of_its_file() {
    let (text, file) = (drawn(EXPENSES), Document::parse(EXPENSES).unwrap());
    let svg = Document::parse(&text).unwrap();
    let frame =
        |part: Node| ["x", "y", "width", "height"].map(|name| part.attribute(name).unwrap().parse::<f64>().unwrap());
    let boxes = file.descendants().filter(|part| ["lane", "userTask", "serviceTask"].contains(&part.tag_name().name()));
    assert_eq!(boxes.clone().count(), 8);
    for element in boxes {
        let placed = file.descendants().find(|part| part.attribute("bpmnElement") == element.attribute("id")).unwrap();
        let name = element.attribute("name").unwrap().replace(' ', "");
        let group =
            having(&svg, "node").chain(having(&svg, "decor")).find(|&group| words(group).replace(' ', "") == name);
        let border = group.unwrap().children().find(|part| part.has_tag_name("rect")).unwrap();
        assert_eq!(frame(border), frame(placed.first_element_child().unwrap()), "{name}");
    }
    assert_eq!(courses(&text).len(), file.descendants().filter(|part| part.has_tag_name("sequenceFlow")).count());
}

#[test]
fn each_test_lights_as_many_arrows_as_it_fires_and_numbers_each_step_once() {
    let graph: Value = serde_json::from_str(&output(&["graph", "--output", "json"], EXPENSES)).unwrap();
    let edges = graph["graph"]["edges"].as_array().unwrap();
    let fires = BTreeMap::from_iter(edges.iter().map(|edge| (edge["id"].as_str(), edge["fires"].as_array().unwrap())));
    let answer: Value = serde_json::from_str(&output(&["solve", "--output", "json"], EXPENSES)).unwrap();
    for (number, test) in (1..).zip(answer["tests"].as_array().unwrap()) {
        let fired = test["edges"].as_array().unwrap().iter().flat_map(|edge| fires[&edge.as_str()]);
        let fired = BTreeSet::from_iter(fired.map(|name| name.as_str().unwrap()));
        let text = output(&["solve", "--output", "svg", "--test", &number.to_string()], EXPENSES);
        let svg = Document::parse(&text).unwrap();
        assert_eq!(having(&svg, "link").filter(|&link| is(link, "lit")).count(), fired.len());
        for name in shapes(&svg, "node") {
            assert_eq!(shapes(&svg, "lit").contains(&name), fired.iter().any(|flow| flow.contains(&name)), "{name}");
        }
        let badges = Vec::from_iter(having(&svg, "badge").map(words)).join(", ");
        let mut steps = Vec::from_iter(badges.split(", ").map(|step| step.parse::<usize>().unwrap()));
        steps.sort_unstable();
        assert_eq!(steps, Vec::from_iter(1..=steps.len()));
        assert!(text.contains(&format!("), {} steps.", steps.len())), "{text}");
    }
}

#[test]
fn a_composite_state_is_drawn_whole_and_its_own_start_is_lit_with_the_way_in() {
    let text = output(&["solve", "--criterion", "edge", "--output", "svg"], ATM);
    let svg = Document::parse(&text).unwrap();
    assert!(shapes(&svg, "lit").contains("Card inserted"));
    assert_eq!(having(&svg, "link").filter(|&link| is(link, "lit")).count(), ATM.matches("edge=\"1\"").count());
}

#[test]
fn a_fork_lights_both_branches() {
    let places = [("a", [0, 0]), ("b", [0, 200]), ("c", [200, 200]), ("d", [0, 400])];
    let mut cells = Vec::from(places.map(|(name, place)| shape(name, "", place)));
    cells.extend([("f", 100), ("j", 300)].map(|(name, y)| shape(name, "shape=line;noLabel=1", [100, y])));
    cells.extend(["af", "fb", "fc", "bj", "cj", "jd"].map(|ends| arrow(&ends[..1], &ends[1..], "", &[])));
    let text = output(&["solve", "--output", "svg"], &page(&cells));
    let svg = Document::parse(&text).unwrap();
    assert_eq!(Vec::from_iter(shapes(&svg, "lit")), ["a", "b", "c", "d"]);
    assert_eq!(Vec::from_iter(having(&svg, "link").map(|link| is(link, "lit"))), [true; 6]);
}

#[test]
fn lines_run_as_the_editor_leads_them() {
    const SQUARE: &str = "edgeStyle=orthogonalEdgeStyle";
    let cases: [(_, _, &[[i64; 2]], _); 8] = [
        ("", [200, 0], &[], "100,20 194,20"),
        (SQUARE, [0, 100], &[], "50,40 50,70 50,94"),
        (SQUARE, [200, 200], &[], "100,20 120,20 250,20 250,180 250,194"),
        (SQUARE, [200, 20], &[], "100,20 150,20 150,40 194,40"),
        (SQUARE, [200, 0], &[[50, 90], [250, 90]], "50,40 50,90 250,90 250,46"),
        (SQUARE, [200, 200], &[[50, 220]], "50,40 50,220 194,220"),
        ("exitX=0.5;exitY=0;entryX=0.5;entryY=0", [200, 0], &[[50, -50], [250, -50]], "50,0 50,-50 250,-50 250,-6"),
        ("edgeStyle=elbowEdgeStyle", [200, 200], &[[130, 100]], "100,20 130,20 130,220 194,220"),
    ];
    for (style, place, through, expected) in cases {
        let file = page(&[shape("a", "", [0, 0]), shape("b", "", place), arrow("a", "b", style, through)]);
        assert_eq!(courses(&drawn(&file)), [expected], "{style} {place:?} {through:?}");
    }
}

#[test]
fn each_way_along_an_arrow_with_two_heads_has_its_own_mark() {
    let file = page(&[shape("a", "", [0, 0]), shape("b", "", [200, 0]), arrow("a", "b", "startArrow=classic", &[])]);
    let text = output(&["solve", "--criterion", "node", "--sources", "a", "--sinks", "b", "--output", "svg"], &file);
    assert_eq!(courses(&text), ["200,20 106,20", "100,20 194,20"]);
    let svg = Document::parse(&text).unwrap();
    assert_eq!(Vec::from_iter(having(&svg, "link").map(|link| is(link, "lit"))), [false, true]);
}

#[test]
fn a_collapsed_subprocess_has_its_own_diagram_below_or_else_stands_for_its_flows() {
    let both = drawn(&nested(&[("p", &OUTSIDE), ("Outer", &INSIDE)]));
    let mut lines = courses(&both);
    lines.sort();
    assert_eq!(lines, ["200,210 294,210", "200,40 294,40", "40,210 94,210", "40,40 94,40"]);
    assert!(!both.contains("Not drawn"));
    let alone = drawn(&nested(&[("p", &OUTSIDE)]));
    assert_eq!(courses(&alone).len(), 2);
    assert!(alone.contains("Not drawn: 2 arrows inside collapsed shapes."), "{alone}");
}

#[test]
fn positions_that_cannot_be_used_give_the_plain_picture_and_a_warning() {
    let pair = |first, second| page(&[shape("a", "", first), shape("b", "", second), arrow("a", "b", "", &[])]);
    let texts = (0..4000).map(|at| shape(&format!("t{at}"), "group", [0, 100]));
    let cases = [
        (pair([0, 0], [0, 0]), "on top of each other"),
        (pair([0, 0], [i64::MAX, 0]), "pixels away"),
        (pair([0, 0], [200, 0]).replace("width=\"100\"", "width=\"-1\""), "no position or no size"),
        (pair([0, 0], [200, 0]).replace("</root>", &(texts.collect::<String>() + "</root>")), "too large"),
        (nested(&[("p", &OUTSIDE[..2])]), "no position or no size"),
        (nested(&[("p", &["start NaN 0 40 40", OUTSIDE[1], OUTSIDE[2]])]), "pixels away"),
    ];
    for (file, cause) in cases {
        let picture = run(&["graph", "-", "--output", "svg"], &file);
        assert!(picture.err.contains("ignored_positions") && picture.err.contains(cause), "{cause}: {}", picture.err);
        assert!(picture.out.contains("class=\"start\"") && !picture.out.contains("class=\"scene\""), "{cause}");
        assert!(!output(&["graph", "--output", "json"], &file).contains("ignored_positions"));
    }
    let never_drawn = run(&["graph", "-", "--output", "svg"], &nested(&[]));
    assert!(never_drawn.out.contains("class=\"start\"") && !never_drawn.err.contains("ignored_positions"));
}

#[test]
fn names_and_colours_stay_text() {
    let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    for label in AWKWARD.into_iter().filter(|label| !label.contains('\n')) {
        let style = format!("fillColor=#{0};fontSize={0};shape={0}", escaped(label));
        let cells = [shape("a", &style, [0, 0]), shape("b", "", [200, 0]), arrow("a", "b", &style, &[])];
        let drawing = page(&cells).replace("value=\"a\"", &format!("value=\"{}\"", escaped(label)));
        for file in [drawing, EXPENSES.replace("Review the claim", &escaped(label))] {
            let text = drawn(&file);
            let svg = Document::parse(&text).unwrap();
            let known = ["svg", "g", "rect", "ellipse", "path", "text", "title"];
            assert!(svg.descendants().filter(Node::is_element).all(|part| known.contains(&part.tag_name().name())));
            assert!(having(&svg, "scene").count() == 1 && shapes(&svg, "node").contains(label), "{label}");
        }
    }
}
