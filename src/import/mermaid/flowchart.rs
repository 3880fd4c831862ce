//! The statements of a flowchart: chains of nodes and links, subgraphs, and styling, which is passed over.

use std::collections::{HashMap, HashSet};

use super::links::{Link, link, outside_quotes, take_text};
use super::{expected, shown, skip_accessibility, skip_blanks, skip_long_tooltip, unclosed};
use crate::api::{Edge, EdgeData, Pseudo};
use crate::error::Result;
use crate::graph::IdVec;
use crate::import::builder::{INVISIBLE, ModelBuilder, arrow};
use crate::import::chart::{self, Placement};
use crate::import::cursor::Cursor;

/// The brackets around a node's text. Longer ones come before those that they begin with.
const SHAPES: [(&str, &[&str]); 13] = [
    ("(((", &[")))"]),
    ("((", &["))"]),
    ("([", &["])"]),
    ("(-", &["-)"]),
    ("(", &[")"]),
    ("[[", &["]]"]),
    ("[(", &[")]"]),
    ("[/", &["/]", "\\]"]),
    ("[\\", &["/]", "\\]"]),
    ("[", &["]"]),
    ("{{", &["}}"]),
    ("{", &["}"]),
    (">", &["]"]),
];

const DIAMONDS: [&str; 4] = ["diamond", "diam", "decision", "question"];

const STYLING: [&str; 6] = ["style", "classDef", "class", "linkStyle", "click", "direction"];

const FORMS: &str = "Write a link as `a --> b`, and put text with brackets in quotes, as in `a[\"f(x)\"]`.";

pub(super) fn read(builder: &mut ModelBuilder, cursor: Cursor) -> Result<()> {
    let mut reader = Reader {
        builder,
        cursor,
        open: Vec::new(),
        subgraphs: Vec::new(),
        homes: HashMap::new(),
        link_ids: HashSet::new(),
    };
    loop {
        reader.builder.control.check()?;
        skip_blanks(&mut reader.cursor);
        if reader.cursor.is_done() {
            return reader.finish();
        }
        if !reader.cursor.eat(";") && !skip_accessibility(reader.builder, &mut reader.cursor)? {
            reader.statement()?;
        }
    }
}

struct Reader<'r, 'b, 'a> {
    builder: &'r mut ModelBuilder<'b>,
    cursor: Cursor<'a>,
    open: Vec<Open<'a>>,
    subgraphs: Vec<Subgraph<'a>>,
    /// The subgraph that each node is in. As in Mermaid, it is the first to be closed of those that name the node.
    homes: HashMap<&'a str, &'a str>,
    link_ids: HashSet<&'a str>,
}

/// A subgraph that is not yet closed.
struct Open<'a> {
    id: &'a str,
    at: usize,
    members: Vec<&'a str>,
}

struct Subgraph<'a> {
    id: &'a str,
    title: Option<&'a str>,
    parent: Option<&'a str>,
}

impl<'a> Reader<'_, '_, 'a> {
    fn statement(&mut self) -> Result<()> {
        let at = self.cursor.at;
        let mut after = self.cursor;
        let word = id(&mut after);
        let is_spaced = after.rest().starts_with([' ', '\t']);
        after.skip_space_in_line();
        // Mermaid reserves these words, but one that a link follows can only be meant as a node.
        let is_keyword = is_spaced && !after.rest().starts_with(['-', '=', '&', '~', '<']);
        if word == "subgraph" {
            self.cursor = after;
            self.subgraph(at)?;
        } else if word == "end" && (is_keyword || ends_statement(after)) {
            self.cursor = after;
            let stray = || self.builder.syntax(at, "This `end` closes no subgraph. Remove it, or call the node `End`.");
            let closed = self.open.pop().ok_or_else(stray)?;
            for member in closed.members {
                self.homes.entry(member).or_insert(closed.id);
            }
            return Ok(());
        } else if STYLING.contains(&word) && is_keyword {
            if word != "click" || !skip_long_tooltip(&mut self.cursor) {
                self.skip_styling();
            }
        } else {
            self.chain()?;
        }
        self.cursor.skip_space_in_line();
        if ends_statement(self.cursor) {
            return Ok(());
        }
        Err(expected(self.builder, self.cursor, "a link or the end of the line", FORMS))
    }

