//! `crop` and `hide` on a drawing. tests/command has them on images.

use crate::{dot, failure, figure, numbers, options, run, run_with};

const HEADER: &str = "target,x,y,width,height,kind,label\n";

fn drawing() -> String {
    let art = r#"<rect width="50%" height="100%" fill="navy"/><rect id="part" x="150" y="100" width="200" height="150" fill="none"/>"#;
    figure(&(art.to_owned() + &dot("Kept", 280.0, 170.0, "") + &dot("Cut", 20.0, 20.0, "")))
}

#[test]
fn a_drawing_is_clipped_in_its_own_coordinates_and_can_be_restored() {
    for row in [",150,100,200,150,crop,\n", "part,,,,,crop,\n"] {
        let ran = run_with(&drawing(), &options("").labels(format!("{HEADER}{row}")));
        assert_eq!(numbers(&ran.report["canvas"]), [150.0, 100.0, 200.0, 150.0]);
        assert!(
            matches!(&ran.warnings[..], [only] if only.contains("\"Cut\" gets no label: it lies outside the crop"))
        );
        let tree = usvg::Tree::from_str(&ran.svg, &usvg::Options::default(), &usvg::Resolvers::default()).unwrap();
        let mut pixmap = resvg::tiny_skia::Pixmap::new(200, 150).unwrap();
        resvg::render(&tree, Default::default(), &mut pixmap.as_mut());
        assert_eq!([45, 55].map(|x| pixmap.pixel(x, 10).unwrap().alpha()), [255, 0]);
        assert_eq!(run(&ran.svg, "").svg, run(&drawing(), "").svg);
    }
}

#[test]
fn what_cannot_be_done_is_an_error() {
    for (rows, words) in [
        (",9,9,50,50,hide,\n", "would still hold"),
        (",9,9,50,50,crop,\n,0,0,90,90,crop,\n", "line 2 already crops"),
        (",900,9,50,50,crop,\n", "next to nothing"),
    ] {
        let error = failure(&drawing(), &options("").labels(format!("{HEADER}{rows}")));
        assert!(error.to_string().contains(words), "{error}");
    }
}
