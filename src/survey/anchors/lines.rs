//! Chooses where on a line its anchor is. The middles of a plot's curves often meet, and a label
//! there could belong to any of them.

use kurbo::{Line, Point, Rect, Vec2};

use crate::layout::{Side, Site, distance_to_segment};
use crate::survey::picture::ground::GroundMap;

/// How far a line's anchor would like to be from other anchors, and from other lines, in ems.
const FROM_ANCHORS: f64 = 6.0;
const FROM_LINES: f64 = 2.5;
/// Each line is held against every point of every other. Past this many pairs, all keep their middles.
const MOST_PAIRS: usize = 500_000;

/// A series runs from left to right for at least this many ems.
const SHORTEST_SERIES: f64 = 8.0;

pub(super) fn spread_anchors(sites: &mut [Site], ground: &GroundMap) {
    let em = ground.em;
    let lines: Vec<usize> = (0..sites.len()).filter(|&at| sites[at].is_line()).collect();
    if lines.len() * sites.iter().map(|site| 1 + site.course().len()).sum::<usize>() > MOST_PAIRS {
        return;
    }
    let mut taken: Vec<Point> = sites.iter().filter(|site| site.part.is_none()).map(|site| site.point).collect();
    let ends: Vec<Option<Point>> = lines.iter().map(|&line| series_end(&sites[line], ground)).collect();
    let is_plot = ends.iter().flatten().count() > 1;
    for (&line, end) in lines.iter().zip(ends) {
        if let Some(end) = end
            && is_plot
        {
            sites[line].part.iter_mut().for_each(|part| part.tips.push(end));
            // In a chart the names stand at the ends, if need be beside the panel.
            let is_plotted = sites[line].panel.is_some();
            sites[line].best_side = is_plotted.then_some(Side::Right);
            if is_plotted || has_room_after(&sites[line], end, ground) {
                sites[line].point = end;
                taken.push(end);
                continue;
            }
        }
        let room = |tip: Point| {
            let others = lines.iter().filter(|&&other| other != line);
            let pieces = others.flat_map(|&other| sites[other].course().windows(2));
            let from_lines = pieces.map(|ends| distance_to_segment(Line::new(ends[0], ends[1]), tip) / FROM_LINES);
            taken.iter().map(|other| other.distance(tip) / FROM_ANCHORS).chain(from_lines).fold(em, f64::min)
        };
        // Of equals the last is taken, and the best stops come first.
        let tips = sites[line].part.iter().flat_map(|part| part.tips.iter().rev());
        let best = tips.map(|&tip| (room(tip), tip)).max_by(|a, b| a.0.total_cmp(&b.0));
        sites[line].point = best.map_or(sites[line].point, |best| best.1);
        taken.push(sites[line].point);
    }
}

/// The right end of a line that could be a plot's series, where a reader looks for its name.
fn series_end(line: &Site, ground: &GroundMap) -> Option<Point> {
    let (course, end) = (line.course(), *line.course().last()?);
    let goes_right = course.windows(2).all(|pair| pair[0].x <= pair[1].x);
    (goes_right && end.x - course[0].x >= SHORTEST_SERIES * ground.em && ground.page.contains(end)).then_some(end)
}

fn has_room_after(line: &Site, end: Point, ground: &GroundMap) -> bool {
    let size = line.sizes[line.forms.beside];
    let rect = Rect::from_center_size(end + Vec2::new(line.radius + 0.3 * ground.em + size.width / 2.0, 0.0), size);
    ground.page.contains_rect(rect) && ground.quiet(rect).is_ok_and(|unquiet| unquiet < 0.15)
}
