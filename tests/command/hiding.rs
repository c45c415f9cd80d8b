//! No output holds what is hidden or cropped away, nor the source's metadata.

use std::io::Read;

use base64::prelude::{BASE64_STANDARD, Engine};
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder, webp::WebPEncoder};
use image::{ExtendedColorType, ImageEncoder, Rgb, RgbImage};

use crate::Folder;

pub const METADATA: &[u8] = b"Taken at the safe house";

/// Grey, with a magenta secret at 96, 48.
pub fn secret_image(ending: &str) -> Vec<u8> {
    let is_secret = |x, y| (96..160).contains(&x) && (48..80).contains(&y);
    let image = RgbImage::from_fn(320, 200, |x, y| Rgb(if is_secret(x, y) { [255, 0, 255] } else { [230; 3] }));
    // One tag, a description, whose text follows the table.
    let tiff = b"II*\0\x08\0\0\0\x01\0\x0e\x01\x02\0\x18\0\0\0\x1a\0\0\0\0\0\0\0";
    fn write(mut encoder: impl ImageEncoder, image: &RgbImage, exif: Vec<u8>) {
        encoder.set_exif_metadata(exif).unwrap();
        encoder.write_image(image, 320, 200, ExtendedColorType::Rgb8).unwrap();
    }
    let (exif, mut bytes) = ([tiff, METADATA, b"\0"].concat(), Vec::new());
    match ending {
        "png" => write(PngEncoder::new(&mut bytes), &image, exif),
        "jpg" => write(JpegEncoder::new(&mut bytes), &image, exif),
        _ => write(WebPEncoder::new_lossless(&mut bytes), &image, exif),
    }
    bytes
}

pub fn places(bytes: &[u8], part: &[u8]) -> Vec<usize> {
    bytes.windows(part.len()).enumerate().filter(|it| it.1 == part).map(|it| it.0 + part.len()).collect()
}

/// The file and every file within it.
fn contents(bytes: Vec<u8>) -> Vec<Vec<u8>> {
    let embedded = places(&bytes, b";base64,")
        .into_iter()
        .filter_map(|start| BASE64_STANDARD.decode(bytes[start..].split(|byte| b"\")".contains(byte)).next()?).ok());
    let streams = places(&bytes, b">stream\n").into_iter().chain(places(&bytes, b"\nstream\n")).map(|start| {
        let mut inflated = Vec::new();
        let is_packed = flate2::read::ZlibDecoder::new(&bytes[start..]).read_to_end(&mut inflated).is_ok();
        if is_packed { inflated } else { bytes[start..].to_vec() }
    });
    embedded.chain(streams).chain([bytes.clone()]).collect()
}

/// A PDF's stream is bare samples.
pub fn shows_secret(content: &[u8]) -> bool {
    let decoded = image::load_from_memory(content).map(|image| image.into_rgb8().into_raw());
    let samples = decoded.as_deref().unwrap_or(content);
    let is_magenta = |pixel: &[u8]| pixel[0] > 180 && pixel[1] < 110 && pixel[2] > 180;
    samples.chunks_exact(3 * 4).any(|run| run.chunks(3).all(is_magenta))
}

#[test]
fn no_format_holds_the_hidden_pixels_or_the_metadata() {
    let plain = "x,y,width,height,kind,label\n250,150,,,,Note\n";
    let hidden = format!("{plain}94,46,68,36,hide,\n80,40,100,50,zoom,\n");
    let cropped = format!("{plain}170,0,150,200,crop,\n");
    for source in ["png", "jpg", "webp"] {
        let (folder, name) = (Folder::with(&[]), format!("shot.{source}"));
        folder.write(&name, secret_image(source));
        for output in ["out.svg", "out.png", "out.pdf"] {
            let holds = |rows: &str| {
                folder.write("shot.labels.csv", rows);
                folder.ok(&format!("{name} -o {output} --deny-warnings"));
                let all = contents(std::fs::read(folder.path(output)).unwrap());
                (all.iter().any(|it| shows_secret(it)), all.iter().any(|it| !places(it, METADATA).is_empty()))
            };
            let (pixels, metadata) = holds(plain);
            assert!(pixels && (metadata || output != "out.svg"), "the search is blind to {source} in {output}");
            assert_eq!([holds(&hidden), holds(&cropped)], [(false, false); 2], "{source} to {output}");
        }
        assert_eq!(std::fs::read(folder.path(&name)).unwrap(), secret_image(source));
    }
}

#[test]
fn a_hide_alone_is_enough_and_one_that_is_unsound_writes_nothing() {
    let folder = Folder::with(&[("in/shot.labels.csv", "x,y,width,height,kind,label-color\n96,48,64,32,hide,red\n")]);
    folder.write("in/shot.png", secret_image("png"));
    folder.ok("in -o out --for-plugin --deny-warnings");
    let images = contents(folder.read("out/shot.svg").into_bytes());
    let image = image::load_from_memory(&images[0]).unwrap().into_rgb8();
    assert_eq!([95, 96, 159, 160].map(|x| image.get_pixel(x, 60).0), [[230; 3], [255, 0, 0], [255, 0, 0], [230; 3]]);
    for (row, words) in [
        ("96,48,,32,hide,", "needs a positive"),
        ("96,4B,64,32,hide,", "not a coordinate"),
        ("960,48,64,32,hide,", "outside the image"),
        ("96,48,64,32,hid,", "did you mean `hide`"),
        ("96,48,64,32,hide,#f008", "opaque"),
    ] {
        folder.write("in/shot.labels.csv", format!("x,y,width,height,kind,label-color\n{row}\n"));
        folder.run("in/shot.png -o bad.svg").fails(2, words);
    }
    assert!(!folder.path("bad.svg").exists());
}

#[test]
fn other_labels_that_drop_an_images_own_hide_are_a_warning() {
    let file = |row: &str| format!("x,y,width,height,kind,label\n20,20,,,,Menu\n{row}");
    let folder = Folder::with(&[("shot.labels.csv", &file("96,48,64,32,hide,")), ("other.csv", &file(""))]);
    folder.write("shot.png", secret_image("png"));
    let command = "shot.png --labels other.csv -o out.svg";
    assert!(folder.ok(command).stderr.contains("shot.labels.csv is passed over, so what it hides is shown"));
    for row in ["90,40,80,50,hide,", "0,0,90,90,crop,"] {
        folder.write("other.csv", file(row));
        folder.ok(&format!("{command} --deny-warnings"));
    }
}

#[test]
fn a_leader_stops_short_of_the_icon_that_it_names() {
    let folder = Folder::with(&[("shot.labels.csv", "x,y,label,place\n200,100,Flag,left\n")]);
    let is_icon = |x: u32, y: u32| x.abs_diff(200).max(y.abs_diff(100)) <= 6;
    RgbImage::from_fn(600, 300, |x, y| Rgb([if is_icon(x, y) { 90 } else { 240 }; 3]))
        .save(folder.path("shot.png"))
        .unwrap();
    for flags in ["", "--leader-end arrow", "--style badge"] {
        folder.ok(&format!("shot.png -o out.png --report r.json {flags}"));
        let [left, top] = [0, 1].map(|at| folder.json("r.json")["canvas"][at].as_f64().unwrap());
        let out = image::open(folder.path("out.png")).unwrap().into_luma8();
        let shade = |x: i32, y: i32| out.get_pixel((f64::from(x) - left) as u32, (f64::from(y) - top) as u32)[0];
        assert!((196..=205).all(|x| (96..=105).all(|y| shade(x, y).abs_diff(90) <= 1)), "{flags}");
    }
}
