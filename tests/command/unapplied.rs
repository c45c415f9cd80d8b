//! A `hide` or a `crop` that nothing applies is an error.

use crate::Folder;

const ROWS: &str = "x,y,width,height,kind,label\n20,20,60,30,KIND,\n100,40,,,,A\n";

/// A site that has a copy of each source.
fn project(images: &[&str], tables: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(&[("site/index.html", "<html lang=en>"), ("site/de/index.html", "<html lang=de>")]);
    for top in ["docs", "site"] {
        tables.iter().for_each(|(name, rows)| folder.write(&format!("{top}/{name}"), rows));
        for (shade, name) in (100..).step_by(50).zip(images) {
            let path = format!("{top}/{name}");
            folder.write(&path, "");
            image::RgbImage::from_pixel(200, 100, [shade; 3].into()).save(folder.path(&path)).unwrap();
        }
    }
    folder
}

#[test]
fn in_a_site_an_audit_and_a_tree() {
    for kind in ["hide", "crop"] {
        let rows = ROWS.replace("KIND", kind).replace("100,40", "40,40");
        let slip = rows.replace("kind", "type");
        for (images, table, rows, words) in [
            (&["shot.gif"][..], "shot.labels.csv", &rows, "cannot be applied to docs/shot.gif"),
            (&[".public/shot.gif"], ".public/shot.labels.csv", &rows, "cannot be applied to"),
            (&["renamed.png"], "shot.labels.csv", &rows, "no image takes it"),
            (&["shot.png"], "shot.png.labels.csv", &rows, "is not read, so nothing in docs/shot.png is hidden"),
            (&["shot.png"], "shot.csv", &rows, "is not read, so nothing in docs/shot.png is hidden"),
            (&["shot.png"], "shot.labels.csv", &slip, "stands in the column \"type\""),
            (&["shot.png", "shot.de.png"], "shot.labels.csv", &rows, "shot.de.png seems to be docs/shot.png in"),
            (&["shot.png", "shot.pt-BR.jpg"], "shot.labels.csv", &rows, "in another language"),
        ] {
            for flags in ["--audit site", "-o out", "--site site"] {
                project(images, &[(table, rows)]).run(&format!("docs {flags}")).fails(2, words);
            }
        }
    }
}

#[test]
fn a_twin_in_a_languages_folder_counts_and_a_header_clears_it() {
    let (images, rows) = (["en/shot.png", "de/shot.png"], ROWS.replace("KIND", "hide"));
    project(&images, &[("en/shot.labels.csv", &rows)]).run("docs --site site").fails(2, "in another language");
    project(&images, &[("en/shot.labels.csv", &rows), ("de/shot.labels.csv", "x,y,label\n")]).ok("docs --site site");
}

#[test]
fn labels_that_withhold_nothing_and_names_that_are_no_language_are_left_alone() {
    let words = "x,y,label,use\n20,20,Hide,menu\n100,40,Wheat,crop\n";
    project(&["shot.png", "shot.de.png"], &[("shot.labels.csv", words), ("gone.labels.csv", words)])
        .ok("docs --site site --deny-warnings");
    let boxed = "x,y,width,height,label,label:de\n20,20,60,30,Hide,Ausblenden\n";
    project(&["shot.png"], &[("shot.labels.csv", boxed)]).ok("docs/shot.png --lang de");
    project(&["shot.png", "shot.dark.png"], &[("shot.labels.csv", &ROWS.replace("KIND", "hide"))])
        .ok("docs --site site --deny-warnings");
}
