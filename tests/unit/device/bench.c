#include "bench.h"

#include "support/clock.h"

#include <stdio.h>

emu_config_t config;
emu_device_t *device;
int64_t now;
emu_answer_t last;

void describe(uint8_t revision) {
    emu_config_init(&config, revision);
    snprintf(config.identity.tag, EMU_TEXT_CAPACITY, "PT-1");
    snprintf(config.identity.message, EMU_TEXT_CAPACITY, "HI");
    config.variable_count = 3;
    config.variables[0].other_units[0].code = 12;
    config.variables[0].other_unit_count = 1;
    config.variables[0].minimum_span = 1;
    config.variables[0].trim_points = EMU_TRIM_BOTH;
    config.variables[1] = (emu_variable_t){.classification = 64,
                                           .units = 32,
                                           .other_units = {{.code = 33}},
                                           .other_unit_count = 1,
                                           .value = 25,
                                           .lower_limit = -50,
                                           .upper_limit = 100};
    config.variables[2].catchable = true;
    config.variables[2].read_only = true;
    config.mapping[1] = 1;
    config.channel_count = 2;
    config.channels[0].upper_range = 10;
    config.choices.status_length = 14;
    emu_config_implement_all(&config);
}

void describe_io_system(void) {
    static emu_config_t sub_devices[3];
    for (uint8_t i = 0; i < 3; i++) {
        describe(5 + i);
        config.identity.device_id = 0x11U + i;
        config.identity.polling_address = i;
        sub_devices[i] = config;
    }
    describe(7);
    config.io = (emu_io_config_t){
        .cards = 2,
        .channels_per_card = 2,
        .devices_per_channel = 2,
        .attempt_ms = 100,
        .sub_devices = {{&sub_devices[0], 0, 0}, {&sub_devices[1], 1, 1}, {&sub_devices[2], 1, 1}},
        .sub_device_count = 3,
    };
    emu_config_implement_all(&config);
}

void start(void) {
    problem_t problem = {0};
    emu_device_destroy(device);
    now = 0;
    device = emu_device_create(&config, now, &problem);
    CHECK_TEXT(problem.message, "");
    REQUIRE(device);
}

void start_revision(uint8_t revision) {
    describe(revision);
    start();
}

void wait_ms(int64_t milliseconds) {
    now += milliseconds * NS_PER_MS;
    emu_device_advance(device, now);
}

hart_bytes_t last_data(void) {
    return (hart_bytes_t){last.data, last.length};
}

uint8_t ask(bool primary, uint16_t command, const char *request) {
    REQUIRE(emu_device_execute(device, now, primary, command, unit_hex(request), &last));
    return last.code;
}

bool send_frame(const char *hex) {
    uint8_t bytes[HART_MAX_FRAME];
    hart_writer_t writer = hart_writer_on(bytes, sizeof bytes);
    hart_put_bytes(&writer, unit_hex(hex));
    hart_put_u8(&writer, hart_checksum(hart_writer_bytes(&writer)));
    hart_frame_t frame;
    REQUIRE(hart_frame_parse(hart_writer_bytes(&writer), &frame) == HART_PARSE_OK);
    if (frame.type != HART_FRAME_REQUEST) {
        emu_device_overhear(device, now, &frame);
    }
    return emu_device_handle(device, now, &frame, &last);
}

uint8_t status_of(bool primary) {
    ask(primary, 0, "");
    return last.device_status;
}

void expect_answer(bool primary, uint16_t command, const char *request, int code,
                   const char *answer, const char *file, int line) {
    unit_check_int(ask(primary, command, request), code, "the response code", file, line);
    if (answer) {
        unit_check_bytes(last_data(), answer, file, line);
    }
}
