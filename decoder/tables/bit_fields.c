/* Bit fields of the common tables, and the status bytes. */
#include "tables/common.h"

// clang-format off
/* HCF_SPEC-99 7.4.3, the gravest first */
const hart_table_t hart_table_device_status = TABLE(
    {0x80, .name = "Device Malfunction"},
    {0x40, .name = "Configuration Changed"},
    {0x20, .name = "Cold Start"},
    {0x10, .name = "More Status Available"},
    {0x08, .name = "Loop Current Fixed"},
    {0x04, .name = "Loop Current Saturated"},
    {0x02, .name = "Non-Primary Variable Out of Limits"},
    {0x01, .name = "Primary Variable Out of Limits"});

/* HCF_SPEC-99 7.4.1, without the top bit that marks the byte as a communication status */
const hart_table_t hart_table_communication_status = TABLE(
    {0x40, .name = "Vertical Parity Error"},
    {0x20, .name = "Overrun Error"},
    {0x10, .name = "Framing Error"},
    {0x08, .name = "Longitudinal Parity Error"},
    {0x02, .name = "Buffer Overflow"});

/* HCF_SPEC-99 8.4 */
const hart_table_t hart_table_variable_status = TABLE(
    {0x00, 0xC0, "Bad"},
    {0x40, 0xC0, "Poor Accuracy"},
    {0x80, 0xC0, "Manual/Fixed"},
    {0xC0, 0xC0, "Good"},
    {0x10, 0x30, "Low Limited"},
    {0x20, 0x30, "High Limited"},
    {0x30, 0x30, "Constant"},
    {0x08, .name = "More Status Available"});

/* Table 11 */
const hart_table_t hart_table_flags = TABLE(
    {0x01, .name = "Multi-Sensor Field Device"},
    {0x02, .name = "EEPROM Control"},
    {0x04, .name = "Protocol Bridge Device"},
    {0x08, .name = "IEEE 802.15.4 2.4 GHz DSSS O-QPSK"},
    {0x10, .name = "SafeHART Capable"},
    {0x40, .name = "C8PSK Capable"},
    {0x80, .name = "C8PSK in Multi-Drop Only"});

/* Table 17 */
const hart_table_t hart_table_extended_status = TABLE(
    {0x01, .name = "Maintenance Required"},
    {0x02, .name = "Device Variable Alert"},
    {0x04, .name = "Critical Power Failure"},
    {0x08, .name = "Failure"},
    {0x10, .name = "Out of Specification"},
    {0x20, .name = "Function Check"});

/* Table 25 */
const hart_table_t hart_table_lock_status = TABLE(
    {0x01, .name = "Device Locked"},
    {0x02, .name = "Lock Is Permanent"},
    {0x04, .name = "Locked by Primary Master"},
    {0x08, .name = "Configuration Locked (Lock All)"},
    {0x10, .name = "Locked by Gateway"});

/* Table 26 */
const hart_table_t hart_table_channel_flags = TABLE(
    {0x01, .name = "Analog Input Channel"});

/* Table 27 */
const hart_table_t hart_table_channels_saturated = TABLE(
    {0x01, .name = "Analog Channel 1 Saturated"},
    {0x02, .name = "Analog Channel 2 Saturated"},
    {0x04, .name = "Analog Channel 3 Saturated"},
    {0x08, .name = "Analog Channel 4 Saturated"});

/* Table 28 */
const hart_table_t hart_table_channels_fixed = TABLE(
    {0x01, .name = "Analog Channel 1 Fixed"},
    {0x02, .name = "Analog Channel 2 Fixed"},
    {0x04, .name = "Analog Channel 3 Fixed"},
    {0x08, .name = "Analog Channel 4 Fixed"});

/* Table 29 */
const hart_table_t hart_table_standard_status0 = TABLE(
    {0x01, .name = "Device Variable Simulation Active"},
    {0x02, .name = "Non-Volatile Memory Defect"},
    {0x04, .name = "Volatile Memory Defect"},
    {0x08, .name = "Watchdog Reset Executed"},
    {0x10, .name = "Power Supply Conditions Out of Range"},
    {0x20, .name = "Environmental Conditions Out of Range"},
    {0x40, .name = "Electronic Defect"},
    {0x80, .name = "Device Configuration Locked"});

/* Table 30 */
const hart_table_t hart_table_standard_status1 = TABLE(
    {0x01, .name = "Status Simulation Active"},
    {0x02, .name = "Discrete Variable Simulation Active"},
    {0x04, .name = "Event Notification Overflow"},
    {0x08, .name = "Battery or Power Supply Needs Maintenance"});

/* Table 31 */
const hart_table_t hart_table_standard_status2 = TABLE(
    {0x01, .name = "Sub-Device List Changed"},
    {0x02, .name = "Duplicate Master Detected"},
    {0x04, .name = "Sub-Device Mismatch"},
    {0x08, .name = "Sub-Devices with Duplicate IDs"},
    {0x10, .name = "Stale Data Notice"});

/* Table 32 */
const hart_table_t hart_table_standard_status3 = TABLE(
    {0x01, .name = "Capacity Denied"},
    {0x04, .name = "Bandwidth Allocation Pending"},
    {0x08, .name = "Block Transfer Pending"},
    {0x10, .name = "Radio Failure"});

/* Table 36 */
const hart_table_t hart_table_event_status = TABLE(
    {0x01, .name = "Configuration Changed Event Pending"},
    {0x02, .name = "Device Status Event Pending"},
    {0x04, .name = "More Status Available Event Pending"});

/* Table 41 */
const hart_table_t hart_table_action_control = TABLE(
    {0x01, .name = "Command"},
    {0x10, .name = "One-Shot"},
    {0x80, .name = "Action Enabled"});

/* Table 42 */
const hart_table_t hart_table_clock_flags = TABLE(
    {0x01, .name = "Non-Volatile Clock"},
    {0x02, .name = "Clock Uninitialized"});

/* Table 65 */
const hart_table_t hart_table_variable_properties = TABLE(
    {0x01, .name = "Input (Not Calculated by the Device)"},
    {0x80, .name = "Simulated"});

/* Table 68 */
const hart_table_t hart_table_event_manager_status = TABLE(
    {0x01, .name = "Event Manager Registered"},
    {0x02, .name = "Requesting Client Is the Event Manager"});

/* Table 73 */
const hart_table_t hart_table_assignment_status = TABLE(
    {0x01, .name = "Device Not Found by Unique ID"},
    {0x02, .name = "Device Not Found by Long Tag"},
    {0x04, .name = "Older Device Revision"},
    {0x08, .name = "Newer Device Revision"});

/* Table 81 */
const hart_table_t hart_table_security_options = TABLE(
    {0x08, .name = "Read-Only"});

const hart_table_t hart_table_subscription_flags = TABLE(
    {0x0001, .name = "Process Data"},
    {0x0002, .name = "Event Notification"},
    {0x0004, .name = "Device Status"},
    {0x0008, .name = "Device Configuration"},
    {0x0100, .name = "Wireless Network Statistics"},
    {0x0200, .name = "Wireless Health"},
    {0x8000, .name = "Device-Specific Commands"});
