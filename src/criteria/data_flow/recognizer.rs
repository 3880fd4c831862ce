//! Finds the du-paths in a test, in one pass that keeps the latest def of each variable.

use std::collections::HashMap;
use std::ops::Range;

use super::accesses::{Accesses, Def, SiteId, VariableId};
use crate::control::Control;
use crate::criteria::rule::{AnyOfId, Recognizer};
use crate::error::Result;
use crate::graph::{Graph, NodeId, Walk};

/// A variable, its def, and its use. For all-defs, which any use meets, the use is none.
pub(super) type Pair = (VariableId, Def, Option<SiteId>);

pub(super) struct DuFinder<'a> {
    pub graph: &'a Graph,
    pub accesses: &'a Accesses,
    pub requirements: HashMap<Pair, AnyOfId>,
    pub any_use: bool,
    /// Whether a path must be simple. One that is not tours a du-path with sidetrips.
    pub is_direct: bool,
    pub control: &'a Control,
}

impl Recognizer for DuFinder<'_> {
    fn scan(&mut self, walk: &Walk, found: &mut dyn FnMut(AnyOfId, Range<usize>)) -> Result<()> {
        let accesses = self.accesses;
        // Each variable's latest def, with the position of the node at which its du-paths start.
        let mut latest: HashMap<VariableId, (Def, usize)> = HashMap::new();
        latest.extend(accesses.initial.iter().map(|&variable| (variable, (Def::Init(walk.start), 0))));
        let mut last_seen: HashMap<NodeId, usize> = HashMap::new();
        // No node repeats from this position on.
        let mut simple_from = 0;
        for (at, node) in self.graph.nodes_of(walk).enumerate() {
            self.control.check()?;
            let before = last_seen.insert(node, at);
            // `init` runs only once, so its du-paths end if they come back to the start.
            let had_returned = simple_from > 0;
            simple_from = simple_from.max(before.map_or(0, |before| before + 1));
            let mut pass = |site: SiteId, own: Def, end: usize, has_returned: bool| {
                for variable in accesses.uses_at(site) {
                    let Some(&(def, start)) = latest.get(variable).filter(|&&(_, start)| start < end) else { continue };
                    let is_simple = simple_from <= start + 1 && !(has_returned && matches!(def, Def::Init(_)));
                    let requirement = self.requirements.get(&(*variable, def, Some(site).filter(|_| !self.any_use)));
                    if let Some(&id) = requirement.filter(|_| is_simple || !self.is_direct) {
                        found(id, start..end);
                    }
                }
                latest.extend(accesses.defs_at(site).iter().map(|&variable| (variable, (own, at))));
            };
            pass(accesses.of_node(node), Def::Node(node), at, had_returned);
            if let Some(&edge) = walk.edges.get(at) {
                pass(accesses.of_edge(edge), Def::Edge(edge), at + 1, simple_from > 0);
            }
        }
        Ok(())
    }
}
