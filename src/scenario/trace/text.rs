//! A large text file, piece by piece, in any common encoding.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::Flaw;
use crate::scenario::source::encoding_of;

const HEAD_BYTES: u64 = 1 << 16;
/// Of a line, a tag or a comment.
pub const MAX_PIECE_BYTES: usize = 1 << 20;

pub struct Text {
    reader: BufReader<DecodeReaderBytes<File, Vec<u8>>>,
    piece: Vec<u8>,
    /// The line on which the last piece ends, from 1.
    pub line: usize,
    /// The last byte that was read.
    previous: u8,
}

impl From<io::Error> for Flaw {
    fn from(error: io::Error) -> Self {
        Self::new(
            format!("cannot read it: {error}"),
            "name a readable file, and leave room in the temporary folder",
        )
    }
}

impl Text {
    pub fn open(path: &Path) -> io::Result<Self> {
        let (mut file, mut head) = (File::open(path)?, Vec::new());
        (&file).take(HEAD_BYTES).read_to_end(&mut head)?;
        file.rewind()?;
        let decoded =
            DecodeReaderBytesBuilder::new().encoding(Some(encoding_of(&head))).strip_bom(true).build(file);
        Ok(Self {
            reader: BufReader::with_capacity(1 << 16, decoded),
            piece: Vec::new(),
            line: 1,
            previous: 0,
        })
    }

    /// Adds the bytes up to and including the next that passes a test. Returns whether there was one.
    fn extend(&mut self, ends: impl Fn(u8) -> bool) -> Result<bool, Flaw> {
        loop {
            let buffer = self.reader.fill_buf()?;
            let end = buffer.iter().position(|&byte| ends(byte));
            let taken = end.map_or(buffer.len(), |end| end + 1);
            self.piece.extend_from_slice(&buffer[..taken]);
            self.reader.consume(taken);
            if self.piece.len() > MAX_PIECE_BYTES {
                return Err(Flaw::new("a line or a tag is longer than 1 MB", "name a trace in plain text"));
            }
            if end.is_some() || taken == 0 {
                return Ok(end.is_some());
            }
        }
    }

    /// The decoder gives only UTF-8, and pieces end at ASCII.
    fn text(&self) -> Option<&str> {
        std::str::from_utf8(&self.piece).ok().filter(|text| !text.is_empty())
    }

    /// Without its end, or the padding that old tools leave.
    pub fn next_line(&mut self) -> Result<Option<&str>, Flaw> {
        self.line += usize::from(self.previous != 0);
        loop {
            self.piece.clear();
            self.extend(|byte| byte == b'\n' || byte == b'\r')?;
            let before = std::mem::replace(&mut self.previous, self.piece.last().copied().unwrap_or(0));
            if (before, &self.piece[..]) != (b'\r', b"\n") {
                return Ok(self.text().map(|line| line.trim_end_matches(['\r', '\n', '\u{1a}', '\0'])));
            }
        }
    }

    /// The next whole tag or comment, with the text before it.
    pub fn next_markup(&mut self) -> Result<Option<&str>, Flaw> {
        self.piece.clear();
        let is_whole = |piece: &[u8]| match piece.trim_ascii_start() {
            comment if comment.starts_with(b"<!--") => comment.ends_with(b"-->"),
            tag => tag.iter().filter(|&&byte| byte == b'"').count() % 2 == 0,
        };
        // Counting quotes again at every `>` would take quadratic time on a piece full of them.
        let mut tries = 0;
        while self.extend(|byte| byte == b'>')? && !is_whole(&self.piece) {
            tries += usize::from(!self.piece.trim_ascii_start().starts_with(b"<!--"));
            if tries > 100 {
                break;
            }
        }
        self.line += self.piece.iter().filter(|&&byte| byte == b'\n').count();
        Ok(self.text())
    }
}
