//! How draw.io draws the shapes of flowcharts and UML, and their texts. Any other shape is drawn as a box.

use crate::import::drawio::cells::Cell;
use crate::import::drawio::shapes::{Shape, is_lane};
use crate::model::geometry::{Point, Rect};
use crate::model::scene::Outline::{Ellipse, Path, Rounded};
use crate::model::scene::{Figure, Fill, Head, Label, Outline, Pen};

pub(super) fn pen(cell: &Cell) -> Pen {
    if cell.style.get("dashed") == Some("1") { Pen::Dashed } else { Pen::Thin }
}

pub(super) fn heads(line: &Cell) -> [Head; 2] {
    [line.style.get("startArrow"), line.style.get("endArrow").or(Some("classic"))].map(|head| match head {
        None | Some("none") => Head::None,
        Some("oval" | "circle") => Head::Circle,
        Some("diamond" | "diamondThin") => Head::Diamond,
        Some("dash") => Head::Slash,
        Some("open" | "openThin") => Head::Open,
        Some(_) => Head::Solid,
    })
}

/// The border that lines stop at, whether or not it can be seen.
pub(super) fn border(cell: &Cell) -> Figure {
    let (style, mut bounds) = (&cell.style, cell.bounds);
    if cell.is_relative {
        bounds.corner = bounds.corner + cell.offset;
    }
    let shorter = bounds.size.x.min(bounds.size.y).max(0.0);
    let outline = match style.shape() {
        "ellipse" | "doubleEllipse" | "startState" | "endState" | "actFinal" | "flowFinal" | "event" | "start_1"
        | "start_2" | "on-page_reference" | "waypoint" | "cloud" | "or" | "orEllipse" | "sumEllipse" => Ellipse,
        "rhombus" | "decision" | "gateway2" => Outline::DIAMOND,
        "terminator" => Rounded(shorter / 2.0),
        "parallelogram" | "data" => Path("M 15,0 L 100,0 85,100 0,100 Z"),
        "hexagon" | "preparation" => Path("M 15,0 L 85,0 100,50 85,100 15,100 0,50 Z"),
        "trapezoid" => Path("M 15,0 L 85,0 100,100 0,100 Z"),
        "manualInput" | "manual_input" => Path("M 0,30 L 100,0 100,100 0,100 Z"),
        "step" => Path("M 0,0 L 85,0 100,50 85,100 0,100 15,50 Z"),
        "ribbonSimple" if style.number("notch2") == Some(0.0) => Path("M 0,0 L 100,0 100,100 0,100 15,50 Z"),
        "ribbonSimple" => Path("M 0,0 L 85,0 100,50 85,100 0,100 Z"),
        "triangle" if !cell.is_turned() => Path("M 0,0 L 100,50 0,100 Z"),
        "offPageConnector" | "off-page_reference" => Path("M 0,0 L 100,0 100,60 50,100 0,60 Z"),
        "document" | "document2" => Path("M 0,0 L 100,0 100,85 C 70,55 30,115 0,85 Z"),
        "dataStorage" | "stored_data" => Path("M 12,0 L 100,0 C 84,20 84,80 100,100 L 12,100 C -4,80 -4,20 12,0 Z"),
        "delay" => Path("M 0,0 L 70,0 C 110,5 110,95 70,100 L 0,100 Z"),
        "process" | "predefined_process" => Path("M 0,0 L 100,0 100,100 0,100 Z M 10,0 L 10,100 M 90,0 L 90,100"),
        "note" | "note2" => Outline::NOTE,
        "cylinder" | "cylinder3" | "database" | "datastore" => Outline::CYLINDER,
        "umlState" | "callBehAct" | "task" | "task2" => Rounded(10.0),
        _ if style.get("rounded") != Some("1") => Outline::SQUARE,
        _ => {
            let (size, is_absolute) =
                (style.number("arcSize").unwrap_or(15.0), style.get("absoluteArcSize") == Some("1"));
            let radius = if is_absolute || is_lane(cell) { size / 2.0 } else { shorter * size / 100.0 };
            Rounded(radius.max(0.0).min(shorter / 2.0))
        }
    };
    match style.shape() {
        "startState" | "endState" => bounds = bounds.inset((shorter / 5.0).min(4.0)),
        "waypoint" => bounds = Rect::around(bounds.centre(), Point::new(6.0, 6.0)),
        "line" if bounds.size.x >= bounds.size.y => {
            bounds = Rect::around(bounds.centre(), Point { y: 3.0, ..bounds.size })
        }
        "line" => bounds = Rect::around(bounds.centre(), Point { x: 3.0, ..bounds.size }),
        _ => {}
    }
    let fill = match (style.get("fillColor"), style.shape()) {
        (_, "startState" | "waypoint" | "line") => Fill::Ink,
        (_, "endState" | "actFinal") => Fill::Paper,
        (Some("#000000" | "strokeColor"), _) if cell.label.is_none() => Fill::Ink,
        (Some("none"), _) => Fill::Clear,
        (colour, _) => Fill::of(colour),
    };
    Figure { outline, bounds, pen: pen(cell), fill }
}

