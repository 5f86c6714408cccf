<?xml version="1.0" encoding="UTF-8"?>
<tileset version="1.8" tiledversion="1.8.2" name="peak" tilewidth="16" tileheight="16" tilecount="80" columns="16">
 <image source="peak.png" width="256" height="80"/>
 <tile id="0">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="1">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="2">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="3">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="4">
  <properties>
   <property name="kind" type="int" value="2"/>
  </properties>
 </tile>
 <tile id="5">
  <properties>
   <property name="kind" type="int" value="2"/>
  </properties>
 </tile>
 <tile id="6">
  <properties>
   <property name="kind" type="int" value="2"/>
  </properties>
 </tile>
 <tile id="7">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="16">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="17">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="18">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="19">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="20">
  <properties>
   <property name="kind" type="int" value="16"/>
  </properties>
 </tile>
 <tile id="21">
  <properties>
   <property name="kind" type="int" value="8"/>
  </properties>
 </tile>
 <tile id="22">
  <properties>
   <property name="kind" type="int" value="4"/>
  </properties>
 </tile>
 <tile id="32">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="33">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="34">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="35">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="48">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="49">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="50">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="51">
  <properties>
   <property name="kind" type="int" value="1"/>
  </properties>
 </tile>
 <tile id="60">
  <properties>
   <property name="kind" type="int" value="32"/>
  </properties>
 </tile>
 <wangsets>
  <wangset name="Ground" type="edge" tile="1">
   <wangcolor name="Ground" color="#00aa00" tile="1" probability="1"/>
   <wangtile tileid="35" wangid="1,0,0,0,0,0,0,0"/>
   <wangtile tileid="48" wangid="0,0,1,0,0,0,0,0"/>
   <wangtile tileid="32" wangid="1,0,1,0,0,0,0,0"/>
   <wangtile tileid="3" wangid="0,0,0,0,1,0,0,0"/>
   <wangtile tileid="19" wangid="1,0,0,0,1,0,0,0"/>
   <wangtile tileid="0" wangid="0,0,1,0,1,0,0,0"/>
   <wangtile tileid="16" wangid="1,0,1,0,1,0,0,0"/>
   <wangtile tileid="50" wangid="0,0,0,0,0,0,1,0"/>
   <wangtile tileid="34" wangid="1,0,0,0,0,0,1,0"/>
   <wangtile tileid="49" wangid="0,0,1,0,0,0,1,0"/>
   <wangtile tileid="33" wangid="1,0,1,0,0,0,1,0"/>
   <wangtile tileid="2" wangid="0,0,0,0,1,0,1,0"/>
   <wangtile tileid="18" wangid="1,0,0,0,1,0,1,0"/>
   <wangtile tileid="1" wangid="0,0,1,0,1,0,1,0"/>
   <wangtile tileid="17" wangid="1,0,1,0,1,0,1,0"/>
  </wangset>
 </wangsets>
</tileset>
