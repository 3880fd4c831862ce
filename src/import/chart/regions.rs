//! Regions that a drawing does not part with `--`.

use super::tree::Tree;
use super::{Chart, Kind, Notation, ROOT, StateId};
use crate::api::WarningCode;
use crate::error::Result;
use crate::graph::Id;
use crate::import::builder::{ModelBuilder, Note};

const SIDE_BY_SIDE: Note = Note {
    code: WarningCode::AssumedInitialState,
    message: "No arrow enters any of the states inside these, so they were read as active side by side: {}. If they are \
              alternatives, draw an arrow to each.",
};

/// Makes a region of each child of a composite state that is entered, if it has no initial state and no arrow enters any
/// child, but a later child has a transition. Otherwise a test could come to the first child alone, and never fire that.
pub(super) fn assume(chart: &mut Chart, builder: &mut ModelBuilder) -> Result<()> {
    if chart.notation != Notation::States || chart.states.iter().all(|state| state.parent == ROOT) {
        return Ok(());
    }
    let tree = Tree::of(chart, builder)?;
    let mut is_entered = vec![false; chart.states.len()];
    let mut has_transition = vec![false; chart.states.len()];
    for transition in &chart.transitions {
        builder.control.check()?;
        tree.outwards(transition.from).for_each(|state| has_transition[state.index()] = true);
        for &to in &transition.to {
            let entered = tree.outwards(to).take_while(|&state| !tree.holds(state, transition.from));
            entered.for_each(|state| is_entered[state.index()] = true);
        }
    }
    for composite in chart.state_ids().filter(|state| is_entered[state.index()]) {
        let children = tree.children(composite);
        let is_loose = |&child: &StateId| {
            chart[child].kind == Kind::State && chart[child].region == 0 && !is_entered[child.index()]
        };
        if children.iter().skip(1).any(|child| has_transition[child.index()]) && children.iter().all(is_loose) {
            children.iter().enumerate().for_each(|(region, &child)| chart[child].region = region);
            builder.note_name(SIDE_BY_SIDE.at(chart[composite].at), chart[composite].title());
        }
    }
    Ok(())
}
