//! Times as logs have them, in seconds. Only their order matters.
//!
//! No date crate reads a form that it is not told of, so a time is taken apart into its numbers and words.

/// With the day before the month, and with the month first. Where it is no date in one order, that one is not a number.
pub(super) type Time = [f64; 2];

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const DAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// Words that say nothing of the order of two times.
const FILLERS: [&str; 7] = ["t", "at", "of", "st", "nd", "rd", "th"];

/// Hours east of Greenwich. A log that names its zone changes between two of these in spring and in autumn.
const ZONES: [(&str, i32); 19] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("bst", 1),
    ("cet", 1),
    ("cest", 2),
    ("mez", 1),
    ("mesz", 2),
    ("eet", 2),
    ("eest", 3),
    ("jst", 9),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

/// A date and a time of day as one text. A workbook gives a date with its midnight, and a time as a part of a day.
pub(super) fn joined(date: &str, time: &str) -> String {
    let date = date.trim_end_matches(" 00:00:00.000");
    match time.parse::<f64>() {
        Ok(part) if (0.0..1.0).contains(&part) => {
            let millis = (part * 86_400_000.0).round() as u32;
            format!(
                "{date} {}:{:02}:{:02}.{:03}",
                millis / 3_600_000,
                millis / 60_000 % 60,
                millis / 1000 % 60,
                millis % 1000
            )
        }
        _ if time.starts_with(date) => time.to_owned(),
        _ => format!("{date} {time}"),
    }
}

/// A plain number, or a date or a time of day or both: `2025-01-31T14:05:00.5+01:00`, `31.01.2025 14:05`,
/// `1/31/25 2:05 PM`, `31/Jan/2025:14:05:00 +0000`, `Fri Jan 31 14:05:00 UTC 2025`.
pub(super) fn parse(text: &str) -> Option<Time> {
    let is_number = text.bytes().skip(1).all(|byte| byte.is_ascii_digit() || b".,eE+".contains(&byte));
    if let Some(Ok(number)) = is_number.then(|| text.replace(',', ".").parse::<f64>()) {
        return number.is_finite().then_some([number; 2]);
    }
    // A zone's place in brackets follows its offset.
    let mut rest =
        text.split_once('[').filter(|(before, _)| !before.is_empty()).map_or(text, |(time, _)| time).as_bytes();
    let (mut date, mut count, mut month) = ([(0, 0); 3], 0, None);
    let (mut clock, mut zone, mut has_dots) = (None, 0, false);
    while let Some(&first) = rest.first() {
        if first.is_ascii_alphabetic() {
            let word;
            (word, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
            let is = |known: &str| word.eq_ignore_ascii_case(known.as_bytes());
            let opens_with =
                |known: &&str| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(known.as_bytes()));
            if FILLERS.into_iter().any(is) {
            } else if let Some((_, hours)) = ZONES.iter().find(|(name, _)| is(name)) {
                zone = 60 * hours;
            } else if is("am") || is("pm") {
                clock = Some(clock? % 43_200.0 + if is("pm") { 43_200.0 } else { 0.0 });
            } else if !DAYS.iter().any(opens_with) {
                month = Some(MONTHS.iter().position(opens_with)? as u32 + 1);
            }
        } else if matches!(first, b'+' | b'-') && clock.is_some() && count + usize::from(month.is_some()) != 2 {
            rest = &rest[1..];
            let (number, width) = digits(&mut rest)?;
            let minutes = match rest.strip_prefix(b":") {
                Some(after) => {
                    rest = after;
                    number.checked_mul(60)?.checked_add(digits(&mut rest)?.0)?
                }
                None if width > 2 => number / 100 * 60 + number % 100,
                None => number * 60,
            };
            zone = i32::try_from(minutes).ok()? * if first == b'-' { -1 } else { 1 };
        } else if first.is_ascii_digit() {
            let (number, width) = digits(&mut rest)?;
            let is_dated = count + usize::from(month.is_some()) == 3;
            match width {
                1 | 2 if clock.is_none() && (is_dated || rest.starts_with(b":")) => {
                    clock = Some(time_of_day(number, &mut rest)?)
                }
                6 if clock.is_none() && is_dated => {
                    clock = Some(
                        f64::from(number / 10_000 * 3600 + number / 100 % 100 * 60 + number % 100)
                            + fraction(&mut rest),
                    );
                }
                8 if count == 0 => {
                    (date, count) = ([(number / 10_000, 4), (number / 100 % 100, 2), (number % 100, 2)], 3)
                }
                ..=4 if !is_dated => {
                    has_dots |= count == 0 && rest.starts_with(b".");
                    *date.get_mut(count)? = (number, width);
                    count += 1;
                }
                _ => return None,
            }
        } else {
            rest = &rest[1..];
        }
    }
    let [a, b, c] = date.map(|(number, _)| number);
    let days = match (count, month) {
        (0, None) => clock.map(|_| [0.0; 2])?,
        // The log of a system leaves out the year.
        (1, Some(month)) => [days(2000, month, a); 2],
        (2, Some(month)) if date[0].1 == 4 => [days(a, month, b); 2],
        (2, Some(month)) => [days(b, month, a); 2],
        (3, None) if date[0].1 == 4 => [days(a, b, c); 2],
        (3, None) if has_dots => [days(c, b, a); 2],
        (3, None) => [days(c, b, a), days(c, a, b)],
        _ => return None,
    };
    Some(days.map(|days| days * 86_400.0 + clock.unwrap_or(0.0) - f64::from(zone) * 60.0))
}

/// Takes a number of up to nine digits, and gives it with their count.
fn digits(rest: &mut &[u8]) -> Option<(u32, usize)> {
    let own;
    (own, *rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    (1..=9)
        .contains(&own.len())
        .then(|| (own.iter().fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0')), own.len()))
}

/// The seconds since midnight, from the hour and what follows it.
fn time_of_day(hour: u32, rest: &mut &[u8]) -> Option<f64> {
    let mut seconds = 3600 * Some(hour).filter(|&hour| hour <= 24)?;
    for unit in [60, 1] {
        let [b':' | b'.', b'0'..=b'9', ..] = rest else { break };
        *rest = &rest[1..];
        seconds += unit * Some(digits(rest)?.0).filter(|&number| number <= 60)?;
    }
    Some(f64::from(seconds) + fraction(rest))
}

fn fraction(rest: &mut &[u8]) -> f64 {
    let [b'.' | b',' | b':', b'0'..=b'9', ..] = rest else { return 0.0 };
    let own;
    (own, *rest) = rest[1..].split_at(rest[1..].iter().take_while(|byte| byte.is_ascii_digit()).count());
    own.iter().rev().fold(0.0, |sum, digit| (sum + f64::from(digit - b'0')) / 10.0)
}

/// The days since the start of 2000, or not a number if there is no such month or day.
fn days(year: u32, month: u32, day: u32) -> f64 {
    if !(1..=12).contains(&month) || !(1..=31).contains(&day) {
        return f64::NAN;
    }
    let year = match year {
        ..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    };
    // Years are counted from March, so that the leap day is their last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    f64::from(365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day) - 730_426.0
}
