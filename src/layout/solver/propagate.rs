//! The first pass: forced labels and leaders, with the cause of every strike.

use super::graph::{Graph, Mask, slots};
use super::state::State;

/// What is left after propagation, and why the rest is not.
#[derive(Clone, Debug)]
pub(crate) struct Propagated {
    pub live: Vec<Mask>,
    /// For each struck candidate, the anchor with all of whose remaining candidates it conflicts.
    pub causes: Vec<Option<u32>>,
    /// The anchors that were left with nothing.
    pub stuck: Vec<usize>,
}

pub(crate) fn propagate(graph: &Graph, live: Vec<Mask>, present: impl Fn(usize) -> bool) -> Propagated {
    let mut causes = vec![None; graph.candidates()];
    let mut stuck: Vec<usize> = (0..live.len()).filter(|&anchor| live[anchor] == 0 && present(anchor)).collect();
    let mut state = State::new(graph, &[], live);
    // Breadth first keeps the chains of causes short.
    state.trail.extend(state.live.iter().enumerate().map(|(anchor, &live)| (anchor as u32, live)));
    let mut at = 0;
    while let Some(&(anchor, _)) = state.trail.get(at) {
        at += 1;
        state.revise(anchor as usize, |other, struck, left| {
            slots(struck).for_each(|slot| causes[graph.index(other, slot)] = Some(anchor));
            stuck.extend((left == 0).then_some(other));
            true
        });
    }
    Propagated { live: state.live, causes, stuck }
}

impl Propagated {
    /// The anchor, and then those whose forced choices struck its candidates, and so on.
    pub fn chain(&self, graph: &Graph, anchor: usize, most: usize) -> Vec<usize> {
        let mut chain = vec![anchor];
        let mut at = 0;
        while let Some(&link) = chain.get(at) {
            at += 1;
            for cause in slots(graph.all_of(link)).filter_map(|slot| self.causes[graph.index(link, slot)]) {
                if chain.len() < most && !chain.contains(&(cause as usize)) {
                    chain.push(cause as usize);
                }
            }
        }
        chain
    }
}
