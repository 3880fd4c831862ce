//! Runs an effect: its script joins the step, and its events join the chart's own queue.
//!
//! The values of variables are not known here, so an event that is raised under a condition waits with that condition.
//! The next step then settles it, with one edge for each outcome. If a script changes what the condition reads before
//! then, the step first saves the outcome in a variable, and the edges test that.

use super::condition::{Assumption, Remainder};
use super::events::EventId;
use super::machine::{Configuration, Machine, Macrostep};
use super::{Effect, StateId};
use crate::error::Result;
use crate::guards::Accesses;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Queued {
    pub event: EventId,
    is_sent: bool,
    /// What must hold for it to have been raised at all, each with the position of its condition in the chart.
    pub needs: Vec<(usize, Assumption)>,
}

impl<'c> Machine<'c> {
    /// `inside` is a state that is active while the effect runs, even if none of the simple states in it is.
    pub(super) fn run(&self, effect: &'c Effect, inside: StateId, step: &mut Macrostep<'c>) -> Result<()> {
        self.charge(effect.raises.len() + effect.shown.len())?;
        step.shown.extend(effect.shown.iter().map(String::as_str));
        for need in step.to.queue.iter_mut().flat_map(|queued| &mut queued.needs) {
            let saving = self.save(need, &effect.script)?.filter(|own| !step.scripts.iter().any(|known| known == own));
            step.scripts.extend(saving.map(Into::into));
        }
        let mut done = 0;
        'raises: for raised in &effect.raises {
            let mut needs = Vec::new();
            for &(condition, holds) in &raised.when {
                let is_active = |state| self.tree.holds(state, inside) || self.is_active(state, &step.to.leaves);
                match self.remainder(&self.chart.conditions[condition], &is_active)? {
                    Remainder::Known(value) if value == holds => {}
                    Remainder::Known(_) => continue 'raises,
                    Remainder::Open(text) => needs.push((condition, (text, holds))),
                }
            }
            for need in &mut needs {
                let Some(saving) = self.save(need, &effect.script[raised.offset..])? else { continue };
                add_script(&effect.script[std::mem::replace(&mut done, raised.offset)..raised.offset], step);
                if step.scripts.last().is_none_or(|last| *last != saving) {
                    step.scripts.push(saving.into());
                }
            }
            self.raise(&raised.event, raised.is_sent, needs, &mut step.to);
        }
        match done {
            0 => step.scripts.extend((!effect.script.is_empty()).then_some(effect.script.as_str().into())),
            _ => add_script(&effect.script[done..], step),
        }
        Ok(())
    }

    /// If `script` may change the outcome of a condition, puts a variable in its place, and gives what sets that.
    fn save(&self, (condition, (text, _)): &mut (usize, Assumption), script: &str) -> Result<Option<String>> {
        self.charge(1 + (text.len() + script.len()) / 16)?;
        let object = |name: &str| name.split('.').next().map(str::to_owned);
        let set: rustc_hash::FxHashSet<_> = Accesses::of([script]).defs.into_iter().map(object).collect();
        let is_changed = Accesses::of([text.as_str()]).uses.into_iter().any(|name| set.contains(&object(name)));
        Ok(is_changed.then(|| {
            let name = format!("condition_{}", *condition + 1);
            format!("{name} = {}", std::mem::replace(text, name.clone()))
        }))
    }

    pub(super) fn raise(&self, name: &str, is_sent: bool, needs: Vec<(usize, Assumption)>, at: &mut Configuration) {
        if let Some(event) = self.events.id(name) {
            let position = at.queue.partition_point(|earlier| earlier.is_sent <= is_sent);
            at.queue.insert(position, Queued { event, is_sent, needs });
        }
    }
}

/// Adds a part of a script that was cut between two statements.
fn add_script<'c>(part: &'c str, step: &mut Macrostep<'c>) {
    let part = part.trim_matches([';', ' ', '\n']);
    step.scripts.extend((!part.is_empty()).then_some(part.into()));
}

impl Configuration {
    /// The first condition that an event in the queue waits with.
    pub fn open_condition(&self) -> Option<&str> {
        self.queue.iter().flat_map(|queued| &queued.needs).map(|(_, (text, _))| text.as_str()).next()
    }

    /// Drops the events that were not raised, given this outcome of a condition.
    pub fn settle(&mut self, outcome: &Assumption) {
        self.queue.retain_mut(|queued| {
            queued.needs.retain(|(_, need)| need != outcome);
            queued.needs.iter().all(|(_, (text, _))| *text != outcome.0)
        });
    }
}
