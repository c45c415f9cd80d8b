//! Watch mode through each kind of save.

use std::fs::{remove_dir_all, remove_file, rename};

use crate::{Folder, Running, figure};

#[track_caller]
fn shows(folder: &Folder, running: &Running, output: &str, text: &str) {
    running.until(text, || folder.read(output).contains(text));
}

fn survives_each_kind_of_save(flag: &str) {
    let folder = Folder::with(&[("in/a.svg", &figure("First"))]);
    let running = folder.start(&format!("in/a.svg -o in/out.svg {flag}"));
    let shows = |text: &str| shows(&folder, &running, "in/out.svg", text);
    shows(">First<");
    folder.write("in/a.svg", figure("Again"));
    shows(">Again<");

    for text in ["Renamed", "Renamed twice"] {
        folder.write("in/a.svg.tmp", figure(text));
        rename(folder.path("in/a.svg.tmp"), folder.path("in/a.svg")).unwrap();
        shows(&format!(">{text}<"));
    }

    // Vim probes the folder, moves the file aside, writes a new one and removes the backup.
    folder.write("in/4913", "");
    remove_file(folder.path("in/4913")).unwrap();
    rename(folder.path("in/a.svg"), folder.path("in/a.svg~")).unwrap();
    folder.write("in/a.svg", figure("Vim"));
    remove_file(folder.path("in/a.svg~")).unwrap();
    shows(">Vim<");

    folder.write("in/a.svg", &figure("Half")[..90]);
    running.until("the error", || running.stderr().contains("malformed XML"));
    shows(">Vim<");
    folder.write("in/a.svg", figure("Whole"));
    shows(">Whole<");

    remove_dir_all(folder.path("in")).unwrap();
    running.until("the deletion", || running.stderr().contains("cannot read"));
    folder.write("in/a.svg", figure("Back"));
    shows(">Back<");

    folder.write("in/a.labels.csv", "target,label\na,From the file");
    shows(">From the file<");
    folder.write("font.ttf", dejavu::serif::regular());
    folder.write("annotate.toml", "font = \"font.ttf\"");
    shows("DejaVu Serif");
    folder.write("font.ttf", dejavu::sans_mono::regular());
    shows("DejaVu Sans Mono");
    remove_file(folder.path("in/a.labels.csv")).unwrap();
    shows(">Back<");
    assert!(!running.stderr().contains('\u{1b}'), "the screen is not cleared");
}

#[test]
fn events_follow_each_kind_of_save() {
    survives_each_kind_of_save("--watch");
}

#[test]
fn polling_follows_each_kind_of_save() {
    survives_each_kind_of_save("--watch --poll");
}

#[test]
fn a_tree_rebuilds_only_what_changed_and_never_triggers_itself() {
    // In the second, each output is its own input.
    for output in ["in/out", "in"] {
        let folder = Folder::with(&[("in/a.svg", &figure("A")), ("in/b.svg", &figure("B"))]);
        let running = folder.start(&format!("in -o {output} --watch"));
        running.until("the first build", || running.stderr().lines().count() == 2);
        folder.write("new/deep/c.svg", figure("C"));
        rename(folder.path("new"), folder.path("in/new")).unwrap();
        shows(&folder, &running, &format!("{output}/new/deep/c.svg"), ">C<");
        folder.write("next", figure("D"));
        rename(folder.path("next"), folder.path("in/new/deep/c.svg")).unwrap();
        shows(&folder, &running, &format!("{output}/new/deep/c.svg"), ">D<");
        remove_file(folder.path("in/b.svg")).unwrap();
        running.until("the removal", || running.stderr().contains("b.svg: removed"));
        let count = |name: &str| running.stderr().matches(name).count();
        assert_eq!([count("a.svg"), count("b.svg"), count("c.svg")], [1, 2, 2], "{}", running.stderr());
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_exits_cleanly() {
    let folder = Folder::with(&[("a.svg", &figure("A"))]);
    let mut running = folder.start("a.svg -o out.svg --watch");
    shows(&folder, &running, "out.svg", ">A<");
    if let Some(code) = running.ends_on("INT") {
        assert_eq!((code, folder.path("").read_dir().unwrap().count()), (Some(0), 2));
    }
}
