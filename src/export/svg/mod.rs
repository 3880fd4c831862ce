//! A picture of the graph.
//!
//! It has no script and no style sheet, so it can be shown anywhere. Its classes, and `data-node` and `data-edge`
//! (positions in the model's lists), let a page restyle it and light a path. Parallel edges share one line, with a
//! row of words for each, and so do the self loops of a node. An edge of the class `unlisted` opens no step.

mod layout;
mod lines;
mod words;

use std::collections::BTreeMap;

use layout::{LABEL_OFFSET, Link, Point, Ranked, Size};
use lines::{LOOP_REACH, Line};
use words::{Style, Words};

use super::picture::{Mark, Picture};
use super::wording::Manual;
use super::writer::{WriteResult, Writer};
use super::{escape, wording};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Id, NodeId, ids};
use crate::words::{counted, grouped};

/// Past these a picture is of no use to a person.
const MOST_NODES: usize = 500;
const MOST_EDGES: usize = 2000;
const MOST_POINTS: usize = 15_000;

const MOST_REMARKS: usize = 6;
/// The most characters of a node's name in the tooltip of an edge.
const LONGEST_END: usize = 120;
const MARGIN: f64 = 24.0;
const INK: &str = "#1a2030";
const BADGE_HEIGHT: f64 = 17.0;

/// In a picture with no test, the room that each row leaves for a page's badge to grow into. web/picture.js keeps to it.
const BADGE_ROOM: f64 = 30.0;

const NODE_TEXT: Style = Style { font_size: 13.0, line_height: 17.0, widest: 190.0, most_lines: 4 };
const EDGE_TEXT: Style = Style { font_size: 12.0, line_height: 15.0, widest: 180.0, most_lines: 3 };
/// In a list, a row that is wrapped is easily taken for two, so its rows may be wider.
const LIST_TEXT: Style = Style { widest: 290.0, ..EDGE_TEXT };
const BADGE_TEXT: Style = Style { font_size: 11.0, line_height: BADGE_HEIGHT, widest: f64::MAX, most_lines: 1 };
const CAPTION_TEXT: Style = Style { font_size: 12.0, line_height: 17.0, widest: 560.0, most_lines: 3 };

/// One edge's part of a line's label: its step numbers, and its words.
struct Row {
    edge: EdgeId,
    numbers: Option<String>,
    words: Words,
    /// The whole of its label, which `words` may cut short.
    tooltip: String,
    is_left_out: bool,
}

impl Row {
    fn badge_width(&self) -> f64 {
        self.numbers.as_ref().map_or(0.0, |numbers| BADGE_TEXT.width(numbers) + 10.0).max(BADGE_HEIGHT)
    }

    /// The room it needs right of the line's usual gap. A badge sits on the line and pushes the words along.
    fn size(&self) -> Size {
        let width = self.badge_width() - BADGE_HEIGHT + self.words.size.width;
        Size { width, height: self.words.size.height.max(BADGE_HEIGHT) + 2.0 }
    }
}

/// The edges from one node to another, and the line that they share.
struct Bundle {
    rows: Vec<Row>,
    size: Size,
    line: Line,
}

struct Shape {
    words: Words,
    centre: Point,
    size: Size,
}

/// A picture that is laid out.
struct Drawing<'a> {
    picture: &'a Picture<'a>,
    shapes: Vec<Shape>,
    bundles: Vec<Bundle>,
    caption: Vec<Words>,
    /// The points that its lines pass.
    bends: Vec<Point>,
}

pub(super) fn write(picture: &Picture, out: &mut Writer) -> WriteResult {
    Drawing::new(picture, out.control())?.write(out)
}

