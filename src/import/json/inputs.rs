//! Declared inputs, and the `data` of a test.

use super::document::{Document, Json};
use super::fields::{DOMAIN_FIELDS, Seen};
use crate::api::{Datum, Domain, InputValue, Inputs};
use crate::error::{Error, Result};
use crate::guards::{MOST_VALUES, in_input, parse_inputs};
use crate::words::{grouped, quoted};

const MOST_INPUTS: usize = 100_000;

const INPUTS: &str = r#"inputs such as {"amount": {"min": 0, "max": 5000}} or "amount=0..5000""#;
const A_DOMAIN: &str = r#"a range as {"min": 0, "max": 5000}, or a list as {"values": ["gold", "basic"]}"#;
const A_STEP: &str = r#"a step's data as {"step": 0, "values": {"amount": 1001}}"#;

/// An object by name, the text form, or a list of such texts.
pub(super) fn read<'a>(json: &mut Document<'a>, value: Json<'a>) -> Result<Inputs> {
    let mut inputs = Inputs::new();
    let mut add = |json: &Document, name: String, domain| {
        let fault = match inputs.insert(name.clone(), domain) {
            Some(_) => Error::invalid(format!("The input {} is declared twice. Keep one of the two.", quoted(&name))),
            None if inputs.len() > MOST_INPUTS => {
                Error::too_large(format!("There are over {} inputs.", grouped(MOST_INPUTS as u64)))
            }
            None => return Ok(()),
        };
        Err(json.here(fault))
    };
    let mut add_text = |json: &mut Document<'a>, text| {
        let listed = parse_inputs(&json.text(text)?).map_err(|error| json.here(error))?;
        listed.into_iter().try_for_each(|(name, domain)| add(json, name, domain))
    };
    if value.is_text() {
        add_text(json, value)?;
    } else if value.is_list() {
        json.list(value, "input", MOST_INPUTS, add_text)?;
    } else {
        json.fields(value, INPUTS, |json, name, value| {
            let domain = domain(json, value)?;
            domain
                .as_ref()
                .map_err(Clone::clone)
                .and_then(Domain::check)
                .map_err(|error| json.here(in_input(name, &error)))?;
            add(json, name.to_owned(), domain?)
        })?;
    }
    Ok(inputs)
}

/// The inner error is a fault in the text form.
fn domain<'a>(json: &mut Document<'a>, value: Json<'a>) -> Result<Result<Domain>> {
    let mut domain = Domain::default();
    if value.is_text() {
        return Ok(Domain::parse(&json.text(value)?));
    } else if value.is_list() {
        domain.values = values(json, value)?;
    } else if !value.is_null() {
        let mut seen = Seen::of(DOMAIN_FIELDS);
        json.fields(value, A_DOMAIN, |json, name, value| {
            seen.note(json, name)?;
            match name {
                "min" | "max" | "step" | "values" if value.is_null() => {}
                "min" => domain.min = Some(number(json, value)?),
                "max" => domain.max = Some(number(json, value)?),
                "step" => domain.step = Some(number(json, value)?),
                "values" => domain.values = values(json, value)?,
                _ => {
                    return Err(
                        json.here(Error::invalid(format!("An input has no field {}. Write {A_DOMAIN}.", quoted(name))))
                    );
                }
            }
            Ok(())
        })?;
    }
    Ok(Ok(domain))
}

fn values<'a>(json: &mut Document<'a>, list: Json<'a>) -> Result<Vec<InputValue>> {
    let values = json.list(list, "value", MOST_VALUES, |json, item| input_value(json, item))?;
    if values.is_empty() {
        return Err(json.here(Error::invalid(
            "With this empty list the input can have no value. List its values, or leave it out.",
        )));
    }
    Ok(values)
}

fn number(json: &Document, value: Json) -> Result<f64> {
    let number = value.raw().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| json.mismatch(value, "a number, without quotes"))
}

fn input_value<'a>(json: &Document<'a>, value: Json<'a>) -> Result<InputValue> {
    Ok(match value.raw() {
        "null" => InputValue::Null,
        "true" | "false" => InputValue::Bool(value.raw() == "true"),
        _ if value.is_text() => InputValue::Text(json.text(value)?.into_owned()),
        _ => InputValue::Number(
            number(json, value).map_err(|_| json.mismatch(value, "a number, a text, true, false or null"))?,
        ),
    })
}

/// The `data` of a test, if it has no more than `most` values.
pub(super) fn data<'a>(json: &mut Document<'a>, list: Json<'a>, most: usize) -> Result<Vec<Datum>> {
    let mut data = Vec::new();
    json.list(list, "step", most, |json, item| {
        let (first, mut step) = (data.len(), None);
        json.fields(item, A_STEP, |json, name, value| match name {
            "step" => json.whole(value, 0..=u32::MAX).map(|whole| step = Some(whole as usize)),
            "values" => json.fields(value, A_STEP, |json, input, value| {
                if data.len() == most {
                    return Err(json.here(Error::too_large("The tests hold too many values. Send fewer tests.")));
                }
                input_value(json, value).map(|value| data.push(Datum::new(0, input, value)))
            }),
            _ => Err(json.mismatch(item, A_STEP)),
        })?;
        let step = step.ok_or_else(|| json.mismatch(item, A_STEP))?;
        data[first..].iter_mut().for_each(|datum| datum.step = step);
        Ok(())
    })?;
    Ok(data)
}
