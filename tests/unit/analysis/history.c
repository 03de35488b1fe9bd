#include "script.h"

#define IDENTITY(id, counter) " fe e392 05 07 03 0c 28 00 " id " 05 08 " counter " 00 60ce 60ce 01;"
#define POLL(id) "@00 >p 0; <p 0 0000" IDENTITY(id, "0000") "@2392000001;"
#define START POLL("000001")
#define COUNTER(status, value) ">p 0; <p 0 00" status IDENTITY("000001", value)
#define PV(status) ">p 1; <p 1 00" status " 07 41480000;"
#define READ_NUMBER(status, value) ">p 16; <p 16 00" status " 0000" value ";"
#define WRITE_NUMBER(value) ">p 19 0000" value "; <p 19 0040 0000" value ";"
#define INFORMATION(protect) ">p 15; <p 15 0000 0000 07 00*12 " protect " fa 00;"
#define LONG_TAG(master, code) ">" master " 22 41 00*31; <" master " 22 " code "00;"
#define LONG_TAG_DONE ">p 22 41 00*31; <p 22 0040 41 00*31;"
#define SETTLED "x5 " PV("00")
#define BURST(master) "^" master " 1 0000 07 41480000;"
#define BURST_MESSAGE(number, control) \
    ">p 105 " number "; <p 105 0000 " control " 1f fa*8 " number " 03 0001 00007d00 0000fa00 00*7;"
#define BURST_SETUP(control) \
    BURST_MESSAGE("00", control) BURST_MESSAGE("01", "00") BURST_MESSAGE("02", "00")
#define INITIATE "ip 01000000 0000 000d 01 00001388; ip 01010000 0000 000d 01 00001388;"

