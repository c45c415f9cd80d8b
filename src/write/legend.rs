//! The badges' legend, in columns: on a blank part of the sheet, or else under the figure.

use kurbo::{Point, Rect, Size};
use svg::Node;
use svg::node::element::Element;

use super::lettering::Lettering;
use super::pen::Pen;
use super::vacancy::Vacancy;
use crate::survey::{badge_side, badge_size};
use crate::text::Block;

/// In ems.
const BADGE_GAP: f64 = 0.5;
const COLUMN_GAP: f64 = 1.8;
const ROW_GAP: f64 = 0.35;
const ABOVE: f64 = 1.2;
/// From a heading's bracket to the badges under it, and the length of the bracket's arms.
const INDENT: f64 = 0.7;
const ARM: f64 = 0.35;
/// A legend is spread so wide that its columns have fewer entries than this only to find room on the sheet.
const SHORTEST_COLUMN: usize = 3;
const MOST_COLUMNS: usize = 40;
/// The shares of its size at which it is tried on the sheet.
const ON_SHEET: [f64; 3] = [1.0, 0.85, 0.7];

/// One entry, or those under one heading, which stay in one column.
struct Run<'a> {
    heading: Option<usize>,
    /// Each with the first anchor that has its number.
    entries: Vec<(usize, &'a Block)>,
}

impl Run<'_> {
    fn rows(&self) -> usize {
        self.entries.len() + usize::from(self.heading.is_some())
    }
}

fn runs<'a>(pen: &Pen<'a>) -> Option<Vec<Run<'a>>> {
    let typeset = pen.finished.typeset;
    let mut headings = vec![None; typeset.labels.len()];
    for (number, heading) in typeset.headings.iter().enumerate() {
        heading.members.iter().for_each(|&member| headings[member] = Some(number));
    }
    let entries = typeset.labels.iter().enumerate().filter_map(|(index, label)| Some((index, label.legend.as_ref()?)));
    let mut entries: Vec<(usize, &Block)> = entries.filter(|entry| pen.finished.is_drawn(entry.0)).collect();
    entries.first()?;
    let rank = |index: usize| typeset.labels[index].number.as_ref().map(|number| number.rank);
    entries.sort_by_key(|entry| rank(entry.0));
    entries.dedup_by_key(|entry| rank(entry.0));
    let runs = entries.chunk_by(|a, b| headings[a.0].is_some() && headings[a.0] == headings[b.0]);
    Some(runs.map(|run| Run { heading: headings[run[0].0], entries: run.to_vec() }).collect())
}

/// Each column ends with the run that takes it to this many rows.
fn columns<'r, 'a>(runs: &'r [Run<'a>], rows: usize) -> impl Iterator<Item = &'r [Run<'a>]> {
    let mut filled = 0;
    runs.split_inclusive(move |run| {
        filled = if filled + run.rows() >= rows { 0 } else { filled + run.rows() };
        filled == 0
    })
}

/// Where everything stands, from the legend's top left corner.
#[derive(Default)]
struct Plan<'a> {
    /// Each with its anchor, and the boxes of its badge and its text.
    entries: Vec<(usize, &'a Block, Rect, Rect)>,
    /// Each with its number, its box, its bracket's bounds, and its first anchor.
    headings: Vec<(usize, Rect, Rect, usize)>,
    size: Size,
}

impl Plan<'_> {
    /// For a script that is read from the right. A bracket's bounds then run backwards, and so do its arms.
    fn mirrored(mut self) -> Self {
        let width = self.size.width;
        let mirror = |rect: &mut Rect| (rect.x0, rect.x1) = (width - rect.x1, width - rect.x0);
        self.entries.iter_mut().flat_map(|it| [&mut it.2, &mut it.3]).for_each(mirror);
        for (_, text, bracket, _) in &mut self.headings {
            mirror(text);
            (bracket.x0, bracket.x1) = (width - bracket.x0, width - bracket.x1);
        }
        self
    }
}

fn plan<'a>(pen: &Pen, runs: &[Run<'a>], rows: usize) -> Plan<'a> {
    let (typeset, em) = (pen.finished.typeset, pen.finished.survey.em);
    let (side, mut plan, mut x) = (badge_side(typeset), Plan::default(), 0.0);
    let badge = |index: usize| badge_size(&typeset.labels[index].blocks[0], side) * em;
    for column in columns(runs, rows) {
        let widest = column.iter().flat_map(|run| &run.entries).map(|it| badge(it.0).width).fold(0.0, f64::max);
        let (mut y, mut reach) = (0.0, Rect::ZERO);
        for run in column {
            let left = x + run.heading.map_or(0.0, |_| INDENT * em);
            let heading =
                run.heading.map(|it| (it, Rect::from_origin_size((left, y), typeset.headings[it].block.size * em)));
            y = heading.map_or(y, |heading| heading.1.y1 + ROW_GAP * em);
            for &(index, block) in &run.entries {
                let badge = Rect::from_origin_size((left, y), badge(index));
                let first_line = (block.lines[0].0.above + block.lines[0].0.below) * em;
                let corner = (left + widest + BADGE_GAP * em, y + (badge.height() - first_line) / 2.0);
                let text = Rect::from_origin_size(corner, block.size * em);
                plan.entries.push((index, block, badge, text));
                (reach, y) = (reach.union(badge).union(text), badge.y1.max(text.y1) + ROW_GAP * em);
            }
            if let Some((number, rect)) = heading {
                plan.headings.push((
                    number,
                    rect,
                    Rect::new(x, rect.center().y, x + ARM * em, y - ROW_GAP * em),
                    run.entries[0].0,
                ));
                (reach, y) = (reach.union(rect), y + ROW_GAP * em);
            }
        }
        plan.size = Size::new(reach.x1, plan.size.height.max(reach.y1));
        x = reach.x1 + COLUMN_GAP * em;
    }
    let from_right = plan.entries.iter().filter(|entry| entry.1.lines[0].0.right_to_left).count();
    if 2 * from_right > plan.entries.len() { plan.mirrored() } else { plan }
}

