//! The code under test: query plans, and a pass that moves filters towards the tables.

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub enum Plan {
    Get {
        table: String,
        arity: usize,
    },
    Filter(Box<Plan>, Vec<Scalar>),
    Project(Box<Plan>, Vec<Column>),
    /// Each pair of rows. The columns of the right side follow those of the left.
    Join(Box<Plan>, Box<Plan>),
    Union(Box<Plan>, Box<Plan>),
    Limit(Box<Plan>, u64),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Column(pub usize);

#[derive(Clone, Serialize, Deserialize)]
pub enum Scalar {
    Column(Column),
    Number(i64),
    Eq(Box<Scalar>, Box<Scalar>),
    Gt(Box<Scalar>, Box<Scalar>),
}

impl Plan {
    fn arity(&self) -> usize {
        match self {
            Plan::Get { arity, .. } => *arity,
            Plan::Project(_, columns) => columns.len(),
            Plan::Join(left, right) => left.arity() + right.arity(),
            Plan::Filter(input, _) | Plan::Union(input, _) | Plan::Limit(input, _) => input.arity(),
        }
    }

    fn filtered(self, predicates: Vec<Scalar>) -> Plan {
        if predicates.is_empty() { self } else { Plan::Filter(Box::new(self), predicates) }
    }
}

impl Scalar {
    fn columns(&mut self) -> Vec<&mut usize> {
        match self {
            Scalar::Column(Column(index)) => vec![index],
            Scalar::Number(_) => Vec::new(),
            Scalar::Eq(a, b) | Scalar::Gt(a, b) => {
                a.columns().into_iter().chain(b.columns()).collect()
            }
        }
    }
}

pub fn push_filters_down(plan: Plan) -> Plan {
    push(plan, Vec::new())
}

/// `plan` filtered by `predicates`, with each of them as far down as it can go.
fn push(plan: Plan, mut predicates: Vec<Scalar>) -> Plan {
    let below = |input: Box<Plan>, predicates| Box::new(push(*input, predicates));
    match plan {
        Plan::Get { .. } => plan.filtered(predicates),
        Plan::Filter(input, own) => push(*input, [own, predicates].concat()),
        Plan::Project(input, columns) => {
            for index in predicates.iter_mut().flat_map(Scalar::columns) {
                *index = columns[*index].0;
            }
            Plan::Project(below(input, predicates), columns)
        }
        Plan::Join(left, right) => {
            let (split, mut on_left, mut on_right) = (left.arity(), Vec::new(), Vec::new());
            let mut on_both = Vec::new();
            for mut predicate in predicates {
                let columns = predicate.columns();
                if columns.iter().all(|index| **index < split) {
                    on_left.push(predicate);
                } else if columns.iter().all(|index| **index >= split) {
                    columns.into_iter().for_each(|index| *index -= split);
                    on_right.push(predicate);
                } else {
                    on_both.push(predicate);
                }
            }
            Plan::Join(below(left, on_left), below(right, on_right)).filtered(on_both)
        }
        Plan::Union(a, b) => Plan::Union(below(a, predicates.clone()), below(b, predicates)),
        // Below the limit, a filter would let other rows in.
        Plan::Limit(input, count) => {
            Plan::Limit(below(input, Vec::new()), count).filtered(predicates)
        }
    }
}
