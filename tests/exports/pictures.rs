//! DOT and SVG.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};
use serde_json::{Value, json};
use testpaths::{Control, Limits};

use crate::support::{AWKWARD, answer, chain, export, guarded, login, paper, run, solve};

pub fn having<'a>(svg: &'a Document, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    svg.descendants()
        .filter(move |part| part.attribute("class").is_some_and(|all| all.split(' ').any(|one| one == class)))
}

pub fn words(part: Node) -> String {
    part.descendants().filter(|part| part.has_tag_name("text")).filter_map(|text| text.text()).collect()
}

fn line(length: usize) -> Value {
    json!({"graph": {"edges": Vec::from_iter((1..length).map(|at| [at - 1, at]))}})
}

#[test]
fn the_chosen_test_is_lit_and_its_steps_are_numbered() {
    for (index, test) in answer(&paper())["tests"].as_array().unwrap().iter().enumerate() {
        let mut expected: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for (step, edge) in test["edges"].as_array().unwrap().iter().enumerate() {
            expected.entry(edge.as_str().unwrap()).or_default().push((step + 1).to_string());
        }
        let expected = BTreeMap::from_iter(expected.into_iter().map(|(edge, steps)| (edge, steps.join(", "))));
        let picture =
            |output| run(&["solve", "-", "--output", output, "--test", &(index + 1).to_string()], &paper()).out;

        let svg = picture("svg");
        let svg = Document::parse(&svg).unwrap();
        let lit = having(&svg, "lit").filter_map(|part| Some((part.attribute("data-edge")?, words(part))));
        assert_eq!(BTreeMap::from_iter(lit), expected);

        let dot = picture("dot");
        assert_eq!(dot.matches("penwidth").count(), expected.len());
        for (edge, numbers) in expected {
            let ends = &paper()["graph"]["edges"][edge.parse::<usize>().unwrap()];
            assert!(dot.contains(&format!("{} -> {} [label=\"{numbers}\"", ends[0], ends[1])), "{dot}");
        }
    }
}

#[test]
fn a_test_that_is_not_there_is_refused_with_the_range() {
    let run = run(&["solve", "-", "--output", "svg", "--test", "4"], &paper());
    assert!(!run.succeeded && run.out.is_empty());
    assert!(run.err.contains("from 1 to 3"), "{}", run.err);
}

#[test]
fn labels_stay_text_in_svg() {
    for request in AWKWARD.map(|label| chain(&[label])) {
        let svg = export(&request, "svg");
        let svg = Document::parse(&svg).unwrap();
        let known = ["svg", "g", "rect", "path", "text", "title"];
        assert!(svg.descendants().filter(Node::is_element).all(|part| known.contains(&part.tag_name().name())));
        let tooltip = having(&svg, "edge").next().unwrap().first_element_child().unwrap();
        assert_eq!(tooltip.text().unwrap(), request["graph"]["name"].as_str().unwrap().replace('\r', ""));
    }
}

#[test]
fn dot_reads_back_as_the_same_graph() {
    for request in [login(), paper(), chain(&AWKWARD)] {
        let read = |text: String| {
            let request = testpaths::read(text.as_bytes(), None, None, &Limits::default(), &Control::new()).unwrap();
            let model = testpaths::solve(request, &Limits::default(), &Control::new()).unwrap().model().clone();
            let spaced = |label: &String| Vec::from_iter(label.split_whitespace()).join(" ");
            let nodes = model.nodes.iter().map(|node| (node.id.clone(), node.label.as_ref().map(spaced)));
            let ends = model.edges.iter().map(|edge| (edge.from.clone(), edge.to.clone()));
            (BTreeMap::from_iter(nodes), Vec::from_iter(ends), model.sources, model.sinks)
        };
        assert_eq!(read(export(&request, "dot")), read(request.to_string()));
    }
}

#[test]
fn what_no_test_can_cover_is_marked() {
    let mut request = guarded();
    request["graph"]["sources"] = json!(["s"]);
    request["graph"]["edges"].as_array_mut().unwrap().push(json!({"id": "stray", "from": "island", "to": "t"}));
    let svg = export(&request, "svg");
    let svg = Document::parse(&svg).unwrap();
    let marked = |class| Vec::from_iter(having(&svg, class).map(words).filter(|words| !words.is_empty()));
    assert_eq!(marked("uncoverable"), ["island", "stray"]);
    assert_eq!(marked("infeasible"), ["never [n < 0]"]);
}

