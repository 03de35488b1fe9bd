/* The keeper, between a master and an emulated device. */
#include "declared/declared.h"
#include "safety/keeper.h"
#include "support/clock.h"
#include "unit.h"

#define PRODUCT "4f696c00 00000000 00000000 00000000"

static link_t *wire;
static master_t *master;
static keeper_t *keeper;
static declared_t *declared;
static master_reply_t reply;
static problem_t problem;
static json_t *failed;
static unsigned requests;

static void count_request(void *context, const hart_traffic_t *traffic) {
    (void)context;
    requests += (hart_get_u8(traffic->bytes, 0) & 7) == HART_FRAME_REQUEST;
}

static void connect_to(const char *target, access_level_t level) {
    wire = link_open(target, &(link_options_t){0}, &problem);
    REQUIRE(wire != NULL);
    master = master_new(wire, &problem);
    REQUIRE(master != NULL && master_identify(master, &(master_selector_t){0}, &problem));
    master_access(master)->level = level;
    link_observe(wire, count_request, NULL);
    failed = json_array();
}

static void start_keeping(const char *snapshot_path) {
    keeper_options_t options = {.master = master, .snapshot_path = snapshot_path};
    options.extension = declared_extension(declared);
    keeper = keeper_new(&options, &problem);
    REQUIRE(keeper != NULL);
}

static void begin(const char *target, access_level_t level) {
    connect_to(target, level);
    start_keeping(NULL);
}

static void end(void) {
    keeper_free(keeper);
    master_free(master);
    link_close(wire);
    declared_free(declared);
    declared = NULL;
    json_decref(failed);
}

/* Behind the keeper's back. */
static hart_bytes_t ask(uint16_t command, const char *hex) {
    master_request_t request = {.command = command, .data = unit_hex(hex)};
    REQUIRE(master_transact(master, &request, &reply, &problem) == MASTER_ANSWERED);
    return reply.frame.data;
}

static master_outcome_t write_as_test(uint16_t command, const char *hex) {
    master_request_t request = {.command = command, .data = unit_hex(hex)};
    access_need_t need = {0};
    access_judge_command(master_access(master), command, request.data, &need);
    master_outcome_t outcome = keeper_prepare_request(keeper, &request, &need, &problem);
    if (outcome == MASTER_ANSWERED) {
        ask(command, hex);
        keeper_observe(keeper, &request, &reply);
    }
    return outcome;
}

static unsigned restore_counting(void) {
    requests = 0;
    keeper_restore(keeper, failed);
    return requests;
}

TEST(restoring_touches_only_what_changed) {
    begin("emu:hart7", ACCESS_WRITE);
    ask(19, "010203");
    CHECK_INT(restore_counting(), 0);
    write_as_test(19, "0a0b0c");
    CHECK_INT(restore_counting(), 2);
    CHECK_BYTES(ask(16, ""), "010203");
    write_as_test(19, "0a0b0c");
    CHECK_INT(restore_counting(), 1);
    write_as_test(19, "0a");
    CHECK_INT(restore_counting(), 1);
    CHECK_INT(json_array_size(failed), 0);
    end();
}

TEST(the_end_of_the_run_finds_a_change_that_no_write_explains) {
    begin("emu:hart7", ACCESS_WRITE);
    ask(19, "010203");
    write_as_test(19, "0a0b0c");
    keeper_restore(keeper, failed);
    ask(19, "ffffff");
    keeper_finish(keeper, false, failed);
    CHECK_BYTES(ask(16, ""), "010203");
    end();
}

TEST(what_is_written_to_another_pv_is_undone) {
    begin("emu:hart7", ACCESS_DISRUPT);
    ask(34, "3f800000");
    ask(55, "01 40000000");
    write_as_test(51, "01");
    write_as_test(34, "40400000");
    keeper_restore(keeper, failed);
    CHECK_INT(hart_get_u8(ask(50, ""), 0), 0);
    CHECK_BYTES(hart_bytes_slice(ask(54, "00"), 13, 4), "3f800000");
    CHECK_BYTES(hart_bytes_slice(ask(54, "01"), 13, 4), "40000000");
    end();
}

TEST(a_fixed_current_that_was_there_comes_back) {
    connect_to("emu:hart7", ACCESS_DISRUPT);
    ask(40, "41200000");
    start_keeping(NULL);
    write_as_test(40, "00000000");
    keeper_restore(keeper, failed);
    CHECK_BYTES(hart_bytes_slice(ask(2, ""), 0, 4), "41200000");
    end();
}

