//! The preprocessor's protocol. tests/browser builds a real book.

use std::process::Command;

use serde_json::{Value, json};

use crate::{Folder, Ran, figure};

fn preprocess(folder: &Folder, content: &str) -> Ran {
    let inner = json!({ "Chapter": { "content": content, "source_path": "part/inner.md", "sub_items": [] } });
    let book =
        json!({ "items": ["Separator", { "Chapter": { "content": "", "source_path": null, "sub_items": [inner] } }] });
    let input = json!([{ "root": folder.path(""), "config": { "book": { "src": "text" } } }, book]);
    Ran::of(&mut Command::new(env!("CARGO_BIN_EXE_mdbook-annotate")), &input.to_string())
}

fn chapter(ran: &Ran) -> String {
    serde_json::from_str::<Value>(&ran.stdout).unwrap()["items"][1]["Chapter"]["sub_items"][0]["Chapter"]["content"]
        .as_str()
        .unwrap()
        .to_owned()
}

#[test]
fn an_image_is_inlined_only_if_it_has_a_labels_file() {
    let folder = Folder::with(&[("text/part/shot.labels.csv", "label,x,y\nFolder,800,150\n")]);
    ["shot", "logo"]
        .iter()
        .for_each(|it| folder.write(&format!("text/part/{it}.png"), include_bytes!("../../fixtures/settings.png")));
    let content = chapter(&preprocess(&folder, "![a](shot.png)\n![b](logo.png)"));
    assert!(
        content.starts_with("<svg")
            && content.contains(">Folder<")
            && content.contains("href=\"data:image/png;base64,")
    );
    assert!(content.ends_with("</svg>\n![b](logo.png)"));
}

#[test]
fn marked_figures_are_inlined_and_all_else_is_left_alone() {
    let marked = figure("a*b*|c")
        .replace("</svg>", "<style>#a{fill:red}</style>\n\n<script>1</script><use href='#a' onload='1'/></svg>");
    let folder = Folder::with(&[
        ("text/part/inner.md", ""),
        ("text/img/a.svg", &marked),
        ("text/img/plain.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>"),
    ]);
    let untouched = "![p](../img/plain.svg) ![m](missing.svg) `![c](../img/a.svg)`\n\n```\n![f](../img/a.svg)\n```\n";
    let content = chapter(&preprocess(
        &folder,
        &format!("![The *first* \"one\"](../img/a.svg)\n![Second][ref]\n{untouched}\n[ref]: /img/a.svg"),
    ));
    let lines: Vec<&str> = content.lines().collect();
    assert!(
        lines[..2].iter().all(|line| line.starts_with("<svg") && line.ends_with("</svg>"))
            && content.contains(untouched)
    );
    for part in [
        "aria-label=\"The first &#34;one&#34;\"",
        "id=\"figure-1-a\"",
        "href=\"#figure-1-a\"",
        "a&#42;b&#42;&#124;c",
        "--annotate-color:var(--fg)",
    ] {
        assert!(lines[0].contains(part), "{part} is not in {}", lines[0]);
    }
    assert!(lines[1].contains("id=\"figure-2-a\"") && !content.contains("script") && !content.contains("onload"));
    assert_eq!(folder.read("text/img/a.svg"), marked);
}

#[test]
fn a_bad_figure_fails_the_build() {
    let folder = Folder::with(&[("text/part/a.svg", &figure("A").replace("r=\"2", "r=\"-2"))]);
    preprocess(&folder, "![](a.svg)").fails(2, "a.svg:2:");
}

#[test]
fn only_renderers_that_show_svg_are_supported() {
    let supports = |renderer: &str| {
        Command::new(env!("CARGO_BIN_EXE_mdbook-annotate")).args(["supports", renderer]).status().unwrap().success()
    };
    assert!(supports("html") && !supports("latex"));
}

#[test]
fn an_image_in_a_definition_list_is_no_code() {
    let folder = Folder::with(&[("text/part/a.svg", &figure("Piston"))]);
    assert!(chapter(&preprocess(&folder, "Pump\n  : It has parts.\n\n    ![](a.svg)\n")).contains(">Piston<"));
}

#[test]
fn nothing_that_the_book_copies_may_show_what_is_hidden() {
    let shot = include_bytes!("../../fixtures/settings.png");
    let rows = "x,y,width,height,kind\n500,134,340,38,hide\n";
    let folder = Folder::with(&[("text/part/inner.md", ""), ("private/shot.labels.csv", rows)]);
    folder.write("private/shot.png", shot);
    let shown = || preprocess(&folder, "![](../../private/shot.png)");
    assert!(chapter(&shown()).starts_with("<svg"));
    folder.write("text/old.png", shot);
    shown().fails(2, "old.png shows what is hidden");
    folder.write("text/old.labels.csv", rows);
    shown().fails(2, "would copy");
    folder.ok("text --apply-hides");
    assert!(chapter(&shown()).starts_with("<svg"));
}
