#include "reading.h"
#include "support/clock.h"

#define REQUEST "5*0281000083"
#define ANSWER "5*06810002404085"
#define JANUARY_2_2030_NS (INT64_C(1893553445) * NS_PER_SECOND) /* at 03:04:05 */
#define CHECK_READS(text, expected) CHECK_TEXT(read_text(text)->summary, expected)

TEST(one_frame_a_line_in_every_spelling) {
    static const char *const lines[] = {
        "FF FF FF FF FF 02 81 00 00 83\n",
        "ff ff ff ff ff 02 81 00 00 83",
        "ffffffffff0281000083\n",
        "ffffffffff0281 00 00 83\n",
        "TX FFFFFFFFFF0281000083\n",
        "Response from slave: FF FF FF FF FF 02 81 00 00 83\n",
        "\xD0\x9E\xD1\x82\xD0\xBF\xD1\x80: FF FF FF FF FF 02 81 00 00 83\n",
        "0xFF 0xFF 0xFF 0xFF 0xFF 0x02 0x81 0x00 0x00 0x83\n",
        "uint8_t cmd0[10] = {0xFF, 0xFF ,0xFF, 0xFF, 0xFF, 0x02, 0x81, 0x0, 0x0, 0x83}; // 10 be\n",
        "\"FF\"\t\"FF\"\t\"FF\"\t\"FF\"\t\"FF\"\t\"02\"\t\"81\"\t\"00\"\t\"00\"\t\"83\"\n",
        "255 255 255 255 255 2 129 0 0 131\n",
        "[255, 255, 255, 255, 255, 2, 129, 0, 0, 131]\n",
        "255;255;255;255;255;2;129;0;0;131\n",
        "255,255,255,255,255,2,129,0,0,131\n",
        "FF-FF-FF-FF-FF-02-81-00-00-83\n",
        "FF:FF:FF:FF:FF:02:81:00:00:83\n",
        "FF FF FF FF FF 2 81 0 0 83\n",
        "FFh FFh FFh FFh FFh 02h 81h 00h 00h 83h\n",
        "$FF $FF $FF $FF $FF $02 $81 $00 $00 $83\n",
        "<FF><FF><FF><FF><FF><02><81><00><00><83>\n",
        "RX: <FF><FF><FF><FF><FF><02><81><00><00><83>\n",
        "[FF FF FF FF FF] [02] [81] [00] [00] [83]\n",
        "FF FF FF FF FF | 02 | 81 | 00 | 00 | 83\n",
        "['ff', 'ff', 'ff', 'ff', 'ff', '02', '81', '00', '00', '83']\n",
        "b'\\xff\\xff\\xff\\xff\\xff\\x02\\x81\\x00\\x00\\x83'\n",
        "sent bytearray(b\"\\xff\\xff\\xff\\xff\\xff\\x02\\x81\\x00\\x00\\x83\")\n",
        "\\xff\\xff\\xff\\xff\\xff\\x02\\x81\\x00\\x00\\x83\n",
        "I sent FF FF FF FF FF 02 81 00 00 83 a second time and got 0 bytes\n",
        "TX (10): FF FF FF FF FF 02 81 00 00 83 10 bytes\n",
        "17: FF FF FF FF FF 02 81 00 00 83 (cmd 00)\n",
        "17,FF FF FF FF FF 02 81 00 00 83\n",
        "17;TX;FFFFFFFFFF0281000083;10\n",
        "\x1B[32mTX\x1B[0m FF\302\240FF FF FF FF 02 81 00 00 83\n",
        "Preamble: FF-FF-FF-FF-FF Delimiter: 02 Address: 81 Command: 00 Count: 00 Check: 83\n",
        "FF FF FF FF FF  preamble\n02  start\n81 address 1\n00 command 0\n00 byte count\n83 check\n",
        "Preamble: FF FF FF FF FF\nDelimiter: 02\nAddress: 81\nCommand: 00\nCount: 00\nCheck: 83\n",
        "0xFF, 0xFF, 0xFF, 0xFF, 0xFF, // not FF FF 82\n0x02, 0x81, # read: 01 02 03\n0x0, 0x0, 0x83\n",
        "255 255 255 255 255 preamble\n2 start\nRX: 129 0\n0 count\n131 check\n",
        "1 FF FF FF FF FF 02 81\n  00 00 83\n",
        "b'ffffffffff0281000083'\n",
        "0xFF0xFF0xFF0xFF0xFF0x020x810x000x000x83\n",
        "Command 48 FF FF FF FF FF 02 81 00 00 83 12.5 bar\n2030-01-02\n",
        "TX: FF,FF,FF,FF,FF,02,81,00\nTX: 00,83\n",
        "TX 255\nTX 255\nTX 255\nTX 255\nTX 255\nTX 2\nTX 129\nTX 0\nTX 0\nTX 131\n",
        "Preamble = ffffffffff\nDelimiter = 02\nAddress = 81\nRest of it = 000083\n",
        "0000  ff ff ff ff ff 02  ......\n0000  81 00  ..\n0000  00  .\n0000  83  .\n",
        "FF\nFF\nFF\nFF\nFF\n02\n81\n00\n00\n83\n",
        "255\n255\n255\n255\n255\n2\n129\n0\n0\n131\n",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        const char *summary = read_text(lines[i])->summary;
        CHECK_TEXT(strcmp(summary, REQUEST) == 0 ? "read" : lines[i], "read");
        CHECK_TEXT(summary, REQUEST);
    }
}

