//! `--site`, on sites that are written by hand. tests/browser has real generators.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::{Folder, figure};

const SHOT: &[u8] = include_bytes!("../../fixtures/settings.png");
const ROWS: &str = "x,y,width,height,kind,label,label:de\n800,150,,,,Folder & name,Ordner\n502,482,,,,Encrypt,Schutz\n";
const HIDE: &str = "500,134,340,38,hide,,\n";

fn site(body: &str) -> Folder {
    let page = format!("<!DOCTYPE html><html lang=en><head></head><body  class='a'>{body}<img src=other.png ></body>");
    let folder = Folder::with(&[("docs/shot.labels.csv", ROWS), ("site/guide/index.html", &page)]);
    ["docs/shot.png", "site/img/a1b2.png"].iter().for_each(|name| folder.write(name, SHOT));
    folder
}

fn files(folder: &Folder) -> BTreeMap<std::path::PathBuf, Vec<u8>> {
    let entries = walkdir::WalkDir::new(folder.path("")).into_iter().flatten().filter(|it| it.file_type().is_file());
    entries.map(|it| (it.path().into(), std::fs::read(it.path()).unwrap())).collect()
}

fn ships_source(folder: &Folder) -> bool {
    let holds = |bytes: &[u8]| bytes == SHOT || String::from_utf8_lossy(bytes).contains(&BASE64_STANDARD.encode(SHOT));
    files(folder).iter().any(|(path, bytes)| path.starts_with(folder.path("site")) && holds(bytes))
}

#[test]
fn every_kind_of_reference_is_mended_and_every_other_byte_kept() {
    let words = "Folder &amp; name; Encrypt";
    for (before, after) in [
        (
            "<img alt=A src=../img/a1b2.png?v=2#x>",
            format!("<img alt=A src=\"../img/a1b2.svg?v=2#x\" data-annotated=\"\" aria-description=\"{words}\">"),
        ),
        (
            "<img alt src=/base/img/a1b2.png>",
            format!("<img alt=\"{words}\" src=\"/base/img/a1b2.svg\" data-annotated=\"\">"),
        ),
        (
            "<img srcset='x.png 1x,/img/a1b2.png 2x'>",
            format!("<img srcset=\"/img/a1b2.svg 1x\" data-annotated=\"\" alt=\"{words}\">"),
        ),
        (
            "<picture><source type=image/webp srcset=x.webp><source media=print srcset=y.png><img src=/img/a1b2.png></picture>",
            format!(
                "<picture><source type=\"image/svg+xml\" srcset=\"/img/a1b2.svg\" data-annotated=\"\"><source media=print srcset=y.png><img src=\"/img/a1b2.svg\" data-annotated=\"\" alt=\"{words}\"></picture>"
            ),
        ),
        ("<object data=/img/a1b2.png></object>", "<object data=\"/img/a1b2.svg\" data-annotated=\"\"></object>".into()),
        (
            "<a href=/img/a1b2.png>A</a><a href=//else.test/img/a1b2.png>B</a>",
            "<a href=\"/img/a1b2.svg\">A</a><a href=//else.test/img/a1b2.png>B</a>".into(),
        ),
    ] {
        let folder = site(before);
        let expected = folder.read("site/guide/index.html").replace(before, &after);
        folder.ok("docs --site site --deny-warnings");
        let page = folder.read("site/guide/index.html");
        let (start, end) = (page.find("<style").unwrap(), page.find("</head>").unwrap());
        assert_eq!(page[..start].to_owned() + &page[end..], expected);
        assert!(folder.read("site/img/a1b2.svg").contains(">Encrypt<"));
        assert_ne!(std::fs::read(folder.path("site/img/a1b2.png")).unwrap(), SHOT);
    }
}

#[test]
fn a_second_run_changes_nothing_and_a_third_follows_the_labels() {
    let folder = site("<img src=/img/a1b2.png width=640 height=400><img src=/p.svg width=400 height=300>");
    let drawing =
        figure("Piston").replace("data-label=", "data-place=\"left\" data-label=").replace("cx=\"50\"", "cx=\"5\"");
    ["docs/pump.svg", "site/p.svg"].iter().for_each(|name| folder.write(name, &drawing));
    folder.write("site/de/index.html", "<html lang=de-AT><img src=../img/a1b2.png>");
    let sources = || files(&folder).into_iter().filter(|it| !it.0.starts_with(folder.path("site"))).collect::<Vec<_>>();
    let before = sources();
    folder.ok("docs --site site --deny-warnings");
    let (first, page) = (files(&folder), folder.read("site/guide/index.html"));
    assert!(page.contains("src=/p.svg width=\"4") && folder.read("site/p.svg").contains(">Piston<"), "{page}");
    assert!(
        folder.read("site/de/index.html").contains("a1b2.de-at.svg")
            && folder.read("site/img/a1b2.de-at.svg").contains(">Ordner<")
    );
    assert!(folder.ok("docs --site site --deny-warnings").stderr.contains("2 figures; 0 files"));
    assert!(files(&folder) == first && sources() == before);
    folder.write("docs/shot.labels.csv", ROWS.replace("Encrypt", "Lock"));
    folder.ok("docs --site site --deny-warnings");
    assert!(
        folder.read("site/img/a1b2.svg").contains(">Lock<") && folder.read("site/guide/index.html").contains("; Lock")
    );
    assert_ne!(files(&folder)[&folder.path("site/img/a1b2.png")], first[&folder.path("site/img/a1b2.png")]);
}

