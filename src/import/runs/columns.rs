//! Which columns of a log hold the case, the event and the time.

use std::collections::HashSet;

use csv::StringRecord;

use super::rows::cell;
use crate::error::{Error, Result};
use crate::import::table::{MOST_COLUMNS, fold};
use crate::words::quoted;

/// Each role with the headers that it is known by, the likeliest first, as [`fold`] gives them. They come from XES, Disco,
/// Celonis, Camunda and the logs of applications.
const ROLES: [(&str, &str); 4] = [
    (
        "case",
        "caseconceptname caseid case casekey casenumber caseno casename processinstanceid procinstid processinstancekey \
         processinstance instanceid instance traceid trace runid run sessionid session correlationid businesskey testid \
         testcase test scenario fallid fall vorgang cas caso 案例 ケース orderid order ticketid ticket",
    ),
    (
        "event",
        "conceptname activityname activity actname activityen eventname event action trigger taskname task stepname \
         operation transition eventtype aktivitat ereignis activite evenement actividad evento atividade событие 活动 事件 \
         イベント command input label step state status name activityid actid",
    ),
    (
        "time",
        "timetimestamp completetimestamp endtimestamp timestamp completetime endtime eventtime datetime time when ts \
         starttimestamp starttime createdat occurredat created zeitstempel zeitpunkt zeit horodatage fechahora время 时间 日時 \
         enddate startdate date datum fecha sequence seq stepnumber stepno",
    ),
    ("lifecycle", "lifecycletransition lifecycle"),
];

/// Where no header is known for the case, the one column such as `Claim ID` is taken for it, unless it numbers one of these.
const NO_CASES: [&str; 9] = ["", "event", "activity", "task", "step", "row", "line", "user", "resource"];

/// The most columns that give values to inputs.
const MOST_INPUTS: usize = 64;

/// What the caller says of the columns.
pub(super) struct Wanted<'a> {
    /// A role or an input, with its column's header or number. An empty one says that it has no column.
    named: Vec<(&'a str, &'a str)>,
    /// The words of the model's guards.
    words: &'a HashSet<&'a str>,
}

pub(super) struct Columns {
    pub case: usize,
    pub event: usize,
    /// The time, after the date where that has a column of its own.
    pub time: Vec<usize>,
    /// Whether that is when an activity ends, which one that is under way lacks.
    pub is_time_of_end: bool,
    /// Whether an activity starts or ends, in a log that has a row for both.
    pub lifecycle: Option<usize>,
    pub inputs: Vec<(String, usize)>,
    /// The header of `case`, where that is none of the known ones.
    pub assumed: Option<String>,
}

impl<'a> Wanted<'a> {
    /// Reads `case=Order,event=Step,time=When`.
    pub fn new(text: &'a str, words: &'a HashSet<&'a str>) -> Result<Self> {
        let (mut named, mut rest) = (Vec::new(), text.trim().trim_end_matches(','));
        while !rest.is_empty() {
            // A header may hold a comma, so an entry ends only at one that another `role=` follows.
            let (key, after) = rest.split_once('=').unwrap_or((rest, ""));
            let (key, end) = (key.trim(), after.find('=').and_then(|next| after[..next].rfind(',')));
            let is_known = ROLES.iter().any(|&(role, _)| role == key) || (words.contains(key) && !key.is_empty());
            let fault = match named.iter().any(|&(known, _)| known == key) || named.len() == MOST_INPUTS {
                _ if !is_known || !rest.contains('=') => Some("is no role with a column"),
                true => Some("is given too often"),
                false => None,
            };
            if let Some(fault) = fault {
                return Err(Error::invalid(format!(
                    "In the option `log_columns`: {} {fault}. Write it as `case=Order,event=Step,time=When`. The roles are \
                     case, event, time, lifecycle and the inputs that guards read.",
                    quoted(key),
                )));
            }
            named.push((key, after[..end.unwrap_or(after.len())].trim()));
            rest = end.map_or("", |end| &after[end + 1..]);
        }
        Ok(Self { named, words })
    }

