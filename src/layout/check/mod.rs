//! Checks a finished layout against the rules. It shares no geometry with the code that made the
//! layout, so that one mistake cannot hide in both.

mod reading;
mod turned;

use super::geometry::Region;
use super::model::{Arranged, Fault, Home, Instance, Pin, Placement, Position, Side, Site};

type Xy = [f64; 2];

#[derive(Clone, Copy)]
enum Thing {
    Anchor(usize),
    Label(usize),
    Leader(usize),
    Edge(usize),
    /// The text of the heading that this label stands under, or a piece of its bracket.
    Heading(usize),
}

/// A point, a segment from `a` to `b`, or a box with those corners.
#[derive(Clone, Copy)]
struct Item {
    thing: Thing,
    a: Xy,
    b: Xy,
}

pub(crate) fn check(instance: &Instance, arranged: &Arranged) -> Vec<Fault> {
    let misread = reading::misread(instance, &arranged.labels, 4.0 * instance.tolerance());
    [check_among(instance, arranged, |_| true), misread].concat()
}

/// The rules that some labels break whatever becomes of the others. Each label is its sites, with their placements.
pub(crate) fn check_some(instance: &Instance, some: &[Vec<(usize, Placement)>]) -> Vec<Fault> {
    let unplaced = |site: &Site| Placement::inside(site.point, Position::Center, (0, kurbo::Rect::ZERO));
    let (mut arranged, mut is_placed) =
        (Arranged::apart(instance.sites.iter().map(unplaced).collect()), vec![false; instance.sites.len()]);
    for (label, &(site, placement)) in some.iter().flat_map(|label| label.iter().map(move |member| (label, member))) {
        (arranged.labels[site], arranged.owners[site], is_placed[site]) = (placement, label[0].0, true);
    }
    check_among(instance, &arranged, |site| is_placed[site])
}

fn check_among(instance: &Instance, arranged: &Arranged, is_placed: impl Fn(usize) -> bool) -> Vec<Fault> {
    let Arranged { labels, owners, headings } = arranged;
    let checker = Checker { instance, labels, owners, slack: 4.0 * instance.tolerance() };
    let mut items = Vec::new();
    for (index, label) in labels.iter().enumerate() {
        let (point, rect) = ([label.point.x, label.point.y], label.rect);
        let is_placed = |index: usize| is_placed(index) && !label.is_omitted();
        // A part's anchor goes with its label.
        let is_fixed = is_placed(index) || instance.sites[index].part.is_none();
        items.extend(is_fixed.then_some(Item { thing: Thing::Anchor(index), a: point, b: point }));
        items.extend(is_placed(index).then_some(Item {
            thing: Thing::Label(index),
            a: [rect.x0, rect.y0],
            b: [rect.x1, rect.y1],
        }));
        let pieces = label.leader().windows(2);
        items.extend(pieces.map(|pair| Item {
            thing: Thing::Leader(index),
            a: [pair[0].x, pair[0].y],
            b: [pair[1].x, pair[1].y],
        }));
    }
    for (index, barrier) in instance.barriers.iter().enumerate() {
        items.extend(barrier.regions.iter().flat_map(edges).map(|(a, b)| Item { thing: Thing::Edge(index), a, b }));
    }
    for heading in headings {
        let pieces = heading.bracket.windows(2).map(|ends| kurbo::Rect::from_points(ends[0], ends[1]));
        // A level or upright line is a box as thin as counts.
        let rects = pieces.map(|piece| piece.inset(2.0 * checker.slack)).chain([heading.rect]);
        items.extend(rects.map(|it| Item {
            thing: Thing::Heading(heading.members[0]),
            a: [it.x0, it.y0],
            b: [it.x1, it.y1],
        }));
    }
    let mut faults: Vec<Fault> =
        (0..labels.len()).filter(|&it| is_placed(it)).flat_map(|label| checker.alone(label)).collect();
    near_pairs(&items, checker.slack, |a, b| {
        let fault = checker.between(a, b).or_else(|| checker.between(b, a));
        faults.extend(fault.filter(|_| checker.meet_in_truth(a, b)));
    });
    faults.sort_unstable();
    faults.dedup();
    faults
}

