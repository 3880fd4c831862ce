//! Lists of values by key, in two flat arrays (compressed sparse rows).

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use super::{Id, IdVec};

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