    /// A semicolon ends it, unless it only parts two properties, as in `fill:#f9f;stroke:#333`.
    fn skip_styling(&mut self) {
        let mut is_quoted = false;
        self.cursor.take_to(|letter, after| {
            is_quoted ^= letter == '"';
            letter == '\n' || (letter == ';' && !is_quoted && !opens_property(after))
        });
    }

    fn subgraph(&mut self, at: usize) -> Result<()> {
        self.builder.nest("Subgraphs", self.open.len() + 1, at)?;
        let id = take_text(&mut self.cursor, |letter, _| "[;\n".contains(letter)).trim().trim_matches('"');
        let title = self.shape()?;
        self.subgraphs.push(Subgraph { id, title, parent: self.open.last().map(|outer| outer.id) });
        self.open.push(Open { id, at, members: Vec::new() });
        self.builder.room("subgraphs", self.subgraphs.len(), self.builder.limits.max_nodes)
    }

    fn chain(&mut self) -> Result<()> {
        let mut tails = self.nodes()?;
        while let Some(link) = link(self.builder, &mut self.cursor)? {
            let heads = self.nodes()?;
            self.connect(&tails, &heads, &link)?;
            tails = heads;
        }
        Ok(())
    }

    fn connect(&mut self, tails: &[&str], heads: &[&str], link: &Link<'a>) -> Result<()> {
        let count = tails.len().saturating_mul(heads.len());
        self.builder.room_for_edges(self.builder.model.edges.len().saturating_add(count))?;
        // A number could be the position of another edge, which is that edge's id.
        let is_new = link.id.is_some_and(|id| self.link_ids.insert(id));
        let id = link.id.filter(|id| is_new && count == 1 && id.parse::<u64>().is_err());
        for (from, to) in tails.iter().flat_map(|&from| heads.iter().map(move |&to| (from, to))) {
            let Some(arrowheads) = link.heads else {
                self.builder.spend(size_of::<Edge>())?;
                self.builder.note(INVISIBLE.at(link.at), || arrow(from, to));
                continue;
            };
            let data = EdgeData { own_id: id.map(str::to_owned), label: link.label.clone(), ..EdgeData::default() };
            let ends = [self.builder.node_id(from)?, self.builder.node_id(to)?];
            self.builder.line(ends, data, arrowheads, link.at)?;
        }
        Ok(())
    }

