/* The least that any reader of an error map must do: map the file and count its set bits.
 * Usage: bitcount FILE THREADS */
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>

enum { MAX_THREADS = 64 };

struct share {
    pthread_t thread;
    const uint64_t *words;
    size_t count;
    uint64_t bits;
};

static void *count_bits(void *argument) {
    struct share *share = argument;
    uint64_t bits = 0;
    for (size_t i = 0; i < share->count; i++) bits += __builtin_popcountll(share->words[i]);
    share->bits = bits;
    return NULL;
}

int main(int argc, char **argv) {
    int threads = argc == 3 ? atoi(argv[2]) : 0;
    if (threads < 1 || threads > MAX_THREADS) return fputs("usage: bitcount FILE THREADS\n", stderr), 2;
    struct stat file;
    int fd = open(argv[1], O_RDONLY);
    if (fd < 0 || fstat(fd, &file)) return perror(argv[1]), 2;
    const uint64_t *words = mmap(NULL, file.st_size, PROT_READ, MAP_SHARED, fd, 0);
    if (words == MAP_FAILED) return perror(argv[1]), 2;

    struct share shares[MAX_THREADS];
    size_t total = file.st_size / sizeof *words;
    for (int k = 0; k < threads; k++) {
        size_t start = total * k / threads, end = total * (k + 1) / threads;
        shares[k] = (struct share){.words = words + start, .count = end - start};
        if (pthread_create(&shares[k].thread, NULL, count_bits, &shares[k])) return 2;
    }
    uint64_t bits = 0;
    for (int k = 0; k < threads; k++) {
        pthread_join(shares[k].thread, NULL);
        bits += shares[k].bits;
    }
    printf("%llu\n", (unsigned long long)bits);
}
