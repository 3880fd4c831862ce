//! The tables of Dijkstra's search, for any kind of graph. The caller follows the arcs, and decides when to stop.
//!
//! A search offers its starts, and then takes turns: it settles the nearest vertex, and offers that one's neighbours.
//! The next search clears only what this one touched, so a short search in a large graph takes little time.

use super::frontier::Frontier;
use super::{Id, IdVec};

/// `V` is a vertex, `D` a distance, and `A` the arc by which a vertex is reached.
pub(crate) struct Dijkstra<V, D, A> {
    distance: IdVec<V, D>,
    via: IdVec<V, Option<A>>,
    labelled: Vec<V>,
    frontier: Frontier<D, V>,
    unseen: D,
}

impl<V: Id + Ord, D: Copy + Ord, A: Copy> Dijkstra<V, D, A> {
    /// `unseen` is above every distance, and stands for that of a vertex which was not offered.
    pub(crate) fn new(vertices: usize, unseen: D) -> Self {
        let (distance, via) = (IdVec::filled(unseen, vertices), IdVec::filled(None, vertices));
        Self { distance, via, labelled: Vec::new(), frontier: Frontier::new(), unseen }
    }

    /// Forgets the last search, and begins one at `starts`.
    pub(crate) fn restart(&mut self, starts: impl IntoIterator<Item = V>, zero: D) {
        self.labelled.drain(..).for_each(|vertex| self.distance[vertex] = self.unseen);
        self.frontier.clear();
        for start in starts {
            self.offer(start, zero, None);
        }
    }

    /// Keeps this way to a vertex if it is the shortest so far, and returns whether it is.
    #[inline]
    pub(crate) fn offer(&mut self, vertex: V, distance: D, via: Option<A>) -> bool {
        if distance >= self.distance[vertex] {
            return false;
        }
        if self.distance[vertex] == self.unseen {
            self.labelled.push(vertex);
        }
        (self.distance[vertex], self.via[vertex]) = (distance, via);
        self.frontier.push(distance, vertex);
        true
    }

    /// The nearest vertex that was not yet returned, with its distance, which is now final.
    #[inline]
    pub(crate) fn settle(&mut self) -> Option<(D, V)> {
        std::iter::from_fn(|| self.frontier.pop()).find(|&(distance, vertex)| distance == self.distance[vertex])
    }

    /// The length of the best way found to a vertex, or the value for unseen.
    #[inline]
    pub(crate) fn distance(&self, vertex: V) -> D {
        self.distance[vertex]
    }

    /// The last arc of that way. A start has none.
    pub(crate) fn via(&self, vertex: V) -> Option<A> {
        self.via[vertex].filter(|_| self.distance[vertex] != self.unseen)
    }

    /// The arcs of that way, from its end back to its start. `tail` gives the vertex that an arc comes from.
    pub(crate) fn way(&self, vertex: V, tail: impl Fn(A) -> V) -> impl Iterator<Item = A> {
        std::iter::successors(self.via(vertex), move |&arc| self.via[tail(arc)])
    }

    /// The vertices that have a distance.
    pub(crate) fn labelled(&self) -> &[V] {
        &self.labelled
    }
}
