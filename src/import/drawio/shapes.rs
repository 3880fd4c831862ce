//! What draw.io's shapes and line ends stand for.

use super::cells::Cell;
use crate::import::builder::Heads;

/// The widest that a dot or a small circle is. The palettes' are 20 to 50 pixels.
const DOT: f64 = 50.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// A state, a task or a container.
    Plain,
    /// Text without an outline.
    Text,
    Note,
    /// Cells that move together, without an outline.
    Group,
    /// UML's marks. People mix them up, so the arrows decide where they can.
    Start,
    End,
    /// A small circle without a name: a start, an end or a junction, as its arrows show.
    Dot,
    /// A named state with a double outline.
    Accepting,
    /// A small circle or an off-page mark with a letter. The flow goes on at its twin.
    Connector,
    Decision,
    /// A bar or a gateway from which parallel flows leave.
    Fork,
    History {
        is_deep: bool,
    },
}

impl Shape {
    pub fn of(cell: &Cell) -> Self {
        let (style, label, size) = (&cell.style, cell.label.as_deref(), cell.bounds.size);
        let is_small = size.x <= DOT && size.y <= DOT;
        let is_bar = label.is_none()
            && size.x.min(size.y) <= 20.0
            && size.x.max(size.y) >= 40.0_f64.max(3.0 * size.x.min(size.y));
        let is_parallel = style.get("gwType") == Some("parallel") || style.get("symbol") == Some("parallelGw");
        let has_no_outline = style.get("strokeColor") == Some("none")
            && style.get("fillColor").is_some_and(|fill| fill == "none" || fill.eq_ignore_ascii_case("#ffffff"));
        match (style.shape(), label) {
            ("startState", _) | ("ellipse", Some("$initial_state")) => Self::Start,
            ("endState" | "actFinal" | "flowFinal", _) | ("doubleEllipse", None) => Self::End,
            ("doubleEllipse", _) => Self::Accepting,
            ("ellipse", Some(name @ ("H" | "H*" | "$H"))) if is_small => Self::History { is_deep: name == "H*" },
            ("ellipse" | "event" | "start_2" | "on-page_reference", None) if is_small => Self::Dot,
            ("ellipse" | "start_2", Some(name)) if is_small && name.chars().count() <= 2 => Self::Connector,
            ("on-page_reference" | "off-page_reference" | "offPageConnector", Some(_)) => Self::Connector,
            _ if is_parallel => Self::Fork,
            ("rhombus" | "decision" | "gateway2" | "waypoint", _) => Self::Decision,
            ("note" | "note2" | "annotation_1" | "annotation_2" | "callout", _) => Self::Note,
            ("group", _) => Self::Group,
            ("text" | "edgeLabel", _) => Self::Text,
            ("line", None) => Self::Fork,
            _ if is_bar => Self::Fork,
            ("", _) if has_no_outline => Self::Text,
            _ => Self::Plain,
        }
    }
}

pub(super) fn is_lane(cell: &Cell) -> bool {
    matches!(cell.style.shape(), "swimlane" | "pool")
}

/// Whether it has the outline with which a flowchart starts and stops.
pub(super) fn is_terminator(cell: &Cell) -> bool {
    matches!(cell.style.shape(), "ellipse" | "terminator" | "start_1" | "start_2")
        || cell.style.get("arcSize") == Some("50")
}

/// A dot, a diamond or a dash at the start of a line is an ornament. At its end, any mark shows where it leads.
pub(super) fn heads(line: &Cell) -> Heads {
    let is_arrow =
        |head: &str| ["classic", "block", "open", "async", "doubleBlock"].iter().any(|kind| head.starts_with(kind));
    let start = line.style.get("startArrow").is_some_and(is_arrow);
    let end = line.style.get("endArrow").is_none_or(|head| if start { is_arrow(head) } else { head != "none" });
    if line.style.shape() == "link" { Heads::Neither } else { Heads::at(start, end) }
}
