/* The emulator on a real serial port. */
#include "../../../harness/server/transmitter.h"
#include "emulated/emulated.h"
#include "hartcheck/frame.h"
#include "server/server.h"
#include "stand_in.h"
#include "unit.h"

static void reset_stand_in(void) {
    text_free(&stand_in.calls);
    stand_in = (stand_in_t){.incoming = ""};
}

static void count_frames(void *count, const hart_traffic_t *traffic) {
    *(int *)count += traffic->kind == HART_TRAFFIC_FRAME;
}

TEST(the_emulator_keys_the_modem_round_its_answer) {
    reset_stand_in();
    int frames = 0;
    text_t where = {0};
    server_options_t options = {
        .port.rts = true, .observer = count_frames, .observer_context = &frames};
    emu_loop_t *loop = emulated_open_target("cmsh", NULL);
    server_t *server = server_open(loop, &options, NULL);
    REQUIRE(server != NULL && server_listen(server, "serial:" STAND_IN_PORT, &where, NULL));
    stand_in.calls.length = 0;

    /* The terminal driver doubles each FF, and marks the parity error in the check byte. */
    stand_in.incoming = "ffff ffff ffff 82 a3 92 00 00 01 01 00 ff 00 b3";
    REQUIRE(server_serve(server, NULL));
    stand_in.incoming = "";
    for (int round = 0; round < 100 && frames < 2; round++) {
        REQUIRE(server_serve(server, NULL));
    }
    server_close(server);
    CHECK_TEXT(text_string(&stand_in.calls),
               "RTS on; ffffffffff86a3920000010102c02055; drain; RTS off; close; free; ");
    emu_loop_free(loop);
    text_free(&where);
}

TEST(the_emulator_drops_an_echo_and_nothing_else) {
    const int64_t ct = HART_CHARACTER_NS;
    reset_stand_in();
    port_t *port = port_open(STAND_IN_PORT, &(port_options_t){0}, NULL);
    transmitter_t *transmitter = transmitter_start(port, NULL);
    REQUIRE(transmitter != NULL);

    /* Its tail comes late from the adapter. */
    transmitter_send(transmitter, (emu_character_t[]){{ct, 1, 0}, {2 * ct, 2, 0}}, 2);
    CHECK_INT(transmitter_is_echo(transmitter, ct), true);
    CHECK_INT(transmitter_is_echo(transmitter, 4 * ct), true);
    CHECK_INT(transmitter_is_echo(transmitter, 5 * ct), false);

    /* A modem that does not echo. */
    transmitter_send(transmitter, (emu_character_t[]){{10 * ct, 1, 0}, {11 * ct, 2, 0}}, 2);
    CHECK_INT(transmitter_is_echo(transmitter, 12 * ct), false);
    transmitter_stop(transmitter);
    port_close(port);
}
