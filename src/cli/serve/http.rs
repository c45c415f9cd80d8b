//! As much of HTTP as the live page needs: one request to a connection, and a thread to each connection, so that
//! none waits behind another that is idle or held open.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

use crate::cli::batch::STACK_BYTES;

const LONGEST_HEAD: usize = 64 << 10;
const LONGEST_BODY: usize = 256 << 10;
/// Browsers open connections that they may never use.
const PATIENCE: Duration = Duration::from_secs(60);

pub(super) struct Request<'a> {
    pub method: &'a str,
    pub url: &'a str,
    headers: &'a [httparse::Header<'a>],
    pub body: &'a [u8],
}

impl Request<'_> {
    /// Empty if there is none.
    pub fn header(&self, name: &str) -> &str {
        let header = self.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name));
        header.and_then(|header| str::from_utf8(header.value).ok()).unwrap_or("")
    }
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
        let end = match parsed.parse(&bytes[..filled]) {
            Ok(httparse::Status::Complete(end)) => end,
            Ok(httparse::Status::Partial) if count > 0 => continue,
            _ => return refuse(stream, "400 Bad Request"),
        };
        let (method, url) = (parsed.method.unwrap_or(""), parsed.path.unwrap_or(""));
        let request = Request { method, url, headers: parsed.headers, body: &[] };
        let length = match request.header("content-length") {
            "" => 0,
            length => length.parse().unwrap_or(usize::MAX),
        };
        if length > LONGEST_BODY {
            return refuse(stream, "413 Content Too Large");
        }
        let mut body = vec![0; length];
        bytes[end..filled].chain(&mut stream).read_exact(&mut body)?;
        let request = Request { body: &body, ..request };
        let Response { status, headers, body } = answer(&request);
        let headers: String = headers.iter().map(|(name, value)| format!("{name}: {value}\r\n")).collect();
        let head = format!("HTTP/1.1 {status}\r\n{headers}Content-Length: {}\r\nConnection: close\r\n\r\n", body.len());
        return stream.write_all((head + if request.method == "HEAD" { "" } else { &body }).as_bytes());
    }
}

fn refuse(mut stream: TcpStream, status: &str) -> io::Result<()> {
    write!(stream, "HTTP/1.1 {status}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")?;
    // Closing on bytes that were not read resets the connection, and the answer may be lost with it.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut stream.take(64 * LONGEST_BODY as u64), &mut io::sink()).map(drop)
}
