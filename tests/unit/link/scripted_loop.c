#include "scripted_loop.h"

#include <stdio.h>
#include <stdlib.h>

int64_t loop_say(scripted_loop_t *loop, int64_t start_ns, const char *hex) {
    char digits[1024];
    snprintf(digits, sizeof digits, "%s", hex);
    char *suffix = strstr(digits, " cs");
    uint8_t bytes[512];
    hart_writer_t line = hart_writer_on(bytes, sizeof bytes);
    if (suffix != NULL) {
        *suffix = '\0';
        hart_put_hex(&line, "ffffffffff");
    }
    REQUIRE(hart_put_hex(&line, digits));
    if (suffix != NULL) {
        hart_put_u8(&line, hart_checksum(hart_bytes_from(hart_writer_bytes(&line), 5)));
    }
    if (loop->heard_count == loop->coming_count) {
        loop->heard_count = loop->coming_count = 0;
    }
    REQUIRE(loop->coming_count + line.length <= LOOP_CAPACITY);
    for (size_t i = 0; i < line.length; i++) {
        start_ns += CT;
        loop->coming[loop->coming_count++] = (medium_char_t){start_ns, bytes[i], 0};
    }
    return start_ns;
}

static int64_t loop_now(const void *medium) {
    return ((const scripted_loop_t *)medium)->now_ns;
}

static link_result_t loop_receive(void *medium, int64_t deadline_ns,
                                  const volatile sig_atomic_t *interrupted,
                                  medium_char_t *character, problem_t *problem) {
    (void)interrupted;
    (void)problem;
    scripted_loop_t *loop = medium;
    deadline_ns = deadline_ns > loop->now_ns ? deadline_ns : loop->now_ns;
    if (loop->heard_count == loop->coming_count ||
        loop->coming[loop->heard_count].end_ns > deadline_ns) {
        loop->now_ns = deadline_ns;
        return LINK_SILENT;
    }
    *character = loop->coming[loop->heard_count++];
    loop->now_ns = character->end_ns > loop->now_ns ? character->end_ns : loop->now_ns;
    return LINK_OK;
}

static bool loop_send(void *medium, const link_request_t *request, int64_t *start_ns,
                      problem_t *problem) {
    (void)problem;
    scripted_loop_t *loop = medium;
    REQUIRE(loop->request_count < LOOP_MAX_REQUESTS);
    *start_ns = loop->now_ns;
    loop->now_ns += (int64_t)request->character_count * CT;
    loop->requests[loop->request_count].start_ns = *start_ns;
    loop->requests[loop->request_count].end_ns = loop->now_ns;
    loop->requests[loop->request_count++].preambles = request->preambles;
    memcpy(loop->last_request, request->frame.data, request->frame.length);
    loop->last_request_length = request->frame.length;

    loop_say(loop, loop->now_ns + loop->answer_delay_ns, loop->answers[0]);
    loop->answers += loop->answers[1] != NULL;
    return true;
}

static bool loop_has_carrier(const void *medium) {
    const scripted_loop_t *loop = medium;
    return loop->heard_count < loop->coming_count &&
           loop->coming[loop->heard_count].end_ns - CT <= loop->now_ns;
}

static void loop_release(void *medium) {
    (void)medium;
}

scripted_loop_t *loop_open(link_options_t options, const char *const *answers) {
    static const medium_operations_t operations = {.now = loop_now,
                                                   .receive = loop_receive,
                                                   .send = loop_send,
                                                   .has_carrier = loop_has_carrier,
                                                   .close = loop_release};
    scripted_loop_t *loop = calloc(1, sizeof *loop);
    REQUIRE(loop != NULL);
    loop->now_ns = LOOP_START_NS;
    loop->answers = answers;
    loop->answer_delay_ns = 3 * CT;
    loop->link = token_link_new(&operations, loop, (medium_timing_t){CT, 0}, &options, NULL);
    loop->master = master_new(loop->link, NULL);
    master_choose(loop->master,
                  &(master_device_t){.address = 0x2601000001, .revision = 7, .preambles = 5});
    return loop;
}

void loop_close(scripted_loop_t *loop) {
    master_free(loop->master);
    link_close(loop->link);
    free(loop);
}

hart_bytes_t loop_last_request(const scripted_loop_t *loop) {
    return (hart_bytes_t){loop->last_request, loop->last_request_length};
}