TEST(a_margin_of_any_shape_is_not_part_of_a_wrapped_frame) {
    static const char *const margins[][3] = {
        {"0009", "0010", "0011"},
        {"     9\t", "    10\t", "    11\t"},
        {"9.", "10.", "11."},
        {"03:04", "03:04", "03:05"},
        {"COM3 R", "COM3 R", "COM3 R"},
        {"RX (7):", "RX (2):", "RX (1):"},
        {"20300102T030405", "20300102T030405", "20300102T030406"},
        {"03:04:05 UTC", "03:04:05 UTC", "03:04:06 UTC"},
        {"1.500 RX 0000", "1.500 RX 0007", "1.500 RX 0009"},
        {"\xEC\x88\x98\xEC\x8B\xA0", "\xEC\x88\x98\xEC\x8B\xA0", "\xEC\x88\x98\xEC\x8B\xA0"},
    };
    for (size_t i = 0; i < COUNT_OF(margins); i++) {
        text_t log = {0};
        text_add_format(&log, "%s FF FF FF FF FF 02 81\n%s 00 00\n%s 83\n", margins[i][0],
                        margins[i][1], margins[i][2]);
        CHECK_TEXT(read_buffer(&log)->summary, REQUEST);
        text_free(&log);
    }
}

TEST(data_is_not_taken_for_an_offset_a_text_column_or_a_time) {
    CHECK_READS("ffff 0281 000a\n0000 0000 0000 0000 0000\n89\n",
                "2*0281000a0000000000000000000089");
    CHECK_READS("FF FF 02 81 00 02\n73    s\n00    .\nF2    .\n", "2*028100027300f2");
    CHECK_READS("FF FF 02 81 00 10\n"
                "41 42 20 43 44 20 45 46 20 30 31 20 32 33 20 20 AB CD EF 01 23\n94\n",
                "2*028100104142204344204546203031203233202094");
}

TEST(a_frame_that_lost_an_ff_takes_no_preamble_from_the_next_line) {
    CHECK_READS("FF FF FF FF FF 02 81 00 02 01 7F\nFF FF FF FF FF 02 81 00 00 83\n",
                "5*02810002017f " REQUEST);
}

TEST(junk_or_a_number_before_a_frame_without_preambles) {
    CHECK_READS("1 02 81 00 00 83\n1C 02 81 00 00 83\n", "0*0281000083 noise:1c 0*0281000083");
}

TEST(python_strings_hold_characters_and_escapes) {
    CHECK_READS("b'\\xff\\xff\\x02\\x80\\t\\x06A\\n\\\\\\' ,\\xb1'", "2*02800906410a5c27202cb1");
}

