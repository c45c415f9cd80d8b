//! Reads style sheets and `style` attributes into rules and declarations.

use std::ops::Range;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState, QualifiedRuleParser,
    RuleBodyItemParser, RuleBodyParser, StyleSheetParser,
};
use rustc_hash::FxHashMap;
use selectors::SelectorList;

use super::condition::Condition;
use super::declaration::Declaration;
use super::select::{Reader, Svg};
use super::value::{self, Value};
use super::{Place, shorthand};
use crate::read::Document;

type Parsed<T> = Result<T, ParseError<()>>;

/// A nested selector holds a copy of its parent's for each `&`, so its size is limited.
const LARGEST_SELECTOR: usize = 1 << 20;

pub(super) struct Rule {
    pub selectors: SelectorList<Svg>,
    pub declarations: Vec<Declaration>,
    /// Those of the at-rules around it.
    pub conditions: Vec<usize>,
    /// The number of each layer that it is in, from the outermost, and then the greatest: a layer's own rules
    /// win over those of the layers within it.
    pub layer: Vec<usize>,
}

/// All of a figure's style sheets.
#[derive(Default)]
pub(crate) struct Sheets {
    pub(super) rules: Vec<Rule>,
    pub(super) conditions: Vec<Condition>,
    /// The properties that each animation changes.
    pub(super) keyframes: FxHashMap<String, Vec<String>>,
    /// The initial values that `@property` rules give.
    pub(super) registered: Vec<Declaration>,
    /// Imports, and selectors that were not understood: any element may be meant.
    pub(super) unread: Vec<Place>,
    layers: FxHashMap<(Vec<usize>, String), usize>,
    reader: Reader,
}

impl Sheets {
    pub fn read(document: &Document) -> Self {
        let mut sheets = Self::default();
        let is_css = |kind: &str| kind.is_empty() || kind.eq_ignore_ascii_case("text/css");
        for (index, element) in document.elements.iter().enumerate() {
            if element.name == "style" && element.get("type").is_none_or(is_css) {
                let mut around = Around::default();
                if let Some(media) = element.get("media") {
                    around.conditions.push(sheets.conditions.len());
                    sheets.conditions.push(Condition::Media(value::parse(media)));
                }
                let mut body = Body::new(&mut sheets, around, Place::in_text(index, 0..0));
                StyleSheetParser::new(&mut Parser::new(&element.text), &mut body).for_each(drop);
            }
        }
        sheets
    }

    fn layer(&mut self, mut path: Vec<usize>, name: &[Value]) -> Vec<usize> {
        // A layer without a name is a new one each time.
        let unnamed = name.is_empty().then(|| format!(" {}", self.layers.len()));
        for part in name.iter().filter(|part| **part != Value::Sign('.')).map(Value::to_string).chain(unnamed) {
            let next = self.layers.len();
            path.push(*self.layers.entry((path.clone(), part)).or_insert(next));
        }
        path
    }
}

/// The declarations of a `style` attribute.
pub(super) fn inline(text: &str, place: Place) -> Vec<Declaration> {
    let mut sheets = Sheets::default();
    let mut body = Body::new(&mut sheets, Around::default(), place);
    RuleBodyParser::new(&mut Parser::new(text), &mut body).for_each(drop);
    body.declarations
}

#[derive(Clone, Default)]
struct Around {
    /// With the size that they come to.
    selectors: Option<(SelectorList<Svg>, usize)>,
    conditions: Vec<usize>,
    layer: Vec<usize>,
}

/// The inside of a sheet or of a block.
struct Body<'s> {
    sheets: &'s mut Sheets,
    around: Around,
    place: Place,
    declarations: Vec<Declaration>,
}

impl<'s> Body<'s> {
    fn new(sheets: &'s mut Sheets, around: Around, place: Place) -> Self {
        Self { sheets, around, place, declarations: Vec::new() }
    }

    fn at(&self, within: Range<usize>) -> Place {
        Place { within, ..self.place.clone() }
    }

    /// Makes a rule of the declarations so far, so that a nested rule comes after them.
    fn flush(&mut self) {
        if let Some((selectors, _)) = self.around.selectors.clone().filter(|_| !self.declarations.is_empty()) {
            self.sheets.rules.push(Rule {
                selectors,
                declarations: std::mem::take(&mut self.declarations),
                conditions: self.around.conditions.clone(),
                layer: [&self.around.layer[..], &[usize::MAX]].concat(),
            });
        }
    }

    fn block(&mut self, around: Around, input: &mut Parser) {
        self.flush();
        let mut body = Body::new(self.sheets, around, self.place.clone());
        RuleBodyParser::new(input, &mut body).for_each(drop);
        body.flush();
    }
}

