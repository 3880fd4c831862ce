//! Answers for a person at a terminal. Tests and steps are numbered from 1.

mod paths;
mod runs;

use self::paths::{Routes, tests};
use super::cases::{self, Suite};
use super::notes::{self, graph_warnings};
use super::options::ExportOptions;
use super::wording::{self, Manual};
use super::writer::{WriteResult, Writer};
use super::{escape, phrases};
use crate::api::{
    Answer, CheckedModel, Comparison, Coverage, Infeasible, InvalidTest, LowerBound, Requirement, Touring, Warning,
    WarningCode,
};
use crate::graph::{EdgeId, NodeId, ids};
use crate::words::{counted, grouped, in_a_row};

pub(super) fn answer(answer: &Answer, out: &mut Writer) -> WriteResult {
    let options = ExportOptions::default();
    let suite = Suite::new(answer, &options, false, out.control())?;
    let (summary, routes) = (answer.summary(), Routes::new(&suite.manual, out.control())?);
    let steps = cases::manual_total(answer, &suite.manual.grouping, out.control())?;
    writeln!(out, "{}", phrases::headline(answer, steps))?;
    let (long_suite, others): (Vec<Warning>, Vec<Warning>) =
        answer.warnings().iter().cloned().partition(|warning| warning.is(WarningCode::LongSuite));
    long_suite.iter().try_for_each(|warning| writeln!(out, "{}: {}", warning.code, warning.message))?;
    write!(out, "{}: {}", phrases::criterion(answer.criterion()), counted(summary.requirements, "requirement"))?;
    summary.cyclomatic_number.iter().try_for_each(|number| write!(out, " (cyclomatic number {})", grouped(*number)))?;
    out.text("\n")?;
    line(out, answer.why_criterion())?;
    if let Some(reason) = answer.why_not_fewer().filter(|_| !answer.is_short()) {
        writeln!(out, "Why at least {}: {reason}", grouped(summary.tests_lower_bound))?;
    }
    answer.update().iter().try_for_each(|update| writeln!(out, "{}", phrases::update(update, answer)))?;
    if let Some(existing) = answer.existing() {
        let tests =
            (existing.valid > 0 || answer.log().is_none()).then(|| counted(existing.valid, "valid existing test"));
        let sources = in_a_row(tests.into_iter().chain(answer.log().map(|_| "the log".to_owned())), "and");
        writeln!(out, "Already covered by {sources}: {}", grouped(existing.covered))?;
    }
    line(out, answer.log().map(runs::log_figures).as_deref())?;
    if answer.include.tests {
        tests(&suite, &routes, out)?;
        notes::what_is_listed(answer, steps).iter().try_for_each(|line| writeln!(out, "\n{line}"))?;
    }
    section(out, "Retired tests", answer.retired_titles().iter(), |out, title| out.text(&escape::line(title)))?;
    if answer.include.proof {
        let heading = "Why not fewer: each of these requirements needs a test of its own";
        section(out, heading, answer.proof(), |out, path| routes.write(out, &path))?;
    }
    if let Some(proof) = answer.include.proof.then(|| answer.weight_proof()).flatten() {
        let heading =
            format!("Points, of which no test within the cap collects more than {}", grouped(proof.most_per_test));
        section(out, &heading, proof.weights.iter(), |out, (path, weight)| {
            write!(out, "{}: ", grouped(*weight))?;
            routes.write(out, path)
        })?;
    }
    if answer.include.requirements {
        let requirements = answer.requirements(out.control())?;
        section(out, "Requirements", requirements, |out, entry| requirement(out, &routes, &entry))?;
    }
    if answer.include.curve {
        let (heading, curve) = ("Requirements toured after each test", (1_u64..).zip(answer.curve(out.control())?));
        section(out, heading, curve, |out, (test, toured)| write!(out, "Test {test}: {}", grouped(toured)))?;
    }
    section(out, "Skipped for the budget", answer.skipped(), |out, path| routes.write(out, &path))?;
    infeasible(out, &routes, answer.infeasible())?;
    invalid(out, "Existing tests that no longer hold", answer.existing().map_or(&[], |existing| &existing.invalid))?;
    answer.log().iter().try_for_each(|log| runs::departures(log, out))?;
    warnings(out, &others)
}

