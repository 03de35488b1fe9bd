/* Our master on the emulator's loop, beside a second master that always has something to ask. */
#include "emulated/emulated.h"
#include "master/master.h"
#include "token/framer.h"
#include "unit.h"

#define CT HART_CHARACTER_NS
#define ROUNDS 50

typedef struct {
    emu_loop_t *loop;
    framer_t framer;
    bool rival_is_primary;
    uint64_t address; /* 0 keeps the rival quiet */
    int64_t rival_due_ns;
    uint8_t rival_line[32];
    size_t rival_length;
    size_t rival_sent;
    unsigned rival_answers;
    unsigned bursts;
    unsigned collisions;
} shared_loop_t;

static void rival_hears(void *context, const hart_traffic_t *traffic) {
    shared_loop_t *shared = context;
    hart_frame_t frame;
    if (traffic->kind != HART_TRAFFIC_FRAME ||
        hart_frame_parse(traffic->bytes, &frame) != HART_PARSE_OK) {
        return;
    }
    bool is_burst = frame.type == HART_FRAME_BURST;
    bool is_own = frame.primary == shared->rival_is_primary;
    shared->bursts += is_burst;
    shared->rival_answers += !is_burst && is_own;
    if (shared->address != 0 && !is_own && (is_burst || !frame.burst_mode)) {
        hart_writer_t line = hart_writer_on(shared->rival_line, sizeof shared->rival_line);
        hart_put_hex(&line, "ffffffffff");
        hart_frame_build(&line, &(hart_frame_t){.type = HART_FRAME_REQUEST,
                                                .long_address = true,
                                                .primary = shared->rival_is_primary,
                                                .address = shared->address,
                                                .command = 2});
        shared->rival_length = line.length;
        shared->rival_sent = 0;
        shared->rival_due_ns = traffic->end_ns + 2 * CT + CT;
    }
}

static bool rival_has_more(const shared_loop_t *shared) {
    return shared->rival_sent < shared->rival_length;
}

static int64_t shared_now(const void *medium) {
    return emu_loop_now(((const shared_loop_t *)medium)->loop);
}

static link_result_t shared_receive(void *medium, int64_t deadline_ns,
                                    const volatile sig_atomic_t *interrupted,
                                    medium_char_t *character, problem_t *problem) {
    (void)interrupted;
    (void)problem;
    shared_loop_t *shared = medium;
    bool is_rivals = rival_has_more(shared) && shared->rival_due_ns <= deadline_ns;
    emu_character_t sent = {shared->rival_due_ns, shared->rival_line[shared->rival_sent], 0};
    if (is_rivals) {
        emu_loop_send(shared->loop, sent);
        shared->rival_sent++;
        shared->rival_due_ns += CT;
    } else if (deadline_ns < shared_now(shared) ||
               !emu_loop_receive(shared->loop, deadline_ns, &sent)) {
        return LINK_SILENT;
    }
    *character = (medium_char_t){sent.end_ns, sent.value, sent.errors};
    shared->collisions += sent.errors != 0;
    if (!is_rivals) {
        framer_add(&shared->framer, *character);
    }
    return LINK_OK;
}

static bool shared_has_carrier(const void *medium) {
    const shared_loop_t *shared = medium;
    return emu_loop_has_carrier(shared->loop) ||
           (rival_has_more(shared) && shared->rival_due_ns - CT <= shared_now(shared));
}

static bool shared_send(void *medium, const link_request_t *request, int64_t *start_ns,
                        problem_t *problem) {
    (void)problem;
    shared_loop_t *shared = medium;
    shared->collisions += rival_has_more(shared) || emu_loop_has_carrier(shared->loop);
    *start_ns = shared_now(shared);
    for (size_t i = 0; i < request->character_count; i++) {
        emu_loop_send(shared->loop,
                      (emu_character_t){shared_now(shared) + CT, request->characters[i].value, 0});
    }
    return true;
}

static void shared_close(void *medium) {
    emu_loop_free(((shared_loop_t *)medium)->loop);
}

static void share_loop(bool secondary, bool bursting) {
    static const medium_operations_t operations = {.now = shared_now,
                                                   .receive = shared_receive,
                                                   .send = shared_send,
                                                   .has_carrier = shared_has_carrier,
                                                   .close = shared_close};
    shared_loop_t shared = {
        .loop = emulated_open_target("hart6", NULL),
        .framer = {.timing = {CT, 0}, .deliver = rival_hears, .context = &shared},
        .rival_is_primary = secondary,
    };
    REQUIRE(shared.loop != NULL);
    link_options_t options = {.secondary = secondary};
    link_t *link = token_link_new(&operations, &shared, shared.framer.timing, &options, NULL);
    master_t *master = master_new(link, NULL);
    master_access(master)->level = ACCESS_DISRUPT;
    REQUIRE(master_identify(master, &(master_selector_t){0}, NULL));
    master_reply_t reply;
    if (bursting) {
        master_transact(master, &(master_request_t){.command = 109, .data = unit_hex("01")}, &reply,
                        NULL);
        CHECK_INT(reply.frame.code, 0);
    }

    shared.address = master_device(master)->address;
    for (int i = 0; i < ROUNDS; i++) {
        CHECK_INT(master_exchange(master, &(master_request_t){.command = 1}, &reply, NULL),
                  MASTER_ANSWERED);
        CU_ASSERT_FALSE(reply.mismatched);
    }
    CHECK_INT(shared.collisions, 0);
    CU_ASSERT(shared.rival_answers >= ROUNDS - 1 && shared.rival_answers <= ROUNDS + 1);
    CU_ASSERT(bursting ? shared.bursts >= 2 * ROUNDS - 2 : shared.bursts == 0);
    master_free(master);
    link_close(link);
}

TEST(two_busy_masters_take_turns) {
    share_loop(false, false);
    share_loop(true, false);
}

TEST(two_busy_masters_and_a_bursting_device_never_collide) {
    share_loop(false, true);
    share_loop(true, true);
}
