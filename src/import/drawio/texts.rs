//! Text that only lies on or beside an arrow. A reader takes it for that arrow's label, and the file does not say so.

use super::arrows::Arrow;
use super::cells::Cell;
use super::page::Page;
use super::shapes::Shape;
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::model::geometry::{Point, Rect, Segment};

/// The most pixels between a text and an arrow that has no other label.
pub(super) const REACH: f64 = 35.0;

/// The most pixels between a text and an arrow that has one. An arrow without a label may also be this much further
/// away than the nearest, and still get the text.
const CLOSE: f64 = 15.0;

/// Arrows whose distances differ by fewer pixels than this are equally near.
const TIE: f64 = 2.0;

/// How much the distance to a text's centre counts beside that to its edge. It decides among arrows that touch the text.
const CENTRE_WEIGHT: f64 = 0.3;

/// A text of more letters than this is a remark.
const LONGEST_LABEL: usize = 160;

/// A box with an outline that is more pixels high than this is a step, also where an arrow crosses it.
const TALLEST_BOX: f64 = 40.0;

const BESIDE: Note = Note {
    code: WarningCode::AttachedLabel,
    message: "Texts that lie on or beside an arrow were read as its label: {}. If one belongs elsewhere, double-click its \
              arrow in draw.io and type it there.",
};

/// An arrow near a text, and how near.
struct Nearby {
    arrow: usize,
    gap: f64,
    score: f64,
}

/// The part of a text's box that its letters fill, at draw.io's usual size.
pub(super) fn ink(cell: &Cell) -> Rect {
    let letters = cell.label.iter().flat_map(|label| label.chars());
    let width = letters.map(|letter| if letter < '\u{2E80}' { 7.0 } else { 12.0 }).sum::<f64>().min(cell.bounds.size.x);
    let margin = match cell.style.get("align").unwrap_or(if cell.style.shape() == "text" { "left" } else { "" }) {
        "left" => 0.0,
        "right" => cell.bounds.size.x - width,
        _ => (cell.bounds.size.x - width) / 2.0,
    };
    Rect { corner: cell.bounds.corner + Point { x: margin, y: 0.0 }, size: Point { x: width, ..cell.bounds.size } }
}

/// Adds each of `texts` that belongs to one arrow to its label, and gives back the others.
pub(super) fn label_arrows(
    page: &Page,
    texts: Vec<usize>,
    arrows: &mut [Arrow],
    builder: &mut ModelBuilder,
) -> Result<Vec<usize>> {
    let route = |arrow: &Arrow| arrow.lines.iter().flat_map(|&line| &page.routes[line]).copied().collect();
    let routes: Vec<Vec<Segment>> = arrows.iter().map(route).collect();
    let work = routes.iter().map(|route| 1 + 4 * route.len()).sum();
    let mut found = Vec::new();
    for text in texts {
        builder.spend(work)?;
        found.push((text, nearby(page, text, &routes)));
    }
    // Clear cases go first, since an arrow that they label no longer competes for a text that lies between two.
    let lead = |near: &[Nearby]| near.get(1).map_or(f64::INFINITY, |second| second.score - near[0].score).min(CLOSE);
    let best = |near: &[Nearby]| near.first().map_or(0.0, |first| first.score);
    found.sort_by(|(_, one), (_, other)| lead(other).total_cmp(&lead(one)).then(best(one).total_cmp(&best(other))));

    let mut is_labelled: Vec<bool> = arrows.iter().map(|arrow| arrow.label.is_some()).collect();
    let (mut owned, mut others) = (Vec::new(), Vec::new());
    for (text, near) in found {
        let is_free = |own: &&Nearby| !is_labelled[own.arrow] && own.score <= near[0].score + CLOSE;
        let mut rivals: Vec<&Nearby> = near.iter().filter(is_free).collect();
        if rivals.is_empty() {
            rivals.extend(near.iter().filter(|own| own.gap <= CLOSE));
        }
        // The ways out of a decision need their labels most.
        let is_answer = |own: &&Nearby| page.shapes[arrows[own.arrow].ends[0]] == Some(Shape::Decision);
        if rivals.iter().any(is_answer) {
            rivals.retain(is_answer);
        }
        match rivals[..] {
            [first, second, ..] if second.score - first.score < TIE => others.push(text),
            [first, ..] => {
                is_labelled[first.arrow] = true;
                owned.push((text, first.arrow));
            }
            [] => others.push(text),
        }
    }
    owned.sort_unstable();
    for &(text, arrow) in &owned {
        let [from, to] = arrows[arrow].ends.map(|end| page.name(end));
        builder.note(BESIDE.at(page.cells[text].at), || format!("{} ({from} → {to})", page.name(text)));
    }
    // The texts of one arrow are read from the top down.
    owned.sort_by(|one, other| page.cells[one.0].bounds.corner.y.total_cmp(&page.cells[other.0].bounds.corner.y));
    owned.into_iter().for_each(|(text, arrow)| arrows[arrow].add_text(page.cells[text].label.as_deref()));
    others.sort_unstable();
    Ok(others)
}

/// The few arrows that are nearest to a text, and within its reach. A box with an outline must lie on the arrow.
fn nearby(page: &Page, text: usize, routes: &[Vec<Segment>]) -> Vec<Nearby> {
    /// More arrows than this do not pass one text closely.
    const MOST_RIVALS: usize = 8;
    let (cell, mut near) = (&page.cells[text], Vec::new());
    let (ink, is_text) = (ink(cell), page.shapes[text] == Some(Shape::Text));
    let is_short = cell.label.iter().all(|label| label.chars().count() <= LONGEST_LABEL);
    for (arrow, route) in
        routes.iter().enumerate().filter(|_| is_short && (is_text || cell.bounds.size.y <= TALLEST_BOX))
    {
        let (gap, to_centre) = (ink.gap(route), ink.centre().distance_to(route));
        if to_centre <= CLOSE || (gap <= REACH && is_text) {
            near.push(Nearby { arrow, gap, score: gap + CENTRE_WEIGHT * to_centre });
        }
    }
    near.sort_by(|one, other| one.score.total_cmp(&other.score));
    near.truncate(MOST_RIVALS);
    near.shrink_to_fit();
    near
}
