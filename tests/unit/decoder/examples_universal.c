/* Written from HCF_SPEC-127 and the HART 5 and 7 forms, never by the encoder. */
#include "helpers.h"

#define IDENTITY_7 "fe e392 05 07 03 0c 29 04 000102 06 08 0203 01 60ce 0026 01"
#define IDENTITY_7_VALUES                                                                           \
    "expansion_code=254 expanded_device_type=58258 request_preambles=5 universal_revision=7 "       \
    "device_revision=3 software_revision=12 hardware_revision=5 signaling=1 flags=4 device_id=258 " \
    "response_preambles=6 last_variable=8 change_counter=515 extended_status=1 "                    \
    "manufacturer_id=24782 distributor=38 device_profile=1"
#define TAG_DESCRIPTOR_DATE "414b71c31820 0420c4 820820*3 0f037c"
#define TAG_DESCRIPTOR_DATE_VALUES "tag=PT-101 descriptor=ABCD date=2024-03-15"
#define INFORMATION "01 00 07 41200000 3f800000 3f000000 fb"
#define INFORMATION_VALUES                                                                     \
    "alarm_selection=1 transfer_function=0 units=7 upper=10[bar] lower=1[bar] damping=0.5[s] " \
    "write_protect=251"

// clang-format off
const example_t universal_examples[] = {
    {0, REQUEST, 7, "", ""},
    {0, RESPONSE, 7, IDENTITY_7, IDENTITY_7_VALUES},
    {0, RESPONSE, 6, "fe 26 4e 05 06 03 0c 28 01 000102 06 08 0203 02",
     "expansion_code=254 manufacturer_id=38 device_type=78 request_preambles=5 universal_revision=6 "
     "device_revision=3 software_revision=12 hardware_revision=5 signaling=0 flags=1 device_id=258 "
     "response_preambles=6 last_variable=8 change_counter=515 extended_status=2"},
    {0, RESPONSE, 5, "fe 26 4e 07 05 03 0c 08 00 010000",
     "expansion_code=254 manufacturer_id=38 device_type=78 request_preambles=7 universal_revision=5 "
     "device_revision=3 software_revision=12 hardware_revision=1 signaling=0 flags=0 device_id=65536"},
    {1, REQUEST, 7, "", ""},
    {1, RESPONSE, 7, "07 41480000", "pv_units=7 pv=12.5[bar]"},
    {2, REQUEST, 7, "", ""},
    {2, RESPONSE, 7, "41400000 42480000", "loop_current=12[mA] percent_of_range=50[%]"},
    {3, REQUEST, 7, "", ""},
    {3, RESPONSE, 5, "40800000 07 3f800000", "loop_current=4[mA] pv_units=7 pv=1[bar]"},
    {3, RESPONSE, 7, "40800000 07 3f800000 20 40000000 39 40400000 0c c1200000",
     "loop_current=4[mA] pv_units=7 pv=1[bar] sv_units=32 sv=2[degC] tv_units=57 tv=3[%] "
     "qv_units=12 qv=-10[kPa]"},
    {6, BOTH, 7, "3f 01", "polling_address=63 loop_current_mode=1"},
    {6, REQUEST, 7, "05", "polling_address=5"},
    {6, BOTH, 5, "0f", "polling_address=15"},
    {7, REQUEST, 6, "", ""},
    {7, RESPONSE, 6, "02 00", "polling_address=2 loop_current_mode=0"},
    {8, REQUEST, 6, "", ""},
    {8, RESPONSE, 6, "41 40 00 fa",
     "pv_classification=65 sv_classification=64 tv_classification=0 qv_classification=250"},
    {9, REQUEST, 7, "00 01 02 03 f4 f5 f6 f7",
     "slot0_code=0 slot1_code=1 slot2_code=2 slot3_code=3 slot4_code=244 slot5_code=245 "
     "slot6_code=246 slot7_code=247"},
    {9, REQUEST, 6, "03", "slot0_code=3"},
    {9, RESPONSE, 6, "02 03 40 20 41a00000 c0",
     "extended_status=2 slot0_code=3 slot0_classification=64 slot0_units=32 slot0_value=20[degC] "
     "slot0_status=192"},
    {9, RESPONSE, 7, "00 00 41 ae 42c80000 d0 09 00 fa 7fa00000 30 06ddd000",
     "extended_status=0 slot0_code=0 slot0_classification=65 slot0_units=174 slot0_value=100[hPa] "
     "slot0_status=208 slot1_code=9 slot1_classification=0 slot1_units=250 slot1_value=nan "
     "slot1_status=48 time_stamp=01:00:00.000"},
    {11, REQUEST, 7, "414b71c31820", "tag=PT-101"},
    {11, RESPONSE, 7, IDENTITY_7, IDENTITY_7_VALUES},
    {12, REQUEST, 7, "", ""},
    {12, RESPONSE, 7, "0420c4*8", "message=ABCDABCDABCDABCDABCDABCDABCDABCD"},
    {13, REQUEST, 7, "", ""},
    {13, RESPONSE, 7, TAG_DESCRIPTOR_DATE, TAG_DESCRIPTOR_DATE_VALUES},
    {14, REQUEST, 7, "", ""},
    {14, RESPONSE, 7, "010000 07 42c80000 c1200000 3f000000",
     "serial_number=65536 units=7 upper_limit=100[bar] lower_limit=-10[bar] minimum_span=0.5[bar]"},
    {15, REQUEST, 7, "", ""},
    {15, RESPONSE, 7, INFORMATION " fa 01", INFORMATION_VALUES " reserved=250 channel_flags=1"},
    {15, RESPONSE, 6, INFORMATION " 26 01", INFORMATION_VALUES " distributor=38 channel_flags=1"},
    {15, RESPONSE, 5, INFORMATION " 26", INFORMATION_VALUES " distributor=38"},
    {16, REQUEST, 7, "", ""},
    {16, RESPONSE, 7, "ffffff", "assembly_number=16777215"},
    {17, BOTH, 7, "0420c4 820820*7", "message=ABCD"},
    {18, BOTH, 7, TAG_DESCRIPTOR_DATE, TAG_DESCRIPTOR_DATE_VALUES},
    {19, BOTH, 7, "010203", "assembly_number=66051"},
    {20, REQUEST, 7, "", ""},
    {20, RESPONSE, 7, "4b fc 68 6c 00*28", "long_tag=K\xc3\xbchl"},
    {21, REQUEST, 7, "61*32", "long_tag=aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"},
    {21, RESPONSE, 7, IDENTITY_7, IDENTITY_7_VALUES},
    {22, BOTH, 7, "41 62 00*30", "long_tag=Ab"},
    {38, BOTH, 7, "0102", "change_counter=258"},
    {38, REQUEST, 7, "", ""},
    {38, BOTH, 6, "", ""},
    {48, REQUEST, 7, "", ""},
    {48, BOTH, 7, "010203040506 02 00 80",
     "device_specific=010203040506 extended_status=2 operating_mode=0 standard_status0=128"},
    {48, RESPONSE, 7, "00*6 01 00 02 03 04 05 06 07 aa*11",
     "device_specific=000000000000 extended_status=1 operating_mode=0 standard_status0=2 "
     "standard_status1=3 channels_saturated=4 standard_status2=5 standard_status3=6 "
     "channels_fixed=7 more_device_specific=aaaaaaaaaaaaaaaaaaaaaa"},
    {48, RESPONSE, 6, "00*6 01 00 020304 050607 08",
     "device_specific=000000000000 extended_status=1 operating_mode=0 outputs_saturated=020304 "
     "outputs_fixed=050607 more_device_specific=08"},
    {48, RESPONSE, 5, "0102", "device_specific=0102"},
    {48, RESPONSE, 5, "00*6 01 02", "device_specific=000000000000 operating_mode1=1 operating_mode=2"},
    {73, REQUEST, 7, "", ""},
    {73, RESPONSE, 7, IDENTITY_7, IDENTITY_7_VALUES},
    {75, REQUEST, 7, "01 02 03", "card=1 channel=2 polling_address=3"},
    {75, RESPONSE, 7, IDENTITY_7, IDENTITY_7_VALUES},
    {0},
};
