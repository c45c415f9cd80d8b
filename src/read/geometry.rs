//! Resolves the geometry of marked elements, hidden ones too.

use kurbo::{Point, Rect};

use super::drawing::{Drawing, bounds_of};
use super::resolve::{Resolved, linked_images, resolve};
use super::scratch::Request;
use super::{Figure, expansion};
use crate::diagnostic::{Error, Log};
use crate::host::Host;
use crate::limits;

/// The figure as usvg resolved it.
pub(crate) struct Geometry {
    shown: Resolved,
    /// The wanted elements that the figure hides, and a second pass in which they are shown.
    hidden: Option<(Vec<usize>, Resolved)>,
}

impl Geometry {
    pub fn resolve(figure: &Figure, wanted: &[usize], host: &dyn Host, log: &mut Log) -> Result<Self, Error> {
        let document = &figure.document;
        expansion::check(document).map_err(|diagnostic| log.fatal(diagnostic))?;
        let images = linked_images(document, host, log);
        let request =
            Request { wanted, hidden: &[], guides: &figure.marks.guides, view: figure.page.view, images: &images };
        let shown = resolve(document, &request).map_err(|diagnostic| log.fatal(diagnostic))?;
        let first = Drawing::new(&shown, Point::ZERO);
        let missing: Vec<usize> =
            wanted.iter().copied().filter(|&element| first.leaves_of(element).is_empty()).collect();
        let hidden = (!missing.is_empty()).then(|| resolve(document, &Request { hidden: &missing, ..request }));
        let hidden = hidden.transpose().map_err(|diagnostic| log.fatal(diagnostic))?;
        Ok(Self { shown, hidden: hidden.map(|resolved| (missing, resolved)) })
    }

    /// The drawing, and the canvas that it is on.
    pub fn drawing(&self, figure: &Figure) -> (Drawing<'_>, Rect) {
        let origin = figure.page.view.map_or(Point::ZERO, |view| view.origin());
        let mut drawing = Drawing::new(&self.shown, origin);
        if let Some((elements, resolved)) = &self.hidden {
            drawing.adopt(&Drawing::new(resolved, origin), elements);
        }
        let page = figure.page.view.unwrap_or_else(|| {
            let points = figure.marks.anchors.iter().filter_map(|anchor| anchor.point);
            let reach =
                points.fold(bounds_of(&drawing.leaves).unwrap_or(Rect::ZERO), |reach, point| reach.union_pt(point));
            // A browser gives such a figure 300 by 150 pixels, or else the whole window.
            Rect::new(
                0.0,
                0.0,
                reach.x1.ceil().clamp(300.0, limits::COORDINATE),
                reach.y1.ceil().clamp(150.0, limits::COORDINATE),
            )
        });
        (drawing, page)
    }
}
