//! The diagrams of a BPMN file as one scene. Where several show the process, each stands below the one before.

mod notation;
mod parts;

use std::collections::{HashMap, HashSet};

use self::parts::{Part, Parts, Placed, Plane};
use super::document::{Tag, tag};
use crate::error::{Error, ErrorCode, Result};
use crate::import::builder::ModelBuilder;
use crate::import::scene::{self, UNPLACED};
use crate::model::geometry::{Point, Rect, along};
use crate::model::scene::{Arrow, Head, Label, Line, MOST_PARTS, Pen, Scene, TOO_LARGE, Unusable};

/// The room between two diagrams, which holds the title of the second.
const GAP: f64 = 90.0;

pub(super) fn read(builder: &mut ModelBuilder) -> Result<()> {
    let parts = parts::parse(builder);
    builder.control.check()?;
    // The first pass skips much of the file, and so may have met no fault there.
    let cause =
        |error: Error| if error.code() == ErrorCode::TooLarge { TOO_LARGE } else { "its XML is not well-formed" };
    scene::keep(parts.map_err(cause).and_then(|parts| draw(parts, builder)), builder);
    Ok(())
}

struct Drawer<'a> {
    parts: &'a Parts,
    builder: &'a ModelBuilder<'a>,
    /// The sequence flows of the model, by id.
    arrows: HashMap<&'a str, Arrow>,
    scene: Scene,
    /// The position in the scene of each element's latest shape.
    shapes: HashMap<&'a str, usize>,
    drawn_lines: HashSet<&'a str>,
}

fn draw(mut parts: Parts, builder: &ModelBuilder) -> Result<Scene, Unusable> {
    let mut fired = scene::fired(&builder.model);
    let arrows = builder.arrow_names.iter().map(|(id, name)| (&**id, fired.remove(&**name).unwrap_or_default()));
    let arrows: HashMap<&str, Arrow> = arrows.collect();
    let ends = arrows.keys().filter_map(|&id| parts.by_id.get(id)).flat_map(|flow| flow.ends.iter().flatten());
    let linked: HashSet<&String> = ends.collect();
    let mut planes = std::mem::take(&mut parts.planes);
    if !linked.is_empty() {
        planes.retain(|plane| plane.placed.iter().any(|placed| linked.contains(&placed.id)));
    }
    if planes.iter().map(|plane| 1 + plane.placed.len()).sum::<usize>() > MOST_PARTS {
        return Err(TOO_LARGE);
    }
    let titles = stack(&mut planes);

    let (scene, shapes, drawn_lines) = Default::default();
    let mut drawer = Drawer { parts: &parts, builder, arrows, scene, shapes, drawn_lines };
    for (plane, corner) in planes.iter().zip(titles) {
        let subject = plane.subject.as_ref().and_then(|id| parts.by_id.get(id)?.name.as_deref());
        if let Some(title) = subject.filter(|_| planes.len() > 1) {
            let label = Label::centred(title, Rect { corner, size: Point::default() });
            drawer.scene.add_text(Label { align: Point::new(0.0, 1.0), font_size: 14.0, is_bold: true, ..label })?;
        }
        drawer.add_plane(plane)?;
    }
    builder.arrow_names.iter().try_for_each(|(id, _)| drawer.add_missing(id))?;
    Ok(drawer.scene)
}

/// Moves each plane below the one before. Gives the place of each one's title.
fn stack(planes: &mut [Plane]) -> Vec<Point> {
    let mut next: Option<Point> = None;
    let move_down = |plane: &mut Plane| {
        let shapes = plane.placed.iter().filter(|placed| placed.is_shape).flat_map(|placed| placed.bounds.corners());
        let extent = Rect::spanning(shapes.chain(plane.placed.iter().flat_map(|placed| placed.points.iter().copied())));
        let corner = next.unwrap_or(extent.corner);
        for Placed { bounds, label, points, .. } in &mut plane.placed {
            let corners = [bounds].into_iter().chain(label).map(|area| &mut area.corner);
            corners.chain(points).for_each(|point| *point = *point + (corner - extent.corner));
        }
        next = Some(corner + Point::new(0.0, extent.size.y + GAP));
        corner - Point::new(0.0, GAP / 4.0)
    };
    planes.iter_mut().map(move_down).collect()
}

impl<'a> Drawer<'a> {
    /// The ids of the elements around one, from the inside out. Ids that come twice can make a circle of them.
    fn around(&self, id: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let parts = self.parts;
        let parent = move |id: &str| parts.by_id.get(id)?.parent.as_deref();
        std::iter::successors(parent(id), move |&id| parent(id)).take(self.builder.limits.max_nesting)
    }

