//! Tells apart the edges that leave one node under one name and one guard.
//!
//! Of three edges `Submit`, one to Done and two to Error, the first reads "Submit (to Done)". The others still read
//! alike, so they go on to what they expect and what they set, and at last to "(to Error, way 1)" and "way 2".

use std::collections::HashMap;

use crate::api::CheckedModel;
use crate::control::Control;
use crate::error::Result;
use crate::graph::EdgeId;

/// Those of an edge's [`Facts`] that set it apart from its namesakes, and then its number among those that read alike.
pub(super) type Difference = [Option<String>; 4];

/// "Submit (to Error, way 1)".
pub(super) fn with_facts(name: &str, facts: &[Option<String>]) -> String {
    match Vec::from_iter(facts.iter().flatten().map(String::as_str)).join(", ") {
        facts if facts.is_empty() => name.to_owned(),
        facts => format!("{name} ({facts})"),
    }
}

/// Where an edge leads, what it expects and what it sets, each in words.
pub(super) type Facts = [Option<String>; 3];

/// An entry for each edge that has a namesake: another that leaves its node and has the same `name`.
pub(super) fn differences<Name: Ord>(
    checked: &CheckedModel,
    name: impl Fn(EdgeId) -> Name,
    facts: impl Fn(EdgeId) -> Facts,
    control: &Control,
) -> Result<HashMap<EdgeId, Difference>> {
    let graph = &checked.graph;
    let mut differences = HashMap::new();
    let mut named = Vec::new();
    for node in graph.nodes().filter(|&node| graph.edges_from(node).len() > 1) {
        for &edge in graph.edges_from(node) {
            control.check()?;
            named.push((name(edge), edge));
        }
        named.sort_unstable();
        for alike in named.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
            let row = |&(_, edge): &(_, EdgeId)| {
                control.check().map(|()| (facts(edge), checked.node_id(graph.edge(edge).to), edge))
            };
            tell_apart(alike.iter().map(row).collect::<Result<_>>()?, &mut differences);
        }
        named.clear();
    }
    Ok(differences)
}

/// A row is a namesake's facts, the id of the node that it enters, and the edge.
fn tell_apart(mut rows: Vec<(Facts, &str, EdgeId)>, differences: &mut HashMap<EdgeId, Difference>) {
    // Sorted, each edge stands beside those that share the most facts with it.
    rows.sort_unstable();
    for fact in 0..3 {
        let groups = rows.chunk_by(|a, b| a.0[..fact] == b.0[..fact]);
        for (facts, _, edge) in groups.filter(|group| group[0].0[fact] != group[group.len() - 1].0[fact]).flatten() {
            differences.entry(*edge).or_default()[fact].clone_from(&facts[fact]);
        }
    }
    for same in rows.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
        for (index, (_, _, edge)) in same.iter().enumerate() {
            differences.entry(*edge).or_default()[3] = Some(format!("way {}", index + 1));
        }
    }
}
