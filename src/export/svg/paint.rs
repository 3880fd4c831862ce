//! The elements that every picture is made of.

use super::layout::Size;
use super::words::Style;
use crate::export::escape;
use crate::export::picture::{Look, Mark};
use crate::export::writer::{WriteResult, Writer};
use crate::graph::{EdgeId, Id};
use crate::model::geometry::Point;
use crate::model::scene::{Fill, Pen};

pub(super) const INK: &str = "#1a2030";
/// Keeps words legible where a line passes behind them.
pub(super) const HALO: &str = r##"stroke="#fff" stroke-width="4.5" stroke-linejoin="round" paint-order="stroke""##;
pub(super) const BADGE_HEIGHT: f64 = 17.0;
const BADGE_TEXT: Style = Style { font_size: 11.0, line_height: BADGE_HEIGHT, widest: f64::MAX, most_lines: 1 };

/// A line with its heads, as path data.
pub(super) struct Link {
    pub mark: Mark,
    pub edges: Vec<EdgeId>,
    pub path: String,
    pub pen: Pen,
    pub heads: Vec<(String, Fill)>,
}

/// Those that stand out most come last, so that nothing crosses a highlight.
pub(super) fn links(out: &mut Writer, mut links: Vec<Link>) -> WriteResult {
    links.sort_by_key(|link| link.mark);
    out.text("<g class=\"links\">\n")?;
    for Link { mark, edges, path, pen, heads } in links {
        let Look { colour, width, .. } = mark.look();
        write!(out, r#"<g class="link{}"{} stroke-linejoin="round">"#, class(mark), positions("edges", &edges))?;
        write!(out, r#"<path class="line" d="{path}" fill="none" {}/>"#, stroke(mark.look(), pen))?;
        for (head, fill) in heads {
            let (kind, fill) = filling(fill, mark);
            let paint = format!(r#"fill="{fill}" stroke="{colour}" stroke-width="{}""#, width / 2.0 + 0.5);
            write!(out, r#"<path class="arrow {kind}" d="{head}" {paint}/>"#)?;
        }
        out.text("</g>\n")?;
    }
    out.text("</g>\n")
}

/// ` data-edges="3 7"`, or nothing if there are none.
pub(super) fn positions(name: &str, edges: &[EdgeId]) -> String {
    let all = Vec::from_iter(edges.iter().map(|edge| edge.index().to_string())).join(" ");
    if all.is_empty() { all } else { format!(r#" data-{name}="{all}""#) }
}

/// The class of a mark, after a space.
pub(super) fn class(mark: Mark) -> String {
    if mark == Mark::Plain { String::new() } else { format!(" {}", mark.look().name) }
}

/// The class and the colour of a fill.
pub(super) fn filling(fill: Fill, mark: Mark) -> (&'static str, &'static str) {
    match fill {
        Fill::Clear => ("clear", "none"),
        Fill::Ink => ("solid", mark.look().colour),
        Fill::Paper | Fill::Colour(_) => ("hollow", mark.look().fill),
    }
}

/// A mark's own dashes go before those of the pen.
pub(super) fn stroke(Look { colour, width, dashes, .. }: Look, pen: Pen) -> String {
    let (width, own) = match pen {
        Pen::Thin => (width, None),
        Pen::Heavy => (3.5, None),
        Pen::Dashed => (width, Some("7 4")),
        Pen::Dotted => (width, Some("1.5 3.5")),
    };
    let dashes = dashes.or(own).map(|dashes| format!(r#" stroke-dasharray="{dashes}""#)).unwrap_or_default();
    format!(r#"stroke="{colour}" stroke-width="{width}"{dashes}"#)
}

pub(super) fn badge_width(words: &str) -> f64 {
    (BADGE_TEXT.width(words) + 10.0).max(BADGE_HEIGHT)
}

/// It lies around the origin, and grows to the right. One that numbers steps is round, and one of coverage has corners.
pub(super) fn badge(out: &mut Writer, words: &str, mark: Mark) -> WriteResult {
    let (radius, size) = (BADGE_HEIGHT / 2.0, Size { width: badge_width(words), height: BADGE_HEIGHT });
    let Look { colour, fill, .. } = mark.look();
    let [ground, ink] = if mark == Mark::Missing { [fill, colour] } else { [colour, "#fff"] };
    let (class, rounding) = if mark == Mark::Lit { ("badge", radius) } else { ("tally", 3.0) };
    write!(out, r#"<g class="{class}">"#)?;
    rectangle(out, Point::new(-radius, -radius), size, rounding, &format!(r#"fill="{ground}" stroke="{colour}""#))?;
    let (at, paint) = (Point::new(size.width / 2.0 - radius, 0.0), format!(r#"text-anchor="middle" fill="{ink}""#));
    text(out, &[words.to_owned()], &BADGE_TEXT, at, &paint)?;
    out.text("</g>")
}

/// Points at the left `side` of a node where tests start.
pub(super) fn start(out: &mut Writer, side: Point) -> WriteResult {
    write!(out, r##"<path class="start" d="M{:.1} {:.1}l11 7-11 7z" fill="#12805c"/>"##, side.x - 13.0, side.y - 7.0)
}

/// The whole of a label, which the picture may cut short.
pub(super) fn tooltip(out: &mut Writer, label: &str, mark: Mark) -> WriteResult {
    let note = if matches!(mark, Mark::Plain | Mark::Lit) { String::new() } else { format!(" ({})", mark.look().name) };
    write!(out, "<title>{}{note}</title>", escape::xml(label))
}

pub(super) fn rectangle(out: &mut Writer, corner: Point, size: Size, radius: f64, paint: &str) -> WriteResult {
    let (Point { x, y }, Size { width, height }) = (corner, size);
    write!(out, r#"<rect x="{x:.1}" y="{y:.1}" width="{width}" height="{height}" rx="{radius}" {paint}/>"#)
}

/// Lines of text whose middle is at the height of `at`.
pub(super) fn text(out: &mut Writer, lines: &[String], style: &Style, at: Point, attributes: &str) -> WriteResult {
    let first = at.y - (lines.len() as f64 - 1.0) * style.line_height / 2.0 + 0.35 * style.font_size;
    lines.iter().enumerate().try_for_each(|(index, line)| {
        let (y, line) = (first + index as f64 * style.line_height, escape::xml(line));
        write!(out, r#"<text x="{:.1}" y="{y:.1}" font-size="{}" {attributes}>{line}</text>"#, at.x, style.font_size)
    })
}
