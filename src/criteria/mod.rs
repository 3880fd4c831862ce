//! Coverage criteria. Each is one file with a [`Definition`] and a [`Rule`], and a line in each of the two lists here.

mod all_paths;
mod basis;
mod custom;
mod data_flow;
mod marks;
mod nodes;
mod prime;
mod prime_count;
mod round_trip;
mod rule;
mod simple_paths;
mod tally;
mod walks;

pub(crate) use self::basis::cyclomatic_number;
pub(crate) use self::rule::{AnyOf, AnyOfId, Listing, Name, Recognizer, Rule, Subject};
pub(crate) use self::tally::Tally;
use crate::choice::{Choice, choice};
use crate::error::Result;
use crate::model::IndexedModel;

choice! {
    /// A coverage criterion: the rule that turns a graph into requirements.
    #[derive(Default)]
    pub enum Criterion as "criterion" {
        /// Simple paths, cycles among them, that are part of no longer simple path.
        #[default]
        PrimePath = "prime_path",
        /// Walks of 2 edges, and shorter ones that are part of none.
        EdgePair = "edge_pair",
        /// Walks of `n + 1` edges, and shorter ones that are part of none.
        NSwitch = "n_switch",
        /// Every edge.
        Edge = "edge",
        /// Every node.
        Node = "node",
        /// Prime paths that are cycles.
        CompleteRoundTrip = "complete_round_trip",
        /// For each node on a cycle, one simple cycle that starts and ends there.
        SimpleRoundTrip = "simple_round_trip",
        /// Only the required paths.
        Custom = "custom",
        /// Each drawn transition, by any one edge that fires it. Where no edge has `fires`, every edge.
        Transition = "transition",
        /// Each tag, by any one node or edge that has it.
        Tag = "tag",
        /// For each def that reaches a use, any one du-path.
        AllDefs = "all_defs",
        /// For each def and each use that it reaches, any one du-path.
        AllUses = "all_uses",
        /// Simple paths from a def of a variable to a use of it, with no def of it between.
        AllDuPaths = "all_du_paths",
        /// As many linearly independent tests as there can be: McCabe's number.
        BasisPath = "basis_path",
        /// Every test that takes no edge more than `max_repeats` times.
        AllPaths = "all_paths",
    }
}

impl Criterion {
    /// The criterion for a request that names none.
    pub(crate) fn default_for(is_concurrent: bool) -> Self {
        if is_concurrent { Self::Transition } else { Self::default() }
    }

    /// The criterion's name in requests and answers.
    pub fn name(self) -> &'static str {
        self.word()
    }

    pub(crate) fn definition(self) -> Definition {
        match self {
            Self::PrimePath => prime::PRIME_PATH,
            Self::EdgePair => walks::EDGE_PAIR,
            Self::NSwitch => walks::N_SWITCH,
            Self::Edge => walks::EDGE,
            Self::Node => nodes::NODE,
            Self::CompleteRoundTrip => prime::COMPLETE_ROUND_TRIP,
            Self::SimpleRoundTrip => round_trip::SIMPLE_ROUND_TRIP,
            Self::Custom => custom::CUSTOM,
            Self::Transition => marks::TRANSITION,
            Self::Tag => marks::TAG,
            Self::AllDefs => data_flow::ALL_DEFS,
            Self::AllUses => data_flow::ALL_USES,
            Self::AllDuPaths => data_flow::ALL_DU_PATHS,
            Self::BasisPath => basis::BASIS_PATH,
            Self::AllPaths => all_paths::ALL_PATHS,
        }
    }
}

/// All that the rest of the program knows of a criterion.
#[derive(Clone, Copy)]
pub(crate) struct Definition {
    /// What a report calls it.
    pub title: &'static str,
    /// Whether a suite that meets it takes every edge.
    pub covers_edges: bool,
    /// Whether a comparison of criteria on this model lists it unasked.
    pub is_compared: fn(&IndexedModel) -> bool,
    pub rule: for<'a> fn(Subject<'a>) -> Result<Box<dyn Rule + 'a>>,
}