TEST(a_multidrop_device_is_not_left_in_fixed_current_mode) {
    connect_to("emu:hart7", ACCESS_DISRUPT);
    ask(6, "05 00");
    start_keeping(NULL);
    write_as_test(6, "00 01");
    write_as_test(40, "41200000");
    keeper_restore(keeper, failed);
    CHECK_BYTES(ask(7, ""), "05 00");
    ask(6, "00 01");
    CHECK_INT(reply.frame.device_status & HART_STATUS_LOOP_FIXED, 0);
    CHECK_INT(json_array_size(failed), 0);
    end();
}

TEST(the_clock_goes_on_from_where_it_would_be) {
    begin("emu:hart7", ACCESS_DISRUPT);
    ask(89, "01 1f0c7d a4ae3400 0000"); /* a minute before 2026 */
    write_as_test(89, "01 010150 00000000 0000");
    REQUIRE(master_wait(master, 120 * NS_PER_SECOND, &problem));
    keeper_restore(keeper, failed);
    hart_bytes_t clock = ask(90, "");
    CHECK_BYTES(hart_bytes_slice(clock, 0, 3), "01 01 7e");
    CHECK_INT(hart_get_u32(clock, 3) / HART_TIME_TICKS_PER_SECOND / 10, 6);
    end();
}

TEST(a_write_that_cannot_be_read_needs_the_level_calibrate) {
    begin("emu:hart5", ACCESS_DISRUPT);
    CHECK_INT(write_as_test(59, "09"), MASTER_REFUSED);
    CHECK_CONTAINS(problem.message, "--allow calibrate");
    CHECK_INT(write_as_test(59, ""), MASTER_ANSWERED);
    CHECK_INT(json_array_size(keeper_irreversible(keeper)), 0);
    master_access(master)->level = ACCESS_CALIBRATE;
    CHECK_INT(write_as_test(59, "09"), MASTER_ANSWERED);
    CHECK_CONTAINS(json_string_value(json_array_get(keeper_irreversible(keeper), 0)), "command 59");
    end();
}

TEST(a_write_to_a_sub_device_is_refused_and_a_bad_index_is_not) {
    begin("emu:iosystem", ACCESS_DISRUPT);
    CHECK_INT(write_as_test(77, "00 00 05 82 a64e000001 13 03 010203"), MASTER_REFUSED);
    CHECK_CONTAINS(problem.message, "other than the one under test");
    end();
    begin("emu:hart7", ACCESS_DISRUPT);
    CHECK_INT(write_as_test(55, "c8 3f800000"), MASTER_ANSWERED);
    end();
}

TEST(the_range_is_not_set_from_the_process_unless_it_can_be_written_back) {
    begin("emu:hart7,fault=unimplemented:35", ACCESS_CALIBRATE);
    CHECK_INT(write_as_test(36, ""), MASTER_REFUSED);
    CHECK_CONTAINS(problem.message, "lacks command 35");
    end();
}

TEST(nothing_is_written_without_the_file) {
    connect_to("emu:hart7", ACCESS_WRITE);
    ask(19, "010203");
    start_keeping("/dev/null/snapshot.json");
    CHECK_INT(write_as_test(19, "0a0b0c"), MASTER_STOPPED);
    CHECK_BYTES(ask(16, ""), "010203");
    end();
}

TEST(a_setting_that_does_not_go_back_is_named) {
    begin("emu:hart7", ACCESS_WRITE);
    ask(19, "010203");
    write_as_test(19, "0a0b0c");
    REQUIRE(link_control(wire, master_device(master)->address, "write-protect on", &problem));
    keeper_restore(keeper, failed);
    REQUIRE(json_array_size(failed) == 1);
    CHECK_CONTAINS(json_string_value(json_array_get(failed, 0)),
                   "the final assembly number (command 19 with data 010203): command 19 was "
                   "refused with code 7");
    CHECK_INT(restore_counting(), 0);
    REQUIRE(link_control(wire, master_device(master)->address, "write-protect off", &problem));
    json_array_clear(failed);
    keeper_finish(keeper, false, failed);
    CHECK_INT(json_array_size(failed), 0);
    CHECK_BYTES(ask(16, ""), "010203");
    end();
}

