//! A table with one event to a row becomes cases, each with its events in the order of their times.

use csv::StringRecord;
use foldhash::HashMap;

use super::Content;
use super::columns::{Columns, Wanted};
use super::rows::{self, Table, cell};
use super::times::{self, Time};
use crate::api::follow::Event;
use crate::api::{DateOrder, Datum, InputValue, Log, Variant, Warning, WarningCode};
use crate::control::Control;
use crate::error::{Error, ErrorCode, Result};
use crate::import::builder::{ModelBuilder, Note};
use crate::limits::Limits;
use crate::model::NameIndex;
use crate::words::{grouped, quoted};

/// The most events in a log, and the most values in its different settings of inputs.
const MOST_EVENTS: usize = 2_000_000;
const MOST_VALUES: usize = 2_000_000;
/// The most different events. More are likelier ids or messages.
const MOST_NAMES: usize = 100_000;

const NO_EVENT: Note = Note { code: WarningCode::IgnoredLine, message: "Rows with no event were left out: {}." };
const NOT_COMPLETE: Note = Note {
    code: WarningCode::IgnoredLine,
    message: "Rows whose lifecycle is not `complete` were left out: {}. To read them all, set `log_columns` to `lifecycle=`.",
};
const NOT_ENDED: Note = Note {
    code: WarningCode::IgnoredLine,
    message: "Activities that have not ended were left out: {}. To read them, name the time of their start in `log_columns`.",
};
const ASSUMED_CASE: Note = Note {
    code: WarningCode::AssumedColumns,
    message: "The column {} was taken for the case. If that is wrong, name another in `log_columns`, as in `case=Order`.",
};
const NO_CASE: Note = Note {
    code: WarningCode::AssumedCell,
    message: "Rows with no case were taken for that of the row above: {}. If that is wrong, fill in their cases.",
};

struct Row {
    case: u32,
    event: Event,
    /// With the day before the month, and with the month first.
    time: Time,
}

pub(super) struct Reader<'a> {
    wanted: &'a Wanted<'a>,
    rows: Vec<Row>,
    cases: Vec<Box<str>>,
    log: Log,
    case_numbers: NameIndex<u32>,
    name_numbers: NameIndex<u32>,
    /// By the cells that the values were read from.
    value_numbers: NameIndex<u32>,
    values: usize,
    /// Whether all dates so far can have the day first, and the month first.
    orders: [bool; 2],
    /// Whether the rows so far have times.
    has_times: Option<bool>,
    /// The first time that is not the same in both orders.
    ambiguous: Option<String>,
    /// The header that was taken for the case's in this file, if that is a guess.
    assumed: Option<String>,
}

impl<'a> Reader<'a> {
    pub fn new(wanted: &'a Wanted<'a>, order: Option<DateOrder>) -> Self {
        let (rows, cases, case_numbers, name_numbers, value_numbers, values, has_times, ambiguous, assumed) =
            Default::default();
        let (log, orders) = (Log::empty(), [order != Some(DateOrder::MonthFirst), order != Some(DateOrder::DayFirst)]);
        Self {
            wanted,
            rows,
            cases,
            log,
            case_numbers,
            name_numbers,
            value_numbers,
            values,
            orders,
            has_times,
            ambiguous,
            assumed,
        }
    }

    /// Adds the rows of a file, and gives its warnings. A case may go on in a later file.
    pub fn read(&mut self, file: Content, limits: &Limits, control: &Control) -> Result<Vec<Warning>> {
        let text = if let Content::Text(text) = file { text } else { "" };
        if text.trim_start().starts_with(['<', '{']) {
            let detail = "This is XML or JSON, and a log is a table. Export it as CSV. A report of a test run goes in `results`.";
            return Err(Error::new(ErrorCode::UnsupportedFormat, detail));
        }
        let mut builder = ModelBuilder::new(text, None, limits, control);
        rows::read(file, self, &mut builder)?;
        self.assumed.take().iter().for_each(|header| builder.note(ASSUMED_CASE, || quoted(header)));
        Ok(builder.finish()?.warnings)
    }