TEST(frames_without_preambles) {
    CHECK_READS("02 81 00 00 83\n82 A3 92 00 00 01 01 00 B3\n",
                "0*0281000083 0*82a3920000010100b3");
    CHECK_READS("82 A3 92 00 00 01 00 01 B3\n", "0*82a3920000010001b3");
    CHECK_READS("02 81 00 00 83\n06 81 00 0E 00\n02 81 00 00 84\n02 81 00 00 83\n",
                "0*0281000083 0*0681000e00 0*0281000084 0*0281000083");
}

TEST(a_line_that_ends_in_ff_does_not_take_the_next_frame) {
    CHECK_READS("02 81 00 00 83\n06 81 00 05 00 FF\n02 81 00 00 83\n",
                "0*0281000083 0*0681000500ff 0*0281000083");
}

TEST(bytes_that_look_like_a_time_stay_bytes) {
    CHECK_READS("FF:FF:82:CA:99:4A:A1:AC:B0:00:26\n", "2*82ca994aa1acb00026");
    CHECK_READS("ffff02808205\n1882010202\n9e\n", "2*0280820518820102029e");
}

TEST(driver_log_wraps_frames_and_repeats_their_parts) {
    const reading_t *reading = read_text(
        "2030-01-02 03:04:04: DRIVER 12 started\n"
        "2030-01-02 03:04:05: CMD  : <000> ADDRESS: <01> MASTER: <01>\n"
        "2030-01-02 03:04:05:         DATA: <>\n"
        "2030-01-02 03:04:05:         WRITE: FF FF FF FF FF 02 81 00 00 83\n"
        "2030-01-02 03:04:06:         READ : FF FF FF FF FF 06 81 00 09 00 00 FF FF 82 01 02\n"
        "2030-01-02 03:04:06:                03 04 08\n"
        "2030-01-02 03:04:06:         STATE: <00 00>\n"
        "2030-01-02 03:04:06:         DATA: <FF FF 82 01 02\n"
        "2030-01-02 03:04:06:                03 04>\n"
        "2030-01-02 03:04:07:         WRITE: FF FF FF FF FF 02 81 00 00 83\n");
    CHECK_TEXT(reading->summary, REQUEST " 5*068100090000ffff820102030408 " REQUEST);
    CHECK_INT(reading->items[0].time_ns, JANUARY_2_2030_NS);
    CHECK_INT(reading->items[0].time_resolution_ns, NS_PER_SECOND);
    CHECK_INT(reading->items[1].line, 5);
    CHECK_INT(reading->items[2].packet, 3);
}

TEST(header_line_gives_the_time_and_no_bytes) {
    const reading_t *reading =
        read_text("2030-01-02T03:04:05.000006Z [TX-FRAME] delimiter 0x02, 5 FF\n"
                  "FF FF FF FF FF 02 81 00\n"
                  "2030-01-02T03:04:06.000000Z [RX-FRAME] delimiter 0x06, 5 FF\n"
                  "FF FF FF FF FF 06 81 00 02 40 40 85\n");
    CHECK_TEXT(reading->summary, "5*028100 " ANSWER);
    CHECK_INT(reading->items[0].time_ns, JANUARY_2_2030_NS + 6000);
}

TEST(port_monitor_splits_an_answer_over_reads) {
    const reading_t *reading = read_text(
        "[02/01/2030 03:04:05.006] Written data (COM9)\n"
        "    ff ff ff ff ff 02 81 00 00 83                     \xFF\xFF\xFF\xFF\xFF....\x83\n"
        "[02/01/2030 03:04:05.200] Read data (COM9)\n"
        "    ff ff ff ff ff 06 81 00 04                        .........\n"
        "[02/01/2030 03:04:05.210] IOCTL_SERIAL_GET_BAUD_RATE (COM9)\n"
        "    Baud rate: 1200\n    Mask: 0x00000019\n    Length: 12\n"
        "[02/01/2030 03:04:05.220] Read data (COM9)\n"
        "    00 00                                             ..\n"
        "[02/01/2030 03:04:05.230] Read data (COM9)\n"
        "    41 42                                             AB\n"
        "[02/01/2030 03:04:05.240] Read data (COM9)\n"
        "    80                                                .\n");
    CHECK_TEXT(reading->summary, REQUEST " 5*068100040000414280");
    CHECK_INT(reading->items[0].time_ns, JANUARY_2_2030_NS + 6 * NS_PER_MS);
    CHECK_INT(reading->items[1].time_ns, JANUARY_2_2030_NS + 200 * NS_PER_MS);
}

