//! A page as a scene: all that it shows, whether or not it is a part of the model.

mod course;
mod notation;

use std::collections::HashMap;

use super::arrows::Arrow as Drawn;
use super::cells::{Cell, ancestors};
use super::graph::Drawing;
use crate::graph::ids;
use crate::import::builder::{Heads, ModelBuilder};
use crate::import::chart::Kind;
use crate::import::scene::{self, UNPLACED};
use crate::model::geometry::{Point, Rect, along};
use crate::model::scene::{Arrow, Figure, Fill, Head, Line, MOST_PARTS, Outline, Scene, Shape, TOO_LARGE, Unusable};

/// Each text on a line is placed by measuring the whole line.
const MOST_WAYPOINTS: usize = 1000;

/// One way along a drawn arrow.
struct Step<'a> {
    drawn: &'a Drawn,
    ends: [usize; 2],
    /// Nothing for an arrow that is no step of a test, such as a history state's default.
    arrow: Option<Arrow>,
}

/// The model must have been read from these `arrows`.
pub(super) fn read(drawing: &Drawing, arrows: &[Drawn], builder: &mut ModelBuilder) {
    scene::keep(draw(drawing, arrows, builder), builder);
}

fn draw(drawing: &Drawing, arrows: &[Drawn], builder: &ModelBuilder) -> Result<Scene, Unusable> {
    let (cells, mut scene) = (drawing.page.cells, Scene::default());
    if cells.len() > MOST_PARTS || cells.iter().any(|line| line.waypoints.len() > MOST_WAYPOINTS) {
        return Err(TOO_LARGE);
    }
    // What stands for each cell: the outermost collapsed container around it, or else itself.
    let folded =
        |cell| ancestors(cells, cell).filter(|&outer| cells[outer].is_collapsed && cells[outer].is_shape).last();
    let shown: Vec<usize> = (0..cells.len()).map(|cell| folded(cell).unwrap_or(cell)).collect();
    if drawing.linked.iter().any(|&shape| cells[shown[shape]].bounds.inset(0.0).area() <= 0.0) {
        return Err(UNPLACED);
    }
    let mut shapes = vec![None; cells.len()];
    for (position, cell) in cells.iter().enumerate().filter(|&(position, _)| shown[position] == position) {
        let Some(kind) = drawing.page.shapes[position] else { continue };
        let label = notation::label(cell, notation::border(cell).bounds, false);
        let shape = Shape { figures: notation::figures(cell, kind), label, node: builder.find(&cell.id), edges: None };
        shapes[position] = Some(scene.add_shape(shape)?);
    }

    let steps = steps(drawing, arrows, builder);
    let mut steps_of: HashMap<usize, Vec<&Step>> = HashMap::new();
    for step in &steps {
        match (step.ends.map(|end| shown[end]), &step.arrow) {
            ([from, to], Some(arrow)) if from == to && step.ends != [from; 2] => {
                scene.hide(arrow, shapes[from].ok_or(UNPLACED)?)?
            }
            _ => step.drawn.lines.iter().for_each(|&line| steps_of.entry(line).or_default().push(step)),
        }
    }
    for (position, points) in courses(cells, &shown).into_iter().enumerate() {
        let (cell, steps) = (&cells[position], steps_of.remove(&position).unwrap_or_default());
        let Some(points) = points.filter(|_| shown[position] == position || !steps.is_empty()) else { continue };
        let texts = cells.iter().filter(|text| text.parent == Some(position) && !text.is_hidden);
        for text in texts.chain([cell]) {
            let (point, heading) = along(&points, text.on_line.x / 2.0 + 0.5);
            let corner = point + Point::new(heading.y, -heading.x) * text.on_line.y + text.offset;
            let size = if text.is_line { Point::default() } else { text.bounds.size };
            notation::label(text, Rect { corner, size }, true).map_or(Ok(()), |label| scene.add_text(label))?;
        }
        let (heads, pen) = (notation::heads(cell), notation::pen(cell));
        if steps.is_empty() {
            scene.add_line(Line { points: points.clone(), heads, pen, arrow: None }, [None; 2])?;
        }
        for Step { drawn, ends, arrow } in steps {
            let mut line = Line { points: points.clone(), heads, pen, arrow: arrow.clone() };
            // Each way along an arrow with two heads has a line of its own, since a test may take only one.
            if drawn.heads == Heads::Both && ends[0] != ends[1] {
                line.heads[usize::from(*ends != drawn.ends)] = Head::None;
            }
            if *ends != drawn.ends {
                line.points.reverse();
                line.heads.reverse();
            }
            line.arrow.iter_mut().filter(|_| drawn.lines[0] != position).for_each(|arrow| arrow.opened.clear());
            scene.add_line(line, ends.map(|end| shapes[shown[end]]))?;
        }
    }
    Ok(scene)
}

