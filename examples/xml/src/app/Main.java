package app;

import java.util.List;

require macro xml.Literal;

public class Main {
    public static void main(String[] args) {
        List<String> dishes = List.of("fish & chips", "soup");
        System.out.println(
            <menu size={dishes.size()} lang="en">
                <title>Today's "best" at {6 * 2}</title>
                {dishes.stream().map(dish -> <dish>{dish}</dish>).toList()}
                <end/>
            </menu>);
    }
}
