#!/usr/bin/env bash
# Times a rewrite of 500 and of 2,000 assertions, files or paragraphs: bash benches/rewrite.sh [ROUNDS]
# Linear work gives 4x, and quadratic work 16x. It is a debug build, which is how tests run.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
rounds=${1:-5}
crate=$root/target/rewrite-bench

rm -rf "$crate/tests"
mkdir -p "$crate/tests"
cd "$crate"
cp "$root/Cargo.lock" .
cat > Cargo.toml <<TOML
[package]
name = "rewrite-bench"
edition = "2024"

[workspace]

[dependencies]
lowertest = { path = "$root" }
TOML

assertion() { echo "    lowertest::assert_value!(vec![$1, 7], \"[0 _]\");"; }
together() {
    echo '#[test] fn all() {'
    for ((n = 1; n <= $1; n++)); do assertion $n; done
    echo '}'
}
apart() {
    for ((n = 1; n <= $1; n++)); do echo "#[test] fn t$n() {" && assertion $n && echo '}'; done
}
files() {
    echo "#[test] fn all() { for n in 0..$1 {"
    echo '    lowertest::assert_text!(n, lowertest::file(format!("out/{n}.txt")));'
    echo '} }'
}
paragraphs() {
    echo "#[test] fn all() { let rows = (1..=$1 * 10).map(|n| format!(\"12:00 row {n} is new\n\"));"
    echo 'lowertest::assert_text!(String::from_iter(rows), "'
    seq -f '[..] row %g was old' $(($1 * 10))
    echo '"); }'
}
layouts=(together apart files paragraphs)

for layout in "${layouts[@]}"; do
    for count in 500 2000; do "$layout" $count > "tests/${layout}_$count.rs"; done
done
cargo test --no-run 2> build.log || { cat build.log; exit 1; }

# Prints the seconds of one rewrite of the test program $1, and puts its file back.
seconds() {
    local program TIMEFORMAT=%R
    program=$(sed -n "s|.*tests/$1.rs (\(.*\))|\1|p" build.log)
    cp "tests/$1.rs" before
    time (CI=false LOWERTEST_REWRITE=1 "$program" > run.log 2>&1)
    grep -q '^test result: ok' run.log && ! grep -q '"\[0 _\]"\|was old' "tests/$1.rs" ||
        { cat run.log >&2; exit 1; }
    cp before "tests/$1.rs"
    rm -rf out
}

for layout in "${layouts[@]}"; do
    for ((round = 0; round < rounds; round++)); do
        echo "$(seconds ${layout}_500 2>&1) $(seconds ${layout}_2000 2>&1)"
    done | awk -v layout=$layout '
        NF != 2 { print; exit 1 }
        NR == 1 || $1 < few { few = $1 }
        NR == 1 || $2 < many { many = $2 }
        END { printf "%-10s 500: %.2f s   2,000: %.2f s   %.1fx\n", layout, few, many, many / few }'
done
