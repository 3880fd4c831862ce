//! The calls that tests make, and their names in code.
//!
//! Users implement a name once, so it is made from its own label alone: no other label that comes or goes changes it.
//! A name keeps only the letters and digits of its label. A short code, hashed from the whole label, tells `Pay!` from
//! `Pay?`, and in a language that ignores case also `Pay` from `pay`.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::api::{Answer, InputValue};
use crate::control::Control;
use crate::error::Result;
use crate::export::script::Lines;
use crate::export::wording::{self, Script, ScriptedStep, scripted_state};
use crate::graph::{IdVec, NodeId};

/// The most characters of a label that a name holds.
const LONGEST_WORDS: usize = 60;

/// What a call does. The stubs are listed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    Start,
    Do,
    Try,
    Refused,
    Expect,
    Check,
}

impl Kind {
    /// What the user's code must do, as a sentence.
    pub(super) fn task(self, label: &str) -> String {
        match self {
            Self::Start => format!("Start at {label}"),
            Self::Do => label.to_owned(),
            Self::Try => format!("Try {label}"),
            Self::Refused => "Check that the event just tried was refused".to_owned(),
            Self::Expect => format!("Check that the result is {label}"),
            Self::Check => format!("Check that the state is {label}"),
        }
    }
}

/// The verbs of a language whose steps are methods.
pub(super) const METHOD_VERBS: [&str; 6] = ["start_at", "do", "try", "assert_refused", "expect", "check"];

/// `do_Sign_in`, or `do_Sign_in__4k2p` for a label that is more than its words. Such a language tells the cases apart.
pub(super) fn method_name(verb: &str, words: &str, code: &str, is_whole: bool) -> String {
    let words = words.replace(' ', "_");
    if is_whole { format!("{verb}_{words}") } else { format!("{verb}_{words}__{code}") }
}

/// How one language writes names and calls.
pub(super) struct Language {
    /// What opens the name of each kind of call, in their order. For a refusal it is the whole name.
    pub verbs: [&'static str; 6],
    /// A name from a verb, the words of a label and its code. The flag says whether the words are the whole label.
    pub name: fn(&str, &str, &str, bool) -> String,
    /// What stands before and after the name in a line that calls it.
    pub call: (&'static str, &'static str),
    /// A comment with this text, to the end of its line.
    pub comment: fn(&str) -> String,
    /// What parts a call from its comment.
    pub gap: &'static str,
    /// What stands before and after the number in the line that opens a step, so that a failure can name it.
    pub step: (&'static str, &'static str),
    /// What closes a test.
    pub test_end: &'static str,
    /// A line that gives the steps a table of values. The name is `inputs` or `variables`.
    pub table: fn(&str, &[(&str, InputValue)]) -> String,
    /// The file in which the tests look for their steps.
    pub stubs_file: &'static str,
}

/// Every call that a test of the model can make, by its kind and label, with its name.
pub(super) struct Calls<'a> {
    script: &'a Script<'a>,
    language: &'a Language,
    names: BTreeMap<Kind, BTreeMap<String, String>>,
}

impl<'a> Calls<'a> {
    pub(super) fn new(script: &'a Script<'a>, language: &'a Language, control: &Control) -> Result<Self> {
        let (checked, graph) = (script.checked, &script.checked.graph);
        let mut calls = Self { script, language, names: BTreeMap::new() };
        let mut is_checked = HashSet::new();
        for &edge in graph.edges().iter().filter(|&&edge| !script.listing.is_left_out(edge)) {
            control.check()?;
            let step = script.step(edge);
            before_the_state(&step).for_each(|(kind, label)| calls.add(kind, label));
            is_checked.insert(step.node);
        }
        let all_starts = script.listing.starts();
        for node in graph.nodes() {
            control.check()?;
            let starts = all_starts.binary_search(&node).is_ok();
            if starts {
                calls.add(Kind::Start, &scripted_state(checked, node));
            }
            // The system never rests at a mark or a decision, so there is nothing to check there.
            let can_be_seen = !wording::is_no_state(checked, node) && !wording::hides_states(checked);
            if (starts || is_checked.contains(&node)) && can_be_seen {
                calls.add(Kind::Check, &scripted_state(checked, node));
            }
        }
        for (&kind, names) in &mut calls.names {
            let mut taken = HashSet::new();
            for (label, name) in names {
                control.check()?;
                let (words, code) = (words_of(label), code_of(label));
                // Two labels with the same words share a short code once in a million. The later gets the long one.
                let is_first = taken.insert((words.to_lowercase().replace(' ', ""), code[..4].to_owned()));
                let (verb, code) = (language.verbs[kind as usize], if is_first { &code[..4] } else { &code });
                *name = if kind == Kind::Refused {
                    verb.to_owned()
                } else {
                    (language.name)(verb, &words, code, words == *label)
                };
            }
        }
        Ok(calls)
    }

