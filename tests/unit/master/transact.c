#include "scripted_loop.h"
#include "support/clock.h"

#define CODE(code) "86 a601000001 01 02 " code "00 cs"
#define IDENTITY(preambles) "0000 fe e601 " preambles " 07 01 01 08 00 000001 cs"

static master_reply_t reply;
static problem_t problem;

static master_outcome_t transact(const scripted_loop_t *loop, master_request_t request) {
    return master_transact(loop->master, &request, &reply, &problem);
}

static master_outcome_t read_pv(const scripted_loop_t *loop) {
    return transact(loop, (master_request_t){.command = 1});
}

TEST(silence_damage_and_communication_errors_are_retried) {
    scripted_loop_t *loop = loop_open(
        (link_options_t){0}, ANSWERS("", "ffff 86a6010000010102000000", CODE("88"), CODE("00")));
    CHECK_INT(read_pv(loop), MASTER_ANSWERED);
    CHECK_INT(reply.frame.code, 0);
    CHECK_INT(reply.retries, 3);
    loop_close(loop);
}

TEST(retries_end_with_the_cause) {
    static const char *const cases[][2] = {
        {"", "no answer to command 1"},
        {"ffff 86a6010000010102000000", "check byte is wrong"},
        {"ffff 86a601000001010900", "ends after 9 bytes, 9 too soon"},
        {"86 a601000001 01 00 cs", "lacks the two status bytes"},
        {"ff 86a6010000010102000023", "no frame with two preambles"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(cases[i][0]));
        CHECK_INT(read_pv(loop), i == 0 ? MASTER_SILENT : MASTER_GARBLED);
        CHECK_CONTAINS(problem.message, cases[i][1]);
        CHECK_INT(loop->request_count, 4);
        loop_close(loop);
    }
}

TEST(busy_is_waited_out_more_than_thirty_times_and_reported_apart) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(CODE("20")));
    CHECK_INT(read_pv(loop), MASTER_BUSY);
    CHECK_INT(loop->request_count, 61);
    CHECK_CONTAINS(problem.message, "Busy 61 times");
    loop_close(loop);
}

TEST(a_command_that_has_hung_twice_is_not_waited_for_again) {
    static const struct {
        const char *answer;
        unsigned requests;
    } cases[] = {{"", 1}, {CODE("20"), 5}, {CODE("22"), 5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(cases[i].answer));
        master_outcome_t outcome = read_pv(loop);
        CHECK_INT(read_pv(loop), outcome);
        CU_ASSERT(reply.exchanges > cases[i].requests);
        CHECK_INT(read_pv(loop), outcome);
        CU_ASSERT(reply.exchanges <= cases[i].requests);
        loop_close(loop);
    }
}

TEST(an_answer_to_another_command_does_not_bring_the_retries_back) {
    scripted_loop_t *loop = loop_open(
        (link_options_t){0}, ANSWERS("", "", "", "", "86 a601000001 1f 04 0000 0201 cs", ""));
    master_limits(loop->master)->retries = 1;
    master_access(loop->master)->level = ACCESS_WRITE;
    read_pv(loop);
    read_pv(loop);
    CHECK_INT(transact(loop, (master_request_t){.command = 513}), MASTER_ANSWERED);
    read_pv(loop);
    CHECK_INT(reply.exchanges, 1);
    loop_close(loop);
}

TEST(one_answer_brings_the_retries_back) {
    scripted_loop_t *loop =
        loop_open((link_options_t){0}, ANSWERS("", "", "", "", CODE("00"), "", CODE("00")));
    master_limits(loop->master)->retries = 1;
    CHECK_INT(read_pv(loop), MASTER_SILENT);
    CHECK_INT(read_pv(loop), MASTER_SILENT);
    CHECK_INT(read_pv(loop), MASTER_ANSWERED);
    CHECK_INT(read_pv(loop), MASTER_ANSWERED);
    loop_close(loop);
}

TEST(a_delayed_response_is_followed_to_its_result) {
    scripted_loop_t *loop =
        loop_open((link_options_t){0}, ANSWERS(CODE("24"), CODE("21"), "", CODE("22"), CODE("08")));
    CHECK_INT(read_pv(loop), MASTER_ANSWERED);
    CHECK_INT(reply.frame.code, 8);
    CU_ASSERT(reply.delayed);
    CHECK_INT(reply.busy_answers, 1);
    CHECK_INT(reply.exchanges, 5);
    loop_close(loop);
}