/* Findings are "rule" for an error, "rule?" for a warning and "rule." for a note. */
// clang-format off
static const struct {
    medium_t medium;
    const char *script;
    const char *findings;
} cases[] = {
    {WIRE, START PV("00") "+20 >s 1; <s 1 0000 07 41480000", ""},

    /* The link */
    {WIRE, START "bad >p 1; <p 1 8800;" PV("00"), "link.damaged-request? link.communication-error?"},
    {WIRE, START ">p 1; <p 1 c000;" PV("00"), "link.communication-error? host.retry."},
    {WIRE, START ">p 1; bad <p 1 0000 07 41480000;" READ_NUMBER("00", "01"), "frame.check-byte host.no-retry."},
    {WIRE, START ">p 1; bad <p 1 0000 07 41480000; >p 1; bad <p 16 0000 000000", "frame.check-byte host.retry."},
    {WIRE, START ">p 1; parity <p 1 0000 07 41480000", "link.character-error?"},
    {WIRE, START ">p 1; cut <p 1 0000 07 41480000", "link.cut-short?"},
    {NETWORK, START ">p 1; cut <p 1 0000 07 41480000", "frame.truncated"},
    {WIRE, START "noise 00;" PV("00"), "link.noise."},
    {WIRE, START ">p 1; +400 " PV("00"), "link.unanswered? host.retry."},
    {WIRE, "@05 >p 0; +400 >p 0; +400 " START ">p 11 00*6; +400 " PV("00") ">p 1", ""},
    {WIRE, START ">p 1; few <p 1 0000 07 41480000", "link.preambles."},
    {WIRE, START ">p 1; +270 <p 1 0000 07 41480000", "timing.response?"},
    {WIRE, START ">p 1; +250 <p 1 0000 07 41480000", ""},
    {STAMPED, START ">p 1; +900 <p 1 0000 07 41480000", "timing.response?"},
    {STAMPED, START ">p 1; +250 <p 1 0000 07 41480000", ""},
    {WIRE, START ">p 1; gap <p 1 0000 07 41480000", "timing.gap?"},
    {WIRE, START ">p 59 0a; <p 59 0040 0a;" PV("40"), "wire.preambles?"},
    {WIRE, START "noise 0000", "wire.dribble?"},
    {WIRE, START "bad " PV("00"), "link.damaged-request? wire.damage-ignored?"},
    {WIRE, START "parity >p 1; <p 1 8800", "link.damaged-request? link.communication-error? wire.damage-ignored?"},
    {WIRE, START "+20 " PV("00"), "timing.link-grant?"},

    /* A wrong echo is the device's fault only if nothing can have been lost. */
    {WIRE, START ">p 1; <p 16 0000 000000", "response.command"},
    {NETWORK, START ">p 1; <p 16 0000 000000", "response.command"},
    {UNTIMED, START ">p 1; <p 16 0000 000000", "link.mismatched-answer?"},
    {WIRE, START ">p 1; lost <p 1 0000 07 41480000; lost >p 16; <p 16 0000 000000", "link.mismatched-answer?"},
    {WIRE, START ">p 54 00; lost <p 54 0000 00*27; lost >p 54 01; <p 54 0000 01 00*26", "timing.response?"},
    {NETWORK, START ">p 1; lost <p 1 0000 07 41480000; lost >p 16; <p 16 0000 000000", "link.capture-loss."},
    {NETWORK, START ">p 1; loss; <p 16 0000 000000", "link.capture-loss."},
    {NETWORK, START ">p 1; >p 16; <p 16 0000 000000; #2 <p 1 0000 07 41480000", ""},
    {UNTIMED, "<p 22 2200; " LONG_TAG("p", "22") LONG_TAG_DONE, ""},
    {UNTIMED, "<p 1 0000 07", "response.byte-count"},
    {WIRE, START "+400 <p 0 0000", "response.byte-count?"},

    /* Command 75 tells the revision of a sub-device. */
    {UNTIMED, ">p 75 000000; <p 75 0000 fe 2600 05 05 01 01 08 00 000001;"
              ">p 77 000005 82 a600000001 01 00; <p 77 0000 0000 86 a600000001 01 02 0700", "response.code?"},

    /* What never changes */
    {UNTIMED, ">p 3; <p 3 0000 00*14; >p 3; <p 3 0000 00*9", "history.length"},
    {WIRE, START ">p 0; <p 0 0000 fe e392 05 07 04 0c 28 00 000001 05 08 0000 00 60ce 60ce 01", "history.identity"},
    {WIRE, START "+9000 >p 0; <p 0 0020 fe e392 05 07 04 0c 28 00 000001 05 08 0000 00 60ce 60ce 01", "history.identity?"},
    {WIRE, START "@10 >p 0; <p 0 0000" IDENTITY("000001", "0000"), "history.second-address?"},
    {WIRE, START POLL("000002"), "history.shared-address?"},
    {UNTIMED, START POLL("000002") START, "history.shared-address history.shared-address?"},
    {WIRE, START POLL("000002") "+90000 " START, "history.shared-address? history.shared-address?"},
    {NETWORK, START "@00 <p 0 0000" IDENTITY("000002", "0000"), "history.shared-address"},
    {UNTIMED, START "@00 <p 0 0000" IDENTITY("000002", "0000"), "history.shared-address"},
    {WIRE, START ">p 6 05 01; <p 6 0040 05 01;" POLL("000002"), ""},

    /* Writes */
    {WIRE, START WRITE_NUMBER("02") READ_NUMBER("40", "02"), ""},
    {WIRE, START WRITE_NUMBER("02") READ_NUMBER("40", "01"), "history.read-back"},
    {UNTIMED, START WRITE_NUMBER("02") READ_NUMBER("40", "01"), "history.read-back?"},
    {NETWORK, START WRITE_NUMBER("02") "lost >p 19 000001; lost <p 19 0040 000001;" READ_NUMBER("40", "01"), "link.capture-loss."},
    {WIRE, START WRITE_NUMBER("02") "lost >p 19 000001; lost <p 19 0040 000001;" READ_NUMBER("40", "01"), "history.read-back?"},
    {WIRE, START ">p 35 0c 447a0000 00*4; <p 35 0040 0c 447a0000 00*4; >p 15; <p 15 0040 0000 07 41200000 00*8 00 fa 00", ""},
    {WIRE, START ">p 13; <p 13 0000 820820*6 010100; >p 11 0420c4*2; <p 11 0000" IDENTITY("000001", "0000"), "history.wrong-tag"},
    {WIRE, START PV("00") ">p 14; <p 14 0000 000000 27 00*12", "history.limit-units?"},

    {WIRE, START ">p 71 01; <p 71 0000 01; >s 19 000002; <s 19 0060 000002", "history.lock?"},
    {WIRE, START ">s 71 01; <s 71 0000 01;" WRITE_NUMBER("02"), "history.lock"},
    {WIRE, START ">p 71 01; <p 71 0000 01;" WRITE_NUMBER("02") ">s 76; <s 76 0040 05", ""},
    {WIRE, START ">p 71 01; <p 71 0000 01; >p 76; <p 76 0000 00", "history.lock?"},
    {NETWORK, START ">p 90; <p 90 0000 1c027c a4cb0300 00*8; +2000 >p 90; <p 90 0000 1d027c 00007d00 00*8", "response.date."},
    {NETWORK, START ">p 90; <p 90 0000 1c027c 00*4 010100 00*5; +5000 >p 90; <p 90 0000 1c027c 00*4 010100 00*5", "history.clock?"},

    {WIRE, START WRITE_NUMBER("02") ">p 17 82*24; <p 17 0040 82*24;" READ_NUMBER("40", "01"), "history.read-back"},
    {NETWORK, ">p 34 3f9df3b6; <p 34 0040 3f9df3b6; >p 15; <p 15 0040 0000 07 00*8 3f9d70a4 00 fa 00", "history.read-back?"},
    {WIRE, START ">p 108 02; <p 108 0040 02;" BURST_MESSAGE("00", "00"), "history.read-back status.changed-lost?"},
    {WIRE, START ">p 6 30 01; <p 6 0040 30 01; @30 >p 0; +400 @00 >p 0; +400 @01 >p 0", "link.unanswered?"},
    {WIRE, START INFORMATION("01") WRITE_NUMBER("02"), "history.write-protect?"},
    {WIRE, START INFORMATION("00") ">p 19 000002; <p 19 0700", "history.write-protect?"},
    {WIRE, START INFORMATION("01") ">p 19 000002; <p 19 0700;" INFORMATION("00") WRITE_NUMBER("02"), ""},

    /* Two reads of one item */
    {WIRE, START READ_NUMBER("00", "01") READ_NUMBER("00", "02"), "history.reads-disagree"},
    {UNTIMED, READ_NUMBER("00", "01") READ_NUMBER("00", "02"), "history.reads-disagree?"},
    {WIRE, READ_NUMBER("40", "01") READ_NUMBER("40", "02"), "history.reads-disagree?"},
    {UNTIMED, COUNTER("40", "0001") READ_NUMBER("40", "01") READ_NUMBER("40", "02") COUNTER("40", "0001"), "counter.stuck history.reads-disagree?"},
    {WIRE, PV("00") ">p 3; <p 3 0000 41400000 0c 41480000", "history.variable?"},
    {WIRE, PV("00") ">p 44 0c; <p 44 0040 0c; >p 3; <p 3 0040 41400000 0c 41480000", ""},
    {WIRE, START ">p 8; <p 8 0000 41 fa*3; >p 9 f6; <p 9 0000 00 f6 40 07 41480000 c0 00*4", "history.variable?"},
    {WIRE, START ">p 8; <p 8 0000 41 40 fa*2; >p 3; <p 3 0000 00*9", "history.variable?"},
    {WIRE, START ">p 9 09; <p 9 0000 00 09 41 07 41480000 c0 00*4", "history.variable?"},

    /* Someone at the device, another session, another server */
    {WIRE, START READ_NUMBER("00", "01") READ_NUMBER("40", "02"), ""},
    {NETWORK, WRITE_NUMBER("02") "+60000 " READ_NUMBER("40", "01"), "history.read-back?"},
    {NETWORK, START WRITE_NUMBER("02") COUNTER("40", "0002") READ_NUMBER("40", "01"), "counter.unexplained? history.read-back?"},
    {NETWORK, "s2 " PV("00") "s1 " WRITE_NUMBER("02") READ_NUMBER("40", "01"), "history.read-back?"},
    {NETWORK, "s2 " PV("00") "closed; s1 " WRITE_NUMBER("02") READ_NUMBER("40", "01"), "history.read-back"},
    {NETWORK, "s10 >p 3; <p 3 0000 00*14; s11 >p 3; <p 3 0000 00*9", ""},
    {NETWORK, "s10 " START "s11 >p 15; <p 15 0000 0000 07 00*12 00 26", ""},
    {NETWORK, ">p 48; <p 48 0000 00*9;" PV("20") ">p 48; <p 48 0000 00*14", "history.length?"},

    /* Responses that are lost, late or doubled */
    {NETWORK, WRITE_NUMBER("02") ">p 19 000001; lost <p 19 0040 000001;" READ_NUMBER("40", "01"), "link.unanswered?"},
    {NETWORK, ">p 1; +1000 " PV("00"), "link.unanswered? host.retry."},
    {NETWORK, ">p 16;" WRITE_NUMBER("02") "#1 <p 16 0000 000001;" READ_NUMBER("40", "02"), ""},
    {NETWORK, ">p 0;" WRITE_NUMBER("02") COUNTER("40", "0001") "#1 <p 0 0000" IDENTITY("000001", "0000"), ""},
    {NETWORK, READ_NUMBER("00", "01") WRITE_NUMBER("02") ">p 16; #1 <p 16 0000 000001", "hart-ip.sequence?"},
    {NETWORK, COUNTER("00", "0000") WRITE_NUMBER("02") COUNTER("40", "0001") "#1 >p 0; #1 <p 0 0000" IDENTITY("000001", "0000"), ""},
    {NETWORK, ">p 1; #1 +1 >p 1; #1 <p 1 0000 07 41480000; #1 <p 1 0000 07 41480000", ""},

    /* The counter and the status bits */
    {NETWORK, START WRITE_NUMBER("02") COUNTER("40", "0000"), "counter.stuck?"},
    {UNTIMED, START READ_NUMBER("00", "01") WRITE_NUMBER("02") COUNTER("40", "0000"), "counter.stuck"},
    {NETWORK, ">p 19 000002; <p 19 0000 000002;" PV("00"), "status.changed-not-set?"},
    {WIRE, START READ_NUMBER("00", "01") WRITE_NUMBER("02") COUNTER("40", "0001"), ""},
    {WIRE, START READ_NUMBER("00", "01") WRITE_NUMBER("02") COUNTER("40", "0000"), "counter.stuck"},
    {WIRE, START READ_NUMBER("00", "01") WRITE_NUMBER("01") COUNTER("40", "0000"), ""},
    {WIRE, START COUNTER("00", "0002"), "counter.unexplained?"},
    {UNTIMED, COUNTER("00", "0007") COUNTER("00", "0000"), "counter.backwards"},
    {WIRE, COUNTER("00", "ffff") WRITE_NUMBER("02") COUNTER("40", "0000"), ""},
    {WIRE, START READ_NUMBER("00", "01") WRITE_NUMBER("02") ">s 16; <s 16 0000 000002", "status.changed-not-set"},
    {WIRE, START ">p 38 0000; <p 38 0040 0000;" PV("40"), "status.changed-not-cleared?"},
    {WIRE, START PV("40") ">s 38 0000; <s 38 0000 0000;" PV("00"), "status.changed-lost?"},
    {WIRE, START "x4 " PV("20"), "status.cold-start-stuck"},
    {WIRE, START "x3 " PV("20"), "status.cold-start-stuck?"},
    {WIRE, START ">p 42; <p 42 0000; +3000 " PV("20") SETTLED, ""},
    {WIRE, START ">p 42; <p 42 0000;" SETTLED, "status.cold-start-missing?"},
    {WIRE, START ">p 40 41400000; <p 40 0008 41400000;" PV("00"), "status.loop-fixed"},
    {WIRE, START PV("20") ">s 16; <s 16 0000 000000", "status.cold-start-missing?"},
    {WIRE, ">s 16; <s 16 0020 000000;" PV("20") ">p 42; <p 42 0000;" PV("20") ">s 16; <s 16 0020 000000", ""},
    {WIRE, PV("20") START ">s 16; <s 16 0000 000000", ""},
    {WIRE, START ">p 7; <p 7 0008 01 00; >p 40 41400000; <p 40 0008 41400000", "history.multidrop"},
    {WIRE, START ">p 7; <p 7 0000 01 00", "status.loop-fixed"},
    {WIRE, START PV("80") PV("80"), "status.malfunction?"},
    {WIRE, START ">p 1; <p 1 0600", "status.device-error?"},
    {WIRE, START ">p 40 41400000; <p 40 0008 41400000; >p 40 00*4; <p 40 0008 00*4;" PV("08"), "status.loop-fixed?"},
    {WIRE, START "x70 >p 13; <p 13 2000", "status.stays-busy?"},

    /* Delayed responses */
    {WIRE, START SETTLED LONG_TAG("p", "21") LONG_TAG("s", "24") PV("00") LONG_TAG("p", "22") LONG_TAG_DONE LONG_TAG("p", "21"), ""},
    {WIRE, START LONG_TAG("p", "21") LONG_TAG("p", "21"), "delayed.restarted"},
    {WIRE, START LONG_TAG("p", "21") ">p 106; <p 106 0000;" LONG_TAG("p", "21"), ""},
    {NETWORK, START LONG_TAG("p", "21") "lost >p 22 41 00*31; lost <p 22 0000 41 00*31;" LONG_TAG("p", "21"), "link.capture-loss."},
    {WIRE, START SETTLED LONG_TAG("p", "22"), "delayed.unstarted?"},
    {WIRE, LONG_TAG("p", "21") LONG_TAG_DONE LONG_TAG("p", "22"), "delayed.unstarted?"},
    {WIRE, START SETTLED LONG_TAG("p", "24"), "delayed.unstarted?"},
    {WIRE, START LONG_TAG("p", "21") "x40 " LONG_TAG("p", "22"), "delayed.endless?"},
    {WIRE, START LONG_TAG("p", "21") ">p 22 42 00*31; <p 22 2400", "host.delayed-request?"},

    /* Burst mode */
    {WIRE, START BURST_SETUP("01") "x3 " BURST("p") BURST("s"), ""},
    {NETWORK, START "@0092000001 " BURST("p"), "burst.address"},
    {WIRE, START "@0092000001 " BURST("p"), "burst.address"},
    {WIRE, START "@0000000001 " BURST("p"), "burst.address?"},
    {NETWORK, START "@2392000005 ^p 3 0000 00*9; @2392000006 ^s 3 0000 00*14", "burst.address?"},
    {NETWORK, ">p 103 00 00007d00 0000fa00; <p 103 0040 00 00007d00 0000fa00;" BURST("p") "+9000 " BURST("s"), "burst.period?"},
    {WIRE, START BURST_SETUP("01") "x30 " PV("00"), "burst.missing?"},
    {WIRE, BURST("p") "@2392000002 " BURST("s") "@2392000001 " BURST("p"), "burst.two-devices?"},
    {WIRE, BURST("p") BURST("p"), "burst.master-bit?"},
    {WIRE, BURST("p") "lost " BURST("s") BURST("p"), ""},
    {NETWORK, START BURST_SETUP("04") BURST("p") "+5000 " BURST("s"), "burst.period?"},
    {NETWORK, START BURST_SETUP("04") "x3 " BURST("p") BURST("s"), "burst.period?"},
    {NETWORK, START BURST_SETUP("04") BURST("p") "+2000 lost " BURST("s") "+2000 " BURST("p"), "hart-ip.publish-sequence."},
    {WIRE, START BURST_SETUP("01") "x20 ^p 2 0000 00*8; ^s 2 0000 00*8", "burst.unexpected? burst.missing?"},
    {WIRE, START BURST_SETUP("00") "x2 " BURST("p") BURST("s"), "burst.unexpected?"},

    /* HART-IP sessions */
    {NETWORK, INITIATE START "ip 01000100 0002 0008; ip 01010100 0002 0008; closed", ""},
    {NETWORK, "ip 01000200 0001 0008; ip 01010200 0001 0009 00", "hart-ip.malformed?"},
    {NETWORK, "ip 01000300 0001 0009 55; closed", "host.malformed?"},
    {NETWORK, START ">p 1; #9 <p 1 0000 07 41480000", "hart-ip.sequence?"},
    {NETWORK, START "<p 0 0000" IDENTITY("000001", "0000"), ""},
    {NETWORK, "ip 01000200 0001 0008; ip 01010100 0001 0008", "hart-ip.header?"},
    {NETWORK, "ip 01000000 0000 000d 01 00001388; ip 01010000 0000 000d 00 00001388", "hart-ip.header?"},
    {NETWORK, "ip 01000500 0001 000a 0001; ip 01010500 0001 001f 0001 00*18 003a 00", "hart-ip.malformed?"},
    {NETWORK, "ip 01000100 0001 0008", "hart-ip.last-close."},
    {NETWORK, "ip 01000100 0001 0008; closed", "hart-ip.unanswered?"},
    {NETWORK, "ip 01000000 0000 000d 01 00001388; ip 0101000f 0000 0008", "hart-ip.refused."},
    {NETWORK, "ip 01000000 0000 000d 01 00001388; ip 0101000f 0000 0008;" PV("00"), "host.ended-session? hart-ip.ended-session? hart-ip.refused."},
    {NETWORK, INITIATE START "+9000 " PV("00"), "host.ended-session? hart-ip.ended-session?"},

    /* Commands inside others */
    {NETWORK, START "ip 01000400 0002 0013 0000 0013 03 000002 0010 00;"
              "ip 01010400 0002 0018 0000 0013 04 00 000002 0010 04 00 000001", "history.read-back"},
    {NETWORK, "x2 >p 77 00 00 05 82 a600000001 03 00; <p 77 0000 0000 86 a600000001 03 0b 0000 00*9;"
              ">p 77 00 00 05 82 a600000001 03 00; <p 77 0000 0000 86 a600000001 03 10 0000 00*14", "history.length"},
};
// clang-format on

