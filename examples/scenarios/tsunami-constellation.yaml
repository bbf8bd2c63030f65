# A tsunami threatens a coast under 66 low satellites, whose beams leave gaps between them.
# The CBC names ground. Each beam that comes over it broadcasts at once, and phones that
# had no cell are warned when one reaches them.
duration: 4m
gnb:
  mappedCells:
    - {nci: 0x100, position: "38.3,141.5", radius: 200km}
  cells:
    - nci: 0x1000
      satellite:
        planes: 6
        perPlane: 11
        altitude: 780km
        inclination: 86.4
        spread: 180
        meanAnomaly: 24
        beams: 7
        beamRadius: 500km
phones:
  - {name: coast, count: 600, model: mixed, polygons: ["37.1,140.7 39.4,141.4 39.4,141.9 37.1,141.0"]}
  - {name: inland, count: 400, model: mixed, circles: ["38.3,140.2,40km"]}
steps:
  - at: 5s
    send:
      name: tsunami
      type: tsunami
      text: Tsunami. Go to high ground now.
      polygons: ["37.0,140.5 39.5,141.3 39.5,142.5 37.0,141.7"]
expect:
  - {phones: coast, shown: tsunami, within: 3m}
  - {phones: inland, silent: tsunami, because: outside the area}
