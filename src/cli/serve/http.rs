//! As much of HTTP as the live page needs: one request to a connection, and a thread to each connection, so that
//! none waits behind another that is idle or held open.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

use crate::cli::batch::STACK_BYTES;

const LONGEST_HEAD: usize = 64 << 10;
/// Browsers open connections that they may never use.
const PATIENCE: Duration = Duration::from_secs(60);

pub(super) struct Request<'a> {
    pub method: &'a str,
    pub url: &'a str,
    pub host: &'a str,
}

pub(super) struct Response {
    pub status: &'static str,
    pub headers: Vec<(&'static str, String)>,
    pub body: String,
}

pub(super) fn serve(listener: TcpListener, answer: impl Fn(&Request) -> Response + Send + Sync + 'static) {
    let answer = Arc::new(answer);
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let answer = answer.clone();
            // If no thread can be had, or the page was closed, the request is dropped, and the page asks again.
            _ = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || converse(stream, &*answer));
        }
    });
}

fn converse(mut stream: TcpStream, answer: &dyn Fn(&Request) -> Response) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    let (mut bytes, mut filled) = (vec![0; LONGEST_HEAD], 0);
    loop {
        let count = stream.read(&mut bytes[filled..])?;
        filled += count;
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut parsed = httparse::Request::new(&mut headers);
        match parsed.parse(&bytes[..filled]) {
            Ok(httparse::Status::Complete(_)) => {}
            Ok(httparse::Status::Partial) if count > 0 => continue,
            _ => return stream.write_all(b"HTTP/1.1 400 Bad Request\r\nConnection: close\r\n\r\n"),
        }
        let host = parsed.headers.iter().find(|header| header.name.eq_ignore_ascii_case("host"));
        let host = host.and_then(|header| str::from_utf8(header.value).ok()).unwrap_or("");
        let request = Request { method: parsed.method.unwrap_or(""), url: parsed.path.unwrap_or(""), host };
        let Response { status, headers, body } = answer(&request);
        let headers: String = headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let head = format!("HTTP/1.1 {status}\r\n{headers}Content-Length: {}\r\nConnection: close\r\n\r\n", body.len());
        return stream.write_all((head + if request.method == "HEAD" { "" } else { &body }).as_bytes());
    }
}
