<?xml version="1.0" encoding="UTF-8"?>
<!-- A line from an open end through a loop to a buffer stop. "side" runs against the others. -->
<railML xmlns="https://www.railml.org/schemas/3.2" xmlns:dc="http://purl.org/dc/elements/1.1/" version="3.2">
  <metadata><dc:title>A loop</dc:title><dc:rights>CC0</dc:rights></metadata>
  <common><positioning><linearPositioningSystems>
    <linearPositioningSystem id="line" units="km"/>
  </linearPositioningSystems></positioning></common>
  <infrastructure id="is">
    <topology>
      <netElements>
        <netElement id="west" length="1000"/>
        <netElement id="main" length="600"/>
        <netElement id="side" length="620"/>
        <netElement id="east"><associatedPositioningSystem id="aps">
          <intrinsicCoordinate id="e0" intrinsicCoord="0"><linearCoordinate positioningSystemRef="line" measure="11.6"/></intrinsicCoordinate>
          <intrinsicCoordinate id="e1" intrinsicCoord="1"><linearCoordinate positioningSystemRef="line" measure="13.6"/></intrinsicCoordinate>
        </associatedPositioningSystem></netElement>
        <netElement id="whole"><elementCollectionUnordered id="parts"><elementPart ref="main"/><elementPart ref="side"/></elementCollectionUnordered></netElement>
      </netElements>
      <netRelations>
        <netRelation id="wm" navigability="Both" positionOnA="1" positionOnB="0"><elementA ref="west"/><elementB ref="main"/></netRelation>
        <netRelation id="ws" navigability="Both" positionOnA="1" positionOnB="1"><elementA ref="west"/><elementB ref="side"/></netRelation>
        <netRelation id="ms" navigability="None" positionOnA="0" positionOnB="1"><elementA ref="main"/><elementB ref="side"/></netRelation>
        <netRelation id="em" navigability="Both" positionOnA="0" positionOnB="1"><elementA ref="east"/><elementB ref="main"/></netRelation>
        <netRelation id="es" navigability="Both" positionOnA="0" positionOnB="0"><elementA ref="east"/><elementB ref="side"/></netRelation>
      </netRelations>
    </topology>
    <geometry><gradientCurves>
      <gradientCurve id="climb" curveType="straight" gradient="8"><linearLocation id="g"><associatedNetElement netElementRef="east" keepsOrientation="false" posBegin="2000" posEnd="1500"/></linearLocation></gradientCurve>
    </gradientCurves></geometry>
    <functionalInfrastructure>
      <borders><border id="W" isOpenEnd="true"><spotLocation netElementRef="west" pos="0"/></border></borders>
      <bufferStops><bufferStop id="E"><spotLocation netElementRef="east"/></bufferStop></bufferStops>
      <operationalPoints>
        <operationalPoint id="op"><name name="Midway" language="en"/><areaLocation id="area"><associatedNetElement netElementRef="whole" keepsOrientation="true"/></areaLocation><opEquipment><ownsPlatform ref="island"/></opEquipment></operationalPoint>
      </operationalPoints>
      <platforms><platform id="island"><ownsPlatformEdge ref="edge1"/></platform></platforms>
      <platformEdges>
        <platformEdge id="edge1"><name name="1" language="en"/><linearLocation id="p1"><associatedNetElement netElementRef="main" keepsOrientation="true" posBegin="200" posEnd="400"/></linearLocation></platformEdge>
        <platformEdge id="edge2"><name name="2" language="en"/><linearLocation id="p2"><associatedNetElement netElementRef="side" keepsOrientation="true" intrinsicCoordBegin="0.25" intrinsicCoordEnd="0.75"/></linearLocation></platformEdge>
      </platformEdges>
      <signalsIS>
        <signalIS id="A"><spotLocation netElementRef="west" applicationDirection="normal" pos="800"/><isTrainMovementSignal/></signalIS>
        <signalIS id="a"><spotLocation netElementRef="west" applicationDirection="normal" pos="100"/><isTrainMovementSignal type="distant"/></signalIS>
        <signalIS id="N"><spotLocation netElementRef="main" applicationDirection="normal" intrinsicCoord="0.9"/></signalIS>
        <signalIS id="mast"><name name="F" language="en"/><spotLocation netElementRef="east" applicationDirection="reverse"><linearCoordinate positioningSystemRef="line" measure="11.9"/></spotLocation></signalIS>
        <signalIS id="head" belongsToParent="mast"><isTrainMovementSignal type="main"/></signalIS>
        <signalIS id="board"><spotLocation netElementRef="main" pos="300"/><isStopPost/></signalIS>
      </signalsIS>
      <speeds>
        <speedSection id="fast" maxSpeed="120"><linearLocation id="v1"><associatedNetElement netElementRef="west" keepsOrientation="true"/><associatedNetElement netElementRef="main" keepsOrientation="true"/><associatedNetElement netElementRef="east" keepsOrientation="true"/></linearLocation></speedSection>
        <speedSection id="slow" maxSpeed="40"><linearLocation id="v2"><associatedNetElement netElementRef="side" keepsOrientation="true"/></linearLocation></speedSection>
      </speeds>
      <switchesIS>
        <switchIS id="P" type="ordinarySwitch"><spotLocation netElementRef="west" pos="1000"/><leftBranch netRelationRef="ws"/><rightBranch netRelationRef="wm"/></switchIS>
        <switchIS id="Q" type="ordinarySwitch"><spotLocation netElementRef="east" intrinsicCoord="0"/></switchIS>
      </switchesIS>
      <trainDetectionElements>
        <trainDetectionElement id="d1" type="axleCounter"><spotLocation netElementRef="west" pos="800"/></trainDetectionElement>
        <trainDetectionElement id="d2" type="trackCircuit"><linearLocation id="c"><associatedNetElement netElementRef="side" keepsOrientation="true" posBegin="60" posEnd="560"/></linearLocation></trainDetectionElement>
        <trainDetectionElement id="d3" type="clearancePoint"><spotLocation netElementRef="main" pos="50"/></trainDetectionElement>
      </trainDetectionElements>
    </functionalInfrastructure>
  </infrastructure>
  <interlocking><assetsForInterlockings><assetsForInterlocking id="assets"><signalsIL>
    <signalIL id="ilN" function="exit"><refersTo ref="N"/></signalIL>
  </signalsIL></assetsForInterlocking></assetsForInterlockings></interlocking>
  <visualizations><infrastructureVisualizations><infrastructureVisualization id="plan">
    <linearElementProjection id="l1" refersToElement="west"><coordinate x="0" y="0"/><coordinate x="200" y="0"/></linearElementProjection>
    <linearElementProjection id="l2" refersToElement="main"><coordinate x="200" y="0"/><coordinate x="500" y="0"/></linearElementProjection>
    <linearElementProjection id="l3" refersToElement="side"><coordinate x="200" y="0"/><coordinate x="240" y="40"/><coordinate x="460" y="40"/><coordinate x="500" y="0"/></linearElementProjection>
    <spotElementProjection id="s1" refersToElement="e1"><coordinate x="900" y="0"/></spotElementProjection>
  </infrastructureVisualization></infrastructureVisualizations></visualizations>
</railML>
