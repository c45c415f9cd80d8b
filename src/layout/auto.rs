//! `--angle auto`: plans a fan of leaders, solves, and plans again for the labels that needed one.

use super::candidates::Field;
use super::choose::{Aim, Chosen, choose};
use super::explain::Impasse;
use super::fan;
use super::frame::Frame;

/// Enough for the eye to part the leaders of a cluster at the margin, and no more.
const NARROW: f64 = 0.3;
/// Wider fans are tried in this order. Each is kept if it costs at most `TOLERATED_LOSS` of the inside labels.
const WIDER: [f64; 2] = [1.0, 0.6];
const TOLERATED_LOSS: f64 = 0.06;
/// Larger figures are solved once: their margins are overfull whatever the plan.
const MOST_FOR_REPLANNING: usize = 400;

/// Whether most labels will stand in the margins, as in an illustration and unlike on a map.
pub(crate) fn is_airy(in_margin: &[bool]) -> bool {
    in_margin.len() <= 80 && in_margin.iter().filter(|&&outside| outside).count() * 2 > in_margin.len()
}

pub(crate) fn solve(field: &mut Field) -> Result<Chosen, Impasse> {
    let (core, effort) = (field.core, field.scene.rules.effort);
    let attempt = |field: &mut Field, expected: &[bool], openness: f64| {
        field.core = core;
        let fan = fan::plan(field, expected, openness, is_airy(expected));
        field.rim = Frame::from_rect(fan.rim);
        choose(field, Aim::Own(&fan.angles), effort)
    };
    let homeless: Vec<bool> = field.spots.iter().map(|offer| offer.open.is_empty()).collect();
    let first = attempt(field, &homeless, NARROW)?;
    if homeless.len() > MOST_FOR_REPLANNING {
        return Ok(first);
    }
    let first_rim = field.rim.clone();
    let enough = first.solution.value as f64 * (1.0 - TOLERATED_LOSS);
    let expected: Vec<bool> =
        (0..homeless.len()).map(|site| first.candidate(site).is_none_or(|chosen| chosen.ray().is_some())).collect();
    if expected.contains(&true) {
        for openness in WIDER {
            match attempt(field, &expected, openness) {
                Ok(wider)
                    if wider.solution.value as f64 >= enough && wider.abandoned.len() <= first.abandoned.len() =>
                {
                    return Ok(wider);
                }
                _ => {}
            }
        }
    }
    field.rim = first_rim;
    Ok(first)
}
