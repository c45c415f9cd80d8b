//! The artwork on a coarse grid, measured for callouts and their leaders.

use kurbo::{Line, Point, Rect, Vec2};

use super::pixels::{Pixels, Sums, Window};
use super::raster::{Raster, color_step};
use super::regions::{Kind, Regions};
use crate::layout::Clutter;

const CELLS_PER_EM: f64 = 4.0;
/// A cell with less edge than this, in ems per square em, is calm. A thin black line through it comes to 8.
const CALM: f64 = 0.35;
/// The most edge that one cell counts for.
const FULL: f64 = 8.0;
/// The room that a callout would like, in ems.
const ROOM: Vec2 = Vec2::new(1.3, 0.9);
/// In levels.
const LIKE_PANEL: u8 = 8;

pub(super) struct Terrain {
    grid: Pixels,
    em: f64,
    /// Each cell's share of `FULL`, and of the subject, both of 255.
    cells: Vec<[u8; 2]>,
    is_drawing: Vec<bool>,
    colors: Vec<[u8; 3]>,
    edge_sums: Sums,
    subject_sums: Sums,
    /// Of what takes room: the subject, and lines.
    solid_sums: Sums,
}

impl Terrain {
    /// `anchors` are those that are points.
    pub fn new(raster: &Raster, lettering: &[Rect], anchors: &[Point], panels: &[Rect], em: f64) -> Self {
        let factor = ((em / CELLS_PER_EM / raster.pixels.size).round() as usize).max(1);
        let grid = raster.pixels.coarser(factor);
        let (mut edges, mut colors) = (Vec::new(), Vec::new());
        for (x, y) in grid.all().cells() {
            let (x0, y0) = (x * factor, y * factor);
            let (x1, y1) = ((x0 + factor).min(raster.pixels.width), (y0 + factor).min(raster.pixels.height));
            let density = raster.edge_length(Window { x0, y0, x1, y1 }) * em / (grid.size * grid.size);
            edges.push(if density < CALM { 0 } else { (255.0 * density / FULL) as u8 });
            colors.push(raster.shown(x0, y0));
        }
        for text in lettering {
            grid.window(*text).cells().for_each(|(x, y)| edges[y * grid.width + x] = 255);
        }
        let mut kinds = Regions { grid, edges: &edges, colors: &colors, paper: raster.paper, em }.kinds(anchors);
        // A panel's own colour is open ground, however the data cut it up.
        for &panel in panels {
            let own = raster.ground(panel, raster.paper).0;
            for cell in grid.window(panel).cells().map(|(x, y)| y * grid.width + x) {
                if edges[cell] == 0 && color_step(colors[cell], own) <= LIKE_PANEL {
                    kinds[cell] = Some(Kind::Open);
                }
            }
        }
        // A faint line through a backdrop takes room, but does not make it the subject.
        let or_line = |value: fn(Kind) -> u8, weight: u8| {
            kinds.iter().zip(&edges).map(move |(kind, edge)| kind.map_or(edge.saturating_mul(weight), value))
        };
        let subject: Vec<u8> = or_line(Kind::claim, 4).collect();
        let solid: Vec<u8> = or_line(|kind| 255 * u8::from(kind.is_drawing()), 12).collect();
        Self {
            grid,
            em,
            cells: edges.iter().zip(&subject).map(|(&edge, &subject)| [edge, subject]).collect(),
            is_drawing: or_line(|kind| 255 * u8::from(kind.is_drawing()), 4).map(|solid| solid > 127).collect(),
            colors,
            edge_sums: Sums::new(&edges, grid.width),
            subject_sums: Sums::new(&subject, grid.width),
            solid_sums: Sums::new(&solid, grid.width),
        }
    }

    /// The length of the edges here, in ems per square em.
    #[inline]
    pub fn busyness(&self, rect: Rect) -> f64 {
        FULL * self.mean(&self.edge_sums, rect)
    }

