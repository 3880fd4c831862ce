//! A process's conditions and scripts, as guards and statements. Each engine has a language of its own, and a drawing
//! that is not meant to be run has prose in their place.

use std::collections::{HashMap, HashSet};

use super::document::FlowNode;
use crate::guards::{Accesses, Phrase, is_action, is_expression, phrase};
use crate::import::net::{Diagram, ElementId, Flow, Kind, Script, Shared};

/// The calls by which a condition or a script reads a variable, each before the variable's name in quotes.
const GETTERS: [&str; 5] =
    ["execution.getVariable(", "kcontext.getVariable(", "variables:get(", "vars:get(", "bpmn:getDataObject("];
const SETTERS: [&str; 2] = ["execution.setVariable(", "kcontext.setVariable("];
/// What a line of a script begins with that sets nothing.
const REMARKS: [&str; 7] = ["# ", "//", "print(", "println", "console.log(", "System.out.", "logger."];

/// Gives the flows their guards, and the script tasks their statements. `nodes` are the elements as the file has them.
pub(super) fn add<'a>(diagram: &mut Diagram, nodes: impl Iterator<Item = (ElementId, &'a FlowNode)>) {
    let scripts: Vec<(ElementId, String)> = nodes.filter_map(|(id, node)| Some((id, statements(node)?))).collect();
    let assigned: HashSet<&str> = scripts.iter().flat_map(|(_, script)| Accesses::of([&**script]).defs).collect();
    let guards = guards(diagram, &assigned);
    // Variables share a bit once all are taken, which only keeps more orders of the branches. The last is for signals.
    let mut bits: HashMap<&str, Shared> = HashMap::new();
    for name in guards.iter().flatten().flat_map(|guard| names(guard)).filter(|name| assigned.contains(name)) {
        let bit = 1 << (bits.len() % (Shared::BITS as usize - 1));
        bits.entry(name).or_insert(bit);
    }
    let script = |text: &String| {
        let variables = names(text).filter_map(|name| bits.get(name)).fold(0, |all, bit| all | bit);
        Script { text: text.clone(), variables }
    };
    diagram.flows.iter_mut().zip(&guards).for_each(|(flow, guard)| flow.guard = guard.as_ref().map(script));
    scripts.iter().for_each(|(id, text)| diagram.elements[*id].script = Some(script(text)));
}

/// The variables in a guard or a statement. In a guard, `a = 1` reads one.
pub(super) fn names(code: &str) -> impl Iterator<Item = &str> {
    let Accesses { uses, defs } = Accesses::of([code]);
    uses.into_iter().chain(defs)
}

/// For each flow: its guard, if it has one.
fn guards(diagram: &Diagram, assigned: &HashSet<&str>) -> Vec<Option<String>> {
    let conditions: Vec<Option<String>> =
        diagram.flows.iter().map(|flow| flow.condition.as_deref().map(plain)).collect();
    let code = conditions.iter().flatten().filter(|text| is_code(text));
    let known: HashSet<&str> = code.flat_map(|text| names(text)).chain(assigned.iter().copied()).collect();
    // For each element: whether a flow out of it has a condition, whether one is the default, and the denied names.
    let (mut decides, mut has_default, mut denied) = (HashSet::new(), HashSet::new(), HashSet::new());
    for (flow, condition) in diagram.flows.iter().zip(&conditions) {
        decides.extend(condition.as_ref().filter(|text| !text.is_empty()).map(|_| flow.from));
        has_default.extend(flow.is_default.then_some(flow.from));
        denied.extend(condition.as_ref().and_then(|text| Some((flow.from, text.strip_prefix("not ")?))));
    }
    let guard = |(flow, condition): (&Flow, &Option<String>)| match condition {
        Some(text) if is_code(text) => Some(text.clone()),
        // `approved` is a variable in Python, and `Yes` is an answer in a drawing.
        Some(text) if phrase(text) == Phrase::Words => {
            let is_variable = |name| known.contains(name) || denied.contains(&(flow.from, name));
            let is_answer = text.starts_with(char::is_uppercase) || flow.name.as_ref() == Some(text);
            let is_own = has_default.contains(&flow.from) && !is_answer && !["yes", "no"].contains(&text.as_str());
            let mut read = names(text).peekable();
            (is_own || read.peek().is_some() && read.all(is_variable)).then(|| text.clone())
        }
        // A drawing may write its comparison as the flow's name.
        _ if diagram.elements[flow.from].kind == Kind::Exclusive && !decides.contains(&flow.from) => {
            flow.name.clone().filter(|name| {
                name.contains(['<', '>', '=', '≤', '≥']) && phrase(name) == Phrase::Expression && is_code(name)
            })
        }
        _ => None,
    };
    diagram.flows.iter().zip(&conditions).map(guard).collect()
}

