//! Makes a graph of a page. A shape is a node if an arrow touches it, and a group if it also holds other such shapes.

use std::collections::{HashMap, HashSet};

use super::arrows::{self, Arrow};
use super::cells::{Cell, ancestors};
use super::page::Page;
use super::shapes::{Shape, is_lane};
use super::{activity, scene, texts};
use crate::api::{EdgeData, Pseudo, WarningCode};
use crate::error::{Error, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::chart::{Kind, Placement, flatten_groups};
use crate::import::conditions::{self, Boxes};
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
    message: "A fork was read as a choice, since each of its arrows has a condition, or its branches meet or come back to it \
              before any join: the fork before {}. To test them in parallel, join them with a bar.",
};

pub(super) fn build(builder: &mut ModelBuilder, cells: &[Cell]) -> Result<()> {
    let page = Page::new(cells);
    let (mut arrows, start) = arrows::find(&page, builder)?;
    if arrows.is_empty() {
        let detail = "No arrow on this page joins two shapes. Draw some, and drag their ends onto the shapes.";
        return Err(builder.place(Error::invalid(detail), 0));
    }
    let mut drawing = Drawing::new(page, &arrows);
    drawing.find_groups(builder)?;
    drawing.find_labels(builder, &mut arrows)?;
    drawing.find_forks(builder, &arrows)?;
    if activity::is_activity(&drawing, &arrows) {
        activity::read(builder, &drawing, &arrows, start)?;
    } else {
        builder.model.sources.extend(start.map(|shape| cells[shape].id.clone()));
        drawing.add_nodes(builder)?;
        drawing.add_edges(builder, &arrows)?;
        drawing.finish(builder)?;
        let aside: HashSet<&usize> = drawing.unused.iter().chain(drawing.groups.values()).collect();
        conditions::read(builder, Boxes::Actions, aside.into_iter().filter_map(|&cell| cells[cell].label.as_deref()))?;
    }
    if builder.wants_scene {
        scene::read(&drawing, &arrows, builder);
    }
    Ok(())
}

pub(super) struct Drawing<'c> {
    pub page: Page<'c>,
    /// The shapes that arrows touch, in the file's order.
    pub linked: Vec<usize>,
    /// For each cell: how many arrows enter it, and how many leave.
    pub degrees: Vec<(usize, usize)>,
    /// For each linked shape that has one: the nearest linked shape around it.
    pub groups: HashMap<usize, usize>,
    /// The bars at which parallel branches begin.
    pub forks: HashSet<usize>,
    /// For each linked shape without a label: the texts in it or on it.
    texts: HashMap<usize, Vec<&'c str>>,
    /// The texts that belong to no shape and to no arrow.
    unused: Vec<usize>,
}

