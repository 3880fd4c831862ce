//! Spreadsheets and test-management tools.

use serde_json::json;

use crate::support::{
    AWKWARD, STEP_FORMATS, cases, chain, choices, expected_steps, export, guarded, keys, login, paper, run, solve,
};

/// What each of `labels` becomes, the same as an action and as a result.
fn written(labels: &[&str], output: &str) -> Vec<String> {
    let [case] = &cases(&chain(labels), output)[..] else { panic!("a chain is one test") };
    assert!(case.steps.iter().all(|(action, result)| action == result), "{output}: {case:?}");
    case.steps.iter().map(|(action, _)| action.clone()).collect()
}

#[test]
fn every_format_holds_the_steps_of_the_json_answer() {
    for request in [login(), paper(), choices(3, |at, side| format!("Go {side} {at}"))] {
        for output in STEP_FORMATS {
            let expected = expected_steps(&request, output);
            assert!(expected.len() > 1);
            assert_eq!(
                Vec::from_iter(cases(&request, output).into_iter().map(|case| case.steps)),
                expected,
                "{output}"
            );
        }
    }
}

#[test]
fn no_label_adds_or_breaks_a_step_wherever_it_stands() {
    for output in STEP_FORMATS {
        assert_eq!(written(&AWKWARD, output).len(), AWKWARD.len(), "{output}");
        for label in AWKWARD {
            assert_eq!(written(&[label], output).len(), 1, "{output}: {label}");
        }
    }
}

#[test]
fn labels_are_escaped_for_what_each_tool_reads() {
    let labels = &AWKWARD[..5];
    for (output, expected) in [
        ("csv", ["'=1+1", "<b>&\"x\"", "]]>", "two\nlines", "ログイン画面"]),
        ("azure", ["'=1+1", "<b>&\"x\"", "]]>", "two\nlines", "ログイン画面"]),
        ("xray", ["'=1+1", "<b>&\"x\"", "\\]\\]>", "two\nlines", "ログイン画面"]),
        ("testrail", ["=1+1", "&lt;b>&\"x\"", "&#93;&#93;>", "two\nlines", "ログイン画面"]),
        ("testlink", ["=1+1", "&lt;b&gt;&amp;&quot;x&quot;", "]]&gt;", "two<br />lines", "ログイン画面"]),
        ("gherkin", ["=1+1", "<b>&\"x\"", "]]>", "two lines", "ログイン画面"]),
    ] {
        assert_eq!(written(labels, output), expected, "{output}");
    }
}

#[test]
fn no_cell_opens_a_formula() {
    let mut request = chain(&["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", " =1"]);
    request["graph"]["edges"][0]["guard"] = json!("-1 < 0");
    for output in ["csv", "xray", "azure"] {
        for row in csv::Reader::from_reader(export(&request, output).as_bytes()).records().map(Result::unwrap) {
            assert!(row.iter().all(|cell| !cell.trim_start().starts_with(['=', '+', '-', '@'])), "{output}: {row:?}");
        }
    }
}

#[test]
fn steps_show_their_guards() {
    for (output, shown) in [
        ("csv", "1,5,a,open,n >= 3,t,"),
        ("xray", "1,Manual,,open,Guard: n >= 3,t,\r\n"),
        ("azure", ",,,6,open (guard: n >= 3),t,,,,\r\n"),
        ("testrail", "<content>open (guard: n &gt;= 3)</content>"),
        ("testlink", "<actions>open (guard: n &amp;gt;= 3)</actions>"),
    ] {
        let text = export(&guarded(), output);
        assert!(text.contains(shown), "{text}");
    }
}

#[test]
fn what_a_suite_leaves_out_is_never_silent() {
    for output in STEP_FORMATS.into_iter().chain(["dot", "svg"]) {
        let warnings = solve(&guarded(), output).err;
        assert!(warnings.contains("never [n < 0]") && warnings.contains("Impossible"), "{output}: {warnings}");
    }
}

#[test]
fn a_test_that_takes_no_edge_still_has_a_step_to_check() {
    let request = json!({"criterion": "node", "graph": {"nodes": ["a"], "edges": [], "sources": ["a"]}});
    for output in ["csv", "testrail", "testlink"] {
        assert_eq!(cases(&request, output)[0].steps, [("Start".to_owned(), "a".to_owned())], "{output}");
    }
    for output in ["xray", "azure", "gherkin"] {
        assert_eq!(cases(&request, output)[0].start, "Start at a", "{output}");
    }
}

#[test]
fn an_empty_suite_is_well_formed_and_comes_with_a_warning() {
    let request = json!({"criterion": "complete_round_trip", "graph": {"edges": [["a", "b"]]}});
    for output in STEP_FORMATS {
        assert!(cases(&request, output).is_empty(), "{output}");
        assert!(solve(&request, output).err.contains("No tests"), "{output}");
    }
    assert!(!export(&request, "testrail").contains("<cases"));
}

#[test]
fn an_export_has_its_tests_and_their_limit_whatever_include_says() {
    let mut request = paper();
    request["include"] = json!([]);
    assert_eq!(cases(&request, "csv").len(), 3);
    let limited = run(&["solve", "-", "--output", "csv", "--max-steps", "26"], &request);
    assert!(!limited.succeeded && limited.err.contains("27"), "{}", limited.err);
}

