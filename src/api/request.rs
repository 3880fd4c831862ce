//! What a caller asks for. Each option is declared once: the JSON reader, the query, the flags, the specification and the
//! library's own checks all work from that.

use std::sync::Arc;

use super::options::{Field, OptionSpec, Topic, options};
use super::runs::Followed;
use super::{Cost, Criterion, Datum, Inputs, Key, Log, Model, Results, SavedLabels};
use crate::choice::choice;
use crate::model::{list, setters};

options! {
    /// A model, a criterion and options. Solving, counting, comparing and scoring a suite all take it.
    ///
    /// ```
    /// use testpaths::{Model, PathSpec, Request};
    ///
    /// let model = Model::from_edges([("s", "a"), ("a", "a"), ("a", "t")]);
    /// let request = Request::new(model, "edge_pair".parse()?)
    ///     .with_max_test_length(10)
    ///     .with_forbidden_paths([PathSpec::from_nodes(["a", "a", "a", "a"])]);
    /// assert_eq!(request.criterion.to_string(), "edge_pair");
    /// # Ok::<(), testpaths::Error>(())
    /// ```
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct Request {
        /// The graph to cover.
        pub graph: Model,
        /// Whether a body, a query or a flag gave `criterion`, which otherwise is the model's default.
        pub(crate) names_criterion: bool,
        /// Once `auto` is replaced by its choice: a sentence on why.
        pub(crate) why_criterion: Option<String>,
        /// Whether its answer holds the probes of suspects, of which nothing is proved.
        pub(crate) is_for_probes: bool,
    }

    const REQUEST_OPTIONS = {
        /// What the tests must tour. The default is `prime_path`, or `transition` for a concurrent model.
        criterion: Criterion => Requirements, OneOf;
        /// For `n_switch`: requirements are walks of n + 1 edges.
        n: Option<u32> => Requirements, Whole(0..=1000),
            needing("Set `criterion` to `n_switch`", |request| request.criterion == Criterion::NSwitch);
        /// For `all_paths`: how often a test may take one edge. The default is 1.
        max_repeats: Option<u32> => Requirements, Whole(1..=1000),
            needing("Set `criterion` to `all_paths`", |request| request.criterion == Criterion::AllPaths);
        /// The parts to write beside the summary. The default is `tests`; an empty list gives the summary alone. With
        /// `faults`, the summary says how many wrong targets the tests find, and that is the one part of a score.
        include: Include => Parts, Parts;
        /// What to make least. The default is `fewest_tests`, and then their cost.
        objective: Objective => Solving, OneOf;
        /// For `lowest_cost`: the charge for each test, to three decimals. The default is 0.
        test_cost: Option<Cost> => Solving, Cost(Cost::MOST),
            needing("Set `objective` to `lowest_cost`", |request| request.objective == Objective::LowestCost);
        /// No test has more edges than this.
        max_test_length: Option<u32> => Requirements, Whole(1..=u32::MAX);
        /// A budget: the suite has no more tests than this, and covers the most worth that fits.
        max_tests: Option<u32> => Solving, Whole(1..=u32::MAX);
        /// A budget: the suite costs no more than this, with any `test_cost`, and covers the most worth that fits.
        max_total_cost: Option<Cost> => Solving, Cost(Cost::MOST_IN_ALL);
        /// Whether tests must respect guards. The default is `enforce`.
        guards: Guards => Requirements, OneOf;
        /// Variables that the test code sets. A guard may find them at any value.
        external: Vec<String> => Requirements, Names;
        /// Inputs to declare, such as `amount=0..5000,tier=gold|basic,vip`. Each keeps one value through a test.
        inputs: Inputs => Model, Inputs;
        /// Whether each edge must also be taken with the values at which the comparisons in its guard turn.
        boundaries: bool => Model, Switch;
        /// Whether tests try the events that a state has no edge for. The default is `none`.
        invalid_events: InvalidEvents => Model, OneOf;
        /// With `sidetrips`, loops may lie between the edges of a requirement. The default is `direct`.
        touring: Touring => Requirements, OneOf;
        /// The suite to score.
        tests: Option<Vec<PathSpec>> => Scoring, Paths;
        /// How `tests` ran: JUnit XML, or their workbook with its results filled in. Only those that passed cover anything.
        results: Option<Results> => Scoring, Files;
        /// A table of events, in CSV or as a workbook, with a column for the case. Each case is a test that you have already.
        log: Option<Log> => Requirements, Files;
        /// Names the log's columns in place of detection, by header or number: `case=Order,event=Step,time=When`.
        log_columns: Option<String> => Requirements, Text, needing("Give `log`", |request| request.log.is_some());
        /// How to read a date such as 01/02/2025 in the log, where no other date tells.
        log_dates: Option<DateOrder> => Requirements, OneOf, needing("Give `log`", |request| request.log.is_some());
        /// Tests that you have already. The answer holds only the tests to add.
        existing_tests: Vec<PathSpec> => ToppingUp, Paths;
        /// A saved answer for an earlier form of the model, to bring up to date.
        previous: Option<Vec<PathSpec>> => Answer, Paths;
        /// With `previous`: every output but `json` holds only the new and changed tests.
        only_changed: bool => Answer, Switch, needing("Give `previous`", |request| request.previous.is_some());
        /// With `previous`: tests that still run are retired or changed until the suite is as small as a fresh one.
        compact: bool => Answer, Switch, needing("Give `previous`", |request| request.previous.is_some());
        /// Paths to tour beside the criterion's.
        required_paths: Vec<PathSpec> => Requirements, Paths;
        /// Paths that no test may hold.
        forbidden_paths: Vec<PathSpec> => Requirements, Paths;
    };
}

