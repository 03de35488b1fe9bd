#include "helpers.h"

#include "hartcheck/rules.h"

#define NO_REQUEST NULL
#define IDENTITY(revision, more) "fe e392 05 " revision " 03 0c 28 00 000001 " more
#define IDENTITY_7 IDENTITY("07", "05 08 0000 00 60ce 60ce 01")
#define SLOT(code) code "41073f800000c0 "
#define STAMP "00000000"
#define PV "07 41480000"

typedef struct {
    uint8_t revision;
    uint16_t command;
    const char *request;
    uint8_t code;
    const char *answer;
    const char *findings; /* "rule" for an error, "rule?" for a warning, "rule." for a note */
} case_t;

// clang-format off
static const case_t cases[] = {
    {7, 1, "", 0, PV, ""},
    {7, 1, "", 8, PV, ""},
    {7, 1, "ff", 0, PV, ""},
    {7, 9, "00", 0, "00 00 41 07 7fc00000 c0 " STAMP, "response.value?"},
    {7, 9, "00", 0, "00 00 41 07 7fc00000 00 " STAMP, ""},
    {7, 15, "", 0, "0000 07 3f800000 00000000 bf800000 00 fa 00", "response.value?"},
    {7, 1, "", 8, "", "response.byte-count"},
    {7, 1, "", 0, PV "00", "response.byte-count"},
    {5, 1, "", 0, "07", "response.byte-count"},
    {7, 1, "", 16, PV, "response.error-data"},
    {5, 1, "", 16, PV, "response.error-data?"},
    {7, 1, "", 7, "", "response.code"},
    {5, 1, "", 7, "", "response.code?"},
    {7, 1, "", 40, "", "response.reserved-code"},
    {7, 1, "", 61, "", "response.code?"},
    {7, 1, "", 64, "", "response.mandatory-command"},
    {7, 1, "", 32, "", "response.busy"},
    {0, 1, "", 32, "", "response.busy?"},
    {7, 1, "", 33, "", "response.delayed"},
    {7, 1, "", 0x88, "", ""},
    {7, 1, "", 0x84, "", "response.communication-status"},
    {7, 1, "", 0x88, PV, "response.error-data"},
    {7, 1, "", 0, "ff 41480000", "response.value"},
    {7, 13, "", 32, "", ""},
    {7, 13, "", 6, "", "response.code?"},
    {6, 13, "", 6, "", "response.code"},
    {7, 13, "", 0, "820820*6 000000", "response.date."},
    {7, 20, "", 0, "41 00 42 00*29", "response.padding?"},
    {5, 20, "", 64, "", ""},
    {0, 20, "", 64, "", ""},
    {6, 48, "", 64, "", ""},
    {7, 48, "", 64, "", "response.mandatory-command"},
    {7, 22, "00*32", 33, "", ""},
    {7, 22, "00*32", 35, "", "response.dr-dead"},
    {6, 35, "00*9", 33, "", "response.delayed?"},

    {7, 0, "", 0, IDENTITY_7, ""},
    {0, 0, "", 0, IDENTITY("05", ""), ""},
    {0, 0, "", 0, IDENTITY("07", "05 08 0000 00"), "response.byte-count"},
    {0, 0, "", 0, "fd e392 05 05 03 0c 28 00 000001", "response.identity"},
    {0, 0, "", 0, "fe e392 05 05 03 0c 28 00 000002", "response.identity"},
    {7, 75, "00 00 00", 0, "fe 2601 05 05 03 0c 28 00 000002", ""},
    {7, 0, "", 0, IDENTITY("07", "05 08 0000 80 60ce 60ce 01"), "response.reserved-bits?"},

    {7, 3, "", 0, "40800000 " PV PV, ""},
    {7, 3, "", 0, "40800000 " PV "07", "response.byte-count"},
    {7, 6, "05", 0, "05 00", ""},
    {7, 6, "05", 0, "05", "response.byte-count"},
    {7, 6, "05", 0, "05 01", "response.value"},
    {7, 1, "", 0, "07 7f800001", "response.not-used?"},
    {7, 6, "05", 5, "", "response.request-refused"},
    {5, 6, "05 00", 0, "05", ""},
    {7, 6, "", 5, "", ""},
    {7, 6, "", 0, "00 01", "response.too-few-bytes"},
    {7, 17, "00*25", 5, "", "response.request-refused"},
    {7, 19, "010203", 0, "000000", "response.write-echo?"},
    {7, 15, "", 0, "00 fa 07 00*12 00 fa 00", "response.value?"},
    {6, 15, "", 0, "00 fa 07 00*12 00 26 00", "response.value"},

    {7, 9, "00 01", 0, "00" SLOT("00") SLOT("01") STAMP, ""},
    {6, 9, "00 01", 0, "00" SLOT("00") SLOT("01"), ""},
    {0, 9, "00 01", 0, "00" SLOT("00") SLOT("01"), ""},
    {7, 9, "00 01", 0, "00" SLOT("00") SLOT("01"), "response.byte-count"},
    {7, 9, "00 01", 0, "00" SLOT("00") STAMP, "response.byte-count"},
    {7, 9, "00*8", 30, "00 " "0041073f800000c0*4 " STAMP, ""},
    {7, 9, "00*9", 0, "00 " "0041073f800000c0*8 " STAMP, ""},
    {6, 9, "00*8", 0, "00 " "0041073f800000c0*4", ""},
    {7, 9, NO_REQUEST, 0, "00" SLOT("00") STAMP, ""},
    {7, 9, "01", 0, "00" SLOT("00") STAMP, "response.index"},
    {7, 9, "f6", 0, "00" SLOT("00") STAMP, "response.index?"},
    {7, 9, "63", 0, "00 63 00 fa 7fa00000 30" STAMP, ""},
    {7, 9, "63", 0, "00 63 00 fa 7fc00000 30" STAMP, "response.not-used"},
    {7, 9, "63", 0, "00 63 00 fa 7fa00000 00" STAMP, "response.not-used"},
    {7, 9, "63", 0, "00 63 00 fa 00000000 30" STAMP, "response.not-used"},
    {7, 9, "05", 0, "00 05 00 fa 3f800000 c0" STAMP, "response.not-used?"},
    {7, 33, "00", 0, "00" PV "00" PV, "response.byte-count"},

    {7, 35, "07 41200000 00000000", 0, "0c 41200000 00000000", "response.units"},
    {7, 34, "bf800000", 0, "bf800000", "response.value?"},
    {7, 34, "3fc00000", 8, "40000000", ""},
    {7, 34, "3fc00000", 0, "40000000", "response.write-echo?"},
    {7, 34, "3fc00000", 0, "3fc00000 00", "response.byte-count?"},
    {6, 34, "3fc00000", 0, "3fc00000 00", "response.byte-count"},
    {7, 38, "", 0, "0001", ""},
    {7, 38, "0101", 0, "0001", "response.comparison?"},
    {7, 48, "00*9", 14, "00*9", "response.comparison?"},
    {7, 48, "00*9", 14, "01 00*8", ""},
    {7, 38, "", 5, "", "response.request-refused"},
    {7, 38, "00", 5, "", ""},
    {7, 48, "", 0, "00*8", "response.byte-count"},
    {7, 48, "00*9", 5, "", ""},
    {7, 54, "01", 0, "01 00*27", ""},
    {7, 54, "01", 0, "02 00*26", "response.index"},
    {7, 54, "01", 0, "01 00*22", "response.byte-count"},
    {6, 54, "01", 0, "01 00*20", "response.byte-count?"},
    {7, 54, "01", 0, "01 000000 07 3f800000 40000000 00*14", "response.value?"},
    {7, 74, "", 0, "01 01 01 0001 02 01 03", "response.value"},
    {7, 81, "01", 0, "01 00 fa 7fa00000*5", ""},
    {7, 81, "01", 0, "01 00 fa 00*20", "response.not-used"},
    {7, 104, "00 01 00 39 bf800000", 0, "00 01 00 39 bf800000", "response.value"},
    {7, 115, "00", 0, "00 01 00 00*16 40", "response.value"},
    {7, 59, "04", 0, "04", "response.value"},
    {7, 72, "07", 2, "", "response.code?"},
    {7, 72, "", 2, "", "response.code"},
    {7, 81, "00", 0, "00 00 07 7fa00000*5", "response.not-used"},
    {7, 81, "00", 0, "00 01 07 3f800000*2 7fa00000*3", ""},
    {7, 81, "00", 0, "00 01 07 3f800000*2 7fa00000*2 00000000", "response.not-used"},
    {7, 84, "0000", 0, "0000 fb fb 00*40", ""},
    {7, 84, "0000", 0, "0000 00 fb 00*40", "response.value"},
    {7, 92, "00 01 00 0dbba000", 0, "00 01 00 0dbba000", ""},
    {7, 92, "00 01 00 0dbba001", 0, "00 01 00 0dbba001", "response.value"},
    {7, 103, "00 00017700*2", 8, "00 0001f400*2", ""},
    {7, 103, "00 00017700*2", 0, "00 00017700*2", "response.value"},
    {7, 103, "00 00000640*2", 0, "00 00000640*2", "response.value?"},
    {7, 103, "00 001d4c01*2", 0, "00 001d4c01*2", ""},
    {7, 105, "00", 0, "00 1f fa*8 00 02 0009 00007d00*2 00*7", "response.value"},
    {7, 105, "", 0, "00 09 fa*8 00 03 0009 00007d00*2 00*7", ""},
    {7, 105, "", 0, "00 1f fa*8 00 03 0009 00007d00*2 00*7", "response.value"},
    {7, 105, "01", 0, "00 1f fa*8 00 03 0009 00007d00*2 00*7", "response.index"},
    {7, 108, "03", 0, "03", ""},
    {7, 108, "03", 0, "0003 00", "response.byte-count"},
    {7, 108, "03", 16, "", "response.code?"},
    {7, 109, "01", 0, "01 00", ""},
    {7, 109, "01", 0, "01", "response.byte-count?"},
    {7, 109, "02", 5, "", ""},
    {7, 109, "02", 0, "02 00", "response.too-few-bytes"},
    {7, 116, "00 40", 0, "00 40 00*25", ""},
    {7, 119, "00 00", 5, "", "response.request-refused"},

    {7, 78, "02 0001 00 0010 00", 0, "00 02 0001 06 00" PV "0010 04 00 000000", ""},
    {7, 78, "02 0001 00 0010 00", 30, "00 01 0010 04 00 000000", ""},
    {7, 78, "02 0001 00 0010 00", 0, "00 01 0001 06 00" PV, "response.embedded"},
    {7, 78, "01 0001 00", 0, "00 01 0001 02 00 07", "response.byte-count"},
    {7, 78, "01 0001 00", 0, "00 01 0001 07 00" PV, "response.embedded"},
    {7, 77, "00 00 05 82 a600000001 01 00", 0, "00 00 86 2600000001 01 07 0000" PV, ""},
    {7, 77, "00 00 05 82 a600000001 01 00", 0, "00 00 86 a600000002 01 07 0000" PV, "response.address"},
    {7, 77, "00 00 05 82 a600000001 01 00", 0, "00 00 86 a600000001 01 07 1000" PV, "response.error-data"},

    {7, 4, "", 64, "", ""},
    {7, 4, "", 0, "", "response.reserved-command"},
    {6, 520, "", 0, "00*32", "response.reserved-command"},
    {7, 520, "", 0, "00*31", "response.byte-count?"},
    {7, 520, "", 16, "", ""},
    {7, 130, "", 0, "0102", ""},
    {7, 130, "", 70, "", ""},
    {7, 130, "", 1, "", "response.reserved-code"},
    {7, 31, "", 5, "", ""},
    {7, 31, "00", 0, "", "response.extended-number"},
    {5, 31, "", 64, "", ""},
    {6, 300, "", 20, "", ""},
    {6, 300, "", 64, "", "response.extended-number"},
    {7, 300, "", 64, "", "response.extended-number?"},
};

