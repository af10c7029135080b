use serde::{Deserialize, Serialize};

#[derive(Debug, Deserialize, Serialize)]
pub enum Shape { Dot, Disc(f64), Rect { w: u32, h: u32 }, FreeForm(Vec<Point>) }

#[derive(Debug, Deserialize, Serialize)]
pub struct Point { x: i32, y: i32 }

#[derive(Debug, Deserialize, Serialize)]
pub struct Query { table: String, filter: Option<String>, #[serde(default)] limit: u32 }

#[derive(Debug, Deserialize, Serialize)]
pub struct Pair(u8, u8);

#[derive(Debug, Deserialize, Serialize)]
pub struct Id(u32);

#[derive(Debug, Deserialize, Serialize)]
pub struct Marker;

#[derive(Debug, Deserialize, Serialize)]
pub struct Slot<T> { item: T }

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "kind")]
pub enum Fill { NoFill, Stamp { shape: Shape } }

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "op", content = "with")]
pub enum Step { Wait(u8), Go { x: i32, y: i32 } }
