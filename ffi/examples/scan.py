"""Scans a disc through the C library: python3 scan.py sim:dvd"""

import ctypes
import json
import sys
from collections.abc import Callable
from typing import Any


class Record(ctypes.Structure):
    _fields_ = (
        ("size", ctypes.c_size_t),
        ("json", ctypes.c_char_p),
        ("progress", ctypes.c_double),
        ("first_lba", ctypes.c_int64),
        ("sectors", ctypes.c_uint32),
        ("errors", ctypes.c_int64),
    )


Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(Record), ctypes.c_void_p)

library = ctypes.CDLL("libdiscgauge.so.0")
library.discgauge_last_error.restype = ctypes.c_char_p
library.discgauge_result_json.restype = ctypes.c_char_p


def check(status: int) -> None:
    if status != 0:
        raise OSError(library.discgauge_last_error().decode())


def scan(device: str, go_on: Callable[[Record], bool], **options: object) -> dict[str, Any]:
    """Gives the summary. The scan is cancelled once `go_on` gives False."""
    drive, result = ctypes.c_void_p(), ctypes.c_void_p()
    callback = Callback(lambda record, _: 0 if go_on(record.contents) else 1)
    try:
        check(library.discgauge_drive_open(device.encode(), ctypes.byref(drive)))
        text = json.dumps(options).encode()
        check(library.discgauge_drive_scan(drive, text, callback, None, ctypes.byref(result)))
        summary: dict[str, Any] = json.loads(library.discgauge_result_json(result))
        return summary
    finally:
        library.discgauge_result_free(result)
        library.discgauge_drive_free(drive)


def main(device: str) -> None:
    summary = scan(device, lambda _: True, location="basic", specimen="A1", hours=250)
    print(f"{summary['specimen']}: {summary['verdict']}, {summary['metric']} {summary['max']:g}")
    summary = scan(device, lambda record: record.progress < 0.1)
    print(f"stopped: {summary['verdict']}, {summary['reasons'][0]}")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "sim:dvd")