impl<'a> Drawing<'a> {
    fn new(picture: &'a Picture<'a>, control: &Control) -> Result<Self> {
        let (checked, graph) = (picture.checked, &picture.checked.graph);
        let (nodes, edges) = (graph.node_count(), graph.edge_count());
        let refusal = |cause: String| {
            Error::too_large(format!(
                "The graph is too large to draw: it has {} and {}, {cause}. Use `output=dot` and Graphviz, or draw \
                 a part of the model. Solving is not affected.",
                counted(nodes as u64, "node"),
                counted(edges as u64, "edge"),
            ))
        };
        if nodes > MOST_NODES || edges > MOST_EDGES {
            return Err(refusal(format!("and the limits are {MOST_NODES} and {}", grouped(MOST_EDGES as u64))));
        }

        let words: Vec<Words> = ids(nodes).map(|node| NODE_TEXT.wrap(&wording::state(checked, node))).collect();
        let padded = |text: Size| Size { width: (text.width + 28.0).max(44.0), height: (text.height + 17.0).max(34.0) };
        let boxes: Vec<Size> = words.iter().map(|words| padded(words.size)).collect();
        let (links, rows) = bundle(picture, &Manual::new(checked, control)?);
        let roots: Vec<usize> = (0..nodes).filter(|&node| graph.is_source(NodeId::new(node))).collect();
        let ranked = Ranked::new(&boxes, &links, &roots);
        if ranked.points() > MOST_POINTS {
            let (points, most) = (grouped(ranked.points() as u64), grouped(MOST_POINTS as u64));
            return Err(refusal(format!("whose layout needs {points} points, and the limit is {most}")));
        }
        let layout = ranked.arrange(control)?;

        let lines = lines::draw(&boxes, &links, &layout);
        let bundles =
            links.iter().zip(rows).zip(lines).map(|((link, rows), line)| Bundle { rows, size: link.label, line });
        let shapes = words.into_iter().zip(boxes).zip(&layout.centres);
        let caption = picture.caption.iter().chain(picture.remarks.iter().take(MOST_REMARKS));
        let more =
            picture.remarks.len().checked_sub(MOST_REMARKS + 1).map(|_| "More are in the text output.".to_owned());
        Ok(Self {
            shapes: shapes.map(|((words, size), &centre)| Shape { words, centre, size }).collect(),
            bundles: bundles.collect(),
            caption: caption.chain(&more).map(|line| CAPTION_TEXT.wrap(line)).collect(),
            bends: layout.routes.into_iter().flat_map(|route| route.points).collect(),
            picture,
        })
    }

    /// The top left and bottom right corners of the graph.
    fn corners(&self) -> [Point; 2] {
        let boxes = self.shapes.iter().flat_map(|Shape { centre, size, .. }| {
            [-0.5, 0.5].map(|side| Point { x: centre.x + side * size.width, y: centre.y + side * size.height })
        });
        let labels = self.bundles.iter().flat_map(|Bundle { line, size, .. }| {
            let x = line.label.x + LABEL_OFFSET + size.width;
            [-0.5, 0.5].map(|side| Point { x, y: line.label.y + side * size.height })
        });
        let points = boxes.chain(labels).chain(self.bends.iter().copied());
        [f64::min, f64::max].map(|outer| {
            points.clone().reduce(|a, b| Point { x: outer(a.x, b.x), y: outer(a.y, b.y) }).unwrap_or_default()
        })
    }

