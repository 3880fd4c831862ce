//! A drawing as its author laid it out. Each arrow has the mark of the edges that fire it.

use super::layout::Size;
use super::paint::{self, BADGE_HEIGHT, HALO, INK, Link, class, positions};
use super::words::{Style, Words};
use crate::control::Control;
use crate::error::Result;
use crate::export::picture::{Look, Mark, Picture};
use crate::export::writer::{WriteResult, Writer};
use crate::graph::Id;
use crate::model::geometry::{Point, Rect, along};
use crate::model::scene::{Figure, Fill, Head, Label, Line, Outline, Pen, Scene, Shape};
use crate::words::counted;

/// The most pixels of one line of a label.
const WIDEST_LINE: f64 = 900.0;
/// Our widths of text are about this much over those of the editors' fonts, in which the author made each label fit.
const TEXT_EXCESS: f64 = 1.1;
/// The places on a line that its badge may take, as shares of its length, the best first.
const BADGE_PLACES: [f64; 9] = [0.5, 0.35, 0.65, 0.25, 0.75, 0.15, 0.85, 0.08, 0.92];
/// Each such place is compared with every label and segment. With more of those than this, a badge takes the first.
const MOST_OBSTACLES: usize = 2000;

/// A label that is set in type.
struct Text {
    words: Words,
    style: Style,
    /// The room that it fills.
    area: Rect,
}

pub(super) struct Drawing<'a> {
    picture: &'a Picture<'a>,
    scene: &'a Scene,
    /// That of each shape.
    texts: Vec<Option<Text>>,
}

impl Text {
    fn of(label: &Label) -> Self {
        let Label { ref text, area, align, font_size, is_turned, .. } = *label;
        let mut style = Style { font_size, line_height: 1.2 * font_size, widest: WIDEST_LINE, most_lines: 40 };
        let room = if is_turned { area.size.y } else { area.size.x };
        if room > 0.0 {
            // Editors let a long word stick out rather than break it. Scripts without spaces break anywhere.
            let words = text.split(|letter: char| letter.is_whitespace() || letter >= '\u{2e80}');
            let longest = words.map(|word| style.width(word)).fold(2.0 * font_size, f64::max);
            style.widest = (room * TEXT_EXCESS).max(longest).min(WIDEST_LINE);
        }
        let words = style.wrap(text);
        let size = Point::new(words.size.width / TEXT_EXCESS, words.size.height);
        let area = match is_turned {
            true => Rect::around(area.centre(), Point::new(size.y, size.x)),
            false => Rect { corner: area.at(align.x, align.y) - Point::new(size.x * align.x, size.y * align.y), size },
        };
        Self { words, style, area }
    }
}

impl<'a> Drawing<'a> {
    pub(super) fn new(picture: &'a Picture<'a>, scene: &'a Scene, control: &Control) -> Result<Self> {
        let text = |shape: &Shape| control.check().map(|()| shape.label.as_ref().map(Text::of));
        Ok(Self { picture, scene, texts: scene.shapes.iter().map(text).collect::<Result<_>>()? })
    }

    pub(super) fn extent(&self) -> Rect {
        let figures = self.scene.shapes.iter().flat_map(|shape| &shape.figures).map(|figure| figure.bounds);
        let corners = figures.chain(self.texts.iter().flatten().map(|text| text.area)).flat_map(Rect::corners);
        Rect::spanning(corners.chain(self.scene.lines.iter().flat_map(|line| line.points.iter().copied())))
    }

    /// What the graph has and the drawing does not show.
    pub(super) fn remarks(&self) -> Vec<String> {
        let tries = self.picture.checked.model.edges.iter().filter(|edge| edge.details.refused).count();
        let unseen =
            [(self.scene.hidden, "arrow", "inside collapsed shapes"), (tries, "invalid event", "that tests try")];
        let remark = |(count, noun, place)| format!("Not drawn: {} {place}.", counted(count as u64, noun));
        unseen.into_iter().filter(|&(count, ..)| count > 0).map(remark).collect()
    }

    pub(super) fn write(&self, out: &mut Writer) -> WriteResult {
        out.text("<g class=\"scene\" font-family=\"Helvetica, Arial, sans-serif\" stroke-linejoin=\"round\">\n")?;
        // A larger shape lies below a smaller one, the lines lie on all shapes, and texts by themselves on the lines.
        let mut shapes = Vec::from_iter(self.scene.shapes.iter().zip(&self.texts));
        let area = |shape: &Shape| shape.figures.first().map_or(f64::MIN, |border| border.bounds.area());
        shapes.sort_by(|(one, _), (other, _)| area(other).total_cmp(&area(one)));
        let (outlined, bare) = shapes.split_at(shapes.partition_point(|(shape, _)| !shape.figures.is_empty()));
        outlined.iter().try_for_each(|(shape, text)| self.write_shape(shape, text.as_ref(), out))?;
        paint::links(out, self.scene.lines.iter().map(|line| self.link(line)).collect())?;
        bare.iter().try_for_each(|(shape, text)| self.write_shape(shape, text.as_ref(), out))?;
        self.write_badges(out)?;
        out.text("</g>\n")
    }

