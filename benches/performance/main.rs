//! The figures in docs/performance.md.
//!
//! `cargo bench` prints them all as Markdown, and `cargo bench -- solve writing` those sections alone. With `--update`
//! they also replace the ones in the page.

#[macro_use]
#[path = "../../tests/support/mod.rs"]
#[allow(dead_code, reason = "the solver's tests use the rest")]
mod support;

mod conformance;
mod experiment;
mod graphs;
mod growth;
mod inputs;
mod plot;
mod probe;
mod quality;
mod reading;
mod speed;
mod table;

use std::process::ExitCode;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/performance.md");
const PLOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/images/growth.svg");

/// What a section found.
enum Figure {
    /// Goes between the page's marks for that section.
    Markdown(String),
    Svg(String),
}

type Section = (&'static str, fn() -> Figure);

const SECTIONS: [Section; 12] = [
    ("machine", || Figure::Markdown(probe::machine())),
    ("reading", || Figure::Markdown(reading::run())),
    ("solve", || Figure::Markdown(speed::solve())),
    ("options", || Figure::Markdown(speed::options())),
    ("inputs", || Figure::Markdown(inputs::run())),
    ("conformance", || Figure::Markdown(conformance::run())),
    ("refusals", || Figure::Markdown(speed::refusals())),
    ("writing", || Figure::Markdown(speed::writing())),
    ("counting", || Figure::Markdown(speed::counting())),
    ("growth", || Figure::Svg(growth::plot())),
    ("experiment", || Figure::Markdown(experiment::run())),
    ("quality", || Figure::Markdown(quality::run())),
];

fn main() -> ExitCode {
    let (flags, names): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    if has(probe::FLAG) {
        probe::serve(&names[0]);
        return ExitCode::SUCCESS;
    }
    // `cargo test --all-targets` runs this program too, unoptimised and without the flag.
    if !has("--bench") {
        return ExitCode::SUCCESS;
    }
    let known = SECTIONS.map(|(name, _)| name);
    let mut strangers = names.iter().chain(&flags).filter(|word| !["--bench", "--update"].contains(&word.as_str()));
    if let Some(word) = strangers.find(|word| !known.contains(&word.as_str())) {
        eprintln!("`{word}` is neither `--update` nor a section. The sections are: {}.", known.join(", "));
        return ExitCode::FAILURE;
    }

    for (name, run) in SECTIONS.iter().filter(|(name, _)| names.is_empty() || names.iter().any(|given| given == name)) {
        println!("## {name}\n");
        match run() {
            Figure::Markdown(text) => {
                println!("{text}");
                if has("--update") {
                    update_page(name, &text);
                }
            }
            Figure::Svg(picture) => {
                let file = if has("--update") { PLOT } else { concat!(env!("CARGO_TARGET_TMPDIR"), "/growth.svg") };
                std::fs::write(file, picture).expect("the plot can be written");
                println!("The plot is in {file}.\n");
            }
        }
    }
    ExitCode::SUCCESS
}

/// Replaces what stands between `<!-- section -->` and `<!-- /section -->`.
fn update_page(section: &str, text: &str) {
    let page = std::fs::read_to_string(PAGE).expect("the page can be read");
    let (open, close) = (format!("<!-- {section} -->"), format!("<!-- /{section} -->"));
    let (before, rest) = page.split_once(&open).expect("the page has the section's opening mark");
    let (_, after) = rest.split_once(&close).expect("the page has the section's closing mark");
    std::fs::write(PAGE, format!("{before}{open}\n\n{text}\n{close}{after}")).expect("the page can be written");
}