TEST(a_delayed_response_that_never_ends_is_given_up) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(CODE("21"), CODE("22")));
    CHECK_INT(read_pv(loop), MASTER_UNFINISHED);
    CHECK_INT((loop->now_ns - LOOP_START_NS) / NS_PER_SECOND / 3, 10);
    loop_close(loop);
}

static volatile sig_atomic_t interrupted;

static void interrupt(void *context, const master_reply_t *exchange) {
    (void)context;
    (void)exchange;
    interrupted = 1;
}

TEST(an_interrupt_ends_busy_but_lets_a_delayed_response_finish) {
    for (int delayed = 0; delayed < 2; delayed++) {
        interrupted = 0;
        scripted_loop_t *loop = loop_open((link_options_t){.interrupted = &interrupted},
                                          ANSWERS(delayed ? CODE("21") : CODE("20"), CODE("00")));
        master_set_hooks(loop->master, &(master_hooks_t){.after = interrupt});
        CHECK_INT(read_pv(loop), delayed ? MASTER_ANSWERED : MASTER_STOPPED);
        CHECK_INT(read_pv(loop), MASTER_STOPPED);
        master_set_interrupt(loop->master, NULL);
        CHECK_INT(read_pv(loop), MASTER_ANSWERED);
        loop_close(loop);
    }
}

static bool veto_writes(void *context, const access_need_t *need, problem_t *why) {
    (void)context;
    return need->level == ACCESS_READ || problem_set(why, "no snapshot");
}

TEST(what_the_gate_or_the_hook_refuses_never_leaves) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(""));
    hart_bytes_t reset = unit_hex("ffff 82a6010000012a000e");
    CHECK_INT(transact(loop, (master_request_t){.command = 42, .damage.cut = 2}), MASTER_REFUSED);
    CHECK_INT(transact(loop, (master_request_t){.raw = reset}), MASTER_REFUSED);
    CHECK_INT(transact(loop, (master_request_t){.damage.leading = reset}), MASTER_REFUSED);
    CHECK_INT(transact(loop, (master_request_t){.damage.trailing = reset}), MASTER_REFUSED);
    /* With a short delimiter, the second byte of the address is the command. */
    master_request_t shortened = {.to = MASTER_TO_LONG,
                                  .address = 0x262a000001,
                                  .damage = {.set_delimiter = true, .delimiter = 2}};
    CHECK_INT(transact(loop, shortened), MASTER_REFUSED);
    master_access(loop->master)->level = ACCESS_DISRUPT;
    master_set_hooks(loop->master, &(master_hooks_t){.before = veto_writes});
    CHECK_INT(transact(loop, (master_request_t){.command = 42}), MASTER_STOPPED);
    CHECK_INT(loop->request_count, 0);
    loop_close(loop);
}

TEST(damage_changes_only_what_was_asked_and_is_sent_once) {
    const struct {
        master_damage_t damage;
        const char *sent;
    } cases[] = {
        {{.check_byte_xor = 1}, "82 a601000001 01 00 24"},
        {{.set_byte_count = true, .byte_count = 3}, "82 a601000001 01 03 26"},
        {{.set_delimiter = true, .delimiter = 0x83}, "83 a601000001 01 00 24"},
        {{.expansion = unit_hex("00")}, "a2 a601000001 00 01 00 05"},
        {{.burst_bit = true}, "82 e601000001 01 00 65"},
        {{.cut = 2}, "82 a601000001 01"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(""));
        CHECK_INT(transact(loop, (master_request_t){.command = 1, .damage = cases[i].damage}),
                  MASTER_SILENT);
        CHECK_BYTES(loop_last_request(loop), cases[i].sent);
        CHECK_INT(loop->request_count, 1);
        loop_close(loop);
    }
}

