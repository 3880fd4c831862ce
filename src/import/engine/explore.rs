//! Applies the [rule of reduction](super).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::behaviour::{Behaviour, Move};
use super::space::Space;
use crate::error::{ErrorCode, Result};
use crate::import::builder::ModelBuilder;

/// The most states that one search of every order adds to those of the graph. Four branches of ten tasks make 14,641.
const MOST_SEARCHED: usize = 20_000;

pub(in crate::import) fn explore<B: Behaviour>(
    model: &mut B,
    starts: &[B::State],
    builder: &ModelBuilder,
) -> Result<Space<B>> {
    let mut space = Space::new(model, starts)?;
    take_turns(model, &mut space, 0, builder)?;
    if space.is_reduced {
        model.renew_work();
        add_missed(model, &mut space, builder)?;
        model.renew_work();
    }
    Ok(space)
}

/// Follows the rule from the state `first` and from each later one, including those that this adds.
pub(super) fn take_turns<B: Behaviour>(
    model: &mut B,
    space: &mut Space<B>,
    first: usize,
    builder: &ModelBuilder,
) -> Result<()> {
    let mut from = first;
    while let Some(at) = space.states.get_index(from).cloned() {
        let (parts, mut moves, mut moving) = (model.parts(&at)?, Vec::new(), 0);
        for &part in &parts {
            moves.extend(model.own_moves(part, &at)?);
            moving += 1;
            if moving < parts.len() && model.keeps_turn(part, &at)? {
                break;
            }
        }
        moves.extend(model.joint_moves(&parts[..moving], &at)?);
        let offered = moves.len();
        model.drop_repeats(&mut moves, &at)?;
        space.is_reduced |= moving < parts.len() || moves.len() < offered;
        for next in moves {
            space.link(model, from, next, builder)?;
        }
        from += 1;
    }
    Ok(())
}

/// Adds a run for each transition that only another order fires.
fn add_missed<B: Behaviour>(model: &mut B, space: &mut Space<B>, builder: &ModelBuilder) -> Result<()> {
    let (mut has_failed, mut transition) = (vec![false; space.has_fired.len()], 0);
    while transition < has_failed.len() {
        let is_open = !space.has_fired[transition] && !has_failed[transition];
        let found = if is_open { search(model, space, transition) } else { Ok(Finding::NotNeeded) };
        match found {
            Ok(Finding::Run(mut from, moves)) => {
                let count = space.states.len();
                for next in moves {
                    space.add(model, next.1.clone(), None)?;
                    from = space.link(model, from, next, builder)?;
                }
                // The states on the way lead on by the run itself.
                take_turns(model, space, from.max(count), builder)?;
                // The new states may have brought an earlier transition within reach.
                transition = 0;
                continue;
            }
            Ok(Finding::NotNeeded) => {}
            Ok(Finding::NoWay) => has_failed[transition] = true,
            Ok(Finding::GaveUp) => (has_failed[transition], space.is_unsettled) = (true, true),
            Err(error) if error.code() == ErrorCode::TooLarge => {
                space.is_unsettled = true;
                break;
            }
            Err(error) => return Err(error),
        }
        transition += 1;
    }
    Ok(())
}

enum Finding<B: Behaviour> {
    /// The moves from a state of the graph on. The last fires something that no link does.
    Run(usize, Vec<Move<B>>),
    NotNeeded,
    NoWay,
    GaveUp,
}

/// Searches every order for `transition`, always from the state that the model's guide puts nearest to it.
fn search<B: Behaviour>(model: &mut B, space: &Space<B>, transition: usize) -> Result<Finding<B>> {
    let Some(distance) = model.guide(transition, space)? else { return Ok(Finding::NotNeeded) };
    let (mut states, known) = (space.states.clone(), space.states.len());
    // For each state that is not in the graph: the state before it, and the action between.
    let mut parents: Vec<(usize, B::Action)> = Vec::new();
    // Of two that are equally near, the later comes first, so that the search goes deep.
    let mut nearest: BinaryHeap<_> =
        (0..known).filter_map(|number| Some((Reverse(distance(&states[number])?), number))).collect();
    while let Some((_, mut from)) = nearest.pop() {
        for (action, to) in model.all_moves(&states[from])? {
            let is_wanted = |own: usize| own == transition || !space.has_fired[own] && model.drawn()[own].is_some();
            if model.fired(&action).any(is_wanted) {
                let mut moves = vec![(action, to)];
                while let Some((parent, action)) = from.checked_sub(known).map(|position| &parents[position]) {
                    moves.push((action.clone(), (*states[from]).clone()));
                    from = *parent;
                }
                moves.reverse();
                return Ok(Finding::Run(from, moves));
            }
            let Some(distance) = distance(&to).filter(|_| !states.contains(&to)) else { continue };
            if parents.len() == MOST_SEARCHED {
                return Ok(Finding::GaveUp);
            }
            model.admit(&to, states.len() + 1, space, None)?;
            nearest.push((Reverse(distance), states.insert_full(Rc::new(to)).0));
            parents.push((from, action));
        }
    }
    Ok(Finding::NoWay)
}

/// Asserts that the rule fires just the transitions that some run does, and tells whether it left states out. It gives
/// nothing for a model with more than `most` states.
#[cfg(test)]
pub(in crate::import) fn compare_with_every_order<B: Behaviour>(
    model: &mut B,
    starts: &[B::State],
    most: usize,
    seed: u64,
    builder: &ModelBuilder,
) -> Option<bool> {
    let (mut all, mut from) = (Space::new(model, starts).unwrap(), 0);
    while let Some(at) = all.states.get_index(from).cloned() {
        for next in model.all_moves(&at).ok().filter(|_| all.states.len() <= most)? {
            all.link(model, from, next, builder).ok()?;
        }
        from += 1;
    }
    model.renew_work();
    let some = explore(model, starts, builder).unwrap();
    assert_eq!(some.has_fired, all.has_fired, "seed {seed}");
    assert!(some.states.iter().all(|state| all.states.contains(state)), "seed {seed}");
    Some(some.states.len() < all.states.len())
}
