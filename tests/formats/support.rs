//! Reads a text, and shows the result in a form that is short to write down.

use std::io::{Cursor, Read, Write};
use std::path::Path;

use serde_json::Value;
use testpaths::{Control, Error, ErrorCode, Format, Limits, Model, Place, Request};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

pub const WORKBOOK: &[u8] = include_bytes!("../../examples/loan.xlsx");

/// Every file in `examples/`, by name, and a diagram in Markdown.
pub fn example_files() -> Vec<Vec<u8>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut paths = Vec::from_iter(root.join("examples").read_dir().unwrap().map(|entry| entry.unwrap().path()));
    paths.sort();
    paths.push(root.join("tests/fixtures/flowchart.md"));
    paths.iter().filter(|path| path.is_file()).map(|path| std::fs::read(path).unwrap()).collect()
}

/// Those of them that are not our own JSON, whose graph is checked later, by a solve, so that a fault gets a pointer.
pub fn example_models() -> Vec<Vec<u8>> {
    let as_json = |file: &[u8]| testpaths::read(file, Some(Format::Json), None, &Limits::default(), &Control::new());
    example_files().into_iter().filter(|file| as_json(file).is_err()).collect()
}

/// Those of the models that are text.
pub fn example_texts() -> Vec<String> {
    example_models().into_iter().filter_map(|file| String::from_utf8(file).ok()).collect()
}

pub fn try_read(file: impl AsRef<[u8]>, name: Option<&str>) -> Result<Model, Error> {
    Ok(testpaths::read(file.as_ref(), None, name, &Limits::default(), &Control::new())?.graph)
}

#[track_caller]
pub fn read(file: impl AsRef<[u8]>) -> Model {
    try_read(file, None).unwrap()
}

/// Each edge as `from>to`, with `:label`, `[guard]`, `/action` and `$cost` where it has them.
pub fn edges(model: &Model) -> Vec<String> {
    let part =
        |open: &str, text: &Option<String>, close: &str| text.as_ref().map(|text| format!("{open}{text}{close}"));
    let show = |edge: &testpaths::Edge| {
        let cost = edge.cost.map(|cost| format!("${cost}"));
        let parts = [part(":", &edge.label, ""), part("[", &edge.guard, "]"), part("/", &edge.action, ""), cost];
        format!("{}>{}{}", edge.from, edge.to, parts.into_iter().flatten().collect::<String>())
    };
    model.edges.iter().map(show).collect()
}

/// Each node as `id`, or `id:label`.
pub fn nodes(model: &Model) -> Vec<String> {
    let show =
        |node: &testpaths::Node| node.label.as_ref().map_or(node.id.clone(), |label| format!("{}:{label}", node.id));
    model.nodes.iter().map(show).collect()
}

/// The codes of the reader's own warnings.
pub fn warnings(model: &Model) -> Vec<&str> {
    model.warnings().iter().map(|warning| warning.code).collect()
}

/// Checks the edges of each text, joined by spaces, and that it earns just these warnings.
#[track_caller]
pub fn check(cases: &[(&str, &str)], expected_warnings: &[&str]) {
    for (text, expected) in cases {
        let model = try_read(text, None).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(edges(&model).join(" "), *expected, "{text}");
        assert_eq!(warnings(&model), expected_warnings, "{text}");
    }
}

/// Checks that each text is refused at this line and column.
#[track_caller]
pub fn check_refused(code: ErrorCode, cases: &[(&str, usize, usize)]) {
    for &(text, line, column) in cases {
        let error = try_read(text, None).expect_err(text);
        assert_eq!((error.code(), error.place()), (code, Some(&Place::Text { line, column })), "{text}\n{error}");
    }
}

/// The labels of each test's edges.
pub fn solve(request: Request) -> Vec<Vec<String>> {
    let answer = testpaths::solve(request, &Limits::default(), &Control::new()).unwrap();
    let edges = &answer.model().edges;
    let label = |id| edges.iter().find(|edge| edge.id.as_deref() == Some(id)).and_then(|edge| edge.label.clone());
    answer.tests().map(|test| test.edges().filter_map(label).collect()).collect()
}

pub fn as_json(model: &Model) -> Value {
    serde_json::to_value(model).unwrap()
}

/// A GraphML file whose nodes `n0`, `n1` and so on have these labels.
pub fn graphml(nodes: &[&str], edges: &[(usize, usize, &str)]) -> String {
    let mut file = "<graphml><graph edgedefault='directed' id='G'>".to_owned();
    for (number, label) in nodes.iter().enumerate() {
        file += &format!("\n<node id='n{number}'><data key='label'>{label}</data></node>");
    }
    for (from, to, label) in edges {
        file += &format!("\n<edge source='n{from}' target='n{to}'><data key='label'>{label}</data></edge>");
    }
    file + "</graph></graphml>"
}

/// A zip archive with new bytes in each part for whose text `change` gives some. It must do so for one at least.
pub fn with_part_changed(file: &[u8], mut change: impl FnMut(&str) -> Option<Vec<u8>>) -> Vec<u8> {
    let (mut archive, mut out) = (ZipArchive::new(Cursor::new(file)).unwrap(), ZipWriter::new(Cursor::new(Vec::new())));
    let mut is_changed = false;
    for position in 0..archive.len() {
        let (mut part, mut text) = (archive.by_index(position).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        let changed = change(&text);
        is_changed |= changed.is_some();
        out.start_file(part.name().unwrap(), SimpleFileOptions::default()).unwrap();
        out.write_all(&changed.unwrap_or(text.into_bytes())).unwrap();
    }
    assert!(is_changed);
    out.finish().unwrap().into_inner()
}
