//! A box is named against its edge, as by a tab, or in it if it is large. A badge sits on a corner.

use kurbo::{Rect, Size, Vec2};

use super::room::Room;
use super::{Subject, forms, place};
use crate::layout::{Bands, Beside, Site, TASTE};
use crate::survey::Scene;

/// A point of the box, and where the label's middle is from there. Both are in half sizes. The best come first.
type Slot = [(f64, f64); 2];

const TABS: [Slot; 13] = [
    [(-1.0, -1.0), (1.0, -1.0)],
    [(1.0, 0.0), (1.0, 0.0)],
    [(0.0, 0.0), (0.0, 0.0)],
    [(-1.0, 0.0), (-1.0, 0.0)],
    [(-1.0, 1.0), (1.0, 1.0)],
    [(1.0, -1.0), (-1.0, -1.0)],
    [(1.0, -1.0), (-1.0, 1.0)],
    [(-1.0, -1.0), (1.0, 1.0)],
    [(0.0, -1.0), (0.0, -1.0)],
    [(1.0, 1.0), (-1.0, 1.0)],
    [(0.0, 1.0), (0.0, 1.0)],
    [(1.0, 1.0), (-1.0, -1.0)],
    [(-1.0, 1.0), (1.0, -1.0)],
];
const BADGES: [Slot; 9] = [
    [(-1.0, -1.0), (0.0, 0.0)],
    [(1.0, -1.0), (0.0, 0.0)],
    [(-1.0, 0.0), (-1.0, 0.0)],
    [(1.0, 0.0), (1.0, 0.0)],
    [(-1.0, -1.0), (1.0, 1.0)],
    [(1.0, -1.0), (-1.0, 1.0)],
    [(0.0, -1.0), (0.0, -1.0)],
    [(-1.0, 1.0), (0.0, 0.0)],
    [(1.0, 1.0), (0.0, 0.0)],
];
/// In ems: from a box to plain text, and from a label to another's box.
const GAP: f64 = 0.25;
/// A box holds a label that takes no more than this share of it.
const MOST_COVERED: f64 = 0.3;
/// A box is a pane if both its sides are so many times as long as its label is high.
const PANE: f64 = 3.5;

/// All boxes and braces.
pub(super) struct Frames {
    all: Vec<Rect>,
    index: Bands,
}

impl Frames {
    pub fn of(sites: &[Site], scene: &Scene) -> Self {
        let named = sites.iter().filter_map(|site| Some(site.highlight?.rect()));
        let all: Vec<Rect> = named.chain(scene.bare_boxes.iter().copied()).collect();
        Self { index: Bands::of(scene.grounds.figure.page, all.iter().copied()), all }
    }

    /// Whether the label of one cuts another, or could be taken for its name.
    pub fn mislead(&self, label: Rect, own: Rect, em: f64) -> bool {
        let (gap, core) = (GAP * em, label.inset(-GAP * em / 2.0).abs());
        let misleads = |other: Rect| match own.contains_rect(core) {
            _ if other.contains_rect(own.inset(-gap)) => !other.contains_rect(core),
            true => other.overlaps(core),
            false => other.overlaps(label.inset(gap / 2.0)),
        };
        self.index.near(label.inset(em)).map(|at| self.all[at]).any(|other| other != own && misleads(other))
    }
}

