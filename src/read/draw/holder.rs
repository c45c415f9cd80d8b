//! Finds the shape that a text stands in, where the figure does not group the two.

use kurbo::{Axis, Rect};

use super::drawing::{Body, Drawing, Leaf, bounds_of};

/// A shape with less than this many times the text's area only backs it.
const LEAST_AREA: f64 = 1.3;
/// One that has this share of the canvas, both across and down, is the sheet.
const SHEET: f64 = 0.9;
/// A cluster's title is within this many of its own heights from the top or the bottom.
const TITLE_REACH: f64 = 1.5;

impl Drawing<'_> {
    /// The smallest shape around a text element, as the number of its leaf.
    pub fn holder_of(&self, element: usize, page: Rect) -> Option<usize> {
        let text = bounds_of(self.leaves_of(element))?;
        let (index, holder) = self.smallest_around(text, page)?;
        let rim = (text.y0 - holder.bounds.y0).min(holder.bounds.y1 - text.y1);
        let names_it = rim <= TITLE_REACH * text.height()
            || !self.has_nodes_in(holder.bounds) && !self.is_in_listing(text, holder.bounds);
        (names_it && !self.is_in_scale(text, index, page)).then_some(index)
    }

    fn smallest_around(&self, text: Rect, page: Rect) -> Option<(usize, &Leaf<'_>)> {
        let is_sheet = |rect: Rect| rect.width() >= SHEET * page.width() && rect.height() >= SHEET * page.height();
        let around = self.leaves.iter().enumerate().filter(|(_, leaf)| !is_sheet(leaf.bounds) && holds(leaf, text));
        around.min_by(|a, b| a.1.bounds.area().total_cmp(&b.1.bounds.area()))
    }

    /// Whether the text is one of a row or a column of three or more that stand apart on the shape, as the numbers on a ruler do.
    fn is_in_scale(&self, text: Rect, holder: usize, page: Rect) -> bool {
        let texts = self.leaves.iter().filter(|leaf| matches!(leaf.body, Body::Lettering(_))).map(|leaf| leaf.bounds);
        let others = texts.filter(|it| self.leaves[holder].bounds.contains(it.center()) && !text.contains(it.center()));
        [Axis::Horizontal, Axis::Vertical].into_iter().any(|across| {
            let is_in_line = |it: &Rect| (it.center() - text.center()).get_coord(across).abs() < text.height() / 2.0;
            let is_on_it = |it: &Rect| self.smallest_around(*it, page).is_some_and(|own| own.0 == holder);
            let peers: Vec<Rect> = others.clone().filter(is_in_line).take(50).filter(is_on_it).collect();
            peers.len() >= 2 && peers.iter().all(|it| !it.overlaps(text.inset(text.height())))
        })
    }

    /// Whether the text is one line of several that are flush left, as in a window of code. A node's lines are centred.
    fn is_in_listing(&self, text: Rect, holder: Rect) -> bool {
        let is_other_line = |it: &Leaf| {
            matches!(it.body, Body::Lettering(_))
                && holder.contains_rect(it.bounds)
                && !text.contains(it.bounds.center())
        };
        (text.center().x - holder.center().x).abs() > text.height()
            && self.leaves.iter().filter(|it| is_other_line(it)).nth(1).is_some()
    }

    /// Whether this is a cluster, in which a loose text names an edge and not the whole.
    fn has_nodes_in(&self, outer: Rect) -> bool {
        let within = || self.leaves.iter().filter(|leaf| outer.contains_rect(leaf.bounds));
        let mut texts = within().filter(|leaf| matches!(leaf.body, Body::Lettering(_))).take(50);
        texts.any(|text| within().any(|leaf| leaf.bounds.area() < 0.5 * outer.area() && holds(leaf, text.bounds)))
    }
}

fn holds(leaf: &Leaf, text: Rect) -> bool {
    // The width of HTML text is an estimate.
    let core = text.inflate(-0.15 * text.width(), -0.15 * text.height());
    leaf.bounds.contains_rect(core)
        && leaf.opacity > 0.0
        && leaf.bounds.area() >= LEAST_AREA * text.area()
        && leaf.path().is_some()
        && leaf.regions(text.height() / 10.0)[0].holds(text.center())
}
