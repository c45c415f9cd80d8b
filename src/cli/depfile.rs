//! Tells Make and Ninja what each output depends on.

use std::collections::BTreeSet;
use std::path::Path;

use super::build::Built;
use super::plan::Task;

/// One rule per figure; Ninja refuses a target that its own file does not declare, so a report is not named.
/// Each prerequisite also gets an empty rule, so that Make carries on when one is deleted.
pub(super) fn depfile<'a>(tasks: &[Task], built: impl Iterator<Item = &'a Built>) -> String {
    let (mut rules, mut all) = (String::new(), BTreeSet::new());
    for (output, built) in tasks.iter().zip(built).filter_map(|(task, it)| Some((task.output.as_ref()?, it))) {
        let mut needs: Vec<String> =
            built.seen.iter().filter(|seen| seen.stamp.is_some()).map(|seen| word(&seen.path)).collect();
        needs.dedup();
        rules += &format!("{}: {}\n", word(output), needs.join(" "));
        all.extend(needs.into_iter().skip(1));
    }
    all.into_iter().fold(rules, |rules, need| rules + &need + ":\n")
}

fn word(path: &Path) -> String {
    let word = path.to_string_lossy().replace('$', "$$").replace('#', "\\#").replace(' ', "\\ ");
    // On Windows a colon follows a drive's letter, and both tools know that.
    if cfg!(windows) { word } else { word.replace(':', "\\:") }
}
