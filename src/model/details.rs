//! What a node or an edge may say of itself beside its label.

use std::ops::{Deref, DerefMut};

use serde::{Serialize, Serializer};

use crate::choice::choice;

/// What a node or an edge may say of itself beside its label, guard and action.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Details {
    /// For an edge: what a tester should see after the step, beside the label of the node that it enters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expect: Option<String>,
    /// What people read in place of the label, which still makes keys and the names of steps in test code. If it is empty,
    /// an edge is part of the step before it, and a decision has no name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shown_as: Option<String>,
    /// Names of the user's own requirements or stories.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub tags: Vec<String>,
    /// A whole number from 1. If absent: 1. A requirement is worth the highest priority on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub priority: Option<u32>,
    /// For an edge of a flattened model: the drawn transitions or flows that it stands for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub fires: Vec<String>,
    /// The variables that are set here.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub defs: Vec<String>,
    /// The variables that are read here, before any is set.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub uses: Vec<String>,
    /// For an edge: the declared inputs that get a new value at this step, before its guard is checked.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub asks: Vec<String>,
    /// For an edge: who does the step, such as the lane of a process.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub actor: Option<String>,
    /// For an edge: what the system does in the step, such as a chart's actions, or the messages that a process sends.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub effects: Vec<String>,
    /// For an edge: the message that must arrive for the step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub awaits: Option<String>,
    /// For an edge: the activity during which its event happens.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub during: Option<String>,
    /// For an edge: its condition as the drawing has it. The guard is then derived from that, and is no part of a key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drawn_condition: Option<String>,
    /// For a node: events that the state takes, though no edge has them. A last `*` stands for any ending.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub accepts: Vec<String>,
    /// For a node that is no state of the system: what it is instead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pseudo: Option<Pseudo>,
    /// For an edge: its label is an event that the state it leaves must refuse.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[cfg_attr(feature = "server", schema(required = false))]
    pub refused: bool,
    /// For an edge of a process: the activity that a log has for it, or an empty one if it is passed by itself. Where
    /// several tokens can move, its nodes do not tell.
    #[serde(skip)]
    pub(crate) activity: Option<String>,
}

choice! {
    /// A node that a drawing has, but that is no state in which the system rests.
    pub enum Pseudo as "kind of pseudo-state" {
        /// A mark for where tests start, such as Mermaid's `[*]`.
        Initial = "initial",
        /// A mark for where a test or a composite state ends.
        Final = "final",
        /// A choice, a gateway or any other point that is passed at once.
        Decision = "decision",
    }
}

/// [`Details`] that take one pointer until something is set, since large graphs have none.
#[derive(Clone, Debug, Default)]
pub(crate) struct SparseDetails(Option<Box<Details>>);

static EMPTY: Details = Details {
    expect: None,
    shown_as: None,
    tags: Vec::new(),
    priority: None,
    fires: Vec::new(),
    defs: Vec::new(),
    uses: Vec::new(),
    asks: Vec::new(),
    actor: None,
    effects: Vec::new(),
    awaits: None,
    during: None,
    drawn_condition: None,
    accepts: Vec::new(),
    pseudo: None,
    refused: false,
    activity: None,
};

impl SparseDetails {
    pub(super) const NONE: Self = Self(None);
}

impl From<Details> for SparseDetails {
    fn from(details: Details) -> Self {
        Self((details != EMPTY).then(|| Box::new(details)))
    }
}

impl Deref for SparseDetails {
    type Target = Details;

    fn deref(&self) -> &Details {
        self.0.as_deref().unwrap_or(&EMPTY)
    }
}

impl DerefMut for SparseDetails {
    fn deref_mut(&mut self) -> &mut Details {
        self.0.get_or_insert_default()
    }
}

impl PartialEq for SparseDetails {
    fn eq(&self, other: &Self) -> bool {
        (self.0.is_none() && other.0.is_none()) || **self == **other
    }
}

impl Serialize for SparseDetails {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        (**self).serialize(out)
    }
}

impl Details {
    /// It keeps the worth of the largest suite within 63 bits.
    pub(crate) const HIGHEST_PRIORITY: u32 = 1_000_000;

    /// What a tester reads of an edge beside its label, guard, expected result and tags. Saved answers are compared by
    /// this text, so its form stays as it is.
    pub(crate) fn in_one_line(&self) -> Option<String> {
        let texts =
            [("actor", &self.actor), ("awaits", &self.awaits), ("during", &self.during), ("if", &self.drawn_condition)];
        let texts = texts.into_iter().filter_map(|(name, text)| Some((name, text.as_ref()?)));
        let all = texts.chain(self.effects.iter().map(|effect| ("effect", effect)));
        all.map(|(name, text)| format!("{name}: {}", text.trim()).trim_end().to_owned())
            .reduce(|line, next| line + "; " + &next)
    }

    /// The bytes of text that it holds.
    pub(crate) fn text_size(&self) -> usize {
        let lists = [&self.tags, &self.fires, &self.defs, &self.uses, &self.asks, &self.effects].into_iter().flatten();
        let texts = [&self.expect, &self.shown_as, &self.actor, &self.awaits, &self.during, &self.drawn_condition];
        lists.chain(texts.into_iter().flatten()).map(|text| size_of::<String>() + text.len()).sum()
    }
}
