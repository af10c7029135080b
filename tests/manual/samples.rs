//! Copied from the manual by `UPDATE_EXPECT=1 cargo test`.

mod readme_1 {
use lowertest::{assert_value, value};

type Span = std::ops::Range<u32>;

#[derive(serde::Serialize, serde::Deserialize)]
enum Expr {
    Int(i64, #[serde(default)] Span),
    Var(String, #[serde(default)] Span),
    Add(Box<Expr>, Box<Expr>, #[serde(default)] Span),
}

fn fold(expr: Expr) -> Expr {
    let Expr::Add(left, right, span) = expr else { return expr };
    match (fold(*left), fold(*right)) {
        (Expr::Int(a, _), Expr::Int(b, _)) => Expr::Int(a + b, span),
        (left, right) => Expr::Add(left.into(), right.into(), span),
    }
}

#[test]
fn constants_are_folded() {
    let sum = value!("(add (var x) (add (int 2) (int 3) (5 10)))"); // `(5 10)` is a span
    assert_value!(fold(sum), "(add (var x) (int 5 _))"); // `_` is any value
}
}

mod readme_2 {
use lowertest::{assert_debug, assert_text, assert_value};

#[test]
fn three_assertions() {
    let stock = std::collections::HashMap::from([("tea", vec![3, 1]), ("rum", vec![])]);
    assert_value!(stock, "{tea: [>0 _] ..}"); // any Serialize; `_` and `..` leave parts open

    let parsed = "4x".parse::<u8>();
    assert_debug!(parsed, "(err (parse_int_error invalid_digit))"); // any Debug
    assert_text!(parsed.unwrap_err(), "invalid digit [..]"); // any Display
}
}

mod assertions_1 {
use lowertest::{assert_value, value};

#[derive(serde::Serialize, serde::Deserialize)]
enum Plan {
    Get(String),
    Limit { input: Box<Plan>, rows: u32, offset: Option<u32> },
}

fn first_page(plan: Plan) -> Plan {
    Plan::Limit { input: Box::new(plan), rows: 10, offset: None }
}

#[test]
fn a_page_is_a_limit() {
    let page = first_page(value!("(get orders)"));
    assert_value!(page, "(limit (get orders) _)");
    assert_value!(page, "(limit rows: 10 ..)");
}
}

mod assertions_2 {
use lowertest::{Syntax, assert_debug};

#[derive(Debug)]
enum Expr { Name(ExprName), BinOp(ExprBinOp) }

#[derive(Debug)]
struct ExprName { range: std::ops::Range<u32>, id: String }

#[derive(Debug)]
struct ExprBinOp { left: Box<Expr>, op: char, right: Box<Expr> }

#[test]
fn a_sum_is_parsed() {
    let name = |id: &str, at| Box::new(Expr::Name(ExprName { range: at..at + 1, id: id.into() }));
    let sum = Expr::BinOp(ExprBinOp { left: name("x", 0), op: '+', right: name("y", 4) });

    assert_debug!(in Syntax::new().hide_field("range"), sum, "(bin_op (name x) + _)");
    assert_debug!(sum, r#"
        BinOp(
            ExprBinOp {
                left: Name(ExprName { range: 0..1, id: "x" }),
                ..
            },
        )
    "#);
}
}

mod assertions_3 {
use lowertest::assert_text;

fn build(files: &[&str]) -> String {
    let start = std::time::Instant::now();
    let steps: String = files.iter().map(|file| format!("  compiling {file}\n")).collect();
    format!("building {} files\n{steps}done in {:?}: ok", files.len(), start.elapsed())
}

#[test]
fn a_build_says_how_it_went() {
    assert_text!(build(&["a.rs", "b.rs"]), "
        building 2 files
        ...
        done in [..]: ok
        ");
}
}

mod assertions_4 {
use lowertest::{assert_value, value};

#[track_caller]
fn sorts(input: &str, pattern: &str) {
    let mut numbers: Vec<i32> = value!(input);
    numbers.sort();
    assert_value!(numbers, pattern);
}

#[test]
fn the_least_comes_first() {
    sorts("[3 -1 2]", "[-1 ..]");
}
}

mod insta_1 {
use lowertest::{Syntax, assert_value};

#[derive(serde::Serialize)]
struct User { id: u32, name: &'static str, roles: Vec<Role> }

#[derive(serde::Serialize)]
enum Role { Admin, Guest { days: u8 } }

#[test]
fn a_user_is_created() {
    let user = User { id: std::process::id(), name: "Ann", roles: vec![Role::Admin, Role::Guest { days: 3 }] };

    assert_value!(user, r#"
    {
      "id": _,
      "name": "Ann",
      "roles": [
        "Admin",
        {
          "Guest": {
            "days": 3
          }
        }
      ]
    }
    "#);
    assert_value!(user, "(_ Ann [admin (guest 3)])");
    assert_value!(in Syntax::new().hide_field("id"), user, "(Ann {admin ..})");
}
}

mod insta_2 {
use lowertest::assert_text;

// Was `fn check(input: &str, expect: Expect)`, which ended in `expect.assert_eq(&actual)`.
#[track_caller]
fn check(input: &str, expected: &str) {
    let actual = input.split(' ').collect::<Vec<_>>().join("\n");
    assert_text!(actual, expected);
}

#[test]
fn words_are_split() {
    check("let x", r#"
        let
        x
        "#);
}
}

#[cfg(feature = "tools")]
mod migration_1 {
#[derive(serde::Serialize, serde::Deserialize)]
struct Size { w: u8, height: u8 }

#[test]
fn fixtures_fit_the_types() {
    lowertest::schema::of::<Size>().unwrap()
        .guard("tests/fixtures/size.schema")
        .fixtures::<Size>("tests/fixtures/sizes")                // a file, or a folder
        .cases::<Size, u32, String>("tests/fixtures/area.cases") // input, output, errors
        .assert_matches();
}
}

#[cfg(feature = "tools")]
mod migration_2 {
use lowertest::schema::{self, Migration, Schema};

#[derive(serde::Deserialize)]
struct Size { height: u8, width: u8, depth: u8 }

#[test]
fn print_the_migrated_text() -> lowertest::Result<()> {
    let old: Schema = lowertest::from_file("tests/fixtures/size.schema")?;
    let migration = Migration::between(&old, &schema::of::<Size>()?)
        .rename("Size.w", "width")
        .fill("Size.depth", "9");

    let text = migration.apply("$a4 = (210 /* wide */ 0xFF) (..$a4 w: 100)")?;
    println!("{text}");
    assert_eq!(text, "$a4 = (0xFF 210 /* wide */ 9) (..$a4 width: 100)");
    Ok(())
}
}

#[cfg(feature = "tokens")]
mod original_1 {
use lowertest::Value;
use lowertest::compat::{TestDeserializeContext, deserialize, serialize, tokenize};
use proc_macro2::TokenTree;

#[derive(Debug, PartialEq, serde::Deserialize, serde::Serialize)]
enum Expr { Column(usize), Not(Box<Expr>) }

struct Columns;

impl TestDeserializeContext for Columns {
    fn override_syntax<I: Iterator<Item = TokenTree>>(
        &mut self,
        first: TokenTree,
        rest: &mut I,
        type_name: &str,
    ) -> Result<Option<String>, String> {
        if type_name != "Expr" || first.to_string() != "#" {
            return Ok(None);
        }
        let index: usize = deserialize(rest, "usize", self)?;
        Ok(Some(format!(r#"{{"Column": {index}}}"#))) // or "(column {index})"
    }

    fn reverse_syntax_override(&mut self, value: &Value, type_name: &str) -> Option<String> {
        match (type_name, value) {
            ("Expr", Value::Variant(name, fields)) if name == "Column" => {
                Some(format!("#{}", fields[0]))
            }
            _ => None,
        }
    }
}

#[test]
fn a_column_is_read_and_written() -> Result<(), String> {
    let expr: Expr = deserialize(&mut tokenize("(not #3)")?.into_iter(), "Expr", &mut Columns)?;
    assert_eq!(expr, Expr::Not(Box::new(Expr::Column(3))));
    assert_eq!(serialize(&expr, "Expr", &mut Columns), "(Not #3)");
    Ok(())
}
}

mod serde_json_1 {
use lowertest::{assert_text, value};

#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Call { method: String, params: serde_json::Value, id: Option<u32> }

#[test]
fn a_call_is_read() -> lowertest::Result<()> {
    let call: Call = lowertest::from_str(r#"{"method": "add", "params": {"to": [1, 2]}}"#)?;
    assert_eq!(call, value!("(add {to: [1 2]})"));

    let params: serde_json::Value = value!("{to: [1 $n]}", n = 1 + 1);
    assert_eq!(call.params, params);
    assert_eq!(lowertest::to_string_terse(&call)?, "(add {to: [1 2]})");
    Ok(())
}

#[test]
fn the_wire_is_json() -> serde_json::Result<()> {
    let call: Call = value!("(ping [] 7)");
    assert_text!(serde_json::to_string(&call)?, r#"{"method":"ping","params":[],"id":7}"#);
    assert!(serde_json::from_str::<Call>(r#"{"method": 5, "params": []}"#).is_err());
    Ok(())
}
}

mod services_1 {
use std::time::SystemTime;

use lowertest::{Syntax, assert_value, is, value};
use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
#[serde(tag = "type", rename_all_fields = "camelCase")]
enum Command { PlaceOrder { order_id: u32, prices: Vec<f64>, coupon: Option<String> } }

#[derive(Serialize)]
#[serde(tag = "type", rename_all_fields = "camelCase")]
enum Event {
    Placed { order_id: u32, created_at: SystemTime, total: f64 },
    Invoiced { order_id: u32, created_at: SystemTime, number: String },
}

fn handle(Command::PlaceOrder { order_id, prices, .. }: Command) -> Vec<Event> {
    let created_at = SystemTime::now();
    vec![
        Event::Placed { order_id, created_at, total: prices.iter().sum() },
        Event::Invoiced { order_id, created_at, number: format!("A-{order_id}") },
    ]
}

fn shop() -> Syntax {
    Syntax::new().hide_field("orderId").hide_field("createdAt").with_tolerance(1e-9)
}

#[test]
fn an_order_is_invoiced() {
    let (id, start) = (std::process::id(), SystemTime::now());
    let events = handle(value!("(place_order $id [0.1 0.2])", id = id));

    assert_value!(events, "[(placed $id _ >0) (invoiced $id ..)]", id = id);
    assert_value!(in shop(), events, "[(placed 0.3) (invoiced _ orderId: $id)]", id = id);

    let recent = is(|at: SystemTime| at >= start);
    assert_value!(events, "[(placed createdAt: $recent ..) ..]", recent = recent);
}
}

mod services_2 {
use lowertest::assert_value;
use serde::Serialize;

#[derive(Serialize)]
#[serde(untagged)]
enum Response<'a> { Found { data: Order<'a> }, Failed { error: &'a str } }

#[derive(Serialize)]
struct Order<'a> { item: &'a str, #[serde(flatten)] state: State }

#[derive(Serialize)]
#[serde(tag = "state", rename_all = "kebab-case")]
enum State { OnHold { days: u8 } }

fn find(item: &str) -> Response<'_> {
    match item {
        "tea" => Response::Found { data: Order { item, state: State::OnHold { days: 3 } } },
        _ => Response::Failed { error: "not found" },
    }
}

#[test]
fn an_order_is_found() -> serde_json::Result<()> {
    assert_value!(find("tea"), "{data: {item: tea state: on-hold days: <7}}");
    assert_value!(find("rum"), "{error: _}");

    let wire = serde_json::to_value(find("tea"))?;
    assert_value!(wire, r#"{"data": {"item": "tea", "state": "on-hold", "days": _}}"#);
    Ok(())
}
}

mod suites_1 {
use lowertest::exemplars::Suite;

#[derive(serde::Serialize, serde::Deserialize)]
enum Token { Number(u32), Word(String) }

fn tokens(text: String) -> Vec<Token> {
    let token = |word: &str| word.parse().map_or(Token::Word(word.into()), Token::Number);
    text.split_whitespace().map(token).collect()
}

#[test]
fn tokenizer() -> lowertest::Result<()> {
    let suite = Suite::parse(r#"
        (case mixed "add 2" gives: [(word add) (number 2)])
        (case last_word "a b 7" matches: [.. (number _)])
        (case negative "-1" gives: [(number 1)] ignore: "signs are not read yet")
    "#)?;
    suite.run_plain(tokens).assert_passed();
    Ok(())
}
}

mod suites_2 {
use std::num::ParseIntError;
use lowertest::exemplars::Suite;

#[derive(serde::Serialize, serde::Deserialize)]
struct Arguments { digits: String, radix: Option<u32> }

fn parse(Arguments { digits, radix }: Arguments) -> Result<u8, ParseIntError> {
    u8::from_str_radix(&digits, radix.unwrap_or(10))
}

#[test]
fn numbers() -> lowertest::Result<()> {
    let suite = Suite::parse(r#"
        $hex = (ff radix: 16)
        (case decimal (12) gives: 12)
        (case largest $hex gives: 255)
        (case too_large (..$hex digits: 100) errors: "number too large to fit in target type")
        (case empty ("") errors_match: _)
    "#)?;
    suite.run_displaying(parse).assert_passed();
    Ok(())
}
}

mod suites_3 {
use std::collections::BTreeMap;

use chrono::NaiveDate;
use lowertest::exemplars::{self, Suite};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Form { names: Vec<String>, species: u32, from: NaiveDate, until: NaiveDate }

#[derive(Serialize, Deserialize)]
struct Row { name: String, species: u32, days: i64 }

fn book(form: Form) -> Result<Vec<Row>, BTreeMap<String, String>> {
    exemplars::called("date_order");
    let days = (form.until - form.from).num_days();
    if days < 0 {
        return Err([("until".into(), "is before the start".into())].into());
    }
    Ok(form.names.into_iter().map(|name| Row { name, species: form.species, days }).collect())
}

#[test]
fn bookings() -> lowertest::Result<()> {
    let suite = Suite::parse(r#"
        $valid = ([Daisy Clover] 1 2201-03-01 2201-03-15)
        (defaults retains: [species] splits: {names: name})

        (case two_weeks $valid adds: {days: 14})
        (case backwards (..$valid until: 2201-02-01)
            errors: {until: "is before the start"}
            delegates: [date_order])
    "#)?;
    suite.run(book).assert_passed();
    Ok(())
}
}

mod syntax_1 {
use lowertest::{Syntax, assert_value, value};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Expr { kind: Kind, span: Span }

#[derive(Serialize, Deserialize)]
enum Kind {
    Int(i64),
    Call { name: String, arguments: Vec<Expr>, distinct: bool, filter: Option<Box<Expr>> },
}

#[derive(Default, Serialize, Deserialize)]
struct Span { start: u32, end: u32 }

fn syntax() -> Syntax {
    Syntax::new().strict().omit_empty().hide::<Span>(Span::default).inline::<Expr>()
}

#[test]
fn a_call_has_no_noise() -> lowertest::Result<()> {
    let mut call: Expr = value!(in syntax(), "(call sum [(call now) (int 1)])");

    call.span = Span { start: 7, end: 20 }; // Neither compared nor written.
    assert_value!(in syntax(), call, "(call sum [_ (int 1)])");
    assert_eq!(syntax().to_string_terse(&call)?, "(call sum [(call now) (int 1)])");

    // The same value, without the settings:
    assert_eq!(
        lowertest::to_string(&call)?,
        r#"((Call "sum" [((Call "now" [] false null) (0 0)) ((Int 1) (0 0))] false null) (7 20))"#
    );
    Ok(())
}
}

mod syntax_2 {
use lowertest::{Input, Output, Result, Syntax, assert_value, value};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
enum Scalar { Column(usize), Literal(i64, Width), Gt(Box<Scalar>, Box<Scalar>) }

#[derive(PartialEq, Serialize, Deserialize)]
enum Width { Int32, Int64 }

fn read(input: &mut Input) -> Result<Option<Scalar>> {
    if input.peek().is_some_and(|token| token.starts_with('#')) {
        let index = input.atom()?[1..].parse().map_err(|_| input.error("expected `#` and a number"))?;
        return Ok(Some(Scalar::Column(index)));
    }
    let Ok(value) = input.read() else { return Ok(None) }; // the default syntax
    let width = if input.is_empty() { Width::Int64 } else { input.read()? };
    Ok(Some(Scalar::Literal(value, width)))
}

fn write(scalar: &Scalar, out: &mut Output) -> Result<bool> {
    match scalar {
        Scalar::Column(index) => out.text(format_args!("#{index}")),
        Scalar::Literal(value, width) => {
            out.value(value)?;
            if *width != Width::Int64 {
                out.value(width)?;
            }
        }
        _ => return Ok(false), // the default syntax
    }
    Ok(true)
}

#[test]
fn columns_and_literals_are_short() -> Result<()> {
    let mut syntax = Syntax::new().on_read(read).on_write(write);
    let scalars: Vec<Scalar> = value!(in syntax, "[(gt #3 1) (gt #0 (1 int32))]");
    assert_value!(scalars, "[(gt (column 3) (literal 1 int64)) _]");
    assert_eq!(syntax.to_string_terse(&scalars)?, "[(gt #3 1) (gt #0 (1 int32))]");

    let error = syntax.from_str::<Scalar>("(gt #x 1)").err().unwrap();
    assert_eq!(error.to_string(), "expected `#` and a number at line 1 column 5");
    Ok(())
}
}

mod syntax_3 {
use lowertest::{Input, Syntax};

#[test]
fn columns_go_by_name() -> lowertest::Result<()> {
    let mut syntax = Syntax::with_state(vec!["id", "total"]).on_read(|input: &mut Input<Vec<&str>>| {
        let name = input.atom()?;
        Ok(input.state().iter().position(|column| *column == name))
    });
    assert_eq!(syntax.from_str::<Vec<usize>>("[total 7]")?, [1, 7]);

    syntax.state().push("tax");
    assert_eq!(syntax.from_str::<usize>("tax")?, 2);
    Ok(())
}
}

mod values_1 {
use lowertest::value;

#[derive(Debug, PartialEq, serde::Deserialize)]
enum Plan {
    Get(String),
    TopK { input: Box<Plan>, order: Vec<usize>, limit: Option<u64> },
}

#[test]
fn a_plan_takes_one_line() {
    let plan: Plan = value!("(top_k (get orders) [2 0] limit: 10)");

    let input = Box::new(Plan::Get("orders".into()));
    assert_eq!(plan, Plan::TopK { input, order: vec![2, 0], limit: Some(10) });
}

#[test]
fn json_and_debug_output_read_too() {
    let plan: Plan = value!("(top_k (get orders) [])");

    assert_eq!(plan, value!(r#"{"TopK": {"input": {"Get": "orders"}, "order": []}}"#));
    assert_eq!(plan, value!(r#"TopK { input: Get("orders"), order: [], limit: None }"#));
}
}

mod values_2 {
use lowertest::value;

#[derive(serde::Serialize, serde::Deserialize)]
struct Job { name: String, retries: u8, urgent: bool }

#[test]
fn two_jobs_differ_in_one_field() {
    let [nightly, hurried]: [Job; 2] = value!("$job = (backup 3 false) [$job (..$job urgent: true)]");
    assert!(hurried.urgent && hurried.name == nightly.name);

    let renamed: Job = value!("(..$job name: $name)", job = hurried, name = "a) (b");
    assert_eq!((renamed.name.as_str(), renamed.retries), ("a) (b", 3));
}
}

mod values_3 {
use lowertest::{Syntax, assert_value, value};

#[derive(serde::Serialize, serde::Deserialize)]
struct Person { name: String, age: u8, joined: (u16, u8), home: Option<Address> }

#[derive(serde::Serialize, serde::Deserialize)]
struct Address { city: String }

const PEOPLE: &str = "
    $alice = (Alice 30 $today)
    $bob = (..$alice name: Bob)
";

fn project() -> Syntax {
    Syntax::new().include(PEOPLE).define("today", (2027, 1))
}

#[test]
fn a_child_has_a_home() {
    let child: Person = value!(in project(), "(..$bob age: 3 home.city: Oslo)");
    assert_value!(in project(), child, "(Bob <18 $today (Oslo))");
}
}

mod values_4 {
use std::collections::VecDeque;

#[derive(serde::Deserialize)]
enum Call { Push(u32), Pop(Option<u32>), Rotate { by: usize } }

#[test]
fn a_queue_rotates() -> lowertest::Result<()> {
    let script = "(push 1) (push 2) (rotate by: 1) (pop 2) (pop 1) (pop null)";
    let mut queue = VecDeque::new();
    for call in lowertest::Deserializer::from_str(script).strict().into_iter() {
        match call? {
            Call::Push(item) => queue.push_back(item),
            Call::Pop(expected) => assert_eq!(queue.pop_front(), expected),
            Call::Rotate { by } => queue.rotate_left(by),
        }
    }
    Ok(())
}
}

mod values_5 {
use lowertest::{Style, Syntax};

#[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
struct Job { name: String, owner: Option<String>, retries: u8 }

#[test]
fn a_fixture_is_written_and_read() -> Result<(), Box<dyn std::error::Error>> {
    let jobs = vec![Job { name: "backup".into(), owner: None, retries: 3 }];
    let text = Style::new().pretty(80).to_string_terse(&jobs)?;
    assert_eq!(text, "[(backup retries: 3)]");

    let path = std::env::temp_dir().join(format!("jobs-{}.txt", std::process::id()));
    std::fs::write(&path, text)?;
    assert_eq!(Syntax::new().strict().from_file::<Vec<Job>>(&path)?, jobs);
    Ok(std::fs::remove_file(path)?)
}
}
