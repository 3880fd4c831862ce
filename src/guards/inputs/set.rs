//! A set of whole numbers, as ranges. An input's values are numbered, so this holds those that it may still have.

use std::rc::Rc;

/// Inclusive ranges in rising order, with a gap between any two.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::guards) struct Set(Rc<[(i64, i64)]>);

impl Set {
    /// The ranges may be empty, overlap, and come in any order.
    pub(super) fn of(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(first, last)| first <= last).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        Self(ranges.into())
    }

    pub(super) fn one(member: i64) -> Self {
        Self([(member, member)].into())
    }

    pub(super) fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub(super) fn members(&self) -> impl Iterator<Item = i64> {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn len(&self) -> u64 {
        self.0.iter().map(|&(first, last)| first.abs_diff(last) + 1).sum()
    }

    /// Its member, if it has just one.
    pub(super) fn only(&self) -> Option<i64> {
        if let [(first, last)] = *self.0 { (first == last).then_some(first) } else { None }
    }

    /// A part of a set of several members that is neither empty nor all. Small numbers are the likeliest to matter, so
    /// a range of many magnitudes is cut in the middle of those.
    pub(super) fn half(&self) -> Self {
        let (first, last) = (self.0[0].0, self.0[self.0.len() - 1].1);
        let middle = match (first, last) {
            (..0, 0..) => -1,
            (0.., _) if last / 4 > first => ((first + 1) as f64 * last as f64).sqrt() as i64,
            (_, ..0) if first / 4 < last => -((first as f64 * last as f64).sqrt() as i64),
            _ => first + (last - first) / 2,
        };
        self.and(&Self([(first, middle)].into()))
    }

    pub(super) fn contains(&self, member: i64) -> bool {
        self.holds_all((member, member))
    }

    fn holds_all(&self, (first, last): (i64, i64)) -> bool {
        self.0.get(self.0.partition_point(|own| own.1 < last)).is_some_and(|own| own.0 <= first)
    }

    pub(super) fn is_part_of(&self, other: &Self) -> bool {
        self.0.iter().all(|&range| other.holds_all(range))
    }

    pub(super) fn and(&self, other: &Self) -> Self {
        let overlaps = self.0.iter().flat_map(|&(first, last)| {
            let from_first = &other.0[other.0.partition_point(|other| other.1 < first)..];
            from_first
                .iter()
                .take_while(move |other| other.0 <= last)
                .map(move |other| (other.0.max(first), other.1.min(last)))
        });
        Self(overlaps.collect())
    }

    pub(super) fn or(&self, other: &Self) -> Self {
        Self::of(self.0.iter().chain(other.ranges()).copied())
    }

    pub(super) fn without(&self, other: &Self) -> Self {
        let firsts = [i64::MIN / 2].into_iter().chain(other.0.iter().map(|range| range.1 + 1));
        let lasts = other.0.iter().map(|range| range.0 - 1).chain([i64::MAX / 2]);
        self.and(&Self(firsts.zip(lasts).collect()))
    }
}

#[test]
fn sets_agree_with_bit_masks() {
    let set = |mask: u32| Set::of((0..6).filter(|bit| mask >> bit & 1 == 1).map(|bit| (bit, bit)));
    for (a, b) in (0..64).flat_map(|a| (0..64).map(move |b| (a, b))) {
        assert_eq!([set(a).and(&set(b)), set(a).or(&set(b)), set(a).without(&set(b))], [a & b, a | b, a & !b].map(set));
        assert_eq!((set(a).is_part_of(&set(b)), set(a).len()), (a & !b == 0, a.count_ones().into()));
        assert!(a.count_ones() < 2 || (1..set(a).len()).contains(&set(a).half().len()));
    }
}
