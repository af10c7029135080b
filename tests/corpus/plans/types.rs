//! Just enough of a query plan for the inputs in `plans/`.

fixtures! {
    pub enum Plan {
        Constant { rows: Vec<Vec<Datum>>, relation: Relation },
        Get { name: String, target: Target },
        Let { name: String, value: Box<Plan>, body: Box<Plan> },
        Project(Box<Plan>, Vec<usize>),
        Map(Box<Plan>, Vec<Scalar>),
        FlatMap(Box<Plan>, TableFunction, Vec<Scalar>),
        Filter(Box<Plan>, Vec<Scalar>),
        Join(Vec<Plan>, Vec<Vec<Scalar>>),
        Reduce(Box<Plan>, Vec<Scalar>, Vec<Aggregate>),
        TopK {
            input: Box<Plan>,
            group: Vec<usize>,
            order: Vec<Order>,
            #[serde(skip_serializing_if = "Option::is_none")]
            limit: Option<u64>,
            #[serde(skip_serializing_if = "Option::is_none")]
            offset: Option<u64>,
        },
        Negate(Box<Plan>),
        Threshold(Box<Plan>),
        Union(Vec<Plan>),
        ArrangeBy(Box<Plan>, Vec<Vec<Scalar>>),
    }

    pub enum Target {
        Source(Relation),
        /// How many `let`s lie between the use and its own.
        Local(u32),
    }

    pub enum Scalar {
        Column(usize),
        Literal(Datum),
        CallUnmaterializable(Function),
        CallUnary(Function, Box<Scalar>),
        CallBinary(Function, Box<Scalar>, Box<Scalar>),
        CallVariadic(Function, Vec<Scalar>),
    }

    pub enum Function {
        MzNow,
        Not,
        IsNull,
        Eq,
        Lt,
        Gt,
        Gte,
        AddInt32,
        AddInt64,
        MulInt32,
        And,
        Or,
    }

    pub enum TableFunction {
        GenerateSeriesInt32,
        Wrap(Vec<Column>, u32),
    }

    pub enum Aggregate {
        SumInt32(Scalar),
    }

    pub struct Order {
        pub column: usize,
        #[serde(default)]
        pub is_descending: bool,
    }

    pub enum Datum {
        Int32(i32),
        Int64(i64),
        String(String),
    }

    #[derive(Copy)]
    pub enum Type {
        Int32,
        Int64,
        String,
    }

    pub struct Column {
        pub of: Type,
        pub is_nullable: Option<bool>,
    }

    pub struct Relation {
        pub columns: Vec<Column>,
        #[serde(default)]
        pub keys: Vec<Vec<u32>>,
    }

    pub enum Definition {
        Defsource(String, Relation),
    }
}
