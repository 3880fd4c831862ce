//! Reads guards and actions. What a statement outside the language may set becomes unknown.

use std::collections::HashMap;

use super::code::{Op, Statement, VariableId, Variables, reads};
use super::expression::{ExpressionReader, Place, outer_length};
use super::lexer::{Placed, Token, UPDATES, tokens};
use super::value::{Operator, Value};

/// The most effects that calls of the scripts' own functions repeat. Past it, what those set is never known.
const MOST_REPEATED: usize = 1_000_000;

/// One thing that an action does.
#[derive(Clone, Debug)]
pub(super) enum Effect {
    Set(Statement),
    /// The fields of this object become unknown, but for those that the statements right after this set.
    ForgetFields {
        object: VariableId,
        set_next: usize,
    },
}

#[derive(Default)]
pub(super) struct Parser {
    pub variables: Variables,
    /// Variables that can change where no statement shows it, with all their fields.
    pub untraceable: Vec<VariableId>,
    /// What a call of each function that the scripts declare may do.
    functions: HashMap<String, Vec<Effect>>,
    repeated: usize,
}

impl Parser {
    /// The code of a guard, and whether all its terms are in the language. A blank guard has no code.
    pub(super) fn guard(&mut self, text: &str) -> (Vec<Op>, bool) {
        let mut tokens = tokens(text);
        while tokens.pop_if(|(token, _)| *token == Token::Mark(";")).is_some() {}
        let mut reader = ExpressionReader::new(&tokens, &mut self.variables, Place::Guard);
        if !tokens.is_empty() {
            reader.condition(0);
        }
        if reader.rest.is_empty() { (reader.code, reader.is_whole) } else { (vec![Op::Push(Value::Unknown)], false) }
    }

    /// The effects of an action, and whether all its statements are in the language.
    pub(super) fn action(&mut self, text: &str) -> (Vec<Effect>, bool) {
        let tokens = tokens(text);
        let (mut rest, mut effects, mut is_whole) = (tokens.as_slice(), Vec::new(), true);
        while let Some((first, _)) = rest.first() {
            let length = if matches!(first, Token::Mark(";" | ",")) {
                1
            } else if let Some(length) = self.statement(rest, &mut effects) {
                length
            } else {
                is_whole = false;
                self.function(rest).unwrap_or_else(|| {
                    let length = outer_length(rest, |token| *token == Token::Mark(";")).max(1);
                    effects.extend(self.possible_effects(&rest[..length]));
                    length
                })
            };
            rest = &rest[length..];
        }
        (effects, is_whole)
    }

    /// Whether the scripts declare a function of this name.
    pub(super) fn declares(&self, function: &str) -> bool {
        self.functions.contains_key(function)
    }

    /// Reads one statement of the language into `effects`, and gives its number of tokens.
    fn statement(&mut self, tokens: &[Placed], effects: &mut Vec<Effect>) -> Option<usize> {
        let declares = matches!(tokens, [(Token::Name("var" | "let" | "const"), _), (Token::Name(_), _), ..]);
        let mut reader = ExpressionReader::new(&tokens[usize::from(declares)..], &mut self.variables, Place::Action);
        let prefix = reader.take(&["++", "--"]);
        let &(Token::Name(name), _) = reader.rest.split_off_first()? else { return None };
        let target = reader.variables.id(name);
        let mut fields = Vec::new();
        match prefix.or_else(|| reader.take(&["="])).or_else(|| reader.take(&UPDATES)) {
            Some("=") if reader.take(&["{"]).is_some() => {
                fields = object_fields(&mut reader, target)?;
                reader.code.push(Op::Push(Value::Truthy));
            }
            Some("=") => reader.conditional(0)?,
            Some(mark @ ("++" | "--")) => {
                // Subtraction, because `x++` adds even where `x + 1` would join strings.
                let step = Value::number(if mark == "++" { -1.0 } else { 1.0 });
                reader.code.extend([Op::Load(target), Op::Push(step), Op::Apply(Operator::Subtract)]);
            }
            Some(mark) => {
                reader.code.push(Op::Load(target));
                reader.conditional(0)?;
                reader.code.push(Op::Apply(Operator::spelt(&mark[..1])?.0));
            }
            // A bare `var x` leaves `x` as it is.
            None if declares => {}
            None => return None,
        }
        let is_over = matches!(reader.rest, [] | [(Token::Mark(";" | ","), _), ..] | [(Token::Name(_), true), ..]);
        if !is_over {
            return None;
        }
        if !reader.code.is_empty() {
            effects.push(Effect::Set(Statement { target, code: reader.code }));
            effects.push(Effect::ForgetFields { object: target, set_next: fields.len() });
            effects.extend(fields.into_iter().map(Effect::Set));
        }
        Some(tokens.len() - reader.rest.len())
    }

