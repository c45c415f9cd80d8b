//! `--site` reads a page as a browser does, and keeps in step what a server sends in its place.

use std::io::{Read, Write};

use crate::Folder;

/// One image of 600 by 400 pixels, with a label in its margin.
fn site(name: &str, body: &str) -> Folder {
    let stem = name.rsplit_once('.').unwrap().0;
    let rows = "x,y,label,place\n20,200,Edge,left\n";
    let page = format!("<html lang=en><head></head>{body}");
    let folder = Folder::with(&[(&format!("docs/{stem}.labels.csv"), rows), ("site/a/b/index.html", &page)]);
    let clear_corner = |x: u32, y: u32| image::Rgba([200, 200, 200, if x > 500 && y < 100 { 0 } else { 255 }]);
    for top in ["docs", "site"] {
        image::RgbaImage::from_fn(600, 400, clear_corner).save(folder.path(&format!("{top}/{name}"))).unwrap();
    }
    folder
}

fn mended(name: &str, body: &str) -> String {
    let folder = site(name, body);
    folder.ok("docs --site site --deny-warnings");
    let page = folder.read("site/a/b/index.html");
    folder.ok("docs --site site --deny-warnings");
    assert_eq!(folder.read("site/a/b/index.html"), page);
    page
}

#[test]
fn an_address_is_read_through_its_base_and_its_character_references() {
    for (name, body, address) in [
        ("s.png", "<base href=/><img src=s.png>", "s.svg"),
        ("s.png", "<base href=../><img src=../s.png>", "../s.svg"),
        ("s.png", "<base href=https://docs.test/v2/><img src=s.png>", "s.svg"),
        ("c++.png", "<img src='/c&#43;&#43;.png'>", "/c%2B%2B.svg"),
        ("it's.png", "<img src=\"/it&#39;s.png\">", "/it%27s.svg"),
    ] {
        assert!(mended(name, body).contains(&format!("<img src=\"{address}\" data-annotated")), "{body}");
    }
}

#[test]
fn a_density_is_applied_once() {
    for (name, before, after) in [("s@2x", "2x", "1x"), ("s@2x", "600w", "300w"), ("s", "2x", "2x")] {
        let page = mended(&format!("{name}.png"), &format!("<img srcset='/{name}.png {before}'>"));
        assert!(page.contains(&format!("srcset=\"/{name}.svg {after}\"")), "{page}");
    }
}

#[test]
fn a_compressed_page_says_the_same() {
    let folder = site("s.png", "<img src=/s.png>");
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(folder.read("site/a/b/index.html").as_bytes()).unwrap();
    folder.write("site/a/b/index.html.gz", encoder.finish().unwrap());
    folder.ok("docs --site site");
    let (packed, mut page) = (std::fs::File::open(folder.path("site/a/b/index.html.gz")).unwrap(), String::new());
    flate2::read::GzDecoder::new(packed).read_to_string(&mut page).unwrap();
    assert!(page.contains("s.svg") && page == folder.read("site/a/b/index.html"));
}

#[test]
fn the_image_that_scripts_show_keeps_its_transparency_and_has_paper_under_its_labels() {
    for name in ["s.webp", "s.png"] {
        let folder = site(name, "");
        folder.ok("docs --site site");
        let image = image::open(folder.path(&format!("site/{name}"))).unwrap().into_rgba8();
        assert_eq!(image.get_pixel(image.width() - 50, 50)[3], 0);
        folder.ok(&format!("docs/{name} -o out.svg --report r.json"));
        let report = folder.json("r.json");
        let [x, y] =
            [0, 1].map(|at| report["labels"][0]["box"][at].as_f64().unwrap() - report["canvas"][at].as_f64().unwrap());
        assert_eq!(image.get_pixel(x as u32, y as u32).0, [255; 4]);
    }
}

#[test]
fn a_page_gets_the_twin_of_its_language() {
    let folder = site("s.png", "<img src=/s.png>");
    folder.write("site/de.html", "<html lang=de><img src=s.png>");
    folder.write("docs/s.de.labels.csv", "x,y,label\n90,90,Rand\n");
    for top in ["docs", "site"] {
        image::RgbImage::new(600, 400).save(folder.path(&format!("{top}/s.de.png"))).unwrap();
    }
    folder.ok("docs --site site --deny-warnings");
    assert!(folder.read("site/de.html").contains("s.de.svg") && folder.read("site/s.de.svg").contains(">Rand<"));
    assert!(folder.read("site/a/b/index.html").contains("/s.svg"));
}

#[cfg(unix)]
#[test]
fn runs_at_once_take_turns() {
    let folder = site("s.png", "<img src=/s.png>");
    std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(|| folder.ok("docs --site site"))));
    assert_eq!(folder.read("site/a/b/index.html").matches("<style").count(), 1);
}
