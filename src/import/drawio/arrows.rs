//! The arrows of a page: its lines as a reader sees them, each from one shape to another.

use std::collections::{HashMap, HashSet};

use super::page::{Lead, Page};
use super::shapes::{Shape, heads};
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{Heads, INVISIBLE, ModelBuilder, Note};
use crate::words::quoted;

const ATTACHED: Note = Note {
    code: WarningCode::AttachedEdge,
    message: "Arrows with an end that is not attached to a shape were led to the shape that it lies on or near, or along \
              the arrow that it joins: {}. In draw.io, drag each end onto its shape.",
};
const LOOSE: Note = Note {
    code: WarningCode::LooseEdge,
    message: "Arrows were left out, since an end is attached to nothing and lies on no one shape: {}. In draw.io, drag \
              each end onto its shape.",
};
const FROM_NOWHERE: Note = Note {
    code: WarningCode::AssumedStart,
    message: "An arrow that comes from no shape was read as marking the start: {}. To start elsewhere, set `sources`.",
};

/// Shapes and lines are given by their positions among the cells.
pub(super) struct Arrow {
    /// The lines that it is drawn with, and any text between two of them. Most arrows have one line.
    pub lines: Vec<usize>,
    pub ends: [usize; 2],
    pub heads: Heads,
    pub label: Option<String>,
}

impl Arrow {
    /// The tail and the head of each step that it stands for.
    pub fn steps(&self) -> impl Iterator<Item = [usize; 2]> + use<> {
        let [from, to] = self.ends;
        let is_back = self.heads == Heads::Backward || (self.heads == Heads::Both && from != to);
        (self.heads != Heads::Backward).then_some([from, to]).into_iter().chain(is_back.then_some([to, from]))
    }

    pub fn add_text(&mut self, text: Option<&str>) {
        if let Some(text) = text {
            self.label = Some(self.label.take().map_or(text.to_owned(), |label| format!("{label} {text}")));
        }
    }

    /// Takes in the piece that it goes on with.
    fn extend(&mut self, piece: Self) {
        self.add_text(piece.label.as_deref());
        self.lines.extend(piece.lines);
        (self.ends[1], self.heads) = (piece.ends[1], Heads::Forward);
    }
}

/// The arrows, and the shape that an arrow from nowhere marks as the start.
pub(super) fn find(page: &Page, builder: &mut ModelBuilder) -> Result<(Vec<Arrow>, Option<usize>)> {
    let cells = page.cells;
    let mut labels: Vec<Vec<&str>> = cells.iter().map(|cell| cell.label.as_deref().into_iter().collect()).collect();
    for cell in cells.iter().filter(|cell| !cell.is_hidden) {
        if let Some(line) = cell.parent.filter(|&parent| cells[parent].is_line) {
            labels[line].extend(cell.label.as_deref());
        }
    }
    let mut leads = vec![[Lead::default(); 2]; cells.len()];
    let lines = (0..cells.len()).filter(|&line| cells[line].is_line);
    for line in lines.clone() {
        leads[line] = [page.lead(builder, line, 0)?, page.lead(builder, line, 1)?];
    }
    let describe = |line: usize| {
        let [from, to] = leads[line].map(|lead| lead.shape.map_or("nothing".to_owned(), |shape| page.name(shape)));
        let label = Some(labels[line].join(" ")).filter(|label| !label.is_empty());
        format!("{from} → {to}{}", label.map(|label| format!(" ({})", quoted(&label))).unwrap_or_default())
    };
    let joined: HashSet<usize> = leads.iter().flatten().filter_map(|lead| lead.via).collect();

    let (mut arrows, mut loose) = (Vec::new(), Vec::new());
    for line in lines {
        let (cell, ends) = (&cells[line], leads[line].map(|lead| lead.shape));
        let is_attached = cell.ends.iter().all(|end| end.cell.is_some_and(|end| page.shapes[end].is_some()));
        // A line that runs into an arrow shares its head.
        let shares_head = leads[line][1].via.is_some_and(|via| heads(&cells[via]) == Heads::Forward);
        let heads = if shares_head && heads(cell) == Heads::Neither { Heads::Forward } else { heads(cell) };
        match ends {
            _ if ends.iter().flatten().any(|&end| page.shapes[end] == Some(Shape::Note)) => {}
            _ if cell.is_hidden || ends.iter().flatten().any(|&end| cells[end].is_hidden) => {
                builder.note(INVISIBLE.at(cell.at), || describe(line))
            }
            // A line that is drawn across one shape, such as a divider, is no loop.
            [Some(from), Some(to)] if is_attached || from != to || heads != Heads::Neither => {
                if !is_attached {
                    builder.note(ATTACHED.at(cell.at), || describe(line));
                }
                builder.room_for_edges(arrows.len() + 1)?;
                let label = Some(labels[line].join(" ")).filter(|label| !label.is_empty());
                arrows.push(Some(Arrow { lines: vec![line], ends: [from, to], heads, label }));
            }
            // The stem that several arrows share is part of each.
            _ if joined.contains(&line) && labels[line].is_empty() => {}
            [Some(end), None] | [None, Some(end)] if is_remark(page, [end; 2], heads) => {}
            _ => loose.push(line),
        }
    }
    join_pieces(&mut arrows, &leads);
    join_through_texts(&mut arrows, page);
    let mut arrows = without_remarks(arrows.into_iter().flatten().collect(), page);
    join_connectors(&mut arrows, page);

    let is_entry = |&line: &usize| leads[line][1].shape.is_some() && heads(&cells[line]) == Heads::Forward;
    let entries: Vec<usize> = loose.iter().copied().filter(is_entry).collect();
    let start = match entries[..] {
        [only] => leads[only][1].shape.filter(|&shape| is_only_start(shape, &arrows)),
        _ => None,
    };
    for line in loose {
        let note = if start.is_some() && entries == [line] { FROM_NOWHERE } else { LOOSE };
        builder.note(note.at(cells[line].at), || describe(line));
    }
    Ok((arrows, start))
}

