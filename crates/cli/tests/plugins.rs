//! Runs the plug-ins with Gradle 9 and Maven 3.9, offline. `scripts/test-plugins` installs those, and runs these tests.

mod support;

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::path::Path;
use std::process::Command;

use support::{Folder, Ran, files_under};

const SAKHAR: &str = env!("CARGO_BIN_EXE_sakhar");
const EXAMPLE: &str = "examples/wiring/modules";
const MAIN: &str = "examples/wiring/modules/app/src/main/java/app/Main.java";
const MACROS: &str = "examples/wiring/modules/macros/src/main/java/checks/Checks.javam";

/// The example and the plug-ins, where they lie in the repository.
fn example() -> Folder {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), Folder::new([]));
    for path in [EXAMPLE, "crates/cli/plugins"].into_iter().flat_map(|part| files_under(&root.join(part))) {
        let name = path.strip_prefix(&root).unwrap();
        if !name.iter().any(|part| ["build", "target", ".gradle"].iter().any(|made| part == *made)) {
            folder.write(name.to_str().unwrap(), fs::read(&path).unwrap());
        }
    }
    folder
}

fn edit(folder: &Folder, name: &str, from: &str, to: &str) {
    assert!(folder.read(name).contains(from), "{from}");
    folder.write(name, folder.read(name).replace(from, to));
}

fn together(ran: Ran, code: i32, saying: &[&str]) -> String {
    let said = ran.stdout + &ran.stderr;
    assert_eq!(ran.code, Some(code), "{said}");
    saying.iter().for_each(|part| assert!(said.contains(part), "{part:?} is not in:\n{said}"));
    said
}

fn gradle(folder: &Path, arguments: &str) -> Ran {
    let mut gradle = Command::new("gradle");
    gradle.args([
        "--console=plain",
        "--configuration-cache",
        "--warning-mode=fail",
        "-Dorg.gradle.daemon.idletimeout=60000",
    ]);
    gradle.arg("--gradle-user-home").arg(Path::new(env!("CARGO_TARGET_TMPDIR")).join("gradle"));
    Ran::of(
        gradle.arg(format!("-Psakhar.executable={SAKHAR}")).args(arguments.split(' ')).current_dir(folder),
    )
}

/// With a copy of Debian's repository in `folder`, and Debian's versions of all that the builds name.
fn maven(folder: &Folder, project: &str, arguments: &str) -> Ran {
    if !folder.path("repository").exists() {
        // Some of its links lead nowhere, so the status says nothing.
        Ran::of(Command::new("cp").args(["-RLs", "/usr/share/maven-repo"]).arg(folder.path("repository")));
    }
    let mut maven = Command::new("mvn");
    maven
        .args(["--offline", "--batch-mode"])
        .arg(format!("-Dmaven.repo.local={}", folder.path("repository").display()));
    let plug_ins = ["compiler", "resources", "surefire", "jar", "install"]
        .map(|name| (name, format!("plugins/maven-{name}-plugin")));
    for (name, artifact) in plug_ins.into_iter().chain([("maven-core", "maven-core".into())]) {
        let versions = fs::read_dir(format!("/usr/share/maven-repo/org/apache/maven/{artifact}")).unwrap();
        let numbers = |version: &String| {
            version.split('.').map(|part| part.parse::<u32>().ok()).collect::<Option<Vec<_>>>()
        };
        let version =
            versions.map(|it| it.unwrap().file_name().into_string().unwrap()).max_by_key(numbers).unwrap();
        maven.arg(format!("-D{name}.version={version}"));
    }
    Ran::of(
        maven
            .arg(format!("-Dsakhar.executable={SAKHAR}"))
            .args(arguments.split(' '))
            .current_dir(folder.path(project)),
    )
}

/// Checks the two jars of the example.
fn check_jars(folder: &Folder, [macros, app]: [&str; 2]) {
    let listed = Ran::of(folder.jdk("jar").args(["tf", &format!("{EXAMPLE}/{macros}")])).succeeds();
    let mut files: Vec<&str> =
        listed.lines().filter_map(|name| name.strip_prefix("checks/")).filter(|it| !it.is_empty()).collect();
    files.sort();
    assert_eq!(files, ["Checks.javam", "Contracts.class", "Wording.java"]);
    let mut java = folder.jdk("java");
    java.args(["-cp", &format!("{EXAMPLE}/{macros}:{EXAMPLE}/{app}"), "app.Main"]);
    assert_eq!(Ran::of(&mut java).succeeds(), "no arguments\n");
    Ran::of(java.args(["a", "b"]))
        .fails(1, "expected args.length < 2\n(Contracts.java:17)\napp.Main.main(Main.java:10)");
}

