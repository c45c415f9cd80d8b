//! Spreads the labels of a margin apart with the least movement.

use kurbo::Size;

use crate::layout::candidates::CandidateSpace;
use crate::layout::model::Side;

/// The least room between neighbours, in ems.
const COLUMN_GAP: f64 = 0.16;
const ROW_GAP: f64 = 0.9;
/// A label of several lines stands off by this much more, or its lines would read as its neighbours'.
const PARAGRAPH_GAP: f64 = 0.5;

/// The centres nearest to the targets (least squares) that keep the items in order and apart.
/// Each item is its target and its extent. This is isotonic regression, by pooling adjacent violators.
pub(crate) fn spread(items: &[(f64, f64)]) -> Vec<f64> {
    let mut offsets = Vec::with_capacity(items.len());
    let mut pools: Vec<(f64, f64)> = Vec::with_capacity(items.len());
    let mut used = 0.0;
    for &(target, extent) in items {
        let offset = used + extent / 2.0;
        used += extent;
        offsets.push(offset);
        let (mut sum, mut count) = (target - offset, 1.0);
        while let Some((earlier, size)) = pools.pop_if(|(earlier, size)| *earlier * count > sum * *size) {
            (sum, count) = (sum + earlier, count + size);
        }
        pools.push((sum, count));
    }
    let shifts = pools.iter().flat_map(|&(sum, count)| std::iter::repeat_n(sum / count, count as usize));
    shifts.zip(offsets).map(|(shift, offset)| shift + offset).collect()
}

pub(super) fn form_on(space: &CandidateSpace, site: usize, side: Side) -> usize {
    let forms = space.instance.sites[site].forms;
    if side.is_column() { forms.column } else { forms.row }
}

/// How much of a margin's length a label takes.
pub(super) fn extent_on(space: &CandidateSpace, site: usize, side: Side) -> f64 {
    extent_of(space.instance.sites[site].sizes[form_on(space, site, side)], side, space.instance.em)
}

pub(crate) fn extent_of(size: Size, side: Side, em: f64) -> f64 {
    let extent = side.extents(size).0;
    if side.is_column() && extent > 2.0 * em { extent + PARAGRAPH_GAP * em } else { extent }
}

/// The least room between neighbours in a margin.
pub(crate) fn least_gap(side: Side, em: f64) -> f64 {
    em * if side.is_column() { COLUMN_GAP } else { ROW_GAP }
}

#[cfg(test)]
mod tests {
    use super::spread;

    #[test]
    fn a_crowd_spreads_about_its_middle_and_a_loner_stays() {
        assert_eq!(spread(&[(10.0, 4.0), (10.0, 4.0), (10.0, 4.0), (50.0, 4.0)]), [6.0, 10.0, 14.0, 50.0]);
    }
}
