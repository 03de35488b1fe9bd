/* Enumerations of the common tables. */
#include "tables/common.h"

// clang-format off
/* Table 3 */
const hart_table_t hart_table_transfer_function = TABLE(
    {0, .name = "Linear"},
    {1, .name = "Square Root"},
    {2, .name = "Square Root Third Power"},
    {3, .name = "Square Root Fifth Power"},
    {4, .name = "Special Curve"},
    {5, .name = "Square"},
    {6, .name = "Square Root with Cutoff (DP Orifice Plate)"},
    {10, .name = "Equal Percentage 1:25"},
    {11, .name = "Equal Percentage 1:33"},
    {12, .name = "Equal Percentage 1:50"},
    {15, .name = "Quick Open 1:25"},
    {16, .name = "Quick Open 1:33"},
    {17, .name = "Quick Open 1:50"},
    {30, .name = "Hyperbolic, Shape Factor 0.10"},
    {31, .name = "Hyperbolic, Shape Factor 0.20"},
    {32, .name = "Hyperbolic, Shape Factor 0.30"},
    {34, .name = "Hyperbolic, Shape Factor 0.50"},
    {37, .name = "Hyperbolic, Shape Factor 0.70"},
    {40, .name = "Hyperbolic, Shape Factor 1.00"},
    {41, .name = "Hyperbolic, Shape Factor 1.50"},
    {42, .name = "Hyperbolic, Shape Factor 2.00"},
    {43, .name = "Hyperbolic, Shape Factor 3.00"},
    {44, .name = "Hyperbolic, Shape Factor 4.00"},
    {45, .name = "Hyperbolic, Shape Factor 5.00"},
    {100, .name = "Flat Bottom Tank"},
    {101, .name = "Conical or Pyramidal Bottom Tank"},
    {102, .name = "Parabolic Bottom Tank"},
    {103, .name = "Spherical Bottom Tank"},
    {104, .name = "Angled Bottom Tank"},
    {105, .name = "Flat End Cylinder Tank"},
    {106, .name = "Parabolic End Cylinder Tank"},
    {107, .name = "Spherical Tank"},
    {230, .name = "Discrete (Switch)"},
    {231, .name = "Square Root Plus Special Curve"},
    {232, .name = "Square Root Third Power Plus Special Curve"},
    {233, .name = "Square Root Fifth Power Plus Special Curve"},
    {250, .name = "Not Used"},
    {251, .name = "None"},
    {252, .name = "Unknown"},
    {253, .name = "Special"});

/* Table 6 */
const hart_table_t hart_table_alarm_selection = TABLE(
    {0, .name = "High"},
    {1, .name = "Low"},
    {239, .name = "Hold Last Output Value"},
    {250, .name = "Not Used"},
    {251, .name = "None"},
    {252, .name = "Unknown"},
    {253, .name = "Special"});

/* Table 7 */
const hart_table_t hart_table_write_protect = TABLE(
    {0, .name = "Not Write Protected"},
    {1, .name = "Write Protected"},
    {250, .name = "Not Used"},
    {251, .name = "None"},
    {252, .name = "Unknown"},
    {253, .name = "Special"});

/* Table 9 */
const hart_table_t hart_table_burst_control = TABLE(
    {0, .name = "Off"},
    {1, .name = "On, Token-Passing"},
    {2, .name = "On, TDMA"},
    {3, .name = "On, TDMA and Token-Passing"},
    {4, .name = "On, HART-IP"});

/* Table 10 */
const hart_table_t hart_table_signaling = TABLE(
    {0, .name = "Bell 202 Current"},
    {1, .name = "Bell 202 Voltage"},
    {2, .name = "RS-485"},
    {3, .name = "RS-232"},
    {4, .name = "Wireless"},
    {6, .name = "Special"});

/* Table 16 */
const hart_table_t hart_table_loop_current_mode = TABLE(
    {0, .name = "Disabled"},
    {1, .name = "Enabled"});

/* Table 18 */
const hart_table_t hart_table_lock_code = TABLE(
    {0, .name = "Unlocked"},
    {1, .name = "Lock, Temporary"},
    {2, .name = "Lock, Permanent"},
    {3, .name = "Lock All"});

