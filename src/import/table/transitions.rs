//! Makes edges of what a table says, whichever layout it has.

use std::collections::HashSet;

use super::grid::Spot;
use super::marks;
use super::notation::{Scope, is_assignment};
use super::states::{Goal, Source, States, Target};
use super::{numbers, priorities};
use crate::api::{EdgeData, IndexedEdge, Pseudo, WarningCode};
use crate::error::{Error, Result};
use crate::graph::Id;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::ends::left_and_entered;
use crate::import::text::label;
use crate::words::quoted;

/// The nodes that a step from no state leaves, and that a step to `[*]` enters.
const START: &str = "[*]";
const END: &str = "[*] end";

const UNKNOWN_EXCEPTION: Note =
    Note { code: WarningCode::AssumedCell, message: "An exception that names no state had no effect: {}." };

/// What a row of a list, or a cell of a matrix, says.
pub(super) struct Entry<'g> {
    pub source: Source<'g>,
    pub targets: Vec<Target<'g>>,
    /// What each of its edges has beside its ends.
    pub edge: EdgeData,
    pub cost: Option<Spot<'g>>,
    pub priority: Option<Spot<'g>>,
    /// The cell with the targets.
    pub spot: Spot<'g>,
}

impl<'g> Entry<'g> {
    pub fn new(source: Source<'g>, targets: Vec<Target<'g>>, edge: EdgeData, spot: Spot<'g>) -> Self {
        Self { source, targets, edge, cost: None, priority: None, spot }
    }
}

