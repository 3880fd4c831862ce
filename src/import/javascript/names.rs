//! What each name of the file stands for, and where.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::syntax::Span;
use super::tokens::{Kind, WRITES};
use crate::error::Result;
use crate::import::builder::ModelBuilder;

#[derive(Clone, Copy)]
pub(super) enum Origin<'t> {
    Value(Span<'t>),
    /// A function is known by the position of its parameters.
    Parameter {
        function: usize,
        position: usize,
    },
    Unknown,
}

#[derive(Clone)]
pub(super) struct Declaration<'t> {
    pub origin: Origin<'t>,
    /// The fields that lead to it from its origin: `a` and `b` for `{ a: { b } }`.
    pub path: Vec<&'t str>,
    scope: Range<usize>,
}

#[derive(Default)]
pub(super) struct Names<'t> {
    declarations: HashMap<&'t str, Vec<Declaration<'t>>>,
    /// The names that are given a new value somewhere, and those of which a field is.
    reassigned: HashSet<&'t str>,
    pub changed: HashSet<&'t str>,
}

impl<'t> Names<'t> {
    pub fn of(file: Span<'t>, builder: &mut ModelBuilder) -> Result<Self> {
        let (mut names, mut blocks) = (Self::default(), Vec::from_iter(std::iter::once(0..file.end + 1)));
        for (at, token) in file.all.iter().enumerate() {
            blocks.pop_if(|block| block.end == at);
            let scope = blocks.last().cloned().unwrap_or_default();
            if token.partner > at {
                blocks.push(at..token.partner);
            }
            if let Some(function) = file.function_at(at) {
                let parameters = function.parameters.inside("(").unwrap_or(function.parameters);
                builder.spend(function.body.end - at)?;
                for (position, pattern) in parameters.split(",").enumerate() {
                    names.declare(
                        pattern,
                        Origin::Parameter { function: at, position },
                        at..function.body.end,
                        builder,
                    )?;
                }
            }
            let follows_dot = at > 0 && file.all[at - 1].is_any(&[".", "?."]);
            if token.kind != Kind::Name || follows_dot || at + 2 >= file.end {
                continue;
            }
            let (name, after) = (file.group(at + 1), file.group(at + 2));
            match token.text {
                "enum" => names.declare(name, Origin::Value(after), scope, builder)?,
                "function" if let Some(function) = file.function_at(at + 2) => {
                    names.declare(name, Origin::Value(file.part(at, function.body.end)), scope, builder)?;
                }
                "const" | "let" | "var" if !file.has(at + 1, "enum") && !file.has(at.wrapping_sub(1), "as") => {
                    names.declare_all(file, at + 1, scope, builder)?;
                }
                _ => names.note_write(file, at),
            }
        }
        Ok(names)
    }

    /// Reads `a = 1, { b }: B = c` from the position `at`.
    fn declare_all(
        &mut self,
        file: Span<'t>,
        mut at: usize,
        scope: Range<usize>,
        builder: &mut ModelBuilder,
    ) -> Result<()> {
        loop {
            let whole = file.expression_at(at);
            builder.spend(1 + whole.tokens().len())?;
            match whole.split_once(&["="]) {
                Some((pattern, value)) => self.declare(pattern, Origin::Value(value), scope.clone(), builder)?,
                None => self.declare(whole, Origin::Unknown, scope.clone(), builder)?,
            }
            if !file.has(whole.end, ",") {
                return Ok(());
            }
            at = whole.end + 1;
        }
    }

    /// Declares a name, or each that `{ a, b: c }` takes apart. A type may follow. One with a default is unknown.
    fn declare(
        &mut self,
        pattern: Span<'t>,
        origin: Origin<'t>,
        scope: Range<usize>,
        builder: &mut ModelBuilder,
    ) -> Result<()> {
        let mut pending = vec![(pattern, origin, Vec::new())];
        while let Some((pattern, origin, path)) = pending.pop() {
            builder.spend(size_of::<Declaration>() + size_of_val(&path[..]))?;
            let is_open = pattern.split_once(&["=", "..."]).is_some() || pattern.has(pattern.start, "[");
            let origin = if is_open { Origin::Unknown } else { origin };
            let Some(first) = pattern.after("...").unwrap_or(pattern).outer().next() else { continue };
            let Some(fields) = pattern.group(first).inside("{").or(pattern.group(first).inside("[")) else {
                let declaration = Declaration { origin, path, scope: scope.clone() };
                self.declarations.entry(pattern.all[first].text).or_default().push(declaration);
                continue;
            };
            for field in fields.split(",") {
                builder.spend(size_of_val(&path[..]))?;
                let inner = field.split_once(&[":"]).map_or(field, |(_, inner)| inner);
                pending.push((inner, origin, [&path[..], &[field.all[field.start].text]].concat()));
            }
        }
        Ok(())
    }

    /// Notes the name at `at` if it, or a field of it, is written to there.
    fn note_write(&mut self, file: Span<'t>, at: usize) {
        let mut end = file.path_at(at).end;
        if file.has(end, "[") {
            end = file.group(end).end;
        }
        let is_declared = at > 0 && file.all[at - 1].is_any(&["const", "let", "var", ",", ":"]);
        if file.all.get(end).is_some_and(|next| next.is_any(&WRITES)) && !is_declared {
            // JSX writes its attributes as `name={…}`.
            let is_attribute = file.has(end, "=") && !file.all[end].is_spaced && !file.all[at].opens_line;
            let names = if end == at + 1 { &mut self.reassigned } else { &mut self.changed };
            names.extend((!is_attribute || end > at + 1).then_some(file.all[at].text));
        }
    }

    /// The declaration of the name that starts `name`, if it has one there.
    pub fn find(&self, name: Span<'t>, builder: &mut ModelBuilder) -> Result<Option<Declaration<'t>>> {
        let text = name.all[name.start].text;
        let all = self.declarations.get(text).map_or(&[][..], Vec::as_slice);
        builder.spend(all.len())?;
        let innermost =
            all.iter().filter(|known| known.scope.contains(&name.start)).min_by_key(|known| known.scope.len());
        let is_reassigned = self.reassigned.contains(text);
        Ok(innermost.map(|known| Declaration {
            origin: if is_reassigned { Origin::Unknown } else { known.origin },
            ..known.clone()
        }))
    }
}
