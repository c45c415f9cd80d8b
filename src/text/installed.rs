//! Finds installed fonts. Nothing here runs unless a family or a glyph calls for it.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use fontdb::{Database, FaceInfo, Source, Stretch, Style};
use skrifa::MetadataProvider;
use unicode_script::{Script, UnicodeScript};

use super::face::{STYLES, without_weight};

/// A face's file, and its index there.
pub(crate) type Located = (PathBuf, u32);

fn everything() -> &'static Database {
    static ALL: OnceLock<Database> = OnceLock::new();
    ALL.get_or_init(|| {
        let mut database = Database::new();
        database.load_system_fonts();
        database
    })
}

#[cfg(feature = "cli")]
pub(crate) fn files() -> std::collections::BTreeSet<PathBuf> {
    everything().faces().filter_map(|face| Some(locate(face)?.0)).collect()
}

fn squeezed(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn locate(face: &FaceInfo) -> Option<Located> {
    match &face.source {
        Source::File(path) | Source::SharedFile(path, _) => Some((path.clone(), face.index)),
        Source::Binary(_) => None,
    }
}

/// The regular, bold, italic and bold italic faces of a family, as far as it has them.
pub(crate) fn family(name: &str) -> [Option<Located>; 4] {
    styles(&database_for(name), name)
}

/// The face of a family that CSS chooses, and whether a browser would go on to slant or embolden it.
#[cfg(feature = "cli")]
pub(crate) fn nearest_face(name: &str, wanted: fontdb::Query) -> Option<(Located, bool)> {
    let database = database_for(name);
    let family = fontdb::Family::Name(&members(&database, name).first()?.families.first()?.0);
    let face = database.face(database.query(&fontdb::Query { families: &[family], ..wanted })?)?;
    let lacks_weight = wanted.weight.0 >= 600 && face.weight.0 < 600 && !varies(&database, face);
    Some((locate(face)?, lacks_weight || wanted.style != Style::Normal && face.style == Style::Normal))
}

/// Opening every installed font takes longer than a whole layout, and most files are named for their family.
fn database_for(name: &str) -> Cow<'static, Database> {
    let mut likely = Database::new();
    let folders = ["/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts", "/System/Library/Fonts"];
    folders.into_iter().for_each(|folder| load_named(Path::new(folder), &squeezed(name), 4, &mut likely));
    if styles(&likely, name).iter().all(Option::is_some) { Cow::Owned(likely) } else { Cow::Borrowed(everything()) }
}

fn load_named(folder: &Path, prefix: &str, depth: usize, database: &mut Database) {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) && depth > 0 {
            load_named(&entry.path(), prefix, depth - 1, database);
        } else if squeezed(&entry.file_name().to_string_lossy()).starts_with(prefix) {
            // A file that is no font is simply not the family.
            database.load_font_file(entry.path()).ok();
        }
    }
}

fn varies(database: &Database, face: &FaceInfo) -> bool {
    let has_axes =
        |bytes: &[u8], index| skrifa::FontRef::from_index(bytes, index).is_ok_and(|it| !it.axes().is_empty());
    database.with_face_data(face.id, has_axes) == Some(true)
}

fn members<'a>(database: &'a Database, name: &str) -> Vec<&'a FaceInfo> {
    let name = squeezed(name);
    let is_member = |face: &&FaceInfo| {
        let is_named = |shorten: fn(&str) -> &str| face.families.iter().any(|it| squeezed(shorten(&it.0)) == name);
        is_named(|family| family) || is_named(without_weight) && varies(database, face)
    };
    database.faces().filter(is_member).collect()
}

fn styles(database: &Database, name: &str) -> [Option<Located>; 4] {
    let members = members(database, name);
    STYLES.map(|(bold, italic)| {
        let suits = |face: &&&FaceInfo| {
            !(bold || italic) || (face.weight.0 >= 600) == bold && (face.style != Style::Normal) == italic
        };
        let distance = |face: &FaceInfo| {
            let weight = face.weight.0.abs_diff(if bold { 700 } else { 400 });
            ((face.style != Style::Normal) != italic, face.stretch != Stretch::Normal, weight, locate(face))
        };
        members.iter().filter(suits).min_by_key(|face| distance(face)).and_then(|face| locate(face))
    })
}

pub(super) fn family_names() -> impl Iterator<Item = &'static str> {
    everything().faces().filter_map(|face| face.families.first()).map(|family| &family.0[..])
}

/// Whose forms of Chinese characters a text wants, as the names of CJK families end.
pub(crate) fn region<'a>(
    mut languages: impl Iterator<Item = &'a str>,
    text: impl Iterator<Item = char>,
) -> &'static str {
    let by_language = languages.find_map(|tag| match tag.to_lowercase().split(['-', '_']).collect::<Vec<_>>()[..] {
        ["ja", ..] => Some("JP"),
        ["ko", ..] => Some("KR"),
        ["zh", .., "hk"] => Some("HK"),
        ["zh", "hant" | "tw", ..] => Some("TC"),
        ["zh", ..] => Some("SC"),
        _ => None,
    });
    let by_script = || {
        text.filter(|c| !c.is_ascii()).find_map(|c| match c.script() {
            Script::Hiragana | Script::Katakana => Some("JP"),
            Script::Hangul => Some("KR"),
            _ => None,
        })
    };
    by_language.or_else(by_script).unwrap_or("SC")
}

/// A plain, upright face that has the character, and its family's name.
pub(crate) fn covering(character: char, region: &str) -> Option<(Located, &'static str)> {
    let database = everything();
    let mut faces: Vec<&FaceInfo> = database.faces().collect();
    faces.sort_by_cached_key(|face| {
        let name = face.families.first().map_or("", |family| &family.0[..]);
        let plain = name.contains("Sans") || name.contains("Gothic") || name.contains("Hei");
        (
            face.style != Style::Normal,
            face.weight.0.abs_diff(400),
            !plain,
            name.contains("Mono"),
            !name.ends_with(region),
            name,
            locate(face),
        )
    });
    let has = |bytes: &[u8], index: u32| {
        skrifa::FontRef::from_index(bytes, index).is_ok_and(|font| font.charmap().map(character).is_some())
    };
    let face = faces.into_iter().find(|face| database.with_face_data(face.id, has) == Some(true))?;
    Some((locate(face)?, &face.families.first()?.0))
}
