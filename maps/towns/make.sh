#!/bin/sh
# Writes the built-in networks into the working folder: make.sh PATH/TO/Helsinki.osm.pbf
# It needs SUMO's netconvert and osmium-tool. LICENSE-helsinki says where the extract comes from.
set -eu
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

node() { echo "<node id='$1' x='$2' y='$3' type='$4'/>" >>"$work/nodes"; }
# Two edges, such as w_c and c_w: FROM TO PRIORITY
street() {
    echo "<edge id='$1_$2' from='$1' to='$2' priority='$3' speed='13.89'/>" >>"$work/edges"
    echo "<edge id='$2_$1' from='$2' to='$1' priority='$3' speed='13.89'/>" >>"$work/edges"
}
# TYPE, two opposite corners, and a HEIGHT
box() {
    echo "    <poly id=\"$2,$3\" type=\"$1\" shape=\"$2,$3 $4,$3 $4,$5 $2,$5\"><param key=\"height\" value=\"$6\"/></poly>" >>"$work/polygons"
}
# NAME and netconvert's options. The polygons go into the network's own file.
convert() {
    name=$1
    shift
    for kind in nodes edges; do echo "<$kind>$(cat "$work/$kind")</$kind>" >"$work/$kind.xml"; done
    netconvert -n "$work/nodes.xml" -e "$work/edges.xml" -o "$work/net.xml" --xml-validation never --no-turnarounds \
        --offset.disable-normalization --junctions.internal-link-detail 4 --junctions.corner-detail 3 "$@"
    {
        echo '<net version="1.9">'
        sed '1,/^<net /d; /^<\/net>/d; /^$/d' "$work/net.xml"
        cat "$work/polygons"
        echo '</net>'
    } >"$name.net.xml"
    rm "$work"/*
}

node c 0 0 priority
node w -200 0 dead_end
node e 200 0 dead_end
node s 0 -200 dead_end
node n 0 200 dead_end
for arm in "w c 2" "e c 2" "s c 1" "n c 1"; do street $arm; done
height=9
for x in -1 1; do
    for y in -1 1; do
        height=$((height + 3))
        box building $((10 * x)) $((10 * y)) $((60 * x)) $((60 * y)) $height
        box building $((66 * x)) $((10 * y)) $((120 * x)) $((34 * y)) $((33 - height))
        box building $((10 * x)) $((66 * y)) $((34 * x)) $((120 * y)) $((height - 3))
        box leisure.park $((42 * x)) $((66 * y)) $((190 * x)) $((190 * y)) 0
    done
done
convert corner

node w -400 0 dead_end
node e 1600 0 dead_end
before=w x=0
for light in a b c d; do
    node $light $x 0 traffic_light
    node ${light}s $x -120 dead_end
    node ${light}n $x 120 dead_end
    for arm in "$before $light 2" "${light}s $light 1" "${light}n $light 1"; do street $arm; done
    for y in -1 1; do
        for block in 0 1 2 3 4; do
            from=$((x - 185 + 74 * block + 14 * (block > 2) - 14 * (block == 2)))
            [ $block -eq 2 ] || box building $from $((13 * y)) $((from + 62)) $((35 * y)) $((9 + 3 * ((x / 400 + 3 * block + y + 1) % 5)))
        done
        box leisure.park $((x - 36)) $((12 * y)) $((x - 9)) $((110 * y)) 0
    done
    before=$light x=$((x + 400))
done
street d e 2
convert avenue --tls.cycle.time 60 --tls.allred.time 2

# Only what Convoy reads is kept.
osmium tags-filter "$1" --overwrite -o helsinki.osm.pbf -f pbf,add_metadata=false \
    w/highway=motorway,trunk,primary,secondary,tertiary \
    w/highway=motorway_link,trunk_link,primary_link,secondary_link,tertiary_link,unclassified,residential,living_street \
    r/type=restriction a/building n/natural=tree a/natural=water,wood,grassland,scrub a/leisure=park,garden,pitch \
    a/landuse=grass,forest,commercial,retail,industrial,railway a/place=square a/amenity=parking
