//! A run of tokens, and the few forms of expression that a machine is written with. No tree is built: a run is taken
//! apart only when it is asked for, so the rest of the file may be in any syntax.

use super::tokens::{Kind, Token};

/// A return type of more tokens than this, brackets aside, is taken for the last part of `a ? (b) : c`.
const LONGEST_TYPE: usize = 40;

#[derive(Clone, Copy)]
pub(super) struct Span<'t> {
    pub all: &'t [Token<'t>],
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Function<'t> {
    /// Its one parameter, or its list of them with the brackets.
    pub parameters: Span<'t>,
    pub body: Span<'t>,
}

impl<'t> Span<'t> {
    pub fn part(self, start: usize, end: usize) -> Self {
        Self { start, end: end.max(start), ..self }
    }

    /// The token at a position, with all that it opens.
    pub fn group(self, at: usize) -> Self {
        self.part(at, self.all[at].partner.max(at) + 1)
    }

    pub fn tokens(self) -> &'t [Token<'t>] {
        &self.all[self.start..self.end]
    }

    pub fn has(self, at: usize, text: &str) -> bool {
        self.all.get(at).is_some_and(|token| token.is(text))
    }

    pub fn is(self, text: &str) -> bool {
        matches!(self.tokens(), [only] if only.is(text))
    }

    /// The positions of its tokens that no bracket holds. A pair of brackets counts once, at the first.
    pub fn outer(self) -> impl Iterator<Item = usize> + Clone {
        let within = move |at: usize| Some(at).filter(|&at| at < self.end);
        std::iter::successors(within(self.start), move |&at| within(self.group(at).end))
    }

    /// What it holds, if it is one pair of brackets that opens with `open`.
    pub fn inside(self, open: &str) -> Option<Self> {
        let is_pair =
            self.tokens().first()?.is(open) && self.end - self.start > 1 && self.group(self.start).end == self.end;
        is_pair.then(|| self.part(self.start + 1, self.end - 1))
    }

    /// What follows its first token, if that is `first`.
    pub fn after(self, first: &str) -> Option<Self> {
        self.tokens().first()?.is(first).then(|| self.part(self.start + 1, self.end))
    }

    /// The parts before and after the first of `marks`.
    pub fn split_once(self, marks: &[&str]) -> Option<(Self, Self)> {
        let at = self.outer().find(|&at| self.all[at].is_any(marks))?;
        Some((self.part(self.start, at), self.part(at + 1, self.end)))
    }

    /// The parts between each `mark` that are not empty.
    pub fn split(self, mark: &'static str) -> impl Iterator<Item = Self> {
        let mut start = self.start;
        let ends = self.outer().filter(move |&at| self.all[at].is(mark)).chain([self.end]);
        ends.map(move |end| self.part(std::mem::replace(&mut start, end + 1), end)).filter(|part| part.start < part.end)
    }

    /// The expression that starts at `start`. Without a semicolon, it ends where a name follows a value on a new line.
    pub fn expression_at(self, start: usize) -> Self {
        let is_end = |&at: &usize| {
            let (token, last) = (&self.all[at], &self.all[at.saturating_sub(1)]);
            let is_new = token.opens_line && token.kind == Kind::Name && !token.is_any(&["as", "satisfies", "in"]);
            let is_stray = token.kind == Kind::Close || token.is_any(&[";", ","]);
            is_stray || (is_new && at > start && (last.ends_value() || last.is_any(&["++", "--"])))
        };
        self.part(start, self.part(start, self.all.len()).outer().find(is_end).unwrap_or(self.all.len()))
    }

    /// Itself without what only TypeScript reads, or else without the brackets around it. None if it has neither.
    pub fn peeled(self) -> Option<Self> {
        let is_type = |at: usize| self.all[at].kind != Kind::Mark || self.all[at].is_any(&[".", "|", "&"]);
        match self.split_once(&["as", "satisfies"]) {
            Some((value, cast)) if value.start < value.end && cast.outer().all(is_type) => Some(value),
            _ if self.tokens().len() > 1 && self.has(self.end - 1, "!") => Some(self.part(self.start, self.end - 1)),
            _ => self.inside("(").filter(|inside| inside.start < inside.end),
        }
    }

    /// The names of `a.b?.c`.
    pub fn path(self) -> Option<Vec<&'t str>> {
        let names = self.tokens().iter().filter(|token| token.kind == Kind::Name);
        (self.start < self.end && self.path_at(self.start).end == self.end)
            .then(|| names.map(|name| name.text).collect())
    }

    /// The longest such path that starts at `start`.
    pub fn path_at(self, start: usize) -> Self {
        let is_name = |at: usize| at < self.end && self.all[at].kind == Kind::Name;
        let mut end = start + usize::from(is_name(start));
        loop {
            let dot = end + usize::from(self.has(end, "!"));
            if end == start || !is_name(dot + 1) || !self.all[dot].is_any(&[".", "?."]) {
                return self.part(start, end);
            }
            end = dot + 2;
        }
    }

    /// The part before the brackets that end it, and what those hold, as in `a.b(…)` or `a[…]`.
    pub fn applied(self, open: &str) -> Option<(Self, Self)> {
        let first = self.tokens().last()?.partner.max(self.start);
        let (head, inside) = (self.part(self.start, first), self.part(first, self.end).inside(open)?);
        let is_link = |at: usize| {
            let (token, follows_dot) = (&self.all[at], at > self.start && self.all[at - 1].is_any(&[".", "?."]));
            token.is_any(&[".", "?.", "(", "["]) || (token.kind == Kind::Name && (at == self.start || follows_dot))
        };
        (head.start < head.end && head.outer().all(is_link)).then_some((head, inside))
    }

    /// The last name of what it calls, and its arguments.
    pub fn call(self) -> Option<(&'t str, Vec<Self>)> {
        let (callee, arguments) = self.applied("(")?;
        Some((callee.tokens().last()?.text, arguments.split(",").collect()))
    }

    /// The function or method that it is.
    pub fn function(self) -> Option<Function<'t>> {
        let rest = self.after("async").unwrap_or(self);
        let start = match rest.after("function") {
            Some(named) => named.outer().find(|&at| self.has(at, "("))?,
            None => rest.outer().next()?,
        };
        self.function_at(start).filter(|function| function.body.end >= self.end)
    }

    /// The function whose parameters start at `start`.
    pub fn function_at(self, start: usize) -> Option<Function<'t>> {
        let parameters = self.group(start);
        let (is_list, mut next) = (parameters.inside("(").is_some(), parameters.end);
        if is_list && self.has(next, ":") {
            let ends_type = |&at: &usize| {
                self.all[at].is_any(&["=>", ",", ";"]) || (self.has(at, "{") && self.all[at - 1].ends_value())
            };
            next = self.part(next, self.all.len()).outer().take(LONGEST_TYPE).find(ends_type)?;
        }
        let is_statement = start > 0 && self.all[start - 1].is_any(&["if", "for", "while", "switch"]);
        let body = match self.all.get(next)?.text {
            "{" if is_list && !is_statement => self.group(next),
            "=>" if self.has(next + 1, "{") => self.group(next + 1),
            "=>" if is_list || self.all[start].kind == Kind::Name => self.expression_at(next + 1),
            _ => return None,
        };
        Some(Function { parameters, body })
    }

    /// Its text on one line, without comments.
    pub fn shown(self) -> String {
        let text: String =
            self.tokens().iter().flat_map(|token| [if token.is_spaced { " " } else { "" }, token.text]).collect();
        text.trim_start().to_owned()
    }
}

impl<'t> Function<'t> {
    /// Each expression that it may return. Callbacks in brackets are passed over.
    pub fn results(self) -> Vec<Span<'t>> {
        let Some(block) = self.body.inside("{") else { return vec![self.body] };
        let (mut results, mut at) = (Vec::new(), block.start);
        while at < block.end {
            let result = block.has(at, "return").then(|| block.expression_at(at + 1));
            results.extend(result.filter(|result| result.start < result.end));
            at = result.map_or(if block.has(at, "{") { at + 1 } else { block.group(at).end }, |result| result.end);
        }
        results
    }

    /// What it returns, if nothing decides among several ways.
    pub fn result(self) -> Option<Span<'t>> {
        let branches =
            |block: Span| block.outer().any(|at| block.all[at].is_any(&["if", "switch", "try", "for", "while"]));
        match self.results()[..] {
            [only] if !self.body.inside("{").is_some_and(branches) => Some(only),
            _ => None,
        }
    }
}
