# The report formats agree, and text from a device stays text in each.
source "$(dirname "$0")/lib-reports.sh"

for line in requirement HCF_SPEC-127 expected came sent received "FAILED: "; do
    expect_text test.txt "$line"
done
expect_text analysis.txt "likely cause"

count() {
    xmllint --xpath "count($2)" "$1"
}
expect_equal "$(count test.xml //testcase)" "$(jq '.tests | length' test.json)"
expect_equal "$(count test.xml //failure)" "$(jq .summary.fail test.json)"
expect_equal "$(count test.xml //skipped)" "$(jq .summary.skip test.json)"
expect_equal "$(count analysis.xml //failure)" "$(jq .summary.error analysis.json)"

for report in {test,analysis}.{txt,json,xml,html}; do
    expect_text "$report" "official test"
    expect_no_text "$report" $'\033'
done
for report in {test,analysis}.{xml,html}; do
    expect_text "$report" "&lt;script&gt;alert(1)"
    expect_no_text "$report" "<script>alert"
    expect_no_text "$report" "</TD>"
done
expect_json test.json '.device.long_tag == "<script>alert(1)</script>\u001b[2J"'
for page in test.html analysis.html; do
    expect_equal "$(grep -cE '(src|href)=|url\(' "$page")" 0
done

expect_exit 0 hartcheck decode run.pcap --format csv
expect_text out "\"'=1+1\""
expect_no_text out '"=1+1'
expect_exit 0 hartcheck decode run.pcap --verbose
expect_no_text out $'\033'

# The page of a capture does not grow with it.
for messages in 20000 400000; do
    generate_traffic udp $messages 1 1 | hartcheck analyze - --html $messages.html >/dev/null
    expect_text $messages.html "<polygon"
    [ "$(wc -c <$messages.html)" -lt 200000 ] || fail "the page of $messages messages is too large"
done
