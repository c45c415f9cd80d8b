//! Spreads the labels of a margin apart with the least movement.

use super::candidates::Field;
use super::place::Side;

/// The room that a column may keep between neighbours, in ems, from tight to airy.
pub(crate) const COLUMN_GAPS: [f64; 4] = [0.16, 0.4, 0.75, 1.2];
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

/// A label is wrapped narrow only where a whole row of them is to be expected.
pub(crate) fn form_on(field: &Field, site: usize, side: Side) -> usize {
    let (rules, forms) = (&field.scene.rules, field.scene.sites[site].forms);
    if !side.is_column() && (field.in_row[site] || !rules.fans()) { forms.row } else { forms.column }
}

/// How much of a margin's length a label takes.
pub(crate) fn extent_on(field: &Field, site: usize, side: Side) -> f64 {
    let (extent, em) = (side.extents(field.scene.sites[site].sizes[form_on(field, site, side)]).0, field.scene.em);
    if side.is_column() && extent > 2.0 * em { extent + PARAGRAPH_GAP * em } else { extent }
}

/// The least room between neighbours in a margin.
pub(crate) fn least_gap(side: Side, em: f64) -> f64 {
    em * if side.is_column() { COLUMN_GAPS[0] } else { ROW_GAP }
}

#[cfg(test)]
mod tests {
    use super::spread;

    #[test]
    fn a_crowd_spreads_about_its_middle_and_a_loner_stays() {
        assert_eq!(spread(&[(10.0, 4.0), (10.0, 4.0), (10.0, 4.0), (50.0, 4.0)]), [6.0, 10.0, 14.0, 50.0]);
    }
}
