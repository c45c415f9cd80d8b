//! PNG and PDF, by the output's extension. `tests/browser/test_export.py` holds their pixels against Chromium's.

use resvg::tiny_skia::Pixmap;

use crate::{Folder, figure};

fn drawing(body: &str) -> String {
    figure("Pump").replace("</svg>", &format!("{body}</svg>"))
}

fn png(folder: &Folder, name: &str) -> Pixmap {
    Pixmap::load_png(folder.path(name)).unwrap()
}

fn rgba(picture: &Pixmap, x: u32, y: u32) -> [u8; 4] {
    let pixel = picture.pixel(x, y).unwrap();
    [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()]
}

#[test]
fn a_png_has_the_figures_size_times_the_scale_and_its_label() {
    let folder = Folder::with(&[("a.svg", &figure("Pump"))]);
    folder.ok("a.svg -o a.PNG --color #00f --font-size 30 --report r.json");
    folder.ok("a.svg -o b.png --scale 2.5");
    let (plain, large) = (png(&folder, "a.PNG"), png(&folder, "b.png"));
    assert_eq!([plain.width(), plain.height(), large.width(), large.height()], [400, 300, 1000, 750]);
    let label = folder.json("r.json")["labels"][0]["box"].clone();
    let [x, y, width, height] = [0, 1, 2, 3].map(|at| label[at].as_f64().unwrap() as u32);
    let pixels = (x..x + width).flat_map(|x| (y..y + height).map(move |y| (x, y)));
    assert!(pixels.filter(|&(x, y)| matches!(rgba(&plain, x, y), [0..60, 0..60, 200..=255, _])).count() > 30);
    assert_eq!(rgba(&plain, 399, 299)[3], 0);
}

#[test]
fn the_artworks_css_is_resolved_and_its_dark_variant_follows_the_theme() {
    let style = "<style>:root { --ink: #0f0 } @media (prefers-color-scheme: dark) { :root { --ink: #f00 } }</style>";
    let body = format!("{style}<rect x='300' y='200' width='50' height='50' style='fill: var(--ink)'/>");
    let folder = Folder::with(&[("a.svg", &drawing(&body))]);
    for (theme, color) in [("light", [0, 255, 0, 255]), ("auto", [0, 255, 0, 255]), ("dark", [255, 0, 0, 255])] {
        folder.ok(&format!("a.svg -o a.png --theme {theme}"));
        assert_eq!(rgba(&png(&folder, "a.png"), 325, 225), color, "{theme}");
    }
}

#[test]
fn a_pdf_holds_a_font_and_no_picture_and_is_the_same_on_each_run() {
    let folder = Folder::with(&[("a.svg", &figure("Pump"))]);
    folder.ok("a.svg -o a.pdf");
    let bytes = std::fs::read(folder.path("a.pdf")).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    assert!(text.starts_with("%PDF-") && text.contains("NotoSans") && !text.contains("/Subtype/Image"));
    folder.ok("a.svg -o a.pdf --check");
    folder.write("a.svg", figure("Tank"));
    folder.run("a.svg -o a.pdf --check").fails(1, "a.pdf");
}

#[test]
fn a_figure_without_anchors_is_still_converted() {
    let folder = Folder::with(&[("a.svg", "<svg xmlns='http://www.w3.org/2000/svg' width='20' height='10'/>")]);
    assert!(folder.ok("a.svg -o a.png").stderr.contains("no anchors"));
    assert_eq!(png(&folder, "a.png").width(), 20);
}

#[test]
fn what_cannot_be_written_is_refused_and_leaves_no_file() {
    let folder = Folder::with(&[("a.svg", &figure("Pump")), ("b.svg", &figure("Tank"))]);
    for (arguments, words) in [
        ("-o out.jpg", "the formats are .svg, .svgz, .png and .pdf"),
        ("-o out.EPS", "cannot write a .eps file"),
        ("-o out.svg --scale 2", "--scale is for a PNG"),
        ("-o out.pdf --scale 2", "--scale is for a PNG"),
        ("-o out.png --scale -1", "positive"),
        ("-o out.png --scale nan", "positive"),
        ("-o out.png --scale 1000", "lower --scale"),
        ("b.svg -o out.pdf", "several figures"),
        ("-o out.svg --overlay out.png", "--overlay writes only SVG"),
    ] {
        folder.run(&format!("a.svg {arguments}")).fails(2, words);
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn an_image_is_not_written_over_by_its_labelled_copy() {
    let folder = Folder::with(&[("shot.labels.csv", "x,y,label\n20,20,Here\n")]);
    let bytes = Pixmap::new(200, 100).unwrap().encode_png().unwrap();
    folder.write("shot.png", &bytes);
    assert_eq!(folder.run("shot.png -o shot.png").code, 2);
    assert_eq!(std::fs::read(folder.path("shot.png")).unwrap(), bytes);
    folder.ok("shot.png -o out.png");
    assert!(png(&folder, "out.png").pixels().iter().any(|pixel| pixel.alpha() > 0));
}

#[test]
fn what_a_browser_would_draw_otherwise_is_a_warning() {
    let html = "<foreignObject x='200' y='200' width='90' height='30'><p xmlns='http://www.w3.org/1999/xhtml'>Hi</p></foreignObject>";
    let font =
        "<style>@font-face { font-family: Own; src: url(own.woff2) }</style><text y='200' font-family='Own'>Hi</text>";
    let image = |data: &str| format!("<image y='200' width='9' height='9' href='data:image/svg+xml,{data}'/>");
    let inner = "&lt;svg xmlns=\"http://www.w3.org/2000/svg\">&lt;text y=\"9\">Hi&lt;/text>&lt;/svg>";
    for (body, words) in [
        (html, "plain, centred text"),
        (font, "\"Own\" is not loaded"),
        (&image("none"), "left out"),
        (&image(inner), "without its own fonts"),
    ] {
        let folder = Folder::with(&[("a.svg", &drawing(body))]);
        for output in ["a.png", "a.pdf"] {
            folder.run(&format!("a.svg -o {output} --deny-warnings")).fails(2, words);
        }
    }
}

#[test]
fn a_plugin_learns_each_figures_files_and_gets_only_labelled_ones() {
    let plain = "<svg xmlns='http://www.w3.org/2000/svg' width='20' height='10'/>";
    let folder = Folder::with(&[("in/a.svg", &figure("Pump")), ("in/plain.svg", plain), ("in/photo.png", "no image")]);
    let told = |arguments| -> Vec<serde_json::Value> {
        let lines = folder.ok(arguments).stderr;
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    };
    let tree = told("in -o out/ --for-plugin -q");
    assert_eq!(
        tree.iter().map(|it| (it["level"] == "files", it["output"].is_null())).collect::<Vec<_>>(),
        [(true, false), (true, true)]
    );
    assert!(tree[1]["inputs"].as_array().unwrap().iter().any(|it| it.as_str().unwrap().ends_with("plain.labels.csv")));
    assert!(told("in/photo.png -o out/photo.svg --for-plugin -q")[0]["output"].is_null());
    assert_eq!(std::fs::read_dir(folder.path("out")).unwrap().count(), 1);
}
