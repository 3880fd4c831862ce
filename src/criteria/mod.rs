//! Coverage criteria. Each is one file with a [`Rule`], and one row in the table here.

mod all_paths;
mod basis;
mod conformance;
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

pub(crate) use self::all_paths::DEFAULT_MAX_REPEATS;
pub(crate) use self::basis::cyclomatic_number;
pub(crate) use self::conformance::{Explorer, Faults, Simulation};
use self::data_flow::Strength;
pub(crate) use self::rule::{AnyOf, AnyOfId, Listing, Name, Recognizer, Rule, Subject};
pub(crate) use self::tally::Tally;
use crate::choice::{Choice, choice};
use crate::error::Result;
use crate::model::IndexedModel;

choice! {
    /// A coverage criterion: the rule that turns a graph into requirements.
    #[derive(Default)]
    pub enum Criterion as "criterion" with pub(crate) Definition {
        /// Simple paths, cycles among them, that are part of no longer simple path.
        #[default]
        PrimePath = "prime_path" => Definition {
            menu: (7, "Prime paths", "Every loop and longest simple path."),
            weaker: |_| Some(Self::EdgePair),
            covers_edges: true,
            is_compared: |_| true,
            ..Definition::new("Prime path coverage", prime::prime_paths)
        },
        /// Walks of 2 edges, and shorter ones that are part of none.
        EdgePair = "edge_pair" => Definition {
            menu: (4, "Edge pairs", "Take every two transitions in a row."),
            weaker: |_| Some(Self::Edge),
            covers_edges: true,
            is_compared: |_| true,
            ..Definition::new("Edge pair coverage", |subject| walks::walks(subject, 2))
        },
        /// Walks of `n + 1` edges, and shorter ones that are part of none.
        NSwitch = "n_switch" => Definition {
            menu: (5, "N-switch", "Take every N + 1 transitions in a row."),
            weaker: |n| match n {
                Some(0) => Some(Self::Node),
                Some(1) => Some(Self::Edge),
                _ => Some(Self::EdgePair),
            },
            covers_edges: true,
            ..Definition::new("N-switch coverage", walks::n_switch)
        },
        /// Every edge.
        Edge = "edge" => Definition {
            menu: (2, "Edges", "Take every transition."),
            weaker: |_| Some(Self::Node),
            covers_edges: true,
            is_compared: |_| true,
            ..Definition::new("Edge coverage", |subject| walks::walks(subject, 1))
        },
        /// Every node.
        Node = "node" => Definition {
            menu: (1, "Nodes", "Visit every state."),
            is_compared: |_| true,
            ..Definition::new("Node coverage", nodes::rule)
        },
        /// Prime paths that are cycles.
        CompleteRoundTrip = "complete_round_trip" => Definition {
            menu: (9, "Complete round trips", "Every loop, from each of its states."),
            weaker: |_| Some(Self::SimpleRoundTrip),
            ..Definition::new("Complete round trip coverage", prime::cycles)
        },
        /// For each node on a cycle, one simple cycle that starts and ends there.
        SimpleRoundTrip = "simple_round_trip" => Definition {
            menu: (8, "Simple round trips", "One loop from each state that lies on a loop."),
            ..Definition::new("Simple round trip coverage", round_trip::rule)
        },
        /// Only the required paths.
        Custom = "custom" => Definition {
            menu: (16, "Required paths only", "Only the paths that you list below."),
            ..Definition::new("Coverage of the required paths", custom::rule)
        },
        /// Each drawn transition, by any one edge that fires it. Where no edge has `fires`, every edge.
        Transition = "transition" => Definition {
            menu: (3, "Drawn transitions", "Fire each one that is drawn."),
            is_compared: marks::has_transitions,
            ..Definition::new("Transition coverage", marks::transitions)
        },
        /// Each tag, by any one node or edge that has it.
        Tag = "tag" => Definition {
            menu: (15, "Tags", "Pass each tag once."),
            is_compared: marks::has_tags,
            ..Definition::new("Tag coverage", marks::tags)
        },
        /// For each def that reaches a use, any one du-path.
        AllDefs = "all_defs" => Definition {
            menu: (12, "All defs", "From each place that sets a variable to some use."),
            is_compared: data_flow::has_variables,
            ..Definition::new("All-defs coverage", |subject| data_flow::rule(subject, Strength::Defs))
        },
        /// For each def and each use that it reaches, any one du-path.
        AllUses = "all_uses" => Definition {
            menu: (13, "All uses", "From each place that sets a variable to each use."),
            weaker: |_| Some(Self::AllDefs),
            is_compared: data_flow::has_variables,
            ..Definition::new("All-uses coverage", |subject| data_flow::rule(subject, Strength::Uses))
        },
        /// Simple paths from a def of a variable to a use of it, with no def of it between.
        AllDuPaths = "all_du_paths" => Definition {
            menu: (14, "All du-paths", "Every simple path from setting a variable to using it."),
            weaker: |_| Some(Self::AllUses),
            is_compared: data_flow::has_variables,
            ..Definition::new("All-du-paths coverage", |subject| data_flow::rule(subject, Strength::Paths))
        },
        /// As many linearly independent tests as there can be: McCabe's number.
        BasisPath = "basis_path" => Definition {
            menu: (10, "Basis paths", "McCabe's number of independent tests."),
            weaker: |_| Some(Self::Edge),
            covers_edges: true,
            is_compared: |_| true,
            ..Definition::new("Basis path coverage", basis::rule)
        },
        /// Every test that takes no edge more than `max_repeats` times.
        AllPaths = "all_paths" => Definition {
            menu: (11, "All paths", "Every test that takes no edge more often than you allow."),
            weaker: |_| Some(Self::EdgePair),
            is_compared: |_| true,
            ..Definition::new("All paths coverage", all_paths::rule)
        },
        /// The strongest of `prime_path`, `edge_pair` and `edge` that takes at most 10 steps for each edge. An answer has
        /// the criterion that was chosen, and never this.
        Auto = "auto" => Definition {
            menu: (0, "Automatic", "The strongest that keeps the suite short enough to run."),
            weaker: |_| Some(Self::Edge),
            ..Definition::new("Edge coverage", |subject| walks::walks(subject, 1))
        },
        /// Every edge, and enough steps after it that outputs alone show any one wrong target.
        Conformance = "conformance" => Definition {
            menu: (6, "Conformance", "Find any step that leads to a wrong state, by outputs alone."),
            weaker: |_| Some(Self::Edge),
            covers_edges: true,
            is_compared: conformance::is_readable,
            ..Definition::new("Conformance", conformance::rule)
        },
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

    /// The criteria to fall back on, from the strongest down. `n` is the request's.
    pub(crate) fn weaker_ones(self, n: Option<u32>) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), move |criterion| (criterion.definition().weaker)(n)).skip(1)
    }
}

/// All that the rest of the program knows of a criterion.
pub(crate) struct Definition {
    /// What a report calls it.
    pub title: &'static str,
    /// Its place in the page's list, its name there, and a line that explains it.
    pub menu: (u8, &'static str, &'static str),
    /// The criterion that asks for less of the same kind, given the request's `n`. It is advised if this one is refused.
    weaker: fn(Option<u32>) -> Option<Criterion>,
    /// Whether a suite that meets it takes every edge.
    pub covers_edges: bool,
    /// Whether a comparison of criteria on this model lists it unasked.
    pub is_compared: fn(&IndexedModel) -> bool,
    pub rule: MakeRule,
}

type MakeRule = for<'a> fn(Subject<'a>) -> Result<Box<dyn Rule + 'a>>;

impl Definition {
    fn new(title: &'static str, rule: MakeRule) -> Self {
        Self { title, menu: (u8::MAX, title, ""), weaker: |_| None, covers_edges: false, is_compared: |_| false, rule }
    }
}
