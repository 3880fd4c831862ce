//! Which edges of a test make one step for a person: an action, and all that follows from it without another.
//!
//! `[*] → Cart —pay→ Funds? —yes→ Paid → [*]` starts at Cart. Its one step is "pay (Funds? yes)", and arrives at Paid.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use super::names::{guard, is_mark, is_mark_word, present, shown_name, state};
use crate::api::{CheckedModel, Pseudo};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, IdVec, NodeId, Walk, ids};

/// A test may circle through decisions, and a step is held in memory. web/steps.js has the same limit.
const MOST_EDGES_IN_A_STEP: usize = 32;

/// What an edge is to a step.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema), schema(as = StepRole))]
#[serde(rename_all = "snake_case")]
pub(super) enum Role {
    /// It opens a step.
    Acts,
    /// It tries an invalid event, and is a whole step.
    Tries,
    /// It adds an answer, a guard or a result to the step before it.
    Adds,
    /// It only takes the step before it to another node.
    Passes,
    /// It only enters a bare end mark, so the step before it is said to arrive where it was.
    Closes,
}

pub(in crate::export) struct Grouping<'a> {
    checked: &'a CheckedModel,
    pub(super) roles: IdVec<EdgeId, Role>,
    /// It is found when it is first needed, which a headline seldom does.
    is_flowchart: OnceLock<bool>,
    is_plain: bool,
}

impl<'a> Grouping<'a> {
    pub(in crate::export) fn new(checked: &'a CheckedModel, control: &Control) -> Result<Self> {
        let mut grouping = Self { checked, roles: IdVec::default(), is_flowchart: OnceLock::new(), is_plain: true };
        // Among mere states no edge's names need be read, which spares a large model most of the work.
        let is_state = |node| checked.node(node).details.pseudo.is_none() && !checked.is_question(node);
        let are_states = checked.graph.nodes().all(is_state);
        for edge in ids(checked.graph.edge_count()) {
            control.check()?;
            let details = &checked.edge(edge).details;
            let is_action = are_states && !details.refused && details.shown_as.is_none();
            let role = if is_action { Role::Acts } else { grouping.role(edge) };
            grouping.is_plain &= matches!(role, Role::Acts | Role::Tries);
            grouping.roles.push(role);
        }
        Ok(grouping)
    }

    fn role(&self, edge: EdgeId) -> Role {
        let (checked, ends, details) = (self.checked, self.checked.graph.edge(edge), &self.checked.edge(edge).details);
        if details.refused {
            return Role::Tries;
        }
        let is_named = shown_name(checked, edge).is_some();
        let has_result = present(&details.expect).is_some() || !details.effects.is_empty();
        let is_silent = !is_named && !has_result && guard(checked, edge).is_none();
        let leaves_no_state = match checked.node(ends.from).details.pseudo {
            Some(Pseudo::Initial) => is_mark(checked, ends.from, Pseudo::Initial),
            Some(_) => true,
            // Nothing is done in a flowchart's box Start, so the answer after it opens the test.
            None => {
                self.is_decision(ends.to)
                    && checked.graph.edges_into(ends.from).is_empty()
                    && is_mark_word(&state(checked, ends.from))
            }
        };
        let is_answer = self.is_decision(ends.from);
        if is_answer || !is_named && (leaves_no_state || details.shown_as.is_some()) {
            let is_asked = is_answer && details.shown_as.is_none() && checked.is_question(ends.from);
            return if is_silent && !is_asked { Role::Passes } else { Role::Adds };
        }
        let only_ends = is_mark(checked, ends.to, Pseudo::Final) && checked.graph.edges_from(ends.to).is_empty();
        if is_silent && only_ends && !self.is_activity(ends.from) { Role::Closes } else { Role::Acts }
    }

    /// Whether the edges out of a node are answers, and no actions. Nothing rests there, unless `shown_as` says what.
    pub(in crate::export) fn is_decision(&self, node: NodeId) -> bool {
        let details = &self.checked.node(node).details;
        match details.pseudo {
            Some(Pseudo::Decision) => present(&details.shown_as).is_none(),
            Some(_) => false,
            None => self.checked.is_question(node),
        }
    }

    /// Whether a node is a box of a flowchart, and so names what is done in it.
    pub(super) fn is_activity(&self, node: NodeId) -> bool {
        *self.is_flowchart.get_or_init(|| is_flowchart(self.checked))
            && self.checked.node(node).details.pseudo.is_none()
    }

