<net version="1.9">
    <location netOffset="0.00,0.00" convBoundary="-400.00,-120.00,1600.00,120.00" origBoundary="-400.00,-120.00,1600.00,120.00" projParameter="!"/>
    <edge id=":a_0" function="internal">
        <lane id=":a_0_0" index="0" speed="6.49" length="8.99" shape="-1.60,7.20 -2.22,4.09 -4.09,2.22 -7.20,1.60"/>
    </edge>
    <edge id=":a_1" function="internal">
        <lane id=":a_1_0" index="0" speed="13.89" length="14.40" shape="-1.60,7.20 -1.60,-7.20"/>
    </edge>
    <edge id=":a_2" function="internal">
        <lane id=":a_2_0" index="0" speed="7.98" length="3.66" shape="-1.60,7.20 -0.88,3.61"/>
    </edge>
    <edge id=":a_12" function="internal">
        <lane id=":a_12_0" index="0" speed="7.98" length="10.46" shape="-0.88,3.61 -0.62,2.31 2.31,-0.62 7.20,-1.60"/>
    </edge>
    <edge id=":a_3" function="internal">
        <lane id=":a_3_0" index="0" speed="6.49" length="8.99" shape="7.20,1.60 4.09,2.22 2.22,4.09 1.60,7.20"/>
    </edge>
    <edge id=":a_4" function="internal">
        <lane id=":a_4_0" index="0" speed="13.89" length="14.40" shape="7.20,1.60 -7.20,1.60"/>
    </edge>
    <edge id=":a_5" function="internal">
        <lane id=":a_5_0" index="0" speed="7.98" length="3.66" shape="7.20,1.60 3.61,0.88"/>
    </edge>
    <edge id=":a_13" function="internal">
        <lane id=":a_13_0" index="0" speed="7.98" length="10.46" shape="3.61,0.88 2.31,0.62 -0.62,-2.31 -1.60,-7.20"/>
    </edge>
    <edge id=":a_6" function="internal">
        <lane id=":a_6_0" index="0" speed="6.49" length="8.99" shape="1.60,-7.20 2.22,-4.09 4.09,-2.22 7.20,-1.60"/>
    </edge>
    <edge id=":a_7" function="internal">
        <lane id=":a_7_0" index="0" speed="13.89" length="14.40" shape="1.60,-7.20 1.60,7.20"/>
    </edge>
    <edge id=":a_8" function="internal">
        <lane id=":a_8_0" index="0" speed="7.98" length="3.66" shape="1.60,-7.20 0.88,-3.61"/>
    </edge>
    <edge id=":a_14" function="internal">
        <lane id=":a_14_0" index="0" speed="7.98" length="10.46" shape="0.88,-3.61 0.62,-2.31 -2.31,0.62 -7.20,1.60"/>
    </edge>
    <edge id=":a_9" function="internal">
        <lane id=":a_9_0" index="0" speed="6.49" length="8.99" shape="-7.20,-1.60 -4.09,-2.22 -2.22,-4.09 -1.60,-7.20"/>
    </edge>
    <edge id=":a_10" function="internal">
        <lane id=":a_10_0" index="0" speed="13.89" length="14.40" shape="-7.20,-1.60 7.20,-1.60"/>
    </edge>
    <edge id=":a_11" function="internal">
        <lane id=":a_11_0" index="0" speed="7.98" length="3.66" shape="-7.20,-1.60 -3.61,-0.88"/>
    </edge>
    <edge id=":a_15" function="internal">
        <lane id=":a_15_0" index="0" speed="7.98" length="10.46" shape="-3.61,-0.88 -2.31,-0.62 0.62,2.31 1.60,7.20"/>
    </edge>
    <edge id=":b_0" function="internal">
        <lane id=":b_0_0" index="0" speed="6.49" length="8.99" shape="398.40,7.20 397.78,4.09 395.91,2.22 392.80,1.60"/>
    </edge>
    <edge id=":b_1" function="internal">
        <lane id=":b_1_0" index="0" speed="13.89" length="14.40" shape="398.40,7.20 398.40,-7.20"/>
    </edge>
    <edge id=":b_2" function="internal">
        <lane id=":b_2_0" index="0" speed="7.98" length="3.66" shape="398.40,7.20 399.12,3.61"/>
    </edge>
    <edge id=":b_12" function="internal">
        <lane id=":b_12_0" index="0" speed="7.98" length="10.46" shape="399.12,3.61 399.38,2.31 402.31,-0.62 407.20,-1.60"/>
    </edge>
    <edge id=":b_3" function="internal">
        <lane id=":b_3_0" index="0" speed="6.49" length="8.99" shape="407.20,1.60 404.09,2.22 402.22,4.09 401.60,7.20"/>
    </edge>
    <edge id=":b_4" function="internal">
        <lane id=":b_4_0" index="0" speed="13.89" length="14.40" shape="407.20,1.60 392.80,1.60"/>
    </edge>
    <edge id=":b_5" function="internal">
        <lane id=":b_5_0" index="0" speed="7.98" length="3.66" shape="407.20,1.60 403.61,0.88"/>
    </edge>
    <edge id=":b_13" function="internal">
        <lane id=":b_13_0" index="0" speed="7.98" length="10.46" shape="403.61,0.88 402.31,0.62 399.38,-2.31 398.40,-7.20"/>
    </edge>
    <edge id=":b_6" function="internal">
        <lane id=":b_6_0" index="0" speed="6.49" length="8.99" shape="401.60,-7.20 402.22,-4.09 404.09,-2.22 407.20,-1.60"/>
    </edge>
    <edge id=":b_7" function="internal">
        <lane id=":b_7_0" index="0" speed="13.89" length="14.40" shape="401.60,-7.20 401.60,7.20"/>
    </edge>
    <edge id=":b_8" function="internal">
        <lane id=":b_8_0" index="0" speed="7.98" length="3.66" shape="401.60,-7.20 400.88,-3.61"/>
    </edge>
    <edge id=":b_14" function="internal">
        <lane id=":b_14_0" index="0" speed="7.98" length="10.46" shape="400.88,-3.61 400.62,-2.31 397.69,0.62 392.80,1.60"/>
    </edge>
    <edge id=":b_9" function="internal">
        <lane id=":b_9_0" index="0" speed="6.49" length="8.99" shape="392.80,-1.60 395.91,-2.22 397.78,-4.09 398.40,-7.20"/>
    </edge>
    <edge id=":b_10" function="internal">
        <lane id=":b_10_0" index="0" speed="13.89" length="14.40" shape="392.80,-1.60 407.20,-1.60"/>
    </edge>
    <edge id=":b_11" function="internal">
        <lane id=":b_11_0" index="0" speed="7.98" length="3.66" shape="392.80,-1.60 396.39,-0.88"/>
    </edge>
    <edge id=":b_15" function="internal">
        <lane id=":b_15_0" index="0" speed="7.98" length="10.46" shape="396.39,-0.88 397.69,-0.62 400.62,2.31 401.60,7.20"/>
    </edge>
    <edge id=":c_0" function="internal">
        <lane id=":c_0_0" index="0" speed="6.49" length="8.99" shape="798.40,7.20 797.78,4.09 795.91,2.22 792.80,1.60"/>
    </edge>
    <edge id=":c_1" function="internal">
        <lane id=":c_1_0" index="0" speed="13.89" length="14.40" shape="798.40,7.20 798.40,-7.20"/>
    </edge>
    <edge id=":c_2" function="internal">
        <lane id=":c_2_0" index="0" speed="7.98" length="3.66" shape="798.40,7.20 799.12,3.61"/>
    </edge>
    <edge id=":c_12" function="internal">
        <lane id=":c_12_0" index="0" speed="7.98" length="10.46" shape="799.12,3.61 799.38,2.31 802.31,-0.62 807.20,-1.60"/>
    </edge>
    <edge id=":c_3" function="internal">
        <lane id=":c_3_0" index="0" speed="6.49" length="8.99" shape="807.20,1.60 804.09,2.22 802.22,4.09 801.60,7.20"/>
    </edge>
    <edge id=":c_4" function="internal">
        <lane id=":c_4_0" index="0" speed="13.89" length="14.40" shape="807.20,1.60 792.80,1.60"/>
    </edge>
    <edge id=":c_5" function="internal">
        <lane id=":c_5_0" index="0" speed="7.98" length="3.66" shape="807.20,1.60 803.61,0.88"/>
    </edge>
    <edge id=":c_13" function="internal">
        <lane id=":c_13_0" index="0" speed="7.98" length="10.46" shape="803.61,0.88 802.31,0.62 799.38,-2.31 798.40,-7.20"/>
    </edge>
    <edge id=":c_6" function="internal">
        <lane id=":c_6_0" index="0" speed="6.49" length="8.99" shape="801.60,-7.20 802.22,-4.09 804.09,-2.22 807.20,-1.60"/>
    </edge>
    <edge id=":c_7" function="internal">
        <lane id=":c_7_0" index="0" speed="13.89" length="14.40" shape="801.60,-7.20 801.60,7.20"/>
    </edge>
    <edge id=":c_8" function="internal">
        <lane id=":c_8_0" index="0" speed="7.98" length="3.66" shape="801.60,-7.20 800.88,-3.61"/>
    </edge>
    <edge id=":c_14" function="internal">
        <lane id=":c_14_0" index="0" speed="7.98" length="10.46" shape="800.88,-3.61 800.62,-2.31 797.69,0.62 792.80,1.60"/>
    </edge>
    <edge id=":c_9" function="internal">
        <lane id=":c_9_0" index="0" speed="6.49" length="8.99" shape="792.80,-1.60 795.91,-2.22 797.78,-4.09 798.40,-7.20"/>
    </edge>
    <edge id=":c_10" function="internal">
        <lane id=":c_10_0" index="0" speed="13.89" length="14.40" shape="792.80,-1.60 807.20,-1.60"/>
    </edge>
    <edge id=":c_11" function="internal">
        <lane id=":c_11_0" index="0" speed="7.98" length="3.66" shape="792.80,-1.60 796.39,-0.88"/>
    </edge>
    <edge id=":c_15" function="internal">
        <lane id=":c_15_0" index="0" speed="7.98" length="10.46" shape="796.39,-0.88 797.69,-0.62 800.62,2.31 801.60,7.20"/>
    </edge>
    <edge id=":d_0" function="internal">
        <lane id=":d_0_0" index="0" speed="6.49" length="8.99" shape="1198.40,7.20 1197.78,4.09 1195.91,2.22 1192.80,1.60"/>
    </edge>
    <edge id=":d_1" function="internal">
        <lane id=":d_1_0" index="0" speed="13.89" length="14.40" shape="1198.40,7.20 1198.40,-7.20"/>
    </edge>
    <edge id=":d_2" function="internal">
        <lane id=":d_2_0" index="0" speed="7.98" length="3.66" shape="1198.40,7.20 1199.12,3.61"/>
    </edge>
    <edge id=":d_12" function="internal">
        <lane id=":d_12_0" index="0" speed="7.98" length="10.46" shape="1199.12,3.61 1199.38,2.31 1202.31,-0.62 1207.20,-1.60"/>
    </edge>
    <edge id=":d_3" function="internal">
        <lane id=":d_3_0" index="0" speed="6.49" length="8.99" shape="1207.20,1.60 1204.09,2.22 1202.22,4.09 1201.60,7.20"/>
    </edge>
    <edge id=":d_4" function="internal">
        <lane id=":d_4_0" index="0" speed="13.89" length="14.40" shape="1207.20,1.60 1192.80,1.60"/>
    </edge>
    <edge id=":d_5" function="internal">
        <lane id=":d_5_0" index="0" speed="7.98" length="3.66" shape="1207.20,1.60 1203.61,0.88"/>
    </edge>
    <edge id=":d_13" function="internal">
        <lane id=":d_13_0" index="0" speed="7.98" length="10.46" shape="1203.61,0.88 1202.31,0.62 1199.38,-2.31 1198.40,-7.20"/>
    </edge>
    <edge id=":d_6" function="internal">
        <lane id=":d_6_0" index="0" speed="6.49" length="8.99" shape="1201.60,-7.20 1202.22,-4.09 1204.09,-2.22 1207.20,-1.60"/>
    </edge>
    <edge id=":d_7" function="internal">
        <lane id=":d_7_0" index="0" speed="13.89" length="14.40" shape="1201.60,-7.20 1201.60,7.20"/>
    </edge>
    <edge id=":d_8" function="internal">
        <lane id=":d_8_0" index="0" speed="7.98" length="3.66" shape="1201.60,-7.20 1200.88,-3.61"/>
    </edge>
    <edge id=":d_14" function="internal">
        <lane id=":d_14_0" index="0" speed="7.98" length="10.46" shape="1200.88,-3.61 1200.62,-2.31 1197.69,0.62 1192.80,1.60"/>
    </edge>
    <edge id=":d_9" function="internal">
        <lane id=":d_9_0" index="0" speed="6.49" length="8.99" shape="1192.80,-1.60 1195.91,-2.22 1197.78,-4.09 1198.40,-7.20"/>
    </edge>
    <edge id=":d_10" function="internal">
        <lane id=":d_10_0" index="0" speed="13.89" length="14.40" shape="1192.80,-1.60 1207.20,-1.60"/>
    </edge>
    <edge id=":d_11" function="internal">
        <lane id=":d_11_0" index="0" speed="7.98" length="3.66" shape="1192.80,-1.60 1196.39,-0.88"/>
    </edge>
    <edge id=":d_15" function="internal">
        <lane id=":d_15_0" index="0" speed="7.98" length="10.46" shape="1196.39,-0.88 1197.69,-0.62 1200.62,2.31 1201.60,7.20"/>
    </edge>
    <edge id="a_an" from="a" to="an" priority="1">
        <lane id="a_an_0" index="0" speed="13.89" length="112.80" shape="1.60,7.20 1.60,120.00"/>
    </edge>
    <edge id="a_as" from="a" to="as" priority="1">
        <lane id="a_as_0" index="0" speed="13.89" length="112.80" shape="-1.60,-7.20 -1.60,-120.00"/>
    </edge>
    <edge id="a_b" from="a" to="b" priority="2">
        <lane id="a_b_0" index="0" speed="13.89" length="385.60" shape="7.20,-1.60 392.80,-1.60"/>
    </edge>
    <edge id="a_w" from="a" to="w" priority="2">
        <lane id="a_w_0" index="0" speed="13.89" length="392.80" shape="-7.20,1.60 -400.00,1.60"/>
    </edge>
    <edge id="an_a" from="an" to="a" priority="1">
        <lane id="an_a_0" index="0" speed="13.89" length="112.80" shape="-1.60,120.00 -1.60,7.20"/>
    </edge>
    <edge id="as_a" from="as" to="a" priority="1">
        <lane id="as_a_0" index="0" speed="13.89" length="112.80" shape="1.60,-120.00 1.60,-7.20"/>
    </edge>
    <edge id="b_a" from="b" to="a" priority="2">
        <lane id="b_a_0" index="0" speed="13.89" length="385.60" shape="392.80,1.60 7.20,1.60"/>
    </edge>
    <edge id="b_bn" from="b" to="bn" priority="1">
        <lane id="b_bn_0" index="0" speed="13.89" length="112.80" shape="401.60,7.20 401.60,120.00"/>
    </edge>
    <edge id="b_bs" from="b" to="bs" priority="1">
        <lane id="b_bs_0" index="0" speed="13.89" length="112.80" shape="398.40,-7.20 398.40,-120.00"/>
    </edge>
    <edge id="b_c" from="b" to="c" priority="2">
        <lane id="b_c_0" index="0" speed="13.89" length="385.60" shape="407.20,-1.60 792.80,-1.60"/>
    </edge>
    <edge id="bn_b" from="bn" to="b" priority="1">
        <lane id="bn_b_0" index="0" speed="13.89" length="112.80" shape="398.40,120.00 398.40,7.20"/>
    </edge>
    <edge id="bs_b" from="bs" to="b" priority="1">
        <lane id="bs_b_0" index="0" speed="13.89" length="112.80" shape="401.60,-120.00 401.60,-7.20"/>
    </edge>
    <edge id="c_b" from="c" to="b" priority="2">
        <lane id="c_b_0" index="0" speed="13.89" length="385.60" shape="792.80,1.60 407.20,1.60"/>
    </edge>
    <edge id="c_cn" from="c" to="cn" priority="1">
        <lane id="c_cn_0" index="0" speed="13.89" length="112.80" shape="801.60,7.20 801.60,120.00"/>
    </edge>
    <edge id="c_cs" from="c" to="cs" priority="1">
        <lane id="c_cs_0" index="0" speed="13.89" length="112.80" shape="798.40,-7.20 798.40,-120.00"/>
    </edge>
    <edge id="c_d" from="c" to="d" priority="2">
        <lane id="c_d_0" index="0" speed="13.89" length="385.60" shape="807.20,-1.60 1192.80,-1.60"/>
    </edge>
    <edge id="cn_c" from="cn" to="c" priority="1">
        <lane id="cn_c_0" index="0" speed="13.89" length="112.80" shape="798.40,120.00 798.40,7.20"/>
    </edge>
    <edge id="cs_c" from="cs" to="c" priority="1">
        <lane id="cs_c_0" index="0" speed="13.89" length="112.80" shape="801.60,-120.00 801.60,-7.20"/>
    </edge>
    <edge id="d_c" from="d" to="c" priority="2">
        <lane id="d_c_0" index="0" speed="13.89" length="385.60" shape="1192.80,1.60 807.20,1.60"/>
    </edge>
    <edge id="d_dn" from="d" to="dn" priority="1">
        <lane id="d_dn_0" index="0" speed="13.89" length="112.80" shape="1201.60,7.20 1201.60,120.00"/>
    </edge>
    <edge id="d_ds" from="d" to="ds" priority="1">
        <lane id="d_ds_0" index="0" speed="13.89" length="112.80" shape="1198.40,-7.20 1198.40,-120.00"/>
    </edge>
    <edge id="d_e" from="d" to="e" priority="2">
        <lane id="d_e_0" index="0" speed="13.89" length="392.80" shape="1207.20,-1.60 1600.00,-1.60"/>
    </edge>
    <edge id="dn_d" from="dn" to="d" priority="1">
        <lane id="dn_d_0" index="0" speed="13.89" length="112.80" shape="1198.40,120.00 1198.40,7.20"/>
    </edge>
    <edge id="ds_d" from="ds" to="d" priority="1">
        <lane id="ds_d_0" index="0" speed="13.89" length="112.80" shape="1201.60,-120.00 1201.60,-7.20"/>
    </edge>
    <edge id="e_d" from="e" to="d" priority="2">
        <lane id="e_d_0" index="0" speed="13.89" length="392.80" shape="1600.00,1.60 1207.20,1.60"/>
    </edge>
    <edge id="w_a" from="w" to="a" priority="2">
        <lane id="w_a_0" index="0" speed="13.89" length="392.80" shape="-400.00,-1.60 -7.20,-1.60"/>
    </edge>
    <tlLogic id="a" type="static" programID="0" offset="0">
        <phase duration="25" state="rrrGGgrrrGGg"/>
        <phase duration="3"  state="rrryyyrrryyy"/>
        <phase duration="2"  state="rrrrrrrrrrrr"/>
        <phase duration="25" state="GGgrrrGGgrrr"/>
        <phase duration="3"  state="yyyrrryyyrrr"/>
        <phase duration="2"  state="rrrrrrrrrrrr"/>
    </tlLogic>
    <tlLogic id="b" type="static" programID="0" offset="0">
        <phase duration="25" state="rrrGGgrrrGGg"/>
        <phase duration="3"  state="rrryyyrrryyy"/>
        <phase duration="2"  state="rrrrrrrrrrrr"/>
        <phase duration="25" state="GGgrrrGGgrrr"/>
        <phase duration="3"  state="yyyrrryyyrrr"/>
        <phase duration="2"  state="rrrrrrrrrrrr"/>
    </tlLogic>
    <tlLogic id="c" type="static" programID="0" offset="0">
        <phase duration="25" state="rrrGGgrrrGGg"/>
        <phase duration="3"  state="rrryyyrrryyy"/>
        <phase duration="2"  state="rrrrrrrrrrrr"/>
        <phase duration="25" state="GGgrrrGGgrrr"/>
        <phase duration="3"  state="yyyrrryyyrrr"/>
        <phase duration="2"  state="rrrrrrrrrrrr"/>
    </tlLogic>
    <tlLogic id="d" type="static" programID="0" offset="0">
        <phase duration="25" state="rrrGGgrrrGGg"/>
        <phase duration="3"  state="rrryyyrrryyy"/>
        <phase duration="2"  state="rrrrrrrrrrrr"/>
        <phase duration="25" state="GGgrrrGGgrrr"/>
        <phase duration="3"  state="yyyrrryyyrrr"/>
        <phase duration="2"  state="rrrrrrrrrrrr"/>
    </tlLogic>
    <junction id="a" type="traffic_light" x="0.00" y="0.00" incLanes="an_a_0 b_a_0 as_a_0 w_a_0" intLanes=":a_0_0 :a_1_0 :a_12_0 :a_3_0 :a_4_0 :a_13_0 :a_6_0 :a_7_0 :a_14_0 :a_9_0 :a_10_0 :a_15_0" shape="-3.20,7.20 3.20,7.20 4.20,4.20 5.45,3.45 7.20,3.20 7.20,-3.20 4.20,-4.20 3.45,-5.45 3.20,-7.20 -3.20,-7.20 -4.20,-4.20 -5.45,-3.45 -7.20,-3.20 -7.20,3.20 -4.20,4.20 -3.45,5.45">
        <request index="0"  response="000000010000" foes="000100010000" cont="0"/>
        <request index="1"  response="111000110000" foes="111100110000" cont="0"/>
        <request index="2"  response="110111110000" foes="110111110000" cont="1"/>
        <request index="3"  response="000000000000" foes="100010000000" cont="0"/>
        <request index="4"  response="000100000100" foes="100110000111" cont="0"/>
        <request index="5"  response="111100000100" foes="111110000110" cont="1"/>
        <request index="6"  response="010000000000" foes="010000000100" cont="0"/>
        <request index="7"  response="110000111000" foes="110000111100" cont="0"/>
        <request index="8"  response="110000110011" foes="110000110111" cont="1"/>
        <request index="9"  response="000000000000" foes="000000100010" cont="0"/>
        <request index="10" response="000100000100" foes="000111100110" cont="0"/>
        <request index="11" response="000100011100" foes="000110111110" cont="1"/>
    </junction>
    <junction id="an" type="dead_end" x="0.00" y="120.00" incLanes="a_an_0" intLanes="" shape="0.00,120.00 3.20,120.00 0.00,120.00"/>
    <junction id="as" type="dead_end" x="0.00" y="-120.00" incLanes="a_as_0" intLanes="" shape="0.00,-120.00 -3.20,-120.00 0.00,-120.00"/>
    <junction id="b" type="traffic_light" x="400.00" y="0.00" incLanes="bn_b_0 c_b_0 bs_b_0 a_b_0" intLanes=":b_0_0 :b_1_0 :b_12_0 :b_3_0 :b_4_0 :b_13_0 :b_6_0 :b_7_0 :b_14_0 :b_9_0 :b_10_0 :b_15_0" shape="396.80,7.20 403.20,7.20 404.20,4.20 405.45,3.45 407.20,3.20 407.20,-3.20 404.20,-4.20 403.45,-5.45 403.20,-7.20 396.80,-7.20 395.80,-4.20 394.55,-3.45 392.80,-3.20 392.80,3.20 395.80,4.20 396.55,5.45">
        <request index="0"  response="000000010000" foes="000100010000" cont="0"/>
        <request index="1"  response="111000110000" foes="111100110000" cont="0"/>
        <request index="2"  response="110111110000" foes="110111110000" cont="1"/>
        <request index="3"  response="000000000000" foes="100010000000" cont="0"/>
        <request index="4"  response="000100000100" foes="100110000111" cont="0"/>
        <request index="5"  response="011100000100" foes="111110000110" cont="1"/>
        <request index="6"  response="010000000000" foes="010000000100" cont="0"/>
        <request index="7"  response="110000111000" foes="110000111100" cont="0"/>
        <request index="8"  response="110000110011" foes="110000110111" cont="1"/>
        <request index="9"  response="000000000000" foes="000000100010" cont="0"/>
        <request index="10" response="000100000100" foes="000111100110" cont="0"/>
        <request index="11" response="000100111100" foes="000110111110" cont="1"/>
    </junction>
    <junction id="bn" type="dead_end" x="400.00" y="120.00" incLanes="b_bn_0" intLanes="" shape="400.00,120.00 403.20,120.00 400.00,120.00"/>
    <junction id="bs" type="dead_end" x="400.00" y="-120.00" incLanes="b_bs_0" intLanes="" shape="400.00,-120.00 396.80,-120.00 400.00,-120.00"/>
    <junction id="c" type="traffic_light" x="800.00" y="0.00" incLanes="cn_c_0 d_c_0 cs_c_0 b_c_0" intLanes=":c_0_0 :c_1_0 :c_12_0 :c_3_0 :c_4_0 :c_13_0 :c_6_0 :c_7_0 :c_14_0 :c_9_0 :c_10_0 :c_15_0" shape="796.80,7.20 803.20,7.20 804.20,4.20 805.45,3.45 807.20,3.20 807.20,-3.20 804.20,-4.20 803.45,-5.45 803.20,-7.20 796.80,-7.20 795.80,-4.20 794.55,-3.45 792.80,-3.20 792.80,3.20 795.80,4.20 796.55,5.45">
        <request index="0"  response="000000010000" foes="000100010000" cont="0"/>
        <request index="1"  response="111000110000" foes="111100110000" cont="0"/>
        <request index="2"  response="110111110000" foes="110111110000" cont="1"/>
        <request index="3"  response="000000000000" foes="100010000000" cont="0"/>
        <request index="4"  response="000100000100" foes="100110000111" cont="0"/>
        <request index="5"  response="011100000100" foes="111110000110" cont="1"/>
        <request index="6"  response="010000000000" foes="010000000100" cont="0"/>
        <request index="7"  response="110000111000" foes="110000111100" cont="0"/>
        <request index="8"  response="110000110011" foes="110000110111" cont="1"/>
        <request index="9"  response="000000000000" foes="000000100010" cont="0"/>
        <request index="10" response="000100000100" foes="000111100110" cont="0"/>
        <request index="11" response="000100111100" foes="000110111110" cont="1"/>
    </junction>
    <junction id="cn" type="dead_end" x="800.00" y="120.00" incLanes="c_cn_0" intLanes="" shape="800.00,120.00 803.20,120.00 800.00,120.00"/>
    <junction id="cs" type="dead_end" x="800.00" y="-120.00" incLanes="c_cs_0" intLanes="" shape="800.00,-120.00 796.80,-120.00 800.00,-120.00"/>
    <junction id="d" type="traffic_light" x="1200.00" y="0.00" incLanes="dn_d_0 e_d_0 ds_d_0 c_d_0" intLanes=":d_0_0 :d_1_0 :d_12_0 :d_3_0 :d_4_0 :d_13_0 :d_6_0 :d_7_0 :d_14_0 :d_9_0 :d_10_0 :d_15_0" shape="1196.80,7.20 1203.20,7.20 1204.20,4.20 1205.45,3.45 1207.20,3.20 1207.20,-3.20 1204.20,-4.20 1203.45,-5.45 1203.20,-7.20 1196.80,-7.20 1195.80,-4.20 1194.55,-3.45 1192.80,-3.20 1192.80,3.20 1195.80,4.20 1196.55,5.45">
        <request index="0"  response="000000010000" foes="000100010000" cont="0"/>
        <request index="1"  response="111000110000" foes="111100110000" cont="0"/>
        <request index="2"  response="110111110000" foes="110111110000" cont="1"/>
        <request index="3"  response="000000000000" foes="100010000000" cont="0"/>
        <request index="4"  response="000100000100" foes="100110000111" cont="0"/>
        <request index="5"  response="011100000100" foes="111110000110" cont="1"/>
        <request index="6"  response="010000000000" foes="010000000100" cont="0"/>
        <request index="7"  response="110000111000" foes="110000111100" cont="0"/>
        <request index="8"  response="110000110011" foes="110000110111" cont="1"/>
        <request index="9"  response="000000000000" foes="000000100010" cont="0"/>
        <request index="10" response="000100000100" foes="000111100110" cont="0"/>
        <request index="11" response="000100111100" foes="000110111110" cont="1"/>
    </junction>
    <junction id="dn" type="dead_end" x="1200.00" y="120.00" incLanes="d_dn_0" intLanes="" shape="1200.00,120.00 1203.20,120.00 1200.00,120.00"/>
    <junction id="ds" type="dead_end" x="1200.00" y="-120.00" incLanes="d_ds_0" intLanes="" shape="1200.00,-120.00 1196.80,-120.00 1200.00,-120.00"/>
    <junction id="e" type="dead_end" x="1600.00" y="0.00" incLanes="d_e_0" intLanes="" shape="1600.00,0.00 1600.00,-3.20 1600.00,0.00"/>
    <junction id="w" type="dead_end" x="-400.00" y="0.00" incLanes="a_w_0" intLanes="" shape="-400.00,0.00 -400.00,3.20 -400.00,0.00"/>
    <junction id=":a_12_0" type="internal" x="-0.88" y="3.61" incLanes=":a_2_0 as_a_0" intLanes=":a_4_0 :a_5_0 :a_6_0 :a_7_0 :a_10_0 :a_11_0"/>
    <junction id=":a_13_0" type="internal" x="3.61" y="0.88" incLanes=":a_5_0 w_a_0" intLanes=":a_1_0 :a_2_0 :a_7_0 :a_8_0 :a_9_0 :a_10_0"/>
    <junction id=":a_14_0" type="internal" x="0.88" y="-3.61" incLanes=":a_8_0 an_a_0" intLanes=":a_0_0 :a_1_0 :a_4_0 :a_5_0 :a_10_0 :a_11_0"/>
    <junction id=":a_15_0" type="internal" x="-3.61" y="-0.88" incLanes=":a_11_0 b_a_0" intLanes=":a_1_0 :a_2_0 :a_3_0 :a_4_0 :a_7_0 :a_8_0"/>
    <junction id=":b_12_0" type="internal" x="399.12" y="3.61" incLanes=":b_2_0 bs_b_0" intLanes=":b_4_0 :b_5_0 :b_6_0 :b_7_0 :b_10_0 :b_11_0"/>
    <junction id=":b_13_0" type="internal" x="403.61" y="0.88" incLanes=":b_5_0 a_b_0" intLanes=":b_1_0 :b_2_0 :b_7_0 :b_8_0 :b_9_0 :b_10_0"/>
    <junction id=":b_14_0" type="internal" x="400.88" y="-3.61" incLanes=":b_8_0 bn_b_0" intLanes=":b_0_0 :b_1_0 :b_4_0 :b_5_0 :b_10_0 :b_11_0"/>
    <junction id=":b_15_0" type="internal" x="396.39" y="-0.88" incLanes=":b_11_0 c_b_0" intLanes=":b_1_0 :b_2_0 :b_3_0 :b_4_0 :b_7_0 :b_8_0"/>
    <junction id=":c_12_0" type="internal" x="799.12" y="3.61" incLanes=":c_2_0 cs_c_0" intLanes=":c_4_0 :c_5_0 :c_6_0 :c_7_0 :c_10_0 :c_11_0"/>
    <junction id=":c_13_0" type="internal" x="803.61" y="0.88" incLanes=":c_5_0 b_c_0" intLanes=":c_1_0 :c_2_0 :c_7_0 :c_8_0 :c_9_0 :c_10_0"/>
    <junction id=":c_14_0" type="internal" x="800.88" y="-3.61" incLanes=":c_8_0 cn_c_0" intLanes=":c_0_0 :c_1_0 :c_4_0 :c_5_0 :c_10_0 :c_11_0"/>
    <junction id=":c_15_0" type="internal" x="796.39" y="-0.88" incLanes=":c_11_0 d_c_0" intLanes=":c_1_0 :c_2_0 :c_3_0 :c_4_0 :c_7_0 :c_8_0"/>
    <junction id=":d_12_0" type="internal" x="1199.12" y="3.61" incLanes=":d_2_0 ds_d_0" intLanes=":d_4_0 :d_5_0 :d_6_0 :d_7_0 :d_10_0 :d_11_0"/>
    <junction id=":d_13_0" type="internal" x="1203.61" y="0.88" incLanes=":d_5_0 c_d_0" intLanes=":d_1_0 :d_2_0 :d_7_0 :d_8_0 :d_9_0 :d_10_0"/>
    <junction id=":d_14_0" type="internal" x="1200.88" y="-3.61" incLanes=":d_8_0 dn_d_0" intLanes=":d_0_0 :d_1_0 :d_4_0 :d_5_0 :d_10_0 :d_11_0"/>
    <junction id=":d_15_0" type="internal" x="1196.39" y="-0.88" incLanes=":d_11_0 e_d_0" intLanes=":d_1_0 :d_2_0 :d_3_0 :d_4_0 :d_7_0 :d_8_0"/>
    <connection from="a_b" to="b_bs" fromLane="0" toLane="0" via=":b_9_0" tl="b" linkIndex="9" dir="r" state="O"/>
    <connection from="a_b" to="b_c" fromLane="0" toLane="0" via=":b_10_0" tl="b" linkIndex="10" dir="s" state="O"/>
    <connection from="a_b" to="b_bn" fromLane="0" toLane="0" via=":b_11_0" tl="b" linkIndex="11" dir="l" state="o"/>
    <connection from="an_a" to="a_w" fromLane="0" toLane="0" via=":a_0_0" tl="a" linkIndex="0" dir="r" state="o"/>
    <connection from="an_a" to="a_as" fromLane="0" toLane="0" via=":a_1_0" tl="a" linkIndex="1" dir="s" state="o"/>
    <connection from="an_a" to="a_b" fromLane="0" toLane="0" via=":a_2_0" tl="a" linkIndex="2" dir="l" state="o"/>
    <connection from="as_a" to="a_b" fromLane="0" toLane="0" via=":a_6_0" tl="a" linkIndex="6" dir="r" state="o"/>
    <connection from="as_a" to="a_an" fromLane="0" toLane="0" via=":a_7_0" tl="a" linkIndex="7" dir="s" state="o"/>
    <connection from="as_a" to="a_w" fromLane="0" toLane="0" via=":a_8_0" tl="a" linkIndex="8" dir="l" state="o"/>
    <connection from="b_a" to="a_an" fromLane="0" toLane="0" via=":a_3_0" tl="a" linkIndex="3" dir="r" state="O"/>
    <connection from="b_a" to="a_w" fromLane="0" toLane="0" via=":a_4_0" tl="a" linkIndex="4" dir="s" state="O"/>
    <connection from="b_a" to="a_as" fromLane="0" toLane="0" via=":a_5_0" tl="a" linkIndex="5" dir="l" state="o"/>
    <connection from="b_c" to="c_cs" fromLane="0" toLane="0" via=":c_9_0" tl="c" linkIndex="9" dir="r" state="O"/>
    <connection from="b_c" to="c_d" fromLane="0" toLane="0" via=":c_10_0" tl="c" linkIndex="10" dir="s" state="O"/>
    <connection from="b_c" to="c_cn" fromLane="0" toLane="0" via=":c_11_0" tl="c" linkIndex="11" dir="l" state="o"/>
    <connection from="bn_b" to="b_a" fromLane="0" toLane="0" via=":b_0_0" tl="b" linkIndex="0" dir="r" state="o"/>
    <connection from="bn_b" to="b_bs" fromLane="0" toLane="0" via=":b_1_0" tl="b" linkIndex="1" dir="s" state="o"/>
    <connection from="bn_b" to="b_c" fromLane="0" toLane="0" via=":b_2_0" tl="b" linkIndex="2" dir="l" state="o"/>
    <connection from="bs_b" to="b_c" fromLane="0" toLane="0" via=":b_6_0" tl="b" linkIndex="6" dir="r" state="o"/>
    <connection from="bs_b" to="b_bn" fromLane="0" toLane="0" via=":b_7_0" tl="b" linkIndex="7" dir="s" state="o"/>
    <connection from="bs_b" to="b_a" fromLane="0" toLane="0" via=":b_8_0" tl="b" linkIndex="8" dir="l" state="o"/>
    <connection from="c_b" to="b_bn" fromLane="0" toLane="0" via=":b_3_0" tl="b" linkIndex="3" dir="r" state="O"/>
    <connection from="c_b" to="b_a" fromLane="0" toLane="0" via=":b_4_0" tl="b" linkIndex="4" dir="s" state="O"/>
    <connection from="c_b" to="b_bs" fromLane="0" toLane="0" via=":b_5_0" tl="b" linkIndex="5" dir="l" state="o"/>
    <connection from="c_d" to="d_ds" fromLane="0" toLane="0" via=":d_9_0" tl="d" linkIndex="9" dir="r" state="O"/>
    <connection from="c_d" to="d_e" fromLane="0" toLane="0" via=":d_10_0" tl="d" linkIndex="10" dir="s" state="O"/>
    <connection from="c_d" to="d_dn" fromLane="0" toLane="0" via=":d_11_0" tl="d" linkIndex="11" dir="l" state="o"/>
    <connection from="cn_c" to="c_b" fromLane="0" toLane="0" via=":c_0_0" tl="c" linkIndex="0" dir="r" state="o"/>
    <connection from="cn_c" to="c_cs" fromLane="0" toLane="0" via=":c_1_0" tl="c" linkIndex="1" dir="s" state="o"/>
    <connection from="cn_c" to="c_d" fromLane="0" toLane="0" via=":c_2_0" tl="c" linkIndex="2" dir="l" state="o"/>
    <connection from="cs_c" to="c_d" fromLane="0" toLane="0" via=":c_6_0" tl="c" linkIndex="6" dir="r" state="o"/>
    <connection from="cs_c" to="c_cn" fromLane="0" toLane="0" via=":c_7_0" tl="c" linkIndex="7" dir="s" state="o"/>
    <connection from="cs_c" to="c_b" fromLane="0" toLane="0" via=":c_8_0" tl="c" linkIndex="8" dir="l" state="o"/>
    <connection from="d_c" to="c_cn" fromLane="0" toLane="0" via=":c_3_0" tl="c" linkIndex="3" dir="r" state="O"/>
    <connection from="d_c" to="c_b" fromLane="0" toLane="0" via=":c_4_0" tl="c" linkIndex="4" dir="s" state="O"/>
    <connection from="d_c" to="c_cs" fromLane="0" toLane="0" via=":c_5_0" tl="c" linkIndex="5" dir="l" state="o"/>
    <connection from="dn_d" to="d_c" fromLane="0" toLane="0" via=":d_0_0" tl="d" linkIndex="0" dir="r" state="o"/>
    <connection from="dn_d" to="d_ds" fromLane="0" toLane="0" via=":d_1_0" tl="d" linkIndex="1" dir="s" state="o"/>
    <connection from="dn_d" to="d_e" fromLane="0" toLane="0" via=":d_2_0" tl="d" linkIndex="2" dir="l" state="o"/>
    <connection from="ds_d" to="d_e" fromLane="0" toLane="0" via=":d_6_0" tl="d" linkIndex="6" dir="r" state="o"/>
    <connection from="ds_d" to="d_dn" fromLane="0" toLane="0" via=":d_7_0" tl="d" linkIndex="7" dir="s" state="o"/>
    <connection from="ds_d" to="d_c" fromLane="0" toLane="0" via=":d_8_0" tl="d" linkIndex="8" dir="l" state="o"/>
    <connection from="e_d" to="d_dn" fromLane="0" toLane="0" via=":d_3_0" tl="d" linkIndex="3" dir="r" state="O"/>
    <connection from="e_d" to="d_c" fromLane="0" toLane="0" via=":d_4_0" tl="d" linkIndex="4" dir="s" state="O"/>
    <connection from="e_d" to="d_ds" fromLane="0" toLane="0" via=":d_5_0" tl="d" linkIndex="5" dir="l" state="o"/>
    <connection from="w_a" to="a_as" fromLane="0" toLane="0" via=":a_9_0" tl="a" linkIndex="9" dir="r" state="O"/>
    <connection from="w_a" to="a_b" fromLane="0" toLane="0" via=":a_10_0" tl="a" linkIndex="10" dir="s" state="O"/>
    <connection from="w_a" to="a_an" fromLane="0" toLane="0" via=":a_11_0" tl="a" linkIndex="11" dir="l" state="o"/>
    <connection from=":a_0" to="a_w" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":a_1" to="a_as" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":a_2" to="a_b" fromLane="0" toLane="0" via=":a_12_0" dir="l" state="m"/>
    <connection from=":a_12" to="a_b" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":a_3" to="a_an" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":a_4" to="a_w" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":a_5" to="a_as" fromLane="0" toLane="0" via=":a_13_0" dir="l" state="m"/>
    <connection from=":a_13" to="a_as" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":a_6" to="a_b" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":a_7" to="a_an" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":a_8" to="a_w" fromLane="0" toLane="0" via=":a_14_0" dir="l" state="m"/>
    <connection from=":a_14" to="a_w" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":a_9" to="a_as" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":a_10" to="a_b" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":a_11" to="a_an" fromLane="0" toLane="0" via=":a_15_0" dir="l" state="m"/>
    <connection from=":a_15" to="a_an" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":b_0" to="b_a" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":b_1" to="b_bs" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":b_2" to="b_c" fromLane="0" toLane="0" via=":b_12_0" dir="l" state="m"/>
    <connection from=":b_12" to="b_c" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":b_3" to="b_bn" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":b_4" to="b_a" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":b_5" to="b_bs" fromLane="0" toLane="0" via=":b_13_0" dir="l" state="m"/>
    <connection from=":b_13" to="b_bs" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":b_6" to="b_c" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":b_7" to="b_bn" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":b_8" to="b_a" fromLane="0" toLane="0" via=":b_14_0" dir="l" state="m"/>
    <connection from=":b_14" to="b_a" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":b_9" to="b_bs" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":b_10" to="b_c" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":b_11" to="b_bn" fromLane="0" toLane="0" via=":b_15_0" dir="l" state="m"/>
    <connection from=":b_15" to="b_bn" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":c_0" to="c_b" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c_1" to="c_cs" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_2" to="c_d" fromLane="0" toLane="0" via=":c_12_0" dir="l" state="m"/>
    <connection from=":c_12" to="c_d" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":c_3" to="c_cn" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c_4" to="c_b" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_5" to="c_cs" fromLane="0" toLane="0" via=":c_13_0" dir="l" state="m"/>
    <connection from=":c_13" to="c_cs" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":c_6" to="c_d" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c_7" to="c_cn" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_8" to="c_b" fromLane="0" toLane="0" via=":c_14_0" dir="l" state="m"/>
    <connection from=":c_14" to="c_b" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":c_9" to="c_cs" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":c_10" to="c_d" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":c_11" to="c_cn" fromLane="0" toLane="0" via=":c_15_0" dir="l" state="m"/>
    <connection from=":c_15" to="c_cn" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":d_0" to="d_c" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":d_1" to="d_ds" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":d_2" to="d_e" fromLane="0" toLane="0" via=":d_12_0" dir="l" state="m"/>
    <connection from=":d_12" to="d_e" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":d_3" to="d_dn" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":d_4" to="d_c" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":d_5" to="d_ds" fromLane="0" toLane="0" via=":d_13_0" dir="l" state="m"/>
    <connection from=":d_13" to="d_ds" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":d_6" to="d_e" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":d_7" to="d_dn" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":d_8" to="d_c" fromLane="0" toLane="0" via=":d_14_0" dir="l" state="m"/>
    <connection from=":d_14" to="d_c" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":d_9" to="d_ds" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":d_10" to="d_e" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":d_11" to="d_dn" fromLane="0" toLane="0" via=":d_15_0" dir="l" state="m"/>
    <connection from=":d_15" to="d_dn" fromLane="0" toLane="0" dir="l" state="M"/>
    <poly id="-185,-13" type="building" shape="-185,-13 -123,-13 -123,-35 -185,-35"><param key="height" value="9"/></poly>
    <poly id="-111,-13" type="building" shape="-111,-13 -49,-13 -49,-35 -111,-35"><param key="height" value="18"/></poly>
    <poly id="51,-13" type="building" shape="51,-13 113,-13 113,-35 51,-35"><param key="height" value="21"/></poly>
    <poly id="125,-13" type="building" shape="125,-13 187,-13 187,-35 125,-35"><param key="height" value="15"/></poly>
    <poly id="-36,-12" type="leisure.park" shape="-36,-12 -9,-12 -9,-110 -36,-110"><param key="height" value="0"/></poly>
    <poly id="-185,13" type="building" shape="-185,13 -123,13 -123,35 -185,35"><param key="height" value="15"/></poly>
    <poly id="-111,13" type="building" shape="-111,13 -49,13 -49,35 -111,35"><param key="height" value="9"/></poly>
    <poly id="51,13" type="building" shape="51,13 113,13 113,35 51,35"><param key="height" value="12"/></poly>
    <poly id="125,13" type="building" shape="125,13 187,13 187,35 125,35"><param key="height" value="21"/></poly>
    <poly id="-36,12" type="leisure.park" shape="-36,12 -9,12 -9,110 -36,110"><param key="height" value="0"/></poly>
    <poly id="215,-13" type="building" shape="215,-13 277,-13 277,-35 215,-35"><param key="height" value="12"/></poly>
    <poly id="289,-13" type="building" shape="289,-13 351,-13 351,-35 289,-35"><param key="height" value="21"/></poly>
    <poly id="451,-13" type="building" shape="451,-13 513,-13 513,-35 451,-35"><param key="height" value="9"/></poly>
    <poly id="525,-13" type="building" shape="525,-13 587,-13 587,-35 525,-35"><param key="height" value="18"/></poly>
    <poly id="364,-12" type="leisure.park" shape="364,-12 391,-12 391,-110 364,-110"><param key="height" value="0"/></poly>
    <poly id="215,13" type="building" shape="215,13 277,13 277,35 215,35"><param key="height" value="18"/></poly>
    <poly id="289,13" type="building" shape="289,13 351,13 351,35 289,35"><param key="height" value="12"/></poly>
    <poly id="451,13" type="building" shape="451,13 513,13 513,35 451,35"><param key="height" value="15"/></poly>
    <poly id="525,13" type="building" shape="525,13 587,13 587,35 525,35"><param key="height" value="9"/></poly>
    <poly id="364,12" type="leisure.park" shape="364,12 391,12 391,110 364,110"><param key="height" value="0"/></poly>
    <poly id="615,-13" type="building" shape="615,-13 677,-13 677,-35 615,-35"><param key="height" value="15"/></poly>
    <poly id="689,-13" type="building" shape="689,-13 751,-13 751,-35 689,-35"><param key="height" value="9"/></poly>
    <poly id="851,-13" type="building" shape="851,-13 913,-13 913,-35 851,-35"><param key="height" value="12"/></poly>
    <poly id="925,-13" type="building" shape="925,-13 987,-13 987,-35 925,-35"><param key="height" value="21"/></poly>
    <poly id="764,-12" type="leisure.park" shape="764,-12 791,-12 791,-110 764,-110"><param key="height" value="0"/></poly>
    <poly id="615,13" type="building" shape="615,13 677,13 677,35 615,35"><param key="height" value="21"/></poly>
    <poly id="689,13" type="building" shape="689,13 751,13 751,35 689,35"><param key="height" value="15"/></poly>
    <poly id="851,13" type="building" shape="851,13 913,13 913,35 851,35"><param key="height" value="18"/></poly>
    <poly id="925,13" type="building" shape="925,13 987,13 987,35 925,35"><param key="height" value="12"/></poly>
    <poly id="764,12" type="leisure.park" shape="764,12 791,12 791,110 764,110"><param key="height" value="0"/></poly>
    <poly id="1015,-13" type="building" shape="1015,-13 1077,-13 1077,-35 1015,-35"><param key="height" value="18"/></poly>
    <poly id="1089,-13" type="building" shape="1089,-13 1151,-13 1151,-35 1089,-35"><param key="height" value="12"/></poly>
    <poly id="1251,-13" type="building" shape="1251,-13 1313,-13 1313,-35 1251,-35"><param key="height" value="15"/></poly>
    <poly id="1325,-13" type="building" shape="1325,-13 1387,-13 1387,-35 1325,-35"><param key="height" value="9"/></poly>
    <poly id="1164,-12" type="leisure.park" shape="1164,-12 1191,-12 1191,-110 1164,-110"><param key="height" value="0"/></poly>
    <poly id="1015,13" type="building" shape="1015,13 1077,13 1077,35 1015,35"><param key="height" value="9"/></poly>
    <poly id="1089,13" type="building" shape="1089,13 1151,13 1151,35 1089,35"><param key="height" value="18"/></poly>
    <poly id="1251,13" type="building" shape="1251,13 1313,13 1313,35 1251,35"><param key="height" value="21"/></poly>
    <poly id="1325,13" type="building" shape="1325,13 1387,13 1387,35 1325,35"><param key="height" value="15"/></poly>
    <poly id="1164,12" type="leisure.park" shape="1164,12 1191,12 1191,110 1164,110"><param key="height" value="0"/></poly>
</net>
