//! The numbers that an input can have: evenly spaced decimals, each known by its position.

use super::declared::{Domain, InputValue};
use super::set::Set;

/// Whole numbers up to this one are exact in an `f64`.
const EXACT: i64 = 1 << 53;
const MOST_DECIMALS: usize = 9;

/// The number at position k is (`origin` + k × `step`) ÷ `scale`. One division gives the same `f64` as reading the
/// decimal does, which adding up 0.1 would not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Grid {
    origin: i64,
    step: i64,
    scale: f64,
}

impl Grid {
    pub(super) const WHOLE: Self = Self { origin: 0, step: 1, scale: 1.0 };

    /// All numbers with this count of `decimals`. None if one of the `numbers` would then have too many digits.
    pub(super) fn with_decimals(decimals: usize, mut numbers: impl Iterator<Item = f64>) -> Option<Self> {
        let scale = (decimals <= MOST_DECIMALS).then(|| 10u64.pow(decimals as u32) as f64)?;
        numbers.all(|number| (number * scale).abs() < EXACT as f64).then_some(Self { scale, ..Self::WHOLE })
    }

    /// The grid of a declaration, and the positions of its numbers.
    pub(super) fn declared(domain: &Domain) -> Option<(Self, Set)> {
        let listed =
            domain.values.iter().filter_map(|value| if let InputValue::Number(it) = value { Some(*it) } else { None });
        let origin = domain.step.and(domain.min);
        let exact = listed.clone().chain(domain.step).chain(origin);
        let all = exact.clone().chain(domain.min).chain(domain.max);
        let mut grid = Self::with_decimals(exact.map(decimals).max().unwrap_or(0), all)?;
        grid.origin = origin.map_or(0, |origin| (origin * grid.scale).round() as i64);
        grid.step = domain.step.map_or(1, |step| (step * grid.scale).round() as i64).max(1);
        let (first, last) = grid.ends();
        let range =
            (domain.min.map_or(first, |min| grid.cut(min).0), domain.max.map_or(last, |max| grid.cut(max).1 - 1));
        let listed = listed.map(|number| (grid.cut(number).0, grid.cut(number).0));
        Some((grid, Set::of(listed.chain(domain.is_range().then_some(range)))))
    }

    /// The positions that stand for "no least" and "no greatest".
    pub(super) fn ends(self) -> (i64, i64) {
        ((-EXACT - self.origin) / self.step, (EXACT - self.origin) / self.step)
    }

    pub(super) fn number(self, position: i64) -> f64 {
        (self.origin + position * self.step) as f64 / self.scale
    }

    pub(super) fn step(self) -> f64 {
        self.step as f64 / self.scale
    }

    /// The first position whose number is not below `number`, and the first whose number is above it.
    pub(super) fn cut(self, number: f64) -> (i64, i64) {
        let (first, last) = self.ends();
        let guess = ((number * self.scale - self.origin as f64) / self.step as f64) as i64;
        // The guess is rounded, and so may be off by a few.
        let near = guess.saturating_sub(4).clamp(first, last);
        let first_that = |holds: &dyn Fn(f64) -> bool| (near..=last).take(9).find(|&at| holds(self.number(at)));
        (first_that(&|own| own >= number).unwrap_or(last + 1), first_that(&|own| own > number).unwrap_or(last + 1))
    }
}

/// The digits that a number needs after its point.
pub(super) fn decimals(number: f64) -> usize {
    number.to_string().split_once('.').map_or(0, |(_, digits)| digits.len())
}
