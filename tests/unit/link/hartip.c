/* The HART-IP client against a server in a child process, which follows a script. */
#include "master/session.h"
#include "support/clock.h"
#include "unit.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#define READ_PV "82a601000001010025"
#define PV_ANSWER "86a60100000101020000 23"
#define STALE_ANSWER "86a60100000101021000 33"
#define BURST "81e60100000101020000 64"

/* Steps: "< HEX" expects a message, "> HEX" sends bytes, "move" goes on from another UDP port,
 * "hang up" waits for the next TCP connection, and "pause" outlasts a wait for silence. */
#define SCRIPT(...) ((const char *const[]){__VA_ARGS__, NULL})
#define INITIATE "< 010000000001000d 0100007530"
#define OPENED INITIATE, "> 010100000001000d 0100007530"
#define ASKED(sequence) "< 01000300" sequence "0011" READ_PV
#define ANSWER(sequence) "> 01010300" sequence "0013" PV_ANSWER

typedef struct {
    bool tcp;
    int listener;
    int socket;
    struct sockaddr_in client;
    pid_t child;
    link_t *link;
    master_t *master;
} rig_t;

static master_reply_t reply;
static problem_t problem;

static int bind_loopback(bool tcp, uint16_t *port) {
    int descriptor = socket(AF_INET, tcp ? SOCK_STREAM : SOCK_DGRAM, 0);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    REQUIRE(bind(descriptor, (struct sockaddr *)&address, size) == 0);
    REQUIRE(getsockname(descriptor, (struct sockaddr *)&address, &size) == 0);
    REQUIRE(!tcp || listen(descriptor, 4) == 0);
    *port = ntohs(address.sin_port);
    return descriptor;
}

static bool expect(rig_t *rig, hart_bytes_t expected) {
    uint8_t bytes[256];
    socklen_t size = sizeof rig->client;
    if (rig->tcp && rig->socket < 0) {
        rig->socket = accept(rig->listener, NULL, NULL);
    }
    ssize_t length = recvfrom(rig->socket, bytes, rig->tcp ? expected.length : sizeof bytes,
                              MSG_WAITALL, (struct sockaddr *)&rig->client, &size);
    return length > 0 && hart_bytes_equal((hart_bytes_t){bytes, (size_t)length}, expected);
}

static bool take_step(rig_t *rig, const char *step) {
    if (step[0] == '<') {
        return expect(rig, unit_hex(step + 1));
    }
    if (step[0] == '>') {
        hart_bytes_t bytes = unit_hex(step + 1);
        clock_sleep_ns(2 * NS_PER_MS);
        return sendto(rig->socket, bytes.data, bytes.length, 0,
                      rig->tcp ? NULL : (struct sockaddr *)&rig->client,
                      rig->tcp ? 0 : sizeof rig->client) > 0;
    }
    if (strcmp(step, "pause") == 0) {
        clock_sleep_ns(250 * NS_PER_MS);
        return true;
    }
    uint16_t port;
    if (rig->tcp) {
        close(rig->socket);
    }
    rig->socket = rig->tcp ? -1 : bind_loopback(false, &port);
    return true;
}

static void serve(rig_t *rig, const char *const *script) {
    alarm(20);
    for (; *script != NULL; script++) {
        if (!take_step(rig, *script)) {
            fprintf(stderr, "the server failed at: %s\n", *script);
            _exit(1);
        }
    }
    /* Stay until the client is done, so that the connection does not close under it. */
    uint8_t byte;
    if (rig->tcp && rig->socket >= 0) {
        recv(rig->socket, &byte, 1, 0);
    }
    _exit(0);
}

static rig_t start_with(bool tcp, link_options_t options, const char *const *script) {
    uint16_t port;
    rig_t rig = {.tcp = tcp, .listener = bind_loopback(tcp, &port)};
    rig.socket = tcp ? -1 : rig.listener;
    rig.child = fork();
    if (rig.child == 0) {
        serve(&rig, script);
    }
    char target[64];
    snprintf(target, sizeof target, "%s://127.0.0.1:%u", tcp ? "tcp" : "udp", port);
    rig.link = link_open(target, &options, NULL);
    REQUIRE(rig.link != NULL);
    rig.master = master_new(rig.link, NULL);
    master_choose(rig.master, &(master_device_t){.address = 0x2601000001});
    return rig;
}

static rig_t start(bool tcp, const char *const *script) {
    return start_with(tcp, (link_options_t){0}, script);
}

