//! Finds each input's values from what the scripts do with it.
//!
//! Inputs and variables that are compared with each other, or copied to each other, form a *class*, and share the
//! constants that they meet. With `tier = event.tier` and `tier == "gold"`, the payload is "gold" or some other text.

use std::collections::BTreeSet;

use super::declared::{Domain, InputValue};
use super::grid::{Grid, decimals};
use super::input::{FIRST_LISTED, Input, InputId};
use super::set::Set;
use crate::graph::{Id, IdVec, UnionFind, typed_id};
use crate::guards::code::{Op, Statement};
use crate::guards::value::{Operator, Value};

/// The most inputs and variables in a class whose inputs are tried only near its constants.
const MOST_MEMBERS: usize = 8;

typed_id!(
    /// An input or a variable. The inputs come first.
    SlotId
);

/// An input, before its values are known.
pub(in crate::guards) struct Found<'a> {
    pub name: String,
    pub declared: Option<&'a Domain>,
    pub is_call: bool,
    pub is_external: bool,
    pub is_asked: bool,
    /// The most digits after the point in a number that it is compared with, as that was written.
    pub decimals: usize,
}

/// What is seen of an input or a variable, and then of its whole class.
#[derive(Clone, Default)]
struct Class {
    constants: BTreeSet<Value>,
    /// Those of the constants that it is compared with, and not only set to.
    compared: BTreeSet<Value>,
    decimals: usize,
    members: usize,
    /// Whether it is used as a condition.
    is_tested: bool,
    /// Whether it meets `<` or the like, and whether that has no constant on either side.
    is_ordered: bool,
    is_mutually_ordered: bool,
    /// Whether it meets arithmetic.
    is_computed: bool,
    /// Whether a value can outlast its input, since it is copied or the input is asked for again.
    has_memory: bool,
}

/// What an expression's value can come from: slots, constants, or arithmetic.
#[derive(Default)]
struct Flow {
    slots: Vec<usize>,
    constants: Vec<Value>,
    is_computed: bool,
}

struct Classes {
    inputs: usize,
    seen: Vec<Class>,
    links: UnionFind<SlotId>,
}

/// The inputs, with no values where those cannot be told, as for a text that is compared by `<`.
pub(in crate::guards) fn infer<'a>(
    found: Vec<Found>,
    variables: usize,
    guards: &[Vec<Op>],
    statements: impl Iterator<Item = &'a Statement>,
) -> IdVec<InputId, Input> {
    let count = found.len() + variables;
    let alone = Class { members: 1, ..Class::default() };
    let mut classes = Classes { inputs: found.len(), seen: vec![alone; count], links: UnionFind::new(count) };
    for code in guards {
        let flow = classes.read(code);
        classes.mark(&flow, |class| class.is_tested = true);
    }
    for Statement { target, code } in statements {
        let flow = classes.read(code);
        classes.mark(&flow, |class| class.has_memory = true);
        classes.link(flow, Flow { slots: vec![found.len() + target.index()], ..Flow::default() });
    }
    for (class, input) in classes.seen.iter_mut().zip(&found) {
        class.has_memory |= input.is_asked;
        class.decimals = input.decimals;
        let Some(domain) = input.declared else { continue };
        class.constants.extend(domain.min.into_iter().chain(domain.max).map(Value::number));
        class.constants.extend(domain.values.iter().map(InputValue::to_value));
    }
    let roots = classes.pool();
    let mut inputs: IdVec<InputId, Input> =
        found.into_iter().zip(&roots).map(|(found, &root)| input(found, &classes.seen[root])).collect();
    // Values near the constants stand for all others only if the whole class has one grid.
    let mut grids: Vec<Option<Grid>> = vec![None; count];
    for (input, &root) in inputs.iter().zip(&roots) {
        classes.seen[root].is_computed |= *grids[root].get_or_insert(input.grid) != input.grid;
    }
    for (input, &root) in inputs.iter_mut().zip(&roots) {
        let class = &classes.seen[root];
        let is_plain = !(class.is_computed || (class.is_mutually_ordered && class.has_memory));
        if is_plain && (2..=MOST_MEMBERS).contains(&class.members) {
            input.tried = input.all.and(&near_constants(input.grid, class, class.members as i64));
        }
    }
    inputs
}