/* Whole frames, for what is wrong outside the data. */
static const struct {
    const char *request;
    const char *answer;
    const char *findings;
} frame_cases[] = {
    {"82 a392000001 29 00", "86 a392000002 29 02 0000", "response.address"},
    {"82 a392000001 29 00", "86 2392000001 29 02 0000", "response.master-bit"},
    {"82 a392000001 29 00", "86 e392000001 29 02 0000", ""},
    {"82 a392000001 29 00", "86 a392000001 2a 02 0000", "response.command"},
    {"82 a392000001 29 00", "86 a392000001 29 01 00", "response.status-bytes"},
    {"82 a392000001 1f 02 0208", "86 a392000001 1f 02 1000", "response.command"},
    {"82 a392000001 1f 02 0208", "86 a392000001 1f 02 4000", "response.command?"},
    {"82 a392000001 1f 02 0208", "86 a392000001 1f 02 8800", ""},
    {"02 80 29 00", "06 80 29 02 0000", "response.short-frame"},
    {"82 8000000000 29 00", "86 8000000000 29 02 0000", "response.broadcast?"},
    {"82 8000000000 0b 06 820820*2", "86 8000000000 0b 18 0000" IDENTITY_7, ""},
    {NO_REQUEST, "81 e392000001 01 07 0000" PV, ""},
    {NO_REQUEST, "81 a392000001 01 07 0000" PV, "burst.mode-bit?"},
    {"02 80 01 00", NULL, "request.short-frame?"},
    {"82 8000000000 01 00", NULL, "request.broadcast?"},
    {"82 a392000001 7f 00", NULL, "request.reserved-command?"},
    {"82 a392000001 4e 04 01 007a 00", NULL, "request.factory-command?"},
    {"82 a392000001 23 01 07", NULL, "request.byte-count?"},
    {"82 a392000001 06 01 05", NULL, ""},
};
// clang-format on