/* Table 19 */
const hart_table_t hart_table_write_code = TABLE(
    {0, .name = "Normal"},
    {1, .name = "Fixed Value"});

/* Table 20 */
const hart_table_t hart_table_family = TABLE(
    {4, .name = "Temperature"},
    {5, .name = "Pressure"},
    {6, .name = "Valve/Actuator"},
    {7, .name = "Simple PID Control"},
    {8, .name = "pH"},
    {9, .name = "Conductivity"},
    {10, .name = "Totalizer"},
    {11, .name = "Level"},
    {12, .name = "Vortex Flow"},
    {13, .name = "Mag Flow"},
    {14, .name = "Coriolis Flow"},
    {15, .name = "Modulating Final Control"},
    {250, .name = "Not Used"});

/* Table 21 */
const hart_table_t hart_table_classification = TABLE(
    {0, .name = "Not Classified"},
    {64, .name = "Temperature"},
    {65, .name = "Pressure"},
    {66, .name = "Volumetric Flow"},
    {67, .name = "Velocity"},
    {68, .name = "Volume"},
    {69, .name = "Length"},
    {70, .name = "Time"},
    {71, .name = "Mass"},
    {72, .name = "Mass Flow"},
    {73, .name = "Mass per Volume"},
    {74, .name = "Viscosity"},
    {75, .name = "Angular Velocity"},
    {76, .name = "Area"},
    {77, .name = "Energy (Work)"},
    {78, .name = "Force"},
    {79, .name = "Power"},
    {80, .name = "Frequency"},
    {81, .name = "Analytical"},
    {82, .name = "Capacitance"},
    {83, .name = "Electromotive Force"},
    {84, .name = "Current"},
    {85, .name = "Resistance"},
    {86, .name = "Angle"},
    {87, .name = "Conductance"},
    {88, .name = "Volume per Volume"},
    {89, .name = "Volume per Mass"},
    {90, .name = "Concentration"},
    {91, .name = "Reserved (formerly Valve Actuator)"},
    {92, .name = "Reserved (formerly Level)"},
    {93, .name = "Reserved (formerly Vortex Flow)"},
    {94, .name = "Reserved (formerly Mag Flow)"},
    {95, .name = "Reserved (formerly Coriolis Flow)"},
    {96, .name = "Acceleration"},
    {97, .name = "Turbidity"},
    {98, .name = "Temperature Difference"},
    {99, .name = "Volumetric Gas Flow per Second"},
    {100, .name = "Volumetric Gas Flow per Minute"},
    {101, .name = "Volumetric Gas Flow per Hour"},
    {102, .name = "Volumetric Gas Flow per Day"},
    {103, .name = "Volumetric Liquid Flow per Second"},
    {104, .name = "Volumetric Liquid Flow per Minute"},
    {105, .name = "Volumetric Liquid Flow per Hour"},
    {106, .name = "Volumetric Liquid Flow per Day"},
    {107, .name = "Thermal Expansion"},
    {108, .name = "Volumetric Energy Density"},
    {109, .name = "Mass Energy Density"},
    {110, .name = "Torque"},
    {111, .name = "Miscellaneous"},
    {112, .name = "Torsional Stiffness"},
    {113, .name = "Linear Stiffness"},
    {250, .name = "Not Used"});

/* Table 22 */
const hart_table_t hart_table_trim_points = TABLE(
    {0, .name = "No Trim Points"},
    {1, .name = "Lower Trim Point"},
    {2, .name = "Upper Trim Point"},
    {3, .name = "Lower and Upper Trim Points"});

/* Table 23 */
const hart_table_t hart_table_capture_mode = TABLE(
    {0, .name = "Disabled"},
    {1, .name = "Catch from Specified Field Device"},
    {2, .name = "Catch from BACK Message"});

/* Table 33 */
const hart_table_t hart_table_trigger_mode = TABLE(
    {0, .name = "Continuous"},
    {1, .name = "Window"},
    {2, .name = "Rising"},
    {3, .name = "Falling"},
    {4, .name = "On-Change"});

