//! A column of inputs: `amount=0..5000, tier=gold|basic`. A cell declares them, and its row's step asks for them.

use std::collections::HashSet;

use super::grid::Spot;
use crate::api::Domain;
use crate::error::{Error, Result};
use crate::guards::parse_inputs;
use crate::import::builder::ModelBuilder;
use crate::words::quoted;

/// Whether the cells declare what the guards read. `Inputs` also heads events, and samples such as `x=0`.
pub(super) fn are_declared<'g>(
    cells: impl Iterator<Item = &'g str> + Clone,
    guards: impl Iterator<Item = &'g str>,
) -> bool {
    let words = |text: &'g str| text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let read: HashSet<&str> = guards.flat_map(words).filter(|word| word.starts_with(char::is_alphabetic)).collect();
    let mut items = cells.flat_map(|cell| cell.split([',', ';', '\n'])).map(str::trim);
    let has_domain = |item: &str| item.contains('=') && (item.contains("..") || item.contains('|'));
    let is_name = |item: &str| !item.contains([' ', '=', '<', '>']);
    items.clone().any(|item| words(item).next().is_some_and(|name| read.contains(name)))
        && (items.clone().any(has_domain) || items.all(is_name))
}

/// Declares the inputs of a cell, and gives their names. One cell may give the values, and others the name alone.
pub(super) fn declare(builder: &mut ModelBuilder, cell: Spot) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for (name, domain) in parse_inputs(cell.text()).map_err(|error| cell.place(builder, error))? {
        builder.spend(size_of::<Domain>() + 2 * name.len())?;
        let known = builder.model.inputs.entry(name.clone()).or_default();
        if *known == Domain::default() {
            *known = domain;
        } else if domain != Domain::default() && domain != *known {
            let detail = format!(
                "The input {} has other values in a row above. Give them once, and the name alone elsewhere.",
                quoted(&name)
            );
            return Err(cell.place(builder, Error::invalid(detail)));
        }
        names.push(name);
    }
    Ok(names)
}
