#include "emu/instrument.h"
#include "emulated/emulated.h"
#include "unit.h"

#define PROFILE(body) "return {\nformat = 1,\n" body "\n}"
#define COMMAND(body) \
    PROFILE("commands = { { number = 128, name = 'n', effect = 'read',\n" body " } }")

static emu_instrument_t *instrument;

__attribute__((destructor)) static void stop(void) {
    emu_instrument_free(instrument);
}

static void start(emu_profile_t *profile, const problem_t *problem) {
    CHECK_TEXT(problem->message, "");
    REQUIRE(profile != NULL);
    stop();
    instrument = emu_instrument_create(profile, NULL);
    REQUIRE(instrument != NULL);
}

static void start_text(const char *text) {
    problem_t problem = {0};
    start(emu_profile_load("p.lua", text, strlen(text), &problem), &problem);
}

static void start_shipped(const char *name) {
    problem_t problem = {0};
    start(emulated_read_profile(name, &problem), &problem);
}

/* The response code, then the data. */
static hart_bytes_t ask(uint16_t command, const char *hex) {
    static uint8_t bytes[1 + HART_MAX_DATA];
    hart_bytes_t data = unit_hex(hex);
    emu_request_t request = {
        .command = command, .primary = true, .form = EMU_FORM_DIRECT, .length = data.length};
    for (size_t i = 0; i < data.length; i++) {
        request.data[i] = data.data[i];
    }
    emu_answer_t answer;
    REQUIRE(emu_instrument_run(instrument, &request, &answer));
    bytes[0] = answer.code;
    memcpy(bytes + 1, answer.data, answer.length);
    return (hart_bytes_t){bytes, 1 + answer.length};
}

static void check_mistake(const char *text, const char *message) {
    problem_t problem = {0};
    emu_profile_t *profile = emu_profile_load("p.lua", text, strlen(text), &problem);
    CHECK_INT(profile == NULL, true);
    CHECK_CONTAINS(problem.message, message);
    emu_profile_free(profile);
}

TEST(a_mistake_is_reported_with_file_and_line) {
    check_mistake("return {\nformat = = 1 }", "p.lua:2:");
    check_mistake("local x = 1", "p.lua:1: a profile must end with return");
    check_mistake("return {}", "'format' is missing");
    check_mistake("return {\nformat = 2, novelty = 1 }", "p.lua:2: format: 2 is newer");
    check_mistake(PROFILE("identity = {\ntagg = 'x' }"), "p.lua:4: identity.tagg: unknown key");
    check_mistake(PROFILE("identity = {\ndevice_id = 1 << 24 }"), "p.lua:4: identity.device_id:");
    check_mistake(PROFILE("identity = { date = '2023-02-29' }"), "p.lua:3: identity.date:");
    check_mistake(PROFILE("variables = {\n{ units = 7 },\n{ units = 'bar' } }"),
                  "p.lua:5: variables[2].units: expected a whole number, not a string");
    check_mistake(PROFILE("variables = { [0] = {} }"), "expected a list");
    check_mistake(PROFILE("implements = {\n33,\n10 }"), "p.lua:5: implements[2]:");
    check_mistake(PROFILE("delays_ms = {\n[22] = 1,\n[0x52] = -1 }"), "p.lua:5: delays_ms[82]:");
    check_mistake(COMMAND("response = {\n{ name = 'a', type = 'real' } }"),
                  "p.lua:5: commands[1].response[1].type: 'real' is not one of u8,");
    check_mistake(COMMAND("response = { { name = 'a', type = 'packed' } }"), "needs a length");
    check_mistake(COMMAND("response = { { name = 'a', type = 'u8', default = 256 } }"), "0 to 255");
}

