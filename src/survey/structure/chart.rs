//! Finds a chart's panels from what is drawn, whichever program drew it.
//!
//! A panel is a rectangle, a clip, or the corner of two axes, that has a scale: ticks or grid lines with lettering at
//! their ends. A clip with both its axes drawn is one too, and so is any other rectangle of a panel's size, since facets
//! share their scales.

use kurbo::{Rect, Size};

use super::strokes::{self, Rule};
use crate::layout::{Bands, Side};
use crate::read::{Body, Drawing, Leaf};
use crate::survey::picture::raster::GridLine;

/// All in ems. Producers shift lines by half a pixel to draw them sharp.
const SLACK: f64 = 0.15;
const SMALLEST_PANEL: f64 = 3.0;
const LONGEST_TICK: f64 = 1.0;
/// How far from its axis a tick's lettering may begin, and the most that an outlined glyph measures.
const LETTERING_REACH: f64 = 2.0;
const LARGEST_GLYPH: f64 = 1.8;
/// What is lower is a point or a minus sign.
const LOWEST_DIGIT: f64 = 0.3;
/// On both axes together.
const FEWEST_TICKS: usize = 3;
/// Of the font size.
const DIGIT_HEIGHT: f64 = 0.73;

#[derive(Default)]
pub(crate) struct Chart {
    pub panels: Vec<Rect>,
    pub grid: Vec<GridLine>,
    /// The font size of its scales.
    pub text_size: Option<f64>,
}

struct Finder {
    rules: Vec<Rule>,
    rule_index: Bands,
    /// What could be a tick's lettering.
    glyphs: Vec<Rect>,
    glyph_index: Bands,
    em: f64,
}

impl Chart {
    /// With the `marked` panels, and others only if it is to `seek` them. A labelled leaf is never a grid line.
    pub fn find(
        drawing: &Drawing,
        page: Rect,
        em: f64,
        marked: Vec<Rect>,
        seek: bool,
        is_labelled: impl Fn(usize) -> bool,
    ) -> Self {
        if marked.is_empty() && !seek {
            return Self::default();
        }
        let (finder, mut panels) = (Finder::new(drawing, page, em), marked);
        if seek {
            let is_new = |found: &Rect| panels.iter().all(|marked| marked.intersect(*found).is_zero_area());
            panels.extend(finder.panels(drawing, page).into_iter().filter(is_new).collect::<Vec<_>>());
        }
        let mut heights: Vec<f64> = panels.iter().flat_map(|&it| finder.scale(it)).map(|text| text.height()).collect();
        heights.sort_by(f64::total_cmp);
        let rules = panels.iter().flat_map(|&panel| finder.near(panel).filter(move |rule| spans(rule, panel, em)));
        let grid =
            rules.filter(|rule| !is_labelled(rule.leaf)).filter_map(|it| grid_line(it, &drawing.leaves[it.leaf]));
        // Letters that rise or descend are taller than digits.
        Self { grid: grid.collect(), text_size: heights.get(heights.len() / 3).map(|it| it / DIGIT_HEIGHT), panels }
    }

    /// The smallest that holds the point.
    pub fn panel_at(&self, point: kurbo::Point, em: f64) -> Option<usize> {
        let holders = (0..self.panels.len()).filter(|&at| self.panels[at].inset(SLACK * em).contains(point));
        holders.min_by(|&a, &b| self.panels[a].area().total_cmp(&self.panels[b].area()))
    }
}

impl Finder {
    fn new(drawing: &Drawing, page: Rect, em: f64) -> Self {
        let is_glyph = |leaf: &&Leaf| match leaf.body {
            Body::Lettering(_) => true,
            Body::Path(path) => {
                let size = leaf.bounds.size() / em;
                path.stroke().is_none() && size.height >= LOWEST_DIGIT && size.max_side() <= LARGEST_GLYPH
            }
            _ => false,
        };
        let painted = drawing.leaves.iter().filter(|leaf| leaf.opacity > 0.0);
        let (rules, glyphs) = (strokes::rules(drawing), Vec::from_iter(painted.filter(is_glyph).map(|it| it.bounds)));
        let rule_index = Bands::of(page, rules.iter().map(|rule| rule.span));
        Self { rules, rule_index, glyph_index: Bands::of(page, glyphs.iter().copied()), glyphs, em }
    }

    fn near(&self, rect: Rect) -> impl Iterator<Item = &Rule> {
        self.rule_index.near(rect.inset(SLACK * self.em)).map(|at| &self.rules[at])
    }

