//! The states that a cell names. What a cell means depends on the rest of the table: `New, Paid` is two states where
//! both are states elsewhere, and `None` is a state where it has a row of its own.

use std::collections::{HashMap, HashSet};

use super::grid::Spot;
use super::marks::{self, Mark};
use super::notation::{
    self, Scope, annotated, code, exceptions, is_assignment, is_constant, marked_end, outside_brackets, parts, steps,
    without_arrow,
};
use super::spelling::Spelling;
use crate::api::WarningCode;
use crate::import::builder::{ModelBuilder, Note};

const WORD_AS_MARK: Note = Note {
    code: WarningCode::AssumedCell,
    message: "These have no row of their own, so they were read as no transition or no change, and not as states: {}.",
};
const ONE_STATE: Note = Note {
    code: WarningCode::AssumedCell,
    message: "Each of these was read as the name of one state: {}. If it stands for other states, give each a row.",
};
const NO_ROW: Note = Note {
    code: WarningCode::AssumedCell,
    message: "Cells that name no row of the matrix were read as states with no way out: {}.",
};
const STAYS: Note = Note {
    code: WarningCode::AssumedCell,
    message: "Cells of prose that name no state were read as what happens while the state stays: {}. If one is a state, \
              give it a row.",
};
const WITH_REMARK: Note = Note {
    code: WarningCode::AssumedCell,
    message: "Each of these was read as a state of the table with a remark: {}. If it is a state of its own, give it a \
              name that holds no other state's.",
};
const SOME_STATES: Note = Note {
    code: WarningCode::AssumedCell,
    message: "Each of these was read as every state that has a way out or, if it speaks of final states, that has none: \
              {}. If it means other states, list them.",
};

/// The most words of a state's name, and the fewest of a remark that nothing sets off.
const LONGEST_NAME: usize = 8;
const SHORTEST_CLAUSE: usize = 3;

/// The most bytes of a name whose beginning the later names in its list may leave out. It is copied for each of them.
const LONGEST_STEM: usize = 80;

/// How freely the cells with targets are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// A list's To: a cell is a name, unless it is plainly something else.
    Name,
    /// A column of allowed targets: `Paid, Void (by an admin)`.
    Names,
    /// A matrix: `Paid [in stock] / send the invoice`.
    Matrix,
}

/// What a cell under From stands for.
pub(super) enum Source<'g> {
    /// No state: the row says where tests start.
    Start,
    Any {
        scope: Scope,
        except: Vec<&'g str>,
    },
    /// A state with a remark, which is a condition on the step.
    When(&'g str, &'g str),
    States(Vec<&'g str>),
}

#[derive(Clone, Copy)]
pub(super) enum Goal<'g> {
    State(&'g str),
    Same,
    /// `[*]`, or a word such as `(terminal)`.
    End(&'g str),
    /// `*`, which says nothing of where a step leads.
    Any,
}

#[derive(Clone, Copy)]
pub(super) struct Target<'g> {
    pub goal: Goal<'g>,
    pub guard: Option<&'g str>,
    /// What the cell says beside the state.
    pub remark: Option<&'g str>,
}

impl<'g> From<Goal<'g>> for Target<'g> {
    fn from(goal: Goal<'g>) -> Self {
        Self { goal, guard: None, remark: None }
    }
}

pub(super) struct States<'g> {
    style: Style,
    /// Whether every cell is a name as it stands. Large generated tables are so, and need none of the sets.
    is_plain: bool,
    /// The cells under From, and those with targets.
    left: HashSet<&'g str>,
    entered: HashSet<&'g str>,
    /// `S1` for the row `S1 Wait for card`, and `Idle` for the row `Idle (initial)`.
    short_names: HashMap<&'g str, &'g str>,
    /// How the names of the rows are written. It is not looked at in a list's To.
    spelling: Spelling,
    /// The states that are marked as the first or as a last one.
    pub initial: Vec<&'g str>,
    pub terminal: Vec<&'g str>,
}

