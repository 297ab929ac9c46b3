package app;

require macro beans.Property;

public class Main {
    private property int width = 2, heights[] = { 3 };
    private final property readonly String unit = "cm";

    public static void main(String[] args) {
        Main box = new Main();
        box.setWidth(7);
        System.out.println(box.getWidth() * box.getHeights()[0] + " " + box.getUnit());
    }
}
