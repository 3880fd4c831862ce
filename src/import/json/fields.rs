//! The fields that each object may have, and what is said of repeated and unknown ones.

use std::sync::LazyLock;

use super::document::Document;
use crate::api::{REQUEST_OPTIONS, Warning, WarningCode};
use crate::error::{Error, Result};
use crate::words::{counted, nearest, quoted};
use Shape::{Any, Cost, Id, ListOf, Named, Switch, Text};

/// A field's name, and for the specification its shape and its meaning.
pub(crate) type KnownField = (&'static str, Shape, &'static str);

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Text,
    Switch,
    Cost,
    Number,
    /// The id of a node, which unlike the others may not be null.
    Id,
    /// The schema of this name.
    Named(&'static str),
    ListOf(&'static str),
    /// Other tools keep their own data under names such as `priority`, so a value that does not fit only gets a warning.
    Any,
}

pub(super) static REQUEST_FIELDS: LazyLock<Vec<KnownField>> = LazyLock::new(|| {
    let options = REQUEST_OPTIONS.iter().map(|option| option.name);
    ["graph"]
        .into_iter()
        .chain(options)
        .chain(["found_inputs", "uncoverable", "warnings"])
        .map(|name| (name, Any, ""))
        .collect()
});

pub(crate) const GRAPH_FIELDS: &[KnownField] = &[
    ("edges", ListOf("GraphEdge"), "The steps that a test can take."),
    ("nodes", ListOf("GraphNode"), "Nodes that have a label, an action or no edge. An edge's ends need not be listed."),
    (
        "sources",
        ListOf("Id"),
        "Where tests start, by id or unique label. By default: linked nodes that no other enters.",
    ),
    ("sinks", ListOf("Id"), "Where tests stop, by id or unique label. By default: linked nodes that lead to no other."),
    ("end_anywhere", Switch, "Whether a test may stop at any node. That is so anyway where there is no sink."),
    ("name", Text, "What the model is called, for the titles and file names of exports."),
    ("init", Text, "Statements that set the variables at the start of each test."),
    ("inputs", Named("Inputs"), "The declared inputs. Each keeps one value through a test, unless an edge asks again."),
    ("events", Named("Names"), "Events of the model beside its edges' labels, for `invalid_events`."),
    ("concurrent", Switch, "Whether it was flattened from parallel flows. The default criterion is then `transition`."),
    ("reduced", Switch, "Whether some interleavings of those flows are not in the graph. The headline then says so."),
    ("graphwalker", ListOf("WalkerModel"), "GraphWalker's names for the nodes and edges, as `/graph` gives them."),
    ("drawing", Named("Drawing"), "What the edges do not tell of a drawing, as `/graph` gives it."),
];

const TAGS: KnownField = ("tags", Any, "Names of your own requirements or stories.");
const PRIORITY: KnownField =
    ("priority", Any, "From 1, the default, to 1,000,000. Under a budget, a requirement is worth the highest on it.");
const SHOWN_AS: KnownField = (
    "shown_as",
    Any,
    "What people read in place of the label. If empty: an edge is part of the step before it, and a decision has no name.",
);
const DEFS: KnownField = ("defs", Any, "The variables that are set here.");
const USES: KnownField = ("uses", Any, "The variables that are read here, before any is set.");

pub(crate) const NODE_FIELDS: &[KnownField] = &[
    ("id", Id, "The name that edges and paths use for it."),
    ("label", Text, "What a tester expects to see here."),
    ("action", Text, "Statements that run each time a test is at this node."),
    SHOWN_AS,
    TAGS,
    PRIORITY,
    DEFS,
    USES,
    (
        "accepts",
        Any,
        "Events that the state takes though no edge has them, so that `invalid_events` does not try them.",
    ),
    ("pseudo", Any, "For a node that is no state: `initial`, `final` or `decision`."),
];

pub(crate) const EDGE_FIELDS: &[KnownField] = &[
    ("from", Id, "The node it leaves."),
    ("to", Id, "The node it enters."),
    ("id", Named("Id"), "The name that paths use for it. The default is its zero-based position."),
    ("label", Text, "What a tester does to take this step."),
    ("cost", Cost, "What the step costs, to three decimals. The default is 1."),
    ("guard", Text, "A condition that must hold for a test to take this step."),
    ("action", Text, "Statements that run when a test takes this step."),
    ("source", Id, "Another name for `from`."),
    ("target", Id, "Another name for `to`."),
    ("expect", Any, "What a tester should see after this step, beside the label of the node that it enters."),
    ("fires", Any, "The drawn transitions or flows that this step stands for, where a model was flattened."),
    ("asks", Any, "The declared inputs that get a new value at this step, before its guard is checked."),
    ("actor", Any, "Who does the step."),
    ("effects", Any, "What the system does in this step, such as its actions and the messages that it sends."),
    ("awaits", Any, "The message that must arrive for this step."),
    ("during", Any, "The activity during which this step's event happens."),
    ("drawn_condition", Any, "The condition to show, where `guard` was derived from a drawing."),
    ("refused", Any, "Whether the label is an event that the state it leaves must refuse."),
    SHOWN_AS,
    TAGS,
    PRIORITY,
    DEFS,
    USES,
];

pub(crate) const PATH_FIELDS: &[KnownField] = &[
    ("nodes", ListOf("Id"), "The ids or unique labels of its nodes. Alone, they are ambiguous across parallel edges."),
    ("edges", ListOf("Id"), "The ids or labels of its edges, in order."),
    (
        "events",
        Any,
        "For a test with neither of those: a list of its steps' labels. Beside them it only gets a warning.",
    ),
    ("data", Any, "For a test: the values that it sets, as an answer has them. Anything else only gets a warning."),
    ("key", Any, "The key that it had in an answer. Any other value, such as another tool's key, only gets a warning."),
    ("tags", Any, "Beside `key`: the tags that it had in that answer."),
];

/// What is read of a saved answer. Its other fields are passed over.
pub(crate) const SAVED_FIELDS: &[KnownField] = &[
    ("tests", ListOf("PathSpec"), "Its tests."),
    ("labels", Named("SavedLabels"), "Its labels, by which tests are found after their ids have changed."),
    ("guards", Any, "The guards of its edges, by id."),
    ("expect", Named("EdgeExpectations"), "The expected results of its edges."),
    ("details", Named("EdgeDetails"), "What else it says of its edges."),
    ("criterion", Any, "The criterion that it was made for."),
    ("headline", Any, "Its first line. An answer that has one records all expected results and tags."),
];

pub(crate) const DOMAIN_FIELDS: &[KnownField] = &[
    ("min", Shape::Number, "The least number."),
    ("max", Shape::Number, "The greatest number."),
    ("step", Shape::Number, "The distance between its numbers, from `min` or else from 0. By default they are whole."),
    ("values", ListOf("InputValue"), "All its values, in place of a range."),
];

pub(super) fn has(fields: &[KnownField], name: &str) -> bool {
    names(fields).any(|known| known == name)
}

fn names(fields: &[KnownField]) -> impl Iterator<Item = &'static str> {
    fields.iter().map(|&(name, ..)| name)
}

