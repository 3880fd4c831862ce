//! The text that a label with HTML in it shows.

/// `html` without its tags, comments and hidden text, with its entities resolved, and with one space after each word.
pub(super) fn shown(html: &str) -> String {
    let mut tidy = String::new();
    for line in without_tags(html).lines() {
        tidy.extend(line.split_whitespace().flat_map(|word| [word, " "]));
        tidy.push('\n');
    }
    entities(&tidy)
}

/// The same for a piece of a line, whose spaces stay as they are.
pub(super) fn inline(html: &str) -> String {
    entities(&without_tags(html))
}

fn without_tags(html: &str) -> String {
    let (mut text, mut rest) = (String::new(), html);
    // The open elements from the first that hides its text, and what hides the text of each.
    let mut open: Vec<(&str, Hidden)> = Vec::new();
    loop {
        let hidden = open.last().map_or_else(Hidden::default, |&(_, hidden)| hidden);
        let (before, after) = rest.split_once('<').map_or((rest, None), |(before, after)| (before, Some(after)));
        let mut show = |part| text.push_str(if hidden == Hidden::default() { part } else { "" });
        show(before);
        let Some(after) = after else { return text };
        rest = after;
        if let Some(comment) = rest.strip_prefix("!--") {
            rest = comment.split_once("-->").map_or("", |(_, after)| after);
        } else if let Some((name, stand_in, after)) = tag(rest) {
            let inside = &rest[..rest.len() - after.len() - 1];
            show(stand_in);
            if inside.starts_with('/') {
                open.pop_if(|(own, _)| own.eq_ignore_ascii_case(name));
            } else if !inside.ends_with('/') && !["br", "hr", "vr", "img"].contains(&&*name.to_ascii_lowercase()) {
                let hidden = hidden.within(inside);
                open.extend((hidden != Hidden::default() || !open.is_empty()).then_some((name, hidden)));
            }
            rest = after;
        } else {
            show("<");
        }
    }
}

/// What keeps text from being seen. An element inside can set a size or a colour again.
#[derive(Clone, Copy, Default, PartialEq)]
struct Hidden {
    by_size: bool,
    by_colour: bool,
    wholly: bool,
}

impl Hidden {
    /// The same inside the element whose opening tag holds `tag`.
    fn within(mut self, tag: &str) -> Self {
        let Some((_, style)) = tag.split_once("style=") else { return self };
        let is_zero = |value: &str| value.trim_end_matches(|unit: char| !unit.is_numeric()).trim().parse() == Ok(0.0);
        for (property, value) in style.split([';', '"', '\'']).filter_map(|entry| entry.split_once(':')) {
            match (property.trim(), value.trim()) {
                ("font-size", size) => self.by_size = is_zero(size),
                ("color", colour) => {
                    self.by_colour = colour == "transparent" || colour.splitn(4, ',').nth(3).is_some_and(is_zero);
                }
                ("opacity", share) => self.wholly |= is_zero(share),
                ("display", "none") | ("visibility", "hidden") => self.wholly = true,
                _ => {}
            }
        }
        self
    }
}

/// `text` with its HTML entities resolved. One that lacks its semicolon, as in `a&lt` or `x&&not_y`, is left alone.
pub(super) fn entities(text: &str) -> String {
    let mut parts = text.split('&');
    let mut resolved = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let rest = part.trim_start_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '#');
        match rest.strip_prefix(';') {
            Some(rest) => {
                let entity = format!("&{}", &part[..part.len() - rest.len()]);
                resolved.extend([&htmlize::unescape_attribute(&entity), rest]);
            }
            None => resolved.extend(["&", part]),
        }
    }
    resolved
}

/// The name of the tag whose `<` is just before `text`, what stands in for it, and what follows it.
fn tag(text: &str) -> Option<(&str, &'static str, &str)> {
    let end = text.find(['<', '>'])?;
    let after = text[end..].strip_prefix('>')?;
    let name =
        text[..end].trim_start_matches('/').split(|letter: char| letter.is_whitespace() || letter == '/').next()?;
    let stand_in = match &*name.to_ascii_lowercase() {
        "br" | "p" | "div" | "tr" | "hr" | "li" | "ul" | "ol" | "table" | "h1" | "h2" | "h3" | "h4" => "\n",
        "h5" | "h6" | "blockquote" => "\n",
        "td" | "th" | "vr" => " ",
        "a" | "b" | "i" | "u" | "o" | "s" | "em" | "strong" | "small" | "big" | "sub" | "sup" | "font" | "span" => "",
        "code" | "kbd" | "strike" | "tt" | "pre" | "center" | "img" | "html" | "body" | "tbody" => "",
        // Anything else in angle brackets, as in `List<T>`, is text.
        _ => return None,
    };
    Some((name, stand_in, after))
}