#[test]
#[ignore = "needs the tools that scripts/test-plugins installs"]
fn gradle_builds_a_macro_library_and_its_user() {
    let folder = example();
    let run = |arguments: &str, code: i32, saying: &[&str]| {
        together(gradle(&folder.path(EXAMPLE), arguments), code, saying)
    };
    run("--offline build", 0, &[":macros:javadoc\n", "Configuration cache entry stored"]);
    check_jars(&folder, ["macros/build/libs/macros.jar", "app/build/libs/app.jar"]);
    assert!(
        folder
            .read(&format!("{EXAMPLE}/macros/build/docs/javadoc/checks/Contracts.html"))
            .contains("Fails unless")
    );
    run("--offline build", 0, &["Reusing configuration cache", ":app:expandJava UP-TO-DATE"]);

    // A change in a macro alone changes no class of the library.
    edit(&folder, MACROS, "ensure(#test", "ensure(!#test");
    run("--offline :app:run", 1, &["expected args.length < 2"]);
    edit(&folder, MAIN, "\"no arguments\"", "missing");
    run("--offline build", 1, &["app/src/main/java/app/Main.java:8: error: cannot find symbol"]);
    edit(&folder, MAIN, "missing", "(");
    run("--offline build", 1, &["app/src/main/java/app/Main.java:8:"]);
}

#[test]
#[ignore = "needs the tools that scripts/test-plugins installs"]
fn gradle_starts_from_init_and_knows_every_source_set_and_input() {
    let folder = Folder::new([]);
    folder.sakhar("init --build gradle").succeeds();
    let run = |arguments: &str, code: i32, saying: &[&str]| {
        together(gradle(&folder.path(""), arguments), code, saying)
    };
    run("--offline build run", 0, &[":expandTestJava\n", ":mainTest\n", "Hello from a macro"]);

    let script = folder.read("build.gradle")
        + "sourceSets { tool { java.exclude '**/Broken.java' } }\ncompileToolJava.options.release = 11\n";
    folder.write("build.gradle", &script);
    folder.write("version.txt", "1");
    folder.write("src/tool/java/Broken.java", "class Broken { int x = true; }");
    let body = r#"var text = java.nio.file.Files.readString(compiler.util.Expansion.dependsOn(java.nio.file.Path.of("version.txt")));"#;
    let tool = format!(
        "macro V as literal : \"<v>\" {{ {body} return `literal[ \"#text\" ]`; }} class Tool {{ String v = <v>; }}"
    );
    folder.write("src/tool/java/Tool.java", &tool);
    run("--offline toolClasses", 1, &["sakhar { reads.from(\"version.txt\") }"]);
    folder.write("build.gradle", script + "sakhar { reads.from(\"version.txt\") }");
    run("--offline toolClasses", 0, &[]);
    folder.write("version.txt", "2");
    run("--offline toolClasses", 0, &[]);
    assert!(folder.read("build/generated/sakhar/tool/Tool.java").contains("v = \"2\""));
    folder.write("src/tool/java/Tool.java", tool + "record R() {}");
    run("--offline toolClasses", 1, &["records need release 16"]);
}

/// The protocol of Gradle's remote build cache is GET and PUT.
fn serve_a_cache(listener: TcpListener) {
    let mut entries = HashMap::<String, Vec<u8>>::new();
    for mut stream in listener.incoming().flatten() {
        let mut reader = BufReader::new(stream.try_clone().unwrap());
        let head: Vec<String> =
            reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
        let Some((method, path)) = head.first().and_then(|line| line.split_once(' ')) else { continue };
        if method == "PUT" {
            let length = head
                .iter()
                .find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
            let mut body = vec![0; length.unwrap()];
            reader.read_exact(&mut body).unwrap();
            entries.insert(path.into(), body);
        }
        let (status, body) =
            entries.get(path).map_or((404, &[][..]), |body| (200, if method == "GET" { body } else { &[] }));
        let head =
            format!("HTTP/1.1 {status} -\r\nConnection: close\r\nContent-Length: {}\r\n\r\n", body.len());
        _ = stream.write_all(&[head.as_bytes(), body].concat());
    }
}

