//! The kinds of node.

/// What an [`AstNode`](super::AstNode) is.
///
/// Each kind lists the [`Role`](super::Role)s of its children. A child is absent where the code leaves it out.
/// Declarations, types and patterns also have the `Modifier`s and `Annotation`s that are written on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    // Files and modules (JLS 7)
    /// A source file. Each declaration and import is an `Item`.
    CompilationUnit,
    /// `package a.b;` has `Annotation`s and a `Name`.
    Package,
    /// `import static a.B.*;` has a `Modifier` and a `Name`, which includes the `.*`.
    Import,
    /// `import module a.b;` has a `Name`.
    ModuleImport,
    /// `open module a.b { … }` has `Annotation`s, a `Modifier` and a `Name`. Each directive is an `Item`.
    Module,
    /// `requires transitive a.b;` has `Modifier`s and a `Name`.
    Requires,
    /// `exports a.b to c, d;` has a `Name`. Each module after `to` is an `Item`.
    Exports,
    /// `opens a.b to c, d;` has a `Name`. Each module after `to` is an `Item`.
    Opens,
    /// `uses a.B;` has a `Name`.
    Uses,
    /// `provides a.B with c.D;` has a `Name`. Each class after `with` is an `Item`.
    Provides,

    // Declarations (JLS 8, 9 and 14.4)
    /// A class has a `Name`, `TypeParameter`s, `Extends`, `Implements`, `Permits` and a `Body`.
    Class,
    /// An interface has a `Name`, `TypeParameter`s, `Extends`, `Permits` and a `Body`.
    Interface,
    /// An enum has a `Name`, `Implements` and a `Body`.
    Enum,
    /// A record has a `Name`, `TypeParameter`s, a `Parameter` for each component, `Implements` and a `Body`.
    Record,
    /// `@interface A { … }` has a `Name` and a `Body`.
    AnnotationInterface,
    /// The braces of any class or interface, also an anonymous one. Each member or enum constant is an `Item`.
    ClassBody,
    /// `A(1) { … }` has a `Name`, `Argument`s and a `Body`.
    EnumConstant,
    /// `int x` in the header of a record has a `Type` and a `Name`.
    RecordComponent,
    /// `int a, b = 1;` in a class or an interface has a `Type` and `Variable`s.
    Field,
    /// `int a, b = 1;` in a block, or without the `;` in a `for`, has a `Type` and `Variable`s.
    LocalVariable,
    /// `b[] = {1}` in a field or a local declaration has a `Name`, `Dimension`s and a `Value`.
    Variable,
    /// A method has `TypeParameter`s, a `Type`, a `Name`, `Parameter`s, `Throws` and a `Body`.
    /// The default of an annotation's element is its `Value`.
    Method,
    /// A constructor has `TypeParameter`s, a `Name`, `Parameter`s, `Throws` and a `Body`.
    Constructor,
    /// `Point { … }` in a record has a `Name` and a `Body`.
    CompactConstructor,
    /// `static { … }` or `{ … }` in a class has a `Body`.
    Initializer,
    /// A parameter of a method, a lambda or a `catch`, or the variable of a for-each loop.
    /// It has a `Name`, `Dimension`s, and a `Type` for each type that is written.
    Parameter,
    /// `A this` has a `Type` and a `Name`.
    ReceiverParameter,
    /// `T extends A & B` has a `Name`, and `Extends` for each bound.
    TypeParameter,
    /// A keyword such as `public` or `final`.
    Modifier,
    /// `@A(x)` has a `Name` and `Argument`s.
    Annotation,
    /// `a = 1` in an annotation has a `Name` and a `Value`.
    ElementValuePair,

    // Statements (JLS 14)
    /// `{ … }`, in which each statement is an `Item`.
    Block,
    /// The statement `;`.
    Empty,
    /// `f();` has a `Value`.
    ExpressionStatement,
    /// `name: …` has a `Name` and a `Body`.
    Labeled,
    /// `if` has a `Condition`, `Then` and `Else`.
    If,
    /// `assert c : v;` has a `Condition` and a `Value`.
    Assert,
    /// A `switch` statement has a `Value`. Each case is an `Item`.
    Switch,
    /// `case a, b when c ->` or `case a:`, with what follows up to the next case.
    /// It has `Label`s, a `Condition`, and a `Body` for each statement or for the expression.
    Case,
    /// The label `default`.
    Default,
    /// `while` has a `Condition` and a `Body`.
    While,
    /// `do` has a `Body` and a `Condition`.
    DoWhile,
    /// `for (…; …; …)` has `Init`s, a `Condition`, `Update`s and a `Body`.
    For,
    /// `for (T x : v)` has a `Parameter`, a `Value` and a `Body`.
    ForEach,
    /// `break name;` has a `Name`.
    Break,
    /// `continue name;` has a `Name`.
    Continue,
    /// `return v;` has a `Value`.
    Return,
    /// `yield v;` has a `Value`.
    Yield,
    /// `throw v;` has a `Value`.
    Throw,
    /// `synchronized (v) { … }` has a `Value` and a `Body`.
    Synchronized,
    /// `try` has `Resource`s, a `Body`, `Catch`es and `Finally`.
    Try,
    /// `T r = v` in a `try` has a `Type`, a `Name` and a `Value`.
    Resource,
    /// `catch (E e) { … }` has a `Parameter` and a `Body`.
    Catch,

    // Expressions (JLS 15)
    /// `1` or `0xffL`. A minus sign is a `Unary` around it.
    IntegerLiteral,
    /// `1.0` or `1f`.
    FloatLiteral,
    /// `true` or `false`.
    BooleanLiteral,
    /// `'c'`.
    CharacterLiteral,
    /// `"text"`.
    StringLiteral,
    /// A string between `"""`.
    TextBlock,
    /// `null`.
    NullLiteral,
    /// A simple name in an expression. Before `.` or `::` it may mean a type or a package, which syntax cannot tell.
    Name,
    /// `this`, or `A.this` with a `Type`.
    This,
    /// `super`, or `A.super` with a `Type`, as a receiver.
    Super,
    /// `A.class` has a `Type`.
    ClassLiteral,
    /// `(a)` has an `Operand`. The parentheses that `if` and other statements require are not a node.
    Parenthesized,
    /// `a.b` has a `Receiver` and a `Name`. Before `.` or `::` it may mean a type or a package.
    FieldAccess,
    /// `a[i]` has a `Receiver` and an `Index`.
    ArrayAccess,
    /// `a.<T>f(x)` has a `Receiver`, `TypeArgument`s, a `Name` and `Argument`s.
    MethodCall,
    /// `this(x)` or `a.super(x)` has the children of a `MethodCall`. Its name is `this` or `super`.
    ConstructorCall,
    /// `a::<T>f` has a `Receiver`, `TypeArgument`s and a `Name`, which may be `new`.
    MethodReference,
    /// `a.new <T> B(x) { … }` has a `Receiver`, `TypeArgument`s, a `Type`, `Argument`s and a `Body`.
    New,
    /// `new int[n][]` or `new int[] {1}` has the `Type` of its elements, `Dimension`s and a `Value`.
    NewArray,
    /// `{1, 2}`, also in an annotation. Each element is an `Item`.
    ArrayInitializer,
    /// `-a` or `++a` has an operator and an `Operand`.
    Unary,
    /// `a++` or `a--` has an `Operand` and an operator.
    Postfix,
    /// `(A & B) a` has `Type`s and an `Operand`.
    Cast,
    /// `a + b` has `Left`, an operator and `Right`.
    Binary,
    /// `a instanceof B` has an `Operand`, and a `Type` or a `Pattern`.
    InstanceOf,
    /// `c ? a : b` has a `Condition`, `Then` and `Else`.
    Conditional,
    /// `a = b` or `a += b` has `Left`, an operator and `Right`.
    Assignment,
    /// `x -> …` has `Parameter`s and a `Body`.
    Lambda,
    /// A `switch` expression has a `Value`. Each case is an `Item`.
    SwitchExpression,

    // Types (JLS 4)
    /// `int`, `boolean` and so on.
    PrimitiveType,
    /// `void`.
    VoidType,
    /// `var`.
    VarType,
    /// `a.B<C>` or a type variable has a `Name` for each identifier, and `TypeArgument`s.
    ClassType,
    /// `int[][]` has the `Type` of its elements, and `Dimension`s.
    ArrayType,
    /// `?` has its bound as `Extends` or `Super`.
    Wildcard,
    /// `[]`, the `...` of a parameter, or `[n]` with a `Value`.
    Dimension,

    // Patterns (JLS 14.30)
    /// `A a` has a `Type` and a `Name`.
    TypePattern,
    /// `A(B b, _)` has a `Type` and `Pattern`s.
    RecordPattern,
    /// `_` as a component of a record pattern.
    UnnamedPattern,

    // The rest
    /// A name that is not an expression, such as the name that is declared or the name of the called method.
    Identifier,
    /// The name of a package, an import, a module or an annotation. Each identifier is an `Item`.
    QualifiedName,
    /// Text that [`JavaParser::recover`](crate::JavaParser::recover) has skipped.
    Error,
    /// Syntax that an extension of the grammar has added, such as a macro call. Each piece of Java in it is an `Item`.
    Other,
}