fn requirement(out: &mut Writer, routes: &Routes, requirement: &Requirement) -> WriteResult {
    routes.write(out, &requirement.path)?;
    let how = if requirement.touring == Some(Touring::Sidetrips) { ", with sidetrips" } else { "" };
    match (requirement.test, requirement.existing_test) {
        (Some(test), _) => write!(out, "  (test {}{how})", test + 1),
        (None, Some(test)) => write!(out, "  (existing test {}{how})", test + 1),
        (None, None) => out.text("  (no test)"),
    }
}

/// A table with one row for each criterion.
pub(super) fn comparison(comparison: &Comparison, out: &mut Writer) -> WriteResult {
    let figure = |count: Option<u64>| count.map(grouped).unwrap_or_default();
    let length = if comparison.unit == "step" { "Steps" } else { "Edges" };
    let mut rows = vec![["Criterion", "Requirements", "Tests", length, "Cost", "Faults found", ""].map(str::to_owned)];
    let mut has_costs = false;
    for row in &comparison.criteria {
        let remarks = [
            row.refusal.map(|_| "too large to compare".to_owned()),
            row.infeasible.filter(|&count| count > 0).map(|count| format!("{} infeasible", grouped(count))),
            (row.proved_fewest == Some(false)).then(|| "not proved fewest".to_owned()),
        ];
        let remarks = Vec::from_iter(remarks.into_iter().flatten()).join(", ");
        let [requirements, tests, steps] = [row.requirements, row.tests, row.length].map(figure);
        let cost = row.cost.map(|cost| cost.to_string()).unwrap_or_default();
        has_costs |= row.cost.map(|cost| cost.as_f64()) != row.length.map(|length| length as f64);
        let found = row.faults_found.zip(row.faults).map(|(found, all)| phrases::percent(found, all));
        rows.push([row.criterion.to_string(), requirements, tests, steps, cost, found.unwrap_or_default(), remarks]);
    }
    let is_shown = [true, true, true, has_costs, comparison.criteria.iter().any(|row| row.faults.is_some())];
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    for row in &rows {
        let mut line = format!("{:1$}", row[0], width(0));
        (1..6)
            .filter(|column| is_shown[column - 1])
            .for_each(|column| line += &format!("  {:>1$}", row[column], width(column)));
        writeln!(out, "{}", format!("{line}  {}", row[6]).trim_end())?;
    }
    comparison.why_criterion.iter().try_for_each(|reason| writeln!(out, "\n{reason}"))?;
    warnings(out, &comparison.warnings)
}

pub(super) fn lower_bound(bound: &LowerBound, out: &mut Writer) -> WriteResult {
    let (counts, at_least) = (bound.counts, if bound.exact { "" } else { "at least " });
    writeln!(out, "At least {}", counted(bound.lower_bound, "test"))?;
    writeln!(out, "{}: {at_least}{}", phrases::criterion(bound.criterion), counted(counts.total, "requirement"))?;
    line(out, bound.why_criterion.as_deref())?;
    out.text("\n")?;
    let width = grouped(counts.total).len();
    for (name, count, meaning) in [
        ("S", counts.type_s, "start at a node that no edge enters"),
        ("T", counts.type_t, "end at a node that no edge leaves"),
        ("C", counts.type_c, "end where they start"),
        ("P", counts.type_p, "are of no other type"),
    ] {
        writeln!(out, "  Type {name}  {at_least}{:>width$}  {meaning}", grouped(count))?;
    }
    warnings(out, &bound.warnings)
}

/// The lines that open a score, here and under a picture.
pub(super) fn figures(coverage: &Coverage) -> Vec<String> {
    let summary = coverage.summary();
    let feasible = if summary.infeasible == 0 { "requirement" } else { "feasible requirement" };
    let share = format!(
        "{}: {}% ({} of {})",
        phrases::criterion(coverage.criterion()),
        summary.percent,
        grouped(summary.covered),
        counted(summary.covered + summary.missing, feasible),
    );
    let found = phrases::faults(summary.faults, summary.faults_found).map(|share| format!("The tests find {share}"));
    [Some(share), runs::test_figures(coverage), coverage.log().map(runs::log_figures), found]
        .into_iter()
        .flatten()
        .collect()
}

