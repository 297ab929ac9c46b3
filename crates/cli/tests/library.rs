//! The standard library in a build, and the types that macros ask for. `cases/library` has what single macros do.

mod support;

use support::{Folder, Ran};

#[test]
fn a_misuse_is_an_error_at_the_annotation() {
    // The error must be at `«`.
    for (code, message) in [
        ("«@Data interface A {}", "it can only stand on a class"),
        ("«@Data @Value class A {}", "both `@Data` and `@Value`"),
        ("@Getter «@Getter class A {}", "it stands here twice"),
        ("class A { @Getter(lazy = «true) final int n = 1; }", "the option `lazy` is not supported"),
        ("class A { @Getter(«AccessLevel.ALL) int n; }", "must be an `AccessLevel`"),
        ("@ToString(callSuper = «YES) class A {}", "must be `true` or `false`"),
        ("@Builder(buildMethodName = «\"a() {} int b\") class A {}", "must be a name"),
        ("class A { «@Setter final int n = 1; }", "`n` is final"),
        ("class A { «@Getter void f() {} }", "a class, an enum or a field"),
        ("«@NoArgsConstructor class A { final int n; }", "`force = true`"),
        ("«@EqualsAndHashCode(callSuper = true) class A {}", "no two objects are equal"),
        ("class A { «@Builder A(int n) {} @Builder A() {} }", "its own `builderClassName`"),
        ("class A { «@Builder class B {} }", "must be static"),
        (
            "@Builder class A { «@Singular java.util.List<String> data; }",
            "the singular of `data` is not known",
        ),
        ("@Builder class A { «@Singular String[] names; }", "and not `String[]`"),
        ("@Builder class A { «@Builder.Default int n; }", "needs an initial value"),
        ("class A { «@Delegate Missing m; }", "the members of `Missing` are not known"),
        ("class A { «@Delegate static Runnable r; }", "not a static one"),
        ("class A { void f() { for («@Cleanup AutoCloseable c = null; ; ) {} } }", "no block of its own"),
        ("interface A { «@SneakyThrows void f(); }", "`f` has no body"),
        ("class A { void f(A a) { for (; ; «a?.f(a)) {} } }", "the head of a `for`"),
    ] {
        let folder = Folder::new([("src/A.java", code.replace('«', "").as_str())]);
        let place = format!("A.java:1:{}: error", code.find('«').unwrap() + 1);
        folder
            .without_jdk("expand --require sakhar.std.* --message-format short")
            .fails(1, &format!("{place}\n{message}"));
    }
}

#[test]
fn only_lomboks_own_annotations_are_taken_for_it() {
    let text = "import lombok.Getter; import spring.*; @Getter class A { @Value(\"v\") int n; @lombok.Setter int m; }";
    let folder = Folder::new([("src/A.java", text), ("src/B.java", "// lombok\nclass B { ( }")]);
    folder.without_jdk("expand --lombok").succeeds();
    let output = folder.read("generated/A.java");
    assert!(
        ["@Value(\"v\")", "getN()", "setM("].iter().all(|part| output.contains(part))
            && !output.contains("lombok"),
        "{output}"
    );
    folder.write(
        "src/B.java",
        "import spring.Value; require macro sakhar.std.*; class B { @Value(\"v\") int n; }",
    );
    folder.write("src/A.java", "import lombok.Getter; @Getter @Setter class A { int n; }");
    folder.without_jdk("expand --lombok --require sakhar.std.Setter").succeeds();
    assert!(
        folder.read("generated/B.java").contains("@Value(\"v\")")
            && folder.read("generated/A.java").contains("setN(")
    );
    for (text, message) in [
        ("import lombok.experimental.*; @SuperBuilder class A {}", "`@SuperBuilder`"),
        ("import lombok.val;", "`val`"),
    ] {
        folder.write("src/A.java", text);
        folder.without_jdk("expand --lombok").fails(1, &format!("sakhar does not have Lombok's {message}"));
    }
}

