//! The buffer that every format writes through, and text that is escaped once and copied many times.

use std::fmt;
use std::io;

use crate::api::Key;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::graph::{Id, IdVec, ids};

/// The most bytes that are passed on at a time. Cancellation is polled as often.
const CHUNK: usize = 64 * 1024;

/// A piece up to this long is copied as a block of exactly this size, which needs no call to `memcpy`.
const BLOCK: usize = 32;

/// Why writing ended early.
#[derive(Debug, thiserror::Error)]
pub(crate) enum WriteError {
    /// The work was cancelled.
    #[error(transparent)]
    Stopped(#[from] Error),
    /// The stream took no more.
    #[error(transparent)]
    Io(io::Error),
}

pub(crate) type WriteResult<T = ()> = std::result::Result<T, WriteError>;

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        error.downcast().map_or_else(Self::Io, Self::Stopped)
    }
}

impl From<WriteError> for io::Error {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Stopped(error) => Self::other(error),
            WriteError::Io(error) => error,
        }
    }
}

/// Gathers small writes into chunks, and stops when the work is cancelled.
pub(super) struct Writer<'a> {
    buffer: Box<[u8]>,
    filled: usize,
    /// Whether the bytes passed on so far stop in the middle of a line.
    line_open: bool,
    control: &'a Control,
    out: &'a mut dyn io::Write,
}

impl<'a> Writer<'a> {
    pub(super) fn new(control: &'a Control, out: &'a mut dyn io::Write) -> Self {
        Self { buffer: vec![0; CHUNK].into(), filled: 0, line_open: false, control, out }
    }

    pub(super) fn control(&self) -> &'a Control {
        self.control
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str) -> WriteResult {
        self.bytes(text.as_bytes())
    }

    /// Quicker than `write!`, for what is written once for each test.
    #[inline(always)]
    pub(super) fn texts(&mut self, texts: &[&str]) -> WriteResult {
        texts.iter().try_for_each(|text| self.text(text))
    }

    #[inline(always)]
    pub(super) fn number(&mut self, number: usize) -> WriteResult {
        // Most numbers are those of steps, and small.
        let digit = |value: usize| b'0' + (value % 10) as u8;
        match number {
            0..10 => self.bytes(&[digit(number)]),
            10..100 => self.bytes(&[digit(number / 10), digit(number)]),
            _ => self.text(itoa::Buffer::new().format(number)),
        }
    }

    #[inline]
    pub(super) fn key(&mut self, key: Key) -> WriteResult {
        self.bytes(&key.letters())
    }

    /// Writes the piece that `pieces` holds for `id`.
    #[inline(always)]
    pub(super) fn piece<I: Id>(&mut self, pieces: &Pieces<I>, id: I) -> WriteResult {
        let (start, end) = pieces.spans[id];
        let bytes = pieces.text.as_bytes();
        match self.buffer.get_mut(self.filled..self.filled + BLOCK) {
            Some(room) if end - start <= BLOCK => {
                room.copy_from_slice(&bytes[start..start + BLOCK]);
                self.filled += end - start;
                Ok(())
            }
            _ => self.bytes(&bytes[start..end]),
        }
    }

    /// Lets `write!` be used, for text that is not written once per step.
    pub(super) fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> WriteResult {
        Ok(io::Write::write_fmt(self, text)?)
    }

    /// Reports that `done` tests are written. A chunk ends here if it can, so that a reader gets whole tests.
    pub(super) fn tests_done(&mut self, done: usize) -> WriteResult {
        self.control.advance(done as u64)?;
        if self.filled > CHUNK / 4 * 3 { self.pass_on() } else { Ok(()) }
    }

    /// Passes on what is left.
    pub(super) fn finish(&mut self) -> WriteResult {
        self.pass_on()?;
        Ok(self.out.flush()?)
    }

    /// After a failure: drops what is buffered, and ends a line that was passed on in part.
    pub(super) fn abandon_line(self) -> io::Result<()> {
        if self.line_open { self.out.write_all(b"\n") } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn bytes(&mut self, bytes: &[u8]) -> WriteResult {
        match self.buffer.get_mut(self.filled..self.filled + bytes.len()) {
            Some(room) => {
                room.copy_from_slice(bytes);
                self.filled += bytes.len();
                Ok(())
            }
            None => self.overflow(bytes),
        }
    }

    #[cold]
    fn overflow(&mut self, bytes: &[u8]) -> WriteResult {
        for part in bytes.chunks(CHUNK) {
            self.pass_on()?;
            self.buffer[..part.len()].copy_from_slice(part);
            self.filled = part.len();
        }
        Ok(())
    }

    fn pass_on(&mut self) -> WriteResult {
        self.control.check()?;
        let chunk = &self.buffer[..std::mem::take(&mut self.filled)];
        if let Some(&last) = chunk.last() {
            self.line_open = last != b'\n';
            self.out.write_all(chunk)?;
        }
        Ok(())
    }
}