TEST(the_line_is_found_past_comments_strings_functions_and_names) {
    check_mistake(
        PROFILE("-- events = 1,\ndescription = 'events = 1, }', --[[\n{ ]]\nevents = 'x'"),
        "p.lua:6:");
    check_mistake(
        COMMAND("handler = function(a, b) if a then return {}, 8 end end },\n{ number = 'x'"),
        "p.lua:5: commands[2].number");
    check_mistake("local v = {\nvalue = 1,\nunit = 7 }\n" PROFILE("variables = { v }"), "p.lua:3:");
}

TEST(an_impossible_device_is_reported_at_its_line) {
    check_mistake(PROFILE("identity = {\ntag = 'far too long' }"), "p.lua:4: tag must be");
    check_mistake(PROFILE("choices = {\n\ncommand_9_slots = 2 }"), "p.lua:5: command_9_slots is 2");
    check_mistake(PROFILE("variables = {\n{},\n{\nswing = -1 } }"), "p.lua:6: variable 1: swing");
    check_mistake(PROFILE("\nomits = { 0 }"), "p.lua:4: command 0 is mandatory");
    check_mistake(
        PROFILE(
            "io = { cards = 1, sub_devices = {\n{ device = {\nidentity = { tag = '~' } } } } }"),
        "p.lua:5: tag must be");
}

TEST(a_profile_is_confined) {
    check_mistake("os.execute('true')", "p.lua:1: attempt to index a nil value (global 'os')");
    check_mistake("io.open('x')", "global 'io'");
    check_mistake(PROFILE("description = ('x'):rep(5000)"), "limit of 4096 bytes");
    check_mistake(
        "local v, f = {}, {} for i = 1, 20000 do v[i] = 'v' end\n"
        "for i = 1, 64 do f[i] = { name = 'f' .. i, type = 'enum', values = v } end\n" COMMAND(
            "response = f"),
        "limit of 1000000 entries");
    check_mistake("require 'os'", "global 'require'");
    check_mistake("while true do end", "p.lua:1: the script was stopped");
    check_mistake("local s = 'x' while true do s = s .. s end", "p.lua: the script was stopped");
    check_mistake(
        "local p = { format = 1 } p.io = { cards = 1, sub_devices = { { device = p } } } return p",
        "a sub-device cannot have this");
}

TEST(a_write_and_a_read_share_their_fields) {
    start_shipped("example");
    CHECK_BYTES(ask(128, ""), "00 41200000 00 5761746572 0000000000000000000000");
    CHECK_BYTES(ask(129, "40a00000 02 4f696c 00000000000000000000000000"),
                "00 40a00000 02 4f696c 00000000000000000000000000");
    CHECK_BYTES(ask(129, "40a00000 02"), "05");
    CHECK_BYTES(ask(129, "40a00000 03 00000000000000000000000000000000"), "02");
    CHECK_BYTES(ask(129, "42c80000 00 00000000000000000000000000000000"), "03");
    REQUIRE(emu_instrument_control(instrument, "write-protect on", NULL));
    CHECK_BYTES(ask(129, "40000000 00 00000000000000000000000000000000"), "07");
    CHECK_BYTES(ask(128, ""), "00 40a00000 02 4f696c 00000000000000000000000000");
    CHECK_BYTES(ask(130, ""), "00 2d 40200000 00");
}

TEST(a_handler_gets_and_gives_every_type) {
    start_text(
        "local f = { { name = 'i', type = 'i16' }, { name = 'd', type = 'date' },"
        "  { name = 'p', type = 'packed', length = 3 }, { name = 'b', type = 'bytes', length = 2 },"
        "  { name = 'o', type = 'u8', optional = true, default = 9 } }\n" COMMAND(
            "request = f, response = f, handler = function(r, device)"
            "  assert(r.d == '2024-03-15' and r.p == 'AAAA' and r.b == '01ab' and not r.o)"
            "  device.set('o', device.get('o') + 1)"
            "  return { i = r.i * 2, d = '1900-01-02', b = 'ff' }, 8 end"));
    CHECK_BYTES(ask(128, "fffe 0f037c 041041 01ab"), "08 fffc 020100 041041 ff00 0a");
}

