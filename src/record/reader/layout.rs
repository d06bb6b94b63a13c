//! Walks an MCAP file's outer records. It needs no summary, so a file that was cut off reads like any other.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use mcap::records::{Record, op};
use mcap::sans_io::{LinearReadEvent, LinearReader, LinearReaderOptions};
use mcap::{McapError, McapResult};

use crate::record::format::{MEDIA_TYPES, METADATA};
use crate::scenario::Attachment;
use crate::sim::SimTime;

/// No record, packed or unpacked, is larger. A frame of 20,000 vehicles takes 20 MB.
const MAX_RECORD_BYTES: u64 = 256 << 20;

#[derive(Clone)]
pub struct Chunk {
    /// Of its whole record.
    offset: u64,
    length: u64,
    pub last_at: SimTime,
    pub channels: Vec<u16>,
}

#[derive(Default)]
pub struct Layout {
    pub metadata: BTreeMap<String, String>,
    pub attachments: Vec<Attachment>,
    pub chunks: Vec<Chunk>,
    pub is_whole: bool,
}

/// `None` if it is no MCAP file.
pub fn scan(file: &File) -> io::Result<Option<Layout>> {
    let (size, mut reader, mut layout) = (file.metadata()?.len(), BufReader::new(file), Layout::default());
    let mut magic = [0; mcap::MAGIC.len()];
    if size < magic.len() as u64 || reader.read_exact(&mut magic).map(|()| magic != mcap::MAGIC)? {
        return Ok(None);
    }
    let (mut offset, mut head) = (magic.len() as u64, [0; 9]);
    while offset + head.len() as u64 <= size && !layout.is_whole {
        reader.read_exact(&mut head)?;
        let [opcode, length @ ..] = head;
        let length = u64::from_le_bytes(length);
        offset += head.len() as u64;
        if length > (size - offset).min(MAX_RECORD_BYTES) || opcode == 0 {
            break;
        }
        // A chunk starts with the times of its first and last message, and a message index with its channel.
        let wanted = match opcode {
            op::METADATA | op::ATTACHMENT => length,
            op::CHUNK | op::MESSAGE_INDEX => length.min(16),
            _ => 0,
        };
        let mut body = vec![0; wanted as usize];
        reader.read_exact(&mut body)?;
        reader.seek_relative((length - wanted) as i64)?;
        match (opcode, &body[..]) {
            (op::CHUNK, body) if let Some(&last) = body.last_chunk() => {
                let last_at = SimTime::from_nanos(i64::from_le_bytes(last));
                let (offset, length) = (offset - head.len() as u64, length + head.len() as u64);
                layout.chunks.push(Chunk { offset, length, last_at, channels: Vec::new() });
            }
            (op::MESSAGE_INDEX, &[low, high, ..]) if let Some(chunk) = layout.chunks.last_mut() => {
                chunk.channels.push(u16::from_le_bytes([low, high]));
            }
            (op::METADATA | op::ATTACHMENT, body) => {
                layout.add(mcap::parse_record(opcode, body).map_err(io::Error::other)?)
            }
            _ => layout.is_whole = opcode == op::DATA_END,
        }
        offset += length;
    }
    Ok(Some(layout))
}

impl Chunk {
    /// Its checksum is tested first, so that a damaged length cannot ask for all memory.
    pub fn records(&self, mut file: &File) -> McapResult<Vec<Record<'static>>> {
        let mut bytes = vec![0; self.length as usize];
        file.seek(SeekFrom::Start(self.offset)).and_then(|_| file.read_exact(&mut bytes))?;
        match mcap::parse_record(op::CHUNK, &bytes[9..])? {
            Record::Chunk { header, .. } if header.uncompressed_size <= MAX_RECORD_BYTES => {}
            _ => return Err(McapError::ChunkTooLarge(self.length)),
        }
        let options = LinearReaderOptions::default().with_skip_start_magic(true).with_skip_end_magic(true);
        let options =
            options.with_prevalidate_chunk_crcs(true).with_record_length_limit(MAX_RECORD_BYTES as usize);
        let (mut reader, mut unread, mut records) =
            (LinearReader::new_with_options(options), &bytes[..], Vec::new());
        while let Some(event) = reader.next_event() {
            match event? {
                LinearReadEvent::ReadRequest(wanted) => {
                    let count = unread.read(reader.insert(wanted.min(unread.len())))?;
                    reader.notify_read(count);
                }
                LinearReadEvent::Record { opcode, data } => {
                    records.push(mcap::parse_record(opcode, data)?.into_owned())
                }
            }
        }
        Ok(records)
    }
}

impl Layout {
    fn add(&mut self, record: Record) {
        match record {
            Record::Metadata(found) if found.name == METADATA => self.metadata = found.metadata,
            Record::Attachment { header, data, .. } => {
                let kind = MEDIA_TYPES.iter().find(|known| known.1 == header.media_type).map(|known| known.0);
                let text = String::from_utf8_lossy(&data).into_owned();
                self.attachments.extend(kind.map(|kind| Attachment { kind, name: header.name, text }));
            }
            _ => {}
        }
    }
}