    /// By how many levels the colours at the rectangle's corners differ. A soft border has no edge to show for it.
    #[inline]
    pub fn unevenness(&self, rect: Rect) -> u8 {
        let Window { x0, y0, x1, y1 } = self.grid.window(rect);
        if x0 == x1 || y0 == y1 {
            return 0;
        }
        let color = |x: usize, y: usize| self.colors[y * self.grid.width + x];
        color_step(color(x0, y0), color(x1 - 1, y1 - 1)).max(color_step(color(x0, y1 - 1), color(x1 - 1, y0)))
    }

    /// How much of the subject lies under the rectangle.
    #[inline]
    pub fn claim(&self, rect: Rect) -> f64 {
        self.mean(&self.subject_sums, rect)
    }

    #[inline]
    pub fn is_drawing(&self, point: Point) -> bool {
        self.grid.at(point).is_some_and(|cell| self.is_drawing[cell])
    }

    /// How much of the room around the rectangle is taken, from 0 to 1.
    #[inline]
    pub fn cramp(&self, rect: Rect) -> f64 {
        let room = rect.inflate(ROOM.x * self.em, ROOM.y * self.em);
        // On the drawing only its lines take room, and some are always near.
        match self.is_drawing(rect.center()) {
            true => (12.0 * self.mean(&self.edge_sums, room)).min(1.0) / 5.0,
            false => (3.0 * self.mean(&self.solid_sums, room)).min(1.0),
        }
    }

    /// From 0 to 1, with 0 beyond the grid.
    #[inline]
    fn mean(&self, sums: &Sums, rect: Rect) -> f64 {
        let window = self.grid.window(rect);
        match sums.over(window) {
            0 => 0.0,
            sum => {
                f64::from(sum) / (255.0 * (window.area() as f64).max(rect.area() / (self.grid.size * self.grid.size)))
            }
        }
    }

    /// Whether both points lie on the subject, with no line between them.
    pub fn is_one_piece(&self, a: Point, b: Point) -> bool {
        self.is_drawing(a) && self.is_drawing(b) && self.clutter(Line::new(a, b), |_| None).lines < 0.15
    }

    /// `part_at` tells which other labelled part a point lies on.
    #[inline]
    pub fn clutter(&self, line: Line, part_at: impl Fn(Point) -> Option<usize>) -> Clutter {
        let length = line.p0.distance_squared(line.p1).sqrt();
        let count = (length / (1.3 * self.grid.size)).clamp(1.0, 64.0).floor();
        let (step, mut at) = ((line.p1 - line.p0) / count, line.p0.lerp(line.p1, 0.5 / count));
        let (mut edges, mut subject, mut parts, mut last) = (0_u32, 0_u32, 0_u32, None);
        for _ in 0..count as usize {
            if let Some(cell) = self.grid.at(at) {
                (edges, subject) = (edges + u32::from(self.cells[cell][0]), subject + u32::from(self.cells[cell][1]));
                let part = part_at(at).or(last);
                parts += u32::from(std::mem::replace(&mut last, part) != part);
            }
            at += step;
        }
        let each = length / count;
        // A line has two edges.
        let lines = f64::from(edges) / 255.0 * FULL * each / self.em / 2.0;
        Clutter { lines, on_subject: f64::from(subject) / 255.0 * each, parts: f64::from(parts) }
    }

    /// The subject, as runs of cells.
    pub fn subject(&self) -> impl Iterator<Item = Rect> + '_ {
        self.is_drawing.chunks_exact(self.grid.width).enumerate().flat_map(move |(y, row)| {
            let mut x1 = 0;
            row.chunk_by(|a, b| a == b).filter_map(move |run| {
                x1 += run.len();
                run[0].then(|| self.grid.rect(Window { x0: x1 - run.len(), y0: y, x1, y1: y + 1 }))
            })
        })
    }
}