static void check_broken_handler(const char *text, const char *message) {
    problem_t problem = {0};
    start_text(text);
    CHECK_BYTES(ask(128, ""), "06");
    CHECK_INT(emu_profile_check(emu_instrument_profile(instrument), &problem), false);
    CHECK_CONTAINS(problem.message, message);
}

TEST(a_broken_handler_is_reported) {
    check_broken_handler(COMMAND("handler = function() error 'oops' end"), "p.lua:4: oops");
    check_broken_handler(COMMAND("handler = function() while true do end end"), "was stopped");
    check_broken_handler(COMMAND("handler = function() end"),
                         "p.lua:4: commands[1].handler: a handler returns");
    check_broken_handler(COMMAND("handler = function() return { x = 1 } end"), "no field 'x'");
}

TEST(the_first_fixed_answer_that_matches_is_given) {
    start_text(PROFILE("answers = { { command = 54, request = '02', data = '02 aa' },"
                       "{ command = 54, code = 2 }, { command = 1, code = 8, data = '01' } }"));
    CHECK_BYTES(ask(54, "02"), "00 02 aa");
    CHECK_BYTES(ask(54, "02 00"), "02");
    CHECK_BYTES(ask(1, ""), "08 01");
    CHECK_BYTES(ask(7, ""), "00 00 01");
}

TEST(a_fixed_answer_may_give_way_to_a_write) {
    start_text(PROFILE("answers = { { command = 16, data = 'aa bb cc', instead_of = '00 00' } }"));
    CHECK_BYTES(ask(16, ""), "00 aa bb cc");
    ask(19, "00 01 02");
    CHECK_BYTES(ask(16, ""), "00 00 01 02");
}

TEST(cmsh_is_as_its_manual_says) {
    start_shipped("cmsh");
    CHECK_BYTES(ask(0, ""), "00 fe e392 05 07 01 01 08 00 000001 05 07 0000 00 60ce 60ce 01");
    CHECK_BYTES(ask(3, ""), "00 41400000 39 42480000 39 42480000 39 00000000 20 41d40000");
    CHECK_BYTES(ask(8, ""), "00 51 51 51 40");
    CHECK_BYTES(hart_bytes_slice(ask(14, ""), 0, 5), "00 000000 27");
    CHECK_BYTES(hart_bytes_from(ask(15, ""), 2), "fa 27 41a00000 40800000 00000000 fb fa 01");
    CHECK_INT(ask(48, "").length, 1 + 25);
    CHECK_BYTES(ask(53, "00 39"), "00 00 39");
    CHECK_BYTES(ask(53, "04 ed"), "00 04 ed");
    CHECK_BYTES(ask(33, "00 04 f4 f5"),
                "00 00 39 42480000 04 ed 3f19999a f4 39 42480000 f5 27 41400000");
    CHECK_BYTES(ask(53, "01 27"), "0c");
    CHECK_BYTES(ask(53, "08 07"), "0b");
}

static void check_implements(const char *name, const char *expected) {
    start_shipped(name);
    const emu_config_t *config = emu_profile_config(emu_instrument_profile(instrument));
    text_t ranges = {0};
    for (int first = 0; first < EMU_BUILTIN_LIMIT; first++) {
        int last = first;
        while (config->commands[first].implemented && last + 1 < EMU_BUILTIN_LIMIT &&
               config->commands[last + 1].implemented) {
            last++;
        }
        if (config->commands[first].implemented) {
            text_add_format(&ranges, last > first ? "%d-%d " : "%d ", first, last);
        }
        first = last;
    }
    CHECK_TEXT(text_string(&ranges), expected);
    text_free(&ranges);
}

TEST(the_shipped_profiles_have_their_commands) {
    check_implements("cmsh", "0-3 6-9 11-22 33 38 48 53 59 71 76 520-521 ");
    check_implements("hart7",
                     "0-3 6-9 11-22 33-73 76 78-83 89-93 95-99 103-110 113-119 512-513 520-521 ");
}
