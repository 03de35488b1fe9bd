/* Written from the tables of HCF_SPEC-151 and its addendum, never by the encoder. */
#include "helpers.h"

#define VARIABLE_INFORMATION "02 000102 07 42c80000 c1200000 3f000000 3f800000"
#define VARIABLE_INFORMATION_VALUES                                                   \
    "variable=2 serial_number=258 units=7 upper_limit=100[bar] lower_limit=-10[bar] " \
    "damping=0.5[s] minimum_span=1[bar]"
#define UNIT_TAG "414b71c31820 0420c4 820820*3 1f0c63"
#define UNIT_TAG_VALUES "tag=PT-101 descriptor=ABCD date=1999-12-31"
#define LEVEL "01 27 41400000", "analog_channel=1 units=39 level=12[mA]"
#define SUMMARY "0001 02 03 0026 264e 000102 07 41 00*31"
#define SUMMARY_VALUES                                                                          \
    "sub_device=1 card=2 channel=3 manufacturer_id=38 expanded_device_type=9806 device_id=258 " \
    "universal_revision=7 long_tag=A"
#define SAMPLE(n) " sample" #n "_value=2[bar] sample" #n "_status=192"
#define ACTION "91 fb 0013 0f037c 06ddd000"
#define ACTION_VALUES "action_control=145 variable=251 command=19 date=2024-03-15 time=01:00:00.000"
#define EIGHT_SLOTS "00 01 02 03 04 05 06 fa"
#define EIGHT_SLOTS_VALUES                                                                        \
    "slot0_code=0 slot1_code=1 slot2_code=2 slot3_code=3 slot4_code=4 slot5_code=5 slot6_code=6 " \
    "slot7_code=250"
#define TRIGGER "02 41 07 41200000"
#define TRIGGER_VALUES \
    "trigger_mode=2 trigger_classification=65 trigger_units=7 trigger_level=10[bar]"
#define CATCH                          \
    "02 01 0100000002 03 04 41200000", \
        "variable=2 capture_mode=1 source_address=4294967298 source_command=3 source_slot=4 shed_time=10[s]"
#define EVENT_TIMING "00007d00 001d4c00 00003e80"
#define EVENT_TIMING_VALUES "retry_period=1 s max_update_period=60 s debounce_interval=0.5 s"

