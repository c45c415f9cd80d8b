//! Draws an annotated figure as a PNG or a PDF, with its CSS resolved as for the layout.

mod decoration;
mod fonts;
mod pdf;
mod png;

use kurbo::{Affine, Rect, Size};

use crate::diagnostic::{Diagnostic, Error, Log, Source};
use crate::host::Host;
use crate::read::{Figure, Geometry, Purpose};
use crate::survey::can_draw;
use crate::text::Embedded;
use fonts::FontShelf;

const CSS_DENSITY: f64 = 96.0;
/// How far a figure's scale may be off, since its size and its viewBox are written rounded.
const ROUNDING: f64 = 0.005;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    /// With this many pixels to each CSS pixel, if that is given.
    Png(Option<f64>),
    Pdf,
}

/// A whole figure, ready to be drawn.
struct Picture<'a> {
    tree: &'a usvg::Tree,
    /// From the tree's coordinates to pixels: a PNG's own, or else those of CSS.
    transform: Affine,
    size: Size,
    background: [u8; 4],
    /// In pixels, with its colour. Only a PNG has any.
    paper: (Vec<Rect>, [u8; 3]),
}

pub(crate) struct Request {
    pub format: Format,
    /// Those that the labels were measured in.
    pub fonts: Vec<Embedded>,
    pub is_dark: bool,
    /// The dots to the inch of an image that is the figure, whose pixels are the figure's units.
    pub image_density: Option<f64>,
    /// In those units: where a PNG is not to be transparent, since labels there must read on a page of any colour.
    pub paper: Vec<Rect>,
}

/// Returns the file's bytes and the warnings.
pub(crate) fn export(source: &Source, request: Request, host: &dyn Host) -> Result<(Vec<u8>, Vec<Diagnostic>), Error> {
    let (Request { format, fonts, is_dark, image_density, paper }, mut log) = (request, Log::default());
    let figure = Figure::unmarked(source, &mut log)?;
    let shelf = FontShelf::new(fonts, &figure.document);
    let purpose = if format == Format::Pdf { Purpose::Pdf } else { Purpose::Png };
    let geometry = Geometry::whole(&figure, is_dark, purpose, &shelf, host, &mut log)?;
    host.searches_fonts();
    let ((drawing, mut page), mut scale) = (geometry.drawing(&figure), figure.page.scale.unwrap_or(1.0));
    shelf.account_for_itself(&figure.document, drawing.tree, host, &mut log);
    scale = match (format, image_density) {
        (Format::Png(Some(zoom)), _) => scale * zoom,
        (Format::Png(None), Some(_)) => scale.max(1.0),
        _ => scale,
    };
    if format != Format::Pdf && image_density.is_some() && (scale - 1.0).abs() < ROUNDING {
        // Each of the image's pixels falls on one of the PNG's, and is copied as it is.
        (page, scale) = (page.expand(), 1.0);
    }
    if !can_draw(&drawing, page, 1.0 / scale) {
        let diagnostic = Diagnostic::error("a shape or pattern is vastly larger than the canvas, and cannot be drawn");
        return Err(log.fatal(diagnostic.hint("remove it, or write an SVG")));
    }
    let to_pixels = Affine::scale(scale) * Affine::translate(-page.origin().to_vec2());
    let paper = paper.into_iter().map(|rect| to_pixels.transform_rect_bbox(rect)).collect();
    let picture = Picture {
        tree: drawing.tree,
        transform: to_pixels * drawing.transform,
        size: page.size() * scale,
        background: figure.page.backgrounds[usize::from(is_dark)],
        paper: (paper, if is_dark { [0; 3] } else { [255; 3] }),
    };
    let bytes = match format {
        Format::Png(zoom) => {
            png::png(&picture, image_density.map_or(CSS_DENSITY * zoom.unwrap_or(1.0), |it| it * scale))
        }
        Format::Pdf => pdf::pdf(&picture, &shelf),
    };
    Ok((bytes.map_err(|diagnostic| log.fatal(diagnostic))?, log.finish()))
}
