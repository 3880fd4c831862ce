//! The transitions by which a token leaves an element.

use super::Compiler;
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::Note;
use crate::import::net::branches::branches;
use crate::import::net::diagram::{ElementId, FlowId, Kind};
use crate::import::net::guards::Conditions;
use crate::import::net::shown;
use crate::import::net::tokens::Transition;

const ASSUMED_END: Note = Note {
    code: WarningCode::AssumedEnd,
    message: "A branch was taken to end where no flow leads on: {}. Draw the missing flow, or an end event.",
};
const IMPLICIT_SPLIT: Note = Note {
    code: WarningCode::ImplicitSplit,
    message: "Several flows without a condition leave {}, so they run in parallel. If they are alternatives, draw an \
              exclusive gateway.",
};
const SOME_COMBINATIONS: Note = Note {
    code: WarningCode::SomeCombinations,
    message: "The many optional flows out of {} are taken each alone and all together, and in no other combination.",
};

impl Compiler<'_, '_> {
    /// Adds `base` once for each way out of the element.
    pub(super) fn add_exits(&mut self, id: ElementId, mut base: Transition) -> Result<()> {
        let (diagram, kind) = (self.diagram, &self.diagram.elements[id].kind);
        base.outputs.extend(self.undoers.get(&id).map(|&(_, done)| done));
        if self.links.outgoing[id].is_empty() {
            if !self.is_compensation_handler(id) {
                self.note(ASSUMED_END, id);
            }
            base.outputs.push(self.implicit_end(self.scope_of(id))?);
            return self.add_move(base).map(drop);
        }
        let mut branches = branches(diagram, self.links, id, self.has_join);
        let (conditions, is_choice) = (Conditions::of(diagram, self.links, id), branches.choices.len() > 1);
        conditions.keep_possible(&mut branches.choices, &mut self.checks_left, self.builder.control)?;
        if branches.always.len() > 1 && !matches!(kind, Kind::Parallel | Kind::Inclusive) {
            self.note(IMPLICIT_SPLIT, id);
        }
        if branches.skips_combinations {
            self.note(SOME_COMBINATIONS, id);
        }
        for chosen in &branches.choices {
            let mut transition = base.clone();
            transition.flows = [&chosen[..], &branches.always].concat();
            let flows: Vec<_> = transition.flows.iter().map(|&flow| &diagram.flows[flow]).collect();
            // The tester cannot choose a signal of the process itself. Its delivery takes that flow.
            if *kind == Kind::EventBased && flows.iter().all(|flow| self.relayed.contains(&flow.to)) {
                continue;
            }
            transition.key = flows.iter().map(|flow| &*flow.id).collect::<Vec<_>>().join(" + ");
            let remarks: Vec<&str> = flows.iter().filter_map(|flow| flow.name.as_deref()).collect();
            if is_choice || *kind == Kind::Exclusive && !remarks.is_empty() {
                let taken = if chosen.is_empty() { &branches.always } else { chosen };
                let (label, shown) = (self.answer(id, taken), shown::answer(diagram, id, taken));
                transition.details.shown_as = Some(shown).filter(|shown| *shown != label);
                transition.label = Some(label);
            } else if !remarks.is_empty() {
                let sights: Vec<&str> = base.expect.as_deref().into_iter().chain(remarks).collect();
                transition.expect = Some(sights.join("; "));
            }
            let guard = conditions.guard(&transition.flows);
            if let Some(words) = conditions.words(&transition.flows, guard.is_some()) {
                transition.details.drawn_condition = Some(words);
            }
            transition.shares |= guard.as_ref().map_or(0, |guard| guard.variables);
            transition.guard = guard.map(|guard| guard.text);
            for flow in transition.flows.clone() {
                self.put(self.targets[flow], &mut transition);
            }
            self.add_move(transition)?;
        }
        Ok(())
    }

    /// "In stock? yes", or "Review: approved".
    fn answer(&self, id: ElementId, flows: &[FlowId]) -> String {
        let question = &self.names.elements[id];
        let answers: Vec<String> = flows.iter().map(|&flow| self.names.branch(self.diagram, flow)).collect();
        format!("{question}{} {}", if question.ends_with(['?', ':', '？']) { "" } else { ":" }, answers.join(" and "))
    }
}
