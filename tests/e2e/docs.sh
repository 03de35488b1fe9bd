# The manual's links lead somewhere, the README's output is real, and the CI recipe works.
source "$(dirname "$0")/lib.sh"

anchors() {
    sed -n 's/^#\+ //p' "$1" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9_\n-'
}

for page in "$ROOT"/README.md "$ROOT"/captures/README.md "$ROOT"/docs/*.md; do
    for link in $(grep -oP '\]\(\K(?!https?:)[^) ]+(?=\))' "$page" | sort -u); do
        file=${link%%#*}
        path=$(dirname "$page")/${file:-$(basename "$page")}
        [ -e "$path" ] || fail "$page links to $link, which is not there"
        [[ $link != *#* ]] || grep -qx -- "${link#*#}" <(anchors "$path") ||
            fail "$page links to $link, which has no such heading"
    done
    [[ $page != */docs/* ]] || expect_text "$ROOT/README.md" "(docs/$(basename "$page"))"
done

# Each line under a "$ build/hartcheck" line is in what that command prints; "..." stands for more.
commands=0
while IFS= read -r line; do
    case $line in
    '$ build/hartcheck '*) (cd "$ROOT" && eval "${line#\$ build/}") >printed || true; commands=$((commands + 1)) ;;
    '```') rm -f printed ;;
    *) [ ! -f printed ] || expect_text printed "${line%...}" ;;
    esac
done <"$ROOT/README.md"
expect_equal $commands 2

mkdir hart
cp "$BUILD/share/hartcheck/profiles/example.lua" hart/profile.lua
expect_exit 0 "$ROOT/docs/examples/firmware-ci.sh" emu:example --suite byte-counts
cp hart-reports/report.json hart/released.json
expect_exit 0 "$ROOT/docs/examples/firmware-ci.sh" emu:example --suite byte-counts
expect_text out "NO BREAKS"
expect_exit 1 "$ROOT/docs/examples/firmware-ci.sh" emu:example,fault=short-answer --suite byte-counts
expect_text hart-reports/junit.xml "<failure"
