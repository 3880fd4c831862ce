//! Who does each step.

use std::collections::HashMap;
use std::rc::Rc;

use crate::model::geometry::Rect;

/// Each element is compared with each lane that lists no members. No drawing has more such lanes than this.
const MOST_BY_PLACE: usize = 200;

pub(super) struct Lane {
    pub id: Option<String>,
    pub name: Option<Rc<str>>,
    pub members: Vec<String>,
}

fn holds_centre(lane: Rect, shape: Rect) -> bool {
    let ([near, far], centre) = (lane.corners(), shape.centre());
    (near.x..far.x).contains(&centre.x) && (near.y..far.y).contains(&centre.y)
}

pub(super) struct Lanes<'a> {
    listed: HashMap<&'a str, &'a Rc<str>>,
    /// Some modellers, such as Bizagi, list no members, and only the drawing tells them.
    by_place: Vec<(Rect, &'a Rc<str>)>,
    shapes: &'a HashMap<String, Rect>,
}

impl<'a> Lanes<'a> {
    /// A lane must come before those inside it, which then win.
    pub fn new(lanes: &'a [Lane], shapes: &'a HashMap<String, Rect>) -> Self {
        let mut found = Self { listed: HashMap::new(), by_place: Vec::new(), shapes };
        for lane in lanes {
            let Some(name) = &lane.name else { continue };
            found.listed.extend(lane.members.iter().map(|member| (member.as_str(), name)));
            if lane.members.is_empty() && found.by_place.len() < MOST_BY_PLACE {
                found.by_place.extend(lane.id.as_ref().and_then(|id| shapes.get(id)).map(|&bounds| (bounds, name)));
            }
        }
        found
    }

    pub fn listing(&self, element: &str) -> Option<Rc<str>> {
        self.listed.get(element).map(|&name| Rc::clone(name))
    }

    pub fn drawn_around(&self, element: &str) -> Option<Rc<str>> {
        let shape = *self.shapes.get(element)?;
        self.by_place.iter().rfind(|(lane, _)| holds_centre(*lane, shape)).map(|&(_, name)| Rc::clone(name))
    }
}
