//! A page with parallel branches whose boxes are actions. It is played as a process is, with one order of the branches.

use std::collections::HashMap;
use std::rc::Rc;

use super::arrows::Arrow;
use super::graph::Drawing;
use super::shapes::is_terminator;
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::chart::Kind as Drawn;
use crate::import::conditions;
use crate::import::net::{Diagram, Effect, Element, ElementId, Flow, Kind};

/// In a state diagram most arrows out of boxes name an event. A process has no place for groups or tags, so a page
/// with those is run as a chart too.
pub(super) fn is_activity(drawing: &Drawing, arrows: &[Arrow]) -> bool {
    let from_boxes = arrows.iter().filter(|arrow| drawing.kind(arrow.ends[0]) == Drawn::State);
    !drawing.forks.is_empty()
        && drawing.groups.is_empty()
        && drawing.page.cells.iter().all(|cell| cell.tags.is_empty())
        && 2 * from_boxes.clone().filter(|arrow| arrow.label.is_some()).count() <= from_boxes.count()
}

/// `start` is the shape that an arrow from nowhere points at.
pub(super) fn read(
    builder: &mut ModelBuilder,
    drawing: &Drawing,
    arrows: &[Arrow],
    start: Option<usize>,
) -> Result<()> {
    let (cells, lanes) = (drawing.page.cells, drawing.lanes());
    let has_start = drawing.linked.iter().any(|&shape| drawing.kind(shape) == Drawn::Initial);
    let is_entered = drawing.linked.iter().all(|&shape| drawing.degrees[shape].0 > 0);
    let start = start.or(is_entered.then(|| drawing.linked[0]));
    let mut diagram = Diagram::default();
    // Where arrows enter each shape, and where they leave it.
    let mut ports: HashMap<usize, [ElementId; 2]> = HashMap::new();
    for &shape in &drawing.linked {
        let (cell, (entering, leaving)) = (&cells[shape], drawing.degrees[shape]);
        let own = match drawing.kind(shape) {
            Drawn::Initial => Kind::Start,
            Drawn::Final => Kind::End(Effect::None),
            Drawn::Fork => Kind::Parallel,
            // Alternatives may end at a bar too, so it waits only for the arrows that a token can still come by.
            Drawn::Join => Kind::Inclusive,
            Drawn::Choice => Kind::Exclusive,
            _ if entering == 0 && is_terminator(cell) => Kind::Start,
            _ if leaving == 0 && is_terminator(cell) => Kind::End(Effect::None),
            _ => Kind::Task,
        };
        let is_first = start == Some(shape) || (entering == 0 && !has_start && own != Kind::Start);
        let before = match own {
            _ if is_first => Some(Kind::Start),
            Kind::Parallel if entering > 1 => Some(Kind::Inclusive),
            _ => None,
        };
        // Only a bar starts parallel branches, so several arrows out of an action are a choice.
        let after = match (&own, leaving) {
            (Kind::Task, 0) => Some(Kind::End(Effect::None)),
            (Kind::Task | Kind::Start, 2..) => Some(Kind::Exclusive),
            _ => None,
        };
        let lane = lanes.get(&*cell.id).map(|&lane| Rc::from(lane));
        builder.room("elements", diagram.elements.len() + 1, builder.limits.max_nodes)?;
        builder.spend(lane.as_deref().map_or(0, str::len))?;
        let mut add = |id, kind, name| {
            diagram.elements.push(Element { name, lane: lane.clone(), ..Element::new(id, kind, cell.at) })
        };
        let own = add(cell.id.clone(), own, drawing.label(shape));
        let before = before.map(|kind| add(format!("{}/in", cell.id), kind, None));
        let after = after.map(|kind| add(format!("{}/out", cell.id), kind, None));
        for (from, to) in before.map(|before| (before, own)).into_iter().chain(after.map(|after| (own, after))) {
            let id = format!("{} → {}", diagram.elements[from].id, diagram.elements[to].id);
            // A step that fires no drawn flow would be called by its id.
            let is_drawn = diagram.elements[from].kind == Kind::Start;
            diagram.flows.push(Flow { is_drawn, ..Flow::new(id, from, to, cell.at) });
        }
        ports.insert(shape, [before.filter(|_| !is_first).unwrap_or(own), after.unwrap_or(own)]);
    }
    for arrow in arrows {
        let line = &cells[arrow.lines[0]];
        builder.note_heads(arrow.heads, arrow.ends.map(|end| drawing.page.name(end)), line.at);
        for ([from, to], suffix) in arrow.steps().zip(["", "/back"]) {
            let flow = Flow::new(format!("{}{suffix}", line.id), ports[&from][1], ports[&to][0], line.at);
            diagram.flows.push(Flow { name: arrow.label.clone(), ..flow });
        }
    }
    conditions::flatten_activity(&diagram, &conditions::Answers::default(), builder)
}
