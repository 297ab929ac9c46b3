//! Files as people save them, and as no one should.

mod support;

use std::fs;

use support::{Folder, Ran};

const MACRO: &str = "package m;\n// Grüße\nmacro Gruß as statement : \"grüße\" \"!\" e:expression \";\" {\n    String to = \"é\";\n    return `statement[ System.out.println(#e + \"#to\" + new Error().getStackTrace()[0].getLineNumber()); ]`;\n}\n";
const MAIN: &str = "package app;\nrequire macro m.M:*;\npublic class Main {\n    public static void main(String[] args) {\n        grüße!\n            \"ü\\u00df\"; // c\n        gr\\u00fc\\u00dfe\\u0021 Plain.Ä;\n    }\n}\n";
const PLAIN: &str = "package app;\nclass Plain { static String Ä = \"ä\"; }\n";
const PRINTED: &str = "üßé5\näé7\n";

fn saved_as(encode: impl Fn(&str) -> Vec<u8>) -> Folder {
    let folder = Folder::new([]);
    for (name, text) in [("src/m/M.javam", MACRO), ("src/app/Main.java", MAIN), ("src/app/Plain.java", PLAIN)]
    {
        folder.write(name, encode(text));
    }
    folder
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

#[test]
fn line_ends_and_byte_order_marks_change_nothing() {
    let ways: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| text.trim_end().into(),
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
    ];
    for way in ways {
        let folder = saved_as(way);
        folder.sakhar("check src").succeeds();
        folder.expand("").succeeds();
        assert!(folder.read("generated/app/Main.java").contains(r#""ü\u00df""#));
        assert_eq!(folder.run_main("UTF-8"), PRINTED);
    }
}

#[test]
fn output_is_in_the_charset_with_escapes_for_what_it_cannot_hold() {
    let folder = saved_as(latin1);
    folder.expand("").fails(1, "not valid UTF-8\n--charset\nsrc/m/M.javam:2:6\nsrc/app/Main.java:5:11");
    folder.sakhar("check src/app/Plain.java").fails(1, "--charset\nPlain.java:2:29");
    folder.write("src/m/M.javam", latin1(&MACRO.replace('é', "\\u20ac\\ud83d\\ude00")));
    folder.expand("--charset latin1").succeeds();
    assert_eq!(folder.run_main("ISO-8859-1"), PRINTED.replace('é', "€😀"));
    assert_eq!(fs::read(folder.path("generated/app/Plain.java")).unwrap(), latin1(PLAIN));

    // 0x8A is a letter in windows-1252, and a control character in ISO-8859-1.
    folder.write("A.java", b"class \x8a { }");
    folder.sakhar("check A.java --charset Cp1252").succeeds();
    folder.sakhar("check A.java --charset ISO-8859-1").fails(1, "A.java:1:7");
}

/// Java writes every character that it can in each charset, and must read back what sakhar makes of it.
#[test]
fn charsets_agree_with_the_jdk() {
    let program = r#"import java.nio.charset.*; import java.nio.file.*;
        class Sample { public static void main(String[] names) throws Exception {
            for (String name : names) {
                Charset charset = Charset.forName(name);
                StringBuilder text = new StringBuilder("// ");
                for (char c : "äéñőłşğåøæœ€žабвґαβγאבابกข漢字日本語한글ｱ".toCharArray()) if (charset.newEncoder().canEncode(c)) text.append(c);
                Files.writeString(Path.of(name + ".expected"), text);
                Files.write(Path.of(name + ".java"), text.toString().getBytes(charset));
            } } }"#;
    let table = include_str!("../../java-macros/src/charsets.txt");
    let names: Vec<&str> = table
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split(' ').next().unwrap())
        .collect();
    let folder = Folder::new([("Sample.java", program)]);
    Ran::of(folder.jdk("java").args(["-Dfile.encoding=UTF-8", "Sample.java"]).args(&names)).succeeds();
    for name in &names {
        let outline = folder.sakhar(&format!("parse {name}.java --charset {name}")).succeeds();
        assert!(
            outline.contains(&format!("{:?}", folder.read(&format!("{name}.expected")))),
            "{name}: {outline}"
        );
        let printed = folder
            .command(&format!("parse {name}.java --charset {name} --format text"))
            .output()
            .unwrap()
            .stdout;
        folder.write(&format!("{name}.printed"), printed);
    }
    let reader = r#"import java.nio.charset.*; import java.nio.file.*; import java.util.regex.*;
        class Reader { public static void main(String[] names) throws Exception {
            for (String name : names) {
                String text = Files.readString(Path.of(name + ".printed"), Charset.forName(name));
                text = Pattern.compile(".u(\\p{XDigit}{4})").matcher(text).replaceAll(it -> "" + (char) Integer.parseInt(it.group(1), 16));
                if (!text.equals(Files.readString(Path.of(name + ".expected")))) System.out.println(name);
            } } }"#;
    folder.write("Reader.java", reader);
    assert_eq!(Ran::of(folder.jdk("java").arg("Reader.java").args(&names)).succeeds(), "");
}

#[test]
fn a_file_over_the_limit_is_refused_before_it_is_read() {
    let folder = Folder::new([]);
    fs::File::create(folder.path("Huge.java")).unwrap().set_len((1 << 30) + 1).unwrap();
    folder.sakhar("check Huge.java").fails(1, "Huge.java: it is larger than the limit of 1073741824 bytes");
}

#[cfg(unix)]
#[test]
fn odd_paths_are_followed_or_reported_and_hide_nothing() {
    use std::os::unix::fs::symlink;

    let folder =
        Folder::new([("my søurce/ünï code/A.java", "class A { }"), ("elsewhere/B.java", "class B { }")]);
    let link = |target: &str, name: &str| symlink(target, folder.path(&format!("my søurce/{name}"))).unwrap();
    for (to, name) in
        [("..", "ünï code/loop"), ("../elsewhere", "linked"), ("self", "self"), ("nowhere", "Gone.java")]
    {
        link(to, name);
    }
    symlink("/dev/zero", folder.path("my søurce/Endless.java")).unwrap();
    let errors = Ran::of(folder.command("expand --output").arg("out put").arg("--source").arg("my søurce"))
        .fails(1, "");
    assert!(
        errors.contains("cannot read my søurce/Gone.java")
            && errors.contains("Endless.java: it is not a regular file"),
        "{errors}"
    );
    assert_eq!(errors.matches("error:").count(), 2, "{errors}");
    assert_eq!(support::files_under(&folder.path("out put")).count(), 3, "with the manifest");
    assert_eq!(folder.read("out put/ünï code/A.java"), "class A { }");
}

#[test]
fn long_chains_and_deep_calls_expand_and_print() {
    let macros = r#"prioritary macro Id as primaryExpression : "id" "(" e:expression ")" { return `expression[ #e ]`; }
        macro Unless as statement : "unless" e:expression :block { return `statement[ if (!#e) #block ]`; }"#;
    let pairs = [
        (format!("x = id(id(a){});", " + a".repeat(100_000)), format!("x = a{};", " + a".repeat(100_000))),
        (format!("x = a{};", " + id(a)".repeat(100_000)), format!("x = a{};", " + a".repeat(100_000))),
        (format!("x = id(a){};", ".f()".repeat(100_000)), format!("x = a{};", ".f()".repeat(100_000))),
        (
            format!("{}unless a {{}}", "if (a) {} else ".repeat(5_000)),
            format!("{}if (!a) {{}}", "if (a) {} else ".repeat(5_000)),
        ),
        ("unless a {".repeat(5_000) + &"}".repeat(5_000), "if (!a) {".repeat(5_000) + &"}".repeat(5_000)),
        (format!("x = {}a{};", "id(".repeat(5_000), ")".repeat(5_000)), "x = a;".into()),
    ];
    let folder = Folder::new([("src/M.javam", macros)]);
    for (index, (code, _)) in pairs.iter().enumerate() {
        folder.write(&format!("src/A{index}.java"), format!("require macro M:*; class A {{{{ {code} }}}}"));
    }
    folder.without_jdk("expand --jobs 2").succeeds();
    for (index, (_, code)) in pairs.iter().enumerate() {
        assert!(
            folder.read(&format!("generated/A{index}.java")) == format!(" class A {{{{ {code} }}}}"),
            "A{index}"
        );
    }
    for format in ["text", "json", "tree"] {
        let mut parse = folder.command(&format!("parse generated/A0.java --format {format}"));
        Ran::of(parse.stdout(std::process::Stdio::null())).succeeds();
    }
}
