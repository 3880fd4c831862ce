//! Sentences about an answer that several formats share.

use std::borrow::Cow;

use crate::api::{Answer, Cost, Criterion, Infeasible, Reason, Summary, Update};
use crate::words::{counted, grouped};

/// "3 tests, 27 steps: fewest possible, shortest possible". It claims only what is proved, and says what is left out.
///
/// `steps` is the sum of the steps that are listed, if they were counted. The proofs are of edges, which may be more.
pub(super) fn headline(answer: &Answer, steps: Option<u64>) -> String {
    let summary = answer.summary();
    let mut caveats = Vec::new();
    if answer.checked.model.reduced {
        let is_concurrent = answer.checked.model.concurrent;
        caveats
            .push(if is_concurrent { "interleavings were reduced" } else { "history states were limited" }.to_owned());
    }
    let has_flows = answer.checked.model.drawing.is_some_and(|drawing| drawing.has_flows);
    let shares = [
        (summary.drawn_covered.zip(summary.drawn), if has_flows { "flow" } else { "transition" }),
        (summary.edges_covered.zip(summary.edges), "edge"),
    ];
    caveats.extend(shares.into_iter().find_map(|(share, noun)| {
        let (covered, all) = share.filter(|(covered, all)| covered < all)?;
        Some(format!("covers {} of {}", grouped(covered), counted(all, noun)))
    }));
    // Under edge coverage the two say the same, unless the drawing's arrows were counted.
    let infeasible = answer.infeasible_count();
    if infeasible > 0 && (caveats.is_empty() || answer.criterion() != Criterion::Edge || summary.drawn.is_some()) {
        caveats.push(format!("{} of {} infeasible", grouped(infeasible), counted(summary.requirements, "requirement")));
    }
    if let Some(guards) = summary.assumed_guards.filter(|&guards| guards > 0) {
        caveats.push(format!("rests on {} that could not be evaluated", counted(guards, "guard")));
    }
    caveats.extend(faults(summary.faults, summary.faults_found).map(|share| format!("finds {share}")));
    caveats.into_iter().fold(claims(answer, steps), |line, caveat| format!("{line}; {caveat}"))
}

/// "143 of 448 detectable wrong targets (31%)", if they were counted.
pub(super) fn faults(all: Option<u64>, found: Option<u64>) -> Option<String> {
    let (all, found) = all.zip(found)?;
    let targets = counted(all, "detectable wrong target");
    Some(match all {
        0 => "no wrong target, since none is detectable".to_owned(),
        _ if found == all && all > 1 => format!("all {targets}"),
        _ => format!("{} of {targets} ({})", grouped(found), percent(found, all)),
    })
}

/// "66%", rounded down, so that 100% means all.
pub(super) fn percent(part: u64, whole: u64) -> String {
    format!("{}%", (100 * part).checked_div(whole).unwrap_or(100))
}

/// "covers 77 of 88 requirements, the most that fit the budget".
fn within_budget(summary: &Summary) -> String {
    let covered = summary.covered.unwrap_or_default();
    let toured = format!("tours {} of {}", grouped(covered), counted(summary.requirements, "requirement"));
    let (toured, reached, bound) = match summary.worth.zip(summary.worth_upper_bound) {
        Some((worth, bound)) => (format!("{toured}, worth {}", grouped(worth)), worth, bound),
        None => (toured, covered, summary.covered_upper_bound.unwrap_or_default()),
    };
    match reached == bound {
        true => format!("{toured}, the most that the budget allows"),
        false => format!("{toured} (the budget allows at most {})", grouped(bound)),
    }
}

