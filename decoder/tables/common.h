/* The common tables that only the catalogue needs by name. */
#ifndef DECODER_TABLES_COMMON_H
#define DECODER_TABLES_COMMON_H

#include "hartcheck/tables.h"

#define LENGTH_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Equal but for case, spaces and punctuation. */
bool hart_names_match(const char *a, const char *b);

#define TABLE(...) \
    { (const hart_name_t[]){__VA_ARGS__}, LENGTH_OF(((const hart_name_t[]){__VA_ARGS__})) }

extern const hart_table_t hart_table_transfer_function;
extern const hart_table_t hart_table_alarm_selection;
extern const hart_table_t hart_table_write_protect;
extern const hart_table_t hart_table_burst_control;
extern const hart_table_t hart_table_signaling;
extern const hart_table_t hart_table_loop_current_mode;
extern const hart_table_t hart_table_lock_code;
extern const hart_table_t hart_table_write_code;
extern const hart_table_t hart_table_family;
extern const hart_table_t hart_table_trim_points;
extern const hart_table_t hart_table_capture_mode;
extern const hart_table_t hart_table_trigger_mode;
extern const hart_table_t hart_table_event_control;
extern const hart_table_t hart_table_trend_control;
extern const hart_table_t hart_table_time_set;
extern const hart_table_t hart_table_si_units;
extern const hart_table_t hart_table_device_profile;
extern const hart_table_t hart_table_squawk_control;
extern const hart_table_t hart_table_event_manager_control;
extern const hart_table_t hart_table_location_method;
extern const hart_table_t hart_table_status_mapping;
extern const hart_table_t hart_table_simulation_mode;
extern const hart_table_t hart_table_simulated_value;
extern const hart_table_t hart_table_assignment_transfer;
extern const hart_table_t hart_table_eeprom_control;
extern const hart_table_t hart_table_master_mode;
extern const hart_table_t hart_table_flags;
extern const hart_table_t hart_table_lock_status;
extern const hart_table_t hart_table_channel_flags;
extern const hart_table_t hart_table_channels_saturated;
extern const hart_table_t hart_table_channels_fixed;
extern const hart_table_t hart_table_standard_status0;
extern const hart_table_t hart_table_standard_status1;
extern const hart_table_t hart_table_standard_status2;
extern const hart_table_t hart_table_standard_status3;
extern const hart_table_t hart_table_event_status;
extern const hart_table_t hart_table_action_control;
extern const hart_table_t hart_table_clock_flags;
extern const hart_table_t hart_table_variable_properties;
extern const hart_table_t hart_table_event_manager_status;
extern const hart_table_t hart_table_assignment_status;
extern const hart_table_t hart_table_security_options;
extern const hart_table_t hart_table_subscription_flags;

#endif
