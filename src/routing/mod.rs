//! Suites that no flow describes: where tests have a cap on their length, a goal can be met in several ways, or a
//! budget leaves some goals out. Each makes the problem NP-hard. See docs/search.md.
//!
//! The pipeline gives a first suite, which is cut to the cap. A search then moves goals between tests and between their
//! choices, as vehicle routing moves customers. Last, a linear programme bounds the result and points to better ones.

mod balance;
mod clashes;
mod collect;
mod covering;
mod cut;
mod first_plan;
mod goals;
mod greedy;
mod moves;
mod search;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod tighten;

pub(crate) use self::collect::{Lost, collect};
pub(crate) use self::covering::weights_by_steps;
use self::cut::Cutter;
use self::first_plan::first_plan;
pub(crate) use self::goals::{Allowance, GoalId, Goals, Terms};
use self::settings::{BRIEF_WORK, SEARCH_WORK};
use self::tighten::{Proved, tighten};
use crate::control::WorkBudget;
use crate::error::Result;
use crate::graph::Walk;
use crate::solver::{Effort, Plan};

/// Tests that meet every goal, and their bounds. `first` is a plan for the goals' first choices, if the caller has one.
///
/// A brief effort makes a short search, and no bounds of its own.
pub(crate) fn route(goals: &Goals, first: Option<&Plan>, terms: Terms, effort: Effort) -> Result<(Vec<Walk>, Proved)> {
    let cutter = Cutter::new(goals, terms)?;
    let (mut routes, best_of_all_ways) = match first {
        Some(plan) => (cutter.cut_plan(plan)?, None),
        None => {
            let (plan, bound) = first_plan(goals, terms)?;
            (cutter.cut_plan(&plan)?, bound.filter(|_| terms.cap.is_none()))
        }
    };
    if best_of_all_ways.is_none() {
        let work = if effort == Effort::Full { SEARCH_WORK } else { BRIEF_WORK };
        routes = search::improve(&cutter, routes, terms, &mut WorkBudget::new(terms.share.of(work)))?;
    }
    let mut bounds = Proved {
        tests: terms.fewest,
        weights: None,
        cost: best_of_all_ways.filter(|_| goals.are_all_complete()).unwrap_or(0),
    };
    if terms.is_unfolded && terms.cap.is_none() && routes.len() as u64 > bounds.tests {
        bounds.tests = bounds.tests.max(clashes::clashing_goals(goals, terms.control)?);
    }
    if effort == Effort::Full {
        tighten(&cutter, &mut routes, &mut bounds, terms)?;
    }
    Ok((routes.into_iter().map(|route| route.walk).collect(), bounds))
}
