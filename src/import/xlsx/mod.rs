//! An Excel workbook with a state table. Each sheet becomes a grid, and is then read as any other table is.

mod rows;
mod sheet;
mod shown;

use std::io::{self, Cursor, Read};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

pub(super) use self::rows::Sheets;
use super::builder::ModelBuilder;
use super::table::{self, Table};
use super::unsupported::unsupported;
use crate::error::{Error, ErrorCode, Result};
use crate::words::grouped;

/// How many sheets a workbook may have beside a part as large as the limit.
const MOST_READINGS: usize = 16;

/// Whether a file is a zip archive with a workbook's parts, whose names are not compressed.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    const PART: &[u8] = b"xl/workbook.xml";
    bytes.starts_with(b"PK\x03\x04") && bytes.windows(PART.len()).any(|window| window == PART)
}

pub(super) fn read(builder: &mut ModelBuilder, bytes: &[u8]) -> Result<()> {
    if !bytes.starts_with(b"PK") {
        return Err(unsupported("no xlsx workbook. Save it as one, or leave out `format`"));
    }
    let mut workbook = open(builder, bytes)?;
    let is_uncalculated = is_uncalculated(bytes);
    let mut tables = Vec::new();
    let sheets = workbook.sheets_metadata().to_vec();
    for sheet in sheets {
        let is_wanted = sheet.visible == SheetVisible::Visible || builder.wanted() == Some(&sheet.name);
        if sheet.typ == SheetType::WorkSheet && is_wanted {
            let grid = sheet::grid(builder, &mut workbook, &sheet.name, is_uncalculated)?;
            tables.extend(grid.map(|grid| Table::new(Some(sheet.name), 0, grid)));
        }
    }
    if tables.is_empty() {
        return Err(Error::invalid("No sheet that is shown has anything in it. Put a state table on one."));
    }
    table::read_sheets(builder, tables)
}

/// The workbook, if reading all its sheets keeps to the limits.
fn open<'a>(builder: &ModelBuilder, bytes: &'a [u8]) -> Result<Xlsx<Cursor<&'a [u8]>>> {
    let largest_part = check_size(builder, bytes)?;
    let workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().len();
    builder.room("sheets", sheets, Table::MOST)?;
    // Every sheet may name the same part, and each is read.
    let most_read = builder.limits.max_unpacked_bytes.saturating_mul(MOST_READINGS);
    builder.room("bytes of sheets", sheets.saturating_mul(largest_part), most_read).map(|()| workbook)
}

/// Whether the workbook asks for its formulas to be calculated on opening. A spreadsheet program that has calculated
/// them saves it without that request.
fn is_uncalculated(bytes: &[u8]) -> bool {
    let part = || io::read_to_string(ZipArchive::new(Cursor::new(bytes)).ok()?.by_name("xl/workbook.xml").ok()?).ok();
    part().is_some_and(|part| part.contains("fullCalcOnLoad=\"1\"") || part.contains("fullCalcOnLoad=\"true\""))
}

/// Refuses an archive that unpacks to too much, and gives its largest part's size. Each is unpacked once, to nowhere, since
/// the sizes that it declares may be false.
fn check_size(builder: &ModelBuilder, bytes: &[u8]) -> Result<usize> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let limit = builder.limits.max_unpacked_bytes as u64;
    let (mut total, mut largest) = (0, 0);
    for position in 0..archive.len() {
        builder.control.check()?;
        let part = archive.by_index(position).map_err(damaged)?;
        let size = io::copy(&mut part.take((limit - total).saturating_add(1)), &mut io::sink()).map_err(damaged)?;
        (total, largest) = (total + size, largest.max(size));
        if total > limit {
            return Err(Error::too_large(format!(
                "The workbook unpacks to more than the limit of {} bytes. Copy the table's sheet to a new workbook, or \
                 save it as CSV.",
                grouped(limit),
            )));
        }
    }
    Ok(largest as usize)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    let cause = super::xml::brief(&cause.to_string());
    Error::new(ErrorCode::Syntax, format!("The workbook is damaged: {cause}. Save it again, or save the sheet as CSV."))
}
