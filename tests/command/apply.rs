//! `--apply-hides`.

use crate::Folder;
use crate::hiding::{METADATA, places, secret_image, shows_secret};

const STEPS: &str = include_str!("../../fixtures/settings-steps.csv");

fn bytes(folder: &Folder, name: &str) -> Vec<u8> {
    std::fs::read(folder.path(name)).unwrap()
}

fn stamped_settings() -> Folder {
    let folder = Folder::with(&[("shot.labels.csv", STEPS)]);
    folder.write("shot.png", include_bytes!("../../fixtures/settings.png"));
    folder.ok("shot.png --follow shot.png");
    folder
}

#[test]
fn the_file_keeps_its_format_and_loses_the_secret_and_its_metadata() {
    for ending in ["png", "jpg", "webp"] {
        let rows = "x,y,width,height,kind,label,mine\n250,150,,,,Note,1\n90,42,76,44,hide,,2\n";
        let (folder, name) = (Folder::with(&[("shot.labels.csv", rows)]), format!("shot.{ending}"));
        let before = secret_image(ending);
        folder.write(&name, &before);
        assert!(folder.ok(&format!("{name} --apply-hides")).stderr.starts_with("This cannot be undone."));
        let after = bytes(&folder, &name);
        assert!(shows_secret(&before) && !shows_secret(&after) && places(&after, METADATA).is_empty());
        assert_eq!(image::guess_format(&after).unwrap(), image::guess_format(&before).unwrap());
        assert!(folder.read("shot.labels.csv").contains("\n90,42,76,44,hide,,2,"));
        folder.ok(&format!("{name} -o out.svg --deny-warnings"));
        assert!(folder.ok(&format!("{name} --apply-hides")).stderr.contains("No image is changed"));
        assert_eq!(bytes(&folder, &name), after);
    }
}

#[test]
fn the_picture_stays_the_same_and_a_retake_is_still_noticed_and_followed() {
    let folder = stamped_settings();
    let before = folder.ok("shot.png").stdout;
    folder.ok("shot.png --apply-hides");
    assert_eq!(folder.ok("shot.png --deny-warnings").stdout, before);
    std::fs::rename(folder.path("shot.png"), folder.path("old.png")).unwrap();
    folder.write("shot.png", include_bytes!("../../fixtures/settings-retake.png"));
    ["shot.png", "shot.png --apply-hides"].iter().for_each(|command| folder.run(command).fails(2, "--follow"));
    folder.ok("shot.png --follow old.png --apply-hides --deny-warnings");
    assert!(folder.read("shot.labels.csv").contains("\n500,206,340,38,hide,"));
    let painted = image::open(folder.path("shot.png")).unwrap().into_rgb8();
    assert!((500..840).all(|x| (206..244).all(|y| painted.get_pixel(x, y) == painted.get_pixel(500, 206))));
}

#[test]
fn the_density_and_the_stamps_of_every_language_hold() {
    let rows = "x,y,width,height,kind,label\n20,20,60,30,hide,\n300,200,,,,A\n";
    let folder = Folder::with(&[("s.labels.csv", rows), ("s.de.labels.csv", rows)]);
    let mut encoder = png::Encoder::new(std::fs::File::create(folder.path("s.png")).unwrap(), 600, 400);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 5669, yppu: 5669, unit: png::Unit::Meter }));
    encoder.write_header().unwrap().write_image_data(&[250; 600 * 400]).unwrap();
    folder.ok("s.png --follow s.png --lang de");
    folder.ok("s.png --apply-hides");
    assert!(folder.ok("s.png --lang de --deny-warnings").stdout.contains("width=\"300\" height=\"200\""));
}

#[test]
fn a_copy_nearby_is_told_of_first_and_nothing_is_painted_by_halves() {
    let folder = stamped_settings();
    let before = bytes(&folder, "shot.png");
    folder.write("old.png", &before);
    folder.run("shot.png --apply-hides --deny-warnings").fails(2, "old.png shows what is hidden");
    folder.write("old.labels.csv", STEPS.replace("500,134", "500,294"));
    folder.run(". --apply-hides --deny-warnings").fails(2, "old.png shows what is hidden");
    folder.write("old.labels.csv", STEPS.replace("500,134", "5000,134"));
    folder.run(". --apply-hides").fails(2, "outside the image");
    assert_eq!(bytes(&folder, "shot.png"), before);
    folder.write("old.labels.csv", "x,y,label\n9,9,A\n");
    folder.run("old.png --apply-hides").fails(2, "has no hide");
    folder.write("a.svg", crate::figure("A"));
    folder.run("a.svg --apply-hides").fails(2, "paints PNG, JPEG and WebP files");
}
