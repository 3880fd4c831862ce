//! The options of a request, each declared once. The JSON reader, the query, the flags, the specification and the
//! library's own checks all work from this table.

mod spec;

pub(crate) use self::spec::{Choices, Field, OptionSpec, Topic};
use super::{Cost, Criterion, Objective, Request, Warning, WarningCode};
use crate::error::{Error, Result};
use crate::words::grouped;

type Spec = OptionSpec<Request>;
type Of = Field<Request>;

pub(crate) const REQUEST_OPTIONS: &[Spec] = &[
    Spec::new(
        "criterion",
        Topic::Requirements,
        "What the tests must tour. The default is `prime_path`, or `transition` for a concurrent model.",
        Of::OneOf(|request| &mut request.criterion),
    ),
    Spec::new(
        "n",
        Topic::Requirements,
        "For `n_switch`: requirements are walks of n + 1 edges.",
        Of::Whole(0..=1000, |request| &mut request.n),
    )
    .needing("Set `criterion` to `n_switch`", |request| request.criterion == Criterion::NSwitch),
    Spec::new(
        "max_repeats",
        Topic::Requirements,
        "For `all_paths`: how often a test may take one edge. The default is 1.",
        Of::Whole(1..=1000, |request| &mut request.max_repeats),
    )
    .needing("Set `criterion` to `all_paths`", |request| request.criterion == Criterion::AllPaths),
    Spec::new(
        "include",
        Topic::Answer,
        "The parts to write beside the summary. The default is `tests`; an empty list gives the summary alone.",
        Of::Parts(|request| &mut request.include),
    ),
    Spec::new(
        "objective",
        Topic::Solving,
        "What to make least. The default is `fewest_tests`, and then their cost.",
        Of::OneOf(|request| &mut request.objective),
    ),
    Spec::new(
        "test_cost",
        Topic::Solving,
        "For `lowest_cost`: the charge for each test, to three decimals. The default is 0.",
        Of::Cost(Cost::MOST, |request| &mut request.test_cost),
    )
    .needing("Set `objective` to `lowest_cost`", |request| request.objective == Objective::LowestCost),
    Spec::new(
        "max_test_length",
        Topic::Requirements,
        "No test has more edges than this.",
        Of::Whole(1..=u32::MAX, |request| &mut request.max_test_length),
    ),
    Spec::new(
        "max_tests",
        Topic::Solving,
        "A budget: the suite has no more tests than this, and covers the most worth that fits.",
        Of::Whole(1..=u32::MAX, |request| &mut request.max_tests),
    ),
    Spec::new(
        "max_total_cost",
        Topic::Solving,
        "A budget: the suite costs no more than this, and covers the most worth that fits.",
        Of::Cost(Cost::MOST_IN_ALL, |request| &mut request.max_total_cost),
    ),
    Spec::new(
        "guards",
        Topic::Requirements,
        "Whether tests must respect guards. The default is `enforce`.",
        Of::OneOf(|request| &mut request.guards),
    ),
    Spec::new(
        "external",
        Topic::Requirements,
        "Variables that the test code sets. A guard may find them at any value.",
        Of::Names(|request| &mut request.external),
    ),
    Spec::new(
        "invalid_events",
        Topic::Model,
        "Whether tests try the events that a state has no edge for. The default is `none`.",
        Of::OneOf(|request| &mut request.invalid_events),
    ),
    Spec::new(
        "touring",
        Topic::Requirements,
        "With `sidetrips`, loops may lie between the edges of a requirement. The default is `direct`.",
        Of::OneOf(|request| &mut request.touring),
    ),
    Spec::new(
        "tests",
        Topic::Scoring,
        "The suite to score.",
        Of::Paths(|request| request.tests.get_or_insert_default()),
    ),
    Spec::new(
        "existing_tests",
        Topic::Solving,
        "Tests that you have already. The answer holds only the tests to add.",
        Of::Paths(|request| &mut request.existing_tests),
    ),
    Spec::new(
        "previous",
        Topic::Answer,
        "A saved answer for an earlier form of the model, to bring up to date.",
        Of::Paths(|request| request.previous.get_or_insert_default()),
    ),
    Spec::new(
        "only_changed",
        Topic::Answer,
        "With `previous`: every output but `json` holds only the new and changed tests.",
        Of::Switch(|request| &mut request.only_changed),
    )
    .needing("Give `previous`", |request| request.previous.is_some()),
    Spec::new(
        "required_paths",
        Topic::Requirements,
        "Paths to tour beside the criterion's.",
        Of::Paths(|request| &mut request.required_paths),
    ),
    Spec::new(
        "forbidden_paths",
        Topic::Requirements,
        "Paths that no test may hold.",
        Of::Paths(|request| &mut request.forbidden_paths),
    ),
];

/// Holds a request to the ranges of its options, and warns of those that have no effect.
pub(super) fn check(request: &mut Request) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    for option in REQUEST_OPTIONS {
        let fault = match &option.field {
            Field::Whole(range, field) => field(request).filter(|value| !range.contains(value)).map(|value| {
                let (least, most) = (grouped((*range.start()).into()), grouped((*range.end()).into()));
                Error::invalid(format!(
                    "Found {value}, which does not fit here. Write a whole number from {least} to {most}."
                ))
            }),
            Field::Cost(most, field) => field(request).and_then(|cost| Cost::up_to(cost.as_f64(), *most).err()),
            _ => None,
        };
        if let Some(fault) = fault {
            return Err(fault.at(format!("/{}", option.name)));
        }
        if let Some(way_out) = option.why_useless(request) {
            warnings.push(ignored(format!("`{}` has no effect. {way_out}, or leave it out.", option.name)));
        }
    }
    Ok(warnings)
}

pub(super) fn ignored(message: impl Into<String>) -> Warning {
    Warning::new(WarningCode::OptionIgnored, message)
}