/// For each site. A slot costs each box what it costs its siblings too, so that all take the same one if they can.
pub(super) fn places<'r>(
    sites: &[Site],
    subjects: &[Subject],
    frames: &Frames,
    is_badge: impl Fn(usize) -> bool,
    room: impl Fn(usize) -> Room<'r>,
) -> Vec<Vec<Beside>> {
    let own = |at: usize| if let Subject::Box(rect) = subjects[at] { Some((at, rect)) } else { None };
    let named: Vec<(usize, Rect)> = (0..sites.len()).filter_map(own).collect();
    let (taste, mut places) = (&TASTE.convention, vec![Vec::new(); sites.len()]);
    for (slots, are_badges) in [(&TABS[..], false), (&BADGES[..], true)] {
        let siblings: Vec<&(usize, Rect)> = named.iter().filter(|it| is_badge(it.0) == are_badges).collect();
        for (rank, &slot) in slots.iter().enumerate() {
            let best = |&&(at, frame): &&(usize, Rect)| {
                let (site, room) = (&sites[at], room(at));
                let in_form = |(form, breaks): (usize, f64)| {
                    let rect =
                        in_slot(frame, slot, site.sizes[form], if room.is_plate { 0.0 } else { GAP * room.em() })?;
                    // A badge is read by its middle, and may reach over the next row.
                    let read = if are_badges { rect.inset(-0.4 * rect.height()) } else { rect };
                    let is_misread = frames.mislead(read, frame, room.em());
                    let under_badge = || room.hiding(rect).min(taste.most_under_badge) + room.overhang(rect);
                    let ground = if are_badges { under_badge() } else { room.price(rect)? };
                    (!is_misread).then(|| place(rect, form, frame.center(), breaks + ground))
                };
                forms(site, room.em()).filter_map(in_form).min_by(|a, b| a.price.total_cmp(&b.price))
            };
            let each: Vec<Option<Beside>> = siblings.iter().map(best).collect();
            let prices = each.iter().map(|it| it.map_or(taste.dearest, |it| it.price.min(taste.dearest)));
            let shared = taste.per_rank * rank as f64 + taste.like_siblings * prices.sum::<f64>() / each.len() as f64;
            for (&&(at, _), found) in siblings.iter().zip(each) {
                let found = found.filter(|it| it.price < taste.dearest);
                places[at]
                    .extend(found.map(|it| Beside { price: (1.0 - taste.like_siblings) * it.price + shared, ..it }));
            }
        }
    }
    keep_off_image(&mut places, &named, sites, room);
    places
}

/// A pane at an image's edge is named from the margin, where its plate hides nothing. Its siblings follow if they can.
fn keep_off_image<'r>(
    places: &mut [Vec<Beside>],
    named: &[(usize, Rect)],
    sites: &[Site],
    room: impl Fn(usize) -> Room<'r>,
) {
    let rect = |at: usize, it: &Beside| Rect::from_center_size(it.centre, sites[at].sizes[it.form]);
    let is_off = |at: usize, it: &Beside| {
        room(at).is_plate && rect(at, it).intersect(room(at).ground.page).area() < MOST_COVERED * rect(at, it).area()
    };
    let at_edge: Vec<_> = named.iter().filter(|(at, _)| places[*at].iter().any(|it| is_off(*at, it))).collect();
    if !at_edge.iter().any(|(at, frame)| frame.size().min_side() >= PANE * sites[*at].sizes[0].height) {
        return;
    }
    for &(at, frame) in at_edge {
        let (room, middle) = (room(at), frame.center());
        places[at].retain(|it| is_off(at, it));
        for it in &mut places[at] {
            let is_centred = (it.centre.x - middle.x).abs().min((it.centre.y - middle.y).abs()) < room.em();
            let price = room.overhang(rect(at, it)) + sites[at].price_of_breaks(it.form, room.em());
            it.price = price / 2.0 + f64::from(!is_centred);
        }
    }
}

/// `None` if it would lie in a box that is too small for it.
fn in_slot(frame: Rect, [at, toward]: Slot, size: Size, gap: f64) -> Option<Rect> {
    let (at, toward) = (Vec2::from(at), Vec2::from(toward));
    let is_outside = at.x * toward.x > 0.0 || at.y * toward.y > 0.0;
    // Along the edge that it stands against, it is flush with the corner.
    let offset = |at: f64, toward: f64, own: f64, length: f64| {
        at * own / 2.0 + toward * (length / 2.0 + gap * f64::from(!is_outside || at * toward > 0.0))
    };
    let shift = Vec2::new(
        offset(at.x, toward.x, frame.width(), size.width),
        offset(at.y, toward.y, frame.height(), size.height),
    );
    let (rect, is_on_corner) =
        (Rect::from_center_size(frame.center() + shift, size), toward == Vec2::ZERO && at != Vec2::ZERO);
    let is_roomy = size.area() * if is_on_corner { 0.25 } else { 1.0 } <= MOST_COVERED * frame.area();
    (is_outside || is_roomy && (is_on_corner || frame.inset(1e-6 * size.width).contains_rect(rect))).then_some(rect)
}