pub(super) fn coverage(coverage: &Coverage, out: &mut Writer) -> WriteResult {
    let routes = Routes::new(&Manual::new(&coverage.checked, out.control())?, out.control())?;
    figures(coverage).iter().try_for_each(|line| writeln!(out, "{line}"))?;
    line(out, coverage.why_criterion())?;
    runs::failures(coverage, &routes, out)?;
    coverage.log().iter().try_for_each(|log| runs::departures(log, out))?;
    section(out, "Missing", coverage.missing(), |out, path| routes.write(out, &path))?;
    let by_sidetrip = coverage.covered().filter(|covered| covered.touring == Some(Touring::Sidetrips));
    section(out, "Toured only with sidetrips", by_sidetrip, |out, entry| requirement(out, &routes, &entry))?;
    section(out, "By tag", coverage.tags().iter(), |out, tag| {
        let (name, tests) = (escape::line(&tag.tag), counted(tag.tests.len() as u64, "test"));
        write!(out, "{name}: {} of its {} nodes and edges", grouped(tag.covered), grouped(tag.elements))?;
        // Cases that have the same events are listed once.
        if coverage.log().is_some() { Ok(()) } else { write!(out, ", in {tests}") }
    })?;
    coverage.log().iter().try_for_each(|log| runs::counts(log, &routes, out))?;
    infeasible(out, &routes, coverage.infeasible())?;
    invalid(out, "Invalid tests", coverage.invalid())?;
    let heading = "Tests that can be dropped together with no loss";
    section(out, heading, coverage.redundant().iter(), |out, test| write!(out, "Test {}", test + 1))?;
    warnings(out, coverage.warnings())
}

pub(super) fn graph(checked: &CheckedModel, out: &mut Writer) -> WriteResult {
    let (model, routes) = (&checked.model, Routes::new(&Manual::new(checked, out.control())?, out.control())?);
    if let Some(name) = wording::present(&model.name) {
        write!(out, "{}: ", escape::line(name))?;
    }
    writeln!(out, "{}, {}", counted(model.nodes.len() as u64, "node"), counted(model.edges.len() as u64, "edge"))?;
    let (graph, nodes) = (&checked.graph, ids::<NodeId>(model.nodes.len()));
    let node = |out: &mut Writer, node| out.piece(&routes.nodes, node);
    section(out, "Sources", nodes.clone().filter(|&node| graph.is_source(node)), node)?;
    if model.end_anywhere {
        out.text("\nA test may stop at any node.\n")?;
    } else {
        section(out, "Sinks", nodes.filter(|&node| graph.is_sink(node)), node)?;
    }
    section(out, "Edges", ids::<EdgeId>(model.edges.len()), |out, edge| routes.write_edge(out, edge))?;
    warnings(out, &graph_warnings(checked))
}

fn infeasible<'a>(out: &mut Writer, routes: &Routes, entries: impl Iterator<Item = Infeasible<'a>>) -> WriteResult {
    section(out, "Infeasible requirements", entries, |out, entry| {
        routes.write(out, &entry.path)?;
        write!(out, "\n    {}", phrases::why_infeasible(&entry, routes.unit))
    })
}

fn invalid(out: &mut Writer, heading: &str, tests: &[InvalidTest]) -> WriteResult {
    section(out, heading, tests.iter(), |out, test| {
        write!(out, "Test {}, step {}: {}", test.test + 1, test.step + 1, escape::line(&test.message))
    })
}

fn warnings(out: &mut Writer, warnings: &[Warning]) -> WriteResult {
    section(out, "Warnings", warnings.iter(), |out, warning| {
        write!(out, "{}: {}", warning.code, escape::line(&warning.placed_message()))
    })
}

fn line(out: &mut Writer, text: Option<&str>) -> WriteResult {
    text.map_or(Ok(()), |text| writeln!(out, "{text}"))
}

/// A heading and an indented line for each item, or nothing if there is no item.
fn section<T>(
    out: &mut Writer,
    heading: &str,
    items: impl Iterator<Item = T>,
    mut write: impl FnMut(&mut Writer, T) -> WriteResult,
) -> WriteResult {
    for (index, item) in items.enumerate() {
        if index == 0 {
            writeln!(out, "\n{heading}:")?;
        }
        out.text("  ")?;
        write(out, item)?;
        out.text("\n")?;
    }
    Ok(())
}
