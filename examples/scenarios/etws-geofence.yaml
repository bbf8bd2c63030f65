# A geostationary beam is 1,000 km across, and a tsunami threatens one stretch of its coast.
# With coordinates in the warning, only the phones there sound the alarm.
duration: 90s
gnb:
  mappedCells:
    - {nci: 0x100, position: "37.0,139.0", radius: 500km}
  cells:
    - satellite: {longitude: 140, beam: earth-fixed, aim: "37.0,139.0", beamRadius: 500km}
phones:
  - {name: people, count: 1000, model: mixed, circles: ["37.0,139.0,450km"]}
steps:
  - at: 5s
    send:
      name: tsunami
      type: tsunami
      text: Tsunami. Go to high ground now.
      polygons: ["37.0,140.5 39.5,141.3 39.5,142.5 37.0,141.7"]
expect:
  - {phones: people, where: inside, shown: tsunami, within: 3s}
  - {phones: people, where: outside, silent: tsunami, because: outside the area}