impl Classes {
    fn read(&mut self, code: &[Op]) -> Flow {
        let mut stack: Vec<Flow> = Vec::new();
        let truth = || Flow { constants: vec![Value::Bool(true)], ..Flow::default() };
        for op in code {
            let mut pop = || stack.pop().unwrap_or_default();
            let flow = match op {
                Op::Push(value) => Flow { constants: vec![value.clone()], ..Flow::default() },
                Op::Input(input) => Flow { slots: vec![input.index()], ..Flow::default() },
                Op::Load(variable) => Flow { slots: vec![self.inputs + variable.index()], ..Flow::default() },
                Op::Not => {
                    self.mark(&pop(), |class| class.is_tested = true);
                    truth()
                }
                Op::Choose => {
                    let either = pop().or(pop());
                    self.mark(&pop(), |class| class.is_tested = true);
                    either
                }
                Op::Apply(Operator::And | Operator::Or) => {
                    // An operand is also the result, as in `(n || 1) > 3`. Those of an inner `||` are marked already.
                    let (right, left) = (pop(), pop());
                    for side in [&left, &right].into_iter().filter(|side| side.slots.len() == 1) {
                        self.mark(side, |class| class.is_tested = true);
                    }
                    left.or(right)
                }
                Op::Apply(operator) if operator.is_comparison() => {
                    let (right, left) = (pop(), pop());
                    let is_mutual = !left.slots.is_empty() && !right.slots.is_empty();
                    for side in [&left, &right].into_iter().filter(|_| matches!(operator, Operator::Compare { .. })) {
                        self.mark(side, |class| {
                            class.is_ordered = true;
                            class.is_mutually_ordered |= is_mutual;
                        });
                    }
                    if let Some(&slot) = left.slots.first().or(right.slots.first()) {
                        self.seen[slot].compared.extend(left.constants.iter().chain(&right.constants).cloned());
                    }
                    self.link(left, right);
                    truth()
                }
                Op::Apply(_) => {
                    let mut operands = pop().or(pop());
                    // Only a text tells more of the type here: `+` may then join strings.
                    operands.constants.retain(|constant| matches!(constant, Value::Text(_)));
                    operands.constants.truncate(1);
                    self.mark(&operands, |class| {
                        class.is_computed = true;
                        class.constants.extend(operands.constants.iter().cloned());
                    });
                    Flow { slots: Vec::new(), constants: operands.constants, is_computed: true }
                }
            };
            stack.push(flow);
        }
        stack.pop().unwrap_or_default()
    }

    fn mark(&mut self, flow: &Flow, change: impl Fn(&mut Class)) {
        flow.slots.iter().for_each(|&slot| change(&mut self.seen[slot]));
    }

    fn link(&mut self, one: Flow, other: Flow) {
        let both = one.or(other);
        let Some(&first) = both.slots.first() else { return };
        both.slots.iter().for_each(|&slot| self.links.unite(SlotId::new(first), SlotId::new(slot)));
        self.seen[first].constants.extend(both.constants);
        self.seen[first].is_computed |= both.is_computed;
    }

    /// Gathers what is seen of each class at one of its members, and gives that member for each slot.
    fn pool(&mut self) -> Vec<usize> {
        let roots: Vec<usize> = (0..self.seen.len()).map(|slot| self.links.find(SlotId::new(slot)).index()).collect();
        for (slot, &root) in roots.iter().enumerate().filter(|&(slot, &root)| slot != root) {
            let (member, class) = (std::mem::take(&mut self.seen[slot]), &mut self.seen[root]);
            class.constants.extend(member.constants);
            class.compared.extend(member.compared);
            class.decimals = class.decimals.max(member.decimals);
            class.members += 1;
            class.is_tested |= member.is_tested;
            class.is_ordered |= member.is_ordered;
            class.is_mutually_ordered |= member.is_mutually_ordered;
            class.is_computed |= member.is_computed;
            class.has_memory |= member.has_memory;
        }
        roots
    }
}

impl Flow {
    /// The shorter lists are moved, so that a long chain of terms takes little time.
    fn or(self, other: Self) -> Self {
        let size = |flow: &Self| flow.slots.len() + flow.constants.len();
        let (mut large, small) = if size(&self) >= size(&other) { (self, other) } else { (other, self) };
        large.slots.extend(small.slots);
        large.constants.extend(small.constants);
        large.is_computed |= small.is_computed;
        large
    }
}

