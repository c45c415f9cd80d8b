//! The artwork rendered once, small: where it has ink, where it has detail, and its colour.

use kurbo::{Affine, Rect};
use resvg::tiny_skia::Pixmap;
use rustc_hash::FxHashSet;
use usvg::Node;

use super::pixels::{Pixels, Sums, Window};
use crate::diagnostic::{Diagnostic, Log};
use crate::read::{Body, Drawing, Leaf, affine, skia};

/// A pixel is blank if no channel differs from the paper by more than this.
const BLANK: u8 = 6;
/// Steps in colour between neighbouring pixels count as an edge from the first of these, and fully from the second.
const FAINTEST_EDGE: u8 = 10;
const PLAINEST_EDGE: u8 = 74;
const FULL_EDGE: f64 = (PLAINEST_EDGE - FAINTEST_EDGE) as f64;
/// A line across a panel that is more levels than this from its ground says something, and is no grid line.
const BOLDEST_GRID: f32 = 100.0;
/// A pattern's tile is rendered whole, so one of more pixels a side than this would exhaust the memory.
const LARGEST_TILE: f64 = 8000.0;
/// The rasteriser fails on curves that reach about a hundred times this many pixels out.
const FURTHEST: f64 = 1e6;

pub(crate) struct Raster {
    pub pixels: Pixels,
    pub paper: [u8; 3],
    /// Premultiplied.
    rgba: Vec<u8>,
    edges: Vec<u8>,
    edge_sums: Sums,
    ink_sums: Sums,
    /// Around all the ink.
    pub inked: Option<Rect>,
    /// The colour of a flat sheet that covers the whole canvas, and shows all round its edge.
    pub sheet: Option<[u8; 3]>,
}

/// A line that spans a chart's panel.
pub(crate) struct GridLine {
    pub rect: Rect,
    pub color: [u8; 3],
    pub opacity: f32,
}

impl Raster {
    /// `dots` are anchors, which the layout keeps clear of by itself, so they count as no detail. The `grid` is ground.
    pub fn render(
        drawing: &Drawing,
        pixels: Pixels,
        paper: [u8; 3],
        (dots, grid): (&[Rect], &[GridLine]),
        log: &mut Log,
    ) -> Self {
        let mut pixmap =
            Pixmap::new(pixels.width as u32, pixels.height as u32).expect("the grid is small and not empty");
        if drawing.leaves.iter().all(|leaf| can_render(leaf, pixels)) {
            resvg::render(drawing.tree, skia(pixels.transform() * drawing.transform), &mut pixmap.as_mut());
        } else {
            let diagnostic = Diagnostic::warning(
                "a shape or pattern is vastly larger than the canvas, so labels are placed without looking at the artwork",
            );
            log.add(diagnostic.hint("remove it, or cut it down to what shows"));
        }
        let mut rgba = pixmap.take();
        grid.iter().for_each(|line| rub_out(line, &mut rgba, pixels, paper));
        let mut raster = Self::measure(rgba, pixels, paper, dots);
        // A screenshot ends where it does: on more of its colour, labels would pass for a part of it.
        let is_image = |leaf: &Leaf| matches!(leaf.body, Body::Image(_)) && leaf.opacity > 0.0;
        let page = pixels.rect(pixels.all());
        if drawing.leaves.iter().filter(|leaf| is_image(leaf)).any(|it| it.bounds.area() > page.area() / 2.0) {
            raster.sheet = raster.sheet.filter(|&sheet| sheet == paper);
        }
        raster
    }

    /// The `source` as `zoom` shows it, but for the paths that are `left_out`.
    pub fn enlarged(
        drawing: &Drawing,
        left_out: &[&usvg::Path],
        (source, zoom): (Rect, Affine),
        pixels: Pixels,
        paper: [u8; 3],
    ) -> Self {
        let mut pixmap =
            Pixmap::new(pixels.width as u32, pixels.height as u32).expect("the grid is small and not empty");
        let as_seen = Pixels::new(source, source.width() / pixels.width as f64);
        if drawing.leaves.iter().all(|leaf| can_render(leaf, as_seen)) {
            let left_out = left_out.iter().map(|&path| std::ptr::from_ref(path)).collect();
            render_without(drawing.tree.root(), &left_out, pixels.transform() * zoom * drawing.transform, &mut pixmap);
        }
        Self::measure(pixmap.take(), pixels, paper, &[])
    }

