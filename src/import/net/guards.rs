//! When a token leaves an element by a set of flows, in terms of their conditions.

use super::diagram::{Diagram, ElementId, FlowId, Kind, Links, Script};
use crate::control::Control;
use crate::error::Result;
use crate::guards::can_hold;
use crate::import::engine::{joined, negation};

/// Past this many flows, only the default flow's guard denies the other conditions, or the text would grow by their square.
const MOST_DENIED: usize = 64;

/// The most flows out of one element whose combinations are checked for values that meet them.
const MOST_CHECKED: usize = 16;

/// The flows out of an element whose conditions decide.
pub(super) struct Conditions<'a> {
    diagram: &'a Diagram,
    flows: &'a [FlowId],
    is_exclusive: bool,
    /// The flow that is taken when no condition holds.
    fallback: Option<FlowId>,
}

impl<'a> Conditions<'a> {
    pub fn of(diagram: &'a Diagram, links: &'a Links, id: ElementId) -> Self {
        let kind = &diagram.elements[id].kind;
        let flows = if matches!(kind, Kind::Parallel | Kind::EventBased) { &[] } else { &links.outgoing[id] };
        let is_exclusive = matches!(kind, Kind::Exclusive | Kind::Junction);
        // People leave out the mark of the default flow, and engines then take the one flow that has no condition.
        let mut bare = flows.iter().filter(|&&flow| is_exclusive && diagram.flows[flow].condition.is_none());
        let only_bare = bare.next().filter(|_| bare.next().is_none());
        let fallback = flows.iter().find(|&&flow| diagram.flows[flow].is_default).or(only_bare).copied();
        Self { diagram, flows, is_exclusive, fallback }
    }

    /// What must hold for just the `taken` flows to get a token. An exclusive gateway takes the first flow of the file
    /// whose condition holds.
    pub fn guard(&self, taken: &[FlowId]) -> Option<Script> {
        let flows = &self.diagram.flows;
        let is_fallback = self.fallback.is_some_and(|fallback| taken.contains(&fallback));
        let is_denied = |other: FlowId| {
            let goes_first = |&own: &FlowId| flows[own].condition.is_some() && flows[other].at < flows[own].at;
            !taken.contains(&other) && (is_fallback || !self.is_exclusive || taken.iter().any(goes_first))
        };
        let others = if is_fallback || self.flows.len() <= MOST_DENIED { self.flows } else { &[] };
        let held = taken.iter().filter(|_| !self.flows.is_empty()).map(|&flow| (flow, true));
        self.all_of(held.chain(others.iter().filter(|&&other| is_denied(other)).map(|&other| (other, false))))
    }

    /// That the condition of each flow is as it says, as far as those can be evaluated.
    fn all_of(&self, terms: impl Iterator<Item = (FlowId, bool)>) -> Option<Script> {
        let (mut texts, mut variables) = (Vec::new(), 0);
        for (flow, holds) in terms.filter(|&(flow, _)| Some(flow) != self.fallback) {
            let Some(guard) = &self.diagram.flows[flow].guard else { continue };
            texts.push(if holds { guard.text.clone() } else { negation(&guard.text) });
            variables |= guard.variables;
        }
        Some(Script { text: joined(&texts, " && ")?, variables })
    }

    /// What a tester reads for the `taken` flows, if the drawing has a condition on any of the element's.
    pub fn words(&self, taken: &[FlowId], has_guard: bool) -> Option<String> {
        let own = taken.iter().filter(|&&flow| !self.flows.is_empty() && Some(flow) != self.fallback);
        let texts = own.map(|&flow| &self.diagram.flows[flow]).filter_map(|flow| {
            flow.condition.as_deref().filter(|text| !text.is_empty()).or(flow.guard.as_ref().and(flow.name.as_deref()))
        });
        let text = Vec::from_iter(texts).join(" and ");
        if text.is_empty() { has_guard.then(|| "otherwise".to_owned()) } else { Some(text) }
    }

    /// Drops the sets of flows that no values take. A flow that this leaves in none gets a set with those that its
    /// condition implies: `n > 100` is taken only together with `n > 10`. It stops when no `checks` are left.
    pub fn keep_possible(&self, choices: &mut Vec<Vec<FlowId>>, checks: &mut usize, control: &Control) -> Result<()> {
        let is_guarded = |flow: &FlowId| self.diagram.flows[*flow].guard.is_some() && Some(*flow) != self.fallback;
        let guarded: Vec<FlowId> = self.flows.iter().copied().filter(is_guarded).collect();
        if self.is_exclusive || guarded.len() < 2 || self.flows.len() > MOST_CHECKED || *checks == 0 {
            return Ok(());
        }
        let mut is_possible = |guard: Option<Script>| {
            *checks = checks.saturating_sub(1);
            guard.map_or(Ok(true), |guard| can_hold(&guard.text, control))
        };
        let mut possible = Vec::new();
        for choice in choices.iter() {
            possible.extend(is_possible(self.guard(choice))?.then(|| choice.clone()));
        }
        for &flow in &guarded {
            if possible.iter().any(|choice| choice.contains(&flow)) {
                continue;
            }
            let mut terms = vec![(flow, true)];
            for &other in guarded.iter().filter(|&&other| other != flow) {
                let is_implied = !is_possible(self.all_of(terms.iter().copied().chain([(other, false)])))?;
                terms.push((other, is_implied));
            }
            let choice: Vec<FlowId> = guarded.iter().copied().filter(|&own| terms.contains(&(own, true))).collect();
            possible.extend(is_possible(self.guard(&choice))?.then_some(choice));
        }
        if !possible.is_empty() {
            *choices = possible;
        }
        Ok(())
    }
}
