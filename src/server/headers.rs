//! The headers of answers.

use std::fmt::Write as _;
use std::time::Duration;

use axum::http::header::{CONTENT_DISPOSITION, CONTENT_SECURITY_POLICY, CONTENT_TYPE, VARY};
use axum::http::{HeaderMap, HeaderName, HeaderValue};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::api::{Warning, WarningCode};
use crate::control::Stage;
use crate::export::{Export, Output};
use crate::words::counted;

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
pub(super) const SERVER_TIMING: HeaderName = HeaderName::from_static("server-timing");
pub(super) const WARNINGS: HeaderName = HeaderName::from_static("testpaths-warnings");

/// Gateways keep as little as 4 KiB for all the headers of an answer.
const MOST_WARNING_BYTES: usize = 2500;

pub(super) fn of_export(export: &Export, output: Output) -> HeaderMap {
    let mut headers = HeaderMap::new();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(output.definition().content_type));
    headers.insert(VARY, HeaderValue::from_static("accept, accept-encoding"));
    let manner = if output.definition().is_download { "attachment" } else { "inline" };
    headers.insert(CONTENT_DISPOSITION, disposition(manner, export.file_name()));
    if output == Output::Svg {
        let policy = "default-src 'none'; style-src 'unsafe-inline'";
        headers.insert(CONTENT_SECURITY_POLICY, HeaderValue::from_static(policy));
    }
    if !export.warnings().is_empty() {
        headers.insert(WARNINGS, warnings(export.warnings()));
    }
    headers
}

/// A name outside ASCII goes in `filename*` (RFC 6266), after its ASCII words for the clients that read only `filename`.
fn disposition(manner: &str, name: &str) -> HeaderValue {
    if name.is_ascii() {
        return ascii(format!("{manner}; filename=\"{name}\""));
    }
    const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    let joint = if name.contains('_') { "_" } else { "-" };
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '.');
    let plain = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(joint);
    ascii(format!("{manner}; filename=\"{plain}\"; filename*=UTF-8''{}", utf8_percent_encode(name, ENCODED)))
}

/// The wait for a worker and each finished stage, in milliseconds.
pub(super) fn server_timing(waited: Duration, stages: &[(Stage, Duration)]) -> HeaderValue {
    let mut text = String::with_capacity(160);
    for (name, time) in [("queue", waited)].into_iter().chain(stages.iter().map(|&(stage, time)| (stage.name(), time)))
    {
        let comma = if text.is_empty() { "" } else { ", " };
        let _ = write!(text, "{comma}{name};dur={}.{:03}", time.as_millis(), time.subsec_micros() % 1000);
    }
    ascii(text)
}

/// A JSON list of as many warnings as fit, and then one that counts the rest.
fn warnings(warnings: &[Warning]) -> HeaderValue {
    let mut room = MOST_WARNING_BYTES;
    let fits = |item: &String| room.checked_sub(item.len() + 1).inspect(|&left| room = left).is_some();
    let mut items: Vec<String> = warnings.iter().map(ascii_json).take_while(fits).collect();
    if items.len() < warnings.len() {
        let rest = counted((warnings.len() - items.len()) as u64, "more warning");
        let message = format!("This header has no room for {rest}. Ask for the output `json` or `text`.");
        items.push(ascii_json(&Warning::new(WarningCode::MoreWarnings, message)));
    }
    ascii(format!("[{}]", items.join(",")))
}

fn ascii_json(warning: &Warning) -> String {
    let mut text = String::new();
    for unit in serde_json::to_string(warning).expect("a warning has only text").encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') => text.push(byte.into()),
            _ => text.push_str(&format!("\\u{unit:04x}")),
        }
    }
    text
}

pub(super) fn ascii(text: String) -> HeaderValue {
    HeaderValue::try_from(text).expect("the text is printable ASCII")
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn read_back(list: &[Warning]) -> Vec<Value> {
        serde_json::from_str(warnings(list).to_str().unwrap()).unwrap()
    }

    #[test]
    fn any_text_survives_a_header() {
        let message = "a\r\nSet-Cookie: \"日本語\" \u{7f} 🙂";
        assert_eq!(
            read_back(&[Warning::new(WarningCode::DeadEnd, message)]),
            [json!({"code": "dead_end", "message": message})]
        );
    }

    #[test]
    fn a_name_outside_ascii_is_given_in_both_forms() {
        assert_eq!(disposition("inline", "shop-tests.svg"), "inline; filename=\"shop-tests.svg\"");
        assert_eq!(
            disposition("attachment", "店-café-tests.csv"),
            "attachment; filename=\"caf-tests.csv\"; filename*=UTF-8''%E5%BA%97-caf%C3%A9-tests.csv"
        );
    }

    #[test]
    fn warnings_that_do_not_fit_are_counted() {
        let list = read_back(&vec![Warning::new(WarningCode::DeadEnd, "x".repeat(1000)); 10]);
        assert_eq!(list.len(), 3);
        assert_eq!(list[2]["code"], "more_warnings");
        assert!(list[2]["message"].as_str().unwrap().contains("8 more warnings"));
    }
}
