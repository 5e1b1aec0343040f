/* Decodes every codeword of a capture with libfec. Prints the seconds spent inside libfec, which
 * leaves out reading and de-interleaving, and the number of bytes that it corrected.
 * Usage: libfec bd|dvd < BLOCKS */
#include <fec.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static unsigned char block[496 * 152], words[304][255];
static double seconds;
static long corrected;

static void *code(int length, int parity) { return init_rs_char(8, 0x11D, 0, 1, parity, 255 - length); }

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

static void decode(void *rs, unsigned char *first, int count, int stride) {
    double start = now();
    for (int k = 0; k < count; k++) {
        int fixes = decode_rs_char(rs, first + k * stride, NULL, 0);
        if (fixes > 0) corrected += fixes;
    }
    seconds += now() - start;
}

static void decode_bd(void) {
    void *ldc = code(248, 32);
    while (fread(block, 496 * 152, 1, stdin)) {
        for (int row = 0; row < 496; row++)
            for (int q = 0; q < 152; q++)
                words[2 * ((q + 3 * (row / 2)) % 152) + row % 2][row / 2] = block[152 * row + q];
        decode(ldc, words[0], 304, sizeof words[0]);
    }
}

static void decode_dvd(void) {
    void *pi = code(182, 10), *po = code(208, 16);
    while (fread(block, 208 * 182, 1, stdin)) {
        decode(pi, block, 208, 182);
        for (int place = 0; place < 208; place++) {
            int row = place % 13 == 12 ? 192 + place / 13 : place - place / 13;
            for (int column = 0; column < 182; column++) words[column][row] = block[182 * place + column];
        }
        decode(po, words[0], 182, sizeof words[0]);
    }
}

int main(int argc, char **argv) {
    if (argc == 2 && !strcmp(argv[1], "bd")) decode_bd();
    else if (argc == 2 && !strcmp(argv[1], "dvd")) decode_dvd();
    else return fputs("usage: libfec bd|dvd < BLOCKS\n", stderr), 2;
    printf("%.6f %ld\n", seconds, corrected);
}
