//! Ways to keep a user's text as text.
//!
//! The markup languages get an escape only where a mark could take effect, so that `e_Login` and `n >= 3` stay
//! readable in a tool that turns out not to render them.

/// The characters of `text`, with `\n` for each kind of line break and U+FFFD for what XML or a terminal cannot take.
pub(super) fn clean(text: &str) -> impl Iterator<Item = char> + '_ {
    let mut after_return = false;
    text.chars().filter_map(move |letter| {
        let second_half = std::mem::replace(&mut after_return, letter == '\r') && letter == '\n';
        (!second_half).then_some(match letter {
            '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
            '\t' => ' ',
            '\0'..='\u{1f}' | '\u{7f}'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
            _ => letter,
        })
    })
}

/// Text with plain line breaks and no other control characters.
pub(super) fn lines(text: &str) -> String {
    let mut cleaned = String::with_capacity(text.len());
    cleaned.extend(clean(text));
    cleaned
}

/// One line with no control characters.
pub(super) fn line(text: &str) -> String {
    lines(text).replace('\n', " ")
}

/// A name on one line, cut to `limit` UTF-16 units with an ellipsis.
pub(super) fn brief(name: &str, limit: usize) -> String {
    let (mut text, mut length, mut cut) = (String::new(), 0, 0);
    for letter in clean(name.trim()) {
        if length < limit {
            cut = text.len();
        }
        length += letter.len_utf16();
        if length > limit {
            text.truncate(cut);
            text.push('…');
            break;
        }
        text.push(if letter == '\n' { ' ' } else { letter });
    }
    text
}

/// The length of a text in UTF-16 units.
pub(super) fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.encode_utf16().count() }
}

/// A tag for a tool that parts its tags at white space or at any of `separators`. Each becomes `_`.
pub(super) fn tag(tag: &str, separators: &[char]) -> String {
    let parts = |letter: char| letter.is_whitespace() || separators.contains(&letter);
    clean(tag.trim()).map(|letter| if parts(letter) { '_' } else { letter }).collect()
}

/// XML content, or the value of an attribute in double quotes.
pub(super) fn xml(text: &str) -> String {
    htmlize::escape_attribute(lines(text)).replace('\n', "&#10;")
}

/// HTML content.
pub(super) fn html(text: &str) -> String {
    htmlize::escape_attribute(lines(text)).replace('\n', "<br />")
}

/// One cell of a CSV row. A leading `'` stops a spreadsheet from running it as a formula.
pub(super) fn csv(text: &str) -> String {
    clean_csv(&lines(text))
}

/// The same for text that is clean already, as titles are.
pub(super) fn clean_csv(text: &str) -> String {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    // Some importers and spreadsheets split at semicolons.
    let quote = if text.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\n')) { "\"" } else { "" };
    [quote, if formula { "'" } else { "" }, &text.replace('"', "\"\""), quote].concat()
}

/// A Graphviz label, with its quotes. Graphviz reads `\N` as an escape and `&lt;` as an entity.
pub(super) fn dot(text: &str) -> String {
    let entity = |(at, part)| if at > 0 && opens_entity(part) { format!("amp;{part}") } else { str::to_owned(part) };
    quoted(&text.split('&').enumerate().map(entity).collect::<Vec<_>>().join("&"))
}

/// Text for TestRail, which reads Markdown or, from version 9.8.1, HTML. A numeric entity means the same in both,
/// where a backslash would show in HTML.
pub(super) fn markdown(text: &str) -> String {
    let paired = repeated(text, "*_`~|");
    by_line(text, |out, before, letter, after| match letter {
        '<' if after.starts_with(|next: char| next.is_alphabetic() || "/!?".contains(next)) => out.push_str("&lt;"),
        '&' if opens_entity(after) => out.push_str("&amp;"),
        '=' if before.is_empty() && after.trim_start_matches('=').is_empty() => numbered(out, letter),
        '\\' | '[' | ']' => numbered(out, letter),
        '#' | '>' | '-' | '+' | '*' if before.is_empty() => numbered(out, letter),
        '.' | ')' if is_list_number(before) && after.starts_with(' ') => numbered(out, letter),
        _ if paired.contains(letter) => numbered(out, letter),
        _ => out.push(letter),
    })
}

/// Jira's wiki markup, as Xray may read it.
pub(super) fn jira(text: &str) -> String {
    const ICONS: [&str; 13] = ["y)", "n)", "i)", "/)", "x)", "!)", "+)", "-)", "?)", "*)", "on)", "off)", "flag)"];
    const BLOCKS: [&str; 7] = ["h1", "h2", "h3", "h4", "h5", "h6", "bq"];
    let paired = repeated(text, "*_-+^~!?");
    by_line(text, |out, before, letter, after| {
        let inside_word = before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric);
        match letter {
            // Two backslashes are a line break, so one cannot escape another.
            '\\' => numbered(out, letter),
            '.' if BLOCKS.contains(&before) => numbered(out, letter),
            '&' if opens_entity(after) => out.push_str("&amp;"),
            '{' | '}' | '[' | ']' | '|' => out.extend(['\\', letter]),
            '*' | '-' | '+' | '#' if before.is_empty() => out.extend(['\\', letter]),
            '(' if ICONS.iter().any(|icon| after.starts_with(icon)) => out.extend(['\\', letter]),
            '_' | '-' if inside_word => out.push(letter),
            _ if paired.contains(letter) => out.extend(['\\', letter]),
            _ => out.push(letter),
        }
    })
}

