//! Places the items of each layer sideways, in their order. Lines act as springs between layers.

use super::parts::Item;
use crate::control::Control;
use crate::error::Result;

/// A small graph gets more rounds: as many as move this many items in all.
const EFFORT: usize = 200_000;
const ROUNDS: (usize, usize) = (30, 200);

/// How much harder the middle of a line pulls than its ends, which keeps long lines near to straight.
const STIFFNESS: f64 = 3.0;

/// Each item's x.
pub(super) fn spread(layers: &[Vec<usize>], items: &[Item], control: &Control) -> Result<Vec<f64>> {
    let mut xs = vec![0.0; items.len()];
    let rounds = (EFFORT / items.len().max(1)).clamp(ROUNDS.0, ROUNDS.1);
    // Plain springs find the overall shape. Those that slacken when stretched then make most lines upright, where
    // plain ones leave each a little aslant.
    let pulls: [fn(f64) -> f64; 2] = [|_| 1.0, |stretch| 1.0 / (stretch + 1.0)];
    for pull in pulls {
        for _ in 0..rounds {
            control.check()?;
            layers.iter().chain(layers.iter().rev()).for_each(|layer| settle(layer, items, pull, &mut xs));
        }
    }
    Ok(xs)
}

/// Items that touch. They stand `moment / weight` to the right of where they would if the layer were packed from 0.
struct Block {
    count: usize,
    moment: f64,
    weight: f64,
}

/// Moves a layer's items to where their springs balance. Items that would overlap move as one block, which is the
/// "pool adjacent violators" method of isotonic regression.
fn settle(layer: &[usize], items: &[Item], pull: fn(f64) -> f64, xs: &mut [f64]) {
    let (mut blocks, mut end) = (Vec::<Block>::new(), 0.0);
    for &index in layer {
        let item = &items[index];
        let packed = end + item.left;
        end = packed + item.right;
        // A faint pull towards the middle gives a box with no line a place near the rest.
        let mut block = Block { count: 1, moment: -1e-6 * packed, weight: 1e-6 };
        for &other in item.above.iter().chain(&item.below) {
            let stiffness = if item.is_box || items[other].is_box { 1.0 } else { STIFFNESS };
            let weight = stiffness * pull((xs[other] - xs[index]).abs());
            block.moment += weight * (xs[other] - packed);
            block.weight += weight;
        }
        xs[index] = packed;
        while let Some(last) = blocks.pop_if(|last| last.moment / last.weight > block.moment / block.weight) {
            block.count += last.count;
            block.moment += last.moment;
            block.weight += last.weight;
        }
        blocks.push(block);
    }
    let shifts = blocks.iter().flat_map(|block| std::iter::repeat_n(block.moment / block.weight, block.count));
    layer.iter().zip(shifts).for_each(|(&index, shift)| xs[index] += shift);
}
