#include "bench.h"

#include "emulated/emulated.h"

#define FAULT(body) "fault 'f' { description = 'd', " body " }\n"
#define READ_PV "82 a3 92 00 00 01 01 00"
#define READ_ASSEMBLY "82 a3 92 00 00 01 10 00"
#define WRITE_ASSEMBLY "82 a3 92 00 00 01 13 03 01 02 03"

static hart_bytes_t data_of(const char *request) {
    return hart_bytes_from(bench_ask(request), 10);
}

static void check_helper(const char *call, const char *expected) {
    text_t fault = {0};
    text_add_format(&fault, FAULT("answer = function(a) a:%s end"), call);
    emu_loop_t *loop = bench_open(text_string(&fault));
    CHECK_BYTES(data_of(READ_PV), expected);
    CHECK_INT(emu_loop_check_scripts(loop, NULL), true);
    text_free(&fault);
}

TEST(byte_helpers_count_from_zero_and_stop_at_the_end) {
    check_helper("set_u8(0, 0x106):set_u16(3, a:u16(1)):set_u8(5, 1)", "06 41 48 41 48");
    check_helper("set_u32(2, 0):set_u8(-1, 0):set_u8(0, a:u8(9))", "07 41 48 00 00");
    check_helper("scale_float(1, 2):add_float(1, 7):add(0, -8)", "ff 42 00 00 00");
    check_helper("set_bits(3, 3):clear_bits(0, 1):flip_bits(1, 0xC0)", "06 81 48 03 00");
    check_helper("reverse(1, 4):swap(0, 4)", "41 00 00 48 07");
    check_helper("cut(-3):pad(4, 9):append(bytes.hex 'aa bb' .. bytes(1))", "07 41 09 09 aa bb 01");
    check_helper("cut(1):append(bytes.float(1) .. bytes.u24(2))", "07 3f 80 00 00 00 00 02");
    check_helper("fail(6):set_u8(0, 1):add(0, 1):scale_float(1, 2)", "");
}

TEST(a_fault_sees_only_its_commands) {
    bench_open(FAULT("command = { 19 }, request = function(r) r:set_u8(0, 9) end"));
    CHECK_BYTES(data_of(WRITE_ASSEMBLY), "09 02 03");
    CHECK_BYTES(data_of("82 a3 92 00 00 01 3b 01 06"), "06");
}

TEST(a_dry_run_leaves_no_trace) {
    bench_open(FAULT("command = 19, exchange = function(r, device) return device:try(r) end"));
    CHECK_BYTES(hart_bytes_from(bench_ask(WRITE_ASSEMBLY), 8), "00 60 01 02 03");
    CHECK_BYTES(hart_bytes_from(bench_ask(READ_ASSEMBLY), 8), "00 20 00 00 00");
}

TEST(force_sees_a_delayed_response_through) {
    bench_open(
        FAULT("command = 1, exchange = function(r, device)"
              "  local first = device:send(22, ('x'):rep(32)).code"
              "  return device:reply(r, 0, bytes(first, device:force(22, ('x'):rep(32)).code))"
              "end"));
    CHECK_BYTES(data_of(READ_PV), "21 00");
}

TEST(faults_stack_from_the_device_outwards_and_keep_state) {
    bench_open(FAULT(
        "answer = function(a, _, self) self.n = (self.n or 0) + 1 a:cut(0):append(bytes(self.n)) end")
                   FAULT("answer = function(a) a:append(bytes(0xEE)) end"));
    CHECK_BYTES(data_of(READ_PV), "01 ee");
    CHECK_BYTES(data_of(READ_PV), "02 ee");
}

TEST(a_fault_hears_of_resets_and_may_swallow_controls) {
    emu_loop_t *loop =
        bench_open(FAULT("reset = function(device, cause) device:send(19, cause) end,"
                         "control = function(line) return line ~= 'write-protect on' end"));
    REQUIRE(emu_loop_control(loop, 0, "write-protect on", NULL));
    bench_ask("82 a3 92 00 00 01 2a 00");
    CHECK_BYTES(data_of(READ_ASSEMBLY), "72 65 73");
    REQUIRE(emu_loop_control(loop, 0, "power-cycle", NULL));
    CHECK_BYTES(data_of(READ_ASSEMBLY), "70 6f 77");
    CHECK_INT(emu_loop_control(loop, 0, "explode", NULL), false);
}

