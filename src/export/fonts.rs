//! The fonts that a whole figure is drawn in: for the labels, the very faces that were measured, and for the
//! artwork, what a browser on this machine would choose.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fontdb::{Query, Stretch, Style, Weight};
use rustc_hash::FxHashMap;
use skrifa::MetadataProvider;
use usvg::{Font, FontData, FontFamily, FontKey, FontStretch, FontStyle};

use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::host::Host;
use crate::read::Document;
use crate::text::{Embedded, Located, installed};

/// Families that stand in for each other, since their letters are equally wide. Browsers use them for the generic ones.
const SANS: [&str; 4] = ["Arial", "Helvetica", "Liberation Sans", "Arimo"];
const SERIF: [&str; 4] = ["Times New Roman", "Times", "Liberation Serif", "Tinos"];
const MONO: [&str; 4] = ["Courier New", "Courier", "Liberation Mono", "Cousine"];

pub(super) struct FontShelf {
    /// In the order of fallback. Their keys come first.
    own: Vec<Embedded>,
    /// Whose forms of Chinese characters are wanted.
    region: &'static str,
    has_decorations: bool,
    found: Mutex<Found>,
}

#[derive(Default)]
struct Found {
    faces: Vec<(Located, Option<FontData>)>,
    /// For each family, weight, style and width that was asked for.
    chosen: FxHashMap<(String, Weight, Style, Stretch), Option<Located>>,
    /// The families that lack a bold or an italic face which was asked for.
    incomplete_families: BTreeSet<String>,
    missing_families: BTreeSet<String>,
    missing_characters: BTreeSet<char>,
}

fn style_of(font: &Font) -> (bool, bool) {
    (font.weight() >= 600, font.style() != FontStyle::Normal)
}

fn query(font: &Font) -> Query<'static> {
    let stretch = match font.stretch() {
        FontStretch::UltraCondensed => Stretch::UltraCondensed,
        FontStretch::ExtraCondensed => Stretch::ExtraCondensed,
        FontStretch::Condensed => Stretch::Condensed,
        FontStretch::SemiCondensed => Stretch::SemiCondensed,
        FontStretch::Normal => Stretch::Normal,
        FontStretch::SemiExpanded => Stretch::SemiExpanded,
        FontStretch::Expanded => Stretch::Expanded,
        FontStretch::ExtraExpanded => Stretch::ExtraExpanded,
        FontStretch::UltraExpanded => Stretch::UltraExpanded,
    };
    let style = if font.style() == FontStyle::Normal { Style::Normal } else { Style::Italic };
    Query { families: &[], weight: Weight(font.weight()), stretch, style }
}

/// The first thing that usvg has set as a font's missing glyph.
fn boxed_text(group: &usvg::Group) -> Option<&str> {
    group.children().iter().find_map(|node| match node {
        usvg::Node::Group(inner) => boxed_text(inner),
        usvg::Node::Text(text) => {
            let mut glyphs =
                text.layouted().iter().filter(|span| span.visible).flat_map(|span| &span.positioned_glyphs);
            glyphs.find(|glyph| glyph.id.0 == 0 && glyph.text.contains(is_seen)).map(|glyph| &glyph.text[..])
        }
        _ => None,
    })
}

fn is_seen(character: char) -> bool {
    !character.is_whitespace() && !character.is_control() && !('\u{2000}'..'\u{2070}').contains(&character)
}

fn has(face: &FontData, character: char) -> bool {
    skrifa::FontRef::from_index(face.as_bytes(), face.index).is_ok_and(|font| font.charmap().map(character).is_some())
}

impl FontShelf {
    pub fn new(own: Vec<Embedded>, document: &Document) -> Self {
        let languages = document.elements.iter().filter_map(|it| it.get("xml:lang").or(it.get("lang")));
        let texts = (0..document.elements.len()).filter(|&index| document.elements[index].is("text"));
        let text: String = texts.map(|index| document.text_of(index)).collect();
        let has_decorations =
            ["underline", "overline", "line-through"].iter().any(|it| document.source.text.contains(it));
        Self { own, region: installed::region(languages, text.chars()), has_decorations, found: Mutex::default() }
    }

    fn found(&self) -> MutexGuard<'_, Found> {
        self.found.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Of the labels' faces that pass the test, the first in this style, or else the first that is regular.
    fn own_face(&self, font: &Font, passes: impl Fn(&Embedded) -> bool) -> Option<FontKey> {
        let unfitness = |face: &Embedded| (face.rank, face.style != style_of(font), face.style != (false, false));
        let best = self.own.iter().enumerate().filter(|(_, face)| passes(face)).min_by_key(|(_, face)| unfitness(face));
        best.map(|(at, _)| FontKey(at as u64))
    }

    fn key_of(&self, located: Located) -> FontKey {
        let faces = &mut self.found().faces;
        let at = faces.iter().position(|face| face.0 == located).unwrap_or_else(|| {
            let data = std::fs::read(&located.0).ok().map(|bytes| FontData::new(bytes, located.1));
            faces.push((located, data));
            faces.len() - 1
        });
        FontKey((self.own.len() + at) as u64)
    }

    fn data(&self, FontKey(key): FontKey) -> Option<FontData> {
        let own = self.own.get(key as usize).map(data_of);
        own.or_else(|| self.found().faces.get(key as usize - self.own.len())?.1.clone())
    }

