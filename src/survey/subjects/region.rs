//! A region is named in it: wrapped, smaller or turned to fit, and a little over its border before it takes a leader.
//! A thin one is named against it.

use kurbo::{Point, Rect, Vec2};

use super::Subject;
use super::room::Room;
use crate::layout::{Beside, Footprint, Position, Side, Site, TASTE, Tilt};
use crate::read::Leaf;
use crate::survey::anchors::kind::Kind;
use crate::survey::picture::coverage::Patch;

/// So many points of a region are tried as its name's middle.
const CENTRES: usize = 60;
/// A name is tested in so many points along it, on three lines.
const ALONG: i32 = 9;
/// The least share of those that lies on an area, and on a part, whose neighbours may be anything.
const AREA_COVER: f64 = 0.55;
const PART_COVER: f64 = 0.85;
/// From the way that the region lies, in degrees.
const TURNS: [f64; 3] = [0.0, -15.0, 15.0];
/// In ems: from a thin region to its name, and the thickest that counts as thin.
const GAP: f64 = 0.3;
const THIN: f64 = 1.5;

/// An area is a region. So is a part among parts that mostly carry their names, as wedges and ribbons do.
pub(super) fn find(sites: &[Site], kinds: &[Kind], cramped: Vec<(usize, Patch)>) -> Vec<(usize, Subject)> {
    let roomy = sites.iter().filter(|site| site.part.as_ref().is_some_and(|part| !part.middles.is_empty())).count();
    let are_regions = roomy > cramped.len();
    let is_slat = |leaf: &Leaf| {
        leaf.path().is_some_and(|path| (4..=5).contains(&path.data().points().len()) && path.fill().is_some())
    };
    let subject = |(site, patch): (usize, Patch)| match &kinds[site] {
        Kind::Part { leaves, .. } if !are_regions => {
            (leaves.len() == 1 && is_slat(&leaves[0])).then_some((site, Subject::Slat(patch)))
        }
        Kind::Part { .. } => Some((site, Subject::Region(patch, PART_COVER))),
        _ => Some((site, Subject::Region(patch, AREA_COVER))),
    };
    cramped.into_iter().filter_map(subject).collect()
}

pub(super) fn places(site: &mut Site, patch: &Patch, least_cover: f64, may_turn: bool, room: &Room) -> Vec<Beside> {
    let (em, taste) = (room.em(), &TASTE.convention);
    let mut places = against(site, patch, room);
    if places.iter().any(|it| it.price < taste.dearest) {
        return places;
    }
    let on = patch.grid.all().cells().filter(|&(x, y)| patch.on[y * patch.grid.width + x] != 0);
    let centres: Vec<Point> = on.step_by((patch.count() / CENTRES) | 1).map(|(x, y)| patch.grid.centre(x, y)).collect();
    let lie = lie_of(&centres);
    let turns = TURNS.map(|turn| lie + turn).into_iter().filter(|it| may_turn && (10.0..=90.0).contains(&it.abs()));
    let widest = site.sizes[site.forms.beside].width;
    let forms: Vec<usize> = (0..site.sizes.len()).filter(|&form| site.sizes[form].width <= widest).collect();
    for degrees in [0.0].into_iter().chain(turns) {
        for &form in &forms {
            let tilt = Tilt::new(site.sizes[form], degrees, 0.0);
            let price = |centre: Point| {
                let shape = Footprint::new(Rect::from_center_size(centre, tilt.upright), Some(&tilt));
                let outside = 1.0 - Some(cover(patch, centre, &tilt)).filter(|&it| it >= least_cover)?;
                let is_foreign =
                    |it: Rect| least_cover == PART_COVER && room.ground.foreign_part(room.site, it).is_some();
                let is_barred = shape.samples().into_iter().any(|it| room.ground.has_words(it) || is_foreign(it));
                let price =
                    taste.over_border * outside + 0.1 * centre.distance(site.point) / em + room.overhang(shape.bounds);
                (!is_barred).then_some((centre, price))
            };
            let all = [site.point].into_iter().chain(centres.iter().copied()).filter_map(price);
            if let Some((centre, price)) = all.min_by(|a, b| a.1.total_cmp(&b.1)) {
                let price = price + site.price_in_middle(form, em) + taste.turned * f64::from(degrees != 0.0);
                let form = if degrees == 0.0 { form } else { site.add_form_along(tilt) };
                places.push(Beside { position: Position::Center, form, centre, price });
            }
        }
    }
    places
}

/// The principal axis, in degrees anticlockwise.
fn lie_of(points: &[Point]) -> f64 {
    let mean = points.iter().map(|it| it.to_vec2()).sum::<Vec2>() / points.len() as f64;
    let doubled = |it: Vec2| Vec2::new(it.x * it.x - it.y * it.y, -2.0 * it.x * it.y);
    let degrees =
        (points.iter().map(|it| doubled(it.to_vec2() - mean)).sum::<Vec2>().atan2().to_degrees() / 2.0).round();
    // What is plumb reads upward.
    if degrees.abs() > 87.0 { 90.0 } else { degrees }
}

/// The share of a name's ink that would lie on the region.
fn cover(patch: &Patch, centre: Point, tilt: &Tilt) -> f64 {
    let (step, up) =
        (tilt.axis * tilt.size.width / f64::from(ALONG - 1), tilt.axis.turn_90() * 0.36 * tilt.size.height);
    let points = (-ALONG / 2..=ALONG / 2)
        .flat_map(|nth| [-1.0, 0.0, 1.0].map(|line| centre + step * f64::from(nth) + up * line));
    points.filter(|&point| patch.has(point)).count() as f64 / f64::from(3 * ALONG)
}

pub(super) fn against(site: &Site, patch: &Patch, room: &Room) -> Vec<Beside> {
    let (em, form) = (room.em(), site.forms.beside);
    let beside = |side: Side| {
        let at = |out: f64| side.point(side.along(site.point), side.out(site.point) + out);
        let edge = (0..)
            .map(|step| f64::from(step) * patch.grid.size)
            .find(|&out| !patch.has(at(out)))
            .filter(|&it| it < THIN * em / 2.0)?;
        let centre = at(edge + GAP * em + side.extents(site.sizes[form]).1 / 2.0);
        let rect = Rect::from_center_size(centre, site.sizes[form]);
        let price = room.price(rect).filter(|_| room.ground.is_open(rect))?;
        Some(Beside { position: side.position(), form, centre, price })
    };
    Side::ALL.into_iter().filter_map(beside).collect()
}
