//! Confines a figure's CSS and ids to that figure, on a page that it shares with others.

pub(super) struct Scope<'a> {
    /// The id of the figure's root, which begins all its other ids.
    pub id: &'a str,
    /// The id that the root had.
    pub root: Option<&'a str>,
}

impl Scope<'_> {
    pub fn id_of(&self, id: &str) -> String {
        if Some(id) == self.root { self.id.to_owned() } else { format!("{}-{id}", self.id) }
    }

    /// Renames each `url(#id)` in a value or a declaration.
    pub fn references(&self, text: &str) -> String {
        let mut pieces = text.split("url(");
        let mut renamed = pieces.next().unwrap_or("").to_owned();
        for piece in pieces {
            let opening = piece.len() - piece.trim_start_matches(['"', '\'', ' ']).len();
            let prefixed =
                piece[opening..].strip_prefix('#').map(|rest| format!("{}#{}-{rest}", &piece[..opening], self.id));
            renamed = renamed + "url(" + prefixed.as_deref().unwrap_or(piece);
        }
        renamed
    }

    pub fn sheet(&self, css: &str) -> String {
        let css = without_comments(css);
        let (mut scoped, mut rest) = (String::new(), &css[..]);
        // For each open block, whether it holds rules with selectors.
        let mut open = vec![true];
        while let Some(at) = find_outside_brackets(rest, &['{', '}', ';']) {
            let (text, sign) = (&rest[..at], &rest[at..=at]);
            let (head, holds_rules) = (text.trim_start(), open.last() == Some(&true));
            if sign == "{" && holds_rules && !head.starts_with('@') {
                scoped += &self.selectors(head);
            } else if !head.starts_with("@import") {
                scoped += &self.references(text);
            }
            match sign {
                "{" => open.push(
                    holds_rules
                        && ["@media", "@supports", "@layer", "@container"].iter().any(|rule| head.starts_with(rule)),
                ),
                "}" if open.len() > 1 => _ = open.pop(),
                _ => {}
            }
            scoped += if head.starts_with("@import") { "" } else { sign };
            rest = &rest[at + 1..];
        }
        scoped
    }

    /// Each selector keeps its specificity, and matches only the root and what is in it.
    fn selectors(&self, mut list: &str) -> String {
        let mut scoped = Vec::new();
        while !list.is_empty() {
            let end = find_outside_brackets(list, &[',']).unwrap_or(list.len());
            let selector = self.ids(list[..end].trim()).replace(":root", &format!("[id=\"{}\"]", self.id));
            let (subject, pseudo) = selector.split_at(selector.find("::").unwrap_or(selector.len()));
            scoped.push(format!("{subject}:where(#{0},#{0} *){pseudo}", self.id));
            list = list.get(end + 1..).unwrap_or("");
        }
        scoped.join(",")
    }

    fn ids(&self, selector: &str) -> String {
        let (mut renamed, mut rest) = (String::new(), selector);
        while let Some((before, after)) = rest.split_once('#') {
            let length = after
                .find(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && !"-_\\".contains(c))
                .unwrap_or(after.len());
            let in_attribute = [&renamed, before]
                .concat()
                .rfind(['[', ']'])
                .is_some_and(|at| [&renamed, before].concat()[at..].starts_with('['));
            let id = if in_attribute { after[..length].to_owned() } else { self.id_of(&after[..length]) };
            renamed = format!("{renamed}{before}#{id}");
            rest = &after[length..];
        }
        renamed + rest
    }
}

fn without_comments(css: &str) -> String {
    let mut pieces = css.split("/*");
    let first = pieces.next().unwrap_or("").to_owned();
    pieces.fold(first, |kept, piece| kept + piece.split_once("*/").map_or("", |split| split.1))
}

/// The first of the signs that stands in no string, parenthesis or square bracket.
fn find_outside_brackets(text: &str, signs: &[char]) -> Option<usize> {
    let (mut depth, mut quote) = (0_usize, None);
    text.char_indices().find_map(|(at, character)| {
        match (character, quote) {
            (_, Some(open)) => quote = (character != open).then_some(open),
            ('"' | '\'', _) => quote = Some(character),
            ('(' | '[', _) => depth += 1,
            (')' | ']', _) => depth = depth.saturating_sub(1),
            _ => return (depth == 0 && signs.contains(&character)).then_some(at),
        }
        None
    })
}

#[cfg(test)]
mod tests {
    use super::Scope;

    #[test]
    fn selectors_and_references_stay_within_the_figure() {
        let css = "/* a{} */#old .a,text{fill:url('#g');stroke:#fff}@media print{#b::before{x:1}}@keyframes k{to{x:1}}";
        let within = ":where(#f,#f *)";
        assert_eq!(
            Scope { id: "f", root: Some("old") }.sheet(css),
            format!(
                "#f .a{within},text{within}{{fill:url('#f-g');stroke:#fff}}@media print{{#f-b{within}::before{{x:1}}}}@keyframes k{{to{{x:1}}}}"
            )
        );
    }
}
