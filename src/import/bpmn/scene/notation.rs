//! How BPMN draws each kind of element.

use super::parts::{Part, Parts, Placed};
use crate::import::bpmn::document::{Tag, tag};
use crate::model::geometry::{Point, Rect};
use crate::model::scene::Outline::{Ellipse, Path, Rounded};
use crate::model::scene::{Figure, Fill, Label, Outline, Pen, Shape};

/// The width of the band that holds the name of a pool or a lane.
const BAND: f64 = 30.0;
/// The width that modellers wrap a name to, where it stands beside its element.
const NAME_WIDTH: f64 = 90.0;
/// Some tools give a label's place relative to its element. One that is further off than this is not believed.
const NAME_REACH: f64 = 150.0;
const MARKER: f64 = 14.0;

const ENVELOPE: Outline = Path("M 0,15 L 100,15 100,85 0,85 Z M 0,15 L 50,55 100,15");
const SENT_ENVELOPE: Outline = Path("M 4,15 L 96,15 50,46 Z M 0,30 L 50,66 100,30 100,85 0,85 Z");
const PENTAGON: Outline = Path("M 50,0 L 100,38 81,95 19,95 0,38 Z");
const REWIND: Outline = Path("M 42,15 L 42,85 -5,50 Z M 90,15 L 90,85 42,50 Z");
const LINED_PAGE: Outline = Path("M 12,0 L 88,0 88,100 12,100 Z M 26,25 L 74,25 M 26,50 L 74,50 M 26,75 L 74,75");
const PERSON: Outline = Path("M 30,25 C 30,-5 70,-5 70,25 C 70,55 30,55 30,25 Z M 8,100 C 8,42 92,42 92,100 Z");
const COG: Outline = Path(
    "M 40,0 L 60,0 64,19 70,22 88,16 98,34 84,46 84,54 98,66 88,84 70,78 64,81 60,100 40,100 36,81 30,78 12,84 2,66 \
     16,54 16,46 2,34 12,16 30,22 36,19 Z M 36,50 C 36,31 64,31 64,50 C 64,69 36,69 36,50 Z",
);
const HAND: Outline = Path("M 0,45 L 35,12 50,12 38,35 100,35 100,50 88,50 88,68 76,68 76,85 0,85 Z");
const TABLE: Outline = Path("M 0,12 L 100,12 100,88 0,88 Z M 0,36 L 100,36 M 0,62 L 100,62 M 30,36 L 30,88");

/// `is_open` says that what it holds is drawn inside it.
pub(super) fn shape(part: &Part, placed: &Placed, is_open: bool, parts: &Parts) -> Shape {
    let (bounds, fill) = (placed.bounds, placed.fill);
    let category = part.category.as_ref().and_then(|id| parts.by_id.get(id));
    let name = category.unwrap_or(part).name.as_deref().filter(|name| !name.trim().is_empty());
    let within = |area, align| name.map(|name| Label { align, ..Label::centred(name, area) });
    let beside =
        || name.map(|name| name_beside(name, placed.label, bounds, bounds.at(0.5, 1.0) + Point::new(0.0, 4.0)));
    let (figures, label) = match (tag(&part.tag), &*part.tag) {
        (Some(kind), _) if kind.is_activity() => {
            let align = if is_open { Point::new(0.5, 0.0) } else { Point::new(0.5, 0.5) };
            (activity(kind, part, placed, is_open), within(bounds.inset(4.0), align))
        }
        (Some(kind @ (Tag::Start | Tag::End | Tag::Catch | Tag::Throw | Tag::Boundary)), _) => {
            (event(kind, part, placed, parts), beside())
        }
        (Some(kind), _) => (gateway(kind, placed), beside()),
        (_, "participant" | "lane") => return lane(part, placed, name, is_open),
        (_, "textAnnotation") => {
            let bracket = Rect { size: Point { x: 10.0, ..bounds.size }, ..bounds };
            let area = Rect { corner: bounds.corner + Point::new(5.0, 0.0), ..bounds };
            let figure = Figure::new(Path("M 100,0 L 0,0 0,100 100,100"), bracket, Fill::Clear);
            (vec![figure], within(area, Point::new(0.0, 0.5)))
        }
        (_, "group") => {
            let figure = Figure { pen: Pen::Dashed, ..Figure::new(Rounded(10.0), bounds, Fill::Clear) };
            (vec![figure], within(bounds.inset(5.0), Point::new(0.5, 0.0)))
        }
        (_, "dataStoreReference" | "dataStore") => (vec![Figure::new(Outline::CYLINDER, bounds, fill)], beside()),
        (_, data) if data.starts_with("data") => (vec![Figure::new(Outline::NOTE, bounds, fill)], beside()),
        _ => return Shape::default(),
    };
    Shape { figures, label, ..Shape::default() }
}

