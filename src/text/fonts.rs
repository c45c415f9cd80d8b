//! The fonts of one figure, in the order in which they are asked for a character.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use unicode_script::{Script, UnicodeScript};

use super::face::{Face, FontBytes, STYLES};
use super::installed;
use super::markup::Look;
use crate::diagnostic::{Diagnostic, nearest, quoted};
use crate::host::Host;
use crate::limits;
use crate::settings::FontChoice;

const BUILT_IN: [&[u8]; 4] =
    [notosans::REGULAR_TTF, notosans::BOLD_TTF, notosans::ITALIC_TTF, notosans::BOLD_ITALIC_TTF];
/// Each search of the installed fonts opens them all; past this many failures, the rest count as missing.
const MOST_FAILED_SEARCHES: usize = 12;

pub(crate) struct Fonts<'a> {
    /// In the order of fallback.
    pub faces: Vec<Face>,
    /// Characters that no font has.
    pub(super) missing: BTreeSet<char>,
    /// Which of the regional CJK fonts suits the labels.
    region: &'static str,
    host: &'a dyn Host,
}

/// A face as the output's style sheet names it.
pub(crate) struct Embedded {
    pub bytes: FontBytes,
    pub index: u32,
    pub family: String,
    pub rank: usize,
    /// Whether it is bold, and whether italic.
    pub style: (bool, bool),
}

impl Embedded {
    /// For a figure that has no labels.
    pub fn built_in() -> Vec<Self> {
        let face =
            |(bytes, style)| Self { bytes: Arc::new(bytes), index: 0, family: "Noto Sans".into(), rank: 0, style };
        BUILT_IN.into_iter().zip(STYLES).map(face).collect()
    }
}

impl<'a> Fonts<'a> {
    pub fn embedded(&self) -> Vec<Embedded> {
        let embedded = |face: &Face| Embedded {
            bytes: face.bytes.clone(),
            index: face.index,
            family: face.family.clone(),
            rank: face.rank,
            style: (face.bold, face.italic),
        };
        self.faces.iter().map(embedded).collect()
    }

    pub(super) fn new(
        choice: Option<&FontChoice>,
        all_text: impl Iterator<Item = char>,
        host: &'a dyn Host,
    ) -> Result<Self, Diagnostic> {
        let region = installed::region(std::iter::empty(), all_text);
        let mut fonts = Self { faces: Vec::new(), missing: BTreeSet::new(), region, host };
        match choice {
            Some(FontChoice::Family(name)) if !["noto sans", "sans-serif"].contains(&&name.to_lowercase()[..]) => {
                fonts.add_family(name)?
            }
            Some(FontChoice::File(path)) => fonts.add_file(path, 0, 0, STYLES[0])?,
            Some(FontChoice::Linked(href)) => {
                let bytes = host.linked(href).map_err(|why| {
                    Diagnostic::error(format!("the font {} was not read: {why}", quoted(href)))
                        .hint("keep it in the figure's project, or name it with --font")
                })?;
                fonts.add(href, Arc::new(bytes), 0, 0, STYLES[0])?;
            }
            _ => {}
        }
        let lacks_bold = |face: &&Face| !fonts.faces.iter().any(|other| other.bold && other.italic == face.italic);
        let bolds: Vec<Face> = fonts.faces.iter().filter(lacks_bold).filter_map(Face::emboldened).collect();
        fonts.faces.extend(bolds);
        let rank = fonts.next_rank();
        for (bytes, style) in BUILT_IN.into_iter().zip(STYLES) {
            fonts.add("Noto Sans", Arc::new(bytes), 0, rank, style)?;
        }
        fonts.add("DejaVu Sans", Arc::new(dejavu::sans::regular()), 0, rank + 1, STYLES[0])?;
        Ok(fonts)
    }

    fn next_rank(&self) -> usize {
        self.faces.last().map_or(0, |face| face.rank + 1)
    }

    fn add(
        &mut self,
        name: &str,
        bytes: FontBytes,
        index: u32,
        rank: usize,
        style: (bool, bool),
    ) -> Result<(), Diagnostic> {
        let unusable = || {
            Diagnostic::error(format!("{name} is not a TrueType or OpenType font"))
                .hint("give a .ttf, .otf or .ttc file; WOFF is not read")
        };
        self.faces.push(Face::new(bytes, index, rank, style).ok_or_else(unusable)?);
        Ok(())
    }

    fn add_file(&mut self, path: &Path, index: u32, rank: usize, style: (bool, bool)) -> Result<(), Diagnostic> {
        self.host.depends_on(path);
        let read = path.metadata().and_then(|about| match about.is_file() && about.len() <= 2 * limits::BYTES as u64 {
            true => std::fs::read(path),
            false => Err(std::io::Error::other("it is no font file")),
        });
        let bytes = read.map_err(|error| {
            Diagnostic::error(format!("cannot read the font {}: {error}", path.display()))
                .hint("check the path, or give an installed family's name")
        })?;
        self.add(&path.display().to_string(), Arc::new(bytes), index, rank, style)
    }

    fn add_family(&mut self, name: &str) -> Result<(), Diagnostic> {
        self.host.searches_fonts();
        let found = installed::family(name);
        if found[0].is_none() {
            let near = nearest(name, installed::family_names())
                .first()
                .map_or(String::new(), |near| format!("did you mean {}? ", quoted(near)));
            let diagnostic = Diagnostic::error(format!("the font family {} is not installed", quoted(name)));
            return Err(diagnostic.hint(near + "a font file's path works on every machine"));
        }
        let mut faces = found.into_iter().zip(STYLES).filter_map(|(located, style)| Some((located?, style)));
        faces.try_for_each(|((path, index), style)| self.add_file(&path, index, 0, style))
    }

    /// The first face that has the character, as a browser would find it in the same list. `before`
    /// is the face of the character before, which keeps its marks and joiners.
    pub(super) fn face_for(&mut self, character: char, look: Look, before: Option<usize>) -> usize {
        let clings = !character.is_ascii() && character.script() == Script::Inherited;
        let found = before.filter(|&face| clings && self.faces[face].has(character));
        let found = found.or_else(|| self.first_with(character, look)).or_else(|| self.install_for(character));
        found.inspect(|&face| _ = self.faces[face].used.insert(character)).or(before).unwrap_or(0)
    }

    fn first_with(&self, character: char, look: Look) -> Option<usize> {
        // A family that lacks the style serves with its regular face, which the browser slants or thickens.
        let suits = |face: &Face| {
            let exact = |face: &Face| (face.bold, face.italic) == (look.bold, look.italic);
            exact(face)
                || !face.bold && !face.italic && !self.faces.iter().any(|other| other.rank == face.rank && exact(other))
        };
        self.faces.iter().position(|face| suits(face) && face.has(character))
    }

    fn install_for(&mut self, character: char) -> Option<usize> {
        let invisible = matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}');
        if invisible || self.missing.contains(&character) {
            return None;
        }
        self.host.searches_fonts();
        let located = (self.missing.len() < MOST_FAILED_SEARCHES)
            .then(|| Some(installed::covering(character, self.region)?.0))
            .flatten();
        let added =
            located.is_some_and(|(path, index)| self.add_file(&path, index, self.next_rank(), STYLES[0]).is_ok());
        self.missing.extend((!added).then_some(character));
        added.then(|| self.faces.len() - 1)
    }
}