    /// The columns, if these cells can be the header, and whether they are rather the first event.
    pub fn find(&self, cells: &StringRecord) -> Option<(Columns, bool)> {
        let headers = || (0..cells.len().min(MOST_COLUMNS)).map(|column| (column, cell(cells, column)));
        let folded: Vec<String> = headers().map(|(_, header)| fold(header)).collect();
        let mut taken: Vec<(&str, usize)> = Vec::new();
        for &(role, name) in self.named.iter().filter(|(_, name)| !name.is_empty()) {
            let loosely = || headers().find(|(_, header)| header.to_lowercase() == name.to_lowercase());
            let column = match name.parse::<usize>() {
                Ok(number) => number.checked_sub(1).filter(|&column| column < folded.len()),
                Err(_) => headers().find(|&(_, header)| header == name).or_else(loosely).map(|(column, _)| column),
            };
            taken.push((role, column?));
        }
        let is_by_number = self.named.iter().all(|(_, name)| name.is_empty() || name.parse::<usize>().is_ok());
        let is_header = |name: &String| ROLES.iter().any(|(_, known)| known.split_whitespace().any(|it| it == name));
        let event = taken.iter().find(|&&(role, _)| role == "event");
        let is_row = is_by_number
            && event.is_some_and(|&(_, column)| !ROLES[1].1.split_whitespace().any(|it| it == folded[column]))
            && folded.iter().filter(|name| is_header(name)).count() < 2;
        let is_open = |role: &str| !is_row && self.named.iter().all(|&(named, _)| named != role);
        let free = |taken: &[(&str, usize)], wanted: &str| {
            (0..folded.len()).find(|&column| folded[column] == wanted && taken.iter().all(|&(_, own)| own != column))
        };
        for (role, known) in ROLES.into_iter().filter(|(role, _)| is_open(role)) {
            let column = known.split_whitespace().find_map(|wanted| free(&taken, wanted));
            taken.extend(column.map(|column| (role, column)));
        }
        let is_id = |&column: &usize| {
            let thing = ["id", "number", "nr"].iter().find_map(|ending| folded[column].strip_suffix(ending));
            thing.is_some_and(|thing| !NO_CASES.contains(&thing)) && taken.iter().all(|&(_, own)| own != column)
        };
        let ids = Vec::from_iter((0..folded.len()).filter(is_id));
        let lacks_case = is_open("case") && taken.iter().all(|&(role, _)| role != "case");
        let assumed = ids.first().copied().filter(|_| lacks_case && ids.len() == 1);
        taken.extend(assumed.map(|column| ("case", column)));
        let of = |role: &str| taken.iter().find(|&&(own, _)| own == role).map(|&(_, column)| column);
        let is_of_day = |&column: &usize| ["time", "zeit"].contains(&folded[column].as_str());
        let date = of("time").filter(is_of_day).and_then(|_| free(&taken, "date").or(free(&taken, "datum")));

        let is_input = |name: &str| ROLES.iter().all(|&(role, _)| role != name) && !name.is_empty();
        let mut inputs: Vec<(&str, usize)> = taken.iter().copied().filter(|(name, _)| is_input(name)).collect();
        // XES marks what holds for a whole case.
        for (column, header) in headers().map(|(column, header)| (column, header.trim_start_matches("case:"))) {
            let is_free = taken.iter().all(|&(_, own)| own != column) && inputs.len() < MOST_INPUTS;
            inputs.extend(
                (is_free && is_input(header) && is_open(header) && self.words.contains(header))
                    .then_some((header, column)),
            );
        }
        let columns = Columns {
            case: of("case")?,
            event: of("event")?,
            time: date.into_iter().chain(of("time")).collect(),
            is_time_of_end: of("time")
                .is_some_and(|column| ["end", "complete"].iter().any(|it| folded[column].starts_with(it))),
            lifecycle: of("lifecycle"),
            assumed: assumed.map(|column| cell(cells, column).to_owned()),
            inputs: inputs.into_iter().map(|(name, column)| (name.to_owned(), column)).collect(),
        };
        Some((columns, is_row))
    }

    pub fn no_header(&self) -> String {
        let named = if self.named.is_empty() { "" } else { ", and each that `log_columns` names" };
        format!(
            "No row heads a column for the case and one for the event{named}. Call them `case` and `event`, or name them by \
             header or number in `log_columns`, as in `case=Order,event=Step,time=When`."
        )
    }
}
