//! What a tester reads for each element, flow and branch. What has no name is called after its neighbours.

use super::diagram::{Diagram, ElementId, FlowId, Kind, Links};
use crate::error::Result;
use crate::graph::IdVec;
use crate::import::builder::ModelBuilder;
use crate::import::engine::{Distinct, Drawn};

/// The most letters of a name that another name repeats.
const MOST_REPEATED: usize = 80;

/// How many nameless elements are passed in search of a name. More than this says little of the place.
const FURTHEST: usize = 8;

pub(super) struct Names {
    pub elements: IdVec<ElementId, String>,
    /// The flows that a test must take. No two have the same name.
    pub flows: IdVec<FlowId, Option<Drawn>>,
}

impl Names {
    pub fn new(diagram: &Diagram, links: &Links, builder: &mut ModelBuilder) -> Result<Self> {
        let mut names = Self { elements: IdVec::default(), flows: IdVec::default() };
        for id in diagram.elements.ids() {
            let name = element_name(diagram, links, behind_junctions(diagram, links, id));
            builder.spend(name.len())?;
            names.elements.push(name);
        }
        let mut distinct = Distinct::default();
        for flow in diagram.flows.iter() {
            let mut name = format!("{} → {}", brief(&names.elements[flow.from]), brief(&names.elements[flow.to]));
            if let Some(own) = &flow.name {
                name = format!("{name}: {}", brief(own));
            }
            if let Some(pool) = &diagram.pool {
                name = format!("{}: {name}", brief(pool));
            }
            builder.spend(2 * name.len())?;
            names.flows.push(flow.is_drawn.then(|| Drawn {
                name: distinct.name(name),
                at: flow.at,
                is_connected: false,
            }));
        }
        Ok(names)
    }

    /// The answer that takes this flow out of a choice.
    pub fn branch(&self, diagram: &Diagram, id: FlowId) -> String {
        let flow = &diagram.flows[id];
        let target = brief(&self.elements[flow.to]);
        match flow.name.as_ref().or(flow.condition.as_ref().filter(|text| !text.is_empty())) {
            Some(text) => text.clone(),
            None if flow.is_default => "otherwise".to_owned(),
            None if diagram.elements[flow.from].kind == Kind::EventBased => format!("wait for {target}"),
            None => format!("go to {target}"),
        }
    }
}

/// `name`, cut short if it is long.
pub(in crate::import) fn brief(name: &str) -> String {
    match name.char_indices().nth(MOST_REPEATED) {
        Some((cut, _)) => format!("{}…", &name[..cut]),
        None => name.to_owned(),
    }
}

/// A nameless junction is not drawn, so a flow to it is a flow to what follows it.
fn behind_junctions(diagram: &Diagram, links: &Links, mut id: ElementId) -> ElementId {
    for _ in 0..FURTHEST {
        let element = &diagram.elements[id];
        match &links.outgoing[id] {
            [only] if element.kind == Kind::Junction && element.name.is_none() => id = diagram.flows[*only].to,
            _ => break,
        }
    }
    id
}

fn element_name(diagram: &Diagram, links: &Links, id: ElementId) -> String {
    let element = &diagram.elements[id];
    if let Some(name) = &element.name {
        return name.clone();
    }
    let after =
        |what: &str| beside(diagram, id, what, "after", |at| Some(diagram.flows[*links.incoming[at].first()?].from));
    let before =
        |what: &str| beside(diagram, id, what, "before", |at| Some(diagram.flows[*links.outgoing[at].first()?].to));
    let splits = links.outgoing[id].len() > 1;
    match element.kind {
        Kind::Start | Kind::EventStart(_) => "Start".to_owned(),
        Kind::End(_) => "End".to_owned(),
        // Nothing else tells one blank box from another.
        Kind::Task => format!("Unnamed task {}", brief(&element.id)),
        Kind::Subprocess | Kind::EventSubprocess => "Subprocess".to_owned(),
        Kind::Throw(_) | Kind::Boundary { .. } => "Event".to_owned(),
        Kind::Parallel if splits => after("Parallel split"),
        Kind::Exclusive | Kind::Inclusive | Kind::EventBased if splits => after("Decision"),
        Kind::Parallel | Kind::Inclusive => before("Join"),
        Kind::Exclusive | Kind::EventBased | Kind::Junction => before("Merge"),
    }
}

/// "Decision after Review": `what`, and the first name that `next` leads to.
fn beside(
    diagram: &Diagram,
    mut id: ElementId,
    what: &str,
    side: &str,
    next: impl Fn(ElementId) -> Option<ElementId>,
) -> String {
    for _ in 0..FURTHEST {
        let Some(neighbour) = next(id) else { break };
        if let Some(name) = &diagram.elements[neighbour].name {
            return format!("{what} {side} {}", brief(name.trim_end_matches('?')));
        }
        id = neighbour;
    }
    what.to_owned()
}