#[test]
fn xray_is_warned_of_from_its_thousand_and_first_test() {
    let parallel = |count| json!({"graph": {"edges": Vec::from_iter((0..count).map(|at| json!({"from": 0, "to": 1, "label": at.to_string()})))}});
    assert!(!solve(&parallel(1000), "xray").err.contains("Xray"));
    assert!(solve(&parallel(1001), "xray").err.contains("1,001 tests, and Xray takes at most 1,000"));
}

#[test]
fn a_file_over_an_upload_limit_is_warned_of_and_still_whole() {
    for (output, limit, tool) in [("testlink", 800_000, "TestLink"), ("azure", 20_000_000, "Azure")] {
        // 16 tests of 4 steps, whose labels make up about `percent` of the limit.
        for (percent, over) in [(90, false), (101, true)] {
            let request = choices(4, |_, side| format!("{side} {}", "x".repeat(limit / 100 * percent / 64)));
            let run = solve(&request, output);
            assert_eq!((run.out.len() > limit, run.err.contains(tool)), (over, over), "{output}: {}", run.err);
            assert_eq!(cases(&request, output).len(), 16);
        }
    }
}

#[test]
fn xray_and_azure_say_where_a_test_starts() {
    for output in ["xray", "azure"] {
        assert!(cases(&login(), output).iter().all(|case| case.start == "Start at Home"), "{output}");
    }
}

#[test]
fn azure_takes_an_area_and_an_assignee_and_asks_for_a_missing_area() {
    let flags =
        ["solve", "-", "--output", "azure", "--area-path", "Shop\\Web", "--assigned-to", "Doe, J <j@example.org>"];
    let filled = run(&flags, &login());
    assert!(filled.out.starts_with("\u{feff}ID,") && filled.err.is_empty(), "{}", filled.err);
    assert_eq!(filled.out.matches(",,,,Shop\\Web,\"Doe, J <j@example.org>\",Design,\r\n").count(), 2);
    assert!(solve(&login(), "azure").err.contains("`area_path`"));
}

#[test]
fn testlink_gets_no_character_of_four_bytes_and_no_double_bracket_in_a_name() {
    let mut request = chain(&["Pay 🙂 [[[x]]"]);
    request["graph"]["edges"][0]["tags"] = json!(["🙂,\""]);
    let text = export(&request, "testlink");
    assert!(text.chars().all(|letter| letter.len_utf8() < 4), "{text}");
    assert!(text.contains("<keyword name=\"\u{fffd}__\">"), "{text}");
    let [case] = &cases(&request, "testlink")[..] else { panic!("a chain is one test") };
    assert_eq!(case.steps[0].0, "Pay &#128578; [[[x]]");
    assert!(!case.title.contains("[["), "{}", case.title);
}

#[test]
fn testlink_ids_stay_with_their_tests_and_a_clash_is_warned_of() {
    let ids = |request| {
        let text = export(&request, "testlink");
        let numbers = text.split("<externalid>").skip(1).map(|rest| rest.split_once('<').unwrap().0.parse().unwrap());
        std::collections::BTreeSet::<i32>::from_iter(numbers)
    };
    let parallel = |labels: &[&str]| json!({"graph": {"edges": Vec::from_iter(labels.iter().map(|label| json!({"from": "a", "to": "b", "label": label})))}});
    let (before, after) = (ids(parallel(&["pay", "ship"])), ids(parallel(&["wait", "ship", "pay"])));
    assert!(before.len() == 2 && after.len() == 3 && before.is_subset(&after));

    // Found by trying "go 0" to "go 119999".
    let clash = parallel(&["go 7067", "go 92821"]);
    assert_eq!(ids(clash.clone()).len(), 1);
    let warning = solve(&clash, "testlink").err;
    assert!(keys(&clash).iter().all(|key| warning.contains(key)) && warning.contains("`externalid`"), "{warning}");
}

#[test]
fn every_export_has_each_tests_key_and_tags() {
    let mut request = login();
    request["graph"]["nodes"][0]["tags"] = json!(["UI"]);
    request["graph"]["edges"][2]["tags"] = json!(["REQ 7", "UI"]);
    for (output, both) in [
        ("text", "  Tags: REQ 7, UI\n"),
        ("csv", ",\"REQ 7, UI\"\r\n"),
        ("gherkin", " @REQ_7 @UI\n"),
        ("testrail", ",REQ_7,UI</references>"),
        ("xray", ",\"REQ_7;UI\"\r\n"),
        ("azure", ",Design,\"REQ 7; UI\"\r\n"),
        ("testlink", "<keyword name=\"REQ 7\"><notes></notes></keyword>\n      <keyword name=\"UI\">"),
        ("pytest", "@pytest.mark.tag(name=\"REQ 7\")\n@pytest.mark.tag(name=\"UI\")\n"),
        ("robot", "    REQ 7    UI\n"),
        ("typescript", r#"["@REQ_7", "@UI"]"#),
    ] {
        let text = export(&request, output);
        assert_eq!(text.matches(both).count(), 1, "only the test that signs in has both: {text}");
        assert!(keys(&request).iter().all(|key| text.contains(key)), "{text}");
    }
}
