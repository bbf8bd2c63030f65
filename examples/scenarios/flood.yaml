# A river floods the middle of a town. The alert has the area's circle, which each phone
# checks for itself.
duration: 2m
gnb:
  cells:
    - {position: "24.80,120.97", radius: 5km}
phones:
  - {name: town, count: 1000, model: mixed, circles: ["24.80,120.97,4km"]}
steps:
  - at: 5s
    send:
      name: flood
      type: severe
      text: The river has broken its banks. Leave low ground now, and do not drive through water.
      circles: ["24.80,120.97,3km"]
expect:
  - {phones: town, where: inside, shown: flood, within: 90s, share: 95%}