TEST(a_declared_write_is_undone_through_the_read_with_its_fields) {
    declared = declared_load("example", &problem);
    begin("emu:example", ACCESS_WRITE);
    access_declare(master_access(master), 128, ACCESS_READ);
    access_declare(master_access(master), 129, ACCESS_WRITE);
    ask(129, "41200000 00" PRODUCT);
    CHECK_INT(write_as_test(129, "41000000 01" PRODUCT), MASTER_ANSWERED);
    CHECK_INT(reply.frame.code, HART_CODE_SUCCESS);
    keeper_restore(keeper, failed);
    CHECK_BYTES(ask(128, ""), "41200000 00" PRODUCT);
    end();
}

TEST(what_a_reset_ends_comes_back) {
    connect_to("emu:hart7", ACCESS_DISRUPT);
    ask(40, "41200000");
    start_keeping(NULL);
    write_as_test(42, "");
    REQUIRE(master_wait(master, 10 * NS_PER_SECOND, &problem));
    keeper_restore(keeper, failed);
    CHECK_BYTES(hart_bytes_slice(ask(2, ""), 0, 4), "41200000");
    end();
}

TEST(a_variable_that_someone_has_forced_is_left_alone) {
    connect_to("emu:hart7", ACCESS_CALIBRATE);
    ask(79, "00 01 07 41200000 c0");
    start_keeping(NULL);
    CHECK_INT(write_as_test(79, "00 00 07 41200000 c0"), MASTER_REFUSED);
    CHECK_INT(write_as_test(42, ""), MASTER_REFUSED);
    CHECK_INT(keeper_prepare_power_cycle(keeper, &problem), MASTER_REFUSED);
    CHECK_INT(write_as_test(19, "0a0b0c"), MASTER_ANSWERED);
    end();
}

TEST(a_lock_that_was_there_is_respected) {
    for (int by_other = 0; by_other <= 1; by_other++) {
        connect_to("emu:hart7", ACCESS_DISRUPT);
        master_request_t lock = {.command = 71, .data = unit_hex("02"), .other_master = by_other};
        REQUIRE(master_transact(master, &lock, &reply, &problem) == MASTER_ANSWERED);
        start_keeping(NULL);
        CHECK_INT(write_as_test(71, "00"), MASTER_REFUSED);
        CHECK_CONTAINS(problem.message, "unlock it first");
        end();
    }
}

TEST(an_action_that_could_not_be_written_back_is_not_replaced) {
    connect_to("emu:hart7", ACCESS_DISRUPT);
    ask(99, "00 0028 04 41200000");
    REQUIRE(reply.frame.code == HART_CODE_SUCCESS);
    master_access(master)->level = ACCESS_WRITE;
    start_keeping(NULL);
    CHECK_INT(write_as_test(99, "00 0022 04 3f800000"), MASTER_REFUSED);
    end();
}

/* The device obeys, but the keeper is shown an error. */
static void write_with_false_refusal(uint16_t command, const char *hex) {
    master_request_t request = {.command = command, .data = unit_hex(hex)};
    access_need_t need = {ACCESS_DISRUPT, .command = command};
    REQUIRE(keeper_prepare_request(keeper, &request, &need, &problem) == MASTER_ANSWERED);
    ask(command, hex);
    reply.frame.code = HART_CODE_DEVICE_ERROR;
    keeper_observe(keeper, &request, &reply);
    keeper_restore(keeper, failed);
}

TEST(a_mode_and_a_clock_go_back_after_a_false_refusal) {
    begin("emu:hart7", ACCESS_DISRUPT);
    ask(89, "01 01017e 00000000 0000");
    write_with_false_refusal(89, "01 010150 00000000 0000");
    CHECK_BYTES(hart_bytes_slice(ask(90, ""), 0, 3), "01 01 7e");
    write_with_false_refusal(79, "00 01 07 41200000 c0");
    keeper_finish(keeper, false, failed);
    CHECK_BYTES(ask(1, ""), "07 41480000");
    CHECK_INT(json_array_size(failed), 0);
    end();
}

TEST(a_reset_loses_nothing_of_a_clock_that_was_never_set) {
    begin("emu:hart7", ACCESS_DISRUPT);
    REQUIRE(link_control(wire, master_device(master)->address, "write-protect on", &problem));
    REQUIRE(master_wait(master, 60 * NS_PER_SECOND, &problem));
    write_as_test(42, "");
    REQUIRE(master_wait(master, 10 * NS_PER_SECOND, &problem));
    keeper_finish(keeper, false, failed);
    CHECK_INT(json_array_size(failed), 0);
    end();
}
