//! What can be done with a model, and which options each of those things has a use for.

use super::options::{Topic, ignored};
use super::{Include, REQUEST_OPTIONS, Request, Warning};

/// Each is a route and a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Solve,
    LowerBound,
    Coverage,
    Compare,
    Graph,
}

impl Operation {
    pub(crate) const ALL: [Self; 5] = [Self::Solve, Self::Compare, Self::LowerBound, Self::Coverage, Self::Graph];

    /// The command, and the route after its slash.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Solve => "solve",
            Self::LowerBound => "lower-bound",
            Self::Coverage => "coverage",
            Self::Compare => "compare",
            Self::Graph => "graph",
        }
    }

    /// Help and the specification list only the options that it uses. The others are still taken, with a warning, so
    /// that one request serves every operation.
    pub(crate) fn uses(self, topic: Topic) -> bool {
        match topic {
            Topic::Model | Topic::Output => true,
            Topic::Requirements => self != Self::Graph,
            Topic::ToppingUp => matches!(self, Self::Solve | Self::Compare | Self::LowerBound),
            Topic::Solving => matches!(self, Self::Solve | Self::Compare),
            Topic::Answer => self == Self::Solve,
            Topic::Parts => matches!(self, Self::Solve | Self::Coverage),
            Topic::Scoring => self == Self::Coverage,
        }
    }

    /// Takes the options that it does not use out of the request, and warns of those and of the others without effect.
    pub(super) fn drop_unused(self, request: &mut Request) -> Vec<Warning> {
        let (mut warnings, names_criterion) = (Vec::new(), request.names_criterion);
        for option in REQUEST_OPTIONS.iter().filter(|option| !self.uses(option.topic)) {
            let was_set = (option.reset)(request);
            let way_out = match (option.name, self) {
                ("tests", Self::Solve) => "To add to a suite, send it as `existing_tests`",
                ("existing_tests" | "previous", Self::Coverage) => "To have those tests scored, send them as `tests`",
                ("tests" | "results", _) => "It is for `coverage`",
                _ => "It is for `solve`",
            };
            // The default of `criterion` depends on the model.
            let is_given = if option.name == "criterion" { names_criterion } else { was_set };
            if is_given {
                warnings.push(ignored(option.name, &format!(" on `{}`. {way_out}.", self.name())));
            }
        }
        let of_a_solve = Include { faults: false, tests: true, ..request.include } != Include::default();
        if self == Self::Coverage && (of_a_solve || !(request.include.tests || request.include.faults)) {
            warnings.push(ignored("include", " on `coverage`, but for `faults`. Its other parts are for `solve`."));
        }
        // A comparison always has a row for `all_paths`.
        for option in REQUEST_OPTIONS.iter().filter(|option| (option.name, self) != ("max_repeats", Self::Compare)) {
            let way_out = option.why_useless(request);
            warnings.extend(way_out.map(|way_out| ignored(option.name, &format!(". {way_out}, or leave it out."))));
        }
        warnings
    }
}
