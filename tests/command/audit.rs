//! The audit finds a hidden place in whatever ships, and leaves harmless files alone.

use std::io::{Cursor, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use image::{DynamicImage, GenericImage, ImageFormat, imageops::FilterType};

use crate::Folder;

const SHOT: &[u8] = include_bytes!("../../fixtures/settings.png");
const RETAKE: &[u8] = include_bytes!("../../fixtures/settings-retake.png");
/// `SHOT` at half its size.
const AVIF: &[u8] = include_bytes!("../fuzz/seeds/audit/small.avif");
const HIDE: &str = "x,y,width,height,kind,label\n500,134,340,38,hide,\n502,482,,,,Encrypt\n";

fn shot() -> DynamicImage {
    image::load_from_memory(SHOT).unwrap().into_rgb8().into()
}

fn encoded(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn small(width: u32, format: ImageFormat) -> Vec<u8> {
    encoded(&shot().resize(width, width, FilterType::Triangle), format)
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap()
}

fn zipped(bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("img/inner", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(bytes).unwrap();
    archive.finish().unwrap().into_inner()
}

fn tarred(bytes: &[u8]) -> Vec<u8> {
    let (mut archive, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_ustar());
    header.set_size(bytes.len() as u64);
    archive.append_data(&mut header, "inner", bytes).and_then(|()| archive.into_inner()).unwrap()
}

/// The sources, and these files in `site`.
fn project(rows: &str, files: &[(&str, Vec<u8>)]) -> Folder {
    let folder = Folder::with(&[("docs/shot.labels.csv", rows), ("site/index.html", "")]);
    folder.write("docs/shot.png", SHOT);
    files.iter().for_each(|(name, bytes)| folder.write(&format!("site/{name}"), bytes));
    folder
}

#[track_caller]
fn assert_all_found(folder: &Folder, files: &[(&str, Vec<u8>)], words: &str) {
    let ran = folder.run("docs --audit site");
    files.iter().for_each(|(name, _)| ran.fails(2, &format!("site/{name} shows what is {words} docs/shot.png")));
}

#[test]
fn a_copy_is_found_whatever_its_name_size_and_format() {
    let (mut dark, mut collage) = (shot(), DynamicImage::new_rgb8(1500, 900));
    dark.invert();
    collage.copy_from(&shot(), 133, 71).unwrap();
    let files = [
        ("no-ending", SHOT.to_vec()),
        (".well-known/a.jpg", small(900, ImageFormat::Jpeg)),
        ("b.webp", small(300, ImageFormat::WebP)),
        ("c.gif", small(400, ImageFormat::Gif)),
        ("d.tif", small(500, ImageFormat::Tiff)),
        ("e.avif", AVIF.to_vec()),
        ("card.png", encoded(&shot().resize_to_fill(600, 315, FilterType::Triangle), ImageFormat::Png)),
        ("retake.png", RETAKE.to_vec()),
        ("cut.png", encoded(&shot().crop_imm(301, 99, 700, 200), ImageFormat::Png)),
        ("cut-close.png", encoded(&shot().crop_imm(505, 138, 200, 200), ImageFormat::Png)),
        ("nearest.png", encoded(&shot().resize(427, 427, FilterType::Nearest), ImageFormat::Png)),
        (
            "half.png",
            encoded(&image::load_from_memory(RETAKE).unwrap().resize(640, 640, FilterType::Triangle), ImageFormat::Png),
        ),
        ("dark.png", encoded(&dark, ImageFormat::Png)),
        ("collage.png", encoded(&collage, ImageFormat::Png)),
    ];
    assert_all_found(&project(HIDE, &files), &files, "hidden in");
}

#[test]
fn it_looks_into_archives_documents_and_addresses() {
    let inner = small(400, ImageFormat::Png);
    let text = BASE64_STANDARD.encode(&inner);
    let address = |text: &str| format!("<img src=\"data:image/png;base64,{text}\">");
    let lines: Vec<_> = text.as_bytes().chunks(76).map(String::from_utf8_lossy).collect();
    let escaped = percent_encoding::percent_encode(&inner, percent_encoding::NON_ALPHANUMERIC);
    let drawing = format!("<svg><image href='data:image/png;base64,{text}'/></svg>");
    let files = [
        ("a.gz", gzipped(&inner)),
        ("b.epub", zipped(&inner)),
        ("c.tgz", gzipped(&tarred(&zipped(address(&text).as_bytes())))),
        ("d.html", address(&text.replace('+', "&#43;").replace('/', "&#x2F;")).into()),
        ("e.js.map", address(&lines.join("\\n").replace('/', "\\/")).into()),
        ("latin.html", [b"\xe9t\xe9 ", address(&lines.join("\r\n")).as_bytes()].concat()),
        ("wide.html", format!("\u{feff}{}", address(&text)).encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("f.css", format!("a{{background:url(data:image/png,{escaped})}}").into()),
        ("g.js", format!("'data:image/svg+xml;base64,{}'", BASE64_STANDARD.encode(drawing)).into()),
        ("h.ipynb", format!("{{\"image/png\": \"{text}\\n\"}}").into()),
        ("i.wasm", [b"\0asm data", &inner[..], b"more"].concat()),
    ];
    let folder = project(HIDE, &files);
    folder.write("bare.png", SHOT);
    folder.ok("bare.png -o site/j.pdf");
    assert_all_found(&folder, &[&files[..], &[("j.pdf", Vec::new())]].concat(), "hidden in");
    folder.run("docs --audit site").fails(2, "img/inner in site/b.epub");
}

#[test]
fn a_picture_that_does_not_show_the_place_is_harmless() {
    let mut other_value = shot();
    other_value.copy_from(&shot().crop_imm(500, 214, 340, 38), 500, 134).unwrap();
    let files = [
        ("other.png", encoded(&other_value, ImageFormat::Png)),
        ("other.jpg", encoded(&other_value.thumbnail(640, 400), ImageFormat::Jpeg)),
        ("lower-half.png", encoded(&shot().crop_imm(0, 190, 1280, 610), ImageFormat::Png)),
        ("blank.png", encoded(&DynamicImage::new_rgb8(1280, 800), ImageFormat::Png)),
        ("broken.png", SHOT[..20].to_vec()),
        ("broken.zip", b"PK\x03\x04".to_vec()),
    ];
    let folder = project(HIDE, &files);
    ["svg", "png", "pdf"].iter().for_each(|ending| _ = folder.ok(&format!("docs/shot.png -o site/own.{ending}")));
    image::open(folder.path("site/own.png")).unwrap().thumbnail(200, 200).save(folder.path("site/thumb.png")).unwrap();
    assert!(folder.ok("docs --audit site --deny-warnings").stderr.contains("11 files searched"));
}

#[test]
fn an_output_beside_its_image_is_harmless_and_loses_a_secret_that_it_still_has() {
    for earlier in [HIDE, "x,y,label\n502,482,Encrypt\n"] {
        let folder = project(earlier, &[("shot.png", SHOT.to_vec())]);
        ["docs", "site"].iter().for_each(|top| _ = folder.ok(&format!("docs/shot.png -o {top}/shot.svg")));
        folder.write("docs/shot.labels.csv", HIDE);
        folder.ok("docs --site site --deny-warnings");
        assert!(!folder.read("site/shot.svg").contains(&BASE64_STANDARD.encode(SHOT)));
    }
}

#[test]
fn what_is_cropped_away_is_found_in_a_copy_of_the_whole() {
    let files = [("a.jpg", small(500, ImageFormat::Jpeg)), ("b.zip", zipped(SHOT))];
    let folder = project("x,y,width,height,kind\n270,440,1000,350,crop\n", &files);
    folder.ok("docs/shot.png -o site/own.png");
    assert_all_found(&folder, &files, "cropped away from");
    assert!(!folder.run("docs --audit site").stderr.contains("own.png"));
}

#[test]
fn a_slight_trim_is_not_taken_for_the_whole() {
    let folder = project("x,y,width,height,kind\n2,2,1276,796,crop\n", &[("shot.png", SHOT.to_vec())]);
    folder.ok("docs --site site --deny-warnings");
}

#[test]
fn a_site_around_its_sources_fails_only_if_they_withhold_something() {
    project("x,y,label\n9,9,A\n", &[]).ok("docs --audit .");
    project(HIDE, &[]).run("docs --audit .").fails(2, "not apart from the site");
}

#[test]
fn the_original_of_a_painted_image_is_found() {
    let files = [("a.png", SHOT.to_vec()), ("b.jpg", small(640, ImageFormat::Jpeg))];
    let folder = project(HIDE, &files);
    folder.ok("docs/shot.png --apply-hides");
    std::fs::copy(folder.path("docs/shot.png"), folder.path("site/painted.png")).unwrap();
    let ran = folder.run("docs --audit site");
    files.iter().for_each(|(name, _)| ran.fails(2, &format!("site/{name} seems to be docs/shot.png as it was before")));
    assert!(!ran.stderr.contains("painted.png"));
}

#[test]
fn a_picture_that_cannot_be_searched_fails_if_it_has_the_images_shape() {
    let folder = project(HIDE, &[("a.avif", AVIF[..AVIF.len() / 2].to_vec())]);
    folder.run("docs --audit site").fails(2, "site/a.avif has a picture that cannot be searched");
    let nested = (0..20).fold(Vec::from(*b"x"), |inner, _| gzipped(&inner));
    project(HIDE, &[("deep.gz", nested)])
        .run("docs --audit site --deny-warnings")
        .fails(2, "was not searched to its end");
}

#[test]
fn the_cache_clears_a_file_only_for_the_same_bytes_and_the_same_hides() {
    let folder = project(HIDE, &[("a.png", encoded(&shot().crop_imm(0, 190, 1280, 610), ImageFormat::Png))]);
    let audit = || folder.run("docs --audit site --cache cache");
    assert_eq!([audit().code, audit().code], [0, 0]);
    folder.write("docs/shot.labels.csv", HIDE.replace("134", "214"));
    (0..2).for_each(|_| audit().fails(2, "a.png shows"));
    folder.write("docs/shot.labels.csv", HIDE);
    folder.write("site/a.png", RETAKE);
    audit().fails(2, "a.png shows");
    folder.write("site/a.png", HIDE);
    (0..2).for_each(|_| audit().fails(2, "could confirm a guess"));
}

#[cfg(unix)]
#[test]
fn a_linked_folder_ships_too_and_is_never_written() {
    let folder = project(HIDE, &[("shot.png", SHOT.to_vec())]);
    std::os::unix::fs::symlink(folder.path("docs"), folder.path("site/linked")).unwrap();
    folder.run("docs --site site").fails(2, "site/linked/shot.png shows");
    assert!(
        std::fs::read(folder.path("docs/shot.png")).unwrap() == SHOT && folder.read("docs/shot.labels.csv") == HIDE
    );
}

#[test]
fn a_marked_drawing_that_embeds_the_image_is_found_in_a_site_and_in_a_tree() {
    let image = format!("<image width='400' href='data:image/png;base64,{}'/></svg>", BASE64_STANDARD.encode(SHOT));
    let drawing = crate::figure("A").replace("</svg>", &image);
    let folder = project(HIDE, &[("shot.png", SHOT.to_vec()), ("frame.svg", drawing.clone().into())]);
    folder.write("docs/frame.svg", drawing);
    folder.run("docs --site site").fails(2, "site/frame.svg shows");
    folder.run("docs -o out").fails(2, "out/frame.svg shows");
    std::fs::remove_file(folder.path("docs/frame.svg")).unwrap();
    folder.run("docs -o out").fails(2, "out/frame.svg shows");
}
