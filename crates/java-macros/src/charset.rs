//! Bytes to text and back, in the charsets of Java and under its names for them.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use encoding_rs::Encoding;

use crate::multibyte::MultiByte;

const NAMES: &str = include_str!("charsets.txt");

/// A charset for source files. It parses from Java's names and aliases; the default is UTF-8.
///
/// ```
/// let charset: java_macros::Charset = "latin1".parse()?;
/// assert_eq!(charset.name(), "ISO-8859-1");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Charset(Option<(&'static str, Coding)>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Coding {
    /// Code units of two or four bytes.
    Units {
        width: usize,
        big_endian: bool,
    },
    /// ASCII, and these characters for the bytes from 128 on.
    Bytes(Box<[Option<char>; 128]>),
    MultiByte(MultiByte),
}

/// Bytes that are not valid in a charset.
pub(crate) struct Undecodable {
    /// The text before them.
    pub(crate) before: String,
    pub(crate) charset: Charset,
}

impl Charset {
    /// Java's name for it.
    pub fn name(&self) -> &'static str {
        self.0.as_ref().map_or("UTF-8", |(name, _)| name)
    }

    /// The charset that a byte-order mark at the start of `bytes` announces, and the bytes after the mark.
    pub(crate) fn marked(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (name, rest) = match bytes {
            [0xef, 0xbb, 0xbf, rest @ ..] => ("UTF-8", rest),
            [0xff, 0xfe, 0, 0, rest @ ..] => ("UTF-32LE", rest),
            [0, 0, 0xfe, 0xff, rest @ ..] => ("UTF-32BE", rest),
            [0xff, 0xfe, rest @ ..] => ("UTF-16LE", rest),
            [0xfe, 0xff, rest @ ..] => ("UTF-16BE", rest),
            _ => return None,
        };
        Some((name.parse().ok()?, rest))
    }

    /// The text of a file. A byte-order mark overrules this charset, and is dropped.
    pub(crate) fn decode<'b>(&self, bytes: &'b [u8]) -> Result<Cow<'b, str>, Undecodable> {
        let (charset, bytes) = Self::marked(bytes).unwrap_or_else(|| (self.clone(), bytes));
        let mut text = String::new();
        let complete = match &charset.0 {
            None => match str::from_utf8(bytes) {
                Ok(text) => return Ok(text.into()),
                Err(error) => {
                    text = String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into();
                    false
                }
            },
            Some((_, Coding::Bytes(upper))) => {
                let decode = |&byte: &u8| {
                    if byte.is_ascii() { Some(byte.into()) } else { upper[usize::from(byte - 128)] }
                };
                bytes.iter().map(decode).all(|c| c.inspect(|&c| text.push(c)).is_some())
            }
            Some((_, Coding::Units { width, big_endian })) => {
                let add = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
                let unit = |bytes: &[u8]| {
                    if *big_endian { bytes.iter().fold(0, add) } else { bytes.iter().rfold(0, add) }
                };
                let units = bytes.chunks_exact(*width).map(unit);
                let push = |c: Option<char>| c.inspect(|&c| text.push(c)).is_some();
                let valid = match width {
                    2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).all(push),
                    _ => units.map(char::from_u32).all(push),
                };
                valid && bytes.len().is_multiple_of(*width)
            }
            Some((_, Coding::MultiByte(table))) => table.decode(bytes, &mut text),
        };
        if complete { Ok(text.into()) } else { Err(Undecodable { before: text, charset }) }
    }

    /// The bytes of Java source `text`, with `\u` escapes for the characters that this charset cannot hold.
    ///
    /// ```
    /// let charset: java_macros::Charset = "ISO-8859-1".parse()?;
    /// assert_eq!(&*charset.encode("é π"), b"\xe9 \\u03c0");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn encode<'t>(&self, text: &'t str) -> Cow<'t, [u8]> {
        let Some((_, coding)) = &self.0 else { return text.as_bytes().into() };
        let mut bytes = Vec::with_capacity(text.len());
        for c in text.chars() {
            if !coding.encode(c, &mut bytes) {
                let units = c
                    .encode_utf16(&mut [0; 2])
                    .iter()
                    .map(|unit| format!("\\u{unit:04x}"))
                    .collect::<String>();
                bytes.extend(units.bytes());
            }
        }
        bytes.into()
    }
}

