#include "backend.h"
#include "scripted_loop.h"

#define OUR_ANSWER "86 a601000001 01 02 0000 cs"
#define OTHERS_REQUEST "82 2601000001 01 00 cs"
#define OTHERS_ANSWER "86 2601000001 01 02 0000 cs"
#define BURST_TO_PRIMARY "81 e601000001 01 02 0000 cs"
#define BURST_TO_SECONDARY "81 6601000001 01 02 0000 cs"

static master_reply_t reply;

static master_outcome_t ask(scripted_loop_t *loop, bool expect_silence) {
    master_request_t request = {.command = 1, .expect_silence = expect_silence};
    return master_exchange(loop->master, &request, &reply, NULL);
}

static bool starts_within_hold(const scripted_loop_t *loop, int64_t end_ns) {
    int64_t start_ns = loop->requests[loop->request_count - 1].start_ns;
    return start_ns >= end_ns && start_ns <= end_ns + 2 * CT;
}

TEST(a_new_master_listens_for_its_rt1) {
    for (int secondary = 0; secondary < 2; secondary++) {
        scripted_loop_t *loop = loop_open((link_options_t){.secondary = secondary}, ANSWERS(""));
        ask(loop, true);
        CHECK_INT(loop->requests[0].start_ns - LOOP_START_NS, (secondary ? 41 : 33) * CT);
        ask(loop, true);
        CHECK_INT(loop->requests[1].start_ns - loop->requests[0].end_ns,
                  (secondary ? 41 : 33) * CT);
        loop_close(loop);
    }
}

TEST(after_its_own_answer_a_master_leaves_rt2_free) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(OUR_ANSWER));
    CHECK_INT(ask(loop, false), MASTER_ANSWERED);
    int64_t answered_ns = reply.ended_ns;
    ask(loop, false);
    CHECK_INT(loop->requests[1].start_ns - answered_ns, 8 * CT);
    loop_close(loop);
}

TEST(a_token_that_is_not_used_lapses) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(OUR_ANSWER));
    ask(loop, false);
    int64_t answered_ns = reply.ended_ns;
    master_wait(loop->master, 12 * CT, NULL);
    ask(loop, false);
    CHECK_INT(loop->requests[1].start_ns - answered_ns, 33 * CT);
    loop_close(loop);
}

TEST(the_other_master_may_take_its_turn_and_then_it_is_ours) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(OUR_ANSWER));
    ask(loop, false);
    int64_t end_ns = loop_say(loop, reply.ended_ns + 15 * CT / 2, OTHERS_REQUEST);
    end_ns = loop_say(loop, end_ns + 27 * CT, OTHERS_ANSWER);
    CHECK_INT(ask(loop, false), MASTER_ANSWERED);
    CU_ASSERT(starts_within_hold(loop, end_ns));
    loop_close(loop);
}

TEST(a_damaged_frame_passes_no_token) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(OUR_ANSWER));
    int64_t end_ns = loop_say(loop, LOOP_START_NS, "ffffff 86 2601000001 01 02 0000 00");
    ask(loop, false);
    CHECK_INT(loop->requests[0].start_ns - end_ns, 33 * CT);
    loop_close(loop);
}

TEST(with_a_burst_device_only_the_burst_to_the_other_master_passes_the_token) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(OUR_ANSWER));
    int64_t end_ns = loop_say(loop, LOOP_START_NS, "86 6601000001 01 02 0000 cs");
    end_ns = loop_say(loop, end_ns + 3 * CT, BURST_TO_PRIMARY);
    end_ns = loop_say(loop, end_ns + 8 * CT, BURST_TO_SECONDARY);
    ask(loop, false);
    CU_ASSERT(starts_within_hold(loop, end_ns));
    loop_close(loop);
}

TEST(a_burst_device_that_never_flips_its_master_bit_does_not_shut_us_out) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(""));
    int64_t end_ns = LOOP_START_NS;
    for (int i = 0; i < 20; i++) {
        end_ns = loop_say(loop, end_ns + 8 * CT, BURST_TO_PRIMARY);
    }
    ask(loop, true);
    CU_ASSERT(loop->requests[0].start_ns < end_ns / 2 + LOOP_START_NS);
    loop_close(loop);
}

TEST(the_answer_to_the_other_master_is_not_taken_for_ours) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(""));
    int64_t request_end_ns = LOOP_START_NS + (33 + 14) * CT;
    int64_t end_ns = loop_say(loop, request_end_ns + 41 * CT, OTHERS_REQUEST);
    loop_say(loop, end_ns + CT, OTHERS_ANSWER);
    CHECK_INT(ask(loop, false), MASTER_SILENT);
    loop_close(loop);
}

TEST(a_line_that_is_never_free_is_reported) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(""));
    for (int64_t i = 0; i < 400; i++) {
        loop_say(loop, LOOP_START_NS + i * 20 * CT, "55");
    }
    problem_t problem;
    CHECK_INT(master_exchange(loop->master, &(master_request_t){0}, &reply, &problem), MASTER_LOST);
    CHECK_CONTAINS(problem.message, "was not free for 30 s");
    CHECK_INT(loop->request_count, 0);
    loop_close(loop);
}

TEST(an_answer_comes_with_its_time_preambles_and_dribble) {
    scripted_loop_t *loop =
        loop_open((link_options_t){0}, ANSWERS("00 ffffff 86a60100000101020000 23 0000"));
    loop->answer_delay_ns = 40 * CT;
    CHECK_INT(ask(loop, false), MASTER_ANSWERED);
    CHECK_INT(reply.response_ns, 41 * CT);
    CHECK_INT(reply.preambles, 3);
    CHECK_INT(reply.dribble, 2);
    loop_close(loop);
}

TEST(a_burst_straight_after_the_answer_is_no_dribble_and_is_kept) {
    scripted_loop_t *loop =
        loop_open((link_options_t){0},
                  ANSWERS("ffffff 86e60100000101020000 63 ffffff 81e60100000101020000 64"));
    CHECK_INT(ask(loop, false), MASTER_ANSWERED);
    CHECK_INT(reply.dribble, 0);
    CHECK_INT(master_listen(loop->master, 100 * CT, &reply, NULL), MASTER_ANSWERED);
    CHECK_INT(reply.frame.type, HART_FRAME_BURST);
    CHECK_INT(master_listen(loop->master, 100 * CT, &reply, NULL), MASTER_SILENT);
    loop_close(loop);
}

static void count_marked(void *count, const hart_traffic_t *traffic) {
    *(int *)count += traffic->character_errors != NULL;
}

TEST(idle_time_that_we_leave_is_shown_as_a_gap_only_if_it_is_one) {
    scripted_loop_t *loop = loop_open((link_options_t){0}, ANSWERS(""));
    loop->link->abilities.gaps = true;
    int marked = 0;
    link_observe(loop->link, count_marked, &marked);
    for (int is_gap = 0; is_gap < 2; is_gap++) {
        master_damage_t damage = {.characters = {{4, HART_CHAR_GAP, CT - 1 + is_gap}},
                                  .character_count = 1};
        master_exchange(loop->master, &(master_request_t){.damage = damage}, &reply, NULL);
        CHECK_INT(marked, is_gap);
    }
    loop_close(loop);
}
