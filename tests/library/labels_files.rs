//! Labels files, as spreadsheets and people save them.

use crate::{failure, figure, options, run_with};

fn parts() -> String {
    figure(
        r#"<circle id="inlet" cx="50" cy="50" r="2" data-label="Inlet" data-place="sw"/>
<circle id="c2" cx="150" cy="50" r="2"><title>Drain cock</title></circle>
<circle id="c3" cx="250" cy="50" r="2" inkscape:label="Valve"/>
<circle id="c4" cx="350" cy="50" r="2" inkscape:label="Valve"/>
<rect id="wall" x="154" y="20" width="60" height="60" fill="none"/>"#,
    )
}

fn refusal(csv: impl Into<Vec<u8>>) -> String {
    failure(&parts(), &options("").labels(csv)).to_string()
}

#[test]
fn every_ordinary_form_gives_the_same_figure() {
    let clean = "label,x,y\n\"Ventil, größer\",100.5,200.25\nAuslass,300,200\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let variants: [Vec<u8>; 10] = [
        clean.replace('ö', "o\u{308}").into(),
        format!("\u{feff}{}", clean.replace('\n', "\r\n")).into(),
        clean.replace('\n', "\r").into(),
        clean.chars().map(|c| c as u8).collect(),
        utf16("\u{feff}label\tx\ty\r\nVentil, größer\t100.5\t200.25\r\nAuslass\t300\t200\r\n"),
        "sep=;\nlabel;x;y\nVentil, größer;100,5;200,25\nAuslass;300;200".into(),
        "Pump figure,,\n,,\n Label , X , Y \n\"Ventil, größer\",100.5,200.25\n\n,,\nAuslass , 300 , 200\n".into(),
        "x, y, label\n100.5, 200.25, \"Ventil, größer\"\n300, 200, Auslass\n".into(),
        "no,y,label,note,x,\n1,200.25,\"Ventil, größer\",check,100.5,\n2,200,Auslass,,300,\n".into(),
        "label,x,y\n\"Ventil, größer\",\"100,5\",\"200,25\"\nlabel,x,y\nAuslass,300,200\n".into(),
    ];
    let expected = run_with(&parts(), &options("").labels(clean));
    assert_eq!((expected.texts()[1], expected.point(1)), ("Ventil, größer", [100.5, 200.25]));
    for variant in variants {
        assert_eq!(
            run_with(&parts(), &options("").labels(variant.clone())).svg,
            expected.svg,
            "{}",
            String::from_utf8_lossy(&variant)
        );
    }
}

#[test]
fn a_row_overrides_the_mark_and_keeps_what_it_does_not_say() {
    let result = run_with(&parts(), &options("").labels("target,label\ninlet,Einlass"));
    assert_eq!((result.texts(), result.place(0)), (vec!["Einlass"], "sw"));
}

