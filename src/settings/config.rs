//! Reads `annotate.toml`.

use std::path::Path;

use toml::de::{DeTable, DeValue};

use super::{FontChoice, SETTINGS, Settings};
use crate::diagnostic::{Diagnostic, Log, Source};

/// Paths in the file count from `folder`.
pub(crate) fn read_config(source: &Source, folder: &Path, settings: &mut Settings, log: &mut Log) {
    let (table, errors) = DeTable::parse_recoverable(&source.text);
    for error in &errors {
        let diagnostic = Diagnostic::error(format!("this is not valid TOML: {}", error.message()));
        let hint = "write one option a line, with text in quotes: style = \"box\"";
        log.at(&source.span(error.span().unwrap_or(0..0)), diagnostic.hint(hint));
    }
    let mut entries: Vec<_> = table.get_ref().iter().filter(|_| errors.is_empty()).collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    for (key, value) in entries {
        let name = key.get_ref().replace('_', "-");
        let known = SETTINGS.iter().any(|setting| setting.name == name);
        let result = match text_of(value.get_ref()) {
            Some(text) => settings.set(&name, &text, key.get_ref()),
            None => {
                Err(Diagnostic::error(format!("`{}` holds a table or a date, which no option takes", key.get_ref()))
                    .hint("options stand at the top of the file, under no [heading]"))
            }
        };
        if let Err(diagnostic) = result {
            log.at(&source.span(if known { value.span() } else { key.span() }), diagnostic);
        }
    }
    if let Some(FontChoice::File(path)) = &mut settings.font {
        *path = folder.join(&*path);
    }
}

fn text_of(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(integer) => {
            Some(i128::from_str_radix(integer.as_str(), integer.radix()).unwrap_or(i128::MAX).to_string())
        }
        DeValue::Float(float) => Some(float.as_str().to_owned()),
        DeValue::Boolean(flag) => Some(flag.to_string()),
        DeValue::Array(items) => {
            Some(items.iter().map(|item| text_of(item.get_ref())).collect::<Option<Vec<_>>>()?.join(","))
        }
        DeValue::Datetime(_) | DeValue::Table(_) => None,
    }
}