pub(super) fn figures(cell: &Cell, kind: Shape) -> Vec<Figure> {
    let (style, border) = (&cell.style, border(cell));
    let inner = |outline, share, fill| {
        Figure::new(outline, Rect::around(border.bounds.centre(), border.bounds.size * share), fill)
    };
    match (kind, style.shape()) {
        (Shape::Text | Shape::Group, _) => Vec::new(),
        _ if is_lane(cell) => {
            vec![Figure { fill: Fill::Clear, ..border }, Figure { bounds: title_band(cell), ..border }]
        }
        (_, "endState" | "actFinal") => vec![border, inner(Ellipse, 0.62, Fill::Ink)],
        (_, "doubleEllipse") => vec![border, Figure::new(Ellipse, border.bounds.inset(4.0), Fill::Clear)],
        (_, "flowFinal" | "sumEllipse") => vec![border, inner(Outline::CROSS, 0.9, Fill::Clear)],
        (Shape::Fork, _) if border.outline == Outline::DIAMOND => {
            vec![border, Figure { pen: Pen::Heavy, ..inner(Outline::PLUS, 0.46, Fill::Clear) }]
        }
        _ => vec![border],
    }
}

/// The part of a lane or a container that holds its name.
fn title_band(lane: &Cell) -> Rect {
    let (size, depth) = (lane.bounds.size, lane.style.number("startSize").unwrap_or(23.0).max(0.0));
    let is_turned = lane.style.get("horizontal") == Some("0");
    let size = if is_turned { Point { x: depth.min(size.x), ..size } } else { Point { y: depth.min(size.y), ..size } };
    Rect { size, ..lane.bounds }
}

/// The text of a shape that lies within `bounds`, or that of a line at a point.
pub(super) fn label(cell: &Cell, bounds: Rect, is_on_line: bool) -> Option<Label> {
    let (style, text) = (&cell.style, cell.text.as_deref()?);
    // Pasting a shape into a label leaves its XML there.
    let text = if text.contains("%3CmxGraphModel") { cell.label.as_deref()? } else { text };
    let share = |key, [low, high]: [&str; 2], usual| match style.get(key) {
        Some(value) if value == low => 0.0,
        Some(value) if value == high => 1.0,
        Some(_) => 0.5,
        None => usual,
    };
    let (across, down) = (["left", "right"], ["top", "bottom"]);
    let usual = if style.shape() == "text" { 0.0 } else { 0.5 };
    let align = Point::new(share("align", across, usual), share("verticalAlign", down, usual));
    // The text may stand in a box of the same size beside the shape.
    let beside = Point::new(share("labelPosition", across, 0.5), share("verticalLabelPosition", down, 0.5));
    let bounds = Rect { corner: bounds.at(2.0 * beside.x - 1.0, 2.0 * beside.y - 1.0), ..bounds };
    let [left, top, right, bottom] = ["spacingLeft", "spacingTop", "spacingRight", "spacingBottom"]
        .map(|key| style.number(key).unwrap_or(0.0) + style.number("spacing").unwrap_or(2.0));
    let outer = if is_lane(cell) { title_band(cell) } else { bounds };
    let top = top + if align.y == 0.0 { 4.0 } else { 0.0 };
    let size = Point::new((outer.size.x - left - right).max(0.0), (outer.size.y - top - bottom).max(0.0));
    let mut area = Rect { corner: outer.corner + Point::new(left, top), size };
    let is_turned = style.get("horizontal") == Some("0") && !is_on_line;
    if !is_turned && (style.get("whiteSpace") != Some("wrap") || beside != Point::new(0.5, 0.5)) {
        area = Rect { corner: area.at(align.x, align.y), size: Point::default() };
    }
    let font_size = style.number("fontSize").unwrap_or(if is_on_line { 11.0 } else { 12.0 }).clamp(6.0, 72.0);
    let is_bold = style.number("fontStyle").map_or(is_lane(cell), |flags| flags % 2.0 == 1.0);
    Some(Label { align, font_size, is_bold, is_turned, ..Label::centred(text, area) })
}