    fn installed_face(&self, family: &str, font: &Font) -> Option<FontKey> {
        let (wanted, mut found) = (query(font), self.found());
        let Found { chosen, incomplete_families, .. } = &mut *found;
        let choose = || {
            let (located, is_faked) = installed::nearest_face(family, wanted)?;
            if is_faked {
                incomplete_families.insert(family.to_owned());
            }
            Some(located)
        };
        let located = chosen
            .entry((family.to_owned(), wanted.weight, wanted.style, wanted.stretch))
            .or_insert_with(choose)
            .clone();
        drop(found);
        Some(self.key_of(located?))
    }

    fn face_of(&self, family: &FontFamily, font: &Font) -> Option<FontKey> {
        let first_of = |names: &[&str]| names.iter().find_map(|name| self.installed_face(name, font));
        let name = match family {
            FontFamily::Named(name) => name,
            FontFamily::SansSerif => return first_of(&SANS),
            FontFamily::Monospace => {
                return first_of(&["Menlo", "Consolas", "DejaVu Sans Mono"]).or_else(|| first_of(&MONO));
            }
            _ => return first_of(&SERIF),
        };
        if let Some(rank) =
            name.strip_prefix("annotate-").and_then(|rest| rest.rsplit('-').next()?.parse::<usize>().ok())
        {
            return self.own_face(font, |face| face.rank == rank);
        }
        let alike = [SANS, SERIF, MONO].into_iter().find(|set| set.iter().any(|it| it.eq_ignore_ascii_case(name)));
        let is_named = |face: &Embedded| face.family.eq_ignore_ascii_case(name);
        let is_usual = [400, 700].contains(&font.weight()) && font.stretch() == FontStretch::Normal;
        let found = (self.own_face(font, |face| is_named(face) && is_usual && face.style == style_of(font)))
            .or_else(|| first_of(&[name]))
            .or_else(|| self.own_face(font, is_named))
            .or_else(|| first_of(&alike?))
            .or_else(|| first_of(&SANS).filter(|_| name == "system-ui"));
        self.found().missing_families.extend(found.is_none().then(|| name.clone()));
        found
    }

    /// Tells the host which files were read, and warns of what a browser would draw otherwise.
    pub fn account_for_itself(&self, document: &Document, tree: &usvg::Tree, host: &dyn Host, log: &mut Log) {
        let found = self.found();
        found
            .faces
            .iter()
            .map(|face| &face.0.0)
            .collect::<BTreeSet<&PathBuf>>()
            .into_iter()
            .for_each(|it| host.depends_on(it));
        let sheets = document.elements.iter().filter(|element| element.is("style"));
        let rules: Vec<_> =
            sheets.flat_map(|it| it.text.split("@font-face").skip(1).map(move |rule| (it, rule))).collect();
        for family in &found.missing_families {
            let names_it = |rule: &str| rule.split('}').next().is_some_and(|rule| rule.contains(family));
            if let Some((sheet, _)) = rules.iter().find(|rule| names_it(rule.1)) {
                let diagnostic = Diagnostic::warning(format!(
                    "the artwork's own font {} is not loaded, and another is drawn",
                    quoted(family)
                ));
                log.at(
                    &document.span(&sheet.tag),
                    diagnostic.hint("install it, turn that text into outlines, or write an SVG"),
                );
            }
        }
        for family in &found.incomplete_families {
            let message = format!(
                "{} lacks a bold or italic face that the artwork asks for, and another is drawn",
                quoted(family)
            );
            log.add(Diagnostic::warning(message).hint("install that face, or write an SVG"));
        }
        if !found.missing_characters.is_empty() {
            let characters: String = found.missing_characters.iter().take(8).collect();
            log.add(
                Diagnostic::warning(format!("no font has a glyph for {characters}")).hint("install a font that has it"),
            );
        } else if let Some(text) = boxed_text(tree.root()) {
            let message = format!(
                "{} is drawn as an empty box, since its line mixes fonts that count letters differently",
                quoted(text)
            );
            log.add(Diagnostic::warning(message).hint("give it a <text> of its own, or write an SVG"));
        }
    }
}

impl usvg::FontResolver for FontShelf {
    fn select_font(&self, font: &Font) -> Option<FontKey> {
        let mut families = font.families().iter().chain([&FontFamily::Serif]);
        families.find_map(|family| self.face_of(family, font)).or_else(|| self.own_face(font, |_| true))
    }

    fn select_fallback(&self, character: char, font: &Font, used: &[FontKey]) -> Option<FontKey> {
        let serves = |key: &FontKey| !used.contains(key) && self.data(*key).is_some_and(|face| has(&face, character));
        let listed = font.families().iter().filter_map(|family| self.face_of(family, font)).find(serves);
        let key = (listed.or_else(|| self.own_face(font, |face| has(&data_of(face), character)).filter(serves)))
            .or_else(|| {
                let (plain, family) = installed::covering(character, self.region)?;
                let styled = Query { style: Style::Normal, ..query(font) };
                let faces = installed::nearest_face(family, styled).map(|it| it.0).into_iter().chain([plain]);
                faces.map(|it| self.key_of(it)).find(serves)
            });
        self.found().missing_characters.extend((key.is_none() && is_seen(character)).then_some(character));
        key
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        let face = self.data(key)?;
        if self.has_decorations { super::decoration::with_browsers_lines(&face).or(Some(face)) } else { Some(face) }
    }
}

fn data_of(face: &Embedded) -> FontData {
    FontData { data: Arc::clone(&face.bytes), index: face.index }
}
