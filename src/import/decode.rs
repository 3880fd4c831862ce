//! Bytes to text with plain line feeds, so that no reader need know how a file was saved.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::text::{position, syntax};
use super::unsupported::{PICTURE, unsupported};
use crate::api::{Warning, WarningCode};
use crate::error::Result;

/// How much of a file is looked at for a declaration, or for the zero bytes of UTF-16.
const HEAD: usize = 1024;

/// How much text the guess of a code page rests on.
const SAMPLE: usize = 64 * 1024;

/// The text of a file, and a warning if its encoding had to be guessed.
pub(super) fn decode(body: &[u8]) -> Result<(Cow<'_, str>, Option<Warning>)> {
    if let Some(kind) = binary_kind(body) {
        return Err(unsupported(kind));
    }
    let (text, guess) = match body {
        [0xFF, 0xFE, 0, 0, rest @ ..] => (utf32(rest, u32::from_le_bytes)?.into(), None),
        [0, 0, 0xFE, 0xFF, rest @ ..] => (utf32(rest, u32::from_be_bytes)?.into(), None),
        _ => match Encoding::for_bom(body).or_else(|| Some((bare_utf16(body)?, 0))) {
            Some((encoding, mark)) => (strictly(encoding, &body[mark..])?, None),
            None => unmarked(body)?,
        },
    };
    let text = tidy(text);
    if let Some(at) = text.find('\0') {
        let (line, column) = position(&text, at);
        return Err(unsupported("binary data, or text with a zero byte here").at_line(line, column));
    }
    Ok((unfenced(&text).map_or(text, Cow::Owned), guess))
}

/// The inside of a text that is one Markdown code block, as copied from a page or a chat. Its lines keep their numbers.
fn unfenced(text: &str) -> Option<String> {
    let (language, inside) = text.trim().strip_prefix("```")?.strip_suffix("```")?.split_once('\n')?;
    let lines_above = text[..text.len() - text.trim_start().len()].matches('\n').count() + 1;
    (!inside.contains("```") && !language.contains("mermaid")).then(|| "\n".repeat(lines_above) + inside)
}

fn binary_kind(body: &[u8]) -> Option<&'static str> {
    Some(match body {
        [b'P', b'K', 3, 4, ..] => "a zip archive, such as an ods workbook. Unpack it, or save the sheet as xlsx or CSV",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an old or encrypted Office file. Save it as xlsx, without a password",
        [0x1F, 0x8B, ..] => "compressed with gzip. Unpack it, or send it with `Content-Encoding: gzip`",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] => PICTURE,
        [b'%', b'P', b'D', b'F', b'-', ..] => "a PDF document. Send the file it was made from",
        _ => return None,
    })
}

/// UTF-16 without a byte-order mark: every format has enough ASCII to put zeros in every other byte.
fn bare_utf16(body: &[u8]) -> Option<&'static Encoding> {
    let head = &body[..body.len().min(HEAD)];
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let lopsided = even.max(odd) > 4 * even.min(odd) && even.max(odd) * 16 > head.len();
    lopsided.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn utf32(body: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let mut text = String::new();
    for bytes in body.chunks(4) {
        match bytes.try_into().ok().map(unit).and_then(char::from_u32) {
            Some(letter) => text.push(letter),
            None => return Err(syntax(&text, text.len(), "These bytes are not UTF-32. Save the file again as UTF-8.")),
        }
    }
    Ok(text)
}

fn strictly<'a>(encoding: &'static Encoding, body: &'a [u8]) -> Result<Cow<'a, str>> {
    let (text, broken) = encoding.decode_without_bom_handling(body);
    if !broken {
        return Ok(text);
    }
    let text = tidy(text);
    let detail = format!(
        "The file is in {}, but the bytes here are not. Retype this character, and save the file as UTF-8.",
        encoding.name()
    );
    Err(syntax(&text, text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0), detail))
}

fn unmarked(body: &[u8]) -> Result<(Cow<'_, str>, Option<Warning>)> {
    // UTF-8 outranks a declaration: editors convert a file and leave its first line, and other text is almost never
    // valid UTF-8 by chance.
    if let Ok(text) = str::from_utf8(body) {
        return Ok((text.into(), None));
    }
    if let Some(encoding) = declared(body).or_else(|| is_damaged_utf8(body).then_some(UTF_8)) {
        return Ok((strictly(encoding, body)?, None));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = body.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLE).collect();
    detector.feed(&sample, sample.len() < SAMPLE);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    let text = tidy(strictly(encoding, body)?);
    let (at, letter) = text.char_indices().find(|(_, letter)| !letter.is_ascii()).unwrap_or_default();
    let (line, column) = position(&text, at);
    let message = format!(
        "The file is not UTF-8, and was read as {}, which gives {letter:?} at line {line}, column {column}. If names \
         look wrong, save it as UTF-8.",
        encoding.name()
    );
    Ok((text, Some(Warning::new(WarningCode::EncodingGuessed, message))))
}

/// The code page that an XML declaration or DOT's `charset` names.
fn declared(body: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&body[..body.len().min(HEAD)]);
    let (_, rest) = match head.trim_start().strip_prefix("<?xml") {
        Some(rest) => rest.split("?>").next()?.split_once("encoding")?,
        None => head.split_once("digraph")?.1.split_once("charset")?,
    };
    let value = rest.trim_start().strip_prefix('=')?.trim_start().trim_start_matches(['"', '\'']);
    let label = value.split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_".contains(letter)).next()?;
    // Bytes that reach this point are in no Unicode encoding, whatever they declare.
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Whether the file is UTF-8 but for a few bytes. A code page would then garble all the rest.
fn is_damaged_utf8(body: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in body.utf8_chunks() {
        good += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        bad += chunk.invalid().len();
    }
    good > 3 * bad
}

/// Drops stray byte-order marks and DOS's end-of-file mark, and makes every line end a line feed.
fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    if !text.contains('\r') && !text.contains('\u{FEFF}') && !text.ends_with(['\x1A', '\0']) {
        return text;
    }
    let text = text.trim_end_matches(['\x1A', '\0']).replace('\u{FEFF}', "");
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into()
}
