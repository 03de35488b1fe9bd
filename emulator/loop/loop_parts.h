#ifndef LOOP_PARTS_H
#define LOOP_PARTS_H

#include "modem.h"
#include "monitor.h"

/* Characters that devices have sent, and that no master has taken yet. */
#define LOOP_BACKLOG 4096

struct emu_loop {
    modem_t *modems[EMU_LOOP_MAX_DEVICES];
    size_t count;
    int64_t now_ns;
    int64_t master_end_ns; /* of the last character that a master began */
    int64_t device_end_ns; /* of the last character that came from a device */

    emu_character_t backlog[LOOP_BACKLOG];
    size_t backlog_start;
    size_t backlog_length;

    monitor_t monitor;
    emu_transmission_watcher_t *watcher;
    void *watcher_context;
};

#endif
