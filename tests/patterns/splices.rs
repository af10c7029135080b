//! `value!`.

use std::collections::BTreeMap;

use lowertest::{assert_value, value};

use crate::patterns::failure;

types! {
    enum Plan { Get(String), Limit { input: Box<Plan>, rows: Option<u8> } }
    #[serde(tag = "kind")]
    enum Tagged { View { plan: Plan } }
}

#[test]
fn a_spliced_value_is_one_value_whatever_it_holds() {
    for text in [") (", "$other", "..$text", "\"", "// no comment", "null", "a\nb", "_", ""] {
        let texts: Vec<Option<String>> = value!("[$text x $text]", text = text);
        assert_eq!(texts, [Some(text.to_owned()), Some("x".to_owned()), Some(text.to_owned())]);
    }
    assert!(failure(|| drop::<Vec<u8>>(value!("[$n]", n = "5"))).unwrap().contains("expected u8"));
}

#[test]
fn it_stands_wherever_an_exemplar_can() {
    let scan: Plan = value!("(get orders)");
    let limit: Plan =
        value!("$two = (limit $scan 2) (limit $two $rows)", scan = scan, rows = 1 + 2,);
    assert_value!(limit, "(limit (limit (get orders) 2) 3)");
    let changed: Plan = value!("(..$limit rows: null input.rows: 9)", limit = limit);
    assert_value!(changed, "(limit (limit (get orders) 9))");
    let view: Tagged = value!("(view $plan)", plan = &changed);
    assert_value!(view, "(view (Limit input: (Limit rows: 9 ..) rows: null))");
    let map: BTreeMap<(u8, u8), u8> = value!("{$type: 1}", r#type = (1, 2));
    assert_eq!(map[&(1, 2)], 1);
}

#[test]
fn without_values_the_result_may_borrow() {
    let words: Vec<&str> = value!("[a b]");
    assert_eq!(words, ["a", "b"]);
}

#[test]
fn a_faulty_text_panics_with_its_place() {
    let plan = |make: fn() -> Plan| failure(|| drop(make())).unwrap();
    assert!(plan(|| value!("{Limit: {input: (get t) row: 1}}")).contains("did you mean `rows`?"));
    let message = plan(|| value!("(limit $scan\n  300)", scan = Plan::Get("t".into())));
    assert!(message.contains("at line 2 column 3\n2 |   300)"), "{message}");
    assert!(plan(|| value!("(get $tabel $table)", table = "t")).contains("`$tabel`"));
    assert_eq!(plan(|| value!("(get table)", table = "t")), "the text does not use `$table`");
}
