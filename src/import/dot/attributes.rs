//! The attributes of nodes and edges that bear on a model. The rest are layout.

use std::rc::Rc;

use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::tokens::{Tokens, Word};
use crate::error::Result;
use crate::import::builder::ModelBuilder;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Attribute {
    Label,
    XLabel,
    TailLabel,
    HeadLabel,
    Shape,
    Style,
    Color,
    Dir,
    ArrowHead,
    ArrowTail,
    FillColor,
    Peripheries,
    Width,
    LHead,
    LTail,
    Key,
    Cost,
    Guard,
    Action,
    Expect,
    Tags,
    Priority,
    Defs,
    Uses,
    #[serde(other)]
    Layout,
}

impl Attribute {
    pub fn named(name: &str) -> Option<Self> {
        Self::deserialize(StrDeserializer::<Error>::new(name)).ok().filter(|&known| known != Self::Layout)
    }
}

/// The byte where each value starts. A default is handed to every node or edge, so it must be cheap to copy.
#[derive(Clone, Default)]
pub(super) struct Attributes(Option<Rc<[(Attribute, u32)]>>);

impl Attributes {
    /// Each attribute comes once.
    pub fn of(values: &[(Attribute, u32)]) -> Self {
        Self((!values.is_empty()).then(|| values.into()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// These attributes, overridden by `later`.
    pub fn with(&self, later: &Self) -> Self {
        let (Some(own), Some(others)) = (&self.0, &later.0) else { return Self(later.0.clone().or(self.0.clone())) };
        let kept = own.iter().filter(|(attribute, _)| later.place(*attribute).is_none());
        Self(Some(kept.chain(others.iter()).copied().collect()))
    }

    #[inline]
    pub fn place(&self, attribute: Attribute) -> Option<usize> {
        self.0.as_deref()?.iter().find(|(known, _)| *known == attribute).map(|&(_, at)| at as usize)
    }

    /// A value. Setting one to the empty string is how DOT unsets it.
    #[inline]
    pub fn get<'a>(&self, attribute: Attribute, builder: &mut ModelBuilder<'a>) -> Result<Option<Word<'a>>> {
        let Some(at) = self.place(attribute) else { return Ok(None) };
        let (word, length) = Tokens::word_at(builder.text, at)?;
        builder.spend(length)?;
        Ok(Some(word).filter(|word| !word.text.is_empty()))
    }

    pub fn number(&self, attribute: Attribute, builder: &mut ModelBuilder) -> Result<Option<f64>> {
        Ok(self.get(attribute, builder)?.and_then(|word| word.text.trim().parse().ok()))
    }

    /// A value from a fixed list, in lower case. It is empty if it is not set.
    pub fn choice(&self, attribute: Attribute, builder: &mut ModelBuilder) -> Result<String> {
        Ok(self.get(attribute, builder)?.map_or_else(String::new, |word| word.text.trim().to_ascii_lowercase()))
    }
}