    /// A canvas of one colour, or a clear one.
    pub fn plain(pixels: Pixels, color: Option<[u8; 3]>, paper: [u8; 3]) -> Self {
        let pixel = color.map_or([0; 4], |[red, green, blue]| [red, green, blue, 255]);
        Self::measure(pixel.repeat(pixels.width * pixels.height), pixels, paper, &[])
    }

    fn measure(rgba: Vec<u8>, pixels: Pixels, paper: [u8; 3], dots: &[Rect]) -> Self {
        let (width, height) = (pixels.width, pixels.height);
        let shown: Vec<[u8; 3]> = rgba.chunks_exact(4).map(|pixel| over(pixel, paper)).collect();
        let ink: Vec<u8> = shown.iter().map(|&pixel| u8::from(color_step(pixel, paper) > BLANK)).collect();
        let mut edges = vec![0; width * height];
        // The last row and column may lie partly off the canvas, which is no edge of the drawing's.
        for y in 0..height.saturating_sub(2) {
            let (row, below) = (&shown[y * width..][..width], &shown[(y + 1) * width..][..width]);
            for x in 0..width.saturating_sub(2) {
                let step = color_step(row[x], row[x + 1]).max(color_step(row[x], below[x]));
                edges[y * width + x] = step.clamp(FAINTEST_EDGE, PLAINEST_EDGE) - FAINTEST_EDGE;
            }
        }
        for dot in dots {
            pixels.window(dot.inset(1.5 * pixels.size)).cells().for_each(|(x, y)| edges[y * width + x] = 0);
        }
        let (right, bottom) = (width.saturating_sub(2), height.saturating_sub(2));
        let sides =
            [0, bottom].map(|y| (y * width, 1, right)).into_iter().chain([0, right].map(|x| (x, width, bottom)));
        let rim: Vec<usize> =
            sides.flat_map(|(start, step, last)| (0..=last).map(move |at| start + at * step)).collect();
        let mut shades: Vec<[u8; 3]> = rim.iter().map(|&at| shown[at]).collect();
        shades.sort_unstable();
        let is_sheet = |color: &[u8; 3]| {
            10 * shades.iter().filter(|&&shade| color_step(shade, *color) <= BLANK).count() >= 8 * rim.len()
        };
        let is_covered = rim.iter().all(|&at| rgba[4 * at + 3] > 127);
        // A translucent colour takes on that of the page, so no one colour could carry it on.
        let is_opaque = 2 * rim.iter().filter(|&&at| rgba[4 * at + 3] == u8::MAX).count() > rim.len();
        let own = is_opaque.then(|| shades[shades.len() / 2]);
        let sheet = [paper].into_iter().chain(own).find(is_sheet).filter(|_| is_covered);
        let (edge_sums, ink_sums) = (Sums::new(&edges, width), Sums::new(&ink, width));
        let mut raster = Self { pixels, paper, rgba, edges, edge_sums, ink_sums, inked: None, sheet };
        raster.inked = raster.ink_bounds();
        raster
    }

    fn ink_bounds(&self) -> Option<Rect> {
        let all = self.pixels.all();
        let column = |x: usize| self.ink_sums.over(Window { x0: x, x1: x + 1, ..all }) > 0;
        let row = |y: usize| self.ink_sums.over(Window { y0: y, y1: y + 1, ..all }) > 0;
        let (x0, x1) = ((0..all.x1).position(column)?, (0..all.x1).rposition(column)? + 1);
        let (y0, y1) = ((0..all.y1).position(row)?, (0..all.y1).rposition(row)? + 1);
        Some(self.pixels.rect(Window { x0, y0, x1, y1 }))
    }

    /// Whether the artwork is one even colour, or nothing, but for its dots.
    pub fn is_plain(&self) -> bool {
        self.edge_sums.over(self.pixels.all()) == 0
    }

    /// Of the pixels here that are not blank, the share that is just like the next.
    pub fn flatness(&self, rect: Rect) -> f64 {
        let (mut flat, mut all) = (0_u32, 1_u32);
        for (x, y) in self.pixels.window(rect).cells().step_by(7).filter(|&(x, _)| x > 0) {
            let (own, before) = (self.shown(x, y), self.shown(x - 1, y));
            // A white interface has little else, and a photograph may stand on white too.
            let weight = if color_step(own, self.paper) > BLANK { 8 } else { 1 };
            (flat, all) = (flat + weight * u32::from(own == before), all + weight);
        }
        f64::from(flat) / f64::from(all)
    }

