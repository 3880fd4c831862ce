//! A log of events, and what its cases do in a model.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;

use super::follow::{Event, Follower};
use super::walker::{Doubts, Stop, Walker, parts_that_count};
use super::{Cause, Departure, Example, LogReport, names};
use crate::api::options::FilesField;
use crate::api::{CheckedModel, Datum, PathSpec, Warning, WarningCode};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, IdVec, Walk, ids};
use crate::guards::Machine;
use crate::words::{counted, grouped, quoted};

/// The most causes of departures that are listed.
const MOST_DEPARTURES: usize = 100;

/// The events of real runs, case by case. `read_log` reads one.
#[derive(Clone, Debug, PartialEq)]
pub struct Log {
    /// Its files, until they are read.
    pub(crate) files: Vec<Arc<[u8]>>,
    /// What the two numbers of an [`Event`] stand for. The first list of values is empty.
    pub(crate) names: Vec<String>,
    pub(crate) values: Vec<Vec<Datum>>,
    /// In the order of their first cases.
    pub(crate) variants: Vec<Variant>,
    /// Whether the events are in the order of a column of times, and not in that of their rows.
    pub(crate) has_times: bool,
    pub(crate) warnings: Vec<Warning>,
}

/// The cases that have the same events.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variant {
    pub events: Vec<Event>,
    pub cases: u64,
    /// The position of the first among all cases, and the names of the first few.
    pub first: usize,
    pub examples: Vec<String>,
}

impl Variant {
    pub(crate) const MOST_EXAMPLES: usize = 5;
}

impl FilesField for Option<Log> {
    fn set(&mut self, files: Vec<Arc<[u8]>>) {
        *self = Some(Log { files, ..Log::empty() });
    }
}

/// A log, held against a model.
#[derive(Debug)]
pub(crate) struct Replayed {
    pub(in crate::api) report: LogReport,
    /// What its cases surely did, each with the position of the first case that did it.
    pub(in crate::api) walks: Vec<(usize, Walk)>,
}

/// The cases that leave the model at one place, for one cause.
struct Group {
    cases: u64,
    /// The position of the first one's variant.
    variant: usize,
    examples: Vec<Example>,
}

impl Log {
    pub(crate) fn empty() -> Self {
        let (files, names, variants, has_times, warnings) = Default::default();
        Self { files, names, values: vec![Vec::new()], variants, has_times, warnings }
    }

    /// One test for each variant, without its values.
    pub(crate) fn as_tests(&self) -> impl Iterator<Item = PathSpec> {
        let name = |event: &Event| self.names[event.name as usize].as_str();
        self.variants.iter().map(move |variant| PathSpec::from_events(variant.events.iter().map(name)))
    }

    pub(super) fn replay(
        &self,
        model: &CheckedModel,
        machine: Option<&Machine>,
        warnings: &mut Vec<Warning>,
        control: &Control,
    ) -> Result<Replayed> {
        let (mut walker, mut follower) = (Walker::new(model, machine, self, false, control)?, Follower::new(control));
        let mut report = LogReport { taken: IdVec::filled(0, model.graph.edge_count()), ..LogReport::default() };
        let (mut walks, mut doubts, mut groups) = (Vec::new(), Doubts::default(), HashMap::default());
        for (position, Variant { events, cases, first, examples }) in self.variants.iter().enumerate() {
            let reading = follower.follow(&mut walker, events, |_, _| ())?;
            doubts.note(&reading, *cases, || format!("the case {}", quoted(&examples[0])));
            report.cases += cases;
            report.events += cases * events.len() as u64;
            match events.get(reading.done) {
                None if reading.is_finished => report.finished += cases,
                None => report.unfinished += cases,
                Some(&event) => {
                    report.departed += cases;
                    let Stop { cause, at } = walker.stop(follower.last_states(&reading).0, event);
                    let new = || Group { cases: 0, variant: position, examples: Vec::new() };
                    let group = groups.entry((cause, at, event.name)).or_insert_with(new);
                    let room = Variant::MOST_EXAMPLES - group.examples.len();
                    group.cases += cases;
                    let example = |case: &String| Example { case: case.clone(), step: reading.done };
                    group.examples.extend(examples.iter().take(room).map(example));
                }
            }
            let edge = |step: usize| EdgeId::at(reading.taken[step].step.id);
            for step in (0..reading.taken.len()).filter(|&step| reading.taken[step].is_sure) {
                report.taken[edge(step)] += cases;
            }
            // A case may run into a part of the model that no test can hold, where there is nothing to cover.
            let walk = walker.walk(&reading);
            if reading.done > 0 && model.graph.is_live(walk.start) {
                let counts = |step: usize| reading.taken[step].is_sure && model.graph.is_live_edge(edge(step));
                walks.extend(parts_that_count(model, walk, counts).into_iter().map(|part| (*first, part)));
            }
        }

        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, group)| (Reverse(group.cases), group.variant));
        let causes = groups.len();
        for ((cause, at, name), Group { cases, variant, examples }) in groups.into_iter().take(MOST_DEPARTURES) {
            let events = &self.variants[variant].events;
            let reading = follower.follow(&mut walker, events, |_, _| ())?;
            let (allowed, message) = walker.explain(follower.last_states(&reading).0, events[reading.done]);
            let (event, node) = (names::brief(&self.names[name as usize]), model.node_id(at).to_owned());
            report.departures.push(Departure { cause, event, node, allowed, cases, examples, message });
        }
        let taken = ids(report.taken.len()).filter(|&edge: &EdgeId| report.taken[edge] > 0);
        report.counts = BTreeMap::from_iter(taken.map(|edge| (model.edge_id(edge).to_owned(), report.taken[edge])));
        warnings.extend(self.warnings.iter().cloned().chain(departures(&report, causes, self.has_times)));
        warnings.extend(doubts.warnings(model, "case", "Give the log a column for each input that settles it"));
        Ok(Replayed { report, walks })
    }
}

fn departures(report: &LogReport, causes: usize, has_times: bool) -> Option<Warning> {
    let order = match has_times || report.departures.iter().all(|it| it.cause == Cause::UnknownEvent) {
        true => "",
        false => {
            " The events were taken in the order of their rows. If a column has their times, name it in `log_columns`."
        }
    };
    let commonest = report.departures.first()?;
    let listed =
        if causes > MOST_DEPARTURES { format!(", of which {MOST_DEPARTURES} are listed") } else { String::new() };
    let message = format!(
        "The log leaves the model in {} of {}, for {}{listed}. Each counts up to where it leaves. The commonest: {}{order}",
        grouped(report.departed),
        counted(report.cases, "case"),
        counted(causes as u64, "cause"),
        commonest.message,
    );
    Some(Warning::new(WarningCode::Departure, message).with_count(report.departed).at("/log"))
}