/// Whether arrows leave `shape`, and enter every other shape that they leave.
fn is_only_start(shape: usize, arrows: &[Arrow]) -> bool {
    let steps = || arrows.iter().flat_map(Arrow::steps);
    let entered: HashSet<usize> = steps().map(|[_, to]| to).collect();
    steps().any(|[from, _]| from == shape) && steps().all(|[from, _]| from == shape || entered.contains(&from))
}

/// Makes one arrow of lines of which each begins where the one before it ends.
fn join_pieces(arrows: &mut [Option<Arrow>], leads: &[[Lead; 2]]) {
    let positions: HashMap<usize, usize> = arrows.iter().flatten().map(|arrow| arrow.lines[0]).zip(0..).collect();
    for first in 0..arrows.len() {
        let Some(mut arrow) = arrows[first].take() else { continue };
        loop {
            let last = arrow.lines[arrow.lines.len() - 1];
            let next = leads[last][1].via.filter(|&next| leads[next][0].via == Some(last));
            let Some(piece) = next.and_then(|next| arrows[*positions.get(&next)?].take()) else { break };
            arrow.extend(piece);
        }
        arrows[first] = Some(arrow);
    }
}

/// A text with one line into it and one arrow out of it, between two shapes, is the label of one arrow.
fn join_through_texts(arrows: &mut [Option<Arrow>], page: &Page) {
    let is_text = |shape: usize| page.shapes[shape] == Some(Shape::Text);
    let mut touching: HashMap<usize, Vec<usize>> = HashMap::new();
    for (position, arrow) in arrows.iter().enumerate() {
        for end in arrow.iter().flat_map(|arrow| arrow.ends).filter(|&end| is_text(end)) {
            touching.entry(end).or_default().push(position);
        }
    }
    for (text, positions) in touching {
        let [one, other] = positions[..] else { continue };
        for (first, second) in [(one, other), (other, one)] {
            let Ok([Some(into), slot]) = arrows.get_disjoint_mut([first, second]) else { continue };
            let enters = into.ends[1] == text && matches!(into.heads, Heads::Forward | Heads::Neither);
            let leaves = |out: &mut Arrow| out.ends[0] == text && out.heads == Heads::Forward && !is_text(out.ends[1]);
            if let Some(out) = slot.take_if(|out| enters && !is_text(into.ends[0]) && leaves(out)) {
                into.add_text(page.cells[text].label.as_deref());
                into.lines.push(text);
                into.extend(out);
            }
        }
    }
}

fn is_remark(page: &Page, ends: [usize; 2], heads: Heads) -> bool {
    heads == Heads::Neither && ends.iter().any(|&end| page.shapes[end] == Some(Shape::Text))
}

/// A line without a head ties a remark to a shape if it leads to a text, or is dashed and the only line of one shape.
fn without_remarks(mut arrows: Vec<Arrow>, page: &Page) -> Vec<Arrow> {
    let mut lines = vec![0; page.cells.len()];
    arrows.iter().flat_map(|arrow| arrow.ends).for_each(|end| lines[end] += 1);
    arrows.retain(|Arrow { lines: own, ends, heads, label }| {
        let is_dashed = *heads == Heads::Neither && page.cells[own[0]].style.get("dashed") == Some("1");
        !(is_remark(page, *ends, *heads) || is_dashed && label.is_none() && ends.iter().any(|&end| lines[end] == 1))
    });
    arrows
}

/// Leads the arrows of all connectors with one letter to the first of them. Where most shapes are such circles, they are
/// the states of automata.
fn join_connectors(arrows: &mut [Arrow], page: &Page) {
    let is_connector = |&shape: &usize| page.shapes[shape] == Some(Shape::Connector);
    let linked: HashSet<usize> = arrows.iter().flat_map(|arrow| arrow.ends).collect();
    if 2 * linked.iter().copied().filter(is_connector).count() >= linked.len() {
        return;
    }
    let mut firsts = HashMap::new();
    for end in arrows.iter_mut().flat_map(|arrow| &mut arrow.ends).filter(|end| is_connector(end)) {
        *end = *firsts.entry(&page.cells[*end].label).or_insert(*end);
    }
}
