//! McCabe's basis paths: as many linearly independent tests as there can be, and the cheapest such.
//!
//! Write a test as the number of times that it takes each edge. For each edge, a *candidate* is the cheapest test
//! through it: the cheapest way to it from a source, the edge, and the cheapest way on to a sink. Any test is a sum and
//! difference of candidates that cost no more than it does. So taking candidates from the cheapest up, each if it is
//! independent of those before, gives a cheapest basis.
//!
//! In `s → a → t` with a loop at `a`, the three edges have two candidates, `s a t` and `s a a t`. They are the basis.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::rule::{AnyOf, AnyOfId, Listing, Rule, Subject};
use super::tally::Tally;
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{Edge, EdgeId, Ends, Graph, Id, IdVec, Metric, NodeId, ShortestPaths, Walk, ids};
use crate::limits::Limits;
use crate::test_graph::Position;
use crate::trie::{check_held, search_too_long, search_work};

pub(super) fn rule(subject: Subject<'_>) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(Basis(subject)))
}

/// McCabe's number: edges − nodes + 2, where one start leads to all sources and all sinks lead to one end.
pub(crate) fn cyclomatic_number(graph: &Graph) -> u64 {
    let links: usize =
        graph.nodes().map(|node| usize::from(graph.is_source(node)) + usize::from(graph.is_sink(node))).sum();
    (graph.edges().len() + links - graph.nodes().count()) as u64
}

struct Basis<'a>(Subject<'a>);

impl Rule for Basis<'_> {
    fn count(&self, _: Option<&Limits>) -> Result<Tally> {
        let total = cyclomatic_number(self.0.graph);
        Ok(Tally { whole_tests: total, ..Tally::untyped(total) })
    }

    fn counts_types(&self) -> bool {
        false
    }

    /// The tests that are known come first, and then those that guards and the cap allow. Whatever is still missing
    /// is made up from the bare graph, and will be found infeasible.
    fn list_any_of(&self, listing: &Listing) -> Result<IdVec<AnyOfId, AnyOf>> {
        let Subject { graph, control, .. } = self.0;
        let ends = Ends::new(graph, listing.tests.metric(), control)?;
        let mut basis = Independent::new(graph, &ends, listing.limits);
        for &test in listing.known_tests {
            control.check()?;
            basis.offer(test.clone())?;
        }
        let tests = listing.tests;
        if let Some(unfolding) = &tests.unfolding {
            let unfolded =
                without_tries(tests.graph(), |edge| unfolding.original(edge).index() >= graph.edge_count(), control)?;
            let ends = Ends::new(&unfolded, tests.metric(), control)?;
            let candidates = Candidates { graph: &unfolded, ends: &ends, fold: &|test| tests.fold(test) };
            candidates.offer(&mut basis, tests.metric(), tests.cap, control)?;
        }
        Candidates { graph, ends: &ends, fold: &|_| {} }.offer(&mut basis, tests.metric(), None, control)?;
        let whole = |test| AnyOf { name: None, paths: vec![test], are_all: false, position: Position::WholeTest };
        Ok(basis.tests.into_iter().map(whole).collect())
    }
}

/// The graph with each try as a self loop at its head, so that no cheapest way takes one. Ids stay as they are.
fn without_tries(graph: &Graph, is_try: impl Fn(EdgeId) -> bool, control: &Control) -> Result<Graph> {
    let edge = |id| if is_try(id) { Edge { from: graph.edge(id).to, ..graph.edge(id) } } else { graph.edge(id) };
    let flags = |has: fn(&Graph, NodeId) -> bool| ids(graph.node_count()).map(|node| has(graph, node)).collect();
    Graph::new(ids(graph.edge_count()).map(edge).collect(), flags(Graph::is_source), flags(Graph::is_sink), control)
}

/// What a test passes: the link from the common start to its source, its edges, and its sink's link to the common end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Link {
    Source(NodeId),
    Edge(EdgeId),
}

