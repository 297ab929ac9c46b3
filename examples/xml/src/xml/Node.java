package xml;

/** An element. Whatever is added to it is escaped, unless it is an element too. */
public final class Node {
    private final String name;
    private final StringBuilder attributes = new StringBuilder();
    private final StringBuilder contents = new StringBuilder();

    public Node(String name) {
        this.name = name;
    }

    public Node with(String attribute, Object value) {
        attributes.append(' ').append(attribute).append("=\"").append(escape(value).replace("\"", "&quot;")).append('"');
        return this;
    }

    public Node add(Object content) {
        if (content instanceof Iterable<?> items) {
            items.forEach(this::add);
        } else {
            contents.append(content instanceof Node ? content : escape(content));
        }
        return this;
    }

    private static String escape(Object text) {
        return String.valueOf(text).replace("&", "&amp;").replace("<", "&lt;");
    }

    @Override
    public String toString() {
        return "<" + name + attributes + (contents.isEmpty() ? "/>" : ">" + contents + "</" + name + ">");
    }
}
