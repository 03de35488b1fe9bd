# A test report and an analysis of a faulty device whose tags try to be markup, a formula and a
# terminal command.
source "$(dirname "$0")/lib.sh"

cat >hostile.lua <<'LUA'
return {
  format = 1,
  identity = { tag = "=1+1", long_tag = "<script>alert(1)</script>\27[2J", descriptor = "</TD>&\"'" },
}
LUA
expect_exit 1 hartcheck test emu:./hostile.lua,fault=short-answer:12 --suite universal --allow read \
    --record run.pcap --json test.json --junit test.xml --html test.html
mv out test.txt
expect_exit 1 hartcheck analyze run.pcap --json analysis.json --junit analysis.xml --html analysis.html
mv out analysis.txt
