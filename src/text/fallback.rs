//! How wide a line comes out where its embedded font is not loaded.

use super::line::Line;

/// The advances of Helvetica from space to `~`, in thousandths of an em. Arial and Liberation Sans share them.
const ADVANCES: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556, 556, 556, 556, 556,
    556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833,
    722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556,
    556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334,
    260, 334, 584,
];
/// Their bold is about this much wider.
const BOLD: f64 = 1.08;

impl Line {
    /// In ems. `None` for other scripts than Latin, whose fallback is not known.
    pub fn fallback_width(&self) -> Option<f64> {
        let advance = |character: char| {
            let mut base = None;
            unicode_normalization::char::decompose_compatible(character, |part| base = base.or(Some(part)));
            let other = matches!(character, '\u{a1}'..='\u{24f}' | '\u{2010}'..='\u{2026}').then_some(&667);
            let known = (base? as usize).checked_sub(' ' as usize).and_then(|at| ADVANCES.get(at));
            if character == '\u{ad}' { Some(0.0) } else { known.or(other).map(|&it| f64::from(it) / 1000.0) }
        };
        let runs = self.runs.iter().map(|(text, look)| {
            Some(
                text.chars().map(advance).sum::<Option<f64>>()?
                    * look.level.scale()
                    * if look.bold { BOLD } else { 1.0 },
            )
        });
        runs.sum::<Option<f64>>().filter(|_| self.shifts.is_empty())
    }
}
