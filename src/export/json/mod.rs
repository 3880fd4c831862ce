//! Answers as JSON and as NDJSON. They are written by hand, since the tests are never all in memory.

mod object;

use serde_json::{Map, json};

use self::object::{INDENTED, ONE_LINE, Object, map};
pub(super) use self::object::{member, string};
use super::notes::graph_warnings;
use super::wording::{self, Grouping};
use super::writer::{Pieces, WriteResult, Writer};
use super::{cases, phrases};
use crate::api::{
    Answer, CheckedModel, Comparison, Coverage, Datum, EdgeData, Infeasible, LowerBound, Path, Requirement, TestCase,
};
use crate::control::{Control, Progress};
use crate::error::Result;
use crate::graph::{EdgeId, NodeId, ids};

pub(super) fn answer(answer: &Answer, out: &mut Writer) -> WriteResult {
    let paths = Paths::new(&answer.checked, out.control())?;
    let mut object = Object::open(out, &INDENTED)?;
    object.field("criterion", &answer.criterion())?;
    object.field("summary", answer.summary())?;
    if answer.include.tests {
        object.list("tests", answer.all_test_cases().enumerate(), |out, (index, test)| {
            paths.test(out, &test, answer.has_data())?;
            out.tests_done(index + 1)
        })?;
    }
    findings(answer, &paths, &mut object)?;
    object.close()
}

