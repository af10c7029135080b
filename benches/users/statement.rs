//! A user's crate that reads and writes sqlparser's `Statement`.

use sqlparser::ast::Statement;
use sqlparser::dialect::GenericDialect;
use sqlparser::parser::Parser;

fn main() {
    let statement = Parser::parse_sql(&GenericDialect, "SELECT a + 1 FROM t").unwrap().remove(0);
    let text = format::to_string(&statement).unwrap();
    assert_eq!(format::from_str::<Statement>(&text).unwrap(), statement);
}
