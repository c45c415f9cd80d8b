//! PNG, JPEG and WebP files as figures. tests/browser has the formats that need an encoder, and EXIF.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::{Folder, figure};

const SHOT: &[u8] = include_bytes!("../../fixtures/settings.png");
const ROWS: &str = "label,x,y\nFolder,800,150\n";

fn plain_png() -> Vec<u8> {
    resvg::tiny_skia::Pixmap::new(600, 400).unwrap().encode_png().unwrap()
}

#[test]
fn the_output_holds_the_images_own_bytes_at_its_intended_size() {
    let folder = Folder::with(&[("shot.labels.csv", ROWS)]);
    folder.write("shot.png", SHOT);
    let svg = folder.ok("shot.png --report r.json").stdout;
    assert!(svg.contains(&BASE64_STANDARD.encode(SHOT)) && svg.contains(">Folder<"));
    assert_eq!(folder.json("r.json")["labels"][0]["point"], serde_json::json!([800.0, 150.0]));
    let size = |name: &str, bytes: &[u8]| {
        folder.write(name, bytes);
        let ran = folder.ok(name);
        assert!(ran.stderr.contains("has no labels"));
        let document = roxmltree::Document::parse(&ran.stdout).unwrap();
        ["width", "viewBox"].map(|name| document.root_element().attribute(name).unwrap().to_owned())
    };
    assert_eq!(size("dense.png", SHOT), ["640", "0 0 1280 800"]);
    assert_eq!(size("plain.PNG", &plain_png()), ["600", "0 0 600 400"]);
    assert_eq!(size("named@2x.png", &plain_png()), ["300", "0 0 600 400"]);
}

#[test]
fn a_damaged_or_oversized_image_is_an_error() {
    let (folder, mut flipped, mut huge) = (Folder::with(&[]), SHOT.to_vec(), SHOT.to_vec());
    flipped[SHOT.len() / 2] ^= 0xff;
    huge[16..24].copy_from_slice(&[0, 0, 0x27, 0x10, 0, 0, 0x27, 0x10]);
    let cases = [&SHOT[..SHOT.len() / 2], &SHOT[..20], &flipped, b"", b"GIF89a", b"\xff\xd8\xff\xe0 cut short"];
    for bytes in cases {
        folder.write("a.png", bytes);
        folder.run("a.png -o a.svg").fails(2, "a.png is a damaged image");
    }
    folder.write("a.png", huge);
    folder.run("a.png -o a.svg").fails(2, "has 10000 by 10000 pixels");
    folder.write("a.png", SHOT);
    folder.run("a.png -o a.png").fails(2, "would be written over");
    assert!(!folder.path("a.svg").exists());
}

#[test]
fn a_tree_takes_only_the_images_that_have_labels_of_their_own() {
    let drawing = figure("Piston");
    let folder = Folder::with(&[
        ("in/shot.labels.csv", ROWS),
        ("in/drawn.svg", &drawing),
        ("in/drawn.labels.csv", "label,x,y\n"),
    ]);
    ["in/shot.png", "in/logo.png", "in/drawn.png"].iter().for_each(|name| folder.write(name, SHOT));
    assert!(folder.ok("in -o out").stderr.contains("2 figures"));
    assert!(folder.read("out/shot.svg").contains(">Folder<") && folder.read("out/drawn.svg").contains(">Piston<"));
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 2);
    folder.ok("in -o out --check");
    folder.write("in/shot.labels.csv", ROWS.replace("Folder", "Path"));
    folder.run("in -o out --check").fails(1, "shot.svg is stale");

    // Beside its own output, the image is still the source.
    folder.ok("in -o in");
    folder.write("in/shot.png", resvg::tiny_skia::Pixmap::new(900, 400).unwrap().encode_png().unwrap());
    assert!(
        folder.ok("in -o in").stderr.contains("2 figures")
            && folder.read("in/shot.svg").contains("<image width=\"900\"")
    );
}

#[test]
fn watching_takes_an_image_up_when_it_gets_labels() {
    let folder = Folder::with(&[("in/a.svg", &figure("Piston"))]);
    folder.write("in/shot.png", SHOT);
    let running = folder.start("in -o out --watch");
    running.until("the first build", || running.stderr().contains("1 label"));
    folder.write("in/shot.labels.csv", ROWS);
    running.until("the image", || folder.path("out/shot.svg").exists());
}
