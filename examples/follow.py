"""Drives one car of a Convoy run in lock-step, from the beacons that it hears.

    python3 examples/follow.py 9000 &
    convoy emulate platoon --udp 9000 --car 9 --lock-step
"""

import json
import math
import socket
import sys

HEADWAY_S, STANDSTILL_M, CAR_LENGTH_M = 1.0, 4.0, 4.5


def acceleration(car, ahead, time_s):
    """Holds a headway behind the sender of a beacon, and brakes once that is 1 s old."""
    if ahead is None:
        return 0.0
    age_s = time_s - ahead["time_s"]
    if age_s > 1.0:
        return -3.0
    centres_m = math.hypot(ahead["x_m"] - car["x_m"], ahead["y_m"] - car["y_m"]) + ahead["speed_mps"] * age_s
    spare_m = centres_m - CAR_LENGTH_M - STANDSTILL_M - HEADWAY_S * car["speed_mps"]
    wanted = 0.3 * spare_m + (ahead["speed_mps"] - car["speed_mps"]) + 0.7 * ahead["accel_mps2"]
    return max(-9.0, min(3.0, wanted))


def main():
    link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    link.bind(("127.0.0.1", int(sys.argv[1]) if len(sys.argv) > 1 else 9000))
    link.settimeout(120)
    print(link.getsockname()[1], flush=True)
    newest = {}
    while True:
        data, convoy = link.recvfrom(65536)
        message = json.loads(data)
        newest.update((frame["sender"], frame) for frame in message["frames"] if frame["intact"])
        if "step" not in message:
            continue  # more frames of this step follow
        for error in message["errors"]:
            print(error, file=sys.stderr)
        if message["finished"]:
            return
        car = message["car"]
        accel_mps2 = acceleration(car, newest.get(car["predecessor"]), message["time_s"])
        link.sendto(json.dumps({"step": message["step"], "accel_mps2": accel_mps2}).encode(), convoy)


main()
