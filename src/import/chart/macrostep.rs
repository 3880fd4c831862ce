//! The steps from one configuration to the next.
//!
//! A step follows appendix D of the SCXML standard, but for the values of variables, which are not known here. Where a
//! guard decides, there is one step for each outcome, and it carries what it assumed. `select` finds the transitions that
//! fire together, and `microstep` fires them. Whatever must then follow, whatever the guards say, is part of the same
//! step: an event that takes `a` to `b`, which goes on to `c` at once, is one step from `a` to `c`.

use rustc_hash::FxHashSet;

use super::machine::{Configuration, Machine, Macrostep};
use super::select::Selection;
use super::{Kind, StateId};
use crate::error::{Error, Result};
use crate::words::quoted;

/// The most events that may wait in a chart's own queues. A chart that comes to rest holds a few.
const LONGEST_QUEUE: usize = 256;

impl<'c> Machine<'c> {
    /// Enters `state`. No transition fires, so that whatever fires at once is a step of a test.
    pub fn start(&self, state: StateId) -> Result<Macrostep<'c>> {
        let mut step = Macrostep::default();
        self.enter(&[state], &[], &mut step)?;
        self.run_on(&mut step, false)?;
        Ok(step)
    }

    /// Every step from a configuration.
    pub fn steps(&self, from: &Configuration) -> Result<Vec<Macrostep<'c>>> {
        let selections = if from.is_stable { self.select_inputs(from)? } else { self.select_automatic(from)? };
        let mut steps = Vec::with_capacity(selections.len());
        for selection in selections {
            let mut step = Macrostep { event: selection.event, to: from.clone(), ..Macrostep::default() };
            self.take(&selection, &mut step)?;
            step.triggered = step.fired.len();
            step.assumptions = selection.assumptions;
            for mut step in self.outcomes(step)? {
                self.run_on(&mut step, true)?;
                steps.push(step);
            }
        }
        Ok(steps)
    }

    fn take(&self, selection: &Selection, step: &mut Macrostep<'c>) -> Result<()> {
        self.charge(1 + step.to.leaves.len() + step.to.memory.len() + step.to.queue.len())?;
        if step.to.open_condition().is_some() {
            selection.assumptions.iter().for_each(|outcome| step.to.settle(outcome));
            return Ok(());
        }
        if selection.event.is_some() && !step.to.is_stable {
            step.to.queue.remove(0);
        }
        step.to.is_stable = selection.transitions.is_empty() && step.to.queue.is_empty();
        if !selection.transitions.is_empty() {
            self.microstep(&selection.transitions, step)?;
        }
        if let Some(queued) = step.to.queue.get(LONGEST_QUEUE) {
            return Err(Error::too_large(format!(
                "The chart raises events faster than it takes them, such as {}, and so never comes to rest. Break that \
                 loop.",
                quoted(self.events.name(queued.event))
            )));
        }
        Ok(())
    }

    /// Adds to a step what must follow it, until the chart rests, has a choice, or is where it was before.
    fn run_on(&self, step: &mut Macrostep<'c>, may_fire: bool) -> Result<()> {
        let mut passed = FxHashSet::default();
        while !step.to.is_stable {
            let selections = self.select_automatic(&step.to)?;
            let [only] = &selections[..] else { break };
            if !only.assumptions.is_empty() {
                break;
            }
            if let Some(&first) = only.transitions.first() {
                let is_choice = self.chart[self.chart.transitions[first].from].kind == Kind::Choice;
                if is_choice || !may_fire || !passed.insert(step.to.clone()) {
                    break;
                }
            }
            self.take(only, step)?;
        }
        Ok(())
    }
}