/// Whether a condition is meant to be evaluated. What an engine's marks enclose is, even if a term of it is unknown.
fn is_code(text: &str) -> bool {
    if text.starts_with('=') || text.starts_with("${") || text.starts_with("#{") {
        return is_expression(text) && names(text).next().is_some() || phrase(text) == Phrase::Expression;
    }
    // `Approved = Yes` compares no two variables.
    let is_answer = text.split_once('=').is_some_and(|(left, right)| {
        !left.ends_with(['<', '>', '!']) && !right.starts_with('=') && names(right).eq([right.trim()])
    });
    phrase(text) == Phrase::Expression && !is_answer
}

/// An expression without what only its engine needs: `return execution.getVariable("n") > 1;` is `n > 1`.
fn plain(code: &str) -> String {
    let code = code.trim().trim_end_matches(';');
    let mut plain = code.strip_prefix("return ").unwrap_or(code).to_owned();
    for getter in GETTERS {
        let mut pieces = plain.split(getter);
        let first = pieces.next().unwrap_or_default().to_owned();
        plain =
            pieces.fold(first, |text, piece| match piece.split_once(')').map(|(name, rest)| (variable(name), rest)) {
                Some((Some(name), rest)) => text + name + rest,
                _ => text + getter + piece,
            });
    }
    plain
}

/// The name in these quotes.
fn variable(quoted: &str) -> Option<&str> {
    let name = quoted.trim().strip_prefix(['"', '\''])?.strip_suffix(['"', '\''])?;
    names(name).eq([name]).then_some(name)
}

/// The statements of a script task, parted by semicolons, if it does nothing but assign variables of the process.
pub(super) fn statements(node: &FlowNode) -> Option<String> {
    let script = node.script.as_deref()?.trim();
    let whole = node.result.as_ref().map(|result| format!("{result} = {}", plain(script.trim_start_matches('='))));
    let lines = whole.as_deref().unwrap_or(script).lines().map(str::trim);
    let mut statements = Vec::new();
    for line in lines.filter(|line| !REMARKS.iter().any(|remark| line.starts_with(remark))) {
        for statement in line.split(';').map(str::trim).filter(|statement| !statement.is_empty()) {
            let call = statement.strip_prefix("${").and_then(|inner| inner.strip_suffix('}')).unwrap_or(statement);
            let arguments =
                SETTERS.iter().find_map(|setter| call.strip_prefix(setter)?.strip_suffix(')')?.split_once(','));
            let set = arguments.and_then(|(name, value)| Some(format!("{} ={value}", variable(name)?)));
            let statement = plain(set.as_deref().unwrap_or(statement));
            // A declared variable is the script's own, and a comment would swallow what follows it.
            let is_local = ["var ", "let ", "const "].iter().any(|word| statement.starts_with(word));
            let is_plain = !is_local && !statement.contains("//") && Accesses::of([&*statement]).defs.len() == 1;
            statements.push(Some(statement).filter(|statement| is_plain && is_action(statement))?);
        }
    }
    Some(statements.join("; ")).filter(|script| !script.is_empty())
}