TEST(a_table_of_reads_has_its_bytes_in_one_column) {
    const reading_t *reading = read_text("No;Date;Time;Length;Data;Port\n"
                                         "10;02.01.2030;03:04:05,000;06;FF FF FF FF FF 02;11\n"
                                         "11;02.01.2030;03:04:05,100;01;81;11\n"
                                         "12;02.01.2030;03:04:05,200;01;00;11\n"
                                         "13;02.01.2030;03:04:05,300;02;00 83;11\n");
    CHECK_TEXT(reading->summary, REQUEST);
    CHECK_INT(reading->items[0].time_ns, JANUARY_2_2030_NS);
    CU_ASSERT(reading->items[0].character_errors == NULL);
    CHECK_READS("RX,6,FF FF FF FF FF 02\nRX,1,81\nRX,3,00 00 83\n", REQUEST);
    CHECK_READS(
        "Time [s],Value\n0.50,0xFF\n0.51,0xFF\n0.52,0x02\n#REF!,0x81\n0.54,0x00\n0.55,0x00\n0.56,0x83\n",
        "2*0281000083");
}

TEST(the_header_of_a_table_says_where_the_time_is_and_in_what_unit) {
    const reading_t *reading =
        read_text("Delay,Data,Time (ms)\n0.25,FF FF FF FF FF 02 81 00 00 83,1.5e3\n");
    CHECK_TEXT(reading->summary, REQUEST);
    CHECK_INT(reading->items[0].time_ns, 1500 * NS_PER_MS);
    CHECK_INT(read_text("time_ms,data\n1500,FFFF0281000083\n")->items[0].time_ns, 1500 * NS_PER_MS);
    CU_ASSERT(!read_text("time,data\n1500,FFFF0281000083\n")->items[0].has_time);
}

TEST(hartip_client_log_spells_out_the_header) {
    const reading_t *reading =
        read_text("01/02/2030 03:04:05:006, Tx: Message Header: Ver: 1, MsgType: 0, MsgId: 3, "
                  "MsgStatus: 0x00, TranId: 7, ByteCount: 5, Data: 02 81 00 00 83\n"
                  "01/02/2030 03:04:05:016, Rx: Message Header: Ver: 1, MsgType: 1, MsgId: 2, "
                  "MsgStatus: 0x08, TranId: 258, ByteCount: 0, Data: \n");
    CHECK_TEXT(reading->summary, ">010003000007000d0281000083 <0101020801020008");
    CHECK_INT(reading->items[0].time_ns, JANUARY_2_2030_NS + 6 * NS_PER_MS);
}

TEST(hartip_server_log_splits_header_and_payload) {
    CHECK_READS("** HART-IP Msg Header:\n 01 00 03 00 00 07 00 0D\n** Payload:\n 02 81 00 00 83\n"
                "** HART-IP Msg Header:\n 01 00 02 00 00 08 00 08\n** Payload:\n"
                "Server sent 13 bytes: 01 01 00 00 00 09 00 0D 01 00 00 75 30\n",
                ">010003000007000d0281000083 >0100020000080008 <010100000009000d0100007530");
}

