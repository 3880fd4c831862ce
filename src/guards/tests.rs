//! The language, through a model of one node whose self loop has the guard and the action under test.

use super::*;
use crate::control::Control;
use crate::graph::{Edge, Graph, Walk};
use crate::limits::Limits;

const NODE: NodeId = NodeId::at(0);
const LOOP: EdgeId = EdgeId::at(0);

fn with_machine<T>(init: &str, guard: &str, action: &str, look: impl Fn(&Machine) -> T) -> (T, Vec<Remark>) {
    let graph = Graph::new(
        vec![Edge { from: NODE, to: NODE, cost: 1 }].into(),
        vec![true].into(),
        vec![true].into(),
        &Control::new(),
    )
    .unwrap();
    let (guards, edge_actions) = (vec![Some(guard)].into(), vec![Some(action)].into());
    let scripts = Scripts {
        init: Some(init),
        guards,
        edge_actions,
        node_actions: vec![None].into(),
        external: &["outside".to_owned()],
        inputs: &Inputs::new(),
        asks: Vec::new(),
        boundaries: false,
        first_try: 1,
    };
    let (machine, mut remarks) =
        Machine::new(&graph, Some(&scripts), &[], &Limits::default(), &Control::new()).unwrap();
    let seen = look(&machine);
    remarks.extend(machine.remarks());
    remarks.retain(|remark| !matches!(remark, Remark::NoSuchVariable(_) | Remark::Constant(..)));
    (seen, remarks)
}

/// How often the loop can be taken, up to 20 times.
fn laps(init: &str, guard: &str, action: &str) -> (usize, Vec<Remark>) {
    let walk = Walk::new(NODE, vec![LOOP; 20]);
    let stop = |machine: &Machine| machine.first_stop(&walk, &Control::new()).unwrap();
    with_machine(init, guard, action, |machine| stop(machine).map_or(20, |(step, _)| step))
}

#[test]
fn expressions_have_the_values_that_javascript_gives_them() {
    let truths = [
        "1 + 2 * 3 == 7",
        "(1 + 2) * 3 === 9",
        "7 - 2 - 1 == 4",
        "-7 % 3 == -1",
        "-n == 0 - 2 && - -n == n",
        "!(1 % 0 == 1 % 0) && !(1 % 0)",
        "true || false && false",
        "!0 && !'' && !!'0'",
        "1 == true && 1 !== true && '2' == n && '2' !== n",
        "'a' + 1 + true == \"a1true\" && 1 + 1 + 'a' == '2a'",
        "'10' < '9' && 10 > '9' && 'b' >= 'b'",
        "(0 || 'x') == 'x' && (1 && n) == 2",
        "'it\\'s' == \"it's\"",
        "n /* two */ <= 2 // and no more",
        "n / 4 == 0.5 && .5 < 1.25 && 1e3 == 1000",
        "null == undefined && null !== undefined && null != 0 && n != null && !null && null + 1 == 1",
        "global.ok;",
        "(n > 1 ? 5 : 6) == 5 && (n > 2 ? 1 : n > 1 ? 2 : 3) == 2",
        "Math.min(n, 7, 5) == 2 && Math.max(n, 3) == 3 && Math.abs(1 - n) == 1 && abs(n) == max(min(n, 9), 0)",
        "2 ** 3 ** 2 == 512 && (n + 5) // 2 == 3",
        "${n gt 1 and n le 2 and not (n eq 3) and n mod 2 ne 1 and n div 2 == 1} && #{not empty n}",
        "= n = 2 and not(n < 2) and n in [1..2] and not(n in (2..5]) and n in (0, 2) and n between 2 and 3",
        "(if n > 1 then 'a' else 'b') = 'a' AND n <> 3 AND n ≤ 2",
        "1 < n <= 2 and not 3 > n > 2 and n not in [1, 3] and n is not None and (True if n == 2 else False)",
        "not n == 3 or n == 2 and False",
        "größe == 1 ;;",
    ];
    for text in truths {
        let init = "var n = 2, global.ok = true\n größe = 1";
        assert_eq!(laps(init, text, ""), (20, vec![]), "{text}");
        assert_eq!(laps(init, &format!("!({}\n)", text.trim_end_matches(';')), ""), (0, vec![]), "not {text}");
    }
}

