//! A test with its identity: a key that depends on its own steps alone.

use std::fmt;

use serde::{Serialize, Serializer};

use super::{CheckedModel, Datum, Path, PathSpec, SavedLabels};
use crate::choice::choice;
use crate::control::Control;
use crate::error::Error;
use crate::graph::{EdgeId, Id, IdVec, NodeId, Walk, ids};
use crate::words::quoted;

/// A test as a test-management tool keeps it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestCase<'a> {
    /// Its steps.
    pub path: Path<'a>,
    /// Its name from one run to the next.
    pub key: Key,
    /// How it compares with the request's `previous` answer, if there was one.
    pub status: Option<Status>,
    /// What to set before each step that needs an input, in the order of the steps.
    pub data: Vec<Datum>,
}

choice! {
    /// How a test compares with the previous suite.
    pub enum Status as "status of a test" {
        /// It still runs, and the model says the same of each of its steps.
        Kept = "kept",
        /// It has the key of a test whose steps or whose words were different.
        Changed = "changed",
        /// The previous suite had nothing like it.
        New = "new",
    }
}

impl From<TestCase<'_>> for PathSpec {
    fn from(test: TestCase<'_>) -> Self {
        Self { key: Some(test.key), data: test.data, ..test.path.into() }
    }
}

/// A short name for a test, such as `T7K3M9QX2AB`. The same steps give the same key in every release.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(u64);

/// Crockford's base 32, which has no two digits that look alike.
const DIGITS: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
/// Fifty bits: two tests in a suite of a million share a key once in 2,000 suites.
const KEY_DIGITS: usize = 10;

impl Key {
    fn of_hash(hash: u64) -> Self {
        Self(hash >> (64 - 5 * KEY_DIGITS))
    }

    /// The key's letters. The first is always `T`, so that no spreadsheet takes it for a number.
    pub(crate) fn letters(self) -> [u8; KEY_DIGITS + 1] {
        std::array::from_fn(|at| if at == 0 { b'T' } else { DIGITS[(self.0 >> (5 * (KEY_DIGITS - at))) as usize % 32] })
    }

    /// The next key, for a test whose own is taken.
    pub(super) fn next(self) -> Self {
        Self::of_hash(mix(self.0, 1))
    }

    /// The key of a saved test that has none, as an answer of the first release has not.
    pub(super) fn of_saved(test: &PathSpec) -> Self {
        let unlabelled = SavedLabels::default();
        let saved = test.saved.as_deref().unwrap_or(&unlabelled);
        let node = |id: &String| match saved.nodes.get(id) {
            Some(label) if saved.repeated.contains(label) => hash(hash(0, label), id),
            label => hash(0, label.unwrap_or(id)),
        };
        let mut known = mix(0, test.nodes.first().map_or(0, node));
        for at in 0..test.edges.len().max(test.nodes.len().saturating_sub(1)) {
            let words = [&saved.edges, &saved.guards]
                .map(|map| test.edges.get(at).and_then(|id| map.get(id)).map(String::as_str));
            let ends = test
                .nodes
                .get(at..at + 2)
                .map_or_else(|| [hash(0, &test.edges[at]); 2], |ends| [node(&ends[0]), node(&ends[1])]);
            known = mix(known, edge_hash(ends, words));
        }
        Self::of_hash(known)
    }

    /// The number that its letters spell.
    pub(crate) fn number(self) -> u64 {
        self.0
    }

    /// A number in a range that is not empty, for a tool whose ids are numbers.
    pub(crate) fn number_in(self, range: &std::ops::RangeInclusive<u32>) -> u32 {
        range.start() + (self.0 % (u64::from(range.end() - range.start()) + 1)) as u32
    }
}

impl std::str::FromStr for Key {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let digit = |sum: u64, letter| Some(sum << 5 | DIGITS.iter().position(|&digit| digit == letter)? as u64);
        let digits = text.strip_prefix('T').filter(|digits| digits.len() == KEY_DIGITS);
        digits.and_then(|digits| digits.bytes().try_fold(0, digit)).map(Self).ok_or_else(|| {
            Error::invalid(format!(
                "{} is no key of a test. Send it as the answer had it, such as T7K3M9QX2AB.",
                quoted(text)
            ))
        })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&String::from_utf8_lossy(&self.letters()))
    }
}

