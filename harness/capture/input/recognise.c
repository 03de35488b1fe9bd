#include "input/recognise.h"

#include "hartcheck/frame.h"
#include "packets/packet_file.h"
#include "support/text.h"
#include "text/lines.h"

#define SAMPLE_LENGTH 4096
#define SHORTEST_FRAME 5
#define PCAPNG_MAGIC_LENGTH 12
/* Text has fewer control characters than one in so many. */
#define CONTROL_RARITY 50

#define UNPACK_IT "; unpack it first, as only gzip is read directly"
#define CONVERT_IT "; convert it with `editcap -F pcapng`"
#define MAGIC(bytes) bytes, sizeof(bytes) - 1

static const char *foreign_name(hart_bytes_t sample) {
    static const struct {
        const char *magic;
        size_t length;
        const char *name;
    } kinds[] = {
        {MAGIC("\177ELF"), "a program (ELF)"},
        {MAGIC("MZ\x90\0"), "a Windows program"},
        {MAGIC("!<arch>"), "a library or package (ar)"},
        {MAGIC("%PDF-"), "a PDF document"},
        {MAGIC("\x89PNG"), "a PNG image"},
        {MAGIC("\xFF\xD8\xFF"), "a JPEG image"},
        {MAGIC("GIF8"), "a GIF image"},
        {MAGIC("RIFF"), "a sound or video file (RIFF); the tones have to be demodulated first"},
        {MAGIC("SQLite format"), "an SQLite database"},
        {MAGIC("\xD0\xCF\x11\xE0"), "an Office document; save it as text or CSV"},
        {MAGIC("<SALEAE>"), "a Saleae capture; export the serial analyser's table as CSV"},
        {MAGIC("PK\3\4"),
         "a ZIP archive, spreadsheet or analyser session; unpack it, or export it as text or CSV"},
        {MAGIC("\x1F\x8B\x08"), "gzip data inside gzip data; unpack it first"},
        {MAGIC("BZh"), "bzip2 data" UNPACK_IT},
        {MAGIC("\3757zXZ"), "xz data" UNPACK_IT},
        {MAGIC("\x28\xB5\x2F\xFD"), "Zstandard data" UNPACK_IT},
        {MAGIC("\x04\x22\x4D\x18"), "LZ4 data" UNPACK_IT},
        {MAGIC("7z\xBC\xAF"), "a 7-Zip archive" UNPACK_IT},
        {MAGIC("Rar!"), "a RAR archive" UNPACK_IT},
        {MAGIC("GMBU"), "a Network Monitor capture" CONVERT_IT},
        {MAGIC("snoop\0"), "a snoop capture" CONVERT_IT},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (sample.length >= kinds[i].length &&
            memcmp(sample.data, kinds[i].magic, kinds[i].length) == 0) {
            return kinds[i].name;
        }
    }
    const hart_bytes_t tar = {(const uint8_t *)"ustar", 5};
    return hart_bytes_equal(hart_bytes_slice(sample, 257, tar.length), tar)
               ? "a tar archive" UNPACK_IT
               : NULL;
}

static bool is_control(uint8_t byte) {
    return byte < ' ' && !char_is_one_of((char)byte, "\t\n\r\f\b\x1A\x1B");
}

static size_t count_controls(hart_bytes_t sample) {
    size_t controls = 0;
    for (size_t at = 0; at < sample.length; at++) {
        controls += is_control(sample.data[at]);
    }
    return controls;
}

static bool holds_raw_frame(hart_bytes_t sample) {
    for (size_t at = 0; at < sample.length; at++) {
        hart_frame_t frame;
        if (hart_get_u16(sample, at) == 0xFFFF &&
            hart_frame_parse(hart_bytes_from(sample, at + 2), &frame) == HART_PARSE_OK &&
            frame.checksum_ok && count_controls(frame.bytes) > 0) {
            return true;
        }
    }
    return false;
}

static bool is_enough(hart_bytes_t sample) {
    bool may_be_pcapng = hart_get_u32(sample, 0) == 0x0A0D0D0A;
    bool has_text_line = memchr(sample.data, '\n', sample.length) != NULL &&
                         memchr(sample.data, HART_PREAMBLE, sample.length) == NULL;
    return sample.length >= (may_be_pcapng ? PCAPNG_MAGIC_LENGTH : SHORTEST_FRAME) &&
           (has_text_line || count_controls(sample) > 0 || sample.length >= SAMPLE_LENGTH);
}

content_t recognise_content(source_t *source, const char **name) {
    hart_bytes_t sample = source_look(source, 1);
    while (!source->ended && !is_enough(hart_bytes_slice(sample, 0, SAMPLE_LENGTH))) {
        sample = source_look(source, sample.length + 1);
    }
    sample = hart_bytes_slice(sample, 0, SAMPLE_LENGTH);
    if (sample.length == 0) {
        return CONTENT_EMPTY;
    }
    if (pcap_file_starts(sample) || pcapng_file_starts(sample)) {
        return pcap_file_starts(sample) ? CONTENT_PCAP : CONTENT_PCAPNG;
    }
    *name = foreign_name(sample);
    if (*name != NULL) {
        return CONTENT_FOREIGN;
    }
    if (lines_encoding_of(sample).unit > 1) {
        return CONTENT_TEXT;
    }
    /* A log that was being written when the power failed may end in zeros. */
    hart_bytes_t written = sample;
    while (written.length > 1 && written.data[written.length - 1] == 0) {
        written.length--;
    }
    bool is_binary = count_controls(written) * CONTROL_RARITY > written.length ||
                     (hart_get_u16(sample, 0) == 0xFFFF);
    return is_binary || holds_raw_frame(sample) ? CONTENT_RAW : CONTENT_TEXT;
}
