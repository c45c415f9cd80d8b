//! What the badges say, and the order in which they are read.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::read::{AnchorMark, sharing};
use crate::settings::Settings;

#[derive(Clone)]
pub(crate) struct Number {
    pub text: String,
    /// Its place in the legend. Badges that say the same of the same thing have one.
    pub rank: usize,
}

/// For each anchor that is a badge. Joined anchors have one number, and those under a heading follow each other.
pub(super) fn numbers(anchors: &[AnchorMark], settings: &Settings, log: &mut Log) -> Vec<Option<Number>> {
    let firsts = sharing::first_of_join(anchors);
    let mut runs = firsts.clone();
    for members in sharing::headings(anchors) {
        members.iter().for_each(|&member| runs[member] = members[0]);
    }
    let mut order: Vec<usize> =
        (0..anchors.len()).filter(|&it| firsts[it] == it && anchors[it].is_badge(settings)).collect();
    order.sort_by_key(|&badge| runs[badge]);

    let (mut texts, mut next) = (vec![String::new(); anchors.len()], "1".to_owned());
    for &badge in &order {
        texts[badge] = anchors[badge].number.clone().unwrap_or_else(|| next.clone());
        next = after(&texts[badge]).unwrap_or(next);
    }
    let mut lowest = FxHashMap::default();
    for &badge in &order {
        let own = sort_key(&texts[badge]);
        lowest.entry(runs[badge]).and_modify(|it| *it = own.clone().min(std::mem::take(it))).or_insert(own);
    }
    order.sort_by_cached_key(|&badge| (&lowest[&runs[badge]], runs[badge], sort_key(&texts[badge])));

    let mut ranks = vec![None; anchors.len()];
    let mut known: FxHashMap<&str, (usize, usize)> = FxHashMap::default();
    for (rank, &badge) in order.iter().enumerate() {
        let &mut (first, first_rank) = known.entry(&texts[badge]).or_insert((badge, rank));
        let (own, other) = (&anchors[badge], &anchors[first]);
        let is_same = own.text == other.text && own.detail == other.detail;
        if !is_same && !own.text.is_empty() && !other.text.is_empty() {
            let (number, line) = (quoted(&texts[badge]), other.span.line());
            let diagnostic = Diagnostic::warning(format!("this badge and that of line {line} are both {number}"));
            log.at(&own.span, diagnostic.hint("give one of them another `label-number`"));
        }
        ranks[badge] = Some(if is_same { first_rank } else { rank });
    }
    firsts.iter().map(|&first| Some(Number { rank: ranks[first]?, text: texts[first].clone() })).collect()
}

/// Counts on in its last digits or its last letter: 9, 10; 09, 10; 3b, 3c; Z, AA; 2., 3.
fn after(number: &str) -> Option<String> {
    let body = number.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
    let last = body.chars().last()?;
    let (lowest, highest) = match last {
        '0'..='9' => ('0', '9'),
        'a'..='z' => ('a', 'z'),
        _ => ('A', 'Z'),
    };
    let stem = body.trim_end_matches(highest);
    let wrapped = lowest.to_string().repeat(body.len() - stem.len());
    let raised = match stem.strip_suffix(|c| (lowest..highest).contains(&c)) {
        Some(head) => format!("{head}{}", char::from(stem.as_bytes()[head.len()] + 1)),
        None => format!("{stem}{}", if last == '9' { '1' } else { lowest }),
    };
    Some(format!("{raised}{wrapped}{}", &number[body.len()..]))
}

/// Runs of digits, and of letters, go by their length first: 9 before 10, and z before aa.
fn sort_key(number: &str) -> Vec<(bool, usize, Vec<u8>)> {
    let runs = number.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (!run[0].is_ascii_digit(), run.len(), run.to_vec())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_counts_on_in_its_own_kind() {
        let pairs = "5 6,9 10,09 10,199 200,a b,z aa,AZ BA,3b 3c,1.9 1.10,2. 3.,(a) (b),R9 R10".split(',');
        for (number, next) in pairs.filter_map(|pair| pair.split_once(' ')) {
            assert_eq!(after(number).as_deref(), Some(next));
        }
        assert_eq!(after("★"), None);
    }
}
