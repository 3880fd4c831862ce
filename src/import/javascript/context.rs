//! Which fields of a machine's context can be followed through a test.
//!
//! A field is followed if it starts as a plain value, and every `assign` to it is in the guard language and reads only such
//! fields. No other field is ever set in the graph, so a guard that reads one may find it at any value.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::code::Code;

#[derive(Default)]
pub(super) struct Context {
    /// The fields that start as a plain value, with that value.
    pub initial: Vec<(String, String)>,
    pub guards: Vec<Code>,
    /// Each field that an action sets, with its new value if that is in the language.
    pub assignments: Vec<(String, Option<Code>)>,
    /// Whether some `assign` does not show which fields it sets.
    pub sets_any: bool,
    /// Whether the machine names an action that is not in the file.
    pub has_foreign_action: bool,
}

fn field(read: &str) -> &str {
    read.split('.').next().unwrap_or(read)
}

impl Context {
    /// The fields that guards read.
    pub fn guarded(&self) -> BTreeSet<&str> {
        self.guards.iter().flat_map(|guard| &guard.reads).map(|read| field(read)).collect()
    }

    pub fn followed(&self) -> HashSet<String> {
        let codes = self.guards.iter().chain(self.assignments.iter().flat_map(|(_, code)| code));
        let assigned: HashSet<&str> = self.assignments.iter().map(|(name, _)| &**name).collect();
        let mut followed: HashSet<&str> = self.initial.iter().map(|(name, _)| &**name).collect();
        // A field that nothing here sets may be set by an action of another file, unless it is the limit or the step of
        // one that is set here.
        let is_mixed = |code: &&Code| code.reads.iter().any(|read| assigned.contains(&**read));
        let used = codes.clone().filter(|code| !self.has_foreign_action || is_mixed(code)).flat_map(|code| &code.reads);
        let used: HashSet<&str> = used.map(String::as_str).collect();
        followed.retain(|name| !self.sets_any && (assigned.contains(name) || used.contains(name)));

        let mut unknown: Vec<&str> = codes
            .flat_map(|code| &code.reads)
            .filter(|read| !followed.contains(&***read))
            .map(|read| field(read))
            .collect();
        let (guarded, mut readers) = (self.guarded(), HashMap::<&str, Vec<&str>>::new());
        for (name, code) in &self.assignments {
            // A payload that no guard looks at would only be one more value for the tester to make up.
            if code.as_ref().is_none_or(|code| code.reads_event && !guarded.contains(&**name)) {
                unknown.push(name);
            }
            code.iter()
                .flat_map(|code| &code.reads)
                .for_each(|read| readers.entry(field(read)).or_default().push(name));
        }
        while let Some(name) = unknown.pop() {
            followed.remove(name);
            unknown.extend(readers.remove(name).unwrap_or_default());
        }
        followed.into_iter().map(str::to_owned).collect()
    }
}