fn claims(answer: &Answer, steps: Option<u64>) -> String {
    let summary = answer.summary();
    if answer.is_of_probes() {
        return match summary.tests {
            0 => "No probes: no valid test failed".to_owned(),
            tests => format!("{}: a short test through each suspect", counted(tests, "probe")),
        };
    }
    // An update holds the tests that are kept, too.
    let adding = answer.existing().is_some() && answer.update().is_none();
    if summary.tests == 0 {
        let text = match (answer.infeasible().next(), adding) {
            _ if answer.is_short() => "No tests: none fits the budget",
            (_, true) => "No tests to add",
            (Some(_), false) => "No tests: no requirement could be toured",
            (None, false) => "No tests: there is nothing to cover",
        };
        return text.to_owned();
    }
    let tests = counted(summary.tests, if adding { "new test" } else { "test" });
    let edges = format!("{} walked", counted(summary.length, "edge"));
    let size = format!("{tests}, {}", steps.map_or_else(|| edges.clone(), |steps| counted(steps, "step")));
    let differs = steps.is_some_and(|steps| steps != summary.length);
    if answer.is_short() {
        let cost = summary.total_cost.or((has_costs(answer) || differs).then_some(summary.cost));
        return format!(
            "{size}{}: {}",
            cost.map_or_else(String::new, |cost| format!(", cost {cost}")),
            within_budget(summary)
        );
    }
    if let Some(total) = summary.total_cost {
        let claim = if summary.proved_cheapest { "cheapest possible" } else { "not proved cheapest" };
        return format!("{size}, total cost {total}: {claim}");
    }
    let fewest = match summary.proved_fewest {
        true => "fewest possible".to_owned(),
        false if summary.proved_fewest_held => "fewest possible with the inputs held".to_owned(),
        false => format!("not proved fewest (at least {})", grouped(summary.tests_lower_bound)),
    };
    let (cost, least) =
        if has_costs(answer) { (format!(", cost {}", summary.cost), "cheapest") } else { (String::new(), "shortest") };
    let (claim, bound) = match (summary.proved_cheapest, summary.proved_fewest) {
        (true, true) => (format!("{least} possible"), None),
        (true, false) => (format!("{least} possible for that many"), None),
        (false, _) => (format!("not proved {least}"), Some(format!("at least {}", summary.cost_lower_bound))),
    };
    let figures = Vec::from_iter((differs && cost.is_empty()).then_some(edges).into_iter().chain(bound)).join(", ");
    let cheapest = if figures.is_empty() { claim } else { format!("{claim} ({figures})") };
    format!("{size}{cost}: {fewest}, {cheapest}")
}

/// Whether cost differs from length in this model.
pub(super) fn has_costs(answer: &Answer) -> bool {
    answer.checked.model.edges.iter().any(|edge| edge.cost.is_some_and(|cost| cost != Cost::ONE))
}

/// "Prime path coverage".
pub(super) fn criterion(criterion: Criterion) -> &'static str {
    criterion.definition().title
}

/// "Since the previous suite: 4 kept, 1 changed, 1 new, 0 retired. A fresh suite would have 5 tests and 22 steps."
pub(super) fn update(update: &Update, answer: &Answer) -> String {
    let advice = if answer.could_be_compacted() { " With `compact`, this one would have as few tests." } else { "" };
    let [kept, changed, new, retired] = [update.kept, update.changed, update.new, update.retired].map(grouped);
    format!(
        "Since the previous suite: {kept} kept, {changed} changed, {new} new, {retired} retired. A fresh suite would have {} and {}.{advice}",
        counted(update.fresh_tests, "test"),
        counted(update.fresh_length, answer.checked.unit()),
    )
}

pub(super) fn why_infeasible(entry: &Infeasible, unit: &str) -> Cow<'static, str> {
    match (entry.reason, entry.needs_length) {
        (Reason::Impossible, _) => "Impossible: guards or forbidden paths rule out every test that holds it.".into(),
        (Reason::NotFoundWithinLimit, _) => {
            "Not found within the limit of the search: a test that holds it may exist.".into()
        }
        (Reason::TooLong, Some(length)) => {
            format!("Too long: it needs a test of {}. Raise `max_test_length` to that.", counted(length, unit)).into()
        }
        (Reason::TooLong, None) => "Too long: every test that holds it is over `max_test_length`.".into(),
    }
}
