//! What a refusal for size advises in place of each criterion.

use testpaths::{Control, Criterion, Limits, Model, Request};

/// A model on which each criterion makes more requirements than its weaker one.
fn model() -> Model {
    let nodes = ["a", "b", "c", "d"];
    let links = nodes.into_iter().flat_map(|from| nodes.map(|to| (from, to))).filter(|(from, to)| from != to);
    let mut model = Model::from_edges([("start", "a"), ("d", "end")].into_iter().chain(links));
    model.edges[0].details_mut().defs = vec!["x".to_owned()];
    for (position, edge) in model.edges.iter_mut().enumerate().skip(1) {
        edge.details_mut().uses = vec!["x".to_owned()];
        edge.details_mut().tags = vec![format!("story {position}")];
        edge.label = Some(format!("event {position} / done"));
        edge.details_mut().fires = vec![format!("transition {position}")];
    }
    model
}

/// The criterion that a refusal names, if any. `limit` gets the number of requirements that `criterion` makes.
fn advised(criterion: Criterion, n: Option<u32>, limit: impl Fn(u64) -> u64) -> Option<String> {
    let mut request = Request::new(model(), criterion);
    request.n = n;
    let mut limits = Limits::default();
    let count = testpaths::lower_bound(request.clone(), &limits, &Control::new()).unwrap().counts.total;
    limits.max_requirements = limit(count);
    let text = testpaths::solve(request, &limits, &Control::new()).expect_err("a refusal").to_string();
    let named = text.split_once("Use the criterion `").and_then(|(_, rest)| rest.split('`').next());
    assert!(named.is_some() || text.contains("Split the model"), "{text}");
    named.map(str::to_owned)
}

#[test]
fn each_criterion_names_its_own_weaker_one() {
    let cases = [
        ("prime_path", None, Some("edge_pair")),
        ("all_paths", None, Some("edge_pair")),
        ("n_switch", Some(2), Some("edge_pair")),
        ("n_switch", Some(1), Some("edge")),
        ("n_switch", Some(0), Some("node")),
        ("edge_pair", None, Some("edge")),
        ("edge", None, Some("node")),
        // `edge` is weaker, but has more requirements than there are basis paths.
        ("basis_path", None, Some("node")),
        ("node", None, None),
        ("complete_round_trip", None, Some("simple_round_trip")),
        ("simple_round_trip", None, None),
        ("all_du_paths", None, Some("all_uses")),
        ("all_uses", None, Some("all_defs")),
        ("all_defs", None, None),
        ("transition", None, None),
        ("tag", None, None),
        // `edge` has as many requirements.
        ("conformance", None, Some("node")),
    ];
    for (name, n, weaker) in cases {
        assert_eq!(advised(name.parse().unwrap(), n, |count| count - 1).as_deref(), weaker, "{name} {n:?}");
    }
    // `custom` makes no requirement of its own to refuse, and `auto` stands for another criterion.
    for name in
        "".parse::<Criterion>().unwrap_err().choices().iter().filter(|name| *name != "custom" && *name != "auto")
    {
        assert!(cases.iter().any(|case| case.0 == name), "{name} has no case");
    }
}

#[test]
fn a_weaker_criterion_that_does_not_fit_is_passed_over() {
    assert_eq!(advised(Criterion::AllDuPaths, None, |_| 1).as_deref(), Some("all_defs"));
}
