/* The hosts: the two masters of a wire, and each HART-IP client by its IP address. */
#include "state.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>

static host_t *get_named(analysis_t *analysis, const char *name) {
    host_t *host;
    HASH_FIND_STR(analysis->hosts, name, host);
    if (host) {
        return host;
    }
    if (HASH_COUNT(analysis->hosts) >= MAX_HOSTS) {
        analysis->limits_reached |= LIMIT_HOSTS;
        return NULL;
    }
    host = analysis_allocate(analysis, sizeof *host);
    if (!host) {
        return NULL;
    }
    snprintf(host->name, sizeof host->name, "%s", name);
    HASH_ADD_STR(analysis->hosts, name, host);
    if (!host->hh.tbl) {
        analysis->out_of_memory = true;
        free(host);
        return NULL;
    }
    return host;
}

host_t *hosts_get_master(analysis_t *analysis, bool primary) {
    if (!analysis->masters[primary]) {
        analysis->masters[primary] =
            get_named(analysis, primary ? "primary master" : "secondary master");
    }
    return analysis->masters[primary];
}

host_t *hosts_get_client(analysis_t *analysis, const hart_session_t *session) {
    char name[HOST_NAME_LENGTH] = "HART-IP client";
    if (session) {
        inet_ntop(session->client.ipv6 ? AF_INET6 : AF_INET, session->client.address, name,
                  sizeof name);
    }
    return get_named(analysis, name);
}

void hosts_count(host_t *host, uint16_t command) {
    if (command < LOW_COMMANDS) {
        host->low_commands[command / 8] |= (uint8_t)(1U << command % 8);
        return;
    }
    size_t at = 0;
    while (at < host->high_count && host->high_commands[at] < command) {
        at++;
    }
    uint16_t *place = &host->high_commands[at];
    if (host->high_count < HIGH_COMMANDS && (at == host->high_count || *place != command)) {
        memmove(place + 1, place, (host->high_count++ - at) * sizeof *place);
        *place = command;
    }
}

/* The class whose table in HCF_SPEC-99 section 11 has the command; 0 if none has. */
static unsigned class_of(uint16_t command) {
    static const uint8_t classes[] = {
        [1] = 1,   [2] = 1,  [3] = 1,  [9] = 1,  [7] = 2,   [8] = 2,   [11] = 2,  [12] = 2,
        [13] = 2,  [14] = 2, [15] = 2, [16] = 2, [20] = 2,  [48] = 2,  [50] = 2,  [54] = 2,
        [6] = 3,   [17] = 3, [18] = 3, [19] = 3, [22] = 3,  [34] = 3,  [35] = 3,  [36] = 3,
        [37] = 3,  [38] = 3, [40] = 3, [41] = 3, [42] = 3,  [44] = 3,  [51] = 3,  [53] = 3,
        [55] = 3,  [59] = 3, [72] = 3, [79] = 3, [106] = 3, [107] = 3, [108] = 3, [109] = 3,
        [113] = 3, [45] = 4, [46] = 4, [80] = 4, [81] = 4,  [82] = 4,  [83] = 4,
    };
    switch (hart_number_class(command, 0)) {
    case HART_NUMBER_DEVICE_FAMILY:
        return 4;
    case HART_NUMBER_DEVICE_SPECIFIC:
        return 5;
    default:
        return command < COUNT_OF(classes) ? classes[command] : 0;
    }
}

static json_t *host_to_json(const host_t *host) {
    json_t *commands = json_array();
    unsigned host_class = 0;
    for (size_t i = 0; i < LOW_COMMANDS + host->high_count; i++) {
        if (i < LOW_COMMANDS && !(host->low_commands[i / 8] >> i % 8 & 1)) {
            continue;
        }
        uint16_t command = i < LOW_COMMANDS ? (uint16_t)i : host->high_commands[i - LOW_COMMANDS];
        json_array_append_new(commands, json_integer(command));
        host_class = class_of(command) > host_class ? class_of(command) : host_class;
    }
    return json_pack("{sssIsIsosi}", "name", host->name, "requests", (json_int_t)host->requests,
                     "retries", (json_int_t)host->retries, "commands", commands, "class",
                     (int)host_class);
}

json_t *hosts_to_json(const analysis_t *analysis) {
    json_t *list = json_array();
    for (const host_t *host = analysis->hosts; host; host = host->hh.next) {
        json_array_append_new(list, host_to_json(host));
    }
    return list;
}

void hosts_free(analysis_t *analysis) {
    host_t *host = analysis->hosts;
    HASH_CLEAR(hh, analysis->hosts);
    while (host) {
        host_t *next = host->hh.next;
        free(host);
        host = next;
    }
}