#[test]
fn each_kind_of_statement_sets_its_variable() {
    let cases = [("n++", 6), ("++n;", 6), ("n += 2", 3), ("n -= -3", 2), ("n = n * 2 + 1", 3), ("n += 3; n--", 3)];
    let more = [("n = n + 2 if n > 1 else n + 1", 4), ("n = ${Math.max(n + 1, 4)}", 3), ("n++\n mod = 1\n n++", 3)];
    for (action, expected) in cases.into_iter().chain(more) {
        assert_eq!(laps("var n = 0;", "n < 6", action), (expected, vec![]), "{action}");
    }
    assert_eq!(laps("n = '1'", "n < 6", "n++").0, 5);
    assert_eq!(laps("a = 0; b = 0", "b < 3", "b = a\n a++").0, 4);
}

#[test]
fn a_guard_outside_the_language_is_true() {
    let deep = format!("{}n{}", "(".repeat(100_000), ")".repeat(100_000));
    for text in [
        "ready(n + 1)",
        "Math.random() > 0.5",
        "the user has paid",
        "the user gives name and password",
        "n > 0 && x ? 1",
        "n > 0 ? http://example.org",
        "n > 0 && x unless y",
        "else",
        "n > 0) && (x",
        "n == 010",
        "n += 1",
        "n >",
        "'open",
        &deep,
    ] {
        assert_eq!(laps("n = 0", text, ""), (20, vec![Remark::Guard(LOOP, None)]), "{text}");
    }
    assert_eq!(laps("n = 0", "n == 0 && paid(n)", ""), (20, vec![Remark::Guard(LOOP, Some("paid(n)".into()))]));
}

#[test]
fn the_known_terms_of_a_guard_still_count() {
    let closing = [
        "n < 2 && online()",
        "online() && n < 2",
        "!(n >= 2 || a.b(c)[0] > 1)",
        "n < 2 && the user has paid",
        "paid && (n < 2)",
        "(x ? y : z) && n < 2",
    ];
    for guard in closing {
        assert_eq!(laps("n = 0", guard, "n++").0, 2, "{guard}");
    }
    for guard in ["n < 2 || online()", "!(n >= 2 && online())", "f(n < 2 && x)", "-f() < n"] {
        assert_eq!(laps("n = 0", guard, "n++").0, 20, "{guard}");
    }
}

#[test]
fn an_object_literal_sets_its_fields() {
    assert_eq!(
        laps("user = {admin: true, 'age': 3,}", "user != null && user.admin && user.age == 3", "user.admin = false"),
        (1, vec![])
    );
    assert_eq!(laps("user = null", "user == null", "user = {}"), (1, vec![]));
}

#[test]
fn whatever_may_change_an_object_makes_its_fields_unknown() {
    for change in [
        "user = load()",
        "user = {name: 'a'}",
        "user = {a: {b: 1}}",
        "user.promote()",
        "promote(user)",
        "user['admin'] = true",
        "b = user; b.admin = true",
        "user = {admin: !user.admin}",
    ] {
        assert_eq!(laps(&format!("user.admin = false; {change}"), "user.admin", "").0, 20, "{change}");
    }
    assert_eq!(laps("user.admin = false; log(user.name); other = load()", "user.admin", "").0, 0);
}

#[test]
fn a_call_forgets_what_a_declared_function_sets() {
    let init = "n = 0; function add(k) { n += k; } m = 0";
    assert_eq!(laps(init, "n > 0 || m > 0", "add(1)").0, 0);
    assert_eq!(laps(init, "n > 0 || m < 1", "add(1); m++").0, 20);
    assert_eq!(laps(init, "n > 0 || m < 1", "other(1); m++").0, 1);
}

#[test]
fn an_external_variable_may_have_any_value() {
    assert_eq!(
        laps("outside = false; n = 0", "outside && outside.x == 3 && n < 4", "n++; outside = false"),
        (4, vec![])
    );
}