static void note_finding(void *context, const hart_finding_t *finding) {
    static const char *const marks[] = {".", "?", ""};
    text_t *text = context;
    text_add_format(text, "%s%s%s", text->length > 0 ? " " : "", finding->rule->id,
                    marks[finding->severity]);
}

static void check_judged(hart_judge_t judge, const hart_frame_t *request,
                         const hart_frame_t *answer, const char *expected) {
    text_t found = {0};
    judge.observer = note_finding;
    judge.context = &found;
    if (answer) {
        hart_judge_answer(&judge, request, answer);
    } else {
        hart_judge_request(&judge, request);
    }
    if (strcmp(text_string(&found), expected) != 0) {
        hart_bytes_t bytes = answer ? answer->bytes : request->bytes;
        text_add(&found, " for ");
        text_add_hex(&found, bytes.data, bytes.length, ' ');
    }
    CHECK_TEXT(text_string(&found), expected);
    text_free(&found);
}

TEST(each_exchange_gets_its_findings_and_no_others) {
    for (const case_t *c = cases; c < cases + COUNT_OF(cases); c++) {
        hart_device_t device = {.revision = c->revision, .has_served = true};
        hart_frame_t request = request_of(c->command, c->request ? c->request : "");
        hart_frame_t answer = answer_of(c->command, c->code, c->answer);
        check_judged((hart_judge_t){.device = &device}, c->request ? &request : NULL, &answer,
                     c->findings);
    }
    hart_device_t device = {.revision = 7};
    for (size_t i = 0; i < COUNT_OF(frame_cases); i++) {
        const char *asked = frame_cases[i].request;
        const char *answered = frame_cases[i].answer;
        hart_frame_t request = frame_of(asked ? asked : answered);
        hart_frame_t answer = frame_of(answered ? answered : asked);
        check_judged((hart_judge_t){.device = &device}, asked ? &request : NULL,
                     answered ? &answer : NULL, frame_cases[i].findings);
    }
}