    fn add(&mut self, kind: Kind, label: &str) {
        self.names.entry(kind).or_default().entry(label.to_owned()).or_default();
    }

    /// The name and the task of each call that some test makes.
    pub(super) fn stubs(&self, answer: &Answer, control: &Control) -> Result<Vec<(&str, String)>> {
        let (checked, graph) = (self.script.checked, &self.script.checked.graph);
        let (mut starts, mut is_taken) = (HashSet::<NodeId>::new(), IdVec::filled(false, graph.edge_count()));
        for test in answer.tests() {
            control.check()?;
            let (start, steps) = self.script.listing.shown(&test.walk);
            starts.insert(start);
            steps.iter().for_each(|&edge| is_taken[edge] = true);
        }
        let (mut made, mut checks) = (BTreeSet::new(), starts.clone());
        for edge in is_taken.ids().filter(|&edge| is_taken[edge]) {
            control.check()?;
            let step = self.script.step(edge);
            made.extend(before_the_state(&step).map(|(kind, label)| (kind, label.to_owned())));
            checks.insert(step.node);
        }
        for (kind, nodes) in [(Kind::Start, starts), (Kind::Check, checks)] {
            made.extend(nodes.into_iter().map(|node| (kind, scripted_state(checked, node).into_owned())));
        }
        Ok(made.iter().filter_map(|(kind, label)| Some((self.name(*kind, label)?, kind.task(label)))).collect())
    }

    fn name(&self, kind: Kind, label: &str) -> Option<&str> {
        Some(self.names.get(&kind)?.get(label)?)
    }

    /// A line that makes a call, with a comment where its name does not say it `in_full`.
    fn line(&self, kind: Kind, label: &str, in_full: &str) -> String {
        // What no test calls has no name.
        let Some(name) = self.name(kind, label) else { return String::new() };
        let Language { call: (before, after), comment, gap, .. } = self.language;
        match words_of(label) == in_full {
            true => format!("{before}{name}{after}\n"),
            false => format!("{before}{name}{after}{gap}{}", comment(in_full)),
        }
    }
}

impl Lines for Calls<'_> {
    fn start(&self, state: &str) -> String {
        self.line(Kind::Start, state, state)
    }

    fn step(&self, step: &ScriptedStep) -> (String, bool) {
        let line = |(kind, label)| match kind {
            Kind::Do | Kind::Try => self.line(kind, label, &wording::with_guard(&step.action(), step.guard)),
            Kind::Refused => self.line(kind, label, &step.expected().unwrap_or_default()),
            _ => self.line(kind, label, label),
        };
        (before_the_state(step).map(line).collect(), true)
    }

    fn check(&self, state: &str) -> String {
        self.line(Kind::Check, state, state)
    }
}

/// The calls of a step, but for the check of its state.
fn before_the_state<'s>(step: &'s ScriptedStep) -> impl Iterator<Item = (Kind, &'s str)> {
    let action = (if step.refused { Kind::Try } else { Kind::Do }, &*step.name);
    let refusal = step.refused.then_some((Kind::Refused, ""));
    [action].into_iter().chain(refusal).chain(step.expect.as_deref().map(|expect| (Kind::Expect, expect)))
}

/// The first words of a label, with one space between them.
fn words_of(label: &str) -> String {
    let opening: String = label.chars().take(LONGEST_WORDS).collect();
    opening.split(|letter| !is_name_letter(letter)).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The letters of the common scripts that JavaScript and every Python 3 take in a name, and do not fold into others.
fn is_name_letter(letter: char) -> bool {
    let latin = matches!(letter, 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ı' | 'Ĵ'..='ľ' | 'Ł'..='ň' | 'Ŋ'..='ž');
    let alphabets = matches!(letter, 'Α'..='Ρ' | 'Σ'..='ώ' | 'Ѐ'..='џ' | 'א'..='ת' | 'ء'..='ي');
    let east_asian = matches!(letter, 'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ー' | '一'..='龥' | '가'..='힣');
    letter.is_ascii_alphanumeric() || latin || alphabets || east_asian
}

/// Twelve letters and digits. Users' code holds them, so the hash is fixed here: FNV-1a, with its halves folded.
fn code_of(label: &str) -> String {
    let step = |sum: u64, byte: u8| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let hash = label.bytes().fold(0xcbf2_9ce4_8422_2325, step);
    let hash = hash ^ (hash >> 32);
    (0..12).filter_map(|at| char::from_digit((hash >> (5 * at)) as u32 % 32, 32)).collect()
}