impl Request {
    /// A request with every option at its default.
    pub fn new(graph: Model, criterion: Criterion) -> Self {
        Self { graph, criterion, ..Self::default() }
    }

    setters! {
        /// Sets `n`, for [`Criterion::NSwitch`].
        with_n(n: u32) = Some(n);
        /// Caps the edges of each test.
        with_max_test_length(max_test_length: u32) = Some(max_test_length);
        /// Sets a budget of tests.
        with_max_tests(max_tests: u32) = Some(max_tests);
        /// Sets a budget of cost.
        with_max_total_cost(max_total_cost: Cost) = Some(max_total_cost);
        /// Sets the tests that the caller has already.
        with_existing_tests(existing_tests: impl IntoIterator<Item = impl Into<PathSpec>>) = list(existing_tests);
        /// Sets the suite to bring up to date.
        with_previous(previous: impl IntoIterator<Item = impl Into<PathSpec>>) = Some(list(previous));
        /// Sets the paths to tour beside the criterion's.
        with_required_paths(required_paths: impl IntoIterator<Item = impl Into<PathSpec>>) = list(required_paths);
        /// Sets the paths that no test may hold.
        with_forbidden_paths(forbidden_paths: impl IntoIterator<Item = impl Into<PathSpec>>) = list(forbidden_paths);
        /// Sets the suite to score.
        with_tests(tests: impl IntoIterator<Item = impl Into<PathSpec>>) = Some(list(tests));
    }

    /// Asks for the lowest cost, with this charge for each test, in place of the fewest tests.
    pub fn with_lowest_cost(mut self, test_cost: Cost) -> Self {
        (self.objective, self.test_cost) = (Objective::LowestCost, Some(test_cost));
        self
    }
}

impl From<Model> for Request {
    /// The criterion is the model's default: transitions if it is concurrent, and otherwise prime paths.
    fn from(graph: Model) -> Self {
        let criterion = Criterion::default_for(graph.concurrent);
        Self::new(graph, criterion)
    }
}

/// The parts of an answer that are written only on request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Include {
    /// The tests. On by default.
    pub tests: bool,
    /// Requirements of which no two fit in one test, and under a cap the weights.
    pub proof: bool,
    /// Each requirement, with a test that tours it.
    pub requirements: bool,
    /// The requirements that are toured after each test.
    pub curve: bool,
    /// The words for each step, as the exports have them.
    pub steps: bool,
    /// In the summary: how many wrong targets the tests find by outputs.
    pub faults: bool,
}