/// A `summary` line, which is the JSON answer without its tests, then a `test` line for each, then `done`.
pub(super) fn answer_lines(answer: &Answer, out: &mut Writer) -> WriteResult {
    let paths = Paths::new(&answer.checked, out.control())?;
    let mut object = Object::open(out, &ONE_LINE)?;
    object.field("type", "summary")?;
    object.field("criterion", &answer.criterion())?;
    object.field("summary", answer.summary())?;
    findings(answer, &paths, &mut object)?;
    object.close()?;
    // The figures are worth showing before the first chunk of tests is full.
    out.finish()?;
    if answer.include.tests {
        for (index, test) in answer.all_test_cases().enumerate() {
            out.text(r#"{"type":"test","index":"#)?;
            out.number(index)?;
            out.text(",")?;
            paths.test(out, &test, answer.has_data())?;
            out.text("}\n")?;
            out.tests_done(index + 1)?;
        }
    }
    out.text("{\"type\":\"done\"}\n")
}

/// The NDJSON line that reports how far the work has come. `total` is 0 where it is not known.
pub(crate) fn progress_line(progress: Progress) -> String {
    let Progress { stage, done, total } = progress;
    format!("{{\"type\":\"progress\",\"stage\":\"{}\",\"done\":{done},\"total\":{total}}}\n", stage.name())
}

pub(super) fn lower_bound(bound: &LowerBound, out: &mut Writer) -> WriteResult {
    let mut object = Object::open(out, &INDENTED)?;
    object.field("criterion", &bound.criterion)?;
    object.optional("why_criterion", bound.why_criterion.as_ref())?;
    object.field("lower_bound", &bound.lower_bound)?;
    object.field("exact", &bound.exact)?;
    object.field("counts", &bound.counts)?;
    object.field("uncoverable", &bound.uncoverable)?;
    object.values("warnings", &bound.warnings)?;
    object.close()
}

pub(super) fn coverage(coverage: &Coverage, out: &mut Writer) -> WriteResult {
    let paths = Paths::new(&coverage.checked, out.control())?;
    let mut object = Object::open(out, &INDENTED)?;
    object.field("criterion", &coverage.criterion())?;
    object.optional("why_criterion", coverage.why_criterion())?;
    object.field("summary", coverage.summary())?;
    object.list("covered", coverage.covered(), |out, covered| paths.requirement(out, &covered))?;
    object.list("missing", coverage.missing(), |out, path| paths.path(out, &path))?;
    object.list("infeasible", coverage.infeasible(), |out, entry| paths.infeasible(out, &entry))?;
    object.values("invalid", coverage.invalid())?;
    object.field("redundant", coverage.redundant())?;
    if let Some(probes) = coverage.probe_suite() {
        object.values("results", coverage.results())?;
        object.key("suspects")?;
        object.items(coverage.suspects().iter().zip(coverage.probes()), |out, (suspect, probe)| {
            let figures = json!(suspect).to_string();
            out.texts(&[&figures[..figures.len() - 1], r#","probe":{"#])?;
            paths.test(out, &probe, probes.has_data())?;
            out.text("}}")
        })?;
    }
    object.optional("log", coverage.log())?;
    if !coverage.tags().is_empty() {
        object.values("tags", coverage.tags())?;
    }
    labels(&coverage.checked, &mut object)?;
    object.field("uncoverable", &coverage.uncoverable())?;
    object.values("warnings", coverage.warnings())?;
    object.close()
}

pub(super) fn comparison(comparison: &Comparison, out: &mut Writer) -> WriteResult {
    let mut object = Object::open(out, &INDENTED)?;
    object.values("criteria", &comparison.criteria)?;
    object.optional("criterion", comparison.criterion)?;
    object.optional("why_criterion", comparison.why_criterion.as_ref())?;
    object.field("uncoverable", &comparison.uncoverable)?;
    object.values("warnings", &comparison.warnings)?;
    object.close()
}

pub(super) fn graph(checked: &CheckedModel, out: &mut Writer) -> WriteResult {
    let mut object = Object::open(out, &INDENTED)?;
    object.field("graph", &checked.model)?;
    if !checked.found_inputs.is_empty() {
        object.values("found_inputs", &checked.found_inputs)?;
    }
    object.field("uncoverable", &checked.uncoverable())?;
    object.values("warnings", &graph_warnings(checked))?;
    object.close()
}

/// The fields of an answer that follow its tests.
fn findings(answer: &Answer, paths: &Paths, object: &mut Object) -> WriteResult {
    let control = object.out.control();
    let steps = cases::manual_total(answer, &Grouping::new(&answer.checked, control)?, control)?;
    object.field("headline", &phrases::headline(answer, steps))?;
    object.optional("why_criterion", answer.why_criterion())?;
    object.optional("why_not_fewer", answer.why_not_fewer())?;
    if let Some(update) = answer.update() {
        object.field("update", update)?;
        object.field("retired", answer.retired())?;
        object.values("retired_titles", answer.retired_titles())?;
    }
    if answer.include.proof {
        object.list("proof", answer.proof(), |out, path| paths.path(out, &path))?;
    }
    if let Some(proof) = answer.include.proof.then(|| answer.weight_proof()).flatten() {
        object.key("weight_proof")?;
        write!(object.out, r#"{{"most_per_test":{},"weights":"#, proof.most_per_test)?;
        object.items(proof.weights.iter(), |out, (path, weight)| {
            out.text("{")?;
            paths.path(out, path)?;
            write!(out, r#","weight":{weight}}}"#)
        })?;
        object.out.text("}")?;
    }
    if answer.include.curve {
        object.field("curve", &answer.curve(object.out.control())?)?;
    }
    if answer.summary().covered.is_some() {
        object.list("skipped", answer.skipped(), |out, path| paths.path(out, &path))?;
    }
    if answer.include.requirements {
        let requirements = answer.requirements(object.out.control())?;
        object.list("requirements", requirements, |out, requirement| paths.requirement(out, &requirement))?;
    }
    object.list("infeasible", answer.infeasible(), |out, entry| paths.infeasible(out, &entry))?;
    if let Some(existing) = answer.existing() {
        object.field("existing", existing)?;
    }
    object.optional("log", answer.log())?;
    labels(&answer.checked, object)?;
    if answer.include.steps {
        let words = wording::step_words(&answer.checked, object.out.control())?;
        object.key("steps")?;
        map(object.out, ids(answer.checked.model.edges.len()).map(|edge| answer.checked.edge_id(edge)).zip(words))?;
    }
    object.field("uncoverable", &answer.uncoverable())?;
    object.values("warnings", answer.warnings())
}

/// `labels` and `details`, and beside them `guards` and `expect` if any edge has one.
fn labels(checked: &CheckedModel, object: &mut Object) -> WriteResult {
    let by_edge = |text: fn(&EdgeData) -> &Option<String>| {
        let texts =
            ids(checked.model.edges.len()).filter_map(move |edge| Some((edge, text(checked.edge(edge)).as_ref()?)));
        texts.map(|(edge, text)| (checked.edge_id(edge), text)).peekable()
    };
    object.key("labels")?;
    object.out.text(r#"{"nodes":"#)?;
    map(object.out, checked.model.nodes.iter().filter_map(|node| Some((&node.id, node.label.as_ref()?))))?;
    object.out.text(r#","edges":"#)?;
    map(object.out, by_edge(|edge| &edge.label))?;
    object.out.text("}")?;
    for (key, mut texts) in [("guards", by_edge(|edge| &edge.guard)), ("expect", by_edge(|edge| &edge.details.expect))]
    {
        if texts.peek().is_some() {
            object.key(key)?;
            map(object.out, texts)?;
        }
    }
    // It is there even if it is empty, which tells a saved answer from one that is too old to record details.
    object.key("details")?;
    let details = |edge| Some((checked.edge_id(edge), checked.edge(edge).details.in_one_line()?));
    map(object.out, ids(checked.model.edges.len()).filter_map(details))
}

/// Writes the members of path objects, from ids that are escaped once. Each piece opens with a comma.
struct Paths {
    nodes: Pieces<NodeId>,
    edges: Pieces<EdgeId>,
    has_tags: bool,
    unit: &'static str,
}

impl Paths {
    fn new(checked: &CheckedModel, control: &Control) -> Result<Self> {
        let item = |id: &str| format!(",{}", serde_json::Value::from(id));
        Ok(Self {
            unit: checked.unit(),
            has_tags: cases::all_tags(checked).next().is_some(),
            nodes: Pieces::new(checked.graph.node_count(), control, |node| item(checked.node_id(node)))?,
            edges: Pieces::new(checked.graph.edge_count(), control, |edge| item(checked.edge_id(edge)))?,
        })
    }

    fn path(&self, out: &mut Writer, path: &Path) -> WriteResult {
        let (graph, walk) = (&path.model.graph, &path.walk);
        out.texts(&[r#""nodes":["#, &self.nodes.get(walk.start)[1..]])?;
        for &edge in &walk.edges {
            out.piece(&self.nodes, graph.edge(edge).to)?;
        }
        out.text(r#"],"edges":["#)?;
        if let Some((&first, rest)) = walk.edges.split_first() {
            out.text(&self.edges.get(first)[1..])?;
            for &edge in rest {
                out.piece(&self.edges, edge)?;
            }
        }
        out.text("]")?;
        path.name.iter().try_for_each(|name| member(out, name.kind, &*name.text))
    }

    fn test(&self, out: &mut Writer, TestCase { path, key, status, data }: &TestCase, has_data: bool) -> WriteResult {
        self.path(out, path)?;
        member(out, "cost", &path.cost())?;
        out.text(r#","key":""#)?;
        out.key(*key)?;
        out.text("\"")?;
        status.iter().try_for_each(|status| member(out, "status", status))?;
        if has_data {
            let of_step = |data: &[Datum]| {
                let values: Map<_, _> = data.iter().map(|datum| (datum.input.clone(), json!(datum.value))).collect();
                json!({"step": data[0].step, "values": values})
            };
            member(out, "data", &Vec::from_iter(data.chunk_by(|a, b| a.step == b.step).map(of_step)))?;
        }
        if self.has_tags { member(out, "tags", &path.tags()) } else { Ok(()) }
    }

    fn requirement(&self, out: &mut Writer, requirement: &Requirement) -> WriteResult {
        self.path(out, &requirement.path)?;
        member(out, "test", &requirement.test)?;
        requirement.existing_test.iter().try_for_each(|test| member(out, "existing_test", test))?;
        requirement.touring.iter().try_for_each(|touring| member(out, "touring", touring))
    }

    fn infeasible(&self, out: &mut Writer, entry: &Infeasible) -> WriteResult {
        self.path(out, &entry.path)?;
        member(out, "reason", &entry.reason)?;
        member(out, "message", &phrases::why_infeasible(entry, self.unit))?;
        entry.needs_length.iter().try_for_each(|length| member(out, "needs_length", length))
    }
}