TEST(each_conversation_gets_its_findings_and_no_others) {
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        json_t *report = run_script(cases[i].medium, cases[i].script);
        json_t *findings = json_object_get(report, "findings");
        text_t found = {0};
        for (size_t n = 0; n < json_array_size(findings); n++) {
            const char *rule = "";
            const char *severity = "";
            json_unpack(json_array_get(findings, n), "{ssss}", "rule", &rule, "severity",
                        &severity);
            text_add_format(&found, "%s%s%s", n > 0 ? " " : "", rule,
                            *severity == 'w'   ? "?"
                            : *severity == 'n' ? "."
                                               : "");
        }
        if (strcmp(text_string(&found), cases[i].findings) != 0) {
            text_add_format(&found, " in case %zu: %s", i, cases[i].script);
        }
        CHECK_TEXT(text_string(&found), cases[i].findings);
        text_free(&found);
        json_decref(report);
    }
}

TEST(every_rule_on_history_has_a_case) {
    for (size_t r = 0; analysis_rule_at(r); r++) {
        bool has_case = hart_rule_at(r) != NULL;
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            has_case |= strstr(cases[i].findings, analysis_rule_at(r)->id) != NULL;
        }
        CHECK_TEXT(has_case ? "" : analysis_rule_at(r)->id, "");
    }
}

