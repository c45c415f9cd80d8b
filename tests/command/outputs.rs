//! Outputs that are links or streams, interrupted runs, and files that are left over.

use crate::{Folder, figure};

#[cfg(unix)]
#[test]
fn links_and_open_files_are_written_through() {
    use std::os::unix::fs::symlink;
    let folder = Folder::with(&[("a.svg", &figure("A")), ("log", "earlier\n")]);
    symlink("later.svg", folder.path("link.svg")).unwrap();
    folder.ok("a.svg -o link.svg");
    assert!(folder.path("link.svg").is_symlink() && folder.read("later.svg").contains(">A<"));

    symlink("/dev/fd/1", folder.path("stdout")).unwrap();
    let log = std::fs::File::options().append(true).open(folder.path("log")).unwrap();
    assert!(folder.command("a.svg -o stdout --quiet").stdout(log).status().unwrap().success());
    assert!(folder.read("log").starts_with("earlier\n<svg"));
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_staged_file() {
    use std::process::Command;
    for signal in ["INT", "TERM"] {
        let folder = Folder::with(&[("a.svg", &figure("A"))]);
        // Nobody reads the pipe, so the run waits with the figure staged.
        assert!(Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
        let mut running = folder.start("a.svg -o site/a.svg --report pipe");
        let staged = || folder.path("site").read_dir().map_or(0, Iterator::count);
        running.until("the staged file", || staged() == 1);
        if let Some(code) = running.ends_on(signal) {
            assert_eq!((code, staged()), (Some(130), 0));
        }
    }
}

#[test]
fn check_names_the_output_of_a_deleted_figure() {
    let folder = Folder::with(&[("in/a.svg", &figure("A")), ("in/b.svg", &figure("B")), ("out/logo.svg", "<svg/>")]);
    folder.ok("in -o out");
    std::fs::remove_file(folder.path("in/b.svg")).unwrap();
    let told = folder.ok("in -o out --check").stderr;
    assert!(told.contains("b.svg is left over") && told.matches("left over").count() == 1, "{told}");
    assert!(folder.path("out/b.svg").exists());
}

#[test]
fn watching_rebuilds_an_output_that_was_deleted() {
    let folder = Folder::with(&[("in/a.svg", &figure("A"))]);
    let running = folder.start("in -o out --watch");
    running.until("the first build", || running.stderr().contains("1 label"));
    std::fs::remove_dir_all(folder.path("out")).unwrap();
    running.until("the output", || folder.read("out/a.svg").contains(">A<"));
}

#[test]
fn a_labels_file_under_a_near_name_is_named() {
    for name in ["a.Labels.CSV", "a.svg.labels.csv", "a.labels.csv.txt", "a.labels.xlsx"] {
        let folder = Folder::with(&[("in/a.svg", &figure("A")), (&format!("in/{name}"), "target,label\na,B")]);
        let told = folder.ok("in -o out").stderr;
        // Where case does not matter in names, the first is simply read.
        assert!(told.contains(name) || folder.read("out/a.svg").contains(">B<"), "{told}");
    }
    let folder = Folder::with(&[("a.svg", &figure("A")), ("ab.labels.csv", ""), ("a.labels.csv.bak", "")]);
    folder.ok("a.svg --deny-warnings");
}