static void finish(rig_t *rig) {
    master_session_close(rig->master, MASTER_MAIN_SESSION, false);
    master_free(rig->master);
    link_close(rig->link);
    int status = -1;
    waitpid(rig->child, &status, 0);
    CHECK_INT(status, 0);
    close(rig->listener);
}

static master_outcome_t ask(const rig_t *rig) {
    return master_exchange(rig->master, &(master_request_t){.command = 1}, &reply, &problem);
}

TEST(a_udp_session_follows_the_server_to_another_port) {
    rig_t rig = start(false, SCRIPT(INITIATE, "move", "> 010100000001000d 0100007530",
                                    ASKED("0002"), ANSWER("0002")));
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    finish(&rig);
}

TEST(status_8_opens_the_session_and_its_time_is_kept_alive) {
    rig_t rig = start(true, SCRIPT(INITIATE, "> 010100080001000d 01000007d0", ASKED("0002"),
                                   ANSWER("0002"), "< 0100020000030008", "> 0101020000030008",
                                   ASKED("0004"), ANSWER("0004")));
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    CU_ASSERT(master_wait(rig.master, 1100 * NS_PER_MS, NULL));
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    finish(&rig);
}

TEST(a_refused_session_is_reported_with_its_status) {
    rig_t rig = start(true, SCRIPT(INITIATE, "> 0101000f00010008"));
    CHECK_INT(ask(&rig), MASTER_LOST);
    CHECK_CONTAINS(problem.message, "refused the session with status 15");
    CHECK_INT(problem.kind, PROBLEM_DEVICE);
    finish(&rig);
}

TEST(a_lost_datagram_is_sent_again_and_a_repeated_answer_dropped) {
    rig_t rig =
        start_with(false, (link_options_t){.timeout_ns = 500 * NS_PER_MS},
                   SCRIPT(OPENED, ASKED("0002"), ASKED("0002"), ANSWER("0002"), ASKED("0003"),
                          "> 0101030000020013" STALE_ANSWER, ANSWER("0003")));
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    CHECK_INT(reply.retries, 1);
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    CHECK_INT(reply.frame.code, 0);
    finish(&rig);
}

TEST(a_publish_that_the_network_repeats_is_heard_once) {
    rig_t rig = start(false, SCRIPT(OPENED, ASKED("0002"),
                                    "> 0102030000020013" BURST "0102030000020013" BURST
                                    "0102030000030013" BURST,
                                    ANSWER("0002")));
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    CHECK_INT(master_listen(rig.master, 0, &reply, NULL), MASTER_ANSWERED);
    CHECK_INT(master_listen(rig.master, 0, &reply, NULL), MASTER_ANSWERED);
    CHECK_INT(master_listen(rig.master, 0, &reply, NULL), MASTER_SILENT);
    finish(&rig);
}

TEST(a_session_whose_opening_answer_was_lost_is_used) {
    rig_t rig =
        start_with(false, (link_options_t){.timeout_ns = 500 * NS_PER_MS},
                   SCRIPT(INITIATE, INITIATE, "> 0101001000010008", ASKED("0002"), ANSWER("0002")));
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    finish(&rig);
}

TEST(publishes_and_stray_answers_may_come_first_and_a_message_in_pieces) {
    rig_t rig =
        start(true, SCRIPT(OPENED, ASKED("0002"),
                           "> 0102030000020013" BURST "0101030077770013" STALE_ANSWER "0101",
                           "> 0300000200", "> 13" PV_ANSWER));
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    CHECK_BYTES(reply.received, PV_ANSWER);
    CU_ASSERT_FALSE(reply.wrong_sequence);
    CHECK_INT(master_listen(rig.master, 0, &reply, NULL), MASTER_ANSWERED);
    CHECK_BYTES(reply.received, BURST);
    finish(&rig);
}

TEST(a_server_that_numbers_its_answers_wrongly_can_still_be_tested) {
    rig_t rig = start(
        true, SCRIPT(INITIATE, "> 010100000000000d 0100007530", ASKED("0002"), ANSWER("0000")));
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    CU_ASSERT(reply.wrong_sequence);
    finish(&rig);
}

TEST(a_dropped_session_names_the_request_and_opens_again) {
    rig_t rig = start(
        true, SCRIPT(OPENED, ASKED("0002"), "hang up", OPENED, ASKED("0002"), ANSWER("0002")));
    CHECK_INT(ask(&rig), MASTER_LOST);
    CHECK_CONTAINS(problem.message, "at command 1");
    CHECK_CONTAINS(problem.message, "the server closed the connection");
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    finish(&rig);
}

