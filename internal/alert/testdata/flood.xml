<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>flood-1</identifier>
  <sender>warnings@lab.example</sender>
  <sent>2026-01-31T14:00:00+01:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <references></references>
  <info>
    <language>de-CH</language>
    <category>Met</category>
    <event>Hochwasser</event>
    <urgency>Immediate</urgency>
    <severity>Extreme</severity>
    <certainty>Observed</certainty>
    <expires>2026-01-31T16:00:00+01:00</expires>
    <headline>Hochwasser in Zürich</headline>
    <description>Die Limmat steigt.</description>
    <instruction>Verlassen Sie
      die Ufer.</instruction>
    <area>
      <areaDesc>Limmat</areaDesc>
      <polygon>47.36,8.52 47.40,8.48 47.41,8.53 47.37,8.56 47.36,8.52</polygon>
      <circle>47.35,8.55 2.5</circle>
    </area>
  </info>
  <info>
    <language>fr</language>
    <category>Met</category>
    <event>Crue</event>
    <urgency>Immediate</urgency>
    <severity>Extreme</severity>
    <certainty>Observed</certainty>
    <expires>2026-01-31T16:00:00+01:00</expires>
    <headline>Crue à Zurich</headline>
    <area>
      <areaDesc>Limmat</areaDesc>
      <polygon>47.36,8.52 47.40,8.48 47.41,8.53 47.37,8.56 47.36,8.52</polygon>
    </area>
  </info>
</alert>