#[test]
fn lomboks_settings_are_followed_or_refused() {
    let folder = Folder::new([("src/p/A.java", "package p; @lombok.extern.java.Log class A {}")]);
    let expand = || folder.without_jdk("expand --lombok");
    expand().succeeds();
    folder.write("src/lombok.config", "# ours\nconfig.stopBubbling = true\nlombok.log.fieldName = LOGGER\n");
    folder.write("lombok.config", "lombok.accessors.chain = true");
    expand().succeeds();
    assert!(folder.read("generated/p/A.java").contains("Logger LOGGER ="));
    folder.write("src/lombok.config", "");
    expand().fails(1, "does not support `lombok.accessors.chain = true`");
}

#[test]
fn a_delegate_follows_its_type_in_the_sources_and_on_the_class_path() {
    let base = "package lib; public interface Base<T, E extends Exception> { <R extends T> R[] all(java.util.Map<? super T, R> a, int... b) throws E; void close() throws java.io.IOException; }";
    let folder = Folder::new([
        ("Base.java", base),
        ("src/Store.java", "interface Store<R> extends lib.Base<java.util.List<R>, RuntimeException> { }"),
        (
            "src/A.java",
            "require macro sakhar.std.Delegate; abstract class A<R> implements Store<R> { @Delegate Store<R> inner; @Delegate StringBuilder text; }",
        ),
    ]);
    Ran::of(folder.jdk("javac").args(["-d", "lib", "Base.java"])).succeeds();
    let compile = || Ran::of(&mut folder.with_cache("compile --classpath lib --release 17")).succeeds();
    compile();
    let expected = "public <R1 extends java.util.List<R>>R1[] all(final java.util.Map<? super java.util.List<R>, R1> arg0, final int... arg1) throws java.lang.RuntimeException";
    assert!(folder.read("generated/A.java").contains(expected), "{}", folder.read("generated/A.java"));
    folder.write("src/Store.java", folder.read("src/Store.java").replace("{ }", "{ R first(); }"));
    compile();
    assert!(folder.read("generated/A.java").contains("public R first()"));
}

#[test]
fn a_source_that_a_macro_adds_comes_and_goes_with_its_call() {
    let twin = "macro @Twin { compiler.util.Expansion.addSource(`compilationUnit[ package twins; class #(annotation.string(\"value\", \"\")) { } ]`); }";
    let user = |name: &str| format!("require macro Twin; @Twin(\"{name}\") class A {{}}");
    let folder = Folder::new([("src/Twin.javam", twin), ("src/A.java", &user("One"))]);
    folder.expand("").succeeds();
    assert!(folder.read("generated/.sakhar-manifest").contains("twins/One.java"));
    folder.write("src/A.java", user("Two"));
    assert_eq!(folder.expand("").stderr, "");
    assert_eq!(
        ["One", "Two"].map(|name| folder.path(&format!("generated/twins/{name}.java")).exists()),
        [false, true]
    );
    folder.write("src/B.java", user("Two"));
    (0..2).for_each(|_| _ = folder.expand("").fails(1, "both A.java and B.java make twins/Two.java"));
    folder.write("src/B.java", "");
    folder.write("src/twins/Two.java", "// mine");
    folder.expand("").fails(1, "twins/Two.java");
    assert_eq!(folder.read("generated/twins/Two.java"), "// mine");
}

#[test]
fn a_project_can_name_macros_for_all_its_files() {
    let folder = Folder::new([
        (
            "src/m/M.javam",
            "package m; require m.Helper; macro M as literal : \"<m>\" { return `literal[ #(new Helper().getN()) ]`; }",
        ),
        ("src/m/Helper.java", "package m; @Getter public class Helper { int n = 4; }"),
        ("src/A.java", "class A { int n = <m>; }"),
    ]);
    folder.expand("--require m.M --require sakhar.std.Getter").succeeds();
    assert!(folder.read("generated/A.java").contains("n = 4;"));
    folder.sakhar("check src --require m.M --require sakhar.std.Getter").succeeds();
    folder.expand("--require m.N").fails(1, "in `--require m.N`: no source folder has `m/N.javam`");
    folder.expand("--require m..").fails(1, "expected `pkg.*`");
}
