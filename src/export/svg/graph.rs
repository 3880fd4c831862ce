//! The graph in a layout of our own, for a model that has no positions.
//!
//! Parallel edges share one line, with a row of words for each, and so do the self loops of a node. An edge of the class
//! `unlisted` opens no step.

use std::collections::BTreeMap;

use super::layout::{LABEL_OFFSET, Link, Ranked, Size};
use super::lines::{self, LOOP_REACH, Line};
use super::paint::{self, BADGE_HEIGHT, HALO, INK, class, rectangle, stroke, text, tooltip};
use super::words::{Style, Words};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::export::escape;
use crate::export::picture::Picture;
use crate::export::wording::{self, Manual};
use crate::export::writer::{WriteResult, Writer};
use crate::graph::{EdgeId, Id, NodeId, ids};
use crate::model::geometry::{Point, Rect};
use crate::model::scene::{Arrow, Fill, Pen};
use crate::words::{counted, grouped};

/// Past these a picture is of no use to a person.
const MOST_NODES: usize = 500;
const MOST_EDGES: usize = 2000;
const MOST_POINTS: usize = 15_000;

/// The most characters of a node's name in the tooltip of an edge.
const LONGEST_END: usize = 120;

/// In a picture with no test, the room that each row leaves for a page's badge to grow into. web/picture.js keeps to it.
const BADGE_ROOM: f64 = 30.0;

const NODE_TEXT: Style = Style { font_size: 13.0, line_height: 17.0, widest: 190.0, most_lines: 4 };
const EDGE_TEXT: Style = Style { font_size: 12.0, line_height: 15.0, widest: 180.0, most_lines: 3 };
/// In a list, a row that is wrapped is easily taken for two, so its rows may be wider.
const LIST_TEXT: Style = Style { widest: 290.0, ..EDGE_TEXT };

/// One edge's part of a line's label: its badge, and its words.
struct Row {
    edge: EdgeId,
    badge: Option<String>,
    words: Words,
    /// The whole of its label, which `words` may cut short.
    tooltip: String,
    is_left_out: bool,
}

impl Row {
    fn badge_width(&self) -> f64 {
        self.badge.as_deref().map_or(BADGE_HEIGHT, paint::badge_width)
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
pub(super) struct Drawing<'a> {
    picture: &'a Picture<'a>,
    shapes: Vec<Shape>,
    bundles: Vec<Bundle>,
    /// The points that its lines pass.
    bends: Vec<Point>,
}

impl<'a> Drawing<'a> {
    pub(super) fn new(picture: &'a Picture<'a>, control: &Control) -> Result<Self> {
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
        Ok(Self {
            shapes: shapes.map(|((words, size), &centre)| Shape { words, centre, size }).collect(),
            bundles: bundles.collect(),
            bends: layout.routes.into_iter().flat_map(|route| route.points).collect(),
            picture,
        })
    }

    pub(super) fn extent(&self) -> Rect {
        let boxes = self.shapes.iter().flat_map(|Shape { centre, size, .. }| {
            [-0.5, 0.5].map(|side| Point { x: centre.x + side * size.width, y: centre.y + side * size.height })
        });
        let labels = self.bundles.iter().flat_map(|Bundle { line, size, .. }| {
            let x = line.label.x + LABEL_OFFSET + size.width;
            [-0.5, 0.5].map(|side| Point { x, y: line.label.y + side * size.height })
        });
        Rect::spanning(boxes.chain(labels).chain(self.bends.iter().copied()))
    }

    pub(super) fn write(&self, out: &mut Writer) -> WriteResult {
        // Lines first, so that none crosses words.
        let link = |Bundle { rows, line, .. }: &Bundle| {
            let all = Arrow { edges: rows.iter().map(|row| row.edge).collect(), ..Arrow::default() };
            let (mark, heads) = (self.picture.line_mark(&all), vec![(line.arrow.clone(), Fill::Ink)]);
            paint::Link { mark, edges: all.edges, path: line.path.clone(), pen: Pen::Thin, heads }
        };
        paint::links(out, self.bundles.iter().map(link).collect())?;
        ids(self.shapes.len()).try_for_each(|node| self.write_node(node, out))?;
        self.bundles.iter().try_for_each(|bundle| self.write_rows(bundle, out))
    }

    fn write_node(&self, node: NodeId, out: &mut Writer) -> WriteResult {
        let (checked, mark) = (self.picture.checked, self.picture.nodes[node]);
        let Shape { words, centre, size } = &self.shapes[node.index()];
        let (x, y) = (centre.x - size.width / 2.0, centre.y - size.height / 2.0);
        write!(out, r#"<g class="node{}" data-node="{}">"#, class(mark), node.index())?;
        tooltip(out, &wording::state(checked, node), mark)?;
        for inset in [0.0, 3.5].into_iter().take(if self.picture.is_sink(node) { 2 } else { 1 }) {
            let inner = Size { width: size.width - 2.0 * inset, height: size.height - 2.0 * inset };
            let paint = format!(r#"fill="{}" {}"#, mark.look().fill, stroke(mark.look(), Pen::Thin));
            rectangle(out, Point { x: x + inset, y: y + inset }, inner, 9.0 - inset, &paint)?;
        }
        if checked.graph.is_source(node) {
            paint::start(out, Point { x, ..*centre })?;
        }
        text(out, &words.lines, &NODE_TEXT, *centre, &format!(r#"text-anchor="middle" fill="{INK}""#))?;
        out.text("</g>\n")
    }

    fn write_rows(&self, bundle: &Bundle, out: &mut Writer) -> WriteResult {
        let (x, mut top) = (bundle.line.label.x, bundle.line.label.y - bundle.size.height / 2.0);
        for row in &bundle.rows {
            let (mark, y) = (self.picture.line_mark(&Arrow::of(row.edge)), top + row.size().height / 2.0);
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
                rectangle(out, corner, size, 2.5, &format!(r#"class="bullet" fill="{}""#, mark.look().colour))?;
            }
            let at = Point { x: LABEL_OFFSET + row.badge_width() - BADGE_HEIGHT, y: 0.0 };
            text(out, &row.words.lines, &EDGE_TEXT, at, &format!(r#"fill="{}" {HALO}"#, mark.look().colour))?;
            row.badge.iter().try_for_each(|words| paint::badge(out, words, mark))?;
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
            let (badge, is_left_out) = (picture.badge(&Arrow::of(edge)), !manual.grouping.opens_step(edge));
            Row { edge, badge, words, tooltip, is_left_out }
        };
        let rows: Vec<Row> = edges.iter().map(row).collect();
        let reach = if from == to { LOOP_REACH } else { 0.0 } + if picture.has_test() { 0.0 } else { BADGE_ROOM };
        let width = rows.iter().map(|row| row.size().width).fold(0.0, f64::max) + reach;
        let label = Size { width, height: rows.iter().map(|row| row.size().height).sum() };
        (Link { from: from.index(), to: to.index(), label }, rows)
    };
    by_ends.into_iter().map(link).unzip()
}
