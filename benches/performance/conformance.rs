//! The size of a conformance suite beside the faults that other criteria find, and its time and memory.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::probe::{Job, Reading};
use crate::table::{grouped, table, time};

/// A ring on the first of ten events. The others lead to random states, and one edge in `rarity` has the second output.
fn machine(states: usize, rarity: usize) -> Value {
    let mut rng = Rng::with_seed(0);
    let edge = |at: usize| {
        let (from, event) = (at / 10, at % 10);
        let to = if event == 0 { (from + 1) % states } else { rng.usize(..states) };
        json!({"from": from, "to": to, "label": format!("e{event}"), "expect": if rng.usize(..rarity) == 0 { "b" } else { "a" }})
    };
    json!({"edges": Vec::from_iter((0..10 * states).map(edge)), "sources": [0], "end_anywhere": true})
}

pub fn run() -> String {
    let mut rows = Vec::new();
    for (states, rarity) in [(50, 2), (50, 20), (1000, 2), (1000, 20)] {
        let graph = machine(states, rarity);
        for criterion in ["edge", "edge_pair", "conformance"] {
            let request = json!({"graph": graph, "criterion": criterion, "include": ["tests", "faults"]});
            let reading = Reading::of_request(Job::Write(0), &request.to_string());
            let [steps, faults, found] = ["length", "faults", "faults_found"].map(|it| reading.figure(it) as u64);
            let name = format!("{} states, one output in {rarity} differs: `{criterion}`", grouped(states as u64));
            let figures = [steps, faults, faults - found].map(grouped);
            rows.push([name].into_iter().chain(figures).chain([time(reading.seconds), reading.peak()]).collect());
        }
    }
    table(&["Random machine with ten events", "Steps", "Wrong targets", "Not found", "Time", "Peak memory"], rows)
}