impl Class {
    fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        let numbers = self.constants.iter().filter(|constant| matches!(constant, Value::Number(_)));
        numbers.map(Value::as_number).filter(|number| number.is_finite())
    }

    /// The values of an input that has no range or list of its own.
    fn values(&self) -> Option<(Grid, Set, Vec<Value>)> {
        let grid = Grid::with_decimals(self.numbers().map(decimals).fold(self.decimals, usize::max), self.numbers())?;
        let has = |is_kind: fn(&Value) -> bool| self.constants.iter().any(is_kind);
        let mut listed: Vec<Value> = self.constants.iter().filter(|it| matches!(it, Value::Text(_))).cloned().collect();
        if listed.len() > super::MOST_VALUES || (!listed.is_empty() && self.is_computed) {
            return None;
        }
        if self.is_ordered && listed.iter().any(|text| *text != Value::Text("".into())) {
            return None;
        }
        let nothing = [Value::Null, Value::Undefined].iter().any(|it| self.constants.contains(it));
        let is_boolean = has(|it| matches!(it, Value::Bool(_))) || (self.is_tested && listed.is_empty());
        let is_number = self.is_ordered
            || self.is_computed
            || self.numbers().next().is_some()
            || (!is_boolean && !nothing && listed.is_empty());
        if !is_number && is_boolean && listed.is_empty() {
            listed.extend([true, false].map(Value::Bool));
        } else if !is_number {
            let empty = Value::Text("".into());
            let has_empty = listed.first() == Some(&empty);
            listed.retain(|text| *text != empty);
            let word = if listed.is_empty() { "something" } else { "other" };
            let names = (1..).map(|count| if count == 1 { word.to_owned() } else { format!("{word} {count}") });
            let others = names.map(|name| Value::Text(name.into())).filter(|it| !self.constants.contains(it));
            listed.extend(others.take(self.members.min(MOST_MEMBERS)));
            listed.extend((has_empty || self.is_tested).then_some(empty));
            listed.extend([true, false].map(Value::Bool).into_iter().filter(|_| is_boolean));
        }
        listed.extend(nothing.then_some(Value::Null));
        Some((grid, Set::of(is_number.then(|| grid.ends())), listed))
    }
}

fn input(found: Found, class: &Class) -> Input {
    let values = match found.declared.filter(|&domain| *domain != Domain::default()) {
        None => class.values(),
        Some(domain) => Grid::declared(domain).map(|(grid, numbers)| {
            let others = domain.values.iter().filter(|value| !matches!(value, InputValue::Number(_)));
            (grid, numbers, others.map(InputValue::to_value).collect())
        }),
    };
    let (grid, numbers, listed) = values.unwrap_or((Grid::WHOLE, Set::default(), Vec::new()));
    let all = numbers.or(&Set::of([(FIRST_LISTED, FIRST_LISTED + listed.len() as i64 - 1)]));
    let own_ends = found.declared.map_or([None; 2], |domain| [domain.min, domain.max]);
    let is_compared = |&number: &f64| match class.compared.is_empty() {
        true => !own_ends.contains(&Some(number)),
        false => class.compared.contains(&Value::number(number)),
    };
    let compared = class.numbers().filter(is_compared).take(super::MOST_VALUES);
    let turns = Set::of(compared.map(|number| (grid.cut(number).0, grid.cut(number).0)));
    Input {
        name: found.name,
        asks_system: found.is_call || (found.is_external && matches!(listed.first(), Some(Value::Bool(_)))),
        is_declared: found.declared.is_some(),
        declaration: found.declared.cloned(),
        grid,
        listed,
        tried: all.clone(),
        all,
        turns,
    }
}

/// The values that are no numbers, and the numbers within `reach` positions of a constant.
///
/// Comparisons see only the order of values, and this leaves room for `reach` of them in any order between constants.
fn near_constants(grid: Grid, class: &Class, reach: i64) -> Set {
    let around = |number| (grid.cut(number).0 - reach, grid.cut(number).1 - 1 + reach);
    let zero = class.is_tested.then(|| around(0.0));
    let anywhere = class.numbers().next().is_none().then_some((0, reach));
    Set::of(class.numbers().map(around).chain(zero).chain(anywhere).chain([(FIRST_LISTED, 2 * FIRST_LISTED - 1)]))
}
