//! What the server of `--edit` writes, and for whom. tests/browser drives the page itself.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

use crate::{Folder, Running, figure};

struct Page {
    _running: Running,
    address: String,
    token: String,
}

impl Page {
    fn open(folder: &Folder, arguments: &str) -> Self {
        let running = folder.start(arguments);
        running.until("the address", || running.stderr().contains('\n'));
        let stderr = running.stderr();
        let (address, query) = stderr.lines().next().unwrap().split("http://").nth(1).unwrap().split_once('/').unwrap();
        let page = Self { address: address.into(), token: query.replace("?token=", ""), _running: running };
        page._running.until("the first build", || page.get("/layout?name=a.svg").contains("canvas"));
        page
    }

    fn send(&self, head: &str, body: &str) -> String {
        let (mut stream, mut response) = (TcpStream::connect(&self.address).unwrap(), String::new());
        write!(stream, "{head}Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        response
    }

    fn get(&self, path: &str) -> String {
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: {}\r\n", self.address), "")
    }

    fn head(&self) -> String {
        let Self { address, token, .. } = self;
        format!("POST /edit HTTP/1.1\r\nHost: {address}\r\nOrigin: http://{address}\r\nX-Annotate-Token: {token}\r\n")
    }

    fn edit(&self, command: Value) -> String {
        self.send(&self.head(), &body("a.svg", command))
    }

    fn done(&self, command: Value) {
        let response = self.edit(command);
        assert!(response.starts_with("HTTP/1.1 200"), "{response}");
    }

    fn origins(&self, text: &str) -> Value {
        let layout: Value =
            serde_json::from_str(self.get("/layout?name=a.svg").split("\r\n\r\n").nth(1).unwrap()).unwrap();
        layout["origins"].as_array().unwrap().iter().filter(|origin| origin["text"] == text).cloned().collect()
    }
}

fn body(name: &str, command: Value) -> String {
    json!({ "name": name, "width": 400, "command": command }).to_string()
}

fn add(text: &str) -> Value {
    json!({ "do": "add", "text": text, "point": [20.04, 30.55] })
}

#[test]
fn only_its_own_page_can_write_and_only_the_labels_file() {
    let folder = Folder::with(&[("a.svg", &figure("Piston")), ("other.svg", &figure("Other"))]);
    let page = Page::open(&folder, "a.svg --edit 0");
    let (head, good, Page { address, token, .. }) = (page.head(), body("a.svg", add("Rod")), &page);
    let origin = format!("Origin: http://{address}");
    for (head, status) in [
        (head.replace(token, ""), "403"),
        (head.replace(token, &token[1..]), "403"),
        (head.replace(token, &"0".repeat(token.len())), "403"),
        (head.replace(&origin, "Origin: http://example.test"), "403"),
        (head.replace(&origin, "Origin: null"), "403"),
        (head.replace(&origin, "Accept: */*"), "403"),
        (head.replace("127.0.0.1", "example.test"), "403"),
        (head.replace(address, "localhost:1"), "403"),
        (head.replace("POST", "PUT"), "405"),
        (head.replace("POST", "GET"), "404"),
    ] {
        assert_eq!(&page.send(&head, &good)[9..12], status, "{head}");
    }
    assert!(page.send(&head, &body("other.svg", add("Rod"))).contains("not watched"));
    assert!(page.send(&head, "{").starts_with("HTTP/1.1 400"));
    assert!(page.send(&head, &body("a.svg", add(&"x".repeat(1 << 20)))).starts_with("HTTP/1.1 413"));
    assert!(["/", "/state", "/page.js", "/editor/server.js"].iter().all(|path| !page.get(path).contains(token)));
    let read_only = Page::open(&folder, "a.svg --serve 0");
    assert!(read_only.edit(add("Rod")).starts_with("HTTP/1.1 405"));
    assert_eq!(
        folder
            .path("")
            .read_dir()
            .unwrap()
            .filter(|it| it.as_ref().unwrap().path().extension().unwrap() != "log")
            .count(),
        2
    );

    page.done(add("Rod"));
    assert_eq!(folder.read("a.labels.csv"), "label,target,x,y,kind,width,height,label-x,label-y\nRod,,20,30.6,,,,,\n");
    folder.run("a.svg -o a.svg --edit 0").fails(2, "never writes the drawing");
}

#[test]
fn a_file_keeps_its_encoding_and_its_own_words() {
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let folder = Folder::with(&[("a.svg", &figure("Piston"))]);
    folder.write("a.labels.tsv", utf16("ID\tText\tÜbersetzer\r\na\t \"Kol\t\"\"ben\"\"\"\tk\"m\r\n\r\n"));
    let page = Page::open(&folder, "a.svg --edit 0 --poll");
    page.done(add("-5 °C"));
    let expected =
        "target\tlabel\tÜbersetzer\tx\ty\r\na\t \"Kol\t\"\"ben\"\"\"\tk\"m\t\t\r\n\t'-5 °C\t\t20\t30.6\r\n\r\n";
    assert_eq!(std::fs::read(folder.path("a.labels.tsv")).unwrap(), utf16(expected));
    page.done(json!({ "do": "pin", "label": page.origins("Kol \"ben\""), "point": [-60, 12] }));
    let pinned = expected
        .replace("\ty\r", "\ty\tlabel-x\tlabel-y\r")
        .replace("k\"m\t\t", "k\"m\t\t\t-60\t12")
        .replace("30.6", "30.6\t\t");
    assert_eq!(std::fs::read(folder.path("a.labels.tsv")).unwrap(), utf16(&pinned));
}

#[test]
fn a_joined_label_is_edited_as_one_and_undone_past_other_changes() {
    let rows = "x,y,label,join\n20,20,Ribs,r\n90,90,Hip,\n20,40,,r\n";
    let folder = Folder::with(&[("a.svg", &figure("Piston")), ("mine.csv", rows)]);
    let page = Page::open(&folder, "a.svg --labels mine.csv -o out.svg --edit 0");
    page.done(json!({ "do": "rename", "label": page.origins("Ribs"), "text": " True\n ribs " }));
    let renamed = rows.replace("Ribs", "\"True\nribs\"");
    assert!(folder.read("mine.csv") == renamed && folder.read("out.svg").contains(">ribs<"));
    page.done(json!({ "do": "delete", "label": page.origins("True\nribs") }));
    assert_eq!(folder.read("mine.csv"), "x,y,label,join\n90,90,Hip,\n");
    folder.write("mine.csv", "x,y,label,join\n90,90,Hip,\n70,10,New,\n");
    page.done(json!("undo"));
    assert_eq!(folder.read("mine.csv"), renamed + "70,10,New,\n");
    assert!(page.edit(add(" ")).contains("needs a text") && page.edit(add("a\u{7}")).contains("control character"));
}

#[test]
fn a_pin_in_the_drawing_can_be_released() {
    let folder =
        Folder::with(&[("a.svg", &figure("Piston").replace("data-label=", "data-label-at=\"150 20\" data-label="))]);
    let page = Page::open(&folder, "a.svg --edit 0");
    assert!(page.get("/layout?name=a.svg").contains("\"pinned\":true"));
    page.done(json!({ "do": "release", "label": page.origins("Piston") }));
    assert!(
        folder.read("a.labels.csv").ends_with("\n,a,,,,,,auto,\n")
            && !page.get("/layout?name=a.svg").contains("\"pinned\"")
    );
}

#[test]
fn pinning_a_mark_of_the_drawing_moves_no_other_and_releasing_it_leaves_no_trace() {
    let folder = Folder::with(&[("a.svg", include_str!("../../fixtures/engine.svg"))]);
    let page = Page::open(&folder, "a.svg -o out.svg --report r.json --edit 0");
    let (picture, before) = (folder.read("out.svg"), folder.json("r.json"));
    page.done(json!({ "do": "pin", "label": page.origins("Oil sump"), "point": [40, 530] }));
    assert_eq!(folder.json("r.json")["labels"].as_array().unwrap()[1..], before["labels"].as_array().unwrap()[1..]);
    page.done(json!({ "do": "release", "label": page.origins("Oil sump") }));
    assert!(folder.read("out.svg") == picture && folder.read("a.labels.csv").lines().count() == 1);
}

#[test]
fn an_edit_to_a_row_that_is_gone_does_not_land_on_its_namesake() {
    let folder =
        Folder::with(&[("a.svg", &figure("Piston")), ("a.labels.csv", "label,x,y\nButton,90,100\nButton,200,120\n")]);
    let page = Page::open(&folder, "a.svg --edit 0");
    let first = json!([page.origins("Button")[0]]);
    page.done(json!({ "do": "delete", "label": first }));
    for action in [
        json!({ "do": "rename", "label": first, "text": "B" }),
        json!({ "do": "pin", "label": first, "point": [9, 9] }),
    ] {
        assert!(page.edit(action).contains("that change is kept"));
    }
    assert_eq!(folder.read("a.labels.csv"), "label,x,y\nButton,200,120\n");
}

#[test]
fn steps_change_places_and_their_numbers_do_not() {
    let rows = "label,x,y,label-number\nOpen,90,100,5\nSave,200,120,\n";
    let folder = Folder::with(&[("a.svg", &figure("Piston")), ("a.labels.csv", rows)]);
    let page = Page::open(&folder, "a.svg --edit 0 --style badge");
    page.done(json!({ "do": "swap", "labels": [page.origins("Open")[0], page.origins("Save")[0]] }));
    assert_eq!(folder.read("a.labels.csv"), "label,x,y,label-number\nSave,200,120,5\nOpen,90,100,\n");
}

#[test]
fn the_editor_edits_the_language_that_it_was_started_with() {
    let folder = Folder::with(&[("a.svg", &figure("Piston")), ("a.labels.csv", "label,x,y\nRod,90,100\n")]);
    let page = Page::open(&folder, "a.svg --edit 0 --lang de");
    page.done(json!({ "do": "rename", "label": page.origins("Rod"), "text": "Stange" }));
    page.done(add("Neu"));
    page.done(json!({ "do": "rename", "label": page.origins("Piston"), "text": "Kolben" }));
    let expected = "label,x,y,label:de,target\nRod,90,100,Stange,\nNeu,20,30.6,Neu,\n,,,Kolben,a\n";
    assert_eq!(folder.read("a.labels.csv"), expected);
}