    /// Whether its corners and the middles of its sides have one colour. A pale coast shows so, and hardly as an edge.
    pub fn is_even(&self, rect: Rect) -> bool {
        let Rect { x0, y0, x1, y1 } = rect.inset(-self.pixels.size.min(rect.size().min_side() / 16.0));
        let shade = |x: f64, y: f64| self.color_at((x, y).into(), self.paper).unwrap_or(self.paper);
        let (xs, ys) = ([x0, x0.midpoint(x1), x1], [y0, y0.midpoint(y1), y1]);
        xs.iter().all(|&x| ys.iter().all(|&y| color_step(shade(x, y), shade(x0, y0)) <= BLANK))
    }

    pub fn has_ink(&self, rect: Rect) -> bool {
        self.ink_sums.over(self.pixels.window(rect)) > 0
    }

    /// The length of the edges in a rectangle, in ems, per square em.
    pub fn busyness(&self, rect: Rect, em: f64) -> f64 {
        self.edge_length(self.pixels.window(rect)) * em / rect.area()
    }

    /// In user units, with faint edges counting for less.
    pub fn edge_length(&self, window: Window) -> f64 {
        f64::from(self.edge_sums.over(window)) / FULL_EDGE * self.pixels.size
    }

    /// A pixel's colour on the paper.
    pub fn shown(&self, x: usize, y: usize) -> [u8; 3] {
        over(&self.rgba[4 * (y * self.pixels.width + x)..][..4], self.paper)
    }

    /// How strong an edge the pixel is, from 0 to 1.
    pub fn edge(&self, pixel: usize) -> f64 {
        f64::from(self.edges[pixel]) / FULL_EDGE
    }

    /// The artwork's colour at a point when laid over `paper`, unless it is mostly clear there.
    pub fn color_at(&self, point: kurbo::Point, paper: [u8; 3]) -> Option<[u8; 3]> {
        let pixel = &self.rgba[4 * self.pixels.at(point)?..][..4];
        (pixel[3] > 127).then(|| over(pixel, paper))
    }

    /// The commonest shade in a rectangle when laid over `paper`, and whether the artwork mostly covers it.
    pub fn ground(&self, rect: Rect, paper: [u8; 3]) -> ([u8; 3], bool) {
        let spots = (0..27).map(|spot| (f64::from(spot % 9) / 8.0, f64::from(spot / 9) / 2.0));
        let points = spots.map(|(x, y)| {
            kurbo::Point::new(rect.x0 + (0.05 + 0.9 * x) * rect.width(), rect.y0 + (0.25 + 0.5 * y) * rect.height())
        });
        let pixels: Vec<&[u8]> =
            points.map(|point| self.pixels.at(point).map_or(&[0; 4][..], |at| &self.rgba[4 * at..][..4])).collect();
        let mut shades: Vec<[u8; 3]> = pixels.iter().map(|pixel| over(pixel, paper)).collect();
        shades.sort_unstable_by_key(|shade| (shade.iter().map(|&channel| u16::from(channel)).sum::<u16>(), *shade));
        (shades[shades.len() / 2], 2 * pixels.iter().filter(|pixel| pixel[3] > 127).count() > pixels.len())
    }
}

fn render_without(
    group: &usvg::Group,
    left_out: &FxHashSet<*const usvg::Path>,
    transform: Affine,
    pixmap: &mut Pixmap,
) {
    fn holds(node: &Node, paths: &FxHashSet<*const usvg::Path>) -> bool {
        match node {
            Node::Group(group) => group.children().iter().any(|child| holds(child, paths)),
            Node::Path(path) => paths.contains(&std::ptr::from_ref(&**path)),
            _ => false,
        }
    }
    for node in group.children() {
        match (node, node.abs_layer_bounding_box()) {
            (_, Some(bounds)) if !holds(node, left_out) => {
                // resvg moves a node's bounds to the origin.
                let back = skia(transform).pre_translate(bounds.x(), bounds.y());
                resvg::render_node(node, back, &mut pixmap.as_mut());
            }
            (Node::Group(inner), _) => render_without(inner, left_out, transform * affine(inner.transform()), pixmap),
            _ => {}
        }
    }
}