/// For libraries that write to a stream. A cancellation comes back out as [`WriteError::Stopped`].
impl io::Write for Writer<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.finish()?)
    }
}

/// Runs `write` ahead of the answer, into a stream that cannot fail but by being full. Says whether all of it fitted.
pub(super) fn ahead(
    control: &Control,
    to: &mut dyn io::Write,
    write: impl Fn(&mut Writer) -> WriteResult,
) -> Result<bool> {
    let mut out = Writer::new(control, to);
    match write(&mut out).and_then(|()| out.finish()) {
        Err(WriteError::Stopped(error)) => Err(error),
        written => Ok(written.is_ok()),
    }
}

/// A stream that drops what it gets, and is full after this many bytes.
pub(super) struct Room(pub u64);

impl io::Write for Room {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len() as u64).ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One ready piece of output for each node or edge.
pub(super) struct Pieces<I> {
    text: String,
    spans: IdVec<I, (usize, usize)>,
}

impl<I: Id> Pieces<I> {
    /// `render` gives the piece for each of the first `count` ids.
    pub(super) fn new(count: usize, control: &Control, mut render: impl FnMut(I) -> String) -> Result<Self> {
        let (mut text, mut spans) = (String::new(), IdVec::default());
        for id in ids(count) {
            control.check()?;
            let start = text.len();
            text.push_str(&render(id));
            spans.push((start, text.len()));
        }
        text.extend([' '; BLOCK]);
        Ok(Self { text, spans })
    }

    pub(super) fn get(&self, id: I) -> &str {
        let (start, end) = self.spans[id];
        &self.text[start..end]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::NodeId;

    #[test]
    fn pieces_of_every_length_arrive_whole_across_chunks() {
        let control = Control::new();
        let piece = |id: NodeId| {
            let length = if id.index() == 40 { 3 * CHUNK } else { id.index() };
            char::from(b'0' + id.index() as u8).to_string().repeat(length)
        };
        let pieces = Pieces::new(41, &control, piece).unwrap();
        let order = ids(40).cycle().take(20_000).chain(ids(41)).chain(ids(41));

        let mut written = Vec::new();
        let mut out = Writer::new(&control, &mut written);
        order.clone().try_for_each(|id| out.piece(&pieces, id)).unwrap();
        out.finish().unwrap();
        assert!(written == order.map(piece).collect::<String>().as_bytes());
    }

    #[test]
    fn a_cancelled_writer_stops_within_a_chunk_and_can_end_its_line() {
        let (control, mut written) = (Control::new(), Vec::new());
        let mut out = Writer::new(&control, &mut written);
        (0..=CHUNK).try_for_each(|_| out.text("x")).unwrap();
        control.cancel();
        assert!(matches!((0..=CHUNK).try_for_each(|_| out.text("y")), Err(WriteError::Stopped(_))));
        out.abandon_line().unwrap();
        assert!(written == format!("{}\n", "x".repeat(CHUNK)).as_bytes());
    }
}
