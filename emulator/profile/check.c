/* Has the emulator judge a description as a whole, and finds the line that it objects to. */
#include "parts.h"

#include "support/text.h"

#include <stdio.h>
#include <stdlib.h>

#define MAX_KEY 64

/* How an objection about one element of a list begins. */
static const struct {
    const char *opening;
    const char *list;
    unsigned long to_index;
} elements[] = {
    {"variable ", "variables", 1},
    {"channel ", "channels", 1},
    {"sub-device ", "io.sub_devices", 0},
};

static const char *const sections[] = {"identity", "choices", "quirks", "io"};

static bool starts_with(const char *text, const char *opening) {
    return strncmp(text, opening, strlen(opening)) == 0;
}

typedef struct {
    char key[MAX_KEY];
    bool found;
} search_t;

static void look_for_key(reader_t *reader, void *target) {
    search_t *search = target;
    search->found = read_key(reader, search->key, NULL, NULL);
}

/* Most objections begin with the key that they are about. */
static void find_path(reader_t *reader, const char *objection, char *path, size_t capacity) {
    for (size_t i = 0; i < COUNT_OF(elements); i++) {
        if (starts_with(objection, elements[i].opening)) {
            char *rest = NULL;
            unsigned long number = strtoul(objection + strlen(elements[i].opening), &rest, 10);
            rest += strspn(rest, ": ");
            snprintf(path, capacity, "%s[%lu].%.*s", elements[i].list,
                     number + elements[i].to_index, (int)strcspn(rest, " ,"), rest);
            return;
        }
    }
    if (starts_with(objection, "command ")) {
        snprintf(path, capacity, "%s",
                 strstr(objection, "delayed") != NULL     ? "delays_ms"
                 : strstr(objection, "mandatory") != NULL ? "omits"
                                                          : "implements");
        return;
    }
    objection += starts_with(objection, "the number of ") ? strlen("the number of ") : 0;
    search_t search = {0};
    snprintf(search.key, sizeof search.key, "%.*s", (int)strcspn(objection, " ,"), objection);
    snprintf(path, capacity, "%s", search.key);
    for (size_t i = 0; i < COUNT_OF(sections) && !search.found; i++) {
        read_key(reader, sections[i], look_for_key, &search);
        if (search.found) {
            snprintf(path, capacity, "%s.%s", sections[i], search.key);
        }
    }
}

void check_description(reader_t *reader, const description_t *description) {
    problem_t objection;
    if (!emu_config_check(&description->config, &objection)) {
        char path[2 * MAX_KEY];
        find_path(reader, objection.message, path, sizeof path);
        reader_fail_near(reader, path, objection.message);
    }
}
