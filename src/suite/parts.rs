//! What is toured in place of a requirement that guards rule out: its longest feasible parts.
//!
//! If `a b c d` is impossible only because of `b` and `d` together, its parts are `a b c` and `c d`.

use std::collections::HashMap;
use std::ops::Range;

use super::tours::first_tours;
use super::{Feasibility, Task};
use crate::error::Result;
use crate::graph::Walk;
use crate::test_graph::Position;
use crate::trie::{RequirementId, check_held};

/// The least work for checking whether a test can tour one path, in edges of the unfolded model that are followed.
/// Among very many requirements, an equal share would try only one copy of the path, and miss feasible ones.
pub(super) const LEAST_WORK: u64 = 64;
/// The most edges of a stretch whose check is remembered. Many requirements share the short ones.
const LONGEST_REMEMBERED: usize = 4;

/// The distinct parts of the `broken` requirements that are left to tour. Each has one edge or more, fits some test, and
/// lies in no longer such part of its path.
pub(super) fn feasible_parts(
    task: &Task,
    feasibility: &Feasibility,
    broken: impl Iterator<Item = RequirementId>,
) -> Result<Vec<Walk>> {
    let (graph, requirements) = (task.graph, &feasibility.requirements);
    let (mut parts, mut steps, mut known) = (Vec::new(), 0, HashMap::new());
    for id in broken {
        task.control.check()?;
        let path = requirements.walk(graph, id);
        // A required path has parts to tour only if the rule could have listed it, as a simple one under `prime_path`.
        if !task.rule.wants_parts_of(&path) {
            continue;
        }
        let length = path.edges.len();
        let work = (feasibility.trial_work / length.max(1) as u64).max(LEAST_WORK);
        let mut fits = |edges: Range<usize>| {
            let check = |part: &Walk| feasibility.tests.check(part, Position::Anywhere, work).is_ok();
            if edges.len() > LONGEST_REMEMBERED {
                return check(&graph.part_of(&path, edges));
            }
            *known.entry(graph.part_of(&path, edges)).or_insert_with_key(check)
        };
        // `next` is the first edge after the last part. The next part grows back from that edge while it stays feasible,
        // though not past the last part's start, and then grows forwards.
        let (mut earliest, mut next) = (0, 0);
        while next < length {
            task.control.check()?;
            let back = largest_that(next + 1 - earliest, |edges| fits(next + 1 - edges..next + 1));
            let start = next + 1 - back;
            (earliest, next) = (start, next + 1);
            if back > 0 {
                next += largest_that(length - next, |edges| fits(start..next + edges));
                steps += (next - start) as u64;
                check_held(steps, task.limits)?;
                parts.push(graph.part_of(&path, start..next));
            }
        }
    }
    parts.sort();
    parts.dedup();
    drop_toured(task, &mut parts)?;
    Ok(parts)
}

/// Drops the parts that an existing test holds.
pub(super) fn drop_toured(task: &Task, parts: &mut Vec<Walk>) -> Result<()> {
    if !parts.is_empty() && !task.existing.is_empty() {
        let trie = task.trie_of(&*parts)?;
        let toured = first_tours(task.graph, &trie, task.existing_tests(), task.control)?;
        parts.retain(|part| trie.requirement(task.graph, part).is_none_or(|id| toured[id].is_none()));
    }
    Ok(())
}

/// The largest number up to `limit` that `holds`, or 0, by exponential search. If a number holds, each smaller one must.
fn largest_that(limit: usize, mut holds: impl FnMut(usize) -> bool) -> usize {
    let (mut known, mut stride, mut is_growing) = (0, 1, true);
    while stride > 0 {
        let goes_on = known + stride <= limit && holds(known + stride);
        known += if goes_on { stride } else { 0 };
        is_growing &= goes_on;
        stride = if is_growing { 2 * stride } else { stride / 2 };
    }
    known
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    #[test]
    fn the_largest_number_is_found_in_few_trials() {
        for expected in [0, 1, 2, 7, 500, 1000] {
            let trials = Cell::new(0);
            let holds = |number| {
                trials.update(|trials| trials + 1);
                number <= expected
            };
            assert_eq!(super::largest_that(1000, holds), expected);
            assert!(trials.get() <= 20, "{} trials for {expected}", trials.get());
        }
    }
}
