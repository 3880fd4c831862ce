//! Turns a layout's points into smooth lines that keep clear of boxes and labels.

use std::fmt::Write as _;

use super::layout::{LABEL_OFFSET, Layout, Link, Size};
use crate::model::geometry::Point;

/// How far from its box a self loop has its badges. The loop itself stops short of them.
pub(super) const LOOP_REACH: f64 = 38.0;

/// How far a line keeps from the sides of a box that it passes, and from the top and bottom of a label.
const BOX_CLEARANCE: f64 = 10.0;
const LABEL_CLEARANCE: f64 = 2.0;

const ARROW_LENGTH: f64 = 8.0;
const ARROW_HALF_WIDTH: f64 = 4.0;

/// A link as SVG path data.
pub(super) struct Line {
    pub path: String,
    pub arrow: String,
    /// The point on it that the middle of its label stands beside.
    pub label: Point,
}

pub(super) fn draw(boxes: &[Size], links: &[Link], layout: &Layout) -> Vec<Line> {
    let ports = [false, true].map(|at_bottom| ports(boxes, links, layout, at_bottom));
    let obstacles = Obstacles::new(boxes, links, layout);
    let line = |(index, link): (usize, &Link)| {
        let route = &layout.routes[index];
        if link.from == link.to {
            return self_loop(layout.centres[link.from], boxes[link.from]);
        }
        let (mut top, mut bottom) = (ports[0][index], ports[1][index]);
        let arrow = if route.upward { arrowhead(top, 0.0, -1.0) } else { arrowhead(bottom, 0.0, 1.0) };
        if route.upward {
            top.y += ARROW_LENGTH - 1.0;
        } else {
            bottom.y -= ARROW_LENGTH - 1.0;
        }
        let (upper, lower) = if route.upward { (link.to, link.from) } else { (link.from, link.to) };
        let mut stations = vec![Point { x: top.x, y: layout.centres[upper].y }];
        stations.extend(&route.points);
        stations.push(Point { x: bottom.x, y: layout.centres[lower].y });

        // From one layer to the next, the line runs straight down until it is past all that it would cross, and only
        // then moves sideways.
        let mut points = vec![top];
        for (at, pair) in stations.windows(2).enumerate() {
            let (from, to) = (pair[0], pair[1]);
            // Its own badges sit on the line, so that is straight for the whole height of its label.
            let own = |station| if station == route.label + 1 { (link.label.height - 14.0) / 2.0 } else { 0.0 };
            let leaves = from.y + obstacles.reach(from, to.x).max(own(at));
            let arrives = to.y - obstacles.reach(to, from.x).max(own(at + 1));
            points.push(Point { y: leaves.max(top.y), ..from });
            points.push(Point { y: arrives.min(bottom.y), ..to });
        }
        points.push(bottom);
        points.dedup();
        Line { path: curve(&points), arrow, label: route.points[route.label] }
    };
    links.iter().enumerate().map(line).collect()
}

/// A box or a label. Each is centred on the middle line of its layer.
struct Obstacle {
    y: f64,
    left: f64,
    right: f64,
    half_height: f64,
}

/// All boxes and labels, from the top layer down.
struct Obstacles(Vec<Obstacle>);

impl Obstacles {
    fn new(boxes: &[Size], links: &[Link], layout: &Layout) -> Self {
        let mut all = Vec::new();
        for (size, &Point { x, y }) in boxes.iter().zip(&layout.centres) {
            let half_width = size.width / 2.0 + BOX_CLEARANCE;
            all.push(Obstacle { y, left: x - half_width, right: x + half_width, half_height: size.height / 2.0 });
        }
        for (link, route) in links.iter().zip(&layout.routes).filter(|(link, _)| link.label.width > 0.0) {
            let Point { x, y } = match route.points.get(route.label) {
                Some(&point) => point,
                None => {
                    Point { x: layout.centres[link.from].x + boxes[link.from].width / 2.0, ..layout.centres[link.from] }
                }
            };
            let (left, right) = (x + LABEL_OFFSET / 2.0, x + LABEL_OFFSET + link.label.width);
            all.push(Obstacle { y, left, right, half_height: link.label.height / 2.0 + LABEL_CLEARANCE });
        }
        all.sort_by(|a, b| a.y.total_cmp(&b.y));
        Self(all)
    }

