//! The command line.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocator;
mod arguments;
mod failure;
mod health;
mod preview;
mod progress;
mod run;
mod update;

use std::process::ExitCode;

use clap::ArgMatches;

use self::arguments::parsed;
use self::failure::Failure;
use crate::operation::Operation;
use crate::server;

/// The whole of the `testpaths` binary. It is no part of the library's interface.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    dispatch(&arguments::command().get_matches()).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(matches: &ArgMatches) -> Result<(), Failure> {
    let (name, matches) = matches.subcommand().unwrap_or(("serve", matches));
    match Operation::ALL.into_iter().find(|operation| operation.name() == name) {
        Some(operation) => run::run(operation, matches),
        None if name == "health" => health::check(&parsed(matches)),
        None => {
            #[cfg(all(target_os = "linux", target_env = "gnu"))]
            allocator::fix_thresholds();
            server::run(parsed(matches)).map_err(|error| Failure::System(error.to_string()))
        }
    }
}
