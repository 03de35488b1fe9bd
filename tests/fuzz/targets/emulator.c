/* Requests to the emulator, as characters on its loop and as HART-IP messages. */
#include "emu/hartip_server.h"
#include "emulated/emulated.h"
#include "fuzz.h"
#include "hartcheck/hartip.h"

#define MS INT64_C(1000000)

static void check_message(void *context, hart_bytes_t bytes) {
    hartip_message_t message;
    hart_frame_t frame;
    FUZZ_REQUIRE(hartip_parse(bytes, &message) == HART_PARSE_OK);
    if (hartip_parse_frame(&message, &frame) != HART_PARSE_INVALID) {
        FUZZ_REQUIRE(frame.checksum_ok && frame.has_status);
        uint64_t *address = context;
        *address = *address == 0 ? hart_identity_address(frame.data) : *address;
    }
}

static void listen_for(emu_loop_t *loop, int64_t duration_ns) {
    emu_character_t character;
    for (int64_t until = emu_loop_now(loop) + duration_ns;
         emu_loop_receive(loop, until, &character);) {
    }
}

static void send_characters(emu_loop_t *loop, hart_bytes_t bytes, uint8_t last_errors) {
    for (size_t i = 0; i < bytes.length; i++) {
        emu_loop_send(loop, (emu_character_t){emu_loop_now(loop) + HART_CHARACTER_NS, bytes.data[i],
                                              i + 1 == bytes.length ? last_errors : 0});
    }
}

static void feed(emu_client_t *client, hart_bytes_t bytes, int64_t now_ns) {
    while (bytes.length > 0 && !emu_client_has_ended(client)) {
        size_t taken = emu_client_feed(client, bytes, now_ns);
        FUZZ_REQUIRE(taken > 0);
        bytes = hart_bytes_from(bytes, taken);
    }
}

static void send_request(hart_bytes_t *input, emu_loop_t *loop, emu_client_t *client,
                         uint64_t address) {
    uint8_t form = fuzz_take_byte(input);
    bool by_hartip = (form & 1) != 0;
    uint8_t buffer[2 * HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(buffer, sizeof buffer);
    hart_put_uint(&writer, UINT64_MAX, by_hartip ? 0 : 5);
    if (form & 2) {
        hart_put_bytes(&writer, fuzz_take(input, fuzz_take_byte(input)));
    } else {
        (by_hartip ? fuzz_put_message : fuzz_put_frame)(input, &writer, address);
    }
    if (by_hartip) {
        feed(client, hart_writer_bytes(&writer), emu_loop_now(loop));
    } else {
        send_characters(loop, hart_writer_bytes(&writer), form & 2 ? form >> 2 & 3 : 0);
    }
    listen_for(loop, (form >> 4) * 200 * MS + 600 * MS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const profiles[] = {"hart7",    "hart7", "hart7", "iosystem",
                                           "iosystem", "hart6", "hart5", "cmsh"};
    static const uint8_t greeting[] = {1, 0, 0, 0, 0, 1, 0, 13, 1,    0x7F, 0, 0, 0,
                                       1, 0, 3, 0, 0, 2, 0, 13, 0x02, 0x80, 0, 0, 0x82};
    hart_bytes_t input = {data, size};
    emu_loop_t *loop = emulated_open_target(profiles[fuzz_take_byte(&input) % 8], NULL);
    FUZZ_REQUIRE(loop != NULL);
    emu_hartip_server_t *server = emu_hartip_create(loop, &(emu_hartip_options_t){0}, NULL);
    FUZZ_REQUIRE(server != NULL);
    uint64_t address = 0;
    emu_client_t *client =
        emu_client_connect(server, &(hart_session_t){.tcp = true}, check_message, &address, 0);
    FUZZ_REQUIRE(client != NULL);
    feed(client, (hart_bytes_t){greeting, sizeof greeting}, 0);
    while (input.length > 0) {
        send_request(&input, loop, client, address);
        emu_hartip_advance(server, emu_loop_now(loop));
    }
    FUZZ_REQUIRE(emu_loop_check_scripts(loop, NULL));
    emu_client_disconnect(client, emu_loop_now(loop));
    emu_hartip_free(server);
    emu_loop_free(loop);
    return 0;
}
