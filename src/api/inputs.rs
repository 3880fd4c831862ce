//! A model's inputs and scripts, as the guards' machine is given them.

use std::collections::BTreeMap;

use serde::Serialize;

use super::mealy::event;
use super::{CheckedModel, Domain, Guards, IndexedModel, Pseudo, Request, mealy};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Id, NodeId, ids};
use crate::guards::{Machine, Scripts, in_input};
use crate::limits::Limits;

/// An input that the model's guards depend on.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub(crate) struct FoundInput {
    /// Its name in the tests' data.
    name: String,
    /// Whether it is declared, and so keeps its value through a test.
    declared: bool,
    /// `number`, `boolean` or `text`.
    #[cfg_attr(feature = "server", schema(value_type = String))]
    r#type: &'static str,
    /// What to give in `inputs` to declare it as it is now.
    text: String,
    /// Its values: as they are declared, or as far as the guards show them.
    #[serde(flatten)]
    domain: Domain,
}

/// Lays the request's declarations over the model's, and checks them. An input that an edge asks for is declared by that.
pub(super) fn declare(model: &mut IndexedModel, request: &mut Request) -> Result<()> {
    for (inputs, place) in [(&model.inputs, "/graph/inputs"), (&request.inputs, "/inputs")] {
        for (name, domain) in inputs {
            domain.check().map_err(|error| in_input(name, &error).at(place))?;
        }
    }
    for (name, domain) in std::mem::take(&mut request.inputs) {
        let known = model.inputs.entry(name).or_default();
        // A bare name takes nothing away from the model's own declaration.
        if domain != Domain::default() {
            *known = domain;
        }
    }
    for name in model.edges.iter().flat_map(|edge| &edge.details.asks) {
        if !model.inputs.contains_key(name) {
            model.inputs.insert(name.clone(), Domain::default());
        }
    }
    Ok(())
}

impl CheckedModel {
    /// The guards and actions, if some guard is enforced. Without one, no action matters.
    pub(super) fn enforced_scripts<'a>(&'a self, request: &'a Request) -> Option<Scripts<'a>> {
        let has_guard = || self.model.edges.iter().any(|edge| edge.guard.is_some());
        (request.guards == Guards::Enforce && has_guard()).then(|| self.scripts(request))
    }

    pub(super) fn scripts<'a>(&'a self, request: &'a Request) -> Scripts<'a> {
        let model = &self.model;
        let asks =
            ids(model.edges.len()).flat_map(|id| self.edge(id).details.asks.iter().map(move |name| (id, &**name)));
        Scripts {
            init: model.init.as_deref(),
            guards: model.edges.iter().map(|edge| edge.guard.as_deref()).collect(),
            edge_actions: model.edges.iter().map(|edge| edge.action.as_deref()).collect(),
            node_actions: model.nodes.iter().map(|node| node.action.as_deref()).collect(),
            external: &request.external,
            inputs: &model.inputs,
            asks: asks.collect(),
            boundaries: request.boundaries,
            first_try: self.drawn().edge_count(),
        }
    }

    /// A machine that is only asked about the guards, if some guard is enforced.
    pub(super) fn guards_alone(
        &self,
        request: &Request,
        limits: &Limits,
        control: &Control,
    ) -> Result<Option<Machine<'_>>> {
        let scripts = self.enforced_scripts(request).map(|scripts| Scripts { boundaries: false, ..scripts });
        scripts.map(|scripts| Ok(Machine::new(&self.graph, Some(&scripts), &[], limits, control)?.0)).transpose()
    }

    pub(super) fn find_inputs(&self, request: &Request, limits: &Limits, control: &Control) -> Result<Vec<FoundInput>> {
        let machine = self.guards_alone(request, limits, control)?;
        let found = machine.iter().flat_map(Machine::described_inputs).map(|(name, declared, r#type, seen)| {
            let own = declared.filter(|&domain| *domain != Domain::default());
            let text = own.map_or_else(|| name.to_owned(), |domain| format!("{name}={domain}"));
            FoundInput {
                name: name.to_owned(),
                declared: declared.is_some(),
                r#type,
                text,
                domain: own.cloned().unwrap_or(seen),
            }
        });
        Ok(found.collect())
    }

    /// The drawn edges that leave each node with each event, where one of them has a guard. A decision's answers all go
    /// under the empty name, as edges without a label do.
    pub(super) fn choices(&self) -> BTreeMap<(NodeId, &str), Vec<EdgeId>> {
        let (graph, is_mealy, mut choices) = (self.drawn(), mealy::is_mealy(&self.model), BTreeMap::<_, Vec<_>>::new());
        let has_guard = |edges: &[EdgeId]| edges.iter().any(|&edge| self.edge(edge).guard.is_some());
        let mut is_guarded = vec![false; graph.node_count()];
        self.model.edges.iter().for_each(|edge| is_guarded[edge.from.index()] |= edge.guard.is_some());
        // An edge that leads to no sink is in no adjacency list, but its guard still takes its values.
        for id in ids::<EdgeId>(graph.edge_count()).filter(|&id| is_guarded[self.edge(id).from.index()]) {
            let edge = self.edge(id);
            let label = edge.label.as_deref().filter(|_| self.node(edge.from).details.pseudo != Some(Pseudo::Decision));
            choices.entry((edge.from, event(label.unwrap_or_default(), is_mealy))).or_default().push(id);
        }
        choices.retain(|_, edges| has_guard(edges));
        choices
    }

    /// The choices whose guards should leave no value out, and share none. One guard alone only enables its event, and
    /// the unlabelled edges of a concurrent model may belong to different parts.
    pub(super) fn whole_choices(&self) -> Vec<Vec<EdgeId>> {
        let is_whole = |&(node, event): &(NodeId, &str), edges: &[EdgeId]| {
            self.graph.is_reached(node) && edges.len() > 1 && !(self.model.concurrent && event.is_empty())
        };
        self.choices().into_iter().filter(|(key, edges)| is_whole(key, edges)).map(|(_, edges)| edges).collect()
    }
}
