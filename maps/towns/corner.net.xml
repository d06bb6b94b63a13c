<net version="1.9">
    <location netOffset="0.00,0.00" convBoundary="-200.00,-200.00,200.00,200.00" origBoundary="-200.00,-200.00,200.00,200.00" projParameter="!"/>
    <edge id=":c_0" function="internal">
        <lane id=":c_0_0" index="0" speed="6.49" length="8.99" shape="-1.60,7.20 -2.22,4.09 -4.09,2.22 -7.20,1.60"/>
    </edge>
    <edge id=":c_1" function="internal">
        <lane id=":c_1_0" index="0" speed="13.89" length="14.40" shape="-1.60,7.20 -1.60,-7.20"/>
    </edge>
    <edge id=":c_2" function="internal">
        <lane id=":c_2_0" index="0" speed="7.98" length="14.12" shape="-1.60,7.20 -0.62,2.31 2.31,-0.62 7.20,-1.60"/>
    </edge>
    <edge id=":c_3" function="internal">
        <lane id=":c_3_0" index="0" speed="6.49" length="8.99" shape="7.20,1.60 4.09,2.22 2.22,4.09 1.60,7.20"/>
    </edge>
    <edge id=":c_4" function="internal">
        <lane id=":c_4_0" index="0" speed="13.89" length="14.40" shape="7.20,1.60 -7.20,1.60"/>
    </edge>
    <edge id=":c_5" function="internal">
        <lane id=":c_5_0" index="0" speed="7.98" length="3.66" shape="7.20,1.60 3.61,0.88"/>
    </edge>
    <edge id=":c_12" function="internal">
        <lane id=":c_12_0" index="0" speed="7.98" length="10.46" shape="3.61,0.88 2.31,0.62 -0.62,-2.31 -1.60,-7.20"/>
    </edge>
    <edge id=":c_6" function="internal">
        <lane id=":c_6_0" index="0" speed="6.49" length="8.99" shape="1.60,-7.20 2.22,-4.09 4.09,-2.22 7.20,-1.60"/>
    </edge>
    <edge id=":c_7" function="internal">
        <lane id=":c_7_0" index="0" speed="13.89" length="14.40" shape="1.60,-7.20 1.60,7.20"/>
    </edge>
    <edge id=":c_8" function="internal">
        <lane id=":c_8_0" index="0" speed="7.98" length="14.12" shape="1.60,-7.20 0.62,-2.31 -2.31,0.62 -7.20,1.60"/>
    </edge>
    <edge id=":c_9" function="internal">
        <lane id=":c_9_0" index="0" speed="6.49" length="8.99" shape="-7.20,-1.60 -4.09,-2.22 -2.22,-4.09 -1.60,-7.20"/>
    </edge>
    <edge id=":c_10" function="internal">
        <lane id=":c_10_0" index="0" speed="13.89" length="14.40" shape="-7.20,-1.60 7.20,-1.60"/>
    </edge>
    <edge id=":c_11" function="internal">
        <lane id=":c_11_0" index="0" speed="7.98" length="3.66" shape="-7.20,-1.60 -3.61,-0.88"/>
    </edge>
    <edge id=":c_13" function="internal">
        <lane id=":c_13_0" index="0" speed="7.98" length="10.46" shape="-3.61,-0.88 -2.31,-0.62 0.62,2.31 1.60,7.20"/>
    </edge>
    <edge id="c_e" from="c" to="e" priority="2">
        <lane id="c_e_0" index="0" speed="13.89" length="192.80" shape="7.20,-1.60 200.00,-1.60"/>
    </edge>
    <edge id="c_n" from="c" to="n" priority="1">
        <lane id="c_n_0" index="0" speed="13.89" length="192.80" shape="1.60,7.20 1.60,200.00"/>
    </edge>
    <edge id="c_s" from="c" to="s" priority="1">
        <lane id="c_s_0" index="0" speed="13.89" length="192.80" shape="-1.60,-7.20 -1.60,-200.00"/>
    </edge>
    <edge id="c_w" from="c" to="w" priority="2">
        <lane id="c_w_0" index="0" speed="13.89" length="192.80" shape="-7.20,1.60 -200.00,1.60"/>
    </edge>
    <edge id="e_c" from="e" to="c" priority="2">
        <lane id="e_c_0" index="0" speed="13.89" length="192.80" shape="200.00,1.60 7.20,1.60"/>
    </edge>
    <edge id="n_c" from="n" to="c" priority="1">
        <lane id="n_c_0" index="0" speed="13.89" length="192.80" shape="-1.60,200.00 -1.60,7.20"/>
    </edge>
    <edge id="s_c" from="s" to="c" priority="1">
        <lane id="s_c_0" index="0" speed="13.89" length="192.80" shape="1.60,-200.00 1.60,-7.20"/>
    </edge>
    <edge id="w_c" from="w" to="c" priority="2">
        <lane id="w_c_0" index="0" speed="13.89" length="192.80" shape="-200.00,-1.60 -7.20,-1.60"/>
    </edge>
    <junction id="c" type="priority" x="0.00" y="0.00" incLanes="n_c_0 e_c_0 s_c_0 w_c_0" intLanes=":c_0_0 :c_1_0 :c_2_0 :c_3_0 :c_4_0 :c_12_0 :c_6_0 :c_7_0 :c_8_0 :c_9_0 :c_10_0 :c_13_0" shape="-3.20,7.20 3.20,7.20 4.20,4.20 5.45,3.45 7.20,3.20 7.20,-3.20 4.20,-4.20 3.45,-5.45 3.20,-7.20 -3.20,-7.20 -4.20,-4.20 -5.45,-3.45 -7.20,-3.20 -7.20,3.20 -4.20,4.20 -3.45,5.45">
        <request index="0"  response="000000010000" foes="000100010000" cont="0"/>
        <request index="1"  response="111000110000" foes="111100110000" cont="0"/>
        <request index="2"  response="110111110000" foes="110111110000" cont="0"/>
        <request index="3"  response="000000000000" foes="100010000000" cont="0"/>
        <request index="4"  response="000000000000" foes="100110000111" cont="0"/>
        <request index="5"  response="111000000000" foes="111110000110" cont="1"/>
        <request index="6"  response="010000000000" foes="010000000100" cont="0"/>
        <request index="7"  response="110000111000" foes="110000111100" cont="0"/>
        <request index="8"  response="110000110011" foes="110000110111" cont="0"/>
        <request index="9"  response="000000000000" foes="000000100010" cont="0"/>
        <request index="10" response="000000000000" foes="000111100110" cont="0"/>
        <request index="11" response="000000011000" foes="000110111110" cont="1"/>
    </junction>
    <junction id="e" type="dead_end" x="200.00" y="0.00" incLanes="c_e_0" intLanes="" shape="200.00,0.00 200.00,-3.20 200.00,0.00"/>
    <junction id="n" type="dead_end" x="0.00" y="200.00" incLanes="c_n_0" intLanes="" shape="0.00,200.00 3.20,200.00 0.00,200.00"/>
    <junction id="s" type="dead_end" x="0.00" y="-200.00" incLanes="c_s_0" intLanes="" shape="0.00,-200.00 -3.20,-200.00 0.00,-200.00"/>
    <junction id="w" type="dead_end" x="-200.00" y="0.00" incLanes="c_w_0" intLanes="" shape="-200.00,0.00 -200.00,3.20 -200.00,0.00"/>
    <junction id=":c_12_0" type="internal" x="3.61" y="0.88" incLanes=":c_5_0 w_c_0" intLanes=":c_1_0 :c_2_0 :c_7_0 :c_8_0 :c_9_0 :c_10_0"/>
    <junction id=":c_13_0" type="internal" x="-3.61" y="-0.88" incLanes=":c_11_0 e_c_0" intLanes=":c_1_0 :c_2_0 :c_3_0 :c_4_0 :c_7_0 :c_8_0"/>
    <connection from="e_c" to="c_n" fromLane="0" toLane="0" via=":c_3_0" dir="r" state="M"/>
    <connection from="e_c" to="c_w" fromLane="0" toLane="0" via=":c_4_0" dir="s" state="M"/>
    <connection from="e_c" to="c_s" fromLane="0" toLane="0" via=":c_5_0" dir="l" state="m"/>
    <connection from="n_c" to="c_w" fromLane="0" toLane="0" via=":c_0_0" dir="r" state="m"/>
    <connection from="n_c" to="c_s" fromLane="0" toLane="0" via=":c_1_0" dir="s" state="m"/>
    <connection from="n_c" to="c_e" fromLane="0" toLane="0" via=":c_2_0" dir="l" state="m"/>
    <connection from="s_c" to="c_e" fromLane="0" toLane="0" via=":c_6_0" dir="r" state="m"/>
    <connection from="s_c" to="c_n" fromLane="0" toLane="0" via=":c_7_0" dir="s" state="m"/>
    <connection from="s_c" to="c_w" fromLane="0" toLane="0" via=":c_8_0" dir="l" state="m"/>
    <connection from="w_c" to="c_s" fromLane="0" toLane="0" via=":c_9_0" dir="r" state="M"/>
    <connection from="w_c" to="c_e" fromLane="0" toLane="0" via=":c_10_0" dir="s" state="M"/>
    <connection from="w_c" to="c_n" fromLane="0" toLane="0" via=":c_11_0" dir="l" state="m"/>
    <connection from=":c_0" to="c_w" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c_1" to="c_s" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_2" to="c_e" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":c_3" to="c_n" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c_4" to="c_w" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_5" to="c_s" fromLane="0" toLane="0" via=":c_12_0" dir="l" state="m"/>
    <connection from=":c_12" to="c_s" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":c_6" to="c_e" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c_7" to="c_n" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_8" to="c_w" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":c_9" to="c_s" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c_10" to="c_e" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_11" to="c_n" fromLane="0" toLane="0" via=":c_13_0" dir="l" state="m"/>
    <connection from=":c_13" to="c_n" fromLane="0" toLane="0" dir="l" state="M"/>
    <poly id="-10,-10" type="building" shape="-10,-10 -60,-10 -60,-60 -10,-60"><param key="height" value="12"/></poly>
    <poly id="-66,-10" type="building" shape="-66,-10 -120,-10 -120,-34 -66,-34"><param key="height" value="21"/></poly>
    <poly id="-10,-66" type="building" shape="-10,-66 -34,-66 -34,-120 -10,-120"><param key="height" value="9"/></poly>
    <poly id="-42,-66" type="leisure.park" shape="-42,-66 -190,-66 -190,-190 -42,-190"><param key="height" value="0"/></poly>
    <poly id="-10,10" type="building" shape="-10,10 -60,10 -60,60 -10,60"><param key="height" value="15"/></poly>
    <poly id="-66,10" type="building" shape="-66,10 -120,10 -120,34 -66,34"><param key="height" value="18"/></poly>
    <poly id="-10,66" type="building" shape="-10,66 -34,66 -34,120 -10,120"><param key="height" value="12"/></poly>
    <poly id="-42,66" type="leisure.park" shape="-42,66 -190,66 -190,190 -42,190"><param key="height" value="0"/></poly>
    <poly id="10,-10" type="building" shape="10,-10 60,-10 60,-60 10,-60"><param key="height" value="18"/></poly>
    <poly id="66,-10" type="building" shape="66,-10 120,-10 120,-34 66,-34"><param key="height" value="15"/></poly>
    <poly id="10,-66" type="building" shape="10,-66 34,-66 34,-120 10,-120"><param key="height" value="15"/></poly>
    <poly id="42,-66" type="leisure.park" shape="42,-66 190,-66 190,-190 42,-190"><param key="height" value="0"/></poly>
    <poly id="10,10" type="building" shape="10,10 60,10 60,60 10,60"><param key="height" value="21"/></poly>
    <poly id="66,10" type="building" shape="66,10 120,10 120,34 66,34"><param key="height" value="12"/></poly>
    <poly id="10,66" type="building" shape="10,66 34,66 34,120 10,120"><param key="height" value="18"/></poly>
    <poly id="42,66" type="leisure.park" shape="42,66 190,66 190,190 42,190"><param key="height" value="0"/></poly>
</net>
