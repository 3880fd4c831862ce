//! The specification's example bodies. Swagger UI fills in the first, and a test sends them all.

use serde_json::{Value, json};

use crate::operation::Operation;

pub(super) fn requests(operation: Operation) -> Value {
    let paper = json!({
        "edges": [["s", "1"], ["1", "2"], ["1", "3"], ["2", "t"], ["3", "4"], ["4", "1"], ["4", "5"], ["5", "4"]],
    });
    let login = json!({
        "nodes": [{"id": "form", "label": "The sign-in form"}, {"id": "home", "label": "The home page"}],
        "edges": [
            {"id": "open", "from": "start", "to": "form", "label": "Open the site"},
            {"id": "wrong", "from": "form", "to": "form", "label": "Give a wrong password"},
            {"id": "right", "from": "form", "to": "home", "label": "Give the right password", "cost": 2.5},
            {"id": "out", "from": "home", "to": "form", "label": "Sign out"},
            {"id": "close", "from": "home", "to": "end", "label": "Close the site"},
        ],
    });
    let retries = json!({
        "init": "n = 0",
        "edges": [
            {"id": "go", "from": "s", "to": "a"},
            {"id": "try", "from": "a", "to": "a", "action": "n++"},
            {"id": "open", "from": "a", "to": "t", "guard": "n >= 3"},
            {"id": "never", "from": "a", "to": "t", "guard": "n < 0"},
        ],
    });
    match operation {
        Operation::Solve => json!({
            "1_paper": example(
                "The paper's example: 10 prime paths in 3 tests",
                json!({"graph": paper, "criterion": "prime_path", "include": ["tests", "proof"]}),
            ),
            "2_labels": example("Edge pairs, with labels and costs", json!({"graph": login, "criterion": "edge_pair"})),
            "3_top_up": example(
                "Complete a suite with short tests, a required path and a forbidden one",
                json!({
                    "graph": login,
                    "criterion": "edge",
                    "existing_tests": [{"edges": ["open", "right", "close"]}],
                    "required_paths": [{"edges": ["wrong", "wrong", "right"]}],
                    "forbidden_paths": [{"edges": ["out", "wrong"]}],
                    "max_test_length": 6,
                }),
            ),
            "4_lowest_cost": example(
                "The cheapest suite, where a test costs little to start",
                json!({"graph": paper, "objective": "lowest_cost", "test_cost": 0.5}),
            ),
            "5_guards": example("Guards and a variable", json!({"graph": retries, "criterion": "edge"})),
            "6_budget": example(
                "The most that two short tests can cover",
                json!({"graph": paper, "max_tests": 2, "max_test_length": 9}),
            ),
            "7_invalid_events": example(
                "Try what each state must refuse",
                json!({"graph": login, "criterion": "edge", "invalid_events": "stay"}),
            ),
        }),
        Operation::Compare | Operation::Graph => {
            json!({"login": example("A graph with labels", json!({"graph": login}))})
        }
        Operation::LowerBound => {
            json!({"paper": example("The paper's example", json!({"graph": paper, "criterion": "prime_path"}))})
        }
        Operation::Coverage => {
            let tests = json!([{"edges": ["open", "wrong", "right", "close"]}, {"nodes": ["start", "home"]}]);
            let request = json!({"graph": login, "criterion": "edge", "tests": tests});
            json!({"login": example("A suite with a gap and an invalid test", request)})
        }
    }
}

pub(super) fn files(operation: Operation) -> Value {
    // A file holds no suite to score, so it would not work as it stands.
    if operation == Operation::Coverage {
        return json!({});
    }
    let dot = "digraph {\n  start -> form\n  form -> form [label=wrong]\n  form -> home [label=right]\n}\n";
    let mermaid = "stateDiagram-v2\n  [*] --> Form\n  Form --> Form: wrong\n  Form --> Home: right\n  Home --> [*]\n";
    let table = "state,event,next state\nstart,open,form\nform,wrong,form\nform,right,home\n";
    json!({
        "dot": example("DOT", dot.into()),
        "edge_list": example("An edge list", "1 2\n2 2\n2 3\n".into()),
        "mermaid": example("A Mermaid state diagram", mermaid.into()),
        "table": example("A CSV state table", table.into()),
    })
}

fn example(summary: &str, body: Value) -> Value {
    json!({"summary": summary, "value": body})
}