/// The links whose candidates differ, each with the nodes at its ends. The first link of a cheapest way to the end is
/// left out, since its candidate is that of the link before it. That leaves out the link of every sink.
fn links<'a>(graph: &'a Graph, ends: &'a Ends) -> impl Iterator<Item = (Link, NodeId, NodeId)> + 'a {
    let sources = graph.nodes().filter(|&node| graph.is_source(node)).map(|node| (Link::Source(node), node, node));
    let edges = graph.edges().iter().filter(|&&edge| ends.lead_out.nearest_edge(graph.edge(edge).from) != Some(edge));
    sources.chain(edges.map(|&edge| (Link::Edge(edge), graph.edge(edge).from, graph.edge(edge).to)))
}

/// The candidates of the model, or of its unfolding.
struct Candidates<'a> {
    graph: &'a Graph,
    ends: &'a Ends<'a>,
    /// Turns a walk here into the model's.
    fold: &'a dyn Fn(&mut Walk),
}

/// Once the candidates that were built in vain have `STEPS_IN_VAIN` steps for each edge of the graph, all others that
/// the basis spans are dropped. A counter unfolds into a long chain, whose candidates would take quadratic time.
const STEPS_IN_VAIN: usize = 2;

impl Candidates<'_> {
    /// Offers those within the `cap`, from the cheapest up.
    fn offer(&self, basis: &mut Independent, metric: Metric, cap: Option<u64>, control: &Control) -> Result<()> {
        let Self { graph, ends, fold } = *self;
        let span = |&(link, from, to): &(Link, NodeId, NodeId)| ends.around(from, to) + graph.span_of(&self.walk(link));
        let mut rest: Vec<_> =
            links(graph, ends).filter(|link| cap.is_none_or(|cap| span(link).steps <= cap)).collect();
        rest.sort_by_cached_key(|link| Reverse((metric.key(span(link)), link.0)));
        let mut in_vain = 0;
        while let Some((link, ..)) = rest.pop().filter(|_| !basis.is_full()) {
            control.check()?;
            let mut test = ends.complete(self.walk(link));
            let (steps, before) = (test.edges.len(), basis.tests.len());
            basis.budget.spend(steps);
            fold(&mut test);
            basis.offer(test)?;
            in_vain += if basis.tests.len() == before { steps } else { 0 };
            if in_vain > STEPS_IN_VAIN * graph.edge_count() {
                self.drop_spanned(&mut rest, basis);
                in_vain = 0;
            }
        }
        Ok(())
    }

    fn walk(&self, link: Link) -> Walk {
        match link {
            Link::Source(start) => Walk::new(start, Vec::new()),
            Link::Edge(edge) => Walk::new(self.graph.edge(edge).from, vec![edge]),
        }
    }

    /// Drops the links whose candidates weigh nothing by [`Independent::null_weights`]. The weights are summed along the
    /// two trees of cheapest ways, so no candidate is built.
    fn drop_spanned(&self, links: &mut Vec<(Link, NodeId, NodeId)>, basis: &Independent) {
        let weights = basis.null_weights();
        let weight = |link| {
            let mut walk = self.walk(link);
            (self.fold)(&mut walk);
            let column = match walk.edges.first() {
                Some(edge) => basis.edge_column.get(edge.index()).copied().flatten(),
                None => basis.source_column[walk.start],
            };
            column.map_or(0, |column| weights[column as usize])
        };
        let sums = |tree: &ShortestPaths, is_lead_in: bool| {
            let mut nodes: Vec<NodeId> = self.graph.nodes().collect();
            nodes.sort_by_cached_key(|&node| tree.span(node).map(|span| span.steps));
            let mut sums = IdVec::filled(0, self.graph.node_count());
            for node in nodes {
                sums[node] = match tree.nearest_edge(node).map(|id| (id, self.graph.edge(id))) {
                    Some((id, edge)) => {
                        (sums[if is_lead_in { edge.from } else { edge.to }] + weight(Link::Edge(id))) % PRIME
                    }
                    None if is_lead_in => weight(Link::Source(node)),
                    None => 0,
                };
            }
            sums
        };
        let (before, after) = (sums(&self.ends.lead_in, true), sums(&self.ends.lead_out, false));
        links.retain(|&(link, from, to)| {
            let own = if matches!(link, Link::Edge(_)) { weight(link) } else { 0 };
            !(before[from] + own + after[to]).is_multiple_of(PRIME)
        });
    }
}

