//! Lists of values by key, in two flat arrays (compressed sparse rows).

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use super::{Id, IdVec};
use crate::control::Control;
use crate::error::Result;

/// For each key, its values in the order they were given.
#[derive(Clone, Debug)]
pub(crate) struct Groups<K, V> {
    starts: Vec<u32>,
    values: Vec<V>,
    key: PhantomData<K>,
}

impl<K: Id, V: Copy> Groups<K, V> {
    /// A counting sort, which reads `pairs` twice.
    pub(crate) fn new(keys: usize, pairs: impl Iterator<Item = (K, V)> + Clone) -> Self {
        let mut starts = vec![0u32; keys + 2];
        let mut any = None;
        pairs.clone().for_each(|(key, value)| {
            starts[key.index() + 2] += 1;
            any = Some(value);
        });
        for at in 2..starts.len() {
            starts[at] += starts[at - 1];
        }
        let mut values = any.map_or_else(Vec::new, |any| vec![any; starts[keys + 1] as usize]);
        // Each key's slot counts up from its start to its end, which is the next key's start.
        pairs.for_each(|(key, value)| {
            let next = &mut starts[key.index() + 1];
            values[*next as usize] = value;
            *next += 1;
        });
        starts.pop();
        Self { starts, values, key: PhantomData }
    }

    /// The same, but it can be cancelled between any two pairs.
    pub(crate) fn polled(keys: usize, pairs: impl Iterator<Item = (K, V)> + Clone, control: &Control) -> Result<Self> {
        // A stop is final, so the second reading never has a pair that the first had not.
        let groups = Self::new(keys, pairs.take_while(|_| control.check().is_ok()));
        control.check().map(|()| groups)
    }

    /// Where the key's values lie in [`Self::values`].
    #[inline]
    pub(crate) fn range(&self, key: K) -> Range<usize> {
        self.starts[key.index()] as usize..self.starts[key.index() + 1] as usize
    }

    /// All values, key by key, and where those of each key begin.
    pub(crate) fn into_parts(self) -> (Vec<V>, IdVec<K, u32>) {
        (self.values, self.starts.into())
    }

    /// All values, key by key.
    pub(crate) fn values(&self) -> &[V] {
        &self.values
    }
}

impl<K: Id, V: Copy> Index<K> for Groups<K, V> {
    type Output = [V];

    #[inline]
    fn index(&self, key: K) -> &[V] {
        &self.values[self.range(key)]
    }
}

impl<K: Id, V: Copy> IndexMut<K> for Groups<K, V> {
    #[inline]
    fn index_mut(&mut self, key: K) -> &mut [V] {
        let range = self.range(key);
        &mut self.values[range]
    }
}

#[test]
fn a_stop_at_any_pair_of_either_reading_is_an_error() {
    for stop_at in 0..=20 {
        let (control, read) = (Control::new(), std::cell::Cell::new(0));
        let pairs = (0..10).map(|value| (super::NodeId::new(value % 3), value)).inspect(|_| {
            if read.replace(read.get() + 1) == stop_at {
                control.cancel();
            }
        });
        let values = Groups::polled(3, pairs, &control).ok().map(|groups| groups.values);
        assert_eq!(values, (stop_at == 20).then(|| vec![0, 3, 6, 9, 1, 4, 7, 2, 5, 8]));
    }
}
