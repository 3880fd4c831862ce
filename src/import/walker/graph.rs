//! Makes one graph of connected models: a node for each shared state, ids that do not repeat, and a source.

use std::collections::HashMap;

use super::start::force_first;
use super::{Chart, Link, Unique, Vertex, sequence};
use crate::api::{Pseudo, WalkerEdge, WalkerModel, WalkerVertex, WarningCode};
use crate::error::Result;
use crate::import::builder::{BLOCKED, ModelBuilder, Note};
use crate::words::quoted;

const SHARED_ACTIONS: Note = Note {
    code: WarningCode::SharedStateActions,
    message: "The vertices of a shared state are one node, which runs the actions of them all: {}. GraphWalker runs \
              only those of the vertices that it passes, so move them to the edges.",
};
const UNKNOWN_START: Note =
    Note { code: WarningCode::UnknownStart, message: "The start element {} is blocked, or is in none of the models." };
const ASSUMED_START: Note = Note {
    code: WarningCode::AssumedStart,
    message: "No model names a start element, so tests start with the edge that has no source: {}.",
};
const LATER_START: Note = Note {
    code: WarningCode::IgnoredStart,
    message: "Tests start in the first model that has a start element, not at {}. To start in another model, give \
              it as `name`.",
};
const OPEN_START: Note = Note {
    code: WarningCode::AssumedStart,
    message: "Tests start at the vertex that the start edge {} leaves, and may leave it by another edge.",
};
const FORCED_START: Note = Note {
    code: WarningCode::ForcedStartEdge,
    message: "Guards may count on the start edge {} coming first, so a variable was added that opens the other edges \
              from its source only once a test has returned there.",
};

#[derive(Clone, Copy)]
enum Start<'c> {
    Vertex(&'c Vertex),
    Link(&'c Link),
}

pub(super) fn build(builder: &mut ModelBuilder, charts: &[Chart]) -> Result<()> {
    let start = start(builder, charts);
    let mut merger = Merger {
        nodes: Ids::of(charts.iter().flat_map(|chart| &chart.vertices).map(|vertex| vertex.id.as_str())),
        edges: Ids::of(charts.iter().flat_map(|chart| &chart.links).filter_map(|link| link.id.as_deref())),
        shared: HashMap::new(),
        has_guards: charts.iter().flat_map(|chart| &chart.links).any(|link| link.label.guard.is_some()),
        start_edge: None,
        builder,
    };
    for (position, chart) in charts.iter().enumerate() {
        let scope = chart.name.clone().unwrap_or_else(|| (position + 1).to_string());
        let model =
            merger.chart(chart, &scope, start.filter(|&(owner, _)| owner == position).map(|(_, start)| start))?;
        merger.builder.model.graphwalker.push(model);
    }
    let start_edge = merger.start_edge;
    builder.model.name = charts[start.map_or(0, |(owner, _)| owner)].name.clone();
    builder.model.init = sequence(charts.iter().flat_map(|chart| &chart.actions));
    builder.model.end_anywhere = true;
    if let (Some(edge), Some((_, Start::Link(link)))) = (start_edge, start)
        && force_first(builder, edge)?
    {
        builder.note(FORCED_START.at(link.at), || link_name(link));
    }
    Ok(())
}

/// The element where GraphWalker starts, and the position of its model.
fn start<'c>(builder: &mut ModelBuilder, charts: &'c [Chart]) -> Option<(usize, Start<'c>)> {
    let mut first = None;
    for (position, chart) in charts.iter().enumerate() {
        let Some(id) = &chart.start else { continue };
        let vertex =
            chart.vertices.iter().find(|vertex| vertex.id == *id && !vertex.label.is_blocked).map(Start::Vertex);
        let link =
            || chart.links.iter().find(|link| link.id.as_ref() == Some(id) && !link.label.is_blocked).map(Start::Link);
        match vertex.or_else(link) {
            Some(_) if first.is_some() => builder.note(LATER_START.at(chart.at), || quoted(id)),
            Some(start) => first = Some((position, start)),
            // Studio writes the one start element into every model.
            None => {}
        }
    }
    if first.is_some() {
        return first;
    }
    for (at, id) in charts.iter().filter_map(|chart| Some((chart.at, chart.start.as_deref()?))) {
        builder.note_name(UNKNOWN_START.at(at), id);
    }
    let (position, link) = charts.iter().enumerate().find_map(|(position, chart)| {
        Some((position, chart.links.iter().find(|link| link.from.is_none() && !link.label.is_blocked)?))
    })?;
    builder.note(ASSUMED_START.at(link.at), || link_name(link));
    Some((position, Start::Link(link)))
}

fn link_name(link: &Link) -> String {
    quoted(link.label.name.as_ref().or(link.id.as_ref()).unwrap_or(&link.to))
}

/// The ids of the graph's nodes, or of its edges. One that is used twice is qualified by its model: `Cart/v1`.
struct Ids<'c> {
    uses: HashMap<&'c str, usize>,
    taken: Unique,
}

impl<'c> Ids<'c> {
    fn of(ids: impl Iterator<Item = &'c str>) -> Self {
        let (mut uses, mut taken) = (HashMap::new(), Unique::default());
        for id in ids {
            if *uses.entry(id).and_modify(|uses| *uses += 1).or_insert(1) == 1 {
                taken.claim(id);
            }
        }
        Self { uses, taken }
    }

