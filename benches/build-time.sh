#!/usr/bin/env bash
# Times a user's clean debug build with lowertest beside the same with serde_json.
# Usage: bash benches/build-time.sh [ROUNDS]
set -euo pipefail
export LC_ALL=C

root=$(cd "$(dirname "$0")/.." && pwd)
rounds=${1:-3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# A user's build has neither a cache nor this shell's settings.
unset CARGO_TARGET_DIR CARGO_PROFILE_DEV_DEBUG RUSTC_WRAPPER RUSTFLAGS
# Cargo builds a path dependency incrementally, which is slower, and a published one not.
export CARGO_INCREMENTAL=0

labels=("serde_json" "lowertest" "lowertest, no default features")
dependencies=(
    'package = "serde_json", version = "1"'
    "package = \"lowertest\", path = \"$root\""
    "package = \"lowertest\", path = \"$root\", default-features = false"
)

for n in "${!labels[@]}"; do
    mkdir -p "$scratch/$n/src"
    cat > "$scratch/$n/Cargo.toml" <<EOF
[package]
name = "user"
edition = "2024"

[dependencies]
serde = { version = "1", features = ["derive"] }
format = { ${dependencies[n]} }
EOF
    cat > "$scratch/$n/src/main.rs" <<'EOF'
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Plan {
    Get(Table),
    Filter { input: Box<Plan>, predicates: Vec<Scalar> },
    Limit { input: Box<Plan>, count: Option<u64> },
    Union(Vec<Plan>),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Table {
    name: String,
    columns: Vec<(String, Kind)>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Scalar {
    Column(usize),
    Float(f64),
    Equal(Box<Scalar>, Box<Scalar>),
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Kind {
    Int,
    Text,
}

fn main() {
    let plan = Plan::Get(Table { name: "orders".into(), columns: vec![("id".into(), Kind::Int)] });
    let text = format::to_string(&plan).unwrap();
    assert_eq!(format::from_str::<Plan>(&text).unwrap(), plan);
}
EOF
    (cd "$scratch/$n" && cargo fetch --quiet)
done

# Appends the wall, user and system seconds of one build to a file.
timed_build() {
    local TIMEFORMAT='%R %U %S'
    { time cargo build --quiet --offline 2>&3; } 3>&2 2>> "$1"
}

for _ in $(seq "$rounds"); do
    for n in "${!labels[@]}"; do
        cd "$scratch/$n"
        rm -rf target
        timed_build clean
        cargo clean --quiet --package user
        timed_build own
        target/debug/user
    done
done

best_wall() { awk '{ print $1 }' "$scratch/$1" | sort -n | head -n 1; }
best_cpu() { awk '{ print $2 + $3 }' "$scratch/$1" | sort -n | head -n 1; }
cell() {
    awk -v time="$("$1" "$2/$3")" -v base="$("$1" "0/$3")" \
        'BEGIN { printf "%.1f s (%.2fx)", time, time / base }'
}

echo "Best of $rounds."
echo
echo "| format | clean build, wall | clean build, CPU | the user's crate alone, CPU |"
echo "|---|--:|--:|--:|"
for n in "${!labels[@]}"; do
    echo "| ${labels[n]} | $(cell best_wall "$n" clean) | $(cell best_cpu "$n" clean)" \
        "| $(cell best_cpu "$n" own) |"
done