impl<'g> States<'g> {
    /// For a list in which every cell [`is_plain`].
    pub fn plain() -> Self {
        let (left, entered, short_names, spelling, initial, terminal) = Default::default();
        Self { style: Style::Name, is_plain: true, left, entered, short_names, spelling, initial, terminal }
    }

    pub fn of(
        style: Style,
        from: impl Iterator<Item = &'g str> + Clone,
        to: impl Iterator<Item = &'g str> + Clone,
    ) -> Self {
        let mut states = Self { style, is_plain: false, ..Self::plain() };
        states.left.extend(from.clone());
        states.entered.extend(to.clone().map(without_arrow));
        if style == Style::Names {
            states.entered.extend(to.clone().flat_map(parts).map(|part| annotated(part).0));
        }
        if style == Style::Name {
            // A state that is only entered may be named in lists alone.
            let lists = states.entered.iter().filter_map(|&cell| states.listed(cell));
            let listed: Vec<&str> = lists.flatten().collect();
            states.entered.extend(listed);
        }
        for cell in from.clone().chain(to) {
            // In a list, a name that is always written with its mark keeps it.
            let Some((name, is_initial)) = marked_end(cell) else { continue };
            if (style != Style::Name || states.name(name).is_some()) && states.short_names.insert(cell, name).is_none()
            {
                if is_initial { &mut states.initial } else { &mut states.terminal }.push(name);
                states.left.insert(name);
            }
        }
        for cell in from.clone().filter(|_| style == Style::Matrix) {
            // Textbooks mark the rows of the first and the accepting states: `→q0`, `*q2`.
            let bare = cell.trim_start_matches(['→', '-', '>', '*', ' ']);
            let signs = &cell[..cell.len() - bare.len()];
            if signs.contains(['→', '>', '*']) && bare.starts_with(char::is_alphanumeric) && !bare.contains(' ') {
                states.short_names.insert(cell, bare);
                states.left.insert(bare);
                states.initial.extend(signs.contains(['→', '>']).then_some(bare));
                states.terminal.extend(signs.contains('*').then_some(bare));
            }
            let name = states.name(cell).unwrap_or(cell);
            if let Some(code) = code(name).filter(|code| !states.left.contains(code)) {
                states.short_names.entry(code).or_insert(name);
            }
        }
        if style != Style::Name {
            states.spelling = Spelling::of(from.map(|cell| states.name(cell).unwrap_or(cell)));
        }
        states
    }

