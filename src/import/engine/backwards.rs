//! Searches against the edges of a graph, for the ways that lead to a goal.

/// The nodes of a graph, numbered from 0, each with those that lead to it.
pub(in crate::import) struct Backwards(Vec<Vec<usize>>);

/// For each node: its steps to a goal, if it has a way to one.
type Distances = Vec<Option<usize>>;

impl Backwards {
    /// `arrows` has the tail and the head of each edge.
    pub fn new(nodes: usize, arrows: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut predecessors = vec![Vec::new(); nodes];
        arrows.into_iter().for_each(|(from, to)| predecessors[to].push(from));
        Self(predecessors)
    }

    /// Finds the nodes that lead to one of `goals` and have no distance yet, nearest first, each with the next on its way.
    pub fn lead(&self, goals: &[usize], distances: &mut Distances) -> Vec<(usize, Option<usize>)> {
        let mut pending: std::collections::VecDeque<_> = goals.iter().map(|&goal| (goal, None, 0)).collect();
        let mut found = Vec::new();
        while let Some((node, next, steps)) = pending.pop_front() {
            if distances[node].is_none() {
                distances[node] = Some(steps);
                found.push((node, next));
                pending.extend(self.0[node].iter().map(|&from| (from, Some(node), steps + 1)));
            }
        }
        found
    }

    pub fn distances(&self, goals: impl Iterator<Item = usize>) -> Distances {
        let mut distances = vec![None; self.0.len()];
        self.lead(&Vec::from_iter(goals), &mut distances);
        distances
    }

    /// One node of each strongly connected component that no edge leaves, in order.
    ///
    /// Searches, each from the first node that is not yet found, start in every such component. Any other start leads to a
    /// later one, so searching again from the last start to the first finds it before its turn.
    pub fn dead_ends(&self) -> Vec<usize> {
        let mut starts: Vec<usize> = (0..self.0.len()).collect();
        for _ in 0..2 {
            let mut distances = vec![None; self.0.len()];
            starts.retain(|&start| !self.lead(&[start], &mut distances).is_empty());
            starts.reverse();
        }
        starts
    }
}