TEST(dump_tools) {
    CHECK_READS("00000000: ffff ffff ff02 8100 0083                 ..........\n", REQUEST);
    CHECK_READS(
        "00000000  ff ff ff ff ff 02 81 00  00 83                    |..........|\n0000000a\n",
        REQUEST);
    CHECK_READS("000000 ff ff ff ff ff 02 81 00 00 83\n00000a\n", REQUEST);
    CHECK_READS("0000000 ffff ffff 02ff 0081 8300\n000000a\n", REQUEST);
    CHECK_READS("0000000 ffff 02ff 0081 8300 ffff 8102 0000 0083\n000000f\n",
                "3*0281000083 2*0281000083");
    CHECK_READS("00000120: ffff ffff ff02 8100 0083 ffff ffff ff02  ................\n"
                "00000130: 8100 0231 32 80                          ...12.\n",
                REQUEST " 5*02810002313280");
}

TEST(a_star_repeats_a_dump_line) {
    const char *frame = "5*0280823b"
                        "0000000000000000000000000000000000000000000000000000000000"
                        "000000000000000000000000000000000000000000000000000000000000"
                        "3b";
    CHECK_READS("00000000  ff ff ff ff ff 02 80 82  3b 00 00 00 00 00 00 00  |........;.......|\n"
                "00000010  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|\n"
                "*\n"
                "00000040  00 00 00 00 3b                                    |....;|\n"
                "00000045\n",
                frame);
    CHECK_READS("0000000 ff ff ff ff ff 02 80 82 3b 00 00 00 00 00 00 00\n"
                "0000020 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00\n"
                "*\n0000100 00 00 00 00 3b\n0000105\n",
                frame);
}

TEST(socat_headers_and_text_column) {
    const reading_t *reading =
        read_text("> 2030/01/02 03:04:05.000630469  length=7 from=0 to=6\n"
                  " ff ff ff ff ff 02 81                             .......\n--\n"
                  "> 2030/01/02 03:04:05.000650000  length=3 from=7 to=09\n"
                  " 00 00 83                                         ...\n--\n");
    CHECK_TEXT(reading->summary, REQUEST);
    CHECK_INT(reading->items[0].time_ns, JANUARY_2_2030_NS + 630469 * NS_PER_US);
}

TEST(saleae_rows_give_times_gaps_and_errors) {
    const reading_t *reading =
        read_text("Time [s],Value,Parity Error,Framing Error\n"
                  "-0.020000000000000,0xFF,,\n-0.010833000000000,0xFF,,\n"
                  "-0.001666,0x02,,\n0.007500,0x81,Error,\n0.016667,0x00,,Error\n"
                  "0.045833,0x00,,\n5.5e-2,0x83,,\n");
    CHECK_TEXT(reading->summary, "2*0281000083");
    const hart_traffic_t *frame = &reading->items[0];
    REQUIRE(frame->character_errors != NULL);
    CHECK_BYTES(((hart_bytes_t){frame->character_errors, 5}), "00 01 02 08 00");
    CHECK_INT(frame->time_ns, -20 * NS_PER_MS);
    CHECK_INT(frame->end_ns, 55 * NS_PER_MS + 9166667);
    CU_ASSERT(frame->time_is_relative);
}

TEST(saleae_values_follow_the_display_radix) {
    CHECK_READS("Time [s];Value;Parity Error;Framing Error\n0,5;255;;\n0,51;255;;\n0,52;2;;\n"
                "0,53;129;;\n0,54;0;;\n0,55;0;;\n0,56;131;;\n",
                "2*0281000083");
    CHECK_READS(
        "Time [s],Value,Parity Error,Framing Error\n0.50,'255',,\n0.51,'255',,\n0.52,'2',,\n"
        "0.53,COMMA,,\n0.54,7,,\n0.55,'3',,\n0.56,' ',,\n0.57,\\n,,\n0.58,\",,\n0.59,'18',,\n",
        "2*022c3703200a2212");
    CHECK_READS("0.50,0xFF,,\n0.51,0xFF,,\n0.52,0x02,,\n0.53,0x81,,\n0.54,0x00,,\n0.55,0x00,,\n"
                "0.56,0x83,,\n",
                "2*0281000083");
}

