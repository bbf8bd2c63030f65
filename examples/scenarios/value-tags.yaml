# One alert repeats for five minutes. With a value tag a phone reads it once, and sleeps
# through the repeats. For the same without tags, add --profile standard.
duration: 5m
gnb:
  cells:
    - {position: "24.80,120.97", radius: 5km}
phones:
  - {name: town, count: 300, model: mixed, circles: ["24.80,120.97,4km"]}
steps:
  - at: 5s
    send:
      name: flood
      type: severe
      text: The river has broken its banks. Leave low ground now, and do not drive through water.
      everywhere: true
      duration: 290s
expect:
  - {phones: town, shown: flood, within: 3s}
