//! The candidates that are still possible, the two rules that strike more out, and an undo trail.

use super::graph::{Graph, Mask, slots};

/// Anchors, in sweep order, that conflict with each other and with nobody else.
pub(super) type Part = Vec<u32>;

pub(super) struct State<'a> {
    pub graph: &'a Graph,
    /// What each candidate adds to the objective.
    pub worth: &'a [i64],
    pub live: Vec<Mask>,
    /// Each strike's anchor, and its candidates before the strike.
    pub trail: Vec<(u32, Mask)>,
    /// Work done, in conflict entries read.
    pub steps: u64,
    /// The part that each anchor fell into, counted over all splits.
    part_of: Vec<u64>,
    parts_made: u64,
    /// The round of pairing in which each anchor was last taken.
    paired_in: Vec<u64>,
    pairing: u64,
    suspects: Vec<u32>,
    suspected: Vec<bool>,
}

impl<'a> State<'a> {
    pub fn new(graph: &'a Graph, worth: &'a [i64], live: Vec<Mask>) -> Self {
        let count = live.len();
        Self {
            graph,
            worth,
            live,
            trail: Vec::new(),
            steps: 0,
            part_of: vec![0; count],
            parts_made: 0,
            paired_in: vec![0; count],
            pairing: 0,
            suspects: Vec::new(),
            suspected: vec![false; count],
        }
    }

    #[inline]
    pub fn worth_of(&self, anchor: usize, slot: usize) -> i64 {
        self.worth[self.graph.index(anchor, slot)]
    }

    /// The most that the anchor can still add.
    #[inline]
    pub fn best_of(&self, anchor: usize) -> i64 {
        slots(self.live[anchor]).map(|slot| self.worth_of(anchor, slot)).max().unwrap_or(0)
    }

    #[inline]
    pub fn is_open(&self, anchor: usize) -> bool {
        let live = self.live[anchor];
        live & live.wrapping_sub(1) != 0
    }

    #[inline]
    pub fn restrict(&mut self, anchor: usize, keep: Mask) {
        self.trail.push((anchor as u32, self.live[anchor]));
        self.live[anchor] &= keep;
    }

    pub fn undo_to(&mut self, mark: usize) {
        for (anchor, live) in self.trail.drain(mark..).rev() {
            self.live[anchor as usize] = live;
        }
    }

    /// Strikes out the candidates that conflict with all that `anchor` has left, and tells `struck`
    /// of each. Stops, and returns false, when `struck` returns false.
    #[inline]
    pub fn revise(&mut self, anchor: usize, mut struck: impl FnMut(usize, Mask, Mask) -> bool) -> bool {
        let (graph, live) = (self.graph, self.live[anchor]);
        let Some(sparsest) = slots(live).min_by_key(|&slot| graph.clashes(anchor, slot).len()) else { return true };
        self.steps += 1 + graph.clashes(anchor, sparsest).len() as u64;
        for clash in graph.clashes(anchor, sparsest) {
            let other = clash.anchor as usize;
            let mut doomed = clash.mask & self.live[other];
            for slot in slots(live & !(1 << sparsest)) {
                if doomed == 0 {
                    break;
                }
                doomed &= graph.against(anchor, slot, clash.anchor);
            }
            if doomed != 0 {
                self.restrict(other, !doomed);
                if !struck(other, doomed, self.live[other]) {
                    return false;
                }
            }
        }
        true
    }

    /// Follows up every strike on the trail from `mark` on. False if an anchor is left with nothing.
    pub fn propagate(&mut self, mut mark: usize) -> bool {
        while let Some(&(anchor, _)) = self.trail.get(mark) {
            mark += 1;
            if !self.revise(anchor as usize, |_, _, left| left != 0) {
                return false;
            }
        }
        true
    }

    pub fn choose(&mut self, anchor: usize, slot: usize) -> bool {
        let mark = self.trail.len();
        self.restrict(anchor, 1 << slot);
        self.propagate(mark)
    }

    /// Propagates and applies dominance until neither strikes anything more. It looks at the
    /// anchors in `also`, and at those whose conflicts the strikes from `mark` on have changed.
    pub fn reduce(&mut self, mut mark: usize, also: &[u32]) -> bool {
        also.iter().for_each(|&anchor| self.suspect(anchor));
        loop {
            if !self.propagate(mark) {
                self.suspects.drain(..).for_each(|anchor| self.suspected[anchor as usize] = false);
                return false;
            }
            for at in mark..self.trail.len() {
                self.suspect_neighbours(at);
            }
            mark = self.trail.len();
            while self.trail.len() == mark {
                let Some(anchor) = self.suspects.pop() else { return true };
                self.suspected[anchor as usize] = false;
                self.drop_dominated(anchor as usize);
            }
        }
    }