    /// Notes what a declared function may do when it is called, and gives the declaration's number of tokens.
    fn function(&mut self, tokens: &[Placed]) -> Option<usize> {
        let [(Token::Name("function"), _), (Token::Name(name), _), (Token::Mark("("), _), rest @ ..] = tokens else {
            return None;
        };
        let [_, (Token::Mark("{"), _), rest @ ..] = &rest[outer_length(rest, |_| false)..] else { return None };
        let body = &rest[..outer_length(rest, |_| false)];
        let effects = self.possible_effects(body);
        self.functions.insert((*name).to_owned(), effects);
        Some(tokens.len() - rest.len() + (body.len() + 1).min(rest.len()))
    }

    /// Forgets each variable that these tokens write, and the fields of each object that they name.
    fn possible_effects(&mut self, tokens: &[Placed]) -> Vec<Effect> {
        let mark = |at: Option<usize>| match at.and_then(|at| tokens.get(at)) {
            Some((Token::Mark(mark), _)) => *mark,
            _ => "",
        };
        let mut effects = Vec::new();
        for (at, (token, _)) in tokens.iter().enumerate() {
            let Token::Name(name) = token else { continue };
            let (before, after) = (mark(at.checked_sub(1)), mark(Some(at + 1)));
            if after == "=" || UPDATES.contains(&after) || matches!(before, "++" | "--") {
                effects.push(Effect::Set(Statement::forget(self.variables.id(name))));
            }
            // A method may change its own object. GraphWalker's `global` is only a place for variables.
            let receiver = name.rsplit_once('.').filter(|&(receiver, _)| after == "(" && receiver != "global");
            let object = self.variables.id(receiver.map_or(name, |(receiver, _)| receiver));
            effects.push(Effect::ForgetFields { object, set_next: 0 });
            effects.extend(self.call(name));
        }
        effects
    }

    fn call(&mut self, function: &str) -> Vec<Effect> {
        let Some(effects) = self.functions.get_mut(function) else { return Vec::new() };
        self.repeated += effects.len();
        if self.repeated > MOST_REPEATED {
            self.untraceable.extend(effects.drain(..).map(|effect| match effect {
                Effect::Set(statement) => statement.target,
                Effect::ForgetFields { object, .. } => object,
            }));
        }
        effects.clone()
    }
}

/// Reads a flat object literal after its `{`, as one statement for each field of `object`.
fn object_fields(reader: &mut ExpressionReader, object: VariableId) -> Option<Vec<Statement>> {
    // Each field repeats its object's name.
    const LONGEST_NAME: usize = 256;
    let object_name = Some(&reader.variables.names[object]).filter(|name| name.len() <= LONGEST_NAME)?.clone();
    let mut fields = Vec::new();
    while reader.take(&["}"]).is_none() {
        let key = match &reader.rest.split_off_first()?.0 {
            Token::Name(name) => *name,
            Token::Text(text) => text,
            _ => return None,
        };
        let target = reader.variables.id(&format!("{object_name}.{key}"));
        reader.take(&[":"])?;
        reader.conditional(0)?;
        // The fields are set one by one, so one that reads the old object would see a mixture.
        if reads(&reader.code).any(|read| read == object || reader.variables.objects_of(read).any(|of| of == object)) {
            return None;
        }
        fields.push(Statement { target, code: std::mem::take(&mut reader.code) });
        if reader.take(&[","]).is_none() && !matches!(reader.rest.first(), Some((Token::Mark("}"), _))) {
            return None;
        }
    }
    Some(fields)
}
