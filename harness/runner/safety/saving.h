/* Reads the present values of settings into a snapshot. */
#ifndef RUNNER_SAVING_H
#define RUNNER_SAVING_H

#include "porter.h"

/* Of a family, only so many variables and channels are saved before they are written to. */
#define SAVING_MAX_VARIABLES 24
#define SAVING_MAX_CHANNELS 5

/* Saves the setting, and those that its write can change, unless the snapshot has them. The result
 * may have no value, and is NULL if memory ran out. `*added` is set if the snapshot grew. */
saved_t *saving_save(snapshot_t *snapshot, porter_t *porter, const setting_t *setting,
                     uint8_t index, bool *added);

/* The same for the setting without an index that this standard command writes. */
saved_t *saving_save_standard(snapshot_t *snapshot, porter_t *porter, uint16_t write, bool *added);

/* Saves the polling address and the fixed current. Several things fix the loop current, so it can
 * be told only while the device is untouched. */
void saving_save_loop(snapshot_t *snapshot, porter_t *porter, bool *added);

#endif
