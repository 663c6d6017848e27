/* Encodes a DVB packet, damages it, and corrects it. Then appends a CRC-32. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fecgen.h"

static int checked(int result) {
    if (result == FECGEN_ERROR) {
        fprintf(stderr, "error: %s\n", fecgen_error());
        exit(2);
    }
    return result;
}

int main(void) {
    FecgenCode *code = fecgen_code_new("dvb-t");
    if (!code) checked(FECGEN_ERROR);
    uint16_t packet[188], word[204], found[188];
    for (int i = 0; i < 188; i++) packet[i] = (uint16_t)i;
    checked(fecgen_encode(code, packet, 188, word, 204));

    /* Six errors and four erasures take up all 16 checks. */
    const uint32_t erased[] = {100, 101, 102, 103};
    for (int i = 0; i < 6; i++) word[10 * i] ^= 0xFF;
    for (int i = 0; i < 4; i++) word[erased[i]] = 0;
    int changed = checked(fecgen_decode(code, word, 204, erased, 4, found, 188));
    printf("%d symbols corrected\n", changed);
    fecgen_code_free(code);

    FecgenCoder *crc = fecgen_encoder_new("crc-32");
    if (!crc) checked(FECGEN_ERROR);
    uint16_t frame[13] = {'1', '2', '3', '4', '5', '6', '7', '8', '9'};
    checked(fecgen_push(crc, frame, 9));
    checked(fecgen_pull(crc, frame, 13, NULL));
    printf("The CRC is sent as %02X %02X %02X %02X\n", frame[9], frame[10], frame[11], frame[12]);
    fecgen_coder_free(crc);

    const uint16_t check[] = {0x26, 0x39, 0xF4, 0xCB};
    return changed != 10 || memcmp(found, packet, sizeof packet) || memcmp(frame + 9, check, sizeof check);
}
