//! Brings out the pictures in a file: through compression, archives, PDFs and `data:` addresses, however nested.

use std::io::{Cursor, Read};

use image::GrayImage;
use kurbo::Size;

use super::{decode, pdf};
use crate::limits;
use crate::read::embedded;

pub(super) enum Content<'a> {
    Picture(&'a GrayImage),
    /// A picture of which only the size is known.
    Undecoded(Size),
    /// What lies past the limits.
    TooMuch,
}

/// `visit` also gets the name of the archive's member, which is empty outside one.
pub(super) fn walk(name: &str, bytes: &[u8], visit: &mut dyn FnMut(&str, Content)) {
    Walk { visit, depth: 0, room: limits::UNPACKED_BYTES }.file(name, "", bytes);
}

pub(crate) fn holds_pictures(name: &str, bytes: &[u8]) -> bool {
    let mut is_found = false;
    walk(name, bytes, &mut |_, _| is_found = true);
    is_found
}

/// Brotli alone has no signature, and is known by its name.
pub(crate) fn inflater<'a>(name: &str, bytes: &'a [u8]) -> Option<Box<dyn Read + 'a>> {
    Some(match bytes {
        [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(bytes)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Box::new(ruzstd::decoding::StreamingDecoder::new(bytes).ok()?),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Box::new(lzma_rust2::XzReader::new(bytes, true)),
        [b'B', b'Z', b'h', ..] => Box::new(bzip2::read::MultiBzDecoder::new(bytes)),
        _ if name.ends_with(".br") => Box::new(brotli::Decompressor::new(bytes, 1 << 16)),
        _ => return None,
    })
}

struct Walk<'a> {
    visit: &'a mut dyn FnMut(&str, Content),
    depth: usize,
    /// The bytes that may still be unpacked.
    room: u64,
}

impl Walk<'_> {
    fn file(&mut self, name: &str, member: &str, bytes: &[u8]) {
        if self.depth == limits::UNPACKED_NESTING {
            return (self.visit)(member, Content::TooMuch);
        }
        self.depth += 1;
        if !self.container(name, member, bytes) {
            decode::pictures(bytes, &mut |content| (self.visit)(member, content));
            embedded::files(&narrowed(bytes)).for_each(|(_, inner)| self.file("", member, &inner));
        }
        self.depth -= 1;
    }

    /// Whether anything came of it. What comes before a fault counts, since another program may read that far.
    fn stream(&mut self, name: &str, member: &str, reader: impl Read) -> bool {
        let mut bytes = Vec::new();
        _ = reader.take(self.room).read_to_end(&mut bytes);
        self.room -= bytes.len() as u64;
        if self.room == 0 {
            (self.visit)(member, Content::TooMuch);
        }
        self.file(name, member, &bytes);
        !bytes.is_empty()
    }

    /// False if it is none, or not all of it can be opened.
    fn container(&mut self, name: &str, member: &str, bytes: &[u8]) -> bool {
        if let Some(inflater) = inflater(name, bytes) {
            self.stream("", member, inflater)
        } else if bytes.starts_with(b"PK") {
            self.zip(bytes).is_ok()
        } else if bytes.get(257..262) == Some(b"ustar") {
            self.tar(bytes).is_ok()
        } else if bytes.starts_with(b"%PDF") {
            pdf::streams(bytes, &mut |stream| match stream {
                pdf::Stream::Samples(picture) => (self.visit)(member, Content::Picture(&picture)),
                pdf::Stream::Undecoded(size) => (self.visit)(member, Content::Undecoded(size)),
                pdf::Stream::Other(inner) => self.file("", member, inner),
            })
        } else {
            false
        }
    }

    fn zip(&mut self, bytes: &[u8]) -> zip::result::ZipResult<()> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
        for at in 0..archive.len() {
            // As it is stored, a member in another compression may still be known by its signature.
            let is_plain = archive.by_index(at).is_ok();
            let member = if is_plain { archive.by_index(at)? } else { archive.by_index_raw(at)? };
            let name = String::from_utf8_lossy(member.name_raw()).into_owned();
            self.stream(&name, &name, member);
        }
        Ok(())
    }

    fn tar(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        for member in tar::Archive::new(bytes).entries()? {
            let member = member?;
            let name = String::from_utf8_lossy(&member.path_bytes()).into_owned();
            self.stream(&name, &name, member);
        }
        Ok(())
    }
}

/// An address is in ASCII, which UTF-16 pads with zeros.
fn narrowed(bytes: &[u8]) -> std::borrow::Cow<'_, [u8]> {
    match bytes {
        [0xff, 0xfe, rest @ ..] | [0xfe, 0xff, rest @ ..] => rest.iter().copied().filter(|&it| it != 0).collect(),
        _ => bytes.into(),
    }
}