impl Serialize for Key {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

/// A hash of each node and edge that no position in the file changes.
///
/// Users store keys, so the hash functions are fixed here, where no dependency can change them.
#[derive(Debug)]
pub(super) struct Fingerprints {
    nodes: IdVec<NodeId, u64>,
    edges: IdVec<EdgeId, u64>,
}

impl Fingerprints {
    pub(super) fn new(checked: &CheckedModel, control: &Control) -> crate::Result<Self> {
        let graph = &checked.graph;
        // A drawing tool renumbers its nodes, so a node goes by its label, and by its id only where labels repeat.
        let mut nodes: IdVec<NodeId, u64> =
            checked.model.nodes.iter().map(|node| hash(0, node.label.as_deref().unwrap_or(&node.id))).collect();
        tell_apart(&mut nodes, |node, known| hash(known, checked.node_id(node)));

        control.check()?;
        let text = |known, text: &Option<String>| hash(known, text.as_deref().unwrap_or_default());
        let mut edges = IdVec::default();
        for id in ids(graph.edge_count()) {
            control.check()?;
            let (ends, edge) = (graph.edge(id), checked.edge(id));
            // Keys were released before readers derived guards from drawn conditions.
            let guard = edge.guard.as_deref().filter(|_| edge.details.drawn_condition.is_none());
            edges.push(edge_hash([nodes[ends.from], nodes[ends.to]], [edge.label.as_deref(), guard]));
        }
        let has_twins = tell_apart(&mut edges, |id, known| {
            text(text(known, &checked.edge(id).action), &checked.edge(id).details.expect)
        });
        control.check()?;
        if has_twins {
            // Twins are counted in an order that moving their rows does not change, as far as anything tells them apart.
            let mut twins = Vec::new();
            tell_apart(&mut edges, |id, known| {
                twins.push((known, id));
                known
            });
            twins.sort_by_key(|&(known, id)| {
                let (edge, own_id) = (checked.edge(id), checked.edge_id(id));
                (known, &edge.details.tags, &edge.details.actor, edge.cost, edge.details.priority, own_id.len(), own_id)
            });
            for alike in twins.chunk_by(|a, b| a.0 == b.0) {
                (1..).zip(&alike[1..]).for_each(|(earlier, &(known, id))| edges[id] = mix(known, earlier));
            }
        }
        Ok(Self { nodes, edges })
    }

    pub(super) fn key(&self, test: &Walk) -> Key {
        Key::of_hash(
            test.edges.iter().fold(mix(0, self.nodes[test.start]), |known, &edge| mix(known, self.edges[edge])),
        )
    }
}

/// The hash of an edge from those of its ends, and its label and guard.
fn edge_hash([from, to]: [u64; 2], words: [Option<&str>; 2]) -> u64 {
    words.into_iter().fold(mix(mix(0, from), to), |known, text| hash(known, text.unwrap_or_default()))
}

/// Replaces each hash that occurs more than once by what `refine` makes of it. Returns whether there was any.
fn tell_apart<I: Id>(hashes: &mut IdVec<I, u64>, mut refine: impl FnMut(I, u64) -> u64) -> bool {
    let mut sorted = hashes.to_vec();
    sorted.sort_unstable();
    let repeated: Vec<u64> = sorted.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
    for id in hashes.ids() {
        if repeated.binary_search(&hashes[id]).is_ok() {
            hashes[id] = refine(id, hashes[id]);
        }
    }
    !repeated.is_empty()
}

/// FNV-1a of `text`, mixed into `known`.
pub(super) fn hash(known: u64, text: &str) -> u64 {
    mix(
        known,
        text.bytes().fold(0xcbf2_9ce4_8422_2325, |sum, byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
    )
}

/// One round of a multiply-and-fold hash, in which the order of the values matters.
#[inline]
fn mix(known: u64, value: u64) -> u64 {
    let product = (known ^ value).wrapping_add(0x9e37_79b9_7f4a_7c15).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    product ^ (product >> 29)
}