TEST(damage_that_the_link_cannot_do_is_not_pretended) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(""));
    master_damage_t parity = {.characters = {{6, HART_CHAR_PARITY}}, .character_count = 1};
    CHECK_INT(transact(loop, (master_request_t){.damage = parity}), MASTER_UNSUPPORTED);
    CHECK_TEXT(problem.message, "this link cannot send a parity error");
    CHECK_INT(loop->request_count, 0);
    loop_close(loop);
}

TEST(first_contact_is_a_short_frame_with_twenty_preambles_and_then_as_asked) {
    scripted_loop_t *loop =
        loop_open((link_options_t){0}, ANSWERS("06 80 00 0e" IDENTITY("09"), CODE("00")));
    REQUIRE(master_identify(loop->master, &(master_selector_t){0}, &problem));
    CHECK_BYTES(loop_last_request(loop), "0280000082");
    CHECK_INT(loop->requests[0].preambles, 20);
    CHECK_INT(master_device(loop->master)->address, 0x2601000001);
    read_pv(loop);
    CHECK_INT(loop->requests[1].preambles, 9);
    loop_close(loop);
}

TEST(a_device_that_ignores_its_long_address_at_first_is_polled) {
    scripted_loop_t *loop =
        loop_open((link_options_t){0}, ANSWERS("", "", "06 82 00 0e" IDENTITY("05")));
    master_choose(loop->master, &(master_device_t){.address = 1});
    master_limits(loop->master)->retries = 0;
    master_selector_t selector = {MASTER_FIND_ADDRESS, 0x2601000001};
    REQUIRE(master_identify(loop->master, &selector, &problem));
    CHECK_INT(master_device(loop->master)->polling_address, 2);
    loop_close(loop);
}

TEST(the_answer_inside_command_77_is_the_answer) {
    scripted_loop_t *loop = loop_open(
        (link_options_t){0}, ANSWERS("86 a6ff000009 4d 02 2100 cs",
                                     "86 a6ff000009 4d 0f 0000 0102 86 2601000001 01 03 0850 aa cs",
                                     "86 a6ff000009 4d 02 2300 cs", "86 a6ff000009 4d 02 1500 cs"));
    master_choose(loop->master, &(master_device_t){.address = 0x2601000001,
                                                   .preambles = 6,
                                                   .route = {true, 0x26ff000009, 1, 2}});
    CHECK_INT(read_pv(loop), MASTER_ANSWERED);
    CHECK_BYTES(hart_bytes_slice(loop_last_request(loop), 0, 19),
                "82 a6ff000009 4d 0b 010206 82 a601000001 0100");
    CHECK_INT(reply.frame.code, 8);
    CHECK_BYTES(reply.frame.data, "aa");
    CU_ASSERT_FALSE(reply.mismatched || reply.delayed);
    CHECK_INT(read_pv(loop), MASTER_SILENT);
    CHECK_INT(read_pv(loop), MASTER_GARBLED);
    CHECK_CONTAINS(problem.message, "code 21");
    CHECK_INT(transact(loop, (master_request_t){.other_master = true}), MASTER_UNSUPPORTED);
    loop_close(loop);
}

TEST(a_late_answer_does_not_pass_for_that_of_the_next_request) {
    static const char late_and_right[] = "ffff 86a6010000010102000023 ffff 86a6010000010202000020";
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS("", CODE("00"), late_and_right));
    CHECK_INT(read_pv(loop), MASTER_ANSWERED);
    CHECK_INT(transact(loop, (master_request_t){.command = 2}), MASTER_ANSWERED);
    CHECK_INT(reply.frame.command, 2);
    /* Nothing is owed any more, so now it is the device that repeats the command wrongly. */
    CHECK_INT(transact(loop, (master_request_t){.command = 2}), MASTER_ANSWERED);
    CU_ASSERT(reply.mismatched);
    loop_close(loop);
}

TEST(the_answer_to_a_master_that_cuts_in_is_not_ours) {
    scripted_loop_t *loop = loop_open(
        (link_options_t){0},
        ANSWERS("ffff 8226010000010100a5 ffff 86260100000101021000b3 ffff 86a6010000010102000023"));
    CHECK_INT(read_pv(loop), MASTER_ANSWERED);
    CHECK_BYTES(reply.received, "86a6010000010102000023");
    CHECK_INT(loop->request_count, 1);
    loop_close(loop);
}
