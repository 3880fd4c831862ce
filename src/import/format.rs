//! The table of the formats that are read. Detection, flags, help, the specification and the page all work from it.

use super::builder::ModelBuilder;
use super::{
    bpmn, dot, drawio, edge_list, graphml, javascript, mermaid, plantuml, scxml, signs, table, walker, xlsx, xstate,
};
use crate::choice::{Choice, choice};
use crate::error::{Error, ErrorCode, Result};
use crate::words::in_a_row;

choice! {
    /// A format that a model can be read from.
    pub enum Format as "format of a model" with pub(crate) Definition {
        /// A request, or a bare graph, in testpaths' own JSON.
        Json = "json" =>
            typed("JSON", Sign::None, |_, _, _| Err(Error::invalid("A request in JSON is no model file."))),
        /// One edge a line, as `1 2` or `a -> b`.
        EdgeList = "edge_list" => typed("Edge list", Sign::None, |builder, _, _| edge_list::read(builder)),
        /// A state table whose cells are parted by commas, semicolons or bars.
        Csv = "csv" => typed("CSV or Markdown table", Sign::None, |builder, _, _| table::read_csv(builder)),
        /// A state table whose cells are parted by tabs.
        Tsv = "tsv" => typed("TSV", Sign::None, |builder, _, _| table::read_tsv(builder)),
        /// Graphviz's language, with GCC's and LLVM's control-flow dumps.
        Dot = "dot" => typed("Graphviz DOT", Sign::Text(signs::is_dot), |builder, _, _| dot::read(builder)),
        /// GraphWalker's and AltWalker's JSON.
        GraphWalker = "graphwalker" =>
            generated("GraphWalker JSON", Sign::Json(signs::is_graphwalker), |builder, _, stem| walker::json::read(builder, stem)),
        /// GraphML, plain or from yEd.
        GraphMl = "graphml" =>
            generated("GraphML", Sign::Xml(|root, _| root == "graphml"), |builder, _, stem| graphml::read(builder, stem)),
        /// A Mermaid flowchart or state diagram, bare or fenced in Markdown.
        Mermaid = "mermaid" =>
            typed("Mermaid", Sign::Text(mermaid::is_mermaid), |builder, _, _| mermaid::read(builder)),
        /// An Excel workbook with a state table.
        Xlsx = "xlsx" => typed("Excel", Sign::Bytes(xlsx::is_workbook), |builder, bytes, _| xlsx::read(builder, bytes)),
        /// A PlantUML state or activity diagram, bare or fenced in Markdown.
        PlantUml = "plantuml" =>
            typed("PlantUML", Sign::Text(plantuml::is_plantuml), |builder, _, _| plantuml::read(builder)),
        /// A BPMN 2.0 process.
        Bpmn = "bpmn" =>
            generated("BPMN", Sign::Xml(|root, _| root == "definitions"), |builder, _, _| bpmn::read(builder)),
        /// A draw.io diagram: plain, compressed, or embedded in SVG or PNG.
        DrawIo = "drawio" => generated("draw.io", Sign::Xml(signs::is_drawio), |builder, _, _| drawio::read(builder)),
        /// A statechart in SCXML.
        Scxml = "scxml" => typed("SCXML", Sign::Xml(|root, _| root == "scxml"), |builder, _, _| scxml::read(builder)),
        /// An XState machine in JSON.
        XState = "xstate" => typed("XState JSON", Sign::Json(xstate::is_xstate), |builder, _, _| xstate::read(builder)),
        /// An XState machine in JavaScript or TypeScript.
        XStateSource = "xstate_source" =>
            typed("XState in JavaScript or TypeScript", Sign::Text(javascript::is_source), |builder, _, _| javascript::read(builder)),
    }
}

/// All that the rest of the program knows of a format.
pub(crate) struct Definition {
    /// What people call it.
    pub title: &'static str,
    pub(super) sign: Sign,
    /// Whether people type its nodes' ids, where an editor would make them up.
    pub(super) has_typed_names: bool,
    pub(super) read: Reader,
}

/// Fills the builder, which has the text. It also gets the file's bytes, and its name without folders and ending.
type Reader = fn(&mut ModelBuilder, &[u8], Option<&str>) -> Result<()>;

/// A format whose nodes' ids are typed by people.
fn typed(title: &'static str, sign: Sign, read: Reader) -> Definition {
    Definition { title, sign, has_typed_names: true, read }
}

/// A format whose nodes' ids are made up by an editor.
fn generated(title: &'static str, sign: Sign, read: Reader) -> Definition {
    Definition { title, sign, has_typed_names: false, read }
}

/// How a format is detected. Of two signs of one kind that both fit, the earlier row wins.
pub(super) enum Sign {
    /// A test of a file that is no text.
    Bytes(fn(&[u8]) -> bool),
    /// A test of a JSON object.
    Json(fn(&str) -> bool),
    /// A test of XML, by the name of its root and its whole text.
    Xml(fn(&str, &str) -> bool),
    /// A test of any other text.
    Text(fn(&str) -> bool),
    /// It is one of the guesses for a text that has no format's sign.
    None,
}

impl Format {
    /// The format's name in `format=` and `--format`.
    pub fn name(self) -> &'static str {
        self.word()
    }

    /// The first format whose sign `fits`.
    pub(super) fn by_sign(fits: impl Fn(Sign) -> bool) -> Option<Self> {
        Self::VALUES.iter().copied().find(|format| fits(format.definition().sign))
    }

    /// The titles of all formats, for a sentence.
    pub(crate) fn titles() -> String {
        in_a_row(Self::VALUES.iter().map(|format| format.definition().title), "and")
    }

    /// Adds the formats that are read to the refusal of one that is not.
    pub(super) fn name_all_in(error: Error) -> Error {
        if error.code() != ErrorCode::UnsupportedFormat {
            return error;
        }
        let names = Self::names().into_iter().map(str::to_owned).collect();
        error.with_advice(&format!("The formats that are read are {}.", Self::titles())).with_choices(names)
    }
}
