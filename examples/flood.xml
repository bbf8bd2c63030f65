<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up alert for lab.yaml. Its status is Actual so that phones show it.
     Its times are past, so it needs the replay flag of nrcast send. -->
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>exampleholm-flood-1</identifier>
  <sender>warnings@exampleholm.example</sender>
  <sent>2026-01-31T09:00:00-03:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <info>
    <language>en</language>
    <category>Met</category>
    <event>Coastal flood</event>
    <responseType>Evacuate</responseType>
    <urgency>Immediate</urgency>
    <severity>Severe</severity>
    <certainty>Observed</certainty>
    <expires>2026-01-31T10:00:00-03:00</expires>
    <headline>FICTIONAL: Flood at Exampleholm harbour</headline>
    <description>The sea has come over the harbour wall, and is still rising.</description>
    <instruction>Leave the quays and walk up to the town.</instruction>
    <area>
      <areaDesc>Exampleholm harbour</areaDesc>
      <polygon>29.99,-40.01 29.99,-39.99 30.01,-39.99 30.01,-40.01 29.99,-40.01</polygon>
    </area>
  </info>
</alert>
