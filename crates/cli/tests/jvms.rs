//! `compile` and `run` with the settings, the options and the projects that javac and `java` take.

mod support;

use support::{Folder, Ran};

const MAIN: &str = r#"package app;
    macro M as literal : "<m>" { System.gc(); int n = 6 * 7; return `literal[ #n ]`; }
    public class Main { public static void main(String[] a) { System.out.println(<m> + " " + System.getenv("MALLOC_ARENA_MAX")); } }"#;

fn run(folder: &Folder, arguments: &str) -> Ran {
    Ran::of(folder.with_cache(arguments).env_remove("MALLOC_ARENA_MAX"))
}

fn jdk(folder: &Folder, tool: &str, arguments: &str) {
    Ran::of(folder.jdk(tool).args(arguments.split(' '))).succeeds();
}

#[test]
fn the_worker_survives_the_users_options() {
    let agent = r#"public class A { public static void premain(String a) { System.out.println("agent"); } }"#;
    let folder =
        Folder::new([("src/app/Main.java", MAIN), ("A.java", agent), ("manifest", "Premain-Class: A\n")]);
    jdk(&folder, "javac", "A.java");
    jdk(&folder, "jar", "cfm a.jar manifest A.class");
    for (name, options) in [
        ("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC -javaagent:a.jar"),
        ("_JAVA_OPTIONS", "-XX:+UseParallelGC -verbose:gc"),
    ] {
        let printed =
            Ran::of(folder.command("expand src/app/Main.java --cache false").env(name, options)).succeeds();
        assert!(
            printed.starts_with("package app;") && printed.contains("println(42") && !printed.contains("gc"),
            "{printed}"
        );
    }
}

#[test]
fn a_class_path_can_be_longer_than_a_command_line() {
    let folder = Folder::new([("src/app/Main.java", MAIN)]);
    (0..700).for_each(|n| {
        folder.write(
            &format!("a \"b\\/{n}{}.jar", "x".repeat(200)),
            b"PK\x05\x06\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0",
        )
    });
    let mut command = folder.with_cache("run app.Main");
    assert_eq!(
        Ran::of(command.arg("--classpath=a \"b\\/*").env_remove("MALLOC_ARENA_MAX")).succeeds(),
        "42 null\n"
    );
}

#[test]
fn a_module_is_compiled_and_run_as_one() {
    let folder = Folder::new([
        ("q/module-info.java", "module q { exports q; }"),
        ("q/q/V.java", "package q; public class V {}"),
        ("W.java", "package w; public class W {}"),
        (
            "src/module-info.java",
            "/* module no { */ @SuppressWarnings({\"a\"}) open module my.app { requires q; requires transitive w.lib; }",
        ),
        (
            "src/app/Main.java",
            r#"package app; public class Main { public static void main(String[] a) {
            for (var c : new Class<?>[] { Main.class, q.V.class, w.W.class, parser.Match.class }) System.out.print(c.getModule().getName() + " "); } }"#,
        ),
    ]);
    jdk(&folder, "javac", "-d qc q/module-info.java q/q/V.java");
    jdk(&folder, "javac", "-d wc W.java");
    jdk(&folder, "jar", "cf w-lib-1.2-rc.jar -C wc .");
    assert_eq!(
        run(&folder, "run app.Main --classpath qc:w-lib-1.2-rc.jar").succeeds(),
        "my.app q w.lib null "
    );
    folder.write("src/module-info.java", "module my.app { requires w.lib; }");
    run(&folder, "compile --classpath qc:w-lib-1.2-rc.jar")
        .fails(1, "package q is not visible\nsrc/app/Main.java:2:");
}

#[test]
fn javacs_own_ways_to_give_options_work() {
    let main = r#"class M { public static void main(String[] a) { Object o = 1; switch (o) { case Integer i -> System.out.print(i); default -> {} } } }"#;
    let folder =
        Folder::new([("src/M.java", main), ("some options", "# previews\n\"--enable-\\\n   preview\"")]);
    let mut command = folder.with_cache("run M --javac=-J-XX:+UseParallelGC --javac=-J-Xmx300m");
    assert_eq!(Ran::of(command.arg("--javac=@some options")).succeeds(), "1");
    run(&folder, "compile --javac=-J-XX:+NoSuchFlag").fails(2, "NoSuchFlag");
    run(&folder, "compile --javac=@missing").fails(2, "cannot read the argument file missing");
}

#[test]
fn a_release_is_targeted_or_refused() {
    let folder = Folder::new([("src/M.java", "class M {}")]);
    let major = |options: &str| {
        let ran = run(&folder, &format!("compile --classes c {options}"));
        (ran.code == Some(0))
            .then(|| std::fs::read(folder.path("c/M.class")).unwrap()[7] - 44)
            .ok_or(ran.stderr)
    };
    let own = major("").unwrap();
    for release in [7, 11, 25] {
        match major(&format!("--release {release}")) {
            Ok(major) => assert_eq!(major, release),
            Err(said) => assert!(
                said.contains(&format!("cannot compile for release {release}"))
                    && !(8..=own).contains(&release),
                "{said}"
            ),
        }
    }
}

#[test]
fn an_error_in_a_generated_source_has_its_place() {
    let processor = r#"import javax.annotation.processing.*; import javax.lang.model.element.*;
        @SupportedAnnotationTypes("*") public class P extends AbstractProcessor { boolean done;
            public javax.lang.model.SourceVersion getSupportedSourceVersion() { return javax.lang.model.SourceVersion.latest(); }
            public boolean process(java.util.Set<? extends TypeElement> all, RoundEnvironment round) {
                if (!done) try (var out = processingEnv.getFiler().createSourceFile("Gen").openWriter()) {
                    out.write("class Gen {\n\tint n = nope; }"); } catch (java.io.IOException e) { throw new Error(e); }
                return done = true; } }"#;
    let folder = Folder::new([("P.java", processor), ("src/A.java", "class A {}")]);
    jdk(&folder, "javac", "-d p P.java");
    run(&folder, "compile --classes c --classpath p --javac=-processor --javac=P")
        .fails(1, "c/Gen.java:2:10\nint n = nope;");
    run(&folder, "compile --classes c").succeeds();
    assert!(!folder.path("c/Gen.java").exists());
}

#[test]
fn a_source_map_names_its_source_by_a_url() {
    let folder = Folder::new([("C# 100%?é/A.java", "require B; class A {}"), ("C# 100%?é/B.java", "")]);
    Ran::of(folder.command("expand --source-maps").arg("--source=C# 100%?é")).succeeds();
    assert!(folder.read("generated/A.java.map").contains("\"../C%23%20100%25%3F%C3%A9/A.java\""));
}