TEST(a_fault_can_overrule_the_receiver) {
    bench_open(FAULT("settings = { min_preambles = 1 }, receive = function(frame)"
                     "  frame.ignored.short_address = nil frame.errors = 0"
                     "  frame.ignored.dislike = frame.command == 2 end"));
    bench_send("ff 02 80 07 00 00");
    CHECK_BYTES(bench_hear().frame, "06 80 07 04 00 20 00 01 a4");
    CHECK_BYTES(bench_ask("82 a3 92 00 00 01 02 00"), "");
}

TEST(a_fault_can_damage_the_transmission) {
    emu_loop_t *loop = bench_open(
        FAULT("transmit = function(frame) frame.preambles, frame.delay_ms = 2, 300"
              "  frame.gap_at, frame.gap_ms, frame.parity_at, frame.check_xor = 3, 20, 1, 1"
              "  frame.primary, frame.dribble = false, bytes(0x55) end"));
    bench_send("ff ff 82 a3 92 00 00 01 07 00 b5");
    int64_t start_ns = emu_loop_now(loop) + 300 * NS_PER_MS;
    heard_t heard = bench_hear();
    CHECK_BYTES(heard.frame, "86 23 92 00 00 01 07 04 00 20 00 01 15");
    CHECK_INT(heard.start_ns, start_ns);
    CHECK_INT(heard.end_ns, start_ns + 15 * CT + 20 * NS_PER_MS);
    CHECK_INT(heard.errors, HART_CHAR_PARITY);
    CHECK_BYTES(bench_hear().frame, "55");
}

TEST(a_fault_can_change_burst_messages) {
    bench_open(FAULT("burst = function(message) message:cut(1) end"));
    bench_ask("82 a3 92 00 00 01 6c 01 01");
    bench_ask("82 a3 92 00 00 01 6d 01 01");
    CHECK_BYTES(hart_bytes_slice(bench_hear().frame, 6, 5), "01 03 00 40 07");
}

TEST(a_fault_can_change_hart_ip_messages) {
    bench_open(FAULT("settings = { needs_session = false },"
                     "hartip_request = function(m) return m.sequence ~= 1 end,"
                     "hartip_answer = function(m, r) m.sequence, m.stated_length = r.id, 9 end"));
    bench_serve(false);
    peer_t *peer = bench_connect(false);
    CHECK_BYTES(bench_call(peer, "01 00 02 00 00 01 00 08"), "");
    CHECK_BYTES(bench_call(peer, "01 00 02 00 00 07 00 08"), "01 01 02 00 00 02 00 09");
}

static void check_broken(const char *fault, const char *message) {
    problem_t problem = {0};
    emu_loop_t *loop = bench_open(fault);
    CHECK_BYTES(bench_ask(READ_PV), "");
    CHECK_INT(emu_loop_check_scripts(loop, &problem), false);
    CHECK_CONTAINS(problem.message, message);
    CHECK_INT(emu_loop_check_scripts(loop, NULL), true);
}

TEST(a_broken_fault_is_reported) {
    check_broken("\n" FAULT("answer = function(a) a:nothing() end"), "fault.lua:2:");
    check_broken(FAULT("answer = function(a) a.code = 'x' end"), "'code' must be a whole number");
    check_broken(FAULT("answer = function() while true do end end"), "limit of");
    check_broken(FAULT("answer = function() io.open('x') end"), "global 'io'");
}

static void check_target(const char *target, const char *message) {
    problem_t problem = {0};
    emu_loop_t *loop = emulated_open_target(target, &problem);
    CHECK_INT(loop != NULL, message[0] == '\0');
    CHECK_CONTAINS(problem.message, message);
    emu_loop_free(loop);
}

TEST(targets_name_profiles_and_faults) {
    check_target("", "");
    check_target("hart5,profile=cmsh,fault=short-answer:all:0x2,fault=patch-byte::3", "");
    check_target("hart7,fault=nothing", "there is no fault 'nothing'");
    check_target("hart7,fault=silent:x", "the command of the fault 'silent' is a number, not 'x'");
    check_target("hart7,fault=silent:1:2", "takes 1 argument");
    check_target("hart7,silent", "should be fault=NAME");
    check_target("hart9", "hart9");
}
