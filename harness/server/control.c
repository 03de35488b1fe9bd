/* A FIFO through which a fixture works the controls of the served devices. */
#include "parts.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_LINE 255

struct control {
    server_t *server;
    const char *path;
    int descriptor;
    char line[MAX_LINE + 1];
    size_t length; /* beyond MAX_LINE for a line that is too long */
};

static int open_fifo(const char *path, problem_t *problem) {
    struct stat status;
    if (mkfifo(path, S_IRUSR | S_IWUSR) != 0) {
        if (errno != EEXIST || lstat(path, &status) != 0) {
            problem_set(problem, "cannot make the control FIFO %s: %s", path, strerror(errno));
            return -1;
        }
        if (!S_ISFIFO(status.st_mode)) {
            problem_set(problem, "cannot make the control FIFO %s: another file is there", path);
            return -1;
        }
    }
    /* Being a writer too keeps it from reading as ended between one fixture and the next. */
    int descriptor = open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) {
        problem_set(problem, "cannot open the control FIFO %s: %s", path, strerror(errno));
    }
    return descriptor;
}

control_t *control_open(server_t *server, const char *path, problem_t *problem) {
    control_t *control = malloc(sizeof *control);
    if (control == NULL) {
        problem_set(problem, "out of memory");
        return NULL;
    }
    *control = (control_t){.server = server, .path = path, .descriptor = open_fifo(path, problem)};
    if (control->descriptor < 0) {
        free(control);
        return NULL;
    }
    return control;
}

void control_close(control_t *control) {
    if (control != NULL) {
        unlink(control->path);
        close(control->descriptor);
        free(control);
    }
}

void control_watch(const control_t *control, round_t *round) {
    if (control != NULL) {
        round_watch(round, control->descriptor, POLLIN, NULL, NULL);
    }
}

/* "device N" before a control chooses among several, counting from 1. */
static bool run_line(emu_loop_t *loop, char *line, problem_t *problem) {
    const char *chosen = text_after(line, "device ");
    size_t number = chosen != NULL ? strtoul(chosen, &line, 10) : 1;
    return emu_loop_control(loop, number - 1, line, problem);
}

static void end_line(control_t *control) {
    problem_t problem;
    bool done = true;
    if (control->length > MAX_LINE) {
        done = problem_set(&problem, "a line is longer than %d characters", MAX_LINE);
    } else if (control->length > 0) {
        control->line[control->length] = '\0';
        done = run_line(control->server->loop, control->line, &problem);
    }
    if (!done) {
        problem_prefix(&problem, "%s", control->path);
        control->server->options.warn(problem.message);
    }
    control->length = 0;
}

void control_read(control_t *control) {
    char text[READ_SIZE];
    ssize_t count = control != NULL ? read(control->descriptor, text, sizeof text) : 0;
    for (ssize_t i = 0; i < count; i++) {
        if (text[i] == '\n' || text[i] == '\r') {
            end_line(control);
        } else if (control->length <= MAX_LINE) {
            control->line[control->length++] = text[i];
        }
    }
}