/// The course of each line that can be seen. A line may end on another, so those that end on shapes come first.
fn courses(cells: &[Cell], shown: &[usize]) -> Vec<Option<Vec<Point>>> {
    let mut courses: Vec<Option<Vec<Point>>> = vec![None; cells.len()];
    let line_of = |cell: usize| [Some(cell), cells[cell].parent].into_iter().flatten().find(|&own| cells[own].is_line);
    let mut lines = Vec::from_iter((0..cells.len()).filter(|&line| cells[line].is_line && !cells[line].is_hidden));
    lines.sort_by_key(|&line| cells[line].ends.iter().any(|end| end.cell.and_then(line_of).is_some()));
    for line in lines {
        let borders = cells[line].ends.map(|end| {
            let cell = end.cell?;
            let Some(other) = line_of(cell) else { return Some(notation::border(&cells[shown[cell]])) };
            let corner = along(courses[other].as_deref()?, cells[cell].on_line.x / 2.0 + 0.5).0;
            Some(Figure::new(Outline::SQUARE, Rect { corner, size: Point::default() }, Fill::Clear))
        });
        courses[line] = course::of(&cells[line], borders);
    }
    courses
}

fn steps<'a>(drawing: &Drawing, arrows: &'a [Drawn], builder: &ModelBuilder) -> Vec<Step<'a>> {
    let ways = arrows.iter().flat_map(|drawn| drawn.steps().map(move |ends| Step { drawn, ends, arrow: None }));
    let mut steps = Vec::from_iter(ways);
    let mut fired = scene::fired(&builder.model);
    // The steps are the last arrows that were flattened. Where nothing was, they are the edges.
    match builder.arrow_names.len().checked_sub(steps.len()) {
        Some(first) => steps.iter_mut().zip(&builder.arrow_names[first..]).for_each(|(step, (_, name))| {
            step.arrow = Some(fired.remove(&**name).unwrap_or_default());
        }),
        None => steps.iter_mut().zip(ids(builder.model.edges.len())).for_each(|(step, edge)| {
            step.arrow = Some(Arrow::of(edge));
        }),
    }

    // The arrow from a container's own start is no edge. It is taken with each arrow into the container.
    let is_default = |step: &Step| {
        let kind = drawing.kind(step.ends[0]);
        let is_unfired = step.arrow.as_ref().is_some_and(|arrow| arrow.edges.is_empty());
        is_unfired && drawing.groups.contains_key(&step.ends[0]) && (kind == Kind::Initial || kind.is_history())
    };
    let mut defaults = Vec::from_iter((0..steps.len()).filter(|&step| is_default(&steps[step])));
    let group = |step: &Step| drawing.groups[&step.ends[0]];
    let area = |step: &Step| drawing.page.cells[group(step)].bounds.area();
    defaults.sort_by(|&one, &other| area(&steps[other]).total_cmp(&area(&steps[one])));
    for &step in &defaults {
        let outer = group(&steps[step]);
        let is_only_start = drawing.kind(steps[step].ends[0]) == Kind::Initial
            && defaults.iter().filter(|&&other| group(&steps[other]) == outer).count() == 1;
        let entering = steps.iter().filter(|other| other.ends[1] == outer).flat_map(|other| &other.arrow);
        let edges = Vec::from_iter(entering.filter(|_| is_only_start).flat_map(|arrow| arrow.edges.iter().copied()));
        steps[step].arrow = (!edges.is_empty()).then_some(Arrow { edges, ..Arrow::default() });
    }
    steps
}