/// Which of an object's known fields have been read.
pub(super) struct Seen {
    known: &'static [KnownField],
    bits: u64,
}

impl Seen {
    pub(super) fn of(known: &'static [KnownField]) -> Self {
        Self { known, bits: 0 }
    }

    /// Whether `name` is known. Fails if it was read before, since one of its two values would be lost.
    pub(super) fn note(&mut self, json: &Document<'_>, name: &str) -> Result<bool> {
        let Some(position) = names(self.known).position(|known| known == name) else { return Ok(false) };
        if self.bits & (1 << position) != 0 {
            return Err(json.here(Error::invalid(format!("The field `{name}` is given twice. Keep one of the two."))));
        }
        self.bits |= 1 << position;
        Ok(true)
    }
}

pub(super) fn unknown_in_request(name: &str) -> Error {
    if has(GRAPH_FIELDS, name) {
        return Error::invalid(format!("The field `{name}` belongs to the graph. Move it inside `graph`."));
    }
    // A body whose only field is a misspelt `edges` is meant as a bare graph.
    unknown("request", name, &REQUEST_FIELDS, Some("edges"))
}

pub(super) fn unknown_in_graph(name: &str) -> Error {
    if name != "graph" && has(&REQUEST_FIELDS, name) {
        return Error::invalid(format!(
            r#"The field `{name}` belongs to the request, not the graph. Write {{"graph": {{…}}, "{name}": …}}."#
        ));
    }
    unknown("graph", name, GRAPH_FIELDS, None)
}

fn unknown(object: &str, name: &str, known: &[KnownField], other_guess: Option<&'static str>) -> Error {
    Error::invalid(format!(
        "A {object} has no field {}. The nearest known one is `{}`. Correct or remove it; the fields are {}.",
        quoted(name),
        nearest(name, names(known).chain(other_guess)).unwrap_or_default(),
        Vec::from_iter(names(known)).join(", "),
    ))
}

/// Fields of nodes, edges and paths that are unknown, or whose value does not fit. Other tools keep their own data there,
/// so these are only warned of.
#[derive(Default)]
pub(super) struct Strays {
    named: Vec<Stray>,
    unnamed: u64,
}

struct Stray {
    name: String,
    count: u64,
    /// The pointer to the first.
    first: String,
    fault: Fault,
}

enum Fault {
    Unknown { nearest: &'static str },
    Misfit(Error),
}

impl Strays {
    /// Keeps the warnings short whatever the body holds.
    const MOST_NAMED: usize = 100;

    pub(super) fn note(&mut self, json: &Document<'_>, name: &str, known: &[KnownField], misfit: Option<Error>) {
        let is_same =
            |stray: &&mut Stray| stray.name == name && matches!(stray.fault, Fault::Misfit(_)) == misfit.is_some();
        if let Some(stray) = self.named.iter_mut().find(is_same) {
            stray.count += 1;
        } else if self.named.len() < Self::MOST_NAMED || misfit.is_some() {
            let unknown = || Fault::Unknown { nearest: nearest(name, names(known)).unwrap_or_default() };
            let fault = misfit.map_or_else(unknown, Fault::Misfit);
            self.named.push(Stray { name: name.to_owned(), count: 1, first: json.pointer(), fault });
        } else {
            self.unnamed += 1;
        }
    }

    pub(super) fn into_warnings(self) -> Vec<Warning> {
        let warning = |count, message: String| Warning::new(WarningCode::UnknownField, message).with_count(count);
        let named = self.named.into_iter().map(|Stray { name, count, first, fault }| {
            let places = counted(count, "place");
            let message = match fault {
                Fault::Unknown { nearest } => format!(
                    "The unknown field {} was ignored in {places}, first at {first}. The nearest known one is `{nearest}`.",
                    quoted(&name),
                ),
                Fault::Misfit(misfit) => format!("The field `{name}` was ignored in {places}. {misfit}"),
            };
            warning(count, message).at(first)
        });
        let rest = format!("Unknown fields of other names were ignored in {}.", counted(self.unnamed, "place"));
        named.chain((self.unnamed > 0).then(|| warning(self.unnamed, rest))).collect()
    }
}