    fn time(&mut self, columns: &Columns, cells: &StringRecord) -> Result<Time> {
        const WAY_OUT: &str = "set `log_columns` to `time=` to keep the order of the rows";
        if self.has_times.replace(!columns.time.is_empty()) == Some(columns.time.is_empty()) {
            return Err(Error::invalid(format!(
                "Only some of the files have times. Give all of them times, or {WAY_OUT}."
            )));
        }
        let joined;
        let text = match columns.time[..] {
            [] => return Ok([0.0; 2]),
            [date, time] => {
                joined = times::joined(cell(cells, date), cell(cells, time));
                &joined
            }
            [time, ..] => cell(cells, time),
        };
        let time = times::parse(text).filter(|time| time.iter().any(|it| !it.is_nan())).ok_or_else(|| {
            let cause = if text.is_empty() {
                "This row has no time".to_owned()
            } else {
                format!("{} is no time", quoted(text))
            };
            Error::invalid(format!("{cause}. Write it as in 2025-01-31 14:05:00, or {WAY_OUT}."))
        })?;
        let first = if self.orders[0] { "day" } else { "month" };
        self.orders = [0, 1].map(|order| self.orders[order] && !time[order].is_nan());
        if self.orders == [false; 2] {
            return Err(Error::invalid(format!(
                "{} cannot have the {first} first, as `log_dates` or the dates above it have. Write all dates in one order, \
                 or {WAY_OUT}.",
                quoted(text),
            )));
        }
        if self.ambiguous.is_none() && time[0] != time[1] {
            self.ambiguous = Some(quoted(text));
        }
        Ok(time)
    }

    /// The number of the row's values.
    fn values(&mut self, columns: &Columns, cells: &StringRecord) -> Result<u32> {
        let given = columns.inputs.iter().map(|(name, column)| (name, cell(cells, *column)));
        let given = given.filter(|(_, text)| !text.is_empty());
        let key: String = given.clone().flat_map(|(name, text)| [name.as_str(), "\0", text, "\0"]).collect();
        let next = self.log.values.len() as u32;
        let number = if key.is_empty() { 0 } else { self.value_numbers.intern(&key, next) };
        if number == next {
            self.values += given.clone().count();
            if self.values > MOST_VALUES {
                return Err(Error::too_large(format!(
                    "The log gives its inputs over {} values. Score it in parts, or leave a column out, as \
                     `log_columns` does with `amount=`.",
                    grouped(MOST_VALUES as u64),
                )));
            }
            self.log.values.push(given.map(|(name, text)| Datum::new(0, name, value(text))).collect());
        }
        Ok(number)
    }

    pub fn finish(mut self, control: &Control) -> Result<Log> {
        let cases = self.cases(usize::from(!self.orders[0]), control)?;
        if let Some(time) = self.ambiguous.as_ref().filter(|_| self.orders == [true; 2])
            && cases != self.cases(1, control)?
        {
            let detail = format!(
                "No date tells whether {time} has the day or the month first, and the order of events depends on it. Set \
                 `log_dates` to `day_first` or `month_first`."
            );
            return Err(Error::invalid(detail).with_choices(vec!["day_first".to_owned(), "month_first".to_owned()]));
        }
        self.rows = Vec::new();
        let ((events, ends), variants) = (cases, &mut self.log.variants);
        let (mut positions, mut start) = (HashMap::<&[Event], usize>::default(), 0);
        for (first, (name, end)) in self.cases.into_iter().zip(ends).enumerate() {
            control.check()?;
            let events = &events[std::mem::replace(&mut start, end)..end];
            let position = *positions.entry(events).or_insert_with(|| {
                variants.push(Variant { events: events.to_vec(), cases: 0, first, examples: Vec::with_capacity(1) });
                variants.len() - 1
            });
            let variant = &mut variants[position];
            variant.cases += 1;
            variant.examples.extend((variant.examples.len() < Variant::MOST_EXAMPLES).then(|| name.into()));
        }
        Ok(Log { has_times: self.has_times == Some(true), ..self.log })
    }

