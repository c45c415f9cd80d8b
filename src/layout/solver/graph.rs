//! The problem without its geometry: anchors, their candidates, and the pairs that conflict.

/// A set of one anchor's candidates; bit `slot` stands for its candidate number `slot`.
pub(crate) type Mask = u32;

pub(crate) const MOST_CANDIDATES: usize = Mask::BITS as usize;

/// The candidates of one other anchor that a candidate conflicts with.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct Clash {
    pub anchor: u32,
    pub mask: Mask,
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    first: Vec<usize>,
    /// For each candidate, sorted by anchor once sealed.
    clashes: Vec<Vec<Clash>>,
}

pub(crate) fn slots(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        slot
    })
}

impl Graph {
    pub fn new(counts: impl Iterator<Item = usize>) -> Self {
        let (mut first, mut total) = (vec![0], 0);
        for count in counts {
            debug_assert!(count <= MOST_CANDIDATES);
            total += count;
            first.push(total);
        }
        Self { first, clashes: vec![Vec::new(); total] }
    }

    pub fn candidates(&self) -> usize {
        self.clashes.len()
    }

    /// A candidate's number among those of all anchors.
    #[inline]
    pub fn index(&self, anchor: usize, slot: usize) -> usize {
        self.first[anchor] + slot
    }

    pub fn all_of(&self, anchor: usize) -> Mask {
        ((1_u64 << (self.first[anchor + 1] - self.first[anchor])) - 1) as Mask
    }

    #[inline]
    pub fn clashes(&self, anchor: usize, slot: usize) -> &[Clash] {
        &self.clashes[self.index(anchor, slot)]
    }

    /// The candidates of `other` that conflict with this one.
    #[inline]
    pub fn against(&self, anchor: usize, slot: usize, other: u32) -> Mask {
        let clashes = self.clashes(anchor, slot);
        clashes.binary_search_by_key(&other, |clash| clash.anchor).map_or(0, |at| clashes[at].mask)
    }

    /// Records conflicts both ways round. Call [`Graph::seal`] after the last.
    pub fn forbid(&mut self, anchor: usize, slot: usize, other: usize, mask: Mask) {
        if mask == 0 {
            return;
        }
        self.clashes[self.first[anchor] + slot].push(Clash { anchor: other as u32, mask });
        for other_slot in slots(mask) {
            let list = &mut self.clashes[self.first[other] + other_slot];
            match list.last_mut() {
                Some(last) if last.anchor as usize == anchor => last.mask |= 1 << slot,
                _ => list.push(Clash { anchor: anchor as u32, mask: 1 << slot }),
            }
        }
    }

    pub fn seal(&mut self) {
        for list in &mut self.clashes {
            list.sort_unstable_by_key(|clash| clash.anchor);
            list.dedup_by(|later, kept| {
                let same = later.anchor == kept.anchor;
                kept.mask |= if same { later.mask } else { 0 };
                same
            });
        }
    }

    /// The graph with only the conflicts among the candidates in `kept`.
    pub fn among(&self, kept: &[Mask]) -> Self {
        let mut clashes = vec![Vec::new(); self.clashes.len()];
        for (anchor, &own) in kept.iter().enumerate() {
            for slot in slots(own) {
                let masked = self
                    .clashes(anchor, slot)
                    .iter()
                    .map(|&clash| Clash { mask: clash.mask & kept[clash.anchor as usize], ..clash });
                clashes[self.index(anchor, slot)] = masked.filter(|clash| clash.mask != 0).collect();
            }
        }
        Self { first: self.first.clone(), clashes }
    }

    /// Adds or removes one conflict in a sealed graph.
    pub fn set(&mut self, a: (usize, usize), b: (usize, usize), conflict: bool) {
        for ((anchor, slot), (other, other_slot)) in [(a, b), (b, a)] {
            let list = &mut self.clashes[self.first[anchor] + slot];
            let at = list.binary_search_by_key(&(other as u32), |clash| clash.anchor).unwrap_or_else(|at| {
                list.insert(at, Clash { anchor: other as u32, mask: 0 });
                at
            });
            list[at].mask = list[at].mask & !(1 << other_slot) | Mask::from(conflict) << other_slot;
            if list[at].mask == 0 {
                list.remove(at);
            }
        }
    }
}
