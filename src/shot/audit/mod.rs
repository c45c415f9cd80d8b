//! Looks through a file for what an image's labels hide or crop away.
//!
//! `unpack` brings out every picture in the file, in grey. `secret` says whether one shows a place that is withheld. It
//! looks where a resized copy would have that, and where `index` finds it elsewhere, as in an earlier take.

mod cells;
mod decode;
mod index;
mod pdf;
mod secret;
mod unpack;

use std::collections::BTreeMap;

use image::metadata::Orientation;
use image::{DynamicImage, GrayImage};

pub(crate) use secret::{Secret, is_copy};
pub(crate) use unpack::{holds_pictures, inflater};

use index::Index;
use secret::Candidate;
use unpack::Content;

pub(crate) struct Audit {
    secrets: Vec<Secret>,
    index: Index,
    /// How the sources stand upright. A copy may have lost the note that says so.
    turns: Vec<Orientation>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    /// It shows what is withheld by this row of this secret's labels file.
    Shows { secret: usize, row: usize },
    /// It is the image but for this row's place, which is not painted over. What was there is no longer known.
    Unpainted { secret: usize, row: usize },
    /// It cannot be decoded, and has the shape of this secret's image.
    MayShow { secret: usize },
    /// It unpacks to more than the limits allow.
    Unfinished,
}

impl Audit {
    pub fn new(secrets: Vec<Secret>) -> Self {
        let is_used = |turn: &Orientation| secrets.iter().any(|it| it.turn == *turn);
        let turns = (2..=8).filter_map(Orientation::from_exif).filter(is_used).collect();
        Self { index: Index::new(&secrets), secrets, turns }
    }

    /// Each verdict comes with the name of the first member of an archive that has earned it, or an empty one.
    pub fn look(&self, name: &str, bytes: &[u8]) -> BTreeMap<Verdict, String> {
        let mut verdicts = BTreeMap::new();
        unpack::walk(name, bytes, &mut |member, content| {
            let found = match content {
                Content::Picture(picture) => self.shown_in(picture),
                Content::Undecoded(size) => {
                    let secret = self.secrets.iter().position(|it| it.has_shape(size));
                    secret.map(|secret| Verdict::MayShow { secret })
                }
                Content::TooMuch => Some(Verdict::Unfinished),
            };
            if let Some(verdict) = found {
                verdicts.entry(verdict).or_insert_with(|| member.to_owned());
            }
        });
        verdicts
    }

    /// One secret is reason enough not to ship a picture.
    fn shown_in(&self, picture: &GrayImage) -> Option<Verdict> {
        let turned = |&turn: &Orientation| {
            let mut image = DynamicImage::from(picture.clone());
            image.apply_orientation(turn);
            self.shown_upright(&image.into_luma8())
        };
        self.shown_upright(picture).or_else(|| self.turns.iter().find_map(turned))
    }

    fn shown_upright(&self, picture: &GrayImage) -> Option<Verdict> {
        let candidate = Candidate::new(picture);
        let in_place = |(secret, own): (usize, &Secret)| {
            let row = own.shown_by(&candidate)?;
            let is_painted = own.hides.iter().any(|it| it.row == row && it.is_applied);
            Some(if is_painted { Verdict::Unpainted { secret, row } } else { Verdict::Shows { secret, row } })
        };
        self.secrets.iter().enumerate().find_map(in_place).or_else(|| {
            self.index.guesses(picture).into_iter().find_map(|index::Guess { secret, hide, rect }| {
                let hide = &self.secrets[secret].hides[hide];
                hide.is_legible_at(picture, rect).then_some(Verdict::Shows { secret, row: hide.row })
            })
        })
    }
}
