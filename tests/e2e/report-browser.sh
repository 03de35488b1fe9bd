# Drives the filter and the search of both web pages in headless Chromium.
source "$(dirname "$0")/lib-reports.sh"

browser=$(command -v chromium || command -v chromium-browser) || skip "Chromium is not installed"
flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --user-data-dir="$SCRATCH/browser")
[ "$(id -u)" != 0 ] || flags+=(--no-sandbox)

# drive PAGE KIND WORDS: counts the items in view as a user types and clicks.
drive() {
    { cat "$1" && cat <<HTML; } >driven.html
<script>
const inView = () => [...document.querySelectorAll(".item")].filter((item) => item.offsetHeight).length;
const type = (words) => {
  document.getElementById("search").value = words;
  document.getElementById("search").dispatchEvent(new Event("input", { bubbles: true }));
  return inView();
};
const seen = { all: inView(), first: document.querySelector(".item").dataset.kind };
seen.found = type("$3");
seen.nonsense = type("qqqq");
type("");
document.querySelector("input[value=$2]").click();
seen.without = inView();
seen.scripts = document.scripts.length;
seen.tag = document.body.innerText.includes("<script>alert(1)");
document.title = JSON.stringify(seen);
</script>
HTML
    timeout 120 "$browser" "${flags[@]}" --dump-dom "file://$SCRATCH/driven.html" 2>browser.log |
        sed -n 's|.*<title>\({.*}\)</title>.*|\1|p' >seen.json
}

drive test.html fail "$(jq -r 'first(.tests[] | select(.verdict == "pass")).id' test.json)"
all=$(jq '.tests | length' test.json)
expect_json seen.json ".all == $all and .without == $all - $(jq .summary.fail test.json)"
expect_json seen.json '.first == "fail" and .found > 0 and .found < 5 and .nonsense == 0'
expect_json seen.json '.scripts == 2 and .tag'

drive analysis.html error "COMMAND 12"
all=$(jq '.findings | length' analysis.json)
expect_json seen.json ".all == $all and .without == $all - $(jq .summary.error analysis.json)"
expect_json seen.json '.first == "error" and .found > 0 and .nonsense == 0 and .scripts == 2 and .tag'