    /// Reads `a[text] & b`.
    fn nodes(&mut self) -> Result<Vec<&'a str>> {
        let mut nodes = Vec::new();
        loop {
            nodes.push(self.node()?);
            self.builder.room("nodes in one list", nodes.len(), self.builder.limits.max_nodes)?;
            self.cursor.skip_space_in_line();
            if !self.cursor.eat("&") {
                return Ok(nodes);
            }
            self.cursor.skip_space();
        }
    }

    fn node(&mut self) -> Result<&'a str> {
        let name = id(&mut self.cursor);
        if name.is_empty() {
            return Err(expected(self.builder, self.cursor, "a node", FORMS));
        }
        let mut ahead = self.cursor;
        ahead.skip_space_in_line();
        let mut is_diamond = ahead.sees("{") && !ahead.sees("{{");
        let mut text = self.shape()?;
        if self.cursor.eat(":::") {
            id(&mut self.cursor);
            text = text.or(self.shape()?);
        }
        let at = self.cursor.at;
        if self.cursor.eat("@{") {
            let data = outside_quotes(&mut self.cursor, |letter, _| letter == '}');
            if !self.cursor.eat("}") {
                return Err(unclosed(self.builder, at, "list of properties", "}"));
            }
            // `e1@{ animate: true }` styles the link of that name.
            if self.link_ids.contains(name) {
                return Ok(name);
            }
            text = property(data, "label").or(text);
            is_diamond |=
                property(data, "shape").is_some_and(|shape| DIAMONDS.contains(&shape.trim().trim_matches('"')));
            if self.cursor.eat(":::") {
                id(&mut self.cursor);
            }
        }
        let node = self.builder.node(name)?;
        if let Some(text) = text {
            node.label = shown(text);
        }
        if is_diamond {
            node.details.pseudo = Some(Pseudo::Decision);
        }
        if let Some(open) = self.open.last_mut() {
            open.members.push(name);
        }
        Ok(name)
    }

    /// Reads the text in brackets that follows an id, if there is any.
    fn shape(&mut self) -> Result<Option<&'a str>> {
        let mut start = self.cursor;
        start.skip_space_in_line();
        if !start.rest().starts_with(['(', '[', '{', '>']) {
            return Ok(None);
        }
        // Only where it touches the id can `>` be told from a broken arrow.
        let mut shapes = SHAPES
            .iter()
            .filter(|(open, _)| if *open == ">" { self.cursor.sees(open) } else { start.sees(open) })
            .peekable();
        if shapes.peek().is_none() {
            return Ok(None);
        }
        let mut stop = start;
        for (open, closers) in shapes {
            stop = start;
            stop.eat(open);
            let text = take_text(&mut stop, |letter, after| {
                let closes = |closer: &&str| closer.strip_prefix(letter).is_some_and(|rest| after.starts_with(rest));
                "[](){}".contains(letter) || closers.iter().any(closes)
            });
            if closers.iter().any(|closer| stop.eat(closer)) {
                self.cursor = stop;
                // `[|borders:lt|text]` opens with a property.
                return Ok(Some(
                    text.strip_prefix('|').and_then(|rest| rest.split_once('|')).map_or(text, |(_, text)| text),
                ));
            }
        }
        let detail = format!("The text that opens here is not closed before {}. {FORMS}", stop.found());
        Err(self.builder.syntax(start.at, detail))
    }

    /// A subgraph that a link touches is flattened as a composite state is. Any other only groups.
    fn finish(self) -> Result<()> {
        if let Some(open) = self.open.last() {
            return Err(unclosed(self.builder, open.at, "subgraph", "end"));
        }
        if self.subgraphs.is_empty() {
            return Ok(());
        }
        // Of several subgraphs with one id, the first counts.
        let subgraphs: HashMap<&str, &Subgraph> = self.subgraphs.iter().rev().map(|found| (found.id, found)).collect();
        let model = &mut self.builder.model;
        let mut is_linked = IdVec::filled(false, model.nodes.len());
        model.edges.iter().flat_map(|edge| [edge.from, edge.to]).for_each(|node| is_linked[node] = true);
        let mut touched = HashSet::new();
        for (node, &is_linked) in model.nodes.iter_mut().zip(is_linked.iter()) {
            let Some(subgraph) = subgraphs.get(node.id.as_str()).filter(|_| is_linked) else { continue };
            node.label = subgraph.title.and_then(shown).or(node.label.take());
            touched.insert(subgraph.id);
        }
        self.builder.remove_nodes(|node| subgraphs.contains_key(&*node.id) && !touched.contains(&*node.id))?;
        if touched.is_empty() {
            return Ok(());
        }
        chart::flatten_groups(self.builder, |id| {
            let home = subgraphs.get(id).map_or_else(|| self.homes.get(id).copied(), |subgraph| subgraph.parent);
            let mut around = std::iter::successors(home, |inner| subgraphs[inner].parent);
            Placement { group: around.find(|group| touched.contains(group)).map(str::to_owned), ..Placement::default() }
        })
    }
}

fn ends_statement(cursor: Cursor) -> bool {
    cursor.is_done() || cursor.rest().starts_with(['\n', ';']) || cursor.sees("%%")
}

/// Takes an id. It may hold a dash or an equals sign that opens no link.
fn id<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_to(|letter, after| match letter {
        '-' => after.starts_with(['-', '.', '>']),
        '=' => after.starts_with(['=', '>']),
        ':' => after.starts_with("::"),
        '%' => after.starts_with('%'),
        '.' => after.starts_with("->"),
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => false,
        _ => letter.is_whitespace() || "[](){}<>|;@~\"→—“”".contains(letter),
    })
}

/// Whether `text` starts like `stroke-width: 2px`.
fn opens_property(text: &str) -> bool {
    let rest = text.trim_start_matches(' ').trim_start_matches(|letter: char| letter.is_alphabetic() || letter == '-');
    rest.starts_with(':') && !rest.starts_with(":::")
}

/// One value of `shape: circle, label: "Start"`.
fn property<'a>(data: &'a str, name: &str) -> Option<&'a str> {
    let mut cursor = Cursor::new(data, 0);
    while !cursor.is_done() {
        let key = cursor.take_through(":")?;
        cursor.skip_space();
        let value = match cursor.eat_one_of("'|>") {
            Some('\'') => cursor.take_through("'")?,
            // YAML's block of lines runs to the next key.
            Some(_) => cursor.take_to(|letter, after| letter == '\n' && opens_property(after)),
            None => outside_quotes(&mut cursor, |letter, _| letter == ',' || letter == '\n'),
        };
        if key.trim_matches(|letter: char| !letter.is_alphabetic()) == name {
            return Some(value);
        }
    }
    None
}
