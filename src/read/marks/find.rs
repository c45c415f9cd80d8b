//! Finds the marks in a figure: attributes, object names and guide layers.

use super::mark::{AnchorMark, FrameMark, Marks, ObstacleMark, RegionMark};
use super::names::{Names, TRUE_NAMES, is_stock};
use crate::diagnostic::{Diagnostic, Log, Span, quoted};
use crate::read::xml::document::Document;

const ROLES: [&str; 3] = ["data-label", "data-obstacle", "data-frame"];
/// The attributes that say more of an anchor, each with the name that [`AnchorMark::set`] knows it by.
const PROPERTIES: [(&str, &str); 17] = [
    ("data-place", "place"),
    ("data-priority", "priority"),
    ("data-href", "href"),
    ("data-label-size", "label-size"),
    ("data-label-at", "label-at"),
    ("data-label-kind", "kind"),
    ("data-label-join", "join"),
    ("data-label-heading", "heading"),
    ("data-label-color", "label-color"),
    ("data-label-font-size", "label-font-size"),
    ("data-label-class", "label-class"),
    ("data-label-side", "label-side"),
    ("data-label-turn", "label-turn"),
    ("data-label-detail", "label-detail"),
    ("data-label-number", "label-number"),
    ("data-label-style", "label-style"),
    ("data-label-end", "label-end"),
];

fn attributes() -> impl Iterator<Item = &'static str> {
    ROLES.into_iter().chain(PROPERTIES.map(|property| property.0))
}

/// What an object's name marks it as.
pub(crate) enum Role {
    Anchor(String),
    Obstacle(String),
    Frame,
    AnchorLayer,
    ObstacleLayer,
}

pub(crate) fn role_of(name: &str) -> Option<Role> {
    let (head, rest) = name.split_once([':', '：']).map_or((name, None), |(head, rest)| (head, Some(rest.trim())));
    // Editors number the copies of an object: "obstacle 2", "Obstacle copy".
    let uncopied = head.to_lowercase().replace("copy", "");
    let uncopied = uncopied.trim_end_matches(|c: char| c.is_ascii_digit() || " -_#".contains(c));
    match (&head.trim().to_lowercase()[..], rest) {
        ("label", Some(text)) => Some(Role::Anchor(text.to_owned())),
        ("frame", None) => Some(Role::Frame),
        ("anchors", None) => Some(Role::AnchorLayer),
        ("obstacles", None) => Some(Role::ObstacleLayer),
        _ if uncopied == "obstacle" => Some(Role::Obstacle(rest.unwrap_or("").to_owned())),
        _ => None,
    }
}

pub(crate) fn find<'a>(document: &Document<'a>, names: &Names, log: &mut Log) -> Marks<'a> {
    let mut finder = Finder { document, names, log, marks: Marks::default() };
    let mut layers: Vec<(usize, Role)> = Vec::new();
    for (index, element) in document.elements.iter().enumerate() {
        finder.near_misses(index);
        let is_object = index > 0 && element.is_graphic();
        // Inkscape's plain SVG drops names and keeps titles, so a title can carry a label too.
        let titled = || names.title(index).as_deref().and_then(role_of).filter(|role| matches!(role, Role::Anchor(_)));
        let named = is_object.then(|| names.name(index).as_deref().and_then(role_of).or_else(titled)).flatten();
        let mut role = named.filter(|_| document.is_drawn(index));
        if matches!(role, Some(Role::AnchorLayer | Role::ObstacleLayer)) {
            layers
                .extend(role.take().filter(|_| element.is("g") && element.after > index + 1).map(|role| (index, role)));
        } else if role.is_none() && is_object {
            role = match layers.binary_search_by_key(&element.parent, |layer| Some(layer.0)).map(|at| &layers[at].1) {
                Ok(Role::AnchorLayer) => Some(Role::Anchor(finder.guide_text(index))),
                Ok(_) => Some(Role::Obstacle(String::new())),
                Err(_) => None,
            };
        }
        finder.element(index, role);
    }
    finder.marks.guides = layers.into_iter().map(|layer| layer.0).collect();
    finder.marks
}

struct Finder<'a, 'b> {
    document: &'b Document<'a>,
    names: &'b Names<'b>,
    log: &'b mut Log,
    marks: Marks<'a>,
}

