//! A TypeScript file of tests, and the `steps.ts` that gives them their steps, the types of their data and their runner.
//!
//! Both hold only types that can be erased, so Node runs them as they are.

use std::collections::{BTreeMap, BTreeSet};

use super::calls::{Language, METHOD_VERBS, method_name};
use super::files;
use crate::api::{Domain, InputValue};
use crate::export::cases::Suite;
use crate::export::escape;
use crate::export::writer::{WriteResult, Writer};

pub(in crate::export) const STUBS_FILE: &str = "steps.ts";

const TYPESCRIPT: Language = Language {
    verbs: METHOD_VERBS,
    name: method_name,
    call: ("  await steps.", "();"),
    comment,
    gap: " ",
    step: ("  step(", ");"),
    test_end: "}));\n",
    table,
    stubs_file: STUBS_FILE,
};

/// The error is changed and not wrapped, since runners read its class and its fields to show a difference or to skip a test.
const NUMBERING: &str = r#"
import { type Steps, test } from "./steps.ts";

/** Adds the number of the step to a failure, for `testpaths coverage --results`. */
function numbered(calls: (steps: Steps, step: (number: number) => void) => Promise<void>) {
  return async (steps: Steps): Promise<void> => {
    let current = 0;
    try {
      await calls(steps, (number) => current = number);
    } catch (thrown) {
      const isOpen = thrown instanceof Error && Object.isExtensible(thrown);
      const error = isOpen ? thrown : Object.assign(new Error(String(thrown)), { cause: thrown });
      const message = `testpaths: failed at step ${current}: ${error.message}`;
      error.stack = error.stack?.replace(error.message, () => message) ?? message;
      throw Object.defineProperty(error, "message", { value: message, writable: true, configurable: true });
    }
  };
}
"#;

const RUNNER: &str = r#"
// This import chooses the runner: "node:test", "vitest" or "@playwright/test".
import { test as runner } from "node:test";

/** Hands a test to the runner, with steps of its own. Set up before `run`, and clean up after it in a `finally`. */
export function test(title: string, tags: string[], run: (steps: Steps) => Promise<void>): void {
  // For Playwright, name the fixtures that your steps need, and give `Steps` a constructor that keeps them:
  // runner(title, { tag: tags }, async ({ page }) => { await run(new Steps(page)); });
  runner([title, ...tags].join(" "), async () => {
    await run(new Steps());
  });
}
"#;

/// What the compiler and the runners take for an order after an `@`. Vitest looks for its own even in strings.
const DIRECTIVES: [&str; 6] = ["ts-", "jsx", "vitest-", "jest-", "module-tag", "deno-"];

pub(in crate::export) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    files::write_tests(suite, &TYPESCRIPT, NUMBERING, out, |out, case| {
        let tags = Vec::from_iter(case.labels().map(|label| string(&format!("@{}", escape::tag(&label, &['@'])))));
        writeln!(out, "\ntest({}, [{}], numbered(async (steps, step) => {{", string(case.title), tags.join(", "))
    })
}

pub(in crate::export) fn write_stubs(suite: &Suite, out: &mut Writer) -> WriteResult {
    let (answer, control) = (suite.answer, out.control());
    let (trace, mut inputs, mut variables) = (answer.variables(control)?, Shape::default(), Shape::default());
    for test in answer.test_cases().take_while(|_| answer.has_data() || !trace.is_empty()) {
        inputs.add(test.data.iter().map(|datum| (datum.input.as_str(), &datum.value)));
        for state in trace.of(&test) {
            control.check()?;
            variables.add(state.iter().map(|(name, value)| (*name, value)));
        }
    }
    let (mut types, mut fields) = (String::new(), String::new());
    if answer.has_data() {
        types += "\n/** The values to enter. One that is optional is set only in the tests whose guards read it. */\n";
        types += &inputs.declaration("Inputs", |name| answer.checked.model.inputs.get(name));
        fields += "  inputs = {} as Inputs;\n";
    }
    if !trace.is_empty() {
        types += "\n/** What the model's variables are after the last action. One that is optional is not always known. */\n";
        types += &variables.declaration("Variables", |_| None);
        fields += "  variables = {} as Variables;\n";
    }
    let about_fields = if fields.is_empty() { "" } else { "  // The test sets these.\n" };
    let preamble = format!(
        "{RUNNER}{types}\nexport class Steps {{\n  // Keep what the steps share, such as a page or the last reply, in fields.\n\
         {about_fields}{fields}"
    );
    files::write_stubs(suite, &TYPESCRIPT, &preamble, out, |name, task| {
        let message = string(&format!("Not implemented: {}", escape::lines(task)));
        format!("\n  async {name}(): Promise<void> {{\n    throw new Error({message});\n  }}\n")
    })?;
    out.text("}\n")
}

/// The type of a table, gathered from each value that the tests give it.
#[derive(Default)]
struct Shape {
    tables: u64,
    /// For each name: how many tables have it, and the types of its values.
    fields: BTreeMap<String, (u64, BTreeSet<&'static str>)>,
}

impl Shape {
    fn add<'a>(&mut self, table: impl Iterator<Item = (&'a str, &'a InputValue)>) {
        self.tables += 1;
        let mut seen = BTreeSet::new();
        for (name, value) in table {
            let (count, types) = self.fields.entry(name.to_owned()).or_default();
            *count += u64::from(seen.insert(name));
            types.insert(match value {
                InputValue::Null => "null",
                InputValue::Bool(_) => "boolean",
                InputValue::Number(_) => "number",
                InputValue::Text(_) => "string",
            });
        }
    }

    /// A field that is `declared` with a list of values has all of them for its type, since a later suite may pick others.
    fn declaration<'a>(&self, name: &str, declared: impl Fn(&str) -> Option<&'a Domain>) -> String {
        let field = |(name, (count, types)): (&String, &(u64, BTreeSet<&str>))| {
            let types: Vec<String> = match declared(name).filter(|domain| !domain.values.is_empty()) {
                Some(domain) => domain.values.iter().map(literal).collect(),
                None => types.iter().map(|&name| name.to_owned()).collect(),
            };
            format!("  {}{}: {};\n", property(name), if *count < self.tables { "?" } else { "" }, types.join(" | "))
        };
        format!("export interface {name} {{\n{}}}\n", String::from_iter(self.fields.iter().map(field)))
    }
}

/// `steps.inputs = { amount: 1001 };`
fn table(name: &str, values: &[(&str, InputValue)]) -> String {
    let entries = Vec::from_iter(values.iter().map(|(key, value)| format!(" {}: {}", property(key), literal(value))));
    format!("  steps.{name} = {{{}{}}};\n", entries.join(","), if entries.is_empty() { "" } else { " " })
}

fn property(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    match name {
        // Without the brackets, this name would set the object's prototype.
        "__proto__" => format!("[{}]", string(name)),
        _ if is_plain => name.to_owned(),
        _ => string(name),
    }
}

fn literal(value: &InputValue) -> String {
    if let InputValue::Text(text) = value { string(text) } else { serde_json::json!(value).to_string() }
}

/// A string that reads back letter for letter.
fn string(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    without_directives(json.replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029"))
}

fn comment(text: &str) -> String {
    if text.is_empty() { "//\n".to_owned() } else { format!("// {}\n", without_directives(escape::line(text))) }
}

fn without_directives(text: String) -> String {
    if !text.contains('@') {
        return text;
    }
    DIRECTIVES.iter().fold(text, |text, word| text.replace(&format!("@{word}"), &format!("\\u0040{word}")))
}
