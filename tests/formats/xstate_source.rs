//! XState machines in JavaScript and TypeScript.

use testpaths::{Control, ErrorCode, Format, Limits, Model};

use crate::support::{check, check_refused, edges, read, try_read, warnings};

/// A machine of the states `a` and `b`, in which `a` is as given.
fn machine(above: &str, a: &str) -> String {
    format!("{above}\ncreateMachine({{ initial: 'a', states: {{ a: {a}, b: {{ type: 'final' }} }} }})")
}

/// A machine with a context, whose state `a` has these events.
fn counter(context: &str, events: &str, setup: &str) -> Model {
    read(format!(
        "import {{ setup }} from 'xstate'\nconst MOST = 2, LIMITS = {{ low: -1 }}\nsetup({{ {setup} }}).createMachine({{ \
         context: {context}, initial: 'a', states: {{ a: {{ on: {{ {events} }} }}, b: {{ type: 'final' }} }} }})"
    ))
}

#[test]
fn every_way_to_write_a_machine_gives_the_same_graph() {
    let config = "{ initial: 'a', states: { a: { on: { GO: 'b' } }, b: { type: 'final' } } }";
    let jsx = "const View = () => <p title=\"x\">Don't (ever / go :) {a}</p>;\nconst re = /[/'(]/g, t = `${`}`}'`;";
    for text in [
        format!("export default Machine<Context, {{ a: 1 }}, Array<Event>>({config});"),
        format!("const m = XState.createMachine(/* {{ */ {config} as const, // )\n {{}})"),
        format!("const config: Config<A, B> = {config} satisfies X\nexport const m = () => createMachine(config)"),
        format!("const base = setup({{}});\nfunction make() {{ return {config}; }}\nbase.createMachine(make());"),
        format!("export const config = {config};"),
        format!("{jsx}\ncreateMachine({config});\n{jsx}"),
        format!("<template><p>It's {{{{ a }}}}</p></template>\n<script>\ncreateMachine({config})\n</script>"),
        machine("enum E { Go = 'GO' }\nconst S = Object.freeze({ B: 'b' })", "{ on: { [E.Go]: S.B } }"),
        machine(
            "const common = { GO: 'a' }, { to } = { to: 'b' }",
            "{ on: { ...common, 'G\\u004F': [{ target: `${to}` }] } }",
        ),
        machine("const on = { GO: 'b' }; function f() { const on = {}; }", "{ on }"),
    ] {
        check(&[(&text, "a>b:GO")], &[]);
    }
    assert_eq!(edges(&read("createMachine({ on: { TICK: {} } })")), ["running>running:TICK"]);
}

#[test]
fn what_is_not_literal_is_warned_of_at_its_line() {
    for (above, a, expected) in [
        ("", "{ on: { ...imported, GO: 'b' } }", "a>b:GO"),
        ("", "{ on: { GO: 'b', NEXT: pick(1) } }", "a>b:GO"),
        ("let b = 'a'; b = 'b'", "{ on: { GO: 'b', NEXT: { target: b } } }", "a>b:GO"),
        ("", "{ on: { [Events.Go]: States.B } }", "a>b:Go"),
        ("const on = { GO: 'b' }; on.NEXT = 'b'", "{ on }", "a>b:GO"),
    ] {
        let model = read(machine(above, a));
        assert_eq!((edges(&model).join(" "), warnings(&model)), (expected.to_owned(), vec!["not_literal"]), "{a}");
        assert_eq!(model.warnings()[0].line, Some(2));
    }
    let misspelt = read(machine("\n", "{ on: { GO: 'b' },\n entyr: 'x' }"));
    assert_eq!((warnings(&misspelt), misspelt.warnings()[0].line), (vec!["unknown_field"], Some(4)));
}

#[test]
fn guards_are_written_out_where_they_are_in_the_language() {
    let named = "guards: { over: ({ context }, params) => context.n > params.least, stub() { return true; }, \
                 some: ({ context }) => context.list.some(isBad), full: isFull }";
    for (guard, expected) in [
        ("({ context }) => context.n >= MOST", "n >= 2"),
        (
            "(ctx: Context, e): boolean => { return ctx.n! > LIMITS.low && e.sum < 1_000; }",
            "n > (-1) && event.sum < 1000",
        ),
        ("function ({ context: { n: count } }) { const next = count + 1; return next === 2 }", "(n + 1) === 2"),
        ("(args) => (args.event as Pay).kind", "holds(\"(args.event as Pay).kind\")"),
        ("({ context }) => context.n > IMPORTED", "holds(\"n > IMPORTED\")"),
        ("{ type: 'over', params: { least: 5 } }", "n > 5"),
        ("and(['stub', not('some')])", "stub() && !some()"),
        ("'full'", "full()"),
        ("isValid", "isValid()"),
    ] {
        let model = counter("{ n: 0 }", &format!("GO: {{ guard: {guard}, target: 'b' }}"), named);
        assert_eq!(model.edges[0].guard.as_deref(), Some(expected), "{guard}");
    }
}

