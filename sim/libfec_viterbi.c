/* libfec's Viterbi decoders, for the tests and the benchmark.
 * Usage: viterbi 27|29|39 VALUES MESSAGE, where VALUES is one packet with a tail, as --format s8.
 * It prints the seconds that decoding took. */

#include <fec.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define DECODE(code, ...)                                \
    {                                                    \
        int generators[] = {__VA_ARGS__};                \
        set_viterbi##code##_polynomial(generators);      \
        void *decoder = create_viterbi##code(bits);      \
        init_viterbi##code(decoder, 0);                  \
        update_viterbi##code##_blk(decoder, values, steps); \
        chainback_viterbi##code(decoder, message, bits, 0); \
    }

int main(int argc, char **argv) {
    FILE *input = argc == 4 ? fopen(argv[2], "rb") : NULL, *output = input ? fopen(argv[3], "wb") : NULL;
    if (!output || fseek(input, 0, SEEK_END)) return 2;
    long count = ftell(input);
    int code = atoi(argv[1]), steps = count / (code / 10), bits = steps - (code % 10 - 1);
    unsigned char *values = malloc(count), *message = calloc(bits / 8 + 1, 1);
    rewind(input);
    if (fread(values, 1, count, input) != (size_t)count) return 2;
    /* libfec's values lie round 127.5, so this is exact for odd ones. */
    for (long index = 0; index < count; index++) values[index] = ((signed char)values[index] + 255) / 2;

    clock_t started = clock();
    /* Its generators have the newest bit lowest. These are 171/133, 753/561 and 557/663/711. */
    if (code == 27) DECODE(27, V27POLYB, V27POLYA)
    if (code == 29) DECODE(29, V29POLYA, V29POLYB)
    if (code == 39) DECODE(39, V39POLYA, V39POLYB, V39POLYC)
    printf("%f\n", (double)(clock() - started) / CLOCKS_PER_SEC);
    return fwrite(message, 1, bits / 8, output) != (size_t)bits / 8 || fclose(output);
}
