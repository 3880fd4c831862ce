//! A linear programme on a network, solved roughly by the primal-dual hybrid gradient method.
//!
//! It minimises `cost · x` over `x ≥ 0`, where flow is conserved at each inner vertex and each *side row* is at least
//! its demand. The steps are Halpern's with reflection and restarts (Lu and Yang, 2024), and their sizes are Pock and
//! Chambolle's (2011). It takes only `+`, `×`, `÷` and square roots, so its bits are the same on every machine.

use super::matrix::Matrix;
use super::network::{Arc, END, Network, START};
use super::settings::Schedule;
use crate::control::{Control, WorkBudget};
use crate::error::Result;
use crate::flow::{ArcId, VertexId};
use crate::graph::Id;
use crate::routing::goals::Terms;

/// Rounds between two looks at how far the method has come.
const ROUNDS_PER_CHECK: usize = 16;
/// It restarts once the residual has fallen to this share, or to that share and is rising again, or after this share of
/// all its rounds. The first two are PDLP's (Applegate and others, 2021). It restarts sooner, and changes the balance
/// faster; on protocol machines under a cap, the values here reach the same bound in about half the rounds.
const SUFFICIENT: f64 = 0.2;
const NECESSARY: f64 = 0.8;
const OVERDUE: f64 = 0.6;
const FIRST_BALANCE: f64 = 0.25;

/// A value below this is made 0. One that dwindled on would become subnormal, which processors are very slow at.
const NEGLIGIBLE: f32 = 1e-12;

/// The variables, or the prices of the rows. Rows are numbered: the vertices, and then the side rows.
#[derive(Default)]
struct Side {
    /// A variable's cost, or a row's demand.
    targets: Vec<f32>,
    steps: Vec<f32>,
    values: Vec<f32>,
    /// The values at the last restart.
    anchors: Vec<f32>,
    /// The solution at the latest check.
    solution: Vec<f32>,
    /// The other side's values times the matrix.
    products: Vec<f32>,
}

impl Side {
    fn push(&mut self, target: f32, step: f32) {
        self.targets.push(target);
        self.steps.push(step);
        for list in [&mut self.values, &mut self.anchors, &mut self.solution, &mut self.products] {
            list.push(0.0);
        }
    }

    /// The squared distance from the solution to `other`, measured in steps.
    fn distance_to(&self, other: &[f32]) -> f64 {
        let changes = self.solution.iter().zip(other).zip(&self.steps).filter(|(_, step)| **step > 0.0);
        changes.map(|((now, other), step)| f64::from((now - other) * (now - other) / step)).sum()
    }

    fn anchor(&mut self) {
        self.values.copy_from_slice(&self.solution);
        self.anchors.copy_from_slice(&self.solution);
    }

    /// Steps each value by its product less its target, times `scale`. Those from `first_bounded` on stay at 0 or more.
    /// The products become the values that it steps to.
    fn step(&mut self, scale: f32, first_bounded: usize) {
        let terms = self.values.iter().zip(&self.steps).zip(&self.targets);
        for (product, ((value, step), target)) in self.products.iter_mut().zip(terms) {
            *product = value + step * scale * (*product - target);
        }
        for next in &mut self.products[first_bounded..] {
            *next = if *next > 0.0 { *next } else { 0.0 };
        }
    }

    /// Reflects each value in the one that it steps to, and pulls that towards its anchor. The products become the
    /// reflections.
    fn reflect(&mut self, pull: f32) {
        for ((value, next), anchor) in self.values.iter_mut().zip(&mut self.products).zip(&self.anchors) {
            *next = 2.0 * *next - *value;
            let pulled = *next + pull * (anchor - *next);
            *value = if pulled.abs() > NEGLIGIBLE { pulled } else { 0.0 };
        }
    }

    /// Keeps the values that it steps to as the solution, and gives the squared length of the step.
    fn check(&mut self) -> f64 {
        self.solution.copy_from_slice(&self.products);
        self.distance_to(&self.values)
    }
}

pub(super) struct Programme {
    vertices: usize,
    matrix: Matrix,
    primal: Side,
    dual: Side,
    /// How much larger the dual steps are than the primal ones.
    balance: f64,
    rounds: usize,
    since_restart: usize,
    /// The residual at the last restart, and at the last check.
    residuals: (f64, f64),
}

impl Programme {
    /// A programme with a variable for each arc. The side rows are the goals, and then any that `terms_of` an arc names:
    /// it gives the arc's cost, and its entries in those rows.
    pub(super) fn new<E: IntoIterator<Item = (usize, f32)>>(
        network: &Network,
        demands: impl IntoIterator<Item = f32>,
        terms_of: impl Fn(Arc) -> (f32, E),
    ) -> Self {
        let mut dual = Side::default();
        std::iter::repeat_n(0.0, network.vertices).chain(demands).for_each(|demand| dual.push(demand, 0.0));
        let mut programme = Self {
            vertices: network.vertices,
            matrix: Matrix::default(),
            primal: Side::default(),
            dual,
            balance: FIRST_BALANCE,
            rounds: 0,
            since_restart: 0,
            residuals: (f64::INFINITY, f64::INFINITY),
        };
        for id in network.arcs.ids() {
            let (arc, met) = (network.arcs[id], network.met_on(id).iter().map(|&(goal, _)| (goal.index(), 1.0)));
            let (cost, entries) = terms_of(arc);
            programme.add((arc.from, arc.to), cost, met.chain(entries));
        }
        programme
    }

