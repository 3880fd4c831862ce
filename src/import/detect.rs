//! Tells a file's format from its text, and names the formats that are known but not read.

use super::format::{Format, Sign};
use super::signs::after_comments;
use super::text::{lines, position, syntax};
use super::unsupported::{PICTURE, unsupported};
use super::{edge_list, table};
use crate::error::Result;

pub(super) fn detect(text: &str) -> Result<Format> {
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
    if start.starts_with('[') {
        return Ok(Format::Json);
    }
    match table::separator(text) {
        Some(b'\t') => Ok(Format::Tsv),
        Some(_) => Ok(Format::Csv),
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

/// Text with some edges in its first lines is an edge list, so that a slip in one of them is named as such.
fn edge_list_or_nothing(text: &str) -> Result<Format> {
    let first = lines(text).filter(|(_, line)| !edge_list::is_blank(line)).take(20);
    let edges = first.clone().filter(|(_, line)| edge_list::is_edge(line)).count();
    let is_gml = first.clone().any(|(_, line)| line.split_whitespace().eq(["graph", "["]));
    match first.clone().find(|(_, line)| !edge_list::is_edge(line)) {
        _ if is_gml => Err(unsupported("GML. yEd and Gephi can save it as GraphML")),
        Some((at, _)) if 3 * edges < first.count() => {
            let (line, column) = position(text, at);
            Err(unsupported("in no known format: this line is neither an edge nor a header").at_line(line, column))
        }
        _ => Ok(Format::EdgeList),
    }
}
