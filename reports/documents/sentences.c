#include "frames/words.h"
#include "wording.h"

#include "support/clock.h"

/* A clock that shows less than this has not counted from 1970. */
#define FIRST_CALENDAR_SECONDS 1e8
#define LAST_CALENDAR_SECONDS 9e9

void doc_say_time(text_t *out, double seconds) {
    if (seconds < FIRST_CALENDAR_SECONDS || seconds > LAST_CALENDAR_SECONDS) {
        text_add_format(out, "%.3f s", seconds);
        return;
    }
    /* The microsecond makes up for what a double loses of a time that ends on a millisecond. */
    hart_traffic_t moment = {.time_ns = (int64_t)(seconds * NS_PER_SECOND) + NS_PER_US};
    words_add_time(out, &moment, &(words_clock_t){0});
}

void doc_say_duration(text_t *out, double seconds) {
    if (seconds < 1) {
        text_add_format(out, "%.3g ms", seconds * 1000);
    } else if (seconds < 120) {
        text_add_format(out, "%.3g s", seconds);
    } else if (seconds < 7200) {
        text_add_format(out, "%.1f min", seconds / 60);
    } else {
        text_add_format(out, "%.1f h", seconds / 3600);
    }
}

static void say_count(text_t *out, const char *before, long long count, const char *noun) {
    text_add_format(out, "%s%lld %s%s", before, count, noun, count == 1 ? "" : "s");
}

void doc_say_totals(text_t *out, const json_t *report) {
    const json_t *summary = json_object_get(report, "summary");
    if (!doc_is(report, "kind", "test")) {
        say_count(out, "", doc_integer(summary, "error"), "error");
        say_count(out, ", ", doc_integer(summary, "warning"), "warning");
        say_count(out, ", ", doc_integer(summary, "note"), "note");
        return;
    }
    text_add_format(out, "%lld passed, %lld failed, %lld warned", doc_integer(summary, "pass"),
                    doc_integer(summary, "fail"), doc_integer(summary, "warn"));
    if (doc_integer(summary, "waived") > 0) {
        text_add_format(out, " (%lld waived)", doc_integer(summary, "waived"));
    }
    text_add_format(out, ", %lld skipped", doc_integer(summary, "skip"));
    if (doc_integer(summary, "error") > 0) {
        text_add_format(out, ", %lld not finished (script or link)", doc_integer(summary, "error"));
    }
    text_add(out, " in ");
    doc_say_duration(out, doc_number(report, "wire_seconds"));
    text_add(out, " on the wire");
}

static void say_strings(text_t *out, const json_t *array) {
    for (size_t i = 0; i < json_array_size(array); i++) {
        text_add_format(out, "%s%s", i > 0 ? ", " : "", doc_string(json_array_get(array, i)));
    }
}

void doc_say_options(text_t *out, const json_t *report) {
    const char *separator = "";
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(json_object_get(report, "options"), name, value) {
        if (json_is_true(value) || json_is_number(value) || json_string_length(value) > 0 ||
            json_array_size(value) > 0) {
            text_add_format(out, "%s%s%s", separator, name, json_is_true(value) ? "" : " ");
            separator = "; ";
        }
        if (json_is_number(value)) {
            text_add_format(out, "%.10g", json_number_value(value));
        }
        text_add(out, doc_string(value));
        say_strings(out, value);
    }
}

void doc_say_input(text_t *out, const json_t *report) {
    say_strings(out, json_object_get(report, "files"));
    say_count(out, ": ", doc_integer(report, "frames"), "frame");
    if (doc_integer(report, "damaged") > 0) {
        text_add_format(out, " (%lld damaged)", doc_integer(report, "damaged"));
    }
    say_count(out, ", ", (long long)doc_count(report, "devices"), "device");
    double span = doc_number(report, "last_time") - doc_number(report, "first_time");
    if (span > 0) {
        text_add(out, ", over ");
        doc_say_duration(out, span);
        text_add(out, " from ");
        doc_say_time(out, doc_number(report, "first_time"));
    }
}

static void say_address(text_t *out, const char *address) {
    uint8_t polling_address = 0;
    hart_writer_t writer = hart_writer_on(&polling_address, 1);
    if (strlen(address) == 2 && hart_put_hex(&writer, address)) {
        text_add_format(out, "polling address %u", polling_address);
    } else {
        text_add(out, address);
    }
}

void doc_say_device(text_t *out, const json_t *device) {
    if (json_is_null(json_object_get(device, "address"))) {
        text_add(out, "with no address (direct PDUs only)");
    }
    say_address(out, doc_text(device, "address"));
    static const char *const tags[] = {"tag", "long_tag"};
    for (size_t i = 0; i < COUNT_OF(tags); i++) {
        if (words_tag_is_set(doc_text(device, tags[i]))) {
            text_add_format(out, " \"%s\"", doc_text(device, tags[i]));
        }
    }
}

