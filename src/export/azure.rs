//! CSV for Azure DevOps Test Plans: a row for each case, then a row for each of its steps.
//!
//! A case has no field for a precondition, so its first step says where it starts.

use super::cases::Suite;
use super::csv::{BYTE_ORDER_MARK, cells};
use super::steps::Form;
use super::wording::present;
use super::writer::{self, Room, WriteResult, Writer};
use super::{escape, notes};
use crate::api::{Warning, WarningCode};
use crate::control::Control;
use crate::error::Result;

const HEADER: &str = "ID,Work Item Type,Title,Test Step,Step Action,Step Expected,Area Path,Assigned To,State,Tags";
const LONGEST_TITLE: usize = 128;
const LONGEST_TAG: usize = 400;
const MOST_MEGABYTES: u64 = 20;

const FORM: Form = Form { around: [",,,", ",", ",", ",,,,\r\n"], escape: escape::csv };

pub(super) fn write(suite: &Suite, out: &mut Writer) -> WriteResult {
    let mut write_steps = FORM.steps(&suite.manual, 2);
    let [area, person] = [&suite.options.area_path, &suite.options.assigned_to].map(|text| present(text).unwrap_or(""));
    let fields = cells(&["", "", "", area, person, "Design"]);
    write!(out, "{BYTE_ORDER_MARK}{HEADER}\r\n")?;
    suite.write_each(out, Some(LONGEST_TITLE), |out, case| {
        let tags = Vec::from_iter(case.labels().map(|tag| escape::brief(&tag.replace([',', ';'], "_"), LONGEST_TAG)));
        write!(out, ",Test Case,{}{fields},{}\r\n", escape::clean_csv(case.title), escape::csv(&tags.join("; ")))?;
        out.texts(&[",,,1", &FORM.fields(&suite.precondition(case.start), &suite.manual.place(case.start))])?;
        write_steps(out, case)
    })
}

pub(super) fn warnings(suite: &Suite, control: &Control) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    if !writer::ahead(control, &mut Room(MOST_MEGABYTES * 1_000_000), |out| write(suite, out))? {
        let cause =
            format!("The file is over {MOST_MEGABYTES} MB, about the most that Azure DevOps takes in one import");
        warnings.push(notes::importer_limit(suite.answer, &cause, "Split it between test cases"));
    }
    if present(&suite.options.area_path).is_none() {
        let message = "The column `Area Path` is empty, and the importer needs it. Set `area_path` to your project's \
                       name or one of its areas, or fill in the column.";
        warnings.push(Warning::new(WarningCode::NoAreaPath, message));
    }
    Ok(warnings)
}
