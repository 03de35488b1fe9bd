/* Finds the commands that a request or a raw HART-IP message would have a device carry out. */
#ifndef RUNNER_WRITES_H
#define RUNNER_WRITES_H

#include "master/master.h"

#define WRITES_MAX 32

typedef struct {
    uint16_t command;
    hart_bytes_t data;
    bool elsewhere; /* it is for a device other than the one under test */
    bool carried;   /* inside another command, whose answer does not tell what became of it */
    bool obscure;   /* the gate found it in bytes that do not parse plainly */
} write_t;

typedef struct {
    write_t items[WRITES_MAX];
    size_t count;
} writes_t;

/* Only commands above level read are listed, and the one that `need` names is always among them. */
void writes_in_request(master_t *master, const master_request_t *request, const access_need_t *need,
                       writes_t *writes);
void writes_in_message(master_t *master, hart_bytes_t bytes, const access_need_t *need,
                       writes_t *writes);

#endif
