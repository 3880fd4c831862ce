//! Finds a guard or an action in the text of the user's file, so that a warning about it has a line.
//!
//! Readers join, split and copy scripts in many ways. Looking the text up serves them all, and costs nothing unless
//! there is a warning.

use super::{CheckedModel, Warning};
use crate::graph::{EdgeId, Id};
use crate::guards::Site;

#[derive(Clone, Copy)]
pub(super) enum Script {
    Guard(EdgeId),
    Action(Site),
}

impl CheckedModel {
    pub(super) fn script(&self, script: Script) -> &str {
        let text = match script {
            Script::Guard(edge) => &self.edge(edge).guard,
            Script::Action(Site::Init) => &self.model.init,
            Script::Action(Site::Edge(edge)) => &self.edge(edge).action,
            Script::Action(Site::Node(node)) => &self.node(node).action,
        };
        text.as_deref().unwrap_or_default()
    }

    /// Places a warning at a script: by its pointer, and by its line if the file has its text.
    pub(super) fn at_script(&self, warning: Warning, script: Script) -> Warning {
        let warning = warning.at(match script {
            Script::Guard(edge) => format!("/graph/edges/{}/guard", edge.index()),
            Script::Action(Site::Init) => "/graph/init".to_owned(),
            Script::Action(Site::Edge(edge)) => format!("/graph/edges/{}/action", edge.index()),
            Script::Action(Site::Node(node)) => format!("/graph/nodes/{}/action", node.index()),
        });
        let (mut text, edges) = (self.script(script), &self.model.edges);
        if let Script::Guard(edge) = script {
            // The file has the condition that a reader derived the guard from, unless the flow is a default one.
            text = self.edge(edge).details.drawn_condition.as_deref().filter(|&it| it != "otherwise").unwrap_or(text);
        }
        let earlier = match script {
            Script::Guard(edge) => edges[..edge.index()].iter().filter(|it| it.guard.as_deref() == Some(text)).count(),
            Script::Action(_) => 0,
        };
        let Some((file, at)) =
            self.model.file_text.as_deref().and_then(|file| Some((file, find(file, text, earlier)?)))
        else {
            return warning;
        };
        let line_start = file[..at].rfind('\n').map_or(0, |end| end + 1);
        warning.at_line(file[..at].matches('\n').count() + 1, file[line_start..at].chars().count() + 1)
    }
}

/// Where `file` has the script, after as many `earlier` copies if there are such. Failing that, where it has one of the
/// terms or statements that a reader may have joined the script from.
fn find(file: &str, script: &str, earlier: usize) -> Option<usize> {
    const MOST_PARTS: usize = 4;
    let parts = script.split([';', '\n']).flat_map(|statement| statement.split("&&")).take(MOST_PARTS);
    let parts = parts.map(|part| part.trim_start_matches([' ', '!', '(']).trim_end_matches([' ', '(', ')']));
    let is_in_word = |letter: Option<char>| letter.is_some_and(|letter| letter.is_alphanumeric() || letter == '_');
    [script.trim()].into_iter().chain(parts).filter(|part| !part.is_empty()).flat_map(spellings).find_map(|spelling| {
        let found = file.match_indices(&spelling).map(|(at, _)| at);
        let mut whole = found.filter(|&at| {
            !is_in_word(file[..at].chars().next_back()) && !is_in_word(file[at + spelling.len()..].chars().next())
        });
        whole.clone().nth(earlier).or_else(|| whole.next())
    })
}

/// The text as it is, and as XML, CSV, JSON and DOT escape it.
fn spellings(text: &str) -> Vec<String> {
    let least_xml = text.replace('&', "&amp;").replace('<', "&lt;");
    let xml = least_xml.replace('>', "&gt;");
    let with_quotes =
        [xml.replace('"', "&quot;"), xml.replace('"', "&#34;"), text.replace('"', "\"\""), text.replace('"', "\\\"")];
    let others = [least_xml, xml].into_iter().chain(with_quotes).filter(|spelling| spelling != text);
    [text.to_owned()].into_iter().chain(others).collect()
}
