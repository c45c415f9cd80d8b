//! Writes and removes a site's files, and keeps in step the compressed ones that a server may send in their place.

use std::io::{Read, Write};
use std::path::Path;

use crate::cli::io_error;
use crate::cli::output::{Output, write_all};
use crate::diagnostic::Diagnostic;
use crate::shot::inflater;

const COMPRESSED: [&str; 3] = ["gz", "br", "zst"];
/// The highest is twenty times slower.
const BROTLI_QUALITY: i32 = 9;

/// 1 if the file has changed.
pub(super) fn write(path: &Path, bytes: &[u8]) -> Result<usize, Diagnostic> {
    for ending in COMPRESSED {
        let packed = path.with_added_extension(ending);
        if std::fs::read(&packed).is_ok_and(|old| !holds(&packed, &old, bytes)) {
            replace(&packed, compressed(bytes, ending).map_err(|error| io_error("compress", path, &error))?)?;
        }
    }
    replace(path, bytes.into()).map(usize::from)
}

pub(super) fn remove(path: &Path) -> Result<(), Diagnostic> {
    let packed = COMPRESSED.map(|ending| path.with_added_extension(ending));
    packed.iter().filter(|it| it.is_file()).map(|it| &**it).chain([path]).try_for_each(remove_one)
}

fn remove_one(path: &Path) -> Result<(), Diagnostic> {
    std::fs::remove_file(path).map_err(|error| io_error("remove", path, &error))
}

/// A link is replaced, and what it leads to is left alone.
fn replace(path: &Path, bytes: Vec<u8>) -> Result<bool, Diagnostic> {
    let output = Output::new(Some(path), bytes);
    if path.is_symlink() && !output.is_current() {
        remove_one(path)?;
    }
    write_all(&[output], false)
}

fn holds(path: &Path, packed: &[u8], bytes: &[u8]) -> bool {
    let mut inner = Vec::new();
    let read =
        inflater(&path.to_string_lossy(), packed).map(|it| it.take(bytes.len() as u64 + 1).read_to_end(&mut inner));
    read.is_some_and(|it| it.is_ok()) && inner == bytes
}

fn compressed(mut bytes: &[u8], ending: &str) -> std::io::Result<Vec<u8>> {
    match ending {
        "gz" => {
            let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
            encoder.write_all(bytes).and_then(|()| encoder.finish())
        }
        "br" => {
            let (mut packed, options) =
                (Vec::new(), brotli::enc::BrotliEncoderParams { quality: BROTLI_QUALITY, ..Default::default() });
            brotli::BrotliCompress(&mut bytes, &mut packed, &options).map(|_| packed)
        }
        _ => Ok(ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)),
    }
}