struct Checker<'a> {
    instance: &'a Instance<'a>,
    labels: &'a [Placement],
    owners: &'a [usize],
    slack: f64,
}

impl Checker<'_> {
    fn alone(&self, index: usize) -> Vec<Fault> {
        let (label, mut faults) = (&self.labels[index], Vec::new());
        let length: f64 = label.leader().windows(2).map(|ends| ends[0].distance(ends[1])).sum();
        let is_too_long =
            length > self.instance.longest_leader() + self.slack && self.instance.sites[index].at.is_none();
        if is_too_long || label.is_omitted() && !self.instance.may_omit(index) {
            faults.push(Fault::TooFar(index));
        }
        if label.is_omitted() {
            return faults;
        }
        let (rect, frame) = (label.rect, self.instance.frame.corners());
        if label.is_inside() {
            let corners = [[rect.x0, rect.y0], [rect.x1, rect.y0], [rect.x1, rect.y1], [rect.x0, rect.y1]];
            let beyond = (0..frame.len()).any(|at| {
                let (a, b) = (frame[at], frame[(at + 1) % frame.len()]);
                corners.iter().any(|&corner| offset([a.x, a.y], [b.x, b.y], corner) < -self.slack)
            });
            let site = &self.instance.sites[index];
            let grows_canvas = (site.has_convention || matches!(site.pin, Some(Pin::At(_))))
                && self.instance.marked_frame.is_none()
                && !self.is_strict();
            let is_framed = site.at.is_none() && !grows_canvas && self.instance.inset_of(index).is_none();
            faults.extend((beyond && is_framed).then_some(Fault::OutsideFrame(index)));
        } else {
            let reaches = label.leader().last().is_some_and(|&end| rect.inset(self.instance.em).contains(end));
            faults.extend((!reaches || label.leader()[0] != label.point).then_some(Fault::Detached(index)));
        }
        faults.extend((!self.is_where_it_may_be(index)).then_some(Fault::Misplaced(index)));
        faults.extend(self.is_in_other_panel(index).then_some(Fault::InOtherPanel(index)));
        // What lies wholly within an obstacle meets none of its edges.
        for (obstacle, barrier) in self.instance.barriers.iter().enumerate().filter(|it| self.is_wall(it.0)) {
            let centre = rect.center();
            if barrier.bars_labels && self.is_drawn([centre.x, centre.y]) && self.holds(obstacle, [centre.x, centre.y])
            {
                faults.push(Fault::LabelOnObstacle { label: index, obstacle });
            }
            let mut middles = label.leader().windows(2).map(|pair| pair[0].midpoint(pair[1])).map(|at| [at.x, at.y]);
            if barrier.bars_leaders
                && middles.any(|at| self.is_drawn(at) && self.holds(obstacle, at))
                && !self.lets_out(obstacle, index)
            {
                faults.push(Fault::LeaderOnObstacle { label: index, obstacle });
            }
        }
        faults
    }

    fn between(&self, first: &Item, second: &Item) -> Option<Fault> {
        let (slack, barriers) = (self.slack, &self.instance.barriers);
        let apart = |k: usize| first.b[k] <= second.a[k] + slack || second.b[k] <= first.a[k] + slack;
        match (first.thing, second.thing) {
            (Thing::Label(a), Thing::Label(b)) => {
                let is_one = self.owners[a] == self.owners[b] && (first.a, first.b) == (second.a, second.b);
                (!is_one && !apart(0) && !apart(1)).then_some(Fault::Overlap(a.min(b), a.max(b)))
            }
            (Thing::Label(label), Thing::Heading(other)) => {
                (!apart(0) && !apart(1)).then_some(Fault::MeetsHeading { label, other })
            }
            (Thing::Heading(label), Thing::Heading(other)) if label < other => {
                (!apart(0) && !apart(1)).then_some(Fault::MeetsHeading { label, other })
            }
            (Thing::Leader(label) | Thing::Anchor(label), Thing::Heading(other)) => {
                cuts(first, second, slack).then_some(Fault::MeetsHeading { label, other })
            }
            (Thing::Label(label), Thing::Anchor(other)) if label != other => {
                cuts(second, first, slack).then_some(Fault::CoversAnchor { label, other })
            }
            (Thing::Leader(label), Thing::Label(other)) => {
                cuts(first, second, slack).then_some(Fault::LeaderThroughLabel { label, other })
            }
            (Thing::Leader(a), Thing::Leader(b)) if a < b => {
                cross(first, second, slack).then_some(Fault::Crossing(a, b))
            }
            (Thing::Leader(label), Thing::Anchor(other)) if label != other => {
                let shared = self.labels[label].point.distance(self.labels[other].point) <= slack && !self.is_strict();
                (!shared && touches(first.a, first.b, second.a, slack / 16.0))
                    .then_some(Fault::LeaderThroughAnchor { label, other })
            }
            (Thing::Edge(obstacle), Thing::Label(label) | Thing::Heading(label))
                if barriers[obstacle].bars_labels
                    && (self.is_wall(obstacle) || self.instance.sites[label].at.is_none() && !self.is_tab(label)) =>
            {
                let page = self.instance.page;
                let (a, b) = (
                    [second.a[0].max(page.x0), second.a[1].max(page.y0)],
                    [second.b[0].min(page.x1), second.b[1].min(page.y1)],
                );
                let is_on_page = a[0] < b[0] && a[1] < b[1];
                (is_on_page && cuts(first, &Item { a, b, ..*second }, slack))
                    .then_some(Fault::LabelOnObstacle { label, obstacle })
            }
            (Thing::Edge(obstacle), Thing::Leader(label))
                if barriers[obstacle].bars_leaders && self.is_wall(obstacle) =>
            {
                (cross(first, second, slack)
                    && self.is_drawn(meeting(first, second))
                    && !self.lets_out(obstacle, label))
                .then_some(Fault::LeaderOnObstacle { label, obstacle })
            }
            _ => None,
        }
    }

    /// Whether two items whose upright bounds meet still do, with a turned label taken as it is.
    fn meet_in_truth(&self, first: &Item, second: &Item) -> bool {
        let tilt = |item: &Item| match item.thing {
            Thing::Label(index) => self.instance.sites[index].tilt(self.labels[index].form),
            _ => None,
        };
        let outlines = |item @ &Item { thing, a, b }: &Item| match (tilt(item), thing) {
            (Some(tilt), _) => turned::outlines(tilt, [0, 1].map(|k| f64::midpoint(a[k], b[k]))),
            (None, Thing::Label(_) | Thing::Heading(_)) => vec![vec![a, [b[0], a[1]], b, [a[0], b[1]]]],
            (None, _) => vec![vec![a, b]],
        };
        if tilt(first).or(tilt(second)).is_none() {
            return true;
        }
        let theirs = outlines(second);
        outlines(first).iter().any(|own| theirs.iter().any(|other| turned::meet(own, other, self.slack)))
    }

    fn is_strict(&self) -> bool {
        self.instance.rules.strict
    }

    /// Outside the paper's model, a leader may cross a box or a brace, and a label may stand within one.
    fn is_wall(&self, obstacle: usize) -> bool {
        self.is_strict() || !self.instance.barriers[obstacle].is_highlight
    }

    /// Whether it stands on its own box, whose frame it may cover.
    fn is_tab(&self, index: usize) -> bool {
        self.instance.sites[index].highlight.is_some() && self.labels[index].is_inside()
    }

    /// Only a pin takes a label into a panel that is not around its own.
    fn is_in_other_panel(&self, index: usize) -> bool {
        let (site, rect, slack) = (&self.instance.sites[index], self.labels[index].rect, self.slack);
        let meets = |it: &kurbo::Rect| {
            it.x0.max(rect.x0) + slack < it.x1.min(rect.x1) && it.y0.max(rect.y0) + slack < it.y1.min(rect.y1)
        };
        let is_around = |it: &kurbo::Rect| site.panel.is_some_and(|own| it.union(self.instance.panels[own]) == *it);
        site.at.is_none() && self.instance.panels.iter().any(|panel| meets(panel) && !is_around(panel))
    }

    fn is_on_its_side(&self, index: usize) -> bool {
        let (point, rect, slack) = (self.labels[index].point, self.labels[index].rect, self.slack);
        // The corners of a turned label's bounds are empty.
        let is_tilted = self.instance.sites[index].tilt(self.labels[index].form).is_some();
        let rect = if is_tilted { kurbo::Rect::from_center_size(rect.center(), kurbo::Size::ZERO) } else { rect };
        self.instance.sites[index].kept_side.is_none_or(|side| match side {
            Side::Left => rect.x1 <= point.x + slack,
            Side::Right => rect.x0 >= point.x - slack,
            Side::Top => rect.y1 <= point.y + slack,
            Side::Bottom => rect.y0 >= point.y - slack,
        })
    }

    fn is_where_it_may_be(&self, index: usize) -> bool {
        let (label, pin) = (&self.labels[index], self.instance.sites[index].pin);
        let (rect, slack) = (label.rect, self.slack);
        let in_frame = self.instance.marked_frame.is_some_and(|frame| {
            rect.x0 + slack < frame.x1
                && frame.x0 + slack < rect.x1
                && rect.y0 + slack < frame.y1
                && frame.y0 + slack < rect.y1
        });
        if let Some(at) = self.instance.sites[index].at {
            return rect.center().distance(at) <= slack;
        }
        if !self.is_on_its_side(index) {
            return false;
        }
        match (label.home, pin) {
            (Home::Omitted, _) => true,
            (Home::Callout(_), _) => self.instance.may_call_out(index),
            (Home::Inside(position), Some(Pin::At(asked))) => position == asked,
            (Home::Inside(_), pin) => matches!(pin, None | Some(Pin::Inside)),
            // The paper's leader has its side at the frame, which may be of any shape.
            (Home::Margin(side), Some(Pin::Side(asked))) => (side == asked || self.is_strict()) && !in_frame,
            (Home::Margin(_), pin) => matches!(pin, None | Some(Pin::Margin)) && !in_frame,
        }
    }

    fn is_drawn(&self, [x, y]: Xy) -> bool {
        self.instance.page.contains((x, y))
    }

    fn lets_out(&self, obstacle: usize, label: usize) -> bool {
        let point = self.labels[label].point;
        (!self.is_strict() || self.instance.barriers[obstacle].is_highlight) && self.holds(obstacle, [point.x, point.y])
    }

    /// By the edges above the point; a point on the outline is not held.
    fn holds(&self, obstacle: usize, point: Xy) -> bool {
        self.instance.barriers[obstacle].regions.iter().any(|region| {
            let above = edges(region).filter(|(a, b)| (a[0] > point[0]) != (b[0] > point[0]));
            let above = above.filter(|(a, b)| a[1] + (b[1] - a[1]) * (point[0] - a[0]) / (b[0] - a[0]) < point[1]);
            let turns: i32 = above.map(|(a, b)| if a[0] < b[0] { 1 } else { -1 }).sum();
            let inside = if region.even_odd { turns % 2 != 0 } else { turns != 0 };
            inside && !edges(region).any(|(a, b)| touches(a, b, point, self.slack))
        })
    }
}

