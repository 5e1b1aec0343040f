# What the scripts here share. Source it from bash.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
TARGET=$(realpath -m "${CARGO_TARGET_DIR:-$ROOT/target}")
UNPACKED=$TARGET/hw-tests
PATH=$PATH:/usr/sbin:/sbin
passed=0
failed=0

# Prints the tally and exits with it. A run that checked nothing has failed.
finish() {
    echo "$passed passed, $failed failed"
    exit $((failed > 0 || passed == 0))
}

cannot_run() {
    echo "$(basename "$0") cannot run: $1" >&2
    failed=$((failed + 1))
    finish
}

need() {
    for program; do
        command -v "$program" >/dev/null || cannot_run "$program is missing; run hw-tests/install"
    done
}

# Sets DISCGAUGE, RIG and SHIM, building each but a binary that the caller named.
build() {
    local packages=(-p discgauge-rig -p discgauge-shim)
    [ -n "${DISCGAUGE:-}" ] || packages+=(-p discgauge-cli)
    (cd "$ROOT" && cargo build --quiet --target-dir "$TARGET" "${packages[@]}") ||
        cannot_run "the build failed"
    DISCGAUGE=$(command -v "${DISCGAUGE:-$TARGET/debug/discgauge}") && [ -x "$DISCGAUGE" ] ||
        cannot_run "\$DISCGAUGE names no program"
    DISCGAUGE=$(realpath "$DISCGAUGE")
    RIG=$TARGET/debug/discgauge-rig
    SHIM=$TARGET/debug/libdiscgauge_shim.so
}

# Sets WORK to a folder that goes away with the script.
make_work_folder() {
    WORK=$(mktemp -d)
    trap 'rm -rf "$WORK"' EXIT
}

# expect WHAT EXPECTED FOUND
expect() {
    if [ -n "$2" ] && [ "$2" = "$3" ]; then
        passed=$((passed + 1))
        echo "ok    $1: $3"
    else
        failed=$((failed + 1))
        echo "FAIL  $1: expected '$2', found '$3'"
    fi
}

# expect_text WHAT FILE TEXT...: the file holds each text.
expect_text() {
    local what=$1 file=$2 text
    shift 2
    for text; do
        expect "$what says" "$text" "$(grep -Fqs -- "$text" "$file" && echo "$text" || cat "$file")"
    done
}

# summary FILE FIELD
summary() {
    jq -r "select(.type == \"summary\").$2" "$1"
}
