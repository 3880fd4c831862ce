//! What the declaration of an option holds.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Cost, Include, Inputs, PathSpec, Warning, WarningCode};
use crate::choice::Choice;
use crate::error::{Error, Result};
use crate::words::grouped;

/// Declares a struct with a public field for each option, and the table of those options. A field's comment is its help.
macro_rules! options {
    (
        $(#[$attribute:meta])*
        pub struct $target:ident { $($other_fields:tt)* }

        const $table:ident = {$(
            $(#[doc = $about:literal])+
            $name:ident: $type:ty => $topic:ident, $kind:ident $(($limit:expr))? $(, needing $need:tt)?;
        )+};
    ) => {
        $(#[$attribute])*
        pub struct $target {
            $($other_fields)*
            $($(#[doc = $about])+ pub $name: $type,)+
        }

        pub(crate) const $table: &[OptionSpec<$target>] = &[$({
            let field = Field::<$target>::$kind($($limit,)? |target| &mut target.$name);
            OptionSpec::new(stringify!($name), Topic::$topic, concat!($($about),+).trim_ascii(), field)
                .reset_by(|target| std::mem::take(&mut target.$name) != <$type>::default())
                $(.needing $need)?
        }),+];
    };
}
pub(super) use options;

/// One option of a `T`. Its name is that of its field in a body and in a query, and its flag with `-` for `_`.
pub(crate) struct OptionSpec<T> {
    pub name: &'static str,
    pub topic: Topic,
    pub about: &'static str,
    pub field: Field<T>,
    /// For an option that has an effect only beside another: how to get one, and whether it has.
    need: Option<Need<T>>,
    /// Gives the option its default, and says whether it had another value.
    pub reset: fn(&mut T) -> bool,
}

type Need<T> = (&'static str, fn(&T) -> bool);

/// What an option bears on, which decides the operations that use it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    Model,
    Requirements,
    /// The tests that the caller has already.
    ToppingUp,
    Solving,
    /// What the answer of a solve holds.
    Answer,
    /// What a solve or a score writes on request.
    Parts,
    Scoring,
    Output,
}

/// The kind of value that an option takes, with its range and its place in a `T`.
pub(crate) enum Field<T> {
    OneOf(fn(&mut T) -> &mut dyn ChoiceField),
    Parts(fn(&mut T) -> &mut Include),
    Names(fn(&mut T) -> &mut Vec<String>),
    Whole(RangeInclusive<u32>, fn(&mut T) -> &mut Option<u32>),
    /// A cost from 0 to this limit.
    Cost(u64, fn(&mut T) -> &mut Option<Cost>),
    /// Declarations, each laid over one of the same name.
    Inputs(fn(&mut T) -> &mut Inputs),
    Switch(fn(&mut T) -> &mut bool),
    /// A list of paths, or a saved answer.
    Paths(fn(&mut T) -> &mut dyn PathsField),
    /// One or more files, which are read once the model is.
    Files(fn(&mut T) -> &mut dyn FilesField),
    /// Comma lists of nodes, each kept whole until the model shows whether a comma is part of a name.
    Nodes(fn(&mut T) -> &mut Vec<String>),
    Text(fn(&mut T) -> &mut Option<String>),
}

impl<T> OptionSpec<T> {
    pub(crate) const fn new(name: &'static str, topic: Topic, about: &'static str, field: Field<T>) -> Self {
        Self { name, topic, about, field, need: None, reset: |_| false }
    }

    pub(super) const fn reset_by(mut self, reset: fn(&mut T) -> bool) -> Self {
        self.reset = reset;
        self
    }

    pub(crate) const fn needing(mut self, way_out: &'static str, has_effect: fn(&T) -> bool) -> Self {
        self.need = Some((way_out, has_effect));
        self
    }

    pub(super) fn check_range(&self, target: &mut T) -> Result<()> {
        let fault = match &self.field {
            Field::Whole(range, field) => field(target).filter(|value| !range.contains(value)).map(|value| {
                Error::invalid(format!("Found {value}, which does not fit here. Write {}.", whole_number(range)))
            }),
            Field::Cost(most, field) => field(target).and_then(|cost| Cost::up_to(cost.as_f64(), *most).err()),
            _ => None,
        };
        fault.map_or(Ok(()), |fault| Err(fault.at(format!("/{}", self.name))))
    }

    /// If the option is set and has no effect: how to give it one.
    pub(crate) fn why_useless(&self, target: &mut T) -> Option<&'static str> {
        let (way_out, has_effect) = self.need?;
        (self.is_set(target) && !has_effect(target)).then_some(way_out)
    }

    /// Whether a choice, a number, a switch or a text is set. No other kind of option depends on another.
    pub(crate) fn is_set(&self, target: &mut T) -> bool {
        match self.field {
            Field::OneOf(field) => field(target).choices().chosen.is_some(),
            Field::Whole(_, field) => field(target).is_some(),
            Field::Cost(_, field) => field(target).is_some(),
            Field::Switch(field) => *field(target),
            Field::Text(field) => field(target).is_some(),
            _ => false,
        }
    }
}

/// Says that the option `name` has no effect. `cause` is the rest of that sentence, and the way out.
pub(crate) fn ignored(name: &str, cause: &str) -> Warning {
    Warning::new(WarningCode::OptionIgnored, format!("`{name}` has no effect{cause}")).at(format!("/{name}"))
}

/// "a whole number from 1 to 1,000".
pub(crate) fn whole_number(range: &RangeInclusive<u32>) -> String {
    format!("a whole number from {} to {}", grouped((*range.start()).into()), grouped((*range.end()).into()))
}

/// The names that a field can hold, and the one that it holds.
pub(crate) struct Choices {
    pub names: Vec<&'static str>,
    /// The name of its type, and so of its schema.
    pub type_name: &'static str,
    pub chosen: Option<&'static str>,
}

/// A field that holds a [`Choice`], of whatever type.
pub(crate) trait ChoiceField {
    fn choices(&self) -> Choices;
    /// Unless `is_exact`, `edge-pair` is as good as `edge_pair`.
    fn set(&mut self, name: &str, is_exact: bool) -> Result<()>;
}

fn parse<C: Choice>(name: &str, is_exact: bool) -> Result<C> {
    if is_exact { C::named(name) } else { C::typed(name) }
}

impl<C: Choice> ChoiceField for C {
    fn choices(&self) -> Choices {
        Some(*self).choices()
    }

    fn set(&mut self, name: &str, is_exact: bool) -> Result<()> {
        *self = parse(name, is_exact)?;
        Ok(())
    }
}

impl<C: Choice> ChoiceField for Option<C> {
    fn choices(&self) -> Choices {
        Choices { names: C::names(), type_name: C::TYPE_NAME, chosen: self.map(C::word) }
    }

    fn set(&mut self, name: &str, is_exact: bool) -> Result<()> {
        *self = Some(parse(name, is_exact)?);
        Ok(())
    }
}

/// A field that holds a list of paths, or may hold one.
pub(crate) trait PathsField {
    fn set(&mut self, paths: Vec<PathSpec>);
}

impl<P: From<Vec<PathSpec>>> PathsField for P {
    fn set(&mut self, paths: Vec<PathSpec>) {
        *self = paths.into();
    }
}

/// A field that holds files until they are read.
pub(crate) trait FilesField {
    fn set(&mut self, files: Vec<Arc<[u8]>>);
}
