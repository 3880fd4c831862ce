//! The queue of Dijkstra's search, for graphs in which many ids are equally far.
//!
//! Where edges cost nothing or all the same, distances arrive in rising order and need no heap. Ids that are equally far
//! come out together, by rising id. One that is offered at the distance in hand comes after those.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

pub(super) struct Frontier<D, I> {
    /// The distance in hand, and the ids that are left at it.
    reach: Option<D>,
    level: VecDeque<I>,
    /// Those that are further: in a queue as long as that keeps it in order, and otherwise in a heap.
    rising: VecDeque<(D, I)>,
    heap: BinaryHeap<Reverse<(D, I)>>,
}

impl<D: Copy + Ord, I: Copy + Ord> Frontier<D, I> {
    pub(super) fn new() -> Self {
        Self { reach: None, level: VecDeque::new(), rising: VecDeque::new(), heap: BinaryHeap::new() }
    }

    pub(super) fn clear(&mut self) {
        self.reach = None;
        self.level.clear();
        self.rising.clear();
        self.heap.clear();
    }

    /// `distance` is not below that of the last id that was taken.
    #[inline]
    pub(super) fn push(&mut self, distance: D, id: I) {
        if self.reach == Some(distance) {
            self.level.push_back(id);
        } else if self.rising.back().is_none_or(|&(last, _)| last <= distance) {
            self.rising.push_back((distance, id));
        } else {
            self.heap.push(Reverse((distance, id)));
        }
    }

    /// Takes a nearest id. One that was pushed twice comes out twice.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<(D, I)> {
        if self.level.is_empty() {
            self.advance();
        }
        self.reach.zip(self.level.pop_front())
    }

    fn advance(&mut self) {
        let firsts = [self.rising.front(), self.heap.peek().map(|Reverse(top)| top)];
        let Some(reach) = firsts.into_iter().flatten().map(|&(distance, _)| distance).min() else { return };
        self.reach = Some(reach);
        // It is empty, but this rewinds it, so that the level lies in one piece for the sort.
        self.level.clear();
        while let Some((_, id)) = self.rising.pop_front_if(|(distance, _)| *distance == reach) {
            self.level.push_back(id);
        }
        while let Some(&Reverse((_, id))) = self.heap.peek().filter(|Reverse((distance, _))| *distance == reach) {
            self.level.push_back(id);
            self.heap.pop();
        }
        self.level.make_contiguous().sort_unstable();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_the_order_of_a_heap_where_each_edge_adds_to_the_distance() {
        let mut rng = fastrand::Rng::with_seed(0);
        let mut frontier = Frontier::new();
        for longest_edge in [1, 2, 5, 1000] {
            let mut heap = BinaryHeap::from([Reverse((0, 0))]);
            frontier.clear();
            frontier.push(0, 0);
            for _ in 0..2000 {
                let Reverse((reach, id)) = heap.pop().unwrap();
                assert_eq!(frontier.pop(), Some((reach, id)));
                for _ in 0..rng.u32(1..4) {
                    let (further, id) = (reach + rng.u32(1..=longest_edge), rng.u32(..100));
                    heap.push(Reverse((further, id)));
                    frontier.push(further, id);
                }
            }
        }
    }

    #[test]
    fn an_id_at_the_distance_in_hand_waits_for_the_others_there() {
        let mut frontier = Frontier::new();
        [(2, 'z'), (1, 'c'), (1, 'b')].into_iter().for_each(|(distance, id)| frontier.push(distance, id));
        assert_eq!(frontier.pop(), Some((1, 'b')));
        frontier.push(1, 'a');
        assert!(std::iter::from_fn(|| frontier.pop()).eq([(1, 'c'), (1, 'a'), (2, 'z')]));
    }
}
