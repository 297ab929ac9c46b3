class Outer<T> {
    class Inner<U> { class Deep { } }
    Object a = new Outer<T>.Inner<>(), b = new Outer<T>.Inner<String>() { };
    class Other extends Inner<String> { Object c = new Outer<T>.Inner<String>.Deep(); }
}
