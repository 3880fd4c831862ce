//! Dates, times and percentages as a cell's number format shows them. Other numbers keep their value, since a rounded
//! or grouped one would be a wrong cost.

use calamine::{ExcelDateTime, NumberFormat};

const MONTHS: &str = "January February March April May June July August September October November December";
const WEEKDAYS: &str = "Saturday Sunday Monday Tuesday Wednesday Thursday Friday";

/// Excel's own limit on the length of a format's code.
const LONGEST_CODE: usize = 255;

/// The first day of the year 10000, which Excel no longer shows as a date.
const LAST_DAY: f64 = 2_958_466.0;

enum Token {
    Text(char),
    /// A letter such as the `m` of `mmm`, and how often it stands.
    Field(char, usize),
    /// `[h]`, `[m]` or `[s]`, which do not start again after a day, an hour or a minute.
    Elapsed(char, usize),
    /// `AM/PM`.
    HalfDay,
}

/// The tokens of the part of a code that is for positive numbers, without colours, locales and padding.
fn tokens(code: &str) -> Vec<Token> {
    let (mut tokens, mut rest) = (Vec::new(), &code[..code.floor_char_boundary(LONGEST_CODE)]);
    while let Some(letter) = rest.chars().next().filter(|&letter| letter != ';') {
        let after = &rest[letter.len_utf8()..];
        rest = match letter.to_ascii_lowercase() {
            '"' => {
                let (text, after) = after.split_once('"').unwrap_or((after, ""));
                tokens.extend(text.chars().map(Token::Text));
                after
            }
            '[' => {
                let (inside, after) = after.split_once(']').unwrap_or((after, ""));
                let unit = "hms".chars().find(|unit| inside.chars().all(|own| own.eq_ignore_ascii_case(unit)));
                tokens.extend(unit.map(|unit| Token::Elapsed(unit, inside.len())));
                after
            }
            '\\' | '_' | '*' => {
                let mut letters = after.chars();
                tokens.extend(letters.next().filter(|_| letter == '\\').map(Token::Text));
                letters.as_str()
            }
            'a' if rest.get(..5).is_some_and(|word| word.eq_ignore_ascii_case("AM/PM")) => {
                tokens.push(Token::HalfDay);
                &rest[5..]
            }
            field @ ('y' | 'm' | 'd' | 'h' | 's' | '0' | '%') => {
                let after = rest.trim_start_matches([field, field.to_ascii_uppercase()]);
                tokens.push(Token::Field(field, rest.len() - after.len()));
                after
            }
            _ => {
                tokens.push(Token::Text(letter));
                after
            }
        };
    }
    tokens
}

/// How many decimals the tokens ask for.
fn decimals(tokens: &[Token]) -> usize {
    let zeros = |pair: &[Token]| if let [Token::Text('.'), Token::Field('0', zeros)] = pair { *zeros } else { 0 };
    tokens.windows(2).map(zeros).max().unwrap_or(0)
}

pub(super) fn number(value: f64, format: Option<&NumberFormat>) -> String {
    // Excel keeps 15 digits, so that 0.1 + 0.2 is 0.3.
    let kept = |value: f64| format!("{value:.14e}").parse().unwrap_or(value);
    let code = format.map(|format| &format.format_code).filter(|code| code.contains('%'));
    let tokens = code.map_or(Vec::new(), |code| tokens(code));
    if !tokens.iter().any(|token| matches!(token, Token::Field('%', _))) {
        return kept(value).to_string();
    }
    // Excel rounds a half away from zero, and `format!` rounds it to the even digit.
    let decimals = decimals(&tokens).min(15);
    let scale = 10_f64.powi(decimals as i32);
    format!("{:.decimals$}%", kept(value * 100.0 * scale).round() / scale)
}

pub(super) fn date(value: &ExcelDateTime, format: Option<&NumberFormat>, counts_from_1904: bool) -> String {
    let days = value.as_f64();
    if !(0.0..LAST_DAY).contains(&days) {
        return number(days, None);
    }
    let tokens = tokens(match format {
        // These two follow the settings of whoever opens the file, so no order of day and month is theirs.
        Some(NumberFormat { format_id: Some(22), .. }) => "yyyy-mm-dd h:mm",
        Some(NumberFormat { format_id: Some(14), .. }) | None => "yyyy-mm-dd",
        Some(format) if format.format_code == "General" => "yyyy-mm-dd",
        Some(format) => &format.format_code,
    });
    let (year, month, day, ..) = value.to_ymd_hms_milli();
    let ticks_per_second = 10_u64.pow(decimals(&tokens).min(3) as u32);
    let ticks = (days * 86_400.0 * ticks_per_second as f64).round() as u64;
    let seconds = ticks / ticks_per_second;
    let hour = seconds / 3600 % 24;
    let weekday = (days as usize + if counts_from_1904 { 6 } else { 0 }) % 7;
    let has_half_days = tokens.iter().any(|token| matches!(token, Token::HalfDay));
    let unit =
        |token: &Token| if let Token::Field(unit, _) | Token::Elapsed(unit, _) = token { Some(*unit) } else { None };
    // `m` is the minute after an hour or before a second, and otherwise the month.
    let is_minute = |at: usize| {
        tokens[..at].iter().rev().find_map(unit) == Some('h') || tokens[at + 1..].iter().find_map(unit) == Some('s')
    };
    let padded = |number: u64, width: usize| format!("{number:0width$}", width = width.min(2));
    let name = |names: &str, position: usize, width: usize| {
        let name = names.split(' ').nth(position).unwrap_or_default();
        name.chars().take(if width == 3 { 3 } else { name.len() }).collect()
    };
    let show = |(at, token): (usize, &Token)| match *token {
        Token::Text(letter) => letter.to_string(),
        Token::HalfDay => if hour < 12 { "AM" } else { "PM" }.to_owned(),
        Token::Elapsed('h', width) => padded(seconds / 3600, width),
        Token::Elapsed('m', width) => padded(seconds / 60, width),
        Token::Elapsed(_, width) => padded(seconds, width),
        Token::Field('y', width) => padded(u64::from(if width > 2 { year } else { year % 100 }), 2),
        Token::Field('m', width @ 3..) => name(MONTHS, usize::from(month).saturating_sub(1), width),
        Token::Field('m', width) => padded(if is_minute(at) { seconds / 60 % 60 } else { month.into() }, width),
        Token::Field('d', width @ 3..) => name(WEEKDAYS, weekday, width),
        Token::Field('d', width) => padded(day.into(), width),
        Token::Field('h', width) => padded(if has_half_days { (hour + 11) % 12 + 1 } else { hour }, width),
        Token::Field('s', width) => padded(seconds % 60, width),
        Token::Field('0', width) => format!("{:0width$}", ticks % ticks_per_second),
        Token::Field(letter, _) => letter.to_string(),
    };
    tokens.iter().enumerate().map(show).collect()
}
