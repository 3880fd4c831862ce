//! What the stages of a layout pass to each other.

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::export::svg) struct Size {
    pub width: f64,
    pub height: f64,
}

/// A line between two boxes, by their positions in the list of boxes.
#[derive(Clone, Copy, Debug)]
pub(in crate::export::svg) struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Size,
}

/// A box, or a point of a line.
pub(super) struct Item {
    pub layer: usize,
    pub is_box: bool,
    /// The room it needs on each side, and from top to bottom.
    pub left: f64,
    pub right: f64,
    pub height: f64,
    /// The items that lines join it to, in the layers above and below.
    pub above: Vec<usize>,
    pub below: Vec<usize>,
}
