//! Folders and several files, as in a site's build.

use crate::{Folder, figure, impossible};

const PLAIN: &str = "<svg xmlns='http://www.w3.org/2000/svg'/>";

fn site() -> Folder {
    let files = [
        ("in/a.svg", &figure("A")[..]),
        ("in/deep er/b.SVG", &figure("B")),
        ("in/logo.svg", PLAIN),
        ("in/notes.txt", ""),
        ("in/.a.svg", ""),
    ];
    Folder::with(&files)
}

#[test]
fn a_tree_is_mirrored_and_only_changes_are_written() {
    let folder = site();
    folder.run("in -o out --deny-warnings").fails(0, "3 figures: 3 written, 0 up to date, 0 failed");
    assert!(
        folder.read("out/deep er/b.SVG").contains(">B<")
            && folder.read("out/logo.svg") == PLAIN
            && !folder.path("out/notes.txt").exists()
    );
    let long_ago = std::time::SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000);
    std::fs::File::options().write(true).open(folder.path("out/logo.svg")).unwrap().set_modified(long_ago).unwrap();
    folder.write("in/a.labels.csv", "target,label\na,New");
    folder.run("in -o out").fails(0, "1 written, 2 up to date");
    assert_eq!(folder.path("out/logo.svg").metadata().unwrap().modified().unwrap(), long_ago);
}

#[test]
fn an_output_folder_inside_the_tree_is_not_read() {
    let folder = site();
    folder.ok("in -o in/out");
    folder.run("in -o in/out").fails(0, "3 figures: 0 written");
}

#[test]
fn one_bad_figure_does_not_stop_the_rest() {
    let folder = site();
    folder.write("in/0.svg", impossible());
    folder.run("in -o out").fails(1, "3 written, 0 up to date, 1 failed");
    folder.write("in/1.svg", "<svg");
    folder.run("in -o out").fails(2, "2 failed");
}

#[test]
fn two_inputs_for_one_output_are_an_error() {
    let folder = Folder::with(&[("x/a.svg", &figure("X")), ("y/a.svg", &figure("Y")), ("y/b.svg", &figure("B"))]);
    folder.run("x/a.svg y -o out").fails(2, "would both be written to");
    assert!(!folder.path("out/a.svg").exists() && folder.path("out/b.svg").exists());
    folder.ok("x/a.svg ./x/a.svg -o out");
    folder.run("x y").fails(2, "name a folder with -o");
    folder.run("x -o one.svg").fails(2, "cannot go to one file");
    folder.run("x -o out --report r.json").fails(2, "--report is for one figure");
}

#[test]
fn check_writes_nothing_and_lists_what_is_stale() {
    let folder = site();
    folder.run("in -o out --check").fails(1, "logo.svg is missing");
    assert!(!folder.path("out").exists());
    folder.ok("in -o out");
    folder.ok("in -o out --check");
    folder.write("in/a.svg", figure("Changed"));
    let ran = folder.run("in -o out --check --quiet");
    ran.fails(1, "a.svg is stale");
    assert!(!ran.stderr.contains("logo") && !folder.read("out/a.svg").contains("Changed"));
}

#[test]
fn the_depfile_names_every_file_that_was_read() {
    let folder = Folder::with(&[
        ("a.svg", &figure("A")),
        ("a.labels.csv", "target,label\na,B"),
        ("annotate.toml", "font = \"my font.ttf\""),
    ]);
    folder.write("my font.ttf", dejavu::serif::regular());
    folder.ok("a.svg -o o.svg --depfile o.d");
    let rules = folder.read("o.d").replace("./", "").replace(".\\", "");
    assert_eq!(
        rules,
        "o.svg: a.svg a.labels.csv annotate.toml my\\ font.ttf\nmy\\ font.ttf:\na.labels.csv:\nannotate.toml:\n"
    );
}