impl Coding {
    fn named(name: &str) -> Option<Self> {
        let big_endian = !name.ends_with("LE");
        let label = match name {
            _ if name.starts_with("UTF-16") => return Some(Self::Units { width: 2, big_endian }),
            _ if name.starts_with("UTF-32") => return Some(Self::Units { width: 4, big_endian }),
            "US-ASCII" => return Some(Self::upper(|_| None)),
            "ISO-8859-1" => return Some(Self::upper(|byte| Some(byte.into()))),
            _ if let Some((_, page)) = name.split_once("IBM") => {
                let table = oem_cp::code_table::DECODING_TABLE_CP_MAP.get(&page.parse().ok()?)?;
                return Some(Self::upper(|byte| table.decode_char_checked(byte).filter(|c| !c.is_control())));
            }
            "x-MacRoman" => "macintosh",
            "x-mswin-936" => "gbk",
            "x-windows-950" => "big5",
            _ => name.strip_prefix("x-").unwrap_or(name),
        };
        let encoding = Encoding::for_label(label.as_bytes())?;
        if !encoding.is_single_byte() {
            return Some(Self::MultiByte(MultiByte::new(name, encoding)));
        }
        // The web's tables read some ISO charsets as Windows ones, and fill the gaps of those with controls.
        let is_iso = label.to_ascii_lowercase().starts_with("iso");
        Some(Self::upper(|byte| match byte {
            0x80..0xa0 if is_iso => Some(byte.into()),
            // The web's KOI8-U has two Belarusian letters, and its windows-1255 a point that Java's lacks.
            0xae if name == "KOI8-U" => Some('╝'),
            0xbe if name == "KOI8-U" => Some('╬'),
            0xca if name == "windows-1255" => None,
            _ => encoding
                .decode_without_bom_handling_and_without_replacement(&[byte])?
                .chars()
                .next()
                .filter(|c| !c.is_control()),
        }))
    }

    fn upper(decode: impl Fn(u8) -> Option<char>) -> Self {
        Self::Bytes(Box::new(std::array::from_fn(|index| decode(128 + index as u8))))
    }

    /// Adds the bytes of `c`, if it has any.
    fn encode(&self, c: char, bytes: &mut Vec<u8>) -> bool {
        match self {
            Self::Units { width, big_endian } => {
                let halves = c.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit)).collect();
                for unit in if *width == 2 { halves } else { vec![u32::from(c)] } {
                    let (big, little) = (unit.to_be_bytes(), unit.to_le_bytes());
                    bytes.extend(if *big_endian { &big[4 - width..] } else { &little[..*width] });
                }
            }
            _ if c.is_ascii() => bytes.push(c as u8),
            Self::Bytes(upper) => match upper.iter().position(|&held| held == Some(c)) {
                Some(index) => bytes.push(128 + index as u8),
                None => return false,
            },
            Self::MultiByte(table) => return table.encode(c, bytes),
        }
        true
    }
}

impl FromStr for Charset {
    type Err = UnknownCharset;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let plain = |name: &str| {
            name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
        };
        let (wanted, mut lines) = (plain(text), NAMES.lines().filter(|line| !line.starts_with('#')));
        let line = lines.find(|line| line.split(' ').any(|name| plain(name) == wanted));
        match line.and_then(|line| line.split(' ').next()).ok_or(UnknownCharset)? {
            "UTF-8" => Ok(Self(None)),
            name => Ok(Self(Some((name, Coding::named(name).ok_or(UnknownCharset)?)))),
        }
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The text names no [`Charset`] that sakhar has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownCharset;

impl fmt::Display for UnknownCharset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names =
            NAMES.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split(' ').next());
        write!(
            f,
            "expected one of these charsets, or an alias of one: {}",
            names.collect::<Vec<_>>().join(", ")
        )
    }
}

impl std::error::Error for UnknownCharset {}
