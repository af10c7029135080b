#!/usr/bin/env bash
# Times the editing and running of one test out of 100 on sqlparser's trees, beside the same with
# insta: bash benches/edit-loop.sh [ROUNDS]
# The user's crate stays in target/edit-loop, so only the first run builds its dependencies.
set -euo pipefail
export LC_ALL=C
root=$(cd "$(dirname "$0")/.." && pwd)
rounds=${1:-9}
crate=$root/target/edit-loop
# A user's build has Cargo's defaults, and not this shell's settings.
unset CARGO_INCREMENTAL CARGO_PROFILE_DEV_DEBUG CARGO_TARGET_DIR RUSTC_WRAPPER RUSTFLAGS
export CI=false

rm -rf "$crate/tests" "$crate/times"
mkdir -p "$crate"/{src,tests,times}
cd "$crate"
cat > Cargo.toml <<TOML
[package]
name = "edit-loop"
edition = "2024"

[workspace]

[lib]
test = false

[dependencies]
insta = { version = "1", features = ["yaml"] }
lowertest = { path = "$root" }
$(grep '^sqlparser' "$root/benches/full/Cargo.toml" | sed 's/, optional = true//')

# As Cargo builds a published crate.
[profile.dev.package.lowertest]
incremental = false
TOML

# Each of these is a test program. Ours come after the one of insta's that they are compared with.
# A value behind two references is compared as if it had no `Deserialize`.
programs=(insta_yaml value one_way helper insta_debug debug)
declare -A assertions=(
    [insta_yaml]='insta::assert_yaml_snapshot!(statement)'
    [value]='lowertest::assert_value!(in syntax(), statement, "?")'
    [one_way]='lowertest::assert_value!(in syntax(), &&statement, "?")'
    [helper]='edit_loop::assert_statement(syntax(), &statement, "?")'
    [insta_debug]='insta::assert_debug_snapshot!(statement)'
    [debug]='lowertest::assert_debug!(in syntax(), statement, "?")'
)
queries=(
    'SELECT a, b + N FROM t WHERE a > N ORDER BY b'
    'SELECT count(*) FROM t JOIN u ON t.id = u.id GROUP BY a HAVING sum(b) < N'
    'INSERT INTO t (a, b) VALUES (N, NULL), (2, 3)'
    'UPDATE t SET a = a * N WHERE b IN (SELECT b FROM u)'
    'CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(N) NOT NULL)'
)

# With this, the reader is compiled for `Statement` in a crate that is not edited.
cat > edited <<'RUST'
#[track_caller]
pub fn assert_statement(mut syntax: lowertest::Syntax, it: &sqlparser::ast::Statement, pattern: &str) {
    syntax.assert_value(it, pattern);
}
RUST
cmp -s edited src/lib.rs || mv edited src/lib.rs

for program in "${programs[@]}"; do
    {
        cat "$root/benches/users/queries.rs"
        for n in {1..100}; do
            printf '\n#[test]\nfn query_%d() {\n' "$n"
            printf '    let statement = parse("%s");\n' "$(sed "s/\bN\b/$n/g" <<< "${queries[n % 5]}")"
            printf '    %s;\n}\n' "${assertions[$program]}"
        done
    } > "tests/$program.rs"
done

quietly() { "$@" > log 2>&1 || { cat log >&2; exit 1; }; }

# Each tool writes its own expectations, which must then hold.
INSTA_UPDATE=always LOWERTEST_REWRITE=1 quietly cargo test --tests
quietly cargo test --tests

# Adds a line to one test of the program $1, which moves those below it, and runs that test.
edit_and_run() {
    local TIMEFORMAT='%R %U %S'
    awk -v round="$2" '{ print } /^fn query_50\(/ { print "    println!(\"" round "\");" }' \
        "tests/$1.rs" > edited
    mv edited "tests/$1.rs"
    { time quietly cargo test --test "$1" query_50 2>&3; } 3>&2 2>> "times/$1"
    grep -q '^test result: ok\. 1 passed' log || { cat log >&2; exit 1; }
}

# In turns, so that a shared machine slows them alike.
for round in $(seq "$rounds"); do
    for program in "${programs[@]}"; do edit_and_run "$program" "$round"; done
done

# The median of the awk expression $2 over the times of the program $1.
median() {
    awk "{ print $2 }" "times/$1" | sort -n |
        awk '{ all[NR] = $1 } END { print (all[int((NR + 1) / 2)] + all[int(NR / 2) + 1]) / 2 }'
}

printf 'Median of %s edits.\n\n| Assertion | Wall time | CPU time |\n|---|--:|--:|\n' "$rounds"
for program in "${programs[@]}"; do
    [[ $program != insta_* ]] || rival=$program
    printf '| `%s` |' "${assertions[$program]}"
    for time in '$1' '$2 + $3'; do
        awk -v time="$(median "$program" "$time")" -v base="$(median "$rival" "$time")" \
            'BEGIN { printf " %.2f s (%.2fx) |", time, time / base }'
    done
    echo
done
