//! Chooses where on a line its anchor is. The middles of a plot's curves often meet, and a label
//! there could belong to any of them.

use kurbo::{Line, Point};

use crate::layout::{Site, distance_to_segment};

/// How far a line's anchor would like to be from other anchors, and from other lines, in ems.
const ROOM: (f64, f64) = (6.0, 2.5);
/// Each line is held against every point of every other. Past this many pairs, all keep their middles.
const MOST_PAIRS: usize = 500_000;

pub(super) fn spread_anchors(sites: &mut [Site], em: f64) {
    let lines: Vec<usize> = (0..sites.len()).filter(|&at| sites[at].is_line()).collect();
    if lines.len() * sites.iter().map(|site| 1 + site.course().len()).sum::<usize>() > MOST_PAIRS {
        return;
    }
    let mut taken: Vec<Point> = sites.iter().filter(|site| site.part.is_none()).map(|site| site.point).collect();
    for &line in &lines {
        let room = |tip: Point| {
            let others = lines.iter().filter(|&&other| other != line);
            let pieces = others.flat_map(|&other| sites[other].course().windows(2));
            let from_lines = pieces.map(|ends| distance_to_segment(Line::new(ends[0], ends[1]), tip) / ROOM.1);
            taken.iter().map(|other| other.distance(tip) / ROOM.0).chain(from_lines).fold(em, f64::min)
        };
        // Of equals the last is taken, and the best stops come first.
        let tips = sites[line].part.iter().flat_map(|part| part.tips.iter().rev());
        let best = tips.map(|&tip| (room(tip), tip)).max_by(|a, b| a.0.total_cmp(&b.0));
        sites[line].point = best.map_or(sites[line].point, |best| best.1);
        taken.push(sites[line].point);
    }
}