    fn of_element(&mut self, id: &str, scope: &str) -> String {
        if self.uses[id] == 1 { id.to_owned() } else { self.taken.claim(&format!("{scope}/{id}")) }
    }
}

struct Merger<'b, 'a, 'c> {
    builder: &'b mut ModelBuilder<'a>,
    nodes: Ids<'c>,
    edges: Ids<'c>,
    /// The node of each shared state.
    shared: HashMap<&'c str, String>,
    has_guards: bool,
    /// The position of a start edge that has a source, where guards make it matter that it comes first.
    start_edge: Option<usize>,
}

impl<'c> Merger<'_, '_, 'c> {
    fn chart(&mut self, chart: &'c Chart, scope: &str, start: Option<Start>) -> Result<WalkerModel> {
        let mut model = WalkerModel { name: chart.name.clone(), ..WalkerModel::default() };
        // A blocked vertex has no node.
        let mut nodes: HashMap<&str, Option<String>> = HashMap::new();
        for vertex in &chart.vertices {
            let node = self.vertex(vertex, scope)?;
            let kept = |node: &String| WalkerVertex {
                node: node.clone(),
                id: vertex.id.clone(),
                name: vertex.label.name.clone(),
            };
            model.vertices.extend(node.as_ref().map(kept));
            if let Some(node) =
                node.as_ref().filter(|_| chart.has_drawn_start && chart.start.as_ref() == Some(&vertex.id))
            {
                self.builder.node(node)?.details.pseudo = Some(Pseudo::Initial);
            }
            nodes.insert(&vertex.id, node);
        }
        if let Some(Start::Vertex(vertex)) = start {
            model.start = Some(vertex.id.clone()).filter(|_| !chart.has_drawn_start);
            self.builder.model.sources.extend(nodes[&*vertex.id].clone());
        }

        for link in &chart.links {
            let from = link.from.as_deref().filter(|&from| !chart.starts_with(link) || nodes.contains_key(from));
            let (tail, head) = (from.map(|from| &nodes[from]), &nodes[&*link.to]);
            let (false, None | Some(Some(_)), Some(head)) = (link.label.is_blocked, tail, head) else {
                self.builder.note(BLOCKED.at(link.at), || link_name(link));
                continue;
            };
            let is_start = matches!(start, Some(Start::Link(start)) if std::ptr::eq(start, link));
            let id = match &link.id {
                Some(id) => self.edges.of_element(id, scope),
                None => self.edges.taken.claim(&self.builder.model.edges.len().to_string()),
            };
            let Some(tail) = tail.and_then(Option::as_ref) else {
                model.edges.push(self.opening(link, id, head, is_start)?);
                continue;
            };
            if is_start {
                model.start = link.id.clone();
                self.start_at(chart, link, tail);
            }
            let from = link.from.clone().filter(|_| !chart.has_drawn_start || link.from != chart.start);
            model.edges.push(WalkerEdge { from, ..self.link(link, id, tail, head)? });
        }
        Ok(model)
    }

    fn vertex(&mut self, vertex: &'c Vertex, scope: &str) -> Result<Option<String>> {
        if vertex.label.is_blocked {
            vertex.note_blocked(self.builder);
            return Ok(None);
        }
        let mut own_id = || self.nodes.of_element(&vertex.id, scope);
        let id = match &vertex.label.shared {
            Some(state) => self.shared.entry(state).or_insert_with(own_id).clone(),
            None => own_id(),
        };
        vertex.add_to(&id, self.builder)?;
        if let Some(state) = vertex.label.shared.as_ref().filter(|_| !vertex.label.actions.is_empty()) {
            self.builder.note_name(SHARED_ACTIONS.at(vertex.at), state);
        }
        self.builder.spend(id.len())?;
        Ok(Some(id))
    }

    /// Makes tests start with `link`, which has a source and is the next edge to be added.
    fn start_at(&mut self, chart: &Chart, link: &Link, tail: &str) {
        let exits = chart.links.iter().filter(|other| other.from == link.from && !other.label.is_blocked).count();
        let source = chart.vertices.iter().find(|vertex| Some(&vertex.id) == link.from.as_ref());
        if self.has_guards {
            self.start_edge = Some(self.builder.model.edges.len());
        } else if exits > 1 || source.is_some_and(|vertex| vertex.label.shared.is_some()) {
            self.builder.note(OPEN_START.at(link.at), || link_name(link));
        }
        self.builder.model.sources.push(tail.to_owned());
    }

    /// Adds an edge that leaves no vertex, with a node for it to leave.
    fn opening(&mut self, link: &Link, id: String, head: &str, is_start: bool) -> Result<WalkerEdge> {
        let tail = self.nodes.taken.claim("Start");
        let edge = self.link(link, id, &tail, head)?;
        self.builder.node(&tail)?.details.pseudo = Some(Pseudo::Initial);
        if is_start {
            self.builder.model.sources.push(tail);
            self.builder.model.edges.last_mut().into_iter().for_each(|edge| edge.guard = None);
        }
        Ok(edge)
    }

    fn link(&mut self, link: &Link, id: String, tail: &str, head: &str) -> Result<WalkerEdge> {
        self.builder.connect(tail, head, link.edge(id.clone()))?;
        Ok(WalkerEdge { id: link.id.clone().unwrap_or_else(|| id.clone()), edge: id, from: None, to: link.to.clone() })
    }
}
