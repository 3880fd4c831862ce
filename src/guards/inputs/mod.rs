//! Inputs: the variables that guards read and a tester sets. See docs/data.md.
//!
//! A run does not choose their values. It keeps the [set](set) of values that each may still have, narrows that when it
//! passes a guard ([`cases`]), and forgets it once no guard ahead reads it ([`holding`]). So with `x > 5` and then
//! `x < 9`, a run holds 6 to 8. Values are [chosen](choose) last, when a test is whole.

mod boundaries;
mod cases;
mod choose;
mod data;
mod declared;
mod gaps;
mod grid;
mod holding;
mod infer;
mod input;
mod set;
mod uses;
mod world;

pub(super) use self::boundaries::Boundaries;
pub(super) use self::cases::Reading;
pub(crate) use self::choose::Chooser;
pub(crate) use self::data::{Entry, Misfit, SuiteData};
pub use self::declared::{Datum, Domain, InputValue, Inputs};
pub(crate) use self::declared::{MOST_VALUES, in_input, parse_inputs};
pub(crate) use self::holding::{Changes, Holding};
pub(super) use self::infer::{Found, infer};
pub(super) use self::input::Input;
pub(crate) use self::input::InputId;
pub(super) use self::uses::Uses;
pub(super) use self::world::{World, widened};
