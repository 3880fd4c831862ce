//! What is connected before any flow is chosen.

use crate::control::Control;
use crate::error::Result;
use crate::flow::VertexId;
use crate::graph::{IdVec, UnionFind};
use crate::solver::base::{END, START};
use crate::solver::sweep::RequiredFlow;
use crate::solver::transform::Transform;

/// The vertices that every flow connects: the two ends of each required arc, and the start with all that is sure to lie
/// on a test.
pub(in crate::solver) struct AlwaysConnected {
    pub(super) sets: UnionFind<VertexId>,
    /// One vertex from each of the sets that holds a required arc.
    pub(super) representatives: Vec<VertexId>,
}

impl AlwaysConnected {
    pub(in crate::solver) fn new(transform: &Transform, required: &RequiredFlow, control: &Control) -> Result<Self> {
        let on_test = &required.on_test;
        let mut sets = UnionFind::new(on_test.len());
        sets.unite(START, END);
        for vertex in on_test.ids().filter(|&vertex| on_test[vertex]) {
            sets.unite(START, vertex);
        }
        let mut has_required = IdVec::filled(false, on_test.len());
        for arc in &transform.required {
            control.check()?;
            if transform.component_of_required(arc).is_some() {
                sets.unite(arc.prefix, arc.suffix);
                (has_required[arc.prefix], has_required[arc.suffix]) = (true, true);
            }
        }
        let representatives = on_test.ids().filter(|&at| has_required[at] && sets.find(at) == at).collect();
        Ok(Self { sets, representatives })
    }
}
