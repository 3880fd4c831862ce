//! Whether a text whose format was only guessed is a graph. Any two words on a line pass for an edge, and any line with a
//! comma for a row, so source code, settings and logs can be read without an error.

use super::builder::ModelBuilder;
use super::ends::{is_called_start, left_and_entered};
use super::unsupported::unsupported;
use crate::api::IndexedModel;
use crate::error::{Error, ErrorCode, Result};
use crate::graph::{NodeId, ids};

/// The most words in what is still taken for a name.
const LONGEST_NAME: usize = 6;

/// Fewer edges or lines than this say nothing against a reader's own error.
pub(super) const FEWEST: usize = 4;

/// Words that open line after line of a program, which would read as edges from one node.
const DECLARATIONS: [&str; 8] = ["import", "use", "using", "include", "require", "export", "module", "source"];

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

/// Whether most nodes have names, and the edges follow one another: most do, or some do and there is one start. Nodes
/// such as `1` and `n2` need no such link, nor do those that follow `Start`, nor edges that all leave one node.
pub(super) fn is_graph(model: &IndexedModel) -> bool {
    let names = model.nodes.iter().filter(|node| node.details.pseudo.is_none()).map(|node| node.id.as_str());
    let (count, codes) = (names.clone().count(), names.clone().filter(|name| is_code(name)).count());
    if 3 * codes >= 2 * count || count == 1 || model.nodes.first().is_some_and(is_called_start) {
        return !model.edges.is_empty();
    }
    let (is_left, is_entered) = left_and_entered(model);
    let steps = model.edges.iter().filter(|edge| edge.from != edge.to);
    let linked = steps.clone().filter(|edge| is_entered[edge.from] || is_left[edge.to]).count();
    let starts = ids::<NodeId>(model.nodes.len()).filter(|&node| is_left[node] && !is_entered[node]).count();
    let is_fan = starts == 1
        && count <= steps.clone().count() + 1
        && names.clone().next().is_some_and(|hub| !DECLARATIONS.contains(&hub));
    let is_linked = (linked > 0 && (2 * linked >= steps.count() || starts == 1)) || is_fan || !model.sources.is_empty();
    let most_unnamed = count / 5;
    is_linked && names.filter(|name| !is_name(name)).nth(most_unnamed).is_none()
}

/// Whether an error is about what one line says, so that the text may as well be in another format.
pub(super) fn is_slip(error: &Error) -> bool {
    matches!(error.code(), ErrorCode::Syntax | ErrorCode::InvalidRequest)
}

/// The `outcome` of a reading that no arrow or header vouches for, unless the edges that were read are no graph.
pub(super) fn check(builder: &ModelBuilder, outcome: Result<()>) -> Result<()> {
    if !builder.is_format_guessed || outcome.as_ref().is_err_and(|error| !is_slip(error)) || is_graph(&builder.model) {
        return outcome;
    }
    let what = "in no known format: its lines are not edges that follow one another, as the steps of a model do. If it \
                is a model, set `format` to `edge_list` or `csv`, or name a table's columns with `columns`";
    Err(builder.place(unsupported(what), 0))
}