/// The name of what is drawn within `owner`: where the author put it, or else with the middle of its top at `usual`.
pub(super) fn name_beside(name: &str, own: Option<Rect>, owner: Rect, usual: Point) -> Label {
    let own = own.filter(|area| area.size.y > 0.0 && owner.distance(area.centre()) <= NAME_REACH);
    let top = own.map_or(usual, |area| area.at(0.5, 0.0));
    // A label of one line may be as narrow as its text in another font.
    let width = own.map_or(NAME_WIDTH, |Rect { size, .. }| if size.y > 20.0 { size.x } else { size.x.max(NAME_WIDTH) });
    let area = Rect::around(top, Point::new(width, 0.0));
    Label { align: Point::new(0.5, 0.0), font_size: 11.0, ..Label::centred(name, area) }
}

/// A pool with nothing in it has its name in the middle.
fn lane(part: &Part, placed: &Placed, name: Option<&str>, is_open: bool) -> Shape {
    let (bounds, is_pool) = (placed.bounds, part.tag == "participant");
    let has_band = is_open || !is_pool;
    let is_horizontal = placed.is_horizontal.unwrap_or(bounds.size.x >= bounds.size.y);
    let size = if is_horizontal { Point { x: BAND, ..bounds.size } } else { Point { y: BAND, ..bounds.size } };
    let band = if has_band { Rect { size, ..bounds } } else { bounds };
    let mut figures = vec![Figure::new(Outline::SQUARE, bounds, Fill::Clear)];
    figures.extend(is_pool.then_some(Figure::new(Outline::SQUARE, band, placed.fill)));
    let label = name.map(|name| Label { is_turned: has_band && is_horizontal, ..Label::centred(name, band) });
    Shape { figures, label, ..Shape::default() }
}

fn activity(kind: Tag, part: &Part, placed: &Placed, is_open: bool) -> Vec<Figure> {
    let bounds = placed.bounds;
    let pen = match kind {
        Tag::Call => Pen::Heavy,
        _ if part.is_dashed => Pen::Dotted,
        _ => Pen::Thin,
    };
    let mut figures =
        vec![Figure { pen, ..Figure::new(Rounded(10.0), bounds, if is_open { Fill::Clear } else { placed.fill }) }];
    let icon = |outline, fill| {
        Figure::new(outline, Rect::around(bounds.corner + Point::new(13.0, 13.0), Point::new(15.0, 15.0)), fill)
    };
    figures.extend(match &*part.tag {
        "transaction" => Some(Figure::new(Rounded(7.0), bounds.inset(3.0), Fill::Clear)),
        "userTask" => Some(icon(PERSON, Fill::Clear)),
        "serviceTask" => Some(icon(COG, Fill::Clear)),
        "scriptTask" => Some(icon(LINED_PAGE, Fill::Clear)),
        "manualTask" => Some(icon(HAND, Fill::Clear)),
        "businessRuleTask" => Some(icon(TABLE, Fill::Clear)),
        "receiveTask" => Some(icon(ENVELOPE, Fill::Clear)),
        "sendTask" => Some(icon(SENT_ENVELOPE, Fill::Ink)),
        _ => None,
    });
    let has = |mark: &str| part.marks.iter().any(|own| own == mark);
    let markers = [
        (
            has("standardLoopCharacteristics"),
            Path("M 22,88 C -30,5 120,-25 92,62 C 86,80 72,92 55,92 M 0,90 L 24,90 24,62"),
        ),
        (has("multiInstanceLoopCharacteristics"), Path("M 20,0 L 20,100 M 50,0 L 50,100 M 80,0 L 80,100")),
        (has("sequential"), Path("M 0,20 L 100,20 M 0,50 L 100,50 M 0,80 L 100,80")),
        (part.is_for_compensation, REWIND),
        (kind != Tag::Task && !is_open, Path("M 0,0 L 100,0 100,100 0,100 Z M 50,20 L 50,80 M 20,50 L 80,50")),
        (kind == Tag::AdHoc, Path("M 0,60 C 35,0 65,100 100,40")),
    ];
    let shown = Vec::from_iter(markers.into_iter().filter_map(|(is_shown, outline)| is_shown.then_some(outline)));
    for (at, &outline) in shown.iter().enumerate() {
        let offset = Point::new((at as f64 - (shown.len() - 1) as f64 / 2.0) * (MARKER + 4.0), -MARKER / 2.0 - 2.0);
        let area = Rect::around(bounds.at(0.5, 1.0) + offset, Point::new(MARKER, MARKER));
        figures.push(Figure::new(outline, area, Fill::Clear));
    }
    figures
}

