// Lists the drives, scans a disc, cancels a scan, and measures counts and an error map.
//
//     cc scan.c $(pkg-config --cflags --libs discgauge) -o scan && ./scan sim:dvd

#include <discgauge.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static void check(discgauge_status status) {
    if (status != DISCGAUGE_STATUS_OK) {
        fprintf(stderr, "error %d: %s\n", status, discgauge_last_error());
        exit(4);
    }
}

static void show(const char *what, discgauge_result *result) {
    discgauge_figures figures;
    check(discgauge_result_figures(result, &figures, sizeof figures));
    const char *verdict = figures.verdict == DISCGAUGE_VERDICT_PASS   ? "pass"
                          : figures.verdict == DISCGAUGE_VERDICT_FAIL ? "fail"
                                                                      : "indeterminate";
    printf("%s: %s [%s], %s %g of %g, %" PRId64 " errors\n", what, verdict, figures.reasons,
           figures.metric, figures.max, figures.limit, figures.errors_total);
    discgauge_result_free(result);
}

static int add_up(const discgauge_record *record, void *total) {
    if (record->errors >= 0) *(int64_t *)total += record->errors;
    return 0;
}

static void list(void) {
    discgauge_drive_list *drives;
    check(discgauge_drive_list_new(&drives));
    for (size_t n = 0; discgauge_drive_list_name(drives, n); n++)
        printf("found %s\n", discgauge_drive_list_name(drives, n));
    discgauge_drive_list_free(drives);
}

static void scan(const char *name) {
    discgauge_drive *drive;
    discgauge_result *result;
    int64_t total = 0;
    check(discgauge_drive_open(name, &drive));
    check(discgauge_drive_scan(drive, "{\"specimen\": \"A1\", \"hours\": 250}", add_up, &total, &result));
    show("scan", result);
    printf("callback: %" PRId64 " errors\n", total);

    // Usually another thread or a signal handler does this, while the scan runs.
    check(discgauge_drive_cancel(drive));
    check(discgauge_drive_scan(drive, NULL, NULL, NULL, &result));
    show("cancelled", result);
    check(discgauge_drive_eject(drive));
    discgauge_drive_free(drive);
}

static void measure_counts(void) {
    discgauge_meter *meter;
    discgauge_result *result;
    check(discgauge_meter_new("{\"medium\": \"dvd\"}", &meter));
    for (uint32_t block = 0; block < 16; block++)
        check(discgauge_meter_push_count(meter, 16 * block, 16, block >= 4 && block < 12 ? 40 : 2, -1));
    check(discgauge_meter_finish(meter, &result));
    show("counts", result);
    discgauge_meter_free(meter);
}

static void measure_map(void) {
    discgauge_meter *meter;
    discgauge_result *result;
    uint8_t map[4732] = {0};
    map[0] = map[1000] = map[4731] = 1; // three wrong bytes, in three rows
    check(discgauge_meter_new("{\"from\": \"dvd-map\"}", &meter));
    for (int block = 0; block < 100; block++) check(discgauge_meter_push_bytes(meter, map, sizeof map));
    check(discgauge_meter_finish(meter, &result));
    show("map", result);
    discgauge_meter_free(meter);
}

int main(int argc, char **argv) {
    printf("discgauge %s\n", discgauge_version());
    list();
    scan(argc > 1 ? argv[1] : "sim:dvd");
    measure_counts();
    measure_map();
    return 0;
}
