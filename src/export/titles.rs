//! Titles within a tool's length limit.
//!
//! A title is made of the test's key and its own steps, so it stays as it is when other tests come and go. The key
//! makes it unique. The steps are listed if they fit. Long tests tend to open alike, so a title that is cut gives
//! most of its room to the last steps, and says how many there are.

use std::borrow::Cow;
use std::fmt::Write as _;

use super::escape::{self, width};
use super::writer::Pieces;
use crate::api::Key;
use crate::control::Control;
use crate::error::Result;
use crate::graph::{EdgeId, Graph, IdVec, NodeId};

/// The most characters of a step's name, and of the start's, in a title. The shortest limit has room for both.
const LONGEST_NAME: usize = 32;
const LONGEST_START: usize = 20;

/// What stands between two steps, and in place of those left out. Each is this wide.
const ARROW: &str = " → ";
const GAP: &str = " … ";
const JOINT_WIDTH: usize = 3;

/// Gives the titles of one model's tests. Lengths are in UTF-16 units, which is how the strictest tools count.
pub(super) struct Titles {
    limit: usize,
    starts: Pieces<NodeId>,
    names: Pieces<EdgeId>,
    /// The width of each name with a joint.
    widths: IdVec<EdgeId, usize>,
    title: String,
}

impl Titles {
    /// No title is longer than `limit`, which is 100 or more.
    pub(super) fn new<'a>(
        graph: &Graph,
        limit: usize,
        start: impl Fn(NodeId) -> Cow<'a, str>,
        name: impl Fn(EdgeId) -> Cow<'a, str>,
        control: &Control,
    ) -> Result<Self> {
        let starts = Pieces::new(graph.node_count(), control, |node| escape::brief(&start(node), LONGEST_START))?;
        let mut widths = IdVec::default();
        let names = Pieces::new(graph.edge_count(), control, |edge| {
            let name = escape::brief(&name(edge), LONGEST_NAME);
            widths.push(JOINT_WIDTH + width(&name));
            name
        })?;
        Ok(Self { limit, starts, names, widths, title: String::new() })
    }

    /// A test's title, on one line and not yet escaped. It names `steps`, and gives `length` as their number.
    pub(super) fn of(&mut self, key: Key, start: NodeId, steps: &[EdgeId], length: usize) -> &str {
        self.title.clear();
        self.title.extend(key.letters().map(char::from));
        self.title.extend([if steps.is_empty() { " at " } else { " from " }, self.starts.get(start)]);
        // The first step has a colon and a space before it, which is one less than a joint.
        let room = self.limit + 1 - width(&self.title);
        if self.fitting(steps.iter(), room).0 == steps.len() {
            self.list(": ", steps);
            return &self.title;
        }
        let _ = write!(self.title, ", {length} step{}", if length == 1 { "" } else { "s" });
        let room = self.limit.saturating_sub(width(&self.title));
        let (first, used) = self.fitting(steps.iter(), room / 3);
        let (last, _) = self.fitting(steps[first..].iter().rev(), room.saturating_sub(used + 1));
        self.list(": ", &steps[..first]);
        self.list(if first == 0 { ": … " } else { GAP }, &steps[steps.len() - last..]);
        &self.title
    }

    /// How many of `steps` fit in `room`, and how much of it they take.
    fn fitting<'s>(&self, steps: impl Iterator<Item = &'s EdgeId>, room: usize) -> (usize, usize) {
        let (mut count, mut used) = (0, 0);
        for &edge in steps {
            if used + self.widths[edge] > room {
                break;
            }
            (count, used) = (count + 1, used + self.widths[edge]);
        }
        (count, used)
    }

    fn list(&mut self, opening: &str, steps: &[EdgeId]) {
        for (index, &edge) in steps.iter().enumerate() {
            self.title.push_str(if index == 0 { opening } else { ARROW });
            self.title.push_str(self.names.get(edge));
        }
    }
}
