//! A drawing as its author laid it out, with the edges that each of its arrows stands for.
//!
//! It knows no notation: a reader gives each shape as plain figures, such as a ring and a cross for a gateway.

use super::geometry::{Point, Rect};
use crate::graph::{EdgeId, NodeId};

/// Past these a picture is of no use to a person.
pub(crate) const MOST_PARTS: usize = 4000;
const MOST_POINTS: usize = 40_000;
const LONGEST_LABEL: usize = 1000;
const FURTHEST: f64 = 100_000.0;
/// The most edges that all shapes and lines stand for, in sum.
const MOST_LINKS: usize = 2_000_000;

/// Why a file's positions cannot be used, as the end of a sentence.
pub(crate) type Unusable = &'static str;
pub(crate) const TOO_LARGE: Unusable = "the drawing is too large";

#[derive(Debug, Default)]
pub(crate) struct Scene {
    pub shapes: Vec<Shape>,
    pub lines: Vec<Line>,
    /// How many arrows lie out of sight, in shapes that are collapsed.
    pub hidden: usize,
    points: usize,
    links: usize,
}

/// Anything but a line. A text by itself has no figures.
#[derive(Debug, Default)]
pub(crate) struct Shape {
    /// The first is its border, and the others are drawn over that.
    pub figures: Vec<Figure>,
    pub label: Option<Label>,
    /// The node that is this shape and no other.
    pub node: Option<NodeId>,
    /// The edges that touch it. A shape that is no part of the model, such as a lane, has no list.
    pub edges: Option<Vec<EdgeId>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Figure {
    pub outline: Outline,
    pub bounds: Rect,
    pub pen: Pen,
    pub fill: Fill,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outline {
    /// A rectangle, with the radius of its corners.
    Rounded(f64),
    Ellipse,
    /// SVG's absolute commands, with each point as `x,y` in hundredths of the bounds, and a space between any two.
    Path(&'static str),
}

impl Outline {
    pub(crate) const SQUARE: Self = Self::Rounded(0.0);
    pub(crate) const DIAMOND: Self = Self::Path("M 50,0 L 100,50 50,100 0,50 Z");
    pub(crate) const PLUS: Self = Self::Path("M 50,0 L 50,100 M 0,50 L 100,50");
    pub(crate) const CROSS: Self = Self::Path("M 12,12 L 88,88 M 88,12 L 12,88");
    pub(crate) const NOTE: Self = Self::Path("M 0,0 L 80,0 100,20 100,100 0,100 Z M 80,0 L 80,20 100,20");
    pub(crate) const CYLINDER: Self =
        Self::Path("M 0,15 C 0,-5 100,-5 100,15 L 100,85 C 100,105 0,105 0,85 Z M 0,15 C 0,35 100,35 100,15");
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Pen {
    #[default]
    Thin,
    Heavy,
    Dashed,
    Dotted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fill {
    Clear,
    Paper,
    /// The colour of its own line.
    Ink,
    /// The author's colour, as `0xRRGGBB`.
    Colour(u32),
}

impl Fill {
    /// The colour `#rrggbb`. Any other text gives paper.
    pub(crate) fn of(text: Option<&str>) -> Self {
        let digits = text.and_then(|text| text.strip_prefix('#')).filter(|digits| digits.len() == 6);
        let colour = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        colour.filter(|&colour| colour != 0xff_ffff).map_or(Self::Paper, Self::Colour)
    }
}

#[derive(Debug)]
pub(crate) struct Label {
    pub text: String,
    /// It is wrapped to this, unless this has no width.
    pub area: Rect,
    /// Where in the area it stands, as shares of the width and the height.
    pub align: Point,
    pub font_size: f64,
    pub is_bold: bool,
    /// Whether it runs up the page, as a lane's name does. It is then centred.
    pub is_turned: bool,
}

impl Label {
    /// A very long text is cut short.
    pub(crate) fn centred(text: &str, area: Rect) -> Self {
        let mut letters = text.chars();
        let mut text: String = letters.by_ref().take(LONGEST_LABEL).collect();
        text.extend(letters.next().map(|_| '…'));
        Self { text, area, align: Point::new(0.5, 0.5), font_size: 12.0, is_bold: false, is_turned: false }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Line {
    pub points: Vec<Point>,
    /// At its start, and at its end.
    pub heads: [Head; 2],
    pub pen: Pen,
    /// A line that is no part of the model, such as a message's, has none.
    pub arrow: Option<Arrow>,
}

/// What a drawn transition or flow is in the graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Arrow {
    /// The edges that fire it. There are none if it never fires.
    pub edges: Vec<EdgeId>,
    /// Those that fire it first, and whose steps are therefore numbered on it.
    pub opened: Vec<EdgeId>,
    /// Its name in their `fires`, if they have any.
    pub name: Option<String>,
}

impl Arrow {
    /// One that is an edge.
    pub(crate) fn of(edge: EdgeId) -> Self {
        Self { edges: vec![edge], opened: vec![edge], name: None }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Head {
    #[default]
    None,
    Solid,
    Hollow,
    Open,
    Circle,
    Diamond,
    Slash,
}

impl Figure {
    pub(crate) fn new(outline: Outline, bounds: Rect, fill: Fill) -> Self {
        Self { outline, bounds, pen: Pen::Thin, fill }
    }

    /// The point that a word of an [`Outline::Path`] stands for, unless it is a command.
    pub(crate) fn point(&self, word: &str) -> Option<Point> {
        let (x, y) = word.split_once(',')?;
        Some(self.bounds.at(x.parse::<f64>().ok()? / 100.0, y.parse::<f64>().ok()? / 100.0))
    }

    /// A path counts as the polygon through the points of its first part.
    pub(crate) fn holds(&self, point: Point) -> bool {
        let (offset, size) = (point - self.bounds.centre(), self.bounds.size);
        match self.outline {
            Outline::Rounded(_) => self.bounds.distance(point) <= 0.0,
            Outline::Ellipse => (offset.x / size.x).hypot(offset.y / size.y) <= 0.5,
            Outline::Path(path) => {
                let corners = path.split(' ').take_while(|&word| word != "Z").filter_map(|word| self.point(word));
                let sides = corners.clone().zip(corners.cycle().skip(1));
                let is_crossed = |(a, b): &(Point, Point)| {
                    (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
                };
                sides.filter(is_crossed).count() % 2 == 1
            }
        }
    }

    /// Where the way from a point inside to one outside passes its border.
    pub(crate) fn exit(&self, mut inside: Point, mut outside: Point) -> Point {
        for _ in 0..16 {
            let middle = (inside + outside) * 0.5;
            *(if self.holds(middle) { &mut inside } else { &mut outside }) = middle;
        }
        outside
    }

    /// Cuts off the part of a line's start (0) or end (1) that lies inside.
    pub(crate) fn trim(&self, points: &mut Vec<Point>, end: usize) {
        let mut others = (0..points.len()).map(|at| if end == 0 { at } else { points.len() - 1 - at });
        match others.find(|&at| !self.holds(points[at])) {
            Some(at) if end == 0 && at > 0 => drop(points.splice(..at, [self.exit(points[at - 1], points[at])])),
            Some(at) if end == 1 && at + 1 < points.len() => {
                drop(points.splice(at + 1.., [self.exit(points[at + 1], points[at])]));
            }
            _ => {}
        }
    }
}

impl Scene {
    /// Gives the shape's position.
    pub(crate) fn add_shape(&mut self, shape: Shape) -> Result<usize, Unusable> {
        let areas = shape.figures.iter().map(|figure| figure.bounds).chain(shape.label.iter().map(|label| label.area));
        self.admit(areas.flat_map(Rect::corners))?;
        self.shapes.push(shape);
        Ok(self.shapes.len() - 1)
    }

    pub(crate) fn add_text(&mut self, label: Label) -> Result<(), Unusable> {
        self.add_shape(Shape { label: Some(label), ..Shape::default() }).map(drop)
    }

    /// `ends` are the shapes that it joins.
    pub(crate) fn add_line(&mut self, line: Line, ends: [Option<usize>; 2]) -> Result<(), Unusable> {
        self.admit(line.points.iter().copied())?;
        if let Some(arrow) = &line.arrow {
            self.links += arrow.edges.len();
            ends.into_iter().flatten().try_for_each(|shape| self.touch(shape, arrow))?;
        }
        self.lines.push(line);
        Ok(())
    }

    /// Leaves a collapsed shape to stand for an arrow inside it.
    pub(crate) fn hide(&mut self, arrow: &Arrow, shape: usize) -> Result<(), Unusable> {
        self.hidden += 1;
        self.touch(shape, arrow)
    }

    fn touch(&mut self, shape: usize, arrow: &Arrow) -> Result<(), Unusable> {
        self.links += arrow.edges.len();
        self.shapes[shape].edges.get_or_insert_default().extend(&arrow.edges);
        self.admit(std::iter::empty())
    }

    fn admit(&mut self, points: impl Iterator<Item = Point>) -> Result<(), Unusable> {
        for point in points {
            self.points += 1;
            if !(point.x.abs() <= FURTHEST && point.y.abs() <= FURTHEST) {
                return Err("something lies over 100,000 pixels away");
            }
        }
        let parts = self.shapes.len() + self.lines.len();
        if parts < MOST_PARTS && self.points <= MOST_POINTS && self.links <= MOST_LINKS {
            Ok(())
        } else {
            Err(TOO_LARGE)
        }
    }
}
