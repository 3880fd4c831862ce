//! The messages that go between pools, in words.

use std::collections::HashMap;

use super::document::{Document, MessageFlow};
use crate::import::net::brief;

/// The most messages that one element is said to send, or to await.
const MOST_NAMED: usize = 10;

pub(super) struct Messages<'a> {
    document: &'a Document,
    /// The name of the pool of each element, and of each pool itself, by id.
    owners: HashMap<&'a str, &'a str>,
    /// For each element: the flows that leave it, and those that enter it.
    flows: HashMap<&'a str, [Vec<&'a MessageFlow>; 2]>,
}

impl<'a> Messages<'a> {
    /// `titles` has the name of each process, if it has one.
    pub fn new(document: &'a Document, titles: impl Iterator<Item = Option<&'a str>>) -> Self {
        let mut flows: HashMap<&str, [Vec<_>; 2]> = HashMap::new();
        for flow in &document.message_flows {
            for (side, end) in flow.ends.iter().enumerate() {
                end.iter().for_each(|end| flows.entry(end).or_default()[side].push(flow));
            }
        }
        let pools = document.pools.iter().filter_map(|pool| pool.id.as_deref().zip(pool.name.as_deref()));
        let mut owners: HashMap<&str, &str> = pools.collect();
        for (process, title) in document.processes.iter().zip(titles) {
            let ends = process.nodes.iter().map(|node| &*node.id).filter(|id| flows.contains_key(id));
            owners.extend(ends.filter_map(|id| Some((id, title?))));
        }
        Self { document, owners, flows }
    }

    pub fn concern(&self, element: &str) -> bool {
        self.flows.contains_key(element)
    }

    /// What an element sends, as in "sends Order to Nursery", and what it awaits, as in "Invoice from Nursery". `own` is
    /// the message that the element itself names.
    pub fn words(&self, element: &str, own: Option<&str>) -> (Vec<String>, Option<String>) {
        let Some([sent, awaited]) = self.flows.get(element) else { return (Vec::new(), None) };
        let word = |flow: &MessageFlow, preposition: &str, far_end: usize| {
            let declared = || self.document.subjects.get(flow.message.as_ref()?)?.own_name("Message");
            let message = brief(flow.name.as_deref().or_else(declared).or(own).unwrap_or("a message"));
            let partner = flow.ends[far_end].as_deref().and_then(|id| self.owners.get(id));
            format!("{message} {preposition} {}", brief(partner.unwrap_or(&"another pool")))
        };
        let sends = sent.iter().take(MOST_NAMED).map(|flow| format!("sends {}", word(flow, "to", 1)));
        let awaits = awaited.iter().take(MOST_NAMED).map(|flow| word(flow, "from", 0));
        (sends.collect(), awaits.reduce(|one, other| format!("{one}, {other}")))
    }
}