/* Table 34 */
const hart_table_t hart_table_variable_code = TABLE(
    {242, .name = "Battery Voltage"},
    {243, .name = "Battery Life"},
    {244, .name = "Percent Range"},
    {245, .name = "Loop Current"},
    {246, .name = "Primary Variable"},
    {247, .name = "Secondary Variable"},
    {248, .name = "Tertiary Variable"},
    {249, .name = "Quaternary Variable"},
    {250, .name = "Not Used"});

/* Table 35 */
const hart_table_t hart_table_event_control = TABLE(
    {0, .name = "Off"},
    {1, .name = "On, Token-Passing"},
    {2, .name = "On, TDMA"},
    {3, .name = "On, TDMA and Token-Passing"});

/* Table 37 */
const hart_table_t hart_table_trend_control = TABLE(
    {0, .name = "Disabled"},
    {1, .name = "Single Data Point Trending"},
    {2, .name = "Filtered Trending"},
    {3, .name = "Average Trending"});

/* Table 38 */
const hart_table_t hart_table_time_set = TABLE(
    {0, .name = "Read Receive Time"},
    {1, .name = "Write Date and Time"});

/* Table 54 */
const hart_table_t hart_table_si_units = TABLE(
    {0, .name = "No Restrictions"},
    {1, .name = "SI Units Only"});

/* Table 57 */
const hart_table_t hart_table_device_profile = TABLE(
    {1, .name = "Process Automation Device"},
    {2, .name = "Discrete Device"},
    {3, .name = "Hybrid (Process Automation and Discrete)"},
    {4, .name = "I/O System"},
    {14, .name = "Discrete Adapter"},
    {65, .name = "HART-IP Process Automation Device"},
    {66, .name = "HART-IP Discrete Device"},
    {67, .name = "HART-IP Hybrid"},
    {68, .name = "HART-IP I/O System"},
    {129, .name = "WirelessHART Process Automation Device"},
    {130, .name = "WirelessHART Discrete Device"},
    {131, .name = "WirelessHART Hybrid"},
    {132, .name = "WirelessHART Gateway"},
    {140, .name = "WirelessHART Access Point"},
    {141, .name = "WirelessHART Process Adapter"},
    {142, .name = "WirelessHART Discrete Adapter"},
    {144, .name = "WirelessHART Handheld or Portable Maintenance Tool"});

/* Table 66 */
const hart_table_t hart_table_squawk_control = TABLE(
    {0, .name = "Off"},
    {1, .name = "On"},
    {2, .name = "Squawk Once"});

/* Table 67 */
const hart_table_t hart_table_event_manager_control = TABLE(
    {0, .name = "Register"},
    {1, .name = "De-Register"},
    {2, .name = "Reset"});

/* Table 69 */
const hart_table_t hart_table_location_method = TABLE(
    {0, .name = "No Fix"},
    {1, .name = "GPS (SPS) Fix"},
    {2, .name = "Differential GPS Fix"},
    {3, .name = "PPS Fix"},
    {4, .name = "RTK Fixed"},
    {5, .name = "RTK Float"},
    {6, .name = "Dead Reckoning"},
    {7, .name = "Manual Input"},
    {8, .name = "Simulation"});

/* Table 70 */
const hart_table_t hart_table_status_mapping = TABLE(
    {0, .name = "No Effect"},
    {1, .name = "Maintenance Required"},
    {3, .name = "Failure"},
    {4, .name = "Out of Specification"},
    {5, .name = "Function Check"},
    {6, .name = "Not Defined"});

/* Table 71 */
const hart_table_t hart_table_simulation_mode = TABLE(
    {0, .name = "Disabled"},
    {1, .name = "Enabled"});

/* Table 72 */
const hart_table_t hart_table_simulated_value = TABLE(
    {0, .name = "Reset"},
    {1, .name = "Set"});

/* Table 74 */
const hart_table_t hart_table_assignment_transfer = TABLE(
    {0, .name = "Transfer Whole Identity"},
    {1, .name = "Transfer All Except Device ID"});

const hart_table_t hart_table_eeprom_control = TABLE(
    {0, .name = "Burn EEPROM"},
    {1, .name = "Restore Shadow RAM"});

const hart_table_t hart_table_master_mode = TABLE(
    {0, .name = "Secondary Master"},
    {1, .name = "Primary Master"},
    {250, .name = "Not Used"});