#[test]
fn sources_with_the_same_bytes_are_told_apart_by_their_paths() {
    let folder = site("");
    ["docs/plain.png", "site/plain.png", "site/shot.x9.png"].iter().for_each(|name| folder.write(name, SHOT));
    assert!(folder.ok("docs --site site").stderr.contains("a1b2.png may be"));
    assert!(folder.path("site/shot.x9.svg").exists() && !folder.path("site/plain.svg").exists());
}

#[test]
fn a_figure_that_ships_bare_is_a_warning_and_one_that_hides_something_an_error() {
    let resized = image::load_from_memory(SHOT).unwrap().thumbnail(640, 400);
    for (rows, code, words) in
        [(ROWS.to_owned(), 0, "has no labels"), (ROWS.to_owned() + HIDE, 2, "shows what is hidden in docs/shot.png")]
    {
        let folder = site("");
        folder.write("docs/shot.labels.csv", &rows);
        resized.save(folder.path("site/shot_hu12.webp")).unwrap();
        folder.run("docs --site site").fails(code, words);
        resized.save(folder.path("site/3f9a.png")).unwrap();
        assert_eq!(folder.run("docs --site site").stderr.contains("3f9a.png"), code == 2);
        std::fs::remove_dir_all(folder.path("site/img")).unwrap();
        folder.run("docs --site site").fails(code, "has the content of docs/shot.png");
    }
}

#[test]
fn a_private_source_is_nowhere_in_the_site_even_when_its_figure_fails() {
    for (more, code) in [("", 0), ("9,9,,,bax,A,B\n", 2)] {
        let (folder, rows) = (site("<img src=/img/a1b2.png>"), format!("{ROWS}{HIDE}{more}"));
        ["docs/shot.labels.csv", "site/shot.labels.csv"].iter().for_each(|name| folder.write(name, &rows));
        folder.write("site/app.js", format!("let a='data:image/png;base64,{}';", BASE64_STANDARD.encode(SHOT)));
        assert_eq!(folder.run("docs --site site").code, code);
        assert!(!ships_source(&folder) && !folder.path("site/shot.labels.csv").exists());
        assert!(folder.read("site/app.js").starts_with("let a='data:image/svg+xml;base64,"));
    }
}

#[cfg(unix)]
#[test]
fn nothing_is_written_through_a_link_or_over_the_sources() {
    let folder = site("");
    std::fs::remove_file(folder.path("site/img/a1b2.png")).unwrap();
    std::os::unix::fs::symlink(folder.path("docs/shot.png"), folder.path("site/img/a1b2.png")).unwrap();
    folder.ok("docs --site site");
    assert!(
        std::fs::read(folder.path("docs/shot.png")).unwrap() == SHOT && !folder.path("site/img/a1b2.png").is_symlink()
    );
    folder.run("docs --site .").fails(2, "not apart from the site");
    folder.run("docs --site nowhere").fails(2, "build the site first");
}

#[test]
fn a_figure_in_a_hidden_folder_is_found_and_a_misnamed_labels_file_is_told_of() {
    let folder = site("");
    folder.write("docs/shot.labels.csv", ROWS.to_owned() + HIDE);
    std::fs::rename(folder.path("docs"), folder.path(".public")).unwrap();
    std::fs::create_dir(folder.path("docs")).unwrap();
    std::fs::rename(folder.path(".public"), folder.path("docs/.public")).unwrap();
    folder.write("docs/b.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>");
    folder.write("docs/b.label.csv", ROWS);
    assert!(folder.ok("docs --site site").stderr.contains("b.label.csv looks like a labels file"));
    assert!(!ships_source(&folder));
}

#[test]
fn what_a_plugin_keeps_among_the_sources_is_no_source_and_namesakes_stay_apart() {
    let folder = Folder::with(&[("annotate.toml", ""), ("site/index.html", "<img src=a.svg><img src=b.svg>")]);
    for name in ["a", "b"] {
        folder.write(&format!("docs/{name}/annotate.toml"), "");
        folder.write(&format!("docs/{name}/pump.svg"), figure(&format!("Of {name}")));
        folder.ok(&format!("docs/{name}/pump.svg --for-plugin --for-page -o docs/_build/{name}.svg"));
        folder.write(&format!("site/{name}.svg"), folder.read(&format!("docs/_build/{name}.svg")));
    }
    assert!(folder.ok("docs --site site --deny-warnings").stderr.contains("2 figures"));
    assert!(folder.read("site/a.svg").contains(">Of a<") && folder.read("site/b.svg").contains(">Of b<"));
}

#[test]
fn an_image_from_a_folder_that_was_not_named_is_told_of() {
    for (name, more, code) in [("other", "", 0), ("other", HIDE, 2), ("other.de", HIDE, 2)] {
        let rows = ROWS.to_owned() + more;
        let folder = site("");
        folder.write("docs/shot.labels.csv", &rows);
        image::RgbImage::new(900, 600).save(folder.path("site/other.png")).unwrap();
        folder.write(&format!("site/{name}.labels.csv"), rows);
        folder.run("docs --site site").fails(code, "other.png has a labels file, and is not among the sources");
    }
}

#[test]
fn an_inlined_figure_is_known_again() {
    let folder = site(&format!("<img src='data:image/png;base64,{}'>", BASE64_STANDARD.encode(SHOT)));
    std::fs::remove_dir_all(folder.path("site/img")).unwrap();
    assert!(folder.ok("docs --site site --deny-warnings").stderr.contains("1 figure; 1 file"));
    assert!(folder.ok("docs --site site --deny-warnings").stderr.contains("1 figure; 0 files"));
}
