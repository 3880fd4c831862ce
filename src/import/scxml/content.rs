//! SCXML's executable content and data, as statements of the guard language and as raised events.

use super::{INVOKED_CHART, Reader};
use crate::api::WarningCode;
use crate::error::Result;
use crate::guards::Accesses;
use crate::import::builder::Note;
use crate::import::chart::{Effect, Raised, StateId, append_script};
use crate::import::xml::Element;

const UNCERTAIN_EVENT: Note = Note {
    code: WarningCode::UncertainEvent,
    message: "An event that is raised in a loop, or whose name or target is computed, is not followed, so the chart may \
              move on by itself where a test does not expect it: {}.",
};

/// An expression whose value the guard language takes as unknown.
const UNKNOWN: &str = "unknown()";

impl Reader<'_, '_> {
    /// Reads the open element's content. It recurses once for each `<if>` or `<foreach>`, which the XML reader bounds.
    pub(super) fn content(&mut self, effect: &mut Effect) -> Result<()> {
        while let Some(child) = self.child()? {
            self.action(&child, effect)?;
        }
        Ok(())
    }

    fn action(&mut self, element: &Element, effect: &mut Effect) -> Result<()> {
        let statement = match element.name() {
            "assign" => {
                let location = self.attribute(element, "location")?.or(self.attribute(element, "name")?);
                let value = self.value(element)?.unwrap_or_else(|| UNKNOWN.to_owned());
                let assignment = location.map(|location| format!("{location} = {value}")).unwrap_or_default();
                effect.show_assignment(&assignment);
                assignment
            }
            "script" => {
                self.note_source(element)?;
                let script = self.xml.text(self.builder)?.trim().to_owned();
                effect.shown.extend(calls(&script).into_iter().flatten().map(str::to_owned));
                script
            }
            "if" | "foreach" => self.block(element, effect)?,
            "raise" | "send" => return self.raise(element, effect),
            "log" | "cancel" => return self.xml.skip(self.builder),
            _ => return self.ignore(element),
        };
        self.builder.spend(statement.len())?;
        append_script(&mut effect.script, statement.trim_end_matches(';'));
        Ok(())
    }

    /// An `<if>` or a `<foreach>` in JavaScript. The guard language takes whatever it sets as unknown. The events that an
    /// `<if>` raises are added to `effect`.
    fn block(&mut self, element: &Element, effect: &mut Effect) -> Result<String> {
        let text =
            |reader: &Self, element: &Element, name| Ok(reader.attribute(element, name)?.unwrap_or(UNKNOWN.to_owned()));
        let mut conditions = vec![text(self, element, "cond")?];
        let mut heads: Vec<String> = vec![match element.name() {
            "if" => format!("if ({})", conditions[0]),
            _ => format!("for ({} of {})", text(self, element, "item")?, text(self, element, "array")?),
        }];
        let (mut bodies, mut body) = (Vec::new(), Effect::default());
        while let Some(child) = self.child()? {
            match child.name() {
                "elseif" => heads.push(format!("else if ({})", conditions.push_mut(text(self, &child, "cond")?))),
                "else" => {
                    conditions.push("true".to_owned());
                    heads.push("else".to_owned());
                }
                _ => {
                    self.action(&child, &mut body)?;
                    continue;
                }
            }
            bodies.push(std::mem::take(&mut body));
            // These two are empty in the standard, but some files put the branch inside them.
            self.content(&mut body)?;
        }
        bodies.push(body);
        // A tester is told what a branch does, and under which condition.
        for (head, body) in heads.iter().zip(&bodies).filter(|(_, body)| !body.shown.is_empty()) {
            effect.shown.push(format!("{head} {}", body.shown.join(", ")));
        }
        match element.name() {
            _ if bodies.iter().all(|body| body.raises.is_empty()) => {}
            "if" => self.raise_under(conditions, &mut bodies, effect)?,
            _ => self.note_uncertain(element),
        }
        if bodies.iter().all(|body| body.script.is_empty()) {
            return Ok(String::new());
        }
        let branches = heads.iter().zip(bodies).map(|(head, body)| format!("{head} {{ {}\n}}", body.script));
        Ok(branches.collect::<Vec<_>>().join(" "))
    }

