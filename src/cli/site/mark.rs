//! The comment at the end of a figure that was made for a site, by which a later run knows it.

use std::path::Path;

use crate::cli::files::{digest, project_of, resolved};
use crate::read::Language;

const OPENING: &str = "<!--annotate ";
/// Outside a project, a figure is known by so many parts of its path.
const PARTS: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mark {
    /// Of the figure's path, which stays when the figure changes.
    pub key: u64,
    pub language: Option<Language>,
    /// The extension of the image beside it, if it stands for one.
    pub image: Option<String>,
}

impl Mark {
    pub fn of(figure: &Path, language: Option<&Language>) -> Self {
        let path = resolved(figure);
        // Projects within one may hold namesakes.
        let outermost = std::iter::successors(project_of(&path), |it| project_of(it.parent()?)).last();
        let top = outermost.or(path.ancestors().nth(PARTS)).unwrap_or(Path::new(""));
        let parts: Vec<_> = path.strip_prefix(top).unwrap_or(&path).iter().map(|it| it.to_string_lossy()).collect();
        Self { key: digest(parts.join("/").as_bytes()) as u64, language: language.cloned(), image: None }
    }

    pub fn comment(&self) -> String {
        let (language, image) = (self.language.as_ref().map_or("", Language::tag), self.image.as_deref().unwrap_or(""));
        format!("{OPENING}{:016x},{language},{image}-->\n", self.key)
    }

    /// The last counts.
    pub(super) fn read(svg: &str) -> Option<Self> {
        let mut fields = svg.trim_end().strip_suffix("-->")?.rsplit_once(OPENING)?.1.split(',');
        let (key, language) = (u64::from_str_radix(fields.next()?, 16).ok()?, Language::parse(fields.next()?));
        let image = fields.next().filter(|it| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_alphanumeric()));
        Some(Self { key, language, image: image.map(str::to_owned) })
    }
}