#[test]
fn targets_are_ids_titles_and_names_and_rows_can_be_obstacles() {
    let csv = "target,label,kind,place,href\ndrain_COCK,A,,,\nValve#2,B,,n,parts.html#b\nwall,,obstacle,,";
    let result = run_with(&parts(), &options("positions=e").labels(csv));
    assert_eq!([result.point(1), result.point(2)], [[150.0, 50.0], [350.0, 50.0]]);
    assert_eq!((result.place(1), result.place(2)), ("margin", "n"));
    assert!(result.svg.contains(r#"<a href="parts.html#b">"#));
}

#[test]
fn all_bad_rows_are_told_at_once_with_their_places() {
    let text = refusal("target,label,place\ninlte,A,\nValve,B,\nc2,C,lefft\nc3,D,,extra\n");
    let expected = [
        r#"labels.csv:2:1: error: nothing in figure.svg is called "inlte""#,
        r#"did you mean "Inlet" or "inlet"?"#,
        r#"labels.csv:3:1: error: "Valve" fits 2 parts"#,
        r#"Valve#2 is the <circle> at line 5, id "c4""#,
        "labels.csv:4:6",
        "did you mean `left`?",
        "labels.csv:5:1: error: this row has more cells",
    ];
    expected.iter().for_each(|part| assert!(text.contains(part), "{part} is not in: {text}"));
}

#[test]
fn what_is_ambiguous_is_named_not_guessed() {
    assert!(refusal("label,x,y\nA,\"1,234\",5").contains("decimals or thousands"));
    assert!(refusal("label;x;y\nA;1.234;5,5").contains("decimals or thousands"));
    assert!(
        refusal("label,x,y\n\"A,1,2\nB,3,4\n\"C\",5,6").contains("labels.csv:2:1: error: this quote is not closed")
    );
    assert!(refusal(b"target,label\nc2,\xcf\xee\xf0\xf8\xe5\xed\xfc".to_vec()).contains("code page"));
    assert!(refusal(b"target,label\nc2,\xc3\xa9t\xe9".to_vec()).contains("labels.csv:2:6: error: this byte"));
    assert!(refusal("target,lable\nc2,A").contains("did you mean `label`"));
    assert!(refusal("target,label\nc2,A\nc2,B").contains("line 2 already labels"));
    assert!(refusal("label,x,y\nA,NaN,5").contains("is not a coordinate"));
}

#[test]
fn a_slip_in_a_columns_name_is_told_however_its_words_are_joined() {
    for (column, count) in [("label-colour", 1), ("label_colour", 1), ("Label Colour", 1), ("label_en", 0)] {
        let done = run_with(&parts(), &options("").labels(format!("target,label,{column}\nc2,A,red")));
        assert_eq!(done.warnings.len(), count, "{column}");
    }
}

#[test]
fn a_header_in_other_words_is_read_where_one_reading_makes_sense() {
    let point = |csv: &str| run_with(&parts(), &options("").labels(csv)).point(1);
    for header in ["id,text", "name,label", "id,caption", "Target,Label text", "id,name"] {
        assert_eq!(point(&format!("{header}\nc2,A")), [150.0, 50.0], "{header}");
    }
    for header in ["x,y,name", "X (px),Y (px),Label"] {
        assert_eq!(point(&format!("{header}\n30,200,A")), [30.0, 200.0], "{header}");
    }
    assert_eq!(point("id,x,y,label\nc2,30,200,A"), [30.0, 200.0]);
    for header in ["id,text,caption", "id,name,text"] {
        assert!(refusal(format!("{header}\nc2,A,B")).contains("no header"), "{header}");
    }
}

#[test]
fn a_column_of_places_under_another_name_is_named() {
    let warnings = |csv: String| run_with(&parts(), &options("").labels(csv)).warnings.concat();
    for column in ["position", "side", "plcae"] {
        assert!(warnings(format!("target,label,{column}\nc2,A,left")).contains(&format!("column \"{column}\"")));
    }
    assert_eq!(warnings("target,label,position\nc2,A,Goalkeeper".into()), "");
}

#[test]
fn a_column_is_read_with_spaces_or_underscores_unless_one_has_our_very_name() {
    for (header, size) in
        [("Label Font Size,note", 30.0), ("label_font_size,note", 30.0), ("LabelFontSize,label-font-size", 20.0)]
    {
        let rows = format!("x,y,label,{header}\n90,90,Big,30,20\n");
        let ran = run_with(&figure(""), &options("font-size=12").labels(rows));
        assert_eq!((ran.labels()[0]["font_size"].as_f64(), &ran.warnings[..]), (Some(size), &[][..]), "{header}");
    }
}

#[test]
fn a_number_in_a_row_of_them_is_named_and_not_the_plate_under_it() {
    let plate = |texts: &str| {
        let svg = figure(&format!("<rect x='40' y='40' width='300' height='200' fill='#eee'/>{texts}"));
        run_with(&svg, &options("").labels("target,label\ntext:1,First\n")).point(0)
    };
    let [x, y] = plate("<text x='80' y='60'>1</text><text x='140' y='60'>2</text><text x='200' y='60'>3</text>");
    assert!((78.0..92.0).contains(&x) && (45.0..62.0).contains(&y), "{x} {y}");
    assert!(plate("<text x='80' y='60'>1</text><text x='80' y='78'>of</text><text x='80' y='96'>3</text>")[0] > 110.0);
}
