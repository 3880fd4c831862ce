//! Small pieces of the sentences in errors and warnings.

/// The longest run of a user's text that a message repeats.
const MOST_QUOTED: usize = 80;

/// What follows the name of a chart's branch that waits at a join.
#[cfg(feature = "formats")]
pub(crate) const AT_A_JOIN: &str = " (done)";

/// A user's text in quotes, cut short and with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    // `{:?}` would also escape the vowel signs of Thai and Hindi.
    let escaped = |text: &str| text.escape_debug().to_string().replace("\\'", "'");
    match text.char_indices().nth(MOST_QUOTED) {
        Some((cut, _)) => format!("\"{}\"…", escaped(&text[..cut])),
        None => format!("\"{}\"", escaped(text)),
    }
}

/// The first few of `items` in quotes, and how many more there are.
pub(crate) fn some_of<'a>(items: impl IntoIterator<Item = &'a str>) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(5).map(quoted).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {} more", grouped(more as u64)),
    }
}

/// A number with commas between its thousands.
pub(crate) fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (at, digit) in digits.chars().enumerate() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// "1,200", or "at least 1,200" for a count that stopped short.
pub(crate) fn figure(count: u64, exact: bool) -> String {
    format!("{}{}", if exact && count < u64::MAX { "" } else { "at least " }, grouped(count))
}

/// "1 test", "1,200 tests".
pub(crate) fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `text` as a name in a program: `Sign in!` gives `Sign_in`. `prefix` opens one that would not start with a letter.
pub(crate) fn identifier(text: &str, prefix: &str) -> String {
    let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    if name.starts_with(char::is_alphabetic) { name } else { format!("{prefix}{name}") }
}

/// The known name that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, so only short names, and only the first 5,000, are compared.
    let fold = |name: &str| name.chars().take(40).collect::<String>().to_lowercase();
    let word = fold(word);
    known.into_iter().take(5_000).min_by_key(|name| strsim::osa_distance(&word, &fold(name)))
}

/// "a, b and c", or with another `conjunction`.
pub(crate) fn in_a_row(items: impl IntoIterator<Item = impl Into<String>>, conjunction: &str) -> String {
    let mut items: Vec<String> = items.into_iter().map(Into::into).collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_by_thousands() {
        assert_eq!([0, 999, 1000, 2_500_000].map(grouped), ["0", "999", "1,000", "2,500,000"]);
    }

    #[test]
    fn quoted_text_is_short_and_on_one_line() {
        assert_eq!(quoted("a\nb"), r#""a\nb""#);
        assert_eq!(quoted("it's เป็น\u{202E}"), r#""it's เป็น\u{202e}""#);
        assert_eq!(quoted(&"é".repeat(500)), format!("\"{}\"…", "é".repeat(80)));
    }

    #[test]
    fn the_nearest_name_ignores_case_and_swapped_letters() {
        assert_eq!(nearest("Egdes", ["nodes", "edges", "sinks"]), Some("edges"));
    }
}
