//! Taking turns must lose nothing: on seeded processes, it is compared with playing every order.

use fastrand::Rng;

use super::*;
use crate::control::Control;
use crate::limits::Limits;

struct Maker {
    diagram: Diagram,
    random: Rng,
}

impl Maker {
    fn add(&mut self, kind: Kind, parent: Option<ElementId>) -> ElementId {
        let id = format!("n{}", self.diagram.elements.len());
        self.diagram.elements.push(Element { name: Some(id.clone()), parent, ..Element::new(id, kind, 0) })
    }

    fn flow(&mut self, from: ElementId, to: ElementId) {
        self.diagram.flows.push(Flow::new(format!("f{}", self.diagram.flows.len()), from, to, 0));
    }

    /// Adds an element after `from`.
    fn next(&mut self, from: ElementId, kind: Kind) -> ElementId {
        let next = self.add(kind, self.diagram.elements[from].parent);
        self.flow(from, next);
        next
    }

    /// Adds two branches after `from`, and gives the gateway where they meet.
    fn branches(&mut self, from: ElementId, [split, join]: [Kind; 2], depth: usize) -> ElementId {
        let split = self.next(from, split);
        let join = self.add(join, self.diagram.elements[from].parent);
        for _ in 0..2 {
            let last = self.block(split, depth);
            let last = self.block(last, 0);
            self.flow(last, join);
        }
        join
    }

    /// Adds a task or a larger piece after `from`, and gives its last element. Some pieces deadlock, or cancel others.
    fn block(&mut self, from: ElementId, depth: usize) -> ElementId {
        let parent = self.diagram.elements[from].parent;
        let gateway = |random: &mut Rng| [Kind::Parallel, Kind::Exclusive, Kind::Inclusive][random.usize(..3)].clone();
        match self.random.usize(..if depth == 0 { 10 } else { 20 }) {
            0 => {
                let choice = self.next(from, Kind::Exclusive);
                self.next(choice, Kind::End(Effect::Terminate));
                self.next(choice, Kind::Task)
            }
            1 => {
                let merge = self.next(from, Kind::Exclusive);
                let task = self.next(merge, Kind::Task);
                let again = self.next(task, Kind::Exclusive);
                self.flow(again, merge);
                self.next(again, Kind::Task)
            }
            2 => {
                let host = self.next(from, Kind::Task);
                self.watch(host)
            }
            3 if self.random.bool() => {
                self.next(from, Kind::End(Effect::Terminate));
                self.add(Kind::Task, parent)
            }
            3..10 => self.next(from, Kind::Task),
            10..13 => {
                let host = self.next(from, Kind::Subprocess);
                let start = self.add(Kind::Start, Some(host));
                let last = self.branches(start, [Kind::Parallel, Kind::Parallel], depth - 1);
                self.next(last, Kind::End(Effect::None));
                self.watch(host)
            }
            _ => {
                let split = gateway(&mut self.random);
                let join = if self.random.usize(..4) == 0 { gateway(&mut self.random) } else { split.clone() };
                self.branches(from, [split, join], depth - 1)
            }
        }
    }

    /// Puts a boundary event on `host`.
    fn watch(&mut self, host: ElementId) -> ElementId {
        let catch = Catch { thrown: None, interrupts: self.random.bool() };
        let event = self.add(Kind::Boundary { host, catch }, self.diagram.elements[host].parent);
        let task = self.next(event, Kind::Task);
        let effect = if self.random.bool() { Effect::Terminate } else { Effect::None };
        self.next(task, Kind::End(effect));
        host
    }
}

#[test]
fn taking_turns_fires_what_every_order_does() {
    let cases = std::env::var("SEEDED_CASES").map_or(60, |cases| cases.parse().unwrap());
    let (limits, control, mut reduced) = (Limits::default(), Control::new(), 0);
    for seed in 0..cases {
        let mut maker = Maker {
            diagram: Diagram { is_run_by_engine: seed % 2 == 0, ..Diagram::default() },
            random: Rng::with_seed(seed),
        };
        let start = maker.add(Kind::Start, None);
        let last = maker.branches(start, [Kind::Parallel, Kind::Parallel], 1);
        maker.next(last, Kind::End(Effect::None));

        let (diagram, mut builder) = (maker.diagram, ModelBuilder::new("", None, &limits, &control));
        let (net, names) = compile::compile(&diagram, &HashSet::new(), &mut builder).unwrap();
        let mut running = RunningNet { names: &names, player: Player::new(&net, &builder) };
        let is_reduced = engine::compare_with_every_order(&mut running, &net.starts(), 600, seed, &builder);
        reduced += u64::from(is_reduced == Some(true));
    }
    assert!(reduced > cases / 2, "only {reduced} processes were reduced");
}