fn event(kind: Tag, part: &Part, placed: &Placed, parts: &Parts) -> Vec<Figure> {
    let bounds = placed.bounds;
    let pen = match kind {
        Tag::End => Pen::Heavy,
        _ if part.is_dashed => Pen::Dashed,
        _ => Pen::Thin,
    };
    let mut figures = vec![Figure { pen, ..Figure::new(Ellipse, bounds, placed.fill) }];
    if !matches!(kind, Tag::Start | Tag::End) {
        figures.push(Figure { pen, ..Figure::new(Ellipse, bounds.inset(3.0), Fill::Clear) });
    }
    let fill = if matches!(kind, Tag::Throw | Tag::End) { Fill::Ink } else { Fill::Clear };
    let icon = |outline, fill| Figure::new(outline, Rect::around(bounds.centre(), bounds.size * 0.5), fill);
    let trigger = match &part.marks[..] {
        [] => return figures,
        // A definition that events share is named by its id.
        [only] => parts.by_id.get(only).map_or(only, |shared| &shared.tag).trim_end_matches("EventDefinition"),
        _ => "",
    };
    match trigger {
        "timer" => {
            figures.push(Figure::new(Ellipse, Rect::around(bounds.centre(), bounds.size * 0.6), Fill::Clear));
            figures.push(icon(Path("M 58,8 L 50,50 82,50"), Fill::Clear));
        }
        "message" => figures.push(icon(if fill == Fill::Ink { SENT_ENVELOPE } else { ENVELOPE }, fill)),
        "error" => figures.push(icon(Path("M 0,95 L 30,10 62,55 100,5 68,90 35,48 Z"), fill)),
        "escalation" => figures.push(icon(Path("M 50,0 L 90,100 50,62 10,100 Z"), fill)),
        "signal" => figures.push(icon(Path("M 50,-5 L 98,80 2,80 Z"), fill)),
        "link" => figures.push(icon(Path("M 5,35 L 60,35 60,10 100,50 60,90 60,65 5,65 Z"), fill)),
        "compensate" => figures.push(icon(REWIND, fill)),
        "conditional" => figures.push(icon(LINED_PAGE, Fill::Clear)),
        "cancel" => figures.push(Figure { pen: Pen::Heavy, ..icon(Outline::CROSS, Fill::Clear) }),
        "terminate" => figures.push(icon(Ellipse, Fill::Ink)),
        _ => figures.push(icon(PENTAGON, fill)),
    }
    figures
}

fn gateway(kind: Tag, placed: &Placed) -> Vec<Figure> {
    let bounds = placed.bounds;
    let thin = |outline, share| Figure::new(outline, Rect::around(bounds.centre(), bounds.size * share), Fill::Clear);
    let heavy = |outline| Figure { pen: Pen::Heavy, ..thin(outline, 0.46) };
    let marks = match kind {
        Tag::Parallel => vec![heavy(Outline::PLUS)],
        Tag::Inclusive => vec![heavy(Ellipse)],
        Tag::Complex => vec![heavy(Outline::PLUS), heavy(Outline::CROSS)],
        Tag::EventBased => vec![thin(Ellipse, 0.6), thin(Ellipse, 0.5), thin(PENTAGON, 0.3)],
        _ => Vec::from_iter(placed.is_marker_visible.then(|| heavy(Outline::CROSS))),
    };
    [vec![Figure::new(Outline::DIAMOND, bounds, placed.fill)], marks].concat()
}