static bool has_case(const char *id) {
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        found |= strstr(cases[i].findings, id) != NULL;
    }
    for (size_t i = 0; i < COUNT_OF(frame_cases); i++) {
        found |= strstr(frame_cases[i].findings, id) != NULL;
    }
    return found;
}

TEST(every_rule_but_those_on_damage_has_a_case) {
    for (size_t i = 0; hart_rule_at(i); i++) {
        const hart_rule_t *rule = hart_rule_at(i);
        CHECK_TEXT(has_case(rule->id) || rule->subject == HART_SUBJECT_LINK ? "" : rule->id, "");
    }
}

TEST(a_damaged_answer_gives_one_finding) {
    hart_frame_t request = request_of(1, "");
    hart_frame_t answer;
    hart_frame_parse(bytes_of("86 a392000002 02 03 0700 07 00"), &answer);
    check_judged((hart_judge_t){0}, &request, &answer, "frame.check-byte");
    hart_frame_parse(bytes_of("86 a392000001 01 07 0000 07"), &answer);
    check_judged((hart_judge_t){0}, &request, &answer, "frame.truncated");
}

TEST(a_bridge_and_a_self_test_may_put_commands_off) {
    hart_device_t bridge = {.revision = 7, .flags = HART_FLAG_BRIDGE, .has_served = true};
    hart_device_t device = {.revision = 7, .has_served = true};
    hart_frame_t dead = answer_of(1, HART_CODE_DR_DEAD, "");
    check_judged((hart_judge_t){.device = &bridge}, NULL, &dead, "");
    check_judged((hart_judge_t){.device = &device, .via_bridge = true}, NULL, &dead, "");

    hart_frame_t started = answer_of(41, 0, "");
    hart_frame_t busy = answer_of(1, HART_CODE_BUSY, "");
    hart_frame_t busy_identity = answer_of(0, HART_CODE_BUSY, "");
    hart_device_learn(&device, &started);
    check_judged((hart_judge_t){.device = &device}, NULL, &busy, "");
    check_judged((hart_judge_t){.device = &device}, NULL, &busy_identity, "response.busy");
}

