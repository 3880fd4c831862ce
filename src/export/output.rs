//! The table of the formats that an answer can be written in. Routes, flags, help, the specification and the page all
//! work from it.

use self::Method::{Drawn, Tests, Whole};
use super::cases::Suite;
use super::code::{pytest, robot, typescript};
use super::picture::Picture;
use super::writer::{WriteResult, Writer};
use super::{azure, csv, dot, gherkin, graphwalker, json, svg, testlink, testrail, text, xlsx, xray};
use crate::api::{Answer, IndexedModel, Warning};
use crate::choice::{Choice, choice};
use crate::control::Control;
use crate::error::{Error, Result};

choice! {
    /// The format of an answer.
    #[derive(Default)]
    pub enum Output as "format of an answer" with pub(crate) Definition {
        /// The whole answer, for programs.
        #[default]
        Json = "json" => Definition {
            is_download: false,
            ..Definition::new("JSON", "To update the suite later", JSON, Whole(json::answer))
        },
        /// The whole answer, for a terminal.
        Text = "text" => Definition {
            is_download: false,
            ..Definition::new("Text", "Tests and proof", plain("txt"), Whole(text::answer))
        },
        /// One row for each step, for a spreadsheet.
        Csv = "csv" => Definition::new("Spreadsheet", "CSV, a row for each step", CSV, Tests(csv::write)),
        /// A feature file with one scenario for each test.
        Gherkin = "gherkin" => Definition {
            is_scripted: true,
            ..Definition::new("Gherkin", "A feature file", plain("feature"), Tests(gherkin::write))
        },
        /// XML for TestRail's importer.
        TestRail = "testrail" => Definition {
            naming: Naming::WithTool,
            ..Definition::new("TestRail", "XML import", XML, Tests(testrail::write))
        },
        /// CSV for Xray's Test Case Importer.
        Xray = "xray" => Definition {
            naming: Naming::WithTool,
            warnings: xray::warnings,
            ..Definition::new("Xray", "CSV import", CSV, Tests(xray::write))
        },
        /// CSV for Azure DevOps Test Plans.
        Azure = "azure" => Definition {
            naming: Naming::WithTool,
            options: &["area_path", "assigned_to"],
            warnings: azure::warnings,
            ..Definition::new("Azure DevOps", "Test Plans CSV import", CSV, Tests(azure::write))
        },
        /// XML for TestLink's importer.
        TestLink = "testlink" => Definition {
            naming: Naming::WithTool,
            options: &["external_ids"],
            warnings: testlink::warnings,
            ..Definition::new("TestLink", "XML import", XML, Tests(testlink::write))
        },
        /// Tests that GraphWalker or AltWalker can replay.
        GraphWalker = "graphwalker" => Definition {
            naming: Naming::WithTool,
            options: &["test"],
            warnings: graphwalker::warnings,
            ..Definition::new("GraphWalker", "Steps for AltWalker", JSON, Tests(graphwalker::write))
        },
        /// The graph in Graphviz's language, with one test highlighted.
        Dot = "dot" => Definition {
            options: &["test"],
            ..Definition::new("Graphviz", "DOT of the chosen test", DOT, Drawn(dot::write))
        },
        /// A picture of the graph, with one test highlighted.
        Svg = "svg" => Definition {
            is_download: false,
            may_refuse: true,
            options: &["test"],
            ..Definition::new("Picture", "SVG of the chosen test", SVG, Drawn(svg::write))
        },
        /// A Python file for pytest, with one function for each test.
        Pytest = "pytest" => Definition {
            naming: Naming::Pytest,
            is_scripted: true,
            stubs: Some((pytest::STUBS_FILE, pytest::write_stubs)),
            ..Definition::new("pytest", "Tests as code", plain("py"), Tests(pytest::write))
        },
        /// A suite file for Robot Framework.
        Robot = "robot" => Definition {
            is_scripted: true,
            stubs: Some((robot::STUBS_FILE, robot::write_stubs)),
            ..Definition::new("Robot", "Robot Framework tests", plain("robot"), Tests(robot::write))
        },
        /// A TypeScript file for Playwright, Vitest or Node's own runner.
        TypeScript = "typescript" => Definition {
            is_scripted: true,
            stubs: Some((typescript::STUBS_FILE, typescript::write_stubs)),
            ..Definition::new("TypeScript", "Playwright, Vitest or Node", plain("test.ts"), Tests(typescript::write))
        },
        /// An Excel workbook, with the steps and a matrix of tags against tests.
        Xlsx = "xlsx" => Definition {
            may_refuse: true,
            ..Definition::new("Excel", "Steps, and tags by test", XLSX, Tests(xlsx::write))
        },
    }
}

/// The ending of a file's name, and its content type.
type FileType = (&'static str, &'static str);

