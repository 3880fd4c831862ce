//! Data flow coverage, as in Ammann and Offutt's *Introduction to Software Testing*.
//!
//! A *du-path* is a simple path of one edge or more from a def of a variable to a use of it, with no def of it between.
//! A path to a use on an edge ends with that edge, and need be simple only up to it. A path from a def on an edge opens
//! with that edge, and need be simple only after it.

mod accesses;
mod recognizer;
mod search;

use std::collections::{BTreeMap, HashSet};

use self::accesses::{Accesses, Def, SiteId, VariableId, lists_any};
use self::recognizer::{DuFinder, Pair};
use self::search::{DuSearch, opening};
use super::rule::{AnyOf, AnyOfId, Listing, Name, Recognizer, Rule, Subject};
use super::tally::{Tally, counting_work};
use crate::control::WorkBudget;
use crate::error::{Error, Result};
use crate::graph::{EdgeId, Id, IdVec, Metric, NodeId, Walk, ids};
use crate::limits::Limits;
use crate::model::{IndexedModel, Warning, WarningCode};
use crate::test_graph::Position;
use crate::trie::{check_held, search_too_long, search_work, too_many_requirements};
use crate::words::{grouped, quoted};

pub(super) fn rule(subject: Subject<'_>, strength: Strength) -> Result<Box<dyn Rule + '_>> {
    Ok(Box::new(DataFlow::new(subject, strength)?))
}

/// The work, over all defs, for listing every du-path of all-defs and all-uses. A step that is kept is one unit. A def
/// whose share runs out offers only its shortest paths, so that a search has no more choices than it can try.
const CHOICE_WORK: u64 = 100_000;
/// In a larger graph, most defs have more du-paths than their share of that work lists.
const FEW_NODES: usize = 250;
/// The most defs, and the most pairs of a def and a use: about 100 MiB.
const MOST_PAIRS: usize = 5_000_000;

fn check_size(pairs: usize) -> Result<()> {
    if pairs <= MOST_PAIRS {
        return Ok(());
    }
    Err(Error::too_large(format!("The model has over {} pairs of a def and a use.", grouped(MOST_PAIRS as u64))))
}

pub(super) fn has_variables(model: &IndexedModel) -> bool {
    lists_any(model)
        || (model.edges.iter().any(|edge| edge.guard.is_some()) && model.edges.iter().any(|edge| edge.action.is_some()))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strength {
    Defs,
    Uses,
    Paths,
}

struct DataFlow<'a> {
    subject: Subject<'a>,
    strength: Strength,
    accesses: Accesses,
    /// The requirements of all-defs or else of all-uses, in order.
    pairs: Vec<Pair>,
    warnings: Vec<Warning>,
}

impl<'a> DataFlow<'a> {
    fn new(subject: Subject<'a>, strength: Strength) -> Result<Self> {
        let accesses = Accesses::new(subject)?;
        let work = search_work(subject.limits);
        let mut search = DuSearch::new(subject.graph, &accesses, false, Metric::Steps, work, subject.control);
        let (mut pairs, mut reached, mut unused) = (Vec::new(), HashSet::new(), Vec::new());
        for &(variable, def) in &accesses.all_defs {
            let uses = search.reach(variable, def)?;
            if search.budget.is_spent() {
                return Err(search_too_long(work));
            }
            // The first node's own use of what `init` sets has no edge to tour.
            let own = if let Def::Init(node) = def { Some(accesses.of_node(node)) } else { None };
            let own = own.filter(|&site| accesses.reads(site, variable));
            reached.extend(uses.iter().map(|&(site, _)| site).chain(own).map(|site| (variable, site)));
            match strength {
                _ if uses.is_empty() => unused.extend(own.is_none().then_some((variable, def))),
                Strength::Defs => pairs.push((variable, def, None)),
                Strength::Uses | Strength::Paths => {
                    pairs.extend(uses.iter().map(|&(site, _)| (variable, def, Some(site))))
                }
            }
            check_size(pairs.len())?;
        }
        let warnings = warnings(subject.model, &accesses, &unused, &reached);
        Ok(Self { subject, strength, accesses, pairs, warnings })
    }

    fn search(&self, metric: Metric) -> DuSearch<'_> {
        let Subject { graph, control, .. } = self.subject;
        DuSearch::new(graph, &self.accesses, self.strength == Strength::Defs, metric, u64::MAX, control)
    }

    fn requirement(&self, variable: VariableId, def: Def, paths: Vec<Walk>, are_all: bool) -> AnyOf {
        let name = Some(Name { kind: "variable", text: self.accesses.names[variable].clone() });
        AnyOf { name, paths, are_all, position: self.position(def) }
    }

    /// A source that no edge enters is at the start of a test in any case.
    fn position(&self, def: Def) -> Position {
        match def {
            Def::Init(source) if !self.subject.graph.edges_into(source).is_empty() => Position::AtStart,
            _ => Position::Anywhere,
        }
    }

    /// Gives `found` each du-path once, though it may end at two uses. Returns false if `work` ran out first.
    fn each_path(&self, work: u64, mut found: impl FnMut(VariableId, Def, &Walk) -> Result<bool>) -> Result<bool> {
        let (mut search, mut budget) = (self.search(Metric::Steps), WorkBudget::new(work));
        for &(variable, def) in &self.accesses.all_defs {
            let is_done = search.all_paths(variable, def, &mut budget, |site, path, budget| {
                let last = path.edges.last().filter(|_| path.edges.len() > usize::from(matches!(def, Def::Edge(_))));
                let last = last.map(|&edge| self.accesses.of_edge(edge));
                let is_repeat = last.is_some_and(|last| last != site && self.accesses.reads(last, variable));
                if !is_repeat && !found(variable, def, path)? {
                    *budget = WorkBudget::new(0);
                }
                Ok(())
            })?;
            if !is_done {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn list_paths(&self, limits: &Limits) -> Result<IdVec<AnyOfId, AnyOf>> {
        let (mut requirements, mut steps) = (IdVec::default(), 0);
        let is_done = self.each_path(search_work(limits), |variable, def, path| {
            steps += path.edges.len() as u64;
            check_held(steps, limits)?;
            requirements.push(self.requirement(variable, def, vec![path.clone()], true));
            match requirements.len() as u64 {
                count if count > limits.max_requirements => Err(too_many_requirements(count, false, limits)),
                _ => Ok(true),
            }
        })?;
        if is_done { Ok(requirements) } else { Err(search_too_long(search_work(limits))) }
    }

    fn list_choices(&self, listing: &Listing) -> Result<IdVec<AnyOfId, AnyOf>> {
        let (graph, metric) = (self.subject.graph, listing.tests.metric());
        let mut search = self.search(metric);
        let by_def = || self.pairs.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        let share = CHOICE_WORK / by_def().count().max(1) as u64;
        let (mut requirements, mut steps) = (IdVec::default(), 0);
        for pairs in by_def() {
            let (variable, def, _) = pairs[0];
            let key = |site| Some(site).filter(|_| self.strength != Strength::Defs);
            let mut paths: BTreeMap<Option<SiteId>, Vec<Walk>> = BTreeMap::new();
            let are_all = search.all_paths(variable, def, &mut WorkBudget::new(share), |site, path, budget| {
                budget.spend(path.edges.len());
                paths.entry(key(site)).or_default().push(path.clone());
                Ok(())
            })?;
            if !are_all {
                paths.clear();
                for (site, last) in search.reach(variable, def)? {
                    let path = search.path_by(def, last);
                    steps += path.edges.len() as u64;
                    check_held(steps, listing.limits)?;
                    paths.entry(key(site)).or_default().push(path);
                }
            }
            for (target, mut paths) in paths {
                paths.sort_by_cached_key(|path| metric.key(graph.span_of(path)));
                let (position, work) = (self.position(def), listing.trial_work);
                if !are_all && paths.iter().all(|path| listing.tests.check(path, position, work / 4).is_err()) {
                    let visit = |edge| search.visit(edge, target);
                    paths.extend(listing.tests.simple_path(graph, &opening(graph, def), position, work / 32, visit));
                }
                requirements.push(self.requirement(variable, def, paths, are_all));
            }
        }
        debug_assert_eq!(requirements.len(), self.pairs.len());
        Ok(requirements)
    }
}

impl Rule for DataFlow<'_> {
    fn count(&self, limits: Option<&Limits>) -> Result<Tally> {
        if self.strength != Strength::Paths {
            return Ok(Tally::untyped(self.pairs.len() as u64));
        }
        let (mut total, mut states) = (0, 0);
        let exact = self.each_path(limits.map_or(counting_work(self.subject.graph), search_work), |_, _, path| {
            (total, states) = (total + 1, states + path.edges.len() as u64);
            Ok(limits.is_none_or(|limits| total <= limits.max_requirements && states <= limits.max_trie_states))
        })?;
        Ok(Tally { states, exact, ..Tally::untyped(total) })
    }

    fn counts_types(&self) -> bool {
        false
    }

    fn lists_few_choices(&self) -> bool {
        self.strength != Strength::Paths && self.subject.graph.node_count() > FEW_NODES
    }

    fn list_any_of(&self, listing: &Listing) -> Result<IdVec<AnyOfId, AnyOf>> {
        if self.strength == Strength::Paths { self.list_paths(listing.limits) } else { self.list_choices(listing) }
    }

    fn recognizer(&self, sidetrips: bool) -> Option<Box<dyn Recognizer + '_>> {
        if self.strength == Strength::Paths {
            return None;
        }
        Some(Box::new(DuFinder {
            graph: self.subject.graph,
            accesses: &self.accesses,
            requirements: self.pairs.iter().copied().zip(ids(self.pairs.len())).collect(),
            any_use: self.strength == Strength::Defs,
            is_direct: !sidetrips,
            control: self.subject.control,
        }))
    }

    fn allows_in_sidetrip(&self, requirement: &AnyOf, edge: EdgeId) -> bool {
        let (graph, accesses) = (self.subject.graph, &self.accesses);
        let variable = requirement.name.as_ref().and_then(|name| accesses.by_name.get(&name.text));
        let Some(&variable) = variable.filter(|_| edge.index() < graph.edge_count()) else { return true };
        !accesses.sets(accesses.of_edge(edge), variable)
            && !accesses.sets(accesses.of_node(graph.edge(edge).to), variable)
    }

    fn needs_start_marked(&self) -> bool {
        self.pairs.iter().any(|&(_, def, _)| self.position(def) == Position::AtStart)
    }

    fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }
}

