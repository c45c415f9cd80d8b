//! Places right beside a part that is too small for its name, where nothing else could be meant.

use kurbo::{Rect, Vec2};

use crate::layout::{Beside, Ground, Position, Site};
use crate::survey::picture::coverage::Patch;
use crate::survey::picture::ground::GroundMap;
use crate::survey::picture::pixels::Sums;

/// A longer part, in ems, has no one place that is beside it.
const LARGEST: f64 = 6.0;
/// From the part to its name, and from the name to anything else, in ems.
const GAP: Vec2 = Vec2::new(0.3, 0.12);
const ROOM: Vec2 = Vec2::new(1.0, 0.7);
/// The part's own outline may reach this many ems past it.
const OUTLINE: f64 = 0.15;
const POSITIONS: [Position; 4] = [Position::East, Position::West, Position::North, Position::South];

pub(crate) fn places(site: &Site, patch: &Patch, ground: &GroundMap) -> Vec<Beside> {
    let (em, pixels, size) = (ground.em, ground.raster.pixels, site.sizes[site.forms.beside]);
    if patch.grid.rect(patch.grid.all()).size().max_side() > LARGEST * em {
        return Vec::new();
    }
    let sums = Sums::new(&patch.on, patch.grid.width);
    let meets_part = |rect: Rect| sums.over(patch.grid.window(rect)) > 0;
    let is_foreign = |(x, y): (usize, usize)| {
        let centre = pixels.centre(x, y);
        (ground.raster.edge(y * pixels.width + x) > 0.1 || ground.part_at(centre).is_some())
            && !meets_part(Rect::from_points(centre, centre).inset(OUTLINE * em + 1.5 * pixels.size))
    };
    let place = |position: Position| {
        let at =
            |step: u32| Rect::from_center_size(site.point + position.signs() * (0.05 * em * f64::from(step)), size);
        let rect = (0..2000).map(at).find(|rect| !meets_part(rect.inflate(GAP.x * em, GAP.y * em)))?;
        let room = rect.inflate(ROOM.x * em, ROOM.y * em);
        let is_clear = ground.page.contains_rect(rect.inset(GAP.x * em))
            && ground.is_open(rect)
            && !pixels.window(room).cells().any(is_foreign);
        is_clear.then_some(Beside { position, form: site.forms.beside, centre: rect.center(), price: 0.0 })
    };
    POSITIONS.into_iter().filter_map(place).collect()
}
