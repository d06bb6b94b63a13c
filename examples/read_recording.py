"""Reads a Convoy recording: pip install mcap, then python read_recording.py FILE."""

import json
import sys
from collections import Counter

from mcap.reader import make_reader

counts, fastest_mps = Counter(), 0.0
with open(sys.argv[1], "rb") as file:
    for _, channel, message in make_reader(file, validate_crcs=True).iter_messages():
        content = json.loads(message.data)
        counts[channel.topic] += 1
        if channel.topic == "/cars" and content["cars"]:
            fastest_mps = max(fastest_mps, content["cars"][0]["speed_mps"])

for topic, count in sorted(counts.items()):
    print(topic, count)
print(f"car 0 at its fastest: {fastest_mps:.1f} m/s")