/// A string in double quotes, as Python and Graphviz read it.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(lines(text)).to_string()
}

/// One cell for Robot Framework, which ends a cell at two spaces and runs what stands in `${…}`.
pub(super) fn robot(text: &str) -> String {
    by_line(&lines(text).split_whitespace().collect::<Vec<_>>().join(" "), |out, before, letter, after| {
        let opens_variable = matches!(letter, '$' | '@' | '&' | '%') && after.starts_with('{');
        if letter == '\\' || opens_variable || (before.is_empty() && matches!(letter, '#' | '-' | '.')) {
            out.push('\\');
        }
        out.push(letter);
    })
}

/// Calls `write` for each character, with what stands before and after it in its line. Indents, which would make
/// a block of code or a nested list, are dropped.
fn by_line(text: &str, write: impl Fn(&mut String, &str, char, &str)) -> String {
    let mut out = String::with_capacity(text.len());
    for (index, line) in lines(text).split('\n').map(str::trim).enumerate() {
        if index > 0 {
            out.push('\n');
        }
        for (at, letter) in line.char_indices() {
            write(&mut out, &line[..at], letter, &line[at + letter.len_utf8()..]);
        }
    }
    out
}

/// Those of `marks` that `text` holds more than once, and so could open and close something.
fn repeated(text: &str, marks: &str) -> String {
    marks.chars().filter(|&mark| text.matches(mark).nth(1).is_some()).collect()
}

fn is_list_number(text: &str) -> bool {
    (1..10).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether an `&` before this text would be read as an entity.
fn opens_entity(after: &str) -> bool {
    let rest = after.trim_start_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '#');
    rest.len() < after.len() && rest.starts_with(';')
}

/// A character as a numeric entity.
pub(super) fn numbered(out: &mut String, letter: char) {
    out.push_str(&format!("&#{};", u32::from(letter)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(escape: fn(&str) -> String, cases: &[(&str, &str)]) {
        for (text, escaped) in cases {
            assert_eq!(escape(text), *escaped, "{text:?}");
        }
    }

    #[test]
    fn ordinary_labels_are_left_alone() {
        for escape in [line, csv, |text: &str| dot(text).replace('"', ""), markdown, jira] {
            check(escape, &["e_Login", "n >= 3 && m < 2", "sign-in", "ログイン", "1.5 * x"].map(|text| (text, text)));
        }
    }

    #[test]
    fn a_name_is_cut_only_when_it_is_over_the_limit() {
        let names = ["a\nbc", "abcde", "ab🙂", "ab🙂c", "abc🙂"];
        assert_eq!(names.map(|name| brief(name, 4)), ["a bc", "abc…", "ab🙂", "ab…", "abc…"]);
    }

    #[test]
    fn a_terminal_gets_no_commands() {
        check(line, &[("a\r\nb\rc\u{2028}d", "a b c d"), ("\x1b[2J\u{9b}", "\u{fffd}[2J\u{fffd}")]);
    }

    #[test]
    fn a_spreadsheet_gets_no_formulas() {
        check(csv, &[("=1+1", "'=1+1"), ("\t@x", "' @x"), ("＝1", "'＝1"), ("-1,\"2\"", "\"'-1,\"\"2\"\"\"")]);
    }

    #[test]
    fn xml_and_html_get_no_tags() {
        check(xml, &[("<b>&\"]]>\n\0\u{ffff}", "&lt;b&gt;&amp;&quot;]]&gt;&#10;\u{fffd}\u{fffd}")]);
        check(html, &[("<i>\nx", "&lt;i&gt;<br />x")]);
    }

    #[test]
    fn graphviz_gets_no_escapes_or_entities() {
        check(dot, &[("a\\N\"\n\\", r#""a\\N\"\n\\""#), ("&lt; & b;", r#""&amp;lt; & b;""#)]);
    }

    #[test]
    fn markdown_gets_no_formatting() {
        check(
            markdown,
            &[
                ("*a* __b__ `c`", "&#42;a&#42; &#95;&#95;b&#95;&#95; &#96;c&#96;"),
                ("![x](y) <b> &lt;", "!&#91;x&#93;(y) &lt;b> &amp;lt;"),
                ("# a\n    - b\n1. c\n===", "&#35; a\n&#45; b\n1&#46; c\n&#61;=="),
                ("|| a", "&#124;&#124; a"),
            ],
        );
    }

    #[test]
    fn jira_gets_no_formatting() {
        check(
            jira,
            &[
                ("*a* -b- _c_d_", r"\*a\* \-b\- \_c_d\_"),
                ("{code} [a|b] !x.png!", r"\{code\} \[a\|b\] \!x.png\!"),
                ("h1. a\n# b\nC:\\\\ (x)", "h1&#46; a\n\\# b\nC:&#92;&#92; \\(x)"),
            ],
        );
    }
}
