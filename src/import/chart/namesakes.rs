//! Tells apart the states that have one name by the composite states that they lie in: "Hall (in Upstairs)".

use foldhash::HashMap;

use super::{Chart, Kind, ROOT, StateId};
use crate::error::Result;
use crate::import::builder::ModelBuilder;
use crate::import::net::brief;

/// More levels than these would make a name too long to help.
const MOST_LEVELS: usize = 4;

pub(super) fn tell_apart(chart: &mut Chart, builder: &mut ModelBuilder) -> Result<()> {
    if chart.states.iter().all(|state| state.parent == ROOT) {
        return Ok(());
    }
    // Each state that may still be mistaken for another, with the next composite state to name.
    let states = chart.state_ids().filter(|&state| chart[state].kind == Kind::State);
    let mut unclear: Vec<(StateId, StateId)> = states.map(|state| (state, chart[state].parent)).collect();
    for _ in 0..MOST_LEVELS {
        builder.control.check()?;
        let name = |state: StateId| (chart[state].title(), &chart[state].lies_in);
        let mut first_outer = HashMap::default();
        for &(state, outer) in &unclear {
            let (first, differs) = first_outer.entry(name(state)).or_insert((outer, false));
            *differs |= *first != outer;
        }
        unclear.retain(|&(state, outer)| first_outer[&name(state)].1 && outer != ROOT);
        for (state, outer) in &mut unclear {
            let inner = chart[*state].lies_in.take().map(|inner| inner + " in ").unwrap_or_default();
            let lies_in = inner + &brief(chart[*outer].title());
            builder.spend(lies_in.len())?;
            (chart[*state].lies_in, *outer) = (Some(lies_in), chart[*outer].parent);
        }
    }
    Ok(())
}
