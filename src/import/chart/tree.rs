//! The hierarchy of a chart's states.

use super::{Chart, Kind, ROOT, StateId};
use crate::error::Result;
use crate::graph::Id;
use crate::import::builder::ModelBuilder;
use crate::words::quoted;

pub(super) struct Tree {
    parents: Vec<StateId>,
    children: Vec<Vec<StateId>>,
    /// Each state's place in document order, and the place just past the last state inside it.
    spans: Vec<(u32, u32)>,
}

impl Tree {
    /// Refuses a state that lies inside itself, or too deep.
    pub fn of(chart: &Chart, builder: &ModelBuilder) -> Result<Self> {
        let count = chart.states.len();
        let mut children = vec![Vec::new(); count];
        for state in chart.state_ids() {
            builder.control.check()?;
            let (mut outer, mut depth) = (chart[state].parent, 0);
            while outer != ROOT {
                if outer == state {
                    let name = quoted(&chart[state].id);
                    let detail = format!("The state {name} lies inside itself. Name it in one composite state only.");
                    return Err(builder.syntax(chart[state].at, detail));
                }
                (outer, depth) = (chart[outer].parent, depth + 1);
                builder.nest("Composite states", depth, chart[state].at)?;
            }
            children[chart[state].parent.index()].push(state);
        }

        let mut spans = vec![(0, 0); count];
        let (mut pending, mut place) = (vec![(ROOT, false)], 0);
        while let Some((state, is_closing)) = pending.pop() {
            if is_closing {
                spans[state.index()].1 = place;
                continue;
            }
            spans[state.index()].0 = place;
            place += 1;
            pending.push((state, true));
            pending.extend(children[state.index()].iter().rev().map(|&child| (child, false)));
        }
        Ok(Self { parents: chart.states.iter().map(|state| state.parent).collect(), children, spans })
    }

    pub fn children(&self, state: StateId) -> &[StateId] {
        &self.children[state.index()]
    }

    /// Its children but for initial and history states, which only say how it is entered.
    pub fn substates(&self, chart: &Chart, state: StateId) -> impl Iterator<Item = StateId> {
        let is_substate = |kind: Kind| kind != Kind::Initial && !kind.is_history();
        self.children(state).iter().copied().filter(move |&child| is_substate(chart[child].kind))
    }

    pub fn place(&self, state: StateId) -> u32 {
        self.spans[state.index()].0
    }

    /// Whether `inner` is `outer`, or lies inside it.
    pub fn holds(&self, outer: StateId, inner: StateId) -> bool {
        let (start, end) = self.spans[outer.index()];
        (start..end).contains(&self.place(inner))
    }

    /// The two children of one state that hold `one` and `other`, unless either holds the other.
    pub fn siblings(&self, one: StateId, other: StateId) -> Option<(StateId, StateId)> {
        let side = |end, far| self.outwards(end).take_while(|&state| !self.holds(state, far)).last();
        side(one, other).zip(side(other, one))
    }

    /// The state itself, and then each state around it, up to the root.
    pub fn outwards(&self, state: StateId) -> impl Iterator<Item = StateId> {
        std::iter::successors(Some(state), |&inner| (inner != ROOT).then(|| self.parents[inner.index()]))
    }
}