// clang-format off
const example_t common_practice_examples[] = {
    {33, REQUEST, 7, "00 01 02 03", "slot0_code=0 slot1_code=1 slot2_code=2 slot3_code=3"},
    {33, RESPONSE, 7, "01 07 3f800000", "slot0_code=1 slot0_units=7 slot0_value=1[bar]"},
    {33, RESPONSE, 7, "00 07 3f800000 01 20 40000000 02 39 40400000 03 0c 40800000",
     "slot0_code=0 slot0_units=7 slot0_value=1[bar] slot1_code=1 slot1_units=32 slot1_value=2[degC] "
     "slot2_code=2 slot2_units=57 slot2_value=3[%] slot3_code=3 slot3_units=12 slot3_value=4[kPa]"},
    {34, BOTH, 7, "40000000", "damping=2[s]"},
    {35, BOTH, 7, "07 41200000 3f800000", "units=7 upper=10[bar] lower=1[bar]"},
    {36, BOTH, 7, "", ""},
    {37, BOTH, 7, "", ""},
    {39, BOTH, 7, "01", "eeprom_control=1"},
    {40, BOTH, 7, "41400000", "loop_current=12[mA]"},
    {41, BOTH, 7, "", ""},
    {42, BOTH, 7, "", ""},
    {43, BOTH, 7, "", ""},
    {44, BOTH, 7, "0c", "pv_units=12"},
    {45, BOTH, 7, "40800000", "loop_current=4[mA]"},
    {46, BOTH, 7, "41a00000", "loop_current=20[mA]"},
    {47, BOTH, 7, "01", "transfer_function=1"},
    {49, BOTH, 7, "010203", "serial_number=66051"},
    {50, REQUEST, 7, "", ""},
    {50, RESPONSE, 7, "00 02 01 fa", "pv_variable=0 sv_variable=2 tv_variable=1 qv_variable=250"},
    {51, BOTH, 7, "03 02 01 00", "pv_variable=3 sv_variable=2 tv_variable=1 qv_variable=0"},
    {51, REQUEST, 7, "03 02", "pv_variable=3 sv_variable=2"},
    {52, BOTH, 7, "02", "variable=2"},
    {53, BOTH, 7, "02 20", "variable=2 units=32"},
    {54, REQUEST, 7, "02", "variable=2"},
    {54, RESPONSE, 5, VARIABLE_INFORMATION, VARIABLE_INFORMATION_VALUES},
    {54, RESPONSE, 6, VARIABLE_INFORMATION " 41 05", VARIABLE_INFORMATION_VALUES " classification=65 family=5"},
    {54, RESPONSE, 7, VARIABLE_INFORMATION " 41 05 00000c80",
     VARIABLE_INFORMATION_VALUES " classification=65 family=5 update_period=0.1 s"},
    {54, RESPONSE, 7, VARIABLE_INFORMATION " 41 05 00000c80 80",
     VARIABLE_INFORMATION_VALUES " classification=65 family=5 update_period=0.1 s properties=128"},
    {55, BOTH, 7, "02 40000000", "variable=2 damping=2[s]"},
    {56, BOTH, 7, "02 010203", "variable=2 serial_number=66051"},
    {57, REQUEST, 7, "", ""},
    {57, RESPONSE, 7, UNIT_TAG, UNIT_TAG_VALUES},
    {58, BOTH, 7, UNIT_TAG, UNIT_TAG_VALUES},
    {59, BOTH, 7, "14", "response_preambles=20"},
    {60, REQUEST, 7, "01", "analog_channel=1"},
    {60, RESPONSE, 7, "01 27 41400000 42480000",
     "analog_channel=1 units=39 level=12[mA] percent_of_range=50[%]"},
    {61, REQUEST, 7, "", ""},
    {61, RESPONSE, 7, "27 41400000 07 3f800000 20 40000000 39 40400000 0c 40800000",
     "level_units=39 level=12[mA] pv_units=7 pv=1[bar] sv_units=32 sv=2[degC] tv_units=57 tv=3[%] "
     "qv_units=12 qv=4[kPa]"},
    {62, REQUEST, 7, "03 02 01 00", "slot0_channel=3 slot1_channel=2 slot2_channel=1 slot3_channel=0"},
    {62, REQUEST, 7, "01", "slot0_channel=1"},
    {62, RESPONSE, 7, "03 27 3f800000 02 27 40000000 01 26 40400000 00 27 40800000",
     "slot0_channel=3 slot0_units=39 slot0_value=1[mA] slot1_channel=2 slot1_units=39 "
     "slot1_value=2[mA] slot2_channel=1 slot2_units=38 slot2_value=3[Hz] slot3_channel=0 "
     "slot3_units=39 slot3_value=4[mA]"},
    {63, REQUEST, 7, "01", "analog_channel=1"},
    {63, RESPONSE, 7, "02 00 01 07 41200000 3f800000 3f000000 01",
     "analog_channel=2 alarm_selection=0 transfer_function=1 units=7 upper=10[bar] lower=1[bar] "
     "damping=0.5[s] channel_flags=1"},
    {64, BOTH, 7, "01 40000000", "analog_channel=1 damping=2[s]"},
    {65, BOTH, 7, "01 07 41200000 3f800000", "analog_channel=1 units=7 upper=10[bar] lower=1[bar]"},
    {66, BOTH, 7, LEVEL},
    {67, BOTH, 7, LEVEL},
    {68, BOTH, 7, LEVEL},
    {69, BOTH, 7, "02 01", "analog_channel=2 transfer_function=1"},
    {70, REQUEST, 7, "01", "analog_channel=1"},
    {70, RESPONSE, 7, "01 27 41a00000 40800000",
     "analog_channel=1 units=39 upper_endpoint=20[mA] lower_endpoint=4[mA]"},
    {71, BOTH, 7, "02", "lock_code=2"},
    {72, BOTH, 7, "", ""},
    {72, BOTH, 7, "02", "squawk_control=2"},
    {74, REQUEST, 7, "", ""},
    {74, RESPONSE, 7, "02 04 0f 0102 06 01 03",
     "max_cards=2 max_channels=4 max_sub_devices=15 devices_detected=258 max_delayed_responses=6 "
     "master_mode=1 retry_count=3"},
    {76, REQUEST, 7, "", ""},
    {76, RESPONSE, 7, "05", "lock_status=5"},
    {77, REQUEST, 7, "01 02 14 02 80 00 00", "card=1 channel=2 preambles=20"},
    {77, RESPONSE, 7, "01 02 06 80 00 02 20 00", "card=1 channel=2"},
    {78, REQUEST, 7, "01 0001 00", "command_count=1"},
    {78, RESPONSE, 7, "02 01 0001 01 10", "extended_status=2 command_count=1"},
    {79, BOTH, 7, "02 01 07 41480000 c0", "variable=2 write_code=1 units=7 value=12.5[bar] status=192"},
    {80, REQUEST, 7, "02", "variable=2"},
    {80, RESPONSE, 7, "02 07 3f800000 41200000", "variable=2 units=7 lower_trim=1[bar] upper_trim=10[bar]"},
    {81, REQUEST, 7, "02", "variable=2"},
    {81, RESPONSE, 7, "02 03 07 3f800000 40000000 40400000 40800000 40a00000",
     "variable=2 trim_points=3 units=7 min_lower_trim=1[bar] max_lower_trim=2[bar] "
     "min_upper_trim=3[bar] max_upper_trim=4[bar] min_differential=5[bar]"},
    {82, BOTH, 7, "00 02 07 41200000", "variable=0 trim_point=2 units=7 value=10[bar]"},
    {83, BOTH, 7, "02", "variable=2"},
    {84, REQUEST, 7, "0102", "sub_device=258"},
    {84, RESPONSE, 7, SUMMARY, SUMMARY_VALUES},
    {84, RESPONSE, 7, SUMMARY " 04 01 0011", SUMMARY_VALUES " device_revision=4 device_profile=1 distributor=17"},
    {85, REQUEST, 7, "01 02", "card=1 channel=2"},
    {85, RESPONSE, 7, "01 02 0003 0004 0005 0006 0107",
     "card=1 channel=2 stx_count=3 ack_count=4 other_stx_count=5 other_ack_count=6 back_count=263"},
    {86, REQUEST, 7, "0001", "sub_device=1"},
    {86, RESPONSE, 7, "0001 0002 0003 0104", "sub_device=1 stx_count=2 ack_count=3 back_count=260"},
    {87, BOTH, 7, "01", "master_mode=1"},
    {88, BOTH, 7, "05", "retry_count=5"},
    {89, REQUEST, 7, "01 0f037c 06ddd000 0000", "time_set=1 date=2024-03-15 time=01:00:00.000 padding=0"},
    {89, RESPONSE, 7, "01 0f037c a4cb7fe0", "time_set=1 date=2024-03-15 time=23:59:59.999"},
    {90, REQUEST, 7, "", ""},
    {90, RESPONSE, 7, "0f037c 06ddd000 010100 00007d00 02",
     "date=2024-03-15 time=01:00:00.000 last_set_date=1900-01-01 last_set_time=00:00:01.000 clock_flags=2"},
    {91, REQUEST, 7, "01", "trend=1"},
    {91, RESPONSE, 7, "01 02 03 04 0dbba000",
     "trend=1 trend_count=2 trend_control=3 variable=4 sample_period=7200 s"},
    {92, BOTH, 7, "01 03 04 00007d00", "trend=1 trend_control=3 variable=4 sample_period=1 s"},
    {93, REQUEST, 7, "01", "trend=1"},
    {93, RESPONSE, 7, "01 02 41 07 0f037c 06ddd000 00007d00 3f800000 00 40000000c0*10 40400000 30",
     "trend=1 variable=2 classification=65 units=7 date=2024-03-15 time=01:00:00.000 "
     "sample_period=1 s sample0_value=1[bar] sample0_status=0" SAMPLE(1) SAMPLE(2) SAMPLE(3) SAMPLE(4)
     SAMPLE(5) SAMPLE(6) SAMPLE(7) SAMPLE(8) SAMPLE(9) SAMPLE(10) " sample11_value=3[bar] sample11_status=48"},
    {94, REQUEST, 7, "", ""},
    {94, RESPONSE, 7, "01000000 00000002 00000003 00000004",
     "messages_received=16777216 messages_returned=2 requests_forwarded=3 responses_returned=4"},
    {95, REQUEST, 7, "", ""},
    {95, RESPONSE, 7, "0100 0002 0003", "stx_count=256 ack_count=2 back_count=3"},
    {96, REQUEST, 7, "01", "action=1"},
    {96, RESPONSE, 7, "01 02 " ACTION, "action=1 action_count=2 " ACTION_VALUES},
    {97, BOTH, 7, "01 " ACTION, "action=1 " ACTION_VALUES},
    {98, REQUEST, 7, "01", "action=1"},
    {98, RESPONSE, 7, "01 0013 03 010203", "action=1 command=19 data_length=3"},
    {99, BOTH, 7, "01 0029 00", "action=1 command=41 data_length=0"},
    {101, REQUEST, 7, "81", "burst_message=129"},
    {101, RESPONSE, 7, "02 ffff", "burst_message=2 sub_device=65535"},
    {102, BOTH, 7, "02 0003", "burst_message=2 sub_device=3"},
    {103, BOTH, 7, "01 00003e80 06ddd000", "burst_message=1 update_period=0.5 s max_update_period=3600 s"},
    {104, BOTH, 7, "01 " TRIGGER, "burst_message=1 " TRIGGER_VALUES},
    {105, REQUEST, 7, "02", "burst_message=2"},
    {105, REQUEST, 7, "", ""},
    {105, RESPONSE, 7, "01 1f " EIGHT_SLOTS " 02 03 0009 00007d00 001d4c00 " TRIGGER,
     "burst_control=1 command_byte=31 " EIGHT_SLOTS_VALUES " burst_message=2 burst_message_count=3 "
     "command=9 update_period=1 s max_update_period=60 s " TRIGGER_VALUES},
    {105, RESPONSE, 6, "01 09 00 01 fa fa",
     "burst_control=1 command=9 slot0_code=0 slot1_code=1 slot2_code=250 slot3_code=250"},
    {106, BOTH, 7, "", ""},
    {107, BOTH, 7, EIGHT_SLOTS " 02", EIGHT_SLOTS_VALUES " burst_message=2"},
    {107, REQUEST, 7, "03 01", "slot0_code=3 slot1_code=1"},
    {108, BOTH, 7, "0208 01", "command=520 burst_message=1"},
    {108, BOTH, 7, "03", "command=3"},
    {109, BOTH, 7, "04 02", "burst_control=4 burst_message=2"},
    {109, REQUEST, 7, "01", "burst_control=1"},
    {110, REQUEST, 7, "", ""},
    {110, RESPONSE, 7, "07 3f800000 20 40000000", "pv_units=7 pv=1[bar] sv_units=32 sv=2[degC]"},
    {111, BOTH, 7, "0102", "rest=0102"},
    {112, BOTH, 7, "0102", "rest=0102"},
    {113, REQUEST, 7, "02 01 0100 000002 03 04 41200000",
     "variable=2 capture_mode=1 source_device_type=256 source_device_id=2 source_command=3 "
     "source_slot=4 shed_time=10[s]"},
    {113, RESPONSE, 7, CATCH},
    {114, REQUEST, 7, "02", "variable=2"},
    {114, RESPONSE, 7, CATCH},
    {115, REQUEST, 7, "00", "event=0"},
    {115, RESPONSE, 7, "00 01 52 ffffffff " EVENT_TIMING " 40 0102",
     "event=0 event_count=1 event_status=5 event_control=2 event_time=none " EVENT_TIMING_VALUES
     " event_mask=400102"},
    {116, BOTH, 7, "01 c0 ff", "event=1 event_mask=c0ff"},
    {117, BOTH, 7, "01 " EVENT_TIMING, "event=1 " EVENT_TIMING_VALUES},
    {118, BOTH, 7, "00 01", "event=0 event_control=1"},
    {119, REQUEST, 7, "01", "event=1"},
    {119, BOTH, 7, "01 06ddd000 0102 50 010203040506 02 00 80",
     "event=1 event_time=01:00:00.000 change_counter=258 device_status=80 "
     "device_specific=010203040506 extended_status=2 operating_mode=0 standard_status0=128"},
    {512, REQUEST, 7, "", ""},
    {512, RESPONSE, 7, "4445 01", "country=DE si_units=1"},
    {513, BOTH, 7, "5553 00", "country=US si_units=0"},
    {0},
};
