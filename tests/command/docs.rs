//! The pictures and the list of options in docs/ are those of this code.

use std::path::Path;

use crate::{Folder, Ran};

const PICTURES: [(&str, &str); 16] = [
    ("streets.svg", "fixtures/streets.svg --turn along"),
    ("towns.svg", "fixtures/towns.svg --insets auto"),
    ("facets.svg", "fixtures/facets.svg"),
    ("spectrum.svg", "fixtures/spectrum.svg"),
    ("header.svg", "fixtures/header.svg"),
    ("flower-whorls.svg", "fixtures/flower.svg --labels fixtures/flower-whorls.csv"),
    ("island.svg", "fixtures/island.svg"),
    ("settings.svg", "fixtures/settings.png"),
    ("engine.svg", "fixtures/engine.svg"),
    ("flower.svg", "fixtures/flower.svg"),
    ("panel.svg", "fixtures/panel.svg"),
    ("engine-box.svg", "fixtures/engine.svg --style box --leader-end arrow"),
    ("flower-badge.svg", "fixtures/flower.svg --style badge"),
    ("scatter.svg", "fixtures/scatter.svg"),
    ("scatter-margins.svg", "fixtures/scatter.svg --callouts off"),
    ("scatter-best.svg", "fixtures/scatter.svg --angle best --chart docs/pictures/scatter-chart.svg"),
];

/// `ANNOTATE_UPDATE=1 cargo test` draws them anew.
#[test]
fn the_pictures_are_current() {
    let check = if std::env::var_os("ANNOTATE_UPDATE").is_some() { "" } else { "--check" };
    for (picture, arguments) in PICTURES {
        let mut command =
            Folder::with(&[]).command(&format!("{arguments} -o docs/pictures/{picture} --deny-warnings {check}"));
        let ran = Ran::of(command.current_dir(env!("CARGO_MANIFEST_DIR")), "");
        assert_eq!(ran.code, 0, "{}", ran.stderr);
    }
}

#[test]
fn every_flag_is_in_the_manual() {
    let manual = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/options.md")).unwrap();
    let help = Folder::with(&[]).ok("--help").stdout;
    let flags: Vec<&str> = help.split([' ', '[', '\n', ',', ';']).filter(|word| word.starts_with("--")).collect();
    assert!(flags.len() > 35);
    flags.iter().for_each(|flag| assert!(manual.contains(&format!("`{flag}")), "{flag} is not in docs/options.md"));
}
