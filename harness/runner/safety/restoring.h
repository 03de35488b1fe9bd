/* Puts the settings of a snapshot back, and reads them again to be sure. */
#ifndef RUNNER_RESTORING_H
#define RUNNER_RESTORING_H

#include "porter.h"

/* Notes a write to this setting, which may also have changed those that depend on it. `differs` is
 * false if it was the saved value that was written. */
void restoring_mark_written(snapshot_t *snapshot, saved_t *saved, bool differs);
/* A faulty device may change a setting and still report an error. */
void restoring_mark_refused(saved_t *saved);
/* A test's own read can clear a suspicion, which saves reading again. */
void restoring_note_reading(snapshot_t *snapshot, const hart_frame_t *answer);
/* Makes the next restore look at every setting. A mode, which no read can check, is included
 * only if it failed before, or with `everything`. */
void restoring_suspect_all(snapshot_t *snapshot, bool everything);
/* The same for a fixed current that was there before the run, which much can end. */
void restoring_suspect_fixed_current(snapshot_t *snapshot);
/* Ends each mode that the device refused to enter, in case it did. A refusal now means nothing. */
void restoring_leave_modes(snapshot_t *snapshot, porter_t *porter);

/* Deals with each setting that is suspect or written, and leaves it in place or failed. Sentences
 * are added to the arrays, which may be NULL: what was put back, and what could not be. */
void restoring_run(snapshot_t *snapshot, porter_t *porter, json_t *restored, json_t *failed);

/* For a device that is gone: lists each setting that may not be in place. */
void restoring_give_up(snapshot_t *snapshot, json_t *failed);

/* Sets `porter->parked` from the saved polling address. */
void restoring_note_parking(const snapshot_t *snapshot, porter_t *porter);

#endif