fn edges(region: &Region) -> impl Iterator<Item = (Xy, Xy)> + '_ {
    region.rings.iter().flat_map(|ring| {
        (0..ring.len()).map(|at| (ring[at], ring[(at + 1) % ring.len()])).map(|(a, b)| ([a.x, a.y], [b.x, b.y]))
    })
}

/// The signed distance of `point` from the line through `a` and `b`.
fn offset(a: Xy, b: Xy, point: Xy) -> f64 {
    let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
    (dx * (point[1] - a[1]) - dy * (point[0] - a[0])) / (dx * dx + dy * dy).sqrt().max(f64::MIN_POSITIVE)
}

fn touches(a: Xy, b: Xy, point: Xy, slack: f64) -> bool {
    let within = |k: usize| a[k].min(b[k]) - slack <= point[k] && point[k] <= a[k].max(b[k]) + slack;
    within(0) && within(1) && offset(a, b, point).abs() <= slack
}

/// Whether some of the points lie on each side of the segment's line.
fn parts(segment: &Item, points: &[Xy], slack: f64) -> bool {
    let offsets = points.iter().map(|&point| offset(segment.a, segment.b, point));
    let (low, high) = offsets.fold((0.0_f64, 0.0_f64), |(low, high), offset| (low.min(offset), high.max(offset)));
    low < -slack && high > slack
}

