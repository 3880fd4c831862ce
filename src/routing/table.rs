//! What it takes to tour one choice after another, for a batch of routes that is small enough for a full table.

use std::collections::HashMap;
use std::ops::Range;

use super::goals::{GoalId, Goals, Pick, Route, Terms};
use super::settings::MOST_STOPS;
use crate::control::WorkBudget;
use crate::error::Result;
use crate::graph::{Direction, EdgeId, Graph, Id, IdVec, Metric, NodeId, ShortestPaths, Span, Walk, typed_id};
use crate::trie::{StateId, Trie};

typed_id!(
    /// A choice in a [`Table`].
    StopId
);

/// Stands for the start before a route's first stop, and for the end after its last.
pub(super) const DEPOT: StopId = StopId::at(0);
/// More steps than any route may have.
pub(super) const FAR: i64 = 1 << 40;

/// What a stop adds to a route, or a sum or difference of such.
pub(super) type Leg = Span<i64>;

pub(super) struct Stop {
    /// Its goal's place in [`Table::goals`].
    pub goal: usize,
    pick: Pick,
    walk: Walk,
}

pub(super) struct Table<'a> {
    graph: &'a Graph,
    terms: Terms<'a>,
    pub stops: IdVec<StopId, Stop>,
    /// The stops of each goal.
    pub goals: Vec<Range<usize>>,
    legs: Vec<Leg>,
    /// How many edges of a stop have been walked already, when it comes right after another.
    overlaps: Vec<u32>,
}

impl<'a> Table<'a> {
    /// The table, and each route's picks as a sequence of its stops. None if the budget ran out.
    pub(super) fn new(
        goals: &Goals<'a>,
        routes: Vec<Vec<Pick>>,
        terms: Terms<'a>,
        budget: &mut WorkBudget,
    ) -> Result<Option<(Self, Vec<Vec<StopId>>)>> {
        let (graph, trie) = (goals.graph, goals.trie);
        let nowhere = Walk::new(NodeId::NONE, Vec::new());
        let stops = vec![Stop { goal: usize::MAX, pick: (GoalId::NONE, StateId::NONE), walk: nowhere }].into();
        let mut table = Self { graph, terms, stops, goals: Vec::new(), legs: Vec::new(), overlaps: Vec::new() };
        let lists = routes.iter().flatten().map(|&(goal, _)| goals.choices[goal].len());
        let fits = |&each: &usize| lists.clone().map(|length| length.min(each)).sum::<usize>() <= MOST_STOPS;
        let each = (1..=lists.clone().max().unwrap_or(1)).take_while(fits).last().unwrap_or(1);

        let mut add = |&(goal, pick): &Pick| {
            // Choices that stand near each other in the list are near each other in the graph, or in cost.
            let list = &goals.choices[goal];
            let at = list.iter().position(|&choice| choice == pick).unwrap_or(0);
            let from = at.saturating_sub(each / 2).min(list.len().saturating_sub(each));
            let first = table.stops.len();
            for &choice in list[from..].iter().take(each) {
                table.stops.push(Stop {
                    goal: table.goals.len(),
                    pick: (goal, choice),
                    walk: trie.walk(graph, choice),
                });
            }
            table.goals.push(first..table.stops.len());
            StopId::new(first + at - from)
        };
        let sequences = routes.iter().map(|route| route.iter().map(&mut add).collect()).collect();
        table.find_overlaps(goals, budget)?;
        Ok(table.find_legs(budget)?.then_some((table, sequences)))
    }

    /// What `to` adds to a route, right after `from`.
    #[inline]
    pub(super) fn leg(&self, from: StopId, to: StopId) -> Leg {
        self.legs[self.cell(from, to)]
    }

    pub(super) fn total(&self, route: &[StopId]) -> Leg {
        pairs(route).fold(Leg::default(), |sum, (from, to)| sum + self.leg(from, to))
    }

    pub(super) fn routes(&self, sequences: &[Vec<StopId>], budget: &mut WorkBudget) -> Result<Vec<Route>> {
        sequences.iter().map(|sequence| self.route(sequence, budget)).collect()
    }

    /// The test for a sequence of stops. Under a cap, each link takes its cheapest way if there are steps to spare.
    pub(super) fn route(&self, sequence: &[StopId], budget: &mut WorkBudget) -> Result<Route> {
        let graph = self.graph;
        let mut spare = self.terms.cap.map_or(FAR, |cap| cap as i64) - self.total(sequence).steps;
        let mut searches = [self.metric(), Metric::Cost].map(|by| ShortestPaths::new(graph, Direction::Forward, by));
        budget.spend(graph.node_count() / 4);
        let mut edges: Vec<EdgeId> = Vec::new();
        for (from, to) in pairs(sequence) {
            let walked = self.overlaps[self.cell(from, to)] as usize;
            if walked == 0 {
                let is_goal = |node| if to == DEPOT { graph.is_sink(node) } else { node == self.stops[to].walk.start };
                let mut link = |search: &mut ShortestPaths| {
                    let found = self.search(search, from, is_goal, budget)?;
                    Ok(found.map_or_else(Vec::new, |node| search.edges(node)))
                };
                let (short, cheap) = (link(&mut searches[0])?, link(&mut searches[1])?);
                spare += short.len() as i64;
                let link = if cheap.len() as i64 <= spare { cheap } else { short };
                spare -= link.len() as i64;
                edges.extend(link);
            }
            edges.extend(&self.stops[to].walk.edges[walked..]);
        }
        let start = edges.first().map_or(self.stops[sequence[0]].walk.start, |&edge| graph.edge(edge).from);
        Ok(Route { walk: Walk::new(start, edges), picks: sequence.iter().map(|&stop| self.stops[stop].pick).collect() })
    }