impl Default for Include {
    fn default() -> Self {
        Self::of(&[Part::Tests])
    }
}

impl Include {
    pub(crate) fn of(parts: &[Part]) -> Self {
        let has = |part| parts.contains(&part);
        Self {
            tests: has(Part::Tests),
            proof: has(Part::Proof),
            requirements: has(Part::Requirements),
            curve: has(Part::Curve),
            steps: has(Part::Steps),
            faults: has(Part::Faults),
        }
    }
}

choice! {
    /// A part of an answer that is written only on request.
    pub(crate) enum Part as "part of an answer" {
        Tests = "tests",
        Proof = "proof",
        Requirements = "requirements",
        Curve = "curve",
        Steps = "steps",
        Faults = "faults",
    }
}

choice! {
    /// What a solve makes least.
    #[derive(Default)]
    pub enum Objective as "objective" {
        /// The number of tests, and then their cost.
        #[default]
        FewestTests = "fewest_tests",
        /// The cost of all steps, plus `test_cost` for each test.
        LowestCost = "lowest_cost",
    }
}

choice! {
    /// Whether tests must respect guards.
    #[derive(Default)]
    pub enum Guards as "way to treat guards" {
        /// No test takes an edge whose guard is false.
        #[default]
        Enforce = "enforce",
        /// Guards and actions are not evaluated.
        Ignore = "ignore",
    }
}

choice! {
    /// Whether tests try the events that a state has no edge for, and expect them to be refused.
    #[derive(Default)]
    pub enum InvalidEvents as "way to try invalid events" {
        /// They do not.
        #[default]
        None = "none",
        /// A try is the last step of its test, so that one fault hides no other.
        EndTest = "end_test",
        /// The test goes on from the same state.
        Stay = "stay",
    }
}

choice! {
    /// How a test may tour a requirement.
    #[derive(Default)]
    pub enum Touring as "way of touring" {
        /// It holds the requirement as a contiguous part.
        #[default]
        Direct = "direct",
        /// Where no direct tour is feasible, or in scoring, loops may lie between the requirement's edges.
        Sidetrips = "sidetrips",
    }
}

choice! {
    /// Which comes first in a date such as 01/02/2025.
    pub enum DateOrder as "order of a date" {
        /// It is the first of February.
        DayFirst = "day_first",
        /// It is the second of January.
        MonthFirst = "month_first",
    }
}

/// A path in a request, by its edges, its nodes or both, or a test by its events. A [`Path`](crate::Path) or a
/// [`TestCase`](crate::TestCase) of an answer converts into one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PathSpec {
    /// The ids or unique labels of its nodes, in order. Alone, they are ambiguous across parallel edges.
    pub nodes: Vec<String>,
    /// The ids or labels of its edges, in order.
    pub edges: Vec<String>,
    /// For a test with neither: the labels of its steps from a source on, less those that need no event.
    pub events: Vec<String>,
    /// The key that it had in the answer that it comes from.
    pub key: Option<Key>,
    /// For a test: the values that it sets.
    pub data: Vec<Datum>,
    /// What its ids stood for in that answer.
    pub(crate) saved: Option<Arc<SavedLabels>>,
    /// The tags that it had there, sorted, if that answer records them.
    pub(crate) tags: Option<Vec<String>>,
    /// What was found, once its `events` have given it its nodes and edges.
    pub(crate) followed: Option<Box<Followed>>,
}

impl PathSpec {
    /// The path through these nodes.
    pub fn from_nodes<S: Into<String>>(nodes: impl IntoIterator<Item = S>) -> Self {
        Self { nodes: list(nodes), ..Self::default() }
    }

    /// The path along these edges.
    pub fn from_edges<S: Into<String>>(edges: impl IntoIterator<Item = S>) -> Self {
        Self { edges: list(edges), ..Self::default() }
    }

    /// The test that has these events. States and guards settle which edge each is.
    pub fn from_events<S: Into<String>>(events: impl IntoIterator<Item = S>) -> Self {
        Self { events: list(events), ..Self::default() }
    }
}
