//! The main job, as a crate outside the checkout does it.

use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Plan {
    Get(String),
    Limit { input: Box<Plan>, count: u64 },
}

fn main() -> lowertest::Result<()> {
    let plan: Plan = lowertest::from_str("(limit (get orders) count: 5)")?;
    assert_eq!(plan, Plan::Limit { input: Box::new(Plan::Get("orders".into())), count: 5 });
    assert_eq!(lowertest::to_string(&plan)?, r#"(Limit (Get "orders") 5)"#);

    let error = lowertest::from_str::<Plan>("(limit (got orders) 5)").unwrap_err();
    assert_eq!((error.line(), error.column()), (1, 9));
    Ok(())
}
