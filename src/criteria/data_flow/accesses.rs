//! Where each variable is set and read: as the model lists it, or else as its guards and actions show.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::criteria::rule::Subject;
use crate::error::Result;
use crate::graph::{EdgeId, Groups, Id, IdVec, NodeId, typed_id};
use crate::guards;
use crate::model::IndexedModel;

typed_id!(
    /// A variable that some node or edge sets or reads.
    VariableId
);
typed_id!(
    /// A node or an edge: first the nodes, in their order, and then the edges.
    SiteId
);

/// A place where a variable is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Def {
    /// In `init`, for a test that starts at this source.
    Init(NodeId),
    Node(NodeId),
    Edge(EdgeId),
}

pub(super) struct Accesses {
    pub names: IdVec<VariableId, Arc<str>>,
    pub by_name: HashMap<Arc<str>, VariableId>,
    nodes: usize,
    /// Each site's variables, in rising order.
    defs: Groups<SiteId, VariableId>,
    uses: Groups<SiteId, VariableId>,
    pub initial: Vec<VariableId>,
    /// The sites on some test that read each variable.
    pub readers: Groups<VariableId, SiteId>,
    /// The defs on some test, by variable.
    pub all_defs: Vec<(VariableId, Def)>,
}

pub(super) fn lists_any(model: &IndexedModel) -> bool {
    let details = model.nodes.iter().map(|node| node.details()).chain(model.edges.iter().map(|edge| &*edge.details));
    details.into_iter().any(|details| !details.defs.is_empty() || !details.uses.is_empty())
}

impl Accesses {
    pub(super) fn new(Subject { graph, model, control, .. }: Subject) -> Result<Self> {
        let is_listed = lists_any(model);
        let nodes = model.nodes[..graph.node_count()].iter().map(|node| (node.details(), [&None, &node.action]));
        let edges = model.edges[..graph.edge_count()].iter().map(|edge| (&*edge.details, [&edge.guard, &edge.action]));
        let (mut defs, mut uses) = (Vec::new(), Vec::new());
        for (site, (details, [guard, action])) in nodes.chain(edges).enumerate() {
            control.check()?;
            let site = SiteId::new(site);
            if is_listed {
                defs.extend(details.defs.iter().map(|name| (site, name.as_str())));
                uses.extend(details.uses.iter().map(|name| (site, name.as_str())));
            } else {
                let found = guards::Accesses::of_guarded(guard.as_deref(), action.as_deref());
                defs.extend(found.defs.into_iter().map(|name| (site, name)));
                uses.extend(found.uses.into_iter().map(|name| (site, name)));
            }
        }
        let initial = guards::Accesses::of(model.init.as_deref().filter(|_| !is_listed)).defs;
        if !is_listed {
            // A word that nothing sets is prose, or belongs to the system under test.
            let is_set: HashSet<&str> = defs.iter().map(|&(_, name)| name).chain(initial.iter().copied()).collect();
            uses.retain(|(_, name)| is_set.contains(name));
        }

        let (mut names, mut by_name) =
            (IdVec::<VariableId, Arc<str>>::default(), HashMap::<Arc<str>, VariableId>::new());
        let mut intern = |pairs: Vec<(SiteId, &str)>| {
            let mut found = Vec::new();
            for (site, name) in pairs {
                let id = by_name.get(name).copied().unwrap_or_else(|| names.push(Arc::from(name)));
                by_name.insert(names[id].clone(), id);
                found.push((site, id));
            }
            found.sort();
            found.dedup();
            found
        };
        let initial = intern(initial.into_iter().map(|name| (SiteId::NONE, name)).collect());
        let (defs, uses) = (intern(defs), intern(uses));

        let (nodes, sites) = (graph.node_count(), graph.node_count() + graph.edge_count());
        let as_def = |site: SiteId| match site.index().checked_sub(nodes) {
            None => Some(NodeId::new(site.index())).filter(|&node| graph.is_live(node)).map(Def::Node),
            Some(edge) => Some(EdgeId::new(edge)).filter(|&edge| graph.is_live_edge(edge)).map(Def::Edge),
        };
        let mut all_defs: Vec<_> =
            defs.iter().filter_map(|&(site, variable)| Some((variable, as_def(site)?))).collect();
        for source in graph.nodes().filter(|&node| graph.is_source(node)) {
            control.check()?;
            all_defs.extend(initial.iter().map(|&(_, variable)| (variable, Def::Init(source))));
            super::check_size(all_defs.len())?;
        }
        all_defs.sort();
        let live_uses = uses.iter().filter(|&&(site, _)| as_def(site).is_some());
        Ok(Self {
            readers: Groups::new(names.len(), live_uses.map(|&(site, variable)| (variable, site))),
            defs: Groups::new(sites, defs.iter().copied()),
            uses: Groups::new(sites, uses.iter().copied()),
            initial: initial.into_iter().map(|(_, variable)| variable).collect(),
            names,
            by_name,
            nodes,
            all_defs,
        })
    }

    pub(super) fn of_node(&self, node: NodeId) -> SiteId {
        SiteId::new(node.index())
    }

    pub(super) fn of_edge(&self, edge: EdgeId) -> SiteId {
        SiteId::new(self.nodes + edge.index())
    }

    /// The edge that a site is, or else its node.
    pub(super) fn element(&self, site: SiteId) -> Result<EdgeId, NodeId> {
        site.index().checked_sub(self.nodes).map(EdgeId::new).ok_or(NodeId::new(site.index()))
    }

    pub(super) fn defs_at(&self, site: SiteId) -> &[VariableId] {
        &self.defs[site]
    }

    pub(super) fn uses_at(&self, site: SiteId) -> &[VariableId] {
        &self.uses[site]
    }

    pub(super) fn sets(&self, site: SiteId, variable: VariableId) -> bool {
        self.defs[site].binary_search(&variable).is_ok()
    }

    pub(super) fn reads(&self, site: SiteId, variable: VariableId) -> bool {
        self.uses[site].binary_search(&variable).is_ok()
    }
}
