//! Time and memory for models whose guards read inputs.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::probe::{Job, Reading};
use crate::table::{grouped, table, time};

/// Two edges for one event, of which the first is taken for values of the input above `bound`.
fn decision(from: usize, to: [usize; 2], input: usize, bound: usize) -> [Value; 2] {
    [(to[0], ">"), (to[1], "<=")]
        .map(|(to, how)| json!({"from": from, "to": to, "label": "decide", "guard": format!("v{input} {how} {bound}")}))
}

/// Twenty decisions in a row on twenty inputs, and then as many again for each further round.
fn decisions(rounds: usize) -> Vec<Value> {
    (0..20 * rounds).flat_map(|at| decision(at, [at + 1; 2], at % 20, 50)).collect()
}

/// A ring of 200 states. Each has a decision on one of ten inputs, which goes on or leads to a random state.
fn machine() -> Vec<Value> {
    let mut rng = Rng::with_seed(0);
    let state = |at: usize| {
        let to = [(at + 1) % 200, rng.usize(..200)];
        let other = json!({"from": at, "to": rng.usize(..200), "label": "other"});
        decision(at, to, rng.usize(..10), 10 * rng.usize(1..10)).into_iter().chain([other])
    };
    (0..200).flat_map(state).collect()
}

pub fn run() -> String {
    let models = [
        ("Twenty decisions on twenty inputs", decisions(1), 20, 20),
        ("The same, each read twice", decisions(2), 20, 40),
        ("Machine of 200 states with ten inputs", machine(), 10, 0),
    ];
    let mut rows = Vec::new();
    for (name, edges, inputs, sink) in models {
        let declared: Vec<String> = (0..inputs).map(|input| format!("v{input}=0..100")).collect();
        for (option, inputs, boundaries) in [
            ("not declared", &[][..], false),
            ("declared", &declared, false),
            ("declared, `boundaries`", &declared, true),
        ] {
            let graph = json!({"edges": edges, "sources": [0], "sinks": [sink]});
            let request = json!({"graph": graph, "criterion": "edge", "inputs": inputs, "boundaries": boundaries});
            let reading = Reading::of_request(Job::Write(0), &request.to_string());
            let figures =
                ["requirements", "infeasible", "tests", "length"].map(|it| grouped(reading.figure(it) as u64));
            rows.push(
                [format!("{name}: {option}")]
                    .into_iter()
                    .chain(figures)
                    .chain([time(reading.seconds), reading.peak()])
                    .collect(),
            );
        }
    }
    table(&["Model, for `edge`", "Requirements", "Infeasible", "Tests", "Steps", "Time", "Peak memory"], rows)
}
