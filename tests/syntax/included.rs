//! `include` and `define`.

use expect_test::expect;
use lowertest::exemplars::Suite;
use lowertest::{Syntax, assert_debug, assert_value, is, value};

use crate::common::model::*;

const PETS: &str = "// Pets of the whole project.
$age = 3
$tom = (Tom cat $age)
$odd = (Odd cat
  old)
$any_cat = (_ cat ..)
$rex = Pet { name: \"Rex\", species: Dog, age: None }";

fn project() -> Syntax {
    Syntax::new().include(PETS).define("home", point(1, 2))
}

#[test]
fn every_entry_point_has_the_definitions() {
    let pets: Vec<Pet> = value!(in project(), "[$tom (..$rex age: $n)]", n = 9);
    assert_value!(pets, "[(Tom cat 3) (Rex dog 9)]");
    assert_value!(in project(), pets, "{(..$rex age: >5) $any_cat}");
    assert_debug!(in project(), pets, "[_ (..$rex age: _)]");
    assert_eq!(project().from_str::<Point>("(..$home y: 5) // no line end").unwrap(), point(1, 5));
    assert_eq!(
        project().strict().from_str::<Flat<Point>>("{only: $home}").unwrap(),
        flat(point(1, 2))
    );
    assert_eq!(project().from_str::<(&str, u8)>("[own $age]").unwrap(), ("own", 3));
    assert!(project().check::<Pet>("$rex").is_empty());
    let mut syntax = project();
    let mut stream = syntax.deserializer("$age 4 $age").into_iter::<u8>();
    assert_eq!((stream.next().unwrap().unwrap(), stream.byte_offset()), (3, 4));
    assert_eq!(stream.map(Result::unwrap).collect::<Vec<_>>(), [4, 3]);
}

#[test]
fn the_nearest_definition_wins_and_an_included_one_keeps_its_meaning() {
    let read =
        |mut syntax: Syntax, text| syntax.from_str::<(u8, Pet)>(text).map(|it| (it.0, it.1.age));
    assert_eq!(read(project(), "$age = 4 [$age $tom]").unwrap(), (4, Some(3)));
    assert_eq!(read(project().define("age", 5), "[$age $tom]").unwrap(), (5, Some(3)));
    assert_eq!(
        read(project().include("$tom = (..$tom age: 6)"), "[$age $tom]").unwrap(),
        (3, Some(6))
    );
    let (age, tom): (u8, Pet) = value!(in project(), "[$age $tom]", age = 7);
    assert_value!(in project(), (age, &tom), "[$age $tom]", age = 7);
    assert_value!(in project(), (age, &tom), "$age = 7 [$age $tom]");
    assert_eq!((age, tom.age), (7, Some(3)));
}

#[test]
fn an_update_never_names_a_shadowed_definition() {
    let syntax = Syntax::new().include("$n = 1 $all = [$n 2]");
    let test = std::panic::AssertUnwindSafe(
        || assert_value!(in syntax, [[1, 3], [5, 5]], "$n = 5 [$all [$n $n]]"),
    );
    let message = std::panic::catch_unwind(test).unwrap_err().downcast::<String>().unwrap();
    assert!(message.contains("[[1 3] [5 5]]") && !message.contains("shadowed"), "{message}");
}

#[test]
fn an_included_text_may_use_what_is_defined_later() {
    let syntax = Syntax::new().include("$p = ($x $y)").define("x", 1);
    assert_value!(in syntax, point(1, 2), "$p", y = 2);
    let error = Syntax::new().include("$a = [$b]").include("\n$b = [$a]").from_str::<u8>("$a");
    assert_eq!(
        error.unwrap_err().to_string(),
        "undefined exemplar `$a` at line 2 column 7 of the included text"
    );
}

#[test]
fn an_error_names_the_included_line() {
    let text = "[$tom\n $odd]";
    let error = project().from_str::<Vec<Pet>>(text).unwrap_err();
    assert_eq!((error.line(), &text[error.span()]), (5, "$odd"));
    expect![[r#"
        expected u8, found `old` at line 5 column 3 of the included text
        5 |   old)
          |   ^^^
        2 |  $odd]
          |  ^^^^ `$odd` is used here
          = reading: field `age` of `Pet`
          = path: [1].age"#]]
    .assert_eq(&format!("{error:#}"));
    let errors = project().check::<Vec<Pet>>("[$odd (x fish) $tom");
    assert!(errors.len() == 1 && errors[0].is_eof(), "{errors:?}");
    let lines = project().check::<Vec<Pet>>("[$odd (x fish) $tom]").into_iter().map(|it| it.line());
    assert_eq!(Vec::from_iter(lines), [5, 1]);
    let error = project().from_str::<(u8, u8)>("[$age]").unwrap_err();
    assert!(error.to_string().ends_with("at line 1 column 1"), "{error}");
    assert!(project().from_str::<u8>("$age 1").unwrap_err().to_string().ends_with("column 6"));
}

#[test]
fn a_faulty_included_text_fails_every_read() {
    for (text, words) in [
        ("$a = 1\n$b = (2", "at line 2"),
        ("$a = 1\n2", "expected `$name = value`, found `2` at line 2 column 1"),
        ("$a = 1\n$b =", "expected `$name = value`, found `$b` at line 2 column 1"),
        ("$a = 1\n$a = 2", "defined twice at line 2 column 1"),
    ] {
        let error = Syntax::new().include(text).from_str::<u8>("1").unwrap_err().to_string();
        assert!(error.contains(words) && error.ends_with("of the included text"), "{error}");
    }
    assert!(Syntax::new().define("two words", 1).from_str::<u8>("1").is_err());
    assert!(
        Syntax::new().define("odd", is(|n: u8| n % 2 == 1)).from_str::<String>("$odd").is_err()
    );
}

#[test]
fn a_long_chain_takes_no_stack() {
    let chain = String::from_iter((1..5000).map(|n| format!("$n{n} = $n{}\n", n - 1)));
    assert_eq!(Syntax::new().define("n0", 7).include(&chain).from_str::<u8>("$n4999").unwrap(), 7);
}

#[test]
fn a_suite_has_them_and_the_new_forms() {
    let run = |cases: &str| {
        let syntax = project().define("young", is(|age: u8| age < 5));
        let suite = Suite::parse_with(cases, syntax).unwrap();
        let errors = suite.check::<Vec<Pet>, Vec<Pet>, ()>();
        (errors.len(), suite.run_plain(|pets: Vec<Pet>| pets).to_string())
    };
    let passing = "(case a [$tom $rex] gives: [$tom (..$rex)] matches: {$rex (_ _ $young)})
        (case b [$rex $tom $rex] matches: [.. (..$tom age: 1..5) .. $rex ..])";
    assert_eq!(run(passing), (0, "2 passed, 0 failed".to_owned()));
    let (errors, report) = run("(case a [(Old cat 9)] matches: [(_ _ $young)])");
    assert!(errors == 0 && report.contains("`$young` does not hold for 9"), "{report}");
    let (errors, report) = run("(case a [$tom] gives: [(..$tom name: Tim)]) (case b [$odd])");
    assert!(report.contains("+ [(..$tom name: Tom)]"), "{report}");
    assert!(errors == 1 && report.contains("line 5 column 3 of the included text"), "{report}");
}
