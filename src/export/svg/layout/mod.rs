//! Places boxes and lines in layers, by Sugiyama's method: ranks, then the order in each layer, then the spacing.
//!
//! The layout crates that were tried recurse, and cannot be cancelled while they take seconds over a few hundred
//! nodes. Here the work grows in step with the points to place: one for each box, and two for each rank that a line
//! passes.

mod crossings;
mod parts;
mod ranks;
mod spacing;

use self::parts::Item;
pub(super) use self::parts::{Link, Size};
use crate::control::Control;
use crate::error::Result;
use crate::model::geometry::Point;

/// The clear space between layers, and on each side of a box and of a line.
const LAYER_GAP: f64 = 34.0;
const BOX_MARGIN: f64 = 18.0;
const LINE_MARGIN: f64 = 12.0;

/// The gap between a line and the words beside it.
pub(super) const LABEL_OFFSET: f64 = 13.0;

/// Where a link runs. A self loop has no points.
#[derive(Clone, Debug, Default)]
pub(super) struct Route {
    /// Whether it runs up the picture, against the order of `points`.
    pub upward: bool,
    /// One point in each layer between its ends, from the top down.
    pub points: Vec<Point>,
    /// Which of the `points` its label stands beside.
    pub label: usize,
}

pub(super) struct Layout {
    pub centres: Vec<Point>,
    pub routes: Vec<Route>,
}

/// A graph whose boxes have their ranks, which settles how much work the rest will be.
pub(super) struct Ranked<'a> {
    boxes: &'a [Size],
    links: &'a [Link],
    ranks: Vec<usize>,
}

impl<'a> Ranked<'a> {
    /// Links lead away from the `roots`, as far as they can.
    pub(super) fn new(boxes: &'a [Size], links: &'a [Link], roots: &[usize]) -> Self {
        Self { boxes, links, ranks: ranks::assign(boxes.len(), links, roots) }
    }

    pub(super) fn points(&self) -> usize {
        self.boxes.len() + self.links.iter().map(|link| self.bends(link)).sum::<usize>()
    }

    pub(super) fn arrange(&self, control: &Control) -> Result<Layout> {
        let items = self.items();
        let mut layers = vec![Vec::new(); items.iter().map(|item| item.layer + 1).max().unwrap_or(0)];
        for (index, item) in items.iter().enumerate() {
            layers[item.layer].push(index);
        }
        crossings::reduce(&mut layers, &items, control)?;
        let xs = spacing::spread(&layers, &items, control)?;
        let (mut ys, mut top) = (Vec::new(), 0.0);
        for layer in &layers {
            let height = layer.iter().map(|&index| items[index].height).fold(0.0, f64::max);
            ys.push(top + height / 2.0);
            top += height + LAYER_GAP;
        }

        let mut points = items.iter().zip(xs).map(|(item, x)| Point { x: x.round(), y: ys[item.layer] });
        let centres = points.by_ref().take(self.boxes.len()).collect();
        let route = |link: &Link| Route {
            upward: self.ranks[link.from] > self.ranks[link.to],
            points: points.by_ref().take(self.bends(link)).collect(),
            label: self.bends(link) / 2,
        };
        Ok(Layout { centres, routes: self.links.iter().map(route).collect() })
    }

    /// The layers between a link's ends. One follows each rank, so that the shortest link has a place for its label.
    fn bends(&self, link: &Link) -> usize {
        (2 * self.ranks[link.from].abs_diff(self.ranks[link.to])).saturating_sub(1)
    }

    /// The boxes, then the points of each line from the top down.
    fn items(&self) -> Vec<Item> {
        let item = |layer, is_box, room, height| Item {
            layer,
            is_box,
            left: room,
            right: room,
            height,
            above: Vec::new(),
            below: Vec::new(),
        };
        let boxes = self.boxes.iter().zip(&self.ranks);
        let mut items: Vec<Item> =
            boxes.map(|(size, rank)| item(2 * rank, true, size.width / 2.0 + BOX_MARGIN, size.height)).collect();
        for link in self.links {
            let mut ends = [link.from, link.to];
            ends.sort_by_key(|&end| self.ranks[end]);
            let (first, top) = (items.len(), items[ends[0]].layer);
            items.extend((1..=self.bends(link)).map(|depth| item(top + depth, false, LINE_MARGIN, 0.0)));

            let labelled = &mut items[if link.from == link.to { link.from } else { first + self.bends(link) / 2 }];
            labelled.height = labelled.height.max(link.label.height);
            if link.label.width > 0.0 {
                labelled.right += LABEL_OFFSET + link.label.width;
            }
            let line: Vec<usize> = [ends[0]].into_iter().chain(first..items.len()).chain([ends[1]]).collect();
            for pair in line.windows(2).filter(|pair| pair[0] != pair[1]) {
                items[pair[0]].below.push(pair[1]);
                items[pair[1]].above.push(pair[0]);
            }
        }
        items
    }
}