#[test]
#[ignore = "needs the tools that scripts/test-plugins installs"]
fn gradle_restores_an_expansion_in_another_folder_from_a_remote_cache() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(|| serve_a_cache(listener));
    let build = |saying: &[&str]| {
        let (folder, settings) = (example(), format!("{EXAMPLE}/settings.gradle"));
        let remote = format!(
            "remote(HttpBuildCache) {{ url = 'http://{address}/'; allowInsecureProtocol = true; push = true }}"
        );
        folder.write(
            &settings,
            format!("{}buildCache {{ local {{ enabled = false }}; {remote} }}", folder.read(&settings)),
        );
        together(gradle(&folder.path(EXAMPLE), "--build-cache jar"), 0, saying);
        check_jars(&folder, ["macros/build/libs/macros.jar", "app/build/libs/app.jar"]);
        folder
    };
    let _first = build(&[":macros:expandJava\n", ":app:expandJava\n"]);
    let second = build(&[
        ":macros:expandJava FROM-CACHE",
        ":app:expandJava FROM-CACHE",
        ":app:compileJava FROM-CACHE",
    ]);
    edit(&second, MAIN, "no arguments", "none");
    let said = together(gradle(&second.path(EXAMPLE), "--build-cache run"), 0, &["none\n"]);
    assert!(!said.contains("warning"), "{said}");
}

#[test]
#[ignore = "needs the tools that scripts/test-plugins installs"]
fn maven_builds_a_macro_library_and_its_user() {
    let folder = example();
    together(maven(&folder, "crates/cli/plugins", "install"), 0, &[]);
    let run = |arguments: &str, code: i32, saying: &[&str]| {
        together(maven(&folder, EXAMPLE, arguments), code, saying)
    };
    let gone = MACROS.replace("Checks", "Gone");
    folder.write(&gone, "package checks;");
    run("compile", 0, &[]);
    fs::remove_file(folder.path(&gone)).unwrap();
    run("compile package", 0, &[]);
    check_jars(&folder, ["macros/target/macros-1.jar", "app/target/app-1.jar"]);
    edit(&folder, MAIN, "\"no arguments\"", "missing");
    run("compile", 1, &["app/src/main/java/app/Main.java:8: cannot find symbol"]);
    edit(&folder, MAIN, "missing", "(");
    run("compile", 1, &["app/src/main/java/app/Main.java:8:"]);
}

#[test]
#[ignore = "needs the tools that scripts/test-plugins installs"]
fn maven_starts_from_init_and_expands_the_tests() {
    let folder = Folder::new([]);
    folder.sakhar("init --build maven").succeeds();
    together(maven(&folder, "", "package"), 0, &["Tests run: 1, Failures: 0"]);
    edit(&folder, "app/src/main/java/app/Macros.javam", "i > 0", "i > 1");
    together(maven(&folder, "", "test"), 1, &["the body ran 2 times", "MainTest.java:12"]);
}

#[test]
fn init_adds_only_the_plug_in_to_a_project_that_exists() {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("plugins/src");
    for (tool, script, home, advice) in [
        ("gradle", "build.gradle.kts", "gradle/sakhar", "includeBuild(\"gradle/sakhar\")"),
        ("maven", "pom.xml", ".mvn/sakhar", "<artifactId>sakhar-maven-plugin</artifactId>"),
    ] {
        let folder = Folder::new([(script, "mine")]);
        (0..2).for_each(|_| {
            assert!(folder.sakhar(&format!("init --build {tool}")).succeeds().contains(advice))
        });
        assert_eq!(
            (folder.read(script).as_str(), fs::read_dir(folder.path("")).unwrap().count()),
            ("mine", 2)
        );
        for path in
            ["shared", tool].into_iter().flat_map(|part| files_under(&sources.join("sakhar").join(part)))
        {
            let copy = format!("{home}/src/{}", path.strip_prefix(&sources).unwrap().display());
            assert_eq!(folder.read(&copy), fs::read_to_string(&path).unwrap());
        }
        folder.write(&format!("{home}/src/sakhar/shared/Expansion.java"), "changed");
        folder.sakhar(&format!("init --build {tool}")).fails(2, "exists already");
    }
}
