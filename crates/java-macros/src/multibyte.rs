//! The East Asian charsets as Java has them: the web's tables, with the differences that `multibyte.txt` lists.
//!
//! A line of that file has a charset's name and then runs of codes, where a code is a character's bytes read as one
//! hexadecimal number. `FIRST-LAST` says that Java reads none of those codes. `FIRST-LAST=CHAR` says that it reads the
//! first as the code point `CHAR`, and each later one as the next.

use encoding_rs::{DecoderResult, EncoderResult, Encoding};

const DIFFERENCES: &str = include_str!("multibyte.txt");

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct MultiByte {
    web: &'static Encoding,
    /// In the order of their codes.
    runs: Vec<Run>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Run {
    first: u32,
    last: u32,
    point: Option<u32>,
}

fn code_of(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |code, &byte| code << 8 | u32::from(byte))
}

impl MultiByte {
    pub(crate) fn new(name: &str, web: &'static Encoding) -> Self {
        let number = |digits: &str| u32::from_str_radix(digits, 16).ok();
        let run = |text: &str| {
            let (codes, point) =
                text.split_once('=').map_or((text, None), |(codes, point)| (codes, number(point)));
            let (first, last) = codes.split_once('-').unwrap_or((codes, codes));
            Some(Run { first: number(first)?, last: number(last)?, point })
        };
        let lines = DIFFERENCES.lines().filter_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
        Self { web, runs: lines.flat_map(|line| line.split(' ')).filter_map(run).collect() }
    }

    fn on_the_web(&self, bytes: &[u8]) -> Option<char> {
        let (mut decoder, mut units) = (self.web.new_decoder_without_bom_handling(), [0; 8]);
        let (result, _, len) = decoder.decode_to_utf16_without_replacement(bytes, &mut units, true);
        let mut chars = char::decode_utf16(units[..len].iter().copied()).flatten();
        chars.next().filter(|_| result == DecoderResult::InputEmpty && chars.next().is_none())
    }

    /// The one character that Java reads `bytes` as.
    fn in_java(&self, bytes: &[u8]) -> Option<char> {
        let code = code_of(bytes);
        match self.runs.get(self.runs.partition_point(|run| run.last < code)).filter(|run| run.first <= code)
        {
            Some(run) => char::from_u32(run.point? + code - run.first),
            // The web reads GBK as GB18030.
            None if bytes.len() == 4 && self.web != encoding_rs::GB18030 => None,
            None => self.on_the_web(bytes),
        }
    }

    /// Adds the text of `bytes`, up to any that are not valid, and says whether that was all. It also takes what only
    /// the web's table has, since [`encode`](Self::encode) gives Java an escape for that.
    pub(crate) fn decode(&self, mut bytes: &[u8], text: &mut String) -> bool {
        while let Some(&first) = bytes.first() {
            let read = |len: usize| {
                let start = bytes.get(..len)?;
                Some((self.in_java(start).or_else(|| self.on_the_web(start))?, len))
            };
            let found = if first.is_ascii() { Some((first.into(), 1)) } else { (1..=4).find_map(read) };
            let Some((c, len)) = found else { return false };
            text.push(c);
            bytes = &bytes[len..];
        }
        true
    }

    /// Adds the bytes that Java reads as `c`, if there are any.
    pub(crate) fn encode(&self, c: char, bytes: &mut Vec<u8>) -> bool {
        let mut buffer = [0; 8];
        let (result, _, len) = self.web.new_encoder().encode_from_utf8_without_replacement(
            c.encode_utf8(&mut [0; 4]),
            &mut buffer,
            true,
        );
        // The editions of GB18030, and so the JDKs, give the private-use characters different codes.
        if self.web == encoding_rs::GB18030 && is_unsettled(c) {
            return false;
        }
        if result == EncoderResult::InputEmpty && self.in_java(&buffer[..len]) == Some(c) {
            bytes.extend(&buffer[..len]);
            return true;
        }
        let code = |run: &Run| {
            run.first.checked_add(u32::from(c).checked_sub(run.point?)?).filter(|code| *code <= run.last)
        };
        let found = self.runs.iter().find_map(code);
        found
            .inspect(|code| bytes.extend(code.to_be_bytes().into_iter().skip_while(|byte| *byte == 0)))
            .is_some()
    }
}