    fn suspect(&mut self, anchor: u32) {
        if self.is_open(anchor as usize) && !std::mem::replace(&mut self.suspected[anchor as usize], true) {
            self.suspects.push(anchor);
        }
    }

    fn suspect_neighbours(&mut self, strike: usize) {
        let (graph, (anchor, before)) = (self.graph, self.trail[strike]);
        for slot in slots(before & !self.live[anchor as usize]) {
            let clashes = graph.clashes(anchor as usize, slot);
            self.steps += clashes.len() as u64;
            for clash in clashes {
                if clash.mask & self.live[clash.anchor as usize] != 0 {
                    self.suspect(clash.anchor);
                }
            }
        }
    }

    /// A candidate can go when another of its anchor is worth as much and conflicts with nothing
    /// more: any answer that uses the first stays valid, and no worse, with the second.
    fn drop_dominated(&mut self, anchor: usize) {
        let graph = self.graph;
        let mut keep = self.live[anchor];
        for strong in slots(self.live[anchor]) {
            if keep & 1 << strong == 0 {
                continue;
            }
            let worth = self.worth_of(anchor, strong);
            let no_better = slots(keep & !(1 << strong)).filter(|&slot| self.worth_of(anchor, slot) <= worth);
            let mut weak: Mask = no_better.fold(0, |mask, slot| mask | 1 << slot);
            for clash in graph.clashes(anchor, strong) {
                if weak == 0 {
                    break;
                }
                self.steps += 1;
                let blocked = clash.mask & self.live[clash.anchor as usize];
                if blocked != 0 {
                    self.steps += u64::from(weak.count_ones());
                    // Read from the other side, one list answers for all the weak candidates at once.
                    for other_slot in slots(blocked) {
                        weak &= graph.against(clash.anchor as usize, other_slot, anchor as u32);
                        if weak == 0 {
                            break;
                        }
                    }
                }
            }
            keep &= !weak;
        }
        if keep != self.live[anchor] {
            self.restrict(anchor, keep);
        }
    }

    /// Sorts the undecided anchors among `anchors` into independent parts, keeping their order.
    /// Also returns the worth of the decided ones.
    pub fn split(&mut self, anchors: &[u32]) -> (i64, Vec<Part>) {
        let (graph, base) = (self.graph, self.parts_made);
        let (mut decided, mut parts, mut stack) = (0, Vec::<Part>::new(), Vec::new());
        self.steps += anchors.len() as u64;
        for &anchor in anchors {
            if !self.is_open(anchor as usize) {
                decided += self.best_of(anchor as usize);
                continue;
            }
            if self.part_of[anchor as usize] <= base {
                self.parts_made += 1;
                parts.push(Vec::new());
                self.part_of[anchor as usize] = self.parts_made;
                stack.push(anchor as usize);
            }
            while let Some(member) = stack.pop() {
                for slot in slots(self.live[member]) {
                    self.steps += graph.clashes(member, slot).len() as u64;
                    for clash in graph.clashes(member, slot) {
                        let other = clash.anchor as usize;
                        if clash.mask & self.live[other] != 0 && self.part_of[other] <= base {
                            self.part_of[other] = self.parts_made;
                            stack.push(other);
                        }
                    }
                }
            }
            parts[(self.part_of[anchor as usize] - base - 1) as usize].push(anchor);
        }
        (decided, parts)
    }

    pub fn begin_pairing(&mut self) {
        self.pairing += 1;
    }

    pub fn is_paired(&self, anchor: usize) -> bool {
        self.paired_in[anchor] == self.pairing
    }

    pub fn pair(&mut self, a: usize, b: usize) {
        (self.paired_in[a], self.paired_in[b]) = (self.pairing, self.pairing);
    }

    /// The anchor's candidates, the most promising last: worth most, then least in the way.
    pub fn ranked(&mut self, anchor: usize) -> Vec<usize> {
        let mut ranked: Vec<usize> = slots(self.live[anchor]).collect();
        ranked.sort_by_cached_key(|&slot| {
            let clashes = self.graph.clashes(anchor, slot);
            let share_blocked = |clash: &super::graph::Clash| {
                let live = self.live[clash.anchor as usize];
                64 * (clash.mask & live).count_ones() / live.count_ones().max(1)
            };
            let harm: u32 = clashes.iter().map(share_blocked).sum();
            (self.worth_of(anchor, slot), std::cmp::Reverse((harm, slot)))
        });
        self.steps += ranked.len() as u64;
        ranked
    }
}
