//! Resolves the geometry of marked elements, hidden ones too.

use kurbo::Rect;

use super::bearing;
use super::drawing::{Drawing, bounds_of};
use super::expansion;
use super::images::Images;
use super::measure::Measures;
use super::resolve::{Resolved, resolve, resolve_measuring};
use super::scratch::Request;
use crate::diagnostic::{Diagnostic, Error, Log};
use crate::host::Host;
use crate::limits;
use crate::read::css::{Cascade, Doubt};
use crate::read::xml::parse;
use crate::read::{Figure, Purpose};

/// The figure as usvg resolved it.
pub(crate) struct Geometry {
    shown: Resolved,
    /// The wanted elements that the figure hides, and a second pass in which they are shown.
    hidden: Option<(Vec<usize>, Resolved)>,
    /// As a reader who prefers a dark scheme sees it, if that was asked for and may differ.
    dark: Option<Resolved>,
}

impl Geometry {
    pub fn resolve(
        figure: &Figure,
        wanted: &[usize],
        with_dark: bool,
        host: &dyn Host,
        log: &mut Log,
    ) -> Result<Self, Error> {
        Self::resolve_all(figure, wanted, with_dark, host, log).map_err(|diagnostic| log.fatal(diagnostic))
    }

    fn resolve_all(
        figure: &Figure,
        wanted: &[usize],
        with_dark: bool,
        host: &dyn Host,
        log: &mut Log,
    ) -> Result<Self, Diagnostic> {
        let (document, page, sheets) = (&figure.document, &figure.page, &figure.sheets);
        expansion::check(document)?;
        parse::check_well_formed(document.source)?;
        let request = Request {
            cascade: &Cascade::new(document, sheets, page.window, false),
            page,
            wanted,
            hidden: &[],
            guides: &figure.marks.guides,
            images: &Images::read(figure, Purpose::Layout, host, log),
            measures: &Measures::default(),
            is_for_measuring: false,
            fonts: None,
        };
        let (shown, measures) = resolve_measuring(document, &request)?;
        let request = Request { measures: &measures, ..request };
        let first = Drawing::new(&shown, page);
        let missing: Vec<usize> =
            wanted.iter().copied().filter(|&element| first.leaves_of(element).is_empty()).collect();
        let hidden = (!missing.is_empty()).then(|| resolve(document, &Request { hidden: &missing, ..request }));
        let dark = (with_dark && sheets.has_dark_variant(document)).then(|| {
            resolve(document, &Request { cascade: &Cascade::new(document, sheets, page.window, true), ..request })
        });
        let (hidden, dark) = (hidden.transpose()?, dark.transpose()?);
        let mut doubts: Vec<_> = [&shown].into_iter().chain(&dark).flat_map(|it| it.doubts.iter().cloned()).collect();
        doubts.retain(|(_, doubt)| !matches!(doubt, Doubt::Undrawn(_)));
        sheets.warn_of_unread(document, log);
        bearing::warn(document, wanted, &doubts, log);
        Ok(Self { shown, hidden: hidden.map(|resolved| (missing, resolved)), dark })
    }

    /// All of the figure, to be shown. Whatever a browser would draw otherwise is a warning, wherever it is.
    #[cfg(feature = "cli")]
    pub fn whole(
        figure: &Figure,
        is_dark: bool,
        purpose: Purpose,
        fonts: &dyn usvg::FontResolver,
        host: &dyn Host,
        log: &mut Log,
    ) -> Result<Self, Error> {
        let (document, page, sheets) = (&figure.document, &figure.page, &figure.sheets);
        expansion::check(document).map_err(|diagnostic| log.fatal(diagnostic))?;
        let request = Request {
            cascade: &Cascade::new(document, sheets, page.window, is_dark),
            page,
            wanted: &[],
            hidden: &[],
            guides: &[],
            images: &Images::read(figure, purpose, host, log),
            measures: &Measures::default(),
            is_for_measuring: false,
            fonts: Some(fonts),
        };
        let (shown, _) = resolve_measuring(document, &request).map_err(|diagnostic| log.fatal(diagnostic))?;
        sheets.warn_of_unread(document, log);
        bearing::warn_of_all(figure, &shown.doubts, log);
        request.images.warn_of_shortfalls(document, log);
        let has_text =
            |&index: &usize| document.elements[index].is("foreignObject") && !document.text_of(index).trim().is_empty();
        if let Some(index) = (0..document.elements.len()).find(has_text) {
            let diagnostic = Diagnostic::warning("HTML in a foreignObject is drawn as plain, centred text");
            log.at(
                &document.span(&document.elements[index].tag),
                diagnostic.hint("look at the picture, or export the figure with SVG text"),
            );
        }
        Ok(Self { shown, hidden: None, dark: None })
    }

    /// The drawing, and the canvas that it is on.
    pub fn drawing(&self, figure: &Figure) -> (Drawing<'_>, Rect) {
        let mut drawing = Drawing::new(&self.shown, &figure.page);
        if let Some((elements, resolved)) = &self.hidden {
            drawing.adopt(&Drawing::new(resolved, &figure.page), elements);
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
        figure.marks.texts_for_nodes.iter().for_each(|&element| _ = drawing.widen_to_holder(element, page));
        (drawing, page)
    }

    pub fn dark_drawing(&self, figure: &Figure) -> Option<Drawing<'_>> {
        self.dark.as_ref().map(|resolved| Drawing::new(resolved, &figure.page))
    }
}
