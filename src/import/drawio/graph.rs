//! Makes a graph of a page. A shape is a node if an arrow touches it, and a group if it also holds other such shapes.

use std::collections::{HashMap, HashSet};

use super::arrows::{Arrow, Page};
use super::cells::{Cell, ancestors};
use super::shapes::{Shape, heads, is_lane};
use crate::api::{EdgeData, Pseudo, WarningCode};
use crate::error::{Error, Result};
use crate::import::builder::{Heads, ModelBuilder, Note};
use crate::import::chart::{Kind, Placement, flatten_groups};
use crate::import::ends;

/// How many times the middle shape's area a shape must have to be searched for shapes that merely lie on it. A frame
/// around two states has more, and the search takes time for each pair.
const FRAME_AREA: f64 = 2.0;

const UNLINKED: Note = Note {
    code: WarningCode::IgnoredShape,
    message: "Shapes and texts that no arrow touches were left out: {}. If one is an arrow's label, type it on the arrow.",
};
const FORK_AS_CHOICE: Note = Note {
    code: WarningCode::ForkAsChoice,
    message: "A fork was read as a choice, so each test takes one of its branches: the fork before {}. To test them in \
              parallel, draw the flow in BPMN or PlantUML.",
};

pub(super) fn build(builder: &mut ModelBuilder, cells: &[Cell]) -> Result<()> {
    let page = Page::new(cells);
    let arrows = page.arrows(builder)?;
    if arrows.is_empty() {
        let detail = "No arrow on this page joins two shapes. Draw some, and drag their ends onto the shapes.";
        return Err(builder.place(Error::invalid(detail), 0));
    }
    let mut drawing = Drawing::new(page, &arrows);
    drawing.find_groups(builder)?;
    drawing.find_labels(builder)?;
    drawing.add_nodes(builder)?;
    drawing.add_edges(builder, arrows)?;
    drawing.finish(builder)
}

struct Drawing<'c> {
    page: Page<'c>,
    /// The shapes that arrows touch, in the file's order.
    linked: Vec<usize>,
    /// For each cell: how many arrows enter it, and how many leave.
    degrees: Vec<(usize, usize)>,
    /// For each linked shape that has one: the nearest linked shape around it.
    groups: HashMap<usize, usize>,
    /// For each linked shape without a label: the texts in it or on it.
    texts: HashMap<usize, Vec<&'c str>>,
}

impl<'c> Drawing<'c> {
    fn new(page: Page<'c>, arrows: &[Arrow]) -> Self {
        let mut degrees = vec![(0, 0); page.cells.len()];
        for &Arrow { line, ends: [from, to], .. } in arrows {
            let heads = heads(&page.cells[line]);
            let forth = (heads != Heads::Backward).then_some((from, to));
            let back = matches!(heads, Heads::Backward | Heads::Both).then_some((to, from));
            for (tail, head) in forth.into_iter().chain(back) {
                degrees[tail].1 += 1;
                degrees[head].0 += 1;
            }
        }
        let linked = (0..degrees.len()).filter(|&cell| degrees[cell] != (0, 0)).collect();
        Self { page, linked, degrees, groups: HashMap::new(), texts: HashMap::new() }
    }

    fn is_linked(&self, cell: usize) -> bool {
        self.degrees[cell] != (0, 0)
    }

    fn linked_ancestor(&self, cell: usize) -> Option<usize> {
        ancestors(self.page.cells, cell).find(|&outer| self.is_linked(outer))
    }

    /// A shape is in a container that the file puts it in, or else in the smallest linked shape that it lies on.
    fn find_groups(&mut self, builder: &mut ModelBuilder) -> Result<()> {
        let bounds = |shape: usize| self.page.cells[shape].bounds;
        let mut by_area = self.linked.clone();
        by_area.sort_by(|&a, &b| bounds(a).area().total_cmp(&bounds(b).area()));
        let least = FRAME_AREA * bounds(by_area[(by_area.len() - 1) / 2]).area();
        // A frame in a container could come to hold that container, so only the outermost are frames.
        by_area.retain(|&shape| {
            bounds(shape).area() >= least.max(f64::MIN_POSITIVE)
                && self.page.shapes[shape] == Some(Shape::Plain)
                && self.linked_ancestor(shape).is_none()
        });
        let mut groups = HashMap::new();
        for &shape in &self.linked {
            builder.spend(by_area.len())?;
            let frame = || by_area.iter().copied().find(|&frame| bounds(frame).holds(bounds(shape)));
            groups.extend(self.linked_ancestor(shape).or_else(frame).map(|group| (shape, group)));
        }
        self.groups = groups;
        Ok(())
    }

    /// Gives each text that no arrow touches to the nameless shape that it is in or on, and warns of the others.
    fn find_labels(&mut self, builder: &mut ModelBuilder) -> Result<()> {
        let cells = self.page.cells;
        let groups: HashSet<usize> = self.groups.values().copied().collect();
        let is_nameless = |shape: &usize| cells[*shape].label.is_none() && !groups.contains(shape);
        let nameless: Vec<usize> = self.linked.iter().copied().filter(is_nameless).collect();
        let containers: HashSet<usize> = self.linked.iter().flat_map(|&shape| ancestors(cells, shape)).collect();
        for (position, cell) in cells.iter().enumerate() {
            let (Some(shape), Some(text)) = (self.page.shapes[position], cell.label.as_deref()) else { continue };
            if self.is_linked(position) || containers.contains(&position) || shape == Shape::Note {
                continue;
            }
            builder.spend(nameless.len())?;
            let outer = self.linked_ancestor(position).filter(|outer| !groups.contains(outer));
            let below =
                || nameless.iter().copied().find(|&below| cells[below].bounds.distance(cell.bounds.centre()) <= 0.0);
            match outer.or_else(below) {
                Some(owner) if is_nameless(&owner) => self.texts.entry(owner).or_default().push(text),
                _ => builder.note(UNLINKED.at(cell.at), || self.page.name(position)),
            }
        }
        Ok(())
    }