    /// The state that `text` is the name of somewhere in the table.
    fn name(&self, text: &'g str) -> Option<&'g str> {
        let is_cell = || (self.left.contains(text) || self.entered.contains(text)) && marks::sign(text).is_none();
        self.short_names.get(text).copied().or_else(|| is_cell().then_some(text))
    }

    fn has_row(&self, text: &str) -> bool {
        self.short_names.contains_key(text) || self.left.contains(text)
    }

    /// Whether some cell leads to this state.
    pub fn is_entered(&self, state: &str) -> bool {
        self.entered.contains(state)
    }

    /// Whether a cell of a matrix names a state that has a row.
    pub fn names_a_row(&self, cell: &'g str) -> bool {
        let cell = without_arrow(cell);
        self.has_row(cell)
            || parts(cell).into_iter().any(|part| self.has_row(annotated(part).0))
            || (self.style == Style::Matrix && self.after_arrow(cell).is_some())
    }

    /// Reads `beep → Idle` or `[paid] → Idle`, where an arrow within a cell points at a state that has a row.
    fn after_arrow(&self, cell: &'g str) -> Option<Target<'g>> {
        let (before, after) = steps(cell).pop()?;
        let (name, guard, remark) = annotated(after);
        if remark.is_some() || !self.has_row(name) {
            let name = self.name(after.split([' ', ',', ';']).next().filter(|word| self.has_row(word))?)?;
            return Some(Target { remark: Some(cell), ..Goal::State(name).into() });
        }
        let condition = notation::set(before).or_else(|| notation::condition(before)).filter(|_| guard.is_none());
        let remark = (condition.is_none() && !self.has_row(before) && !marks::is_dash(before)).then_some(before);
        Some(Target { goal: Goal::State(self.name(name)?), guard: guard.or(condition), remark })
    }

    pub fn source(&self, builder: &mut ModelBuilder, spot: Spot, cell: &'g str) -> Source<'g> {
        if self.is_plain {
            return Source::States(vec![cell]);
        }
        if let Some(name) = self.short_names.get(cell) {
            return Source::States(vec![name]);
        }
        let (head, mut except) = exceptions(cell);
        if cell == "[*]" || marks::sign(head) == Some(Mark::Nothing) {
            return Source::Start;
        }
        let is_name = self.entered.contains(cell) && marks::sign(head).is_none();
        if !is_name && let Some(mut scope) = notation::scope(head) {
            if let Some(names) = annotated(head).2.and_then(|remark| self.listed(remark)) {
                return Source::States(names);
            }
            if let Some(at) = except.iter().position(|name| self.name(name).is_none() && notation::speaks_of_ends(name))
            {
                except.remove(at);
                scope = Scope::Open;
            }
            if scope != Scope::All {
                spot.note_name(builder, SOME_STATES, cell);
            }
            return Source::Any { scope, except };
        }
        if let Some(names) = self.listed(cell) {
            return Source::States(names);
        }
        // A matrix's row is a state however it is called.
        if !is_name
            && self.style != Style::Matrix
            && let Some((name, guard, remark)) = self.remarked(cell)
        {
            spot.note_name(builder, WITH_REMARK, cell);
            let remark = guard.or(remark).unwrap_or(cell);
            return Source::When(name, notation::condition(remark).unwrap_or(remark));
        }
        Source::States(vec![self.whole(builder, spot, cell)])
    }

    /// The states of a cell that lists several.
    fn listed(&self, cell: &'g str) -> Option<Vec<&'g str>> {
        let parts = self.several(cell);
        self.are_states(&parts).then(|| parts.iter().map(|part| self.name(part).unwrap_or(part)).collect())
    }

    /// Whether several names are all states elsewhere in the table, or one is and the others are written as it is: as
    /// constants, or in a run of single words.
    fn are_states(&self, names: &[&'g str]) -> bool {
        let is_known = |name: &&'g str| self.name(name).is_some();
        let is_alike = |name: &&str| (is_constant(name) || names.len() > 2) && !name.contains([' ', '*']);
        let are_alike = || self.style != Style::Matrix && names.iter().any(is_known) && names.iter().all(is_alike);
        names.len() > 1 && (names.iter().all(is_known) || are_alike())
    }

    /// The state, the guard and the remark of a cell that says more than the name of a state of the table.
    ///
    /// `Payment failed` is not `Payment` with a remark. So the rest must be set off by brackets, a dash or a colon, be a
    /// condition or a clause of some length, or be prose around a constant.
    fn remarked(&self, cell: &'g str) -> Option<(&'g str, Option<&'g str>, Option<&'g str>)> {
        cell.contains([' ', '（']).then_some(())?;
        let (head, guard, remark) = annotated(cell);
        if let Some(name) = self.name(head).filter(|_| head != cell) {
            return Some((name, guard, remark));
        }
        let cuts: Vec<usize> = cell.match_indices(' ').map(|(at, _)| at).take(LONGEST_NAME).collect();
        let opening = cuts.into_iter().rev().find_map(|at| {
            let name = self.name(cell[..at].trim_end_matches([',', ':', ';']))?;
            let remark = cell[at..].trim_start_matches([' ', '-', '–', '—']);
            let is_set_off =
                cell[..at].ends_with([':', ';']) || remark.starts_with('(') || remark.len() + 1 < cell[at..].len();
            let is_prose = remark.starts_with(char::is_lowercase)
                && !remark.starts_with("or ")
                && (is_constant(name)
                    || self.spelling.joins_words()
                    || notation::condition(remark).is_some()
                    || remark.split(' ').count() >= SHORTEST_CLAUSE);
            (is_set_off || is_prose).then_some((name, None, Some(remark)))
        });
        opening.or_else(|| {
            let mut constants = cell.split([' ', ',']).filter(|word| is_constant(word));
            let name = self.name(constants.next().filter(|_| constants.next().is_none())?)?;
            (!cell.starts_with(name) && !cell.contains(['/', ','])).then_some((name, None, Some(cell)))
        })
    }

    /// The parts of a cell, unless it is a path such as `users/edit` that is both entered and left.
    fn several(&self, cell: &'g str) -> Vec<&'g str> {
        let is_path = !cell.contains([' ', ',']) && self.left.contains(cell) && self.entered.contains(cell);
        let parts = if is_path { vec![cell] } else { parts(cell) };
        match parts[..] {
            // In a matrix, `Locked/alarm` is a state and an output.
            [first, _, ..] if self.style != Style::Matrix => {
                parts.iter().map(|part| self.spelled_out(part, first)).collect()
            }
            _ => parts,
        }
    }

    /// The state that a part of a list stands for, as `error` in `Idle/error` does for `Error`, and `DOWN` in
    /// `MOVING_UP/DOWN` for `MOVING_DOWN`. `first` opens the list.
    fn spelled_out(&self, part: &'g str, first: &str) -> &'g str {
        // Among allowed targets every part counts as entered, so only a row shows that it is a name as it stands.
        let is_name = if self.style == Style::Names { self.has_row(part) } else { self.name(part).is_some() };
        if is_name || first.len() > LONGEST_STEM {
            return part;
        }
        let stem = first.trim_end_matches(char::is_alphanumeric);
        let capital: String = part.chars().take(1).flat_map(char::to_uppercase).chain(part.chars().skip(1)).collect();
        let known = |name: &String| self.left.get(&**name).or_else(|| self.entered.get(&**name)).copied();
        let longer = (self.style == Style::Name).then(|| format!("{stem}{part}"));
        longer.iter().chain(first.starts_with(char::is_uppercase).then_some(&capital)).find_map(known).unwrap_or(part)
    }

    /// A cell as one name, with a warning if it may have been meant as something else.
    fn whole(&self, builder: &mut ModelBuilder, spot: Spot, cell: &'g str) -> &'g str {
        let is_used_as_one = self.left.contains(cell) && self.entered.contains(cell);
        let holds_state = || {
            let mut heads = parts(cell).into_iter().map(|part| annotated(part).0);
            heads.any(|head| head != cell && self.name(head).is_some())
        };
        let is_any = |text| marks::word(text) == Some(Mark::Any);
        let may_be_several = || cell.split(' ').next().is_some_and(is_any) || cell.ends_with("_*") || holds_state();
        if is_any(cell) || (!is_used_as_one && may_be_several()) {
            spot.note_name(builder, ONE_STATE, cell);
        }
        cell
    }

    /// Where a cell leads. It is empty for a dash.
    pub fn targets(&self, builder: &mut ModelBuilder, spot: Spot, cell: &'g str) -> Vec<Target<'g>> {
        if self.is_plain {
            return vec![Goal::State(cell).into()];
        }
        let cell = if self.has_row(cell) { cell } else { without_arrow(cell) };
        if let Some(goal) = self.mark(builder, spot, cell) {
            return goal.map(Target::from).into_iter().collect();
        }
        // Among allowed targets, `(no way on)` and `No further steps` are remarks in place of any.
        let is_bracketed = || cell.starts_with('(') && outside_brackets(cell).count() == 1;
        let denies = |first: &str| first.eq_ignore_ascii_case("no") || marks::word(first) == Some(Mark::Terminal);
        let is_denial =
            || cell.split(' ').next().is_some_and(denies) && self.spelling.is_prose(marks::before_remark(cell));
        if self.style == Style::Names
            && !self.has_row(cell)
            && (is_bracketed() || is_denial())
            && !self.names_a_row(cell.trim_matches(['(', ')']))
        {
            spot.note_name(builder, WORD_AS_MARK, cell);
            return Vec::new();
        }
        if let Some(name) = self.short_names.get(cell) {
            return vec![Goal::State(name).into()];
        }
        let parts = self.several(cell);
        // `HALTED_*` is written as a name is, and so may stand in a list.
        let head =
            |part| annotated(part).0.strip_suffix('*').filter(|stem| stem.ends_with('_')).unwrap_or(annotated(part).0);
        let heads: Vec<&str> = parts.iter().map(|&part| if self.has_row(part) { part } else { head(part) }).collect();
        // In a matrix, `1/0` is a state and an output.
        let has_output = self.style == Style::Matrix && cell.contains('/') && cell.ends_with(['0', '1']) && {
            parts[parts.len() - 1].bytes().all(|byte| byte.is_ascii_digit())
        };
        let pieces = match self.style {
            _ if !has_output && (self.are_states(&heads) || self.are_states(&parts)) => parts,
            _ if self.has_row(cell) => vec![cell],
            // An automaton's cell is a set: `{q1}`, `[3, 4]`.
            _ if notation::set(cell).is_some() && self.names_a_row(cell) => parts,
            Style::Name => vec![cell],
            Style::Names if parts.len() == 1 && self.is_spaced_list(cell) => cell.split_whitespace().collect(),
            Style::Names => parts,
            Style::Matrix => return self.matrix_targets(builder, spot, cell),
        };
        let mut targets: Vec<Target> =
            pieces.into_iter().filter_map(|piece| self.target(builder, spot, piece, None)).collect();
        if let [_, .., last] = &mut targets[..]
            && cell.contains(" else ")
        {
            last.guard.get_or_insert("else");
        }
        targets
    }

    /// Whether a cell is several names with only spaces between them, as in `2 3`.
    pub fn is_spaced_list(&self, cell: &'g str) -> bool {
        let is_name = |word| self.name(word).is_some() || word.bytes().all(|byte| byte.is_ascii_digit());
        cell.contains(' ') && !self.has_row(cell) && cell.split_whitespace().all(is_name)
    }

    /// Whether a cell that is no state itself lists one that has a row.
    pub fn lists_a_row(&self, cell: &'g str) -> bool {
        cell.contains([',', ';', '\n']) && !self.has_row(cell) && self.names_a_row(cell)
    }

    /// `Some` if the cell is a mark, with nothing inside if that leads nowhere.
    fn mark(&self, builder: &mut ModelBuilder, spot: Spot, cell: &'g str) -> Option<Option<Goal<'g>>> {
        if cell == "[*]" {
            return Some(Some(Goal::End(cell)));
        }
        let mark = marks::sign(cell).or_else(|| {
            let word = marks::word(cell).filter(|_| !self.has_row(cell))?;
            let applies = match word {
                Mark::Nothing | Mark::Same => true,
                Mark::Refused => self.style == Style::Matrix,
                Mark::Terminal => self.style == Style::Names && marks::is_terminal(cell),
                Mark::Any | Mark::Ditto => false,
            };
            applies.then(|| spot.note_name(builder, WORD_AS_MARK, cell)).map(|()| word)
        })?;
        Some(match mark {
            Mark::Nothing | Mark::Refused => None,
            Mark::Terminal if self.style == Style::Names => None,
            Mark::Terminal => Some(Goal::End(cell)),
            Mark::Same => Some(Goal::Same),
            Mark::Any | Mark::Ditto => Some(Goal::Any),
        })
    }

    /// Reads `Paid [guard] (remark)`.
    fn target(
        &self,
        builder: &mut ModelBuilder,
        spot: Spot,
        piece: &'g str,
        output: Option<&'g str>,
    ) -> Option<Target<'g>> {
        let bracketed = annotated(piece);
        let (head, guard, remark) = match self.style {
            _ if self.has_row(piece) => (piece, None, None),
            Style::Names | Style::Matrix if self.has_row(bracketed.0) => bracketed,
            style => match self.remarked(piece) {
                Some(remarked) => {
                    spot.note_name(builder, WITH_REMARK, piece);
                    remarked
                }
                None if style == Style::Name => (self.whole(builder, spot, piece), None, None),
                None => bracketed,
            },
        };
        let condition = remark.and_then(notation::condition).filter(|_| guard.is_none());
        let (guard, remark) = (guard.or(condition), remark.filter(|_| condition.is_none()));
        let goal = match self.mark(builder, spot, head) {
            Some(goal) => goal?,
            None => {
                if self.style == Style::Matrix && !self.has_row(head) {
                    spot.note_name(builder, NO_ROW, head);
                }
                Goal::State(self.name(head).unwrap_or(head))
            }
        };
        Some(Target { goal, guard, remark: output.or(remark) })
    }

    /// Reads `Paid / output`, `output / Paid` or `Paid, output`: one of them, or one a line.
    fn matrix_targets(&self, builder: &mut ModelBuilder, spot: Spot, cell: &'g str) -> Vec<Target<'g>> {
        let lines: Vec<&str> = cell.split(['\n', ';']).map(str::trim).collect();
        let choices = if lines.iter().all(|line| self.names_a_row(line)) { lines } else { vec![cell] };
        let is_goal = |text| {
            let head = annotated(text).0;
            self.has_row(head) || marks::sign(head).or_else(|| marks::word(head)).is_some()
        };
        let mut targets = Vec::new();
        for choice in choices {
            let cut = outside_brackets(choice).find(|&(_, letter)| "/,:\n".contains(letter));
            let halves = cut.map(|(at, _)| (choice[..at].trim(), choice[at + 1..].trim()));
            let is_prose = |text| self.spelling.is_prose(annotated(text).0) && !is_goal(text) && !is_assignment(text);
            let pointed = self.after_arrow(choice);
            targets.extend(match halves {
                Some((state, output)) if is_goal(state) => self.target(builder, spot, state, Some(output)),
                _ if pointed.is_some() => pointed,
                Some((output, state)) if self.has_row(without_arrow(state)) || self.has_row(annotated(state).0) => {
                    self.target(builder, spot, without_arrow(state), Some(output))
                }
                Some(("", output)) => Some(Target { remark: Some(output), ..Goal::Same.into() }),
                _ if is_prose(choice.split('/').next().unwrap_or(choice).trim()) && self.remarked(choice).is_none() => {
                    spot.note_name(builder, STAYS, choice);
                    Some(Target { remark: Some(choice), ..Goal::Same.into() })
                }
                Some((state, output)) if choice.contains('/') => self.target(builder, spot, state, Some(output)),
                // A cell with only a statement, such as `count++`, stays in its state.
                _ if is_assignment(choice) && !is_goal(choice) => {
                    Some(Target { remark: Some(choice), ..Goal::Same.into() })
                }
                _ => self.target(builder, spot, choice, None),
            });
        }
        targets
    }
}

/// Whether a cell is one name, whatever the rest of its table holds.
pub(super) fn is_plain(cell: &str) -> bool {
    // No mark holds a digit.
    if cell.ends_with(|last: char| last.is_ascii_digit()) && cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return true;
    }
    let (first, rest) = cell.split_once(' ').unwrap_or((cell, ""));
    // A word in lower case may join two states, or belong to a wildcard or a remark.
    let may_say_more = || {
        let mut words = rest.split(' ');
        words.clone().any(|word| word.chars().all(char::is_lowercase))
            && (words.clone().count() >= SHORTEST_CLAUSE
                || notation::condition(rest).is_some()
                || ["every", "non"].iter().any(|word| word.eq_ignore_ascii_case(first))
                || is_constant(first)
                || words.any(|word| is_constant(word) || matches!(word, "or" | "and" | "to" | "else")))
    };
    cell.chars().all(|letter| letter.is_alphanumeric() || matches!(letter, '_' | ' '))
        && (rest.is_empty() || !may_say_more())
        && !notation::opens_with_any(cell)
        && marks::word(first).is_none()
        && (first.len() == cell.len() || marks::word(cell).is_none())
        && marks::sign(cell).is_none()
}