static master_outcome_t transact(const rig_t *rig, uint16_t command) {
    return master_transact(rig->master, &(master_request_t){.command = command}, &reply, &problem);
}

TEST(a_read_is_repeated_in_a_new_session_but_only_once) {
    rig_t rig =
        start(true, SCRIPT(OPENED, ASKED("0002"), "hang up", OPENED, ASKED("0002"), ANSWER("0002"),
                           ASKED("0003"), "hang up", OPENED, ASKED("0002"), "hang up"));
    CHECK_INT(transact(&rig, 1), MASTER_ANSWERED);
    CU_ASSERT(reply.reconnected);
    CHECK_INT(transact(&rig, 1), MASTER_LOST);
    CHECK_CONTAINS(problem.message, "at command 1");
    finish(&rig);
}

TEST(a_reset_that_ends_the_session_is_not_repeated) {
    rig_t rig = start(true, SCRIPT(OPENED, "< 0100030000020011 82a6010000012a000e", "hang up",
                                   OPENED, ASKED("0002"), ANSWER("0002")));
    master_access(rig.master)->level = ACCESS_DISRUPT;
    CHECK_INT(transact(&rig, 42), MASTER_LOST);
    CHECK_INT(transact(&rig, 1), MASTER_ANSWERED);
    finish(&rig);
}

TEST(a_session_that_ends_while_idle_is_no_loss) {
    rig_t rig = start(true, SCRIPT(OPENED, ASKED("0002"), ANSWER("0002"), "hang up", OPENED,
                                   ASKED("0002"), ANSWER("0002")));
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    CU_ASSERT(master_wait(rig.master, 300 * NS_PER_MS, NULL));
    CHECK_INT(transact(&rig, 1), MASTER_ANSWERED);
    finish(&rig);
}

TEST(a_late_answer_lengthens_the_next_wait) {
    rig_t rig = start(true, SCRIPT(OPENED, ASKED("0002"), ASKED("0003"), ANSWER("0002"),
                                   ASKED("0004"), "pause", ANSWER("0004")));
    master_request_t brief = {.command = 1, .timeout_ns = 400 * NS_PER_MS};
    CHECK_INT(master_exchange(rig.master, &brief, &reply, NULL), MASTER_SILENT);
    CHECK_INT(master_exchange(rig.master, &brief, &reply, NULL), MASTER_SILENT);
    master_request_t poll = {.command = 1, .expect_silence = true};
    CHECK_INT(master_exchange(rig.master, &poll, &reply, NULL), MASTER_ANSWERED);
    finish(&rig);
}

TEST(what_a_server_says_in_place_of_the_device_is_silence_with_a_cause) {
    rig_t rig = start(true, SCRIPT(OPENED, ASKED("0002"), "> 0101030600020008", ASKED("0003"),
                                   "> 0101030000030013 86a60100000101028400a7", ASKED("0004"),
                                   "> 0101030000040013 86a60100000101028c00af"));
    CHECK_INT(ask(&rig), MASTER_SILENT);
    CHECK_CONTAINS(problem.message, "HART-IP status 6");
    CHECK_INT(ask(&rig), MASTER_SILENT);
    CHECK_CONTAINS(problem.message, "no such device");
    CU_ASSERT_FALSE(reply.has_frame);
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    finish(&rig);
}

TEST(a_stream_that_is_out_of_step_is_given_up) {
    rig_t rig = start(true, SCRIPT(OPENED, ASKED("0002"), "> 0101030000020003", "hang up", OPENED,
                                   ASKED("0002"), ANSWER("0002")));
    CHECK_INT(ask(&rig), MASTER_GARBLED);
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    finish(&rig);
}

TEST(a_write_cannot_pass_the_gate_in_pieces) {
    rig_t rig = start(true, SCRIPT(OPENED, "< 0100030000070011 82a601000001", "hang up", OPENED,
                                   ASKED("0002"), ANSWER("0002")));
    CHECK_INT(master_session_send(rig.master, 0, unit_hex("0100030000070011 82a601000001"), NULL),
              MASTER_ANSWERED);
    CHECK_INT(master_session_send(rig.master, 0, unit_hex("2a000e"), &problem), MASTER_REFUSED);
    CHECK_CONTAINS(problem.message, "command 42");
    /* Nor may the next request complete the message. */
    CHECK_INT(ask(&rig), MASTER_ANSWERED);
    finish(&rig);
}
