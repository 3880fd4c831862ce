//! Runs an effect: its script joins the step, and its events join the chart's own queue.
//!
//! The values of variables are not known here, so an event that is raised under a condition waits with that condition.
//! Where the step's scripts leave the condition alone, it joins the step's guard, with one step for each outcome. Otherwise
//! the next step settles it. If a script changes what it reads after it was tested, its outcome is first saved in a variable.

use rustc_hash::FxHashSet;

use super::condition::{Assumption, Remainder};
use super::events::EventId;
use super::machine::{Configuration, Machine, Macrostep};
use super::{Effect, StateId};
use crate::error::Result;
use crate::guards::Accesses;
use crate::import::engine::Numbered;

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
        Ok(self.may_change(script, text)?.then(|| {
            let name = format!("condition_{}", *condition + 1);
            format!("{name} = {}", std::mem::replace(text, name.clone()))
        }))
    }

    fn may_change(&self, script: &str, condition: &str) -> Result<bool> {
        self.charge(1 + (condition.len() + script.len()) / 16)?;
        let object = |name: &str| name.split('.').next().map(str::to_owned);
        let set: FxHashSet<_> = Accesses::of([script]).defs.into_iter().map(object).collect();
        Ok(Accesses::of_guarded(Some(condition), None).uses.into_iter().any(|name| set.contains(&object(name))))
    }

    /// The step once for each outcome of the conditions that can be tested before it. An event's payload must be the
    /// same for its guard and for its `<if>`, and only one edge can make sure of that.
    pub(super) fn outcomes(&self, step: Macrostep<'c>) -> Result<Vec<Macrostep<'c>>> {
        if step.to.open_condition().is_none() {
            return Ok(vec![step]);
        }
        let needs = step.to.queue.iter().flat_map(|queued| &queued.needs);
        let conditions: Numbered<String> = needs.map(|(_, (text, _))| text.clone()).collect();
        let (script, mut steps) = (step.scripts.join("\n"), vec![step]);
        for condition in conditions {
            if self.may_change(&script, &condition)? {
                continue;
            }
            for step in std::mem::take(&mut steps) {
                self.charge(
                    1 + step.scripts.len() + step.assumptions.len() + step.to.leaves.len() + step.to.queue.len(),
                )?;
                let assumed = step.assumptions.iter().find(|(text, _)| *text == condition).map(|&(_, holds)| holds);
                let is_open =
                    step.to.queue.iter().flat_map(|queued| &queued.needs).any(|(_, need)| need.0 == condition);
                if !is_open {
                    steps.push(step);
                    continue;
                }
                for holds in [true, false].into_iter().filter(|&holds| assumed.is_none_or(|known| known == holds)) {
                    let (outcome, split) = ((condition.clone(), holds), steps.push_mut(step.clone()));
                    split.to.settle(&outcome);
                    split.assumptions.extend(assumed.is_none().then_some(outcome));
                }
            }
        }
        Ok(steps)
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
