//! Puts each box in a rank, so that every link leads down but those that close a cycle.

use super::parts::Link;

/// Each box's rank, from 0. The two ends of a link never share one, unless it is a self loop.
pub(super) fn assign(count: usize, links: &[Link], roots: &[usize]) -> Vec<usize> {
    let places = depth_first_order(count, links, roots);
    let (mut above, mut below) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for &Link { from, to, .. } in links.iter().filter(|link| link.from != link.to) {
        let (top, bottom) = if places[from] < places[to] { (from, to) } else { (to, from) };
        below[top].push(bottom);
        above[bottom].push(top);
    }
    let mut from_the_top: Vec<usize> = (0..count).collect();
    from_the_top.sort_by_key(|&node| places[node]);

    let mut ranks = vec![0; count];
    for &node in &from_the_top {
        ranks[node] = above[node].iter().map(|&other| ranks[other] + 1).max().unwrap_or(0);
    }
    // Each box is now as high as it can be. One with more links below it than above shortens them by sinking.
    for &node in from_the_top.iter().rev().filter(|&&node| below[node].len() > above[node].len()) {
        ranks[node] = below[node].iter().map(|&other| ranks[other] - 1).min().unwrap_or(ranks[node]);
    }
    ranks
}

/// Each box's place in the reverse postorder of a search from the roots. Only links that close a cycle go back in it.
fn depth_first_order(count: usize, links: &[Link], roots: &[usize]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    for link in links.iter().rev() {
        successors[link.from].push(link.to);
    }
    let (mut order, mut seen, mut unplaced) = (vec![0; count], vec![false; count], count);
    for root in roots.iter().copied().chain(0..count) {
        let mut stack = if std::mem::replace(&mut seen[root], true) { Vec::new() } else { vec![root] };
        while let Some(&top) = stack.last() {
            match successors[top].pop() {
                Some(next) if std::mem::replace(&mut seen[next], true) => {}
                Some(next) => stack.push(next),
                None => {
                    unplaced -= 1;
                    order[top] = unplaced;
                    stack.pop();
                }
            }
        }
    }
    order
}