#[test]
fn boxes_lie_apart_inside_the_picture_and_always_in_the_same_place() {
    for seed in 0..12 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut edge = |at| json!({"from": at % 9, "to": random.usize(..12), "label": "w ".repeat(random.usize(..30))});
        let request = json!({"criterion": "node", "graph": {
            "edges": Vec::from_iter((0..24).map(&mut edge)), "sources": [0], "end_anywhere": true,
        }});
        let text = export(&request, "svg");
        assert!(text == export(&request, "svg"), "seed {seed}");

        let svg = Document::parse(&text).unwrap();
        let frame = |part: Node| {
            let [x, y, width, height] =
                ["x", "y", "width", "height"].map(|name| part.attribute(name).unwrap().parse::<f64>().unwrap());
            [x, y, x + width, y + height]
        };
        let paper = frame(having(&svg, "paper").next().unwrap());
        let rectangles =
            having(&svg, "node").map(|node| node.children().find(|part| part.has_tag_name("rect")).unwrap());
        let boxes = Vec::from_iter(rectangles.map(frame));
        for (at, a) in boxes.iter().enumerate() {
            assert!(paper[0] < a[0] && paper[1] < a[1] && a[2] < paper[2] && a[3] < paper[3], "seed {seed}");
            assert!(
                boxes[..at].iter().all(|b| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1]),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_tree_is_drawn_with_no_crossing_however_its_edges_are_listed() {
    let mut edges = Vec::from_iter((2..32_usize).map(|node| [node / 2, node]));
    fastrand::Rng::with_seed(1).shuffle(&mut edges);
    let text = export(&json!({"graph": {"edges": edges}}), "svg");
    let svg = Document::parse(&text).unwrap();
    let x = |node: Node| node.last_element_child().unwrap().attribute("x").unwrap().parse::<f64>().unwrap();
    let xs = BTreeMap::from_iter(having(&svg, "node").map(|node| (words(node).parse::<usize>().unwrap(), x(node))));
    for [a, b] in edges.iter().flat_map(|a| edges.iter().map(move |b| [a, b])) {
        if a[0] != b[0] && a[0].ilog2() == b[0].ilog2() {
            assert_eq!(xs[&a[0]] < xs[&b[0]], xs[&a[1]] < xs[&b[1]], "{a:?} crosses {b:?}");
        }
    }
}

#[test]
fn the_longest_chain_is_drawn_and_a_longer_one_is_sent_to_graphviz() {
    assert_eq!(having(&Document::parse(&export(&line(500), "svg")).unwrap(), "node").count(), 500);
    let refused = solve(&line(501), "svg");
    assert!(!refused.succeeded && refused.out.is_empty());
    assert!(refused.err.contains("too large to draw: it has 501 nodes"), "{}", refused.err);
    assert_eq!(export(&line(501), "dot").matches("penwidth").count(), 500);
}

#[test]
fn a_small_graph_of_too_many_long_lines_is_refused() {
    let edges = Vec::from_iter((0..40).flat_map(|from| (from + 1..40).map(move |to| [from, to])));
    let refused = solve(&json!({"criterion": "node", "graph": {"edges": edges}}), "svg");
    assert!(refused.err.contains("too large to draw: it has 40 nodes and 780 edges"), "{}", refused.err);
}

/// Points along a line, which is a move and then cubic curves.
fn points_on(path: &str) -> Vec<[f64; 2]> {
    let numbers = Vec::from_iter(path.split(['M', 'C', ' ']).filter_map(|number| number.parse::<f64>().ok()));
    let mut points = Vec::new();
    for curve in numbers.windows(8).step_by(6) {
        for t in (0..=40).map(|step| f64::from(step) / 40.0) {
            let weights = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
            points.push([0, 1].map(|axis| (0..4).map(|at| weights[at] * curve[2 * at + axis]).sum()));
        }
    }
    points
}

#[test]
fn no_line_crosses_the_words_of_a_dense_machine() {
    for seed in 0..6 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut edge = |at: usize| {
            let to = if random.bool() { at % 7 } else { random.usize(..7) };
            json!({"from": at % 7, "to": to, "label": format!("event number {at:03}")})
        };
        let request = json!({"graph": {"edges": Vec::from_iter((0..70).map(&mut edge)), "sources": [0]}});
        let text = run(&["graph", "-", "--output", "svg"], &request).out;
        let svg = Document::parse(&text).unwrap();
        let lines = having(&svg, "line").map(|line| line.attribute("d").unwrap()).filter(|path| path.contains('C'));
        let points = Vec::from_iter(lines.flat_map(points_on));
        assert!(points.len() > 1000 && having(&svg, "edge").count() == 70);
        for row in having(&svg, "edge") {
            let at = row.attribute("transform").unwrap().trim_start_matches("translate(").trim_end_matches(')');
            let [x, y] = [0, 1].map(|axis| at.split(' ').nth(axis).unwrap().parse::<f64>().unwrap());
            // Each label is one line, about 105 wide and 12 high.
            let inside = |point: &&[f64; 2]| (x + 13.0..x + 118.0).contains(&point[0]) && (point[1] - y).abs() < 6.0;
            assert_eq!(points.iter().find(inside), None, "seed {seed}: {}", words(row));
        }
    }
}

#[test]
fn a_long_test_has_only_its_first_steps_numbered() {
    let text = export(&line(41), "svg");
    let svg = Document::parse(&text).unwrap();
    assert_eq!(Vec::from_iter(having(&svg, "badge").map(words)), Vec::from_iter((1..=30).map(|step| step.to_string())));
    assert!(text.contains("40 steps. The first 30 are numbered."), "{text}");
}
