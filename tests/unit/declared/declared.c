#include "unit.h"

#include "declared/declared.h"
#include "hartcheck/decode.h"
#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static declared_t *load(const char *source, problem_t *problem) {
    char path[] = "/tmp/hartcheck-profile-XXXXXX";
    int descriptor = mkstemp(path);
    REQUIRE(descriptor >= 0);
    close(descriptor);
    REQUIRE(file_write_atomic(path, source, strlen(source), problem));
    declared_t *declared = declared_load(path, problem);
    unlink(path);
    return declared;
}

static const char *mistake_in(const char *source) {
    static problem_t problem;
    declared_t *declared = load(source, &problem);
    const char *message = declared ? "none" : problem.message;
    declared_free(declared);
    return message;
}

static const char *mistake_in_fields(const char *fields) {
    char source[512];
    snprintf(
        source, sizeof source,
        "return { format = 1, commands = {\n{ number = 128, name = 'R', effect = 'read',\nresponse = { %s } } } }",
        fields);
    return mistake_in(source);
}

TEST(declared_commands_and_variables_decode_by_name) {
    problem_t problem;
    declared_t *declared = load(
        "return { format = 1, identity = { device_type = 0xE101 },"
        "  variables = { { name = 'Level' }, { code = 7, name = 'Head', classification = 65 } },"
        "  commands = { { number = 130, name = 'Read Head', effect = 'read', errors = { [9] = 'Dry' },"
        "    response = { { name = 'source', type = 'variable' },"
        "                 { name = 'head', type = 'float', units = 'head_units' },"
        "                 { name = 'head_units', type = 'units' },"
        "                 { name = 'offset', type = 'i16', units = 45 },"
        "                 { name = 'mode', type = 'enum', optional = true, values = { [9] = 'B', [2] = 'A' } } } } } }",
        &problem);
    REQUIRE(declared != NULL);
    hart_frame_t frame = {.type = HART_FRAME_RESPONSE,
                          .has_status = true,
                          .command = 130,
                          .data = unit_hex("07 41480000 0c fffe 09")};
    hart_decoded_t decoded;
    hart_decode(declared_extension(declared), NULL, &frame, &decoded);
    REQUIRE(decoded.count == 5);
    CHECK_TEXT(decoded.command->name, "Read Head");
    CHECK_TEXT(decoded.values[0].name, "Head");
    CHECK_TEXT(decoded.values[1].units, "kPa");
    CHECK_TEXT(decoded.values[2].field->label, "Head Units");
    CHECK_INT(decoded.values[3].integer, -2);
    CHECK_TEXT(decoded.values[3].units, "m");
    CHECK_TEXT(decoded.values[4].name, "B");
    CHECK_TEXT(hart_code_meaning(decoded.command, 9), "Dry");
    char lengths[32];
    hart_layouts_describe(decoded.command->response, 7, lengths, sizeof lengths);
    CHECK_TEXT(lengths, "8, 9");
    CHECK_INT(declared_extension(declared)->device_type, 0xE101);
    declared_free(declared);
}

TEST(the_list_of_commands_adds_the_mandatory_ones) {
    problem_t problem;
    declared_t *declared = load(
        "return { format = 1, identity = { revision = 5 }, implements = { 35, 40 }, omits = { 40, 19 },"
        "  commands = { { number = 128, name = 'R', effect = 'read' } } }",
        &problem);
    REQUIRE(declared != NULL);
    size_t count = 0;
    const uint16_t *numbers = declared_commands(declared, &count);
    text_t text = {0};
    for (size_t i = 0; i < count; i++) {
        text_add_format(&text, "%d ", numbers[i]);
    }
    CHECK_TEXT(text_string(&text), "0 1 2 3 6 11 12 13 14 15 16 17 18 35 128 ");
    text_free(&text);
    declared_free(declared);
}

TEST(a_mistake_is_reported_with_its_line) {
    CHECK_CONTAINS(mistake_in_fields("{ name = 'a', type = 'real' }"),
                   ":3: commands[1].response[1].type is 'real'");
    CHECK_CONTAINS(mistake_in_fields("{ name = 'a', type = 'packed', length = 4 }"),
                   "multiple of 3");
    CHECK_CONTAINS(mistake_in_fields("{ name = 'a', type = 'latin1' }"), "length is missing");
    CHECK_CONTAINS(mistake_in_fields("{ name = 'a', type = 'bytes', length = 254 }"),
                   "past the 253 bytes");
    CHECK_CONTAINS(mistake_in_fields("{ name = 'a', type = 'u8' }, { name = 'a', type = 'u8' }"),
                   "second time");
    CHECK_CONTAINS(mistake_in_fields("{ name = 'a', type = 'float', units = 'b' }"),
                   "must name a field");
    CHECK_CONTAINS(mistake_in_fields("{ name = 'a\\27[2J', type = 'u8' }"), "one line of text");
    CHECK_CONTAINS(mistake_in_fields("{ name = 'a', type = 'enum', values = { x = 'y' } }"),
                   "must have keys");
    CHECK_CONTAINS(mistake_in_fields("7"), "must be a table");
    CHECK_CONTAINS(
        mistake_in(
            "return { format = 1, commands = { { number = 42, name = 'R', effect = 'read' } } }"),
        "standard command");
    CHECK_CONTAINS(mistake_in("return { format = 1, commands = { { number = 128, name = 'R' } } }"),
                   "effect is missing");
    CHECK_CONTAINS(
        mistake_in("local v, c = {}, {} for i = 1, 4000 do v[i] = 'name' end "
                   "for i = 1, 1000 do c[i] = { number = 64000 + i, name = 'R', effect = 'read', "
                   "response = { { name = 'a', type = 'enum', values = v } } } end "
                   "return { format = 1, commands = c }"),
        "limit of 32 MiB");
    CHECK_CONTAINS(mistake_in("return { format = 2 }"), "only format 1");
    CHECK_CONTAINS(mistake_in("return 1"), "must return a table");
    CHECK_CONTAINS(mistake_in("return {"), ":1:");
    CHECK_CONTAINS(mistake_in("return io.open('/dev/null')"), "'io'");
}
