#include "link/link.h"
#include "stand_in.h"
#include "support/clock.h"
#include "unit.h"

#include <errno.h>
#include <termios.h>

static const port_char_t request[] = {{0xFF}, {0xFF}, {0x02}, {0x80}};
static problem_t problem;

static port_t *open_port(stand_in_t state, port_options_t options) {
    text_free(&stand_in.calls);
    stand_in = state;
    return port_open(STAND_IN_PORT, &options, &problem);
}

static void check_calls(const char *expected) {
    CHECK_TEXT(text_string(&stand_in.calls), expected);
    stand_in.calls.length = 0;
}

static port_t *open_and_forget(stand_in_t state, port_options_t options) {
    port_t *port = open_port(state, options);
    REQUIRE(port != NULL);
    stand_in.calls.length = 0;
    return port;
}

TEST(a_port_is_set_up_for_hart_with_the_modem_released) {
    port_t *port = open_port((stand_in_t){0}, (port_options_t){0});
    REQUIRE(port != NULL);
    check_calls("open; no flow control; RTS off; DTR on; 1200 bit/s; 8 bits; odd; 1 stop; ");
    CHECK_INT(port_traits(port)->character_ns, 9166667);
    port_send(port, request, COUNT_OF(request), NULL);
    port_close(port);
    check_calls("ffff0280; drain; close; free; ");
}

TEST(another_rate_shortens_the_character_time) {
    port_t *port = open_port((stand_in_t){0}, (port_options_t){.baud = 9600});
    CHECK_CONTAINS(text_string(&stand_in.calls), "9600 bit/s");
    CHECK_INT(port_traits(port)->character_ns, 1145834);
    port_close(port);
}

TEST(rts_leads_the_frame_and_is_held_until_the_last_stop_bit_is_out) {
    port_options_t options = {
        .rts = true, .rts_lead_ns = 20 * NS_PER_MS, .rts_hold_ns = 10 * NS_PER_MS};
    port_t *port = open_and_forget((stand_in_t){.transport = SP_TRANSPORT_USB}, options);
    CU_ASSERT(port_send(port, request, COUNT_OF(request), NULL));
    check_calls("RTS on; ffff0280; drain; RTS off; ");
    CU_ASSERT(stand_in.written_ns - stand_in.keyed_ns >= 20 * NS_PER_MS);
    CU_ASSERT(stand_in.released_ns - stand_in.written_ns >= 4 * INT64_C(9166667) + 10 * NS_PER_MS);
    port_close(port);
}

TEST(an_unplugged_port_is_reported_and_rts_released) {
    port_t *port = open_and_forget((stand_in_t){.write_error = EIO}, (port_options_t){.rts = true});
    CU_ASSERT_FALSE(port_send(port, request, COUNT_OF(request), &problem));
    CHECK_TEXT(problem.message, "lost the serial port " STAND_IN_PORT ": was it unplugged?");
    check_calls("RTS on; RTS off; ");
    port_char_t character;
    size_t count;
    CU_ASSERT_FALSE(port_read(port, &character, 1, &count, &problem));
    CHECK_INT(problem.kind, PROBLEM_DEVICE);
    port_close(port);
}

TEST(a_parity_error_is_made_by_changing_parity_for_one_character) {
    port_t *port =
        open_and_forget((stand_in_t){.transport = SP_TRANSPORT_NATIVE}, (port_options_t){0});
    const port_char_t spoiled[] = {{0x02}, {0x80, HART_CHAR_PARITY}, {0x00}};
    port_send(port, spoiled, COUNT_OF(spoiled), NULL);
    check_calls("02; drain; even; 80; drain; odd; 00; drain; ");
    port_close(port);
}

TEST(character_errors_are_marked_and_read) {
    port_t *port = open_and_forget((stand_in_t){.incoming = "ffff ff0006"}, (port_options_t){0});
    struct termios settings;
    REQUIRE(tcgetattr(stand_in.descriptor, &settings) == 0);
    CHECK_INT(settings.c_iflag & (PARMRK | INPCK | IGNPAR | ISTRIP), PARMRK | INPCK);
    port_char_t characters[8];
    size_t count = 0;
    REQUIRE(port_read(port, characters, COUNT_OF(characters), &count, NULL) && count == 2);
    CU_ASSERT(characters[0].value == 0xFF && characters[0].errors == 0);
    CU_ASSERT(characters[1].value == 0x06 && characters[1].errors == HART_CHAR_PARITY);
    port_close(port);
}

TEST(a_sniffer_never_keys_or_writes) {
    port_t *port = open_port((stand_in_t){0}, (port_options_t){.receive_only = true, .rts = true});
    CU_ASSERT_FALSE(port_send(port, request, COUNT_OF(request), NULL));
    check_calls(
        "open to read; no flow control; RTS off; DTR on; 1200 bit/s; 8 bits; odd; 1 stop; RTS off; ");
    port_close(port);
}

TEST(missing_modem_lines_are_an_error_only_with_rts) {
    port_close(open_and_forget((stand_in_t){.lacks_modem_lines = true}, (port_options_t){0}));
    CU_ASSERT_PTR_NULL(
        open_port((stand_in_t){.lacks_modem_lines = true}, (port_options_t){.rts = true}));
    CHECK_CONTAINS(problem.message, "has no RTS line");
}

TEST(a_port_that_cannot_be_opened_says_why) {
    static const struct {
        int error;
        const char *message;
    } cases[] = {
        {EACCES, "dialout group"}, {EBUSY, "is busy"}, {ENOENT, "there is no serial port"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CU_ASSERT_PTR_NULL(
            open_port((stand_in_t){.open_error = cases[i].error}, (port_options_t){0}));
        CHECK_CONTAINS(problem.message, cases[i].message);
        CHECK_INT(problem.kind, PROBLEM_DEVICE);
    }
}

TEST(a_usb_link_claims_no_more_than_an_adapter_can_do) {
    stand_in.transport = SP_TRANSPORT_USB;
    stand_in.open_error = 0;
    link_t *link = link_open(STAND_IN_PORT, &(link_options_t){0}, NULL);
    REQUIRE(link != NULL);
    CU_ASSERT(link_abilities(link)->time_resolution_ns >= 16 * NS_PER_MS);
    CU_ASSERT_FALSE(link_abilities(link)->parity_errors || link_abilities(link)->framing_errors);
    CHECK_CONTAINS(link_description(link), "at 1200 bit/s, odd parity, no RTS keying");
    link_close(link);
}

static void describe(void *text, const port_info_t *port) {
    text_add_format(text, "%s|%s|%s|%s|%s|%04x", port->path, port->transport, port->description,
                    port->manufacturer, port->serial_number, port->usb_vendor);
}

TEST(ports_are_listed) {
    stand_in.transport = SP_TRANSPORT_USB;
    text_t text = {0};
    CU_ASSERT(port_list(describe, &text, NULL));
    CHECK_TEXT(text_string(&text), STAND_IN_PORT "|usb|HART modem||A1|1234");
    text_free(&text);
}
