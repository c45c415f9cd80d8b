//! A figure is read in any encoding, and written back in the same.

use std::io::{Read, Write};

use crate::{Folder, figure};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_encoding_gives_the_same_layout_and_keeps_its_bytes() {
    let clean = figure("Größe &#8364;");
    let declared = |name: &str| format!("<?xml version='1.0' encoding='{name}'?>\n{clean}");
    let utf16 = |text: String, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let variants: [Vec<u8>; 7] = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        format!("\n {}", declared("UTF-8")).into(),
        clean.replace('"', "'").into(),
        declared("ISO-8859-1").chars().map(|c| c as u8).collect(),
        utf16(format!("\u{feff}{}", declared("UTF-16")), u16::to_le_bytes),
        utf16(format!("\u{feff}{clean}"), u16::to_be_bytes),
        utf16(declared("UTF-16LE"), u16::to_le_bytes),
    ];
    let folder = Folder::with(&[("clean.svg", &clean)]);
    let expected = folder.ok("clean.svg -o o.svg --report -").stdout;
    for variant in variants {
        folder.write("a.svg", &variant);
        assert_eq!(folder.ok("a.svg -o o.svg --report -").stdout, expected);
        folder.ok("o.svg -o again.svg");
        let [output, again] = ["o.svg", "again.svg"].map(|name| std::fs::read(folder.path(name)).unwrap());
        assert!(output.starts_with(&variant[..variant.len() - 16]) && again == output);
    }
}

#[test]
fn svgz_is_read_and_is_written_by_name() {
    let folder = Folder::with(&[("a.svg", &figure("A"))]);
    folder.write("a.svgz", gzip(figure("A").as_bytes()));
    let expected = folder.ok("a.svg").stdout;
    assert_eq!(folder.ok("a.svgz").stdout, expected);
    folder.ok("a.svg -o o.svgz");
    let mut inflated = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(folder.path("o.svgz")).unwrap())
        .read_to_string(&mut inflated)
        .unwrap();
    assert_eq!(inflated, expected);
}

#[test]
fn undecodable_and_oversized_files_are_refused() {
    let folder = Folder::with(&[]);
    folder.write("latin.svg", figure("Größe").chars().map(|c| c as u8).collect::<Vec<u8>>());
    folder.run("latin.svg").fails(2, "latin.svg:2:52");
    folder.write("picture.svg", b"\x89PNG\r\n\x1a\n\0\0");
    folder.run("picture.svg").fails(2, "not an SVG file");
    folder.write("bomb.svgz", gzip(&vec![b' '; 1 << 20]).repeat(2000));
    folder.run("bomb.svgz").fails(2, "larger than the limit");
}
