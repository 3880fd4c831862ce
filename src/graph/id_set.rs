//! A set of ids with one bit for each. It stays in the processor's cache where a table of flags would not.

use std::marker::PhantomData;

use super::Id;

#[derive(Clone, Debug)]
pub(crate) struct IdSet<I>(Vec<u64>, PhantomData<I>);

impl<I: Id> IdSet<I> {
    /// An empty set with room for the ids below `count`.
    pub(crate) fn new(count: usize) -> Self {
        Self(vec![0; count.div_ceil(64)], PhantomData)
    }

    /// Adds `id` if it `is_member`, with no branch for the processor to guess.
    #[inline]
    pub(crate) fn insert_if(&mut self, id: I, is_member: bool) {
        self.0[id.index() / 64] |= u64::from(is_member) << (id.index() % 64);
    }

    #[inline]
    pub(crate) fn insert(&mut self, id: I) {
        self.insert_if(id, true);
    }

    #[inline]
    pub(crate) fn contains(&self, id: I) -> bool {
        self.0[id.index() / 64] >> (id.index() % 64) & 1 == 1
    }

    /// The members in rising order.
    pub(crate) fn iter(&self) -> impl Iterator<Item = I> {
        self.0.iter().enumerate().flat_map(|(at, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| I::new(64 * at + rest.trailing_zeros() as usize))
        })
    }

    /// The bits, 64 ids at a time.
    pub(crate) fn words(&self) -> &[u64] {
        &self.0
    }
}

#[test]
fn members_come_back_in_rising_order() {
    use super::NodeId;
    let mut set = IdSet::new(200);
    [199, 0, 63, 64, 63].into_iter().for_each(|index| set.insert(NodeId::new(index)));
    set.insert_if(NodeId::new(5), false);
    assert_eq!(set.iter().map(Id::index).collect::<Vec<_>>(), [0, 63, 64, 199]);
    assert!(set.contains(NodeId::new(64)) && !set.contains(NodeId::new(5)));
}
