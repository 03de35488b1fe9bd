#include "bench.h"

static hart_bytes_t after_control(const char *line, const char *request) {
    problem_t problem = {0};
    emu_loop_control(bench_open(NULL), 0, line, &problem);
    CHECK_TEXT(problem.message, "");
    return hart_bytes_from(bench_ask(request), 8);
}

static void check_refused(size_t device, const char *line, const char *reason) {
    problem_t problem = {0};
    CHECK_INT(emu_loop_control(bench_open(NULL), device, line, &problem), false);
    CHECK_CONTAINS(problem.message, reason);
}

TEST(each_control_acts_on_the_device) {
    CHECK_BYTES(after_control("write-protect on", "82 a3 92 00 00 01 13 03 01 02 03"), "07 20");
    CHECK_BYTES(after_control("process-value 2", "82 a3 92 00 00 01 01 00"),
                "00 20 07 40 00 00 00");
    CHECK_BYTES(after_control(" process-value\t4 0 ", "82 a3 92 00 00 01 01 00"),
                "00 20 07 40 80 00 00");
    CHECK_BYTES(
        hart_bytes_slice(after_control("diagnostic 1 3 on", "82 a3 92 00 00 01 30 00"), 0, 4),
        "00 30 00 08");
    CHECK_INT(hart_get_u8(after_control("malfunction on", "82 a3 92 00 00 01 07 00"), 1) & 0x80,
              0x80);
    CHECK_INT(hart_get_u8(after_control("press-button", "82 80 00 00 00 00 49 00"), 2), 0xFE);
    CHECK_BYTES(after_control("write-protect off", "82 80 00 00 00 00 49 00"), "");
}

TEST(a_bad_control_says_what_is_wrong) {
    check_refused(0, "", "the controls are power-cycle, write-protect");
    check_refused(0, "explode", "there is no control 'explode'");
    check_refused(0, "write-protect maybe", "should read 'write-protect on|off'");
    check_refused(0, "power-cycle now", "should read 'power-cycle'");
    check_refused(0, "process-value nan", "should read");
    check_refused(0, "diagnostic 1 on", "should read");
    check_refused(0, "diagnostic 300 1 on", "should read");
    check_refused(0, "process-value 1 9", "has no such variable");
    check_refused(0, "sub-device 1 off", "has no such sub-device");
    check_refused(1, "power-cycle", "there is no device 2");
}
