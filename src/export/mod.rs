//! Draws an annotated figure as a PNG or a PDF, with its CSS resolved as for the layout.

mod fonts;
mod pdf;

use kurbo::{Affine, Size};
use resvg::tiny_skia::{Color, Pixmap};

use crate::diagnostic::{Diagnostic, Error, Log, Source};
use crate::host::Host;
use crate::limits;
use crate::read::{Figure, Geometry, skia};
use crate::survey::can_draw;
use crate::text::Embedded;
use fonts::FontShelf;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    /// With this many pixels to each of the figure's.
    Png(f64),
    Pdf,
}

/// A whole figure, ready to be drawn.
struct Picture<'a> {
    tree: &'a usvg::Tree,
    /// From the tree's coordinates to CSS pixels.
    transform: Affine,
    size: Size,
    background: Option<[u8; 3]>,
}

/// `fonts` are those that the labels were measured in. Returns the file's bytes and the warnings.
pub(crate) fn export(
    source: &Source,
    fonts: Vec<Embedded>,
    is_dark: bool,
    format: Format,
    host: &dyn Host,
) -> Result<(Vec<u8>, Vec<Diagnostic>), Error> {
    let (mut log, shelf) = (Log::default(), FontShelf::new(fonts));
    let figure = Figure::unmarked(source, &mut log)?;
    let geometry = Geometry::whole(&figure, is_dark, &shelf, host, &mut log)?;
    host.searches_fonts();
    shelf.account_for_itself(&figure.document, host, &mut log);
    let ((drawing, page), scale) = (geometry.drawing(&figure), figure.page.scale.unwrap_or(1.0));
    let zoom = if let Format::Png(zoom) = format { zoom } else { 1.0 };
    if !can_draw(&drawing, page, 1.0 / (scale * zoom)) {
        let diagnostic = Diagnostic::error("a shape or pattern is vastly larger than the canvas, and cannot be drawn");
        return Err(log.fatal(diagnostic.hint("remove it, or write an SVG")));
    }
    let picture = Picture {
        tree: drawing.tree,
        transform: Affine::scale(scale) * Affine::translate(-page.origin().to_vec2()) * drawing.transform,
        size: page.size() * scale,
        background: figure.page.backgrounds[usize::from(is_dark)],
    };
    let bytes = if format == Format::Pdf { pdf::pdf(&picture, &shelf) } else { png(&picture, zoom) };
    Ok((bytes.map_err(|diagnostic| log.fatal(diagnostic))?, log.finish()))
}

fn png(picture: &Picture, zoom: f64) -> Result<Vec<u8>, Diagnostic> {
    let Size { width, height } = picture.size * zoom;
    let [across, down] = [width, height].map(|side| (side - 0.01).ceil().max(1.0));
    let fits = across * down <= limits::IMAGE_PIXELS as f64 && across.max(down) <= limits::IMAGE_SIDE as f64;
    let mut pixmap = fits.then(|| Pixmap::new(across as u32, down as u32)).flatten().ok_or_else(|| {
        let (megapixels, side) = (limits::IMAGE_PIXELS / 1_000_000, limits::IMAGE_SIDE);
        Diagnostic::error(format!(
            "the PNG would have {across} by {down} pixels; the limit is {megapixels} million, and {side} a side"
        ))
        .hint("lower --scale")
    })?;
    picture.background.iter().for_each(|&[red, green, blue]| pixmap.fill(Color::from_rgba8(red, green, blue, 255)));
    resvg::render(picture.tree, skia(Affine::scale(zoom) * picture.transform), &mut pixmap.as_mut());
    pixmap
        .encode_png()
        .map_err(|error| Diagnostic::error(format!("the PNG cannot be made: {error}")).hint("lower --scale"))
}
