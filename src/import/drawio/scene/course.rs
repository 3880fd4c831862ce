//! The one course that a line takes in a picture. [`routes`] gives every course that it may take, which reading needs.

use crate::import::drawio::cells::Cell;
use crate::import::drawio::routes::{self, Side, Stop};
use crate::model::geometry::{Point, Rect};
use crate::model::scene::Figure;

/// The points with which a curved line rounds one corner.
const CURVE_POINTS: u32 = 8;

/// An end of a line.
#[derive(Clone, Copy)]
struct End {
    /// Those of its shape. A loose end has no size.
    bounds: Rect,
    /// Its point, unless draw.io is left to choose one.
    fixed: Option<Stop>,
}

impl End {
    fn point(self) -> Point {
        self.fixed.map_or(self.bounds.centre(), |(point, _)| point)
    }

    /// Whether a line to `point` can leave straight across, and whether straight up or down.
    fn faces(self, point: Point) -> [bool; 2] {
        let area = self.fixed.map_or(self.bounds, |(corner, _)| Rect { corner, size: Point::default() });
        let [near, far] = area.inset(-1.0).corners();
        [(near.y..=far.y).contains(&point.y), (near.x..=far.x).contains(&point.x)]
    }
}

/// `borders` are those of the shapes that the line is attached to. A line with an end that is nowhere has no course.
pub(super) fn of(line: &Cell, borders: [Option<Figure>; 2]) -> Option<Vec<Point>> {
    let end = |end: usize| match borders[end] {
        Some(border) => {
            // A point of the bounds may lie outside a diamond or a circle.
            let on_border = |(point, side)| (border.exit(border.bounds.centre(), point), side);
            Some(End { bounds: border.bounds, fixed: routes::fixed_stop(line, end, border.bounds).map(on_border) })
        }
        None => line.ends[end]
            .point
            .map(|corner| End { bounds: Rect { corner, size: Point::default() }, fixed: Some((corner, None)) }),
    };
    let ends @ [tail, head] = [end(0)?, end(1)?];
    let is_loop = line.ends[0].cell.is_some() && line.ends[0].cell == line.ends[1].cell;
    let mut points = match (line.style.get("edgeStyle").unwrap_or("none"), &line.waypoints[..]) {
        (_, []) if is_loop && (tail.fixed.is_none() || head.fixed.is_none()) => {
            let [out, back] = [0.3, 0.7].map(|y| tail.bounds.at(1.0, y));
            let inner = |side: Point| Point { x: tail.bounds.centre().x, ..side };
            return Some(finish(
                line,
                vec![inner(out), Side::Right.jetty(out), Side::Right.jetty(back), inner(back)],
                borders,
            ));
        }
        ("none", waypoints) if !is_loop || !waypoints.is_empty() => {
            [&[tail.point()], waypoints, &[head.point()]].concat()
        }
        ("elbowEdgeStyle", waypoints) => {
            elbow(ends, waypoints.first().copied(), line.style.get("elbow") != Some("vertical"))
        }
        (_, []) => unguided(ends),
        (_, waypoints) => guided(ends, waypoints),
    };
    // A line from a container to a shape inside it starts at the container's nearest side.
    for (end, at, next) in [(tail, 0, 1), (head, points.len() - 1, points.len() - 2)] {
        if end.fixed.is_none() && points.iter().all(|&point| end.bounds.distance(point) < 0.0) {
            let ([near, far], Point { x, y }) = (end.bounds.corners(), points[next]);
            let sides = [(near.x, y), (far.x, y), (x, near.y), (x, far.y)].map(|(x, y)| Point { x, y });
            points[at] =
                sides.into_iter().min_by(|a, b| a.distance(points[next]).total_cmp(&b.distance(points[next])))?;
        }
    }
    Some(finish(line, points, [0, 1].map(|end| borders[end].filter(|_| ends[end].fixed.is_none()))))
}

