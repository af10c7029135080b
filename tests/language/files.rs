//! Bytes, readers, writers and files.

use std::io::{self, ErrorKind, Read, Write};
use std::path::PathBuf;

use lowertest::{from_file, from_reader, from_slice, to_writer, to_writer_pretty};

use crate::common::model::Point;

const TEXT: &str = "[é // ü\r\n 🦀]\r\n";
const WORDS: [&str; 2] = ["é", "🦀"];

fn file(name: &str, bytes: &[u8]) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes_of).collect()
}

#[test]
fn readers_and_files_decode_what_a_byte_order_mark_announces() {
    let encodings = [
        ("plain.txt", TEXT.into()),
        ("marked.txt", format!("\u{feff}{TEXT}").into()),
        ("little.txt", utf16(TEXT, u16::to_le_bytes)),
        ("big.txt", utf16(TEXT, u16::to_be_bytes)),
    ];
    for (name, bytes) in encodings {
        assert_eq!(from_reader::<_, Vec<String>>(&bytes[..]).unwrap(), WORDS, "{name}");
        let words: Vec<String> = from_file(file(name, &bytes)).unwrap();
        assert_eq!(words, WORDS, "{name}");
    }
}

#[test]
fn an_error_in_utf16_has_the_place_that_an_editor_shows() {
    let error = from_reader::<_, Vec<u8>>(&utf16("[1 x]", u16::to_le_bytes)[..]).unwrap_err();
    assert_eq!((error.line(), error.column()), (1, 4));
}

#[test]
fn broken_utf16_is_an_error() {
    let whole = utf16("[a b]", u16::to_le_bytes);
    let odd = [&whole[..], b" "].concat();
    let lone_surrogate = [&whole[..6], &[0x00, 0xd8], &whole[6..]].concat();
    for bytes in [odd, lone_surrogate] {
        let error = from_reader::<_, Vec<String>>(&bytes[..]).unwrap_err();
        assert!(error.message().contains("UTF-16"), "{error:#}");
    }
}

#[test]
fn utf16_without_a_mark_is_never_read_as_something_else() {
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        let read = from_reader::<_, String>(&utf16("orders", bytes_of)[2..]);
        assert!(read.as_ref().is_err_and(|error| error.message().contains("UTF-8")), "{read:?}");
    }
}

#[test]
fn other_bytes_get_an_error_that_names_utf8_and_the_place() {
    let latin1 = b"[a\n \xc3\xa9 caf\xe9]";
    let errors = [
        from_slice::<Vec<String>>(latin1).unwrap_err(),
        from_reader::<_, Vec<String>>(&latin1[..]).unwrap_err(),
        from_file(file("latin1.txt", latin1)).map(|_: Vec<String>| ()).unwrap_err(),
    ];
    for error in errors {
        assert!(error.message().contains("UTF-8") && error.is_syntax(), "{error:#}");
        assert_eq!((error.line(), error.column(), error.span().start), (2, 7, 10));
    }
}

#[test]
fn a_slice_is_utf8_only() {
    let error = from_slice::<Vec<String>>(&utf16(TEXT, u16::to_le_bytes)).unwrap_err();
    assert!(error.message().contains("UTF-8"), "{error:#}");
}

#[test]
fn errors_name_the_file() {
    let path = file("faulty.txt", b"(1\n x)");
    let error = from_file(&path).map(|_: Point| ()).unwrap_err();
    assert!(error.to_string().starts_with(&format!("{}: ", path.display())), "{error}");
    assert_eq!((error.line(), error.column(), error.path().as_str()), (2, 2, "y"));

    let error = from_file(path.with_file_name("absent.txt")).map(|_: Point| ()).unwrap_err();
    assert!(error.is_io() && error.to_string().contains("absent.txt"), "{error}");
    assert_eq!(io::Error::from(error).kind(), ErrorKind::NotFound);
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(ErrorKind::BrokenPipe.into())
    }
}

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_failing_reader_or_writer_is_an_io_error() {
    let errors = [
        from_reader::<_, u8>(b"1".chain(Broken)).unwrap_err(),
        to_writer(Broken, &1).unwrap_err(),
        to_writer_pretty(Broken, &[1]).unwrap_err(),
    ];
    for error in errors {
        assert!(error.is_io(), "{error:#}");
        assert_eq!(io::Error::from(error).kind(), ErrorKind::BrokenPipe);
    }
}
