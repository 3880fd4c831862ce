//! Whether a text whose format was only guessed is a graph. Any two words on a line pass for an edge, and any line with a
//! comma for a row, so source code, settings and logs can be read without an error.

use super::builder::ModelBuilder;
use super::unsupported::unsupported;
use crate::api::IndexedModel;
use crate::error::{Error, ErrorCode, Result};
use crate::graph::IdVec;

/// The most words in what is still taken for a name.
const LONGEST_NAME: usize = 6;

/// `7`, `B` and `n12` are whole names, and hardly anything but nodes.
pub(super) fn is_code(word: &str) -> bool {
    let digits = word.trim_start_matches(char::is_alphabetic);
    (word.chars().count() == 1 && digits.is_empty())
        || (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether a text reads as the name of a state, and not as a sentence or a piece of code.
pub(super) fn is_name(text: &str) -> bool {
    let count = |letter: char| text.matches(letter).count();
    text.contains(char::is_alphanumeric)
        && !text.contains(['=', ';', '{', '}', '"', '$', '\\', '`'])
        && !text.starts_with(['\'', '#', '*', '-', '.', '@', '&'])
        && !text.ends_with([':', ','])
        && count('(') == count(')')
        && count('[') == count(']')
        && text.split_whitespace().count() <= LONGEST_NAME
}

/// Whether most nodes have names, and most edges lead to or from a node that is both entered and left. Nodes such as
/// `1` and `n2` need no such link.
pub(super) fn is_graph(model: &IndexedModel) -> bool {
    let names = model.nodes.iter().filter(|node| node.details.pseudo.is_none()).map(|node| node.id.as_str());
    let (count, steps) = (names.clone().count(), model.edges.iter().filter(|edge| edge.from != edge.to));
    if names.clone().all(is_code) {
        return !model.edges.is_empty();
    }
    let (mut is_left, mut is_entered) =
        (IdVec::filled(false, model.nodes.len()), IdVec::filled(false, model.nodes.len()));
    steps.clone().for_each(|edge| (is_left[edge.from], is_entered[edge.to]) = (true, true));
    let linked = steps.clone().filter(|edge| is_entered[edge.from] || is_left[edge.to]).count();
    let is_linked = (linked > 0 && 2 * linked >= steps.count()) || !model.sources.is_empty();
    let most_unnamed = count / 5;
    is_linked && names.filter(|name| !is_name(name)).nth(most_unnamed).is_none()
}

/// The `outcome` of a reading that no arrow or header vouches for, unless the text turns out to be no graph. After an
/// error, the edges above it decide whether that is a slip in a graph.
pub(super) fn check(builder: &ModelBuilder, outcome: Result<()>) -> Result<()> {
    /// Fewer edges than this say nothing against the reader's own error.
    const FEWEST_EDGES: usize = 3;
    let stands = |error: &Error| {
        !matches!(error.code(), ErrorCode::Syntax | ErrorCode::InvalidRequest)
            || builder.model.edges.len() < FEWEST_EDGES
    };
    if !builder.is_format_guessed || outcome.as_ref().is_err_and(stands) || is_graph(&builder.model) {
        return outcome;
    }
    let what = "in no known format: its lines can be read as edges, but those do not follow one another as the steps of a \
                model do. If it is one, set `format` to `edge_list` or `csv`, or name a table's columns with `columns`";
    Err(builder.place(unsupported(what), 0))
}
