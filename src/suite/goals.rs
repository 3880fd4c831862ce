//! Turns requirements into goals for the routing search: each with every way to meet it in the test graph.

use std::borrow::Cow;
use std::sync::Arc;

use super::parts::LEAST_WORK;
use super::relaxation::Due;
use super::{Feasibility, Task};
use crate::error::Result;
use crate::graph::{Id, IdVec, Walk};
use crate::routing::{GoalId, Goals};
use crate::test_graph::{Obstacle, Position};
use crate::trie::{RequirementId, Trie, TrieBuilder, check_held};

/// Goals get more than one choice each while their choices have no more steps than this in all: a trie of some 20 MiB.
const CHOICE_STEPS: usize = 1_000_000;
/// The most choices of one goal. A search's table holds a thousand in all.
const MOST_CHOICES: usize = 256;

/// What a goal stands for.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    Requirement(RequirementId),
    /// A feasible part of an infeasible requirement.
    Part(Walk),
}

/// A goal, as paths of the model.
pub(super) struct Need<'a> {
    source: Source,
    pub paths: Cow<'a, [Walk]>,
    /// Whether no other path will do.
    are_all: bool,
    pub position: Position,
}

impl<'a> Need<'a> {
    fn of_requirement(task: &Task, feasibility: &'a Feasibility, id: RequirementId) -> Self {
        let requirements = &feasibility.requirements;
        let (source, position) = (Source::Requirement(id), requirements.position(id));
        if let Ok(at) = feasibility.stand_ins.binary_search_by_key(&id, |&(id, _)| id) {
            return Self {
                source,
                paths: std::slice::from_ref(&feasibility.stand_ins[at].1).into(),
                are_all: false,
                position,
            };
        }
        let are_all = requirements.as_any_of(id).is_none_or(|any_of| any_of.are_all);
        Self { source, paths: requirements.paths(task.graph, id), are_all, position }
    }

    /// All that a whole suite must tour. None of the single paths is part of another.
    pub(super) fn of_suite(task: &Task, feasibility: &'a Feasibility, due: &Due) -> Result<Vec<Self>> {
        let (graph, control, requirements) = (task.graph, task.control, &feasibility.requirements);
        let mut walks = due.walks(task, &requirements.trie)?;
        if !feasibility.parts.is_empty() {
            let trie = task.trie_of(walks.iter().chain(&feasibility.parts))?;
            walks = trie
                .maximal(trie.requirements().to_vec(), control)?
                .into_iter()
                .map(|state| trie.walk(graph, state))
                .collect();
        }
        let mut needs = Vec::new();
        for walk in walks {
            let source = requirements
                .trie
                .requirement(graph, &walk)
                .map_or_else(|| Source::Part(walk.clone()), Source::Requirement);
            needs.push(Self { source, paths: vec![walk].into(), are_all: true, position: Position::Anywhere });
        }
        let others = due.any_of.iter().chain(&due.by_sidetrip);
        needs.extend(others.map(|&id| Self::of_requirement(task, feasibility, id)));
        Ok(needs)
    }

    /// Each of these requirements by itself, even if it is part of another.
    pub(super) fn of_each(task: &Task, feasibility: &'a Feasibility, ids: &[RequirementId]) -> Result<Vec<Self>> {
        let (mut needs, mut steps) = (Vec::new(), 0);
        for &id in ids {
            task.control.check()?;
            let need = Self::of_requirement(task, feasibility, id);
            steps += need.paths[0].edges.len() as u64;
            check_held(steps, task.limits)?;
            needs.push(need);
        }
        Ok(needs)
    }
}

/// The choices of all goals, as walks in the test graph.
pub(super) struct Choices {
    trie: Arc<Trie>,
    choices: Vec<(GoalId, RequirementId)>,
    /// Whether every suite that meets a goal's requirement does so by one of its choices.
    is_complete: IdVec<GoalId, bool>,
    pub sources: IdVec<GoalId, Source>,
}

impl Choices {
    pub(super) fn new(task: &Task, feasibility: &Feasibility, needs: Vec<Need>) -> Result<Self> {
        let steps: usize = needs.iter().map(|need| need.paths[0].edges.len() + 1).sum();
        let most = (CHOICE_STEPS / steps.max(1)).clamp(1, MOST_CHOICES);
        // Each requirement was found feasible with no more work than this, so each gets a choice.
        let work = feasibility.trial_work.max(LEAST_WORK);
        let (mut copies, mut is_complete, mut sources) = (Vec::new(), IdVec::default(), IdVec::default());
        for need in needs {
            let (goal, first) = (GoalId::new(sources.len()), copies.len());
            let mut are_all = need.are_all;
            for (at, path) in need.paths.iter().enumerate() {
                task.control.check()?;
                let room = (first + most - copies.len()).min(most.div_ceil(need.paths.len()).max(4));
                match feasibility.tests.copies(path, need.position, room, work) {
                    Ok((found, are_all_copies)) => {
                        are_all &= are_all_copies;
                        copies.extend(found.into_iter().map(|copy| (goal, copy)));
                    }
                    Err(obstacle) => are_all &= obstacle != Obstacle::NotFound,
                }
                if copies.len() == first + most {
                    are_all &= at + 1 == need.paths.len();
                    break;
                }
            }
            // An any-of that is feasible only inside another requirement has no choice of its own.
            if copies.len() > first {
                is_complete.push(are_all);
                sources.push(need.source);
            }
        }
        let graph = feasibility.tests.graph();
        let trie = TrieBuilder::of(graph, copies.iter().map(|(_, copy)| copy), &task.recount_limits(), task.control)?;
        let choices = copies.iter().filter_map(|(goal, copy)| Some((*goal, trie.requirement(graph, copy)?))).collect();
        Ok(Self { trie: Arc::new(trie), choices, is_complete, sources })
    }

    pub(super) fn goals<'a>(&'a self, feasibility: &'a Feasibility) -> Goals<'a> {
        Goals::new(feasibility.tests.graph(), &self.trie, self.is_complete.clone(), &self.choices)
    }
}
