/* Commands 514 to 553, written from the layouts that implementations publish. */
#include "helpers.h"

#define LOCATION                     \
    "42480000 c1200000 07 42c80000", \
        "latitude=50[deg] longitude=-10[deg] location_method=7 altitude=100[m]"
#define ASSIGNMENT "02 03 0026 264e 000102 41 00*31 04"
#define ASSIGNMENT_VALUES                                                                     \
    "card=2 channel=3 manufacturer_id=38 expanded_device_type=9806 device_id=258 long_tag=A " \
    "device_revision=4"
#define SUBSCRIPTION "0100000002 8001", "unique_id=4294967298 subscription=32769"
#define TEN_KEY_BYTES "abababababababababab"
#define KEY                                                                             \
    TEN_KEY_BYTES TEN_KEY_BYTES TEN_KEY_BYTES TEN_KEY_BYTES TEN_KEY_BYTES TEN_KEY_BYTES \
        "abababababab"

// clang-format off
const example_t later_examples[] = {
    {514, BOTH, 7, "02", "manager_control=2"},
    {515, REQUEST, 7, "", ""},
    {515, RESPONSE, 7, "03", "manager_status=3"},
    {516, REQUEST, 7, "", ""},
    {516, RESPONSE, 7, LOCATION},
    {517, BOTH, 7, LOCATION},
    {518, REQUEST, 7, "", ""},
    {518, RESPONSE, 7, "4142 00*30", "location=AB"},
    {519, BOTH, 7, "4142 00*30", "location=AB"},
    {520, REQUEST, 7, "", ""},
    {520, RESPONSE, 7, "5531 00*30", "process_unit_tag=U1"},
    {521, BOTH, 7, "5531 00*30", "process_unit_tag=U1"},
    {522, BOTH, 7, "01 67", "variable=1 classification=103"},
    {523, REQUEST, 7, "08 04", "first_entry=8 entry_count=4"},
    {523, RESPONSE, 7, "08 04 30 15", "first_entry=8 entry_count=4 status_map=3015"},
    {524, BOTH, 7, "08 02 41", "first_entry=8 entry_count=2 status_map=41"},
    {525, BOTH, 7, "", ""},
    {526, BOTH, 7, "01", "simulation_mode=1"},
    {527, BOTH, 7, "40 01", "status_bit=64 simulated_value=1"},
    {528, REQUEST, 7, "", ""},
    {528, RESPONSE, 7, "0002 0100 04", "assignment_count=2 max_assignments=256 assignment_status=4"},
    {529, REQUEST, 7, "0001", "sub_device=1"},
    {529, RESPONSE, 7, "0001 08 " ASSIGNMENT, "sub_device=1 assignment_status=8 " ASSIGNMENT_VALUES},
    {530, BOTH, 7, "0001 " ASSIGNMENT, "sub_device=1 " ASSIGNMENT_VALUES},
    {531, BOTH, 7, "01", "transfer_code=1"},
    {532, REQUEST, 7, "0000000000", "unique_id=0"},
    {532, RESPONSE, 7, SUBSCRIPTION},
    {533, BOTH, 7, SUBSCRIPTION},
    {534, REQUEST, 7, "02", "variable=2"},
    {534, RESPONSE, 7, "02 00 fa 7fa00000 00", "variable=2 write_code=0 units=250 value=nan status=0"},
    {538, REQUEST, 7, "", ""},
    {538, RESPONSE, 7, "13e6 13e7", "udp_port=5094 tcp_port=5095"},
    {539, BOTH, 7, "13e6", "udp_port=5094"},
    {540, BOTH, 7, "13e7", "tcp_port=5095"},
    {541, BOTH, 7, "83 00 7077 00*62 6964 00*126",
     "security_options=8 client_slot=3 reserved=0 password=pw client_id=id"},
    {542, BOTH, 7, "01 00 42 ab*66 6964 00*126",
     "security_options=0 client_slot=1 reserved=0 key_length=66 key=" KEY " client_id=id"},
    {543, REQUEST, 7, "", ""},
    {543, RESPONSE, 7, "0202 6c6f67 00*61", "syslog_port=514 syslog_host=log"},
    {544, BOTH, 7, "0202", "syslog_port=514"},
    {545, BOTH, 7, "6c6f67 00*61", "syslog_host=log"},
    {546, BOTH, 7, "02 0102", "key_length=2 key=0102"},
    {546, REQUEST, 7, "42 ab*66", "key_length=66 key=" KEY},
    {547, BOTH, 7, "7077 00*62", "password=pw"},
    {552, REQUEST, 7, "", ""},
    {552, RESPONSE, 7, "2e", "dscp=46"},
    {553, BOTH, 7, "2e", "dscp=46"},
    {0},
};