/// Sums are taken modulo this prime, so that they stay exact. Rows that are independent modulo a prime are independent
/// over the rationals.
const PRIME: u64 = (1 << 61) - 1;

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

/// By Fermat's little theorem.
fn inverse(value: u64) -> u64 {
    (0..61).rev().fold(1, |power, bit| times(times(power, power), if (PRIME - 2) >> bit & 1 == 1 { value } else { 1 }))
}

/// Linearly independent tests, by Gaussian elimination on sparse rows.
///
/// The counts of the [`links`] decide those of all other edges, so those are the columns. They are ordered by their
/// distance from a source, which makes each candidate's own link its last column: candidates need no elimination.
struct Independent<'a> {
    graph: &'a Graph,
    limits: &'a Limits,
    source_column: IdVec<NodeId, Option<u32>>,
    edge_column: IdVec<EdgeId, Option<u32>>,
    /// For each column, the row that ends there, if any.
    rows: Vec<Vec<(u32, u64)>>,
    tests: Vec<Walk>,
    held: u64,
    budget: WorkBudget,
}

impl<'a> Independent<'a> {
    fn new(graph: &'a Graph, ends: &Ends, limits: &'a Limits) -> Self {
        let mut columns: Vec<_> = links(graph, ends).collect();
        columns.sort_by_key(|&(link, from, _)| (ends.lead_in.span(from).map(|span| span.steps), link));
        let mut source_column = IdVec::filled(None, graph.node_count());
        let mut edge_column = IdVec::filled(None, graph.edge_count());
        for (column, &(link, ..)) in (0..).zip(&columns) {
            match link {
                Link::Source(node) => source_column[node] = Some(column),
                Link::Edge(edge) => edge_column[edge] = Some(column),
            }
        }
        let (rows, budget) = (vec![Vec::new(); columns.len()], WorkBudget::new(search_work(limits)));
        Self { graph, limits, source_column, edge_column, rows, tests: Vec::new(), held: 0, budget }
    }

    fn is_full(&self) -> bool {
        self.tests.len() == self.rows.len()
    }

    /// A weight for each column, such that every test which is kept weighs 0. The columns where no row ends get the powers
    /// of an arbitrary large number. So a test that is independent weighs 0 only by a chance of the columns in [`PRIME`].
    fn null_weights(&self) -> Vec<u64> {
        let (mut weights, mut power) = (Vec::<u64>::new(), 1);
        for row in &self.rows {
            power = times(power, 0x1e37_79b9_7f4a_7c15);
            weights.push(row.split_last().map_or(power, |(&(_, own), others)| {
                let sum = others
                    .iter()
                    .fold(0, |sum, &(column, value)| (sum + times(value, weights[column as usize])) % PRIME);
                times(PRIME - sum, inverse(own))
            }));
        }
        weights
    }

    /// Keeps `test` if it is independent of those that are kept.
    fn offer(&mut self, test: Walk) -> Result<()> {
        if !self.graph.has_edges_of(&test) || !self.graph.is_sink(self.graph.end_of(&test)) {
            return Ok(());
        }
        let mut row: BTreeMap<u32, u64> = BTreeMap::new();
        for column in
            test.edges.iter().map(|&edge| self.edge_column[edge]).chain([self.source_column[test.start]]).flatten()
        {
            *row.entry(column).or_default() += 1;
        }
        while let Some((&last, &own)) = row.last_key_value() {
            if self.budget.is_spent() {
                return Err(search_too_long(search_work(self.limits)));
            }
            let known = &self.rows[last as usize];
            let Some(&(_, theirs)) = known.last() else {
                // A row takes four times the memory of as many steps.
                self.held += (test.edges.len() + 4 * row.len()) as u64;
                check_held(self.held, self.limits)?;
                self.rows[last as usize] = row.into_iter().collect();
                self.tests.push(test);
                break;
            };
            self.budget.spend(16 * (row.len() + known.len()));
            row.values_mut().for_each(|value| *value = times(*value, theirs));
            for &(column, value) in known {
                let entry = row.entry(column).or_default();
                *entry = (*entry + PRIME - times(value, own)) % PRIME;
            }
            row.retain(|_, value| *value != 0);
        }
        Ok(())
    }
}