    #[inline]
    fn cell(&self, from: StopId, to: StopId) -> usize {
        from.index() * self.stops.len() + to.index()
    }

    /// Under a cap, a link must above all be short.
    fn metric(&self) -> Metric {
        if self.terms.cap.is_some() { Metric::Steps } else { Metric::Cost }
    }

    /// A stop's suffixes in the trie lie on its failure chain, and another's prefixes are that one's ancestors.
    fn find_overlaps(&mut self, goals: &Goals, budget: &mut WorkBudget) -> Result<()> {
        let trie: &Trie = goals.trie;
        let chain = |stop: StopId, next: fn(&Trie, StateId) -> StateId| {
            let states = std::iter::successors(Some(self.stops[stop].pick.1), move |&state| Some(next(trie, state)));
            states.take_while(|state| state.index() >= goals.graph.node_count())
        };
        let mut ending_with: HashMap<StateId, Vec<StopId>> = HashMap::new();
        for stop in self.stops.ids().skip(1) {
            chain(stop, Trie::fail).for_each(|suffix| ending_with.entry(suffix).or_default().push(stop));
        }
        let mut overlaps = vec![0; self.stops.len().pow(2)];
        for to in self.stops.ids().skip(1) {
            self.terms.control.check()?;
            let lengths = (1..=self.stops[to].walk.edges.len() as u32).rev();
            for (prefix, length) in chain(to, Trie::parent).zip(lengths) {
                let before = ending_with.get(&prefix).map_or(&[][..], Vec::as_slice);
                budget.spend(16 + before.len());
                for &from in before {
                    let known = &mut overlaps[self.cell(from, to)];
                    *known = length.max(*known);
                }
            }
        }
        self.overlaps = overlaps;
        Ok(())
    }

    fn find_legs(&mut self, budget: &mut WorkBudget) -> Result<bool> {
        let graph = self.graph;
        let tails = |stop: &Stop| {
            let mut sums = vec![Leg::default(); stop.walk.edges.len() + 1];
            for (at, &edge) in stop.walk.edges.iter().enumerate().rev() {
                sums[at] = sums[at + 1] + Leg { steps: 1, cost: graph.edge(edge).cost as i64 };
            }
            sums
        };
        let tails: IdVec<StopId, Vec<Leg>> = self.stops.iter().map(tails).collect();
        let mut is_start = IdVec::filled(false, graph.node_count());
        let starts =
            self.stops.iter().skip(1).filter(|stop| !std::mem::replace(&mut is_start[stop.walk.start], true)).count();
        let end = |stop: StopId| graph.end_of(&self.stops[stop].walk);
        let mut order: Vec<StopId> = self.stops.ids().collect();
        order.sort_by_key(|&stop| end(stop));

        let mut legs = vec![Leg::default(); self.overlaps.len()];
        let mut search = ShortestPaths::new(graph, Direction::Forward, self.metric());
        for alike in order.chunk_by(|&a, &b| end(a) == end(b)) {
            budget.spend(2 * alike.len() * self.stops.len());
            if budget.is_spent() {
                return Ok(false);
            }
            let (mut missing, mut sink) = (starts, None);
            let has_all = |node| {
                missing -= usize::from(is_start[node]);
                sink = sink.or(graph.is_sink(node).then_some(node));
                missing == 0 && sink.is_some()
            };
            self.search(&mut search, alike[0], has_all, budget)?;
            for (&from, to) in alike.iter().flat_map(|from| self.stops.ids().map(move |to| (from, to))) {
                let way =
                    if to == DEPOT { sink } else { Some(self.stops[to].walk.start) }.and_then(|at| search.span(at));
                legs[self.cell(from, to)] = match (self.overlaps[self.cell(from, to)], way) {
                    (0, None) => Leg { steps: FAR, cost: 0 },
                    (0, Some(way)) => Leg { steps: way.steps as i64, cost: way.cost as i64 } + tails[to][0],
                    (walked, _) => tails[to][walked as usize],
                };
            }
        }
        legs[0] = Leg::default();
        self.legs = legs;
        Ok(true)
    }

    /// Searches on from a stop, and gives the first node at which `is_done`.
    fn search(
        &self,
        search: &mut ShortestPaths,
        from: StopId,
        mut is_done: impl FnMut(NodeId) -> bool,
        budget: &mut WorkBudget,
    ) -> Result<Option<NodeId>> {
        let graph = self.graph;
        if from == DEPOT {
            budget.spend(graph.node_count());
            search.restart(graph.nodes().filter(|&node| graph.is_source(node)));
        } else {
            search.restart([graph.end_of(&self.stops[from].walk)]);
        }
        while let Some(node) = search.settle() {
            self.terms.control.check()?;
            if is_done(node) {
                return Ok(Some(node));
            }
            budget.spend(16 + 4 * search.expand(node, |_| true));
        }
        Ok(None)
    }
}

/// Each stop with the next, from the depot and back to it.
fn pairs(route: &[StopId]) -> impl Iterator<Item = (StopId, StopId)> {
    let stops = route.iter().copied();
    [DEPOT].into_iter().chain(stops.clone()).zip(stops.chain([DEPOT]))
}
