//! Workbooks. tables.rs has the layouts, which are the same.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use testpaths::{Control, ErrorCode, Limits, Place};

use crate::support::{as_json, edges, read, try_read, warnings, with_part_changed};

/// A sheet with these cells, from the row and the column `corner` on. Numbers are stored as numbers.
fn sheet(name: &str, corner: (u32, u16), table: &str) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap();
    for (row, line) in (corner.0..).zip(table.lines()) {
        for (column, cell) in (corner.1..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    sheet
}

fn workbook(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for sheet in sheets {
        workbook.push_worksheet(sheet);
    }
    workbook.save_to_buffer().unwrap()
}

/// The workbook with one text replaced in its parts.
fn edited(file: &[u8], old: &str, new: &str) -> Vec<u8> {
    with_part_changed(file, |part| part.contains(old).then(|| part.replace(old, new).into_bytes()))
}

#[test]
fn a_sheet_reads_as_the_same_table_in_csv_does() {
    for table in [
        "State,Event,Next state,Cost,Expected\nNew,pay,Paid,2.5,A receipt\n,cancel,Void,1,\nPaid,ship,-,,",
        "State,pay,ship\nNew,Paid,-\nPaid,-,Sent\nSent,-,-",
        ",1,2,3\n1,0,1,1\n2,0,0,1\n3,0,0,0",
        "Zustand,Folgezustände\nNeu,Bezahlt / Storniert",
        "Fra,Hendelse,Til\nCafé,pay,Cafe\u{301}",
    ] {
        for corner in [(0, 0), (3, 2), (1_000_000, 16_000)] {
            let (in_sheet, in_text) = (read(workbook([sheet("Sheet1", corner, table)])), read(table));
            assert_eq!((as_json(&in_sheet), warnings(&in_sheet)), (as_json(&in_text), warnings(&in_text)), "{table}");
        }
    }
}

#[test]
fn a_merged_cell_is_in_every_row_and_column_that_it_covers() {
    let merged = |table, ranges: &[(u32, u16, u32, u16, &str)]| {
        let mut sheet = sheet("Sheet1", (0, 0), table);
        for &(top, left, bottom, right, text) in ranges {
            sheet.merge_range(top, left, bottom, right, text, &Format::new()).unwrap();
        }
        edges(&read(workbook([sheet]))).join(" ")
    };
    let list = "\nState,Event,Next state\n,pay,Paid\n,cancel,\nPaid,,";
    let ranges = [(0, 0, 0, 2, "Orders"), (2, 0, 3, 0, "New"), (3, 1, 4, 1, "cancel"), (3, 2, 4, 2, "Void")];
    assert_eq!(merged(list, &ranges), "New>Paid:pay New>Void:cancel Paid>Void:cancel");
    let ranges = [(0, 0, 1, 0, "State"), (0, 1, 0, 2, "Event"), (3, 1, 3, 2, "C")];
    assert_eq!(merged("\n,go,stop\nA,B,-\nB,,\nC,-,-", &ranges), "A>B:go B>C:go B>C:stop");
    // Each cell is two columns wide, and the last is two rows high.
    let ranges = [(0, 0, 0, 1, "From"), (0, 2, 0, 3, "To"), (1, 0, 2, 1, "A"), (1, 2, 2, 3, "B")];
    assert_eq!(merged("", &ranges), "A>B");
}

#[test]
fn sheets_are_picked_by_name() {
    let notes = || sheet("Read me", (0, 0), "Kept by the test team");
    let orders = || sheet("Orders", (0, 0), "From,To\nA,B");
    let mut hidden = sheet("Old", (0, 0), "From,To\nX,Y");
    hidden.set_hidden(true);
    let one = workbook([notes(), orders(), hidden, Worksheet::new()]);
    assert_eq!((edges(&read(&one)), warnings(&read(&one))), (vec!["A>B".to_owned()], vec!["ignored_table"]));
    assert_eq!(edges(&try_read(&one, Some("Old")).unwrap()), ["X>Y"]);

    let two = workbook([notes(), orders(), sheet("Refunds", (0, 0), "From,To\nC,D")]);
    let error = try_read(&two, None).unwrap_err();
    assert_eq!((error.code(), error.choices().join(" ")), (ErrorCode::SeveralGraphs, "Orders Refunds".to_owned()));
    let refunds = try_read(&two, Some("Refunds")).unwrap();
    assert_eq!((edges(&refunds), refunds.name.as_deref()), (vec!["C>D".to_owned()], Some("Refunds")));
}

#[test]
fn a_fault_names_its_cell() {
    let error = try_read(workbook([sheet("Orders", (1, 25), "From,To,Cost\nA,B,dear")]), None).unwrap_err();
    assert_eq!(error.place(), Some(&Place::Text { line: 3, column: 28 }));
    assert!(error.to_string().ends_with("AB3 of the sheet \"Orders\"."), "{error}");
}

#[test]
fn a_warning_lies_at_its_row_and_column() {
    let model = read(workbook([sheet("Door", (2, 1), "From,To,Owner\nOpen,Shut,me\nShut,Open,me")]));
    let place = |warning| {
        let warning = serde_json::to_value(warning).unwrap();
        format!("{} {} {}", warning["code"], warning["line"], warning["column"])
    };
    let places: Vec<String> = model.warnings().iter().map(place).collect();
    assert_eq!(places, ["\"ignored_column\" 3 4", "\"assumed_start\" 4 1"]);
}

#[test]
fn a_cell_without_a_value_is_refused_where_it_decides_an_edge() {
    let with = |column, result: &str| {
        let mut sheet = sheet("Door", (0, 0), "State,Event,Next state,Expected\nShut,open,Ajar,\nAjar,lift,Gone,");
        sheet.write(2, column, Formula::new("=C2").set_result(result)).unwrap();
        workbook([sheet])
    };
    assert_eq!(edges(&read(with(0, "Ajar"))), ["Shut>Ajar:open", "Ajar>Gone:lift"]);
    for (column, cell) in (0..).zip(["A3", "B3", "C3", "D3"]) {
        for file in [with(column, "#REF!"), with(column, "#N/A"), with(column, "0")] {
            let message = match try_read(file, None) {
                Ok(model) if cell == "D3" => model.warnings()[0].message.clone(),
                outcome => outcome.unwrap_err().to_string(),
            };
            assert!(message.contains(cell), "{message}");
        }
    }
    let unsaved = edited(&with(0, "77"), "<v>77</v>", "");
    assert!(try_read(unsaved, None).unwrap_err().to_string().contains("no saved result"));
    assert_eq!(try_read("From,To\nA,B\nB,#REF!", None).unwrap_err().place(), Some(&Place::Text { line: 3, column: 3 }));
}

#[test]
fn dates_times_and_percentages_read_as_they_are_shown() {
    // Sunday, 1 March 2026, at 14:05:09.
    let moment = 46082.0 + (14.0 * 3600.0 + 309.0) / 86400.0;
    for (value, code, shown) in [
        (moment, "yyyy-mm-dd", "2026-03-01"),
        (moment, "DD.MM.YY hh:mm:ss", "01.03.26 14:05:09"),
        (moment, "[$-409]dddd, mmm d \"at\" h:mm AM/PM;@", "Sunday, Mar 1 at 2:05 PM"),
        (1.5, "[h]:mm", "36:00"),
        (90.5 / 86400.0, "mm:ss.0", "01:30.5"),
        (0.15, "0%", "15%"),
        (0.125, "0%", "13%"),
        (0.075, "0.00%", "7.50%"),
        (15.0, "0\"%\"", "15"),
        (1250.5, "#,##0", "1250.5"),
    ] {
        let mut sheet = sheet("Sheet1", (0, 0), "From,To,Expected\nA,B");
        sheet.write_with_format(1, 2, value, &Format::new().set_num_format(code)).unwrap();
        assert_eq!(as_json(&read(workbook([sheet])))["edges"][0]["expect"], shown, "{code}");
    }
}

#[test]
fn what_a_sheet_declares_takes_no_memory() {
    let small = workbook([sheet("Sheet1", (0, 0), "From,To\nA,B")]);
    let huge = edited(&small, "A1:B2", "A1:XFD1048576");
    let huge = edited(&huge, "</sheetData>", "</sheetData><mergeCells><mergeCell ref=\"B2:XFD1048576\"/></mergeCells>");
    assert_eq!(read(huge), read(small));
}

#[test]
fn a_workbook_may_unpack_only_to_the_limit() {
    let small = workbook([sheet("Sheet1", (0, 0), "From,To\nA,B")]);
    let padded = edited(&small, "<sheetData>", &format!("{}<sheetData>", " ".repeat(200_000)));
    let mut limits = Limits::default();
    limits.max_unpacked_bytes = 100_000;
    let code =
        |file: &[u8]| testpaths::read(file, None, None, &limits, &Control::new()).err().map(|error| error.code());
    assert!(padded.len() < 10_000);
    assert_eq!(
        [code(&small), code(&padded), code(&small[..small.len() - 30])],
        [None, Some(ErrorCode::TooLarge), Some(ErrorCode::Syntax)]
    );
}
