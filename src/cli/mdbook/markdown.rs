//! Finds the images in a chapter. The parser sees none in code.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag};

pub(super) struct Image {
    pub range: Range<usize>,
    pub url: String,
    pub alt: String,
    pub title: String,
}

/// What mdBook reads, which says what is code.
pub(super) fn dialect(has_definition_lists: bool) -> Options {
    let mut options =
        Options::ENABLE_TABLES | Options::ENABLE_FOOTNOTES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_TASKLISTS;
    options.set(Options::ENABLE_DEFINITION_LIST, has_definition_lists);
    options
}

pub(super) fn images(markdown: &str, options: Options) -> Vec<Image> {
    let mut images: Vec<Image> = Vec::new();
    for (event, range) in Parser::new_ext(markdown, options).into_offset_iter() {
        match (event, images.last_mut().filter(|image| range.start < image.range.end)) {
            (Event::Text(text) | Event::Code(text), Some(image)) => image.alt += &text,
            (Event::SoftBreak | Event::HardBreak, Some(image)) => image.alt.push(' '),
            (Event::Start(Tag::Image { dest_url, title, .. }), None) => {
                images.push(Image {
                    range,
                    url: dest_url.into_string(),
                    alt: String::new(),
                    title: title.into_string(),
                });
            }
            _ => {}
        }
    }
    images
}

/// The `src` of each `<img>` in the chapter's HTML.
pub(super) fn raw_images(markdown: &str, options: Options) -> Vec<String> {
    let html = Parser::new_ext(markdown, options).filter_map(|event| match event {
        Event::Html(html) | Event::InlineHtml(html) => Some(html.into_string()),
        _ => None,
    });
    let mut sources = Vec::new();
    let collect = lol_html::element!("img", |image| {
        sources.extend(image.get_attribute("src"));
        Ok(())
    });
    _ = lol_html::rewrite_str(
        &html.collect::<String>(),
        lol_html::Settings::new().append_element_content_handler(collect),
    );
    sources
}