pub(super) struct Legend {
    pub group: Element,
    pub bounds: Rect,
    /// Each with its anchor.
    pub entries: Vec<(usize, Rect)>,
}

impl Legend {
    /// `None` if no badge has words to show. `figure` is the canvas so far.
    pub fn new(pen: &Pen, figure: Rect) -> Option<Self> {
        let (em, runs) = (pen.finished.survey.em, runs(pen)?);
        let count: usize = runs.iter().map(Run::rows).sum();
        let plans = |shortest: usize| {
            let widest_first = (1..=count.div_ceil(shortest).min(MOST_COLUMNS)).rev();
            widest_first.map(|columns| plan(pen, &runs, count.div_ceil(columns)))
        };
        let on_sheet = |vacancy: Vacancy| {
            let mut shapes =
                ON_SHEET.iter().flat_map(|&zoom| plans(SHORTEST_COLUMN).chain(plans(1)).map(move |plan| (plan, zoom)));
            shapes.find_map(|(plan, zoom)| Some(Self::draw(pen, &plan, vacancy.corner_for(plan.size * zoom)?, zoom)))
        };
        Vacancy::new(pen.finished).and_then(on_sheet).or_else(|| {
            let fitting = plans(SHORTEST_COLUMN).find(|plan| plan.size.width <= figure.width() - 2.0 * em);
            let plan = fitting.unwrap_or_else(|| plan(pen, &runs, count));
            Some(Self::draw(
                pen,
                &plan,
                Point::new(figure.center().x - plan.size.width / 2.0, figure.y1 + ABOVE * em),
                1.0,
            ))
        })
    }

    fn draw(pen: &Pen, plan: &Plan, corner: Point, zoom: f64) -> Self {
        let (shift, shown) = (corner.to_vec2() / zoom, |rect: Rect| rect.scale_from_origin(zoom) + corner.to_vec2());
        let scaled = (zoom != 1.0).then(|| ("transform", format!("scale({zoom})")));
        let mut group = pen.dress.on(pen.numbers.element("g", "annotate-legend", &[]), scaled.as_slice());
        let (mut headings, mut entries) = (plan.headings.iter().peekable(), Vec::new());
        for &(index, block, badge, text) in &plan.entries {
            if let Some(&(number, rect, bracket, _)) = headings.next_if(|it| it.3 == index) {
                let Rect { x0, y0, x1, y1 } = bracket + shift;
                group.append(pen.heading(
                    number,
                    rect + shift,
                    f64::from(x0 > x1),
                    &[(x1, y0), (x0, y0), (x0, y1), (x1, y1)].map(Point::from),
                ));
            }
            entry(pen, index, block, (badge + shift, text + shift), &mut group);
            entries.push((index, shown(badge.union(text))));
        }
        Self { group, bounds: shown(plan.size.to_rect()), entries }
    }
}

fn entry(pen: &Pen, index: usize, block: &Block, (badge, rect): (Rect, Rect), legend: &mut Element) {
    let (finished, em) = (pen.finished, pen.finished.survey.em);
    let mut number = Lettering {
        block: &finished.typeset.labels[index].blocks[0],
        rect: badge,
        align: 0.5,
        size: em,
        class: "annotate-legend-number",
        paint: Vec::new(),
        href: None,
        bend: None,
    };
    let classes = pen.own_classes(index);
    let mut own = pen.dress.on(pen.numbers.element("g", classes.trim_start(), &[]), &[]);
    let group = if classes.is_empty() { &mut *legend } else { &mut own };
    group.append(pen.plate(index, badge, &mut number));
    group.append(number.write(pen));
    let text = Lettering {
        bend: None,
        block,
        rect,
        align: f64::from(block.starts_at_right()),
        size: em,
        class: "annotate-legend-text",
        paint: pen.haloed(pen.palette.page, true),
        href: finished.figure.marks.anchors[index].href.as_deref(),
    };
    group.append(text.write(pen));
    if !classes.is_empty() {
        legend.append(own);
    }
}