static const hart_device_t *find_hart_5_device(void *context, uint64_t address) {
    static const hart_device_t device = {.revision = 5};
    (void)context;
    return address == 0x2600000001 ? &device : NULL;
}

TEST(a_sub_device_is_judged_by_its_own_revision) {
    hart_judge_t judge = {.find_sub_device = find_hart_5_device};
    hart_frame_t unlisted = answer_of(77, 0, "00 00 86 a600000001 01 02 0700");
    hart_frame_t too_long = answer_of(77, 0, "00 00 86 a600000001 06 04 0000 0001");
    check_judged(judge, NULL, &unlisted, "response.code?");
    check_judged(judge, NULL, &too_long, "response.byte-count");
    check_judged((hart_judge_t){0}, NULL, &too_long, "");
}

TEST(a_direct_pdu_is_judged_entry_by_entry) {
    hartip_message_t request;
    hartip_message_t answer;
    hartip_parse(bytes_of("01 00 04 00 0001 0013 0000 0010 00 0001 00 0002 00"), &request);
    hartip_parse(bytes_of("01 01 04 00 0001 0015 0000 0010 04 00 000102 0001 01 ff"), &answer);
    text_t found = {0};
    hart_judge_direct(&(hart_judge_t){.observer = note_finding, .context = &found}, &request,
                      &answer);
    CHECK_TEXT(text_string(&found), "response.reserved-code response.embedded?");
    text_free(&found);
}

static void ignore_finding(void *count, const hart_finding_t *finding) {
    *(size_t *)count += strlen(finding->message) > 0;
}

TEST(random_exchanges_are_judged_within_their_bytes) {
    uint64_t seed = 307;
    size_t findings = 0;
    for (int round = 0; round < 100000; round++) {
        uint8_t data[2][48];
        for (size_t i = 0; i < sizeof data[0]; i++) {
            uint32_t random = unit_random(&seed);
            data[0][i] = (uint8_t)(random & 0x300 ? random & 7 : random);
            data[1][i] = random & 0xC00 ? data[0][i] : (uint8_t)(random >> 16);
        }
        hart_device_t device = {.revision = (uint8_t)(unit_random(&seed) % 9)};
        hart_frame_t request = {.type = HART_FRAME_REQUEST, .command = (uint16_t)(round % 120)};
        hart_frame_t answer = {.type = HART_FRAME_RESPONSE,
                               .command = request.command,
                               .has_status = true,
                               .checksum_ok = true};
        request.data =
            hart_bytes_from((hart_bytes_t){data[0], sizeof data[0]}, 32 + unit_random(&seed) % 17);
        answer.data =
            hart_bytes_from((hart_bytes_t){data[1], sizeof data[1]}, unit_random(&seed) % 49);
        hart_judge_t judge = {.device = &device, .observer = ignore_finding, .context = &findings};
        hart_judge_request(&judge, &request);
        hart_judge_answer(&judge, &request, &answer);
    }
    CU_ASSERT_TRUE(findings > 100000);
}
