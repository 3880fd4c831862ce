//! The commands and their flags.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use super::health::Probe;
use crate::api::Part;
use crate::choice::Choice;
use crate::operation::Operation;
use crate::options::{self, Description, Topic, Value};
use crate::server::{Settings, Sizes};

pub(super) const FILE: &str = "file";
pub(super) const UPDATE: &str = "update";
pub(super) const DENY: &str = "deny";
pub(super) const FAIL_UNDER: &str = "fail-under";

const AFTER_HELP: &str = "\
Examples:
  testpaths                                      Serve the API and the web page
  testpaths compare login.dot                    See what each criterion takes
  testpaths solve login.dot --criterion edge     Print the fewest tests that take every edge
  testpaths solve order.mmd --criterion auto     Take the strongest criterion that keeps the suite short
  testpaths solve login.dot --output json > suite.json
  testpaths solve login.dot --update suite.json  Bring that suite up to date, and keep its tests' keys
  testpaths coverage login.dot --tests suite.json --fail-under 90
  testpaths coverage login.dot --tests suite.json --results junit.xml    Find the broken step
  testpaths solve login.dot --log events.csv     Test what real use has not covered

Exit status:
  0  Done
  1  A check failed: coverage is under --fail-under, a warning is in --deny, or the server is not healthy
  2  The arguments or the model are at fault
  3  The model is over a limit
  4  The system is at fault: the answer cannot be written, or the address is taken";

pub(super) fn command() -> Command {
    let serve =
        Settings::augment_args(Command::new("serve")).about("Serve the API, Swagger UI and the web page (the default)");
    let health = Probe::augment_args(Command::new("health")).about("Ask a running server whether it is healthy");
    // Bare `testpaths` takes the flags of `serve`, whose help lists them.
    Settings::augment_args(Command::new("testpaths"))
        .mut_args(|flag| flag.hide(true))
        .version(env!("CARGO_PKG_VERSION"))
        .about("The provably fewest test paths that cover a graph")
        .after_help(AFTER_HELP)
        .args_conflicts_with_subcommands(true)
        .subcommand(serve)
        .subcommands(Operation::ALL.map(file_command))
        .subcommand(health)
}

fn file_command(operation: Operation) -> Command {
    let file = Arg::new(FILE)
        .value_name("FILE")
        .required(true)
        .num_args(1..)
        .value_parser(value_parser!(PathBuf))
        .help("A model in any format that is read, or a JSON request. Several files make one model. `-` is standard input");
    let fail_under = Arg::new(FAIL_UNDER)
        .long(FAIL_UNDER)
        .value_name("PERCENT")
        .value_parser(percent)
        .help("Exit with status 1 if the suite covers less than this share of the feasible requirements");
    let deny =
        Arg::new(DENY).long(DENY).value_name("CODES").value_delimiter(',').action(ArgAction::Append).help(
            "Exit with status 1 if the answer has one of these warnings, such as unreachable,dead_end,never_fires",
        );
    let update = Arg::new(UPDATE)
        .long(UPDATE)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .conflicts_with("previous")
        .help("Take this saved answer as --previous, and replace it with the new one if all goes well. A first run makes it");
    let command = Command::new(operation.name())
        .args([file, deny])
        .args((operation == Operation::Solve).then_some(update))
        .args((operation == Operation::Coverage).then_some(fail_under))
        .args(options::descriptions().map(|option| flag(&option, operation)));
    Sizes::augment_args(command).about(match operation {
        Operation::Solve => "Find the fewest tests that meet a criterion",
        Operation::LowerBound => "Count the requirements without listing them",
        Operation::Coverage => "Score a suite: what it covers and misses, and which tests are invalid or redundant",
        Operation::Compare => "Show how many tests and steps each criterion takes",
        Operation::Graph => "Show a model as it was read, or draw it",
    })
}

/// Values are left as text here, since they are checked by the same code as a query's.
fn flag(option: &Description, operation: Operation) -> Arg {
    let listed = |names: Vec<&str>| format!(" [values: {}]", names.join(", ").replace('_', "-"));
    let (value_name, more) = match &option.value {
        _ if option.topic == Topic::Output => (
            "NAME",
            format!(
                " The default is `text`.{}",
                listed(operation.outputs().iter().map(|output| output.word()).collect())
            ),
        ),
        Value::OneOf(choices) => ("NAME", listed(choices.names.clone())),
        Value::Parts => ("LIST", listed(Part::names())),
        Value::Names | Value::Inputs => ("LIST", String::new()),
        Value::Text => ("NAME", String::new()),
        Value::Whole(_) => ("N", String::new()),
        Value::Cost(_) => ("COST", String::new()),
        Value::Switch => ("BOOL", String::new()),
        Value::Files => ("FILE", " Give the flag once for each file.".into()),
        Value::Paths => ("PATHS", " Give a JSON list of paths, or a file that holds one or a saved answer.".into()),
    };
    let flag = Arg::new(option.name)
        .long(option.name.replace('_', "-"))
        .value_name(value_name)
        .help(format!("{}{more}", option.about))
        .hide(!operation.uses(option.topic))
        .allow_negative_numbers(true)
        .action(ArgAction::Append);
    match option.value {
        Value::Switch => flag.num_args(0..=1).require_equals(true).default_missing_value("true"),
        _ => flag,
    }
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let number = text.trim_end_matches('%').parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("write a percentage from 0 to 100")
}

pub(super) fn parsed<T: FromArgMatches>(matches: &ArgMatches) -> T {
    T::from_arg_matches(matches).unwrap_or_else(|error| error.exit())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_flags_are_consistent() {
        super::command().debug_assert();
    }
}
