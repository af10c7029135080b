//! The terse text with a width.

use expect_test::expect;
use lowertest::{Style, Value};

fn laid_out(text: &str, width: usize) -> String {
    let value: Value = text.parse().unwrap();
    Style::new().pretty(width).to_string_terse(&value).unwrap() + "\n"
}

#[test]
fn closers_heads_and_labels_stay() {
    let text = "(filter (get orders) (map input: (get items) by: [(add a b) (mul c d)] \
                having: (bin and (gt first 5) (bin or (lt second 10) (eq third never)))))";
    expect![[r#"
        (filter (get orders)
          (map
            input: (get items)
            by: [(add a b) (mul c d)]
            having: (bin and (gt first 5)
              (bin or
                (lt second 10)
                (eq third never)))))
    "#]]
    .assert_eq(&laid_out(text, 40));
}

#[test]
fn scalars_fill_the_line() {
    let text =
        "{ids: [1 2 3 4 5 6 7 8 9 10 11 12 13 14] a_label_that_is_long: [[1 2 3 4] [5 6 7 8]]}";
    expect![[r#"
        {ids: [1 2 3 4 5 6 7 8 9 10
               11 12 13 14]
         a_label_that_is_long: [
           [1 2 3 4]
           [5 6 7 8]]}
    "#]]
    .assert_eq(&laid_out(text, 28));
}

#[test]
fn the_width_counts_closers_and_wide_characters() {
    assert_eq!(laid_out("[[1 2] [3 4 5 6]]", 11), "[[1 2]\n [3 4 5 6]]\n");
    assert_eq!(laid_out("[[1 2] [3 4 5 6]]", 10), "[[1 2]\n [3 4 5\n  6]]\n");
    assert_eq!(laid_out("[日本 日本]", 10), "[日本\n 日本]\n");
    assert_eq!(laid_out("{a: [] b: {}}", 0), "{a: []\n b: {}}\n");
    assert_eq!(laid_out("[1 2]", usize::MAX), "[1 2]\n");
}