    /// How far above and below `point` the obstacles of its layer reach, between it and `x`.
    fn reach(&self, point: Point, x: f64) -> f64 {
        let first = self.0.partition_point(|obstacle| obstacle.y < point.y);
        let layer = self.0[first..].iter().take_while(|obstacle| obstacle.y == point.y);
        let crossed = layer.filter(|obstacle| obstacle.left < point.x.max(x) && point.x.min(x) < obstacle.right);
        crossed.map(|obstacle| obstacle.half_height).fold(0.0, f64::max)
    }
}

/// Where each link meets the box at its top or bottom end. The links of one side spread out in the order they come.
fn ports(boxes: &[Size], links: &[Link], layout: &Layout, at_bottom: bool) -> Vec<Point> {
    let mut sides = vec![Vec::new(); boxes.len()];
    for (index, (link, route)) in links.iter().zip(&layout.routes).enumerate() {
        let (end, nearest) = match at_bottom {
            true => (if route.upward { link.from } else { link.to }, route.points.last()),
            false => (if route.upward { link.to } else { link.from }, route.points.first()),
        };
        sides[end].extend(nearest.map(|point| (point.x, index)));
    }
    let mut ports = vec![Point::default(); links.len()];
    for ((side, size), centre) in sides.iter_mut().zip(boxes).zip(&layout.centres) {
        side.sort_by(|a, b| a.0.total_cmp(&b.0));
        let gaps = side.len().saturating_sub(1) as f64;
        let spacing = ((size.width - 20.0) / gaps.max(1.0)).min(22.0);
        let y = centre.y + if at_bottom { -size.height } else { size.height } / 2.0;
        for (place, &(_, index)) in side.iter().enumerate() {
            ports[index] = Point { x: centre.x + (place as f64 - gaps / 2.0) * spacing, y };
        }
    }
    ports
}

/// A curve down through `points` that never swings wider than they do, and is vertical at both ends.
fn curve(points: &[Point]) -> String {
    let slope = |from: Point, to: Point| (to.x - from.x) / (to.y - from.y).max(0.1);
    let tangent = |at: usize| {
        let (Some(before), Some(&after)) = (at.checked_sub(1), points.get(at + 1)) else { return 0.0 };
        let (first, second) = (slope(points[before], points[at]), slope(points[at], after));
        if first * second > 0.0 { 2.0 * first * second / (first + second) } else { 0.0 }
    };
    let mut path = format!("M{:.1} {:.1}", points[0].x, points[0].y);
    for (at, pair) in points.windows(2).enumerate() {
        let (from, to) = (pair[0], pair[1]);
        let pull = (to.y - from.y) / 2.0;
        let (first, second) = (from.x + tangent(at) * pull, to.x - tangent(at + 1) * pull);
        let _ = write!(path, "C{first:.1} {0:.1} {second:.1} {0:.1} {1:.1} {2:.1}", from.y + pull, to.x, to.y);
    }
    path
}

fn self_loop(centre: Point, size: Size) -> Line {
    let (x, y) = (centre.x + size.width / 2.0, centre.y);
    let (bend, back) = (x + 20.0, x + ARROW_LENGTH - 1.0);
    let path = format!("M{x:.1} {:.1}H{bend:.1}a8 8 0 0 1 0 16H{back:.1}", y - 8.0);
    Line { path, arrow: arrowhead(Point { x, y: y + 8.0 }, -1.0, 0.0), label: Point { x: x + LOOP_REACH, y } }
}

/// A triangle with its point at `tip`, heading along the unit vector (`dx`, `dy`).
fn arrowhead(tip: Point, dx: f64, dy: f64) -> String {
    let (x, y) = (tip.x - dx * ARROW_LENGTH, tip.y - dy * ARROW_LENGTH);
    let (across, down) = (dy * ARROW_HALF_WIDTH, dx * ARROW_HALF_WIDTH);
    format!("M{:.1} {:.1}L{:.1} {:.1}L{:.1} {:.1}z", tip.x, tip.y, x + across, y + down, x - across, y - down)
}