    fn add_plane(&mut self, plane: &'a Plane) -> Result<(), Unusable> {
        let parts = self.parts;
        let known = plane.placed.iter().filter_map(|placed| Some((placed, parts.by_id.get(&placed.id)?)));
        let shapes = known.clone().filter(|(placed, _)| placed.is_shape && placed.bounds.inset(0.0).area() > 0.0);
        let by_id: HashMap<&str, &Placed> = shapes.clone().map(|(placed, _)| (&*placed.id, placed)).collect();
        let holds_any = |outer: &Placed| by_id.values().any(|inner| outer.bounds.holds(inner.bounds));
        // Not every tool says that a subprocess is expanded, and some keep the places of what a collapsed one holds.
        let is_open = |placed: &Placed, part: &Part| match tag(&part.tag) {
            Some(Tag::Subprocess | Tag::AdHoc) => {
                let is_member = |inner: &&Placed| parts.by_id[&inner.id].parent.as_ref() == Some(&placed.id);
                let mut members = by_id.values().copied().filter(is_member).peekable();
                placed.is_expanded
                    || members.peek().is_some()
                        && members.all(|inner| placed.bounds.distance(inner.bounds.centre()) <= 0.0)
            }
            _ => part.tag == "participant" && holds_any(placed),
        };
        let open: HashSet<&str> =
            shapes.clone().filter(|(placed, part)| is_open(placed, part)).map(|(placed, _)| &*placed.id).collect();
        let is_collapsed =
            |id: &str| by_id.contains_key(id) && !open.contains(id) && tag(&parts.by_id[id].tag).is_some();

        for (placed, part) in shapes {
            if !self.around(&placed.id).any(is_collapsed) {
                let mut shape = notation::shape(part, placed, open.contains(&*placed.id), parts);
                shape.node = self.builder.find(&placed.id);
                self.shapes.insert(&placed.id, self.scene.add_shape(shape)?);
            }
        }
        for (placed, part) in known.filter(|(placed, _)| placed.points.len() > 1) {
            if !self.around(&placed.id).any(is_collapsed) {
                self.add_line(&placed.id, part, placed.points.clone(), placed.label)?;
            }
        }
        Ok(())
    }

    fn ends(&self, flow: &Part) -> [Option<usize>; 2] {
        flow.ends.each_ref().map(|id| self.shapes.get(id.as_deref()?).copied())
    }

    fn add_line(
        &mut self,
        id: &'a str,
        part: &Part,
        mut points: Vec<Point>,
        label: Option<Rect>,
    ) -> Result<(), Unusable> {
        let ends = self.ends(part);
        let source = part.ends[0].as_ref().and_then(|id| self.parts.by_id.get(id));
        let is_conditional =
            !part.marks.is_empty() && source.and_then(|source| tag(&source.tag)).is_some_and(Tag::is_activity);
        let (heads, pen) = match &*part.tag {
            "sequenceFlow" if source.is_some_and(|source| source.default.as_deref() == Some(id)) => {
                ([Head::Slash, Head::Solid], Pen::Thin)
            }
            "sequenceFlow" if is_conditional => ([Head::Diamond, Head::Solid], Pen::Thin),
            "sequenceFlow" => ([Head::None, Head::Solid], Pen::Thin),
            "messageFlow" => ([Head::Circle, Head::Hollow], Pen::Dashed),
            "association" if !self.arrows.contains_key(id) => ([Head::None; 2], Pen::Dotted),
            _ => ([Head::None, Head::Open], Pen::Dotted),
        };
        // Some tools lead a flow to the centre of a shape.
        for (end, shape) in ends.into_iter().enumerate() {
            let border = shape.and_then(|shape| self.scene.shapes[shape].figures.first());
            border.iter().for_each(|border| border.trim(&mut points, end));
        }
        if let Some(name) = part.name.as_deref().filter(|name| !name.trim().is_empty()) {
            let usual = along(&points, 0.5).0 + Point::new(0.0, 4.0);
            self.scene.add_text(notation::name_beside(name, label, Rect::spanning(points.iter().copied()), usual))?;
        }
        let arrow = self.arrows.get(id).cloned();
        if arrow.is_some() && part.ends.iter().zip(ends).any(|(id, shape)| id.is_some() && shape.is_none()) {
            return Err(UNPLACED);
        }
        self.drawn_lines.insert(id);
        self.scene.add_line(Line { points, heads, pen, arrow }, ends)
    }

    /// A flow that no diagram has is drawn straight, unless it is inside a collapsed subprocess.
    fn add_missing(&mut self, id: &'a str) -> Result<(), Unusable> {
        if self.drawn_lines.contains(id) {
            return Ok(());
        }
        let part = self.parts.by_id.get(id).ok_or("a flow has no id")?;
        let centre = |shape: Option<usize>| Some(self.scene.shapes[shape?].figures.first()?.bounds.centre());
        match self.ends(part).map(centre) {
            [Some(from), Some(to)] => self.add_line(id, part, vec![from, to], None),
            [None, None] => {
                let collapsed = self.around(id).find_map(|outer| self.shapes.get(outer).copied()).ok_or(UNPLACED)?;
                self.scene.hide(&self.arrows[id], collapsed)
            }
            _ => Err(UNPLACED),
        }
    }
}
