#!/bin/sh
# Writes city traffic into the working folder with SUMO: the named traces, or all five.
# The set-ups follow Bolufé, 2021, tables 2.1 and 3.3. A grid with signals stands in for Chicago.
set -eu

# NAME, CARS in a flow, the last DEPARTURE, the END, and each flow as FROM:TO junctions.
drive() {
    name=$1 cars=$2 departure=$3 end=$4
    shift 4
    flow=0
    {
        echo '<routes><vType id="car" length="5" width="2" accel="0.8" decel="4.5"/>'
        for ends; do
            echo "<flow id='$flow' type='car' fromJunction='${ends%:*}' toJunction='${ends#*:}' begin='0' end='$departure' number='$cars'/>"
            flow=$((flow + 1))
        done
        echo '</routes>'
    } >"$name.rou.xml"
    sumo -n "$name.net.xml" -r "$name.rou.xml" --junction-taz --xml-validation never --xml-validation.net never \
        --step-length 0.1 --end "$end" --no-step-log --fcd-output "$name.xml"
}

[ $# -gt 0 ] || set -- signals-20 signals-30 signals-40 manhattan spider
for name; do
    case $name in
    signals-*)
        netgenerate --xml-validation never --no-warnings --grid --grid.number 6 --grid.length 200 --default.speed 27.78 --default.lanenumber 2 \
            --default-junction-type traffic_light -o "$name.net.xml"
        drive "$name" "${name#*-}" 500 500 A0:F5 F5:A0 A5:F0 F0:A5 A2:F3 C0:D5 F2:A3
        ;;
    manhattan)
        netgenerate --xml-validation never --no-warnings --grid --grid.number 8 --grid.length 100 --default.speed 19.44 -o "$name.net.xml"
        drive "$name" 30 150 220 A1:H1 H2:A2 A5:H5 H6:A6 B0:B7 C7:C0 F0:F7 G7:G0
        ;;
    spider)
        netgenerate --xml-validation never --no-warnings --spider --spider.arm-number 8 --spider.circle-number 6 --spider.space-radius 100 \
            --default.speed 19.44 -o "$name.net.xml"
        drive "$name" 30 150 220 G1:G5 G2:G6 G3:G7 G4:G8 G5:G1 G6:G2 G7:G3 G8:G4
        ;;
    *) echo "there is no trace named $name" >&2 && exit 2 ;;
    esac
done
