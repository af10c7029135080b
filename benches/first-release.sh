#!/usr/bin/env bash
# Runs the speed benchmark in a debug build, with the first release, efa9d89, in the column `release`.
# Usage: bash benches/first-release.sh [WORKLOAD]...
# It has a crate of its own, since that release builds logos's generator.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
crate=$root/target/first-release-speed

bash "$root/checks/release/extract"
mkdir -p "$crate/first"
cp -Rp "$root"/target/first-release/{src,README.md} "$crate/first"
sed 's/^version = .*/version = "0.0.0"/; /^\[dev-dependencies/,$d' \
    "$root/target/first-release/Cargo.toml" > "$crate/first/Cargo.toml"
cat > "$crate/Cargo.toml" <<TOML
bin = [{ name = "speed", path = "$root/benches/speed.rs" }]
package = { name = "speed", edition = "2024" }
features = { default = ["release"], real = [], release = [], rivals = [] }
workspace = {}

[dependencies]
fastrand = "2.3"
lowertest = { path = "$root" }
released = { package = "lowertest", path = "first" }
serde = { version = "1", features = ["derive"] }
serde_json = "1"
TOML
exec cargo run --quiet --manifest-path "$crate/Cargo.toml" -- "$@"
