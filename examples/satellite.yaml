# A lab whose cells are the beams of satellites: nrcast serve --config examples/satellite.yaml
#
# The geostationary beam is always over the bay:
#   nrcast send --type extreme --circle 30,-40,50km "Leave the coast"
#   nrcast ue --cell 0x10 --position 30,-40
# The island has no beam for the first 4 minutes, as nrcast list shows:
#   nrcast send --type extreme --circle=-12,-15,50km "Go to high ground"
stateDir: state/satellite
gateway: {}
cbc: {}
gnb:
  mappedCells:   # the ground, as the core names it
    - {nci: 0x100, tac: 1, position: "30,-40", radius: 100km}    # the bay
    - {nci: 0x101, tac: 2, position: "-12,-15", radius: 100km}   # the island
  cells:
    - nci: 0x10
      satellite: {longitude: -30, aim: "30,-40", beamRadius: 250km}
    - nci: 0x1000   # 66 beams, up to 0x1041
      satellite: {planes: 6, perPlane: 11, altitude: 780km, inclination: 86.4, spread: 180, beamRadius: 1500km}