impl<'a> Finder<'a, '_> {
    fn element(&mut self, index: usize, role: Option<Role>) {
        let (document, element) = (self.document, &self.document.elements[index]);
        let marked = |name: &str| {
            element.attribute(name).map(|attribute| (attribute.value.to_string(), document.span(&attribute.whole)))
        };
        // draw.io writes a shape's own visible text as data-label, beside `content`.
        let mut label = marked("data-label").filter(|_| element.get("content").is_none());
        let (mut obstacle, frame) = (marked("data-obstacle"), marked("data-frame"));
        if let Some((_, span)) =
            label.iter().chain(&obstacle).chain(&frame).next().filter(|_| index == 0 || !document.is_drawn(index))
        {
            let hint =
                "mark a shape or group in the picture; for one in <defs> or a <symbol>, mark the <use> that draws it";
            return self.log.at(
                span,
                Diagnostic::error(format!("this <{}> has no geometry of its own to mark", element.name)).hint(hint),
            );
        }
        let span = document.span(&element.tag);
        match role {
            Some(Role::Anchor(text)) if !text.is_empty() || obstacle.is_none() && frame.is_none() => {
                label = label.or(Some((text, span)))
            }
            Some(Role::Obstacle(bars)) => obstacle = obstacle.or(Some((bars, span))),
            Some(Role::Frame) if label.is_none() && obstacle.is_none() && frame.is_none() => {
                self.marks.frames.push(FrameMark { element: index, by_name: true, span });
            }
            _ => {}
        }
        self.marks.frames.extend(frame.map(|(_, span)| FrameMark { element: index, by_name: false, span }));
        // Other tools number their own panels with this attribute.
        let panel = marked("data-panel")
            .filter(|(value, _)| ["", "true"].contains(&value.trim()) && index > 0 && document.is_drawn(index));
        self.marks.panels.extend(panel.map(|(_, span)| RegionMark { element: Some(index), rect: None, span }));
        if let Some((bars, span)) = obstacle {
            match ObstacleMark::new(index, &bars, span.clone()) {
                Ok(mark) => self.marks.obstacles.push(mark),
                Err(diagnostic) => self.log.at(&span, diagnostic),
            }
        }
        // It takes its text from the others of its join, or needs none.
        let keyed = |name: &str| marked(name).filter(|(key, _)| !key.trim().is_empty());
        let boxed = || marked("data-label-kind").filter(|(kind, _)| kind.trim().eq_ignore_ascii_case("box"));
        let textless = keyed("data-label-join").or_else(|| keyed("data-label-number")).or_else(boxed);
        let textless = textless.filter(|_| index > 0 && document.is_drawn(index));
        if let Some((text, span)) = label.or(textless.map(|(_, span)| (String::new(), span))) {
            self.marks.anchors.push(AnchorMark {
                text,
                is_in_figure: true,
                ..anchor_on(document, index, span, self.log)
            });
        }
    }

    fn guide_text(&self, index: usize) -> String {
        let names = self.names;
        let chosen = |name: Option<String>| name.filter(|name| !is_stock(name));
        let text = chosen(names.typed(index)).or_else(|| names.title(index)).or_else(|| names.own_text(index));
        text.or_else(|| chosen(names.decoded_id(index))).or_else(|| names.typed(index)).unwrap_or_default()
    }

    fn near_misses(&mut self, index: usize) {
        let near = |known: &str, written: &str| {
            written.len().abs_diff(known.len()) <= 3 && strsim::osa_distance(known, &written.to_lowercase()) <= 1
        };
        for attribute in &self.document.elements[index].attributes {
            let name = &*attribute.name;
            let diagnostic = if name == "id" || TRUE_NAMES.contains(&name) {
                let head = attribute.value.split_once(':').map(|split| split.0.trim());
                if !head.is_some_and(|head| near("label", head) && !head.eq_ignore_ascii_case("label")) {
                    continue;
                }
                Diagnostic::warning(format!("the name {} is not a mark", quoted(&attribute.value)))
                    .hint("did you mean to begin it with `label:`?")
            } else if let Some(known) = attributes()
                .find(|known| name.len() >= 8 && near(known, name))
                .filter(|_| attributes().all(|it| it != name))
            {
                Diagnostic::warning(format!("`{name}` is not a mark")).hint(format!("did you mean `{known}`?"))
            } else {
                continue;
            };
            self.log.at(&self.document.span(&attribute.whole), diagnostic);
        }
    }
}

/// An anchor on the element, with what the element's attributes say of it but its text.
pub(crate) fn anchor_on<'a>(document: &Document<'a>, index: usize, span: Span<'a>, log: &mut Log) -> AnchorMark<'a> {
    let mut anchor = AnchorMark::new(Some(index), span);
    for attribute in &document.elements[index].attributes {
        let Some((_, name)) = PROPERTIES.iter().find(|property| property.0 == attribute.name) else { continue };
        let result = anchor.set(name, &attribute.value);
        result.unwrap_or_else(|diagnostic| log.at(&document.span(&attribute.whole), diagnostic));
    }
    anchor
}
