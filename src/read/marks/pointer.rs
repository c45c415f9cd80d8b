//! What lies under the pointer on the live page, in the figure's user units.

use kurbo::{Point, Rect};

use super::list::{Nameable, nameable};
use crate::diagnostic::{Error, Log};
use crate::host::Host;
use crate::layout::{Region, distance_to_segment};
use crate::read::{Figure, Leaf, bounds_of};

/// What takes more than this share of the canvas is the drawing or its sheet, and no part of it.
const LARGEST_SHARE: f64 = 0.6;
/// A part of more shapes is outlined by its bounds.
const MOST_OUTLINED: usize = 200;
const MOST_SHAPES: usize = 20_000;

#[derive(Default)]
pub(crate) struct Parts {
    pub canvas: Rect,
    named: Vec<Part>,
    /// Every filled shape, in painting order.
    shapes: Vec<Part>,
}

pub(crate) struct Part {
    /// `None` for a shape that no target names.
    pub name: Option<Nameable>,
    pub bounds: Rect,
    /// For each of its shapes, the inside and then the stroke.
    regions: Vec<Vec<Region>>,
}

impl Parts {
    pub fn of(figure: &Figure, host: &dyn Host) -> Result<Self, Error> {
        let to_user = figure.page.to_page.inverse();
        nameable(figure, host, &mut Log::default(), |names, drawing, page| {
            let part = |name: Option<Nameable>, leaves: &[Leaf]| {
                let regions = |leaf: &Leaf| {
                    Leaf { transform: to_user * leaf.transform, ..*leaf }.regions(page.size().max_side() / 1000.0)
                };
                let bounds = to_user.transform_rect_bbox(bounds_of(leaves).unwrap_or_default());
                Part { name, bounds, regions: leaves.iter().map(regions).collect() }
            };
            let is_filled = |leaf: &&Leaf| leaf.opacity > 0.0 && leaf.path().is_some_and(|path| path.fill().is_some());
            let shapes = drawing.leaves.iter().filter(is_filled).take(MOST_SHAPES);
            Self {
                canvas: to_user.transform_rect_bbox(page),
                shapes: shapes.map(|leaf| part(None, std::slice::from_ref(leaf))).collect(),
                named: names
                    .into_iter()
                    .map(|name| (drawing.leaves_of(name.element), name))
                    .map(|it| part(Some(it.1), it.0))
                    .collect(),
            }
        })
    }

    /// The smallest named part at the point, or within `reach` of it; failing that, the uppermost shape.
    pub fn at(&self, point: Point, reach: f64) -> Option<&Part> {
        let is_part = |part: &&Part| part.bounds.area() <= LARGEST_SHARE * self.canvas.area();
        let named = self.named.iter().filter(|part| part.is_at(point, reach));
        let named = named.min_by(|a, b| a.bounds.area().total_cmp(&b.bounds.area()));
        named
            .filter(is_part)
            .or_else(|| self.shapes.iter().rfind(|shape| shape.is_at(point, 0.0)).filter(is_part))
            .or(named)
    }

    pub fn names(&self) -> impl Iterator<Item = (&Nameable, Rect)> {
        self.named.iter().filter_map(|part| Some((part.name.as_ref()?, part.bounds)))
    }
}

impl Part {
    fn is_at(&self, point: Point, reach: f64) -> bool {
        let is_near =
            |region: &Region| region.holds(point) || region.edges().any(|it| distance_to_segment(it, point) < reach);
        self.bounds.inset(reach).contains(point) && self.regions.iter().flatten().any(is_near)
    }

    /// As the data of an SVG path.
    pub fn outline(&self) -> String {
        let whole = Region::from_rect(self.bounds);
        let insides: Vec<&Region> = if self.regions.len() > MOST_OUTLINED {
            vec![&whole]
        } else {
            self.regions.iter().map(|it| &it[0]).collect()
        };
        let ring = |ring: &Vec<Point>| {
            format!(
                "M{}Z",
                ring.iter().map(|it| format!("{} {}", it.x as f32, it.y as f32)).collect::<Vec<_>>().join(" ")
            )
        };
        insides.iter().flat_map(|region| &region.rings).map(ring).collect()
    }
}
