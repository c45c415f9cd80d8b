//! The live page's server. tests/browser drives the page itself.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::{Folder, figure};

#[test]
fn only_the_watched_figures_are_served_and_only_to_localhost() {
    let folder = Folder::with(&[("a.svg", &figure("Piston")), ("other.svg", &figure("Unwatched"))]);
    let running = folder.start("a.svg --serve 0");
    running.until("the first build", || running.stderr().contains("1 label"));
    let stderr = running.stderr();
    let address = stderr.split("http://").nth(1).unwrap().split('/').next().unwrap();
    assert!(address.starts_with("127.0.0.1:"));
    let get = |path: &str, host: &str| {
        let (mut stream, mut response) = (TcpStream::connect(address).unwrap(), String::new());
        write!(stream, "GET {path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").unwrap();
        stream.read_to_string(&mut response).unwrap();
        response
    };
    running.until("the figure", || get("/figure?name=a.svg", address).contains(">Piston<"));
    assert!(get("/figure?name=a.svg", "localhost").contains("Content-Security-Policy: sandbox; default-src 'none'"));
    assert!(get("/part?name=a.svg&x=50&y=50", address).contains(r#""target":"a""#));
    for path in ["/other.svg", "/figure?name=other.svg", "/../a.svg", "/figure"] {
        assert!(get(path, address).starts_with("HTTP/1.1 404"), "{path}");
    }
    for host in ["example.test", "localhost.example.test:80", ""] {
        assert!(get("/figure?name=a.svg", host).starts_with("HTTP/1.1 403"), "{host}");
    }
    folder.run(&format!("a.svg --serve {}", address.split(':').nth(1).unwrap())).fails(2, "cannot serve on port");
}

#[test]
fn connections_that_stay_open_hold_up_no_other() {
    let folder = Folder::with(&[("a.svg", &figure("Piston"))]);
    let running = folder.start("a.svg --serve 0");
    running.until("the first build", || running.stderr().contains("1 label"));
    let stderr = running.stderr();
    let address = stderr.split("http://").nth(1).unwrap().split('/').next().unwrap();
    let streams: Vec<TcpStream> = (0..12).map(|_| TcpStream::connect(address).unwrap()).collect();
    for mut stream in streams.iter().rev() {
        let mut status = [0; 12];
        stream.set_read_timeout(Some(std::time::Duration::from_secs(30))).unwrap();
        stream.write_all(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
        stream.read_exact(&mut status).unwrap();
        assert_eq!(&status, b"HTTP/1.1 200");
    }
}
