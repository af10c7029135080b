#!/usr/bin/env bash
# Times a user's debug build with lowertest beside the same with serde_json, in CPU seconds.
# Usage: bash benches/build-time.sh [ROUNDS [small|statement]]
# The user's crate is benches/users/small.rs, whose whole build is timed, or statement.rs, whose
# dependencies are built once.
set -euo pipefail
export LC_ALL=C

root=$(cd "$(dirname "$0")/.." && pwd)
rounds=${1:-3}
user=${2:-small}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# A user's build has neither a cache nor this shell's settings.
unset CARGO_PROFILE_DEV_DEBUG CARGO_TARGET_DIR RUSTC_WRAPPER RUSTFLAGS
# Cargo builds a path dependency incrementally, which is slower, and a published one not.
export CARGO_INCREMENTAL=0

labels=("serde_json" "lowertest")
packages=(serde_json lowertest lowertest)
sources=('version = "1"' "path = \"$root\"" "path = \"$root\", default-features = false")
case $user in
    small)
        labels+=("lowertest, no default features")
        others=
        measures=(clean format user)
        ;;
    statement)
        others=$(grep '^sqlparser' "$root/benches/full/Cargo.toml" | sed 's/, optional = true//')
        measures=(user)
        ;;
    *) echo "error: the users are small and statement" >&2 && exit 1 ;;
esac
declare -A titles=([clean]="clean build" [format]="the format's crate alone" [user]="the user's crate alone")

for n in "${!labels[@]}"; do
    mkdir -p "$scratch/$n/src"
    cp "$root/benches/users/$user.rs" "$scratch/$n/src/main.rs"
    cat > "$scratch/$n/Cargo.toml" <<EOF
[package]
name = "user"
edition = "2024"

[dependencies]
serde = { version = "1", features = ["derive"] }
format = { package = "${packages[n]}", ${sources[n]} }
$others
EOF
    (cd "$scratch/$n" && cargo fetch --quiet)
done

# Appends the user and system seconds of one build to the file $1.
timed_build() {
    local TIMEFORMAT='%U %S'
    { time cargo build --quiet --offline --jobs 1 2>&3; } 3>&2 2>> "$1"
}

# One round for the format at index $1.
round() {
    cd "$scratch/$1"
    if [[ $user == small ]]; then
        rm -rf target
        timed_build clean
        cargo clean --quiet --package "${packages[$1]}"
        timed_build both
        cargo clean --quiet --package user
    else
        # An empty program has the same dependencies built.
        cargo clean --quiet --package user
        echo 'fn main() {}' > src/main.rs
        cargo build --quiet --offline
        cp "$root/benches/users/$user.rs" src/main.rs
    fi
    timed_build user
    target/debug/user
}

# The formats are built side by side, so that a shared machine slows them alike.
for _ in $(seq "$rounds"); do
    builds=()
    for n in "${!labels[@]}"; do
        round "$n" &
        builds+=($!)
    done
    for build in "${builds[@]}"; do wait "$build"; done
done

mean() {
    if [[ $2 == format ]]; then
        awk "BEGIN { print $(mean "$1" both) - $(mean "$1" user) }"
    else
        awk '{ sum += $1 + $2 } END { print sum / NR }' "$scratch/$1/$2"
    fi
}

printf 'CPU time, mean of %s.\n\n| format |' "$rounds"
for measure in "${measures[@]}"; do printf ' %s |' "${titles[$measure]}"; done
printf '\n|---|%s\n' "$(printf -- '--:|%.0s' "${measures[@]}")"
for n in "${!labels[@]}"; do
    printf '| %s |' "${labels[n]}"
    for measure in "${measures[@]}"; do
        awk -v time="$(mean "$n" "$measure")" -v base="$(mean 0 "$measure")" \
            'BEGIN { printf " %.1f s (%.2fx) |", time, time / base }'
    done
    echo
done
