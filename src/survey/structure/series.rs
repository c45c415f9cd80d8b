//! Finds the anchors whose labels are set as a whole: those that stand in a line, and those pinned to one side.

use kurbo::Rect;

use crate::layout::{Bands, Pin, Series, Side, Site, around, bounds_of, gaps_between};

/// All in ems. Anchors stand in a line if they are within so much of it, and no further apart than so much.
const THICKNESS: f64 = 0.25;
const WIDEST_GAP: f64 = 14.0;
/// Other anchors this near to a line show that it is chance, and this far out they would be among its labels.
const ALONGSIDE: f64 = 1.5;
const DEPTH: f64 = 6.0;
/// The first is so much more for a line that takes its whole thickness.
const ALONGSIDE_IF_ROUGH: f64 = 6.0;
/// For each member, how many such strangers there may be.
const STRANGERS: f64 = 0.25;

struct Line {
    members: Vec<usize>,
    span: Rect,
    /// The two that are square to it.
    sides: [Side; 2],
}

/// `is_loose` tells the sites that the structure has not set in another way.
pub(crate) fn find(sites: &[Site], page: Rect, em: f64, is_loose: impl Fn(usize) -> bool) -> Vec<Series> {
    let is_brace = |site: &Site| site.highlight.is_some_and(|highlight| highlight.facing().is_some());
    let peers = || (0..sites.len()).filter(|&at| !sites[at].is_grouped && !is_brace(&sites[at]));
    let pinned = |side: Side| Series {
        members: peers().filter(|&at| sites[at].pin == Some(Pin::Side(side))).collect(),
        sides: vec![side],
    };
    let mut series: Vec<Series> = Side::ALL.map(pinned).into();

    let is_free = |site: &Site| {
        let carries_name = site.part.as_ref().is_some_and(|part| !part.middles.is_empty());
        let is_mid_line = site.is_line() && site.course().last() != Some(&site.point);
        matches!(site.pin, None | Some(Pin::Margin)) && !carries_name && !is_mid_line
    };
    let free: Vec<usize> = peers().filter(|&at| is_loose(at) && is_free(&sites[at])).collect();
    let mut lines: Vec<Line> =
        [Side::Left, Side::Top].into_iter().flat_map(|side| lines(sites, &free, side, em)).collect();
    lines.sort_by_key(|line| std::cmp::Reverse(line.members.len()));
    let (mut is_in_line, mut is_taken) = (vec![false; sites.len()], vec![false; sites.len()]);
    lines.iter().flat_map(|line| &line.members).for_each(|&site| is_in_line[site] = true);
    let index = Bands::of(page, sites.iter().map(|site| around(site.point, 0.0)));
    for line in &lines {
        let most = (STRANGERS * line.members.len() as f64) as usize;
        let is_clear = |area: Rect, counts: &dyn Fn(usize) -> bool| {
            index.near(area).filter(|&site| area.contains(sites[site].point) && counts(site)).nth(most).is_none()
        };
        let is_open = |side: &Side| {
            line.members
                .iter()
                .all(|&site| sites[site].kept_side.or(sites[site].best_side).is_none_or(|it| it == *side))
                && is_clear(line.strip(*side, em), &|_| true)
                && !lines.iter().any(|other| line.faces(other, *side))
        };
        // The rougher the line, the more it must stand out.
        let alongside = (ALONGSIDE + ALONGSIDE_IF_ROUGH * line.span.size().min_side() / (THICKNESS * em)) * em;
        if is_clear(line.span.inset(alongside), &|site| !is_in_line[site]) {
            let sides: Vec<Side> = line.sides.into_iter().filter(is_open).collect();
            if !sides.is_empty() {
                let members: Vec<usize> = line.members.iter().copied().filter(|&it| !is_taken[it]).collect();
                members.iter().for_each(|&site| is_taken[site] = true);
                series.push(Series { members, sides });
            }
        }
    }
    series.retain(|series| series.members.len() >= Series::FEWEST);
    series
}

/// Those that run along this side.
fn lines(sites: &[Site], free: &[usize], side: Side, em: f64) -> Vec<Line> {
    let (out, along) = (|site: usize| side.out(sites[site].point), |site: usize| side.along(sites[site].point));
    let (mut sorted, mut lines) = (free.to_vec(), Vec::new());
    sorted.sort_by(|&a, &b| out(a).total_cmp(&out(b)));
    let mut rest = &sorted[..];
    while let Some(&first) = rest.first() {
        let (level, later) = rest.split_at(rest.partition_point(|&site| out(site) - out(first) <= THICKNESS * em));
        let mut level = level.to_vec();
        level.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        let is_one =
            |&a: &usize, &b: &usize| along(b) - along(a) <= WIDEST_GAP * em && sites[a].panel == sites[b].panel;
        let known = lines.len();
        for members in level.chunk_by(is_one).filter(|members| members.len() >= Series::FEWEST) {
            let span = bounds_of(members.iter().map(|&site| sites[site].point)).unwrap_or_default();
            // Anchors on one spot are a knot.
            if side.extents(span.size()).0 >= 2.0 * THICKNESS * em * members.len() as f64 {
                lines.push(Line { members: members.to_vec(), span, sides: [side, side.opposite()] });
            }
        }
        // A stray anchor must not cut a line that begins just after it.
        rest = if lines.len() > known { later } else { &rest[1 + level.len() / 2..] };
    }
    lines
}

impl Line {
    /// Where its labels would stand on this side.
    fn strip(&self, side: Side, em: f64) -> Rect {
        let (span, edge) = (self.span.inset(THICKNESS * em), side.edge(self.span));
        let [from, to] = [span.origin(), span.origin() + span.size().to_vec2()].map(|corner| side.along(corner));
        Rect::from_points(side.point(from, edge + THICKNESS * em), side.point(to, edge + DEPTH * em))
    }

    /// Whether a parallel line lies on this side, along most of it. Two rows of pins face away from each other.
    fn faces(&self, other: &Self, side: Side) -> bool {
        let shared = -side.along(gaps_between(self.span, other.span).to_point());
        self.sides == other.sides
            && side.inner_edge(other.span) > side.edge(self.span)
            && 2.0 * shared > side.extents(self.span.size()).0
    }
}
