//! The solver, held to brute force and to the paper through the library's public API.
//!
//! Most seeded properties try a few hundred cases. `SEEDED_CASES=5000 cargo test --release --test solver` tries more.

#[macro_use]
#[path = "../support/mod.rs"]
mod support;

mod advice;
mod bounds;
mod budget;
mod choices;
mod combinations;
mod conformance;
mod corpus;
mod counting;
mod coverage;
mod data;
mod fewest;
mod guards;
mod harness;
mod invalid_events;
mod least_cost;
mod limits;
mod midsize;
mod options;
mod previous;
mod repeatable;
mod scale;
mod sidetrips;
mod verifier;
mod whole_tests;
