//! McCabe's basis paths: as many linearly independent tests as there can be, and the cheapest such.
//!
//! Write a test as the number of times that it takes each edge. For each edge, a *candidate* is the cheapest test
//! through it: the cheapest way to it from a source, the edge, and the cheapest way on to a sink. Any test is a sum and
//! difference of candidates that cost no more than it does. So taking candidates from the cheapest up, each if it is
//! independent of those before, gives a cheapest basis.
//!
//! In `s → a → t` with a loop at `a`, the three edges have two candidates, `s a t` and `s a a t`. They are the basis.

use std::collections::BTreeMap;

use super::rule::{AnyOf, AnyOfId, Listing, Rule, Subject};
use super::tally::Tally;
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::graph::{EdgeId, Ends, Graph, IdVec, Metric, NodeId, Walk};
use crate::limits::Limits;
use crate::test_graph::{Position, TestGraph};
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
        if let tests @ TestGraph { unfolding: Some(_), .. } = listing.tests {
            let unfolded_ends = Ends::new(tests.graph(), tests.metric(), control)?;
            offer_candidates(tests.graph(), &unfolded_ends, tests.metric(), &mut basis, control, |test| {
                tests.fold(test);
                tests.cap.is_none_or(|cap| test.edges.len() as u64 <= cap)
            })?;
        }
        offer_candidates(graph, &ends, listing.tests.metric(), &mut basis, control, |_| true)?;
        let whole = |test| AnyOf { name: None, paths: vec![test], are_all: false, position: Position::WholeTest };
        Ok(basis.tests.into_iter().map(whole).collect())
    }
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

/// Offers the candidates of `graph` from the cheapest up, each if `admit`, which may rewrite it, says so.
fn offer_candidates(
    graph: &Graph,
    ends: &Ends,
    metric: Metric,
    basis: &mut Independent,
    control: &Control,
    admit: impl Fn(&mut Walk) -> bool,
) -> Result<()> {
    let middle = |link| if let Link::Edge(edge) = link { vec![edge] } else { Vec::new() };
    let mut order: Vec<_> = links(graph, ends).collect();
    order.sort_by_cached_key(|&(link, from, to)| {
        let own = graph.span_of(&Walk { start: from, edges: middle(link) });
        (metric.key(ends.around(from, to) + own), link)
    });
    for (link, from, _) in order {
        control.check()?;
        if basis.is_full() {
            break;
        }
        let mut test = ends.complete(Walk { start: from, edges: middle(link) });
        basis.budget.spend(test.edges.len());
        if admit(&mut test) {
            basis.offer(test)?;
        }
    }
    Ok(())
}

/// Sums are taken modulo this prime, so that they stay exact. Rows that are independent modulo a prime are independent over the rationals.
const PRIME: u64 = (1 << 61) - 1;

fn times(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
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
