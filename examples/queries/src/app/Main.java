package app;

import java.util.List;

require macro query.Query;

public class Main {
    record Book(String title, int year, int shelf) {}
    record Shelf(int number, String room) {}

    public static void main(String[] args) {
        var books = List.of(new Book("Atlas", 1990, 1), new Book("Birds", 2015, 2), new Book("Clocks", 2015, 1),
            new Book("Dunes", 2021, 2));
        var shelves = List.of(new Shelf(1, "hall"), new Shelf(2, "study"));
        var recent = from book in books
                     let age = 2025 - book.year()
                     where age < 20
                     join shelf in shelves on book.shelf() equals shelf.number()
                     orderby age, book.title() descending
                     select book.title() + " (" + age + ", " + shelf.room() + ")";
        recent.forEach(System.out::println);
        System.out.println(from book in books group book.title() by book.year());
    }
}
