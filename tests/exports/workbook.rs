//! Excel workbooks. openpyxl reads one in tests/integrations.

use std::io::Cursor;

use calamine::{Reader, Xlsx};
use serde_json::{Value, json};

use crate::support::{chain, choices, export, keys, login, raw, solve};

fn workbook(request: &Value) -> Vec<u8> {
    raw(&["solve", "-", "--output", "xlsx"], request).stdout
}

fn rows(request: &Value, sheet: &str) -> Vec<Vec<String>> {
    let range = Xlsx::new(Cursor::new(workbook(request))).unwrap().worksheet_range(sheet).unwrap();
    range.rows().map(|row| row.iter().map(ToString::to_string).collect()).collect()
}

#[test]
fn the_steps_are_those_of_the_csv_file() {
    let mut request = login();
    request["graph"]["edges"][2] = json!({"from": "f", "to": "a", "guard": "1 < 2", "expect": "Hello", "tags": ["R1"]});
    let text = export(&request, "csv");
    let lines = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes()).into_records();
    let expected = Vec::from_iter(lines.map(|line| Vec::from_iter(line.unwrap().iter().map(str::to_owned))));
    let rows = rows(&request, "Steps");
    let columns = Vec::from_iter(expected[0].iter().map(|name| rows[0].iter().position(|own| own == name).unwrap()));
    let shared = |row: &Vec<String>| Vec::from_iter(columns.iter().map(|&column| row[column].clone()));
    assert_eq!(Vec::from_iter(rows.iter().map(shared)), expected);
}

#[test]
fn the_steps_print_one_landscape_page_wide_with_a_column_for_the_result() {
    let rows = rows(&login(), "Steps");
    assert_eq!(rows[0][6..8], ["Expected", "Result"]);
    assert!(rows[1..].iter().all(|row| row[7].is_empty()));
    let mut parts = zip::ZipArchive::new(Cursor::new(workbook(&login()))).unwrap();
    let sheet = std::io::read_to_string(parts.by_name("xl/worksheets/sheet1.xml").unwrap()).unwrap();
    for setting in [r#"orientation="landscape""#, r#"fitToPage="1""#, r#"fitToHeight="0""#, "passed,failed,blocked"] {
        assert!(sheet.contains(setting), "{setting}");
    }
    // A test's first row differs from its later ones, and from the first row of the next test.
    let style = |row: usize| sheet.split(&format!(r#"<c r="A{row}" s=""#)).nth(1).unwrap().split('"').next();
    let second = 1 + rows.iter().position(|row| row[0] == "2").unwrap();
    assert!(style(2) != style(3) && style(2) != style(second) && style(second) != style(second + 1));
}

#[test]
fn the_matrix_shows_a_tag_that_no_test_has() {
    let request = json!({"graph": {"sources": ["a"], "edges": [
        {"from": "a", "to": "b", "tags": ["R2"]},
        {"from": "island", "to": "b", "tags": ["R1"]},
    ]}});
    assert_eq!(rows(&request, "Tags"), [["Tag", "Tests", &keys(&request)[0]], ["R1", "0", ""], ["R2", "1", "x"]]);
}

#[test]
fn a_workbook_holds_no_time_of_day() {
    let bytes = workbook(&login());
    assert!(bytes == workbook(&login()));
    let mut parts = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let properties = std::io::read_to_string(parts.by_name("docProps/core.xml").unwrap()).unwrap();
    assert_eq!(properties.matches(">2000-01-01T00:00:00Z<").count(), 2, "{properties}");
}

#[test]
fn what_a_workbook_cannot_hold_is_refused_with_a_way_out() {
    let mut wide = choices(14, |_, side| side.to_owned());
    wide["graph"]["edges"][0]["tags"] = json!(["R1"]);
    for (request, cause) in [
        (chain(&[&"x".repeat(32_768)]), "32,767 characters"),
        (wide, "16,384 tests"),
        (choices(13, |_, side| side.to_owned()), "300,000 cells"),
    ] {
        let run = solve(&request, "xlsx");
        assert!(
            !run.succeeded && run.out.is_empty() && run.err.contains(cause) && run.err.contains("csv"),
            "{}",
            run.err
        );
    }
}