    /// Moves the events of each branch of an `<if>` to `effect`. A branch needs its condition, and none before it.
    fn raise_under(&mut self, conditions: Vec<String>, branches: &mut [Effect], effect: &mut Effect) -> Result<()> {
        let first = self.conditions.len();
        self.conditions.extend(conditions);
        for (own, branch) in (first..).zip(branches) {
            for mut raised in std::mem::take(&mut branch.raises) {
                self.builder.spend((own - first + raised.when.len()) * size_of::<(usize, bool)>() + raised.offset)?;
                // An inner condition is tested with the outer ones, and so cannot know what the branch sets before it.
                let set = Accesses::of([&branch.script[..raised.offset]]).defs;
                for &(inner, _) in &raised.when {
                    let text = &mut self.conditions[inner];
                    if Accesses::of_guarded(Some(text.as_str()), None).uses.iter().any(|name| set.contains(name)) {
                        *text = format!("holds({text:?})");
                    }
                }
                raised.when.splice(..0, (first..=own).map(|condition| (condition, condition == own)));
                effect.raises.push(Raised { offset: effect.script.len(), ..raised });
            }
        }
        Ok(())
    }

    fn note_uncertain(&mut self, element: &Element) {
        self.chart.raises_unknown = true;
        self.builder.note_line(UNCERTAIN_EVENT, element.at);
    }

    /// An event that is sent with a delay comes when the tester waits for it, so it is an input like any other.
    fn raise(&mut self, element: &Element, effect: &mut Effect) -> Result<()> {
        let target = self.attribute(element, "target")?;
        let is_for_scxml = self.attribute(element, "type")?.is_none_or(|kind| kind.to_lowercase().contains("scxml"));
        let mut comes_at_once = is_for_scxml && target.as_deref().is_none_or(|target| target == "#_internal");
        for name in ["delay", "delayexpr"] {
            comes_at_once &= self.attribute(element, name)?.is_none();
        }
        let has_fixed_target = self.attribute(element, "targetexpr")?.is_none();
        match (self.attribute(element, "event")?, target) {
            (Some(event), target) if comes_at_once && has_fixed_target => {
                let is_sent = element.name() == "send" && target.is_none();
                effect.raises.push(Raised { event, is_sent, when: Vec::new(), offset: effect.script.len() });
            }
            _ if comes_at_once => self.note_uncertain(element),
            (Some(event), Some(target)) if target != "#_internal" => {
                effect.shown.push(format!("sends {event} to {}", target.trim_start_matches(['#', '_'])));
            }
            (Some(event), None) if !is_for_scxml => effect.shown.push(format!("sends {event}")),
            _ => {}
        }
        self.xml.skip(self.builder)
    }

    /// The value that a `<data>` or an `<assign>` gives, if any. This closes the element.
    fn value(&mut self, element: &Element) -> Result<Option<String>> {
        let text = self.xml.text(self.builder)?;
        let text = text.trim();
        let is_elsewhere = self.attribute(element, "src")?.is_some() || !text.is_empty();
        Ok(match self.attribute(element, "expr")? {
            Some(expression) => Some(expression.trim_end_matches(';').replace('\n', " ")),
            None if text.parse::<i64>().is_ok() || text.parse::<bool>().is_ok() => Some(text.to_owned()),
            None => is_elsewhere.then(|| UNKNOWN.to_owned()),
        })
    }

    pub(super) fn data_model(&mut self) -> Result<()> {
        while let Some(child) = self.child()? {
            if child.name() != "data" {
                self.ignore(&child)?;
            } else if let (Some(id), Some(value)) = (self.attribute(&child, "id")?, self.value(&child)?) {
                append_script(&mut self.data, &format!("{id} = {value}"));
            }
        }
        Ok(())
    }

    /// What an invoked service does is not known, so neither are the variables that its answers set.
    pub(super) fn invoke(&mut self, state: StateId) -> Result<()> {
        while let Some(child) = self.child()? {
            if child.name() == "finalize" {
                let mut effect = Effect::default();
                self.content(&mut effect)?;
                if !effect.script.is_empty() {
                    append_script(
                        &mut self.chart[state].on_entry.script,
                        &format!("if ({UNKNOWN}) {{ {}\n}}", effect.script),
                    );
                }
                continue;
            }
            if child.name() == "content" {
                self.builder.note_line(INVOKED_CHART, child.at);
            }
            self.xml.skip(self.builder)?;
        }
        Ok(())
    }
}

/// The names of the functions, if a script is calls and nothing else. What it logs is left out.
fn calls(script: &str) -> Option<Vec<&str>> {
    let statements = script.split([';', '\n']).map(str::trim);
    statements.filter(|statement| !statement.is_empty() && !statement.starts_with("console.")).map(called).collect()
}

fn called(statement: &str) -> Option<&str> {
    let (name, arguments) = statement.strip_suffix(')')?.split_once('(')?;
    let is_name = !name.is_empty() && name.chars().all(|letter| letter.is_alphanumeric() || "_.$".contains(letter));
    (is_name && !arguments.contains('{')).then_some(name)
}
