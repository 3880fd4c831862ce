//! CSV for Azure DevOps Test Plans: a row for each case, then a row for each of its steps.
//!
//! A case has no field for a precondition, so its first step says where it starts.

use super::csv::{BYTE_ORDER_MARK, next_cell};
use super::options::ExportOptions;
use super::steps::{self, Steps};
use super::titles::Titles;
use super::wording::{self, Wording, present};
use super::writer::{Body, WriteResult, Writer};
use super::{cases, escape};
use crate::api::{Answer, Warning, WarningCode};
use crate::control::Control;
use crate::error::Result;

const HEADER: &str = "ID,Work Item Type,Title,Test Step,Step Action,Step Expected,Area Path,Assigned To,State,Tags";
const LONGEST_TITLE: usize = 128;
const LONGEST_TAG: usize = 400;
const MOST_MEGABYTES: u64 = 20;

pub(super) fn prepare<'a>(answer: &'a Answer, options: &'a ExportOptions, _: &Control) -> Result<Body<'a>> {
    Ok(Box::new(|out| write(answer, options, out)))
}

fn write(answer: &Answer, options: &ExportOptions, out: &mut Writer) -> WriteResult {
    let checked = &answer.checked;
    let wording = Wording::new(checked, out.control())?;
    let mut titles = Titles::new(&wording, LONGEST_TITLE, out.control())?;
    let action = |text: &mut String, action: &str, guard: Option<&str>| {
        next_cell(text, &wording::with_guard(action, guard));
    };
    let steps = Steps::in_two_fields(&wording, out.control(), action, |text, result| {
        next_cell(text, result);
        text.push_str(",,,,\r\n");
    })?;
    let starts = steps::of_starts(checked, out.control(), |text, node| {
        text.push_str("\r\n,,,1");
        next_cell(text, &wording::precondition(checked, node));
    })?;
    let mut fields = ",,,".to_owned();
    for field in [present(&options.area_path), present(&options.assigned_to), Some("Design")] {
        next_cell(&mut fields, field.unwrap_or_default());
    }

    write!(out, "{BYTE_ORDER_MARK}{HEADER}\r\n")?;
    let mut row = String::new();
    cases::write_each(answer, out, |out, case| {
        let tags = case.labels().map(|tag| escape::brief(&tag.replace([',', ';'], "_"), LONGEST_TAG));
        row.replace_range(.., ",Test Case,");
        escape::clean_csv(&mut row, titles.of(case));
        row.push_str(&fields);
        next_cell(&mut row, &tags.collect::<Vec<_>>().join("; "));
        out.text(&row)?;
        out.piece(&starts, case.start)?;
        steps.write_state(out, case.start)?;
        steps.write(out, case.steps, |out, step| {
            out.text(",,,")?;
            out.number(step + 1)
        })
    })
}

pub(super) fn warnings(answer: &Answer, options: &ExportOptions, control: &Control) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    if super::writer::is_longer(MOST_MEGABYTES * 1_000_000, control, |out| write(answer, options, out))? {
        warnings.push(super::notes::importer_limit(
            answer,
            &format!(
                "The file is over {MOST_MEGABYTES} MB, about the most that Azure DevOps takes in one import. Split it \
             between test cases"
            ),
        ));
    }
    if present(&options.area_path).is_none() {
        let message = "The column `Area Path` is empty, and the importer needs it. Set `area_path` to your project's \
                       name or one of its areas, or fill in the column.";
        warnings.push(Warning::new(WarningCode::NoAreaPath, message));
    }
    Ok(warnings)
}
