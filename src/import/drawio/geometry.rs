//! Points, segments and upright rectangles on a page, in draw.io's pixels.

use std::ops::Add;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

pub(super) type Segment = [Point; 2];

impl Point {
    pub fn distance(self, other: Self) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    /// The point of a segment that is nearest to this one.
    pub fn nearest_on(self, [start, end]: Segment) -> Self {
        let (x, y) = (end.x - start.x, end.y - start.y);
        let share = ((self.x - start.x) * x + (self.y - start.y) * y) / (x * x + y * y).max(f64::MIN_POSITIVE);
        start + Self { x: x * share.clamp(0.0, 1.0), y: y * share.clamp(0.0, 1.0) }
    }

    /// How far the nearest of some segments is.
    pub fn distance_to(self, segments: &[Segment]) -> f64 {
        segments.iter().map(|&segment| self.distance(self.nearest_on(segment))).fold(f64::INFINITY, f64::min)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Rect {
    /// The top left one.
    pub corner: Point,
    pub size: Point,
}

impl Rect {
    pub fn area(self) -> f64 {
        self.size.x * self.size.y
    }

    pub fn centre(self) -> Point {
        self.at(0.5, 0.5)
    }

    /// The point at these shares of its width and its height.
    pub fn at(self, x: f64, y: f64) -> Point {
        self.corner + Point { x: self.size.x * x, y: self.size.y * y }
    }

    /// About how much room is left between it and the nearest of some segments.
    pub fn gap(self, segments: &[Segment]) -> f64 {
        let gaps = |&segment| [0.0, 0.5, 1.0].map(|x| self.distance(self.at(x, 0.5).nearest_on(segment)));
        segments.iter().flat_map(gaps).fold(f64::INFINITY, f64::min).max(0.0)
    }

    /// How far a point is outside the border. It is negative inside.
    pub fn distance(self, point: Point) -> f64 {
        let far = self.corner + self.size;
        (self.corner.x - point.x).max(point.x - far.x).max(self.corner.y - point.y).max(point.y - far.y)
    }

    /// Whether a smaller rectangle lies wholly within this one.
    pub fn holds(self, other: Self) -> bool {
        other.area() < self.area()
            && self.distance(other.corner) <= 0.0
            && self.distance(other.corner + other.size) <= 0.0
    }
}