#[test]
fn a_guard_is_assumed_only_where_its_value_is_unknown() {
    let assumed = |guard, laps| {
        let test = Walk::new(NODE, vec![LOOP; laps]);
        with_machine("n = 0", guard, "n++", |machine| {
            let (entries, mut count) = (Chooser::new(machine, 1, &Control::new()).choose(&test, &[]).unwrap(), 0);
            machine.assumed_guards(&test, &entries, |_, _| count += 1);
            count
        })
        .0
    };
    assert_eq!([assumed("n < 2 || we are online", 2), assumed("n < 2 || we are online", 3)], [0, 1]);
    assert_eq!([assumed("all is ready", 1), assumed("ready()", 1), assumed("outside", 1)], [1, 0, 0]);
}

#[test]
fn what_an_unread_statement_sets_is_unknown_and_the_rest_still_runs() {
    let remarks = vec![Remark::Action(Site::Edge(LOOP))];
    assert_eq!(laps("n = 0", "n < 2", "log('x;y'); n++"), (2, remarks.clone()));
    assert_eq!(laps("n = 0", "n < 2", "n = next(n); n += 5"), (20, remarks.clone()));
    assert_eq!(laps("n = 0", "n < 2", "if (a) { b = 1; n = 5; }"), (20, remarks.clone()));
    assert_eq!(laps("n = 0; on = true", "n < 2 && on", "n = next(); on = false"), (1, remarks));
}

#[test]
fn what_is_assumed_in_a_run_is_reported() {
    assert_eq!(laps("", "n < 3", "n++"), (3, vec![Remark::Unset("n".into())]));
    assert_eq!(laps("s = 'x'", "s != ''", "s += s"), (20, vec![Remark::LongText(256)]));
}

#[test]
fn only_a_counter_that_goes_one_way_is_held_at_its_last_bound() {
    let states = |guard, action, precision| {
        let unfold = |machine: &Machine| Unfolding::new(machine.runner(precision), 50, &Control::new()).unwrap();
        let (unfolding, _) = with_machine("n = 0; most = 3", guard, action, unfold);
        unfolding.is_whole().then(|| unfolding.graph.node_count())
    };
    assert_eq!(states("n >= 0 || most == n", "n++", Precision::Exact), Some(5));
    assert_eq!(states("n != -2 || true", "n -= 1", Precision::Exact), Some(4));
    assert_eq!(states("n >= 0", "n += 2; n--", Precision::Exact), None);
    assert_eq!(states("n % 2 < 2", "n++", Precision::Exact), None);
    assert_eq!(states("n % 2 < 2", "n++", Precision::Coarse), Some(2));
}

#[test]
fn an_unfolding_of_very_many_variables_stops_at_its_budget() {
    let names = || (0..20_000).map(|at| format!("v{at}"));
    let init: String = names().map(|name| name + " = 0;").collect();
    let guard = names().collect::<Vec<_>>().join(" + ") + " >= 0";
    let unfold =
        |machine: &Machine| Unfolding::new(machine.runner(Precision::Exact), 100_000, &Control::new()).unwrap();
    let (unfolding, _) = with_machine(&init, &guard, "v0++", unfold);
    assert!((2..1000).contains(&unfolding.graph.node_count()));
    assert_eq!(unfolding.known_below, unfolding.graph.node_count() as u64);
}

#[test]
fn no_text_makes_the_reader_panic() {
    let pieces =
        ["n", "1", "é", "'", "\"", "\\", "(", ")", "=", "+", "-", "!", "&&", ";", " ", "/", "*", "var ", "\n", "."];
    let more =
        ["x", " in ", "[", "]", "..", "?", ":", "<", ">", " not ", " if ", " else ", "${", "}", "abs(", ",", "%"];
    let pieces = [&pieces[..], &more].concat();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = || (0..rng.usize(..9)).map(|_| pieces[rng.usize(..pieces.len())]).collect::<String>();
    let stopped = (0..20_000).filter(|_| laps("n = 1", &text(), &text()).0 < 20).count();
    assert!(stopped > 0, "no random guard was evaluated");
}