    fn panels(&self, drawing: &Drawing, page: Rect) -> Vec<Rect> {
        let slack = SLACK * self.em;
        let could_be =
            |rect: &Rect| rect.size().min_side() >= SMALLEST_PANEL * self.em && !rect.inset(slack).contains_rect(page);
        let clips = drawing.clips.iter().filter_map(strokes::clip_rectangle).filter(could_be).map(|it| (it, true));
        let large = drawing.leaves.iter().filter(|leaf| could_be(&leaf.bounds));
        let drawn = large.filter_map(strokes::rectangle).chain(self.corners()).filter(could_be).map(|it| (it, false));
        let mut candidates: Vec<(Rect, bool)> = clips.chain(drawn).collect();
        candidates.sort_by(|a, b| b.0.area().total_cmp(&a.0.area()));
        candidates.dedup();
        let is_plain = |&&(rect, is_clip): &&(Rect, bool)| {
            self.scale(rect).len() >= FEWEST_TICKS || is_clip && self.has_axes(rect)
        };
        // A shaded band or a heat map's cell has the scale of the panel that it lies in. An inset is clear of that one's edges.
        let is_apart = |rect: Rect, panels: &[Rect]| {
            let is_inset = |other: &Rect| other.inset(-2.0 * slack).contains_rect(rect);
            panels.iter().all(|other| other.intersect(rect.inset(-slack)).is_zero_area() || is_inset(other))
        };
        let mut panels: Vec<Rect> = Vec::new();
        for &(rect, _) in candidates.iter().filter(is_plain) {
            if is_apart(rect, &panels) {
                panels.push(rect);
            }
        }
        let sizes: Vec<Size> = panels.iter().map(Rect::size).collect();
        for (rect, _) in candidates {
            let is_alike =
                |size: &Size| (size.width - rect.width()).abs().max((size.height - rect.height()).abs()) <= slack;
            if sizes.iter().any(is_alike) && is_apart(rect, &panels) {
                panels.push(rect);
            }
        }
        panels.sort_by(|a, b| a.y0.total_cmp(&b.y0).then(a.x0.total_cmp(&b.x0)));
        panels
    }

    /// The rectangles that an upright line and a level one from its foot span.
    fn corners(&self) -> impl Iterator<Item = Rect> {
        let is_long = |rule: &&Rule| rule.span.size().max_side() >= SMALLEST_PANEL * self.em;
        self.rules.iter().filter(is_long).filter(|rule| rule.is_upright()).flat_map(move |upright| {
            let foot = kurbo::Point::new(upright.span.x0, upright.span.y1);
            let level = self.near(Rect::from_points(foot, foot)).filter(is_long).filter(|rule| !rule.is_upright());
            let from_foot = level.filter(move |level| level.span.origin().distance(foot) <= SLACK * self.em);
            from_foot.map(|level| upright.span.union(level.span))
        })
    }

    fn has_axes(&self, rect: Rect) -> bool {
        [Side::Left, Side::Bottom].into_iter().all(|side| {
            let is_on_edge = |rule: &Rule| (side.inner_edge(rule.span) - side.edge(rect)).abs() <= SLACK * self.em;
            self.near(rect).any(|rule| rule.is_lone && spans(rule, rect, self.em) && is_on_edge(rule))
        })
    }

    /// The lettering at the ticks and grid lines that meet the rectangle's edges, one for each.
    fn scale(&self, rect: Rect) -> Vec<Rect> {
        let (em, mut scale) = (self.em, Vec::new());
        for side in Side::ALL {
            let edge = side.edge(rect);
            let is_mark = |rule: &&Rule| {
                let meets =
                    side.inner_edge(rule.span) <= edge + SLACK * em && side.edge(rule.span) >= edge - SLACK * em;
                let is_tick = rule.span.size().max_side() <= LONGEST_TICK * em;
                rule.is_upright() != side.is_column() && meets && (is_tick || spans(rule, rect, em))
            };
            let ends =
                [rect.origin(), rect.origin() + rect.size().to_vec2()].map(|it| side.point(side.along(it), edge));
            let mut marks: Vec<f64> = self
                .near(Rect::from_points(ends[0], ends[1]))
                .filter(is_mark)
                .map(|it| side.along(it.span.center()))
                .collect();
            marks.retain(|along| (side.along(ends[0]) - SLACK * em..=side.along(ends[1]) + SLACK * em).contains(along));
            marks.sort_by(f64::total_cmp);
            marks.dedup_by(|a, b| *a - *b < LONGEST_TICK * em / 2.0);
            scale.extend(marks.into_iter().filter_map(|along| {
                let beyond = Rect::from_points(side.point(along, edge), side.point(along, edge + LETTERING_REACH * em));
                let mut glyphs = self.glyph_index.near(beyond.inset(SLACK * em)).map(|at| self.glyphs[at]);
                glyphs.find(|glyph| glyph.overlaps(beyond.inset(SLACK * em)) && side.inner_edge(*glyph) > edge)
            }));
        }
        scale
    }
}

/// Whether the line runs from one edge of the rectangle to the other.
fn spans(rule: &Rule, rect: Rect, em: f64) -> bool {
    let ends = if rule.is_upright() { [Side::Top, Side::Bottom] } else { [Side::Left, Side::Right] };
    rect.inset(SLACK * em).contains_rect(rule.span)
        && ends.iter().all(|side| (side.edge(rule.span) - side.edge(rect)).abs() <= SLACK * em)
}

fn grid_line(rule: &Rule, leaf: &Leaf) -> Option<GridLine> {
    let stroke = leaf.path()?.stroke()?;
    let usvg::Paint::Color(color) = stroke.paint() else { return None };
    Some(GridLine {
        rect: rule.span.inset(f64::from(stroke.width().get()) * leaf.scale() / 2.0),
        color: [color.red, color.green, color.blue],
        opacity: stroke.opacity().get() * leaf.opacity,
    })
}
