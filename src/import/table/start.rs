//! Where the tests of a table start, if it marks no start and an edge enters its first state.

use crate::api::WarningCode;
use crate::error::Result;
use crate::graph::{Groups, Id, NodeId, ids};
use crate::import::builder::{ModelBuilder, Note};
use crate::import::ends::{left_and_entered, reached};
use crate::words::quoted;

const FIRST_ROW: Note = Note {
    code: WarningCode::AssumedStart,
    message: "No start is marked, so tests start at the first row's state, {}, and not at a later state that nothing \
              enters. To start elsewhere, set `sources`.",
};
const LATER_ROW: Note = Note {
    code: WarningCode::AssumedStart,
    message: "No start is marked, so tests start at {}, which nothing enters, and not at the first row's state. To \
              start elsewhere, set `sources`.",
};

/// Names that say that a state comes first, wherever its row is.
const FIRST_NAMES: [&str; 9] = ["start", "begin", "init", "initial", "new", "created", "draft", "none", "boot"];

/// Fewer states than this are in alphabetical order too often by chance.
const FEWEST_SORTED: usize = 4;

/// People write the start first. So where tests come back to that state, as they do to a home page, it stays the start
/// although a later state has no way in. Where they do not, or the rows are sorted, the order says less than the edges.
pub(super) fn assume(builder: &mut ModelBuilder) -> Result<()> {
    let (model, first) = (&builder.model, NodeId::new(0));
    let steps = model.edges.iter().filter(|edge| edge.from != edge.to);
    if !model.sources.is_empty() || steps.clone().all(|edge| edge.to != first) {
        return Ok(());
    }
    let nodes = ids::<NodeId>(model.nodes.len());
    let (is_left, is_entered) = left_and_entered(model);
    let sources: Vec<NodeId> = nodes.clone().filter(|&node| is_left[node] && !is_entered[node]).collect();
    if sources.is_empty() || !is_left[first] {
        return Ok(());
    }
    let predecessors = Groups::new(nodes.len(), steps.clone().map(|edge| (edge.to, edge.from)));
    builder.control.check()?;
    let leads_to_first = reached(predecessors[first].to_vec(), &predecessors, nodes.len());
    let name = |node: NodeId| model.node(node).id.as_str();
    let (rivals, others): (Vec<NodeId>, Vec<NodeId>) = sources.into_iter().partition(|&node| leads_to_first[node]);
    if rivals.is_empty() || rivals.iter().any(|&node| FIRST_NAMES.contains(&&*name(node).to_lowercase())) {
        return Ok(());
    }
    let is_sorted =
        nodes.filter(|&node| is_left[node]).count() >= FEWEST_SORTED && steps.map(|edge| name(edge.from)).is_sorted();
    let (start, note) = if leads_to_first[first] && !is_sorted { (first, FIRST_ROW) } else { (rivals[0], LATER_ROW) };
    let shown = quoted(name(start));
    if start == first {
        builder.model.sources = [first].into_iter().chain(others).map(|node| name(node).to_owned()).collect();
    }
    builder.note_node(note, start, || shown);
    Ok(())
}