    /// Adds a variable that carries flow between two vertices, and has these `entries` in the side rows.
    pub(super) fn add(
        &mut self,
        (from, to): (VertexId, VertexId),
        cost: f32,
        entries: impl IntoIterator<Item = (usize, f32)>,
    ) {
        let entries: Vec<_> = entries.into_iter().map(|(row, value)| (self.vertices + row, value)).collect();
        let inner = [from, to].into_iter().filter(|&end| from != to && end != START && end != END);
        let mut size = 0.0;
        // Until the first round, a row's step sums the sizes of its entries.
        for (row, value) in inner.map(|end| (end.index(), 1.0)).chain(entries.iter().copied()) {
            self.dual.steps[row] += f32::abs(value);
            size += f32::abs(value);
        }
        self.matrix.push(from.index(), to.index(), &entries);
        self.primal.push(cost, if size > 0.0 { 1.0 / size } else { 0.0 });
    }

    /// The work of one round.
    pub(super) fn size(&self) -> usize {
        self.matrix.size() + self.dual.values.len()
    }

    pub(super) fn flow(&self, arc: ArcId) -> f32 {
        self.primal.solution[arc.index()]
    }

    /// What a unit more of a side row's demand would cost.
    pub(super) fn price(&self, row: usize) -> f64 {
        self.dual.solution[self.vertices + row].into()
    }

    pub(super) fn set_demand(&mut self, row: usize, demand: f32) {
        self.dual.targets[self.vertices + row] = demand;
    }

    /// The cost of the solution, and by how much it misses its rows in all.
    pub(super) fn cost_and_shortfall(&mut self) -> (f64, f64) {
        let mut sums = vec![0.0; self.dual.values.len()];
        self.matrix.sums(&self.primal.solution, &mut sums);
        let cost = self.primal.targets.iter().zip(&self.primal.solution).map(|(cost, units)| f64::from(cost * units));
        let miss = |at: usize| self.dual.targets[at] - sums[at];
        let of_flow: f32 = (2..self.vertices).map(|at| miss(at).abs()).sum();
        (cost.sum(), f64::from(of_flow + (self.vertices..sums.len()).map(|at| miss(at).max(0.0)).sum::<f32>()))
    }

    /// Goes on from the present solution after the programme was changed.
    pub(super) fn resume(&mut self) {
        self.anchor();
        (self.rounds, self.residuals) = (ROUNDS_PER_CHECK, (f64::INFINITY, f64::INFINITY));
    }

    /// Solves in stretches, until `is_done` after one of them or the schedule ends.
    pub(super) fn solve(
        &mut self,
        schedule: &Schedule,
        Terms { share, control, .. }: Terms,
        mut is_done: impl FnMut(&mut Self) -> bool,
    ) -> Result<()> {
        let mut budget = WorkBudget::new(share.of(schedule.work));
        for _ in 0..schedule.most_rounds / schedule.rounds_per_proof {
            self.run(schedule.rounds_per_proof, &mut budget, control)?;
            budget.spend(schedule.proof_rounds * self.size());
            if is_done(self) || budget.is_spent() {
                break;
            }
        }
        Ok(())
    }

    /// Takes `rounds` more, rounded up to a whole number of checks, or as many as `budget` allows.
    pub(super) fn run(&mut self, rounds: usize, budget: &mut WorkBudget, control: &Control) -> Result<()> {
        if self.rounds == 0 {
            self.dual.steps.iter_mut().for_each(|step| *step = if *step > 0.0 { 1.0 / *step } else { 0.0 });
        }
        for _ in 0..rounds.div_ceil(ROUNDS_PER_CHECK) {
            if budget.is_spent() {
                break;
            }
            budget.spend(ROUNDS_PER_CHECK * self.size());
            for _ in 1..ROUNDS_PER_CHECK {
                control.check()?;
                self.round(false);
            }
            let residual = self.round(true);
            let (at_restart, before) = self.residuals;
            let has_stalled = residual <= NECESSARY * at_restart && residual > before;
            if residual <= SUFFICIENT * at_restart
                || has_stalled
                || self.since_restart as f64 >= OVERDUE * self.rounds as f64
            {
                self.rebalance();
                self.anchor();
                self.residuals.0 = residual;
            }
            self.residuals.1 = residual;
        }
        Ok(())
    }

    /// One step, averaged with the anchor. A check keeps the solution, and gives how far the step moved it.
    fn round(&mut self, is_check: bool) -> f64 {
        self.rounds += 1;
        self.since_restart += 1;
        let (pull, mut residual) = (1.0 / (self.since_restart + 1) as f32, 0.0);
        self.matrix.gains(&self.dual.values, &mut self.primal.products);
        self.primal.step((1.0 / self.balance) as f32, 0);
        if is_check {
            residual += self.primal.check() * self.balance;
        }
        self.primal.reflect(pull);

        self.matrix.sums(&self.primal.products, &mut self.dual.products);
        self.dual.step(-self.balance as f32, self.vertices);
        if is_check {
            residual += self.dual.check() / self.balance;
        }
        self.dual.reflect(pull);
        residual.sqrt()
    }

    /// Gives the side that has moved further since the last restart the larger steps.
    fn rebalance(&mut self) {
        let [primal, dual] = [&self.primal, &self.dual].map(|side| side.distance_to(&side.anchors).sqrt());
        if primal > 1e-5 && dual > 1e-5 {
            self.balance = (self.balance * (dual / primal / self.balance).sqrt().sqrt()).clamp(1e-4, 1e4);
        }
    }

    fn anchor(&mut self) {
        self.primal.anchor();
        self.dual.anchor();
        self.since_restart = 0;
    }
}
