//! One input, with its values numbered: its numbers by their positions on a grid, and then all other values.

use super::declared::{Domain, InputValue};
use super::grid::Grid;
use super::set::Set;
use crate::graph::typed_id;
use crate::guards::value::Value;

typed_id!(
    /// An input of the model.
    InputId
);

/// The position of the first value that is no number. It lies beyond every grid.
pub(super) const FIRST_LISTED: i64 = 1 << 60;
/// How many values above the preferred one are samples. It is enough for `n % 12 == 0`.
const NEIGHBOURS: i64 = 12;

#[derive(Clone, Debug)]
pub(in crate::guards) struct Input {
    pub name: String,
    /// Whether it is a named guard, such as `isSignedIn()`, or a flag that test code sets, as `external` says.
    pub asks_system: bool,
    pub is_declared: bool,
    pub declaration: Option<Domain>,
    pub(super) grid: Grid,
    /// Its values that are no numbers, the preferred ones first.
    pub(super) listed: Vec<Value>,
    pub(super) all: Set,
    /// The values that new tests choose from. Where these are not all, each of the others acts like one of them.
    pub(super) tried: Set,
    /// The positions of the numbers that it is compared with.
    pub(super) turns: Set,
}

impl Input {
    pub(in crate::guards) fn has_values(&self) -> bool {
        !self.all.is_empty()
    }

    pub(super) fn value(&self, position: i64) -> Value {
        match usize::try_from(position - FIRST_LISTED) {
            Ok(listed) => self.listed[listed].clone(),
            Err(_) => Value::number(self.grid.number(position)),
        }
    }

    /// Whether `value` is one of its values.
    pub(super) fn has(&self, value: &Value) -> bool {
        !self.meeting(&self.all, value.as_number(), |own| own == *value).is_empty()
    }

    /// The members of `set` that pass a `test`, which treats all numbers on one side of `pivot` alike.
    pub(super) fn meeting(&self, set: &Set, pivot: f64, test: impl Fn(Value) -> bool) -> Set {
        let ((first, last), (at, above)) = (self.grid.ends(), self.grid.cut(pivot));
        let listed = set.ranges().iter().flat_map(|&(first, last)| first.max(FIRST_LISTED)..=last).map(|at| (at, at));
        let classes = [(first, at - 1), (at, above - 1), (above, last)].into_iter().chain(listed);
        set.and(&Set::of(classes.filter(|&(first, last)| first <= last && test(self.value(first)))))
    }

    /// The least and the greatest value in `set`, if all are numbers.
    pub(super) fn bounds(&self, set: &Set) -> Option<(f64, f64)> {
        let (first, last) = (set.ranges().first()?.0, set.ranges().last()?.1);
        (last < FIRST_LISTED).then(|| (self.grid.number(first), self.grid.number(last)))
    }

    /// The member of `set` to put in a test: one where a guard cut the set off, or else a number that the
    /// input is compared with, or else the nearest to 0. A negative number comes last in each case.
    pub(super) fn preferred(&self, set: &Set) -> i64 {
        let is_cut = |beyond: i64| self.tried.contains(beyond);
        let ends = set.ranges().iter().flat_map(|&(first, last)| [(first, first - 1), (last, last + 1)]);
        let cut = ends.filter(|&(end, beyond)| end < FIRST_LISTED && is_cut(beyond)).map(|(end, _)| end);
        let zero = self.grid.cut(0.0).0;
        let rank = |&position: &i64| (position < zero, position.abs_diff(zero));
        let nearest_zero =
            |set: &Set| set.ranges().iter().map(|&(first, last)| zero.clamp(first, last)).min_by_key(rank);
        cut.min_by_key(rank).or_else(|| nearest_zero(&set.and(&self.turns))).or_else(|| nearest_zero(set)).unwrap_or(0)
    }

    /// Some members of a large set, the preferred one first: its neighbours, and the ends of the set's ranges.
    pub(super) fn samples(&self, set: &Set) -> Vec<i64> {
        let (preferred, (no_least, no_greatest)) = (self.preferred(set), self.grid.ends());
        let ends = set.ranges().iter().take(4).flat_map(|&(first, last)| [first, last]);
        let near = (1..=NEIGHBOURS).chain((-NEIGHBOURS..0).rev()).map(|distance| preferred + distance);
        let mut samples = vec![preferred];
        for position in ends.filter(|&end| end != no_least && end != no_greatest).chain(near) {
            if set.contains(position) && !samples.contains(&position) {
                samples.push(position);
            }
        }
        samples
    }

    /// Its type, and its values as a declaration would give them.
    pub(in crate::guards) fn description(&self) -> (&'static str, Domain) {
        let listed = || self.listed.iter().filter_map(InputValue::of).collect();
        match self.listed.iter().find(|value| **value != Value::Null) {
            _ if self.all.ranges().first().is_some_and(|range| range.0 < FIRST_LISTED) => {
                ("number", Domain { step: Some(self.grid.step()).filter(|&step| step != 1.0), ..Domain::default() })
            }
            Some(Value::Bool(_)) => ("boolean", Domain { values: listed(), ..Domain::default() }),
            _ => ("text", Domain { values: listed(), ..Domain::default() }),
        }
    }
}
