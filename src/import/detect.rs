//! Tells a file's format from its text, and names the formats that are known but not read.

use super::format::{Format, Sign};
use super::signs::after_comments;
use super::text::{lines, position, syntax};
use super::unsupported::{PICTURE, unsupported};
use super::{edge_list, table};
use crate::error::Result;

/// `has_columns` says that the caller has named columns, and so takes the text for a table.
pub(super) fn detect(text: &str, has_columns: bool) -> Result<Format> {
    let start = after_comments(text);
    if text.trim().is_empty() {
        return Err(syntax(text, 0, "The input is empty. Send a request in JSON, or a model file."));
    }
    if start.starts_with('{') {
        return Ok(Format::by_sign(|sign| matches!(sign, Sign::Json(fits) if fits(start))).unwrap_or(Format::Json));
    }
    let root = xml_root(text);
    if let Some(format) =
        root.and_then(|root| Format::by_sign(|sign| matches!(sign, Sign::Xml(fits) if fits(root, text))))
    {
        return Ok(format);
    }
    if let Some(kind) = root.and_then(xml_kind) {
        return Err(unsupported(kind));
    }
    if let Some(format) = Format::by_sign(|sign| matches!(sign, Sign::Text(fits) if fits(text))) {
        return Ok(format);
    }
    if root.is_some() {
        return Err(unsupported("XML of a kind that is not read"));
    }
    if start.starts_with("[*]") {
        return Ok(Format::Mermaid);
    }
    // A page may open with a link or a badge, and settings with a `[section]`.
    if start.starts_with('[')
        && !start.trim_start_matches(['[', ' ', '\n']).starts_with(|first: char| first.is_alphabetic() || first == '!')
    {
        return Ok(Format::Json);
    }
    match table::separator(text) {
        Some(b'\t') => Ok(Format::Tsv),
        Some(_) => Ok(Format::Csv),
        None if has_columns && text.contains([',', ';', '\t', '|']) => Ok(Format::Csv),
        None => edge_list_or_nothing(text),
    }
}

/// The name of the first element, without its prefix, if the text is XML.
fn xml_root(mut text: &str) -> Option<&str> {
    text = text.trim_start().strip_prefix('<')?;
    while text.starts_with(['?', '!']) {
        let rest = if text.starts_with("!--") { text.split_once("-->")?.1 } else { text };
        text = rest.split_once('<')?.1;
    }
    let name = text.split(|letter: char| letter.is_whitespace() || "/>".contains(letter)).next()?;
    name.rsplit(':').next().filter(|name| name.starts_with(char::is_alphabetic))
}

fn xml_kind(root: &str) -> Option<&'static str> {
    Some(match root {
        "XMI" => "UML in XMI",
        "gexf" => "GEXF. Gephi can save it as GraphML",
        "svg" => PICTURE,
        "Workbook" => "an Excel 2003 workbook. Save it as xlsx",
        _ => return None,
    })
}

/// Text whose first lines are mostly edges is an edge list, so that a slip in one of them is named as such.
fn edge_list_or_nothing(text: &str) -> Result<Format> {
    /// How many more of the first lines may be no edges than are.
    const MOST_SLIPS: usize = 1;
    let first = lines(text).filter(|(_, line)| !edge_list::is_blank(line)).take(20);
    let edges = first.clone().filter(|(_, line)| edge_list::is_edge(line)).count();
    let is_gml = first.clone().any(|(_, line)| line.split_whitespace().eq(["graph", "["]));
    match first.clone().find(|(_, line)| !edge_list::is_edge(line)) {
        _ if is_gml => Err(unsupported("GML. yEd and Gephi can save it as GraphML")),
        Some((at, _)) if 3 * edges < first.clone().count() || first.clone().count() > 2 * edges + MOST_SLIPS => {
            let (line, column) = position(text, at);
            Err(unsupported("in no known format: this line is neither an edge nor a header").at_line(line, column))
        }
        _ => Ok(Format::EdgeList),
    }
}