/// Gives a faint line the colour that it has to both sides. What crosses it, or is darker, stays.
fn rub_out(line: &GridLine, rgba: &mut [u8], pixels: Pixels, paper: [u8; 3]) {
    let Window { x0, y0, x1, y1 } = pixels.window(line.rect);
    let (across, along, strides) = match line.rect.height() > line.rect.width() {
        true if x0 > 0 && x1 < pixels.width => (x0..x1, y0..y1, [1, pixels.width]),
        false if y0 > 0 && y1 < pixels.height => (y0..y1, x0..x1, [pixels.width, 1]),
        _ => return,
    };
    for step in along {
        let at = |offset: usize| 4 * (offset * strides[0] + step * strides[1]);
        let [before, after] = [across.start - 1, across.end].map(|offset| over(&rgba[at(offset)..][..4], paper));
        let boldness = line.opacity * f32::from(color_step(line.color, before));
        if color_step(before, after) > FAINTEST_EDGE || boldness > BOLDEST_GRID {
            continue;
        }
        for offset in across.clone() {
            if f32::from(color_step(over(&rgba[at(offset)..][..4], paper), before).saturating_sub(BLANK)) <= boldness {
                rgba.copy_within(at(across.start - 1)..at(across.start - 1) + 4, at(offset));
            }
        }
    }
}

#[inline]
pub(crate) fn color_step(a: [u8; 3], b: [u8; 3]) -> u8 {
    a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1])).max(a[2].abs_diff(b[2]))
}

#[inline]
fn over(pixel: &[u8], paper: [u8; 3]) -> [u8; 3] {
    let clear = 255 - u16::from(pixel[3]);
    [0, 1, 2].map(|channel| pixel[channel].saturating_add((u16::from(paper[channel]) * clear / 255) as u8))
}

/// Whether the rasteriser can take all of the drawing, with pixels of this size.
#[cfg(feature = "cli")]
pub(crate) fn can_draw(drawing: &Drawing, page: Rect, pixel: f64) -> bool {
    drawing.leaves.iter().all(|leaf| can_render(leaf, Pixels::new(page, pixel)))
}

pub(crate) fn can_render(leaf: &Leaf, pixels: Pixels) -> bool {
    let is_straight = leaf
        .path()
        .is_some_and(|path| path.data().points().len() <= 5 && path.stroke().is_none() && path.data().len() >= 4);
    let reach = leaf.bounds.size().max_side() / pixels.size;
    reach <= FURTHEST * if is_straight { 100.0 } else { 1.0 } && tile_side(leaf) / pixels.size <= LARGEST_TILE
}

/// The longer side of the largest pattern tile that the leaf is painted with, in user units.
fn tile_side(leaf: &Leaf) -> f64 {
    let paints = leaf
        .path()
        .into_iter()
        .flat_map(|path| [path.fill().map(usvg::Fill::paint), path.stroke().map(usvg::Stroke::paint)]);
    let side = |paint: &usvg::Paint| {
        let usvg::Paint::Pattern(pattern) = paint else { return 0.0 };
        let tile = Rect::new(0.0, 0.0, pattern.rect().width().into(), pattern.rect().height().into());
        (leaf.transform * affine(pattern.transform())).transform_rect_bbox(tile).size().max_side()
    };
    paints.flatten().map(side).fold(0.0, f64::max)
}

/// The leaf's colour, if it is a plain rectangle that covers the page.
pub(crate) fn sheet_color(leaf: &Leaf, page: Rect) -> Option<[u8; 3]> {
    let slack = 1e-4 * page.size().max_side();
    let path = leaf.path().filter(|path| path.stroke().is_none() && leaf.bounds.inset(slack).contains_rect(page))?;
    let fill =
        path.fill().filter(|fill| fill.opacity().get() * leaf.opacity == 1.0 && leaf.clip.is_none() && !leaf.veiled)?;
    let usvg::Paint::Color(color) = fill.paint() else { return None };
    let is_corner = |point: &kurbo::Point| {
        [point.x - leaf.bounds.x0, point.x - leaf.bounds.x1].iter().any(|x| x.abs() <= slack)
            && [point.y - leaf.bounds.y0, point.y - leaf.bounds.y1].iter().any(|y| y.abs() <= slack)
    };
    let is_rectangle =
        matches!(&leaf.contours(slack)[..], [only] if only.points.len() >= 4 && only.points.iter().all(is_corner));
    is_rectangle.then_some([color.red, color.green, color.blue])
}
