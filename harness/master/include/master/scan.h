/* Finding the devices on a loop and behind a gateway (HCF_SPEC-99 10.3). It only reads. */
#ifndef MASTER_SCAN_H
#define MASTER_SCAN_H

#include "master/master.h"

#define MASTER_MAX_POLLING_ADDRESS 63

typedef struct {
    unsigned first;
    unsigned last;
} master_range_t;

typedef struct {
    /* Each device once. It may use the master. False ends the scan. */
    bool (*found)(void *context, const master_device_t *device);
    /* Before each place is asked, such as "polling address 5"; may be NULL. */
    void (*asking)(void *context, const char *place);
    /* Something answered there, but not with an identity; may be NULL. */
    void (*troubled)(void *context, const char *place, const problem_t *problem);
    void *context;
} master_visitor_t;

/* These two are false if the link was lost or the scan interrupted. */
bool master_scan_loop(master_t *master, master_range_t range, const master_visitor_t *visitor,
                      problem_t *problem);
/* Reads the gateway's own list. If it has none, or `range` is not NULL, each channel is polled. */
bool master_scan_gateway(master_t *master, const master_device_t *gateway,
                         const master_range_t *range, const master_visitor_t *visitor,
                         problem_t *problem);

bool master_is_gateway(const master_device_t *device);

/* UTF-8 that may hold control characters. Each is empty if the device did not give it. */
typedef struct {
    char tag[HART_TEXT_CAPACITY];
    char long_tag[HART_TEXT_CAPACITY];
} master_tags_t;

/* Chooses the device, and reads them up to the first request that gets no final answer. */
master_outcome_t master_read_tags(master_t *master, const master_device_t *device,
                                  master_tags_t *tags, problem_t *problem);

typedef struct {
    unsigned index; /* in the gateway's list, from 1; or 0, and the other three say where it is */
    uint8_t card;
    uint8_t channel;
    uint8_t polling_address;
} master_place_t;

/* Finds a device behind the chosen one, and chooses it instead. */
bool master_identify_sub_device(master_t *master, const master_place_t *place, problem_t *problem);

#endif