    fn write_shape(&self, shape: &Shape, text: Option<&Text>, out: &mut Writer) -> WriteResult {
        let (picture, edges) = (self.picture, shape.edges.as_deref());
        let marks = [edges.map(|edges| picture.shape_mark(edges)), shape.node.map(|node| picture.nodes[node])];
        let mark = marks.into_iter().flatten().max().unwrap_or(Mark::Plain);
        let kind = if marks == [None; 2] { "decor" } else { "node" };
        write!(out, r#"<g class="{kind}{}"{}"#, class(mark), positions("edges", edges.unwrap_or_default()))?;
        shape.node.iter().try_for_each(|node| write!(out, r#" data-node="{}""#, node.index()))?;
        out.text(">")?;
        if let Some(label) = shape.label.as_ref().filter(|_| kind == "node") {
            paint::tooltip(out, label.text.trim(), mark)?;
        }
        for (at, figure) in shape.figures.iter().enumerate() {
            // Only the border has the mark's width and dashes.
            let look = if at == 0 { mark.look() } else { Look { colour: mark.look().colour, ..Mark::Plain.look() } };
            let line = paint::stroke(look, figure.pen);
            let (filling, fill) = paint::filling(figure.fill, mark);
            let border = if at == 0 && figure.pen != Pen::Heavy { " border" } else { "" };
            write_figure(figure, &format!(r#"class="figure {filling}{border}" fill="{fill}" {line}"#), out)?;
            // In a picture of coverage, colours mean coverage alone.
            if let (Fill::Colour(colour), false) = (figure.fill, picture.shows_coverage) {
                let paint = format!(r##"class="tint" fill="#{colour:06x}" fill-opacity="{}""##, strength(colour));
                write_figure(&Figure { bounds: figure.bounds.inset(1.0), ..*figure }, &paint, out)?;
            }
        }
        // A drawn start needs no other sign.
        let is_start =
            |node| picture.checked.graph.is_source(node) && picture.checked.node(node).details.pseudo.is_none();
        if let Some(border) = shape.figures.first().filter(|_| shape.node.is_some_and(is_start)) {
            paint::start(out, border.bounds.at(0.0, 0.5))?;
        }
        if let Some((label, Text { words, style, area })) = shape.label.as_ref().zip(text) {
            let is_inside = shape.figures.first().is_some_and(|border| border.bounds.distance(area.centre()) < 0.0);
            let halo = if is_inside { String::new() } else { format!(r#" class="loose" {HALO}"#) };
            let weight = if label.is_bold { r#" font-weight="bold""# } else { "" };
            let (share, Point { x, y }) = (if label.is_turned { 0.5 } else { label.align.x }, area.centre());
            let turn =
                if label.is_turned { format!(r#" transform="rotate(-90 {x:.1} {y:.1})""#) } else { String::new() };
            let anchor = ["start", "middle", "end"][(2.0 * share) as usize];
            let paint = format!(r#"text-anchor="{anchor}" fill="{INK}"{weight}{halo}{turn}"#);
            paint::text(out, &words.lines, style, area.at(share, 0.5), &paint)?;
        }
        out.text("</g>\n")
    }

    fn link(&self, line: &Line) -> Link {
        let mark = line.arrow.as_ref().map_or(Mark::Plain, |arrow| self.picture.line_mark(arrow));
        let edges = line.arrow.as_ref().map(|arrow| arrow.edges.clone()).unwrap_or_default();
        let (mut points, mut heads) = (line.points.clone(), Vec::new());
        for own in line.heads {
            if let [tip, next, ..] = &mut points[..] {
                let back = (*next - *tip).unit();
                heads.extend(head(own, *tip, back));
                // A wide line would blunt the tip.
                let is_pointed = matches!(own, Head::Solid | Head::Hollow);
                *tip = *tip + back * if is_pointed { tip.distance(*next).min(6.0) } else { 0.0 };
            }
            points.reverse();
        }
        // In a picture of coverage, dashes on an arrow mean coverage alone.
        let pen = if self.picture.shows_coverage && line.arrow.is_some() { Pen::Thin } else { line.pen };
        Link { mark, edges, path: polyline(points), pen, heads }
    }

    /// Each arrow gets a place for its badge, clear of labels, other lines and other badges: on it, or else beside it.
    fn write_badges(&self, out: &mut Writer) -> WriteResult {
        let lines = &self.scene.lines;
        let mut taken = Vec::from_iter(self.texts.iter().flatten().map(|text| text.area));
        let is_crowded = taken.len() + lines.iter().map(|line| line.points.len()).sum::<usize>() > MOST_OBSTACLES;
        for (position, line) in lines.iter().enumerate() {
            out.control().check()?;
            let Some(arrow) = line.arrow.as_ref().filter(|arrow| !arrow.edges.is_empty()) else { continue };
            let (mark, badge) = (self.picture.line_mark(arrow), self.picture.badge(arrow));
            let size = Point::new(badge.as_deref().map_or(BADGE_HEIGHT, paint::badge_width), BADGE_HEIGHT);
            let tip = line.points.last().copied().unwrap_or_default();
            let clashes = |spot: &Rect| {
                let others = lines.iter().enumerate().filter(|&(other, _)| other != position);
                let segments = others.flat_map(|(_, other)| other.points.windows(2));
                let crossed = segments.filter(|pair| spot.distance(spot.centre().nearest_on([pair[0], pair[1]])) < 0.0);
                let covered = taken.iter().filter(|other| other.overlaps(*spot));
                4 * covered.count() + 2 * usize::from(spot.distance(tip) < 7.0) + crossed.count().min(3)
            };
            // The two ways along one arrow each keep to the half at their own head.
            let mut neighbours = lines[position.saturating_sub(1)..].iter().take(3);
            let is_two_way = neighbours.any(|other| other.points.iter().rev().eq(&line.points));
            let places = BADGE_PLACES.into_iter().filter(|&share| !is_two_way || share > 0.5);
            let spots = [(0.0, 0), (1.0, 3), (-1.0, 3)].into_iter().flat_map(|(side, penalty)| {
                places.clone().map(move |share| {
                    let (point, heading) = along(&line.points, share);
                    let aside = Point::new(heading.y * size.x.midpoint(size.y), -heading.x * size.y) * side;
                    (Rect::around(point + aside, size), penalty)
                })
            });
            let best = spots.min_by_key(|(spot, penalty)| penalty + if is_crowded { 0 } else { clashes(spot) });
            let spot = best.unwrap_or_default().0;
            taken.push(spot);
            let Point { x, y } = spot.corner + Point::new(BADGE_HEIGHT, BADGE_HEIGHT) * 0.5;
            let opened = positions("edge", &arrow.opened);
            write!(out, r#"<g class="edge{}"{opened} transform="translate({x:.1} {y:.1})">"#, class(mark))?;
            badge.iter().try_for_each(|words| paint::badge(out, words, mark))?;
            out.text("</g>\n")?;
        }
        Ok(())
    }
}

fn write_figure(figure: &Figure, paint: &str, out: &mut Writer) -> WriteResult {
    let (Rect { corner, size }, centre) = (figure.bounds, figure.bounds.centre());
    match figure.outline {
        Outline::Rounded(radius) => {
            paint::rectangle(out, corner, Size { width: size.x.max(0.0), height: size.y.max(0.0) }, radius, paint)
        }
        Outline::Ellipse => {
            let radii = format!(r#"rx="{:.1}" ry="{:.1}""#, size.x.abs() / 2.0, size.y.abs() / 2.0);
            write!(out, r#"<ellipse cx="{:.1}" cy="{:.1}" {radii} {paint}/>"#, centre.x, centre.y)
        }
        Outline::Path(path) => {
            let word =
                |word: &str| figure.point(word).map_or(word.to_owned(), |Point { x, y }| format!("{x:.1},{y:.1}"));
            write!(out, r#"<path d="{}" {paint}/>"#, Vec::from_iter(path.split(' ').map(word)).join(" "))
        }
    }
}

/// How much of an author's colour is laid on the paper. A dark one is thinned, since all text is dark.
fn strength(colour: u32) -> f64 {
    let [_, red, green, blue] = colour.to_be_bytes().map(f64::from);
    if 0.3 * red + 0.6 * green + 0.1 * blue > 190.0 { 0.9 } else { 0.3 }
}

fn polyline(points: impl IntoIterator<Item = Point>) -> String {
    let pairs = Vec::from_iter(points.into_iter().map(|Point { x, y }| format!("{x:.1},{y:.1}")));
    format!("M{}", pairs.join(" "))
}

/// The path data and the fill of a head at `tip`. `back` is a unit vector along its line.
fn head(head: Head, tip: Point, back: Point) -> Option<(String, Fill)> {
    let at = |&(along, across): &(f64, f64)| tip + back * along + Point::new(back.y, -back.x) * across;
    let path = |corners: &[(f64, f64)], end: &str| polyline(corners.iter().map(at)) + end;
    let triangle = [(9.0, 3.8), (1.0, 0.0), (9.0, -3.8)];
    Some(match head {
        Head::None => return None,
        Head::Solid => (path(&triangle, "z"), Fill::Ink),
        Head::Hollow => (path(&triangle, "z"), Fill::Paper),
        Head::Open => (path(&triangle, ""), Fill::Clear),
        Head::Diamond => (path(&[(0.0, 0.0), (7.0, 4.5), (14.0, 0.0), (7.0, -4.5)], "z"), Fill::Paper),
        Head::Slash => (path(&[(5.0, 5.0), (11.0, -5.0)], ""), Fill::Clear),
        Head::Circle => (polyline([tip - Point::new(4.0, 0.0)]) + "a4 4 0 1 0 8 0a4 4 0 1 0-8 0", Fill::Paper),
    })
}
