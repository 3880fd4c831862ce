//! The sets of flows that a token can leave an element by. `guards` says when each is taken.

use super::diagram::{Diagram, ElementId, FlowId, Kind, Links};

/// Up to this many optional flows are taken in every combination, which makes 7. More are taken alone and all together.
const MOST_COMBINED: usize = 3;

pub(super) struct Branches {
    /// The flows that every way out takes.
    pub always: Vec<FlowId>,
    /// For each way out, the flows that it takes beside those.
    pub choices: Vec<Vec<FlowId>>,
    pub skips_combinations: bool,
}

/// `has_join` says whether the diagram has a gateway that could bring several tokens together again.
pub(super) fn branches(diagram: &Diagram, links: &Links, id: ElementId, has_join: bool) -> Branches {
    let flows = &links.outgoing[id];
    let kind = &diagram.elements[id].kind;
    let mut branches = Branches { always: Vec::new(), choices: Vec::new(), skips_combinations: false };
    if flows.len() <= 1 || *kind == Kind::Parallel {
        branches.always = flows.to_vec();
        branches.choices.push(Vec::new());
        return branches;
    }
    if matches!(kind, Kind::Exclusive | Kind::EventBased | Kind::Junction) {
        branches.choices = flows.iter().map(|&flow| vec![flow]).collect();
        return branches;
    }

    // To the letter, a flow without a condition is always taken. But most drawings have no conditions at all, and
    // there an inclusive gateway, or a default flow, still means a choice.
    let is_gateway = *kind == Kind::Inclusive;
    let default = flows.iter().copied().find(|&flow| diagram.flows[flow].is_default);
    let has_conditions = flows.iter().any(|&flow| diagram.flows[flow].condition.is_some());
    let is_sketch = !has_conditions && (is_gateway || default.is_some());
    let mut optional = Vec::new();
    for &id in flows.iter().filter(|&&flow| Some(flow) != default) {
        let flow = &diagram.flows[id];
        if is_sketch || flow.condition.is_some() || is_gateway && flow.name.is_some() {
            optional.push(id);
        } else {
            branches.always.push(id);
        }
    }

    branches.choices = optional.iter().map(|&flow| vec![flow]).collect();
    // The conditions on a task's flows nearly always exclude each other, unless a join waits for several of them.
    if optional.len() > 1 && (is_gateway || has_join) {
        if optional.len() == MOST_COMBINED {
            for left_out in optional.iter().rev() {
                branches.choices.push(optional.iter().copied().filter(|flow| flow != left_out).collect());
            }
        }
        branches.skips_combinations = optional.len() > MOST_COMBINED;
        branches.choices.push(optional);
    }
    match default {
        Some(default) => branches.choices.push(vec![default]),
        None if !branches.always.is_empty() => branches.choices.push(Vec::new()),
        None => {}
    }
    branches
}
