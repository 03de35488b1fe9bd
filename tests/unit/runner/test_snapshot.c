#include "safety/snapshot.h"
#include "support/files.h"
#include "unit.h"

#include <stdlib.h>
#include <unistd.h>

#define HEAD "{\"format\":1,\"kind\":\"snapshot\","
#define DEVICE "\"device\":{\"address\":\"264e000001\",\"identity\":\"fe264e0507\"},"
#define WITH_SETTING(members) HEAD DEVICE "\"settings\":[{\"read_ns\":1," members "}]}"

static void make_file(char path[]) {
    int file = mkstemp(path);
    REQUIRE(file >= 0);
    close(file);
}

static void save(snapshot_t *snapshot, const setting_t *setting, uint8_t index, const char *hex) {
    saved_t *saved = snapshot_add(snapshot, setting, index);
    REQUIRE(saved != NULL);
    hart_writer_t value = hart_writer_on(saved->value, sizeof saved->value);
    hart_put_bytes(&value, unit_hex(hex));
    saved->length = value.length;
    saved->state = SAVED_IN_PLACE;
}

TEST(a_snapshot_reads_back_in_the_order_of_restoring) {
    master_device_t device = {.address = 0x264e000001, .identity = {254, 0x26, 0x4e, 5, 7}};
    device.identity_length = 5;
    device.route = (master_route_t){true, 0x1122334455, 1, 2};
    snapshot_t written;
    snapshot_init(&written, &device);
    setting_t declared = setting_declared(130, 129, (setting_part_t){1, 4});
    save(&written, &declared, 0, "41200000");
    save(&written, setting_written_by(35, 7), 0, "07 41200000 00000000");
    save(&written, setting_written_by(53, 7), 2, "02 20");
    REQUIRE(snapshot_add(&written, setting_written_by(17, 7), 0) != NULL);
    snapshot_note_irreversible(&written, "a trim");
    char path[] = "/tmp/hartcheck-snapshot-XXXXXX";
    make_file(path);
    snapshot_t read;
    REQUIRE(snapshot_write(&written, path, "emu:hart7", NULL) && snapshot_read(&read, path, NULL));

    CHECK_INT(read.device.address, 0x264e000001);
    CHECK_INT(read.device.route.gateway, 0x1122334455);
    CHECK_INT(read.device.route.channel, 2);
    CHECK_INT(json_array_size(read.irreversible), 1);
    const saved_t *saved = read.settings;
    CHECK_INT(saved->index, 2);
    CHECK_BYTES(saved_value(saved), "02 20");
    CHECK_INT(saved->next->setting.write, 35);
    CHECK_INT(saved->next->next->setting.read, 129);
    CHECK_INT(saved->next->next->setting.parts[0].offset, 1);
    CU_ASSERT_PTR_NULL(saved->next->next->next);
    snapshot_free(&written);
    snapshot_free(&read);
    unlink(path);
}

static void check_refused(const char *content, const char *reason) {
    char path[] = "/tmp/hartcheck-snapshot-XXXXXX";
    make_file(path);
    problem_t problem = {0};
    snapshot_t snapshot;
    REQUIRE(file_write_atomic(path, content, strlen(content), NULL));
    REQUIRE(!snapshot_read(&snapshot, path, &problem));
    CHECK_CONTAINS(problem.message, path);
    CHECK_CONTAINS(problem.message, reason);
    unlink(path);
}

TEST(a_damaged_snapshot_is_refused_whole) {
    check_refused("", "not a snapshot");
    check_refused(HEAD DEVICE "\"settings\":[", "not a snapshot");
    check_refused("{\"format\":1,\"kind\":\"test\"}", "not a snapshot");
    check_refused("{\"format\":2,\"kind\":\"snapshot\"}", "format 2 is newer");
    check_refused(HEAD "\"settings\":[]}", "\"device\"");
    check_refused(WITH_SETTING("\"command\":19,\"index\":0,\"data\":\"0g\""), "entry 1");
    check_refused(WITH_SETTING("\"command\":19,\"index\":256,\"data\":\"00\""), "entry 1");
}

TEST(a_snapshot_cannot_ask_for_a_trim) {
    check_refused(WITH_SETTING("\"command\":45,\"index\":0,\"data\":\"40800000\""), "entry 1");
    check_refused(WITH_SETTING("\"command\":45,\"index\":0,\"data\":\"40800000\","
                               "\"read_by\":{\"command\":2,\"offset\":0,\"length\":4}"),
                  "entry 1");
}
