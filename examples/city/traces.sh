#!/bin/sh
# Writes the named cities, or all five, into the working folder. Each has a network NAME.net.xml and routes
# NAME.rou.xml, which Convoy can drive, and the trace NAME.xml of SUMO driving the same two files.
# The set-ups follow Bolufé, 2021, sections 2.3 and 3.3. A grid with signals stands in for Chicago.
set -eu

network() {
    netgenerate --xml-validation never --no-warnings -o "$name.net.xml" "$@"
}

# CARS in a flow, the time by which all are DUE, the END of the trace, and each flow as FROM:TO edges.
drive() {
    cars=$1 due=$2 end=$3
    shift 3
    flow=0
    {
        echo '<routes><vType id="car" length="5" width="2" accel="0.8" decel="4.5"/>'
        for ends; do
            echo "<flow id='$flow' type='car' from='${ends%:*}' to='${ends#*:}' begin='0' end='$due' number='$cars'/>"
            flow=$((flow + 1))
        done
        echo '</routes>'
    } >"$name.rou.xml"
    sumo -n "$name.net.xml" -r "$name.rou.xml" --xml-validation never --xml-validation.net never \
        --step-length 0.1 --end "$end" --no-step-log --fcd-output "$name.xml"
}

[ $# -gt 0 ] || set -- signals-20 signals-30 signals-40 manhattan spider
for name; do
    case $name in
    signals-*)
        network --grid --grid.number 6 --grid.length 200 --default.speed 27.78 --default.lanenumber 2 \
            --default-junction-type traffic_light
        drive "${name#*-}" 500 500 A0B0:F4F5 F5E5:A1A0 A5A4:E0F0 F0F1:B5A5 A2B2:E3F3 C0C1:D4D5 F2E2:B3A3
        ;;
    manhattan)
        # C to F are the four central north-south streets.
        network --grid --grid.number 8 --grid.length 100 --default.speed 19.44
        drive 30 150 220 C0C1:C6C7 C7C6:C1C0 D0D1:D6D7 D7D6:D1D0 E0E1:E6E7 E7E6:E1E0 F0F1:F6F7 F7F6:F1F0
        ;;
    spider)
        network --spider --spider.arm-number 8 --spider.circle-number 6 --spider.space-radius 100 --default.speed 19.44
        # The thesis has priority junctions. netgenerate leaves the centre without rules, and there SUMO's cars
        # would drive through each other.
        echo '<nodes><node id="A1" type="priority"/></nodes>' >centre.nod.xml
        netconvert --xml-validation never --xml-validation.net never --no-warnings \
            -s "$name.net.xml" -n centre.nod.xml -o "$name.net.xml"
        rm centre.nod.xml
        drive 30 150 220 G1F1:F5G5 G2F2:F6G6 G3F3:F7G7 G4F4:F8G8 G5F5:F1G1 G6F6:F2G2 G7F7:F3G3 G8F8:F4G4
        ;;
    *) echo "there is no city named $name" >&2 && exit 2 ;;
    esac
done
