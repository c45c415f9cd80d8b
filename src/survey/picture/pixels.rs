//! The pixel grid on which the artwork is measured, and sums over its rectangles.

use kurbo::{Affine, Point, Rect};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pixels {
    origin: Point,
    /// One pixel's side, in user units.
    pub size: f64,
    pub width: usize,
    pub height: usize,
}

/// Pixels from `x0`, `y0` up to but without `x1`, `y1`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Window {
    pub x0: usize,
    pub y0: usize,
    pub x1: usize,
    pub y1: usize,
}

impl Window {
    pub fn area(self) -> usize {
        (self.x1 - self.x0) * (self.y1 - self.y0)
    }

    pub fn cells(self) -> impl Iterator<Item = (usize, usize)> {
        (self.y0..self.y1).flat_map(move |y| (self.x0..self.x1).map(move |x| (x, y)))
    }
}

impl Pixels {
    /// A grid over `area` with pixels of this side.
    pub fn new(area: Rect, size: f64) -> Self {
        let count = |length: f64| ((length / size - 1e-6).ceil() as usize).max(1);
        Self { origin: area.origin(), size, width: count(area.width()), height: count(area.height()) }
    }

    /// The grid of one window of this one.
    pub fn cropped(self, window: Window) -> Self {
        Self { origin: self.rect(window).origin(), width: window.x1 - window.x0, height: window.y1 - window.y0, ..self }
    }

    /// The grid whose pixels are `factor` of these a side.
    pub fn coarser(self, factor: usize) -> Self {
        let (width, height) = (self.width.div_ceil(factor), self.height.div_ceil(factor));
        Self { size: self.size * factor as f64, width, height, ..self }
    }

    pub fn all(self) -> Window {
        Window { x0: 0, y0: 0, x1: self.width, y1: self.height }
    }

    /// From user space to pixels.
    pub fn transform(self) -> Affine {
        Affine::scale(1.0 / self.size) * Affine::translate(-self.origin.to_vec2())
    }

    pub fn centre(self, x: usize, y: usize) -> Point {
        Point::new(self.origin.x + (x as f64 + 0.5) * self.size, self.origin.y + (y as f64 + 0.5) * self.size)
    }

    pub fn rect(self, window: Window) -> Rect {
        let at =
            |x: usize, y: usize| Point::new(self.origin.x + x as f64 * self.size, self.origin.y + y as f64 * self.size);
        Rect::from_points(at(window.x0, window.y0), at(window.x1, window.y1))
    }

    /// The index of the pixel at a point, if the grid reaches there.
    #[inline]
    pub fn at(self, point: Point) -> Option<usize> {
        let (x, y) = ((point.x - self.origin.x) / self.size, (point.y - self.origin.y) / self.size);
        (x >= 0.0 && y >= 0.0 && x < self.width as f64 && y < self.height as f64)
            .then(|| y as u32 as usize * self.width + x as u32 as usize)
    }

    /// The pixels that a rectangle touches.
    #[inline]
    pub fn window(self, rect: Rect) -> Window {
        let x = |x: f64| ((x - self.origin.x) / self.size).max(0.0).min(self.width as f64);
        let y = |y: f64| ((y - self.origin.y) / self.size).max(0.0).min(self.height as f64);
        // `ceil` is a call to the maths library on most targets, and this is the search's inner loop.
        let down = |value: f64| value as u32 as usize;
        let up = |value: f64| down(value) + usize::from(f64::from(value as u32) < value);
        Window { x0: down(x(rect.x0)), y0: down(y(rect.y0)), x1: up(x(rect.x1)), y1: up(y(rect.y1)) }
    }
}

/// A summed-area table.
pub(crate) struct Sums {
    stride: usize,
    sums: Vec<u32>,
}

impl Sums {
    pub fn new(values: &[u8], width: usize) -> Self {
        let stride = width + 1;
        let mut sums = vec![0; stride * (values.len() / width + 1)];
        for (y, row) in values.chunks_exact(width).enumerate() {
            let (above, here) = sums[y * stride + 1..].split_at_mut(stride);
            let mut run = 0;
            for ((sum, above), &value) in here.iter_mut().zip(above).zip(row) {
                run += u32::from(value);
                *sum = *above + run;
            }
        }
        Self { stride, sums }
    }

    #[inline]
    pub fn over(&self, window: Window) -> u32 {
        let at = |x: usize, y: usize| self.sums[y * self.stride + x];
        at(window.x1, window.y1) + at(window.x0, window.y0) - at(window.x0, window.y1) - at(window.x1, window.y0)
    }
}
