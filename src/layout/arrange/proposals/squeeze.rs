//! Draws in one edge of the canvas. That gains only if every label that stands out there moves at once.

use kurbo::Rect;

use super::Proposer;
use super::thread::Homeless;
use crate::layout::arrange::cost::FORBIDDEN;
use crate::layout::model::Side;

const MOST_MOVED: usize = 6;
/// How many berths are drawn for a label that may push others out.
const TRIES: usize = 6;

impl Proposer<'_> {
    pub fn squeeze(&mut self) -> bool {
        let (costs, side) = (self.arrangement.costs, self.pick(&Side::ALL));
        let page = costs.instance.page.inset(-0.3 * costs.em);
        let led = self.arrangement.sites().filter(|&site| self.arrangement.get(site).dock.is_some());
        let mut led: Vec<(usize, Rect)> = led.map(|site| (site, self.arrangement.get(site).label.rect)).collect();
        self.arrangement.steps += self.offers.len() as u64 / 2;
        let canvas = led.iter().fold(page, |canvas, label| canvas.union(label.1));
        let standing_out = side.edge(canvas) - side.edge(page);
        let edge = side.edge(page) + standing_out * self.between(-0.4, 0.9).max(0.0);
        led.retain(|label| side.edge(label.1) > edge);
        if led.is_empty() || led.len() > MOST_MOVED {
            return false;
        }
        let (near, far) = (side.along(canvas.origin()), side.along(canvas.origin() + canvas.size().to_vec2()));
        self.fence = Some(
            Rect::from_points(side.point(near, side.inner_edge(canvas)), side.point(far, edge)).inset(1e-6 * costs.em),
        );
        let sites: Vec<usize> = led.iter().map(|label| label.0).collect();
        sites.iter().for_each(|&site| self.arrangement.lift(site));
        let mut homeless = Homeless { sites: Vec::new(), most: self.pick(&[0, 2, 4]), spared: &sites };
        let waiting: Vec<usize> =
            sites.iter().copied().filter(|&site| !self.push_within_fence(site, &mut homeless)).collect();
        let is_whole = self.settle(&[homeless.sites, waiting].concat(), &sites);
        self.fence = None;
        self.decide(is_whole)
    }

    fn push_within_fence(&mut self, site: usize, homeless: &mut Homeless) -> bool {
        let (costs, fence) = (self.arrangement.costs, self.fence);
        let size = |form: usize| costs.sites[site].sizes[form];
        let is_within = |rect: Rect| fence.is_some_and(|fence| fence.contains_rect(rect));
        let berths: Vec<_> =
            self.berths(site).iter().map(|it| it.0).filter(|it| is_within(it.rect(size(it.form)))).collect();
        (0..TRIES).take_while(|_| !berths.is_empty()).take(homeless.most * TRIES).any(|_| {
            let berth = &berths[self.mostly_low(0.0, berths.len() as f64 - 0.5) as usize];
            let priced = costs.berthed(site, berth, FORBIDDEN, &mut self.arrangement.steps);
            priced.is_some_and(|priced| self.evict_for(site, priced, homeless))
        })
    }
}