    /// The events of one case after another, and where each case ends. Rows of the same time keep their order.
    fn cases(&self, order: usize, control: &Control) -> Result<(Vec<Event>, Vec<usize>)> {
        let mut next = vec![0; self.cases.len() + 1];
        self.rows.iter().for_each(|row| next[row.case as usize + 1] += 1);
        (1..next.len()).for_each(|case| next[case] += next[case - 1]);
        let mut sorted = vec![(0.0, Event::default()); self.rows.len()];
        for row in &self.rows {
            sorted[next[row.case as usize]] = (row.time[order], row.event);
            next[row.case as usize] += 1;
        }
        next.pop();
        let mut start = 0;
        for &end in &next {
            control.check()?;
            sorted[std::mem::replace(&mut start, end)..end].sort_by(|a, b| f64::total_cmp(&a.0, &b.0));
        }
        Ok((sorted.into_iter().map(|(_, event)| event).collect(), next))
    }
}

impl Table for Reader<'_> {
    type Columns = Columns;

    fn columns(&self, cells: &StringRecord) -> Option<(Columns, bool)> {
        self.wanted.find(cells)
    }

    fn row(&mut self, columns: &Columns, cells: &StringRecord) -> Result<Option<Note>> {
        let (case, name) = (cell(cells, columns.case), cell(cells, columns.event));
        let is_complete =
            |stage: &str| stage.is_empty() || stage.get(..8).is_some_and(|it| it.eq_ignore_ascii_case("complete"));
        if name.is_empty() {
            return Ok(Some(NO_EVENT));
        } else if columns.lifecycle.is_some_and(|column| !is_complete(cell(cells, column))) {
            return Ok(Some(NOT_COMPLETE));
        } else if columns.is_time_of_end && columns.time.iter().all(|&column| cell(cells, column).is_empty()) {
            return Ok(Some(NOT_ENDED));
        } else if self.rows.len() == MOST_EVENTS {
            let most = grouped(MOST_EVENTS as u64);
            return Err(Error::too_large(format!("The log has over {most} events. Send fewer of its cases.")));
        }
        if self.assumed.is_none() {
            self.assumed.clone_from(&columns.assumed);
        }
        let note = case.is_empty().then_some(NO_CASE);
        let number = match self.rows.last().map(|row| row.case) {
            None if case.is_empty() => {
                return Err(Error::invalid(
                    "This row has no case. Fill it in, or name another column in `log_columns`.",
                ));
            }
            Some(last) if case.is_empty() => last,
            _ => self.case_numbers.intern(case, self.cases.len() as u32),
        };
        self.cases.extend((number as usize == self.cases.len()).then(|| case.into()));
        let names = &mut self.log.names;
        let event = self.name_numbers.intern(name, names.len() as u32);
        names.extend((event as usize == names.len()).then(|| name.to_owned()));
        if names.len() > MOST_NAMES {
            return Err(Error::too_large(format!(
                "The log has over {} different events. Name the column that has their labels in `log_columns`.",
                grouped(MOST_NAMES as u64),
            )));
        }
        let values = if columns.inputs.is_empty() { 0 } else { self.values(columns, cells)? };
        let time = self.time(columns, cells)?;
        self.rows.push(Row { case: number, event: Event { name: event, values }, time });
        Ok(note)
    }

    fn no_header(&self) -> String {
        self.wanted.no_header()
    }
}

/// A cell as a guard would read it. A comma is a decimal mark, unless it may part thousands.
fn value(text: &str) -> InputValue {
    let has_decimal_comma = text.split_once(',').is_some_and(|(_, decimals)| decimals.len() != 3);
    let number = if has_decimal_comma { text.replace(',', ".").parse() } else { text.parse::<f64>() };
    match (number, text.to_ascii_lowercase().parse()) {
        (Ok(number), _) if number.is_finite() => InputValue::Number(number),
        (_, Ok(truth)) => InputValue::Bool(truth),
        _ => InputValue::Text(text.to_owned()),
    }
}
