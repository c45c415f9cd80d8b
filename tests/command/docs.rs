//! The pictures and the list of options in docs/ are those of this code.

use std::path::Path;

use crate::{Folder, Ran};

const PICTURES: [(&str, &str); 17] = [
    ("steps.svg", "fixtures/settings.png --labels fixtures/settings-steps.csv"),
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

/// A column's example is a cell, and a kind's is a row.
#[test]
fn each_example_in_the_table_of_marks_is_read() {
    let manual = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/marks.md")).unwrap();
    let table =
        manual.lines().skip_while(|line| !line.starts_with("| Column")).take_while(|line| line.starts_with('|'));
    let folder = Folder::with(&[]);
    folder.write("shot.png", include_bytes!("../../fixtures/settings.png"));
    let shapes = "<rect id='tank' x='20' y='20' width='350' height='250' fill='none' stroke='gray'/><path id='pipe' d='M0 290h99' stroke='red'/></svg>";
    folder.write("a.svg", crate::figure("A").replace("</svg>", shapes));
    let mut count = 0;
    for cells in table.map(|line| line.split('|').map(|cell| cell.trim().trim_matches('`')).collect::<Vec<_>>()) {
        let (name, example) = (cells[1], cells[3]);
        let rows = match name.strip_prefix("kind`: ") {
            Some(_) => format!("target,x,y,width,height,kind,label\n{example}\n"),
            None if !cells[2].starts_with("data-")
                || !name.starts_with(char::is_alphabetic)
                || name.contains('`')
                || name == "label" =>
            {
                continue;
            }
            None => format!("x,y,label,{name}\n200,150,B,{example}\n"),
        };
        folder.write("rows.csv", rows);
        folder.ok(&format!(
            "{} --labels rows.csv --deny-warnings",
            if name.contains("hide") { "shot.png" } else { "a.svg" }
        ));
        count += 1;
    }
    assert_eq!(count, 25);
}
