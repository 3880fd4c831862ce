//! What a criterion gives the solver: requirements that are one path, or any one of several.

use std::ops::Range;
use std::sync::Arc;

use super::conformance::Faults;
use super::tally::Tally;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Graph, IdVec, Walk, typed_id};
use crate::limits::Limits;
use crate::model::{IndexedModel, Warning};
use crate::test_graph::{Position, TestGraph};
use crate::trie::TrieBuilder;

/// What a criterion is applied to.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    /// It lacks the tries of invalid events, which come after all other edges.
    pub graph: &'a Graph,
    /// The same with them.
    pub with_tries: &'a Graph,
    /// Its nodes and edges have the positions of the graph's.
    pub model: &'a IndexedModel,
    pub n: Option<u32>,
    pub max_repeats: Option<u32>,
    pub limits: &'a Limits,
    pub control: &'a Control,
}

/// A criterion, applied to one model. It overrides [`list_paths`](Self::list_paths) or
/// [`list_any_of`](Self::list_any_of), and of the rest only what it needs.
pub(crate) trait Rule {
    /// Counts the requirements within a fixed amount of work. With `limits`, it is only to learn whether they fit those.
    fn count(&self, limits: Option<&Limits>) -> Result<Tally>;

    /// Whether [`count`](Self::count) knows the types too. If not, they come from a list of the requirements.
    fn counts_types(&self) -> bool {
        true
    }

    /// Whether every path that meets an any-of, listed or not, comes back to the node that it starts at.
    fn has_round_trips(&self) -> bool {
        false
    }

    /// Whether so few of the paths that meet its any-ofs are listed that a long search among them would not pay.
    fn lists_few_choices(&self) -> bool {
        false
    }

    /// Lists the requirements that are one path and have no name, depth first, into an empty trie.
    fn list_paths(&self, _trie: &mut TrieBuilder) -> Result<()> {
        Ok(())
    }

    /// Lists the other requirements.
    fn list_any_of(&self, _listing: &Listing) -> Result<IdVec<AnyOfId, AnyOf>> {
        Ok(IdVec::default())
    }

    /// A rule that may leave some paths of an [`AnyOf`] unlisted must say how to find them in a test. With
    /// `sidetrips`, loops may lie between their edges.
    fn recognizer(&self, _sidetrips: bool) -> Option<Box<dyn Recognizer + '_>> {
        None
    }

    /// Whether the longest feasible parts of this path are to be toured, if guards rule out the whole.
    fn wants_parts_of(&self, _path: &Walk) -> bool {
        false
    }

    /// Whether a sidetrip within this requirement may take the edge.
    fn allows_in_sidetrip(&self, _requirement: &AnyOf, _edge: EdgeId) -> bool {
        true
    }

    /// Whether some requirement has [`Position::AtStart`], and a test can come back to where it started.
    fn needs_start_marked(&self) -> bool {
        false
    }

    /// The faults that tests must find, if a requirement is met only once all those of its edge are.
    fn faults(&self) -> Option<&Faults<'_>> {
        None
    }

    /// What a user should know of how the requirements were made.
    fn warnings(&self) -> Vec<Warning> {
        Vec::new()
    }
}

/// What is known when requirements are listed.
pub(crate) struct Listing<'a> {
    pub tests: &'a TestGraph<'a>,
    /// Tests that will be in the suite in any case.
    pub known_tests: &'a [&'a Walk],
    /// The work allowed for trying one requirement under guards.
    pub trial_work: u64,
    pub limits: &'a Limits,
}

typed_id!(
    /// The position of an [`AnyOf`] in its rule's list.
    AnyOfId
);

/// A requirement that any one of several paths meets.
#[derive(Clone, Debug)]
pub(crate) struct AnyOf {
    pub name: Option<Name>,
    /// One or more, the likeliest first.
    pub paths: Vec<Walk>,
    /// Whether no other path will do. If others will, then all start at one node, each has the ends of a listed one,
    /// and none is shorter than those by the test graph's metric. Whole tests are the cheapest by that metric.
    pub are_all: bool,
    pub position: Position,
}

impl AnyOf {
    /// The one path that will do, if there is no choice.
    pub(crate) fn only_path(&self) -> Option<&Walk> {
        self.paths.first().filter(|_| self.are_all && self.paths.len() == 1)
    }
}

/// What a requirement stands for in the user's model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Name {
    /// Its field in an answer: `tag`, `transition`, `variable`, `boundary` or `fault`.
    pub kind: &'static str,
    pub text: Arc<str>,
}

/// Finds the paths of a rule's [`AnyOf`] requirements in walks.
pub(crate) trait Recognizer {
    /// Reports each such path in `walk`, by its requirement and the positions of its edges.
    fn scan(&mut self, walk: &Walk, found: &mut dyn FnMut(AnyOfId, Range<usize>)) -> Result<()>;
}
