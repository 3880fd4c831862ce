//! Orders each layer so that few lines cross, by the barycentre heuristic.

use super::parts::Item;
use crate::control::Control;
use crate::error::Result;

const SWEEPS: usize = 12;

/// A small graph is tried from several first orders: as many as make this many items in all.
const EFFORT: usize = 8000;
const MOST_TRIES: usize = 24;

/// `layers` come in an order that is worth trying first.
pub(super) fn reduce(layers: &mut Vec<Vec<usize>>, items: &[Item], control: &Control) -> Result<()> {
    let mut order = Order { layers: layers.clone(), places: vec![0; items.len()], items };
    let mut fewest = usize::MAX;
    for attempt in 0..(EFFORT / items.len().max(1)).clamp(1, MOST_TRIES) {
        for layer in 0..layers.len() {
            order.sort(layer, |_, item| if attempt == 0 { 0.0 } else { scrambled(attempt, item) });
        }
        for sweep in 0..SWEEPS {
            control.check()?;
            let crossings = order.crossings();
            if crossings < fewest {
                fewest = crossings;
                layers.clone_from(&order.layers);
            }
            if fewest == 0 {
                return Ok(());
            }
            order.sweep(sweep % 2 == 0);
        }
    }
    Ok(())
}

/// A number that looks random, and is the same on every run.
fn scrambled(attempt: usize, item: usize) -> f64 {
    let mixed = ((attempt as u64) << 32 | item as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as f64
}

struct Order<'a> {
    layers: Vec<Vec<usize>>,
    /// Each item's position in its layer.
    places: Vec<usize>,
    items: &'a [Item],
}

impl Order<'_> {
    /// Sorts each layer in turn by the mean position of its neighbours in the layer before.
    fn sweep(&mut self, downward: bool) {
        let count = self.layers.len();
        for step in 1..count {
            let layer = if downward { step } else { count - 1 - step };
            let before = if downward { layer - 1 } else { layer + 1 };
            let stretch = self.layers[before].len() as f64 / self.layers[layer].len() as f64;
            self.sort(layer, |order, item| {
                let Item { above, below, .. } = &order.items[item];
                match if downward { above } else { below }.as_slice() {
                    [] => (order.places[item] as f64 + 0.5) * stretch - 0.5,
                    others => others.iter().map(|&other| order.places[other] as f64).sum::<f64>() / others.len() as f64,
                }
            });
        }
    }

    fn sort(&mut self, layer: usize, key: impl Fn(&Self, usize) -> f64) {
        let mut keyed: Vec<(f64, usize)> = self.layers[layer].iter().map(|&item| (key(self, item), item)).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (place, (_, item)) in keyed.into_iter().enumerate() {
            self.layers[layer][place] = item;
            self.places[item] = place;
        }
    }

    /// A line crosses each one that starts to its left and ends to its right.
    fn crossings(&self) -> usize {
        let mut total = 0;
        for layer in &self.layers {
            let mut ends: Vec<usize> = Vec::new();
            for &item in layer {
                let own = self.items[item].below.iter().map(|&other| self.places[other]);
                total += own.clone().map(|end| ends.len() - ends.partition_point(|&known| known <= end)).sum::<usize>();
                own.for_each(|end| ends.insert(ends.partition_point(|&known| known <= end), end));
            }
        }
        total
    }
}
