#include "bench.h"

#include "emu/faults.h"
#include "emu/profile.h"
#include "emulated/emulated.h"

#define MAX_PEERS 20

static const char standard_profile[] =
    "return { format = 1, implements = 'all', delays_ms = { [22] = 500 },\n"
    "  identity = { device_type = 0xE392, device_id = 1, tag = 'AAAAAAAA' },\n"
    "  variables = { { value = 12.5, catchable = true } } }";

static emu_loop_t *loop;
static emu_hartip_server_t *server;
static peer_t peers[MAX_PEERS];
static size_t peer_count;
static int64_t server_ns;

__attribute__((destructor)) static void close_bench(void) {
    while (peer_count > 0) {
        emu_client_disconnect(peers[--peer_count].client, server_ns);
    }
    emu_hartip_free(server);
    emu_loop_free(loop);
    server = NULL;
    server_ns = 0;
}

void bench_add(const char *profile, const char *fault) {
    problem_t problem = {0};
    const char *text = profile != NULL ? profile : standard_profile;
    emu_profile_t *loaded = emu_profile_load("device.lua", text, strlen(text), &problem);
    emu_faults_t *faults = fault != NULL ? emulated_read_faults(&problem) : NULL;
    if (faults != NULL) {
        emu_faults_load(faults, &(emu_script_t){"fault.lua", fault, strlen(fault)}, true, &problem);
    }
    CHECK_TEXT(problem.message, "");
    REQUIRE(loaded != NULL && emu_loop_add(loop, loaded, faults, &problem));
}

emu_loop_t *bench_open(const char *fault) {
    close_bench();
    loop = emu_loop_create(NULL);
    bench_add(NULL, fault);
    return loop;
}

static void send_character(uint8_t value, uint8_t errors) {
    emu_loop_send(loop, (emu_character_t){emu_loop_now(loop) + CT, value, errors});
}

void bench_send_damaged(const char *hex, size_t damaged_at, uint8_t errors) {
    hart_bytes_t bytes = unit_hex(hex);
    for (size_t i = 0; i < bytes.length; i++) {
        send_character(bytes.data[i], i == damaged_at ? errors : 0);
    }
}

void bench_send(const char *hex) {
    bench_send_damaged(hex, 0, 0);
}

heard_t bench_hear(void) {
    static uint8_t bytes[HART_MAX_FRAME];
    heard_t heard = {.frame = {bytes, 0}};
    emu_character_t character;
    hart_frame_t frame;
    while (emu_loop_receive(loop, emu_loop_now(loop) + NS_PER_SECOND, &character)) {
        if (heard.end_ns == 0) {
            heard.start_ns = character.end_ns - CT;
        }
        heard.end_ns = character.end_ns;
        heard.errors |= character.errors;
        if (heard.frame.length == 0 && character.value == HART_PREAMBLE) {
            heard.preambles++;
            continue;
        }
        bytes[heard.frame.length++] = character.value;
        if (hart_frame_parse(heard.frame, &frame) != HART_PARSE_TRUNCATED) {
            break;
        }
    }
    return heard;
}

hart_bytes_t bench_ask(const char *hex) {
    bench_send(PREAMBLES);
    bench_send(hex);
    send_character(hart_checksum(unit_hex(hex)), 0);
    hart_bytes_t frame = bench_hear().frame;
    CHECK_INT(hart_checksum(frame), 0);
    return hart_bytes_slice(frame, 0, frame.length - 1);
}

emu_hartip_server_t *bench_serve(bool secure) {
    emu_hartip_options_t options = {.secure = secure, .epoch_ns = 0x60000000 * NS_PER_SECOND};
    server = emu_hartip_create(loop, &options, NULL);
    return server;
}

static void keep(void *context, hart_bytes_t message) {
    hart_put_bytes(&((peer_t *)context)->received, message);
}

peer_t *bench_connect(bool tcp) {
    REQUIRE(peer_count < MAX_PEERS);
    peer_t *peer = &peers[peer_count++];
    hart_session_t ends = {.tcp = tcp, .client = {{10, 0, 0, 2}, 0x1234}, .server.port = 5094};
    peer->received = hart_writer_on(peer->bytes, sizeof peer->bytes);
    peer->client = emu_client_connect(server, &ends, keep, peer, server_ns);
    return peer;
}

void bench_pass(int64_t duration_ns) {
    int64_t end_ns = server_ns + duration_ns;
    do {
        int64_t due_ns = emu_hartip_next_due(server);
        server_ns = due_ns > end_ns ? end_ns : due_ns > server_ns ? due_ns : server_ns + 1;
        emu_hartip_advance(server, server_ns);
    } while (server_ns < end_ns);
}

hart_bytes_t bench_collect(peer_t *peer) {
    hart_bytes_t bytes = hart_writer_bytes(&peer->received);
    peer->received.length = 0;
    return bytes;
}

hart_bytes_t bench_call(peer_t *peer, const char *hex) {
    for (hart_bytes_t bytes = unit_hex(hex); bytes.length > 0;) {
        bytes = hart_bytes_from(bytes, emu_client_feed(peer->client, bytes, server_ns));
    }
    return bench_collect(peer);
}