/// Says which defs reach no use, and which uses no def reaches.
fn warnings(
    model: &IndexedModel,
    accesses: &Accesses,
    unused: &[(VariableId, Def)],
    reached: &HashSet<(VariableId, SiteId)>,
) -> Vec<Warning> {
    if accesses.names.is_empty() {
        let message =
            "The model sets and reads no variable. Give its nodes or edges `defs` and `uses`, or guards and actions.";
        return vec![Warning::new(WarningCode::NoRequirements, message)];
    }
    let at_node = |node: NodeId| format!("at {}", quoted(&model.nodes[node.index()].id));
    let on_edge = |edge: EdgeId| {
        let edge = &model.edges[edge.index()];
        format!("on {} → {}", quoted(&model.node(edge.from).id), quoted(&model.node(edge.to).id))
    };
    let unused = unused.iter().map(|&(variable, def)| match def {
        Def::Init(_) => (variable, "in `init`".to_owned()),
        Def::Node(node) => (variable, at_node(node)),
        Def::Edge(edge) => (variable, on_edge(edge)),
    });
    let uses =
        accesses.names.ids().flat_map(|variable| accesses.readers[variable].iter().map(move |&site| (variable, site)));
    let unreached = uses
        .filter(|pair| !reached.contains(pair))
        .map(|(variable, site)| (variable, accesses.element(site).map_or_else(at_node, on_edge)));
    let warning = |code, opening: &str, way_out: &str, places: &mut dyn Iterator<Item = (VariableId, String)>| {
        let named: Vec<String> =
            places.take(5).map(|(variable, place)| format!("{} {place}", quoted(&accesses.names[variable]))).collect();
        let more = match places.count() {
            0 => String::new(),
            more => format!(" and {} more", grouped(more as u64)),
        };
        (!named.is_empty()).then(|| {
            Warning::new(code, format!("{opening}, so it makes no requirement: {}{more}. {way_out}.", named.join(", ")))
        })
    };
    let unused =
        warning(WarningCode::UnusedDef, "A def reaches no use", "Add the use, or remove the def", &mut { unused });
    let unreached =
        warning(WarningCode::UndefinedUse, "No def reaches a use", "Add a def before it", &mut { unreached });
    unused.into_iter().chain(unreached).collect()
}
