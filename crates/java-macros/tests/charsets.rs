//! Holds every character of every charset against the JDK, in both directions.

use std::fs;
use std::process::Command;

use java_macros::Charset;

/// Reads `NAME.ours` into `NAME.read`, and writes all that it can to `NAME.theirs`, with the text in `NAME.written`.
const PROGRAM: &str = r#"import java.nio.charset.*; import java.nio.file.*;
    class Both { public static void main(String[] names) throws Exception {
        for (String name : names) {
            Charset charset = Charset.forName(name);
            Files.writeString(Path.of(name + ".read"), new String(Files.readAllBytes(Path.of(name + ".ours")), charset));
            CharsetEncoder encoder = charset.newEncoder();
            StringBuilder all = new StringBuilder();
            for (char c = 0xa0; c < 0xd800; c++) if (encoder.canEncode(c) && !(name.equals("GB18030") && (c == 0x1e3f || c >= 0x9fb4 && c <= 0x9fbb))) all.append(c);
            byte[] bytes = all.toString().getBytes(charset);
            Files.write(Path.of(name + ".theirs"), bytes);
            Files.writeString(Path.of(name + ".written"), new String(bytes, charset));
        } } }"#;

#[test]
fn java_reads_what_sakhar_writes_and_the_reverse() {
    let lines = include_str!("../src/charsets.txt")
        .lines()
        .filter(|line| !line.starts_with(['#', 'U']) || line.starts_with("US"));
    let charsets: Vec<Charset> = lines.map(|line| line.split(' ').next().unwrap().parse().unwrap()).collect();
    let (folder, all) =
        (tempfile::tempdir().unwrap(), ('\u{80}'..='\u{ffff}').chain('\u{20000}'..'\u{20100}'));
    let path = |charset: &Charset, extension: &str| folder.path().join(format!("{charset}.{extension}"));
    let text: String = all.clone().flat_map(|c| [c, ' ']).collect();
    charsets.iter().for_each(|charset| fs::write(path(charset, "ours"), charset.encode(&text)).unwrap());
    fs::write(folder.path().join("Both.java"), PROGRAM).unwrap();
    let java = std::env::var("JAVA_HOME").map_or("java".into(), |home| format!("{home}/bin/java"));
    let ran = Command::new(java)
        .arg("Both.java")
        .args(charsets.iter().map(Charset::name))
        .current_dir(&folder)
        .status();
    assert!(ran.unwrap().success());
    let mut faults = Vec::new();
    for charset in &charsets {
        let read = fs::read_to_string(path(charset, "read")).unwrap();
        let misread = all
            .clone()
            .zip(read.split(' '))
            .find(|(c, read)| !read.starts_with("\\u") && *read != c.to_string());
        faults.extend(misread.map(|pair| format!("Java misreads {charset}: {pair:?}")));
        let (ours, written) =
            (charset.read(&path(charset, "theirs")), fs::read_to_string(path(charset, "written")).unwrap());
        match ours {
            Ok(ours) => {
                let misread = written.chars().zip(ours.text().chars()).find(|(one, other)| one != other);
                faults.extend(misread.map(|pair| format!("sakhar misreads {charset}: {pair:?}")));
            }
            Err(error) => faults.push(error.to_string()),
        }
    }
    assert_eq!(faults, [""; 0]);
}
