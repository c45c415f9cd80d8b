//! `--lang`, with columns and with a file for each language.

use crate::{Folder, figure};

fn texts(folder: &Folder, flags: &str) -> (Vec<String>, String) {
    let said = folder.ok(&format!("a.svg -q --report r.json {flags}")).stderr;
    let report = folder.json("r.json");
    let text =
        |label: &serde_json::Value| ["heading", "text", "detail"].map(|it| label[it].as_str().unwrap_or("")).join("|");
    (report["labels"].as_array().unwrap().iter().map(text).collect(), said)
}

#[test]
fn a_language_takes_its_columns_and_falls_back_with_a_warning() {
    let rows = "target,x,y,label,heading,label-detail,label:de,heading:de,label-detail:de,Label:de_CH\n\
        a,,,,,,Kolben,,,\n,200,200,Street,Town,wide,Straße,Stadt,breit,Strasse\n,300,90,Mill,,,,,,\n";
    let folder = Folder::with(&[("a.svg", &figure("Piston")), ("a.labels.csv", rows)]);
    assert_eq!(
        texts(&folder, ""),
        (vec!["|Piston|".into(), "Town|Street|wide".into(), "|Mill|".into()], String::new())
    );
    let (german, said) = texts(&folder, "--lang de");
    assert_eq!(german, ["|Kolben|", "Stadt|Straße|breit", "|Mill|"]);
    assert!(said.contains("\"Mill\" has no text in `de`") && said.matches("warning").count() == 1, "{said}");
    assert_eq!(texts(&folder, "--lang de-CH").0[..2], ["|Kolben|", "Stadt|Strasse|breit"]);
    assert!(texts(&folder, "--lang fr").1.contains("has no texts in `fr`"));
    assert!(!folder.ok("a.svg -o out.svg --for-plugin --lang en").stderr.contains("warning"));
    folder.run("a.svg --lang ../x").fails(2, "such as de");
}

#[test]
fn a_languages_own_file_comes_first_unless_it_is_another_figures() {
    let folder = Folder::with(&[("a.svg", &figure("Piston")), ("a.pt-BR.labels.csv", "target,label\na,Pistão\n")]);
    assert_eq!(texts(&folder, "--lang pt_br"), (vec!["|Pistão|".into()], String::new()));
    folder.write("a.pt-BR.svg", figure("Outro"));
    assert_eq!(texts(&folder, "--lang pt-BR").0, ["|Piston|"]);
}

#[test]
fn a_languages_file_must_hide_and_crop_as_the_usual_one_does() {
    let rows = "x,y,width,height,kind,label\n800,150,,,,Folder\n";
    let (hide, moved, crop) = ("9,9,50,50,hide,\n", "90,9,50,50,hide,\n", "0,0,900,500,crop,\n");
    for (usual, german, code) in [(hide, "", 2), ("", hide, 2), (hide, moved, 2), (crop, "", 2), (hide, hide, 0)] {
        let [usual, german] = [usual, german].map(|it| format!("{rows}{it}"));
        let folder = Folder::with(&[("s.labels.csv", &usual), ("s.de.labels.csv", &german)]);
        folder.write("s.png", include_bytes!("../../fixtures/settings.png"));
        folder.run("s.png --lang de").fails(code, if code == 2 { "does not hide and crop" } else { "1 label" });
    }
}

#[test]
fn a_twin_with_a_labels_file_is_the_picture_of_its_language() {
    let folder = Folder::with(&[("s.labels.csv", "x,y,label\n9,9,A\n"), ("s.de.labels.csv", "x,y,label\n9,9,B\n")]);
    image::RgbImage::new(300, 200).save(folder.path("s.png")).unwrap();
    image::RgbImage::new(310, 200).save(folder.path("s.de.png")).unwrap();
    let german = folder.ok("s.de.png").stdout;
    assert!(german.contains(">B<") && folder.ok("s.png --lang de-AT --deny-warnings").stdout == german);
}

#[test]
fn a_density_in_the_name_holds_before_a_language() {
    let folder = Folder::with(&[("s@2x.de.labels.csv", "x,y,label\n300,200,B\n")]);
    image::RgbImage::new(600, 400).save(folder.path("s@2x.de.png")).unwrap();
    assert!(folder.ok("s@2x.de.png").stdout.contains("width=\"300\" height=\"200\""));
}