/// Cuts the line at these borders, and rounds it if it is curved.
fn finish(line: &Cell, mut points: Vec<Point>, borders: [Option<Figure>; 2]) -> Vec<Point> {
    for (end, border) in borders.iter().enumerate() {
        border.iter().for_each(|border| border.trim(&mut points, end));
    }
    points.dedup_by(|a, b| a.distance(*b) < 0.5);
    if line.style.get("curved") != Some("1") || points.len() < 3 {
        return points;
    }
    let mut curve = vec![points[0]];
    for (at, three) in points.windows(3).enumerate() {
        let (from, corner) = (curve[curve.len() - 1], three[1]);
        let to = if at + 3 == points.len() { three[2] } else { (corner + three[2]) * 0.5 };
        let point = |t: f64| from * (1.0 - t).powi(2) + corner * (2.0 * t * (1.0 - t)) + to * t.powi(2);
        curve.extend((1..=CURVE_POINTS).map(|step| point(f64::from(step) / f64::from(CURVE_POINTS))));
    }
    curve
}

/// Two bends, on either side of `through`. The line leaves across, or else up or down.
fn elbow(ends: [End; 2], through: Option<Point>, is_across: bool) -> Vec<Point> {
    let [tail, head] = ends.map(|end| end.bounds.corners());
    let between = |axis: fn(Point) -> f64| axis(tail[0]).max(axis(head[0])).midpoint(axis(tail[1]).min(axis(head[1])));
    let middle = through.unwrap_or(Point::new(between(|point| point.x), between(|point| point.y)));
    let [[start, first], [end, second]] = ends.map(|end| {
        let (point, [across, down]) = (end.point(), through.map_or([false; 2], |through| end.faces(through)));
        let level = Point::new(if down { middle.x } else { point.x }, if across { middle.y } else { point.y });
        match is_across {
            true => [Point { x: point.x, ..level }, Point { x: middle.x, ..level }],
            false => [Point { y: point.y, ..level }, Point { y: middle.y, ..level }],
        }
    });
    vec![start, first, second, end]
}

/// A course at right angles with no points to pass. It has one bend where it can, and prefers to leave across.
fn unguided(ends @ [tail, head]: [End; 2]) -> Vec<Point> {
    let ([from, to], offset) = (ends.map(|end| end.bounds), head.bounds.centre() - tail.bounds.centre());
    let gap = Point::new(offset.x.abs(), offset.y.abs()) - (from.size + to.size) * 0.5;
    let given = ends.map(|end| end.fixed.and_then(|(_, side)| side).map(Side::is_across));
    let is_across = match given {
        _ if gap.x.min(gap.y) < 20.0 => [gap.x > gap.y; 2],
        [Some(false), _] | [None, Some(true)] => [false, true],
        _ => [true, false],
    };
    let [exit, entry] = [0, 1].map(|at| {
        let towards = if at == 0 { offset } else { offset * -1.0 };
        let (x, y, side) = match is_across[at] {
            true if towards.x < 0.0 => (0.0, 0.5, Side::Left),
            true => (1.0, 0.5, Side::Right),
            false if towards.y < 0.0 => (0.5, 0.0, Side::Top),
            false => (0.5, 1.0, Side::Bottom),
        };
        ends[at].fixed.map_or((ends[at].bounds.at(x, y), Some(side)), |(point, own)| (point, own.or(Some(side))))
    });
    [vec![tail.point()], routes::square(exit, entry), vec![head.point()]].concat()
}

/// A course at right angles, in which each waypoint gives one coordinate of a stretch, and the stretches take turns.
fn guided([tail, head]: [End; 2], waypoints: &[Point]) -> Vec<Point> {
    let mut is_across = match (tail.faces(waypoints[0]), head.faces(waypoints[waypoints.len() - 1])) {
        ([across, down], _) if across != down => across,
        (_, [across, down]) if across || down => {
            if waypoints.len().is_multiple_of(2) {
                across
            } else {
                down
            }
        }
        _ => true,
    };
    let level = |at: Point, with: Point, is_across: bool| {
        if is_across { Point { y: with.y, ..at } } else { Point { x: with.x, ..at } }
    };
    let mut points = vec![level(tail.point(), waypoints[0], is_across)];
    let needs_bend =
        |end: End, at: Point, is_across: bool| end.fixed.is_some() || !end.faces(at)[usize::from(!is_across)];
    if needs_bend(tail, waypoints[0], is_across) {
        points.insert(0, tail.point());
    }
    for &waypoint in waypoints {
        is_across = !is_across;
        points.push(level(points[points.len() - 1], waypoint, is_across));
    }
    let last = points[points.len() - 1];
    points.push(level(head.point(), last, is_across));
    points.extend(needs_bend(head, last, is_across).then(|| head.point()));
    points
}