#[derive(Default)]
pub(super) struct Transitions<'g> {
    /// The entries for every state, which wait until all states are known.
    wildcards: Vec<Entry<'g>>,
    /// The states and events that have a dash.
    refused: HashSet<(&'g str, String)>,
    /// The events that have a dash, in the table's order.
    dashed: Vec<String>,
    ids: HashSet<String>,
    costs: Vec<(usize, Spot<'g>)>,
    priorities: Vec<(usize, Spot<'g>)>,
    /// The states that are marked as the first or as a last one.
    initial: Vec<&'g str>,
    terminal: Vec<&'g str>,
}

impl<'g> Transitions<'g> {
    pub fn add(&mut self, builder: &mut ModelBuilder, mut entry: Entry<'g>) -> Result<()> {
        builder.control.check()?;
        builder.row = Some(entry.spot.row.at);
        let is_bare = entry.edge.label.is_none() && entry.edge.guard.is_none() && entry.edge.action.is_none();
        if entry.targets.is_empty() {
            self.add_dashed(builder, entry.edge.label.as_deref())?;
        }
        match std::mem::replace(&mut entry.source, Source::Start) {
            source @ Source::Any { .. } => self.wildcards.push(Entry { source, ..entry }),
            Source::When(state, condition) => {
                entry.edge.guard = Some(with_condition(entry.edge.guard.take(), condition));
                return self.add(builder, Entry { source: Source::States(vec![state]), ..entry });
            }
            // Without an event there is no step to take: the row only says where tests start.
            Source::Start if is_bare && entry.edge.details.expect.is_none() => {
                for target in &entry.targets {
                    if let Goal::State(state) = target.goal {
                        builder.node(state)?;
                        builder.model.sources.push(state.to_owned());
                    }
                }
            }
            Source::Start if entry.targets.is_empty() => {}
            Source::Start => {
                builder.node(START)?.details.pseudo = Some(Pseudo::Initial);
                builder.model.sources.push(START.to_owned());
                self.add_edges(builder, &[START], entry)?;
            }
            Source::States(states) => {
                let ends_here = is_bare && matches!(entry.targets[..], [Target { goal: Goal::End(_), .. }]);
                if !ends_here && !entry.targets.is_empty() {
                    return self.add_edges(builder, &states, entry);
                }
                for state in states {
                    builder.node(state)?;
                    builder.model.sinks.extend(ends_here.then(|| state.to_owned()));
                    builder.spend(
                        entry.edge.label.as_ref().map_or(0, |event| size_of::<(&str, String)>() + event.len()),
                    )?;
                    self.refused.extend(entry.edge.label.clone().map(|event| (state, event)));
                }
            }
        }
        Ok(())
    }

    /// Keeps an event that may have no edge at all.
    pub fn add_dashed(&mut self, builder: &mut ModelBuilder, event: Option<&str>) -> Result<()> {
        builder.spend(event.map_or(0, |event| size_of::<String>() + event.len()))?;
        self.dashed.extend(event.map(str::to_owned));
        Ok(())
    }

    /// Adds an edge from each of `states` to each of the entry's targets.
    fn add_edges(&mut self, builder: &mut ModelBuilder, states: &[&str], mut entry: Entry<'g>) -> Result<()> {
        let count = states.len().saturating_mul(entry.targets.len());
        builder.room_for_edges(builder.model.edges.len().saturating_add(count))?;
        for &from in states {
            for target in &entry.targets {
                let to = match target.goal {
                    Goal::State(state) => state,
                    Goal::Same => from,
                    Goal::End(START) => END,
                    Goal::End(word) => word,
                    Goal::Any => {
                        let cell = quoted(entry.spot.text());
                        let detail =
                            format!("{cell} does not say where this step leads. Name a state, or write `(same)`.");
                        return Err(entry.spot.syntax(builder, detail));
                    }
                };
                let mut edge = if count == 1 { std::mem::take(&mut entry.edge) } else { entry.edge.clone() };
                edge.own_id = edge.own_id.map(|id| if count == 1 { id } else { format!("{id}/{from}/{to}") });
                if let Some(id) = edge.own_id.as_ref().filter(|&id| !self.ids.insert(id.clone())) {
                    let detail = format!("The id {} is also that of a row above. Give each row its own.", quoted(id));
                    return Err(entry.spot.row.spot_of(id).place(builder, Error::invalid(detail)));
                }
                if let Some(condition) = target.guard {
                    edge.guard = Some(with_condition(edge.guard.take(), condition));
                }
                if let Some(remark) = target.remark {
                    add_effect(&mut edge, remark);
                }
                let position = builder.model.edges.len();
                self.costs.extend(entry.cost.map(|cost| (position, cost)));
                self.priorities.extend(entry.priority.map(|priority| (position, priority)));
                builder.connect(from, to, edge)?;
                if matches!(target.goal, Goal::End(_)) {
                    builder.node(to)?.details.pseudo = Some(Pseudo::Final);
                }
            }
        }
        Ok(())
    }

    /// Gives each wildcard's edge to every state but its target, and but those that have a word of their own on its event.
    fn add_wildcards(&mut self, builder: &mut ModelBuilder) -> Result<()> {
        let wildcards = std::mem::take(&mut self.wildcards);
        for entry in &wildcards {
            builder.row = Some(entry.spot.row.at);
            for target in &entry.targets {
                if let Goal::State(state) = target.goal {
                    builder.node(state)?;
                }
            }
        }
        // `(new)`, which nothing enters, stands for the time before the first state, unless most names are in brackets.
        let is_bracketed = |id: &str| id.starts_with('(') && id.ends_with(')');
        let is_usual =
            2 * builder.model.nodes.iter().filter(|node| is_bracketed(&node.id)).count() > builder.model.nodes.len();
        let is_entered = left_and_entered(&builder.model).1;
        let nodes = builder.model.nodes.iter().zip(is_entered.iter());
        let states = nodes.filter(|&(node, &is_entered)| {
            node.details.pseudo.is_none() && (is_entered || is_usual || !is_bracketed(&node.id))
        });
        let states: Vec<String> = states.map(|(node, _)| node.id.clone()).collect();
        let known: HashSet<&str> = states.iter().map(String::as_str).collect();
        let unguarded = builder.model.edges.iter().filter(|edge| edge.guard.is_none());
        let mut handled: HashSet<(&str, String)> = std::mem::take(&mut self.refused);
        handled
            .extend(unguarded.filter_map(|edge| {
                Some((*known.get(builder.model.node(edge.from).id.as_str())?, edge.label.clone()?))
            }));
        let goes_on =
            |edge: &&IndexedEdge| edge.from != edge.to && builder.model.node(edge.to).details.pseudo.is_none();
        let left = builder.model.edges.iter().filter(goes_on).map(|edge| builder.model.node(edge.from).id.as_str());
        let mut open: HashSet<&str> = left.filter_map(|state| known.get(state).copied()).collect();
        for state in &self.terminal {
            open.remove(state);
        }

        for entry in wildcards {
            let Source::Any { scope, except } = &entry.source else { continue };
            except
                .iter()
                .filter(|name| !known.contains(*name))
                .for_each(|name| entry.spot.row.spot_of(name).note_name(builder, UNKNOWN_EXCEPTION, name));
            let except: HashSet<&str> = except.iter().copied().collect();
            for &target in &entry.targets {
                let mut key = ("", entry.edge.label.clone().unwrap_or_default());
                let mut from = Vec::new();
                for state in &states {
                    builder.spend(1)?;
                    key.0 = state;
                    let is_target = matches!(target.goal, Goal::State(goal) if goal == state);
                    let is_in_scope = *scope == Scope::All || open.contains(key.0) == (*scope == Scope::Open);
                    if is_in_scope && !is_target && !except.contains(key.0) && !handled.contains(&key) {
                        from.push(key.0);
                    }
                }
                // `*` on both sides is each state to itself.
                let goal = if matches!(target.goal, Goal::Any) { Goal::Same } else { target.goal };
                let (targets, edge) = (vec![Target { goal, ..target }], entry.edge.clone());
                self.add_edges(builder, &from, Entry { source: Source::Start, targets, edge, ..entry })?;
            }
        }
        Ok(())
    }

    /// Keeps the starts and ends that the cells mark.
    pub fn add_ends(&mut self, states: &States<'g>) {
        self.initial.extend(&states.initial);
        self.terminal.extend(&states.terminal);
    }

    pub fn finish(mut self, builder: &mut ModelBuilder) -> Result<()> {
        if !self.wildcards.is_empty() {
            self.add_wildcards(builder)?;
        }
        numbers::set_costs(builder, &self.costs)?;
        priorities::set_priorities(builder, &self.priorities)?;
        for state in self.initial.iter().chain(&self.terminal) {
            builder.node(state)?;
        }
        let model = &mut builder.model;
        if !self.dashed.is_empty() {
            let mut known: HashSet<&str> = model.edges.iter().filter_map(|edge| edge.label.as_deref()).collect();
            model.events = self.dashed.iter().filter(|event| known.insert(event)).cloned().collect();
        }
        model.sources.extend(self.initial.iter().map(|&state| state.to_owned()));
        model.sinks.extend(self.terminal.iter().map(|&state| state.to_owned()));
        if !model.sinks.is_empty() {
            // Naming one end must not take away those that a table without marks would have.
            let (is_left, _) = left_and_entered(model);
            let dead_ends = model.edges.iter().map(|edge| edge.to).filter(|&node| !is_left[node]);
            model.sinks.extend(dead_ends.map(|node| model.nodes[node.index()].id.clone()));
        }
        for ends in [&mut model.sources, &mut model.sinks] {
            let mut seen = HashSet::new();
            ends.retain(|state| seen.insert(state.clone()));
        }
        Ok(())
    }
}

fn with_condition(guard: Option<String>, condition: &str) -> String {
    guard.map_or_else(|| condition.to_owned(), |guard| format!("({guard}) && ({condition})"))
}

/// Adds what a step does: statements are its action, and prose is what a tester should see. A text that may be either,
/// such as `reset()` or `set n = 0`, is both.
pub(super) fn add_effect(edge: &mut EdgeData, text: &str) {
    let statements = || text.split([';', '\n']).map(str::trim).filter(|statement| !statement.is_empty());
    if text.contains('=') || text.contains("++") || text.contains("()") || statements().any(is_assignment) {
        edge.action = Some(edge.action.take().map_or(text.to_owned(), |earlier| format!("{earlier}; {text}")));
    }
    if !statements().all(is_assignment) {
        add_expected(edge, text);
    }
}

pub(super) fn add_expected(edge: &mut EdgeData, text: &str) {
    let Some(text) = label(text).filter(|text| !marks::is_nothing(text.trim_end_matches(" *"))) else { return };
    let expect = &mut edge.details.expect;
    *expect = Some(expect.take().map_or(text.clone(), |earlier| format!("{earlier}; {text}")));
}
