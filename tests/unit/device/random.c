/* Whatever a device is sent, and whenever, its answers keep the rules that hold for all commands.
 */
#include "bench.h"

#define STEPS 40000

static uint64_t seed;

static uint32_t below(uint32_t limit) {
    return unit_random(&seed) % limit;
}

/* Mostly small numbers and codes with a meaning, so that requests get past the first check. */
static uint8_t likely_byte(void) {
    static const uint8_t LIKELY[] = {0,    0,    0,    0,   0,   0,    1,    1,    1,
                                     2,    3,    4,    7,   39,  0x40, 0x41, 0x7F, 0x80,
                                     0x82, 0x91, 0xA0, 244, 246, 250,  251,  0xFF};
    return below(8) ? LIKELY[below(sizeof LIKELY)] : (uint8_t)below(256);
}

static bool is_warning(uint8_t code) {
    return code == 8 || code == 14 || code == 30;
}

static void random_request(void) {
    uint8_t data[HART_MAX_DATA];
    size_t length = below(20) ? below(36) : below(sizeof data + 1);
    for (size_t i = 0; i < length; i++) {
        data[i] = likely_byte();
    }
    uint16_t command = (uint16_t)(below(20) ? below(122) : 510 + below(14));
    uint16_t counter = emu_device_change_counter(device);
    if (!emu_device_execute(device, now, below(4), command, (hart_bytes_t){data, length}, &last)) {
        return;
    }
    REQUIRE(last.command == command && last.code < 128 && last.length <= 253);
    uint16_t changes = (uint16_t)(emu_device_change_counter(device) - counter);
    if (last.code && !is_warning(last.code)) {
        REQUIRE(last.length == 0 && changes == 0);
    }
    REQUIRE(changes <= 1);
}

static void random_control(void) {
    switch (below(8)) {
    case 0:
        emu_device_cycle_power(device, now);
        break;
    case 1:
        emu_device_set_process(device, now, (uint8_t)below(3), below(60) - 20.0);
        break;
    case 2:
        emu_device_set_diagnostic(device, now, below(25), below(8), below(2));
        break;
    case 3:
        emu_device_connect_sub_device(device, now, below(3), below(2));
        break;
    case 4:
        emu_device_set_malfunction(device, now, below(4) == 0);
        break;
    default:
        emu_device_execute(device, now, below(2), 71, unit_hex("00"), &last);
    }
}

static void shake(uint64_t first_seed) {
    start();
    seed = first_seed;
    for (int step = 0; step < STEPS; step++) {
        wait_ms(below(200));
        random_request();
        if (below(50) == 0) {
            random_control();
        }
        REQUIRE(emu_device_burst(device, now, true, &last) <= emu_device_is_bursting(device));
        while (emu_device_publish(device, now, true, &last)) {
            REQUIRE(last.length <= 253);
        }
        REQUIRE(emu_device_next_publish(device) > now);
    }
}

TEST(random_requests_to_each_revision) {
    for (uint8_t revision = 5; revision <= 7; revision++) {
        describe(revision);
        config.commands[82].delay_ms = revision > 5 ? 300 : 0;
        shake(revision);
    }
}

TEST(random_requests_to_an_io_system) {
    describe_io_system();
    config.choices.delays_errors = true;
    config.choices.counts_only_real_changes = true;
    config.commands[103].delay_ms = 200;
    config.commands[3].delay_ms = 200;
    shake(1);
}

TEST(random_requests_to_an_actuator) {
    describe(7);
    config.actuator = true;
    config.choices.range_step = 0.5;
    config.choices.level_step = 0.01;
    shake(2);
}
