//! GraphWalker gives each model its own variables, and shares those written as `global.x`. Our graph has one scope,
//! so a name that two models use is qualified by its model: `Cart.count`.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::{Chart, Unique};
use crate::api::WarningCode;
use crate::error::Result;
use crate::import::builder::{ModelBuilder, Note};
use crate::import::cursor::Cursor;
use crate::words::{identifier, quoted};

const MIXED: Note = Note {
    code: WarningCode::MixedScopes,
    message: "A script that uses both `global.` and a variable of its own model was read as it is written: {}. \
              GraphWalker 4.3.2 looks up all its names among the globals, so split it in two.",
};

/// JavaScript's own words, which are no variables.
#[rustfmt::skip]
const RESERVED: [&str; 30] = [
    "true", "false", "null", "undefined", "var", "let", "const", "if", "else", "for", "while", "do",
    "return", "function", "new", "typeof", "in", "of", "this", "break", "continue",
    "Math", "JSON", "Date", "String", "Number", "Array", "Object", "console", "global",
];

/// Rewrites the scripts of `charts` for one scope.
pub(super) fn merge(builder: &mut ModelBuilder, charts: &mut [Chart]) -> Result<()> {
    let mut locals = Vec::new();
    let mut users: HashMap<String, usize> = HashMap::new();
    for chart in charts.iter_mut() {
        let mut names = HashSet::new();
        for script in chart.scripts().filter(|script| !is_global(script)) {
            for name in variables(script) {
                builder.spend(size_of::<String>())?;
                names.insert(script[name].to_owned());
            }
        }
        names.iter().for_each(|name| *users.entry(name.clone()).or_default() += 1);
        locals.push(names);
    }

    let mut prefixes = Unique::default();
    prefixes.claim("global");
    for (chart, locals) in charts.iter_mut().zip(locals) {
        let prefix = prefixes.claim(&identifier(chart.name.as_deref().unwrap_or("model"), "model_"));
        let at = chart.at;
        for script in chart.scripts() {
            let (mut merged, mut copied, mut is_mixed) = (String::new(), 0, false);
            let is_global = is_global(script);
            for range in variables(script) {
                let name = &script[range.clone()];
                let is_local = locals.contains(name);
                is_mixed |= is_global && is_local;
                let scope = match is_local {
                    true if users[name] == 1 => continue,
                    true => &prefix,
                    false => "global",
                };
                builder.spend(scope.len())?;
                merged.extend([&script[copied..range.start], scope, "."]);
                copied = range.start;
            }
            if is_mixed {
                builder.note(MIXED.at(at), || quoted(script));
            }
            *script = merged + &script[copied..];
        }
    }
    Ok(())
}

/// GraphWalker runs the whole of such a script in the global scope.
fn is_global(script: &str) -> bool {
    script.contains("global.")
}

/// Where a script names variables: not in strings or comments, after a dot, or before the brackets of a call.
fn variables(script: &str) -> impl Iterator<Item = Range<usize>> {
    let is_word = |letter: char| letter.is_alphanumeric() || "_$".contains(letter);
    let mut cursor = Cursor::new(script, 0);
    std::iter::from_fn(move || {
        loop {
            cursor.take_while(|letter| !is_word(letter) && !"\"'`/.".contains(letter));
            let start = cursor.at;
            if cursor.is_done() {
                return None;
            } else if let Some(quote) = cursor.eat_one_of("\"'`") {
                let mut is_escaped = false;
                cursor.take_to(|letter, _| {
                    let closes = letter == quote && !is_escaped;
                    is_escaped = letter == '\\' && !is_escaped;
                    closes
                });
                cursor.eat_one_of("\"'`");
            } else if cursor.eat("//") {
                cursor.take_line();
            } else if cursor.eat("/*") {
                cursor.take_to(|letter, after| letter == '*' && after.starts_with('/'));
                cursor.eat("*/");
            } else if cursor.eat(".") {
                cursor.take_while(is_word);
            } else if !cursor.eat("/") {
                let word = cursor.take_while(is_word);
                let is_call = cursor.rest().trim_start().starts_with('(');
                if !is_call && !word.starts_with(char::is_numeric) && !RESERVED.contains(&word) {
                    return Some(start..cursor.at);
                }
            }
        }
    })
}