fn cross(first: &Item, second: &Item, slack: f64) -> bool {
    parts(first, &[second.a, second.b], slack) && parts(second, &[first.a, first.b], slack)
}

/// Where two segments that cross do so.
fn meeting(first: &Item, second: &Item) -> Xy {
    let [from, to] = [second.a, second.b].map(|end| offset(first.a, first.b, end));
    [0, 1].map(|k| second.a[k] + (second.b[k] - second.a[k]) * from / (from - to))
}

/// Whether a segment or a point gets into a box: no axis of either separates them.
fn cuts(segment: &Item, rect: &Item, slack: f64) -> bool {
    let overlaps = |k: usize| {
        segment.a[k].max(segment.b[k]) > rect.a[k] + slack && segment.a[k].min(segment.b[k]) < rect.b[k] - slack
    };
    let corners = [rect.a, rect.b, [rect.a[0], rect.b[1]], [rect.b[0], rect.a[1]]];
    overlaps(0) && overlaps(1) && (segment.a == segment.b || parts(segment, &corners, slack))
}

/// Visits every pair of items that could meet, some more than once. The plane is cut into level
/// bands, and within a band only items whose ranges of x overlap are paired.
fn near_pairs(items: &[Item], slack: f64, mut visit: impl FnMut(&Item, &Item)) {
    // An obstacle may have very many edges, which are no concern of each other's.
    let is_edge = |item: &Item| matches!(item.thing, Thing::Edge(_));
    let mut heights: Vec<f64> =
        items.iter().filter(|item| !is_edge(item)).flat_map(|item| [item.a[1], item.b[1]]).collect();
    heights.sort_unstable_by(f64::total_cmp);
    let mut cuts: Vec<f64> =
        heights.iter().copied().step_by(heights.len().isqrt().max(8)).chain(heights.last().copied()).collect();
    cuts.dedup();
    let (mut pieces, mut others): (Vec<Piece>, Vec<Piece>) = Default::default();
    for band in cuts.windows(2) {
        let (top, bottom) = (band[0] - slack, band[1] + slack);
        pieces.clear();
        let present = items.iter().filter(|item| item.a[1].max(item.b[1]) >= top && item.a[1].min(item.b[1]) <= bottom);
        pieces.extend(present.map(|item| Piece::new(item, top, bottom)));
        pieces.sort_unstable_by(|a, b| a.left.total_cmp(&b.left));
        others.clear();
        others.extend(pieces.iter().filter(|piece| !is_edge(piece.item)));
        let mut passed = 0;
        for (at, piece) in pieces.iter().enumerate() {
            passed += usize::from(!is_edge(piece.item));
            let later = if is_edge(piece.item) { &others[passed..] } else { &pieces[at + 1..] };
            for other in later.iter().take_while(|other| other.left <= piece.right + slack) {
                let side_by_side = (piece.through[0] - other.through[0]) * (piece.through[1] - other.through[1]) > 0.0;
                if !side_by_side && piece.top <= other.bottom + slack && other.top <= piece.bottom + slack {
                    visit(piece.item, other.item);
                }
            }
        }
    }
}

/// What a band holds of an item.
#[derive(Clone, Copy)]
struct Piece<'a> {
    item: &'a Item,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
    /// Where a segment's line meets the band's top and bottom; not a number for anything else.
    through: [f64; 2],
}

impl<'a> Piece<'a> {
    fn new(item: &'a Item, top: f64, bottom: f64) -> Self {
        let Item { a, b, .. } = *item;
        let (mut left, mut right, mut through) = (a[0].min(b[0]), a[0].max(b[0]), [f64::NAN; 2]);
        if a[1] != b[1] && !matches!(item.thing, Thing::Label(_) | Thing::Heading(_)) {
            through = [top, bottom].map(|y| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]));
            (left, right) = (left.max(through[0].min(through[1])), right.min(through[0].max(through[1])));
        }
        Self { item, left, right, top: a[1].min(b[1]), bottom: a[1].max(b[1]), through }
    }
}
