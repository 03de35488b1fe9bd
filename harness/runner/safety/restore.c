#include "runner/restore.h"

#include "restoring.h"
#include "support/files.h"
#include "support/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define SUFFIX ".snapshot.json"

struct restore {
    snapshot_t snapshot;
    porter_t porter;
};

restore_t *restore_open(const char *path, problem_t *problem) {
    restore_t *restore = calloc(1, sizeof *restore);
    if (restore == NULL) {
        problem_set(problem, "out of memory");
    } else if (!snapshot_read(&restore->snapshot, path, problem)) {
        free(restore);
        restore = NULL;
    }
    return restore;
}

void restore_close(restore_t *restore) {
    if (restore != NULL) {
        snapshot_free(&restore->snapshot);
        free(restore);
    }
}

master_selector_t restore_selector(const restore_t *restore) {
    const master_device_t *device = &restore->snapshot.device;
    return (master_selector_t){MASTER_FIND_ADDRESS, device->address, NULL, device->route};
}

/* An address leaves out the top of the device type, the revision, and a HART 7 manufacturer. */
static bool is_same_device(const master_device_t *a, const master_device_t *b) {
    hart_bytes_t first = {a->identity, a->identity_length};
    hart_bytes_t second = {b->identity, b->identity_length};
    return a->address == b->address && a->revision == b->revision &&
           hart_get_u16(first, 1) == hart_get_u16(second, 1) &&
           hart_get_u16(first, 17) == hart_get_u16(second, 17);
}

static void allow_saved_writes(const snapshot_t *snapshot, access_t *access) {
    access->level = ACCESS_DISRUPT;
    for (const saved_t *saved = snapshot->settings; saved != NULL; saved = saved->next) {
        if (saved->setting.name == NULL) {
            access_declare(access, saved->setting.read, ACCESS_READ);
            access_declare(access, saved->setting.write, ACCESS_WRITE);
        }
    }
}

json_t *restore_run(restore_t *restore, master_t *master, problem_t *problem) {
    snapshot_t *snapshot = &restore->snapshot;
    const master_device_t *found = master_device(master);
    if (!is_same_device(&snapshot->device, found)) {
        problem_set(problem,
                    "the snapshot is of another device: %010" PRIx64 " (HART %u), while this is "
                    "%010" PRIx64 " (HART %u). Nothing was written",
                    snapshot->device.address, snapshot->device.revision, found->address,
                    found->revision);
        return NULL;
    }
    json_t *restored = json_array();
    json_t *failed = json_array();
    allow_saved_writes(snapshot, master_access(master));
    master_set_interrupt(master, NULL);
    restore->porter.master = master;
    porter_flush(master);
    restoring_note_parking(snapshot, &restore->porter);
    restoring_suspect_all(snapshot, true);
    restoring_run(snapshot, &restore->porter, restored, failed);
    json_t *result = json_pack("{so so sO}", "restored", restored, "not_restored", failed,
                               "irreversible", snapshot->irreversible);
    if (result == NULL) {
        problem_set(problem, "out of memory");
    }
    return result;
}

/* The folder for state that the XDG base directory convention names, else the present one. */
static void add_folder(text_t *path) {
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    if (state != NULL && state[0] == '/') {
        text_add_format(path, "%s/hartcheck/", state);
    } else if (home != NULL && home[0] == '/') {
        text_add_format(path, "%s/.local/state/hartcheck/", home);
    }
    text_string(path);
    for (size_t i = 1; i < path->length; i++) {
        if (path->data[i] == '/') {
            path->data[i] = '\0';
            mkdir(path->data, S_IRWXU);
            path->data[i] = '/';
        }
    }
    if (access(text_string(path), W_OK) != 0) {
        path->length = 0;
        text_add(path, "./");
    }
    path->length--;
}

static char *latest_starting_with(const char *folder, const char *start) {
    char **paths = file_list(folder, SUFFIX, NULL);
    const char *latest = NULL;
    for (size_t i = 0; paths != NULL && paths[i] != NULL; i++) {
        latest = strncmp(paths[i], start, strlen(start)) == 0 ? paths[i] : latest;
    }
    char *copy = latest != NULL ? strdup(latest) : NULL;
    file_list_free(paths);
    return copy;
}

char *restore_default_path(uint64_t address, char **earlier, problem_t *problem) {
    text_t folder = {0};
    text_t path = {0};
    add_folder(&folder);
    text_add_format(&path, "%s/%010" PRIx64, text_string(&folder), address);
    *earlier = latest_starting_with(text_string(&folder), text_string(&path));

    char stamp[sizeof "-20260101T000000Z"] = "";
    struct tm now;
    strftime(stamp, sizeof stamp, "-%Y%m%dT%H%M%SZ", gmtime_r(&(time_t){time(NULL)}, &now));
    text_add_format(&path, "%s-%ld" SUFFIX, stamp, (long)getpid());
    char *copy = path.failed || folder.failed ? NULL : strdup(text_string(&path));
    if (copy == NULL) {
        problem_set(problem, "out of memory");
    }
    text_free(&folder);
    text_free(&path);
    return copy;
}
