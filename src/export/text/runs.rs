//! What a log and a run's results show, for a terminal.

use std::cmp::Reverse;

use super::paths::Routes;
use super::section;
use crate::api::{Coverage, CoverageSummary, LogReport, Verdict};
use crate::export::escape;
use crate::export::writer::{WriteResult, Writer};
use crate::graph::EdgeId;
use crate::words::{counted, grouped, quoted};

/// The suspects that are listed, beside those that nothing tells from the first.
const FEW_SUSPECTS: usize = 5;

/// "5 tests: 3 passed, 2 failed, 0 not run, 0 invalid, 1 redundant", unless there is only a log.
pub(super) fn test_figures(coverage: &Coverage) -> Option<String> {
    let CoverageSummary { tests, passed, failed, not_run, invalid, redundant, .. } = *coverage.summary();
    let tests =
        Some(tests - coverage.log().map_or(0, |log| log.cases)).filter(|&it| it > 0 || coverage.log().is_none())?;
    let counts = [passed, failed, not_run, Some(invalid), Some(redundant)];
    let named = counts.into_iter().zip(["passed", "failed", "not run", "invalid", "redundant"]);
    let figures = Vec::from_iter(named.filter_map(|(count, name)| Some(format!("{} {name}", grouped(count?)))));
    Some(format!("{}: {}", counted(tests, "test"), figures.join(", ")))
}

pub(super) fn log_figures(log: &LogReport) -> String {
    let [finished, unfinished, departed] = [log.finished, log.unfinished, log.departed].map(grouped);
    let (cases, events) = (counted(log.cases, "case"), counted(log.events, "event"));
    format!("The log has {cases} and {events}: {finished} finished, {unfinished} unfinished, {departed} left the model")
}

pub(super) fn departures(log: &LogReport, out: &mut Writer) -> WriteResult {
    section(out, "Where cases leave the model", log.departures.iter(), |out, departure| {
        let examples = departure.examples.iter().map(|it| format!("{} at event {}", quoted(&it.case), it.step + 1));
        let more = if departure.cases > departure.examples.len() as u64 { ", …" } else { "" };
        write!(out, "{}: {}", counted(departure.cases, "case"), escape::line(&departure.message))?;
        write!(out, "\n    {}{more}", Vec::from_iter(examples).join(", "))
    })
}

pub(super) fn counts(log: &LogReport, routes: &Routes, out: &mut Writer) -> WriteResult {
    let mut edges: Vec<EdgeId> = log.taken.ids().filter(|&edge| log.taken[edge] > 0).collect();
    edges.sort_by_key(|&edge| Reverse(log.taken[edge]));
    let width = edges.first().map_or(0, |&edge| grouped(log.taken[edge]).len());
    section(out, "Times taken in the log", edges.into_iter(), |out, edge| {
        write!(out, "{:>width$}  ", grouped(log.taken[edge]))?;
        routes.write_edge(out, edge)
    })
}

/// The failed tests, and the suspects.
pub(super) fn failures(coverage: &Coverage, routes: &Routes, out: &mut Writer) -> WriteResult {
    let failed = coverage.results().iter().filter(|result| result.outcome == Verdict::Failed);
    section(out, "Failed tests", failed, |out, result| {
        write!(out, "Test {} [{}]", result.test + 1, result.key)?;
        result.failed_at.iter().try_for_each(|&edge| out.text(" at ").and_then(|()| routes.write_edge(out, edge)))?;
        result.message.iter().try_for_each(|message| write!(out, "\n    {}", escape::line(message)))
    })?;
    let suspects = coverage.suspects();
    let tied =
        suspects.chunk_by(|a, b| (a.score, a.failed_here) == (b.score, b.failed_here)).next().map_or(0, <[_]>::len);
    let listed = suspects.iter().zip(coverage.probes()).take(tied.max(FEW_SUSPECTS));
    section(out, "Suspects, the likeliest first", listed, |out, (suspect, probe)| {
        write!(out, "{:.2}  ", suspect.score)?;
        routes.write_edge(out, suspect.id)?;
        suspect.transition.iter().try_for_each(|name| write!(out, ", which fires {}", escape::line(name)))?;
        write!(
            out,
            "\n        In {} and {}",
            counted(suspect.failed, "failed test"),
            counted(suspect.passed, "passed test")
        )?;
        if suspect.failed_here > 0 {
            write!(out, "; the failing step of {}", grouped(suspect.failed_here))?;
        }
        out.text("\n        Probe: ")?;
        routes.write(out, &probe.path)
    })?;
    match suspects.len().saturating_sub(tied.max(FEW_SUSPECTS)) {
        0 => Ok(()),
        more => writeln!(out, "  The output `json` lists {} more.", grouped(more as u64)),
    }
}