TEST(logic_2_table_and_sigrok) {
    const reading_t *reading = read_text(
        "name,type,start_time,duration,data,error\n\"Async Serial\",\"data\",0.5,0.00875,0xFF,\n"
        "\"Async Serial\",\"data\",0.51,0.00875,0xFF,\n\"Async Serial\",\"data\",0.52,0.00875,0x02,\n"
        "\"Async Serial\",\"data\",0.53,0.00875,0x81,\"parity\"\n");
    CHECK_TEXT(reading->summary, "2*0281");
    REQUIRE(reading->items[0].character_errors != NULL);
    CHECK_INT(reading->items[0].character_errors[1], HART_CHAR_PARITY);

    reading = read_text("499167-500000 uart-1: Start bit\n500000-500833 uart-1: 1\n"
                        "500000-506667 uart-1: FF\n509167-515833 uart-1: FF\n"
                        "518333-525000 uart-1: 02\n527500-534167 uart-1: 81\n"
                        "534167-535000 uart-1: Parity error\n536667-543333 uart-1: 00\n"
                        "545833-552500 uart-1: 00\n555000-561667 uart-1: 83\n");
    CHECK_TEXT(reading->summary, "2*0281000083");
    CHECK_INT(reading->items[0].time_ns, 500 * NS_PER_MS);
    REQUIRE(reading->items[0].character_errors != NULL);
    CHECK_BYTES(((hart_bytes_t){reading->items[0].character_errors, 5}), "00 01 00 00 00");
    CHECK_READS(
        "uart-1: FF\nuart-1: FF\nuart-1: 02\nuart-1: 81\nuart-1: 00\nuart-1: 00\nuart-1: 83\n",
        "2*0281000083");
}

TEST(timestamps_in_many_forms) {
    static const struct {
        const char *stamp;
        int64_t time_ns;
    } cases[] = {
        {"2030-01-02 03:04:05,250 INFO", JANUARY_2_2030_NS + 250 * NS_PER_MS},
        {"2030-01-02T05:04:05+02:00", JANUARY_2_2030_NS},
        {"2030-01-01 22:04:05 -0500", JANUARY_2_2030_NS},
        {"02.01.2030;03:04:05,5;", JANUARY_2_2030_NS + 500 * NS_PER_MS},
        {"02.01.30 03:04:05", JANUARY_2_2030_NS},
        {"1/2/2030 3:04:05 PM", JANUARY_2_2030_NS + NS_PER_SECOND * 12 * 3600},
        {"13/01/2030 03:04:05", JANUARY_2_2030_NS + NS_PER_SECOND * 11 * 86400},
        {"02-Jan-2030 03:04:05", JANUARY_2_2030_NS},
        {"Jan 2, 2030 03:04:05", JANUARY_2_2030_NS},
        {"12 2030-01-02 03:04:05 RX", JANUARY_2_2030_NS},
        {"1893553445.25", JANUARY_2_2030_NS + 250 * NS_PER_MS},
        {"1893553445250", JANUARY_2_2030_NS + 250 * NS_PER_MS},
        {"Wed Jan  2 03:04:05 2030", JANUARY_2_2030_NS},
        {"20300102 03:04:05", JANUARY_2_2030_NS},
        {"[1250 ms]", 1250 * NS_PER_MS},
        {"17,1.250,TX,", 1250 * NS_PER_MS},
        {"RX 1.250", 1250 * NS_PER_MS},
        {"1893553445", JANUARY_2_2030_NS},
        {"00:01:02.500 ->", 62500 * NS_PER_MS},
        {"[   12.125]", 12125 * NS_PER_MS},
        {"12,125;", 12125 * NS_PER_MS},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        text_t line = {0};
        text_add_format(&line, "%s FF FF FF FF FF 02 81 00 00 83\n", cases[i].stamp);
        const reading_t *reading = read_buffer(&line);
        CHECK_TEXT(reading->summary, REQUEST);
        CHECK_INT(reading->items[0].time_ns, cases[i].time_ns);
        CHECK_INT(reading->items[0].time_is_relative, cases[i].time_ns < JANUARY_2_2030_NS);
        text_free(&line);
    }
}

