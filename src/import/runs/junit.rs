//! JUnit XML, as pytest, behave, Robot Framework and Node's runner write it.

use super::{keys_in, room_for_results};
use crate::api::{FailedStep, Reported, Verdict, Warning};
use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::import::builder::ModelBuilder;
use crate::import::xml::{Element, Xml, brief};
use crate::limits::Limits;
use crate::words::quoted;

/// What exported code adds to a failure, before the number of the step.
const MARK: &str = "testpaths: failed at step ";

pub(super) fn read(
    text: &str,
    reported: &mut Vec<Reported>,
    limits: &Limits,
    control: &Control,
) -> Result<Vec<Warning>> {
    let (builder, mut xml) = (&ModelBuilder::new(text, None, limits, control), Xml::new(text));
    // The keys in the names of the suites that are open. A runner shows a test that has subtests as a suite.
    let mut suites = Vec::new();
    loop {
        let Some(element) = xml.child(builder)? else {
            if suites.pop().is_none() {
                return Ok(Vec::new());
            }
            continue;
        };
        match element.name() {
            "testsuites" | "testsuite" => {
                suites.push(Vec::from_iter(keys_in(&element.attribute("name", builder)?.unwrap_or_default())));
            }
            "testcase" => {
                room_for_results(reported.len())?;
                let mut case = test_case(&element, &mut xml, builder)?;
                case.keys.extend(suites.last().into_iter().flatten());
                reported.push(case);
            }
            other if suites.is_empty() => {
                let how = if other == "robot" {
                    "Run `robot` with `--xunit report.xml`"
                } else {
                    "Have the runner write that"
                };
                let detail = format!("This XML opens with {}, and so is no JUnit report. {how}.", quoted(other));
                return Err(Error::new(ErrorCode::UnsupportedFormat, detail));
            }
            _ => xml.skip(builder)?,
        }
    }
}

fn test_case(element: &Element, xml: &mut Xml, builder: &ModelBuilder) -> Result<Reported> {
    let attribute = |element: &Element, name| element.attribute(name, builder).map(Option::unwrap_or_default);
    let name = attribute(element, "name")?;
    let mut verdict = match attribute(element, "status")?.to_lowercase().as_str() {
        "failed" | "error" => Verdict::Failed,
        "skipped" | "untested" | "notrun" | "disabled" => Verdict::NotRun,
        _ => Verdict::Passed,
    };
    let (mut failures, mut output, mut is_skipped) = (String::new(), String::new(), false);
    while let Some(child) = xml.child(builder)? {
        match child.name() {
            "failure" | "error" => {
                verdict = Verdict::Failed;
                failures.extend([&attribute(&child, "message")?, "\n", &xml.text(builder)?, "\n"]);
            }
            "system-out" => output += &xml.text(builder)?,
            other => {
                is_skipped |= other == "skipped";
                xml.skip(builder)?;
            }
        }
    }
    let has_failed = verdict == Verdict::Failed;
    Ok(Reported {
        keys: keys_in(&name).chain(keys_in(&attribute(element, "classname")?)).collect(),
        name: brief(&name),
        verdict: if is_skipped && !has_failed { Verdict::NotRun } else { verdict },
        step: has_failed
            .then(|| marked_step(&failures).or_else(|| gherkin_step(&output)))
            .flatten()
            .map(FailedStep::Scripted),
        // Node escapes a quote twice.
        message: failures
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty())
            .map(|line| brief(&line.replace("&quot;", "\""))),
    })
}

/// A trace may show the line of code that writes the mark, with no number after it.
fn marked_step(failure: &str) -> Option<usize> {
    let number = |after: &str| after[..after.bytes().take_while(u8::is_ascii_digit).count()].parse().ok();
    failure.split(MARK).skip(1).find_map(number)
}

/// behave and Cucumber list the steps, as in `When Pay ... failed in 0.1s`. Each of ours opens with a `When`.
fn gherkin_step(output: &str) -> Option<usize> {
    let mut whens = 0;
    for line in output.lines().map(str::trim) {
        let Some((keyword @ ("Given" | "When" | "Then"), rest)) = line.split_once(' ') else { continue };
        let (_, status) = rest.rsplit_once("...")?;
        whens += usize::from(keyword == "When");
        match status.split_whitespace().next()? {
            "passed" => {}
            "failed" | "error" | "undefined" | "pending" => return Some(whens),
            _ => return None,
        }
    }
    None
}
