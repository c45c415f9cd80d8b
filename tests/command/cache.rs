//! `--cache`: a hit is the same as a build, and anything that went in makes a miss.

use crate::{Folder, figure};

/// Whether it was laid out, and the output with the warnings.
fn built(folder: &Folder, flags: &str) -> (bool, String) {
    let ran = folder.ok(&format!("a.svg -q --timings {flags}"));
    let (warnings, timings) = ran.stderr.trim_end().rsplit_once('\n').unwrap_or(("", &ran.stderr));
    (timings.contains("layout"), ran.stdout + warnings)
}

#[test]
fn each_input_is_in_the_key_by_its_content() {
    let drawing = figure("Piston").replace("</svg>", "<circle cx=\"900\" r=\"2\" data-label=\"Lost\"/></svg>");
    let folder = Folder::with(&[("a.svg", &drawing)]);
    folder.write("font.ttf", dejavu::sans::regular());
    let changes: [(&str, &[u8]); 6] = [
        ("a.svg", &drawing.replace("Piston", "Rod").into_bytes()),
        ("a.labels.csv", b"x,y,label\n90,90,Cam\n"),
        ("a.labels.csv", b"x,y,label\n90,90,Pin\n"),
        ("annotate.toml", b"style = \"box\""),
        ("annotate.toml", b"font = \"font.ttf\""),
        ("font.ttf", dejavu::serif::regular()),
    ];
    assert!(built(&folder, "--cache c").0);
    for (name, bytes) in changes {
        folder.write(name, bytes);
        let plain = built(&folder, "").1;
        assert!(plain.contains("\"Lost\" gets no label"));
        assert_eq!(built(&folder, "--cache c"), (true, plain.clone()), "{name}");
        folder.write(name, bytes);
        assert_eq!(built(&folder, "--cache c"), (false, plain), "{name}");
    }
    assert!(built(&folder, "--cache c --font-size 9").0);
    folder.run("a.svg --cache c --deny-warnings").fails(2, "has warnings");
}

#[test]
fn a_damaged_entry_is_built_again_and_builds_share_a_folder() {
    let folder = Folder::with(&[("a.svg", &figure("Piston"))]);
    let plain = built(&folder, "").1;
    std::thread::scope(|scope| {
        (0..4).for_each(|_| _ = scope.spawn(|| assert_eq!(built(&folder, "--cache c").1, plain)))
    });
    let entry = folder.path("c").read_dir().unwrap().next().unwrap().unwrap().path();
    let bytes = std::fs::read(&entry).unwrap();
    let flipped = [&bytes[..bytes.len() - 9], b"x", &bytes[bytes.len() - 8..]].concat();
    for damaged in [&bytes[..bytes.len() / 2], &flipped, b""] {
        std::fs::write(&entry, damaged).unwrap();
        assert_eq!(built(&folder, "--cache c"), (true, plain.clone()));
    }
}

#[test]
fn a_twin_that_appears_takes_its_labels_file_away() {
    let folder = Folder::with(&[("a.svg", &figure("Piston")), ("a.de.labels.csv", "target,label\na,Kolben\n")]);
    assert!(built(&folder, "--cache c --lang de").1.contains(">Kolben<"));
    folder.write("a.de.svg", figure("Anders"));
    assert!(built(&folder, "--cache c --lang de").1.contains(">Piston<"));
}
