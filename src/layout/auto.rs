//! `--angle auto`: plans a fan of leaders, solves, and plans again for the labels that needed one.

use super::candidates::Field;
use super::choose::{Chosen, choose};
use super::explain::Impasse;
use super::fan;
use super::frame::Frame;
use super::ladder::{Aim, COMMON_DIRECTION};

/// Enough for the eye to part the leaders of a cluster at the margin, and no more.
const NARROW: f64 = 0.3;
/// Wider fans are tried in this order. Each is kept if it costs at most `TOLERATED_LOSS` of the inside labels.
const WIDER: [f64; 2] = [1.0, 0.6];
const TOLERATED_LOSS: f64 = 0.04;
/// Larger figures are solved once: their margins are overfull whatever the plan.
const MOST_FOR_REPLANNING: usize = 400;

pub(crate) fn solve(field: &mut Field) -> Result<Chosen, Impasse> {
    let attempt = |field: &mut Field, expected: &[bool], openness: f64| {
        let fan = fan::plan(field, expected, openness);
        field.rim = Frame::from_rect(fan.rim);
        choose(field, Aim::Own(&fan.angles))
    };
    let homeless: Vec<bool> = field.spots.iter().map(|offer| offer.open.is_empty()).collect();
    let first = match attempt(field, &homeless, NARROW) {
        // Extra directions for many anchors cross the whole fan. Parallel leaders need none.
        Err(Impasse::TooManyCrossings) => return choose(field, Aim::Shared(&[COMMON_DIRECTION])),
        first => first?,
    };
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
