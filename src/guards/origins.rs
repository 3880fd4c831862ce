//! Decides where each variable gets its value: from the scripts, from the tester, or from no one that is known.

use std::collections::{BTreeMap, HashMap};

use super::code::{VariableId, reads};
use super::inputs::{Domain, InputValue};
use super::objects::Objects;
use super::parser::Parser;
use super::program::Program;
use super::{Remark, Scripts};
use crate::graph::IdVec;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin<'a> {
    /// The scripts set it.
    Scripts,
    /// The tester sets it, by this declaration or by none.
    Input(Option<(&'a str, &'a Domain)>),
    /// It is a declared value that is written without quotes, as `gold` is in `tier == gold`.
    Word,
    /// Only actions read it, and nothing sets it.
    Nowhere,
    /// It can change where no statement shows it.
    Untraceable,
}

/// Whether a variable is a part of the event that is being sent, as XState and SCXML name those.
pub(super) fn is_payload(name: &str) -> bool {
    name.starts_with("event.") || name.starts_with("_event.data")
}

/// `is_set` tells the variables that some statement names as its target.
pub(super) fn origins<'a>(
    scripts: &Scripts<'a>,
    parser: &Parser,
    objects: &Objects,
    program: &Program,
    is_set: &IdVec<VariableId, bool>,
    remarks: &mut Vec<Remark>,
) -> IdVec<VariableId, Origin<'a>> {
    let variables = &parser.variables;
    let names = &variables.names;
    let mut origins: IdVec<VariableId, Origin> =
        is_set.iter().map(|&is_set| if is_set { Origin::Scripts } else { Origin::Nowhere }).collect();
    // A field that no statement names still changes with its object, and a call with its function and its arguments.
    let forgotten = program.statements().map(|statement| statement.target).filter(|&field| !is_payload(&names[field]));
    let own_calls = names.ids().filter(|&id| names[id].split_once('(').is_some_and(|(name, _)| parser.declares(name)));
    let by_arguments = variables.arguments.iter().filter(|&&(_, argument)| is_set[argument]).map(|&(call, _)| call);
    let unnamed = forgotten.chain(own_calls).chain(by_arguments).filter(|&id| !is_set[id]);
    let with_fields = |id: VariableId| objects.fields(id).iter().copied().chain([id]);
    for id in
        unnamed.chain(objects.untraceable_fields()).chain(parser.untraceable.iter().copied().flat_map(with_fields))
    {
        origins[id] = Origin::Untraceable;
    }

    let texts = scripts.inputs.values().flat_map(|domain| &domain.values);
    for word in texts.filter_map(|value| if let InputValue::Text(text) = value { variables.find(text) } else { None }) {
        origins[word] = if origins[word] == Origin::Nowhere { Origin::Word } else { origins[word] };
    }
    let payloads = names.ids().filter(|&id| is_payload(&names[id]));
    for id in program.guards.iter().flat_map(|code| reads(code)).chain(payloads) {
        origins[id] = if origins[id] == Origin::Nowhere { Origin::Input(None) } else { origins[id] };
    }

    let mut meanings: HashMap<&str, Vec<VariableId>> = HashMap::new();
    for id in names.ids() {
        // A name also means the variables that end in it, such as `event.amount` and GraphWalker's `Login.ok`.
        let whole = names[id].strip_suffix("()").unwrap_or(&names[id]);
        let mut spellings = vec![&*names[id], whole, whole.rsplit('.').next().unwrap_or(whole)];
        spellings.dedup();
        spellings.into_iter().for_each(|name| meanings.entry(name).or_default().push(id));
    }
    let mut externals: BTreeMap<&str, bool> = scripts.external.iter().map(|name| (name.as_str(), false)).collect();
    for (name, is_used) in &mut externals {
        for id in meanings.get(name).into_iter().flatten().copied().flat_map(with_fields) {
            (origins[id], *is_used) = (Origin::Input(None), true);
        }
    }
    for id in names.ids() {
        if let Some(is_used) = names[id].split_once('.').and_then(|(object, _)| externals.get_mut(object)) {
            (origins[id], *is_used) = (Origin::Input(None), true);
        }
    }
    remarks
        .extend(externals.iter().filter(|(_, used)| !**used).map(|(name, _)| Remark::NoSuchVariable((*name).into())));

    let mut is_changed = IdVec::filled(false, names.len());
    program.statements().skip(program.init.len()).for_each(|statement| is_changed[statement.target] = true);
    for (name, domain) in scripts.inputs {
        let meant = meanings.get(name.as_str()).map_or(&[][..], Vec::as_slice);
        // With `amount = event.amount`, the declared `amount` is the payload.
        let rank = |id: VariableId| {
            (is_set[id] && is_changed[id], names[id].trim_end_matches("()") != name.trim_end_matches("()"))
        };
        let best = meant.iter().map(|&id| rank(id)).min();
        for &id in meant.iter().filter(|&&id| Some(rank(id)) == best) {
            origins[id] = Origin::Input(Some((name, domain)));
            remarks.extend((is_set[id] && is_changed[id]).then(|| Remark::Overridden(name.clone())));
        }
    }
    origins
}