TEST(a_time_of_day_passes_midnight_and_a_title_is_no_time) {
    const reading_t *reading = read_text("23:59:59 FFFF0281000083\n00:00:01 FFFF0281000083\n");
    CHECK_INT(reading->items[1].time_ns - reading->items[0].time_ns, 2 * NS_PER_SECOND);
    reading = read_text("Loop 12, exported 2030-01-02 03:04:05\nPage 10\n\nFFFFFFFFFF0281000083\n");
    CHECK_TEXT(reading->summary, REQUEST);
    CU_ASSERT(!reading->items[0].has_time);
}

TEST(encodings_and_line_ends_change_nothing) {
    const char *log =
        "HART log\r\nFF FF FF FF FF 02\r81 00 00 83\r\n\r\nFF FF FF FF FF 02 81 00 00 83";
    for (unsigned form = 0; form < 8; form++) {
        size_t unit = form & 4 ? 4 : 2;
        text_t wide = {0};
        for (size_t at = form & 1; at <= strlen(log); at++) {
            uint32_t character = at == 0 ? 0xFEFF : (uint8_t)log[at - 1];
            for (size_t i = 0; i < unit; i++) {
                text_add_char(&wide, (char)(character >> 8 * (form & 2 ? unit - 1 - i : i)));
            }
        }
        const reading_t *reading = read_buffer(&wide);
        CHECK_TEXT(reading->summary, REQUEST " " REQUEST);
        CHECK_INT(reading->items[1].line, 5);
        text_free(&wide);
    }
    CHECK_READS("\xEF\xBB\xBF"
                "FF FF FF FF FF 02 81 00 00 83\n",
                REQUEST);
}

TEST(a_line_may_be_of_any_length) {
    static const char *const frames[] = {"ffffffffff0281000083", "FF FF FF FF FF 02 81 00 00 83 ",
                                         "{\"tx\": \"ffffffffff0281000083\"},"};
    for (size_t form = 0; form < COUNT_OF(frames); form++) {
        text_t line = {0};
        for (int i = 0; i < 30000; i++) {
            text_add(&line, frames[form]);
        }
        const reading_t *reading = read_buffer(&line);
        CHECK_INT(reading->count, 30000);
        CHECK_INT(strlen(reading->summary), 30000 * sizeof REQUEST - 1);
        text_free(&line);
    }
}

TEST(the_input_format_settles_an_ambiguous_file) {
    const char *text = "2 16 0 0 18\n";
    hart_bytes_t content = {(const uint8_t *)text, strlen(text)};
    CHECK_INT(read_content(content, NULL)->outcome, CAPTURE_NO_HART);
    CHECK_TEXT(read_content(content, "decimal")->summary, "0*0210000012");
    CHECK_CONTAINS(read_content(content, "pcap")->problem.message, "does not start as a pcap");
}

TEST(a_file_without_hart_says_what_it_looks_like) {
    static const char *const cases[][2] = {
        {"", "an empty file"},
        {"Dear all,\nthe 12 loops are fine.\n", "text of 2 lines"},
        {"01 03 00 00 00 01 84 0A\n01 03 02 00 2A 39 9B\n", "15 bytes written in hex"},
        {"time,value\n0.1,12\n0.2,13\n", "text of 3 lines"},
        {"Changes\n\ncommit\n82467565965442aa00112233\nfixes it\n", "text of 5 lines"},
        {"Table\n0x01 -> a\n0x03 -> b\n0x04 -> c\n0x02 -> d\n0x07 -> e\n0x03 -> f\n0x00 -> g\n",
         "text of 8 lines"},
        {"libxmu (2:1.1.0-2) unstable\n", "text of 1 line"},
        {"mask 255.255.255.255\nversion 2 1 1 0 2x\n", "text of 2 lines"},
        {"%PDF-1.4\n", "a PDF document"},
        {"\x01\x02\x03\x04\x05\x06\x07", "7 bytes of binary data"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const reading_t *reading = read_text(cases[i][0]);
        CHECK_INT(reading->outcome, CAPTURE_NO_HART);
        CHECK_TEXT(reading->summary, "");
        CHECK_CONTAINS(reading->problem.message, cases[i][1]);
    }
}