    fn write(&self, out: &mut Writer) -> WriteResult {
        let [low, high] = self.corners();
        let caption_width = self.caption.iter().map(|words| words.size.width).fold(0.0, f64::max);
        let caption_height: f64 = self.caption.iter().map(|words| words.size.height + 4.0).sum();
        let width = ((high.x - low.x).max(caption_width) + 2.0 * MARGIN).ceil();
        let height = (high.y - low.y + 2.0 * MARGIN + caption_height).ceil();
        let (left, top) = (((low.x + high.x - width) / 2.0).floor(), (low.y - MARGIN).floor());
        writeln!(
            out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"{left} {top} {width} {height}\" role=\"img\" aria-label=\"{}\" \
             font-family=\"Inter, 'Segoe UI', Helvetica, Arial, sans-serif\">",
            escape::xml(wording::present(&self.picture.checked.model.name).unwrap_or("The model's graph")),
        )?;
        writeln!(out, r##"<rect class="paper" x="{left}" y="{top}" width="{width}" height="{height}" fill="#fff"/>"##)?;
        // Lines first, and lit ones last among them, so that nothing crosses words or a highlight.
        let mut bundles: Vec<&Bundle> = self.bundles.iter().collect();
        bundles.sort_by_key(|bundle| self.mark(bundle));
        bundles.iter().try_for_each(|bundle| self.write_line(bundle, out))?;
        ids(self.shapes.len()).try_for_each(|node| self.write_node(node, out))?;
        self.bundles.iter().try_for_each(|bundle| self.write_rows(bundle, out))?;
        let mut y = high.y + MARGIN / 2.0;
        for words in &self.caption {
            y += words.size.height + 4.0;
            let at = Point { x: left + MARGIN, y: y - words.size.height / 2.0 };
            text(out, &words.lines, &CAPTION_TEXT, at, &format!(r#"class="caption" fill="{INK}""#))?;
            out.text("\n")?;
        }
        out.text("</svg>\n")
    }

    fn mark(&self, bundle: &Bundle) -> Mark {
        bundle.rows.iter().map(|row| self.picture.edges[row.edge]).max().unwrap_or(Mark::Plain)
    }

    fn write_line(&self, bundle: &Bundle, out: &mut Writer) -> WriteResult {
        let (mark, Line { path, arrow, .. }) = (self.mark(bundle), &bundle.line);
        let edges: Vec<String> = bundle.rows.iter().map(|row| row.edge.index().to_string()).collect();
        write!(out, r#"<g class="link{}" data-edges="{}">"#, class(mark), edges.join(" "))?;
        write!(out, r#"<path class="line" d="{path}" fill="none" {}/>"#, stroke(mark))?;
        writeln!(out, r#"<path class="arrow" d="{arrow}" fill="{}"/></g>"#, mark.colour())
    }

    fn write_node(&self, node: NodeId, out: &mut Writer) -> WriteResult {
        let (checked, mark) = (self.picture.checked, self.picture.nodes[node]);
        let Shape { words, centre, size } = &self.shapes[node.index()];
        let (x, y) = (centre.x - size.width / 2.0, centre.y - size.height / 2.0);
        write!(out, r#"<g class="node{}" data-node="{}">"#, class(mark), node.index())?;
        tooltip(out, &wording::state(checked, node), mark)?;
        for inset in [0.0, 3.5].into_iter().take(if self.picture.is_sink(node) { 2 } else { 1 }) {
            let inner = Size { width: size.width - 2.0 * inset, height: size.height - 2.0 * inset };
            let paint = format!(r#"fill="{}" {}"#, mark.fill(), stroke(mark));
            rectangle(out, Point { x: x + inset, y: y + inset }, inner, 9.0 - inset, &paint)?;
        }
        if checked.graph.is_source(node) {
            let (x, y) = (x - 13.0, centre.y - 7.0);
            write!(out, r##"<path class="start" d="M{x:.1} {y:.1}l11 7-11 7z" fill="#12805c"/>"##)?;
        }
        text(out, &words.lines, &NODE_TEXT, *centre, &format!(r#"text-anchor="middle" fill="{INK}""#))?;
        out.text("</g>\n")
    }

    fn write_rows(&self, bundle: &Bundle, out: &mut Writer) -> WriteResult {
        let (x, mut top) = (bundle.line.label.x, bundle.line.label.y - bundle.size.height / 2.0);
        for row in &bundle.rows {
            let (mark, y) = (self.picture.edges[row.edge], top + row.size().height / 2.0);
            top += row.size().height;
            let (edge, class) = (row.edge.index(), class(mark));
            let unlisted = if row.is_left_out { " unlisted" } else { "" };
            write!(
                out,
                r#"<g class="edge{class}{unlisted}" data-edge="{edge}" transform="translate({x:.1} {y:.1})">"#
            )?;
            tooltip(out, &row.tooltip, mark)?;
            if bundle.rows.len() > 1 {
                let (corner, size) = (Point { x: -2.5, y: -2.5 }, Size { width: 5.0, height: 5.0 });
                rectangle(out, corner, size, 2.5, &format!(r#"class="bullet" fill="{}""#, mark.colour()))?;
            }
            let at = Point { x: LABEL_OFFSET + row.badge_width() - BADGE_HEIGHT, y: 0.0 };
            let halo = r##"stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke""##;
            text(out, &row.words.lines, &EDGE_TEXT, at, &format!(r#"fill="{}" {halo}"#, mark.colour()))?;
            if let Some(numbers) = &row.numbers {
                let (radius, size) = (BADGE_HEIGHT / 2.0, Size { width: row.badge_width(), height: BADGE_HEIGHT });
                out.text(r#"<g class="badge">"#)?;
                let fill = format!(r#"fill="{}""#, mark.colour());
                rectangle(out, Point { x: -radius, y: -radius }, size, radius, &fill)?;
                let (at, paint) =
                    (Point { x: size.width / 2.0 - radius, y: 0.0 }, r##"text-anchor="middle" fill="#fff""##);
                text(out, std::slice::from_ref(numbers), &BADGE_TEXT, at, paint)?;
                out.text("</g>")?;
            }
            out.text("</g>\n")?;
        }
        Ok(())
    }
}

/// One link for each pair of nodes that edges join, and that link's rows.
fn bundle(picture: &Picture, manual: &Manual) -> (Vec<Link>, Vec<Vec<Row>>) {
    let checked = picture.checked;
    let mut by_ends: BTreeMap<(NodeId, NodeId), Vec<EdgeId>> = BTreeMap::new();
    for edge in ids(checked.graph.edge_count()) {
        let ends = checked.graph.edge(edge);
        by_ends.entry((ends.from, ends.to)).or_default().push(edge);
    }
    let link = |((from, to), edges): ((NodeId, NodeId), Vec<EdgeId>)| {
        let row = |&edge: &EdgeId| {
            let caption = manual.distinct_caption(edge);
            let style = if edges.len() > 1 { LIST_TEXT } else { EDGE_TEXT };
            let words = style.wrap(caption.as_deref().unwrap_or_default());
            let [tail, head] = [from, to].map(|end| escape::brief(&wording::state(checked, end), LONGEST_END));
            let tooltip = caption.unwrap_or_else(|| format!("{tail} → {head}"));
            let (numbers, is_left_out) = (picture.step_numbers(edge), !manual.grouping.opens_step(edge));
            Row { edge, numbers, words, tooltip, is_left_out }
        };
        let rows: Vec<Row> = edges.iter().map(row).collect();
        let reach = if from == to { LOOP_REACH } else { 0.0 } + if picture.has_test() { 0.0 } else { BADGE_ROOM };
        let width = rows.iter().map(|row| row.size().width).fold(0.0, f64::max) + reach;
        let label = Size { width, height: rows.iter().map(|row| row.size().height).sum() };
        (Link { from: from.index(), to: to.index(), label }, rows)
    };
    by_ends.into_iter().map(link).unzip()
}

fn class(mark: Mark) -> &'static str {
    match mark {
        Mark::Uncoverable => " uncoverable",
        Mark::Infeasible => " infeasible",
        Mark::Plain => "",
        Mark::Lit => " lit",
    }
}

fn stroke(mark: Mark) -> String {
    let dashes = if mark.is_dashed() { r#" stroke-dasharray="5 4""# } else { "" };
    format!(r#"stroke="{}" stroke-width="{}"{dashes}"#, mark.colour(), if mark == Mark::Lit { 2.2 } else { 1.2 })
}

/// The whole of a label, which the picture may cut short.
fn tooltip(out: &mut Writer, label: &str, mark: Mark) -> WriteResult {
    let note = if mark.is_dashed() { format!(" ({})", class(mark).trim()) } else { String::new() };
    write!(out, "<title>{}{note}</title>", escape::xml(label))
}

fn rectangle(out: &mut Writer, corner: Point, size: Size, radius: f64, paint: &str) -> WriteResult {
    let (Point { x, y }, Size { width, height }) = (corner, size);
    write!(out, r#"<rect x="{x:.1}" y="{y:.1}" width="{width}" height="{height}" rx="{radius}" {paint}/>"#)
}

/// Lines of text whose middle is at the height of `at`.
fn text(out: &mut Writer, lines: &[String], style: &Style, at: Point, attributes: &str) -> WriteResult {
    let first = at.y - (lines.len() as f64 - 1.0) * style.line_height / 2.0 + 0.35 * style.font_size;
    lines.iter().enumerate().try_for_each(|(index, line)| {
        let (y, line) = (first + index as f64 * style.line_height, escape::xml(line));
        write!(out, r#"<text x="{:.1}" y="{y:.1}" font-size="{}" {attributes}>{line}</text>"#, at.x, style.font_size)
    })
}
