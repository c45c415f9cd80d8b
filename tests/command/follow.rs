//! `--follow` and `label-seen`, on a drawn interface. ../shared/checks/retakes.py has screenshots from a browser.

use image::{Rgb, RgbImage};

use crate::Folder;

/// A list of switches that look alike, each with a word, and a button at the right.
#[derive(Clone)]
struct Page {
    words: Vec<u64>,
    banner: u32,
    width: u32,
    density: u32,
    secret: u64,
    /// Where another word stands.
    more: Option<(u64, u32, u32)>,
}

impl Page {
    fn new() -> Self {
        Self { words: vec![1, 2, 3, 4], banner: 0, width: 500, density: 1, secret: 50, more: None }
    }

    fn image(&self) -> RgbImage {
        let mut image = RgbImage::from_pixel(self.width * self.density, 320 * self.density, Rgb([255; 3]));
        let mut fill = |[x, y, width, height]: [u32; 4], color: [u8; 3]| {
            let rows = (y + self.banner) * self.density..(y + self.banner + height) * self.density;
            rows.for_each(|y| {
                (x * self.density..(x + width) * self.density).for_each(|x| image.put_pixel(x, y, Rgb(color)))
            });
        };
        let mut word = |seed: u64, x: u32, y: u32| {
            let mut rng = fastrand::Rng::with_seed(seed);
            for at in (0..8 * 16).filter(|_| rng.bool()) {
                fill([x + at / 16 * 10 + at % 4 * 2, y + at % 16 / 4 * 3, 2, 3], [20; 3]);
            }
        };
        (0..).zip(&self.words).for_each(|(row, &seed)| word(seed, 80, 42 + 30 * row));
        word(90, self.width - 110, 250);
        word(self.secret, 40, 250);
        self.more.into_iter().for_each(|(seed, x, y)| word(seed, x, y));
        (0..self.words.len() as u32).for_each(|row| fill([40, 40 + 30 * row, 30, 16], [40, 100, 230]));
        image
    }
}

const ROWS: &str = "Note;X;Y;Width;Height;Kind;Label;label-x;label-y\r\n\
    \"kept; as is\";55;108;;;;Third;200,5;120\r\n;390;246;80;20;box;Save;;\r\n;38;247;82;18;hide;;;\r\n";

fn stamped() -> Folder {
    let folder = Folder::with(&[("shot.labels.csv", ROWS)]);
    ["old.png", "shot.png"].iter().for_each(|name| Page::new().image().save(folder.path(name)).unwrap());
    folder.ok("shot.png --follow shot.png");
    folder
}

/// The rows after a retake, without their stamps, and what was said.
fn retaken(folder: &Folder, page: Page) -> (Vec<String>, String) {
    page.image().save(folder.path("shot.png")).unwrap();
    let said = folder.ok("shot.png --follow old.png").stderr;
    (
        folder
            .read("shot.labels.csv")
            .split_terminator("\r\n")
            .map(|row| row.rsplit_once(';').unwrap().0.into())
            .collect(),
        said,
    )
}

#[test]
fn following_an_image_from_itself_only_stamps_it() {
    assert_eq!(retaken(&stamped(), Page::new()).0.join("\r\n") + "\r\n", ROWS);
}

#[test]
fn marks_follow_a_banner_a_width_and_an_added_row_and_only_once() {
    let (folder, page) = (stamped(), Page { words: vec![1, 7, 2, 3, 4], banner: 13, width: 620, ..Page::new() });
    page.image().save(folder.path("shot.png")).unwrap();
    folder.run("shot.png -o out.svg").fails(2, "what it hid may show");
    assert!(!folder.path("out.svg").exists());
    let rows = retaken(&folder, page.clone()).0;
    assert_eq!(
        rows[1..],
        ["\"kept; as is\";55;151;;;;Third;200,5;163", ";510;259;80;20;box;Save;;", ";38;260;82;18;hide;;;"]
    );
    assert_eq!(retaken(&folder, page).0, rows);
    folder.ok("shot.png -o out.svg --deny-warnings");
}

#[test]
fn marks_follow_another_density() {
    let rows = retaken(&stamped(), Page { density: 2, ..Page::new() }).0;
    assert_eq!(
        rows[1..],
        ["\"kept; as is\";110;216;;;;Third;401;240", ";780;492;160;40;box;Save;;", ";74;492;168;40;hide;;;"]
    );
}

#[test]
fn a_mark_whose_row_is_gone_stays_and_is_named_though_a_look_alike_took_its_place() {
    let folder = stamped();
    let (rows, said) = retaken(&folder, Page { words: vec![1, 2, 4], ..Page::new() });
    assert_eq!(rows.join("\r\n") + "\r\n", ROWS);
    assert!(said.contains("\"Third\" is left where it was") && said.contains("1 not found"), "{said}");
    folder.run("shot.png -o out.svg --deny-warnings").fails(2, "has changed at \"Third\"");
}

#[test]
fn another_secret_is_an_error_until_the_author_accepts_it() {
    let folder = stamped();
    assert!(retaken(&folder, Page { secret: 51, ..Page::new() }).1.contains("this hide is left"));
    folder.run("shot.png -o out.svg").fails(2, "--follow");
    std::fs::copy(folder.path("shot.png"), folder.path("copy.png")).unwrap();
    folder.run("shot.png --follow copy.png -o out.svg").fails(2, "what it hid may show");
    folder.ok("shot.png --follow shot.png -o out.svg --deny-warnings");
}

#[test]
fn a_secret_that_goes_on_after_a_space_or_on_the_next_line_or_shows_twice_is_caught() {
    for more in [(60, 128, 250), (60, 40, 269), (50, 200, 200)] {
        let folder = stamped();
        let page = Page { more: Some(more), ..Page::new() };
        page.image().save(folder.path("shot.png")).unwrap();
        assert_eq!(folder.run("shot.png -o out.svg").code, if more.0 == 50 { 0 } else { 2 });
        assert!(retaken(&folder, page).1.contains("this hide is left"), "{more:?}");
        folder.run("shot.png -o out.svg").fails(2, "what it hid may show");
    }
}

#[test]
fn recompressing_or_moving_a_mark_by_hand_is_no_change() {
    let folder = stamped();
    Page::new().image().save(folder.path("shot.jpg")).unwrap();
    folder.ok("shot.jpg -o out.svg --deny-warnings");
    folder.write("shot.labels.csv", folder.read("shot.labels.csv").replace(";55;108;", ";120;48;"));
    folder.ok("shot.png -o out.svg --deny-warnings");
}

#[test]
fn a_stored_stamp_still_holds() {
    let folder = Folder::with(&[("shot.labels.csv", "x,y,label,label-seen\n85,48,First,anyone3lCXTzMkKxWrEAuUQB\n")]);
    Page::new().image().save(folder.path("shot.png")).unwrap();
    folder.ok("shot.png -o out.svg --deny-warnings");
    Page { banner: 3, ..Page::new() }.image().save(folder.path("shot.png")).unwrap();
    folder.run("shot.png -o out.svg --deny-warnings").fails(2, "has changed");
}

#[test]
fn what_cannot_follow_is_an_error() {
    let folder = stamped();
    folder.write("a.svg", crate::figure("A"));
    folder.run("a.svg --follow old.png").fails(2, "a.svg is none");
    folder.run("old.png --follow shot.png").fails(2, "there is no old.labels.csv");
    folder.run("shot.png --follow old.png -o old.png").fails(2, "written over the old image");
    folder.write("shot.labels.csv", ROWS.replace("hide", "hid"));
    folder.run("shot.png --follow old.png").fails(2, "did you mean `hide`");
}