#[test]
fn a_field_is_followed_only_if_every_assign_to_it_is() {
    let with = |action: &str| {
        let events = format!("GO: {{ guard: (c) => c.n > 1, target: 'b' }}, UP: {{ actions: {action} }}");
        let model =
            counter("{ n: 0, m: 1 }", &events, "actions: { up: assign({ n: ({ context }) => context.n + 1 }) }");
        let action = model.edges.iter().find_map(|edge| edge.action.clone());
        (model.init.clone().unwrap_or_default(), action.unwrap_or_default(), warnings(&model).join(" "))
    };
    let followed = |init: &str, action: &str, warning: &str| (init.to_owned(), action.to_owned(), warning.to_owned());
    assert_eq!(with("['up', () => log(1)]"), followed("n = 0", "n = n + 1", ""));
    assert_eq!(with("['up', 'elsewhere']"), followed("n = 0", "n = n + 1", "action_not_evaluated"));
    assert_eq!(with("assign((c) => ({ ...c, n: 5, m: c.n }))"), followed("n = 0; m = 1", "m = n; n = 5", ""));
    for unknown in [
        "assign({ n: () => random() })",
        "assign({ n: (c) => c.m, m: (c) => c.n })",
        "assign((c) => { if (c.m) { return { n: 0 }; } return {}; })",
        "assign(imported)",
        "(c) => { c.n++; }",
        "enqueueActions(({ enqueue }) => { if (x) enqueue('up'); })",
    ] {
        let (init, action, warning) = with(&format!("['up', {unknown}]"));
        assert!(!init.contains('n') && action.is_empty() && warning == "action_not_evaluated", "{unknown}");
    }
}

#[test]
fn opposite_guards_leave_no_third_case() {
    let count = |one: &str, other: &str| {
        let always = [one, other].map(|guard| format!("{{ guard: (c) => c.{guard}, target: 'b' }}")).join(", ");
        let states = format!("a: {{ on: {{ GO: 'c' }} }}, c: {{ always: [{always}] }}, b: {{ type: 'final' }}");
        let model = read(format!("createMachine({{ initial: 'a', states: {{ {states} }} }})"));
        model.edges.iter().filter(|edge| edge.guard.is_some()).count()
    };
    assert_eq!([count("n === c.m", "n !== c.m"), count("n >= 3", "n < 3")], [2, 2]);
    assert_eq!([count("n > 3", "n < 3"), count("n < 3 && c.m", "n >= 3 && c.m")], [3, 3]);
}

#[test]
fn several_machines_are_picked_by_id_or_constant() {
    let states = |event: &str| format!("initial: 'a', states: {{ a: {{ on: {{ {event}: 'a' }} }} }}");
    let text =
        format!("const one = createMachine({{ {} }});\ncreateMachine({{ id: 'two', {} }})", states("X"), states("Y"));
    let error = try_read(&text, None).unwrap_err();
    assert_eq!((error.code(), error.choices().join(" ")), (ErrorCode::SeveralGraphs, "one two".to_owned()));
    assert_eq!(edges(&try_read(&text, Some("two")).unwrap()), ["a>a:Y"]);
}

#[test]
fn faults_are_placed_in_the_source() {
    check_refused(ErrorCode::UnknownNode, &[(&machine("const go = 1", "{ on: {\n  GO: 'c' } }"), 3, 7)]);
    check_refused(ErrorCode::Syntax, &[("\ncreateMachine({ initial: 'a', states: { a: {} }", 2, 14)]);
    check_refused(ErrorCode::InvalidRequest, &[("import { c } from 'xstate';\ncreateMachine(c);", 2, 1)]);
}

#[test]
fn no_nesting_or_repetition_is_without_bound() {
    let doubling: String = (1..60).map(|at| format!("const c{at} = [...c{0}, ...c{0}];\n", at - 1)).collect();
    for text in [
        machine("const x = y, y = x", "x"),
        machine("const x = { states: { x } }", "x"),
        machine(&format!("const c0 = ['b'];\n{doubling}"), "{ always: c59 }"),
        machine("", &format!("{}{{}}{}", "(".repeat(5_000), ")".repeat(5_000))),
        machine("const g = not(g)", "{ always: { guard: g } }"),
    ] {
        let error =
            testpaths::read(text.as_bytes(), Some(Format::XStateSource), None, &Limits::default(), &Control::new());
        assert_eq!(error.unwrap_err().code(), ErrorCode::TooLarge);
    }
}

#[test]
fn other_code_and_pages_about_machines_are_not_taken_for_one() {
    let table = "| From | Event | To |\n|-|-|-|\n| a | go | b |\n";
    let page = format!("# xstate\n\n{table}\n```js\n{}\n```\n", machine("", "{}"));
    assert_eq!(edges(&read(page)), ["a>b:go"]);
    let class = "export class Machine {\n  constructor(states) { this.states = states; }\n}\nnew Machine([]);";
    assert_eq!(try_read(class, None).unwrap_err().code(), ErrorCode::UnsupportedFormat);
}