    /// Whether each edge is a step of its own.
    pub(in crate::export) fn is_plain(&self) -> bool {
        self.is_plain
    }

    pub(in crate::export) fn opens_step(&self, edge: EdgeId) -> bool {
        matches!(self.roles[edge], Role::Acts | Role::Tries)
    }

    pub(in crate::export) fn listed<'t>(&'t self, test: &'t Walk) -> Listed<'t> {
        let passed = test.edges.iter().take_while(|&&edge| self.roles[edge] == Role::Passes).count();
        let reached = self.checked.graph.node_at(test, passed);
        let is_state = passed > 0 && self.checked.node(reached).details.pseudo.is_none() && !self.is_decision(reached);
        let (start, first) =
            if is_state && !self.is_decision(test.start) { (reached, passed) } else { (test.start, 0) };
        Listed { start, first, edges: &test.edges, grouping: self }
    }

    /// Where the system is after a step that leaves `from`.
    #[inline]
    pub(in crate::export) fn arrival(&self, from: NodeId, step: &[EdgeId]) -> NodeId {
        let moves = |&&edge: &&EdgeId| !matches!(self.roles[edge], Role::Tries | Role::Closes);
        step.iter().rfind(moves).map_or(from, |&edge| self.checked.graph.edge(edge).to)
    }
}

/// A test as people are shown it.
pub(in crate::export) struct Listed<'t> {
    /// Where it starts for them, past any marks.
    pub start: NodeId,
    /// The position of the first edge after that.
    first: usize,
    edges: &'t [EdgeId],
    grouping: &'t Grouping<'t>,
}

impl<'t> Listed<'t> {
    /// The positions of each step's edges. A test always has a step, if only one with no edge.
    #[inline]
    pub(in crate::export) fn steps(&self) -> impl Iterator<Item = Range<usize>> {
        let (edges, grouping) = (self.edges, self.grouping);
        let step_at = move |first: usize| {
            let mut end = edges.len().min(first + 1);
            if !grouping.is_plain && first < end && grouping.roles[edges[first]] != Role::Tries {
                let rest = edges[end..].iter().take(MOST_EDGES_IN_A_STEP - 1);
                end += rest.take_while(|&&edge| !grouping.opens_step(edge)).count();
            }
            first..end
        };
        // After a try there may be an end mark still to enter.
        let goes_on = move |at: usize| edges.get(at).is_some_and(|&next| grouping.roles[next] != Role::Closes);
        std::iter::successors(Some(step_at(self.first)), move |step| goes_on(step.end).then(|| step_at(step.end)))
    }

    pub(in crate::export) fn count(&self) -> usize {
        if self.grouping.is_plain { self.edges.len().max(1) } else { self.steps().count() }
    }

    /// Its edges, less those that say nothing.
    pub(in crate::export) fn spoken(&self) -> Cow<'t, [EdgeId]> {
        let speaks = |&edge: &EdgeId| !matches!(self.grouping.roles[edge], Role::Passes | Role::Closes);
        if self.grouping.is_plain { self.edges.into() } else { self.edges.iter().copied().filter(speaks).collect() }
    }
}

/// In a state diagram the arrows have the words. In a flowchart the boxes do: most of its arrows have no name, and leave
/// a box with a phrase in it. Beside a diamond with a question, one word will do.
fn is_flowchart(checked: &CheckedModel) -> bool {
    // Scripts such as Chinese put no spaces between words.
    let is_phrase = |name: &str| name.trim().contains(|letter: char| letter == ' ' || letter >= '\u{2e80}');
    let is_diamond =
        |node| checked.node(node).details.pseudo == Some(Pseudo::Decision) && checked.node(node).label.is_some();
    let asks = checked.graph.nodes().any(|node| is_diamond(node) || checked.is_question(node))
        && checked.model.edges.iter().all(|edge| edge.details.fires.is_empty());
    let (mut arrows, mut after_phrases) = (0, 0);
    for node in ids::<NodeId>(checked.graph.node_count()) {
        if checked.node(node).details.pseudo.is_none() && !checked.is_question(node) {
            let drawn = checked.graph.edges_from(node).iter().filter(|&&edge| !checked.edge(edge).details.refused);
            arrows += drawn.clone().count();
            if asks || is_phrase(present(&checked.node(node).label).unwrap_or(checked.node_id(node))) {
                after_phrases += drawn.filter(|&&edge| shown_name(checked, edge).is_none()).count();
            }
        }
    }
    !checked.model.concurrent && 2 * after_phrases > arrows
}
