//! Shared states: which models they connect, and which vertices they make one.

use std::collections::{HashMap, HashSet};

use super::Chart;
use crate::api::WarningCode;
use crate::error::{Error, ErrorCode, Result};
use crate::graph::{Id, NodeId, UnionFind, ids};
use crate::import::builder::{ModelBuilder, Note};
use crate::words::some_of;

const UNMATCHED: Note = Note {
    code: WarningCode::UnmatchedSharedState,
    message: "No other model has the shared state {}, so tests do not leave the model there. To cover \
              several models together, send all their files.",
};

/// For each model, the position of the first that shared states connect it with.
fn leaders(charts: &[Chart]) -> Vec<usize> {
    let mut joined = UnionFind::new(charts.len());
    for owners in owners(charts).values() {
        owners.iter().for_each(|&owner| joined.unite(NodeId::new(owners[0]), NodeId::new(owner)));
    }
    ids(charts.len()).map(|chart| joined.find(chart).index()).collect()
}

/// Refuses the models of several files unless shared states connect them all.
pub(super) fn require_connected(charts: &[Chart]) -> Result<()> {
    let leaders = leaders(charts);
    let firsts = (0..charts.len()).filter(|&chart| leaders[chart] == chart);
    let names: Vec<String> =
        firsts.map(|chart| charts[chart].name.clone().unwrap_or_else(|| (chart + 1).to_string())).collect();
    if names.len() < 2 {
        return Ok(());
    }
    let detail = format!(
        "No shared state joins these models of the files: {}. Give them one, as with `SHARED:Home` on a vertex of \
         each, or pick one with `name`.",
        some_of(names.iter().map(String::as_str)),
    );
    Err(Error::new(ErrorCode::SeveralGraphs, detail).with_choices(names))
}

/// The models that shared states connect with the one that `name` picks, and the others. A picked model comes first.
pub(super) fn connected(builder: &mut ModelBuilder, charts: Vec<Chart>) -> Result<(Vec<Chart>, Vec<Chart>)> {
    let leaders = leaders(&charts);
    let named = |chart: usize| (charts[chart].name.as_deref(), charts[chart].at);
    let offered: Vec<usize> =
        (0..charts.len()).filter(|&chart| builder.wanted().is_some() || leaders[chart] == chart).collect();
    let things =
        if builder.wanted().is_some() { "models" } else { "models or groups of models that no shared state joins" };
    let picked = offered[builder.choose(things, &offered.iter().map(|&chart| named(chart)).collect::<Vec<_>>())?];

    let (mut chosen, mut others) = (Vec::new(), Vec::new());
    for (position, chart) in charts.into_iter().enumerate() {
        if position == picked {
            chosen.insert(0, chart);
        } else if leaders[position] == leaders[picked] {
            chosen.push(chart);
        } else {
            others.push(chart);
        }
    }
    Ok((chosen, others))
}

/// Forgets the shared states that only one model has. GraphWalker never jumps within a model.
pub(super) fn drop_unmatched(builder: &mut ModelBuilder, charts: &mut [Chart]) {
    let lone = owners(charts).into_iter().filter(|(_, owners)| owners.len() == 1);
    let lone: HashSet<String> = lone.map(|(state, _)| state.to_owned()).collect();
    for vertex in charts.iter_mut().flat_map(|chart| &mut chart.vertices).filter(|vertex| !vertex.label.is_blocked) {
        if let Some(state) = vertex.label.shared.take_if(|state| lone.contains(state)) {
            builder.note_name(UNMATCHED.at(vertex.at), &state);
        }
    }
}

/// The positions of the models that have each shared state.
fn owners(charts: &[Chart]) -> HashMap<&str, Vec<usize>> {
    let mut owners: HashMap<&str, Vec<usize>> = HashMap::new();
    for (position, chart) in charts.iter().enumerate() {
        for state in chart.shared_states() {
            let owners = owners.entry(state).or_default();
            if owners.last() != Some(&position) {
                owners.push(position);
            }
        }
    }
    owners
}
