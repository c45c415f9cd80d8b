//! Spreads the labels of a margin apart with the least movement.

use super::place::Side;
use super::scene::{Scene, Site};

/// The least room between neighbours in a column and in a row, in ems.
const COLUMN_GAP: f64 = 0.16;
const ROW_GAP: f64 = 0.7;
/// The most room that a column with space to spare puts between neighbours, in ems.
const AIRY_GAP: f64 = 1.1;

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

pub(crate) fn form_on(site: &Site, side: Side) -> usize {
    if side.is_column() { site.forms.column } else { site.forms.row }
}

/// How much of a margin's length a label takes.
pub(crate) fn extent_on(site: &Site, side: Side) -> f64 {
    side.extents(site.sizes[form_on(site, side)]).0
}

/// The room between neighbours in a margin that holds these sites. An `airy` column uses the
/// height that it has; others stay tight, because a wide fan of leaders displaces inside labels.
pub(crate) fn gap_on(scene: &Scene, side: Side, sites: impl Iterator<Item = usize>, airy: bool) -> f64 {
    if !side.is_column() {
        return ROW_GAP * scene.em;
    }
    let (count, used) =
        sites.fold((0.0, 0.0), |(count, used), site| (count + 1.0, used + extent_on(&scene.sites[site], side)));
    let spare =
        if airy { (0.9 * scene.artwork.unwrap_or(scene.page).height() - used) / f64::max(count, 1.0) } else { 0.0 };
    spare.clamp(COLUMN_GAP * scene.em, AIRY_GAP * scene.em)
}

#[cfg(test)]
mod tests {
    use super::spread;

    #[test]
    fn a_crowd_spreads_about_its_middle_and_a_loner_stays() {
        assert_eq!(spread(&[(10.0, 4.0), (10.0, 4.0), (10.0, 4.0), (50.0, 4.0)]), [6.0, 10.0, 14.0, 50.0]);
    }
}
