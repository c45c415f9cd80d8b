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
    let cases = [&SHOT[..SHOT.len() / 2], &SHOT[..20], &flipped, b"", b"\xff\xd8\xff\xe0 cut short"];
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

#[test]
fn another_format_is_named_whatever_the_file_is_called() {
    let folder = Folder::with(&[]);
    for (bytes, words) in [
        (&b"GIF89a\x01\0\x01\0"[..], "is a GIF"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "is a HEIC"),
        (b"\0\0\0\x18ftypmif1\0\0\0\0mif1avif", "is an AVIF"),
        (b"II*\0\x08\0\0\0", "is a TIFF"),
        (b"BM\x3a\0\0\0\0\0\0\0\x36", "is a BMP"),
        (b"%PDF-1.7\n", "is a PDF"),
    ] {
        for name in ["a.jpg", "a.other", "a.svg"] {
            folder.write(name, bytes);
            folder.run(name).fails(2, words);
        }
    }
}

#[test]
fn a_png_keeps_an_images_own_pixels_and_says_its_resolution() {
    let rows = "label,x,y,place\nFolder,800,150,left\n";
    let folder = Folder::with(&[("shot.labels.csv", rows), ("a.svg", &figure("Piston"))]);
    folder.write("shot.png", SHOT);
    let written = |arguments: &str| {
        folder.ok(&format!("{arguments} -o out.png --report r.json"));
        let bytes = std::fs::read(folder.path("out.png")).unwrap();
        let dots = png::Decoder::new(std::io::Cursor::new(&bytes)).read_info().unwrap().info().pixel_dims.unwrap().xppu;
        (image::load_from_memory(&bytes).unwrap().into_rgba8(), (f64::from(dots) * 0.0254).round())
    };
    let ((ours, density), source) = (written("shot.png"), image::load_from_memory(SHOT).unwrap().into_rgba8());
    let [left, top] = [0, 1].map(|at| -folder.json("r.json")["canvas"][at].as_f64().unwrap().floor() as u32);
    assert!(left > 0 && density == 144.0, "{left} {density}");
    assert!(source.enumerate_pixels().all(|(x, y, pixel)| y < 400 || ours.get_pixel(x + left, y + top) == pixel));
    assert_eq!(written("shot.png --scale 1").1, 72.0);
    assert_eq!([written("a.svg").1, written("a.svg --scale 3.125").1], [96.0, 300.0]);
}

#[test]
fn a_missing_image_is_a_warning_only_where_it_would_show() {
    for (markup, warns) in [
        ("<g display='none'><image href='gone.png'/></g>", false),
        ("<style>.off{display:none}</style><g class='off'><image href='gone.png'/></g>", false),
        ("<g display='none'><image href='gone.png'/></g><image href='gone.png'/>", true),
        ("<g display='none'><image id='i' href='gone.png'/></g><use href='#i'/>", true),
    ] {
        let folder = Folder::with(&[("a.svg", &figure("A").replace("</svg>", &format!("{markup}</svg>")))]);
        assert_eq!(folder.ok("a.svg -o site/a.svg").stderr.contains("gone.png"), warns, "{markup}");
    }
}
