//! Options whose value is one of a few names.

use crate::error::{Error, Result};
use crate::words::{nearest, quoted};

/// An option whose value is one of a few names, the same in JSON, in the query and on the command line.
pub(crate) trait Choice: Copy + Send + Sync + 'static {
    /// What messages call it.
    const NOUN: &str;
    const TYPE_NAME: &str;
    const VALUES: &[Self];

    fn word(self) -> &'static str;

    fn names() -> Vec<&'static str> {
        Self::VALUES.iter().map(|value| value.word()).collect()
    }

    fn named(name: &str) -> Result<Self> {
        Self::VALUES.iter().copied().find(|value| value.word() == name).ok_or_else(|| {
            let names = Self::names();
            let begun = names.iter().copied().find(|known| !name.is_empty() && known.starts_with(name));
            Error::invalid(format!(
                "{} is no {}. The nearest is `{}`. Use one of: {}.",
                quoted(name),
                Self::NOUN,
                begun.or_else(|| nearest(name, names.iter().copied())).unwrap_or_default(),
                names.join(", "),
            ))
            .with_choices(names.into_iter().map(str::to_owned).collect())
        })
    }

    /// Like [`named`](Self::named), but `edge-pair` is as good as `edge_pair`, as people type it in a shell.
    fn typed(name: &str) -> Result<Self> {
        Self::named(&name.replace('-', "_")).or_else(|_| Self::named(name))
    }
}

/// Declares a [`Choice`], with each value beside its name. It can be parsed, shown and serialized by that name.
///
/// `with Type` makes it a table: each value also has a row of that type after `=>`, which `definition` returns.
macro_rules! choice {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $choice:ident as $noun:literal with $row_visibility:vis $row_type:ident {
            $($(#[$value_attribute:meta])* $value:ident = $name:tt => $row:expr,)+
        }
    ) => {
        $crate::choice::choice! {
            $(#[$attribute])*
            $visibility enum $choice as $noun { $($(#[$value_attribute])* $value = $name,)+ }
        }

        impl $choice {
            $row_visibility fn definition(self) -> $row_type {
                match self {
                    $(Self::$value => $row,)+
                }
            }
        }
    };
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $choice:ident as $noun:literal {
            $($(#[$value_attribute:meta])* $value:ident = $name:tt,)+
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
        #[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
        #[non_exhaustive]
        $visibility enum $choice {
            $($(#[$value_attribute])* #[serde(rename = $name)] $value,)+
        }

        impl $crate::choice::Choice for $choice {
            const NOUN: &str = $noun;
            const TYPE_NAME: &str = stringify!($choice);
            const VALUES: &[Self] = &[$(Self::$value),+];

            fn word(self) -> &'static str {
                match self {
                    $(Self::$value => $name,)+
                }
            }
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                $crate::choice::Choice::typed(name)
            }
        }

        impl std::fmt::Display for $choice {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad($crate::choice::Choice::word(*self))
            }
        }
    };
}
pub(crate) use choice;