const JSON: FileType = ("json", "application/json");
const CSV: FileType = ("csv", "text/csv; charset=utf-8");
const XML: FileType = ("xml", "application/xml; charset=utf-8");
const DOT: FileType = ("dot", "text/vnd.graphviz; charset=utf-8");
const SVG: FileType = ("svg", "image/svg+xml; charset=utf-8");
const XLSX: FileType = ("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet");

fn plain(ending: &'static str) -> FileType {
    (ending, "text/plain; charset=utf-8")
}

/// All that the rest of the program knows of a format.
pub(crate) struct Definition {
    /// Its name in the page's menu, and a few words on it there.
    pub menu: (&'static str, &'static str),
    ending: &'static str,
    pub content_type: &'static str,
    /// Whether a browser should save it rather than show it.
    pub is_download: bool,
    naming: Naming,
    /// The fields of `ExportOptions` that it takes, besides `stubs`.
    options: &'static [&'static str],
    pub(super) method: Method,
    /// Whether its writer refuses what is too large for it.
    pub(super) may_refuse: bool,
    /// Whether teams write a definition for each of its steps, whose words therefore never change.
    pub(super) is_scripted: bool,
    /// For tests as code: the name of the file of steps that the user implements, and its writer.
    pub(super) stubs: Option<(&'static str, WriteTests)>,
    /// What the user must know before the file goes to its tool.
    pub(super) warnings: fn(&Suite, &Control) -> Result<Vec<Warning>>,
}

pub(super) type Write<T> = fn(&T, &mut Writer) -> WriteResult;
type WriteTests = fn(&Suite, &mut Writer) -> WriteResult;

/// How a format is written.
#[derive(Clone, Copy)]
pub(super) enum Method {
    /// The parts of the answer that `include` names, with its warnings.
    Whole(Write<Answer>),
    /// The tests alone.
    Tests(WriteTests),
    /// The graph, with or without a test.
    Drawn(fn(&Picture, &mut Writer) -> WriteResult),
}

enum Naming {
    /// `web-shop-tests.csv`
    Plain,
    /// `web-shop-tests-xray.csv`, where the ending does not tell the tool.
    WithTool,
    /// `test_web_shop_paths.py`, since pytest finds only the files that are named so.
    Pytest,
}

impl Definition {
    fn new(title: &'static str, about: &'static str, (ending, content_type): FileType, method: Method) -> Self {
        Self {
            menu: (title, about),
            ending,
            content_type,
            is_download: true,
            naming: Naming::Plain,
            options: &[],
            method,
            may_refuse: false,
            is_scripted: false,
            stubs: None,
            warnings: |_, _| Ok(Vec::new()),
        }
    }
}

impl Output {
    /// Whether it holds the whole answer, as JSON and text do. Every operation offers these.
    pub(crate) fn is_whole_answer(self) -> bool {
        matches!(self.definition().method, Whole(_))
    }

    /// Whether it holds the tests alone.
    pub(crate) fn holds_tests(self) -> bool {
        matches!(self.definition().method, Tests(_))
    }

    pub(crate) fn is_picture(self) -> bool {
        matches!(self.definition().method, Drawn(_))
    }

    /// Whether it takes the field of `ExportOptions` that has this name.
    pub(crate) fn takes(self, option: &str) -> bool {
        let Definition { options, stubs, .. } = self.definition();
        options.contains(&option) || (option == "stubs" && stubs.is_some())
    }

    /// A file's name from the model's name and a word for its `content`.
    pub(super) fn file_name(self, model: Option<&IndexedModel>, content: &str) -> String {
        let Definition { naming, ending, .. } = self.definition();
        let name: String = model.and_then(|model| model.name.as_deref()).unwrap_or_default().chars().take(60).collect();
        let words = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
        let stem = match naming {
            Naming::Plain => Vec::from_iter(words.chain([content])).join("-"),
            Naming::WithTool => Vec::from_iter(words.chain([content, self.word()])).join("-"),
            Naming::Pytest => Vec::from_iter(["test"].into_iter().chain(words).chain(["paths"])).join("_"),
        };
        format!("{}.{ending}", stem.to_lowercase())
    }

    /// Refuses a format that is not among those `offered`. Cheap, so it can run before the work does.
    pub(crate) fn check_among(self, offered: &[Self]) -> Result<()> {
        if offered.contains(&self) {
            return Ok(());
        }
        let names: Vec<String> = offered.iter().map(|output| output.word().to_owned()).collect();
        let detail = format!(
            "The output `{}` is not offered here, since this answer holds no tests. Set `output` to one of: {}.",
            self.word(),
            names.join(", "),
        );
        Err(Error::invalid(detail).with_choices(names))
    }
}
