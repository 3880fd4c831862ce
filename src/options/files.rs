//! The options that a body cannot hold, since they say how to read it or how to write the answer.

use std::collections::HashSet;

use crate::api::options::{Field, OptionSpec, Topic};
use crate::api::{IndexedModel, WarningCode};
use crate::choice::Choice;
use crate::export::{ExportOptions, Output};
use crate::import::{Format, ReadOptions};

#[derive(Debug, Default)]
pub(crate) struct FileOptions {
    pub format: Option<Format>,
    pub name: Option<String>,
    columns: Option<String>,
    sources: Vec<String>,
    sinks: Vec<String>,
    end_anywhere: bool,
    pub output: Option<Output>,
    pub export: ExportOptions,
}

type Spec = OptionSpec<FileOptions>;
type Of = Field<FileOptions>;

pub(super) const FILE_OPTIONS: &[Spec] = &[
    Spec::new("output", Topic::Output, "The format of the answer.", Of::OneOf(|files| &mut files.output)),
    // Help puts the outputs that take each of the next five before its words.
    Spec::new(
        "test",
        Topic::Answer,
        "the one test to write or to highlight, counted from 1. A picture has the first by default.",
        Of::Whole(1..=u32::MAX, |files| &mut files.export.test),
    ),
    Spec::new(
        "area_path",
        Topic::Answer,
        "the area path of every test case.",
        Of::Text(|files| &mut files.export.area_path),
    ),
    Spec::new(
        "assigned_to",
        Topic::Answer,
        "whom every test case is assigned to.",
        Of::Text(|files| &mut files.export.assigned_to),
    ),
    Spec::new(
        "external_ids",
        Topic::Answer,
        "the range of the cases' ids, such as `1000000..1999999`. Give each model of a project its own.",
        Of::Text(|files| &mut files.export.external_ids),
    ),
    Spec::new(
        "stubs",
        Topic::Answer,
        "write the steps that you implement, in place of the tests.",
        Of::Switch(|files| &mut files.export.stubs),
    ),
    Spec::new(
        "format",
        Topic::Model,
        "The format of the model. By default it is detected.",
        Of::OneOf(|files| &mut files.format),
    ),
    Spec::new(
        "name",
        Topic::Model,
        "Picks one graph, page, sheet or file where there are several, and otherwise names the model.",
        Of::Text(|files| &mut files.name),
    ),
    Spec::new(
        "columns",
        Topic::Model,
        "Names a table's columns in place of detection, by header or number: `from=State,event=Button,to=Next`.",
        Of::Text(|files| &mut files.columns),
    ),
    Spec::new(
        "sources",
        Topic::Model,
        "Where tests start: a comma list of node ids or unique labels.",
        Of::Nodes(|files| &mut files.sources),
    ),
    Spec::new(
        "sinks",
        Topic::Model,
        "Where tests stop: a comma list of node ids or unique labels.",
        Of::Nodes(|files| &mut files.sinks),
    ),
    Spec::new(
        "end_anywhere",
        Topic::Model,
        "Let a test stop at any node.",
        Of::Switch(|files| &mut files.end_anywhere),
    ),
];

impl FileOptions {
    pub(crate) fn for_reading(&self) -> ReadOptions<'_> {
        let columns = self.columns.as_deref().filter(|columns| !columns.trim().is_empty());
        let names_nodes = !self.sources.is_empty() || !self.sinks.is_empty();
        let wants_scene = self.output == Some(Output::Svg);
        ReadOptions { format: self.format, name: self.name.as_deref(), columns, names_nodes, wants_scene }
    }

    /// Replaces the model's own starts and ends, and with them what its reader had to assume about those.
    pub(super) fn set_ends(&self, model: &mut IndexedModel, names_end_anywhere: bool) {
        if !self.sources.is_empty() {
            model.sources = node_names(&self.sources, model);
            model.warnings.retain(|warning| !warning.is(WarningCode::AssumedStart));
        }
        if !self.sinks.is_empty() {
            (model.sinks, model.end_anywhere) = (node_names(&self.sinks, model), false);
        } else if self.end_anywhere {
            model.sinks.clear();
        }
        if !self.sinks.is_empty() || self.end_anywhere {
            model.may_gain_ends = false;
            model.warnings.retain(|warning| !warning.is(WarningCode::AssumedEnd));
        }
        if names_end_anywhere {
            model.end_anywhere = self.end_anywhere;
        }
    }
}

/// Splits each list at its commas, unless it is as a whole the id or label of a node.
fn node_names(lists: &[String], model: &IndexedModel) -> Vec<String> {
    let listed = model.nodes.iter().flat_map(|node| [Some(&node.id), node.label.as_ref()]).flatten();
    let unsplit: HashSet<&String> = listed.filter(|name| name.contains(',') || name.trim() != name.as_str()).collect();
    let names = |list: &String| match unsplit.contains(list) {
        true => vec![list.clone()],
        false => items(list).map(str::to_owned).collect(),
    };
    lists.iter().flat_map(names).collect()
}

pub(super) fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}

/// The names of the outputs that take an option, in backticks. There are none unless it is an option of exports.
pub(super) fn outputs_taking(option: &str) -> Vec<String> {
    Output::VALUES.iter().filter(|output| output.takes(option)).map(|output| format!("`{output}`")).collect()
}