static void check_json(const json_t *value, const char *expected) {
    char text[2048] = "";
    json_dumpb(value, text, sizeof text - 1,
               JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
    CHECK_TEXT(text, expected);
}

static json_t *first(const json_t *report, const char *list, const char *key) {
    return json_object_get(json_array_get(json_object_get(report, list), 0), key);
}

TEST(a_repeated_finding_is_one_entry) {
    json_t *report = run_script(NETWORK, START "x30 >p 1; <p 1 0000 07");
    CHECK_INT(json_array_size(json_object_get(report, "findings")), 1);
    check_json(first(report, "findings", "count"), "30");
    check_json(first(report, "findings", "packets"), "[4,6,8,10,12,14,16,18,20,22]");
    check_json(first(report, "findings", "address"), "\"2392000001\"");
    CHECK_INT(json_array_size(first(report, "findings", "frames")), 2);
    json_decref(report);
}

TEST(a_device_and_a_host_are_summed_up) {
    json_t *report =
        run_script(NETWORK, START "x88 " PV("00") "x10 >p 1; +100 <p 1 0000 07 3dcccccd;"
                                                  ">p 35 00*9; +900 <p 35 0700; >p 1; closed");
    check_json(first(report, "devices", "requests"), "101");
    check_json(first(report, "devices", "responses"), "100");
    check_json(first(report, "devices", "unanswered"), "1");
    check_json(first(report, "devices", "errors"), "1");
    check_json(first(report, "devices", "response_time"),
               "{\"count\":100,\"p50\":0.02,\"p90\":0.1,\"p99\":0.1,\"max\":0.9}");
    json_t *pv = json_array_get(first(report, "devices", "variables"), 0);
    json_object_del(pv, "series");
    check_json(
        pv,
        "{\"name\":\"PV\",\"code\":246,\"units\":\"bar\",\"min\":0.1,\"max\":12.5,\"count\":98}");
    check_json(
        json_object_get(report, "hosts"),
        "[{\"name\":\"10.0.0.7\",\"requests\":101,\"retries\":0,\"commands\":[0,1,35],\"class\":3}]");
    json_decref(report);
}

TEST(a_series_stays_bounded_and_keeps_its_peaks) {
    json_t *report =
        run_script(NETWORK, "x3000 " PV("00") ">p 1; <p 1 0000 07 42c80000; x3000 " PV("00"));
    json_t *series =
        json_object_get(json_array_get(first(report, "devices", "variables"), 0), "series");
    size_t peaks = 0;
    for (size_t i = 0; i < json_array_size(series); i++) {
        peaks += json_real_value(json_array_get(json_array_get(series, i), 2)) == 100;
    }
    CU_ASSERT_TRUE(json_array_size(series) >= 64 && json_array_size(series) <= 128);
    CHECK_INT(peaks, 1);
    json_decref(report);
}

TEST(the_timeline_tells_what_changed) {
    json_t *report = run_script(UNTIMED, START READ_NUMBER("00", "01") WRITE_NUMBER("02") PV("68")
                                             PV("c8") ">p 547 73*64; <p 547 00c8 73*64");
    json_t *timeline = first(report, "devices", "timeline");
    text_t story = {0};
    for (size_t i = 0; i < json_array_size(timeline); i++) {
        text_add_format(&story, "%s\n",
                        json_string_value(json_object_get(json_array_get(timeline, i), "text")));
    }
    CHECK_TEXT(text_string(&story), "Write Final Assembly Number: Final Assembly Number 2 (was 1)\n"
                                    "Loop Current Fixed began\n"
                                    "Cold start: the device was powered up or restarted\n"
                                    "Device Malfunction began\n"
                                    "Write syslog Server PAKE Password: Password (hidden)\n");
    text_free(&story);
    json_decref(report);
}
