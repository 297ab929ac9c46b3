package shop;

require macro shop.Control:*;

public class Order {
    public int total(String item, int count) {
        int sum = 0;
        unless item.isEmpty() {
            int price = item;
            repeat count times { sum += price; }
        }
        return sum;
    }
}