impl<'i> DeclarationParser<'i> for Body<'_> {
    type Declaration = ();
    type Error = ();

    fn parse_value(&mut self, name: CowRcStr<'i>, input: &mut Parser<'i>, start: &ParserState) -> Parsed<()> {
        let (mut values, is_custom) = (value::rest(input), name.starts_with("--"));
        // `a:hover { … }` begins like a declaration.
        if !is_custom && (values.is_empty() || values.contains(&Value::Other("{".into()))) {
            return Err(ParseError::unexpected_token());
        }
        let important = matches!(&values[..], [.., Value::Sign('!'), word] if word.is("important"));
        values.truncate(values.len() - 2 * usize::from(important));
        let name = if is_custom { name.to_string() } else { name.to_ascii_lowercase() };
        let place = self.at(start.position().byte_index()..input.position().byte_index());
        shorthand::expand(Declaration { name, values, important, is_attribute: false, place }, &mut self.declarations);
        Ok(())
    }
}

impl<'i> QualifiedRuleParser<'i> for Body<'_> {
    type Prelude = (SelectorList<Svg>, usize);
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'i>) -> Parsed<Self::Prelude> {
        let start = input.state();
        value::rest(input);
        let text = input.slice_from(start.position());
        input.reset(&start);
        let outer = self.around.selectors.as_ref();
        let size = text.len() + outer.map_or(0, |outer| outer.1 * (1 + text.matches(['&', ',']).count()));
        let list = (size <= LARGEST_SELECTOR).then(|| self.sheets.reader.list(input, outer.map(|outer| &outer.0)));
        list.and_then(Result::ok).map(|list| (list, size)).ok_or_else(|| {
            // Browsers drop a rule that is malformed; only one with a pseudo-class may be a rule that they know.
            if text.contains(':') && !text.contains(":-") && !text.contains(": ") || size > LARGEST_SELECTOR {
                let from = start.position().byte_index();
                self.sheets.unread.push(self.at(from..from + text.len()));
            }
            ParseError::unexpected_token()
        })
    }

    fn parse_block(&mut self, selectors: Self::Prelude, _: &ParserState, input: &mut Parser<'i>) -> Parsed<()> {
        self.block(Around { selectors: Some(selectors), ..self.around.clone() }, input);
        Ok(())
    }
}

impl<'i> AtRuleParser<'i> for Body<'_> {
    type Prelude = (String, Vec<Value>, usize);
    type AtRule = ();
    type Error = ();

    fn parse_prelude(&mut self, name: CowRcStr<'i>, input: &mut Parser<'i>) -> Parsed<Self::Prelude> {
        Ok((name.to_ascii_lowercase(), value::rest(input), input.position().byte_index()))
    }

    fn rule_without_block(&mut self, (name, values, end): Self::Prelude, start: &ParserState) -> Result<(), ()> {
        match (&name[..], &values[..]) {
            ("layer", _) => {
                value::arguments(&values)
                    .into_iter()
                    .for_each(|name| _ = self.sheets.layer(self.around.layer.clone(), name));
            }
            ("namespace", [Value::Word(prefix), Value::Url(url) | Value::Text(url)]) => {
                self.sheets.reader.0.push((prefix.into(), url.into()));
            }
            // Editors import their web fonts, which move and colour nothing.
            ("import", [Value::Url(url) | Value::Text(url), ..]) if !url.contains("font") => {
                self.sheets.unread.push(self.at(start.position().byte_index()..end));
            }
            _ => {}
        }
        Ok(())
    }

    fn parse_block(&mut self, (name, values, _): Self::Prelude, _: &ParserState, input: &mut Parser<'i>) -> Parsed<()> {
        let mut around = self.around.clone();
        let mut condition = |condition: Condition| {
            around.conditions.push(self.sheets.conditions.len());
            self.sheets.conditions.push(condition);
        };
        match &name[..] {
            "media" => condition(Condition::Media(values)),
            "supports" => condition(Condition::Supports(values)),
            "container" | "scope" => condition(Condition::Unknown),
            "layer" => around.layer = self.sheets.layer(around.layer, &values),
            "keyframes" | "-webkit-keyframes" => {
                let name = value::written(&values).replace('"', "");
                self.sheets.keyframes.insert(name, animated(input, &self.place));
                return Ok(());
            }
            "property" => {
                let initial = descriptors(input, &self.place).into_iter().filter(|it| it.name == "initial-value");
                self.sheets.registered.extend(initial.map(|it| Declaration { name: value::written(&values), ..it }));
                return Ok(());
            }
            _ => return Err(ParseError::unexpected_token()),
        }
        self.block(around, input);
        Ok(())
    }
}

impl RuleBodyItemParser<'_, (), ()> for Body<'_> {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        true
    }
}

fn descriptors(input: &mut Parser, place: &Place) -> Vec<Declaration> {
    let start = input.position();
    value::rest(input);
    inline(input.slice_from(start), place.clone())
}

fn animated(input: &mut Parser, place: &Place) -> Vec<String> {
    let mut names = Vec::new();
    while let Ok(token) = input.next() {
        if *token == cssparser::Token::CurlyBracketBlock {
            let frame: Parsed<_> = input.parse_nested_block(|input| Ok(descriptors(input, place)));
            names.extend(frame.into_iter().flatten().map(|declaration| declaration.name));
        }
    }
    names
}
