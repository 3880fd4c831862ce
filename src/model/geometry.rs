//! Points, segments and upright rectangles on a page, in pixels.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

pub(crate) type Segment = [Point; 2];

impl Point {
    pub(crate) const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The same direction at a length of 1. No length stays none.
    pub(crate) fn unit(self) -> Self {
        self * (1.0 / self.x.hypot(self.y).max(f64::EPSILON))
    }

    pub(crate) fn distance(self, other: Self) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    /// The point of a segment that is nearest to this one.
    pub(crate) fn nearest_on(self, [start, end]: Segment) -> Self {
        let (x, y) = (end.x - start.x, end.y - start.y);
        let share = ((self.x - start.x) * x + (self.y - start.y) * y) / (x * x + y * y).max(f64::MIN_POSITIVE);
        start + Self { x: x * share.clamp(0.0, 1.0), y: y * share.clamp(0.0, 1.0) }
    }

    /// How far the nearest of some segments is.
    pub(crate) fn distance_to(self, segments: &[Segment]) -> f64 {
        segments.iter().map(|&segment| self.distance(self.nearest_on(segment))).fold(f64::INFINITY, f64::min)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rect {
    /// The top left one.
    pub corner: Point,
    pub size: Point,
}

impl Rect {
    pub(crate) fn around(centre: Point, size: Point) -> Self {
        Self { corner: centre - size * 0.5, size }
    }

    /// The least one that holds all the points.
    pub(crate) fn spanning(points: impl Iterator<Item = Point> + Clone) -> Self {
        let [low, high] = [f64::min, f64::max].map(|outer| {
            points.clone().reduce(|a, b| Point { x: outer(a.x, b.x), y: outer(a.y, b.y) }).unwrap_or_default()
        });
        Self { corner: low, size: high - low }
    }

    /// The top left corner, and the bottom right one.
    pub(crate) fn corners(self) -> [Point; 2] {
        [self.corner, self.corner + self.size]
    }

    /// What is left within a margin on each side.
    pub(crate) fn inset(self, margin: f64) -> Self {
        let size = Point { x: (self.size.x - 2.0 * margin).max(0.0), y: (self.size.y - 2.0 * margin).max(0.0) };
        Self::around(self.centre(), size)
    }

    pub(crate) fn area(self) -> f64 {
        self.size.x * self.size.y
    }

    pub(crate) fn centre(self) -> Point {
        self.at(0.5, 0.5)
    }

    /// The point at these shares of its width and its height.
    pub(crate) fn at(self, x: f64, y: f64) -> Point {
        self.corner + Point { x: self.size.x * x, y: self.size.y * y }
    }

    /// About how much room is left between it and the nearest of some segments.
    pub(crate) fn gap(self, segments: &[Segment]) -> f64 {
        let gaps = |&segment| [0.0, 0.5, 1.0].map(|x| self.distance(self.at(x, 0.5).nearest_on(segment)));
        segments.iter().flat_map(gaps).fold(f64::INFINITY, f64::min).max(0.0)
    }

    /// How far a point is outside the border. It is negative inside.
    pub(crate) fn distance(self, point: Point) -> f64 {
        let far = self.corner + self.size;
        (self.corner.x - point.x).max(point.x - far.x).max(self.corner.y - point.y).max(point.y - far.y)
    }

    pub(crate) fn overlaps(self, other: Self) -> bool {
        let (apart, reach) = (self.centre() - other.centre(), (self.size + other.size) * 0.5);
        apart.x.abs() < reach.x && apart.y.abs() < reach.y
    }

    /// Whether a smaller rectangle lies wholly within this one.
    pub(crate) fn holds(self, other: Self) -> bool {
        other.area() < self.area()
            && self.distance(other.corner) <= 0.0
            && self.distance(other.corner + other.size) <= 0.0
    }
}

/// The point at a share of the length of a line through `points`, and the line's direction there.
pub(crate) fn along(points: &[Point], share: f64) -> (Point, Point) {
    let segments = || points.windows(2).map(|pair| (pair[0], pair[1], pair[0].distance(pair[1])));
    let mut left = share.clamp(0.0, 1.0) * segments().map(|(.., length)| length).sum::<f64>();
    for (start, end, length) in segments() {
        if left <= length && length > 0.0 {
            return (start + (end - start) * (left / length), (end - start).unit());
        }
        left -= length;
    }
    (points.last().copied().unwrap_or_default(), Point::default())
}