void doc_say_identity(text_t *out, const json_t *device) {
    if (doc_integer(device, "revision") == 0) {
        text_add(out, "not identified");
        return;
    }
    text_add_format(out, "HART %lld, ", doc_integer(device, "revision"));
    if (doc_has(device, "manufacturer")) {
        text_add(out, doc_text(device, "manufacturer"));
    } else {
        text_add_format(out, "manufacturer 0x%04llX", doc_integer(device, "manufacturer_id"));
    }
    text_add_format(out, ", type 0x%04llX, device revision %lld, software %lld, hardware %lld",
                    doc_integer(device, "device_type"), doc_integer(device, "device_revision"),
                    doc_integer(device, "software_revision"),
                    doc_integer(device, "hardware_revision"));
}

static void say_rate(text_t *out, const json_t *object, const char *key, const char *label,
                     long long whole) {
    long long count = doc_integer(object, key);
    if (count > 0) {
        text_add_format(out, ", %s %lld", label, count);
    }
    if (count > 0 && whole > 0) {
        text_add_format(out, " (%.3g%%)", 100.0 * (double)count / (double)whole);
    }
}

void doc_say_traffic(text_t *out, const json_t *device) {
    long long requests = doc_integer(device, "requests");
    long long responses = doc_integer(device, "responses");
    text_add_format(out, "requests %lld, answers %lld", requests, responses);
    say_rate(out, device, "bursts", "bursts", 0);
    say_rate(out, device, "unanswered", "unanswered", requests);
    say_rate(out, device, "retries", "retries", requests);
    say_rate(out, device, "errors", "error codes", responses);
    say_rate(out, device, "communication_errors", "communication errors", responses);
}

void doc_say_response_time(text_t *out, const json_t *device) {
    static const char *const keys[] = {"p50", "p90", "p99", "max"};
    static const char *const labels[] = {"median ", ", 90% ", ", 99% ", ", longest "};
    for (size_t i = 0; doc_has(device, "response_time") && i < COUNT_OF(keys); i++) {
        text_add(out, labels[i]);
        doc_say_duration(out, doc_number(json_object_get(device, "response_time"), keys[i]));
    }
}

void doc_say_commands(text_t *out, const json_t *owner) {
    const json_t *command = NULL;
    DOC_FOREACH(command, owner, "commands") {
        text_add_format(out, "%s%lld", command_index > 0 ? ", " : "",
                        json_is_object(command) ? doc_integer(command, "command")
                                                : json_integer_value(command));
    }
}

void doc_say_range(text_t *out, const json_t *variable) {
    text_add_format(out, "%s: %.7g", doc_text(variable, "name"), doc_number(variable, "min"));
    if (doc_number(variable, "max") != doc_number(variable, "min")) {
        text_add_format(out, " to %.7g", doc_number(variable, "max"));
    }
    if (doc_has(variable, "units")) {
        text_add_format(out, " %s", doc_text(variable, "units"));
    }
}

void doc_say_host(text_t *out, const json_t *host) {
    text_add_format(out, "%s: requests %lld", doc_text(host, "name"),
                    doc_integer(host, "requests"));
    say_rate(out, host, "retries", "retries", doc_integer(host, "requests"));
    if (doc_integer(host, "class") > 0) {
        text_add_format(out, ", uses commands of host class %lld", doc_integer(host, "class"));
    }
}

void doc_say_subject(text_t *out, const json_t *finding) {
    text_add(out, doc_text(finding, "subject"));
    if (doc_has(finding, "host")) {
        text_add_format(out, " (%s)", doc_text(finding, "host"));
    }
    if (doc_has(finding, "address")) {
        text_add(out, doc_is(finding, "subject", "device") ? " " : " to ");
        say_address(out, doc_text(finding, "address"));
    }
    if (doc_has(finding, "command")) {
        text_add_format(out, ", command %lld", doc_integer(finding, "command"));
    }
}

void doc_say_packets(text_t *out, const json_t *finding) {
    long long count = doc_integer(finding, "count");
    say_count(out, "", count, "time");
    if (doc_has(finding, "first_time")) {
        text_add(out, count == 1 ? ", at " : " since ");
        doc_say_time(out, doc_number(finding, "first_time"));
    }
    const json_t *packet = NULL;
    DOC_FOREACH(packet, finding, "packets") {
        text_add(out, packet_index > 0 ? ", " : count == 1 ? ", packet " : ", packets ");
        text_add_int(out, json_integer_value(packet));
    }
    text_add(out, count > (long long)doc_count(finding, "packets") ? ", ..." : "");
    if (doc_has(finding, "file")) {
        text_add_format(out, " of %s", doc_text(finding, "file"));
    }
}

void doc_say_doubt(text_t *out, const json_t *finding) {
    if (doc_has(finding, "unproven")) {
        text_add(out, "The capture leaves room for an innocent cause, such as a lost packet or "
                      "another writer, so this is no error.");
    }
}

void doc_say_moment(text_t *out, const json_t *entry) {
    if (doc_has(entry, "time")) {
        doc_say_time(out, doc_number(entry, "time"));
        text_add(out, ", ");
    }
    text_add_format(out, "packet %lld: %s", doc_integer(entry, "packet"), doc_text(entry, "text"));
}

void doc_say_bytes(text_t *out, const json_t *frame) {
    const char *hex = doc_text(frame, "bytes");
    for (size_t i = 0; hex[i]; i++) {
        if (i > 0 && i % 2 == 0) {
            text_add_char(out, ' ');
        }
        text_add_char(out, hex[i]);
    }
}