/// The characters that changed places between the editions of 2000, 2005 and 2022, and the rest of the private area.
fn is_unsettled(c: char) -> bool {
    matches!(c, '\u{1e3f}' | '\u{9fb4}'..='\u{9fbb}' | '\u{e000}'..='\u{f8ff}' | '\u{fe10}'..='\u{fe19}')
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;
    use std::process::Command;

    use super::*;

    /// Prints each code of up to three bytes that is one character, after the name of its charset.
    const PROGRAM: &str = r#"import java.nio.*; import java.nio.charset.*;
        class Codes { public static void main(String[] names) {
            StringBuilder out = new StringBuilder();
            for (String name : names) {
                CharsetDecoder decoder = Charset.forName(name).newDecoder();
                for (int code = 0x80; code < 0x900000; code = code == 0xff ? 0x8000 : code == 0xffff ? 0x8f0000 : code + 1) {
                    int length = code < 0x100 ? 1 : code < 0x10000 ? 2 : 3;
                    CharBuffer text = CharBuffer.allocate(8);
                    boolean isRead = !decoder.reset().decode(ByteBuffer.allocate(4).putInt(code).position(4 - length), text, true).isError();
                    int[] points = text.flip().codePoints().toArray();
                    if (isRead && points.length == 1) out.append(name + " " + code + " " + points[0] + "\n");
                }
            }
            System.out.print(out); } }"#;

    const CHARSETS: [(&str, &Encoding); 11] = [
        ("Shift_JIS", encoding_rs::SHIFT_JIS),
        ("windows-31j", encoding_rs::SHIFT_JIS),
        ("EUC-JP", encoding_rs::EUC_JP),
        ("GBK", encoding_rs::GBK),
        ("x-mswin-936", encoding_rs::GBK),
        ("GB2312", encoding_rs::GBK),
        ("GB18030", encoding_rs::GB18030),
        ("Big5", encoding_rs::BIG5),
        ("x-windows-950", encoding_rs::BIG5),
        ("EUC-KR", encoding_rs::EUC_KR),
        ("x-windows-949", encoding_rs::EUC_KR),
    ];

    #[test]
    fn the_differences_are_those_of_the_jdk() {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("Codes.java");
        std::fs::write(&program, PROGRAM).unwrap();
        let java = std::env::var("JAVA_HOME").map_or("java".into(), |home| format!("{home}/bin/java"));
        let printed = Command::new(java).arg(program).args(CHARSETS.map(|(name, _)| name)).output().unwrap();
        assert!(printed.status.success(), "{printed:?}");
        let printed = String::from_utf8(printed.stdout).unwrap();
        let mut expected = format!("{}\n", DIFFERENCES.lines().next().unwrap());
        for (name, web) in CHARSETS {
            let lines = printed
                .lines()
                .filter_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.split_once(' '));
            let jdk: std::collections::HashMap<u32, u32> =
                lines.map(|(code, point)| (code.parse().unwrap(), point.parse().unwrap())).collect();
            let (charset, mut runs, mut is_open) =
                (MultiByte { web, runs: Vec::new() }, Vec::<Run>::new(), false);
            for code in (0x80..0x100u32).chain(0x8000..0x10000).chain(0x8f0000..0x900000) {
                let on_the_web = charset.on_the_web(&code.to_be_bytes()[code.leading_zeros() as usize / 8..]);
                let point = jdk.get(&code).copied();
                if point == on_the_web.map(u32::from)
                    || name == "GB18030" && on_the_web.is_some_and(is_unsettled)
                {
                    is_open &= point.is_none();
                    continue;
                }
                match runs.last_mut() {
                    Some(run)
                        if is_open
                            && run.point.map(|first| first + code - run.first) == point
                            && (point.is_none() || run.last + 1 == code) =>
                    {
                        run.last = code
                    }
                    _ => runs.push(Run { first: code, last: code, point }),
                }
                is_open = true;
            }
            for line in runs.chunks(8) {
                expected.push_str(name);
                for &Run { first, last, point } in line {
                    write!(expected, " {first:X}").unwrap();
                    expected.extend(
                        (last > first)
                            .then(|| format!("-{last:X}"))
                            .into_iter()
                            .chain(point.map(|it| format!("={it:X}"))),
                    );
                }
                expected.push('\n');
            }
        }
        if expected != DIFFERENCES {
            let new = folder.keep().join("multibyte.txt");
            std::fs::write(&new, expected).unwrap();
            panic!("multibyte.txt should be {}", new.display());
        }
    }
}
