//! The messages between sakhar and the worker. `Wire.java` is the other end.
//!
//! A message is its length and then that many bytes, of which the first is its tag. Numbers are 32 bits,
//! most significant byte first; bytes and UTF-8 text come after their length.

use std::io::{self, Read};

/// What sakhar sends.
pub(crate) mod order {
    pub(crate) const DEFINE: u8 = 1;
    pub(crate) const COMPILE: u8 = 2;
    pub(crate) const CALL: u8 = 3;
    pub(crate) const ANSWER: u8 = 4;
    pub(crate) const REFUSAL: u8 = 5;
    pub(crate) const RESET: u8 = 6;
    pub(crate) const JAVAC: u8 = 7;
    /// The first message, and only that.
    pub(crate) const CLASS_PATH: u8 = 8;
}

/// What the worker sends.
pub(crate) mod report {
    pub(crate) const READY: u8 = 16;
    pub(crate) const COMPILED: u8 = 17;
    pub(crate) const RETURNED: u8 = 18;
    pub(crate) const THREW: u8 = 19;
    pub(crate) const CHILDREN: u8 = 20;
    pub(crate) const TEXT: u8 = 21;
    pub(crate) const CAPTURES: u8 = 22;
    pub(crate) const FIND: u8 = 23;
    pub(crate) const QUOTE: u8 = 24;
    pub(crate) const CREATE: u8 = 25;
    /// A quotation whose result gets the next number, with no answer.
    pub(crate) const QUOTE_AHEAD: u8 = 26;
    pub(crate) const FRESH: u8 = 27;
    pub(crate) const REMATCH: u8 = 28;
    pub(crate) const DIAGNOSE: u8 = 29;
    pub(crate) const ADD: u8 = 30;
    pub(crate) const DEPEND: u8 = 31;
    pub(crate) const WHERE: u8 = 32;
    pub(crate) const SOURCE: u8 = 33;
    /// A question about declarations or types, or an edit. `model.rs` lists those.
    pub(crate) const MODEL: u8 = 34;
}

/// A longer message is taken for stray output.
const MAX_MESSAGE: usize = 1 << 29;

/// The way to and from a JVM.
pub(crate) trait Channel {
    fn send(&mut self, message: &mut MessageWriter) -> io::Result<()>;

    fn receive(&mut self) -> io::Result<MessageReader>;
}

/// A message that is being written.
pub(crate) struct MessageWriter(Vec<u8>);

impl MessageWriter {
    pub(crate) fn new(tag: u8) -> Self {
        let mut bytes = Vec::with_capacity(256);
        bytes.extend([0, 0, 0, 0, tag]);
        Self(bytes)
    }

    pub(crate) fn number(&mut self, number: usize) -> &mut Self {
        self.0.extend((number as u32).to_be_bytes());
        self
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len()).0.extend(bytes);
        self
    }

    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.bytes(text.as_bytes())
    }

    pub(crate) fn finish(&mut self) -> &[u8] {
        let len = self.0.len() as u32 - 4;
        self.0[..4].copy_from_slice(&len.to_be_bytes());
        &self.0
    }
}

/// A message that is being read.
pub(crate) struct MessageReader {
    pub(crate) tag: u8,
    bytes: Vec<u8>,
    at: usize,
}

pub(crate) fn garbled() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "the message is garbled")
}

impl MessageReader {
    pub(crate) fn receive(from: &mut impl Read) -> io::Result<Self> {
        let mut len = [0; 4];
        from.read_exact(&mut len)?;
        let len = Some(u32::from_be_bytes(len) as usize)
            .filter(|len| (1..=MAX_MESSAGE).contains(len))
            .ok_or_else(garbled)?;
        let mut bytes = vec![0; len];
        from.read_exact(&mut bytes)?;
        Ok(Self { tag: bytes[0], bytes, at: 1 })
    }

    fn take(&mut self, len: usize) -> io::Result<&[u8]> {
        self.at += len;
        self.bytes.get(self.at - len..self.at).ok_or_else(garbled)
    }

    pub(crate) fn number(&mut self) -> io::Result<usize> {
        Ok(self.take(4)?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    pub(crate) fn bytes(&mut self) -> io::Result<Vec<u8>> {
        let len = self.number()?;
        self.take(len).map(Vec::from)
    }

    pub(crate) fn text(&mut self) -> io::Result<String> {
        String::from_utf8(self.bytes()?).map_err(|_| garbled())
    }

    /// Reads a count, and then that many items.
    pub(crate) fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> io::Result<T>) -> io::Result<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }
}