    fn kind(&self, shape: usize) -> Kind {
        match (self.page.shapes[shape], self.degrees[shape]) {
            (Some(Shape::Dot), _) if self.texts.contains_key(&shape) => Kind::State,
            (Some(Shape::Start | Shape::Dot), (0, _)) => Kind::Initial,
            (Some(Shape::End | Shape::Dot), (_, 0)) => Kind::Final,
            (Some(Shape::Dot | Shape::Decision | Shape::Fork), _) => Kind::Choice,
            (Some(Shape::History { is_deep: true }), _) if self.groups.contains_key(&shape) => Kind::DeepHistory,
            (Some(Shape::History { .. }), _) if self.groups.contains_key(&shape) => Kind::ShallowHistory,
            _ => Kind::State,
        }
    }

    fn add_nodes(&self, builder: &mut ModelBuilder) -> Result<()> {
        for &shape in &self.linked {
            let (cell, is_outermost) = (&self.page.cells[shape], !self.groups.contains_key(&shape));
            let (pseudo, stand_in) = match (self.kind(shape), self.page.shapes[shape]) {
                (Kind::Initial, _) => (Some(Pseudo::Initial), "Start"),
                (Kind::Final, _) => (Some(Pseudo::Final), "End"),
                (Kind::Choice, _) => (Some(Pseudo::Decision), "Decision"),
                (_, Some(Shape::Start)) => (None, "Start"),
                (_, Some(Shape::End)) => (None, "End"),
                _ => (None, "Shape without a name"),
            };
            let own = cell.label.clone().filter(|label| label != "$initial_state");
            let label = own.or_else(|| Some(self.texts.get(&shape)?.join(" "))).unwrap_or_else(|| stand_in.to_owned());
            builder.spend(label.len())?;
            let node = builder.node(&cell.id)?;
            node.label = Some(label);
            if pseudo.is_some() || !cell.tags.is_empty() {
                (node.details.pseudo, node.details.tags) = (pseudo, cell.tags.clone());
            }
            let drawn = self.page.shapes[shape];
            if is_outermost && (pseudo == Some(Pseudo::Initial) || drawn == Some(Shape::Start)) {
                builder.model.sources.push(cell.id.clone());
            }
            if is_outermost && (pseudo == Some(Pseudo::Final) || matches!(drawn, Some(Shape::End | Shape::Accepting))) {
                builder.model.sinks.push(cell.id.clone());
            }
        }
        Ok(())
    }

    /// The name of the lane that a shape is in.
    fn lane(&self, shape: usize) -> Option<&'c str> {
        let cells = self.page.cells;
        let lane = ancestors(cells, shape).find(|&outer| is_lane(&cells[outer]) && !self.is_linked(outer))?;
        cells[lane].label.as_deref()
    }

    fn add_edges(&self, builder: &mut ModelBuilder, arrows: Vec<Arrow>) -> Result<()> {
        let cells = self.page.cells;
        // One lane around everything is a title.
        let lanes: HashMap<&str, &str> =
            self.linked.iter().filter_map(|&shape| Some((&*cells[shape].id, self.lane(shape)?))).collect();
        let has_lanes = lanes.values().collect::<HashSet<_>>().len() > 1;
        for Arrow { line, ends: [from, to], label } in arrows {
            let (line, first) = (&cells[line], builder.model.edges.len());
            if self.page.shapes[from] == Some(Shape::Fork) && self.degrees[from].1 > 1 {
                builder.note(FORK_AS_CHOICE.at(line.at), || self.page.name(to));
            }
            // A line's id is made up by the editor, and must not come to name a step.
            let mut edge = EdgeData { label, ..EdgeData::default() };
            if !line.tags.is_empty() {
                edge.details.tags.clone_from(&line.tags);
            }
            let ends = [builder.node_id(&cells[from].id)?, builder.node_id(&cells[to].id)?];
            builder.line(ends, edge, heads(line), line.at)?;
            for position in (first..builder.model.edges.len()).filter(|_| has_lanes) {
                let Some(&lane) = lanes.get(&*builder.model.node(builder.model.edges[position].to).id) else {
                    continue;
                };
                builder.spend(lane.len())?;
                builder.model.edges[position].details.actor = Some(lane.to_owned());
            }
        }
        Ok(())
    }

    fn finish(&self, builder: &mut ModelBuilder) -> Result<()> {
        if self.groups.is_empty() {
            ends::add_dead_ends(builder);
            return Ok(());
        }
        let cells = self.page.cells;
        let positions: HashMap<&str, usize> = self.linked.iter().map(|&shape| (&*cells[shape].id, shape)).collect();
        // The flattener finds the outermost starts and ends by their kind.
        let is_marked = |id: &String| matches!(self.kind(positions[&**id]), Kind::Initial | Kind::Final);
        builder.model.sources.retain(|id| !is_marked(id));
        builder.model.sinks.retain(|id| !is_marked(id));
        let groups: HashSet<usize> = self.groups.values().copied().collect();
        flatten_groups(builder, |id| {
            let shape = positions[id];
            let kind = if groups.contains(&shape) { Kind::State } else { self.kind(shape) };
            Placement { group: self.groups.get(&shape).map(|&group| cells[group].id.clone()), kind }
        })
    }
}