impl<'c> Drawing<'c> {
    fn new(page: Page<'c>, arrows: &[Arrow]) -> Self {
        let mut degrees = vec![(0, 0); page.cells.len()];
        for [tail, head] in arrows.iter().flat_map(Arrow::steps) {
            degrees[tail].1 += 1;
            degrees[head].0 += 1;
        }
        let linked = (0..degrees.len()).filter(|&cell| degrees[cell] != (0, 0)).collect();
        let (groups, forks, texts, unused) = Default::default();
        Self { page, linked, degrees, groups, forks, texts, unused }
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

    /// Gives each text that no arrow touches to a nameless shape or to an arrow, and warns of the others.
    fn find_labels(&mut self, builder: &mut ModelBuilder, arrows: &mut [Arrow]) -> Result<()> {
        let (cells, shapes) = (self.page.cells, &self.page.shapes);
        let groups: HashSet<usize> = self.groups.values().copied().collect();
        let boxes: Vec<usize> = self.linked.iter().copied().filter(|shape| !groups.contains(shape)).collect();
        let mut is_used: HashSet<usize> = self.linked.iter().flat_map(|&shape| ancestors(cells, shape)).collect();
        is_used.extend(arrows.iter().flat_map(|arrow| &arrow.lines));
        let twins: HashSet<_> = self.linked.iter().map(|&shape| (shapes[shape], &cells[shape].label)).collect();
        let (mut free, mut unused) = (Vec::new(), Vec::new());
        for (position, cell) in cells.iter().enumerate() {
            let (Some(shape), Some(text)) = (shapes[position], cell.label.as_deref()) else { continue };
            let is_twin = shape == Shape::Connector && twins.contains(&(Some(shape), &cell.label));
            if self.is_linked(position) || is_used.contains(&position) || shape == Shape::Note || is_twin {
                continue;
            }
            builder.spend(3 * boxes.len())?;
            let (ink, mut boxes) = (texts::ink(cell), boxes.iter().copied());
            let outer = self.linked_ancestor(position).filter(|outer| !groups.contains(outer));
            // The corners of a diamond's box are empty, and its answers often stand there.
            let is_below = |&below: &usize| {
                let (bounds, is_diamond) = (cells[below].bounds, shapes[below] == Some(Shape::Decision));
                let margin = if is_diamond { bounds.size.x.min(bounds.size.y) / 4.0 } else { 0.0 };
                bounds.distance(ink.centre()) <= -margin
            };
            // A small diamond has no room for its question.
            let is_asked = |&diamond: &usize| {
                let is_near = || ink.distance(cells[diamond].bounds.centre()) <= 2.0 * texts::REACH;
                shapes[diamond] == Some(Shape::Decision) && cells[diamond].label.is_none() && is_near()
            };
            let below = || boxes.clone().filter(is_below).min_by_key(|&below| cells[below].label.is_some());
            let is_frame = boxes.clone().any(|inner| cell.bounds.holds(cells[inner].bounds));
            match outer.or_else(below).or_else(|| boxes.find(is_asked).filter(|_| text.ends_with(['?', '？']))) {
                Some(owner) if cells[owner].label.is_none() => self.texts.entry(owner).or_default().push(text),
                None if !is_frame => free.push(position),
                _ => unused.push(position),
            }
        }
        unused.extend(texts::label_arrows(&self.page, free, arrows, builder)?);
        unused.iter().for_each(|&text| builder.note(UNLINKED.at(cells[text].at), || self.page.name(text)));
        self.unused = unused;
        Ok(())
    }

    /// People also draw a bar for a choice. As a fork, it would run twice all that follows where its branches meet.
    fn find_forks(&mut self, builder: &mut ModelBuilder, arrows: &[Arrow]) -> Result<()> {
        let is_bar = |shape: usize| self.page.shapes[shape] == Some(Shape::Fork);
        let mut exits = vec![Vec::new(); self.degrees.len()];
        for arrow in arrows {
            arrow.steps().for_each(|[from, to]| exits[from].push((to, arrow)));
        }
        for &bar in self.linked.iter().filter(|&&shape| is_bar(shape) && exits[shape].len() > 1) {
            builder.spend(size_of::<usize>() * arrows.len())?;
            // The branch that comes to each shape before any join or end.
            let (mut branches, mut is_unjoined) = (HashMap::new(), false);
            let mut pending: Vec<(usize, usize)> = exits[bar].iter().map(|&(to, _)| to).zip(0..).collect();
            while let Some((shape, branch)) = pending.pop().filter(|_| !is_unjoined) {
                is_unjoined = shape == bar;
                if exits[shape].is_empty() || (is_bar(shape) && self.degrees[shape].0 > 1) {
                    continue;
                }
                match branches.insert(shape, branch) {
                    Some(other) => is_unjoined |= other != branch,
                    None => pending.extend(exits[shape].iter().map(|&(to, _)| (to, branch))),
                }
            }
            let is_condition = |label: &String| label.starts_with('[');
            if is_unjoined || exits[bar].iter().all(|(_, arrow)| arrow.label.as_ref().is_some_and(is_condition)) {
                builder.note(FORK_AS_CHOICE.at(self.page.cells[bar].at), || self.page.name(exits[bar][0].0));
            } else {
                self.forks.insert(bar);
            }
        }
        Ok(())
    }

    pub fn kind(&self, shape: usize) -> Kind {
        let is_named = self.label(shape).is_some();
        match (self.page.shapes[shape], self.degrees[shape]) {
            (Some(Shape::Dot), _) if is_named => Kind::State,
            (Some(Shape::Start | Shape::End | Shape::Dot), (0, _)) => Kind::Initial,
            (Some(Shape::Start | Shape::End | Shape::Dot), (_, 0)) => Kind::Final,
            _ if self.forks.contains(&shape) => Kind::Fork,
            (Some(Shape::Fork), (2.., 1)) if !self.forks.is_empty() => Kind::Join,
            (Some(Shape::Dot | Shape::Decision | Shape::Fork), _) => Kind::Choice,
            (Some(Shape::History { is_deep: true }), _) if self.groups.contains_key(&shape) => Kind::DeepHistory,
            (Some(Shape::History { .. }), _) if self.groups.contains_key(&shape) => Kind::ShallowHistory,
            _ => Kind::State,
        }
    }

    /// A shape's own text, or else that of the texts that it was given.
    pub fn label(&self, shape: usize) -> Option<String> {
        let own = self.page.cells[shape].label.clone().filter(|label| label != "$initial_state");
        own.or_else(|| Some(self.texts.get(&shape)?.join(" ")))
    }

    fn add_nodes(&self, builder: &mut ModelBuilder) -> Result<()> {
        for &shape in &self.linked {
            let (cell, drawn) = (&self.page.cells[shape], self.page.shapes[shape]);
            let (pseudo, stand_in) = match (self.kind(shape), drawn) {
                (Kind::Initial, _) => (Some(Pseudo::Initial), "Start"),
                (Kind::Final, _) => (Some(Pseudo::Final), "End"),
                (Kind::Choice, _) => (Some(Pseudo::Decision), "Decision"),
                (Kind::Fork, _) => (Some(Pseudo::Decision), "Fork"),
                (Kind::Join, _) => (Some(Pseudo::Decision), "Join"),
                (_, Some(Shape::Start)) => (None, "Start"),
                (_, Some(Shape::End)) => (None, "End"),
                _ => (None, "Shape without a name"),
            };
            let label = self.label(shape).unwrap_or_else(|| stand_in.to_owned());
            builder.spend(label.len())?;
            builder.row = Some(cell.at);
            let node = builder.node(&cell.id)?;
            node.label = Some(label);
            if pseudo.is_some() || !cell.tags.is_empty() {
                (node.details.pseudo, node.details.tags) = (pseudo, cell.tags.clone());
            }
            let ids = match (pseudo, drawn, self.degrees[shape]) {
                _ if self.groups.contains_key(&shape) => continue,
                (Some(Pseudo::Initial), ..) | (None, Some(Shape::Start), _) => &mut builder.model.sources,
                (None, Some(Shape::Accepting), (0, _)) => &mut builder.model.sources,
                (Some(Pseudo::Final), ..) | (None, Some(Shape::End | Shape::Accepting), _) => &mut builder.model.sinks,
                _ => continue,
            };
            ids.push(cell.id.clone());
        }
        Ok(())
    }

    /// The name of the lane that each shape is in. One lane around everything is a title.
    pub fn lanes(&self) -> HashMap<&'c str, &'c str> {
        let cells = self.page.cells;
        let lane = |&shape: &usize| {
            let lane = ancestors(cells, shape).find(|&outer| is_lane(&cells[outer]) && !self.is_linked(outer))?;
            Some((&*cells[shape].id, cells[lane].label.as_deref()?))
        };
        let lanes: HashMap<&str, &str> = self.linked.iter().filter_map(lane).collect();
        if lanes.values().collect::<HashSet<_>>().len() > 1 { lanes } else { HashMap::new() }
    }

    fn add_edges(&self, builder: &mut ModelBuilder, arrows: &[Arrow]) -> Result<()> {
        let (cells, lanes) = (self.page.cells, self.lanes());
        for &Arrow { ref lines, ends: [from, to], heads, ref label } in arrows {
            let first = builder.model.edges.len();
            // A line's id is made up by the editor, and must not come to name a step.
            let mut edge = EdgeData { label: label.clone(), ..EdgeData::default() };
            lines.iter().flat_map(|&line| &cells[line].tags).for_each(|tag| edge.details.tags.push(tag.clone()));
            let ends = [builder.node_id(&cells[from].id)?, builder.node_id(&cells[to].id)?];
            builder.line(ends, edge, heads, cells[lines[0]].at)?;
            for position in first..builder.model.edges.len() {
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
        if self.groups.is_empty() && self.forks.is_empty() {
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
