//! A uniform grid that finds what lies near a box or along a segment.

use std::ops::RangeInclusive;

use kurbo::{Line, Rect};

pub(crate) struct Grid {
    area: Rect,
    cell: f64,
    columns: usize,
    cells: Vec<Vec<u32>>,
}

impl Grid {
    /// A grid over `area` with about one cell per item. What lies beyond it lands in its rim.
    pub fn new(area: Rect, items: usize) -> Self {
        let items = items.max(1) as f64;
        let cell = (area.area() / items).sqrt().max(area.size().max_side() / items).max(f64::MIN_POSITIVE);
        let count = |length: f64| (length / cell) as usize + 1;
        let columns = count(area.width());
        Self { area, cell, columns, cells: vec![Vec::new(); columns * count(area.height())] }
    }

    pub fn insert_box(&mut self, rect: Rect, item: usize) {
        for row in self.rows(rect.y0, rect.y1) {
            self.add(self.run(row, rect.x0, rect.x1), item);
        }
    }

    pub fn insert_segment(&mut self, line: Line, item: usize) {
        for run in self.runs_along(line, 0.0).collect::<Vec<_>>() {
            self.add(run, item);
        }
    }

    /// The items in the cells that the box meets. An item may come more than once.
    pub fn near_box(&self, rect: Rect) -> impl Iterator<Item = usize> + '_ {
        self.rows(rect.y0, rect.y1).flat_map(move |row| self.items(self.run(row, rect.x0, rect.x1)))
    }

    /// The items in the cells within `reach` of the segment. An item may come more than once.
    pub fn near_segment(&self, line: Line, reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.runs_along(line, reach).flat_map(|run| self.items(run))
    }

    fn add(&mut self, run: RangeInclusive<usize>, item: usize) {
        self.cells[run].iter_mut().for_each(|cell| cell.push(item as u32));
    }

    fn items(&self, run: RangeInclusive<usize>) -> impl Iterator<Item = usize> + '_ {
        self.cells[run].iter().flatten().map(|&item| item as usize)
    }

    fn last_row(&self) -> usize {
        self.cells.len() / self.columns - 1
    }

    fn rows(&self, top: f64, bottom: f64) -> RangeInclusive<usize> {
        let row = |y: f64| (((y - self.area.y0) / self.cell) as usize).min(self.last_row());
        row(top)..=row(bottom)
    }

    fn run(&self, row: usize, left: f64, right: f64) -> RangeInclusive<usize> {
        let cell = |x: f64| row * self.columns + (((x - self.area.x0) / self.cell) as usize).min(self.columns - 1);
        cell(left)..=cell(right)
    }

    fn runs_along(&self, line: Line, reach: f64) -> impl Iterator<Item = RangeInclusive<usize>> + '_ {
        let reach = reach + self.cell * 1e-6;
        let (a, b) = if line.p0.y <= line.p1.y { (line.p0, line.p1) } else { (line.p1, line.p0) };
        self.rows(a.y - reach, b.y + reach).map(move |row| {
            let top = self.area.y0 + row as f64 * self.cell;
            let x_at = |y: f64| a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y)).clamp(0.0, 1.0);
            let flat = a.y == b.y;
            let enters = if flat || row == 0 { a.x } else { x_at(top - reach) };
            let leaves = if flat || row == self.last_row() { b.x } else { x_at(top + self.cell + reach) };
            self.run(row, enters.min(leaves) - reach, enters.max(leaves) + reach)
        })
    }
}
