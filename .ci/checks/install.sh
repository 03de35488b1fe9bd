# Builds a copy of the checkout, installs and packages it, deletes the copy, and uses both results.
source "$(dirname "$0")/../../tests/e2e/lib.sh"

mkdir checkout
git -C "$ROOT" ls-files -z | tar -C "$ROOT" --null -T - -c | tar -C checkout -x
cmake -S checkout -B checkout/build >/dev/null
cmake --build checkout/build --parallel "$(nproc)" >/dev/null
cmake --install checkout/build --prefix "$SCRATCH/a prefix" >/dev/null
(cd checkout/build && cpack -B "$SCRATCH/package" >/dev/null)
rm -rf checkout
mv "a prefix" moved

dpkg-deb --field package/*.deb Depends >depends
for library in libpcap liblua5.4 libserialport libssl libjansson zlib; do
    expect_text depends "$library"
done
# Installed into a root of its own, with this machine's packages to satisfy its dependencies.
mkdir -p root/var/lib/dpkg/{info,updates}
cp /var/lib/dpkg/status root/var/lib/dpkg/
cp /var/lib/dpkg/info/format root/var/lib/dpkg/info/
dpkg --root=root --force-not-root --log=/dev/null --path-include='*' --no-triggers \
    --install package/*.deb >dpkg.log 2>&1 || fail "$(tail dpkg.log)"

for prefix in "$SCRATCH/moved" "$SCRATCH/root/usr"; do
    PATH=$prefix/bin:$PATH
    expect_exit 0 hartcheck test emu:hart7 --record run.pcap
    expect_exit 1 hartcheck test emu:hart7,fault=short-answer --fail-fast
    expect_exit 0 hartcheck decode run.pcap
    expect_text out "Read Primary Variable"

    man --warnings --local-file "$prefix"/share/man/man1/hartcheck.1* >manual 2>warnings
    expect_text manual "--allow"
    expect_equal "$(cat warnings)" ""

    source "$prefix/share/bash-completion/completions/hartcheck"
    COMP_WORDS=(hartcheck test emu:hart7 --allow d) COMP_CWORD=4
    _hartcheck hartcheck
    expect_equal "${COMPREPLY[*]}" disrupt
    COMP_WORDS=(hartcheck decode --profile cm) COMP_CWORD=3
    _hartcheck hartcheck
    expect_equal "${COMPREPLY[*]}" cmsh

    flags=$(PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name hartcheck.pc)") pkg-config --cflags --libs hartcheck)
    cc -std=c11 -Wall -Wextra -Werror "$prefix/share/doc/hartcheck/docs/examples/decode_frame.c" $flags -o example
    expect_exit 0 ./example '86 a6 4e 00 00 01 01 07 00 00 07 41 48 00 00 67'
    expect_text out "PV: 12.5 bar"
done
